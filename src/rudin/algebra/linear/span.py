"""Exact linear algebra on integer vectors: ranks, spans, invariant subspaces and Gram matrices."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, row_keys, widened
from rudin.costs import OPEN_ENDED
from rudin.limits import charge

_WIDE_RATIO = 8  # With so many columns for each row, it pays to reduce them before calling FLINT.
_SMALL_SIZE = 2**10  # That does not pay for a matrix with at most so many entries.


def exact_matrix(integers: Array) -> Any:
    """Convert an array of integers to a matrix of python-flint."""
    from flint import fmpz_mat

    return fmpz_mat(len(integers), integers.shape[1], integers.ravel().tolist())


def as_array(matrix: Any) -> Array:
    """Convert an integer matrix of python-flint to an array of Python integers."""
    return np.array([int(x) for x in matrix.entries()], object).reshape(
        matrix.nrows(), matrix.ncols()
    )


def independent_rows(integers: Array) -> list[int]:
    """Return the indices of the rows that are not in the span of earlier rows."""
    echelon, _, count = exact_matrix(integers.T).rref()
    return _pivots(echelon, count)


def _pivots(echelon: Any, count: int) -> list[int]:
    """Return the pivot columns of a matrix in row echelon form, which has the rank `count`."""
    pivots, column = [], 0
    for row in range(count):
        while not echelon[row, column]:
            column += 1
        pivots.append(column)
    return pivots


def independent_modulo(integers: Array, prime: int) -> list[int]:
    """Return the indices of the rows that are not in the span of earlier ones modulo a prime.

    The prime must be below 2^31. These rows are independent over the rationals too. Rarely they are
    too few to span all rows, so the caller must check that with `rank`.

    >>> independent_modulo(np.array([[1, 2, 3], [1, 2, 10], [0, 1, 1]]), 7)
    [0, 2]
    """
    from flint import nmod_mat

    count, width = integers.shape
    residues = (integers % prime).astype(np.int64)
    if width > _WIDE_RATIO * count and width * count > _SMALL_SIZE:
        residues = _random_projection(residues, prime)
    return _pivots(*nmod_mat(residues.shape[1], count, residues.T.ravel().tolist(), prime).rref())


def _random_projection(residues: Array, prime: int) -> Array:
    """Replace the columns by random combinations of them, three more than there are rows.

    The residues are split into halves of 16 bits, so that floats add the products exactly.
    """
    count, width = residues.shape
    halves = np.concatenate(np.divmod(residues, 2**16)).astype(float)
    random = np.random.default_rng(prime).integers(2**36 // width, size=(width, count + 3))
    high, low = np.split((halves @ random).astype(np.int64) % prime, 2)
    return np.asarray((high * 2**16 + low) % prime)


def rank(integers: Array) -> int:
    """Return the rank over the rationals."""
    if integers.dtype != object and integers.shape[1] > _WIDE_RATIO * len(integers):
        keys = dict(zip(row_keys(integers.T), range(integers.shape[1]), strict=True))
        integers = integers[:, list(keys.values())]
    return int(exact_matrix(integers).rank())


def invariant_span(rows: Array, images: Callable[[Array], Array]) -> Array:
    """Return a basis of the smallest subspace that contains some rows and is closed under maps.

    `images` applies all the linear maps to an array of rows. The basis consists of the given rows
    and their repeated images.
    """
    basis, pending = rows[:0], rows
    while len(pending):
        table = np.vstack([basis, pending])
        charge(table.size * (10 + min(table.shape) // 30))
        independent = [i for i in independent_modulo(table, 2**31 - 1) if i >= len(basis)]
        if independent:
            basis = np.vstack([basis, table[independent]])
            pending = images(table[independent])
            continue
        # A vector may have seemed dependent only modulo the prime, so the result is checked.
        table = np.vstack([basis, rows, images(basis)])
        if rank(table) == len(basis):
            break
        basis = table[independent_rows(table)]
        pending = images(basis)
    return basis


def saturated_basis(rows: Array) -> Array:
    """Return an LLL-reduced basis of all integer vectors in the span of some independent rows.

    This is the saturation of their lattice. Its vectors are y E, where E is the reduced echelon
    form and y lies in the dual of the lattice that the columns of E generate.
    """
    charge(OPEN_ENDED * rows.size * (20 + len(rows) // 2))
    echelon, scale, count = exact_matrix(rows).rref()
    table = as_array(echelon)
    common = math.gcd(*table.ravel().tolist()) * (1 if scale > 0 else -1)
    table, scale = table // common, int(scale) // common
    columns = {tuple(column) for column in (table.T % scale).tolist()}
    dual = exact_matrix(
        np.vstack([np.eye(count, dtype=object) * scale, np.array(sorted(columns), object)])
    ).hnf()
    basis = exact_matrix(as_array(dual)[:count].T).inv() * exact_matrix(table)
    return widened(as_array(basis.numer_denom()[0].lll()), 1)


def exact_product(a: Array, b: Array) -> Array:
    """Return a @ b without overflow, for integers of any size."""
    if b.dtype != object and widened(a, len(b) * int(np.abs(b).max(initial=1))).dtype != object:
        return np.asarray(a.astype(np.int64) @ b)
    return as_array(exact_matrix(a) * exact_matrix(b))


def gram_matrix(table: Array) -> Array:
    """Return table.T @ table without overflow, as Python integers."""
    greatest = None if table.dtype == object else int(np.abs(table).max(initial=1))
    if greatest is None or greatest >= 2**28:
        return np.asarray(table.T.astype(object) @ table.astype(object))
    if greatest**2 * len(table) < 2**53:  # Floats are exact here, and far quicker.
        return np.asarray((table.T.astype(float) @ table).astype(np.int64), object)
    parts = np.array_split(table, 1 + len(table) * greatest**2 // 2**61)
    return np.asarray(sum((part.T @ part).astype(object) for part in parts))
