"""The parameters of a census, the classes of its family, and its division into units of work.

A weight function f of rank L is stored as a flat array: f[x] is the weight of the block of L digits
that spells the number x. Write W = k^(L-1).

A *gauge* is a map h from the residues modulo W to the group, with h(0) = 0. Adding the coboundary
h(x mod W) - h(x div k) to f adds the periodic sequence h(n mod W) to u(n). Functions that differ in
this way are cohomologous, and form a *class*. Each class has one *representative* with f(x) = 0 for
all x < W, and its other weights are the digits of the number of the class.

A *row* is one class, or one function of a random sample. A *unit* is a range of rows that is
computed and stored at once. A *solution* is a function that is uncorrelated. See docs/census.md.
"""

import math
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.groups import Group
from rudin.algebra.integers import digits_of
from rudin.limits import capped_power, require, rounded
from rudin.sequences.blockadditive import BlockAdditive

_UNIT_STEPS = 2**25  # A unit takes under a second, which is all that a killed run loses.
_SIEVED_ROWS = 2**21  # So many classes are sieved in about the same time.


@dataclass(frozen=True)
class Job:
    """The parameters of a census, which determine every unit and its result.

    A checkpoint stores these fields under their names, so they must not be renamed.
    """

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
        """The number W = k^(L-1) of blocks of L - 1 digits, which is the period of a gauge."""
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
        """The greatest shift that the compiled kernels test."""
        return 2 * self.size

    @property
    def scale(self) -> int | None:
        """A common denominator of the frequencies in the kernels, or None if it would overflow."""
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
        """The number of rows in a unit."""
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
        """Return the numbers of the rows in a unit."""
        return range(unit * self.unit_rows, min((unit + 1) * self.unit_rows, self.rows))

    def require_feasible(self) -> None:
        """Refuse a family that is too large to exhaust."""
        what = (
            f"a census of all {self.group.order}^{self.size - 1} = {rounded(self.total)} functions"
        )
        hint = "Try --no-histogram, search at random with --sample N --seed S --seconds T"
        require(self.rows * self.row_steps, "census steps", what, hint)

    def representative(self, index: int) -> Array:
        """Return the weights of the representative of the class with this number."""
        free = digits_of(index, self.group.order, self.size - self.windows)
        return np.array([0] * self.windows + free)

    def representatives(self, weights: Array) -> Array:
        """Return, for each row of weights, the representative of its class."""
        # The gauge that makes f(x) = 0 for x < W has h(x) = h(x div k) - f(x).
        gauges = np.zeros((len(weights), self.windows), np.int64)
        for x in range(1, self.windows):
            gauges[:, x] = self.group.subtract(gauges[:, x // self.base], weights[:, x])
        return self.gauged(weights, gauges)

    def numbers(self, representatives: Array) -> Array:
        """Return the numbers of the classes that have these representatives."""
        places = [self.group.order**place for place in range(self.size - self.windows)]
        dtype = np.int64 if places[-1] * self.group.order < 2**63 else object
        return np.asarray(
            representatives[:, self.windows :].astype(dtype) @ np.array(places, dtype)
        )

    def gauges(self) -> Array:
        """Return all the gauges as the rows of an array.

        A sampled function has only the gauge 0.
        """
        if self.sample:
            return np.zeros((1, self.windows), np.int64)
        require(self.class_size * self.size, "table entries", "listing a class of functions")
        return box_points((1,) + (self.group.order,) * (self.windows - 1))

    def gauged(self, weights: Array, gauges: Array) -> Array:
        """Return the weights with the coboundary of each gauge added, one row for each gauge."""
        x = np.arange(self.size)
        change = self.group.subtract(gauges[:, x % self.windows], gauges[:, x // self.base])
        return self.group.add(weights, change)

    def sequence(self, weights: Array) -> BlockAdditive:
        """Return the block-additive sequence that has these flat weights."""
        return BlockAdditive(weights.reshape((self.base,) * self.rank, order="F"), self.group)
