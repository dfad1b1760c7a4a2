"""`rudin correlate`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import exact_text, parse_integer
from rudin.algebra.numbers.algebraic import readable_number
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.cli.options import Json, flag, maybe_point, option, pattern_shifts
from rudin.cli.printing import note, show
from rudin.text import Text, markup


def run(
    u: rudin.Sequence,
    shifts: Annotated[
        str, option("SHIFTS", "Those of one pattern, like 1,5 or 1..3; in a plane, 1x0,2x-3.")
    ],
    length: Annotated[
        str | None, option("N", "Count the n below N; without it, the limit.")
    ] = None,
    difference: Annotated[bool, flag("--difference", "Count u(n+R) - u(n).")] = False,
    character: Annotated[
        str | None, option("C", "Add the signed sum under one character, or one for each place.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Exact counts or limits of the patterns (u(n), u(n+R1), ...).

    Example: rudin correlate rudin-shapiro --shifts 10^6+1 --length 10^100 --character 1
    """
    result = rudin.correlation(
        u, pattern_shifts(shifts), maybe_point(length), difference=difference
    )
    if character is None or not result.limit_exists:
        show(as_json, result)
    else:
        characters = [parse_integer(part) for part in character.split(",")]
        signed = result.signed(characters if len(characters) > 1 else characters[0])
        line, text = (
            Text(f"Signed {'sum' if result.length else 'mean'}: {markup(readable_number(signed))}"),
            number_text(signed),
        )
        try:
            show(as_json, result, line, signed=text)
        except rudin.LimitError as error:
            note(f"the table of patterns is left out: {error}")
            show(
                as_json,
                line,
                shifts=list(map(exact_text, result.shifts)),
                patterns=None,
                signed=text,
            )
