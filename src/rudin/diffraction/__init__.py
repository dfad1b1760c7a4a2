"""The spectral (diffraction) measure: its type and its atoms. docs/spectrum.md has the proofs."""
