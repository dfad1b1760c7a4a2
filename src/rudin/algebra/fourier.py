"""Roots of unity as floats, and correlations of arrays by the fast Fourier transform."""

import numpy as np

from rudin.algebra.arrays import Array


def roots_of_unity(order: int) -> Array:
    """The powers of exp(2 pi i / order), exact on the axes: float64 if real, else complex128."""
    exponents = np.arange(order)
    values = np.exp(2j * np.pi * exponents / order)
    values = np.where(4 * exponents % order, values, np.rint(values) + 0)
    return np.array(values.real if order <= 2 else values)


def fast_length(least: int) -> int:
    """The first length from `least` up with no prime factor above 5.

    >>> fast_length(13), fast_length(2**20 - 1)
    (15, 1048576)
    """
    odd = (3**i * 5**j for i in range(8) for j in range(6))
    return int(min(part << (-(-least // part) - 1).bit_length() for part in odd))


def cyclic_lags(x: Array, y: Array, shape: list[int]) -> Array:
    """The sum of y[n + r] conj x[n], with both padded to `shape` and indices modulo it."""
    real = x.dtype.kind != "c" and y.dtype.kind != "c"
    forward, backward = (np.fft.rfftn, np.fft.irfftn) if real else (np.fft.fftn, np.fft.ifftn)
    axes, kind = range(x.ndim), float if real else complex
    spectrum = forward(x.astype(kind, copy=False), shape, axes)
    moved = spectrum if y is x else forward(y.astype(kind, copy=False), shape, axes)
    np.multiply(moved, spectrum.conj(), out=spectrum)
    return backward(spectrum, shape, axes)


def lags(x: Array, y: Array) -> Array:
    """The aperiodic sum of y[n + r] conj x[n]. Negative lags are negative indices."""
    found = cyclic_lags(x, y, [fast_length(2 * side - 1) for side in x.shape])
    for axis, side in enumerate(x.shape):
        # Close the gap of padding between the positive and the negative lags.
        view = np.moveaxis(found, axis, 0)
        view[side : 2 * side - 1] = view[len(view) - side + 1 :]
        found = np.moveaxis(view[: 2 * side - 1], 0, axis)
    return found


def near_one(x: Array) -> tuple[Array, int]:
    """The signal over a power of 2, so that fourth powers stay in range; and that exponent."""
    if x.dtype.kind not in "fc":
        return x, 0
    exponent = int(np.frexp(max(np.abs(x.real).max(), np.abs(x.imag).max()))[1])
    x = x.astype(np.result_type(x, float), copy=False)
    return x * 2.0 ** -(exponent // 2) * 2.0 ** (exponent // 2 - exponent), exponent
