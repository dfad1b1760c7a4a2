"""The rational span of integer vectors: found at once, or grown one vector at a time."""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, primitive, widened


def exact_matrix(integers: Array) -> Any:
    """An array of integers for python-flint."""
    from flint import fmpz_mat

    return fmpz_mat(len(integers), integers.shape[1], integers.ravel().tolist())


def as_array(matrix: Any) -> Array:
    """A matrix of python-flint's, as Python's integers."""
    return np.array([int(x) for x in matrix.entries()], object).reshape(
        matrix.nrows(), matrix.ncols()
    )


def independent_rows(integers: Array) -> list[int]:
    """The first rows that span all rows."""
    echelon, _, rank = exact_matrix(integers.T).rref()
    found, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        found.append(column)
    return found


class Span:
    """A basis in reduced echelon form, scaled to integers with one common pivot value.

    >>> span = Span(3)
    >>> [span.add(np.array(v)) for v in ([1, 2, 3], [0, 1, 1], [2, 5, 7])]
    [True, True, False]
    """

    def __init__(self, dimension: int) -> None:
        self._rows = np.zeros((0, dimension), np.int64)
        self._pivots: list[int] = []
        self._largest = 1

    def __len__(self) -> int:
        return len(self._pivots)

    def add(self, vector: Array) -> bool:
        """Add a vector; return whether the span grew."""
        scale = int(self._rows[0, self._pivots[0]]) if self._pivots else 1
        vector = widened(vector, self._largest * (len(self) + 1))
        rest = scale * vector - vector[self._pivots] @ self._rows
        (support,) = rest.nonzero()
        if not len(support):
            return False
        pivot = int(support[0])
        rest = widened(primitive(rest), 2 * self._largest)
        rows = self._rows.astype(rest.dtype)
        rows = np.vstack([rows * rest[pivot] - np.outer(rows[:, pivot], rest), scale * rest])
        self._rows = widened(primitive(rows), 1)
        self._largest = int(np.abs(self._rows).max())
        self._pivots.append(pivot)
        return True
