"""The count of one pattern as a k-regular function of the length."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import mul
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, widened
from rudin.algebra.cyclotomic import coordinates_of, from_coordinates
from rudin.algebra.integers import Coordinates, digits, integer, point
from rudin.algebra.products import minimised
from rudin.algebra.sparse import Sparse
from rudin.correlations.patterns import offsets_of, patterns_at
from rudin.errors import InputError
from rudin.limits import budget
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import automaton_of


@dataclass(frozen=True, eq=False)
class LinearRepresentation:
    """A count or a sum as a product of matrices, from `linear_representation` or `total`.

    count(N) = left M[d_0] M[d_1] ... right, where M is `matrices` and d_0, d_1, ... are the digits
    of N, lowest first. That is the order which SageMath's `RegularSequenceRing` takes. Call it
    with N. Its entries are integers, but for a complex sum `left` has `Cyclotomic` ones.

    >>> count = rudin.linear_representation("thue-morse", [1], [0, 0])
    >>> count(1000), count.minimised().matrices.shape
    (167, (2, 5, 5))
    """

    left: Array
    matrices: Array
    right: Array

    @staticmethod
    def of(order: int, rows: Array, matrices: Array, right: Array) -> "LinearRepresentation":
        """The same from a row for each coordinate among the roots of unity of an order. @private"""
        entries = [from_coordinates(order, column) for column in rows.T.tolist()]
        left = widened(rows[0], 1) if len(rows) == 1 else np.array(entries, object)
        return LinearRepresentation(left, widened(matrices, 1), widened(right, 1))

    def __call__(self, length: int) -> Any:
        column, steps = self.right.astype(object), list(map(Sparse.of, self.matrices))
        for digit in digits(integer(length, "the length", 0), len(self.matrices))[::-1]:
            column = steps[digit] @ column
        return sum(map(mul, self.left.tolist(), column.tolist()))

    @budget("minimising this representation", "Use smaller shifts")
    def minimised(self) -> "LinearRepresentation":
        """The same count by the smallest matrices. Their entries are integers too.

        >>> rudin.linear_representation("thue-morse", [], [0]).minimised().left.size
        4
        """
        order, rows = coordinates_of(self.left.tolist())
        return LinearRepresentation.of(order, *minimised(rows, self.matrices, self.right))

    def to_json(self) -> dict[str, Any]:
        """The three parts as lists, in the order that SageMath's RegularSequenceRing takes."""
        return {
            "base": len(self.matrices),
            "matrices": self.matrices.tolist(),
            "left": [x if isinstance(x, int) else str(x) for x in self.left.tolist()],
            "right": self.right.tolist(),
        }


@budget("this representation", "Use smaller shifts")
def linear_representation(
    u: SequenceLike, shifts: Iterable[Coordinates], values: Iterable[int]
) -> LinearRepresentation:
    """The number of n < N with (u(n), u(n + r_1), ...) equal to `values`, as a function of N.

    It is given by one matrix for each digit, so the count is a k-regular sequence. The matrices
    need not be the smallest, until they are `minimised`.

    Args:
        u: an automatic sequence in one dimension.
        shifts: r_1, r_2, ...
        values: the pattern, with one letter for u(n) and one for each shift.

    >>> rudin.linear_representation("rudin-shapiro", [1], [0, 0])(10**6)
    250556
    """
    a = automaton_of(u, "a linear representation").minimised()
    if a.dimension != 1:
        raise InputError("a linear representation in N is for dimension 1.")
    offsets = offsets_of(tuple(point(r, 1, "a shift") for r in shifts), 1)
    pattern = integer_array(list(values), "the values")
    if pattern.shape != (len(offsets),):
        raise InputError(f"give {len(offsets)} values: one for u(n) and one for each shift.")
    counts = patterns_at(a, offsets, (1,))
    parts = counts.matrices(lambda at: (a.outputs[at] == pattern).all(axis=1))
    return LinearRepresentation.of(1, *parts)
