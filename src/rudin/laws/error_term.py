"""The asymptotics of a summatory function in one variable: S(N) = mean N + R(N).

The error term R(N) is a sum over the prefixes that `DigitSum` describes. As a function of the
level, each prefix's share is a sum of `Modes`. If the dominant eigenvalue has a modulus above 1, R
grows like a power of N, and `fluctuation` or `exact_extremes` finds its constants. Otherwise
`logarithmic` does. See "Sharp constants" in docs/proofs.md.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from rudin.algebra.numbers.algebraic import Algebraic, Number, from_flint_polynomial
from rudin.algebra.numbers.cyclotomic import (
    common_denominator,
    coordinates_of,
    cyclotomic_degree,
    from_coordinates,
    simplify,
)
from rudin.algebra.numbers.cyclotomic import sign as sign_of
from rudin.algebra.numbers.polynomials import coefficients_of, irreducible_factors
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.algebra.numbers.roots import Root, polynomial_of_powers
from rudin.engine.representation import Representation
from rudin.errors import LimitError
from rudin.laws.digit_sum import DigitSum
from rudin.laws.enclosure import Enclosure, enclose, maximum
from rudin.laws.exact_extremes import Exponent, exact_extreme
from rudin.laws.fluctuation import LeadingTerm, extreme
from rudin.laws.logarithmic import LogarithmicError
from rudin.laws.modes import Modes
from rudin.limits import check_memory, try_within_budget
from rudin.numeration.system import Numeration

_EXACT_DIVISOR = 4  # The search for a closed form of a constant gets this fraction of the limits.
_MAX_COEFFICIENT_BITS = 300  # The powers of a longer coefficient could overflow floats.
_MAX_DENOMINATOR = 12  # A rational exponent is recognised up to this denominator.
_MAX_LEVELS = 1000  # The last N at which R is not positive is sought among so many digits.
_ONE = (-1, 1)  # the minimal polynomial of 1


@dataclass(frozen=True)
class GrowthOrder:
    """The order N^exponent log(N)^log_power, which a function has and does not fall below.

    `exact` is a closed form of the exponent, if one is known. N^exponent grows by the modulus of
    `root` with each digit.
    """

    exponent: float
    log_power: int
    exact: str | None
    root: Root

    def compare(self, other: "GrowthOrder") -> int:
        """Return a number that is negative, 0 or positive as this order is less, equal
        or greater.
        """
        return self.root.compare_modulus(other.root) or self.log_power - other.log_power


class ErrorTerm:
    """R(N) = S(N) - mean N, for the summatory function S that a linear representation gives.

    If S(N)/N has no limit, `mean` is None and R is S. `is_real` says whether S is real.
    """

    def __init__(self, f: Representation, numeration: Numeration) -> None:
        perron = numeration.perron_root
        if not perron.dominates or perron.polynomial == _ONE:
            raise LimitError("the images of this morphism do not grow like one exponential.")
        greatest_weight = max(int(np.abs(f.left).max(initial=0)), f.denominator)
        self._fits_floats = greatest_weight.bit_length() <= _MAX_COEFFICIENT_BITS
        self._digit_sum = digit_sum = DigitSum(f, numeration)
        self._base = Root.greatest(perron.polynomial)
        self._integer_base = -perron.polynomial[0] if len(perron.polynomial) == 2 else None

        # If there is a mean, it is that over the first supertiles.
        rate, first = from_flint_polynomial(*perron.in_its_field()), digit_sum.first_supertile
        sums = [from_coordinates(f.order, x) for x in digit_sum.sums[first].tolist()]
        leading_sum = Recurrence(sums, f.order).residue(rate)
        leading_length = Recurrence(digit_sum.lengths[first].tolist(), 1).residue(rate)
        mean = leading_sum * (Fraction(1, f.denominator) / leading_length)
        self.mean: Number | None = simplify(mean)
        self._modes = self._prefix_errors(mean)
        dominant = self._modes.dominant
        if dominant and dominant[0].root.compare_modulus(self._base) >= 0:
            self.mean, self._modes = None, self._prefix_errors(0)

        rows = digit_sum.sums.reshape(-1, cyclotomic_degree(f.order)).tolist()
        all_sums = (from_coordinates(f.order, row) for row in rows)
        self.is_real = f.order < 3 or all(x == x.conjugate() for x in all_sums)
        # A complex sum can have a real error term, if its mean carries all of its imaginary part.
        self._has_real_error = self.is_real or self._modes.is_real()

    def _prefix_errors(self, mean: Number) -> Modes:
        """Return the sum of each prefix minus the mean times its length, at every level."""
        digit_sum = self._digit_sum
        field = mean.field if isinstance(mean, Algebraic) else None
        coefficients = list(mean.coefficients) if isinstance(mean, Algebraic) else [mean]
        coefficients += [0] * ((field.degree if field else 1) - len(coefficients))
        scale, degree = common_denominator(coefficients), cyclotomic_degree(digit_sum.order)
        scaled_mean = np.zeros((len(coefficients), degree), object)  # [power of x, power of z]
        coordinates = coordinates_of([x * scale for x in coefficients], digit_sum.order)[1].T
        scaled_mean[:, : coordinates.shape[1]] = coordinates
        numerators = -digit_sum.denominator * digit_sum.lengths[..., None] * scaled_mean.ravel()
        numerators[..., :degree] += scale * digit_sum.sums
        denominator = scale * digit_sum.denominator
        return Modes(numerators, digit_sum.polynomial, digit_sum.order, field, denominator)

    @cached_property
    def _logarithmic(self) -> LogarithmicError | None:
        """The analysis of R if it is bounded by a power of log N, and otherwise None."""
        dominant = self._modes.dominant
        if dominant and dominant[0].root.compare_modulus(Root.greatest(_ONE)) > 0:
            return None
        return LogarithmicError(self._digit_sum, self._modes, self._has_real_error)

    @cached_property
    def _length_modes(self) -> Modes:
        return Modes(self._digit_sum.lengths[..., None], self._digit_sum.polynomial)

    @cached_property
    def _leading(self) -> LeadingTerm:
        modes = self._modes.dominant
        periods = [mode.root.period() for mode in modes]
        period = math.lcm(*filter(None, periods)) if all(periods) else None
        length_mode = self._length_modes.dominant[0]
        return LeadingTerm(self._digit_sum, modes, period, length_mode, self._has_real_error)

    @cached_property
    def _exact_exponent(self) -> Exponent | None:
        """The exponent in closed form, if N and R both grow by integer factors in one period."""
        period = self._leading.period
        if period is None or self._integer_base is None:
            return None
        minimal_polynomial = coefficients_of(self._leading.modes[0].root.factor)
        (of_power,) = irreducible_factors(polynomial_of_powers(minimal_polynomial, period))
        return Exponent(-of_power[0], self._integer_base**period) if len(of_power) == 2 else None

    @cached_property
    def order(self) -> GrowthOrder:
        """The order of R."""
        if self._logarithmic is not None:
            return GrowthOrder(0, self._logarithmic.log_power, "0", Root.greatest(_ONE))
        mode, exact = self._modes.dominant[0], self._exact_exponent
        if self.mean is None:
            return GrowthOrder(1, 0, "1", mode.root)
        exponent = self._leading.exponent
        ratio = Fraction(exponent).limit_denominator(_MAX_DENOMINATOR)
        if self._integer_base and math.isclose(ratio, exponent):
            # The exponent is p/q if the modulus is the positive root of x^q - k^p.
            zeros = [0] * (ratio.denominator - 1)
            power_of_base = Root.greatest((-(self._integer_base**ratio.numerator), *zeros, 1))
            if mode.root.compare_modulus(power_of_base) == 0:
                return GrowthOrder(float(ratio), mode.power, str(ratio), mode.root)
        return GrowthOrder(exponent, mode.power, str(exact) if exact else None, mode.root)

    @cached_property
    def extremes(self) -> tuple[Enclosure, Enclosure]:
        """The liminf and the limsup of R divided by its order, or of |R| if S is not real."""
        if not self._fits_floats:
            raise LimitError("the coefficients of this sum are past the range of floats.")
        if self._logarithmic:
            low, high = self._logarithmic.extremes()
        else:
            low, high = self._extreme(-1), self._extreme(1)
        if self.is_real or not self._has_real_error:
            return low, high
        return self._least_modulus(low, high), maximum([-low, high])

    def _least_modulus(self, liminf: Enclosure, limsup: Enclosure) -> Enclosure:
        """Return the liminf of |R| over its order, given the signed extremes of a real R."""
        logarithmic = self._logarithmic
        if logarithmic and logarithmic.log_power == 0 and liminf.low < 0 < limsup.high:
            return logarithmic.least_modulus()
        # An unbounded R moves by bounded steps, so the limit points of its quotient fill the
        # interval between the extremes.
        return maximum([enclose(0), liminf, -limsup])

    def _extreme(self, sign: int) -> Enclosure:
        """Return the limsup for the sign 1 or the liminf for -1, in closed form if possible."""
        a, leading, k = self._exact_exponent, self._leading, self._integer_base
        if a and k and leading.period and self._modes.is_rational and self.mean is not None:
            log_power = leading.modes[0].power
            sums = self._modes.rational_periodic_part(leading.period, a.sum_factor, log_power)
            (lengths,) = self._length_modes.rational_periodic_part(1, k)
            exact = try_within_budget(
                exact_extreme, self._digit_sum, sums, lengths, k, a, sign, divisor=_EXACT_DIVISOR
            )
            if exact is not None:
                return exact
        return extreme(leading, sign)

    @property
    def base(self) -> float:
        """The base k, or the Perron root of the morphism."""
        return float(self._base.ball.real)

    @property
    def period(self) -> int | None:
        """The period of the fluctuation in digits, if R grows like a power of N and it has one."""
        return None if self._logarithmic else self._leading.period

    def growth_of_the_sum(self) -> tuple[GrowthOrder, Enclosure]:
        """Return the order of a real S itself, and the limsup of |S| divided by that order."""
        if self.mean:
            return GrowthOrder(1, 0, "1", self._base), enclose(self.mean * sign_of(self.mean))
        return self.order, maximum([-self.extremes[0], self.extremes[1]])

    def positive_from(self) -> int | None:
        """Return the least N from which R stays positive.

        It is None unless R has the order of a pure power of N, and a positive liminf.
        """
        if self._logarithmic or not self.is_real or self.order.log_power:
            return None
        if not self.extremes[0].low > 0:
            return None
        digit_sum, level_count = self._digit_sum, self._digits_until_positive()
        check_memory(level_count * len(digit_sum.lengths) * (8 + level_count // 32))
        negated = [-self._modes.exact_terms(h) for h in range(level_count)]
        greatest_later = digit_sum.greatest_sums(negated)
        # The greatest N with -R(N) >= 0 has, at each level, the greatest digit that still allows
        # it.
        state, total, digits = 0, 0, []
        for level in reversed(range(level_count)):
            if level:
                sums = total + negated[level][digit_sum.prefixes[state]]
                reachable = sums + greatest_later[level - 1][digit_sum.transitions[state]]
                is_allowed = digit_sum.is_valid[state] & (reachable >= 0)
            else:
                sums = total + negated[0][digit_sum.last_prefixes[state]]
                is_allowed = digit_sum.is_valid_last[state] & (sums >= 0)
            digit = int(np.flatnonzero(is_allowed)[-1])
            digits.append(digit)
            state, total = digit_sum.transitions[state, digit], sums[digit]
        return digit_sum.numeration.value(digits[::-1])[0] + 1

    def _digits_until_positive(self) -> int:
        """Return a number of digits beyond which the dominant modes outweigh everything else.

        Choose y between the subdominant moduli and the dominant modulus x. With H digits, the
        dominant part is at least a positive multiple of x^H, and the rest is O(y^H).
        """
        leading, modes, x = self._leading, self._modes, self._leading.growth
        y = math.sqrt(x * max([1, *(abs(mode.eigenvalue) for mode in modes.subdominant)]))
        # The subdominant modes at the level h add up to at most this times y^h.
        subdominant_bound = sum(
            np.abs(mode.coefficients).max()
            * max(1, mode.power / math.log(y / abs(mode.eigenvalue))) ** mode.power
            for mode in modes.subdominant
        )
        # The lowest levels are exempt from the formula, and the series for Phi goes on below them.
        first_level = max(1, modes.valid_from)
        low_levels_bound = sum(np.abs(modes.float_terms(h)).max() for h in range(first_level))
        low_levels_bound += (
            np.abs(leading.coefficients).sum(axis=1).max() * x**first_level / (x - 1)
        )

        least_nu = leading.length_mode.coefficients.real[self._digit_sum.first_supertile]
        least_phi = self.extremes[0].low * least_nu**leading.exponent
        ratio = 2 * (subdominant_bound * y / (y - 1) + low_levels_bound) / least_phi
        level_count = first_level + 2 + max(0, math.ceil(math.log(ratio) / math.log(x / y)))
        if level_count > _MAX_LEVELS:
            raise LimitError("the subdominant terms of this sum decay too slowly.")
        return level_count
