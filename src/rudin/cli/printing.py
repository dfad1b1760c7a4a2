"""How a command prints: its answer on standard output, and its notes on standard error."""

import json
import sys
from contextvars import ContextVar
from typing import Any

from rudin.cli.progress import display
from rudin.display import Shown, latex_of
from rudin.errors import InputWarning
from rudin.formats.output import descriptor_of
from rudin.text import printable

as_latex: ContextVar[bool] = ContextVar("as_latex", default=False)  # whether --latex was given
is_strict: ContextVar[bool] = ContextVar("is_strict", default=False)  # whether --strict was given
# The warnings about the input of the command that is running.
input_warnings: ContextVar[tuple[str, ...]] = ContextVar("input_warnings", default=())


def note(text: str) -> None:
    """Print a note or a warning on standard error. Under --strict, a warning is an error."""
    if isinstance(text, InputWarning):
        if is_strict.get():
            raise text.refusal()
        if text.text in input_warnings.get():
            return
        input_warnings.set((*input_warnings.get(), text.text))
    print(f"rudin: {printable(text)}", file=sys.stderr)


def show(as_json: bool, *results: Any, **extra: Any) -> None:
    """Print results for people, or their JSON merged with the `extra` keys."""
    lines = [] if as_json else _latex(results) if as_latex.get() else list(map(str, results))
    display.stop()
    if as_json:
        parts = [result.to_json() for result in results if hasattr(result, "to_json")]
        parts += [extra, warnings_member()]
        print(json.dumps({key: value for part in parts for key, value in part.items()}))
    elif lines:
        print(*lines, sep="\n")


def warnings_member() -> dict[str, list[str]]:
    """Return the JSON member `warnings`, or nothing if there were none."""
    return {"warnings": list(input_warnings.get())} if input_warnings.get() else {}


def _latex(results: tuple[Any, ...]) -> list[str]:
    """Return the results as LaTeX. Several become one text, so that each symbol is defined once."""
    if len(results) == 1 and hasattr(results[0], "to_latex"):
        return [results[0].to_latex()]
    return [
        latex_of(
            x
            for result in results
            for x in (result._blocks() if isinstance(result, Shown) else [result])
        )
    ]


def wrote(output: str, line: str) -> list[str]:
    """Return the line that reports a written file, unless it would be printed into that file."""
    return [] if descriptor_of(output) == 1 else [line]
