"""The smallest integer matrices with given products, by Schützenberger's reduction on lattices."""

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.span import as_array, exact_matrix
from rudin.limits import OPEN_ENDED, spend


def minimised(left: Array, matrices: Array, right: Array) -> tuple[Array, Array, Array]:
    """The smallest integer matrices with the same products left M[a] M[b] ... right.

    `left` has one or more rows.
    """
    rows, transposes, columns = _on_its_lattice(right[None], matrices.swapaxes(1, 2), left.T)
    return _on_its_lattice(columns.T, transposes.swapaxes(1, 2), rows[0])


def _on_its_lattice(rows: Array, matrices: Array, column: Array) -> tuple[Array, Array, Array]:
    """The same in a basis of the integer combinations of all rows M[a] M[b] ..."""
    steps, basis = [exact_matrix(matrix) for matrix in matrices], rows[:0]
    grown = rows
    while not np.array_equal(basis, grown := _hermite(grown)):
        basis = grown
        grown = np.vstack([basis, *(as_array(exact_matrix(basis) * step) for step in steps)])
    if not len(basis):
        return rows[:, :0], matrices[:, :0, :0], column[:0]
    basis = as_array(exact_matrix(basis).lll())  # the same lattice, with small entries
    dual = exact_matrix(basis).transpose() * exact_matrix(basis @ basis.T).inv()

    def coordinates(vectors: object) -> Array:
        return as_array((vectors * dual).numer_denom()[0])

    images = [coordinates(exact_matrix(basis) * step) for step in steps]
    return coordinates(exact_matrix(rows)), np.array(images), basis @ column.astype(object)


def _hermite(rows: Array) -> Array:
    spend(OPEN_ENDED * rows.size * (20 + len(rows)))
    form = as_array(exact_matrix(rows).hnf())
    return np.asarray(form[(form != 0).any(axis=1)])
