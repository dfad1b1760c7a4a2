"""Affine indices like n + 2r + 7, in variables that run over the nonnegative integers."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from operator import add, mul

from rudin.algebra.integers import Point


@dataclass(frozen=True)
class Index:
    """A constant point plus a multiple of each variable.

    Each variable is one integer, and its multiple has an entry for each axis.

    >>> n, r = variables("n r")
    >>> n + 2 * r + 7
    Index(multiples={'n': (1,), 'r': (2,)}, constant=(7,))
    """

    multiples: Mapping[str, Point]
    constant: Point

    def _on_every_axis(self, value: int | Point) -> Point:
        return value if isinstance(value, tuple) else (value,) * len(self.constant)

    def __add__(self, other: "Index | int | Point") -> "Index":
        if not isinstance(other, Index):
            other = Index({}, self._on_every_axis(other))
        multiples = dict(self.multiples)
        for name, multiple in other.multiples.items():
            so_far = multiples.get(name, self._on_every_axis(0))
            multiples[name] = tuple(map(add, so_far, multiple))
        return Index(multiples, tuple(map(add, self.constant, other.constant)))

    def __mul__(self, factor: int | Point) -> "Index":
        def scaled(point: Point) -> Point:
            return tuple(map(mul, point, self._on_every_axis(factor)))

        multiples = {name: scaled(multiple) for name, multiple in self.multiples.items()}
        return Index(multiples, scaled(self.constant))

    def __sub__(self, other: "Index | int") -> "Index":
        return self + other * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def coefficients(self, names: list[str]) -> list[Point]:
        """Return the multiple of each of these variables, which is 0 if it does not occur."""
        return [self.multiples.get(name, self._on_every_axis(0)) for name in names]


def variables(names: str, dimension: int = 1) -> list[Index]:
    """Return a variable point for each word of a text.

    In d dimensions the point called n consists of the d variables "n 0", "n 1", and so on.
    """
    axes = range(dimension)
    unit_vectors = [tuple(int(axis == other) for other in axes) for axis in axes]
    suffixes = [f" {axis}" for axis in axes] if dimension > 1 else [""]
    return [
        Index(
            {name + suffix: unit for suffix, unit in zip(suffixes, unit_vectors, strict=True)},
            (0,) * dimension,
        )
        for name in names.split()
    ]


@dataclass(frozen=True)
class IndexSystem:
    """The indices in a sum, with its variables and its range of summation.

    Attributes:
        indices: the indices at which sequences are read.
        sequences: a label for each index. Two indices may share a state of the automaton only if
            their labels are equal.
        free: the variables of which the sum is a function. Their digits are the input.
        summed: the variables that are summed over.
        bounds: pairs of an index and the point that it stays below on every axis. The bound None
            is itself an argument of the sum, and its digits are input too.
        up_to: a bound on the variables. If neither this nor any of the `bounds` is a number, the
            transducer must serve inputs of every length.
    """

    indices: tuple[Index, ...]
    sequences: tuple[Hashable, ...]
    free: list[str]
    summed: list[str]
    bounds: tuple[tuple[Index, Point | None], ...] = ()
    up_to: int | None = None

    @property
    def all_indices(self) -> list[Index]:
        """The indices that have a bound, followed by those at which sequences are read."""
        return [*(index for index, _ in self.bounds), *self.indices]

    @property
    def numeric_bounds(self) -> list[Point]:
        """The bounds that are given as numbers."""
        return [bound for _, bound in self.bounds if bound is not None]

    @property
    def variable_bound(self) -> int | None:
        """An upper bound on every variable, or None if they are unbounded."""
        candidates = [max(bound) for bound in self.numeric_bounds]
        if self.up_to is not None:
            candidates.append(self.up_to)
        return max(candidates, default=None)

    @property
    def index_bound(self) -> int:
        """An upper bound on every index and every variable, if the variables are bounded."""
        names = self.free + self.summed
        greatest_slope = max(
            sum(max(0, *multiple) for multiple in index.coefficients(names))
            for index in self.all_indices
        )
        greatest_constant = max(max(index.constant) for index in self.all_indices)
        return (self.variable_bound or 0) * max(1, greatest_slope) + max(0, greatest_constant)
