"""A random search for the best code among the matrices that are equivalent to a given one."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, check_integer
from rudin.codes.merit import Merit, merit
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import Progress
from rudin.matrices.shuffles import random_equivalent
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive, require_block_additive
from rudin.sequences.phases import phases

_COSTS = {
    "peak": lambda figures: (round(figures.peak_sidelobe, 6), -figures.merit_factor),
    "merit": lambda figures: (-figures.merit_factor, figures.peak_sidelobe),
}


@dataclass(frozen=True, repr=False, eq=False)
class BestCode(Shown):
    """The result of `best_code`: the best that the search met, which need not be the best there is.

    `sequence` has the weights `random_equivalent(u.weights, u.group, seed=seed)`, or is the given
    one if `seed` is None. `code` holds its phases, `figures` their `Merit`, and `tried` counts the
    seeds.

    >>> found = rudin.best_code("matrix:Z2:8", 100, tries=50)
    >>> found.tried, found.seed, found.code.shape
    (50, 41, (100,))
    """

    sequence: BlockAdditive
    code: Array
    figures: Merit
    seed: int | None
    tried: int

    def _as_sequence(self) -> BlockAdditive:
        """Return the best sequence, for a function that takes a sequence."""
        return self.sequence

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.code, dtype)

    def to_json(self) -> dict[str, Any]:
        """Return the figures of merit, the weights that give them, the seed and the
        number of tries.
        """
        search = {"seed": self.seed, "tried": self.tried, "matrix": self.sequence.weights.tolist()}
        return self.figures.to_json() | search

    def _blocks(self) -> list[str | Table]:
        which = "the given sequence" if self.seed is None else f"the one of seed {self.seed}"
        return [f"Of {self.tried} equivalents tried, the best is {which}.", self.figures._table()]


def best_code(
    u: SequenceLike,
    count: Coordinates,
    *,
    by: str = "peak",
    seconds: float = 10,
    tries: int | None = None,
    seed: int = 0,
    character: int = 1,
    progress: Progress | None = None,
) -> BestCode:
    """Search the equivalents of a difference matrix for the best code of one length.

    Args:
        u: a sequence of rank 2, whose matrix is shuffled by `random_equivalent`.
        count: the length of the code, or its box.
        by: "peak" for the least peak sidelobe, or "merit" for the greatest merit factor.
        seconds: stop after this time.
        tries: stop after so many equivalents.
        seed: the first of the seeds that are tried.
        character: the character that makes signs or phases of the terms.
        progress: is called with how much is done, and of how much.

    >>> u = rudin.load("matrix:Z2:8")
    >>> rudin.merit(u.signs(100)).peak_sidelobe
    24.0
    >>> round(rudin.best_code(u, 100, tries=50).figures.peak_sidelobe)
    15
    """
    given = require_block_additive(u, "a search among equivalents")
    if by not in _COSTS:
        raise InputError('a code is judged by "peak" or by "merit".')
    if given.weights.ndim != 2:
        raise InputError("equivalents are those of a matrix, so the sequence must have rank 2.")
    if not 0 < seconds < float("inf"):
        raise InputError("the time for a search must be a positive number of seconds.")
    seed = check_integer(seed, "the seed", 0)
    tries = None if tries is None else check_integer(tries, "the number of tries", 1)

    def evaluated(sequence: BlockAdditive, its_seed: int | None) -> tuple[Any, ...]:
        code = phases(sequence, count, character=character, dtype="safe")
        return sequence, code, merit(code), its_seed

    began, tried, best = time.monotonic(), 0, evaluated(given, None)
    while tried != tries and (spent := time.monotonic() - began) < seconds:
        if progress:
            progress(max(spent / seconds, tried / tries if tries else 0), 1)
        weights = random_equivalent(given.weights, given.group, seed=seed + tried)
        other = evaluated(
            BlockAdditive(weights, given.group, dimension=given.dimension), seed + tried
        )
        best = min(best, other, key=lambda entry: _COSTS[by](entry[2]))
        tried += 1
    sequence, code, figures, its_seed = best
    return BestCode(sequence, code, figures, its_seed, tried)
