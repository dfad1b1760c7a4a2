"""Base k, in any dimension. There a *digit* is a column of digits, one for each axis."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point, columns, digits
from rudin.algebra.number_fields import PerronRoot
from rudin.numeration.carries import Carries
from rudin.numeration.indices import Question
from rudin.numeration.schedule import Schedule


@dataclass(frozen=True)
class Base:
    """A `Numeration` in which all blocks are alike, and a prefix is a point itself."""

    base: int
    dimension: int = 1
    is_pisot, last_digits, silent_digits = True, 0, 0

    @property
    def perron_root(self) -> PerronRoot:
        return PerronRoot((-self.base, 1), dominates=True)

    @property
    def one(self) -> int:
        return self.digits((1,) * self.dimension)[0]

    def natural_length(self, most: int) -> int:
        return int(self.base ** (len(digits(most, self.base)) - 1))

    def digits(self, n: Point, width: int = 0) -> list[int]:
        return columns(n, self.base, width)

    def value(self, digits: list[int]) -> Point:
        point = (0,) * self.dimension
        for digit in reversed(digits):
            column = np.unravel_index(digit, (self.base,) * self.dimension)
            point = tuple(self.base * x + int(a) for x, a in zip(point, column, strict=True))
        return point

    def longest(self, height: int) -> int:
        return int(self.base ** (self.dimension * height))

    def children(self, kind: int, height: int) -> tuple[int, ...]:
        return (0,) * self.longest(1)

    def starts(self, height: int) -> Array:
        return np.arange(self.longest(1), dtype=object)[None] * self.longest(height)

    def extended(self, prefix: Point) -> list[Point]:
        return list(product(*(range(self.base * x, self.base * (x + 1)) for x in prefix)))

    def class_of(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """Which of its points are equal or 0, and its residues."""
        points = [(0,) * dimension, *zip(*[iter(prefix)] * dimension, strict=True)]
        return tuple(map(points.index, points)), tuple(x % modulus for x in prefix)

    def completed(self, prefix: Point) -> list[Point]:
        return [prefix]

    def to_json(self) -> dict[str, Any]:
        return {"base": self.base} | ({"dimension": self.dimension} if self.dimension > 1 else {})

    def schedule(self, question: Question) -> Schedule:
        """Above the first digit that is read, no index may have one."""
        top = len(digits(question.reach, self.base)) if question.limits else 0
        return Carries(self.base, question).schedule(Base(self.base, len(question.read)), top)
