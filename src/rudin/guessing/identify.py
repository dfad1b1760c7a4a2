"""Finding a block-additive rule, or an automaton, that gives a list of terms."""

from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, signs_to_bits
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import check_integer
from rudin.errors import InputError
from rudin.guessing.automata import guess, guess_in
from rudin.guessing.fit import Fit
from rudin.guessing.weights import Search
from rudin.numeration.abstract_systems import AbstractNumeration, system_named
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.coercion import to_sequence
from rudin.sequences.morphic import Morphic, morphic_from_tables
from rudin.sequences.term_list import TermList


def identify(
    terms: Any,
    *,
    group: GroupLike | None = None,
    max_base: int = 36,
    max_rank: int = 8,
    automaton: bool = False,
    max_states: int = 256,
    numeration: str | Morphic | AbstractNumeration | None = None,
) -> Fit:
    """Find a block-additive rule, or a small automaton, that gives these terms.

    Weights must be confirmed by as many terms again. If none fit, the answer says whether a
    constant, other names for the letters or another first index would help. The terms that confirm
    an automaton must be as many as those that lead to it, and at least 12.

    Args:
        terms: a list from n = 0, or a `TermList` or its file from n = 1 or before. Signs are read
            over Z2.
        group: without it, every product of cyclic groups is tried, in every order of its factors.
        max_base: the greatest base to try.
        max_rank: the greatest rank to try.
        automaton: guess an automaton instead of weights.
        max_states: the most states that it may have.
        numeration: let it read digits in "fib", "trib", "pell" or "nara", or in the numeration of a
            morphic sequence. The rule is then a `Morphic`.

    >>> rudin.identify([0, 1, 1, 0, 1, 0, 0, 1]).sequence.weights
    array([0, 1])
    >>> print(rudin.identify([1, 0, 0, 1, 0, 1, 1, 0]).remarks[0])
    A rule fits once the constant 1 is subtracted from every term: block-additive, base 2, rank 1,
    over Z2.
    """
    term_list = (
        to_sequence(terms) if isinstance(terms, Sequence | str | PathLike) else TermList(terms)
    )
    if not isinstance(term_list, TermList):
        raise InputError("this is a rule already. Give a list of terms, like u[:256].")
    max_base = check_integer(max_base, "the greatest base", 2)
    max_rank = check_integer(max_rank, "the greatest rank", 1)
    if term_list.offset > 1 or term_list.offset + len(term_list.values) <= 0:
        raise InputError("a fit needs the terms from n = 0 or n = 1. Give the first terms too.")
    given, note = term_list.values[max(0, -term_list.offset) :], ""
    left_out: tuple[str, ...] = ()
    if term_list.offset < 0:
        left_out = (f"The {-term_list.offset} terms before n = 0 are not used.",)
    if numeration is not None and not automaton:
        raise InputError("a numeration is for the guess of an automaton. Add --automaton.")
    if automaton:
        state_limit, from_one = (
            check_integer(max_states, "the most states", 1),
            term_list.offset == 1,
        )
        if numeration is None:
            guessed = _fit_in_a_base(given, from_one, group, max_base, state_limit)
        else:
            guessed = _fit_in_a_numeration(numeration, given, from_one, group, state_limit)
        return replace(guessed, remarks=left_out + guessed.remarks)
    if given.min() < 0 and (np.abs(given) == 1).all():
        given, note = signs_to_bits(given), " (reading +1 as 0 and -1 as 1)"
    values = np.concatenate([[0], given]) if term_list.offset == 1 else given
    search = Search(None if group is None else Group(group), max_base, max_rank)
    if search.group is not None:
        search.group._check_elements(values, "the terms")
    if values[0] == 0 and (fit := search.fit(values)):
        return replace(fit, terms=len(given), note=note, remarks=left_out + fit.remarks)
    limits = (
        f"base <= {brief_text(max_base)}, rank <= {brief_text(max_rank)}, at most "
        f"{len(values) // 2} weights"
    )
    failure = Fit(None, len(given), 0, f"with {limits}, over {group or 'any group'}", left_out)
    if near := search.near_miss(given, from_one=term_list.offset == 1):
        change, rule = near
        remark = f"A rule fits once {change}: {rule.describe()}."
        return replace(failure, remarks=(*left_out, remark), nearly=rule)
    return failure


def _fit_in_a_base(
    given: Array, from_one: bool, group: GroupLike | None, max_base: int, max_states: int
) -> Fit:
    """Guess an automaton in some base up to `max_base`."""
    guesses = [guess(values, max_base, max_states) for values in _from_zero(given, from_one)]
    best = min(
        filter(None, guesses), key=lambda candidate: candidate.rule.transitions.size, default=None
    )
    if best is None:
        return _no_automaton(given, f"with base <= {brief_text(max_base)}", max_states)
    rule = Automaton(best.rule.transitions, best.rule.outputs, group=group)
    return _automaton_fit(rule, given, from_one, best.needed)


def _fit_in_a_numeration(
    numeration: str | Morphic | AbstractNumeration,
    given: Array,
    from_one: bool,
    group: GroupLike | None,
    max_states: int,
) -> Fit:
    """Guess an automaton in a named numeration system, or in that of a morphic sequence."""
    if isinstance(numeration, str | AbstractNumeration):
        system = (
            numeration if isinstance(numeration, AbstractNumeration) else system_named(numeration)
        )
        images, pairs = system.product_with(0, lambda *_: 0)
        numeration = morphic_from_tables(
            images, [[0] * system.accepting[valid] for valid, _ in pairs]
        )
    guesses = [guess_in(numeration._numeration, x, max_states) for x in _from_zero(given, from_one)]
    best = min(
        filter(None, guesses), key=lambda candidate: len(candidate.rule.children), default=None
    )
    if best is None:
        return _no_automaton(given, "with this numeration", max_states)
    rule = Morphic(best.rule.images, best.rule.coding, group=group)
    return _automaton_fit(rule, given, from_one, best.needed)


def _from_zero(given: Array, from_one: bool) -> list[Array]:
    """Return lists of terms from n = 0.

    If u(0) is not given, up to four letters are tried for it.
    """
    return [np.append(letter, given) for letter in np.unique(given)[:4]] if from_one else [given]


def _no_automaton(given: Array, where: str, max_states: int) -> Fit:
    limits = f"{where}, at most {brief_text(max_states)} states, and terms to confirm it"
    return Fit(None, len(given), 0, limits, automaton=True)


def _automaton_fit(rule: Automaton | Morphic, given: Array, from_one: bool, needed: int) -> Fit:
    remarks = (f"u(0) is not given, and is taken as {rule[0]}.",) if from_one else ()
    return Fit(rule, len(given), len(given) + from_one - needed, "", remarks, automaton=True)
