"""What a census asks, how its family splits into classes, and how it is cut into units.

A *gauge* is a map h from the last L-1 digits to G with h(0) = 0. It changes f(x) by
h(x mod W) - h(x div k), where W = k^(L-1), and so adds h(n mod W) to u(n). Each *class* of
functions under gauges has one member with f(x) = 0 for all x < W. Weights are flat here: f(x) is
the weight of the window that spells x.
"""

import math
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.groups import Group
from rudin.algebra.integers import digits_of
from rudin.limits import capped_power, require, rounded
from rudin.sequences.blockadditive import BlockAdditive

_UNIT_STEPS = 2**25  # under a second, which is all that a killed run loses
_SIEVED_ROWS = 2**21  # the same, where classes are sieved


@dataclass(frozen=True)
class Job:
    """A census. Its fields fix every unit and every result."""

    base: int
    group: Group
    rank: int
    order: int
    histogram: bool
    sample: int | None
    seed: int
    stored_rows: int | None = None  # the size of a unit, if a checkpoint has fixed it

    @property
    def sieved(self) -> bool:
        """Whether whole classes are discarded first, and the gauges of the rest are counted."""
        return not self.histogram and not self.sample and self.rank > 1

    @property
    def size(self) -> int:
        """The number of weights of a function."""
        return int(self.base**self.rank)

    @property
    def windows(self) -> int:
        """W."""
        return self.size // self.base

    @property
    def total(self) -> int:
        """The number of functions with f(0) = 0."""
        return int(self.group.order ** (self.size - 1))

    @property
    def class_size(self) -> int:
        """The number of functions that each row of a unit stands for."""
        return 1 if self.sample else int(self.group.order ** (self.windows - 1))

    @property
    def rows(self) -> int:
        """The number of classes, or of sampled functions."""
        return self.sample or self.total // self.class_size

    @property
    def shifts(self) -> int:
        """The kernels test the shifts up to this one."""
        return 2 * self.size

    @property
    def scale(self) -> int | None:
        """A common denominator of the kernels' tables; None if it does not fit their integers."""
        k = self.base
        scale = (capped_power(k, self.group.exponent) - 1) * k ** (2 * self.rank + 2)
        fits = (
            scale * self.size * self.group.order < 2**62 and self.size**2 * self.group.order < 2**21
        )
        return int(scale) if fits and self.rank > 1 else None

    @property
    def row_steps(self) -> int:
        """The estimated work for one row."""
        if self.sieved:
            return self.size * self.rank // 2
        if self.scale is None:
            return 10**6 + 100 * self.class_size
        gauges = self.class_size // 4 + 16 * math.isqrt(self.class_size) if self.histogram else 0
        return self.size * self.group.order * self.rank + gauges

    @property
    def unit_rows(self) -> int:
        """The rows in a unit."""
        if self.stored_rows:
            return self.stored_rows
        if self.sieved:  # a power of |G|, so that the classes of a unit share their last weights
            return int(self.group.order ** (len(digits_of(_SIEVED_ROWS, self.group.order)) - 1))
        return max(1, _UNIT_STEPS // self.row_steps)

    @property
    def units(self) -> int:
        """The number of units."""
        return -(-self.rows // self.unit_rows)

    def rows_of(self, unit: int) -> range:
        """The numbers of the rows in a unit."""
        return range(unit * self.unit_rows, min((unit + 1) * self.unit_rows, self.rows))

    def require_feasible(self) -> None:
        """Refuse a family that is too large to exhaust."""
        what = (
            f"a census of all {self.group.order}^{self.size - 1} = {rounded(self.total)} functions"
        )
        hint = "Try --no-histogram, search at random with --sample N --seed S --seconds T"
        require(self.rows * self.row_steps, "census steps", what, hint)

    def representative(self, index: int) -> Array:
        """The weights of the class with this number."""
        free = digits_of(index, self.group.order, self.size - self.windows)
        return np.array([0] * self.windows + free)

    def representatives(self, weights: Array) -> Array:
        """For each row of weights, those of the representative of its class."""
        # The gauge that makes f(x) = 0 for x < W has h(x) = h(x div k) - f(x).
        gauges = np.zeros((len(weights), self.windows), np.int64)
        for x in range(1, self.windows):
            gauges[:, x] = self.group.subtract(gauges[:, x // self.base], weights[:, x])
        return self.gauged(weights, gauges)

    def numbers(self, representatives: Array) -> Array:
        """The numbers of the classes with these representatives."""
        places = [self.group.order**place for place in range(self.size - self.windows)]
        kind = np.int64 if places[-1] * self.group.order < 2**63 else object
        return np.asarray(representatives[:, self.windows :].astype(kind) @ np.array(places, kind))

    def gauges(self) -> Array:
        """Every gauge that a row stands for, one a row."""
        if self.sample:
            return np.zeros((1, self.windows), np.int64)
        require(self.class_size * self.size, "table entries", "listing a class of functions")
        return box_points((1,) + (self.group.order,) * (self.windows - 1))

    def gauged(self, weights: Array, gauges: Array) -> Array:
        """The weights under each gauge."""
        x = np.arange(self.size)
        change = self.group.subtract(gauges[:, x % self.windows], gauges[:, x // self.base])
        return self.group.add(weights, change)

    def sequence(self, weights: Array) -> BlockAdditive:
        """The sequence of flat weights."""
        return BlockAdditive(weights.reshape((self.base,) * self.rank, order="F"), self.group)
