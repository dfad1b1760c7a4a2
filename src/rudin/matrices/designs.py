"""The orthogonal arrays of difference matrices, and sorting matrices by class."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import GroupLike
from rudin.errors import InputError
from rudin.limits import require
from rudin.matrices.equivalence import normal_form
from rudin.sequences.condition import difference_condition
from rudin.sequences.tables import rectangular_array


def orthogonal_array(matrix: Any, group: GroupLike | None = None) -> Array:
    """Return the orthogonal array of strength 2 of a difference matrix with r rows and c columns.

    It has c |G| runs, one a row, and r + 1 factors: any two columns hold every pair of elements
    equally often. A run is a column of the matrix plus an element, and then that column's number
    modulo |G| (Bose and Bush, 1952).

    Args:
        matrix: an array, a name or a file, or the result of `difference_matrix`.
        group: its group, unless it is over Z2 in signs or has its own.

    >>> rudin.orthogonal_array([[0, 0], [0, 1]], "Z2").tolist()
    [[0, 0, 0], [1, 1, 0], [0, 1, 1], [1, 0, 1]]
    """
    table, group = rectangular_array(matrix, group)
    if not (condition := difference_condition(table, group, rectangular=True)):
        raise InputError(f"this is no difference matrix: {condition.reason}.")
    require(table.size * group.order, "stored edges", "this array", "Use a smaller matrix")
    runs = group.add(table.T[:, None], np.arange(group.order)[:, None]).reshape(-1, len(table))
    return np.column_stack([runs, np.arange(table.shape[1]).repeat(group.order) % group.order])


def equivalence_classes(
    matrices: Iterable[Any], group: GroupLike | None = None, *, automorphisms: bool = False
) -> list[list[int]]:
    """Return the indices of the matrices in each class, in the order of their first members.

    Args:
        matrices: each is an array, a name or a file, or the result of `difference_matrix`.
        group: its group, unless it is over Z2 in signs or has its own.
        automorphisms: whether an automorphism of the group may be applied to all entries too.

    >>> rudin.equivalence_classes([[[0, 0], [0, 1]], [[0, 0], [0, 0]], [[1, 0], [0, 0]]], "Z2")
    [[0, 2], [1]]
    """
    classes: dict[bytes, list[int]] = {}
    for place, matrix in enumerate(matrices):
        form = normal_form(matrix, group, automorphisms=automorphisms)
        classes.setdefault(form.tobytes(), []).append(place)
    return list(classes.values())
