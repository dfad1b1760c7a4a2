"""`rudin matrix` build, search and table."""

from dataclasses import replace
from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli.matrix.shared import Group, Output, Size, app, deliver
from rudin.cli.options import Json, Seed, flag, option
from rudin.cli.printing import show, wrote
from rudin.cli.progress import display
from rudin.cli.registering import command
from rudin.formats.writing.streams import write_product
from rudin.limits import limit
from rudin.report.overview import overview

_QUESTION = "Is there one of this group and size?"


@command(app, _QUESTION)
def build(
    group: Group,
    size: Size,
    seconds: Annotated[float, option("T", "Search this long if nothing else settles it.")] = 0,
    seed: Seed = 0,
    signs: Annotated[bool, flag("--signs", "Over Z2, give +1 and -1.")] = False,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Build a matrix, prove there is none, or say that it is unknown.

    With --signs, a Hadamard matrix past size 4096 comes as its Kronecker factors, or as a file.

    Example: rudin matrix build --group Z3 --size 12
    """
    order = parse_integer(size)
    if signs and rudin.Group(group).order != 2:
        raise rudin.InputError("--signs is for --group Z2. Leave it out.")
    if signs and order**2 > limit("table entries"):
        _large_hadamard(order, output, as_json)
        return
    result = rudin.difference_matrix(
        group, order, seconds=seconds, seed=seed, progress=display.update
    )
    if signs and result.matrix is not None:
        result = replace(result, matrix=1 - 2 * result.matrix)
    _show_existence(result, output, as_json)


def _show_existence(result: rudin.Existence, output: str | None, as_json: bool) -> None:
    lines = [] if as_json and output is None else deliver(result.matrix, output)
    show(as_json, result.summary, *result._remarks(), *lines, **result.to_json(entries=as_json))


def _large_hadamard(order: int, output: str | None, as_json: bool) -> None:
    factors = rudin.hadamard_factors(order)
    reason = "the Kronecker product of sizes " + " and ".join(str(len(f)) for f in factors)
    lines = [f"Z2 at size {order}: built: {reason}.", "--json gives the factors, and -o the whole."]
    if output is not None:
        write_product(factors, output, display.update)
        lines = wrote(output, f"{lines[0]}\nWrote {output}.")
    listed = [factor.tolist() for factor in factors] if as_json else []
    show(
        as_json,
        *lines,
        group="Z2",
        size=order,
        status="built",
        reason=reason,
        factors=listed,
        file=output,
    )


@command(app, _QUESTION)
def search(
    group: Group,
    size: Size,
    seconds: Annotated[float, option("T", "The time budget.")] = 60,
    seed: Seed = 0,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Search for a matrix, using no formula and no stored matrix.

    Example: rudin matrix search --group Z2xZ2 --size 12 --seconds 30
    """
    result = rudin.search_matrix(
        group, parse_integer(size), seconds=seconds, seed=seed, progress=display.update
    )
    _show_existence(result, output, as_json)


@command(app, _QUESTION)
def table(
    max_size: Annotated[str, option("K", "The greatest size.")] = "32", as_json: Json = False
) -> None:
    """What exists, for every size and every group whose order divides it.

    Example: rudin matrix table --max-size 16
    """
    result = rudin.existence_table(parse_integer(max_size))
    listed = [entry.to_json(entries=False) for entry in result]
    show(as_json, *overview(result), entries=listed)
