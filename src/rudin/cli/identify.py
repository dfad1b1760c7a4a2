"""`rudin identify`."""

from typing import Annotated

import rudin
from rudin.cli.options import Index, Json, argument, flag, option, output_option
from rudin.cli.printing import note, show
from rudin.formats.native import to_data
from rudin.formats.walnut import read_system


def run(
    terms: Annotated[
        str, argument("TERMS", "A file of terms, a b-file, - for standard input, or typed terms.")
    ],
    group: Annotated[str | None, option("G", "Try only this group.")] = None,
    automaton: Annotated[
        bool, flag("--automaton", "Guess a small automaton instead of weights.")
    ] = False,
    numeration: Annotated[
        str | None,
        option("NAME", "With --automaton: fib, trib, pell, nara, or a file of valid words."),
    ] = None,
    max_states: Annotated[int, option("S", "With --automaton, the most states.")] = 256,
    max_base: Annotated[int, option("K", "The greatest base to try.")] = 36,
    max_rank: Annotated[int, option("L", "The greatest rank to try.")] = 8,
    digits: Annotated[
        bool, flag("--digits", "Read each digit as a term, as in 2102 1201.")
    ] = False,
    index: Index = None,
    output: Annotated[str | None, output_option("Save the rule as JSON.")] = None,
    as_json: Json = False,
) -> None:
    """Fit a block-additive rule, or an automaton, to a list of terms.

    Example: rudin identify 0,0,0,1,0,0,1,0,0,0,0,1,1,1,0,1
    """
    listed = rudin.load(
        terms, group=group, entries="digits" if digits else "terms", index=index, notify=note
    )
    if not isinstance(listed, rudin.TermList):
        raise rudin.InputError(
            "this is a rule already. Give a list of terms, as `rudin terms` writes."
        )
    fit = rudin.identify(
        listed,
        group=group,
        max_base=max_base,
        max_rank=max_rank,
        automaton=automaton,
        max_states=max_states,
        numeration=None if numeration is None else read_system(numeration),
    )
    if output is not None and fit.sequence is not None:
        rudin.export(fit.sequence, "json", output)
    elif output is not None:
        note("no file was written, since no rule fits the terms as they are")
    show(
        as_json,
        fit,
        fits=bool(fit),
        terms=str(fit.terms),
        support=str(fit.support),
        sequence=fit.sequence and to_data(fit.sequence),
        remarks=fit.remarks,
        nearly=fit.nearly and to_data(fit.nearly),
    )
