"""The elements of a group that numbers stand for: themselves, signs, roots of unity or tuples."""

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
    values: Array, group: Group | None, entries: str | None, notify: Notify, place: str
) -> tuple[Array, Group]:
    """The elements and their group. `entries` is what the user said that the numbers are."""
    require(values.size // 2, "table entries", "this array")
    if values.dtype.kind == "c" and not values.imag.any() and entries != "roots":
        values = values.real if group is None or group.order < 3 else values
    if values.dtype.kind == "c" or entries == "roots":
        return _from_roots(values, group, notify, place)
    if values.dtype.kind == "f" and values.size > 1 and values.min() == -values.max() != -1:
        scale = values.max()
        if scale % 1 and (abs(values) == scale).all():
            raise InputError(
                f"{place}: the entries are {scale:g} and -{scale:g}, so the matrix is scaled. "
                f"Divide it by {scale:g} to get signs."
            )
    if values.dtype.kind not in "iu":
        values = integer_array(values, f"{place}: the entries")
    negative = bool(values.min(initial=0) < 0)
    if entries == "signs" or (negative and entries in (None, "weights", "matrices")):
        return _from_signs(values, group or Group(2), entries, notify)
    if group is None:
        least = max(2, int(values.max(initial=0)) + 1)
        raise InputError(f"the entries do not settle the group. Give it, like --group Z{least}.")
    if _are_tuples(values, group, entries):
        tuples = values.astype(np.int64)
        if tuples.shape[-1:] != (len(group.factors),) or (np.abs(tuples) >= group.factors).any():
            raise InputError(f"a tuple is outside {group}. Give one coordinate for each factor.")
        return group.element(tuples), group
    if values.ndim == 3 and entries is None and len(set(values.shape)) == 1:
        notify("these are weights of rank 3; for a list, give --entries matrices")
    if entries == "elements" and negative and len(group.factors) == 1:
        values = np.where(values < 0, values.astype(np.int64) + group.order, values)
    return values, group


def with_signs(u: Sequence, group: Group | None, entries: str | None, notify: Notify) -> Sequence:
    """Letters +1 and -1 stay as they are, unless the user asks for the group's own elements."""
    asked = entries in ("signs", "roots")
    if u.group is not None or not set(u.alphabet) <= {-1, 1}:
        if asked and isinstance(u, Automaton | Morphic) and u.alphabet != (0, 1):
            raise InputError("signs are +1 and -1, and this automaton has other outputs.")
        return u
    if not (asked or group):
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
    signs = group.order == 2 and bool(((values == 1) | (values == -1)).all())
    if not signs and entries == "signs":
        raise InputError("signs are +1 and -1, over Z2. Use --entries elements for other values.")
    if not signs:
        raise InputError(
            "a negative entry may be a sign or an element. Say which: --entries signs, or with "
            "--group, --entries elements or roots."
        )
    if entries != "signs":
        notify(f"signs {_AS_SIGNS}")
    return (values < 0).astype(np.int8), group


def _from_roots(
    values: Array, group: Group | None, notify: Notify, place: str
) -> tuple[Array, Group]:
    """exp(2 pi i j / n) is the element j of Z_n. Printed roots have three or four decimals."""
    if group is None or len(group.factors) > 1:
        raise InputError(f"{place}: roots of unity need a cyclic group, like --group Z4.")
    if values.dtype.kind == "O":
        raise InputError(f"{place}: an entry is far too large to be a root of unity.")
    n = group.order
    exponents = (
        np.rint(np.angle(np.nan_to_num(values * 1.0)) * n / (2 * np.pi)).astype(np.int64) % n
    )
    near = np.abs(values - np.exp(2j * np.pi * exponents / n)) < min(0.005, 1 / n)
    if not near.all():
        at = np.argwhere(~near)[0].tolist()
        raise InputError(
            f"{place}: the entry {complex(values[tuple(at)]):.4g} at {at} is no root of unity of "
            f"order {n}. Give the group whose order is that of the roots."
        )
    notify(f"the root of unity exp(2 pi i j/{n}) is the element j of {group}")
    return exponents, group


def _are_tuples(values: Array, group: Group, entries: str | None) -> bool:
    parts = len(group.factors)
    if entries is not None or parts == 1 or values.ndim < 3 or values.shape[-1] != parts:
        return entries == "tuples"
    if len(values) == parts and values.max() < max(group.factors):
        raise InputError(
            "the innermost lists may be tuples or digits. Give --entries tuples or elements."
        )
    return len(values) != parts
