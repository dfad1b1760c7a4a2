"""Roots of integer polynomials as balls, and exact answers about their sizes and angles."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.balls import midpoint, precision
from rudin.algebra.number_fields import NumberField, characteristic_polynomial
from rudin.costs import OPEN_ENDED
from rudin.errors import LimitError
from rudin.limits import charge, require

BITS = 256  # the precision at which roots are compared
TOO_CLOSE = "two rates of growth are too close to tell apart."
_ORDER_A_DEGREE = 7  # a root of unity of order m below 10^9 has a degree above m / 7


def coefficients(polynomial: Any) -> tuple[int, ...]:
    """Those of a polynomial of python-flint's, constant first."""
    return tuple(map(int, polynomial.coeffs()))


def is_zero(value: Callable[[], Any], height: int, degree: int) -> bool:
    """Whether an algebraic integer is 0, given as a ball at any precision.

    No conjugate is above its `height`. So if it is very small its norm is below 1, and it is 0.
    """
    small, bits = int(height + 1).bit_length() * degree, BITS
    while True:
        require(bits * degree**2 * 10, "steps", "telling the rate of this growth")
        with precision(bits):
            if not (found := value()).contains(0) or abs(found) * 2**small < 1:
                return bool(found.contains(0))
        bits *= 4


class Root(NamedTuple):
    """A root of a monic irreducible factor, which divides some polynomial so many times."""

    factor: Any
    power: int
    ball: Any

    @staticmethod
    def all_of(polynomial: Any) -> list["Root"]:
        """The roots, at the present precision. FLINT proves one real by an exact imaginary part."""
        factors = polynomial.factor()[1]
        return [Root(f, power, ball) for f, power in factors for ball, _ in f.complex_roots()]

    @staticmethod
    def greatest(polynomial: tuple[int, ...]) -> "Root":
        """The root with the greatest real part."""
        from flint import fmpz_poly

        with precision(BITS):
            return max(Root.all_of(fmpz_poly(list(polynomial))), key=lambda x: x.ball.real.mid())

    def refined(self) -> Any:
        """The ball at the present precision."""
        (ball,) = (x for x, _ in self.factor.complex_roots() if x.overlaps(self.ball))
        return ball

    def compared(self, other: "Root") -> int:
        """The sign of its size less the other's."""
        with precision(BITS):
            if not abs(self.ball).overlaps(abs(other.ball)):
                return 1 if abs(self.ball) > abs(other.ball) else -1
            for ball in other.ball, other.ball.conjugate():
                if self.ball != 0 and self._turns_to(other._replace(ball=ball)):
                    return 0
            if self.polynomial_of_size() != other.polynomial_of_size():
                raise LimitError(TOO_CLOSE)
        return 0

    def period(self) -> int | None:
        """The least p for which its p-th power is positive; None if its angle is irrational."""
        with precision(BITS):
            if (order := self._turns_to(self._replace(ball=self.ball.conjugate()))) is None:
                return None
            return order if (self.ball**order).real > 0 else 2 * order

    def _turns_to(self, other: "Root") -> int | None:
        """The least m at which the two have the same m-th power, if there is one."""
        from flint import arb, fmpq

        ratio = self.ball / other.ball
        most = _ORDER_A_DEGREE * self.factor.degree() * other.factor.degree()
        half_turn = ratio.real < 0  # away from the cut of the angle
        angle = (-ratio if half_turn else ratio).arg() / (2 * arb.pi()) + fmpq(int(half_turn), 2)
        near = midpoint(angle).limit_denominator(most)
        if not angle.overlaps(arb(fmpq(near.numerator, near.denominator))):
            return None
        order, both = near.denominator, {coefficients(x.factor) for x in (self, other)}
        powers: Any = math.prod(polynomial_of_powers(factor, order) for factor in both)
        # Both powers are roots of that, and its distinct roots have balls that lie apart.
        balls = [ball for ball, _ in powers.complex_roots()]
        own, others = ([b.overlaps(x.ball**order) for b in balls] for x in (self, other))
        if own != others or sum(own) != 1:
            raise LimitError(TOO_CLOSE)
        return order

    def polynomial_of_size(self) -> tuple[int, ...]:
        """The least polynomial of its modulus, whose square is a product of two roots."""
        from flint import fmpz_poly

        if self.ball.imag.is_zero():
            mirrored = self.factor(fmpz_poly([0, -1])) * (-1) ** self.factor.degree()
            return coefficients(mirrored if self.ball.real < 0 else self.factor)
        square = self._factor_at(_of_products(coefficients(self.factor)), Fraction(2))
        return coefficients(self._factor_at(square(fmpz_poly([0, 0, 1])), Fraction(1)))

    def polynomial_of_root(self, degree: int) -> tuple[int, ...]:
        """The least polynomial of that root of its modulus."""
        from flint import fmpz_poly

        spread = fmpz_poly(list(self.polynomial_of_size()))(fmpz_poly([0] * degree + [1]))
        return coefficients(self._factor_at(spread, Fraction(1, degree)))

    def _factor_at(self, polynomial: Any, exponent: Fraction) -> Any:
        """The irreducible factor that vanishes at a power of its modulus."""
        rivals, bits = [factor for factor, _ in polynomial.factor()[1]], BITS
        while len(rivals) > 1:
            with precision(bits):
                size = (abs(self.refined()) ** exponent.numerator).root(exponent.denominator)
                rivals = [factor for factor in rivals if factor(size).contains(0)]
            bits *= 2
        return rivals[0]


def polynomial_of_powers(monic: tuple[int, ...], exponent: int) -> Any:
    """The polynomial whose roots are the powers of this one's."""
    from flint import fmpz_poly

    if exponent == 1:
        return fmpz_poly(list(monic))
    return characteristic_polynomial(
        np.linalg.matrix_power(NumberField(monic).companion(), exponent)
    )


def _of_products(monic: tuple[int, ...]) -> Any:
    """The polynomial whose roots are the products of two different roots, by Newton's sums."""
    from flint import fmpz_poly

    own, size = monic[::-1], math.comb(len(monic) - 1, 2)
    charge(OPEN_ENDED * size**3)  # to factor it
    sums = [len(monic) - 1]  # of the powers of the roots
    for n in range(1, 2 * size + 1):
        earlier = sum(c * sums[n - j] for j, c in enumerate(own[:n]) if j)
        sums.append(-earlier - (n * own[n] if n < len(own) else 0))
    of_pairs, found = [(sums[n] ** 2 - sums[2 * n]) // 2 for n in range(size + 1)], [1]
    for n in range(1, size + 1):
        found.append(-sum(c * of_pairs[n - j] for j, c in enumerate(found)) // n)
    return fmpz_poly(found[::-1])


def zero_roots(polynomial: Any) -> int:
    """How often x divides it. So many first terms of a recurrence are outside its formula."""
    return next(power for power, c in enumerate(polynomial.coeffs()) if c)
