"""Turning a function into a command.

Some parameter names stand for whole groups of options. For example, `u` becomes the argument
SEQUENCE and the options for reading it, and the function receives the loaded sequence.
"""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli import inputs
from rudin.cli.options import flag
from rudin.cli.parsing import Command
from rudin.cli.printing import as_latex, input_warnings, is_strict, note
from rudin.cli.progress import display

# A parameter with one of these names is given the result of its function, whose own parameters
# take its place among the options.
_PROVIDERS: dict[str, Callable[..., Any]] = {
    "source": inputs.source,
    "u": inputs.loaded,
    "matrix_file": inputs.matrix_file,
    "part": inputs.part,
    "with_part": inputs.with_part,
    "either": inputs.either,
    "second_input": inputs.second,
}
_WITHOUT_LATEX = "terms", "export", "plot", "wave"  # which print data, or only write a file


def _common(
    limit_factor: Annotated[
        str,
        typer.Option(metavar="N", envvar="RUDIN_LIMIT_FACTOR", help="Multiply every limit by N."),
    ] = "1",
    strict: Annotated[bool, flag("--strict", "Refuse any input that would get a warning.")] = False,
) -> None:
    """Declare the options that every command has."""


def _latex(
    latex: Annotated[bool, flag("--latex", "Print LaTeX, with the symbols defined.")] = False,
) -> None:
    """Declare the option of every command that prints a result."""


def command(
    app: typer.Typer, question: str | None, name: str | None = None
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Return a decorator that registers a command under a heading of the help, or else hides it."""
    register = app.command(name, cls=Command, rich_help_panel=question, hidden=question is None)
    return lambda function: register(_with_its_options(function, name or function.__name__))


def _with_its_options(function: Callable[..., None], name: str) -> Callable[..., None]:
    """Wrap a command in a function whose signature lists all its options, for Typer to read."""

    @functools.wraps(function)
    def run(limit_factor: str, strict: bool, latex: bool = False, **arguments: Any) -> None:
        if latex and arguments["as_json"]:
            note("--latex is left out, since --json is given")
        as_latex.set(latex and not arguments["as_json"])
        is_strict.set(strict)
        input_warnings.set(())
        with rudin.raised_limits(parse_integer(limit_factor)), display.during("working"):
            if "-" in arguments.values() and sys.stdin and sys.stdin.isatty():
                display.stop()  # the user is typing
            _call_with_providers(function, arguments)

    options = _options(function) | ({} if name in _WITHOUT_LATEX else _options(_latex))
    options |= _options(_common)
    keywords = [option.replace(kind=option.KEYWORD_ONLY) for option in options.values()]
    vars(run)["__signature__"] = inspect.Signature(keywords)
    run.__annotations__ = {option.name: option.annotation for option in keywords}
    return run


def _options(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the parameters of a function, with each provided one replaced by those of
    its provider.
    """
    options: dict[str, inspect.Parameter] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        options |= _options(_PROVIDERS[name]) if name in _PROVIDERS else {name: parameter}
    return options


def _call_with_providers(function: Callable[..., Any], arguments: dict[str, Any]) -> Any:
    """Call a function, after calling its providers.

    Their results are kept, so input is read once.
    """
    names = inspect.signature(function).parameters
    for name in (name for name in names if name in _PROVIDERS and name not in arguments):
        arguments[name] = _call_with_providers(_PROVIDERS[name], arguments)
    return function(**{name: arguments[name] for name in names})
