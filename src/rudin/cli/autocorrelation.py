"""`rudin autocorrelation`."""

import sys
from typing import Annotated

import rudin
from rudin.cli.inputs import Either
from rudin.cli.options import (
    Character,
    Json,
    Start,
    WithStart,
    each_shift,
    maybe_point,
    option,
    output_option,
)
from rudin.cli.printing import as_latex, show, wrote
from rudin.cli.progress import display
from rudin.formats.writing.lags import text_pieces


def run(
    either: Either,
    shifts: Annotated[str, option("SHIFTS", "Like 1..64 or 1,2,10..20, or 1x0,2x-3 in a plane.")],
    length: Annotated[
        str | None, option("N", "Sum over the first N terms; without it, the limiting mean.")
    ] = None,
    character: Character = 1,
    start: Start = None,
    second_input: Either | None = None,
    other_start: WithStart = None,
    output: Annotated[
        str | None, output_option("Write .csv or .json (exact), or .npy or .mat.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The exact autocorrelation at each of some shifts, at any length or in the limit.

    SEQUENCE may be any signal too. Unless its terms are integers, the values are then floats.

    Example: rudin autocorrelation thue-morse --shifts 1..12
    """
    result = rudin.autocorrelation(
        either.read(),
        each_shift(shifts),
        maybe_point(length),
        character=character,
        other=second_input.read() if second_input else None,
        start=maybe_point(start),
        other_start=maybe_point(other_start),
    )
    if output is not None:
        rudin.write_autocorrelation(result, output)
        show(as_json, *wrote(output, f"Wrote {len(result)} values to {output}."), file=output)
    elif as_latex.get():
        show(as_json, result)
    else:
        for piece in text_pieces(result, ".json" if as_json else ".txt"):
            display.stop()
            sys.stdout.write(piece)
