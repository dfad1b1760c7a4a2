"""`rudin terms`."""

import json
import sys
from typing import Annotated

import rudin
from rudin.algebra.integer_text import exact_text, parse_point
from rudin.cli.options import Dtype, Json, maybe_point, option, output_option
from rudin.cli.printing import show, warnings_member, wrote
from rudin.cli.progress import display
from rudin.formats.writing.terms import term_bytes


def run(
    u: rudin.Sequence,
    length: Annotated[str, option("N", "How many terms; in two dimensions, like 8x8.")],
    start: Annotated[str | None, option("S", "The first index.")] = None,
    output: Annotated[
        str | None,
        output_option("Write .npy, .csv, .txt, .json, .mat, .xlsx, .png or .b (a b-file)."),
    ] = None,
    character: Annotated[
        int | None, option("C", "Give signs or phases under this character; 1 is the usual one.")
    ] = None,
    dtype: Dtype = None,
    as_json: Json = False,
) -> None:
    """Terms from any index, printed or streamed to a file.

    Example: rudin terms rudin-shapiro --length 16 --start 10^30
    """
    shape, corner = parse_point(length), maybe_point(start)
    if output is None:
        if dtype is not None:
            raise rudin.InputError("--dtype is for a file. Give one with -o.")
        if sys.stdout.isatty():
            display.stop()
        suffix = ".json" if as_json else ".txt"
        pieces = term_bytes(u, suffix, shape, corner, character, display.update)
        if as_json and warnings_member():
            # The terms are streamed, so the warnings go in after the opening brace.
            opening = json.dumps(warnings_member()).removesuffix("}") + ", "
            sys.stdout.buffer.write(opening.encode() + bytes(next(pieces)).removeprefix(b"{"))
        sys.stdout.buffer.writelines(pieces)
    else:
        rudin.write_terms(
            u, output, shape, corner, character=character, dtype=dtype, progress=display.update
        )
        lines = wrote(output, f"Wrote {exact_text(shape)} terms to {output}.")
        show(as_json, *lines, file=output, count=exact_text(shape))
