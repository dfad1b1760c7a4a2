"""Indices like n + 2r + 7, in variables that run over the points of N^d."""

from collections.abc import Mapping
from dataclasses import dataclass
from operator import add, mul

from rudin.algebra.integers import Point


@dataclass(frozen=True)
class Index:
    """A constant plus a multiple of each variable. Both may differ from axis to axis.

    >>> n, r = variables("n r")
    >>> n + 2 * r + 7
    Index(multiples={'n': (1,), 'r': (2,)}, constant=(7,))
    """

    multiples: Mapping[str, Point]
    constant: Point

    def _point(self, value: int | Point) -> Point:
        return value if isinstance(value, tuple) else (value,) * len(self.constant)

    def __add__(self, other: "Index | int | Point") -> "Index":
        if not isinstance(other, Index):
            other = Index({}, self._point(other))
        multiples = dict(self.multiples)
        for name, multiple in other.multiples.items():
            multiples[name] = tuple(map(add, multiples.get(name, self._point(0)), multiple))
        return Index(multiples, tuple(map(add, self.constant, other.constant)))

    def __mul__(self, factor: int | Point) -> "Index":
        def scaled(point: Point) -> Point:
            return tuple(map(mul, point, self._point(factor)))

        return Index({name: scaled(x) for name, x in self.multiples.items()}, scaled(self.constant))

    def __sub__(self, other: "Index | int") -> "Index":
        return self + other * -1

    __radd__, __rmul__ = __add__, __mul__


def variables(names: str, dimension: int = 1) -> list[Index]:
    """A variable for each word."""
    return [Index({name: (1,) * dimension}, (0,) * dimension) for name in names.split()]
