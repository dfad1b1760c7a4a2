"""The options that several commands have, and how their texts are read."""

import re
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integers import Point, exact, parse_integer, parse_point, parse_range, plain
from rudin.cli.printing import note
from rudin.formats.files import ENTRIES
from rudin.limits import require

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, typer.Option(metavar="S", help="Seed for the random choices.")]
Character = Annotated[
    int, typer.Option(metavar="C", help="The character that turns terms into signs or phases.")
]
Dtype = Annotated[
    str | None,
    typer.Option(metavar="TYPE", help="The type of phases in a file: safe, float32, int64, ..."),
]
With = Annotated[
    str | None,
    typer.Option("--with", metavar="OTHER", help="Take the shifted term from this sequence."),
]
WithGroup = Annotated[
    str | None, typer.Option("--with-group", metavar="G", help="The group of OTHER's entries.")
]
Start = Annotated[
    str | None, typer.Option("--start", metavar="S", help="Take the terms from this index.")
]
WithStart = Annotated[
    str | None,
    typer.Option(
        "--with-start",
        metavar="S",
        help="Take the shifted term from here, in OTHER or in SEQUENCE.",
    ),
]
Expression = Annotated[
    str, typer.Argument(metavar="EXPRESSION", help="An expression in the names of --let.")
]
Let = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=SEQUENCE", help="Name a sequence. Give this once for each."),
]
LetGroup = Annotated[
    str | None, typer.Option(metavar="G", help="The group of those that do not settle theirs.")
]
READING = "Reading the input"
Entries = Annotated[
    str | None,
    typer.Option(
        metavar="KIND",
        help=f"What an array holds, if unclear: {', '.join(ENTRIES)}.",
        rich_help_panel=READING,
    ),
]
Index = Annotated[
    int | None,
    typer.Option(
        "--index",
        "--line",
        metavar="I",
        help="Which of several in the file, from 1.",
        rich_help_panel=READING,
    ),
]
Indices = Annotated[
    str | None,
    typer.Option(metavar="I,J", help="Which of several: I in the first file and J in the second."),
]


def option(metavar: str, text: str, *names: str) -> Any:
    """An option with the name of its value and its help."""
    return typer.Option(*names, metavar=metavar, help=text)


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
            f"{text} is read as the shift {exact(shift)}; a range is written {looks[1]}..{looks[2]}"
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
    return [plain(shift) for shift in shift_list(text)]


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


Frequency = Annotated[str, option("P/Q", "Multiply term n by exp(-2 pi i n P/Q).")]
Moment = Annotated[
    int | None, option("Q", "The mean of |sum of psi(n) z^n|^Q over the unit circle, for even Q.")
]
