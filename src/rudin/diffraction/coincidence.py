"""What the last digits of n, and its residue modulo the height, tell of an automaton's state.

Almost always they leave a *column*: a set of states that no digits can make smaller, and in which
all are equally likely. If the columns are single states, the automaton has a *coincidence*.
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
from rudin.diffraction.returns import Edges, Returns
from rudin.limits import charge, check_memory
from rudin.numeration.base_k import BaseK

_DIGITS_A_STATE = 4  # a random word of this length merges most of a random automaton's states


class Residues(NamedTuple):
    """The waves that a state settles, and whose denominators are prime to the base.

    Their frequencies are the rows of `waves` over Dekking's `height`. A row of `places` is the n of
    a state, up to a constant, as far as those waves can tell.
    """

    height: int
    waves: Array
    places: Array


class Recurrent:
    """A closed class of states: its `members` in the whole automaton, and its own `table`.

    The `phases` number its cyclic classes. Where it has several, those of phase 0 stand for all.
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
    def residues(self) -> Residues:
        """The waves are the dual of the lattice of returns, less its part at the base's primes."""
        size, base = len(self.table), self.numeration.base
        parents = np.arange(size).repeat(len(self.digits))
        edges = Edges(parents, self.table.ravel(), np.tile(self.digits, (size, 1)))
        inflation = base * np.eye(self.numeration.dimension, dtype=object)
        lattice, places, _ = Returns.of(edges, inflation, self.phases)
        dual, denominator = exact_matrix(lattice).inv().numer_denom()
        height = int(denominator)
        while (common := math.gcd(height, base)) > 1:
            height //= common
        generators = (as_array(dual).T % height).astype(np.int64)
        waves = Numbering((0,) * len(inflation))
        for wave in waves:
            waves.numbers(map(tuple, ((generators + wave) % height).tolist()))
        return Residues(height, np.array(waves.nodes), (places % height).astype(np.int64))

    @cached_property
    def by_residue(self) -> list[Array]:
        """The states of phase 0 that have each residue."""
        height, waves, places = self.residues
        (states,) = np.nonzero(self.phases == 0)
        check_memory(len(states) * len(waves))
        numbers = np.unique(places[states] @ waves.T % height, axis=0, return_inverse=True)[1]
        return [states[numbers.ravel() == number] for number in range(len(waves))]

    @cached_property
    def column(self) -> Array:
        """One of the columns."""
        return self.smallest_image(self.by_residue[0])

    def synchronises(self) -> bool:
        """Whether some digits bring together all the states that occur with positive frequency."""
        return self.is_alone and len(self.smallest_image(np.arange(len(self.table)))) == 1

    def smallest_image(self, states: Array) -> Array:
        """What some digits make of these states, where no further digits merge any two."""
        random = np.random.default_rng(0)
        word = random.integers(self.table.shape[1], size=_DIGITS_A_STATE * len(states)).tolist()
        while word:
            for done, digit in enumerate(word):
                states = self.table[states, digit]
                if done.bit_count() == 1:
                    states = np.unique(states)
                charge(CALLS // 20 + len(states) // 4)
            states = np.unique(states)
            word = self._merging(states)
        return states

    def _merging(self, states: Array) -> list[int]:
        """The fewest digits that merge two of these states; none, if no digits do."""
        origins = []
        for wave, whence in self._waves(pairs_of(states).T):
            origins.append(whence)
            if (merged := wave[0] == wave[1]).any():
                place, word = int(merged.argmax()), []
                for earlier in origins[:0:-1]:
                    place, digit = divmod(int(earlier[place]), self.table.shape[1])
                    word.append(digit)
                return word[::-1]
        return []

    def _waves(self, pairs: Array) -> Iterator[tuple[Array, Array]]:
        """The pairs of states that are first met after 0, 1, ... digits, as two rows.

        With each wave come the places, by pair and digit, among those that it came from.
        """
        size = len(self.table)
        check_memory(size**2 // 8, "stored edges")
        seen = np.zeros(size**2, bool)
        while pairs.size:
            charge(CALLS + 5 * pairs.size)
            codes, whence = np.unique(pairs[0] * size + pairs[1], return_index=True)
            whence, seen[codes] = whence[~seen[codes]], True
            yield pairs[:, whence], whence
            pairs = np.sort(self.table[pairs[:, whence]], axis=0).reshape(2, -1)


def pairs_of(states: Array) -> Array:
    """Each two of some states, as a row."""
    check_memory(len(states) ** 2)
    return np.asarray(states[np.column_stack(np.triu_indices(len(states), 1))])
