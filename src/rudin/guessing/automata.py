"""Guessing a small automaton from a list of terms.

The k-kernel of u is the set of its subsequences u(k^e n + r). It is finite exactly when u is
k-automatic, and its members are then the states of an automaton that reads the least significant
digit first. We guess that two members are equal if they agree as far as both are known.

In the same way, the terms whose indices begin with a given prefix define a state of an automaton
that reads the most significant digit first. Either automaton may be the one that is small enough to
be seen in few terms, so both are tried. For a Dumont-Thomas numeration only the second exists.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from rudin.algebra.arrays import Array, narrowed
from rudin.algebra.integers import common_root
from rudin.errors import LimitError
from rudin.limits import lowered_limits
from rudin.numeration.dumont_thomas import DumontThomas
from rudin.sequences.automaton import Automaton
from rudin.sequences.morphic import Morphic, morphic_from_tables

LEAST_SUPPORT = 12  # The terms that must confirm a rule. Fewer agree too often by chance.
Node = tuple[int, int]  # (k^e, r) for a member of the kernel, and (1, m) for a prefix
# A prefix in a Dumont-Thomas numeration: its letter, and where its supertile starts at each level.
_Block = tuple[int, list[int]]
_Node = TypeVar("_Node")
_Rule = TypeVar("_Rule", Automaton, Morphic)


@dataclass(frozen=True)
class Guess(Generic[_Rule]):
    """An automaton that produces all the terms, and the number of terms that were
    needed to find it.
    """

    rule: _Rule
    needed: int


def guess(values: Array, max_base: int, max_states: int) -> Guess[Automaton] | None:
    """Return the automaton with the fewest transitions that fits the terms, if one is found.

    It is guessed from at most half of the terms, and at least `LEAST_SUPPORT` more must confirm it.
    """
    letters, ranks = np.unique(narrowed(values), return_inverse=True)
    ranks = narrowed(ranks)
    training = ranks[: _training_length(values)]
    best: Guess[Automaton] | None = None
    for base in range(2, min(max_base, len(training)) + 1):
        if best and common_root([base, best.rule.base]):
            continue  # A related base describes the same sequences, with a larger table.
        to_beat = min(max_states, best.rule.transitions.size // base) if best else max_states
        # The kernel may have more members than the final automaton has states.
        for method, state_limit in (_by_prefixes, to_beat), (_by_kernel, max_states):
            candidate = method(training, base, state_limit)
            if candidate is None or candidate.states > max_states:
                continue
            is_smaller = not best or candidate.transitions.size < best.rule.transitions.size
            if is_smaller and (candidate.terms(len(ranks)) == ranks).all():
                rerun = partial(method, base=base, max_states=max_states)
                best = Guess(candidate, _terms_needed(training, candidate, rerun))
    if best is None:
        return None
    return Guess(Automaton(best.rule.transitions, letters[best.rule.outputs]), best.needed)


def guess_in(numeration: DumontThomas, values: Array, max_states: int) -> Guess[Morphic] | None:
    """Return a morphic sequence in the given numeration that fits the terms, if one is found."""
    method, training = (
        partial(_by_blocks, numeration, max_states),
        narrowed(values[: _training_length(values)]),
    )
    candidate = method(training)
    if candidate is None or (candidate.terms(len(values)) != values).any():
        return None
    return Guess(candidate, _terms_needed(training, candidate, method))


def _training_length(values: Array) -> int:
    """Return how many terms may be used to find a rule. The others must confirm it."""
    return max(0, min(len(values) // 2, len(values) - LEAST_SUPPORT))


def _terms_needed(ranks: Array, rule: _Rule, method: Callable[[Array], _Rule | None]) -> int:
    """Return a number of first terms from which the method finds the rule, but not from
    one fewer.
    """

    def gives_it(count: int) -> bool:
        return method(ranks[:count]) == rule

    high = 1
    while high < len(ranks) and not gives_it(high):
        high *= 2
    low, high = high // 2, min(high, len(ranks))
    return low + 1 + bisect_left(range(low + 1, high), True, key=gives_it)


def _by_prefixes(ranks: Array, base: int, max_states: int) -> Automaton | None:
    """Guess the automaton that reads the most significant digit first."""

    def known_terms(node: Node) -> bytes:
        """Return the terms whose indices are the prefix followed by 0, 1, 2, ... digits."""
        first, width, blocks = node[1], 1, []
        while first < len(ranks) and width <= len(ranks) * base:
            blocks.append(ranks[first : first + width].tobytes())
            if first + width > len(ranks):
                break
            first, width = first * base, width * base
        return b"".join(blocks)

    merged = _merge_states(
        (1, 0), max_states, known_terms, lambda node: ((1, node[1] * base + a) for a in range(base))
    )
    return merged and Automaton(merged[0], [int(ranks[n]) for _, n in merged[1]]).minimised()


def _by_blocks(numeration: DumontThomas, max_states: int, terms: Array) -> Morphic | None:
    """Guess a morphism whose supertiles have the same lengths as those of the numeration."""
    top = numeration.digit_count(len(terms))

    def known_terms(node: _Block) -> bytes:
        """Return the letter, which must agree too, and the supertiles from level 1 upwards."""
        letter, starts = node
        if starts[0] + numeration.code_lengths[letter] > len(terms):
            return b""
        blocks = [letter.to_bytes(4, "big")]
        for level, start in enumerate(starts, 1):
            end = start + numeration.lengths(level)[letter]
            blocks.append(terms[start:end].tobytes())
            if end > len(terms):
                break
        return b"".join(blocks)

    def children(node: _Block) -> Iterable[_Block]:
        letter, starts = node
        pieces = [numeration.subtiles(letter, level) for level in range(1, len(starts))]
        for digit, child in enumerate(numeration.images[letter]):
            child_starts = [
                start + row[digit].start for start, row in zip(starts[1:], pieces, strict=True)
            ]
            yield child, [*child_starts, len(terms)]

    merged = _merge_states((0, [0] * (top + 1)), max_states, known_terms, children)
    if merged is None:
        return None
    codes = [
        terms[positions[0] :][: numeration.code_lengths[letter]].tolist()
        for letter, positions in merged[1]
    ]
    return morphic_from_tables(merged[0], codes)


def _by_kernel(ranks: Array, base: int, max_states: int) -> Automaton | None:
    """Guess the k-kernel, and convert its automaton to read the most significant digit first."""

    def known_terms(node: Node) -> bytes:
        return ranks[node[1] :: node[0]].tobytes() if node[0] <= len(ranks) else b""

    def children(node: Node) -> Iterable[Node]:
        return ((node[0] * base, node[1] + digit * node[0]) for digit in range(base))

    if (merged := _merge_states((1, 0), max_states, known_terms, children)) is None:
        return None
    try:
        with lowered_limits(16):
            return Automaton.from_lsd(merged[0], [int(ranks[n]) for _, n in merged[1]]).minimised()
    except LimitError:
        return None


def _merge_states(
    root: _Node,
    max_states: int,
    known_terms: Callable[[_Node], bytes],
    children: Callable[[_Node], Iterable[_Node]],
) -> tuple[list[list[int]], list[_Node]] | None:
    """Explore a tree breadth first, merging each node with the first earlier one that agrees with
    it.

    Returns:
        The transition table and the node of each state. The result is None if there would be more
        than `max_states` states, or if the terms run out before the table is complete.
    """
    nodes, seen, table = [root], [known_terms(root)], []
    for node in nodes:
        row = []
        for child in children(node):
            if not (terms := known_terms(child)):
                return None
            agreeing = (
                s
                for s, earlier in enumerate(seen)
                if earlier.startswith(terms) or terms.startswith(earlier)
            )
            row.append(next(agreeing, len(nodes)))
            if row[-1] == len(nodes):
                if len(nodes) >= max_states:
                    return None
                nodes.append(child)
                seen.append(terms)
        table.append(row)
    return table, nodes
