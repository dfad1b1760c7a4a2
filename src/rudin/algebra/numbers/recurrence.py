"""Linear recurrence sequences of cyclotomic integers, and their asymptotic growth.

The generating function F(x), the sum of a_m / x^(m+1), is a rational function P(x) / Q(x), where
the characteristic polynomial Q is monic with integer coefficients. A pole of order j at x = p
contributes a multiple of m^(j-1) p^m to a_m.

Q serves all Galois conjugates of the sequence at once, so a root of Q need not be a pole of the
sequence itself.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import zip_longest
from operator import mul
from typing import Any

from rudin.algebra.numbers.algebraic import from_flint_polynomial
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import Exact, coordinates_of, cyclotomic_degree, sum_of_roots
from rudin.algebra.numbers.number_fields import NumberField, field_generated_by
from rudin.algebra.numbers.polynomials import (
    coefficients_of,
    evaluate_polynomial,
    generating_numerator,
    polynomial_lcm,
)
from rudin.algebra.numbers.roots import BITS, TOO_CLOSE, Root, is_zero
from rudin.errors import LimitError

_MERSENNE_EXPONENTS = (127, 521, 1279, 2281, 4423, 9689, 19937)  # 2^e - 1 is prime


@dataclass(frozen=True)
class Pole:
    """The modulus of a pole, by its minimal `polynomial` and a real `ball`, and the
    pole's `order`.
    """

    polynomial: tuple[int, ...]
    ball: Any
    order: int


class Recurrence:
    """A linear recurrence sequence, given by more than twice as many first terms as its order.

    `order` is the order of the root of unity in its terms, and `polynomial` is Q.
    """

    def __init__(self, terms: list[Exact], order: int) -> None:
        self.order, self._first_terms = order, terms
        coordinates = coordinates_of(terms, order)[1].tolist()
        self.polynomial = polynomial_lcm(map(minimal_recurrence, coordinates))
        # P has one polynomial for each cyclotomic coordinate.
        self._numerators = [generating_numerator(self.polynomial, x) for x in coordinates]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the terms alone, since python-flint's polynomials cannot be pickled."""
        return Recurrence, (self._first_terms, self.order)

    @staticmethod
    def linear_combination(parts: list[tuple[int, "Recurrence"]]) -> "Recurrence":
        """Return the sum of integer multiples of some sequences."""
        if len(parts) == 1 and parts[0][0] == 1:
            return parts[0][1]
        count = 2 + 2 * sum(part.polynomial.degree() for _, part in parts)
        rows = [[multiple * term for term in part.terms(count)] for multiple, part in parts]
        order = math.lcm(*(part.order for _, part in parts))
        return Recurrence(list(map(sum, zip(*rows, strict=True))), order)

    def terms(self, count: int) -> list[Exact]:
        """Return the first `count` terms."""
        terms, lower_coefficients = self._first_terms[:count], coefficients_of(self.polynomial)[:-1]
        while len(terms) < count:
            terms.append(
                -sum(map(mul, lower_coefficients, terms[len(terms) - len(lower_coefficients) :]))
            )
        return terms

    @cached_property
    def dominant_pole(self) -> Pole:
        """The dominant pole of a positive sequence, which is positive by Pringsheim's theorem."""
        with precision(BITS):
            roots = [root for root in Root.all_of(self.polynomial) if root.ball.imag.is_zero()]
            roots.sort(key=lambda root: -root.ball.real.mid())
            for root, next_root in zip_longest(roots, roots[1:]):
                if next_root and root.ball.overlaps(next_root.ball):
                    raise LimitError(TOO_CLOSE)
                if order := self._pole_order(root):
                    return Pole(coefficients_of(root.factor), root.ball.real, order)
        raise AssertionError("a positive sequence has a positive pole")

    def growth(self) -> Pole:
        """Return the greatest modulus x of a pole, with the greatest order j among such poles.

        The terms are O(m^(j-1) x^m), and of no smaller order for infinitely many m.
        """
        from flint import arb

        poles: list[Pole] = []
        with precision(BITS):
            roots = sorted(Root.all_of(self.polynomial), key=lambda root: -abs(root.ball).mid())
            for root in roots:
                if poles and abs(root.ball) < poles[0].ball:
                    break
                # The poles of an integer sequence come in conjugate pairs, of which one is enough.
                if len(self._numerators) == 1 and root.ball.imag < 0:
                    continue
                order = self._pole_order(root)
                if order:
                    poles.append(Pole(root.modulus_polynomial(), abs(root.ball), order))
        if len({pole.polynomial for pole in poles}) > 1:
            raise LimitError(TOO_CLOSE)
        return max(poles, key=lambda pole: pole.order, default=Pole((0, 1), arb(0), 1))

    def _pole_order(self, root: Root) -> int:
        """Return the multiplicity of a root in Q minus its multiplicity in P, or 0 if it is no
        pole.
        """
        numerators, order = self._numerators, root.multiplicity
        while order and len(numerators) > 1 and vanishes_at(numerators, root, self.order):
            numerators, order = [numerator.derivative() for numerator in numerators], order - 1
        return order

    def periodic_factors(self, rate: int) -> list[Any]:
        """Return the irreducible factors of Q whose roots are `rate` times roots of unity."""
        from flint import fmpz_poly

        factors = []
        for factor, _ in self.polynomial.factor()[1]:
            scaled = factor(fmpz_poly([0, rate]))
            if (scaled // scaled.content()).is_cyclotomic():
                factors.append(factor)
        return factors

    def limit_of_ratio(self, greater: "Recurrence") -> Any:
        """Return the limit of the ratio of this positive sequence to a greater one, or None.

        None means that the ratio oscillates. This sequence must be asymptotic to a multiple of x^m.
        If it cannot be decided whether the greater one is too, a LimitError is raised.
        """
        pole, greater_pole = self.dominant_pole, greater.dominant_pole
        if (pole.polynomial, pole.order) != (greater_pole.polynomial, greater_pole.order):
            return 0
        rate = from_flint_polynomial(*field_generated_by(pole.polynomial))
        if isinstance(rate, int) and len(greater._numerators) == 1:
            has_periodic_part = any(factor(rate) for factor in greater.periodic_factors(rate))
            if has_periodic_part:
                return None
        with precision(BITS):
            roots = Root.all_of(greater.polynomial)
            roots_as_large = sum(abs(root.ball).overlaps(pole.ball) for root in roots)
        if roots_as_large > 1 or pole.order > 1:
            raise LimitError("whether these sums oscillate could not be told.")
        return self.residue(rate) * (Fraction(1) / greater.residue(rate))

    def leading_coefficient(self) -> Any:
        """Enclose the c for which the terms are asymptotic to c m^j x^m in a ball.

        The result is None unless one positive pole x dominates all others.
        """
        from flint import acb, fmpq

        pole = self.growth()
        if not pole.ball > 0:
            return None
        with precision(BITS):
            roots = [x for x in Root.all_of(self.polynomial) if abs(x.ball).overlaps(pole.ball)]
            root, *others = (x for x in roots if self._pole_order(x) == pole.order)
            if others or not (root.ball.imag.is_zero() and root.ball.real > 0):
                return None
            z, x = acb(fmpq(2, self.order)).exp_pi_i(), root.ball
            numerator = sum(
                _taylor_coefficient(p, root.multiplicity - pole.order, x) * z**j
                for j, p in enumerate(self._numerators)
            )
            denominator = _taylor_coefficient(self.polynomial, root.multiplicity, x)
            return (
                numerator / denominator / (x ** (pole.order - 1) * math.factorial(pole.order - 1))
            )

    def residue(self, rate: Any) -> Any:
        """Return the coefficient of rate^m, for an exact number that is at most a simple pole."""
        if _evaluate(self.polynomial, rate) != 0:
            return 0
        # By l'Hopital's rule, the residue at a root of multiplicity j is j P^(j-1) / Q^(j).
        numerators, denominator, multiplicity = self._numerators, self.polynomial.derivative(), 1
        while _evaluate(denominator, rate) == 0:
            numerators = [p.derivative() for p in numerators]
            denominator = denominator.derivative()
            multiplicity += 1
        z = sum_of_roots(self.order, {1 % self.order: 1})
        numerator = sum(_evaluate(p, rate) * z**j for j, p in enumerate(numerators))
        return numerator * (Fraction(multiplicity) / _evaluate(denominator, rate))


def vanishes_at(parts: list[Any], root: Root, order: int, field: NumberField | None = None) -> bool:
    """Return whether a polynomial with algebraic coefficients is exactly 0 at a root.

    The polynomial is the sum of x^i z^j parts[i d + j]. Here x generates the field, z is
    exp(2 pi i / order), d is the degree of z, and the parts are integer polynomials.
    """
    from flint import acb, fmpq

    parts = [part % root.factor for part in parts]
    x = Root.greatest(field.polynomial if field else (-1, 1))
    root_bound, x_bound = (
        max(math.ceil(abs(conjugate).upper()) for conjugate, _ in y.factor.complex_roots())
        for y in (root, x)
    )
    conjugate_bound = x_bound ** x.factor.degree() * sum(
        abs(c) * root_bound**j for part in parts for j, c in enumerate(part.coeffs())
    )

    def value() -> Any:
        point, z, d = root.refined(), acb(fmpq(2, order)).exp_pi_i(), cyclotomic_degree(order)
        terms = (p(point) * x.refined() ** (n // d) * z ** (n % d) for n, p in enumerate(parts))
        return sum(terms, acb(0))

    if conjugate_bound == 0:
        return True
    return is_zero(value, conjugate_bound, root.factor.degree() * len(parts))


def _taylor_coefficient(polynomial: Any, order: int, x: Any) -> Any:
    """Return the coefficient of (X - x)^order in a polynomial."""
    for _ in range(order):
        polynomial = polynomial.derivative()
    return polynomial(x) / math.factorial(order)


def _evaluate(polynomial: Any, x: Any) -> Any:
    """Evaluate a polynomial of python-flint at an exact number."""
    return evaluate_polynomial(coefficients_of(polynomial), x)


@cache
def _polynomials_modulo(prime: int) -> Any:
    """Return the polynomial ring modulo a prime. It is cached, since making it tests the prime."""
    from flint import fmpz_mod_poly_ctx

    return fmpz_mod_poly_ctx(prime)


def minimal_recurrence(terms: list[int]) -> Any:
    """Return the minimal polynomial of an integer sequence, or None if there are too few terms.

    More than twice its degree are needed. The Berlekamp-Massey algorithm finds it modulo a prime,
    where its degree cannot be greater. It is then lifted and checked on all the terms, and a larger
    prime is tried if that fails.
    """
    from flint import fmpz_poly

    series = fmpz_poly(terms[::-1])
    for exponent in _MERSENNE_EXPONENTS:
        prime = 2**exponent - 1
        residues = map(int, _polynomials_modulo(prime).minpoly([t % prime for t in terms]).coeffs())
        candidate = fmpz_poly([c - prime if 2 * c > prime else c for c in residues])
        if 2 * candidate.degree() + 2 > len(terms):
            return None
        product = candidate * series
        if not any(product[j] for j in range(candidate.degree(), len(terms))):
            return candidate
    raise LimitError("the recurrence of these sums has coefficients that are too long.")
