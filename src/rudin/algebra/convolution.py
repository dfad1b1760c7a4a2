"""Exact correlations of arrays: of whole numbers, real or complex, and of roots of unity."""

import math
from collections.abc import Callable

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import root_coordinates
from rudin.algebra.fourier import roots_of_unity
from rudin.costs import ITEM
from rudin.limits import require


def whole_lags(x: Array, y: Array) -> Array:
    """The sum of y[n + r] conj x[n], with its real and any imaginary part along a last axis.

    The two have one shape, and negative lags are negative indices.

    >>> whole_lags(np.array([1, 2]), np.array([3, 10**17]))[..., 0].tolist()
    [200000000000000003, 100000000000000000, 6]
    """
    if not (np.iscomplexobj(x) or np.iscomplexobj(y)):
        return widened(_lags(x, y), 1)[..., None]
    real = _lags(x.real, y.real) + _lags(x.imag, y.imag)
    return widened(np.stack([real, _lags(x.real, y.imag) - _lags(x.imag, y.real)], axis=-1), 1)


def _lags(x: Array, y: Array) -> Array:
    """With room for every lag on each axis, the rows laid end to end make one polynomial."""
    from flint import fmpz_poly

    shape = [2 * side - 1 for side in x.shape]
    size, greatest = math.prod(shape), max(np.abs(z.astype(float)).max() for z in (x, y))
    words = 1 + int(greatest).bit_length() // 64
    require(size * words * ITEM, "steps", "this exact correlation", "Use a shorter signal")
    room = [(0, 0), *((0, side - 1) for side in x.shape[1:])]
    first, second = (
        fmpz_poly(list(map(int, np.pad(z, room).ravel().tolist()))) for z in (np.flip(x), y)
    )
    coefficients = list(map(int, (first * second).coeffs()))
    found = np.array(coefficients + [0] * (size - len(coefficients)), object).reshape(shape)
    return np.roll(found, [1 - side for side in x.shape], range(x.ndim))


def root_sums(correlate: Callable[[Array], Array], order: int) -> Array:
    """The coordinates of sums of one root of unity times the conjugate of another.

    `correlate` takes the value of each exponent, and gives those sums in floats.
    """
    roots = roots_of_unity(order)
    if order < 3:
        return np.rint(correlate(roots)).astype(np.int64)[..., None]
    # With the roots raised to each power, the sums are the Fourier coefficients of the counts of
    # pairs by their difference in exponents. The coordinates depend only on the powers that are
    # prime to the order, and one of each two conjugate powers is enough.
    powers = np.array([power for power in range(order // 2 + 1) if math.gcd(power, order) == 1])
    raised = roots[powers[:, None] * np.arange(order) % order]
    sums = np.stack([correlate(values) for values in raised])
    inverse = raised @ root_coordinates(order) * (2 / order)
    sums, inverse = (np.concatenate([x.real, x.imag]) for x in (sums, inverse))
    return np.asarray(np.rint(np.tensordot(sums, inverse, (0, 0))).astype(np.int64))
