"""The spectral (diffraction) measure of a sequence: its type, its atoms and its dimension.

The measure has the Fourier coefficients gamma(r), the limiting means of psi(n + r) conj psi(n). The
module `verdict` combines the criteria, which `automatic`, `block_additive` and `morphic` supply for
each kind of sequence. "The spectrum" in docs/proofs.md has the proofs.
"""
