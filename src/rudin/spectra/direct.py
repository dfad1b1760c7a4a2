"""Exact correlations from the terms themselves, for short lengths and sequences with no automaton.

The transforms are in floats, but each result is an integer with an error of about 10^-14 times the
number of terms (Percival, Math. Comp. 72, 2003). Within the limits, rounding loses nothing.
"""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import root_coordinates
from rudin.algebra.fourier import lags, roots_of_unity
from rudin.algebra.groups import least_order, turns_under
from rudin.algebra.integers import Point
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.sequences.walked import TermList


def turns_of(u: Sequence, box: Point, character: int) -> tuple[Array, int]:
    """The t with psi(n) = exp(2 pi i t / order) over a box, and the least such order.

    A list of terms is read from its first index.
    """
    group = u.letter_group()
    turns, order = least_order(turns_under(group, character), group.exponent)
    terms = u.terms(box, u.offset if isinstance(u, TermList) else None)
    return turns.astype(np.int32)[u.elements(terms)], order


def require_direct(u: Sequence, other: Sequence, box: Point) -> None:
    """Refuse a box whose transforms cost too much."""
    order = math.lcm(u.letter_group().exponent, other.letter_group().exponent)
    cells = 2 ** len(box) * math.prod(box) * (1 if order < 3 else 2 * order)
    require(cells * 50, "steps", "a transform of all these terms", "Use a shorter length")


def correlations(u: Sequence, other: Sequence, box: Point, character: int) -> tuple[Array, int]:
    """The coordinates of C(r) along a last axis, and the order of their root of unity.

    Negative shifts are negative indices.
    """
    require_direct(u, other, box)
    own, own_order = turns_of(u, box, character)
    moved, other_order = (own, own_order) if other is u else turns_of(other, box, character)
    order = math.lcm(own_order, other_order)

    def under(power: int) -> Array:
        """C(r) with each root of unity raised to this power."""
        roots = roots_of_unity(order)[power * np.arange(order) % order]
        roots = roots if 2 * power % order else roots.real
        x = roots[:: order // own_order][own]
        return lags(x, x if other is u else roots[:: order // other_order][moved])

    if order < 3:
        return np.rint(under(1)).astype(np.int64)[..., None], order
    # These are the Fourier coefficients of the counts of pairs by their difference in turns.
    powers = np.stack([under(power) for power in range(order // 2 + 1)], axis=-1)
    counts = np.rint(np.fft.irfft(powers.conj(), order)).astype(np.int64)
    return counts @ root_coordinates(order), order
