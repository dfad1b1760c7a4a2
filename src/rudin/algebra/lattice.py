"""Lattices of whole vectors, and the abelian group with given generators and relations."""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.algebra.span import as_array, exact_matrix

_LARGEST = 2**20  # the limit on the order of a group
_ROWS_AT_ONCE = 64  # FLINT is slow on a much taller matrix


def lattice_basis(rows: Array) -> Array:
    """The basis in Hermite's form of all whole combinations of some rows.

    >>> lattice_basis(np.array([[4, 2], [6, 0], [2, -2]])).tolist()
    [[2, 4], [0, 6]]
    """
    basis = rows[:0]
    for at in range(0, len(rows), _ROWS_AT_ONCE):
        basis = as_array(exact_matrix(np.vstack([basis, rows[at : at + _ROWS_AT_ONCE]])).hnf())
        basis = basis[basis.astype(bool).any(axis=1)]
    return basis


def quotient(relations: Array) -> tuple[Group | None, Array]:
    """Z^m modulo the rows of `relations`, and the element of each of the m generators.

    An infinite factor is replaced by the least cyclic one that keeps the generators apart.
    The group is None if it is very large.

    >>> group, elements = quotient(np.array([[2, 0], [0, 3]]))
    >>> group.order, len(set(elements.tolist()))
    (6, 2)
    """
    size, reduced = relations.shape[1], lattice_basis(relations)
    matrix = np.zeros((size, size), object)
    matrix[: len(reduced)] = reduced
    basis = _diagonalise(matrix)
    spans = basis.max(axis=0) - basis.min(axis=0) + 1
    moduli = [abs(d) or span for d, span in zip(matrix.diagonal(), spans, strict=True)]
    kept = [j for j in range(size) if moduli[j] > 1]
    if not kept:
        return Group(2), np.zeros(size, np.int64)
    if math.prod(moduli) > _LARGEST:
        return None, np.zeros(size, np.int64)
    group = Group([moduli[j] for j in kept])
    return group, group.element((basis[:, kept] % group.factors).astype(np.int64))


def _diagonalise(matrix: Array) -> Array:
    """Make a square matrix diagonal by integer row and column steps; return the column steps."""
    basis = np.eye(len(matrix), dtype=np.int64).astype(object)
    for at in range(len(matrix)):
        while matrix[at, at + 1 :].any() or matrix[at + 1 :, at].any():
            cross = [(at, j) for j in range(at, len(matrix))] + [
                (i, at) for i in range(at, len(matrix))
            ]
            i, j = min((p for p in cross if matrix[p]), key=lambda p: abs(matrix[p]))
            matrix[[at, i]] = matrix[[i, at]]
            for table in (matrix, basis):
                table[:, [at, j]] = table[:, [j, at]]
            pivot = matrix[at, at]
            matrix[at + 1 :] -= np.outer(matrix[at + 1 :, at] // pivot, matrix[at])
            multiples = matrix[at, at + 1 :] // pivot
            for table in (matrix, basis):
                table[:, at + 1 :] -= np.outer(table[:, at], multiples)
    return basis
