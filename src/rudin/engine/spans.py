"""Finitely many shifts whose vectors span those of all shifts.

A linear condition holds at every shift if it holds at these. They are picked modulo a prime, and
at the end an exact rank confirms that all the others depend on them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.span import independent_modulo, rank
from rudin.costs import OPEN_ENDED, SET_UP
from rudin.engine.starts import Node, Starts
from rudin.engine.transitions import Letter, Transitions, Vector, addition_steps
from rudin.limits import spend

FIRST_PRIME = 2**31 - 1  # so that a product of two residues fits 64 bits
_EDGE_STEPS = 10  # to follow an edge from one of many vectors


def spanning(starts: Starts, modulus: int) -> Iterator[Node]:
    """The work of `WeightedAutomaton.spanning`. Each prefix is given with every last digit."""
    t = starts.transitions
    for prefix, vector in _prefixes(starts, modulus):
        for digit, point in enumerate(t.schedule.numeration.completed(prefix)):
            last = [t.read(vector, Letter(cut, digit)) for cut in t.schedule.cuts]
            yield Node(point, *last or [vector])


def _prefixes(starts: Starts, modulus: int) -> Iterator[Node]:
    """Nodes, fewest digits first, that span all of their class. Denominators are a coordinate."""
    t, prime = starts.transitions, FIRST_PRIME
    # Many classes keep each span small, and say in advance how much work there is at least.
    weight, classes = (OPEN_ENDED, 1) if modulus == 1 else (1, modulus ** len(starts.nodes[0].at))
    edge_steps = _EDGE_STEPS * t.schedule.highest.branches * t.schedule.summed
    while True:
        spans: dict[Hashable, _Span] = defaultdict(partial(_Span, t, prime, weight))
        generation = list(starts.nodes)
        while generation:
            members = defaultdict(list)
            for number, (prefix, _) in enumerate(generation):
                members[t.schedule.numeration.class_of(prefix, t.dimension, modulus)].append(number)
            chosen = []
            for name, numbers in members.items():
                vectors = [generation[number].vector for number in numbers]
                chosen += [numbers[at] for at in spans[name].grow(vectors)]
            new = [generation[number] for number in sorted(chosen)]
            yield from new
            sizes = [len(node.vector.states) for node in new] or [0]
            spend((weight - 1) * edge_steps * sum(sizes), ahead=classes * edge_steps * min(sizes))
            generation = _children(starts, new) if new else []
        if all(span.is_confirmed() for span in spans.values()):
            return
        prime = _prime_below(prime)  # this one hid a vector, which happens once in 10^9 times


def _children(starts: Starts, nodes: list[Node]) -> list[Node]:
    t, top = starts.transitions, starts.transitions.schedule.highest
    letters = [Letter(top, digit) for digit in range(top.branches)]
    return [
        Node(child, vector.divided(starts.divisor).reduced())
        for node, after in zip(nodes, t.read_each([x.vector for x in nodes], letters), strict=True)
        for child, vector in zip(t.schedule.numeration.extended(node.at), after, strict=False)
    ]


class _Span:
    """Independent vectors, and others that depend on them modulo the prime."""

    def __init__(self, transitions: Transitions, prime: int, weight: int) -> None:
        self._transitions, self._prime, self._weight = transitions, prime, weight
        self._basis: list[Vector] = []
        self._others: list[Vector] = []
        self._seen: set[Hashable] = set()

    def grow(self, vectors: list[Vector]) -> list[int]:
        """Take in some vectors, and give the places of those that enlarge the span."""
        fresh = []
        for at, vector in enumerate(vectors):
            if (key := vector.key()) not in self._seen:
                self._seen.add(key)
                fresh.append(at)
        new, before = fresh, len(self._basis)
        if fresh and before + len(fresh) > 1:
            table = self._table(self._basis + [vectors[at] for at in fresh])
            independent = independent_modulo(table, self._prime)
            new = [fresh[row - before] for row in independent if row >= before]
        self._basis += [vectors[at] for at in new]
        self._others += [vectors[at] for at in set(fresh) - set(new)]
        return new

    def is_confirmed(self) -> bool:
        """Whether the basis is one over the rationals too."""
        if not self._others:
            return True
        return rank(self._table(self._basis + self._others)) == len(self._basis)

    def _table(self, vectors: list[Vector]) -> Array:
        numerators = self._transitions.aligned(vectors)[1]
        each = 4 * addition_steps(numerators) + min(numerators.shape) // 50
        spend(self._weight * (SET_UP + numerators.size * each))
        denominators = np.array([vector.denominator for vector in vectors], object)
        return np.column_stack([numerators, widened(denominators, 1)])


def _prime_below(prime: int) -> int:
    from flint import fmpz

    return next(n for n in range(prime - 1, 1, -1) if fmpz(n).is_prime())
