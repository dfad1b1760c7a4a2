"""Integer lattices, and the finite abelian group with given generators and relations."""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.algebra.linear.span import as_array, exact_matrix

_MAX_GROUP_ORDER = 2**20  # the limit on the order of a group
_ROWS_AT_ONCE = 64  # FLINT is slow on a much taller matrix


def lattice_basis(rows: Array) -> Array:
    """Return the Hermite normal form of the lattice that some rows generate, without zero rows.

    >>> lattice_basis(np.array([[4, 2], [6, 0], [2, -2]])).tolist()
    [[2, 4], [0, 6]]
    """
    basis = rows[:0]
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        basis = as_array(
            exact_matrix(np.vstack([basis, rows[first : first + _ROWS_AT_ONCE]])).hnf()
        )
        basis = basis[basis.astype(bool).any(axis=1)]
    return basis


def quotient_group(relations: Array) -> tuple[Group | None, Array]:
    """Return Z^m modulo the rows of `relations`, and the image in it of each of the m generators.

    An infinite cyclic factor is replaced by the smallest finite one that keeps the generators
    distinct. The group is None if its order would exceed the limit.

    >>> group, elements = quotient_group(np.array([[2, 0], [0, 3]]))
    >>> group.order, len(set(elements.tolist()))
    (6, 2)
    """
    generator_count, reduced = relations.shape[1], lattice_basis(relations)
    matrix = np.zeros((generator_count, generator_count), object)
    matrix[: len(reduced)] = reduced
    basis = _diagonalise(matrix)
    ranges = basis.max(axis=0) - basis.min(axis=0) + 1
    moduli = [abs(d) or width for d, width in zip(matrix.diagonal(), ranges, strict=True)]
    kept = [j for j in range(generator_count) if moduli[j] > 1]
    if not kept:
        return Group(2), np.zeros(generator_count, np.int64)
    if math.prod(moduli) > _MAX_GROUP_ORDER:
        return None, np.zeros(generator_count, np.int64)
    group = Group([moduli[j] for j in kept])
    return group, group.element((basis[:, kept] % group.factors).astype(np.int64))


def _diagonalise(matrix: Array) -> Array:
    """Diagonalise a square matrix in place by unimodular row and column operations.

    Return the product of the column operations. This is the Smith normal form without its
    divisibility condition; python-flint does not return the transformation.
    """
    size = len(matrix)
    transformation = np.eye(size, dtype=np.int64).astype(object)
    for t in range(size):
        # Euclid's algorithm runs on row t and column t, until only their common entry is left.
        while matrix[t, t + 1 :].any() or matrix[t + 1 :, t].any():
            positions = [(t, j) for j in range(t, size)] + [(i, t) for i in range(t, size)]
            i, j = min((p for p in positions if matrix[p]), key=lambda p: abs(matrix[p]))
            matrix[[t, i]] = matrix[[i, t]]
            for table in (matrix, transformation):
                table[:, [t, j]] = table[:, [j, t]]
            pivot = matrix[t, t]
            matrix[t + 1 :] -= np.outer(matrix[t + 1 :, t] // pivot, matrix[t])
            multiples = matrix[t, t + 1 :] // pivot
            for table in (matrix, transformation):
                table[:, t + 1 :] -= np.outer(table[:, t], multiples)
    return transformation
