"""The least polynomial q with q(matrix) vector = 0, by Wiedemann's method.

A random sum of the entries of vector, matrix vector, matrix^2 vector, ... nearly always obeys the
same least recurrence as the vectors themselves. So that is a guess, which each user checks exactly.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.recurrence import least_polynomial
from rudin.algebra.sparse import Sparse
from rudin.costs import CALLS, OPEN_ENDED
from rudin.limits import charge

_PROBE_BOUND = 2**10  # on the weights of the random sum


def guesses(matrix: Sparse, start: Array, weight: int = OPEN_ENDED) -> Iterator[Any]:
    """Ever better guesses at the polynomial. Their work counts `weight` times."""
    random, enough = np.random.default_rng(0), 2 * len(start) + 2
    while True:  # a second round follows only an unlucky sum
        vector, probes, due = start, list[int](), 6
        weights = random.integers(1, _PROBE_BOUND, len(start))
        while len(probes) < enough:
            probes.append(int(widened(vector, _PROBE_BOUND * len(vector)) @ weights))
            # Each product is made again by the check, on integers twice as long.
            charge(weight * (CALLS // 2 + 3 * len(matrix) * (5 + probes[-1].bit_length() // 300)))
            vector = matrix @ vector
            if len(probes) >= min(due, enough):
                due += due // 3
                if (polynomial := least_polynomial(probes)) is not None:
                    yield polynomial


def applied(coefficients: Iterable[Any], matrix: Sparse, vector: Array) -> Array:
    """q(matrix) vector, for the polynomial q with these coefficients, constant first."""
    found, long = np.zeros(len(vector), object), vector.astype(object)
    for coefficient in list(coefficients)[::-1]:
        found = matrix @ found + int(coefficient) * long
    return found


def annihilator(matrix: Sparse, start: Array) -> Any:
    """The polynomial itself."""
    return next(q for q in guesses(matrix, start) if not applied(q.coeffs(), matrix, start).any())
