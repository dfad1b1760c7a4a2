"""What the commands share: their common options, and how they print."""

import functools
import inspect
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integers import Point, parse_integer, parse_point

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, typer.Option(help="Seed for the random choices.")]
_READING = "Reading the input"
Entries = Annotated[
    str | None,
    typer.Option(
        metavar="KIND",
        help="What an array holds, if unclear: elements, signs, tuples, terms or weights.",
        rich_help_panel=_READING,
    ),
]


def option(metavar: str, text: str, *names: str) -> Any:
    """An option with the name of its value and its help."""
    return typer.Option(*names, metavar=metavar, help=text)


def note(text: str) -> None:
    """Tell the user something, on standard error."""
    print(f"rudin: {text}", file=sys.stderr)


def _load(
    sequence: Annotated[
        str,
        typer.Argument(
            metavar="SEQUENCE",
            help="A name from `rudin list`, a file, or a typed matrix or morphism.",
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
    line: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The line of a JSON Lines file, from 1.", rich_help_panel=_READING
        ),
    ] = None,
) -> rudin.Sequence:
    return rudin.load(
        sequence, group=group, dimension=dimension, entries=entries, line=line, notify=note
    )


def _limits(
    limit_factor: Annotated[
        str,
        typer.Option(metavar="N", envvar="RUDIN_LIMIT_FACTOR", help="Multiply every limit by N."),
    ] = "1",
) -> None:
    """Holds the option that every command has."""


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Add --limit-factor to a command, and turn its parameter `u` into SEQUENCE and its options."""
    own, reading = inspect.signature(function).parameters, inspect.signature(_load).parameters
    parameters = [p for name in own for p in (reading.values() if name == "u" else [own[name]])]
    parameters += inspect.signature(_limits).parameters.values()

    @functools.wraps(function)
    def run(limit_factor: str, **arguments: Any) -> None:
        with rudin.raised_limits(parse_integer(limit_factor)):
            if "u" in own:
                arguments["u"] = _load(**{name: arguments.pop(name) for name in reading})
            function(**arguments)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])
    vars(run)["__signature__"] = signature
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


def show(as_json: bool, *results: Any, **extra: Any) -> None:
    """Print results for people, or their JSON merged with the `extra` keys."""
    if as_json:
        parts = [result.to_json() for result in results if hasattr(result, "to_json")]
        print(json.dumps({key: value for part in (*parts, extra) for key, value in part.items()}))
    else:
        print(*results, sep="\n")


def maybe_point(text: str | None) -> Point | None:
    """The coordinates of an option that may be absent."""
    return None if text is None else parse_point(text)


def shift_list(text: str) -> list[Point]:
    """Shifts apart by commas."""
    return [parse_point(part) for part in text.split(",")] if text.strip() else []


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """A callback that draws a bar with the time left on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
