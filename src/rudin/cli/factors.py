"""`rudin factors`."""

from typing import Annotated

import typer

import rudin
from rudin.algebra.integers import exact, parse_point
from rudin.cli.common import Json, option, show
from rudin.display import Table


def run(
    u: rudin.Sequence,
    length: Annotated[str, option("N", "The length of a factor; in two dimensions, like 2x2.")],
    frequencies: Annotated[
        bool, typer.Option("--frequencies", help="Also list the limiting frequencies.")
    ] = False,
    as_json: Json = False,
) -> None:
    """The number of factors of a length, and their frequencies. Length 1 gives the letters.

    Example: rudin factors rudin-shapiro --length 3 --frequencies
    """
    shape = parse_point(length)
    count = exact(rudin.factor_count(u, shape))
    line = f"There are {count} factors of length {exact(shape)}."
    if not frequencies:
        show(as_json, line, count=count)
        return
    found = {factor: exact(f) for factor, f in rudin.factor_frequencies(u, shape).items()}
    table = Table(
        ("factor", "frequency"), tuple((" ".join(map(str, p)), f) for p, f in found.items())
    )
    show(
        as_json,
        line,
        table,
        count=count,
        patterns=[{"values": p, "frequency": f} for p, f in found.items()],
    )
