"""The median of each measure for independent uniform terms.

The walks of a measure are taken as Brownian and as independent of each other. The tests compare
these figures with simulation.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array

_BINS = 256  # walks of nearly the same length are taken together, in so many bins
_FELLER_TERMS = 12  # of an alternating series, which are enough where the range is not tiny
_LEAST_RANGE = 0.5  # times the root of the length; a walk has more with a chance of 1 - 10^-7
_erfc = np.vectorize(math.erfc)


def median_level(exceeding: Callable[[float], float], low: float, high: float) -> float:
    """The level that is passed with chance 1/2, where log 2 rare events are expected above it."""
    while high - low > 1e-5 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if exceeding(middle) > math.log(2) else (low, middle)
    return high


def _greatest_range(length: int, shares: Array, walks: Array) -> float:
    """The median of the greatest range of so many walks with each share of the length.

    A Brownian range passes x with the chance 4 sum (-1)^(j-1) j erfc(j x / sqrt 2) (Feller). That
    of signs is about 1 less.
    """
    j = np.arange(1, _FELLER_TERMS + 1)[:, None]

    def exceeding(level: float) -> float:
        x = np.maximum(level / np.sqrt(shares), _LEAST_RANGE)
        tails = -4 * ((-1.0) ** j * j * _erfc(j * x / math.sqrt(2))).sum(axis=0)
        return float(-walks @ np.log1p(-np.minimum(tails, 1 - 1e-7)))

    highest = math.sqrt(2 * math.log(walks.sum())) + 4
    return min(median_level(exceeding, _LEAST_RANGE, highest) * math.sqrt(length) - 1, length)


@lru_cache(maxsize=64)
def well_distribution(length: int) -> float:
    """The step b has b walks with 1/b of the terms. Only the least few steps matter."""
    steps = np.arange(1, min(length, _BINS) + 1)
    return max(1, _greatest_range(length, 1 / steps, steps))


@lru_cache(maxsize=64)
def correlation(length: int, order: int) -> float:
    """Where the last shift is r, the walk has N - r terms, and at order 3 there are r - 1 such."""
    if length < order:
        return 0
    edges = np.unique(np.ceil(np.linspace(0, 1, _BINS + 1) ** 2 * float(length - order + 1)))
    shifts, walks = order - 2 + (edges[:-1] + 1 + edges[1:]) / 2, np.diff(edges)
    walks = walks * (shifts - 1) ** (order - 2)
    return max(
        1, min(_greatest_range(length, 1 - shifts / float(length), walks), length - order + 1)
    )


def linear_complexity(length: int) -> int:
    """Half the length, rounded up, on any number of letters (Rueppel)."""
    return (length + 1) // 2


def maximum_order_complexity(length: int, letters: int) -> int:
    """The least M at which under log 2 pairs of places should agree M times and then differ."""
    order = 0
    while math.comb(length - order, 2) * (letters - 1) > math.log(2) * letters ** (order + 1):
        order += 1
    return order
