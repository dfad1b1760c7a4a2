"""`rudin measures`."""

from typing import Annotated

import rudin
from rudin.cli.options import Character, Json, maybe_integer, option
from rudin.cli.printing import note, show
from rudin.pseudorandomness.result import TITLES


def run(
    u: rudin.Sequence,
    length: Annotated[
        str | None, option("N", "How many terms; by default a modest number.")
    ] = None,
    only: Annotated[str | None, option("NAME,..", f"Some of: {', '.join(TITLES)}.")] = None,
    character: Character = 1,
    as_json: Json = False,
) -> None:
    """Well-distribution, correlations, complexities and Gowers norms, beside those of random terms.

    Example: rudin measures rudin-shapiro --length 1000
    """
    result = rudin.measures(u, maybe_integer(length), only=only, character=character, notify=note)
    for remark in result._remarks() if as_json else ():
        note(remark)
    show(as_json, result)
