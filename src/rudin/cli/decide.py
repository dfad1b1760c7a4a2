"""`rudin decide`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli.inputs import SequenceArgument, judged, require_no_group
from rudin.cli.options import Json, With, WithGroup, option
from rudin.cli.printing import note, show


def run(
    source: SequenceArgument,
    u: rudin.Sequence,
    order: Annotated[str, option("L", "The number of terms in a pattern.")] = "2",
    certificate: Annotated[
        str | None, option("FILE", "Save the proof of a yes, for `rudin verify`.")
    ] = None,
    shortcuts: Annotated[bool, option(None, "Use theorems before the span closure.")] = True,
    other: With = None,
    other_group: WithGroup = None,
    as_json: Json = False,
) -> None:
    """Is it uncorrelated at every shift? A proof, or a witness.

    With --with: are the two sequences independent at every shift?

    Example: rudin decide queffelec:3 --order 3
    """
    subject = judged(source.text, u)
    if other is None:
        require_no_group(other_group)
    else:
        second = rudin.load(other, group=other_group, notify=note)
        if certificate is not None or parse_integer(order) != 2:
            raise rudin.InputError("--with asks about pairs, and has no --order or --certificate.")
        show(as_json, *subject, *judged(other, second), rudin.independent(u, second))
        return
    verdict = rudin.decide(u, parse_integer(order), shortcuts=shortcuts)
    if certificate is not None and verdict:
        try:
            rudin.save_certificate(verdict, certificate)
        except (rudin.LimitError, rudin.InputError):
            # The answer stands, though the file that was asked for fails.
            show(as_json, *subject, verdict)
            raise
    elif certificate is not None:
        why = "is no, and `rudin correlate` confirms it" if verdict.witness else "is open"
        note(f"no certificate was written: the answer {why}")
    show(as_json, *subject, verdict)
