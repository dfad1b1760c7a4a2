"""Roots of unity as floats, and correlations of arrays by the fast Fourier transform."""

import numpy as np

from rudin.algebra.arrays import Array


def fast_length(least: int) -> int:
    """Return an FFT length of at least `least` that has no prime factor above 5, as short as it
    can.

    >>> fast_length(13), fast_length(2**20 - 1)
    (15, 1048576)
    """
    odd_parts = (3**i * 5**j for i in range(8) for j in range(6))
    return int(min(part << (-(-least // part) - 1).bit_length() for part in odd_parts))


def periodic_correlation(x: Array, y: Array, shape: list[int]) -> Array:
    """Return the periodic correlation, the sum of y[n + r] conj x[n], after zero-padding to
    `shape`.
    """
    is_real = x.dtype.kind != "c" and y.dtype.kind != "c"
    forward, backward = (np.fft.rfftn, np.fft.irfftn) if is_real else (np.fft.fftn, np.fft.ifftn)
    axes, dtype = range(x.ndim), float if is_real else complex
    spectrum = forward(x.astype(dtype, copy=False), shape, axes)
    other_spectrum = spectrum if y is x else forward(y.astype(dtype, copy=False), shape, axes)
    np.multiply(other_spectrum, spectrum.conj(), out=spectrum)
    return backward(spectrum, shape, axes)


def aperiodic_correlation(x: Array, y: Array) -> Array:
    """Return the aperiodic correlation, the sum of y[n + r] conj x[n], in floats.

    Negative shifts are at negative indices.
    """
    correlation = periodic_correlation(x, y, [fast_length(2 * side - 1) for side in x.shape])
    for axis, side in enumerate(x.shape):
        # Close the gap of padding between the positive and the negative shifts.
        view = np.moveaxis(correlation, axis, 0)
        view[side : 2 * side - 1] = view[len(view) - side + 1 :]
        correlation = np.moveaxis(view[: 2 * side - 1], 0, axis)
    return correlation


def scale_near_one(x: Array) -> tuple[Array, int]:
    """Return x / 2^e and e, where e brings the greatest entry near 1. Integers are left unchanged.

    Fourth powers of the result neither overflow nor underflow.
    """
    if x.dtype.kind not in "fc":
        return x, 0
    exponent = int(np.frexp(max(np.abs(x.real).max(), np.abs(x.imag).max()))[1])
    x = x.astype(np.result_type(x, float), copy=False)
    # The factor is applied in two halves, because 2^-e itself may overflow.
    return x * 2.0 ** -(exponent // 2) * 2.0 ** (exponent // 2 - exponent), exponent
