"""The limit points of R(N) / (N^a log^t N), where the leading modes of R grow.

Read N from the top, with H digits to come. Up to lesser terms, R(N) is H^t x^H times a sum Phi over
the digits, and N is k^H times a sum nu. So the limit points are those of Phi / nu^a. A branch and
bound on the first digits finds the greatest. It runs in floats, with a bound on their rounding.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.walks import value_iteration
from rudin.laws.digit_sums import DigitSum
from rudin.laws.enclosure import ROUNDING, Enclosure
from rudin.laws.modes import Mode
from rudin.limits import charge

_GOAL = 2.0**-42  # the width at which the search ends, against the size of the terms
_BEAM, _WIDEST = 256, 2**16  # nodes at one depth, in a first search and in the full one
_MOST_NODES, _DEEPEST = 2**22, 2000  # past so many nodes only the beam goes on, to that depth
_SAMPLES = 512  # of H, where several irrational angles leave only bounds
_LOOK_AHEAD = 2**17  # paths, for the radius of what the later digits add


class Shape(NamedTuple):
    """The leading `modes`, their common `period` if their angles are rational, and N's own mode."""

    digits: DigitSum
    modes: list[Mode]
    period: int | None
    length: Mode
    is_real: bool

    @property
    def x(self) -> float:
        """The size of the leading roots."""
        return abs(self.modes[0].x)

    @property
    def exponent(self) -> float:
        """a."""
        return math.log(self.x, self.length.x.real)

    @property
    def has_one_free_angle(self) -> bool:
        """One irrational angle, or a conjugate pair of them, comes near to every direction."""
        return not self.period and len(self.modes) == 1 + self.is_real

    def turns(self, count: int) -> Array:
        """[H, mode]: (root / x)^H."""
        angles = np.array([np.angle(mode.x) / (2 * np.pi) for mode in self.modes])
        steps = np.outer(range(count), np.rint(angles * self.period) if self.period else angles)
        return np.asarray(
            np.exp(2j * np.pi * (steps % self.period / self.period if self.period else steps))
        )

    @property
    def coefficients(self) -> Array:
        """[run, mode]."""
        return np.column_stack([mode.coefficients for mode in self.modes])


class _Goal(ABC):
    """What is made greatest: a graph, and what its edges add to the sums of a node."""

    following: Array
    error = 0.0

    @abstractmethod
    def added(self, nodes: Array, depth: int) -> Array:
        """[node, digit, sum]."""

    @abstractmethod
    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        """A value of Phi that is reached below each node, and one that is not passed."""


class _InAPeriod(_Goal):
    """Phi itself, or its negative. Bellman's equation gives the best that later digits can add."""

    def __init__(self, shape: Shape, sign: int, period: int) -> None:
        self.following, runs, phases = shape.digits.with_phases(period)
        self._weights = sign * (shape.coefficients @ shape.turns(period).T).real[runs, phases]
        self._x = shape.x
        self._later, self.error = value_iteration(self.following, self._weights, 1 / self._x)

    def added(self, nodes: Array, depth: int) -> Array:
        return np.asarray(self._weights[nodes, :, None] * self._x**-depth)

    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        best = sums[:, 0] + self._later[nodes] * self._x**-depth
        return best, best


class _InThePlane(_Goal):
    """The size of Phi, or its real part, by a sum for each mode. Later digits stay in a disc."""

    def __init__(self, shape: Shape, sign: int) -> None:
        self.following, self._shape, self._sign = shape.digits.following, shape, sign
        self._weights = shape.coefficients[shape.digits.runs]
        self._roots = np.array([mode.x for mode in shape.modes])
        self._turns = shape.turns(shape.period or _SAMPLES).T
        self._radii = self._later_radii()

    def _later_radii(self) -> Array:
        states, x = len(self.following), self._shape.x
        ends, sums, depth = np.arange(states), np.zeros((states, len(self._roots))), 0
        while not depth or len(ends) * self.following.shape[1] <= _LOOK_AHEAD:
            sums = (sums[:, None] + self.added(ends, depth)).reshape(-1, len(self._roots))
            ends, depth = self.following[ends].ravel(), depth + 1
        sizes = np.abs(sums).sum(axis=1).reshape(states, -1)
        radii, error = value_iteration(ends.reshape(states, -1), sizes, x**-depth)
        return radii + error

    def added(self, nodes: Array, depth: int) -> Array:
        return np.asarray(self._weights[nodes] * self._roots**-depth)

    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        sizes, later = np.abs(sums), self._radii[nodes] * self._shape.x**-depth
        is_least = self._sign < 0 and not self._shape.is_real
        most = (
            np.minimum(0, sizes.sum(axis=1) - 2 * sizes.max(axis=1))
            if is_least
            else sizes.sum(axis=1)
        )
        reached = most
        if not self._shape.has_one_free_angle:
            values = sums @ self._turns
            reached = (self._sign * (values.real if self._shape.is_real else np.abs(values))).max(
                axis=1
            )
        most = (reached if self._shape.period else most) + later
        return reached, np.minimum(most, 0) if is_least else most


def extreme(shape: Shape, sign: int) -> Enclosure:
    """The limsup, or for the sign -1 the liminf: of R if it is real, and else of its modulus."""
    is_simple = shape.is_real and shape.period
    goal = _InAPeriod(shape, sign, shape.period or 1) if is_simple else _InThePlane(shape, sign)
    search = _Search(shape, goal)
    is_settled = shape.period or shape.has_one_free_angle  # else a gap remains anyway
    low, high, depth = search.run(_WIDEST if is_settled else _BEAM, search.run(_BEAM, -math.inf)[0])
    margin = (
        search.size * ROUNDING * (16 + min(depth, 4 * shape.x / (shape.x - 1)) * 4)
        + goal.error / search.least
    )
    low, high = sorted(float(sign * end) for end in (low - margin, high + margin))
    return Enclosure(low if shape.is_real else max(0.0, low), high)


class _Search:
    def __init__(self, shape: Shape, goal: _Goal) -> None:
        self._goal, self._a, self._base = goal, shape.exponent, shape.length.x.real
        digits, self._copies = shape.digits, len(goal.following) // len(shape.digits.following)
        lengths = shape.length.coefficients.real[digits.runs]
        later, error = value_iteration(digits.following, lengths, 1 / self._base)
        self._lengths, self._later = (
            x.repeat(self._copies, axis=0) for x in (lengths, later + error)
        )
        self._is_valid: Array = digits.is_valid.repeat(self._copies, axis=0)
        self.least = float(lengths[0, 1]) ** self._a
        self.size = np.abs(shape.coefficients).sum(axis=1).max() / (1 - 1 / shape.x) / self.least

    def run(self, width: int, low: float) -> tuple[float, float, int]:
        """A value that is reached, one that is not passed, and the depth. `low` is reached."""
        goal, high, count = self._goal, -math.inf, 0
        nodes = np.arange(self._copies)
        sums = np.zeros((self._copies, 1))
        nu = np.zeros(self._copies)
        for depth in range(_DEEPEST):
            is_valid = self._is_valid[nodes] & (np.arange(self._is_valid.shape[1]) + depth > 0)
            sums = (sums[:, None] + goal.added(nodes, depth))[is_valid]
            nu = (nu[:, None] + self._lengths[nodes] * self._base**-depth)[is_valid]
            nodes, count = goal.following[nodes][is_valid], count + len(nu)
            charge(sums.size * 20)
            reached, most = goal.bounds(nodes, sums, depth + 1)
            ends = nu**self._a, (nu + self._later[nodes] * self._base ** -(depth + 1)) ** self._a
            low = max(low, float(np.minimum(reached / ends[0], reached / ends[1]).max()))
            most = np.maximum(most / ends[0], most / ends[1])
            room = width if count < _MOST_NODES else _BEAM
            floor = max(
                high,
                low + self.size * _GOAL,
                np.partition(most, -room)[-room] if len(most) > room else -math.inf,
            )
            kept = most > floor
            high = max(high, float(most[~kept].max(initial=-math.inf)))
            nodes, sums, nu, most = nodes[kept], sums[kept], nu[kept], most[kept]
            if not len(nodes):
                break
        return low, max(low, high, float(most.max(initial=-math.inf))), depth
