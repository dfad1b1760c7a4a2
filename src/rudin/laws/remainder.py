"""The mean of a sum in one variable, and the order and sharp constants of what is left."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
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
from rudin.laws.closed_forms import Exponent, exact_extreme
from rudin.laws.digit_sums import DigitSum
from rudin.laws.enclosure import Enclosure
from rudin.laws.fluctuation import Shape, extreme
from rudin.laws.modes import Modes
from rudin.laws.slow import Extremes, Slow, best_of_each_height
from rudin.limits import check_memory, try_within_budget
from rudin.numeration.system import Numeration

_EXACT_SHARE = 4  # of the limits, for a closed form
_MOST_BITS = 300  # in a coefficient, so that the search's powers of it stay in the range of floats
_SIMPLE = 12  # the greatest denominator of an exponent that is recognised
_MOST_HEIGHTS = 1000  # that are searched for the last N at which a remainder is not positive


@dataclass(frozen=True)
class Order:
    """The remainder is O(N^exponent log(N)^log_power), and no less. `root` grows as fast."""

    exponent: float
    log_power: int
    exact: str | None
    root: Root


class Remainder:
    """R(N) = S(N) - mean N. Where there is no mean it is None, and R is S."""

    def __init__(self, f: Representation, numeration: Numeration) -> None:
        perron = numeration.perron_root
        if not perron.dominates or perron.polynomial == (-1, 1):
            raise LimitError("the blocks of this morphism do not grow like one power.")
        greatest_weight = max(int(np.abs(f.left).max(initial=0)), f.denominator)
        self._fits_floats = greatest_weight.bit_length() <= _MOST_BITS
        self._digits, self._base = DigitSum(f, numeration), Root.greatest(perron.polynomial)
        self._k = -perron.polynomial[0] if len(perron.polynomial) == 2 else None  # a whole base
        digits, rate = self._digits, from_flint_polynomial(*perron.in_its_field())
        sums = [from_coordinates(f.order, own) for own in digits.sums[digits.runs[0, 1]].tolist()]
        lengths = Recurrence(digits.lengths[digits.runs[0, 1]].tolist(), 1).residue(rate)
        mean = Recurrence(sums, f.order).residue(rate) * (Fraction(1, f.denominator) / lengths)
        self.mean: Number | None = simplify(mean)
        self._modes = self._less(mean)
        if self._modes.leading and self._modes.leading[0].root.compare_modulus(self._base) >= 0:
            self.mean, self._modes = None, self._less(0)
        rows = digits.sums.reshape(-1, cyclotomic_degree(f.order)).tolist()
        values = (from_coordinates(f.order, own) for own in rows)
        self.is_real = f.order < 3 or all(x == x.conjugate() for x in values)
        # A complex sum can have a real error term, if its mean carries all of its imaginary part.
        self._has_real_error = self.is_real or self._modes.is_real()

    def _less(self, mean: Number) -> Modes:
        """The sums of the runs, less the mean times their lengths."""
        digits, field = self._digits, mean.field if isinstance(mean, Algebraic) else None
        listed = mean.coefficients if isinstance(mean, Algebraic) else (mean,)
        parts = [*listed, *[0] * (field.degree - len(listed) if field else 0)]
        scale = common_denominator(parts)
        own = np.zeros((len(parts), cyclotomic_degree(digits.order)), object)
        table = coordinates_of([x * scale for x in parts], digits.order)[1].T
        own[:, : table.shape[1]] = table
        whole = -digits.denominator * digits.lengths[..., None] * own.ravel()
        whole[..., : own.shape[1]] += scale * digits.sums
        return Modes(whole, digits.polynomial, digits.order, field, scale * digits.denominator)

    @cached_property
    def _slow(self) -> Slow | None:
        leading = self._modes.leading
        grows = leading and leading[0].root.compare_modulus(Root.greatest((-1, 1))) > 0
        return None if grows else Slow(self._digits, self._modes, self._has_real_error)

    @cached_property
    def _lengths(self) -> Modes:
        return Modes(self._digits.lengths[..., None], self._digits.polynomial)

    @cached_property
    def _shape(self) -> Shape:
        periods = [mode.root.period() for mode in self._modes.leading]
        period = math.lcm(*filter(None, periods)) if all(periods) else None
        return Shape(
            self._digits,
            self._modes.leading,
            period,
            self._lengths.leading[0],
            self._has_real_error,
        )

    @cached_property
    def _exponent(self) -> Exponent | None:
        """Its exact form, if N grows by a whole factor, and in one period the sums do too."""
        period, factor = self._shape.period, coefficients_of(self._shape.modes[0].root.factor)
        if period is None or self._k is None:
            return None
        (own,) = irreducible_factors(polynomial_of_powers(factor, period))
        return Exponent(-own[0], self._k**period) if len(own) == 2 else None

    @cached_property
    def order(self) -> Order:
        """How fast R grows."""
        if self._slow is not None:
            return Order(0, self._slow.log_power, "0", Root.greatest((-1, 1)))
        mode, exact = self._modes.leading[0], self._exponent
        if self.mean is None:
            return Order(1, 0, "1", mode.root)
        near = Fraction(self._shape.exponent).limit_denominator(_SIMPLE)
        if self._k and math.isclose(near, self._shape.exponent):
            power = Root.greatest((-(self._k**near.numerator), *[0] * (near.denominator - 1), 1))
            if mode.root.compare_modulus(power) == 0:
                return Order(float(near), mode.power, str(near), mode.root)
        return Order(self._shape.exponent, mode.power, str(exact) if exact else None, mode.root)

    @cached_property
    def extremes(self) -> Extremes:
        """The liminf and the limsup of R over its order, or of its modulus if S is not real."""
        if not self._fits_floats:
            raise LimitError("the coefficients of this sum are past the range of floats.")
        low, high = self._slow.extremes() if self._slow else (self._extreme(-1), self._extreme(1))
        if self.is_real or not self._has_real_error:
            return low, high
        return self._least_modulus(low, high), Enclosure.greatest([-low, high])

    def _least_modulus(self, liminf: Enclosure, limsup: Enclosure) -> Enclosure:
        """Return the liminf of |R| over its order, given the signed extremes of a real R."""
        is_bounded = self._slow is not None and self._slow.log_power == 0
        if self._slow and is_bounded and liminf.low < 0 < limsup.high:
            return self._slow.least_modulus()
        # An unbounded R moves by bounded steps, so the limit points of its quotient fill the
        # interval between the extremes.
        return Enclosure.greatest([Enclosure.of(0), liminf, -limsup])

    def _extreme(self, sign: int) -> Enclosure:
        a, shape = self._exponent, self._shape
        if a and self._k and shape.period and self._modes.is_rational and self.mean is not None:
            sums = self._modes.fractions(shape.period, a.factor, shape.modes[0].power)
            parts = self._digits, sums, self._lengths.fractions(1, self._k)[0], self._k, a, sign
            if found := try_within_budget(exact_extreme, *parts, divisor=_EXACT_SHARE):
                return found
        return extreme(shape, sign)

    @property
    def base(self) -> float:
        """k, or the Perron root."""
        return float(self._base.ball.real)

    @property
    def period(self) -> int | None:
        """After how many digits the fluctuation of a remainder that grows like a power repeats."""
        return None if self._slow else self._shape.period

    def of_the_size(self) -> tuple[Order, Enclosure]:
        """The order and the limsup of |S(N)|, where S is real."""
        if self.mean:
            return Order(1, 0, "1", self._base), Enclosure.of(self.mean * sign_of(self.mean))
        return self.order, Enclosure.greatest([-self.extremes[0], self.extremes[1]])

    def positive_from(self) -> int | None:
        """The least N from which R is positive, if its liminf over a plain power of N is."""
        if self._slow or not self.is_real or self.order.log_power or not self.extremes[0].low > 0:
            return None
        digits, heights = self._digits, self._surely_positive()
        check_memory(heights * len(digits.lengths) * (8 + heights // 32))
        terms = [-self._modes.exact(h) for h in range(heights)]
        best = best_of_each_height(digits, terms)
        state, total, word = 0, 0, []
        for height in reversed(range(heights)):  # the greatest N at which -R can still be >= 0
            runs = digits.runs if height else digits.last_runs
            is_valid = digits.is_valid if height else digits.is_valid_last
            later: Array | int = best[height - 1][digits.following[state]] if height else 0
            sums = total + terms[height][runs[state]]
            word.append(int(np.flatnonzero(is_valid[state] & (sums + later >= 0))[-1]))
            state, total = digits.following[state, word[-1]], sums[word[-1]]
        return digits.numeration.value(word[::-1])[0] + 1

    def _surely_positive(self) -> int:
        """A number of digits past which the leading modes outweigh all else."""
        shape, modes, x = self._shape, self._modes, self._shape.x
        y = math.sqrt(x * max([1, *(abs(mode.x) for mode in modes.lesser)]))
        lesser = sum(
            np.abs(mode.coefficients).max()
            * max(1, mode.power / math.log(y / abs(mode.x))) ** mode.power
            for mode in modes.lesser
        )
        early, leading = max(1, modes.since), np.abs(shape.coefficients).sum(axis=1).max()
        low = sum(np.abs(modes.floats(h)).max() for h in range(early))
        low += leading * x**early / (x - 1)
        first = shape.length.coefficients.real[self._digits.runs[0, 1]] ** shape.exponent
        needed = 2 * (lesser * y / (y - 1) + low) / (self.extremes[0].low * first)
        heights = early + 2 + max(0, math.ceil(math.log(needed) / math.log(x / y)))
        if heights > _MOST_HEIGHTS:
            raise LimitError("the lesser terms of this sum fade too slowly.")
        return heights
