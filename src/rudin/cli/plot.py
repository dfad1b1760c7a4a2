"""`rudin plot`."""

import inspect
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.algebra.integers import Point
from rudin.cli.inputs import Either
from rudin.cli.options import (
    Json,
    argument,
    each_shift,
    maybe_integer,
    maybe_point,
    option,
    output_option,
    shift_of,
)
from rudin.cli.printing import show, wrote
from rudin.errors import quoted, suggestion
from rudin.report.pictures import PLOTS


def run(
    kind: Annotated[str, argument("KIND", f"One of: {', '.join(PLOTS)}.")],
    either: Either,
    output: Annotated[str, output_option("A .png, .svg or .pdf file.")],
    length: Annotated[
        str | None,
        option("N", "How many terms; for convergence, growth and fluctuation, the most."),
    ] = None,
    shift: Annotated[str | None, option("R", "convergence: the shift.")] = None,
    up_to: Annotated[str | None, typer.Option(hidden=True)] = None,  # --length has taken its place
    shifts: Annotated[
        str | None,
        option("SHIFTS", "autocorrelation, correlation, heatmap: like 1..64 or 1,2,4; R is 1..R."),
    ] = None,
    character: Annotated[
        int | None, option("C", "For a picture of signs or phases: the character's number.")
    ] = None,
    caption: Annotated[bool, option(None, "Set the heading and the caption in it.")] = True,
    as_json: Json = False,
) -> None:
    """Draw the autocorrelation, sidelobes, sums, spectrum and more, with a caption.

    SEQUENCE may be a signal too, for terms, autocorrelation, sidelobes, growth, sums and spectrum.

    Example: rudin plot autocorrelation thue-morse -o picture.png
    """
    if kind not in PLOTS:
        raise rudin.InputError(
            f"{quoted(kind)} is no plot.{suggestion(kind, PLOTS)} Use one of: {', '.join(PLOTS)}."
        )
    parameters = inspect.signature(PLOTS[kind]).parameters
    given: dict[str, Any] = {
        "shift": None if shift is None else shift_of(shift),
        "up_to": maybe_integer(up_to),
        "shifts": None if shifts is None else _shifts(shifts),
        "character": character,
    }
    if "up_to" not in parameters:
        given["count" if "count" in parameters else "length"] = maybe_point(length)
    elif length is not None and up_to is not None:
        raise rudin.InputError("--up-to is another name for --length here. Give one of them.")
    elif length is not None:
        given["up_to"] = parse_integer(length)
    options = {name: value for name, value in given.items() if value is not None}
    if unknown := sorted(options.keys() - parameters):
        flag = unknown[0].replace("_", "-")
        raise rudin.InputError(f"the {kind} plot has no --{flag}. Leave it out.")
    u = either.read(lambda u: u._has_group or "character" not in parameters)
    rudin.save_figure(PLOTS[kind](u, **options), output, caption=caption)
    show(as_json, *wrote(output, f"Wrote {output}."), file=output)


def _shifts(text: str) -> int | range | list[int | Point]:
    """Parse the shifts of a picture. A single number is the greatest shift."""
    return each_shift(text) if "," in text or ".." in text else parse_integer(text)
