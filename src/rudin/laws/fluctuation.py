"""The limsup and liminf of R(N) / (N^a log^t N), for an error term R that grows like a power of N.

Let x be the modulus of the dominant eigenvalues of R, and k the growth of the lengths. If N has H
digits, then up to terms of lower order

    R(N) = H^t x^H Phi    and    N = k^H nu,

where Phi and nu are convergent series over the digits, most significant first. The limit points are
therefore those of Phi / nu^a, with a = log x / log k. This is the *fluctuation* of Heuberger and
Krenn (arXiv:1810.13178). A branch and bound on the leading digits finds its extremes. It runs in
floats, and a bound on their rounding error is added at the end.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.walks import value_iteration
from rudin.laws.digit_sum import DigitSum
from rudin.laws.enclosure import ROUNDING, Enclosure
from rudin.laws.modes import Mode
from rudin.limits import charge, check_memory

_TOLERANCE = 2.0**-42  # The search ends at this width, relative to the size of the terms.
_BEAM_WIDTH = 256  # So many nodes are kept at each depth by a first, quick search.
_MAX_WIDTH = 2**16  # So many are kept by the full search.
_MAX_NODES = 2**22  # After so many nodes in all, the full search narrows to the beam.
_MAX_DEPTH = 2000  # A fluctuation that converges more slowly only gets a wider enclosure.
_SAMPLED_LEVELS = 512  # So many H are tried where several irrational arguments allow only bounds.
_LOOK_AHEAD_PATHS = 2**17  # So many words are followed to bound what the later digits can add.


class LeadingTerm(NamedTuple):
    """The dominant part of an error term.

    Attributes:
        digit_sum: the automaton that reads N.
        modes: the dominant modes of the error terms of the prefixes.
        period: the common period of their arguments, or None if one is irrational.
        length_mode: the dominant mode of the lengths of the prefixes.
        is_real: whether the error term is real.
    """

    digit_sum: DigitSum
    modes: list[Mode]
    period: int | None
    length_mode: Mode
    is_real: bool

    @property
    def growth(self) -> float:
        """The modulus x of the dominant eigenvalues."""
        return abs(self.modes[0].eigenvalue)

    @property
    def exponent(self) -> float:
        """The exponent a for which the error term has the order N^a, up to logarithms."""
        return math.log(self.growth, self.length_mode.eigenvalue.real)

    @property
    def has_one_irrational_argument(self) -> bool:
        """Whether there is one irrational argument, or one conjugate pair of them.

        Its multiples are then dense on the circle, so every direction is approached.
        """
        return not self.period and len(self.modes) == (2 if self.is_real else 1)

    def phases(self, count: int) -> Array:
        """Return [H, mode], the values of (eigenvalue / x)^H for H below the count."""
        turns = np.array([np.angle(mode.eigenvalue) / (2 * np.pi) for mode in self.modes])
        if self.period:  # Rational arguments are reduced exactly.
            multiples = np.outer(range(count), np.rint(turns * self.period))
            return np.asarray(np.exp(2j * np.pi * (multiples % self.period / self.period)))
        return np.asarray(np.exp(2j * np.pi * np.outer(range(count), turns)))

    @property
    def coefficients(self) -> Array:
        """[prefix, mode], the coefficient of each dominant mode in each prefix's error term."""
        return np.column_stack([mode.coefficients for mode in self.modes])


def extreme(leading: LeadingTerm, sign: int) -> Enclosure:
    """Enclose the limsup for the sign 1, or the liminf for -1.

    They are those of the normalised error term if that is real, and otherwise of its modulus.
    """
    objective: _Objective
    if leading.is_real and leading.period:
        objective = _PeriodicObjective(leading, sign, leading.period)
    else:
        objective = _ComplexObjective(leading, sign)
    search = _BranchAndBound(leading, objective)
    attained, _, _ = search.run(_BEAM_WIDTH, -math.inf)
    # With several irrational arguments a gap remains anyway, so a wide search would be wasted.
    can_converge = leading.period or leading.has_one_irrational_argument
    low, high, depth = search.run(_MAX_WIDTH if can_converge else _BEAM_WIDTH, attained)

    x = leading.growth
    operations = 16 + 4 * min(depth, 4 * x / (x - 1))  # The errors of deep digits are damped.
    margin = search.scale * ROUNDING * operations + objective.error / search.least_denominator
    low, high = sorted(float(sign * end) for end in (low - margin, high + margin))
    return Enclosure(low if leading.is_real else max(0.0, low), high)


class _Objective(ABC):
    """The numerator Phi to be maximised, as a function of a walk in a graph.

    `successors` is that graph, as [node, digit]. `error` bounds the error of `bounds`.
    """

    successors: Array
    error = 0.0

    @abstractmethod
    def increments(self, nodes: Array, depth: int) -> Array:
        """Return [node, digit, component], what the digit at this depth adds to the
        partial sums.
        """

    @abstractmethod
    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        """Return for each walk a value of Phi that some continuation attains, and an
        upper bound.
        """


class _PeriodicObjective(_Objective):
    """sign * Phi, for a real and periodic fluctuation.

    Bellman's equation makes its bounds sharp.
    """

    def __init__(self, leading: LeadingTerm, sign: int, period: int) -> None:
        self.successors, prefixes, phases = leading.digit_sum.with_phases(period)
        by_phase = (leading.coefficients @ leading.phases(period).T).real
        self._weights, self._x = sign * by_phase[prefixes, phases], leading.growth
        self._best_later, self.error = value_iteration(self.successors, self._weights, 1 / self._x)

    def increments(self, nodes: Array, depth: int) -> Array:
        return np.asarray(self._weights[nodes, :, None] * self._x**-depth)

    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        best = sums[:, 0] + self._best_later[nodes] * self._x**-depth
        return best, best


class _ComplexObjective(_Objective):
    """sign * |Phi|, or sign * Re Phi, with one complex partial sum for each mode.

    What the later digits add is bounded by a disc.
    """

    def __init__(self, leading: LeadingTerm, sign: int) -> None:
        self.successors, self._leading, self._sign = leading.digit_sum.transitions, leading, sign
        self._weights = leading.coefficients[leading.digit_sum.prefixes]
        self._eigenvalues = np.array([mode.eigenvalue for mode in leading.modes])
        self._phases = leading.phases(leading.period or _SAMPLED_LEVELS).T
        self._radii = self._later_radii()

    def _later_radii(self) -> Array:
        """Return for each state the radius of that disc, by taking several digits as one step."""
        state_count, k = self.successors.shape
        ends, sums = np.arange(state_count), np.zeros((state_count, len(self._eigenvalues)))
        depth = 0
        while depth == 0 or len(ends) * k <= _LOOK_AHEAD_PATHS:
            sums = (sums[:, None] + self.increments(ends, depth)).reshape(-1, sums.shape[1])
            ends = self.successors[ends].ravel()
            depth += 1
        moduli = np.abs(sums).sum(axis=1).reshape(state_count, -1)
        discount = self._leading.growth**-depth
        radii, error = value_iteration(ends.reshape(state_count, -1), moduli, discount)
        return radii + error

    def increments(self, nodes: Array, depth: int) -> Array:
        return np.asarray(self._weights[nodes] * self._eigenvalues**-depth)

    def bounds(self, nodes: Array, sums: Array, depth: int) -> tuple[Array, Array]:
        leading, moduli = self._leading, np.abs(sums)
        # The triangle inequality bounds the sum of the modes, whatever their phases are.
        minimises_modulus = self._sign < 0 and not leading.is_real
        if minimises_modulus:
            for_any_phases = np.minimum(0, moduli.sum(axis=1) - 2 * moduli.max(axis=1))
        else:
            for_any_phases = moduli.sum(axis=1)
        if leading.has_one_irrational_argument:
            attained = for_any_phases
        else:
            values = sums @ self._phases
            attained = (self._sign * (values.real if leading.is_real else np.abs(values))).max(
                axis=1
            )
        later = self._radii[nodes] * leading.growth**-depth
        upper = (attained if leading.period else for_any_phases) + later
        return attained, np.minimum(upper, 0) if minimises_modulus else upper


class _BranchAndBound:
    """A breadth-first search for the greatest Phi / nu^a.

    `least_denominator` is the least nu^a, and `scale` bounds the quotient.
    """

    def __init__(self, leading: LeadingTerm, objective: _Objective) -> None:
        digit_sum = leading.digit_sum
        self._objective, self._a = objective, leading.exponent
        self._base = leading.length_mode.eigenvalue.real
        self._phase_count = len(objective.successors) // len(digit_sum.transitions)
        lengths = leading.length_mode.coefficients.real[digit_sum.prefixes]
        later_lengths, error = value_iteration(digit_sum.transitions, lengths, 1 / self._base)
        self._lengths = lengths.repeat(self._phase_count, axis=0)
        self._max_later_length = (later_lengths + error).repeat(self._phase_count)
        self._is_valid: Array = digit_sum.is_valid.repeat(self._phase_count, axis=0)
        self.least_denominator = float(lengths[0, 1]) ** self._a
        greatest_term = np.abs(leading.coefficients).sum(axis=1).max()
        self.scale = greatest_term / (1 - 1 / leading.growth) / self.least_denominator

    def run(self, width: int, low: float) -> tuple[float, float, int]:
        """Return a value that is attained, an upper bound, and the depth that was reached.

        At most `width` nodes are kept at each depth. `low` is already known to be attained.
        """
        objective, node_count = self._objective, 0
        high = -math.inf  # the greatest bound of a node that has been dropped
        nodes = np.arange(self._phase_count)
        sums, nu = np.zeros((len(nodes), 1)), np.zeros(len(nodes))
        for depth in range(_MAX_DEPTH):
            check_memory(len(nodes) * self._is_valid.shape[1] * sums.shape[1])
            is_valid = self._is_valid[nodes]
            is_valid[:, 0] &= depth > 0  # The leading digit is not 0.
            sums = (sums[:, None] + objective.increments(nodes, depth))[is_valid]
            nu = (nu[:, None] + self._lengths[nodes] * self._base**-depth)[is_valid]
            nodes = objective.successors[nodes][is_valid]
            node_count += len(nodes)
            charge(sums.size * 20)

            # Whichever sign Phi has, the quotient is extreme at one end of the range of nu.
            attained, upper = objective.bounds(nodes, sums, depth + 1)
            greatest_nu = nu + self._max_later_length[nodes] * self._base ** -(depth + 1)
            least_power, greatest_power = nu**self._a, greatest_nu**self._a
            low = max(
                low, float(np.minimum(attained / least_power, attained / greatest_power).max())
            )
            upper = np.maximum(upper / least_power, upper / greatest_power)

            allowed = width if node_count < _MAX_NODES else _BEAM_WIDTH
            cutoff = max(high, low + self.scale * _TOLERANCE)
            if len(upper) > allowed:
                cutoff = max(cutoff, np.partition(upper, -allowed)[-allowed])
            kept = upper > cutoff
            high = max(high, float(upper[~kept].max(initial=-math.inf)))
            nodes, sums, nu, upper = nodes[kept], sums[kept], nu[kept], upper[kept]
            if not len(nodes):
                break
        return low, max(low, high, float(upper.max(initial=-math.inf))), depth
