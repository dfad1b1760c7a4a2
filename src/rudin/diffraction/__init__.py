"""The spectral (diffraction) measure: its type and atoms. docs/proofs.md has the proofs."""
