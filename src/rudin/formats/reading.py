"""From a name, a file or a typed text to a sequence. The kind is told from the content."""

import os
import re

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.catalogue import is_name, named
from rudin.errors import InputError
from rudin.formats import arrays, morphisms, native, walnut
from rudin.formats.files import Notify, PathLike, decode, read_bytes
from rudin.matrices.condition import square_array
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.walked import TermList


def load(
    source: PathLike,
    *,
    group: "GroupLike | None" = None,
    dimension: int | None = None,
    entries: str | None = None,
    line: int | None = None,
    notify: Notify | None = None,
) -> Sequence:
    """A sequence from a catalogue name, a file, or a typed matrix or morphism.

    `entries` says what an array holds where that is not certain: "elements" (negative ones are
    reduced), "signs" (+1 is 0 and -1 is 1), "tuples", "terms", or "weights" (one row, of rank 1).
    `line` picks from a JSON Lines file, from 1. `notify` hears what was inferred.

    >>> load("0 0; 0 1", group="Z2") == load("rudin-shapiro")
    True
    >>> load("a->ab b->aa")[:8]
    array([0, 1, 0, 0, 0, 1, 0, 1], dtype=uint8)
    """
    u = _read(source, group, dimension, entries, line, notify)
    if isinstance(u, np.ndarray):
        u = _from_array(u, _name(source), group, dimension or 1, entries, notify)
    if group is not None and u.group != Group(group):
        raise InputError(f"this sequence has its own group, {u.group}. Leave out --group.")
    if dimension is not None and u.dimension != dimension:
        raise InputError(f"this sequence has dimension {u.dimension}. Leave out --dimension.")
    return u


def load_matrix(
    source: PathLike,
    *,
    group: "GroupLike | None" = None,
    entries: str | None = None,
    notify: Notify | None = None,
) -> tuple[Array, Group]:
    """A square array and its group, from the same sources. Its entry (0, 0) may be anything."""
    found = _read(source, group, None, entries, None, notify)
    if isinstance(found, np.ndarray):
        return square_array(*_elements(found, group, entries, notify))
    if not isinstance(found, BlockAdditive):
        raise InputError("this is an automaton, not a matrix. Give the weights.")
    return square_array(found.weights, found.group if group is None else group)


def _name(source: PathLike) -> str:
    return os.path.basename(source) if os.path.exists(source) else ""


def _read(
    source: PathLike,
    group: "GroupLike | None",
    dimension: int | None,
    entries: str | None,
    line: int | None,
    notify: Notify | None,
) -> Sequence | Array:
    kinds = ("elements", "signs", "tuples", "terms", "weights")
    if entries not in (None, *kinds):
        raise InputError(f"--entries must be one of: {', '.join(kinds)}.")
    if not isinstance(source, str | os.PathLike):
        raise InputError("give a name, a path or a text. For an array, use BlockAdditive.")
    if not isinstance(source, str) or (os.path.exists(source) and not is_name(source)):
        content = read_bytes(source)
    elif not is_name(source) and re.search(
        r"->|=>|\u2192|[\[{\n]|\\begin|^[-+\u22120-9(][^a-zA-Z/]*$", source
    ):
        content = source.encode(errors="replace")
    else:
        return named(source)
    if content.startswith(b"\x93NUMPY"):
        return arrays.read_npy(content)
    text, name = decode(content), _name(source)
    if re.match(r'\s*\{\s*"', text):
        return native.from_data(native.parse_json(_one_object(text, line)), name)
    if walnut.HEADER.search(text):
        return walnut.read(text, group=group, name=name)
    if re.search("->|=>", re.sub("#.*", "", text)):
        return morphisms.read(text, group=group, dimension=dimension or 1, name=name)
    return arrays.read(text, notify or (lambda _: None), terms=entries == "terms")


def _one_object(text: str, line: int | None) -> str:
    lines = [entry.strip() for entry in text.split("\n") if entry.strip()]
    objects = lines if all(entry[0] + entry[-1] == "{}" for entry in lines) else [text]
    if (line is None and len(objects) > 1) or (line is not None and not 1 <= line <= len(objects)):
        raise InputError(
            f"the file holds {len(objects)} sequence(s). Pick one with --line, from 1."
        )
    return objects[(line or 1) - 1]


def _from_array(
    values: Array,
    name: str,
    group: "GroupLike | None",
    dimension: int,
    entries: str | None,
    notify: Notify | None,
) -> Sequence:
    flat = values.ndim == 1 or (values.ndim == 2 and 1 in values.shape)
    indexed = values.ndim == 2 and values.shape[1] == 2 and (np.diff(values[:, 0]) == 1).all()
    offset = 0
    if indexed and len(values) > 2:
        offset, values, flat = int(values[0, 0]), values[:, 1], True
    elif flat and notify and entries is None:
        notify(f"read as {values.size} terms; for weights of rank 1, give --entries weights")
    if entries == "terms" or (flat and entries != "weights"):
        terms = _elements(values, group, entries, notify)[0] if entries == "signs" else values
        return TermList(terms.ravel(), offset=offset, group=group, name=name)
    weights, found = _elements(values.ravel() if flat else values, group, entries, notify)
    return BlockAdditive(weights, found, dimension=dimension, name=name)


def _elements(
    values: Array, given: "GroupLike | None", entries: str | None, notify: Notify | None
) -> tuple[Array, Group]:
    """Settle what the numbers mean. Only what is certain is inferred."""
    group = None if given is None else Group(given)
    signs = (np.abs(values) == 1).all() and (group is None or group.order == 2)
    if entries is None and (values < 0).any():
        if not signs:
            raise InputError(
                "a negative entry may be a sign or an element. Say which: --entries signs, or "
                "--entries elements with --group."
            )
        entries = "signs"
        if notify:
            notify("read +1 as 0 and -1 as 1, over Z2")
    if entries == "signs":
        if not signs:
            raise InputError(
                "signs are +1 and -1, over Z2. Use --entries elements for other values."
            )
        return (1 - values) // 2, group or Group(2)
    if group is None:
        least = max(2, int(values.max(initial=0)) + 1)
        raise InputError(f"the entries do not settle the group. Give it, like --group Z{least}.")
    parts = len(group.factors)
    if parts > 1 and values.ndim > 2 and values.shape[-1] == parts and entries is None:
        if len(values) == parts and values.max() < max(group.factors):
            raise InputError(
                "the innermost lists may be tuples or digits. Give --entries tuples or elements."
            )
        entries = "tuples" if len(values) != parts else "elements"
    if entries == "tuples":
        if values.shape[-1:] != (parts,) or (np.abs(values) >= group.factors).any():
            raise InputError(f"a tuple is outside {group}. Give one coordinate for each factor.")
        return group.element(values), group
    if entries == "elements" and parts == 1:
        values = np.where(values < 0, values + group.order, values)
    return values, group
