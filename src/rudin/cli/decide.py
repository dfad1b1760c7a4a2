"""`rudin decide`."""

from typing import Annotated

import typer

import rudin
from rudin.algebra.integers import parse_integer
from rudin.cli.common import Json, note, option, show


def run(
    u: rudin.Sequence,
    order: Annotated[str, option("L", "The number of terms in a pattern.")] = "2",
    certificate: Annotated[
        str | None, option("FILE", "Save the proof of a yes, for `rudin verify`.")
    ] = None,
    shortcuts: Annotated[bool, typer.Option(help="Use theorems before the span closure.")] = True,
    as_json: Json = False,
) -> None:
    """Is it uncorrelated at every shift? A proof, or a witness.

    Example: rudin decide queffelec:3 --order 3
    """
    verdict = rudin.decide(u, parse_integer(order), shortcuts=shortcuts)
    if certificate is not None and verdict:
        rudin.save_certificate(verdict, certificate)
    elif certificate is not None:
        note("no certificate was written: the answer is no, and `rudin correlate` confirms it")
    show(as_json, verdict)
