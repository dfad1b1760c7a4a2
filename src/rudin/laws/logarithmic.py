"""The limsup and liminf of an error term that is bounded, or grows like a power of log N.

Its eigenvalues are then roots of unity, or lie inside the unit circle. The roots of unity give each
edge of the automaton of `DigitSum` a weight that is periodic in the level. If some cycle has a
nonzero mean weight, the maximum cycle mean is the constant of the logarithm. Otherwise the high
digits add a bounded amount, and so do the low digits, where the decaying modes still matter.

A complex error term is handled through its real part in each direction of the plane.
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
from rudin.laws.digit_sum import DigitSum
from rudin.laws.enclosure import ROUNDING, Enclosure, enclose
from rudin.laws.modes import Mode, Modes
from rudin.limits import check_memory

_GRID = 2**42  # Irrational weights are rounded to multiples of the greatest weight divided by this.
_TOLERANCE = 2.0**-38  # The relative width at which the enclosure of a modulus is good enough.
_FIRST_DIRECTIONS, _MAX_DIRECTIONS = 8, 400  # Each direction takes a search of the graph.
_MAX_EXACT_EDGES = 400  # Policy iteration in a number field is too slow for larger graphs.
_MAX_DECAYING_MODULUS = 1 - 2.0**-20  # Closer to 1, a mode would need millions of levels to decay.


class LogarithmicError:
    """An error term of the order log(N)^log_power. It is bounded if `log_power` is 0."""

    def __init__(self, digit_sum: DigitSum, modes: Modes, is_real: bool) -> None:
        self._digit_sum, self._modes, self._is_real = digit_sum, modes, is_real
        factors = [(f.is_cyclotomic(), times) for f, times in modes.polynomial.factor()[1]]
        self._period = math.lcm(*(order for order, _ in factors if order))
        self._level_power = max((times - 1 for order, times in factors if order), default=0)
        self._decaying = [
            x for x in modes.all_modes if x.coefficients.any() and not x.root.factor.is_cyclotomic()
        ]
        if any(abs(mode.eigenvalue) > _MAX_DECAYING_MODULUS for mode in self._decaying):
            raise LimitError("a root on or near the unit circle has an irrational angle.")
        # [phase, prefix, coordinate], the coefficients of the greatest power of the level.
        self._numerators, self._denominator = modes.periodic_part(
            self._period, 1, self._level_power
        )
        self._successors, self._prefixes, self._phases = digit_sum.with_phases(self._period)
        has_nonzero_cycle = any(
            greatest_cycle_mean(self._successors, sign * self._on_edges(coordinate))
            for coordinate in np.moveaxis(self._numerators, -1, 0)
            for sign in (1, -1)
        )
        # Without such a cycle the weights of a walk have a bounded sum, and the order is that of a
        # single prefix.
        self.log_power = self._level_power + has_nonzero_cycle

    def _on_edges(self, weights: Array) -> Array:
        """Convert weights from [phase, prefix] to [node, digit]."""
        return np.asarray(weights[self._phases, self._prefixes])

    @cached_property
    def _exact_weights(self) -> Array:
        """[phase, prefix], the periodic weights as exact numbers."""
        rows = self._numerators
        return np.array(
            [[self._modes.number(x, self._denominator) for x in row] for row in rows], object
        )

    def _integer_weights(self, direction: complex) -> tuple[Array, Fraction, float]:
        """Return the edges' weights in a direction as integers, their unit, and a
        rounding bound.
        """
        if self._modes.is_rational:
            unit = Fraction(1, self._denominator * self._modes.denominator)
            return int(direction.real) * self._on_edges(self._numerators[..., 0]), unit, 0.0
        weights = self._exact_weights.astype(complex)
        unit = Fraction(float(np.abs(weights).max()) or 1.0) / _GRID
        rounded = np.rint((weights / direction).real / float(unit)).astype(np.int64)
        return self._on_edges(rounded), unit, float(unit) if self._numerators.any() else 0.0

    def extremes(self) -> tuple[Enclosure, Enclosure]:
        """Return the liminf and the limsup over the order, of the error term or of its modulus."""
        if 0 < self.log_power == self._level_power:
            raise LimitError("the leading power of the logarithm cancels round every cycle.")
        limsup_along = self._logarithm_constant if self.log_power else self._bounded_limsup
        if not self._is_real:
            return self.least_modulus(), _greatest_modulus(limsup_along)
        negated_liminf, error = limsup_along(-1)
        return _with_error(-negated_liminf, error), _with_error(*limsup_along(1))

    def least_modulus(self) -> Enclosure:
        """Enclose the liminf of the modulus by its values at N = k^m, where one digit counts."""
        if self.log_power:
            return enclose(0)
        at_powers = min(map(abs, self._exact_weights[:, self._digit_sum.first_supertile]))
        return Enclosure(0.0, float(at_powers) * (1 + ROUNDING)) if at_powers else enclose(0)

    def _logarithm_constant(self, direction: complex) -> tuple[Number, float]:
        """Return the limsup of an unbounded error term in a direction, and a bound on its error."""
        weights, unit, error = self._integer_weights(direction)
        # The sum of h^(t-1) over the levels h < H is about H^t / t.
        return greatest_cycle_mean(self._successors, weights) * unit / self.log_power, error

    def _bounded_limsup(self, direction: complex) -> tuple[Number, float]:
        """Return the limsup of a bounded error term in a direction, and a bound on its error.

        It is the best sum of the high digits, which only add periodic weights, and the low digits.
        """
        modes, sign = self._modes, int(direction.real)
        if self._is_real and not self._decaying and modes.is_rational:
            low_count = max(1, modes.valid_from)
            high, unit, _ = self._best_high_digits(direction, low_count)
            terms = [sign * modes.exact_terms(h) for h in range(low_count)]
            low = self._digit_sum.greatest_sums(terms)[-1]
            states = np.flatnonzero(np.isfinite(high))
            return max(int(high[state]) * unit + low[state] for state in states), 0.0
        exact = self._geometric_limsup(sign) if self._is_real else None
        if exact is not None:
            return exact, 0.0
        terms, tail = self._low_terms
        high, unit, grid_error = self._best_high_digits(direction, len(terms))
        low = self._digit_sum.greatest_sums([(x / direction).real for x in terms])[-1]
        rounding = sum(float(np.abs(x).max()) for x in terms) * len(terms) * ROUNDING
        return Fraction(float((high * float(unit) + low).max())), grid_error + tail + rounding

    @cached_property
    def _low_terms(self) -> tuple[list[Array], float]:
        """The prefixes' errors at the low levels, and a bound on the decaying modes above those."""
        level_count = max(1, self._modes.valid_from)
        while (tail := sum(_tail_bound(x, level_count) for x in self._decaying)) > ROUNDING:
            level_count += 1 + level_count // 8
        check_memory(level_count * len(self._numerators[0]) * 8)
        return [self._modes.float_terms(h) for h in range(level_count)], tail

    def _best_high_digits(
        self, direction: complex, low_count: int
    ) -> tuple[Array, Fraction, float]:
        """Return the greatest periodic weight of an arbitrarily long word that leads to each state.

        `low_count` digits follow that word. The weights are integers, or minus infinity if there is
        no such word. They come with their unit and a bound on their error.
        """
        integers, unit, error = self._integer_weights(direction)
        # Rounding could give a cycle a positive weight, so 1 is subtracted from each rounded edge.
        weights = (integers - bool(error)).astype(float)
        if np.abs(weights).max() * len(weights) >= 2.0**53:
            raise LimitError("the weights of this sum are too long.")
        is_leading_digit = self._digit_sum.is_valid[0].copy()
        is_leading_digit[0] = False
        first_edges = np.s_[: self._period, is_leading_digit]
        totals = np.full(len(weights), -np.inf)
        np.maximum.at(totals, self._successors[first_edges], weights[first_edges])
        # A long word passes through a cycle, and going round that adds nothing.
        totals = heaviest_walks(self._successors, weights, totals)
        totals = np.where(self._is_on_a_cycle, totals, -np.inf)
        totals = heaviest_walks(self._successors, weights, totals)
        phase = (low_count - 1) % self._period
        return totals[phase :: self._period], unit, 4 * len(weights) * error

    @cached_property
    def _is_on_a_cycle(self) -> Array:
        successors = self._successors.tolist()
        is_on_a_cycle = np.zeros(len(successors), bool)
        for members in strong_components(successors, range(len(successors))):
            is_on_a_cycle[members] = len(members) > 1 or members[0] in successors[members[0]]
        return is_on_a_cycle

    def _geometric_limsup(self, sign: int) -> Number | None:
        """Return the exact limsup if one ratio multiplies every prefix's error in two levels.

        That is the case for a quadratic Pisot morphism. The sum over the digits is then a
        discounted sum on the reversed automaton, which starts from the low digits. Otherwise return
        None.
        """
        modes, digit_sum = self._modes, self._digit_sum
        is_small = len(self._decaying) <= 2 and digit_sum.prefixes.size <= _MAX_EXACT_EDGES
        if self._numerators.any() or not is_small:
            return None
        first = max(1, modes.valid_from)
        terms = [sign * modes.exact_terms(h) for h in range(first + modes.polynomial.degree() + 2)]
        pairs = [
            pair
            for h in range(first, len(terms) - 2)
            for pair in zip(terms[h], terms[h + 2], strict=True)
        ]
        ratio = next((b * (Fraction(1) / a) for a, b in pairs if a), Fraction(0))
        if not 0 <= ratio < 1 or any(a * ratio != b for a, b in pairs):
            return None

        # The node 2 i + p is the i-th state that long words reach, at a level of the parity p.
        states = np.flatnonzero(np.isfinite(self._best_high_digits(1, first)[0])).tolist()
        options: list[list[tuple[int, Number]]] = [[] for _ in range(2 * len(states))]
        for source, state in enumerate(states):
            edges = zip(digit_sum.transitions[state], digit_sum.prefixes[state], strict=True)
            for target, prefix in edges:
                for parity in 0, 1:
                    reversed_edge = 2 * source + 1 - parity, terms[first + parity][prefix]
                    options[2 * states.index(target) + parity].append(reversed_edge)
        high = policy_iteration(options, [1, ratio] * len(states))[::2]
        limsup: Number = max(high + digit_sum.greatest_sums(terms[:first])[-1][states])
        return limsup


def _tail_bound(mode: Mode, level: int) -> float:
    """Bound the sum of a decaying mode from a level on, by a geometric series."""
    modulus = abs(mode.eigenvalue)
    ratio = modulus * (1 + 1 / level) ** mode.power
    first_term = float(np.abs(mode.coefficients).max()) * level**mode.power * modulus**level
    return 2 * first_term / (1 - ratio) if ratio < 1 else math.inf


def _with_error(value: Number, error: float) -> Enclosure:
    """Enclose a number that is within `error` of the value."""
    exact = enclose(value)
    if not error:
        return exact
    return Enclosure(
        math.nextafter(exact.low - error, -math.inf), math.nextafter(exact.high + error, math.inf)
    )


def _greatest_modulus(limsup_along: Callable[[complex], tuple[Number, float]]) -> Enclosure:
    """Enclose the limsup of the modulus, given the limsup of the real part in any direction.

    Between two directions, the modulus exceeds the greater of their values by at most the secant of
    half their angle. The sector with the greatest such bound is halved repeatedly.
    """

    def at(angle: float) -> Enclosure:
        return _with_error(*limsup_along(complex(math.cos(angle), math.sin(angle))))

    def sector(start: float, end: float) -> tuple[float, float, float]:
        """Return a heap entry: minus the bound on the sector, and its ends."""
        bound = max(known[start].high, known[end].high) / math.cos((end - start) / 2)
        return -bound, start, end

    angles = np.linspace(0, 2 * math.pi, _FIRST_DIRECTIONS + 1).tolist()
    known = {angle: at(angle) for angle in angles}
    sectors = sorted(sector(*ends) for ends in pairwise(angles))
    while len(known) < _MAX_DIRECTIONS:
        _, start, end = sectors[0]
        if 1 - math.cos((end - start) / 2) <= _TOLERANCE:
            break
        middle = (start + end) / 2
        known[middle] = at(middle)
        heapq.heapreplace(sectors, sector(start, middle))
        heapq.heappush(sectors, sector(middle, end))
    return Enclosure(max(x.low for x in known.values()), -sectors[0][0] * (1 + ROUNDING))
