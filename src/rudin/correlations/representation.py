"""The count of one pattern as a k-regular function of the length."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array
from rudin.algebra.integers import Coordinates, digits, integer, point
from rudin.correlations.correlation import offsets_of
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automaton import Automaton, minimal
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of


@dataclass(frozen=True, eq=False)
class LinearRepresentation:
    """The result of `linear_representation`: a count as a product of matrices. Call it with N.

    count(N) = left M[d_0] M[d_1] ... right, where M is `matrices` and d_0, d_1, ... are the digits
    of N, lowest first. That is the order which SageMath's `RegularSequenceRing` takes.

    >>> count = rudin.linear_representation(rudin.load("thue-morse"), [1], [0, 0])
    >>> count.matrices.shape, count(1000)
    ((2, 10, 10), 167)
    """

    left: Array
    matrices: Array
    right: Array

    def __call__(self, length: int) -> int:
        row = self.left.astype(object)
        for digit in digits(integer(length, "the length", 0), len(self.matrices)):
            row = row @ self.matrices[digit]
        return int(row @ self.right)

    def to_json(self) -> dict[str, Any]:
        """The three parts as lists, in the order that SageMath's RegularSequenceRing takes."""
        parts = {"matrices": self.matrices, "left": self.left, "right": self.right}
        return {"base": len(self.matrices)} | {key: part.tolist() for key, part in parts.items()}


def linear_representation(
    u: Sequence, shifts: Iterable[Coordinates], values: Iterable[int]
) -> LinearRepresentation:
    """The number of n < N with (u(n), u(n + r_1), ...) equal to `values`, as a function of N.

    It is given by one matrix for each digit, so the count is a k-regular sequence. The matrices
    need not be the smallest. This is for one dimension.

    >>> rudin.linear_representation(rudin.load("rudin-shapiro"), [1], [0, 0])(10**6)
    250556
    """
    a = automaton_of(u, "a linear representation").minimised()
    if a.dimension != 1:
        raise InputError("a linear representation in N is for dimension 1.")
    offsets = [r for (r,) in offsets_of(tuple(point(r, 1, "a shift") for r in shifts), 1)]
    pattern = integer_array(list(values), "the values")
    if pattern.shape != (len(offsets),):
        raise InputError(f"give {len(offsets)} values: one for u(n) and one for each shift.")
    k, table, start = a.base, *_indicator(a, offsets, pattern)
    # With x(n) the vector of the kernel's values and s(N) the sum of x(n) over n < N:
    # x(kN + d) = A_d x(N) and s(kN + d) = (sum of all A) s(N) + (sum of A below d) x(N).
    size = len(table)
    require(4 * k * size**2, "table entries", "this representation", "Use smaller shifts")
    steps = (table.T[:, :, None] == np.arange(size)).astype(np.int64)
    matrices = np.zeros((k, 2 * size, 2 * size), np.int64)
    matrices[:, :size, :size] = steps.sum(axis=0)
    matrices[:, :size, size:] = steps.cumsum(axis=0) - steps
    matrices[:, size:, size:] = steps
    left = np.eye(1, 2 * size, dtype=np.int64)[0]
    return LinearRepresentation(left, matrices, np.concatenate([0 * start, start]))


def _indicator(a: Automaton, offsets: list[int], pattern: Array) -> tuple[Array, Array]:
    """The k-kernel of "the pattern stands at n": its transitions, and each member's value at 0.

    A member says, for each offset still to add, which states of n + offset are accepted.
    """
    states = Automaton(a.transitions, np.arange(a.states))
    accepted = a.outputs == pattern[:, None]
    members = [(tuple(offsets), accepted)]
    numbers = {(tuple(offsets), accepted.tobytes()): 0}
    rows = []
    for rest, sets in members:
        require(len(members) * a.base * (64 + sets.size), "table entries", "this representation")
        row = []
        for digit in range(a.base):
            upper, low = zip(*(divmod(r + digit, a.base) for r in rest), strict=True)
            before = np.take_along_axis(sets, a.transitions.T[list(low)], axis=1)
            row.append(numbers.setdefault((upper, before.tobytes()), len(members)))
            if row[-1] == len(members):
                members.append((upper, before))
        rows.append(row)
    state_of = {r: states[r] for r in {r for rest, _ in members for r in rest}}
    start = [all(s[state_of[r]] for r, s in zip(rest, sets, strict=True)) for rest, sets in members]
    return minimal(np.array(rows), np.array(start, np.int64))
