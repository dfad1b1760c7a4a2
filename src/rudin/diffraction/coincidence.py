"""What the last digits of n, and its residue modulo the height, tell of an automaton's state.

Almost always they leave a *column*: a set of states that no digits can make smaller, and in which
all are equally likely. If the columns are single states, the automaton has a *coincidence*.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import closed_components, reachable
from rudin.costs import CALLS
from rudin.limits import hold, spend

_DIGITS_A_STATE = 4  # a random word of this length merges most of a random automaton's states


class Recurrent:
    """A closed class of states: its `members` in the whole automaton, and its own `table`."""

    def __init__(self, whole: Array) -> None:
        first, *others = closed_components(whole.tolist())
        self.members = np.sort(first)
        self.table: Array = np.searchsorted(self.members, whole[self.members])
        self.is_alone = not others

    @cached_property
    def residues(self) -> tuple[int, Array]:
        """Dekking's height h, and n mod h for the state of n, up to a constant.

        h is the greatest number prime to the base for which a state tells that. If the class is
        periodic, only the states of one of its cyclic classes have a residue; the others have -1.
        """
        table, base = self.table, self.table.shape[1]

        def across(pairs: Array) -> Array:  # the last child of one, and the first of the next
            return np.stack([table[pairs[0], -1:], table[pairs[1], :1]])

        siblings = np.stack([table[:, :-1].ravel(), table[:, 1:].ravel()])
        left, right = np.hstack([pairs for pairs, _ in _waves(len(table), siblings, across)])
        place = np.where(np.arange(len(table)) == 0, 0, -1)
        while len(new := np.flatnonzero((place[left] >= 0) & (place[right] < 0))):
            spend(CALLS + len(left))
            place[right[new]] = place[left[new]] + 1
        height = int(np.gcd.reduce((place[left] + 1 - place[right])[place[left] >= 0]))
        while (common := math.gcd(height, base)) > 1:
            height //= common
        return height, np.where(place < 0, -1, place % height)

    def columns(self) -> tuple[Array, Array]:
        """The columns as rows of states, and the automaton that the digits make of them."""
        column = self.smallest_image(np.flatnonzero(self.residues[1] == 0))
        base = self.table.shape[1]

        def edges(rows: Array) -> tuple[Array, Array]:
            images = np.sort(self.table[rows].swapaxes(1, 2))
            return np.arange(len(rows)).repeat(base), images.reshape(-1, len(column))

        graph = reachable(column[None], edges)
        return graph.rows, graph.targets.reshape(-1, base)

    def smallest_image(self, states: Array) -> Array:
        """What some digits make of these states, where no further digits merge any two."""
        random = np.random.default_rng(0)
        word = random.integers(self.table.shape[1], size=_DIGITS_A_STATE * len(states)).tolist()
        while word:
            for done, digit in enumerate(word):
                states = self.table[states, digit]
                if done.bit_count() == 1:
                    states = np.unique(states)
                spend(CALLS // 20 + len(states) // 4)
            states = np.unique(states)
            word = self._merging(states)
        return states

    def _merging(self, states: Array) -> list[int]:
        """The fewest digits that merge two of these states; none, if no digits do."""
        hold(len(states) ** 2)
        pairs, base = states[np.stack(np.triu_indices(len(states), 1))], self.table.shape[1]
        origins = []
        for wave, whence in _waves(
            len(self.table), pairs, lambda x: np.sort(self.table[x], axis=0)
        ):
            origins.append(whence)
            if (merged := wave[0] == wave[1]).any():
                place, word = int(merged.argmax()), []
                for earlier in origins[:0:-1]:
                    place, digit = divmod(int(earlier[place]), base)
                    word.append(digit)
                return word[::-1]
        return []


def _waves(
    size: int, pairs: Array, step: Callable[[Array], Array]
) -> Iterator[tuple[Array, Array]]:
    """A search on pairs of states: those that are first met after 0, 1, ... steps, as two rows.

    `step` gives [side, pair, way]. With each wave come the places among those that it came from.
    """
    hold(size**2 // 8, "stored edges")
    seen = np.zeros(size**2, bool)
    while pairs.size:
        spend(CALLS + 5 * pairs.size)
        codes, whence = np.unique(pairs[0] * size + pairs[1], return_index=True)
        whence, seen[codes] = whence[~seen[codes]], True
        yield pairs[:, whence], whence
        pairs = step(pairs[:, whence]).reshape(2, -1)


def synchronises(table: Array) -> bool:
    """Whether some digits bring together all the states that occur with positive frequency."""
    recurrent = Recurrent(table)
    states = np.arange(len(recurrent.members))
    return recurrent.is_alone and len(recurrent.smallest_image(states)) == 1
