"""`rudin bound`."""

from typing import Annotated

import typer

import rudin
from rudin.algebra.integers import parse_point
from rudin.cli.options import Json, option, shift_of
from rudin.cli.printing import note, show


def run(
    u: rudin.Sequence,
    length: Annotated[str, option("N", "The length, and the greatest one for the worst case.")],
    shift: Annotated[str, option("R", "The shift.")] = "1",
    worst: Annotated[
        bool,
        typer.Option(help="In one dimension, add the worst deviation over all lengths up to N."),
    ] = True,
    as_json: Json = False,
) -> None:
    """The exact deviation beside the paper's bound and the proved one, and the worst case.

    Example: rudin bound rudin-shapiro --shift 1 --length 10^30
    """
    found = rudin.bound(u, shift_of(shift), parse_point(length))
    if not worst:
        show(as_json, found)
        return
    try:
        sharp = rudin.worst_deviation(u, found.shift[0], found.length[0])
    except rudin.RudinError as error:
        note(f"the worst case over all lengths is left out: {error}")
        show(as_json, found, worst=None)
        return
    show(as_json, found, str(sharp), worst=sharp.to_json())
