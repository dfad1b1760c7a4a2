"""Between a morphism and an automaton that reads the valid words of a numeration system."""

import re
from typing import Any

from rudin.algebra.graphs.search import Numbering
from rudin.errors import InputError, quoted
from rudin.limits import check_memory
from rudin.numeration.abstract_systems import AbstractNumeration
from rudin.sequences.morphic import Morphic, fewest_letters
from rudin.sequences.rules import Words

Moves = list[dict[int, int]]  # for each state, where its digits lead
_Delayed = tuple[int, int | None, tuple[int, ...]]


def with_one_zero(table: list[list[int]], outputs: list[int]) -> tuple[list[list[int]], list[int]]:
    """The automaton in which the term 0 is that of no digits, however many zeros are read.

    The states that zeros alone reach are copied, and come first. Nothing else changes.
    """
    zeros = Numbering(0)
    loop = [zeros.numbers([table[state][0]])[0] for state in zeros]
    moved = [[state + len(loop) for state in row] for row in table]
    copies = [[following, *moved[state][1:]] for following, state in zip(loop, zeros, strict=True)]
    return copies + moved, outputs[:1] * len(loop) + outputs


def reaches(system: AbstractNumeration, table: list[list[int]], sink: int, lsd: bool) -> bool:
    """Whether a valid word, read from either end, leads to a state that no digit leaves."""
    if lsd:  # after the first digits of a word, the states from which they would lead there
        rows, first = list(enumerate(table)), frozenset([sink])
        _, sets = system.product_with(
            first, lambda into, a: frozenset(s for s, row in rows if row[a] in into)
        )
        return any(system.accepting[valid] and 0 in into for valid, into in sets)
    _, pairs = system.product_with(0, lambda state, digit: table[state][digit])
    return any(system.accepting[valid] and state == sink for valid, state in pairs)


def morphism(system: AbstractNumeration, table: Any, outputs: Any) -> tuple[Words, Words]:
    """The images and the code words of an automaton that reads the most significant digit first."""
    images, pairs = system.product_with(0, lambda state, digit: int(table[state][digit]))
    codes = [[int(outputs[state])] * system.accepting[valid] for valid, state in pairs]
    images, codes = fewest_letters(images, codes)
    if images[0][0]:
        raise InputError(
            "the output of this automaton depends on leading zeros. "
            "Add an initial state that the digit 0 keeps."
        )
    return images, codes


def automaton(u: Morphic, systems: list[AbstractNumeration]) -> tuple[str, Moves, list[int]]:
    """The first of some systems that is the sequence's numeration, and the automaton in it."""
    for system in systems:
        if not re.fullmatch(r"\w+", system.name, re.ASCII):
            raise InputError(f"{quoted(system.name)} cannot name a numeration. Rename its file.")
        if found := _automaton_in(u, system):
            return system.name, *found
    raise InputError(
        f"the numeration of this sequence is not {' or '.join(s.name for s in systems)}. Give the "
        "file of its valid words with --to-numeration, or export it as a morphism."
    )


def _automaton_in(u: Morphic, system: AbstractNumeration) -> tuple[Moves, list[int]] | None:
    """The automaton, if the sequence's blocks are cut as the valid words are.

    Where not every prefix is valid, a code word stands for the last few digits. So a state holds
    those digits, and the states of the valid words and of u before them.
    """
    endings = _endings(system)
    digits = [[a for a, to in sorted(row.items()) if endings[to]] for row in system.transitions]

    def fits(valid: int, state: int) -> bool:
        sizes = len(u.children[state]), len(u.codes[state])
        return sizes == (len(digits[valid]), len(endings[valid]))

    def step(before: _Delayed, digit: int) -> _Delayed:
        valid, state, (oldest, *last) = before[0], before[1], (*before[2], digit)
        if state is None or oldest not in digits[valid] or not fits(valid, state):
            return 0, None, ()  # no number is written so
        return (
            system.transitions[valid][oldest],
            u.children[state][digits[valid].index(oldest)],
            (*last,),
        )

    first: _Delayed = 0, 0, endings[0][0]
    images, pairs = system.product_with(first, step)
    labels = []
    for now, (valid, state, last) in pairs:
        if state is not None and not fits(valid, state):
            return None
        is_term = state is not None and system.accepting[now]
        labels.append([now, u.codes[state or 0][endings[valid].index(last)] if is_term else u[0]])
    images, labels = fewest_letters(images, labels)
    rows = zip(labels, images, strict=True)
    moves = [
        dict(zip(sorted(system.transitions[now]), image, strict=True)) for (now, _), image in rows
    ]
    return moves, [term for _, term in labels]


def _endings(system: AbstractNumeration) -> list[list[tuple[int, ...]]]:
    """For each state, the words of one length that it accepts.

    The length is the least from which the same states accept any, as in `without_erasing`.
    """
    words: list[list[tuple[int, ...]]] = [[()] * accepts for accepts in system.accepting]
    for _ in range(len(words) + 1):
        check_memory(100 * sum(len(words[to]) for row in system.transitions for to in row.values()))
        longer = [
            [(a, *word) for a, to in sorted(row.items()) for word in words[to]]
            for row in system.transitions
        ]
        if list(map(bool, longer)) == list(map(bool, words)):
            return words
        words = longer
    raise InputError(f"rudin cannot write {quoted(system.name)}, whose lengths of words alternate.")
