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
from typing import Any, NamedTuple

from rudin.algebra.algebraic import of_polynomial
from rudin.algebra.balls import precision
from rudin.algebra.cyclotomic import Exact, coordinates_of, degree, root_sum
from rudin.algebra.number_fields import evaluated, generated
from rudin.costs import OPEN_ENDED
from rudin.errors import LimitError
from rudin.limits import require, spend

_MERSENNE = (127, 521, 1279, 2281, 4423, 9689, 19937)  # 2^e - 1 is prime
_BITS = 256  # the precision at which roots are compared
_TOO_CLOSE = "two rates of growth are too close to tell apart."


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

        self._order, self._first = order, terms
        columns = coordinates_of(terms)[1].tolist()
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

    @staticmethod
    def combination(parts: list[tuple[int, "Recurrence"]]) -> "Recurrence":
        """The sum of multiples of some sequences."""
        count = 2 + 2 * sum(part.polynomial.degree() for _, part in parts)
        rows = [[multiple * term for term in part.terms(count)] for multiple, part in parts]
        order = math.lcm(*(part._order for _, part in parts))
        return Recurrence(list(map(sum, zip(*rows, strict=True))), order)

    def terms(self, count: int) -> list[Exact]:
        """So many first terms."""
        found, lower = self._first[:count], _coefficients(self.polynomial)[:-1]
        while len(found) < count:
            found.append(-sum(map(mul, lower, found[len(found) - len(lower) :])))
        return found

    @cached_property
    def _factors(self) -> list[tuple[Any, int]]:
        return list(self.polynomial.factor()[1])

    @cached_property
    def dominant(self) -> Pole:
        """The greatest pole, of a sequence that is positive."""
        with precision(_BITS):
            roots = [root for root in self._roots() if root.ball.imag.is_zero()]
            roots.sort(key=lambda root: -root.ball.real.mid())
            for root, following in zip_longest(roots, roots[1:]):
                if following and root.ball.overlaps(following.ball):
                    raise LimitError(_TOO_CLOSE)
                if order := self._pole_order(root):
                    return Pole(_coefficients(root.factor), root.ball.real, order)
        raise AssertionError("a positive sequence has a positive pole")

    def rate(self) -> Pole:
        """The greatest size x of a pole, with the greatest order j of one that large.

        The terms are O(m^(j-1) x^m), and no less for infinitely many m.
        """
        from flint import arb

        found: list[Pole] = []
        with precision(_BITS):
            for root in sorted(self._roots(), key=lambda root: -abs(root.ball).mid()):
                if found and abs(root.ball) < found[0].ball:
                    break
                # The poles of a sequence of integers come in conjugate pairs, and one will do.
                is_mirrored = len(self._numerators) == 1 and root.ball.imag < 0
                if not is_mirrored and (order := self._pole_order(root)):
                    found.append(Pole(root.polynomial_of_size(), abs(root.ball), order))
        if len({pole.polynomial for pole in found}) > 1:
            raise LimitError(_TOO_CLOSE)
        return max(found, key=lambda pole: pole.order, default=Pole((0, 1), arb(0), 1))

    def _roots(self) -> list["_Root"]:
        """The roots of Q. FLINT proves one real by an exact imaginary part."""
        return [
            _Root(factor, power, ball)
            for factor, power in self._factors
            for ball, _ in factor.complex_roots()
        ]

    def _pole_order(self, root: "_Root") -> int:
        """The multiplicity of a root in Q, less that in P.

        A root of Q may be a pole of a Galois conjugate of the sequence alone.
        """
        numerators, order = self._numerators, root.power
        while order and len(numerators) > 1 and self._vanishes(numerators, root):
            numerators, order = [numerator.derivative() for numerator in numerators], order - 1
        return order

    def _vanishes(self, numerators: list[Any], root: "_Root") -> bool:
        """An algebraic integer is 0 if it is so small that its norm must be below 1."""
        from flint import acb, fmpq

        factor = root.factor
        numerators = [numerator % factor for numerator in numerators]
        reach = max(math.ceil(abs(other).upper()) for other, _ in factor.complex_roots())
        height = sum(abs(c) * reach**j for p in numerators for j, c in enumerate(p.coeffs()))
        small = int(height + 1).bit_length() * factor.degree() * degree(self._order)
        bits = _BITS
        while True:
            require(bits * factor.degree() ** 2 * 20, "steps", "telling the rate of this growth")
            with precision(bits):
                x, unit = root.refined(), acb(fmpq(2, self._order)).exp_pi_i()
                value = sum((p(x) * unit**j for j, p in enumerate(numerators)), acb(0))
                if not value.contains(0) or abs(value) * 2**small < 1:
                    return bool(value.contains(0))
            bits *= 4

    def reaches(self, rate: int) -> list[Any]:
        """The factors of Q whose roots are `rate` times roots of unity."""
        from flint import fmpz_poly

        found = []
        for factor, _ in self._factors:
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
        with precision(_BITS):
            if sum(abs(x.ball).overlaps(own.ball) for x in greater._roots()) > 1 or own.order > 1:
                raise LimitError("whether these sums oscillate could not be told.")
        return self.residue(rate) * (Fraction(1) / greater.residue(rate))

    def residue(self, rate: Any) -> Any:
        """The coefficient of rate^m, where that exact number is at most a simple pole."""
        denominator, numerators = self.polynomial, self._numerators
        if _at(denominator, rate) != 0:
            return 0
        while (slope := _at(denominator := denominator.derivative(), rate)) == 0:
            numerators = [p.derivative() for p in numerators]  # by the rule of l'Hopital
        unit = root_sum(self._order, {1 % self._order: 1})
        total = sum(_at(p, rate) * unit**j for j, p in enumerate(numerators))
        return total * (Fraction(self.polynomial.degree() - denominator.degree()) / slope)


def _at(polynomial: Any, x: Any) -> Any:
    """A polynomial of python-flint's at a number of ours."""
    return evaluated(_coefficients(polynomial), x)


class _Root(NamedTuple):
    """A root of an irreducible factor, which divides Q so many times."""

    factor: Any
    power: int
    ball: Any

    def refined(self) -> Any:
        """The ball at the present precision."""
        (ball,) = (x for x, _ in self.factor.complex_roots() if x.overlaps(self.ball))
        return ball

    def polynomial_of_size(self) -> tuple[int, ...]:
        """The least polynomial of its modulus, whose square is a product of two roots."""
        from flint import fmpz_poly

        if self.ball.imag.is_zero():
            mirrored = self.factor(fmpz_poly([0, -1])) * (-1) ** self.factor.degree()
            return _coefficients(mirrored if self.ball.real < 0 else self.factor)
        square = self._factor_at(_of_products(_coefficients(self.factor)), 2)
        return _coefficients(self._factor_at(square(fmpz_poly([0, 0, 1])), 1))

    def _factor_at(self, polynomial: Any, exponent: int) -> Any:
        """The irreducible factor that vanishes at a power of its modulus."""
        rivals, bits = [factor for factor, _ in polynomial.factor()[1]], _BITS
        while len(rivals) > 1:
            with precision(bits):
                size = abs(self.refined()) ** exponent
                rivals = [factor for factor in rivals if factor(size).contains(0)]
            bits *= 2
        return rivals[0]


def _coefficients(polynomial: Any) -> tuple[int, ...]:
    return tuple(map(int, polynomial.coeffs()))


def _of_products(monic: tuple[int, ...]) -> Any:
    """The polynomial whose roots are the products of two different roots, by Newton's sums."""
    from flint import fmpz_poly

    own, size = monic[::-1], math.comb(len(monic) - 1, 2)
    spend(OPEN_ENDED * size**3)  # to factor it
    sums = [len(monic) - 1]  # of the powers of the roots
    for n in range(1, 2 * size + 1):
        earlier = sum(c * sums[n - j] for j, c in enumerate(own[:n]) if j)
        sums.append(-earlier - (n * own[n] if n < len(own) else 0))
    of_pairs, found = [(sums[n] ** 2 - sums[2 * n]) // 2 for n in range(size + 1)], [1]
    for n in range(1, size + 1):
        found.append(-sum(c * of_pairs[n - j] for j, c in enumerate(found)) // n)
    return fmpz_poly(found[::-1])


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
