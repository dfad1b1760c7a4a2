"""The minimal polynomial of a Krylov sequence v, M v, M^2 v, ..., by Wiedemann's method.

A random linear form of those vectors almost always satisfies the same minimal recurrence as the
vectors do. That gives a candidate, which the caller must check exactly.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.recurrence import minimal_recurrence
from rudin.costs import CALLS, OPEN_ENDED
from rudin.limits import charge

_PROBE_BOUND = 2**10  # The coefficients of the random linear form lie below this.


def candidate_annihilators(
    matrix: Sparse, start: Array, cost_factor: int = OPEN_ENDED
) -> Iterator[Any]:
    """Yield ever better candidates for the monic q of least degree with q(matrix) start = 0.

    The work is charged to the budget `cost_factor` times.
    """
    random = np.random.default_rng(0)
    max_terms = 2 * len(start) + 2
    while True:  # A second round is needed only after an unlucky linear form.
        form = random.integers(1, _PROBE_BOUND, len(start))
        vector, next_attempt = start, 6
        terms: list[int] = []
        while len(terms) < max_terms:
            terms.append(int(widened(vector, _PROBE_BOUND * len(vector)) @ form))
            # The caller's check repeats each product, with integers that are twice as long.
            entry_steps = 3 * (5 + terms[-1].bit_length() // 300)
            charge(cost_factor * (CALLS // 2 + len(matrix) * entry_steps))
            vector = matrix @ vector
            if len(terms) >= min(next_attempt, max_terms):
                next_attempt += next_attempt // 3
                polynomial = minimal_recurrence(terms)
                if polynomial is not None:
                    yield polynomial


def apply_polynomial(coefficients: Iterable[Any], matrix: Sparse, vector: Array) -> Array:
    """Return q(matrix) vector, for the polynomial q with these coefficients, constant
    term first.
    """
    result, unbounded = np.zeros(len(vector), object), vector.astype(object)
    for coefficient in list(coefficients)[::-1]:
        result = matrix @ result + int(coefficient) * unbounded
    return result


def annihilator(matrix: Sparse, start: Array) -> Any:
    """Return the monic polynomial q of least degree with q(matrix) start = 0."""
    return next(
        q
        for q in candidate_annihilators(matrix, start)
        if not apply_polynomial(q.coeffs(), matrix, start).any()
    )
