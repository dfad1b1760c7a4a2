"""The points of N^m that satisfy linear inequalities, by Fourier-Motzkin elimination.

Eliminating the last variable, then the one before it, and so on, leaves bounds on each variable in
terms of the earlier ones. These are the limits of nested loops over all the points.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.costs import OPEN_ENDED
from rudin.limits import charge

Inequality = tuple[tuple[int, ...], int]  # The pair (a, c) means that a . x + c >= 0.
_PAIR_STEPS = 60  # The work of combining two inequalities, for each variable.
_POINTS_AT_ONCE = 2**18  # So many points take a few megabytes.


class Polyhedron:
    """The points with nonnegative integer coordinates that satisfy some inequalities.

    If `is_empty` is true there is no such point. If it is false, there may still be none.

    >>> triangle = Polyhedron([((-1, -2), 3)], 2)
    >>> triangle.upper_bounds, np.concatenate(list(triangle.points())).tolist()
    ([3, 1], [[0, 0], [0, 1], [1, 0], [1, 1], [2, 0], [3, 0]])
    """

    def __init__(self, inequalities: Iterable[Inequality], dimension: int) -> None:
        nonnegativity = [(tuple(row), 0) for row in np.eye(dimension, dtype=int).tolist()]
        remaining = _tightest([*inequalities, *nonnegativity])
        # Item j holds the inequalities that bound variable j in terms of the earlier variables.
        self._bounds: list[list[Inequality]] = []
        for _ in range(dimension):
            lower = [(a, c) for a, c in remaining if a[-1] > 0]
            upper = [(a, c) for a, c in remaining if a[-1] < 0]
            charge(OPEN_ENDED * _PAIR_STEPS * len(lower) * len(upper) * dimension)
            self._bounds.insert(0, lower + upper)
            unaffected = [(a[:-1], c) for a, c in remaining if a[-1] == 0]
            implied = [_eliminate_last(*pair) for pair in product(lower, upper)]
            remaining = _tightest(unaffected + implied)
        self.is_empty = any(constant < 0 for _, constant in remaining)

    @property
    def unbounded_variable(self) -> int | None:
        """The number of a variable that has no upper bound, or None."""
        for variable, bounds in enumerate(self._bounds):
            if all(a[-1] > 0 for a, _ in bounds):
                return variable
        return None

    @property
    def upper_bounds(self) -> list[int]:
        """An upper bound on each variable."""
        maxima: list[int] = []
        for bounds in self._bounds:
            upper_bounds = (
                (c + sum(max(0, m) * x for m, x in zip(a, maxima, strict=False))) // -a[-1]
                for a, c in bounds
                if a[-1] < 0
            )
            maxima.append(max(0, min(upper_bounds)))
        return maxima

    @property
    def max_point_count(self) -> int:
        """An upper bound on the number of points."""
        return math.prod(maximum + 1 for maximum in self.upper_bounds)

    def points(self) -> Iterator[Array]:
        """Yield all points in lexicographic order, as the rows of arrays of bounded size."""
        if self.is_empty:
            return iter(())
        side = max(self.upper_bounds, default=0) + 1
        magnitudes = (abs(c) + sum(map(abs, a)) * side for row in self._bounds for a, c in row)
        dtype = np.int64 if max(magnitudes, default=0) < 2**62 else object
        return self._completions(np.zeros((1, 0), dtype))

    def _completions(self, prefixes: Array) -> Iterator[Array]:
        """Yield the points whose first coordinates are one of these rows."""
        if prefixes.shape[1] == len(self._bounds):
            yield prefixes
            return
        bounds = self._bounds[prefixes.shape[1]]
        # For each prefix, a bound says that multiple * x + rest >= 0 for the next variable x.
        reduced = [(a[-1], prefixes @ np.array(a[:-1], prefixes.dtype) + c) for a, c in bounds]
        minima = np.max([-(rest // multiple) for multiple, rest in reduced if multiple > 0], axis=0)
        maxima = np.min([rest // -multiple for multiple, rest in reduced if multiple < 0], axis=0)
        counts = np.maximum(maxima - minima + 1, 0)
        charge(sum(counts.tolist()) + 2 * prefixes.size * len(bounds))
        ends = counts.astype(np.int64).cumsum()
        for first in range(0, int(ends[-1]), _POINTS_AT_ONCE):
            numbers = np.arange(first, min(first + _POINTS_AT_ONCE, ends[-1]))
            rows = np.searchsorted(ends, numbers, "right")
            values = maxima[rows] - (ends[rows] - 1 - numbers)
            yield from self._completions(np.column_stack([prefixes[rows], values]))


def _eliminate_last(lower: Inequality, upper: Inequality) -> Inequality:
    """Return what a lower and an upper bound on the last variable imply for the others."""
    (*a, positive), c = lower
    (*b, negative), d = upper
    coefficients = tuple(positive * y - negative * x for x, y in zip(a, b, strict=True))
    return coefficients, positive * d - negative * c


def _tightest(inequalities: Iterable[Inequality]) -> list[Inequality]:
    """Return inequalities with the same integer solutions, and only one for each direction."""
    constants: dict[tuple[int, ...], int] = {}
    for coefficients, constant in inequalities:
        divisor = math.gcd(*coefficients) or 1
        direction = tuple(coefficient // divisor for coefficient in coefficients)
        rounded = constant // divisor
        constants[direction] = min(rounded, constants.get(direction, rounded))
    return list(constants.items())
