"""What a source holds before it has a meaning, and the notes on what was passed over."""

from dataclasses import dataclass, field
from typing import Any

from rudin.algebra.arrays import Array
from rudin.errors import InputError, Notify, quoted

_QUOTED_NOTES = 8  # more would bury the answer


@dataclass
class Numbers:
    """An array: a matrix, weights or terms. Its type is the least that holds the entries."""

    place: str
    values: Array
    offset: int | None = None  # the first index, if the source says that these are terms
    group: str | None = None  # if the source names one
    weak: bool = False  # it stands in a sentence, and may be no data at all
    name: str = ""  # what it was assigned to
    matlab: bool = False  # so in a list of matrices, the last axis counts them

    @property
    def square(self) -> bool:
        """Whether it can be a matrix of size 2 or more."""
        shape = self.values.shape
        return self.offset is None and len(shape) > 1 and shape[0] == shape[1] > 1


@dataclass
class Rules:
    """A morphism, with its coding and its first letter if the source gives them."""

    place: str
    images: dict[str, list[str]]
    coding: dict[str, list[str]] = field(default_factory=dict)
    start: str | None = None
    dimension: int | None = None  # if the images are nested lists
    from_automaton: bool = False  # they stand for one in a numeration system


@dataclass
class Machine:
    """An automaton's tables. It reads the least significant digit first if `lsd`."""

    place: str
    transitions: Any
    outputs: Any
    dimension: int = 1
    lsd: bool = False


@dataclass
class Stored:
    """A sequence in the project's own JSON."""

    place: str
    data: dict[str, Any]


Document = Numbers | Rules | Machine | Stored


@dataclass
class Source:
    """One text being read: what the user said of it, and where notes go."""

    text: str
    notify: Notify
    entries: str | None = None
    order: int | None = None  # of the group, if one was given
    rectangular: bool = False  # a matrix need not be square, so its shape shows no labels
    signal: bool = False  # entries are any real or complex numbers, and rows make one table
    sheet: str = ""
    numeration: str | None = None  # the file of valid words that the user named
    folder: str | None = None  # of the file that is read
    skipped: list[tuple[int, str]] = field(default_factory=list)

    def place(self, line: int) -> str:
        """A line, as messages name it."""
        return f"sheet {quoted(self.sheet)}, line {line}" if self.sheet else f"line {line}"

    def error(self, line: int, message: str, kind: type[InputError] = InputError) -> InputError:
        """An error that names its line."""
        return kind(f"{self.place(line)}: {message}")

    def note(self, line: int, message: str) -> None:
        """Say how something on a line was read."""
        self.notify(f"{self.place(line)}: {message}")

    def skip(self, line: int, text: str) -> None:
        """Pass over text that is no data. `report` names it."""
        self.skipped.append((line, text.strip()))

    def report(self) -> None:
        """Quote the first few pieces that were skipped, and give the lines of the rest."""
        self.skipped.sort(key=lambda piece: piece[0])
        for line, text in self.skipped[:_QUOTED_NOTES]:
            self.notify(f"skipped on {self.place(line)}, as no data: {quoted(text)}")
        if rest := [line for line, _ in self.skipped[_QUOTED_NOTES:]]:
            self.notify(f"skipped more such text on {line_list(rest)}")


def line_list(lines: list[int]) -> str:
    """Ascending line numbers, with neighbours as ranges.

    >>> line_list([3]), line_list([3, 4, 4, 5, 9])
    ('line 3', 'lines 3-5, 9')
    """
    ranges: list[list[int]] = []
    for line in lines:
        if ranges and line <= ranges[-1][1] + 1:
            ranges[-1][1] = line
        else:
            ranges.append([line, line])
    listed = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in ranges)
    return f"line{'s' * (lines[0] != lines[-1])} {listed}"
