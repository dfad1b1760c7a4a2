"""Finitely many shifts whose vectors span the vectors of all shifts.

This is the zero test for weighted automata: a linear condition holds at every shift if it holds at
these. Prefixes are extended breadth first, and one is kept only if its vector is independent of
those before it. Independence is tested modulo a prime, and at the end an exact rank confirms that
nothing was missed.

See "Deciding for every shift" in docs/proofs.md.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.linear.span import independent_modulo, rank
from rudin.costs import OPEN_ENDED, SET_UP
from rudin.engine.initial import InitialVectors, PrefixVector
from rudin.engine.transitions import InputSymbol, Transitions
from rudin.engine.vectors import StateVector, addition_steps
from rudin.limits import charge

FIRST_PRIME = 2**31 - 1  # The product of two residues fits in 64 bits.
_EDGE_STEPS = 10  # The work of following an edge from one of many vectors.


def spanning_set(initial: InitialVectors, modulus: int) -> Iterator[PrefixVector]:
    """Yield the shifts that `WeightedAutomaton.spanning_set` describes, with their last vectors."""
    transitions, transducer = initial.transitions, initial.transitions.transducer
    for prefix, vector in _spanning_prefixes(initial, modulus):
        for last_digit, shift in enumerate(transducer.numeration.completions(prefix)):
            # Only a Dumont-Thomas numeration has a level below the repeating one.
            if transducer.levels:
                (last_level,) = transducer.levels
                yield PrefixVector(
                    shift, transitions.read(vector, InputSymbol(last_level, last_digit))
                )
            else:
                yield PrefixVector(shift, vector)


def _spanning_prefixes(initial: InitialVectors, modulus: int) -> Iterator[PrefixVector]:
    """Yield prefixes, shortest first, whose vectors span those of all prefixes of each class."""
    transitions, transducer = initial.transitions, initial.transitions.transducer
    # With one class the work cannot be foreseen. With many, each span is small, and their number
    # gives a lower bound on the work.
    cost_factor = OPEN_ENDED if modulus == 1 else 1
    class_count = modulus ** len(initial.vectors[0].prefix)
    steps_per_state = (
        _EDGE_STEPS * transducer.highest_level.alphabet_size * transducer.summed_choices
    )
    prime = FIRST_PRIME
    while True:
        spans: dict[Hashable, _Span] = defaultdict(partial(_Span, transitions, prime, cost_factor))
        generation = list(initial.vectors)
        while generation:
            independent = _enlarge_spans(transitions, spans, generation, modulus)
            yield from independent
            sizes = [len(x.vector.states) for x in independent] or [0]
            charge(
                (cost_factor - 1) * steps_per_state * sum(sizes),
                ahead=class_count * steps_per_state * min(sizes),
            )
            generation = _extended(initial, independent) if independent else []
        if all(span.is_confirmed() for span in spans.values()):
            return
        # An independent vector was dependent modulo the prime, which happens once in 10^9 times.
        prime = _prime_below(prime)


def _enlarge_spans(
    transitions: Transitions,
    spans: dict[Hashable, "_Span"],
    generation: list[PrefixVector],
    modulus: int,
) -> list[PrefixVector]:
    """Add some vectors to the spans of their classes, and return those that enlarged them."""
    numeration = transitions.transducer.numeration
    members_by_class = defaultdict(list)
    for number, (prefix, _) in enumerate(generation):
        members_by_class[numeration.prefix_class(prefix, transitions.dimension, modulus)].append(
            number
        )
    chosen = []
    for prefix_class, members in members_by_class.items():
        vectors = [generation[number].vector for number in members]
        chosen += [members[position] for position in spans[prefix_class].add(vectors)]
    return [generation[number] for number in sorted(chosen)]


def _extended(initial: InitialVectors, parents: list[PrefixVector]) -> list[PrefixVector]:
    """Return every extension of these prefixes by one digit."""
    transitions, transducer = initial.transitions, initial.transitions.transducer
    level = transducer.highest_level
    symbols = [InputSymbol(level, digit) for digit in range(level.alphabet_size)]
    vectors_by_parent = transitions.read_each([parent.vector for parent in parents], symbols)
    return [
        PrefixVector(prefix, vector.divided(initial.divisor).reduced())
        for parent, vectors in zip(parents, vectors_by_parent, strict=True)
        # A supertile may have fewer subtiles than there are digits.
        for prefix, vector in zip(
            transducer.numeration.extensions(parent.prefix), vectors, strict=False
        )
    ]


class _Span:
    """A basis modulo a prime, with the vectors that were rejected as dependent on it.

    The denominator of a vector counts as one more coordinate. So this is an affine span, and
    conditions like "the value is 1/4" are linear on it.
    """

    def __init__(self, transitions: Transitions, prime: int, cost_factor: int) -> None:
        self._transitions, self._prime, self._cost_factor = transitions, prime, cost_factor
        self._basis: list[StateVector] = []
        self._rejected: list[StateVector] = []
        self._seen: set[Hashable] = set()

    def add(self, vectors: list[StateVector]) -> list[int]:
        """Take in some vectors, and return the positions of those that enlarge the span."""
        unseen = []
        for position, vector in enumerate(vectors):
            key = vector.key()
            if key not in self._seen:
                self._seen.add(key)
                unseen.append(position)
        enlarging, old_rank = unseen, len(self._basis)
        if unseen and old_rank + len(unseen) > 1:
            table = self._table(self._basis + [vectors[position] for position in unseen])
            independent = independent_modulo(table, self._prime)
            enlarging = [unseen[row - old_rank] for row in independent if row >= old_rank]
        self._basis += [vectors[position] for position in enlarging]
        self._rejected += [vectors[position] for position in set(unseen) - set(enlarging)]
        return enlarging

    def is_confirmed(self) -> bool:
        """Return whether the basis spans the rejected vectors over the rationals too."""
        if not self._rejected:
            return True
        return rank(self._table(self._basis + self._rejected)) == len(self._basis)

    def _table(self, vectors: list[StateVector]) -> Array:
        _, numerators = self._transitions.aligned(vectors)
        steps_per_entry = 4 * addition_steps(numerators) + min(numerators.shape) // 50
        charge(self._cost_factor * (SET_UP + numerators.size * steps_per_entry))
        denominators = np.array([vector.denominator for vector in vectors], object)
        return np.column_stack([numerators, widened(denominators, 1)])


def _prime_below(prime: int) -> int:
    from flint import fmpz

    return next(n for n in range(prime - 1, 1, -1) if fmpz(n).is_prime())
