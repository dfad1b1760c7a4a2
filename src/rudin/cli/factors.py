"""`rudin factors`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import exact_text, parse_point, parse_range
from rudin.algebra.numbers.algebraic import field_definition, field_json, field_to_define
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.cli.options import Json, flag, option
from rudin.cli.printing import note, show
from rudin.display import Table
from rudin.text import formula


def run(
    u: rudin.Sequence,
    length: Annotated[
        str, option("N", "The length of a factor, or A..B; in two dimensions, like 2x2.")
    ],
    frequencies: Annotated[
        bool, flag("--frequencies", "Also list the limiting frequencies.")
    ] = False,
    as_json: Json = False,
) -> None:
    """The number of factors of a length, and their frequencies. Length 1 gives the letters.

    Example: rudin factors rudin-shapiro --length 3 --frequencies
    """
    if isinstance(u, rudin.TermList):
        note(f"these are the factors within the {len(u.values)} terms; further terms may add more")
    if ".." in length:
        _show_range(u, parse_range(length), frequencies, as_json)
        return
    shape = parse_point(length)
    count = exact_text(rudin.factor_count(u, shape))
    line = f"There are {count} factors of length {exact_text(shape)}."
    if not frequencies:
        show(as_json, line, count=count, counts=[count])
        return
    by_factor = rudin.factor_frequencies(u, shape)
    field = field_to_define(by_factor.values())
    columns: dict[str, list[str]] = {
        "factor": [" ".join(map(str, factor)) for factor in by_factor],
        "frequency": [formula(number_text(f)) for f in by_factor.values()],
    }
    if rudin.Algebraic in map(type, by_factor.values()):
        columns["about"] = [f"{float(f):.6g}" for f in by_factor.values()]
    show(
        as_json,
        line,
        Table.of(columns),
        *field_definition(field),
        count=count,
        counts=[count],
        patterns=[
            {"values": p, "frequency": number_text(f), "about": float(f)}
            for p, f in by_factor.items()
        ],
        **field_json(field),
    )


def _show_range(u: rudin.Sequence, lengths: range, frequencies: bool, as_json: bool) -> None:
    if frequencies:
        raise rudin.InputError("--frequencies is for one length. Give one, not a range.")
    counts = [exact_text(count) for count in rudin.factor_counts(u, lengths)]
    table = Table(("length", "factors"), tuple(zip(map(exact_text, lengths), counts, strict=True)))
    show(as_json, table, counts=counts)
