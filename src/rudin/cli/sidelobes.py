"""`rudin sidelobes`."""

from typing import Annotated

import rudin
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.cli.inputs import Either
from rudin.cli.options import Character, Json, Start, WithStart, flag, maybe_point, option
from rudin.cli.printing import note, show
from rudin.limits import lowered_limits
from rudin.sequences.coercion import to_sequence
from rudin.sequences.dfao import require_dfao
from rudin.sequences.special_lengths import supertile_lengths
from rudin.text import Text


def run(
    either: Either,
    length: Annotated[
        str | None, option("N", "How many terms, like 1000 or 512x512. A signal has its own.")
    ] = None,
    character: Character = 1,
    start: Start = None,
    second_input: Either | None = None,
    other_start: WithStart = None,
    limit: Annotated[
        bool, flag("--limit", "Try for longer to find what the merit factor tends to.")
    ] = False,
    as_json: Json = False,
) -> None:
    """The peak sidelobe, its shift, the energy and the merit factor, exactly, at any length.

    SEQUENCE may be any signal too. Unless its terms are integers, the figures are then floats.

    Example: rudin sidelobes rudin-shapiro --length 2^50
    """

    def serves(u: rudin.Sequence) -> bool:
        return u._has_group and (length is not None or isinstance(u, rudin.TermList))

    u = either.read(serves)
    second = second_input.read() if second_input else None
    result = rudin.sidelobes(
        u,
        maybe_point(length),
        character=character,
        other=second,
        start=maybe_point(start),
        other_start=maybe_point(other_start),
    )
    if limit and not isinstance(u, rudin.Sequence):
        raise rudin.InputError("--limit is for an endless sequence, and a signal has an end.")
    dfao = u._as_dfao() if isinstance(u, rudin.Sequence) else None
    is_quick = dfao and dfao.dimension == 1 and dfao._numeration.is_pisot
    if limit and (result.cross or start is not None):
        note("the merit factor is followed to its limit only for one sequence, from its first term")
    if result.cross or start is not None or not (limit or is_quick):
        show(as_json, result, merit_limit=None)
        return
    try:
        with lowered_limits(1 if limit else 16):
            value = rudin.merit_limit(to_sequence(u), character=character)
        text = None if value is None else number_text(value)
        finding = "has no limit" if text is None else f"tends to ${text}$"
    except rudin.LimitError:
        if limit:
            raise
        text, finding = None, "was not followed to its limit; --limit tries harder"
    dfao = require_dfao(to_sequence(u), "this")
    lengths = supertile_lengths(dfao._numeration, [dfao])
    sentences = Text(f"At $N = {lengths.symbol}$, the merit factor {finding}."), *lengths.definition
    show(as_json, result, *sentences, merit_limit=text, **lengths.to_json())
