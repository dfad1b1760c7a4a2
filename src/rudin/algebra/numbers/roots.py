"""Roots of integer polynomials, with exact comparisons of their moduli and arguments.

Balls decide most comparisons. Where two balls overlap, equality is proved by minimal polynomials.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.numbers.balls import midpoint, precision
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, coefficients_of
from rudin.costs import OPEN_ENDED
from rudin.errors import LimitError
from rudin.limits import charge, require

BITS = 256  # the precision at which roots are compared
TOO_CLOSE = "two rates of growth are too close to tell apart."
_MAX_ORDER_PER_DEGREE = 7  # a root of unity of order m below 10^9 has a degree above m / 7


def is_zero(value: Callable[[], Any], conjugate_bound: int, degree: int) -> bool:
    """Return whether an algebraic integer is 0. `value` encloses it at the working precision.

    It has at most `degree` conjugates, none of which exceeds the bound in modulus. If it is small
    enough, its norm is therefore an integer below 1 in absolute value, and so 0.
    """
    separation_bits = int(conjugate_bound + 1).bit_length() * degree
    bits = BITS
    while True:
        require(bits * degree**2 * 10, "steps", "telling the rate of this growth")
        with precision(bits):
            ball = value()
            if not ball.contains(0):
                return False
            if abs(ball) * 2**separation_bits < 1:
                return True
        bits *= 4


class Root(NamedTuple):
    """A root of an integer polynomial.

    Attributes:
        factor: its minimal polynomial, which is monic, as a polynomial of python-flint.
        multiplicity: how often that divides the polynomial.
        ball: a complex ball that contains this root of the factor and no other.
    """

    factor: Any
    multiplicity: int
    ball: Any

    @staticmethod
    def all_of(polynomial: Any) -> list["Root"]:
        """Return the distinct roots at the working precision.

        Real ones have the imaginary part 0.
        """
        factors = polynomial.factor()[1]
        return [Root(f, power, ball) for f, power in factors for ball, _ in f.complex_roots()]

    @staticmethod
    def greatest(polynomial: tuple[int, ...]) -> "Root":
        """Return the root with the greatest real part."""
        from flint import fmpz_poly

        with precision(BITS):
            return max(Root.all_of(fmpz_poly(list(polynomial))), key=lambda x: x.ball.real.mid())

    def refined(self) -> Any:
        """Return the root's ball at the working precision."""
        (ball,) = (x for x, _ in self.factor.complex_roots() if x.overlaps(self.ball))
        return ball

    def compare_modulus(self, other: "Root") -> int:
        """Return -1, 0 or 1 as the modulus of this root is less than, equal to or above
        another's.
        """
        with precision(BITS):
            if not abs(self.ball).overlaps(abs(other.ball)):
                return 1 if abs(self.ball) > abs(other.ball) else -1
            for ball in other.ball, other.ball.conjugate():
                if self.ball != 0 and self._order_of_ratio(other._replace(ball=ball)):
                    return 0
            if self.modulus_polynomial() != other.modulus_polynomial():
                raise LimitError(TOO_CLOSE)
        return 0

    def period(self) -> int | None:
        """Return the least p whose power of the root is positive, or None if there is none."""
        with precision(BITS):
            if (order := self._order_of_ratio(self._replace(ball=self.ball.conjugate()))) is None:
                return None
            return order if (self.ball**order).real > 0 else 2 * order

    def _order_of_ratio(self, other: "Root") -> int | None:
        """Return the least m for which two roots have the same m-th power, or None if there is
        none.
        """
        from flint import arb, fmpq

        ratio = self.ball / other.ball
        max_order = _MAX_ORDER_PER_DEGREE * self.factor.degree() * other.factor.degree()
        is_negative = ratio.real < 0  # Negating it avoids the branch cut of the argument.
        angle = (-ratio if is_negative else ratio).arg() / (2 * arb.pi()) + fmpq(
            int(is_negative), 2
        )
        rational_angle = midpoint(angle).limit_denominator(max_order)
        if not angle.overlaps(arb(fmpq(rational_angle.numerator, rational_angle.denominator))):
            return None
        order, factors = (
            rational_angle.denominator,
            {coefficients_of(x.factor) for x in (self, other)},
        )
        powers: Any = math.prod(polynomial_of_powers(factor, order) for factor in factors)
        # Both powers are roots of this polynomial, whose distinct roots have disjoint balls.
        balls = [ball for ball, _ in powers.complex_roots()]
        matches, other_matches = ([b.overlaps(x.ball**order) for b in balls] for x in (self, other))
        if matches != other_matches or sum(matches) != 1:
            raise LimitError(TOO_CLOSE)
        return order

    def modulus_polynomial(self) -> tuple[int, ...]:
        """Return the minimal polynomial of the root's modulus.

        For a complex root, the square of the modulus is its product with another root.
        """
        from flint import fmpz_poly

        if self.ball.imag.is_zero():
            mirrored = self.factor(fmpz_poly([0, -1])) * (-1) ** self.factor.degree()
            return coefficients_of(mirrored if self.ball.real < 0 else self.factor)
        square = self._factor_at(_polynomial_of_products(coefficients_of(self.factor)), Fraction(2))
        return coefficients_of(self._factor_at(square(fmpz_poly([0, 0, 1])), Fraction(1)))

    def root_of_modulus_polynomial(self, degree: int) -> tuple[int, ...]:
        """Return the minimal polynomial of the modulus raised to the power 1/degree."""
        from flint import fmpz_poly

        substituted = fmpz_poly(list(self.modulus_polynomial()))(fmpz_poly([0] * degree + [1]))
        return coefficients_of(self._factor_at(substituted, Fraction(1, degree)))

    def _factor_at(self, polynomial: Any, exponent: Fraction) -> Any:
        """Return the irreducible factor of a polynomial that vanishes at modulus^exponent."""
        candidates, bits = [factor for factor, _ in polynomial.factor()[1]], BITS
        while len(candidates) > 1:
            with precision(bits):
                point = (abs(self.refined()) ** exponent.numerator).root(exponent.denominator)
                candidates = [factor for factor in candidates if factor(point).contains(0)]
            bits *= 2
        return candidates[0]


def polynomial_of_powers(monic: tuple[int, ...], exponent: int) -> Any:
    """Return the polynomial whose roots are those of a monic one, raised to the exponent."""
    from flint import fmpz_poly

    if exponent == 1:
        return fmpz_poly(list(monic))
    return characteristic_polynomial(
        np.linalg.matrix_power(NumberField(monic).companion(), exponent)
    )


def _polynomial_of_products(monic: tuple[int, ...]) -> Any:
    """Return the polynomial whose roots are the products of two different roots of a monic one.

    Newton's identities convert coefficients to power sums of the roots, and back.
    """
    from flint import fmpz_poly

    descending = monic[::-1]
    degree = math.comb(len(monic) - 1, 2)
    charge(OPEN_ENDED * degree**3)  # The caller factors the result.
    power_sums = [len(monic) - 1]
    for n in range(1, 2 * degree + 1):
        earlier = sum(c * power_sums[n - j] for j, c in enumerate(descending[:n]) if j)
        power_sums.append(-earlier - (n * descending[n] if n < len(descending) else 0))
    product_sums = [(power_sums[n] ** 2 - power_sums[2 * n]) // 2 for n in range(degree + 1)]
    result = [1]
    for n in range(1, degree + 1):
        result.append(-sum(c * product_sums[n - j] for j, c in enumerate(result)) // n)
    return fmpz_poly(result[::-1])
