"""`rudin derive`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer, parse_point
from rudin.cli.inputs import named_sequences
from rudin.cli.options import Expression, Json, Let, LetGroup, option, output_option
from rudin.cli.printing import note, show, wrote
from rudin.cli.progress import display
from rudin.expressions.derive import is_linear
from rudin.formats.writing.export import WRITERS
from rudin.sequences.base import PREVIEW_LENGTH


def run(
    expression: Expression,
    let: Let = None,
    group: LetGroup = None,
    output: Annotated[str | None, output_option("Save the result.")] = None,
    to: Annotated[str, option("FORMAT", f"Its format: {', '.join(WRITERS)}.")] = "json",
    length: Annotated[
        str | None, option("N", "Save so many terms instead, which works in any bases.")
    ] = None,
    as_json: Json = False,
) -> None:
    r"""A new sequence from others: progressions, sums, pairs, recodings and changes of base.

    T[3*n+1] is a progression and P\[n,n] a diagonal.

    Also: T + R, T - R, 2*T, T + 1, pair(T, R), recode(T, 0->1, 1->0), base(T, 4).

    With --length, also T\[n^2], T\[prime(n)], where prime(0) is 2.

    Example: rudin derive "T[2*n+3] + R[3*n+4]" --let T=thue-morse --let R=rudin-shapiro -o v.json
    """
    named = named_sequences(let, group)
    u = rudin.derive(expression, named)
    if length is None and not is_linear(expression, named):
        raise rudin.InputError(
            "an index that is not linear gives terms, but no automaton. Give --length N and -o."
        )
    if output is None and (length is not None or to != "json"):
        raise rudin.InputError("--length and --to say what to save. Name the file with -o.")
    if output is not None and length is not None:
        if to != "json":
            note("--to is for a rule; the suffix of the file picks the format of terms")
        rudin.write_terms(u, output, parse_point(length), progress=display.update)
    elif output is not None:
        if u._as_dfao() is None:
            raise rudin.InputError(f"this is a {u.describe()}. Save its terms, with --length N.")
        rudin.export(u, to, output)
    shown = min(PREVIEW_LENGTH, parse_integer(length)) if length and u.dimension == 1 else None
    terms = (u._preview() if shown is None else u.terms(shown)).ravel().tolist()
    lines = [u.describe(), " ".join(map(str, terms)) + " ..."]
    if output is not None:
        lines = wrote(output, "\n".join([*lines, f"Wrote {output}."]))
    show(as_json, *lines, file=output, description=u.describe(), terms=terms)
