"""The sequence or the signal that a command is given, with the options for reading it."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Annotated, Any

import rudin
from rudin.catalogue import is_name
from rudin.cli.options import (
    Entries,
    Index,
    Matrix,
    MatrixGroup,
    With,
    WithGroup,
    argument,
    maybe_point,
    reading,
)
from rudin.cli.printing import note
from rudin.errors import quoted
from rudin.formats.files import STANDARD_INPUT
from rudin.text import printable

if TYPE_CHECKING:
    from rudin.formats.reading.reading import Reading
    from rudin.sequences.signals import Signal


@dataclass(frozen=True)
class SequenceArgument:
    """What was typed for SEQUENCE, and the options that were given for `rudin.load`."""

    text: str
    options: dict[str, Any]

    @cached_property
    def reading(self) -> "Reading":
        """Its documents, which are parsed once however they are taken."""
        from rudin.formats.reading.reading import Reading

        return Reading(self.text, **self.options)


def source(
    sequence: Annotated[
        str,
        argument(
            "SEQUENCE",
            "A name from `rudin list`, a file (- for a pipe), or a typed matrix or morphism.",
        ),
    ],
    group: Annotated[
        str | None, reading("G", "The group of the entries, like Z2 or Z2xZ4.")
    ] = None,
    dimension: Annotated[int | None, reading("D", "Read digits as columns of D digits.")] = None,
    entries: Entries = None,
    index: Index = None,
    start_letter: Annotated[
        str | None, reading("A", "The first letter of a morphism's fixed point.")
    ] = None,
    numeration: Annotated[
        str | None, reading("FILE", "The valid words of a Walnut file's own numeration.")
    ] = None,
) -> SequenceArgument:
    """Declare SEQUENCE and its options, and return them without reading anything."""
    options = {
        "group": group,
        "dimension": dimension,
        "entries": entries,
        "index": index,
        "start_letter": start_letter,
        "numeration": numeration,
    }
    return SequenceArgument(sequence, {name: x for name, x in options.items() if x is not None})


def loaded(source: SequenceArgument) -> rudin.Sequence:
    """Return the sequence that SEQUENCE describes."""
    return rudin.load(source.text, **source.options, notify=note)


def judged(text: str, u: rudin.Sequence) -> list[str]:
    """Return the sentence that says what was read from a file, for a verdict on that file."""
    if is_name(text) or not (text == STANDARD_INPUT or os.path.isfile(text)):
        return []
    from rudin.sequences.summary import summary

    where = "Standard input" if text == STANDARD_INPUT else f"The file {printable(text)}"
    sentence = f"{where} holds {summary(u)}"
    return [sentence if sentence.endswith(".") else f"{sentence}."]


def matrix_file(
    file: Matrix,
    group: MatrixGroup = None,
    entries: Entries = None,
    index: Index = None,
) -> Callable[..., tuple[Any, rudin.Group]]:
    """Declare FILE and its options, and return a function that loads the matrix."""
    return partial(rudin.load_matrix, file, group=group, entries=entries, index=index, notify=note)


def part(
    row: Annotated[
        str | None, reading("I", "Take this row of a signal, from 0; with three axes, like 0x1.")
    ] = None,
    column: Annotated[int | None, reading("J", "Take this column of a signal, from 0.")] = None,
    iq: Annotated[bool, reading(None, "Take two columns as one complex signal.", "--iq")] = False,
    signs: Annotated[
        bool, reading(None, "In a signal, read 0 as +1 and 1 as -1.", "--signs")
    ] = False,
) -> dict[str, Any]:
    """Return the options that were given for selecting part of a signal."""
    options = {"row": maybe_point(row), "column": column, "iq": iq or None, "signs": signs or None}
    return {name: x for name, x in options.items() if x is not None}


def with_part(
    part: dict[str, Any],
    with_row: Annotated[str | None, reading("I", "The row of the second signal.")] = None,
    with_column: Annotated[int | None, reading("J", "The column of the second signal.")] = None,
) -> dict[str, Any]:
    """Return those options for a second signal, whose entries are read like those of the first."""
    alike = {name: part[name] for name in ("iq", "signs") if name in part}
    selection = {"row": maybe_point(with_row), "column": with_column}
    return alike | {name: x for name, x in selection.items() if x is not None}


def picks_a_line(part: dict[str, Any]) -> bool:
    """Return whether a row or a column was selected."""
    return "row" in part or "column" in part


@dataclass(frozen=True)
class Either:
    """An input that may be a sequence or a signal."""

    source: SequenceArgument
    part: dict[str, Any]
    is_signal: bool

    def read(
        self, serves: Callable[[rudin.Sequence], bool] = lambda u: u._has_group
    ) -> "rudin.Sequence | Signal":
        """Return the input as a sequence if it is one that `serves` the question, or
        else as a signal.
        """
        for_sequence = sorted(self.source.options.keys() - {"index"})
        if self.source.options.get("entries") in ("digits", "hex"):  # These serve a signal too.
            for_sequence.remove("entries")
        if self.is_signal or self.part:
            if for_sequence:
                flag = for_sequence[0].replace("_", "-")
                raise rudin.InputError(f"--{flag} is for a sequence, and this is read as a signal.")
            return self._signal(note)
        if for_sequence or is_name(self.source.text):
            return loaded(self.source)
        notes: list[str] = []
        try:
            u = self.source.reading.sequence(notes.append)
        except rudin.InputError as error:
            return self._instead(error)
        if not serves(u):
            with suppress(rudin.InputError):
                return self._instead(rudin.InputError())
        for text in notes:
            note(text)
        return u

    def _instead(self, refusal: rudin.InputError) -> "Signal":
        """Return the input as a signal, or raise the error from reading it as a sequence.

        A square table of non-negative integers is refused, since it may be weights that lack their
        group.
        """
        notes: list[str] = []
        try:
            signal = self._signal(notes.append, "taken as a signal")
        except rudin.InputError as fault:
            raise (fault if self.source.reading.holds_an_array else refusal) from None
        x = signal.values
        is_square = x.ndim > 1 and len(set(x.shape)) == 1
        if is_square and signal.is_integral and x.dtype.kind != "c" and x.min() >= 0:
            raise rudin.InputError(f"{refusal} To read it as a signal, give --signal.")
        for text in notes:
            note(text)
        return signal

    def _signal(self, notify: Callable[[str], object], *notes: str) -> "Signal":
        from rudin.sequences.parts import Part
        from rudin.sequences.signals import Signal

        values = self.source.reading.signal(Part.of(**self.part), notify, *notes)
        return replace(Signal.of(values, notify), name=self.source.reading.source.name)


def either(
    source: SequenceArgument,
    part: dict[str, Any],
    is_signal: Annotated[
        bool, reading(None, "Read the numbers as the amplitudes of a signal.", "--signal")
    ] = False,
) -> Either:
    """Declare a SEQUENCE that may also be a signal."""
    return Either(source, part, is_signal)


def second(
    either: Either, with_part: dict[str, Any], other: With = None, other_group: WithGroup = None
) -> Either | None:
    """Return the input of --with, or SEQUENCE again if only another of its rows was selected."""
    if other is None:
        require_no_group(other_group)
        return replace(either, part=with_part) if picks_a_line(with_part) else None
    if other_group is not None:
        return Either(SequenceArgument(other, {"group": other_group}), with_part, is_signal=False)
    return Either(SequenceArgument(other, {}), with_part, either.is_signal)


def require_no_group(group: str | None) -> None:
    """Refuse --with-group where there is no --with."""
    if group is not None:
        raise rudin.InputError("--with-group is for the sequence of --with. Give that too.")


def load_in(source: str, group: str | None, index: int | None = None) -> rudin.Sequence:
    """Load one of a command's several sequences, applying the group only if it has none
    of its own.
    """
    try:
        return rudin.load(source, group=group, index=index, notify=note)
    except rudin.InputError:
        if group is None or source == "-":
            raise
        with suppress(rudin.InputError):
            return rudin.load(source, index=index, notify=note)
        raise


def named_sequences(bindings: list[str] | None, group: str | None) -> dict[str, rudin.Sequence]:
    """Return the sequences that --let names."""
    named: dict[str, rudin.Sequence] = {}
    for binding in bindings or ():
        name, equals, source = (part.strip() for part in binding.partition("="))
        if not equals or name in named:
            raise rudin.InputError(
                f"--let {quoted(binding)} must be NAME=SEQUENCE, with a new name."
            )
        named[name] = load_in(source, group)
    return named
