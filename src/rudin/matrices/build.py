"""Building a difference matrix, or proving that none exists.

A difference matrix over a group G is a square matrix in which the difference of any two rows takes
each value in G equally often. It is also called a generalised Hadamard matrix.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from rudin.algebra.arrays import Array, read_only
from rudin.algebra.finite_fields import prime_power
from rudin.algebra.groups import Group, GroupLike, abelian_groups
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import check_integer
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import Progress, require
from rudin.matrices.obstructions import classified, exhaustion, theorem
from rudin.matrices.planner import plan
from rudin.matrices.search import search
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.condition import difference_condition


@dataclass(frozen=True, repr=False, eq=False)
class Existence(Shown):
    """Whether a difference matrix of a `group` and `size` exists. It is true if one was built.

    `status` is "built", "impossible" or "unknown". `reason` names the construction or the proof
    against, and `matrix` is None unless it was built. "unknown" says only that rudin cannot settle
    it. One that was built serves wherever a matrix or a sequence is asked for.

    >>> rudin.difference_matrix("Z2", 6)
    Z2 at size 6: impossible: over Z2 a size above 2 is a multiple of 4 (Hadamard).
    """

    group: Group
    size: int
    status: Literal["built", "impossible", "unknown"]
    reason: str
    matrix: Array | None = None

    def __bool__(self) -> bool:
        return self.status == "built"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if self.matrix is None:
            raise InputError(
                f"no difference matrix: {self} See `rudin matrix table` for those built."
            )
        return np.array(self.matrix, dtype)

    def _as_sequence(self) -> BlockAdditive:
        """Return the sequence that has the matrix as its weights."""
        return BlockAdditive(np.asarray(self), self.group)

    def to_json(self, *, entries: bool = True) -> dict[str, Any]:
        """Return the result, including the matrix if one was built and `entries` is true."""
        answer = {"group": str(self.group), "size": self.size, "status": self.status}
        matrix = {"matrix": self.matrix.tolist()} if entries and self.matrix is not None else {}
        p_group = prime_power(self.group.order) is not None
        return {**answer, "reason": self.reason, "p_group": p_group, **matrix}

    @property
    def summary(self) -> str:
        """The finding in one line."""
        return f"{self.group} at size {self.size}: {self.status}: {self.reason}."

    def _remarks(self) -> list[str]:
        """Return a remark that a Butson matrix may still exist, if the group is Z_n
        with n composite.
        """
        order = self.group.order
        if self or self.group.exponent < order or prime_power(order) == (order, 1):
            return []
        return [
            f"That is about a difference matrix. A Butson matrix BH({self.size}, {order}) needs "
            "only orthogonal rows. rudin does not build those, but checks one: "
            f"rudin matrix check FILE --group Z{order} --character 1"
        ]

    def _blocks(self) -> list[str | Table]:
        if self.matrix is None or self.size > 64:
            return [self.summary, *self._remarks()]
        rows = tuple((f"{i}:", *map(str, row)) for i, row in enumerate(self.matrix.tolist()))
        return [self.summary, Table(("", *map(str, range(self.size))), rows)]


def difference_matrix(
    group: GroupLike,
    size: int,
    *,
    seconds: float = 0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Existence:
    """Build a square difference matrix, prove there is none, or say that neither was done.

    A matrix is checked before it is returned, and its entry (0, 0) is 0. The `reason` of the result
    names the construction or the theorem.

    Args:
        group: the group, like "Z3" or "Z2xZ2".
        size: the number of rows and of columns.
        seconds: search for this long if no formula or theorem settles the case.
        seed: that of the search.
        progress: is called with how much is done, and of how much.

    >>> rudin.difference_matrix("Z3", 3).matrix.tolist()
    [[0, 0, 0], [0, 1, 2], [0, 2, 1]]
    >>> rudin.difference_matrix("Z3", 15).status
    'impossible'
    """
    group, size = checked_case(group, size)
    if reason := theorem(group, size):
        return Existence(group, size, "impossible", reason)
    if recipe := plan(group, size):
        return _built(group, size, recipe.name, recipe.make())
    if reason := exhaustion(group, size) or classified(group, size):
        return Existence(group, size, "impossible", reason)
    if seconds:
        return search_matrix(group, size, seconds=seconds, seed=seed, progress=progress)
    reason = "no construction or obstruction in rudin applies"
    if not prime_power(group.order):
        reason += "; no example of any size is known to us, as the group is not a p-group"
    return Existence(group, size, "unknown", reason)


def search_matrix(
    group: GroupLike,
    size: int,
    *,
    seconds: float = 60,
    seed: int = 0,
    progress: Progress | None = None,
) -> Existence:
    """Search for a difference matrix, using no formula and no stored matrix.

    The answer is "impossible" only by a theorem or a complete search, and "unknown" if time runs
    out. It needs the `search` extra.

    Args:
        group: the group, like "Z3" or "Z2xZ2".
        size: the number of rows and of columns.
        seconds: how long to search.
        seed: this fixes what is found first.
        progress: is called with how much is done, and of how much.

    >>> rudin.search_matrix("Z3", 6).summary
    'Z3 at size 6: built: found by search with seed 0.'
    """
    group, size = checked_case(group, size)
    if not seconds > 0:
        raise InputError("the time budget must be a positive number of seconds.")
    if reason := theorem(group, size):
        return Existence(group, size, "impossible", reason)
    matrix, complete = search(group, size, seconds, check_integer(seed, "the seed", 0), progress)
    if matrix is not None:
        return _built(group, size, f"found by search with seed {exact_text(int(seed))}", matrix)
    if complete:
        return Existence(group, size, "impossible", "an exhaustive search finds none")
    return Existence(group, size, "unknown", f"a search of {seconds:g} s found none, unfinished")


def existence_table(max_size: int) -> list[Existence]:
    """Return the result of `difference_matrix` for every small case.

    Each size comes with every abelian group whose order divides it.

    Args:
        max_size: the greatest size.

    >>> [(str(found.group), found.status) for found in rudin.existence_table(4)]
    [('Z2', 'built'), ('Z3', 'built'), ('Z2', 'built'), ('Z4', 'impossible'), ('Z2xZ2', 'built')]
    """
    require(check_integer(max_size, "the size", 2) ** 3, "table entries", "this table")
    return [
        difference_matrix(group, size)
        for size in range(2, max_size + 1)
        for order in range(2, size + 1)
        if size % order == 0
        for group in abelian_groups(order)
    ]


def checked_case(group: GroupLike, size: int) -> tuple[Group, int]:
    """Return the group and the size, after checking that they are valid and within the limits."""
    size = check_integer(size, "the size", 1)
    require(size**2, "table entries", "a matrix of this size", "Use a smaller size")
    return Group(group), size


def _built(group: Group, size: int, name: str, matrix: Array) -> Existence:
    """Return the result for a constructed matrix, after checking it and making its
    first entry 0.
    """
    matrix = group.subtract(matrix, matrix[0, 0])
    if len(matrix) != size or not difference_condition(matrix, group):
        raise AssertionError(f"the construction '{name}' gave no difference matrix")
    return Existence(group, size, "built", name, read_only(matrix))
