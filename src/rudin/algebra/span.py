"""The rational span of integer vectors: exactly, or quickly modulo a prime."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, row_keys, widened
from rudin.costs import OPEN_ENDED
from rudin.limits import charge

_WIDE = 8  # with so many columns for each row, it pays to give FLINT fewer
_SMALL = 2**10  # unless there are at most so many entries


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
    echelon, _, count = exact_matrix(integers.T).rref()
    return _pivots(echelon, count)


def _pivots(echelon: Any, count: int) -> list[int]:
    found, column = [], 0
    for row in range(count):
        while not echelon[row, column]:
            column += 1
        found.append(column)
    return found


def independent_modulo(integers: Array, prime: int) -> list[int]:
    """The first rows that span all rows modulo a prime below 2^31, or rarely too few of them.

    They are independent over the rationals too, but need not span there: `rank` tells.

    >>> independent_modulo(np.array([[1, 2, 3], [1, 2, 10], [0, 1, 1]]), 7)
    [0, 2]
    """
    from flint import nmod_mat

    count, width = integers.shape
    residues = (integers % prime).astype(np.int64)
    if width > _WIDE * count and width * count > _SMALL:
        residues = _narrowed(residues, prime)
    return _pivots(*nmod_mat(residues.shape[1], count, residues.T.ravel().tolist(), prime).rref())


def _narrowed(residues: Array, prime: int) -> Array:
    """A few more random sums of the columns than there are rows. Floats add them exactly."""
    count, width = residues.shape
    halves = np.concatenate(np.divmod(residues, 2**16)).astype(float)
    random = np.random.default_rng(prime).integers(2**36 // width, size=(width, count + 3))
    high, low = np.split((halves @ random).astype(np.int64) % prime, 2)
    return np.asarray((high * 2**16 + low) % prime)


def rank(integers: Array) -> int:
    """The rank over the rationals. Equal columns are given to FLINT only once."""
    if integers.dtype != object and integers.shape[1] > _WIDE * len(integers):
        keys = dict(zip(row_keys(integers.T), range(integers.shape[1]), strict=True))
        integers = integers[:, list(keys.values())]
    return int(exact_matrix(integers).rank())


def closed_span(rows: Array, images: Callable[[Array], Array]) -> Array:
    """Independent rows among these and their repeated images, which span all of them."""
    basis, new = rows[:0], rows
    while len(new):
        table = np.vstack([basis, new])
        charge(table.size * (10 + min(table.shape) // 30))
        fresh = [at for at in independent_modulo(table, 2**31 - 1) if at >= len(basis)]
        if fresh:
            basis, new = np.vstack([basis, table[fresh]]), images(table[fresh])
            continue
        table = np.vstack([basis, rows, images(basis)])  # the prime may have hidden one
        is_closed = rank(table) == len(basis)
        basis = basis if is_closed else table[independent_rows(table)]
        new = basis[:0] if is_closed else images(basis)
    return basis


def whole_basis(rows: Array) -> Array:
    """A short basis of all the integer vectors that some independent rows span.

    Those are y E for the reduced echelon form E, with y in the dual lattice of E's columns.
    """
    charge(OPEN_ENDED * rows.size * (20 + len(rows) // 2))
    echelon, scale, count = exact_matrix(rows).rref()
    table = as_array(echelon)
    common = math.gcd(*table.ravel().tolist()) * (1 if scale > 0 else -1)
    table, scale = table // common, int(scale) // common
    columns = {tuple(own) for own in (table.T % scale).tolist()}
    dual = exact_matrix(
        np.vstack([np.eye(count, dtype=object) * scale, np.array(sorted(columns), object)])
    ).hnf()
    found = exact_matrix(as_array(dual)[:count].T).inv() * exact_matrix(table)
    return widened(as_array(found.numer_denom()[0].lll()), 1)


def exact_product(a: Array, b: Array) -> Array:
    """a @ b, for integers of any size."""
    if b.dtype != object and widened(a, len(b) * int(np.abs(b).max(initial=1))).dtype != object:
        return np.asarray(a.astype(np.int64) @ b)
    return as_array(exact_matrix(a) * exact_matrix(b))


def gram(table: Array) -> Array:
    """table^T table for integers of any size, as Python's own."""
    if table.dtype == object or (greatest := int(np.abs(table).max(initial=1))) >= 2**28:
        return np.asarray(table.T.astype(object) @ table.astype(object))
    if greatest**2 * len(table) < 2**53:  # floats are exact, and far quicker
        return np.asarray((table.T.astype(float) @ table).astype(np.int64), object)
    parts = np.array_split(table, 1 + len(table) * greatest**2 // 2**61)
    return np.asarray(sum((part.T @ part).astype(object) for part in parts))
