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
    """An option with the name of its value, unless it is a flag, and its help."""
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def flag(name: str, text: str) -> Any:
    """An option that takes no value."""
    return option(None, text, name)


def output_option(text: str) -> Any:
    """The option -o."""
    return option("FILE", text, "-o", "--output")


def argument(metavar: str, text: str) -> Any:
    """What a command is given without an option's name."""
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
    """The indices `I,J` into two files. Either may be absent."""
    picks = [parse_integer(part) if part else None for part in (text or "").split(",")]
    if len(picks) > 2:
        raise rudin.InputError("--index takes one number for each of the two files, like 1,2.")
    return [*picks, None][:2]


def maybe_integer(text: str | None) -> int | None:
    """The integer of an option that may be absent."""
    return None if text is None else parse_integer(text)


def maybe_point(text: str | None) -> Point | None:
    """The coordinates of an option that may be absent."""
    return None if text is None else parse_point(text)


def shift_of(text: str) -> Point:
    """One shift. `1-64` is a subtraction, which is said, since it looks like a range."""
    if looks := re.fullmatch(r"\s*(-?[0-9]+):(-?[0-9]+)\s*", text):
        raise rudin.InputError(f"a range has two dots: --shifts {looks[1]}..{looks[2]}")
    shift = parse_point(text)
    if looks := re.fullmatch(r"\s*([0-9]+)\s*-\s*([0-9]+)\s*", text):
        note(
            f"{text} is read as the shift {exact_text(shift)}; a range is written "
            f"{looks[1]}..{looks[2]}"
        )
    return shift


def shift_list(text: str) -> list[Point]:
    """Shifts apart by commas. `A..B` stands for all from A to B."""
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
    """The same with integers in one dimension, where one range may be long."""
    if ".." in text and "," not in text:
        return parse_range(text)
    return [scalar_if_1d(shift) for shift in shift_list(text)]


def pattern_shifts(text: str) -> list[Point]:
    """The shifts of one pattern. A range looks like so many questions, so it is said what it is."""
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
