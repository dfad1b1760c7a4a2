"""`rudin signal`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_point
from rudin.cli.options import Character, Dtype, Json, option, output_option
from rudin.cli.printing import show
from rudin.formats.writing.arrays import write_array


def run(
    u: rudin.Sequence,
    length: Annotated[str | None, option("N", "Measure this many terms, or this box.")] = None,
    level: Annotated[
        int | None, option("M", "Check the complementary set of blocks of side base^M.")
    ] = None,
    character: Character = 1,
    output: Annotated[
        str | None, output_option("Save the autocorrelation, or the set's phases, as .npy.")
    ] = None,
    dtype: Dtype = None,
    as_json: Json = False,
) -> None:
    """Sidelobes, merit factor and peak-to-average power, or an exact complementary set.

    Example: rudin signal plane-1 --length 512x512
    """
    if length is not None and level is None:
        signal = rudin.phases(u, parse_point(length), character=character, dtype=dtype)
        if output is not None:
            write_array(output, rudin.autocorrelation(signal), "autocorrelation")
        show(as_json, rudin.merit(signal))
    elif level is not None and length is None:
        block_set = rudin.complementary_set(u, level, character=character, dtype=dtype)
        if output is not None:
            write_array(output, block_set.phases, "phases")
        show(
            as_json, block_set, complementary=block_set.complementary, blocks=len(block_set.blocks)
        )
    else:
        raise rudin.InputError(
            "give either --length, for figures, or --level, for a complementary set."
        )
