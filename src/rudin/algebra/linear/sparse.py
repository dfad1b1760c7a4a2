"""Sparse integer matrices in coordinate (COO) form, with products that never overflow.

SciPy's sparse matrices cannot hold or multiply Python's unbounded integers, which is why this
class exists.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array, widened

# A dense product by BLAS beats a sparse one if at least one entry in this many is nonzero.
_DENSE_RATIO = 128
# For rows with this many entries, one NumPy call for each row costs less than gathering the rows.
_LONG_ROW = 2**10


@dataclass(frozen=True, eq=False)
class Sparse:
    """A matrix that has `entries[i]` in the row `rows[i]` and the column `columns[i]`.

    Entries at the same position add up. If `entries` is None, every entry is 1.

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
        """Return the sparse form of a dense matrix."""
        rows, columns = np.nonzero(matrix)
        return Sparse((len(matrix), matrix.shape[1]), rows, columns, matrix[rows, columns])

    @staticmethod
    def block_diagonal(blocks: list["Sparse"]) -> "Sparse":
        """Return the direct sum of some matrices."""
        height = width = 0
        rows, columns = [], []
        for block in blocks:
            rows.append(block.rows + height)
            columns.append(block.columns + width)
            height += block.shape[0]
            width += block.shape[1]
        entries = np.concatenate([block.values for block in blocks])
        return Sparse((height, width), np.concatenate(rows), np.concatenate(columns), entries)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def values(self) -> Array:
        """The entries as an array, also where `entries` is None."""
        return np.ones(len(self), np.int64) if self.entries is None else self.entries

    def times(self, factor: int) -> "Sparse":
        """Return the matrix multiplied by an integer."""
        if factor == 1:
            return self
        entries = widened(self.values, abs(factor)) * factor
        return Sparse(self.shape, self.rows, self.columns, entries)

    @cached_property
    def T(self) -> "Sparse":
        """The transpose."""
        return Sparse((self.shape[1], self.shape[0]), self.columns, self.rows, self.entries)

    @cached_property
    def absolute(self) -> "Sparse":
        """The matrix of the absolute values of the stored entries."""
        entries = None if self.entries is None else np.abs(self.entries)
        return Sparse(self.shape, self.rows, self.columns, entries)

    @cached_property
    def row_sums(self) -> Array:
        """The sum of the absolute values in each row, as floats."""
        return np.bincount(self.rows, self.absolute.entries, self.shape[0]).astype(float)

    @cached_property
    def norm(self) -> int:
        """The greatest absolute row sum, or 1: a bound on the factor by which a vector can grow."""
        if self.entries is not None and self.entries.dtype == object:
            return max(1, int(np.abs(self.entries).sum()))
        return int(self.row_sums.max(initial=1))

    @cached_property
    def dense_floats(self) -> Array:
        """The dense matrix of floats."""
        flat_positions = self.rows * self.shape[1] + self.columns
        flat = np.bincount(flat_positions, self.entries, self.shape[0] * self.shape[1])
        return flat.astype(float).reshape(self.shape)

    @property
    def dense_integers(self) -> Array:
        """The dense matrix of integers."""
        matrix = np.zeros(self.shape, self.values.dtype)
        np.add.at(matrix, (self.rows, self.columns), self.values)
        return matrix

    @cached_property
    def is_dense(self) -> bool:
        """Whether a product with floats is quicker with the dense matrix."""
        return self.shape[0] * self.shape[1] <= _DENSE_RATIO * len(self)

    def _entries_at(self, selection: Array) -> Array | None:
        return None if self.entries is None else self.entries[selection]

    def with_rows_at(self, row_count: int, new_rows: Array) -> "Sparse":
        """Return a matrix with `row_count` rows, whose row `new_rows[i]` is row i of this one."""
        return Sparse((row_count, self.shape[1]), new_rows[self.rows], self.columns, self.entries)

    def columns_at(self, wanted: Array) -> "Sparse":
        """Return the matrix made of the `wanted` columns, which may repeat.

        The entries must be stored in the order of their columns.
        """
        column_starts = np.searchsorted(self.columns, np.arange(self.shape[1] + 1))
        counts = np.diff(column_starts)[wanted]
        new_columns = np.arange(len(wanted)).repeat(counts)
        new_starts = counts.cumsum() - counts
        selection = np.arange(len(new_columns)) + (column_starts[wanted] - new_starts)[new_columns]
        shape = self.shape[0], len(wanted)
        return Sparse(shape, self.rows[selection], new_columns, self._entries_at(selection))

    def restricted(self, row_mask: Array, column_mask: Array) -> "Sparse":
        """Return the submatrix of the rows and columns that two boolean masks select."""
        kept = row_mask[self.rows] & column_mask[self.columns]
        return Sparse(
            (int(row_mask.sum()), int(column_mask.sum())),
            (row_mask.cumsum() - 1)[self.rows[kept]],
            (column_mask.cumsum() - 1)[self.columns[kept]],
            self._entries_at(kept),
        )

    def __matmul__(self, x: Array) -> Array:
        """Return the matrix product, in Python's integers if int64 could overflow."""
        if x.dtype.kind == "f" and self.is_dense:
            return np.asarray(self.dense_floats @ x)
        if x.dtype.kind == "i":
            x = widened(x, 2 * self.norm)
        if x.ndim > 1 and x.dtype != object:
            has_long_rows = x.size >= _LONG_ROW * max(1, self.shape[1])
            return self._product_by_entries(x) if has_long_rows else self._product_by_rounds(x)
        product = np.zeros((self.shape[0], *x.shape[1:]), x.dtype)
        terms = x[self.columns]
        if self.entries is not None:
            scaled = self._entries_other_than_one
            terms[scaled] = (terms[scaled].T * self.entries[scaled].astype(x.dtype)).T
        if x.ndim == 1:
            np.add.at(product, self.rows, terms)
        elif len(self):
            order, row_starts = self._sorted_by_row
            product[self.rows[order[row_starts]]] = np.add.reduceat(terms[order], row_starts)
        return product

    def _product_by_rounds(self, x: Array) -> Array:
        """Multiply by gathering many rows of x at once."""
        product = np.zeros((*x.shape[:-2], self.shape[0], x.shape[-1]), x.dtype)
        for rows, columns, entries in self.rounds:
            terms = x.take(columns, axis=-2)
            if entries is not None:
                terms *= entries.astype(x.dtype)[:, None]
            product[..., rows, :] += terms
        return product

    def _product_by_entries(self, x: Array) -> Array:
        """Multiply by adding one row of x at a time, which copies nothing."""
        product = np.zeros((*x.shape[:-2], self.shape[0], x.shape[-1]), x.dtype)
        for row, column, entry in zip(
            self.rows.tolist(), self.columns.tolist(), self.values.tolist(), strict=True
        ):
            total, term = product[..., row, :], x[..., column, :]
            if entry == -1:
                total -= term
            else:
                total += term if entry == 1 else entry * term
        return product

    @cached_property
    def _sorted_by_row(self) -> tuple[Array, Array]:
        """The permutation that sorts the entries by row, and where each row begins in it."""
        order = self.rows.argsort(kind="stable")
        return order, np.flatnonzero(np.diff(self.rows[order], prepend=-1))

    @cached_property
    def _entries_other_than_one(self) -> Array:
        return np.flatnonzero(self.entries != 1)

    @cached_property
    def rounds(self) -> list[tuple[Array, Array, Array | None]]:
        """The rows, columns and entries, split into groups in which no row occurs twice.

        Group j has the j-th entry of every row, so NumPy's `+=` can apply a whole group at once.
        """
        order = self.rows.argsort(kind="stable")
        sorted_rows = self.rows[order]
        position_in_row = np.arange(len(order)) - np.searchsorted(sorted_rows, sorted_rows)
        group_ends = np.bincount(position_in_row).cumsum()[:-1]
        groups = np.split(order[position_in_row.argsort(kind="stable")], group_ends)
        return [(self.rows[x], self.columns[x], self._entries_at(x)) for x in groups]
