"""Indices like n + 2r + 7, in variables that run from 0, and the question that they pose."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from operator import add, mul

from rudin.algebra.integers import Point


@dataclass(frozen=True)
class Index:
    """A point that is a constant plus a multiple of each variable, on each axis.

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

    def slopes(self, names: list[str]) -> list[Point]:
        """The multiple of each of these variables."""
        return [self.multiples.get(name, self._point(0)) for name in names]


def variables(names: str, dimension: int = 1) -> list[Index]:
    """A point for each word. In d dimensions it has a variable for each axis."""
    axes = range(dimension)
    units = {f" {a}" * (dimension > 1): tuple(int(a == b) for b in axes) for a in axes}
    return [
        Index({x + a: unit for a, unit in units.items()}, (0,) * dimension) for x in names.split()
    ]


@dataclass(frozen=True)
class Question:
    """Indices whose digits are wanted, as some variables are `read` and the others `summed`.

    Two indices may share their states only if their `sequences` are equal. A bound is an index with
    what it stays below on every axis; if that is None, its digits are read too. The variables stay
    below `up_to`; if that is None and no bound is a number, the carries must serve all heights.
    """

    indices: tuple[Index, ...]
    sequences: tuple[Hashable, ...]
    read: list[str]
    summed: list[str]
    bounds: tuple[tuple[Index, Point | None], ...] = ()
    up_to: int | None = None

    @property
    def every_index(self) -> list[Index]:
        """Those of the bounds first."""
        return [*(index for index, _ in self.bounds), *self.indices]

    @property
    def limits(self) -> list[Point]:
        """The bounds that are numbers."""
        return [bound for _, bound in self.bounds if bound is not None]

    @property
    def longest(self) -> int | None:
        """A bound on the variables, if there is one."""
        known = [*map(max, self.limits), *[self.up_to or 0] * (self.up_to is not None)]
        return max(known, default=None)

    @property
    def reach(self) -> int:
        """A bound on the indices, where there is one on the variables."""
        names, indices = self.read + self.summed, self.every_index
        slope = max(sum(max(0, *x) for x in index.slopes(names)) for index in indices)
        return (self.longest or 0) * max(1, slope) + max(0, *(max(x.constant) for x in indices))
