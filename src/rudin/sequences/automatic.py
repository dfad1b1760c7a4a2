"""Sequences computed by an automaton that reads digits, most significant first."""

import math
from functools import cached_property, lru_cache, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array, box_points, digit_arrays, rank_codes, read_only
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point, digits_of
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.base import SequenceLike, sequence
from rudin.sequences.digital import Digital

if TYPE_CHECKING:
    from rudin.numeration.base_k import BaseK

MAX_DIMENSION = 8  # a column of digits then has 256 or more values


class Automatic(Digital):
    """A base-k automatic sequence."""

    @cached_property
    def numeration(self) -> "BaseK":
        from rudin.numeration.base_k import BaseK  # which terms alone do not need

        return BaseK(self.base, self.dimension)

    def tables(self, question: str) -> tuple[Array, Array]:
        from rudin.sequences.blockadditive import automaton_of

        automaton = automaton_of(self.minimal, question)
        return automaton.transitions, automaton.outputs

    def column_number(self, parts: Any) -> Any:
        """The number of the column with these digits, one for each axis."""
        number = 0
        for part in parts:
            number = number * self.base + part
        return number

    def as_automatic(self) -> "Automatic":
        return self

    @property
    def minimal(self) -> "Automatic":
        return self

    def _at(self, indices: list[Array]) -> Array:
        return self.output(self.states_at(indices)).astype(self.dtype)

    def states_at(self, indices: list[Array]) -> Array:
        """The states at many points, given one array of coordinates for each axis."""
        d, k, count = self.dimension, self.base, indices[0].size
        # With many points, a table for several digits at once pays for itself.
        level = 1
        while self.states * k ** (d * (level + 1)) <= min(count, 2**18):
            level += 1
        side = k**level
        table = self._descendants(np.arange(self.states), level).ravel() if level > 1 else None
        depth = len(digits_of(max(int(axis.max(initial=0)) for axis in indices), side))
        require(depth * count * d, "steps", "the terms at these indices")
        states = np.zeros(indices[0].shape, np.int64)
        for parts in zip(*(digit_arrays(axis, side, depth) for axis in indices), strict=True):
            if table is None:
                states = self.step(states, self.column_number(parts))
            else:
                states = table[reduce(lambda row, part: row * side + part, parts, states)]
        return states

    def _window(self, shape: Point, start: Point) -> Array:
        # An aligned block of side k^level depends only on the state above it: make one block
        # for each state that occurs, then copy.
        level = self._block_level(shape)
        side = self.base**level
        margins = [corner % side for corner in start]
        upper = tuple((m + n - 1) // side + 1 for m, n in zip(margins, shape, strict=True))
        above = self._state_window(upper, tuple(corner // side for corner in start)).ravel()
        places, ranks = rank_codes(above, self.states)
        blocks = self.output(self._descendants(above[places], level)).astype(self.dtype)
        # Copy the blocks' rows (along the last axis) straight to their places in the window.
        inner = self.dimension - 1
        rows = np.arange(side**inner).reshape([1, side] * inner + [1])
        first = ranks.reshape([n for count in upper[:-1] for n in (count, 1)] + [upper[-1]])
        tiles = blocks.reshape(-1, side).take(first * side**inner + rows, axis=0)
        whole: Array = tiles.reshape([n * side for n in upper])
        return whole[tuple(slice(m, m + n) for m, n in zip(margins, shape, strict=True))]

    def _block_level(self, shape: Point) -> int:
        def cost(level: int) -> int:
            side = self.base**level
            blocks = math.prod((n + side - 2) // side + 1 for n in shape)
            volume = side**self.dimension
            copying = blocks * (volume // side + volume // 32)
            return int(2 * blocks + min(self.states, blocks) * volume + copying)

        return min(range(len(digits_of(max(shape), self.base)) + 1), key=cost)

    def _descendants(self, states: Array, level: int) -> Array:
        """For each state, the block of states `level` digits below it."""
        d, k = self.dimension, self.base
        blocks = states.reshape(-1, *[1] * d)
        for done in range(level):
            column = np.arange(k**d).reshape([1, k] * d)
            blocks = self.step(blocks.reshape(-1, *[k**done, 1] * d), column)
        return blocks.reshape(-1, *[k**level] * d)

    def _state_window(self, shape: Point, start: Point) -> Array:
        """The states of a box, refined one digit at a time from the box above it."""
        k = self.base
        ends = [corner + n for corner, n in zip(start, shape, strict=True)]
        depth = len(digits_of(max(ends) - 1, k))
        levels = []
        for low in zip(*(digits_of(corner, k, depth) for corner in start), strict=True):
            levels.append((low, shape))
            shape = tuple((a + n - 1) // k + 1 for a, n in zip(low, shape, strict=True))
        states = np.zeros(shape, np.int64)
        for low, shape in reversed(levels):
            places = np.ix_(*(np.arange(a, a + n) for a, n in zip(low, shape, strict=True)))
            parents = states[tuple(place // k for place in places)]
            states = self.step(parents, self.column_number(place % k for place in places))
        return states


def digit_grid(u: Automatic) -> Array:
    """The digits of each column that the sequence reads, one column a row."""
    return box_points((u.base,) * u.dimension)


def digit_names(u: Automatic) -> list[str]:
    """Each column as tables and drawings show it, like `1` or `0x1`."""
    return [exact_text(tuple(column)) for column in digit_grid(u).tolist()]


@lru_cache(maxsize=16)
def window_coordinates(base: int, dimension: int, depth: int) -> tuple[Array, Array]:
    """The point mod base^depth that each window of last digits spells, and each point's window.

    A window is numbered as a number in base^dimension, whose digits are the columns.
    """
    coordinates = np.zeros((1, dimension), np.int64)
    for _ in range(depth):
        below = coordinates[:, None] * base + box_points((base,) * dimension)
        coordinates = below.reshape(-1, dimension)
    numbers = np.zeros((base**depth,) * dimension, np.int64)
    numbers[tuple(coordinates.T)] = np.arange(len(coordinates))
    return read_only(coordinates), read_only(numbers)


def base_for(columns: int, dimension: int) -> int:
    """The base k with k^dimension columns of digits."""
    if not 1 <= dimension <= MAX_DIMENSION:
        raise InputError(f"the dimension must be from 1 to {MAX_DIMENSION}.")
    base = round(columns ** (1 / dimension))
    if base**dimension != columns:
        raise InputError(
            f"in dimension {dimension} there are base^{dimension} digits, and {columns} is no such "
            "power. Change the dimension or the size."
        )
    if base < 2:
        raise InputError(f"the base is {base}, and must be at least 2. Give 2 or more digits.")
    return int(base)


def automatic(u: SequenceLike, question: str) -> Automatic:
    """The sequence in the form with an automaton, which `question` needs."""
    u = sequence(u)
    if (machine := u.as_automatic()) is None:
        raise u.refusal(question, "an automatic sequence in base k")
    return machine
