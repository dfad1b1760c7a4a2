"""`rudin representation`."""

import json
from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli.options import Json, option, output_option, pattern_shifts
from rudin.cli.printing import as_latex, show, wrote
from rudin.formats.output import write_text


def run(
    u: rudin.Sequence,
    shifts: Annotated[str, option("SHIFTS", "Those of the pattern, like 1,5 or 1..3.")],
    values: Annotated[str, option("A,B,..", "The pattern to count.")],
    output: Annotated[str | None, output_option("Write here instead of printing.")] = None,
    as_json: Json = False,
) -> None:
    """The count of a pattern as a function of N: its linear representation, as JSON.

    Example: rudin representation rudin-shapiro --shifts 1 --values 0,0 -o count.json
    """
    representation = rudin.linear_representation(
        u, pattern_shifts(shifts), map(parse_integer, values.split(","))
    )
    if output is None:
        show(not as_latex.get(), representation)
    else:
        write_text(output, json.dumps(representation.to_json()) + "\n", "a representation", ".json")
        show(
            as_json,
            *wrote(output, f"Wrote {output}: dimension {len(representation.left)}."),
            file=output,
        )
