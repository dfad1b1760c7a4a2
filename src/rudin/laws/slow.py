"""The limit points of a remainder that grows like a power of log N, or is bounded.

Its modes on the unit circle give each edge a weight that is periodic in the height. If some cycle
has a mean other than 0, the greatest is the constant of the logarithm. If none has, the high digits
add a bounded amount, and the low ones do as the other modes decay.
"""

import heapq
import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import strong_components
from rudin.algebra.graphs.walks import greatest_cycle_mean, heaviest_walks, policy_iteration
from rudin.algebra.numbers.algebraic import Number
from rudin.errors import LimitError
from rudin.laws.digit_sums import DigitSum
from rudin.laws.enclosure import ROUNDING, Enclosure
from rudin.laws.modes import Mode, Modes
from rudin.limits import charge, check_memory

_GRID = 2**42  # irrational weights are rounded to whole multiples of the greatest over this
_GOAL = 2.0**-38  # the relative width of the enclosure of a modulus
_DIRECTIONS, _MOST_DIRECTIONS = 8, 400
_FEW_EDGES = 400  # for exact arithmetic in a number field

Extremes = tuple[Enclosure, Enclosure]


class Slow:
    """`log_power` is 0 if the remainder is bounded. `extremes` has the liminf and the limsup."""

    def __init__(self, digits: DigitSum, modes: Modes, is_real: bool) -> None:
        self._digits, self._modes, self._is_real = digits, modes, is_real
        cyclotomic = [(f.is_cyclotomic(), times) for f, times in modes.polynomial.factor()[1]]
        self._period = math.lcm(*(order for order, _ in cyclotomic if order))
        self._power = max((times - 1 for order, times in cyclotomic if order), default=0)
        self._decaying = [
            x for x in modes.every if x.coefficients.any() and not x.root.factor.is_cyclotomic()
        ]
        if any(abs(mode.x) > 1 - 2.0**-20 for mode in self._decaying):
            raise LimitError("a root on or near the unit circle has an irrational angle.")
        self._table, self._scale = modes.periodic(self._period, 1, self._power)
        self._following, self._runs, self._phases = digits.with_phases(self._period)
        coordinates = [
            self._table[..., j][self._phases, self._runs] for j in range(self._table.shape[2])
        ]
        gains = any(
            greatest_cycle_mean(self._following, s * x) for x in coordinates for s in (1, -1)
        )
        # Else the weights of a walk add up to a bounded sum, and each single run shows the order.
        self.log_power = self._power + gains

    @cached_property
    def _numbers(self) -> Array:
        """[phase, run]: the periodic weights."""
        return np.array(
            [[self._modes.number(x, self._scale) for x in own] for own in self._table], object
        )

    def _on_a_grid(self, direction: complex) -> tuple[Array, Fraction, float]:
        """The edges' weights in a direction, as whole multiples of a unit; and their error."""
        if self._modes.is_rational:
            unit = Fraction(1, self._scale * self._modes.denominator)
            return int(direction.real) * self._table[..., 0][self._phases, self._runs], unit, 0.0
        floats = (self._numbers.astype(complex) / direction).real
        unit = Fraction(float(np.abs(self._numbers.astype(complex)).max()) or 1.0) / _GRID
        whole = np.rint(floats / float(unit)).astype(np.int64)[self._phases, self._runs]
        return whole, unit, float(unit) * self._table.any()

    def extremes(self) -> Extremes:
        """Of the remainder if it is real, and else of its modulus."""
        if 0 < self.log_power == self._power:
            raise LimitError("the leading power of the logarithm cancels round every cycle.")
        greatest = self._mean if self.log_power else self._bound
        if self._is_real:
            lowest, error = greatest(-1)
            return _enclosed(-lowest, error), _enclosed(*greatest(1))
        return self.least_modulus(), _greatest_modulus(greatest)

    def least_modulus(self) -> Enclosure:
        """Enclose the liminf of the modulus by its values at N = k^m, where one digit counts."""
        first = 0.0 if self.log_power else min(map(abs, self._numbers[:, self._digits.runs[0, 1]]))
        return Enclosure(0.0, float(first) * (1 + ROUNDING)) if first else Enclosure.of(0)

    def _mean(self, direction: complex) -> tuple[Number, float]:
        """The greatest constant in a direction, and its error. The heights weigh h^t."""
        weights, unit, error = self._on_a_grid(direction)
        return greatest_cycle_mean(self._following, weights) * unit / self.log_power, error

    def _bound(self, direction: complex) -> tuple[Number, float]:
        """The limsup in a direction, and its error: the best high digits, and the best low ones."""
        modes, sign = self._modes, int(direction.real)
        if self._is_real and not self._decaying and modes.is_rational:
            height = max(1, modes.since)
            high, unit, _ = self._high_digits(direction, height)
            low = best_of_each_height(self._digits, [sign * modes.exact(h) for h in range(height)])[
                -1
            ]
            return max(int(high[q]) * unit + low[q] for q in np.flatnonzero(np.isfinite(high))), 0.0
        if self._is_real and (found := self._geometric(sign)) is not None:
            return found, 0.0
        terms, tail = self._low_terms
        high, unit, error = self._high_digits(direction, len(terms))
        low = best_of_each_height(self._digits, [(own / direction).real for own in terms])[-1]
        size = sum(float(np.abs(own).max()) for own in terms)
        return Fraction(float((high * float(unit) + low).max())), error + tail + size * len(
            terms
        ) * ROUNDING

    @cached_property
    def _low_terms(self) -> tuple[list[Array], float]:
        """The terms up to a height, and a bound on what the decaying modes add above it."""
        modes, height = self._modes, max(1, self._modes.since)
        while (tail := sum(_tail(mode, height) for mode in self._decaying)) > ROUNDING:
            height += 1 + height // 8
        check_memory(height * len(self._table[0]) * 8)
        return [modes.floats(h) for h in range(height)], tail

    def _high_digits(self, direction: complex, height: int) -> tuple[Array, Fraction, float]:
        """By the state with so many digits to come, the best that long prefixes add periodically.

        A long one passes a cycle, which adds nothing.
        """
        weights, unit, error = self._on_a_grid(direction)
        # Rounded up and down, a cycle might gain. So each edge is charged 1.
        own, is_first = (weights - bool(error)).astype(float), self._digits.is_valid[0].copy()
        if np.abs(own).max() * len(own) >= 2.0**53:
            raise LimitError("the weights of this sum are too long.")
        totals, is_first[0] = np.full(len(own), -np.inf), False
        np.maximum.at(
            totals, self._following[: self._period, is_first], own[: self._period, is_first]
        )
        totals = np.where(
            self._is_on_a_cycle, heaviest_walks(self._following, own, totals), -np.inf
        )
        found = heaviest_walks(self._following, own, totals)[
            (height - 1) % self._period :: self._period
        ]
        return found, unit, 4 * len(own) * error

    @cached_property
    def _is_on_a_cycle(self) -> Array:
        successors, found = self._following.tolist(), np.zeros(len(self._following), bool)
        for members in strong_components(successors, range(len(successors))):
            found[members] = len(members) > 1 or members[0] in successors[members[0]]
        return found

    def _geometric(self, sign: int) -> Number | None:
        """The limsup exactly, if every run is multiplied by one number in two heights.

        Bellman's equation then runs upward from the low digits.
        """
        modes, digits, first = self._modes, self._digits, max(1, self._modes.since)
        if self._table.any() or len(self._decaying) > 2 or digits.runs.size > _FEW_EDGES:
            return None
        terms = [sign * modes.exact(h) for h in range(first + modes.polynomial.degree() + 2)]
        pairs = [
            x
            for h in range(first, len(terms) - 2)
            for x in zip(terms[h], terms[h + 2], strict=True)
        ]
        ratio = next((b * (Fraction(1) / a) for a, b in pairs if a), Fraction(0))
        if not 0 <= ratio < 1 or any(a * ratio != b for a, b in pairs):
            return None
        far = np.flatnonzero(np.isfinite(self._high_digits(1, first)[0])).tolist()
        options: list[list[tuple[int, Number]]] = [[] for _ in range(2 * len(far))]
        for above, state in enumerate(far):
            for to, run in zip(digits.following[state], digits.runs[state], strict=True):
                for odd in 0, 1:
                    options[2 * far.index(to) + odd].append(
                        (2 * above + 1 - odd, terms[first + odd][run])
                    )
        high = policy_iteration(options, [1, ratio] * len(far))[::2]
        found: Number = max(high + best_of_each_height(digits, terms[:first])[-1][far])
        return found


def best_of_each_height(digits: DigitSum, terms: list[Array]) -> list[Array]:
    """For 1, 2, ... digits to come, the greatest sum from each state. terms[h] is by run."""
    charge(len(terms) * digits.runs.size * (1 if terms[0].dtype != object else 100))
    found = [terms[0][digits.last_runs].max(axis=1)]
    for own in terms[1:]:
        found.append((own[digits.runs] + found[-1][digits.following]).max(axis=1))
    return found


def _tail(mode: Mode, height: int) -> float:
    """A bound on the sum of a decaying mode from a height on, by a geometric series."""
    ratio = abs(mode.x) * (1 + 1 / height) ** mode.power
    first = float(np.abs(mode.coefficients).max()) * height**mode.power * abs(mode.x) ** height
    return 2 * first / (1 - ratio) if ratio < 1 else math.inf


def _enclosed(value: Number, error: float) -> Enclosure:
    near = Enclosure.of(value)
    if not error:
        return near
    return Enclosure(
        math.nextafter(near.low - error, -math.inf), math.nextafter(near.high + error, math.inf)
    )


def _greatest_modulus(greatest: Callable[[complex], tuple[Number, float]]) -> Enclosure:
    """From the greatest real part in each direction. Between near ones little is gained."""

    def reach(angle: float) -> Enclosure:
        return _enclosed(*greatest(complex(math.cos(angle), math.sin(angle))))

    def gap(first: float, last: float) -> tuple[float, float, float]:
        return -max(known[first].high, known[last].high) / math.cos((last - first) / 2), first, last

    known = {angle: reach(angle) for angle in np.linspace(0, 2 * math.pi, _DIRECTIONS + 1).tolist()}
    gaps = sorted(gap(*pair) for pair in pairwise(list(known)))
    while len(known) < _MOST_DIRECTIONS and 1 - math.cos((gaps[0][2] - gaps[0][1]) / 2) > _GOAL:
        _, first, last = heapq.heappop(gaps)
        middle = (first + last) / 2
        known[middle] = reach(middle)
        heapq.heappush(gaps, gap(first, middle))
        heapq.heappush(gaps, gap(middle, last))
    return Enclosure(max(x.low for x in known.values()), -gaps[0][0] * (1 + ROUNDING))
