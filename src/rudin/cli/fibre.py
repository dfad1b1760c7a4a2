"""`rudin fibre`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_point
from rudin.cli.options import Json, option, shift_of
from rudin.cli.printing import show


def run(
    u: rudin.Sequence,
    n: Annotated[str, option("N", "The integer, or point, whose fibre to show.", "--n", "-n")],
    shift: Annotated[str, option("R", "The shift.")] = "1",
    as_json: Json = False,
) -> None:
    """The carry, the fibre of an integer, and the differences along it.

    Example: rudin fibre queffelec:3 --n 17 --shift 5
    """
    show(as_json, rudin.fibre(u, parse_point(n), shift_of(shift)))
