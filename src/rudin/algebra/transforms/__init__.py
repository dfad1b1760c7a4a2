"""Correlations of arrays, by the fast Fourier transform or by products of polynomials."""
