"""The abelian group with given generators and relations."""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group

_LARGEST = 2**20  # the limit on the order of a group


def quotient(relations: Array) -> tuple[Group | None, Array]:
    """Z^m modulo the rows of `relations`, and the element of each of the m generators.

    An infinite factor is replaced by the least cyclic one that keeps the generators apart.
    The group is None if it is very large.

    >>> group, elements = quotient(np.array([[2, 0], [0, 3]]))
    >>> group.order, len(set(elements.tolist()))
    (6, 2)
    """
    from flint import fmpz_mat

    size = relations.shape[1]
    reduced = fmpz_mat(relations.tolist()).hnf().tolist()[:size]
    matrix = np.zeros((size, size), object)
    matrix[: len(reduced)] = [[int(entry) for entry in row] for row in reduced]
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
