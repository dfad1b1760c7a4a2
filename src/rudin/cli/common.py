"""What the commands share: their common options, and how they print."""

import functools
import inspect
import json
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integers import Point, exact, parse_integer, parse_point, parse_range
from rudin.cli.help import Command
from rudin.cli.progress import display
from rudin.display import printable
from rudin.errors import quoted
from rudin.formats.meaning import ENTRIES
from rudin.formats.output import descriptor_of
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
_READING = "Reading the input"
Entries = Annotated[
    str | None,
    typer.Option(
        metavar="KIND",
        help=f"What an array holds, if unclear: {', '.join(ENTRIES)}.",
        rich_help_panel=_READING,
    ),
]
Index = Annotated[
    int | None,
    typer.Option(
        "--index",
        "--line",
        metavar="I",
        help="Which of several in the file, from 1.",
        rich_help_panel=_READING,
    ),
]
Indices = Annotated[
    str | None,
    typer.Option(metavar="I,J", help="Which of several: I in the first file and J in the second."),
]


def option(metavar: str, text: str, *names: str) -> Any:
    """An option with the name of its value and its help."""
    return typer.Option(*names, metavar=metavar, help=text)


def note(text: str) -> None:
    """Tell the user something, on standard error."""
    print(f"rudin: {printable(text)}", file=sys.stderr)


def _load(
    sequence: Annotated[
        str,
        typer.Argument(
            metavar="SEQUENCE",
            help="A name from `rudin list`, a file (- for a pipe), or a typed matrix or morphism.",
        ),
    ],
    group: Annotated[
        str | None,
        typer.Option(
            metavar="G",
            help="The group of the entries, like Z2 or Z2xZ4.",
            rich_help_panel=_READING,
        ),
    ] = None,
    dimension: Annotated[
        int | None,
        typer.Option(
            metavar="D", help="Read digits as columns of D digits.", rich_help_panel=_READING
        ),
    ] = None,
    entries: Entries = None,
    index: Index = None,
    start_letter: Annotated[
        str | None,
        typer.Option(
            metavar="A",
            help="The first letter of a morphism's fixed point.",
            rich_help_panel=_READING,
        ),
    ] = None,
    numeration: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="The valid words of a Walnut file's own numeration.",
            rich_help_panel=_READING,
        ),
    ] = None,
) -> rudin.Sequence:
    return rudin.load(
        sequence,
        group=group,
        dimension=dimension,
        entries=entries,
        index=index,
        start_letter=start_letter,
        numeration=numeration,
        notify=note,
    )


def load_in(source: str, group: str | None, index: int | None = None) -> rudin.Sequence:
    """One of several sequences of a command. The group is for those that need to be told one."""
    try:
        return rudin.load(source, group=group, index=index, notify=note)
    except rudin.InputError:
        if group is None or source == "-":
            raise
        with suppress(rudin.InputError):
            return rudin.load(source, index=index, notify=note)
        raise


def named_sequences(bindings: list[str] | None, group: str | None) -> dict[str, rudin.Sequence]:
    """The sequences of --let."""
    named: dict[str, rudin.Sequence] = {}
    for binding in bindings or ():
        name, equals, source = (part.strip() for part in binding.partition("="))
        if not equals or name in named:
            raise rudin.InputError(
                f"--let {quoted(binding)} must be NAME=SEQUENCE, with a new name."
            )
        named[name] = load_in(source, group)
    return named


def load_other(source: str | None, group: str | None) -> rudin.Sequence | None:
    """The sequence of --with, if there is one."""
    if source is None and group is not None:
        raise rudin.InputError("--with-group is for the sequence of --with. Give that too.")
    return None if source is None else rudin.load(source, group=group, notify=note)


def two_indices(text: str | None) -> list[int | None]:
    """The indices `I,J` into two files. Either may be absent."""
    picks = [parse_integer(part) if part else None for part in (text or "").split(",")]
    if len(picks) > 2:
        raise rudin.InputError("--index takes one number for each of the two files, like 1,2.")
    return [*picks, None][:2]


def _limits(
    limit_factor: Annotated[
        str,
        typer.Option(metavar="N", envvar="RUDIN_LIMIT_FACTOR", help="Multiply every limit by N."),
    ] = "1",
) -> None:
    """Holds the option that every command has."""


def command(
    app: typer.Typer, question: str, name: str | None = None
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """A decorator that makes a function a command, listed in the help under a question."""
    register = app.command(name, cls=Command, rich_help_panel=question)
    return lambda function: register(_with_common_options(function))


def _with_common_options(function: Callable[..., None]) -> Callable[..., None]:
    """Add --limit-factor to a command, and turn its parameter `u` into SEQUENCE and its options."""
    own, reading = inspect.signature(function).parameters, inspect.signature(_load).parameters
    parameters = [p for name in own for p in (reading.values() if name == "u" else [own[name]])]
    parameters += inspect.signature(_limits).parameters.values()

    @functools.wraps(function)
    def run(limit_factor: str, **arguments: Any) -> None:
        with rudin.raised_limits(parse_integer(limit_factor)), display.during("working"):
            if "-" in arguments.values() and sys.stdin and sys.stdin.isatty():
                display.stop()  # the user is typing
            if "u" in own:
                arguments["u"] = _load(**{name: arguments.pop(name) for name in reading})
            function(**arguments)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])
    vars(run)["__signature__"] = signature
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


def show(as_json: bool, *results: Any, **extra: Any) -> None:
    """Print results for people, or their JSON merged with the `extra` keys."""
    lines = [] if as_json else [str(result) for result in results]
    display.stop()
    if as_json:
        parts = [result.to_json() for result in results if hasattr(result, "to_json")]
        print(json.dumps({key: value for part in (*parts, extra) for key, value in part.items()}))
    elif lines:
        print(*lines, sep="\n")


def maybe_integer(text: str | None) -> int | None:
    """The integer of an option that may be absent."""
    return None if text is None else parse_integer(text)


def maybe_point(text: str | None) -> Point | None:
    """The coordinates of an option that may be absent."""
    return None if text is None else parse_point(text)


def shift_of(text: str) -> Point:
    """One shift. `1-64` is a subtraction, which is said, since it looks like a range."""
    shift = parse_point(text)
    if looks := re.fullmatch(r"\s*([0-9]+)\s*-\s*([0-9]+)\s*", text):
        note(
            f"{text} is read as the shift {exact(shift)}; a range is written {looks[1]}..{looks[2]}"
        )
    return shift


def shift_range(text: str) -> range:
    """The shifts `A..B`, or one shift."""
    return parse_range(text if ".." in text else exact(shift_of(text)))


def shift_list(text: str) -> list[Point]:
    """Shifts apart by commas. `A..B` stands for all from A to B."""
    shifts: list[Point] = []
    for part in text.split(",") if text.strip() else ():
        if ".." in part:
            listed = parse_range(part)
            require(listed.stop - listed.start, "unknowns", "a pattern with these shifts")
            shifts += [(shift,) for shift in listed]
        else:
            shifts.append(shift_of(part))
    return shifts


def wrote(output: str, line: str) -> list[str]:
    """The line that reports a file, unless it would be printed into that file."""
    return [] if descriptor_of(output) == 1 else [line]
