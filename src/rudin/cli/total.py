"""`rudin total`."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_point
from rudin.algebra.integers import scalar_if_1d
from rudin.cli.inputs import named_sequences
from rudin.cli.options import Character, Expression, Json, Let, LetGroup, flag, option
from rudin.cli.printing import show


def run(
    expression: Expression,
    let: Let = None,
    length: Annotated[str | None, option("N", "Every index lies below N.")] = None,
    growth: Annotated[
        bool, flag("--growth", "Give the exact rate of growth at powers of the base.")
    ] = False,
    character: Character = 1,
    group: LetGroup = None,
    as_json: Json = False,
) -> None:
    r"""The exact sum of an expression in terms, over all values of its variables.

    A factor is a sign or phase T\[n+2*r], its conjugate conj(T\[a+b-c]), or a power T\[n]^2.

    A comparison, like (T\[n]==0) or (T\[n]!=T\[n+r]), is 1 or 0. Factors like n^2, (-1)^n and 1/3
    serve too, and products may be added.

    Example: rudin total "T[3*n]" --let T=thue-morse --length 10^30 --growth
    """
    result = rudin.total(
        expression,
        named_sequences(let, group),
        None if length is None else scalar_if_1d(parse_point(length)),
        character=character,
        growth=growth,
    )
    if result.value is None and not growth:
        raise rudin.InputError("a sum needs a length, like --length 10^30; or ask for --growth.")
    show(as_json, result)
