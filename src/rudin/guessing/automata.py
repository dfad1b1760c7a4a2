"""Guessing a small automaton from a list of terms.

The *kernel* of u is the set of its subsequences u(k^e n + r). It is finite exactly when u is
automatic, and its members are the states of an automaton that reads the lowest digit first. Two
members are taken for one if they agree as far as both are known. The blocks of terms below each
prefix give, in the same way, an automaton that reads the highest digit first. Either may be the
one that few terms can show, so both are tried. In a morphism's numeration only the second exists.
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

LEAST_SUPPORT = 12  # terms must confirm a rule; fewer agree too often by chance
Node = tuple[int, int]  # (k^e, r) for a member of the kernel, and (1, m) for a prefix
_Block = tuple[int, list[int]]  # a prefix in a numeration: its shape, and its start at each height
_Node = TypeVar("_Node")
_Rule = TypeVar("_Rule", Automaton, Morphic)


@dataclass(frozen=True)
class Guess(Generic[_Rule]):
    """An automaton that gives all the terms, and how many first terms lead to it."""

    rule: _Rule
    needed: int


def guess(values: Array, max_base: int, max_states: int) -> Guess[Automaton] | None:
    """The automaton with the fewest transitions that the other terms confirm well enough.

    They must be as many as those that it took to find it, and at least `LEAST_SUPPORT`.
    """
    letters, ranks = np.unique(narrowed(values), return_inverse=True)
    ranks, best = narrowed(ranks), None
    enough = _enough(values)
    for base in range(2, min(max_base, enough) + 1):
        most = max_states if best is None else min(max_states, best.rule.transitions.size // base)
        if best and common_root([base, best.rule.base]):
            continue
        for way in (_by_prefixes, _by_kernel):
            found = way(ranks[:enough], base, most if way is _by_prefixes else max_states)
            if found is None or (best and found.transitions.size >= best.rule.transitions.size):
                continue
            if found.states <= max_states and (found.terms(len(ranks)) == ranks).all():
                best = Guess(
                    found, _needed(ranks[:enough], found, partial(way, base=base, most=max_states))
                )
    if best is None:
        return None
    return Guess(Automaton(best.rule.transitions, letters[best.rule.outputs]), best.needed)


def guess_in(numeration: DumontThomas, values: Array, max_states: int) -> Guess[Morphic] | None:
    """The same for a morphism whose blocks are those of a numeration."""
    way, first = partial(_by_blocks, numeration, max_states), narrowed(values[: _enough(values)])
    found = way(first)
    if found is None or (found.terms(len(values)) != values).any():
        return None
    return Guess(found, _needed(first, found, way))


def _enough(values: Array) -> int:
    """How many terms may be used to find a rule."""
    return max(0, min(len(values) // 2, len(values) - LEAST_SUPPORT))


def _needed(ranks: Array, found: _Rule, way: Callable[[Array], _Rule | None]) -> int:
    """A number of first terms that gives this rule, where one fewer does not."""

    def gives_it(count: int) -> bool:
        return way(ranks[:count]) == found

    high = 1
    while high < len(ranks) and not gives_it(high):
        high *= 2
    low, high = high // 2, min(high, len(ranks))
    return low + 1 + bisect_left(range(low + 1, high), True, key=gives_it)


def _by_prefixes(ranks: Array, base: int, most: int) -> Automaton | None:
    def known(node: Node) -> bytes:
        """The terms below the prefix, level by level."""
        first, width, blocks = node[1], 1, []
        while first < len(ranks) and width <= len(ranks) * base:
            blocks.append(ranks[first : first + width].tobytes())
            if first + width > len(ranks):
                break
            first, width = first * base, width * base
        return b"".join(blocks)

    found = _merge((1, 0), most, known, lambda node: ((1, node[1] * base + a) for a in range(base)))
    return found and Automaton(found[0], [int(ranks[n]) for _, n in found[1]]).minimised()


def _by_blocks(numeration: DumontThomas, most: int, terms: Array) -> Morphic | None:
    top = numeration.digit_count(len(terms))

    def known(node: _Block) -> bytes:
        """The shape, which must agree too, and the blocks from height 1 up."""
        shape, starts = node
        if starts[0] + numeration.code_lengths[shape] > len(terms):
            return b""
        blocks = [shape.to_bytes(4, "big")]
        for height, start in enumerate(starts, 1):
            end = start + numeration.lengths(height)[shape]
            blocks.append(terms[start:end].tobytes())
            if end > len(terms):
                break
        return b"".join(blocks)

    def children(node: _Block) -> Iterable[_Block]:
        shape, starts = node
        pieces = [numeration.subtiles(shape, height) for height in range(1, len(starts))]
        for digit, child in enumerate(numeration.images[shape]):
            own = [start + row[digit].start for start, row in zip(starts[1:], pieces, strict=True)]
            yield child, [*own, len(terms)]

    found = _merge((0, [0] * (top + 1)), most, known, children)
    if found is None:
        return None
    codes = [terms[at[0] :][: numeration.code_lengths[shape]].tolist() for shape, at in found[1]]
    return morphic_from_tables(found[0], codes)


def _by_kernel(ranks: Array, base: int, most: int) -> Automaton | None:
    def known(node: Node) -> bytes:
        return ranks[node[1] :: node[0]].tobytes() if node[0] <= len(ranks) else b""

    def children(node: Node) -> Iterable[Node]:
        return ((node[0] * base, node[1] + digit * node[0]) for digit in range(base))

    if (found := _merge((1, 0), most, known, children)) is None:
        return None
    try:
        with lowered_limits(16):
            return Automaton.from_lsd(found[0], [int(ranks[n]) for _, n in found[1]]).minimised()
    except LimitError:
        return None


def _merge(
    root: _Node,
    most: int,
    known: Callable[[_Node], bytes],
    children: Callable[[_Node], Iterable[_Node]],
) -> tuple[list[list[int]], list[_Node]] | None:
    """Transitions and nodes, with a state for each node that agrees with no earlier one.

    None says that the states passed `most`, or that the terms ran out before the table closed.
    """
    nodes, seen, table = [root], [known(root)], []
    for node in nodes:
        row = []
        for following in children(node):
            if not (terms := known(following)):
                return None
            agreeing = (
                s for s, old in enumerate(seen) if old.startswith(terms) or terms.startswith(old)
            )
            row.append(next(agreeing, len(nodes)))
            if row[-1] == len(nodes):
                if len(nodes) >= most:
                    return None
                nodes.append(following)
                seen.append(terms)
        table.append(row)
    return table, nodes
