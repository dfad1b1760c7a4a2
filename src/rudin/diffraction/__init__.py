"""The spectral (diffraction) measure: its type and atoms. docs/why-spectrum.md has the proofs."""
