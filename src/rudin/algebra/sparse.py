"""Matrices of small integers that are mostly zero, and their exact products."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array, widened

_DENSE_SHARE = 128  # BLAS beats gathering rows if one entry in so many is not zero
_LONG_ROW = 2**10  # entries; for such rows, a call of NumPy each costs less than gathering them


@dataclass(frozen=True, eq=False)
class Sparse:
    """A matrix by the places of its entries. Entries at one place add up; None makes them all 1.

    >>> matrix = Sparse((2, 2), np.array([0, 0, 1]), np.array([0, 1, 1]), np.array([1, -1, 2]))
    >>> (matrix @ np.array([10**20, 1], object)).tolist()
    [99999999999999999999, 2]
    """

    shape: tuple[int, int]
    rows: Array
    columns: Array
    entries: Array | None = None

    @staticmethod
    def of(matrix: Array) -> "Sparse":
        """The same matrix."""
        rows, columns = np.nonzero(matrix)
        return Sparse((len(matrix), matrix.shape[1]), rows, columns, matrix[rows, columns])

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def T(self) -> "Sparse":
        """The transpose."""
        return Sparse((self.shape[1], self.shape[0]), self.columns, self.rows, self.entries)

    @cached_property
    def absolute(self) -> "Sparse":
        """The same with each entry's sign left out."""
        entries = None if self.entries is None else np.abs(self.entries)
        return Sparse(self.shape, self.rows, self.columns, entries)

    @cached_property
    def row_sums(self) -> Array:
        """The sum of the sizes of the entries in each row, in floats."""
        return np.bincount(self.rows, self.absolute.entries, self.shape[0]).astype(float)

    @cached_property
    def growth(self) -> int:
        """How many times larger an entry of a vector can get."""
        return int(self.row_sums.max(initial=1))

    @cached_property
    def dense(self) -> Array:
        """The whole matrix, in floats."""
        places, size = self.rows * self.shape[1] + self.columns, self.shape[0] * self.shape[1]
        return np.bincount(places, self.entries, size).astype(float).reshape(self.shape)

    @property
    def exact(self) -> Array:
        """The whole matrix, in integers."""
        entries = np.ones(len(self), np.int64) if self.entries is None else self.entries
        np.add.at(found := np.zeros(self.shape, entries.dtype), (self.rows, self.columns), entries)
        return found

    @cached_property
    def is_dense(self) -> bool:
        """Whether products with floats are quicker with the whole matrix."""
        return self.shape[0] * self.shape[1] <= _DENSE_SHARE * len(self)

    def _entries_at(self, picked: Array) -> Array | None:
        return None if self.entries is None else self.entries[picked]

    def moved(self, height: int, places: Array) -> "Sparse":
        """The matrix with its rows at other places, among `height` rows."""
        return Sparse((height, self.shape[1]), places[self.rows], self.columns, self.entries)

    def columns_at(self, places: Array) -> "Sparse":
        """The matrix of these columns, which may repeat. The entries must be sorted by column."""
        firsts = np.searchsorted(self.columns, np.arange(self.shape[1] + 1))
        counts = np.diff(firsts)[places]
        columns = np.arange(len(places)).repeat(counts)
        picked = np.arange(len(columns)) + (firsts[places] + counts - counts.cumsum())[columns]
        shape = self.shape[0], len(places)
        return Sparse(shape, self.rows[picked], columns, self._entries_at(picked))

    def restricted(self, rows: Array, columns: Array) -> "Sparse":
        """The rows and columns that two masks pick."""
        kept = rows[self.rows] & columns[self.columns]
        return Sparse(
            (int(rows.sum()), int(columns.sum())),
            (rows.cumsum() - 1)[self.rows[kept]],
            (columns.cumsum() - 1)[self.columns[kept]],
            self._entries_at(kept),
        )

    def __matmul__(self, x: Array) -> Array:
        """The product as NumPy has it. Integers become Python's own before they would overflow."""
        if x.dtype.kind == "f" and self.is_dense:
            return np.asarray(self.dense @ x)
        if x.dtype.kind == "i":
            x = widened(x, 2 * self.growth)
        if x.ndim > 1 and x.dtype != object:
            is_long = x.size >= _LONG_ROW * max(1, self.shape[1])
            return self._by_entries(x) if is_long else self._by_rounds(x)
        product, terms = np.zeros((self.shape[0], *x.shape[1:]), x.dtype), x[self.columns]
        if self.entries is not None:
            terms[self._scaled] = (
                terms[self._scaled].T * self.entries[self._scaled].astype(x.dtype)
            ).T
        if x.ndim == 1:
            np.add.at(product, self.rows, terms)
        elif len(self):
            order, firsts = self._by_row
            product[self.rows[order[firsts]]] = np.add.reduceat(terms[order], firsts)
        return product

    def _by_rounds(self, x: Array) -> Array:
        """Whole rows of x are gathered and added, many at once."""
        product = np.zeros((*x.shape[:-2], self.shape[0], x.shape[-1]), x.dtype)
        for rows, columns, entries in self.rounds:
            terms = x.take(columns, axis=-2)
            if entries is not None:
                terms *= entries.astype(x.dtype)[:, None]
            product[..., rows, :] += terms
        return product

    def _by_entries(self, x: Array) -> Array:
        """Whole rows of x are added where they lie, one at a time."""
        product = np.zeros((*x.shape[:-2], self.shape[0], x.shape[-1]), x.dtype)
        entries = [1] * len(self) if self.entries is None else self.entries.tolist()
        for row, column, entry in zip(
            self.rows.tolist(), self.columns.tolist(), entries, strict=True
        ):
            total, term = product[..., row, :], x[..., column, :]
            if entry == -1:
                total -= term
            else:
                total += term if entry == 1 else entry * term
        return product

    @cached_property
    def _by_row(self) -> tuple[Array, Array]:
        """The entries in the order of their rows, and where each row begins among them."""
        order = self.rows.argsort(kind="stable")
        return order, np.flatnonzero(np.diff(self.rows[order], prepend=-1))

    @cached_property
    def _scaled(self) -> Array:
        return np.flatnonzero(self.entries != 1)

    @cached_property
    def rounds(self) -> list[tuple[Array, Array, Array | None]]:
        """The first entry of every row, then the second, and so on."""
        order = self.rows.argsort(kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(self.rows[order], self.rows[order])
        parts = np.split(order[rank.argsort(kind="stable")], np.bincount(rank).cumsum()[:-1])
        return [(self.rows[part], self.columns[part], self._entries_at(part)) for part in parts]
