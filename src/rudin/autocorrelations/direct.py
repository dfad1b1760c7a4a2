"""Exact correlations from the terms themselves, for short lengths and sequences with no automaton.

The transforms are in floats, but each result is an integer with an error of about 10^-14 times the
number of terms (Percival, Math. Comp. 72, 2003). Within the limits, rounding loses nothing.
"""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.integers import Point
from rudin.algebra.transforms.convolution import correlation_coordinates
from rudin.algebra.transforms.fourier import aperiodic_correlation
from rudin.autocorrelations.pairs import Pair
from rudin.limits import require
from rudin.sequences.base import Sequence

OVERCOUNT = 6  # the steps of a transform stand for its memory, and overstate its time so much


def exponents_of(
    u: Sequence, box: Point, character: int, start: Point | None = None
) -> tuple[Array, int]:
    """The t with psi(n) = exp(2 pi i t / order) over a box, and the least such order."""
    exponents, order = reduced_character_exponents(u._letter_group(), character)
    terms = u.terms(box, start)
    return exponents.astype(np.int32)[u._group_elements(terms)], order


def steps(pair: Pair, box: Point) -> int:
    """What the transforms of a box cost."""
    order = math.lcm(pair.own._letter_group().exponent, pair.other._letter_group().exponent)
    return int(50 * 2 ** len(box) * math.prod(box) * (1 if order < 3 else 2 * order))


def correlations(pair: Pair, box: Point) -> tuple[Array, int]:
    """The coordinates of C(r) along a last axis, and the order of their root of unity.

    Negative shifts are negative indices.
    """
    require(steps(pair, box), "steps", "a transform of all these terms", "Use a shorter length")
    own, own_order = moved, other_order = exponents_of(
        pair.own, box, pair.character, pair.own_start
    )
    if pair.cross:
        moved, other_order = exponents_of(pair.other, box, pair.character, pair.other_start)
    order = math.lcm(own_order, other_order)

    def correlate(roots: Array) -> Array:
        x = roots[:: order // own_order][own]
        return aperiodic_correlation(x, roots[:: order // other_order][moved] if pair.cross else x)

    return correlation_coordinates(correlate, order), order
