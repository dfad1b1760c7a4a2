"""Exact aperiodic correlations of arrays of integers, Gaussian integers or roots of unity."""

import math
from collections.abc import Callable

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.numbers.cyclotomic import root_coordinates
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.costs import ITEM
from rudin.limits import require


def exact_correlation(x: Array, y: Array) -> Array:
    """Return C(r), the sum of y[n + r] conj x[n], for two arrays of one shape with integer entries.

    A new last axis holds the real part, and the imaginary part if an array is complex. Negative
    shifts are at negative indices.

    >>> exact_correlation(np.array([1, 2]), np.array([3, 10**17]))[..., 0].tolist()
    [200000000000000003, 100000000000000000, 6]
    """
    if not (np.iscomplexobj(x) or np.iscomplexobj(y)):
        return widened(_real_correlation(x, y), 1)[..., None]
    real = _real_correlation(x.real, y.real) + _real_correlation(x.imag, y.imag)
    return widened(
        np.stack(
            [real, _real_correlation(x.real, y.imag) - _real_correlation(x.imag, y.real)], axis=-1
        ),
        1,
    )


def _real_correlation(x: Array, y: Array) -> Array:
    """Correlate real integer arrays by one product of polynomials (Kronecker substitution)."""
    from flint import fmpz_poly

    shape = [2 * side - 1 for side in x.shape]
    size = math.prod(shape)
    greatest = max(np.abs(array.astype(float)).max() for array in (x, y))
    machine_words = 1 + int(greatest).bit_length() // 64
    require(size * machine_words * ITEM, "steps", "this exact correlation", "Use a shorter signal")
    # With this padding, the shifts along one axis cannot spill into the next row.
    padding = [(0, 0), *((0, side - 1) for side in x.shape[1:])]
    first, second = (
        fmpz_poly(list(map(int, np.pad(array, padding).ravel().tolist())))
        for array in (np.flip(x), y)
    )
    coefficients = list(map(int, (first * second).coeffs()))
    coefficients += [0] * (size - len(coefficients))
    correlation = np.array(coefficients, object).reshape(shape)
    return np.roll(correlation, [1 - side for side in x.shape], range(x.ndim))


def correlation_coordinates(correlate: Callable[[Array], Array], order: int) -> Array:
    """Return the exact cyclotomic coordinates of a correlation of roots of unity, on a last axis.

    `correlate` computes the correlation in floats, given the complex value that each exponent
    0, ..., order - 1 is to stand for. It is called once for each pair of Galois conjugates.
    """
    roots = roots_of_unity(order)
    if order < 3:
        return np.rint(correlate(roots)).astype(np.int64)[..., None]
    # With the roots raised to each power, the sums are the Fourier coefficients of the counts of
    # pairs by their difference in exponents. The coordinates depend only on the powers that are
    # prime to the order, and one of each two conjugate powers is enough.
    powers = np.array([power for power in range(order // 2 + 1) if math.gcd(power, order) == 1])
    conjugate_roots = roots[powers[:, None] * np.arange(order) % order]
    sums = np.stack([correlate(values) for values in conjugate_roots])
    inverse = conjugate_roots @ root_coordinates(order) * (2 / order)
    sums, inverse = (np.concatenate([x.real, x.imag]) for x in (sums, inverse))
    return np.asarray(np.rint(np.tensordot(sums, inverse, (0, 0))).astype(np.int64))
