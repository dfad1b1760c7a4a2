"""The points of N^m that meet some linear inequalities, by Fourier and Motzkin's elimination.

Eliminating the last variable, then the one before, and so on, leaves for each variable its bounds
in terms of the earlier ones. Those are the limits of nested loops over all the points.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.costs import OPEN_ENDED
from rudin.limits import charge

Inequality = tuple[tuple[int, ...], int]  # multiples of the variables, plus a constant, are >= 0
_PAIR_STEPS = 60  # for each variable, to combine two inequalities in Python
_POINTS_AT_ONCE = 2**18  # a few megabytes


class Region:
    """The points with so many coordinates, each from 0 up, that meet the inequalities.

    >>> triangle = Region([((-1, -2), 3)], 2)
    >>> triangle.greatest, np.concatenate(list(triangle.points())).tolist()
    ([3, 1], [[0, 0], [0, 1], [1, 0], [1, 1], [2, 0], [3, 0]])
    """

    def __init__(self, inequalities: Iterable[Inequality], variables: int) -> None:
        signs = [(tuple(row), 0) for row in np.eye(variables, dtype=int).tolist()]
        rest = _tightest([*inequalities, *signs])
        self._bounds: list[list[Inequality]] = []  # of each variable, by it and the earlier ones
        for _ in range(variables):
            lower = [(a, c) for a, c in rest if a[-1] > 0]
            upper = [(a, c) for a, c in rest if a[-1] < 0]
            charge(OPEN_ENDED * _PAIR_STEPS * len(lower) * len(upper) * variables)
            self._bounds.insert(0, lower + upper)
            others = [(a[:-1], c) for a, c in rest if not a[-1]]
            rest = _tightest([*others, *(_combined(*pair) for pair in product(lower, upper))])
        self.is_empty = any(constant < 0 for _, constant in rest)  # it may be so besides

    @property
    def unbounded(self) -> int | None:
        """A variable that has no upper bound, if there is one."""
        free = (j for j, own in enumerate(self._bounds) if all(a[-1] > 0 for a, _ in own))
        return next(free, None)

    @property
    def greatest(self) -> list[int]:
        """For each variable, a number that it does not pass."""
        found: list[int] = []
        for own in self._bounds:
            ends = (
                (c + sum(max(0, m) * most for m, most in zip(a, found, strict=False))) // -a[-1]
                for a, c in own
                if a[-1] < 0
            )
            found.append(max(0, min(ends)))
        return found

    @property
    def most_points(self) -> int:
        """A bound on the number of points."""
        return math.prod(most + 1 for most in self.greatest)

    def points(self) -> Iterator[Array]:
        """All points in order, as the rows of arrays of bounded size."""
        most = max(self.greatest, default=0) + 1
        sizes = (abs(c) + sum(map(abs, a)) * most for own in self._bounds for a, c in own)
        kind = np.int64 if max(sizes, default=0) < 2**62 else object
        return iter(()) if self.is_empty else self._completed(np.zeros((1, 0), kind))

    def _completed(self, prefixes: Array) -> Iterator[Array]:
        """The points whose first coordinates are one of these rows."""
        if prefixes.shape[1] == len(self._bounds):
            yield prefixes
            return
        own = self._bounds[prefixes.shape[1]]
        slack = [(a[-1], prefixes @ np.array(a[:-1], prefixes.dtype) + c) for a, c in own]
        least = np.max([-(rest // multiple) for multiple, rest in slack if multiple > 0], axis=0)
        most = np.min([rest // -multiple for multiple, rest in slack if multiple < 0], axis=0)
        counts = np.maximum(most - least + 1, 0)
        charge(sum(counts.tolist()) + 2 * prefixes.size * len(own))
        ends = counts.astype(np.int64).cumsum()
        for first in range(0, int(ends[-1]), _POINTS_AT_ONCE):
            places = np.arange(first, min(first + _POINTS_AT_ONCE, ends[-1]))
            rows = np.searchsorted(ends, places, "right")
            values = most[rows] - (ends[rows] - 1 - places)
            yield from self._completed(np.column_stack([prefixes[rows], values]))


def _combined(lower: Inequality, upper: Inequality) -> Inequality:
    """What a lower and an upper bound on the last variable say of the others."""
    ((*a, up), c), ((*b, down), d) = lower, upper
    return tuple(up * y - down * x for x, y in zip(a, b, strict=True)), up * d - down * c


def _tightest(inequalities: Iterable[Inequality]) -> list[Inequality]:
    """The same condition on integers, with one inequality for each direction."""
    found: dict[tuple[int, ...], int] = {}
    for multiples, constant in inequalities:
        common = math.gcd(*multiples) or 1
        direction = tuple(multiple // common for multiple in multiples)
        found[direction] = min(constant // common, found.get(direction, constant // common))
    return list(found.items())
