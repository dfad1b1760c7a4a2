"""How a command prints: its answer on standard output, and its notes on standard error."""

import json
import sys
from typing import Any

from rudin.cli.progress import display
from rudin.display import printable
from rudin.formats.output import descriptor_of


def note(text: str) -> None:
    """Tell the user something, on standard error."""
    print(f"rudin: {printable(text)}", file=sys.stderr)


def show(as_json: bool, *results: Any, **extra: Any) -> None:
    """Print results for people, or their JSON merged with the `extra` keys."""
    lines = [] if as_json else [str(result) for result in results]
    display.stop()
    if as_json:
        parts = [result.to_json() for result in results if hasattr(result, "to_json")]
        print(json.dumps({key: value for part in (*parts, extra) for key, value in part.items()}))
    elif lines:
        print(*lines, sep="\n")


def wrote(output: str, line: str) -> list[str]:
    """The line that reports a file, unless it would be printed into that file."""
    return [] if descriptor_of(output) == 1 else [line]
