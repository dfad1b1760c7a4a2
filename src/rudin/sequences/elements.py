"""Interpreting numbers as group elements. They may be elements, signs, roots of unity or tuples."""

import numpy as np

from rudin.algebra.arrays import Array, integer_array
from rudin.algebra.groups import Group
from rudin.errors import InputError, Notify
from rudin.limits import require
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism

_AS_SIGNS = "take +1 as 0 and -1 as 1, over Z2"


def elements_for(
    values: Array, group: Group | None, entries: str | None, notify: Notify, location: str
) -> tuple[Array, Group]:
    """Return the group elements that an array of numbers stands for, and their group.

    Args:
        values: the numbers, as they were read.
        group: the group that the user gave, if any.
        entries: what the user said that the numbers are, if anything.
        notify: receives a note for each convention that is applied.
        location: where the array comes from, for error messages.
    """
    require(values.size // 2, "table entries", "this array")
    if values.dtype.kind == "c" and not values.imag.any() and entries != "roots":
        values = values.real if group is None or group.order < 3 else values
    if values.dtype.kind == "c" or entries == "roots":
        return _from_roots(values, group, notify, location)
    if values.dtype.kind == "f" and values.size > 1 and values.min() == -values.max() != -1:
        scale = values.max()
        if scale % 1 and (abs(values) == scale).all():
            raise InputError(
                f"{location}: the entries are {scale:g} and -{scale:g}, so the matrix is scaled. "
                f"Divide it by {scale:g} to get signs."
            )
    if values.dtype.kind not in "iu":
        values = integer_array(values, f"{location}: the entries")
    has_negatives = bool(values.min(initial=0) < 0)
    if entries == "signs" or (has_negatives and entries in (None, "weights", "matrices")):
        return _from_signs(values, group or Group(2), entries, notify)
    if group is None:
        least_order = max(2, int(values.max(initial=0)) + 1)
        raise InputError(
            f"the entries do not settle the group. Give it, like --group Z{least_order}."
        )
    if _are_tuples(values, group, entries):
        tuples = values.astype(np.int64)
        if tuples.shape[-1:] != (len(group.factors),) or (np.abs(tuples) >= group.factors).any():
            raise InputError(f"a tuple is outside {group}. Give one coordinate for each factor.")
        return group.element(tuples), group
    if values.ndim == 3 and entries is None and len(set(values.shape)) == 1:
        notify("these are weights of rank 3; for a list, give --entries matrices")
    if entries == "elements" and has_negatives and len(group.factors) == 1:
        values = np.where(values < 0, values.astype(np.int64) + group.order, values)
    return values, group


def with_signs(u: Sequence, group: Group | None, entries: str | None, notify: Notify) -> Sequence:
    """Recode the letters +1 and -1 as group elements, if the user gave a group or declared signs.

    Any other sequence is returned unchanged.
    """
    are_declared_signs = entries in ("signs", "roots")
    if u.group is not None or not set(u.alphabet) <= {-1, 1}:
        if are_declared_signs and isinstance(u, Automaton | Morphic) and u.alphabet != (0, 1):
            raise InputError("signs are +1 and -1, and this automaton has other outputs.")
        return u
    if not (are_declared_signs or group):
        if len(u.alphabet) == 2:
            notify(f"the letters are signs: characters and differences {_AS_SIGNS}")
        return u
    (plus, minus), group = elements_for(np.array([1, -1]), group, entries, notify, "the terms")
    if isinstance(u, Morphic | Morphism):
        codes = {a: np.where(np.less(x, 0), minus, plus).tolist() for a, x in u.coding.items()}
        return Morphism(u.images, codes, dimension=u.dimension, group=group, name=u.name)
    assert isinstance(u, Automaton)
    outputs = np.where(u.outputs < 0, minus, plus)
    return Automaton(u.transitions, outputs, dimension=u.dimension, group=group, name=u.name)


def _from_signs(
    values: Array, group: Group, entries: str | None, notify: Notify
) -> tuple[Array, Group]:
    """Return 0 for +1 and 1 for -1, after checking that there are no other entries."""
    are_signs = group.order == 2 and bool(((values == 1) | (values == -1)).all())
    if not are_signs and entries == "signs":
        raise InputError("signs are +1 and -1, over Z2. Use --entries elements for other values.")
    if not are_signs:
        raise InputError(
            "a negative entry may be a sign or an element. Say which: --entries signs, or with "
            "--group, --entries elements or roots."
        )
    if entries != "signs":
        notify(f"signs {_AS_SIGNS}")
    return (values < 0).astype(np.int8), group


def _from_roots(
    values: Array, group: Group | None, notify: Notify, location: str
) -> tuple[Array, Group]:
    """Return the element j of Z_n for each exp(2 pi i j / n), which may be rounded to 3
    decimals.
    """
    if group is None or len(group.factors) > 1:
        raise InputError(f"{location}: roots of unity need a cyclic group, like --group Z4.")
    if values.dtype.kind == "O":
        raise InputError(f"{location}: an entry is far too large to be a root of unity.")
    n = group.order
    exponents = (
        np.rint(np.angle(np.nan_to_num(values * 1.0)) * n / (2 * np.pi)).astype(np.int64) % n
    )
    is_root = np.abs(values - np.exp(2j * np.pi * exponents / n)) < min(0.005, 1 / n)
    if not is_root.all():
        position = np.argwhere(~is_root)[0].tolist()
        raise InputError(
            f"{location}: the entry {complex(values[tuple(position)]):.4g} at {position} "
            "is no root of unity of "
            f"order {n}. Give the group whose order is that of the roots."
        )
    notify(f"the root of unity exp(2 pi i j/{n}) is the element j of {group}")
    return exponents, group


def _are_tuples(values: Array, group: Group, entries: str | None) -> bool:
    """Return whether the last axis holds the coordinates of elements.

    Raise if that is ambiguous.
    """
    factor_count = len(group.factors)
    if (
        entries is not None
        or factor_count == 1
        or values.ndim < 3
        or values.shape[-1] != factor_count
    ):
        return entries == "tuples"
    if len(values) == factor_count and values.max() < max(group.factors):
        raise InputError(
            "the innermost lists may be tuples or digits. Give --entries tuples or elements."
        )
    return len(values) != factor_count
