"""Finitely many shifts whose vectors span those of all shifts.

A linear condition holds at every shift if it holds at these. They are picked modulo a prime, and
at the end an exact rank confirms that all the others depend on them.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integers import Point
from rudin.algebra.span import independent_modulo, rank
from rudin.engine.transitions import Letter, Transitions, Vector, addition_steps
from rudin.limits import OPEN_ENDED, spend
from rudin.numeration.overlaps import Overlaps

_RANK_STEPS = 10_000  # to set up a rank, however small
FIRST_PRIME = 2**31 - 1  # so that a product of two residues fits 64 bits


class Node(NamedTuple):
    """The coordinates of the variables that were read, and their vector."""

    at: Point
    vector: Vector


def spanning(
    transitions: Transitions,
    seeds: list[Node],
    children: Callable[[list[Node]], list[Node]],
    class_of: Callable[[Point], Hashable],
    weight: int,
) -> Iterator[Node]:
    """Nodes, fewest digits first, that span the seeds' descendants in each class.

    A node's class must settle those of its children. Denominators count as one more coordinate.
    The work on the spans counts `weight` times.
    """
    prime = FIRST_PRIME
    while True:
        spans: dict[Hashable, _Span] = defaultdict(partial(_Span, transitions, prime, weight))
        generation = seeds
        while generation:
            members = defaultdict(list)
            for number, node in enumerate(generation):
                members[class_of(node.at)].append(number)
            chosen = []
            for name, numbers in members.items():
                vectors = [generation[number].vector for number in numbers]
                chosen += [numbers[at] for at in spans[name].grow(vectors)]
            new = [generation[number] for number in sorted(chosen)]
            yield from new
            generation = children(new) if new else []
        if all(span.is_confirmed() for span in spans.values()):
            return
        prime = _prime_below(prime)  # this one hid a vector, which happens once in 10^9 times


def in_a_numeration(
    transitions: Transitions, carries: Overlaps, starts: list[Vector]
) -> Iterator[Node]:
    """Shifts, fewest digits first, whose last vectors span those of all shifts but 0; and 0."""
    top, (last,) = carries.top, carries.additions

    def children(nodes: list[Node]) -> list[Node]:  # each is at its shape, and then its digits
        return [
            Node((shape, digit, *word), transitions.read(vector, Letter(top, digit)))
            for (kind, *word), vector in nodes
            for digit, shape in enumerate(top.children[kind])
        ]

    def class_of(at: Point) -> Hashable:
        return at[0], any(at[1:])

    seeds = [Node((0,), start) for start in starts]
    for (kind, *word), vector in spanning(transitions, seeds, children, class_of, OPEN_ENDED):
        for digit in range(len(last.children[kind])):
            shift = carries.numeration.value([digit, *word])
            yield Node((shift,), transitions.read(vector, Letter(last, digit)))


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
            new = [
                fresh[row - before]
                for row in independent_modulo(table, self._prime)
                if row >= before
            ]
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
        spend(self._weight * (_RANK_STEPS + numerators.size * each))
        denominators = np.array([vector.denominator for vector in vectors], object)
        return np.column_stack([numerators, widened(denominators, 1)])


def _prime_below(prime: int) -> int:
    from flint import fmpz

    return next(n for n in range(prime - 1, 1, -1) if fmpz(n).is_prime())
