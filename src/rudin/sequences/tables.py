"""Converting any argument that stands for a matrix to an array of group elements."""

import os
from typing import Any

from rudin import hooks
from rudin.algebra.arrays import Array, integer_array, signs_to_bits
from rudin.algebra.groups import Group, GroupLike
from rudin.errors import InputError
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import require_block_additive


def matrix_entries(
    entries: Any, group: GroupLike | None, rectangular: bool
) -> tuple[Array, Group | None]:
    """Return the entries of a matrix and their group, which is None if nothing says what it is.

    The argument may be an array, a name, a file, a block-additive sequence or a result with
    weights. A matrix of signs is read over Z2.
    """
    if isinstance(entries, str | os.PathLike):
        table, known_group = hooks.public("load_matrix")(
            entries, group=group, rectangular=rectangular
        )
        return table, known_group
    if isinstance(entries, Sequence):
        entries = require_block_additive(entries, "a matrix")
    known_group = getattr(entries, "group", None)
    if isinstance(entries, tuple) and len(entries) == 2 and isinstance(entries[1], Group):
        entries, known_group = entries  # This is the result of `load_matrix`.
    table = integer_array(getattr(entries, "weights", entries), "the entries")
    given = known_group if group is None else Group(group)
    if known_group not in (None, given):
        raise InputError(f"this matrix is over {known_group}, not {given}. Leave out the group.")
    if given in (None, Group(2)) and table.min(initial=0) < 0 and (abs(table) == 1).all():
        return signs_to_bits(table), Group(2)
    return table, given


def square_array(entries: Any, group: GroupLike | None) -> tuple[Array, Group]:
    """Return the entries and their group, after checking that they form a square array."""
    table, group = matrix_entries(entries, group, rectangular=False)
    if len(set(table.shape)) != 1 or not table.size:
        shape = "x".join(map(str, table.shape)) or "a single number"
        raise InputError(
            f"the matrix is {shape}, not square. Give as many rows as columns, or to check a "
            "rectangular one, --rectangular."
        )
    return table, _checked_group(table, group)


def rectangular_array(entries: Any, group: GroupLike | None) -> tuple[Array, Group]:
    """Return the entries and their group, after checking that they form two or more rows."""
    table, group = matrix_entries(entries, group, rectangular=True)
    if table.ndim != 2 or len(table) < 2 or not table.size:
        raise InputError("a rectangular matrix has two or more rows of numbers, of one length.")
    return table, _checked_group(table, group)


def _checked_group(table: Array, group: GroupLike | None) -> Group:
    if group is None:
        raise InputError("a bare matrix needs its group, like group='Z2'.")
    Group(group)._check_elements(table, "the matrix")
    return Group(group)
