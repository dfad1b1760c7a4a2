"""The lengths of blocks as carries see them: numbers at one height, or sequences over all heights.

If the lengths obey a Pisot recurrence, so does any sum of them, which its first terms then settle.
A carry is dropped only if it is proved to be met at no height. Finitely many are left (Carton,
Couvreur, Delacourt and Ollinger, arXiv:2406.09868).
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.number_fields import FIRST_BITS, NumberField
from rudin.errors import InputError
from rudin.limits import spend
from rudin.numeration.blocks import Blocks

_LOOK_AHEAD = 24  # heights that are tried one by one; more drop more
_VALUES_AT_ONCE = 2**14  # Each takes a row of floats for the heights ahead.
_MARGIN = 2.0**-40  # of the sizes of the terms in a sum of floats: far above its rounding


class Scale:
    """One cut of the blocks. A length or a value is a row of integers, along a last axis."""

    adds_constants = 0  # or 1, if the values are without the constants of their relations
    lengths: Array  # [above or below, shape]
    starts: Array  # [shape, digit]

    def __init__(self, blocks: Blocks, height: int) -> None:
        self.is_last = height == 0
        self.kinds = [list(blocks.children(shape, height)) for shape in range(len(blocks.images))]
        self.children = np.array([row + [-1] * (blocks.base - len(row)) for row in self.kinds])

    def lowered(self, values: Array) -> Array:
        """Values one height up, as they are seen from below."""
        return values

    def is_positive(self, values: Array, constant: int) -> Array:
        """Where a value plus a constant is proved to be above 0."""
        return np.asarray(values[:, 0] > -constant)


class OneHeight(Scale):
    """The cut down to a height, where a value is one number."""

    def __init__(self, blocks: Blocks, height: int, dtype: Any) -> None:
        super().__init__(blocks, height)
        self.lengths = np.array([blocks.lengths(height + 1), blocks.lengths(height)], dtype)[
            ..., None
        ]
        self.starts = blocks.starts(height).astype(dtype)[..., None]


class AllHeights(Scale):
    """The cut down to any height from a floor. A value is given at the heights 1, 2, ..."""

    adds_constants = 1

    def __init__(self, blocks: Blocks, floor: int, has_values: bool) -> None:
        super().__init__(blocks, 1)
        polynomial = blocks.recurrence if has_values else (0, 1)
        if polynomial is None:
            raise InputError(
                "rudin answers this only in base k or in a Pisot numeration, and this morphism has "
                "no Pisot numeration: the lengths of its images do not obey the recurrence of a "
                "Pisot number's minimal polynomial. Counts and sums at a length work for any "
                "morphism."
            )
        self.degree = len(polynomial) - 1
        heights = range(1, 1 + self.degree)
        self._step = NumberField(polynomial).companion().T
        lengths = np.array([blocks.lengths(height) for height in heights], object).T
        self.lengths = widened(np.array([lengths @ self._step, lengths]), 1)
        self.starts = widened(np.stack([blocks.starts(height) for height in heights], -1), 1)
        later = np.linalg.matrix_power(self._step, floor - 1)
        self._at_floor = later[:, 0]
        if has_values:  # what a value comes to at each height, over the first block's length there
            columns = list(later.T)
            for _ in range(_LOOK_AHEAD):
                columns.append(self._step @ columns[-1])
            self._units = [blocks.lengths(floor + j)[0] for j in range(len(columns))]
            parts, ahead = blocks.perron_root.geometric_parts, np.array(columns).T
            self._ahead = (ahead / np.array(self._units, object)).astype(float)
            tail = ahead[:, -len(parts) :] @ parts / (self._units[-1] << FIRST_BITS)
            self._tail = tail.astype(float)

    def lowered(self, values: Array) -> Array:
        return np.asarray(values @ self._step.astype(np.int64))

    def at_floor(self, values: Array) -> Array:
        """The numbers that values come to at the floor."""
        return np.asarray(values.astype(object) @ self._at_floor)

    def is_positive(self, values: Array, constant: int) -> Array:
        """At each of the first heights; and then the Perron root's part outweighs all else."""
        spend(len(values) * _LOOK_AHEAD)
        if len(values) > _VALUES_AT_ONCE:
            parts = np.array_split(values, -(-len(values) // _VALUES_AT_ONCE))
            return np.concatenate([self._is_positive(part, constant) for part in parts])
        return self._is_positive(values, constant)

    def _is_positive(self, values: Array, constant: int) -> Array:
        near, constants = values.astype(float), np.array([constant / x for x in self._units])
        margin = _MARGIN * (
            1 + abs(near) @ (abs(self._ahead).max(axis=1) + abs(self._tail).sum(axis=1))
        )
        first, parts = near @ self._ahead + constants, near @ self._tail
        last = parts[:, 0] - abs(parts[:, 1:]).sum(axis=1) + min(0, constants[-1])
        proved = np.minimum(first.min(axis=1), last) > margin
        return np.asarray(proved | (~values.any(axis=1) & (constant > 0)))
