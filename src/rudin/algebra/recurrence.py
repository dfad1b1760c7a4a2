"""Sequences of algebraic integers that obey a linear recurrence, and how they grow.

The series F(x), the sum of a_m / x^(m+1), is P(x) / Q(x) for a monic Q over the integers. A pole
at x = p adds a multiple of p^m to a_m, and for a positive sequence the greatest pole is positive.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import zip_longest
from operator import mul
from typing import Any

from rudin.algebra.algebraic import of_polynomial
from rudin.algebra.balls import precision
from rudin.algebra.cyclotomic import Exact, coordinates_of, degree, root_sum
from rudin.algebra.number_fields import NumberField, evaluated, generated
from rudin.algebra.roots import BITS, TOO_CLOSE, Root, coefficients, is_zero
from rudin.errors import LimitError

_MERSENNE = (127, 521, 1279, 2281, 4423, 9689, 19937)  # 2^e - 1 is prime


@dataclass(frozen=True)
class Pole:
    """A pole, or its size: its least polynomial (constant first), a real ball, and its order."""

    polynomial: tuple[int, ...]
    ball: Any
    order: int


class Recurrence:
    """The sequence that these terms begin. It must obey a recurrence under half as long."""

    def __init__(self, terms: list[Exact], order: int) -> None:
        from flint import fmpz_poly

        self.order, self._first = order, terms
        columns = coordinates_of(terms, order)[1].tolist()
        self.polynomial = fmpz_poly([1])  # Q
        for column in columns:
            own = least_polynomial(column)
            self.polynomial *= own // own.gcd(self.polynomial)
        size = self.polynomial.degree()
        # P, as one polynomial for each coordinate.
        self._numerators = [
            fmpz_poly((self.polynomial * fmpz_poly(column[:size][::-1])).coeffs()[size:])
            for column in columns
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the terms alone, since python-flint's polynomials cannot be pickled."""
        return Recurrence, (self._first, self.order)

    @staticmethod
    def combination(parts: list[tuple[int, "Recurrence"]]) -> "Recurrence":
        """The sum of multiples of some sequences."""
        if len(parts) == 1 and parts[0][0] == 1:
            return parts[0][1]
        count = 2 + 2 * sum(part.polynomial.degree() for _, part in parts)
        rows = [[multiple * term for term in part.terms(count)] for multiple, part in parts]
        order = math.lcm(*(part.order for _, part in parts))
        return Recurrence(list(map(sum, zip(*rows, strict=True))), order)

    def terms(self, count: int) -> list[Exact]:
        """So many first terms."""
        found, lower = self._first[:count], coefficients(self.polynomial)[:-1]
        while len(found) < count:
            found.append(-sum(map(mul, lower, found[len(found) - len(lower) :])))
        return found

    @cached_property
    def dominant(self) -> Pole:
        """The greatest pole, of a sequence that is positive."""
        with precision(BITS):
            roots = [root for root in Root.all_of(self.polynomial) if root.ball.imag.is_zero()]
            roots.sort(key=lambda root: -root.ball.real.mid())
            for root, following in zip_longest(roots, roots[1:]):
                if following and root.ball.overlaps(following.ball):
                    raise LimitError(TOO_CLOSE)
                if order := self._pole_order(root):
                    return Pole(coefficients(root.factor), root.ball.real, order)
        raise AssertionError("a positive sequence has a positive pole")

    def rate(self) -> Pole:
        """The greatest size x of a pole, with the greatest order j of one that large.

        The terms are O(m^(j-1) x^m), and no less for infinitely many m.
        """
        from flint import arb

        found: list[Pole] = []
        with precision(BITS):
            for root in sorted(
                Root.all_of(self.polynomial), key=lambda root: -abs(root.ball).mid()
            ):
                if found and abs(root.ball) < found[0].ball:
                    break
                # The poles of a sequence of integers come in conjugate pairs, and one will do.
                is_mirrored = len(self._numerators) == 1 and root.ball.imag < 0
                if not is_mirrored and (order := self._pole_order(root)):
                    found.append(Pole(root.polynomial_of_size(), abs(root.ball), order))
        if len({pole.polynomial for pole in found}) > 1:
            raise LimitError(TOO_CLOSE)
        return max(found, key=lambda pole: pole.order, default=Pole((0, 1), arb(0), 1))

    def _pole_order(self, root: Root) -> int:
        """The multiplicity of a root in Q, less that in P.

        A root of Q may be a pole of a Galois conjugate of the sequence alone.
        """
        numerators, order = self._numerators, root.power
        while order and len(numerators) > 1 and vanishes(numerators, root, self.order):
            numerators, order = [numerator.derivative() for numerator in numerators], order - 1
        return order

    def reaches(self, rate: int) -> list[Any]:
        """The factors of Q whose roots are `rate` times roots of unity."""
        from flint import fmpz_poly

        found = []
        for factor, _ in self.polynomial.factor()[1]:
            scaled = factor(fmpz_poly([0, rate]))
            if (scaled // scaled.content()).is_cyclotomic():
                found.append(factor)
        return found

    def share_of(self, greater: "Recurrence") -> Any:
        """The limit of this positive sequence over one that is at least as large; None if none.

        This one must be a multiple of x^m, but for smaller terms. Whether another root of that size
        is a pole of the greater can be hard to tell, and is then refused.
        """
        own, other = self.dominant, greater.dominant
        if (own.polynomial, own.order) != (other.polynomial, other.order):
            return 0
        field, root = generated(own.polynomial)
        rate = of_polynomial(field, root)
        periodic = [f for f in greater.reaches(rate) if f(rate)] if isinstance(rate, int) else []
        if periodic and len(greater._numerators) == 1:
            return None
        with precision(BITS):
            if (
                sum(abs(x.ball).overlaps(own.ball) for x in Root.all_of(greater.polynomial)) > 1
                or own.order > 1
            ):
                raise LimitError("whether these sums oscillate could not be told.")
        return self.residue(rate) * (Fraction(1) / greater.residue(rate))

    def leading(self) -> Any:
        """The ball of the c with which a term is about c m^j x^m, if one pole is greatest."""
        if not (pole := self.rate()).ball > 0:
            return None
        from flint import acb, fmpq

        with precision(BITS):
            roots = [x for x in Root.all_of(self.polynomial) if abs(x.ball).overlaps(pole.ball)]
            root, *others = (x for x in roots if self._pole_order(x) == pole.order)
            if others or not (root.ball.imag.is_zero() and root.ball.real > 0):
                return None
            unit, x = acb(fmpq(2, self.order)).exp_pi_i(), root.ball
            top = sum(
                _taylor(p, root.power - pole.order, x) * unit**j
                for j, p in enumerate(self._numerators)
            )
            scale = x ** (pole.order - 1) * math.factorial(pole.order - 1)
            return top / _taylor(self.polynomial, root.power, x) / scale

    def residue(self, rate: Any) -> Any:
        """The coefficient of rate^m, where that exact number is at most a simple pole."""
        denominator, numerators = self.polynomial, self._numerators
        if _at(denominator, rate) != 0:
            return 0
        while (slope := _at(denominator := denominator.derivative(), rate)) == 0:
            numerators = [p.derivative() for p in numerators]  # by the rule of l'Hopital
        unit = root_sum(self.order, {1 % self.order: 1})
        total = sum(_at(p, rate) * unit**j for j, p in enumerate(numerators))
        return total * (Fraction(self.polynomial.degree() - denominator.degree()) / slope)


def vanishes(parts: list[Any], root: Root, order: int, field: NumberField | None = None) -> bool:
    """Whether a polynomial is 0 at a root. It has a part for each x^i z^j, by i and then by j."""
    from flint import acb, fmpq

    parts = [part % root.factor for part in parts]
    x = Root.greatest(field.polynomial if field else (-1, 1))
    reach, own = (
        max(math.ceil(abs(b).upper()) for b, _ in y.factor.complex_roots()) for y in (root, x)
    )
    height = own ** x.factor.degree() * sum(
        abs(c) * reach**j for p in parts for j, c in enumerate(p.coeffs())
    )

    def value() -> Any:
        at, unit, size = root.refined(), acb(fmpq(2, order)).exp_pi_i(), degree(order)
        return sum(
            (p(at) * x.refined() ** (j // size) * unit ** (j % size) for j, p in enumerate(parts)),
            acb(0),
        )

    return not height or is_zero(value, height, root.factor.degree() * len(parts))


def _taylor(polynomial: Any, order: int, x: Any) -> Any:
    """A coefficient of its series at x."""
    for _ in range(order):
        polynomial = polynomial.derivative()
    return polynomial(x) / math.factorial(order)


def _at(polynomial: Any, x: Any) -> Any:
    """A polynomial of python-flint's at a number of ours."""
    return evaluated(coefficients(polynomial), x)


@cache
def _modulo(prime: int) -> Any:
    """The ring of polynomials. Making it tests the prime, which is slow for a long one."""
    from flint import fmpz_mod_poly_ctx

    return fmpz_mod_poly_ctx(prime)


def least_polynomial(terms: list[int]) -> Any:
    """The monic polynomial of least degree that annihilates the terms, if it is under half as long.

    It is found modulo a prime, where it cannot be longer, and then checked on all of them.
    """
    from flint import fmpz_poly

    series = fmpz_poly(terms[::-1])
    for exponent in _MERSENNE:
        prime = 2**exponent - 1
        residues = map(int, _modulo(prime).minpoly([t % prime for t in terms]).coeffs())
        found = fmpz_poly([c - prime if 2 * c > prime else c for c in residues])
        if 2 * found.degree() + 2 > len(terms):
            return None
        product = found * series
        if not any(product[j] for j in range(found.degree(), len(terms))):
            return found
    raise LimitError("the recurrence of these sums has coefficients that are too long.")
