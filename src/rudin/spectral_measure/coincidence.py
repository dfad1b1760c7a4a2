"""Dekking's height and coincidence condition, for an automaton in base k (Dekking, 1978).

For almost all n, the last digits of n and its residue modulo the height narrow the state down to a
*column*: a set of equally likely states, no two of which any word merges. If the columns are single
states, the automaton has a *coincidence*, and its spectrum is pure point.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.graphs import markov
from rudin.algebra.graphs.search import Numbering, closed_components
from rudin.algebra.linear.span import as_array, exact_matrix
from rudin.costs import CALLS
from rudin.limits import charge, check_memory
from rudin.numeration.base_k import BaseK
from rudin.spectral_measure.return_module import Edges, ReturnModule

_DIGITS_PER_STATE = 4  # A random word so long merges most states of a random automaton.


class HeightFrequencies(NamedTuple):
    """The dynamical eigenvalues whose denominators are prime to the base.

    Attributes:
        height: Dekking's height, their common denominator.
        numerators: the numerators of their frequencies, one vector in each row.
        positions: for each state, the n at which it occurs, up to a constant and as far as those
            frequencies can tell.
    """

    height: int
    numerators: Array
    positions: Array


class RecurrentClass:
    """A closed communicating class of an automaton's states.

    Attributes:
        members: the numbers of its states in the whole automaton.
        table: its own transition table.
        is_alone: whether the automaton has no other closed class.
        period, phases: the number of its cyclic classes, and the class of each state. The class 0
        stands
            for all of them.
        digits: the digits of each column of the input.
    """

    def __init__(self, whole: Array, numeration: BaseK) -> None:
        first, *others = closed_components(whole.tolist())
        self.numeration = numeration
        self.members = np.sort(first)
        self.table: Array = np.searchsorted(self.members, whole[self.members])
        self.is_alone = not others
        self.period, self.phases = markov.cyclic_classes(self.table)
        self.digits = box_points((numeration.base,) * numeration.dimension)

    @cached_property
    def residues(self) -> HeightFrequencies:
        """The height and its frequencies: the dual of the return lattice, without the
        primes of the base.
        """
        size, base = len(self.table), self.numeration.base
        parents = np.arange(size).repeat(len(self.digits))
        edges = Edges(parents, self.table.ravel(), np.tile(self.digits, (size, 1)))
        inflation = base * np.eye(self.numeration.dimension, dtype=object)
        lattice, positions, _ = ReturnModule.of(edges, inflation, self.phases)
        dual, denominator = exact_matrix(lattice).inv().numer_denom()
        height = int(denominator)
        while (common := math.gcd(height, base)) > 1:
            height //= common
        generators = (as_array(dual).T % height).astype(np.int64)
        numerators = Numbering((0,) * len(inflation))
        for numerator in numerators:
            numerators.numbers(map(tuple, ((generators + numerator) % height).tolist()))
        return HeightFrequencies(
            height, np.array(numerators.nodes), (positions % height).astype(np.int64)
        )

    @cached_property
    def by_residue(self) -> list[Array]:
        """For each residue modulo the height, the states of the cyclic class 0 that occur there."""
        height, numerators, positions = self.residues
        (states,) = np.nonzero(self.phases == 0)
        check_memory(len(states) * len(numerators))
        numbers = np.unique(positions[states] @ numerators.T % height, axis=0, return_inverse=True)[
            1
        ]
        return [states[numbers.ravel() == number] for number in range(len(numerators))]

    @cached_property
    def column(self) -> Array:
        """One of the columns."""
        return self.smallest_image(self.by_residue[0])

    def synchronises(self) -> bool:
        """Return whether some word merges all the states that have a positive frequency."""
        return self.is_alone and len(self.smallest_image(np.arange(len(self.table)))) == 1

    def smallest_image(self, states: Array) -> Array:
        """Return an image of some states under a word, in which no further word merges any two.

        A random word does most of the work, and a search among pairs of states does the rest.
        """
        random = np.random.default_rng(0)
        word = random.integers(self.table.shape[1], size=_DIGITS_PER_STATE * len(states)).tolist()
        while word:
            for position, digit in enumerate(word):
                states = self.table[states, digit]
                if position.bit_count() == 1:  # Removing duplicates at every digit would be slow.
                    states = np.unique(states)
                charge(CALLS // 20 + len(states) // 4)
            states = np.unique(states)
            word = self._merging_word(states)
        return states

    def _merging_word(self, states: Array) -> list[int]:
        """Return a shortest word that merges two of these states, or the empty word if
        none does.
        """
        origins = []
        for pairs, origin in self._pair_layers(pairs_of(states).T):
            origins.append(origin)
            is_merged = pairs[0] == pairs[1]
            if is_merged.any():
                index, reversed_word = int(is_merged.argmax()), []
                for earlier in origins[:0:-1]:
                    index, digit = divmod(int(earlier[index]), self.table.shape[1])
                    reversed_word.append(digit)
                return reversed_word[::-1]
        return []

    def _pair_layers(self, pairs: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the layers of a breadth-first search among pairs of states, each as two rows.

        With a layer comes the origin of each pair: its predecessor's index in the previous layer,
        times the number of digits, plus the digit.
        """
        size = len(self.table)
        check_memory(size**2 // 8, "stored edges")
        seen = np.zeros(size**2, bool)
        while pairs.size:
            charge(CALLS + 5 * pairs.size)
            codes, origin = np.unique(pairs[0] * size + pairs[1], return_index=True)
            origin = origin[~seen[codes]]
            seen[codes] = True
            yield pairs[:, origin], origin
            pairs = np.sort(self.table[pairs[:, origin]], axis=0).reshape(2, -1)


def pairs_of(states: Array) -> Array:
    """Return every unordered pair of some states, as a row."""
    check_memory(len(states) ** 2)
    return np.asarray(states[np.column_stack(np.triu_indices(len(states), 1))])
