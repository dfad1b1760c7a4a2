"""Approximations to the median of each measure, for independent and uniform terms.

The walks of a measure are modelled as independent Brownian motions. The tests compare these values
with simulations.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array

_BINS = 256  # Walks of nearly equal length are grouped into so many bins.
_FELLER_TERMS = 12  # So many terms of Feller's series suffice unless the range is tiny.
_LEAST_RANGE = 0.5  # A range is below this times sqrt(length) with a probability of about 10^-7.
_erfc = np.vectorize(math.erfc)


def median_level(exceeding: Callable[[float], float], low: float, high: float) -> float:
    """Return the median of a maximum, given the expected number of rare events `exceeding` a level.

    By the Poisson approximation, that is where log 2 events are expected.
    """
    while high - low > 1e-5 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if exceeding(middle) > math.log(2) else (low, middle)
    return high


def _greatest_range(length: int, shares: Array, walks: Array) -> float:
    """Return the median of the greatest range among `walks[i]` walks of `shares[i]` times the
    length.

    The range of a Brownian motion exceeds x with the probability 4 sum (-1)^(j-1) j erfc(j x / sqrt
    2) (Feller, 1951). That of a walk of signs is about 1 less.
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
    """Return the median.

    The difference b gives b walks with 1/b of the terms, and only small b matter.
    """
    steps = np.arange(1, min(length, _BINS) + 1)
    return max(1, _greatest_range(length, 1 / steps, steps))


@lru_cache(maxsize=64)
def correlation(length: int, order: int) -> float:
    """Return the median.

    The last shift r gives walks of N - r terms, and r - 1 of them at the order 3.
    """
    if length < order:
        return 0
    edges = np.unique(np.ceil(np.linspace(0, 1, _BINS + 1) ** 2 * float(length - order + 1)))
    shifts, walks = order - 2 + (edges[:-1] + 1 + edges[1:]) / 2, np.diff(edges)
    walks = walks * (shifts - 1) ** (order - 2)
    return max(
        1, min(_greatest_range(length, 1 - shifts / float(length), walks), length - order + 1)
    )


def linear_complexity(length: int) -> int:
    """Return half the length, rounded up, for any number of letters (Rueppel)."""
    return (length + 1) // 2


def maximum_order_complexity(length: int, letters: int) -> int:
    """Return the least M at which fewer than log 2 pairs of windows should agree and
    then differ.
    """
    order = 0
    while math.comb(length - order, 2) * (letters - 1) > math.log(2) * letters ** (order + 1):
        order += 1
    return order
