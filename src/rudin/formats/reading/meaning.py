"""From a document to a sequence or a matrix. Only what is certain is inferred, and it is said."""

from dataclasses import dataclass, replace

import numpy as np

from rudin.algebra.arrays import Array, integer_array
from rudin.algebra.groups import Group
from rudin.algebra.integers import brief
from rudin.errors import InputError, Notify, quoted
from rudin.formats import native
from rudin.formats.documents import Document, Machine, Numbers, Rules, Stored
from rudin.limits import require
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism
from rudin.sequences.rules import starting_letters
from rudin.sequences.tables import rectangular_array, square_array
from rudin.sequences.term_by_term import TermList

_AS_SIGNS = "read +1 as 0 and -1 as 1, over Z2"


@dataclass(frozen=True)
class Options:
    """What the user said about a source."""

    notify: Notify
    group: Group | None = None
    dimension: int | None = None
    entries: str | None = None
    start_letter: str | None = None
    name: str = ""
    rectangular: bool = False
    signal: bool = False
    numeration: str | None = None
    b_file: bool = False  # the name of the file says so


def unstacked(document: Document, options: Options) -> list[Document]:
    """A list of matrices as one document for each. A cube is weights of rank 3, unless told."""
    if not isinstance(document, Numbers) or document.values.ndim < 3:
        return [document]
    count, rows, columns = document.values.shape[:3]
    if document.matlab and document.values.ndim == 3 and count == rows:
        pages = np.moveaxis(document.values, 2, 0)
        count, rows, columns = pages.shape
    else:
        pages = document.values
    if rows != columns or (count == rows and options.entries != "matrices"):
        return [document]
    return [
        replace(document, place=f"{document.place}, item {number}", values=matrix)
        for number, matrix in enumerate(pages, 1)
    ]


def sequence_of(document: Document, options: Options) -> Sequence:
    """The sequence that a document describes."""
    if isinstance(document, Numbers):
        return _from_numbers(document, options)
    if isinstance(document, Stored):
        return native.sequence_of(document.data, options.name)
    if isinstance(document, Rules):
        return _from_rules(document, options)
    return _from_machine(document, options)


def matrix_of(document: Document, options: Options) -> tuple[Array, Group]:
    """The square array of a document, and its group."""
    if not isinstance(document, Numbers):
        return weights_of(sequence_of(document, options), options)
    values = document.values
    rank_1 = options.entries in ("weights", "elements") and values.ndim == 1 and values.size > 1
    if (_is_flat(values) or document.offset is not None) and not rank_1:
        what = "a single number" if values.size == 1 else f"a single row of {values.size} entries"
        raise InputError(f"{document.place}: {what} is no matrix. Give two rows or more.")
    return (rectangular_array if options.rectangular else square_array)(
        *elements_of(document, options)
    )


def elements_of(numbers: Numbers, options: Options) -> tuple[Array, Group]:
    """The elements that an array stands for, and their group."""
    return _elements(numbers.values, _own_group(numbers, options), numbers.place)


def weights_of(u: Sequence, options: Options) -> tuple[Array, Group]:
    """The weights of a block-additive sequence as a matrix."""
    if not isinstance(u, BlockAdditive):
        raise InputError("this is an automaton, not a matrix. Give the weights.")
    return square_array(u.weights, options.group or u.group)


def with_signs(u: Sequence, options: Options) -> Sequence:
    """Letters +1 and -1 stay as they are, unless the user asks for the group's own elements."""
    asked = options.entries in ("signs", "roots")
    if u.group is not None or not set(u.alphabet) <= {-1, 1}:
        if asked and isinstance(u, Automaton | Morphic) and u.alphabet != (0, 1):
            raise InputError("signs are +1 and -1, and this automaton has other outputs.")
        return u
    if not (asked or options.group):
        if len(u.alphabet) == 2:
            options.notify(f"the letters are signs: characters and differences {_AS_SIGNS}")
        return u
    if isinstance(u, Morphic):
        _, group = _elements(np.array([1, -1]), options, "the terms")
        codes = {
            a: [(term < 0) * group.order // 2 for term in code] for a, code in u.coding.items()
        }
        return Morphic(u.images, codes, group=group, name=u.name)
    assert isinstance(u, Automaton)
    outputs, group = _elements(np.where(u.outputs < 0, -1, 1), options, "the outputs")
    if isinstance(u, Morphism):
        coding = dict(zip(u.labels, outputs.tolist(), strict=True))
        return Morphism(u.images, coding, dimension=u.dimension, group=group, name=u.name)
    return Automaton(u.transitions, outputs, dimension=u.dimension, group=group, name=u.name)


def _from_machine(machine: Machine, options: Options) -> Automaton:
    make = Automaton.from_lsd if machine.lsd else Automaton
    signs = set(np.ravel(machine.outputs).tolist()) == {-1, 1}
    return make(
        machine.transitions,
        machine.outputs,
        dimension=machine.dimension,
        group=None if signs else options.group,
        name=options.name,
    )


def _from_rules(rules: Rules, options: Options) -> Sequence:
    start = options.start_letter or rules.start
    codes = rules.coding.values() or [rules.images]
    signs = {term.lstrip("+") for code in codes for term in code} == {"1", "-1"}
    u = Morphism(
        rules.images,
        rules.coding,
        start=start,
        dimension=rules.dimension or options.dimension or 1,
        group=None if signs else options.group,
        name=options.name,
    )
    fixed = starting_letters(rules.images)
    if start is None and len(fixed) > 1:
        options.notify(
            f"the morphism has {len(fixed)} fixed points; this one starts with {quoted(fixed[0])}, "
            f"and --start-letter picks another, like {quoted(fixed[1])}"
        )
    return u


def _own_group(numbers: Numbers, options: Options) -> Options:
    if options.group is None and numbers.group is not None:
        return replace(options, group=Group(numbers.group))
    return options


def _is_flat(values: Array) -> bool:
    return values.ndim < 2 or (values.ndim == 2 and 1 in values.shape)


def _from_numbers(numbers: Numbers, options: Options) -> Sequence:
    options, values, offset = _own_group(numbers, options), numbers.values, numbers.offset
    as_terms = options.entries in ("terms", "digits")
    if (
        offset is None
        and (offset := first_index(values, numbers.place, options.b_file)) is not None
    ):
        values = values[:, 1]
    if offset is not None and offset < 0:
        options.notify(f"the terms begin at n = {brief(offset)}; counts begin there too")
    flat = _is_flat(values)
    if numbers.name == "terms" and not flat and options.entries is None:
        raise InputError(
            f"{numbers.place}: these are the terms of a box, and a list of terms is one row. Give "
            "--entries terms to read it row by row, or --entries weights if it holds weights."
        )
    named_weights = numbers.name == "weights" and options.entries is None
    if not (as_terms or flat) or options.entries == "weights" or named_weights:
        table, group = _elements(values.ravel() if flat else values, options, numbers.place)
        return BlockAdditive(table, group, dimension=options.dimension or 1, name=options.name)
    if not flat:
        shape = "x".join(map(str, values.shape))
        options.notify(f"{numbers.place}: read the {shape} table row by row, as one list of terms")
    elif offset is None and options.entries is None:
        options.notify(
            f"read as {values.size} terms; for weights of rank 1, give --entries weights"
        )
    terms, found = values.ravel(), options.group
    signs_in_group = found is not None and terms.dtype.kind != "c" and bool((terms < 0).any())
    if options.entries in ("signs", "roots") or terms.dtype.kind == "c" or signs_in_group:
        kind = None if as_terms else options.entries
        terms, found = _elements(terms, replace(options, entries=kind), numbers.place)
    return TermList(terms, offset=offset or 0, group=found, name=options.name)


def first_index(values: Array, place: str, b_file: bool) -> int | None:
    """The first index, if the array has rows of an index and a term. A `b_file` must have."""
    if values.ndim != 2 or values.shape[1] != 2 or values.dtype.kind == "b" or not len(values):
        return None
    if (len(values) < 3 and not b_file) or np.iscomplex(values[:, 0]).any():
        return None
    indices = values[:, 0].real if values.dtype.kind in "fcO" else values[:, 0].astype(np.int64)
    if (
        indices.dtype.kind == "f"
        and not (np.isfinite(indices) & (indices == np.floor(indices))).all()
    ):
        return None
    breaks = np.flatnonzero(np.diff(indices) != 1)
    if not len(breaks):
        return int(indices[0])
    if b_file or (len(values) > 4 and 4 * len(breaks) <= len(values) and np.ptp(indices) > 3):
        before, after = (brief(int(indices[breaks[0] + step])) for step in (0, 1))
        raise InputError(
            f"{place}: in this b-file the index {after} follows {before}. "
            "Give every index once, in order."
        )
    return None


def _elements(values: Array, options: Options, place: str) -> tuple[Array, Group]:
    """Settle what the numbers mean."""
    group, entries = options.group, options.entries
    require(values.size // 2, "table entries", "this array")
    if values.dtype.kind == "c" and not values.imag.any() and entries != "roots":
        values = values.real if group is None or group.order < 3 else values
    if values.dtype.kind == "c" or entries == "roots":
        return _from_roots(values, options, place)
    if values.dtype.kind not in "iu":
        values = integer_array(values, f"{place}: the entries")
    negative = bool(values.min(initial=0) < 0)
    if entries == "signs" or (negative and entries in (None, "weights", "matrices")):
        return _from_signs(values, options)
    if group is None:
        least = max(2, int(values.max(initial=0)) + 1)
        raise InputError(f"the entries do not settle the group. Give it, like --group Z{least}.")
    if _are_tuples(values, group, entries):
        tuples = values.astype(np.int64)
        if tuples.shape[-1:] != (len(group.factors),) or (np.abs(tuples) >= group.factors).any():
            raise InputError(f"a tuple is outside {group}. Give one coordinate for each factor.")
        return group.element(tuples), group
    if values.ndim == 3 and entries is None and len(set(values.shape)) == 1:
        options.notify(f"{place}: read as weights of rank 3; for a list, give --entries matrices")
    if entries == "elements" and negative and len(group.factors) == 1:
        values = np.where(values < 0, values.astype(np.int64) + group.order, values)
    return values, group


def _from_signs(values: Array, options: Options) -> tuple[Array, Group]:
    group = options.group or Group(2)
    signs = group.order == 2 and bool(((values == 1) | (values == -1)).all())
    if not signs and options.entries == "signs":
        raise InputError("signs are +1 and -1, over Z2. Use --entries elements for other values.")
    if not signs:
        raise InputError(
            "a negative entry may be a sign or an element. Say which: --entries signs, or with "
            "--group, --entries elements or roots."
        )
    if options.entries != "signs":
        options.notify(_AS_SIGNS)
    return (values < 0).astype(np.int8), group


def _from_roots(values: Array, options: Options, place: str) -> tuple[Array, Group]:
    """exp(2 pi i j / n) is the element j of Z_n. Printed roots have three or four decimals."""
    group = options.group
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
    options.notify(f"read the root of unity exp(2 pi i j/{n}) as the element j of {group}")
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
