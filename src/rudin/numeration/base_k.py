"""The numeration system of an integer base k, in any dimension."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point, digit_columns, digits_of
from rudin.algebra.numbers.number_fields import PerronRoot
from rudin.numeration.base_k_carries import BaseKCarries
from rudin.numeration.indices import IndexSystem
from rudin.numeration.transducer import CarryTransducer


@dataclass(frozen=True)
class BaseK:
    """Base k as a `Numeration`, which documents the methods.

    A supertile of level h is a cube of side k^h. A prefix is encoded as the point that it spells.
    """

    base: int
    dimension: int = 1
    is_base_k = True
    is_pisot = True
    code_digits = 0
    hidden_digits = 0

    @property
    def perron_root(self) -> PerronRoot:
        return PerronRoot((-self.base, 1), dominates=True)

    @property
    def unit_digit(self) -> int:
        return self.digits((1,) * self.dimension)[0]

    def supertile_length_at_most(self, bound: int) -> int:
        return int(self.base ** (len(digits_of(bound, self.base)) - 1))

    def digits(self, point: Point, width: int = 0) -> list[int]:
        return digit_columns(point, self.base, width)

    def value(self, digits: list[int]) -> Point:
        point = (0,) * self.dimension
        for digit in reversed(digits):
            column = np.unravel_index(digit, (self.base,) * self.dimension)
            point = tuple(self.base * x + int(last) for x, last in zip(point, column, strict=True))
        return point

    def max_supertile_size(self, level: int) -> int:
        return int(self.base ** (self.dimension * level))

    def subtile_types(self, parent_type: int, level: int) -> tuple[int, ...]:
        return (0,) * self.max_supertile_size(1)

    def digit_values(self, level: int) -> Array:
        all_digits = np.arange(self.max_supertile_size(1), dtype=object)
        return all_digits[None] * self.max_supertile_size(level)

    def extensions(self, prefix: Point) -> list[Point]:
        return list(product(*(range(self.base * x, self.base * (x + 1)) for x in prefix)))

    def prefix_class(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """Return which of the points in a prefix are equal or 0, and the residues of its entries.

        The prefix lists the coordinates of several shifts, each of which has this dimension.
        """
        shifts = [prefix[at : at + dimension] for at in range(0, len(prefix), dimension)]
        points = [(0,) * dimension, *shifts]
        first_equal_points = tuple(map(points.index, points))
        return first_equal_points, tuple(x % modulus for x in prefix)

    def completions(self, prefix: Point) -> list[Point]:
        return [prefix]

    def to_json(self) -> dict[str, Any]:
        if self.dimension == 1:
            return {"base": self.base}
        return {"base": self.base, "dimension": self.dimension}

    def carry_transducer(self, system: IndexSystem) -> CarryTransducer:
        # With a numeric bound, so many digits are read that no index has any beyond them.
        min_digits = len(digits_of(system.index_bound, self.base)) if system.numeric_bounds else 0
        of_the_free_variables = BaseK(self.base, len(system.free))
        return BaseKCarries(self.base, system).transducer(of_the_free_variables, min_digits)
