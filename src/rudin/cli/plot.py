"""`rudin plot`."""

import inspect
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.integers import parse_integer
from rudin.cli.common import Json, maybe_point, option, shift_of, show, wrote
from rudin.errors import quoted, suggestion
from rudin.report.pictures import PLOTS


def run(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(PLOTS)}.")],
    u: rudin.Sequence,
    output: Annotated[str, option("FILE", "A .png, .svg or .pdf file.", "-o", "--output")],
    count: Annotated[str | None, option("N", "terms, sums, spectrum: how many terms.")] = None,
    shift: Annotated[str | None, option("R", "convergence: the shift.")] = None,
    up_to: Annotated[str | None, option("N", "convergence, growth: the greatest length.")] = None,
    shifts: Annotated[
        int | None, option("R", "autocorrelation, correlation, heatmap: the greatest shift.")
    ] = None,
    length: Annotated[
        str | None,
        option("N", "sidelobes, autocorrelation, correlation, heatmap: count over N terms."),
    ] = None,
    character: Annotated[
        int | None,
        option("C", "autocorrelation, sidelobes, growth, sums, spectrum: the character's number."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Draw the autocorrelation, sidelobes, sums, spectrum and more, with a caption.

    Example: rudin plot autocorrelation thue-morse -o autocorrelation.png
    """
    if kind not in PLOTS:
        raise rudin.InputError(
            f"{quoted(kind)} is no plot.{suggestion(kind, PLOTS)} Use one of: {', '.join(PLOTS)}."
        )
    given: dict[str, Any] = {
        "count": maybe_point(count),
        "shift": None if shift is None else shift_of(shift),
        "up_to": None if up_to is None else parse_integer(up_to),
        "shifts": shifts,
        "length": maybe_point(length),
        "character": character,
    }
    options = {name: value for name, value in given.items() if value is not None}
    if unknown := sorted(options.keys() - inspect.signature(PLOTS[kind]).parameters):
        flag = unknown[0].replace("_", "-")
        raise rudin.InputError(f"the {kind} plot has no --{flag}. Leave it out.")
    rudin.save_figure(PLOTS[kind](u, **options), output)
    show(as_json, *wrote(output, f"Wrote {output}."), file=output)
