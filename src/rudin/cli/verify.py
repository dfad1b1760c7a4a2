"""`rudin verify`."""

from typing import Annotated

import typer

import rudin
from rudin.cli.common import (
    Json,
    show,
)


def run(
    certificate: Annotated[
        str, typer.Argument(metavar="FILE", help="From `rudin decide --certificate`.")
    ],
    as_json: Json = False,
) -> None:
    """Recheck a certificate. Exit 0 if it is valid and 1 if it is not.

    Example: rudin verify proof.json
    """
    verification = rudin.verify(certificate)
    show(as_json, verification)
    raise typer.Exit(0 if verification else 1)
