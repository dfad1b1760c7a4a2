"""A table of group elements, from whatever a user gives for one."""

import os
from typing import Any

from rudin import door
from rudin.algebra.arrays import Array, integer_array, signs_to_bits
from rudin.algebra.groups import Group, GroupLike
from rudin.errors import InputError
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import block_additive


def elements(
    entries: Any, group: GroupLike | None, rectangular: bool
) -> tuple[Array, Group | None]:
    """The entries and their group, from an array, a name, a sequence, or a matrix built or read.

    Signs are the elements of Z2.
    """
    if isinstance(entries, str | os.PathLike):
        table, own = door.public("load_matrix")(entries, group=group, rectangular=rectangular)
        return table, own
    if isinstance(entries, Sequence):
        entries = block_additive(entries, "a matrix")
    own = getattr(entries, "group", None)
    if isinstance(entries, tuple) and len(entries) == 2 and isinstance(entries[1], Group):
        entries, own = entries  # as `load_matrix` gives them
    table = integer_array(getattr(entries, "weights", entries), "the entries")
    given = own if group is None else Group(group)
    if own not in (None, given):
        raise InputError(f"this matrix is over {own}, not {given}. Leave out the group.")
    if given in (None, Group(2)) and table.min(initial=0) < 0 and (abs(table) == 1).all():
        return signs_to_bits(table), Group(2)
    return table, given


def square_array(entries: Any, group: GroupLike | None) -> tuple[Array, Group]:
    """Check that the entries form a square array over the group."""
    table, group = elements(entries, group, rectangular=False)
    if len(set(table.shape)) != 1 or not table.size:
        shape = "x".join(map(str, table.shape)) or "a single number"
        raise InputError(
            f"the matrix is {shape}, not square. Give as many rows as columns, or to check a "
            "rectangular one, --rectangular."
        )
    return table, _holding(table, group)


def rectangular_array(entries: Any, group: GroupLike | None) -> tuple[Array, Group]:
    """Check that the entries form a matrix of two or more rows over the group."""
    table, group = elements(entries, group, rectangular=True)
    if table.ndim != 2 or len(table) < 2 or not table.size:
        raise InputError("a rectangular matrix has two or more rows of numbers, of one length.")
    return table, _holding(table, group)


def _holding(table: Array, group: GroupLike | None) -> Group:
    if group is None:
        raise InputError("a bare matrix needs its group, like group='Z2'.")
    Group(group)._check_elements(table, "the matrix")
    return Group(group)
