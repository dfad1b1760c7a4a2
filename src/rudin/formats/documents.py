"""The *documents* in an input, and the notes and warnings about reading it.

A document is an array, a set of rules or a stored sequence, as it was parsed. Whether an array is a
matrix of weights, a list of terms or a signal is decided later, by the command that uses it.
"""

import os
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.errors import InputError, quoted
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.text import printable

Span: TypeAlias = tuple[int, int]  # The start and the end of a piece of a text.


@dataclass
class Numbers:
    """An array without its labels. Its type is the least that holds the entries."""

    place: str
    values: Array
    name: str = ""  # what it was assigned to
    group: str | None = None  # if the source names one
    offset: int | None = None  # the first index, if the rows have one
    as_written: Array | None = None  # the table that --row and --column count in, if that differs
    weak: bool = False  # it stands in a sentence, and may be no data at all
    # One of "word" (of digits), "b-file", "sound", "matlab" (file), or "paragraph" (of a table).
    form: str = ""
    has_header: bool = False  # its columns have names
    spans: list[Span] = field(default_factory=list)  # where its entries stand in the text

    @property
    def square(self) -> bool:
        """Whether it can be a matrix of size 2 or more."""
        shape = self.values.shape
        return len(shape) > 1 and shape[0] == shape[1] > 1


@dataclass
class Rules:
    """A morphism, with its coding and the letter to start from if the source gives them."""

    place: str
    images: dict[str, list[str]]
    coding: dict[str, list[str]] = field(default_factory=dict)
    name: str = ""
    seed: str | None = None
    steps: int | None = None  # how often the source applies the morphism to the seed
    shown: list[list[str]] = field(default_factory=list)  # words that claim to be its first terms
    listed_terms: list[list[str]] = field(default_factory=list)  # lists of numbers that do so
    dimension: int | None = None  # if the images are nested lists
    from_automaton: bool = False  # they stand for one in a numeration system


@dataclass
class Stored:
    """A sequence in the project's own JSON."""

    place: str
    data: dict[str, Any]


Document = Numbers | Rules | Stored | Sequence


@dataclass
class Source:
    """One input being read: what the user said of it, and what there is to tell the user.

    No command has a say in it, so all commands find the same documents.
    """

    text: str = ""
    path: str = ""  # of the file, if it is one
    sheet: str = ""
    group: Group | None = None
    dimension: int | None = None
    entries: str | None = None
    start_letter: str | None = None
    numeration: str | None = None  # the file of valid words that the user named
    rectangular: bool = False  # only a mark makes numbers labels
    imaginary: bool = False  # a bare i or j is a number here
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The spans of the text that a format accounts for, apart from the entries of its arrays.
    interpreted: list[Span] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # why it is no signal, unless columns are named

    @property
    def order(self) -> int:
        """The order of the group that the user gave, or 0 if there is none."""
        return self.group.order if self.group else 0

    @property
    def name(self) -> str:
        """The name for a sequence that is read from this input."""
        return printable(os.path.basename(self.path))

    def automaton(
        self, table: Any, outputs: Any, dimension: int = 1, lsd: bool = False
    ) -> Automaton:
        """Return the automaton with these tables.

        Outputs of 1 and -1 are left outside the group.
        """
        group = None if set(np.ravel(outputs).tolist()) == {-1, 1} else self.group
        make = Automaton.from_lsd if lsd else Automaton
        return make(table, outputs, dimension=dimension, group=group, name=self.name)

    def place(self, line: int) -> str:
        """Return the name of a line, for use in a message."""
        return f"sheet {quoted(self.sheet)}, line {line}" if self.sheet else f"line {line}"

    def error(self, line: int, message: str) -> InputError:
        """Return an error whose message begins with the name of a line."""
        return InputError(f"{self.place(line)}: {message}")

    def note(self, remark: str, line: int | None = None) -> None:
        """Record that a documented convention gave the input its meaning."""
        self.notes.append(remark if line is None else f"{self.place(line)}: {remark}")

    def warn(self, remark: str, line: int | None = None) -> None:
        """Record that some input was not interpreted, or that one of its readings was chosen."""
        self.warnings.append(remark if line is None else f"{self.place(line)}: {remark}")
