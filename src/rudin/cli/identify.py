"""`rudin identify`."""

from typing import Annotated

import typer

import rudin
from rudin.cli.common import Json, note, option, show
from rudin.formats.native import to_data


def run(
    terms: Annotated[
        str, typer.Argument(metavar="TERMS", help="A file of terms, a b-file, or typed terms.")
    ],
    group: Annotated[str | None, option("G", "Try only this group.")] = None,
    max_base: Annotated[int, option("K", "The greatest base to try.")] = 36,
    max_rank: Annotated[int, option("L", "The greatest rank to try.")] = 8,
    output: Annotated[
        str | None, option("FILE", "Save the rule as JSON.", "-o", "--output")
    ] = None,
    as_json: Json = False,
) -> None:
    """Fit a block-additive rule to a list of terms.

    Example: rudin identify 0,0,0,1,0,0,1,0,0,0,0,1,1,1,0,1
    """
    listed = rudin.load(terms, entries="terms", notify=note)
    if not isinstance(listed, rudin.TermList):
        raise rudin.InputError(
            "this is a rule already. Give a list of terms, as `rudin terms` writes."
        )
    fit = rudin.identify(listed, group=group, max_base=max_base, max_rank=max_rank)
    if output is not None and fit.sequence is not None:
        rudin.export(fit.sequence, "json", output)
    rule = fit.sequence and to_data(fit.sequence)
    show(
        as_json, fit, fits=bool(fit), terms=str(fit.terms), support=str(fit.support), sequence=rule
    )
