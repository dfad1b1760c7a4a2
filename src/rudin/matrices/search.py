"""Searching for a difference matrix within a time budget."""

import time
from itertools import count

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.finite_fields import finite_field, prime_power
from rudin.algebra.groups import Group, abelian_groups
from rudin.limits import Progress, require
from rudin.matrices.constructions import quadratic_blocks
from rudin.matrices.quadratic import try_coefficients

_TRIES = 10**6  # The attempts in one turn of a search. The clock is read between turns.


def search(
    group: Group, size: int, seconds: float, seed: int, progress: Progress | None = None
) -> tuple[Array | None, bool]:
    """Return a matrix or None, and whether that came from the exhaustive search.

    Three searches take turns. One is exhaustive. One restarts at random among the matrices whose
    blocks are developed over an abelian group. At size 4q, a third tries quadratic blocks. The last
    two prove nothing when they fail. What is found first depends only on the seed.
    """
    from rudin.matrices.backtrack import EXHAUSTED, FOUND, advance

    require(size**2 * group.order, "table entries", "this search", "Use a smaller size")
    random, letters = np.random.default_rng(seed), np.arange(group.order)
    minus = group.subtract(letters[:, None], letters)
    symmetries = [h for n in range(2, size + 1) if size % n == 0 for h in abelian_groups(n)]

    q = group.order
    tries_quadratic_blocks = (
        size == 4 * q > 20 and q % 2 and prime_power(q) and group == finite_field(q).group
    )

    def initial_state(symmetry: Group) -> list[Array]:
        block, place = np.divmod(np.arange(size), symmetry.order)
        h = np.arange(symmetry.order)[:, None]
        moved = np.stack([symmetry.add(place, h), symmetry.subtract(place, h)], axis=1)
        return [
            np.zeros((size, size), np.int64),
            np.zeros((size, size, group.order), np.int64),
            np.zeros(size**2, np.int64),
            random.integers(group.order, size=size**2),
            block * symmetry.order + moved,
        ]

    def run(state: list[Array], cell: int, tries: int) -> tuple[int, int]:
        matrix, counts, tried, first, moves = state
        return advance(matrix, counts, tried, first, moves, minus, cell, tries)

    exhaustive, cell = initial_state(Group(1)), 0
    run(exhaustive, 0, 0)  # compile before the clock starts
    began = time.monotonic()
    for turn in count():
        outcome, cell = run(exhaustive, cell, _TRIES)
        if outcome in (FOUND, EXHAUSTED):
            return (exhaustive[0] if outcome == FOUND else None), True
        restart = initial_state(symmetries[turn % len(symmetries)])
        if run(restart, 0, 2 * _TRIES)[0] == FOUND:
            return restart[0], False
        for attempt in range(2000 if tries_quadratic_blocks else 0):
            if (tables := try_coefficients(q, random, q > 19 and attempt % 2 == 1)) is not None:
                return quadratic_blocks(q, *tables), False
        spent = time.monotonic() - began
        if progress:
            progress(min(spent, seconds), seconds)
        if spent >= seconds:
            break
    return None, False
