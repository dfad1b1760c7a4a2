"""Exact correlations by an FFT of the terms, for short lengths and for sequences with no automaton.

The transforms run in floats, but each result is an integer, and its error is about 10^-14 times the
number of terms (Percival, Math. Comp. 72, 2003). Within the limits, rounding therefore loses
nothing.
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

OVERCOUNT = 6  # `steps` also stands for the memory, and overstates the time by this factor.


def exponents_of(
    u: Sequence, box: Point, character: int, start: Point | None = None
) -> tuple[Array, int]:
    """Return the t with psi(n) = exp(2 pi i t / order) for all n in a box, and the
    least such order.
    """
    exponents, order = reduced_character_exponents(u._letter_group(), character)
    terms = u.terms(box, start)
    return exponents.astype(np.int32)[u._group_elements(terms)], order


def steps(pair: Pair, box: Point) -> int:
    """Return the work of `correlations`."""
    order = math.lcm(pair.first._letter_group().exponent, pair.second._letter_group().exponent)
    return int(50 * 2 ** len(box) * math.prod(box) * (1 if order < 3 else 2 * order))


def correlations(pair: Pair, box: Point) -> tuple[Array, int]:
    """Return the cyclotomic coordinates of every C(r) along a last axis, and their order.

    Negative shifts are at negative indices.
    """
    require(steps(pair, box), "steps", "a transform of all these terms", "Use a shorter length")
    first, first_order = exponents_of(pair.first, box, pair.character, pair.first_start)
    second, second_order = first, first_order
    if pair.cross:
        second, second_order = exponents_of(pair.second, box, pair.character, pair.second_start)
    order = math.lcm(first_order, second_order)

    def correlate(roots: Array) -> Array:
        x = roots[:: order // first_order][first]
        y = roots[:: order // second_order][second] if pair.cross else x
        return aperiodic_correlation(x, y)

    return correlation_coordinates(correlate, order), order
