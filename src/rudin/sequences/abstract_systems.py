"""Conversion between morphisms and automata over an abstract numeration system, as Walnut has them.

A word is morphic exactly if it is automatic in some such system (Rigo and Maes, 2002). The letters
of the morphism are the states of the product of its automaton with that of the valid words.
"""

import re
from typing import Any

from rudin.algebra.graphs.search import Numbering
from rudin.errors import InputError, quoted
from rudin.limits import check_memory
from rudin.numeration.abstract_systems import AbstractNumeration
from rudin.sequences.morphic import Morphic, fewest_letters
from rudin.sequences.rules import Words

PartialTransitions = list[dict[int, int]]  # For each state, the successor under each valid digit.
_DelayedState = tuple[int, int | None, tuple[int, ...]]


def with_one_zero(table: list[list[int]], outputs: list[int]) -> tuple[list[list[int]], list[int]]:
    """Return an automaton whose output after any number of zeros is its output after no digit.

    The states that zeros alone reach are copied, and the copies come first. All other outputs stay.
    """
    zeros = Numbering(0)
    next_zero_state = [zeros.numbers([table[state][0]])[0] for state in zeros]
    shifted = [[state + len(next_zero_state) for state in row] for row in table]
    copies = [
        [successor, *shifted[state][1:]]
        for successor, state in zip(next_zero_state, zeros, strict=True)
    ]
    return copies + shifted, outputs[:1] * len(next_zero_state) + outputs


def reaches_sink(system: AbstractNumeration, table: list[list[int]], sink: int, lsd: bool) -> bool:
    """Return whether some valid word leads to the state `sink`, which no digit leaves.

    With `lsd` the automaton reads the word from its least significant end.
    """
    if lsd:
        # After a prefix, track the states from which its reversal leads to the sink.
        rows, initial = list(enumerate(table)), frozenset([sink])
        _, sets = system.product_with(
            initial, lambda targets, a: frozenset(s for s, row in rows if row[a] in targets)
        )
        return any(system.accepting[valid] and 0 in targets for valid, targets in sets)
    _, pairs = system.product_with(0, lambda state, digit: table[state][digit])
    return any(system.accepting[valid] and state == sink for valid, state in pairs)


def to_morphism(system: AbstractNumeration, table: Any, outputs: Any) -> tuple[Words, Words]:
    """Return the images and the code words for an automaton that reads in msd order."""
    images, pairs = system.product_with(0, lambda state, digit: int(table[state][digit]))
    codes = [[int(outputs[state])] if system.accepting[valid] else [] for valid, state in pairs]
    images, codes = fewest_letters(images, codes)
    if images[0][0]:
        raise InputError(
            "the output of this automaton depends on leading zeros. "
            "Add an initial state that the digit 0 keeps."
        )
    return images, codes


def to_automaton(
    u: Morphic, systems: list[AbstractNumeration]
) -> tuple[str, PartialTransitions, list[int]]:
    """Return the name of the first system that fits the word, and the automaton's tables in it."""
    for system in systems:
        if not re.fullmatch(r"\w+", system.name, re.ASCII):
            raise InputError(f"{quoted(system.name)} cannot name a numeration. Rename its file.")
        if tables := _automaton_in(u, system):
            return system.name, *tables
    raise InputError(
        f"the numeration of this sequence is not {' or '.join(s.name for s in systems)}. Give the "
        "file of its valid words with --to-numeration, or export it as a morphism."
    )


def _automaton_in(
    u: Morphic, system: AbstractNumeration
) -> tuple[PartialTransitions, list[int]] | None:
    """Return the transitions and outputs in a system, or None if its words do not fit the
    supertiles.

    If not every prefix of a valid word is valid, a code word of u stands for the last few digits.
    So the automaton works with a delay. Its state holds those last digits, and the states that the
    valid words and u had reached before them.
    """
    endings = _endings(system)
    digits = [
        [a for a, target in sorted(row.items()) if endings[target]] for row in system.transitions
    ]

    def fits(valid: int, state: int) -> bool:
        sizes = len(u.children[state]), len(u.codes[state])
        return sizes == (len(digits[valid]), len(endings[valid]))

    def step(before: _DelayedState, digit: int) -> _DelayedState:
        valid, state, delayed_digits = before
        oldest_digit, *last = (*delayed_digits, digit)
        if state is None or oldest_digit not in digits[valid] or not fits(valid, state):
            return 0, None, ()  # No number has these digits.
        return (
            system.transitions[valid][oldest_digit],
            u.children[state][digits[valid].index(oldest_digit)],
            (*last,),
        )

    first: _DelayedState = 0, 0, endings[0][0]
    images, pairs = system.product_with(first, step)
    labels = []
    for current, (valid, state, last) in pairs:
        if state is not None and not fits(valid, state):
            return None
        is_term = state is not None and system.accepting[current]
        labels.append(
            [current, u.codes[state or 0][endings[valid].index(last)] if is_term else u[0]]
        )
    images, labels = fewest_letters(images, labels)
    rows = zip(labels, images, strict=True)
    transitions = [
        dict(zip(sorted(system.transitions[current]), image, strict=True))
        for (current, _), image in rows
    ]
    return transitions, [term for _, term in labels]


def _endings(system: AbstractNumeration) -> list[list[tuple[int, ...]]]:
    """Return for each state the words of one fixed length that it accepts.

    That length is the least from which on the same states accept some word, as in
    `without_erasing`.
    """
    words: list[list[tuple[int, ...]]] = [[()] if accepts else [] for accepts in system.accepting]
    for _ in range(len(words) + 1):
        check_memory(
            100 * sum(len(words[target]) for row in system.transitions for target in row.values())
        )
        longer = [
            [(a, *word) for a, target in sorted(row.items()) for word in words[target]]
            for row in system.transitions
        ]
        if list(map(bool, longer)) == list(map(bool, words)):
            return words
        words = longer
    raise InputError(f"rudin cannot write {quoted(system.name)}, whose lengths of words alternate.")
