"""`rudin export`."""

from typing import Annotated

import rudin
from rudin.cli.options import Json, option, output_option
from rudin.cli.printing import show, wrote
from rudin.formats.writing.export import WRITERS


def run(
    u: rudin.Sequence,
    to: Annotated[str, option("FORMAT", f"One of: {', '.join(WRITERS)}.")],
    output: Annotated[str | None, output_option("Write here instead of printing.")] = None,
    to_numeration: Annotated[
        str | None, option("FILE", "For Walnut, the valid words of the sequence's own numeration.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the sequence for another tool.

    Example: rudin export matrix:Z3:12 --to walnut -o T12.txt
    """
    text = rudin.export(u, to, output, numeration=to_numeration)
    if output is None:
        show(as_json, text.rstrip("\n"), format=to, text=text)
    else:
        show(as_json, *wrote(output, f"Wrote {output}."), format=to, file=output)
