"""Conversion of cyclotomic numbers to floats, accurate in every digit despite cancellation."""

import math
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.balls import nearest_integer, precision

_HARMLESS_CANCELLATION = 8  # A sum so many times smaller than its terms loses only 3 bits.
_GUARD_BITS = 60  # The 53 bits of a float, and a few more for rounding.


def complex_floats(order: int, numerators: Array, conjugates: Array, denominator: int) -> Array:
    """Return for each row the sum of numerators[j] exp(2 pi i j / order), over the denominator.

    `conjugates` holds the coordinates of the complex conjugates, which show whether a real or
    imaginary part is exactly 0. A part beyond the range of floats becomes infinite.

    >>> nearly_zero = np.array([[1134903170, 0, 701408733, 701408733]])  # the golden ratio^-44
    >>> print(f"{complex_floats(5, nearly_zero, nearly_zero, 1)[0]:.10g}")
    6.375934237e-10+0j
    """
    floats = np.zeros(len(numerators), complex)
    for imaginary, part in ((False, floats.real), (True, floats.imag)):
        is_nonzero = (numerators != (conjugates if imaginary else -conjugates)).any(axis=1)
        part[is_nonzero] = _nonzero_parts(order, numerators[is_nonzero], denominator, imaginary)
    return floats


def _nonzero_parts(order: int, numerators: Array, denominator: int, imaginary: bool) -> Array:
    """Return the real or the imaginary parts, none of which may be 0.

    Rows that lose too many digits in floats are repeated in fixed point, with ever more bits.
    """
    parts, pending = np.zeros(len(numerators)), np.arange(len(numerators))
    if numerators.dtype != object and denominator < 2**63:
        roots = roots_of_unity(order)[: numerators.shape[1]]
        sums = numerators @ (roots.imag if imaginary else roots.real)
        parts = sums / denominator
        pending = np.flatnonzero(
            _HARMLESS_CANCELLATION * np.abs(sums) < np.abs(numerators * 1.0).sum(axis=1)
        )
    # In fixed point each root is off by less than 1, so the error of a sum is less than the sum of
    # the absolute values of its coefficients.
    bits = 2 * _GUARD_BITS
    while len(pending):
        rows = numerators[pending].astype(object)
        sums = rows @ _fixed_point(order, rows.shape[1], bits, imaginary)
        is_accurate = np.abs(sums) >> _GUARD_BITS > np.abs(rows).sum(axis=1)
        parts[pending[is_accurate]] = [
            _ratio(numerator, denominator << bits) for numerator in sums[is_accurate]
        ]
        pending, bits = pending[~is_accurate], 2 * bits
    return parts


@lru_cache(maxsize=32)
def _fixed_point(order: int, count: int, bits: int, imaginary: bool) -> Array:
    """Return the cosines or sines of the first `count` roots of unity, times 2^bits and rounded."""
    from flint import arb, fmpq

    function = arb.sin_pi_fmpq if imaginary else arb.cos_pi_fmpq
    with precision(bits + 16):
        scaled = [function(fmpq(2 * j, order)) * 2**bits for j in range(count)]
        return np.array([nearest_integer(x) for x in scaled], object)


def _ratio(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def roots_of_unity(order: int) -> Array:
    """Return the powers of exp(2 pi i / order) as floats, with 1, i, -1 and -i exact.

    The dtype is float64 for the orders 1 and 2, and complex128 otherwise.
    """
    exponents = np.arange(order)
    values = np.exp(2j * np.pi * exponents / order)
    values = np.where(4 * exponents % order, values, np.rint(values) + 0)
    return np.array(values.real if order <= 2 else values)
