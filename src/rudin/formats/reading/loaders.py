"""Loading: from a name, a file or a typed text, through its documents, to what the user meant."""

import os
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import Coordinates, integer
from rudin.catalogue import is_name, named
from rudin.display import printable
from rudin.errors import InputError, Notify, log_note
from rudin.formats.documents import Document, Numbers, Rules, Source
from rudin.formats.files import ENTRIES, STANDARD_INPUT, PathLike, decode, names_b_file
from rudin.formats.reading import meaning, signals, sources
from rudin.formats.reading.meaning import Options
from rudin.sequences.base import Sequence


def read_sequence(
    source: PathLike,
    group: GroupLike | None,
    dimension: int | None,
    entries: str | None,
    index: int | None,
    start_letter: str | int | None,
    numeration: PathLike | None,
    notify: Notify | None,
) -> Sequence:
    """The work of `load`."""
    options = _options(source, group, entries, notify, dimension, start_letter)
    options = replace(options, numeration=None if numeration is None else os.fspath(numeration))
    found = _one(_read(source, options, index), options)
    in_a_system = isinstance(found, Rules) and found.from_automaton
    if numeration is not None and not in_a_system:
        raise InputError(
            "--numeration is for a Walnut automaton that is not in base k. Leave it out."
        )
    if start_letter is not None and (in_a_system or not isinstance(found, Rules)):
        raise InputError("--start-letter is for a morphism given by its rules. Leave it out.")
    u = found if isinstance(found, Sequence) else meaning.sequence_of(found, options)
    u = meaning.with_signs(u, options)
    if options.group is not None and u.group != options.group:
        raise InputError(f"this sequence has its own group, {u.group}. Leave out --group.")
    if dimension is not None and u.dimension != dimension:
        raise InputError(f"this sequence has dimension {u.dimension}. Leave out --dimension.")
    return u


def load_matrix(
    source: PathLike,
    *,
    group: GroupLike | None = None,
    entries: str | None = None,
    index: int | None = None,
    rectangular: bool = False,
    notify: Notify | None = None,
) -> tuple[Array, Group]:
    """A square array and its group. Unlike that of weights, its entry (0, 0) may be anything.

    Args:
        source: a name, a file, `-` for standard input, or a typed text.
        group: that of the entries, where they do not settle it.
        entries: what the numbers are, as for `load`.
        index: which of several in the source, from 1.
        rectangular: it need not be square, and so no row or column is taken for a label merely
            because a square would be left.
        notify: hears what was inferred or skipped; by default the logger "rudin" does.

    >>> rudin.load_matrix("A = [1 1; 1 0]; B = [0 0; 0 1];", group="Z2", index=1)[0].tolist()
    [[1, 1], [1, 0]]
    """
    options = replace(_options(source, group, entries, notify), rectangular=rectangular)
    return _matrix(_one(_read(source, options, index), options), options)


def load_matrices(
    source: PathLike,
    *,
    group: GroupLike | None = None,
    entries: str | None = None,
    rectangular: bool = False,
    notify: Notify | None = None,
) -> list[tuple[Array, Group]]:
    """Every matrix of a source, in order, each as `load_matrix` gives it.

    Args:
        source: a name, a file, `-` for standard input, or a typed text.
        group: that of the entries, where they do not settle it.
        entries: what the numbers are, as for `load`.
        rectangular: as for `load_matrix`.
        notify: hears what was inferred or skipped; by default the logger "rudin" does.

    >>> len(rudin.load_matrices("A = [1 1; 1 0]; B = [0 0; 0 1];", group="Z2"))
    2
    """
    options = replace(_options(source, group, entries, notify), rectangular=rectangular)
    found = _read(source, options, None)
    matrices = []
    for number, document in enumerate(found, 1):
        try:
            matrices.append(_matrix(document, options))
        except InputError as error:
            if len(found) == 1:
                raise
            raise InputError(
                f"array {number} of {len(found)} (--index picks one): {error}"
            ) from None
    return matrices


def load_signal(
    source: PathLike,
    *,
    row: Coordinates = (),
    column: int | None = None,
    iq: bool = False,
    signs: bool = False,
    index: int | None = None,
    notify: Notify | None = None,
) -> Array:
    """A real or complex array from a file or a text, as float64 or complex128.

    Args:
        source: a file, `-` for standard input, or a typed text.
        row: take this row of a table, from 0; with more axes, a tuple.
        column: take this column, from 0.
        iq: take two columns as real and imaginary parts.
        signs: read 0 as +1 and 1 as -1, as a word of bits always is.
        index: which of several in the source, from 1.
        notify: hears what was inferred or skipped; by default the logger "rudin" does.

    >>> rudin.load_signal("1110010")
    array([-1., -1., -1.,  1.,  1., -1.,  1.])
    >>> rudin.load_signal("1 0; 0 0.5", iq=True)
    array([1.+0.j , 0.+0.5j])
    """
    entries = "columns" if iq or column is not None else None
    options = _options(source, None, None, notify)
    options = replace(options, entries=entries, rectangular=True, signal=True)
    part = signals.Part(
        tuple(integer(i, "the row") for i in (row if isinstance(row, Iterable) else [row])),
        None if column is None else integer(column, "the column"),
        iq,
        signs,
    )
    found = _one(_read(source, options, index), options)
    return signals.signal_of(found, part, options.notify, options.b_file)


def load_code(
    source: PathLike,
    *,
    columns: bool | None = None,
    iq: bool = False,
    index: int | None = None,
    notify: Notify | None = None,
) -> Array:
    """A pair, a set or a complete code for `complementary`, with a member in each row.

    Several lists of one length, like two named vectors, are the rows of one code. Zeros and ones
    alone are read as +1 and -1.

    Args:
        source: a file, `-` for standard input, or a typed text.
        columns: whether the members are the columns of a table. By default they are if the table
            has two columns and more than four rows.
        iq: whether the last axis holds real and imaginary parts.
        index: which of several arrays in the source, from 1.
        notify: hears what was inferred or skipped.

    >>> rudin.load_code("a = [1 1 1 -1]; b = [1 1 -1 1];").shape
    (2, 4)
    """
    options = _options(source, None, None, notify)
    entries = "columns" if columns or iq else None
    options = replace(options, entries=entries, rectangular=True, signal=True)
    found = _read(source, options, index)
    tables = [x.values.squeeze() for x in found if isinstance(x, Numbers)]
    if len(found) > 1 and {table.shape for table in tables} == {(tables[0].size,)}:
        return signals.code_of(np.array(tables), False, iq, options.notify)
    if not isinstance(_one(found, options), Numbers):
        raise InputError("a code is an array of numbers, with one member in each row.")
    return signals.code_of(tables[0], columns, iq, options.notify)


def load_blocks(source: PathLike, group: Group, entries: str | None, notify: Notify) -> Array:
    """A table of elements that need not be square, such as a complementary set."""
    options = replace(_options(source, group, entries, notify), rectangular=True)
    found = _one(_read(source, options, None), options)
    if not isinstance(found, Numbers):
        raise InputError("the blocks must be rows of numbers or signs, one block a row.")
    return meaning.elements_of(found, options)[0]


def _matrix(found: Document | Sequence, options: Options) -> tuple[Array, Group]:
    if isinstance(found, Sequence):
        return meaning.weights_of(found, options)
    return meaning.matrix_of(found, options)


def _options(
    source: PathLike,
    group: GroupLike | None,
    entries: str | None,
    notify: Notify | None,
    dimension: int | None = None,
    start_letter: str | int | None = None,
) -> Options:
    if entries not in (None, *ENTRIES):
        raise InputError(f"--entries must be one of: {', '.join(ENTRIES)}.")
    if not isinstance(source, str | os.PathLike):
        raise InputError("give a name, a path or a text. For an array, use BlockAdditive.")
    said: set[str] = set()

    def say_once(text: str) -> None:
        if text not in said:
            said.add(text)
            (notify or log_note)(text)

    is_file = os.path.exists(source)
    return Options(
        say_once,
        None if group is None else Group(group),
        dimension,
        entries,
        None if start_letter is None else str(start_letter),
        name=printable(os.path.basename(source)) if is_file else "",
        b_file=is_file and names_b_file(source),
    )


def _read(source: PathLike, options: Options, index: int | None) -> list[Document] | list[Sequence]:
    """All that the source holds, or the one with this index."""
    index = None if index is None else integer(index, "--index (or --line)", 1)
    order = options.group.order if options.group else None
    context = Source(
        "", options.notify, options.entries, order, options.rectangular, options.signal
    )
    context.numeration = options.numeration
    if isinstance(source, str) and (
        not _is_file(source) or (is_name(source) and not options.signal)
    ):
        if is_name(source) or not sources.is_typed(source):
            _require_index(index, 1)
            return [named(source)]
        context.text = decode(source.encode(errors="replace"))
        documents = sources.in_text(context)
    elif index and (picked := sources.picked_line(source, index, context)):
        return picked
    else:
        documents = sources.in_file(source, context)
    if not options.signal:
        documents = [single for whole in documents for single in meaning.unstacked(whole, options)]
    _require_index(index, len(documents))
    return documents if index is None else [documents[index - 1]]


def _is_file(source: str) -> bool:
    return source == STANDARD_INPUT or os.path.exists(source)


def _require_index(index: int | None, count: int) -> None:
    if index is not None and index > count:
        raise InputError(
            f"the source holds {count} sequence(s). --index (or --line) counts from 1."
        )


def _one(found: list[Document] | list[Sequence], options: Options) -> Document | Sequence:
    """The only document. A pasted session may show one array twice, and then there is no choice."""
    first, *others = found
    places = [document.place for document in found[:4] if not isinstance(document, Sequence)]
    listed = "; ".join(places[:3] + ["..."] * (len(places) > 3))
    if others and not all(_same_array(first, other) for other in others):
        raise InputError(
            f"the source holds {len(found)} matrices or sequences ({listed}). "
            "Pick one with --index (or --line), from 1."
        )
    if others:
        options.notify(f"the same array stands {len(found)} times ({listed})")
    return first


def _same_array(a: Document | Sequence, b: Document | Sequence) -> bool:
    if not (isinstance(a, Numbers) and isinstance(b, Numbers)):
        return False
    return a.square and np.array_equal(a.values, b.values)
