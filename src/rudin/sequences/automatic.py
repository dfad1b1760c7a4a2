"""The common base of k-automatic sequences, with fast ways to compute many terms.

In d dimensions the automaton reads a column of d digits at a time. A *supertile* of level m is an
aligned cube of side k^m. Its terms depend only on the state that its leading digits reach.
"""

import math
from functools import cached_property, lru_cache, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array, box_points, digit_arrays, rank_codes, read_only
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point, digits_of
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence
from rudin.sequences.dfao import DFAO

if TYPE_CHECKING:
    from rudin.numeration.base_k import BaseK

MAX_DIMENSION = 8  # The input alphabet then has at least 256 symbols.
_MAX_LOOKUP_ENTRIES = 2**18  # A table for several digits at once should stay in the cache.


class Automatic(DFAO):
    """A base-k automatic sequence."""

    @cached_property
    def _numeration(self) -> "BaseK":
        from rudin.numeration.base_k import BaseK  # Computing terms does not need it.

        return BaseK(self.base, self.dimension)

    def column_number(self, parts: Any) -> Any:
        """Return the number of the column that has these digits, one for each axis."""
        number = 0
        for part in parts:
            number = number * self.base + part
        return number

    def _as_automatic(self) -> "Automatic":
        return self

    @property
    def _minimal(self) -> "Automatic":
        return self

    def _at(self, indices: list[Array]) -> Array:
        return self._output(self.states_at(indices)).astype(self.dtype)

    def states_at(self, indices: list[Array]) -> Array:
        """Return the states at many points, given one array of coordinates for each axis."""
        d, k, count = self.dimension, self.base, indices[0].size
        # With many points, a table for several digits at once pays for itself.
        digits_at_once = 1
        while self.states * k ** (d * (digits_at_once + 1)) <= min(count, _MAX_LOOKUP_ENTRIES):
            digits_at_once += 1
        side = k**digits_at_once
        table = (
            self._descendants(np.arange(self.states), digits_at_once).ravel()
            if digits_at_once > 1
            else None
        )
        depth = len(digits_of(max(int(axis.max(initial=0)) for axis in indices), side))
        require(depth * count * d, "steps", "the terms at these indices")
        states = np.zeros(indices[0].shape, np.int64)
        for parts in zip(*(digit_arrays(axis, side, depth) for axis in indices), strict=True):
            if table is None:
                states = self._step(states, self.column_number(parts))
            else:
                states = table[reduce(lambda row, part: row * side + part, parts, states)]
        return states

    def _window(self, shape: Point, start: Point) -> Array:
        """Cover the box with supertiles, compute one for each state that occurs, and copy those."""
        level = self._cheapest_level(shape)
        side = self.base**level
        margins = [corner % side for corner in start]
        tile_counts = tuple((m + n - 1) // side + 1 for m, n in zip(margins, shape, strict=True))
        tile_states = self._state_window(tile_counts, tuple(x // side for x in start)).ravel()
        distinct, tile_numbers = rank_codes(tile_states, self.states)
        supertiles = self._output(self._descendants(tile_states[distinct], level)).astype(
            self.dtype
        )

        # One gather copies every row of a supertile (along the last axis) to its final position.
        # The axes of the index array alternate between the supertile and the position within it.
        outer_axes = self.dimension - 1
        row_in_tile = np.arange(side**outer_axes).reshape([1, side] * outer_axes + [1])
        index_shape = [n for count in tile_counts[:-1] for n in (count, 1)] + [tile_counts[-1]]
        rows = tile_numbers.reshape(index_shape) * side**outer_axes + row_in_tile
        covered: Array = supertiles.reshape(-1, side).take(rows, axis=0)
        covered = covered.reshape([count * side for count in tile_counts])
        return covered[tuple(slice(m, m + n) for m, n in zip(margins, shape, strict=True))]

    def _cheapest_level(self, shape: Point) -> int:
        """Return the level of supertiles at which `_window` has the least estimated work."""

        def cost(level: int) -> int:
            side = self.base**level
            tile_count = math.prod((n + side - 2) // side + 1 for n in shape)
            volume = side**self.dimension
            copying = tile_count * (volume // side + volume // 32)
            return int(2 * tile_count + min(self.states, tile_count) * volume + copying)

        return min(range(len(digits_of(max(shape), self.base)) + 1), key=cost)

    def _descendants(self, states: Array, level: int) -> Array:
        """Return for each state its supertile of this level, as a cube of states."""
        d, k = self.dimension, self.base
        supertiles = states.reshape(-1, *[1] * d)
        for depth in range(level):
            column = np.arange(k**d).reshape([1, k] * d)
            supertiles = self._step(supertiles.reshape(-1, *[k**depth, 1] * d), column)
        return supertiles.reshape(-1, *[k**level] * d)

    def _state_window(self, shape: Point, start: Point) -> Array:
        """Return the states of a box, by refining a coarser box one digit at a time."""
        k = self.base
        ends = [corner + n for corner, n in zip(start, shape, strict=True)]
        depth = len(digits_of(max(ends) - 1, k))
        levels = []
        for offsets in zip(*(digits_of(corner, k, depth) for corner in start), strict=True):
            levels.append((offsets, shape))
            shape = tuple((a + n - 1) // k + 1 for a, n in zip(offsets, shape, strict=True))
        states = np.zeros(shape, np.int64)
        for offsets, shape in reversed(levels):
            positions = np.ix_(*(np.arange(a, a + n) for a, n in zip(offsets, shape, strict=True)))
            parents = states[tuple(position // k for position in positions)]
            states = self._step(parents, self.column_number(position % k for position in positions))
        return states


def digit_grid(u: Automatic) -> Array:
    """Return the digits of every column that the automaton reads, one column in each row."""
    return box_points((u.base,) * u.dimension)


def digit_names(u: Automatic) -> list[str]:
    """Return the name of each column in tables and drawings, such as `1` or `0x1`."""
    return [exact_text(tuple(column)) for column in digit_grid(u).tolist()]


@lru_cache(maxsize=16)
def window_coordinates(base: int, dimension: int, depth: int) -> tuple[Array, Array]:
    """Return the point that each word of `depth` columns represents, and the inverse table.

    A word is numbered as an integer in base^dimension whose digits are its columns. The points lie
    in the cube of side base^depth.
    """
    coordinates = np.zeros((1, dimension), np.int64)
    for _ in range(depth):
        extended = coordinates[:, None] * base + box_points((base,) * dimension)
        coordinates = extended.reshape(-1, dimension)
    numbers = np.zeros((base**depth,) * dimension, np.int64)
    numbers[tuple(coordinates.T)] = np.arange(len(coordinates))
    return read_only(coordinates), read_only(numbers)


def base_for(columns: int, dimension: int) -> int:
    """Return the base k that has this number of columns, k^dimension."""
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


def require_automatic(u: SequenceLike, question: str) -> Automatic:
    """Return a sequence in base k, or raise an InputError that says `question` needs one."""
    u = to_sequence(u)
    in_base_k = u._as_automatic()
    if in_base_k is None:
        raise u._unsupported(question, "an automatic sequence in base k")
    return in_base_k
