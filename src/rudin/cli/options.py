"""The options that several commands have, and how their texts are read."""

import re
from functools import partial
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integer_text import exact_text, parse_integer, parse_point, parse_range
from rudin.algebra.integers import Point, scalar_if_1d
from rudin.cli.printing import note
from rudin.formats.files import ENTRIES
from rudin.limits import require

READING = "Reading the input"


def option(metavar: str | None, text: str, *names: str, panel: str | None = None) -> Any:
    """Return an option with its help text, and the name of its value unless it is a flag."""
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def flag(name: str, text: str) -> Any:
    """Return an option that takes no value."""
    return option(None, text, name)


def output_option(text: str) -> Any:
    """Return the option -o, with this help text."""
    return option("FILE", text, "-o", "--output")


def argument(metavar: str, text: str) -> Any:
    """Return a positional argument."""
    return typer.Argument(metavar=metavar, help=text)


reading = partial(option, panel=READING)

Json = Annotated[bool, flag("--json", "Print one JSON object.")]
Seed = Annotated[int, option("S", "Seed for the random choices.")]
Character = Annotated[int, option("C", "The character that turns terms into signs or phases.")]
Dtype = Annotated[str | None, option("TYPE", "Of phases in a file: safe, float32, int64, ...")]
With = Annotated[str | None, option("OTHER", "Take the shifted term from this sequence.", "--with")]
WithGroup = Annotated[str | None, option("G", "The group of OTHER's entries.", "--with-group")]
Start = Annotated[str | None, option("S", "Take the terms from this index.")]
WithStart = Annotated[str | None, option("S", "Start the shifted terms here.", "--with-start")]
Expression = Annotated[str, argument("EXPRESSION", "An expression in the names of --let.")]
Let = Annotated[list[str] | None, option("NAME=SEQUENCE", "Name a sequence, once for each.")]
LetGroup = Annotated[str | None, option("G", "The group of those that do not settle theirs.")]
Matrix = Annotated[str, argument("FILE", "A matrix in a file, typed, or by name.")]
MatrixGroup = Annotated[str | None, option("G", "The group of the entries.")]
Entries = Annotated[str | None, reading("KIND", f"What an array holds: {', '.join(ENTRIES)}.")]
Index = Annotated[int | None, reading("I", "Which of several, from 1.", "--index", "--line")]
Indices = Annotated[
    str | None, option("I,J", "Which of several, in the first file and the second.")
]
Frequency = Annotated[str, option("P/Q", "Multiply term n by exp(-2 pi i n P/Q).")]
Moment = Annotated[int | None, option("Q", "The mean of |sum of psi(n) z^n|^Q at |z| = 1; Q even.")]


def two_indices(text: str | None) -> list[int | None]:
    """Parse the indices `I,J` into two files. Either may be absent."""
    picks = [parse_integer(part) if part else None for part in (text or "").split(",")]
    if len(picks) > 2:
        raise rudin.InputError("--index takes one number for each of the two files, like 1,2.")
    return [*picks, None][:2]


def maybe_integer(text: str | None) -> int | None:
    """Parse an integer, unless the option is absent."""
    return None if text is None else parse_integer(text)


def maybe_point(text: str | None) -> Point | None:
    """Parse a point such as `8x8`, unless the option is absent."""
    return None if text is None else parse_point(text)


def shift_of(text: str) -> Point:
    """Parse one shift. `1-64` is a subtraction, and gets a note because it looks like a range."""
    if match := re.fullmatch(r"\s*(-?[0-9]+):(-?[0-9]+)\s*", text):
        raise rudin.InputError(f"a range has two dots: --shifts {match[1]}..{match[2]}")
    shift = parse_point(text)
    if match := re.fullmatch(r"\s*([0-9]+)\s*-\s*([0-9]+)\s*", text):
        note(
            f"{text} is read as the shift {exact_text(shift)}; a range is written "
            f"{match[1]}..{match[2]}"
        )
    return shift


def shift_list(text: str) -> list[Point]:
    """Parse shifts that are separated by commas. `A..B` stands for all shifts from A to B."""
    shifts: list[Point] = []
    for part in text.split(",") if text.strip() else ():
        if ".." in part:
            listed = parse_range(part)
            require(
                listed.stop - listed.start, "table entries", "this range", "Ask for fewer shifts"
            )
            shifts += [(shift,) for shift in listed]
        else:
            shifts.append(shift_of(part))
    return shifts


def each_shift(text: str) -> range | list[int | Point]:
    """Parse a list of shifts, giving integers in one dimension. A single range is not expanded."""
    if ".." in text and "," not in text:
        return parse_range(text)
    return [scalar_if_1d(shift) for shift in shift_list(text)]


def pattern_shifts(text: str) -> list[Point]:
    """Parse the shifts of one pattern.

    A range gets a note, since it may be meant as many patterns.
    """
    for part in filter(lambda part: ".." in part, text.split(",")):
        listed = parse_range(part)
        require(listed.stop - listed.start, "unknowns", "a pattern with these shifts")
    shifts = shift_list(text)
    if ".." in text and len(shifts) > 1:
        note(
            f"{text} is read as one pattern of {len(shifts) + 1} terms; for a value at each shift, "
            "use `rudin autocorrelation`"
        )
    return shifts
