"""An exact test of whether arrays of roots of unity form a complementary set or a complete code.

Each sum of aperiodic correlations, minus its required value, is an algebraic integer. It is
therefore zero if all its Galois conjugates have a modulus below 1. Those moduli are bounded by the
greatest deviation of the Gram matrix of the Fourier transforms from its required value. Within the
stated limits the rounding error of that deviation is below 1/100, so floats decide it.
"""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.algebra.transforms.fourier import fast_length


def are_complementary(exponents: Array, order: int) -> bool:
    """Return whether the autocorrelations of some blocks add up to zero at every nonzero shift.

    An entry t of `exponents[block, ...]` stands for exp(2 pi i t / order).

    >>> [are_complementary(np.array(x), 2) for x in ([[0, 0], [0, 1]], [[0, 0], [1, 1]])]
    [True, False]
    """
    return is_complete_code(exponents[None], order)


def is_complete_code(exponents: Array, order: int) -> bool:
    """Return whether `exponents[set, member, ...]` is a complete complementary code.

    Then each set is complementary, and the cross-correlations of any two sets add up to zero.
    """
    set_count, member_count, *sides = exponents.shape
    padded, axes = [fast_length(2 * side - 1) for side in sides], range(2, exponents.ndim)
    transform = np.fft.rfftn if order <= 2 else np.fft.fftn
    roots = roots_of_unity(order)
    # A complex conjugate has the same modulus, so half of the conjugates are enough.
    units = [unit for unit in range(1, order // 2 + 1) if math.gcd(unit, order) == 1] or [1]
    for unit in units:
        conjugates = roots[np.arange(order) * unit % order]
        spectra = transform(conjugates[exponents], padded, axes).reshape(
            set_count, member_count, -1
        )
        for first in range(set_count):
            gram = np.einsum("smf,mf->sf", spectra[first:], spectra[first].conj())
            gram[0] -= exponents[0].size
            if np.abs(gram).max() > 0.5:
                return False
    return True
