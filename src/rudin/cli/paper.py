"""`rudin paper`."""

from dataclasses import asdict
from typing import Annotated

import typer

import rudin
from rudin.cli.options import Json, option
from rudin.cli.printing import show


def run(
    figure: Annotated[str | None, option("FILE", "Also redraw the figure of the paper.")] = None,
    as_json: Json = False,
) -> None:
    """Check the claims of the paper by Marcovici, Stoll and Tahay on instances.

    The exit status is 1 if a result is not the expected one.

    Example: rudin paper
    """
    claims = rudin.check_paper()
    if figure is not None:
        rudin.save_figure(rudin.plot_paper_figure(), figure)
    surprises = sum(c.holds != c.expected for c in claims)
    words = {(True, True): "checked", (False, False): "fails"}
    lines = [
        f"{words.get((c.holds, c.expected), 'SURPRISE'):8}  {c.claim} ({c.detail})" for c in claims
    ]
    closing = f"{len(claims)} claims, {surprises} unexpected. A check on instances is not a proof."
    show(as_json, *lines, closing, claims=[asdict(c) for c in claims])
    raise typer.Exit(1 if surprises else 0)
