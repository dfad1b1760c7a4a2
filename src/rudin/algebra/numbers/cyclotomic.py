"""Exact elements of cyclotomic fields, which are the values of sums of roots of unity.

Throughout, z is exp(2 pi i / order). The *coordinates* of an element are its coefficients in the
power basis 1, z, ..., z^(d-1), where d is Euler's totient of the order. The type `Exact` stands for
an int, a Fraction or a `Cyclotomic`, and arithmetic always returns the simplest of these.
"""

from __future__ import annotations

import cmath
import math
import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from rudin.algebra.arrays import Array, read_only
from rudin.algebra.integer_text import decimal_text, exact_text
from rudin.algebra.integers import factorise
from rudin.algebra.numbers.balls import midpoint, precision
from rudin.algebra.numbers.floats import complex_floats, roots_of_unity
from rudin.algebra.numbers.irrational import Irrational, require_real
from rudin.limits import require
from rudin.text import Text, formula

if TYPE_CHECKING:
    from rudin.algebra.numbers.algebraic import Algebraic

_MAX_TEXT_LENGTH = 48  # A longer exact number is replaced by a decimal.
_ROUNDING = 2.0**-36  # far above the relative error of one product of floats


@dataclass(frozen=True, repr=False, eq=False)
class Cyclotomic(Irrational["Exact"]):
    """The irrational number sum coefficients[j] z^j, where z = exp(2 pi i / order).

    The coefficients are reduced modulo the cyclotomic polynomial, so they are unique. Arithmetic
    with integers, fractions and other such numbers is exact, and a result that is rational is an
    int or a Fraction. Real ones compare, round and format exactly, and with a float the result
    is a float. `abs`, `float` and `complex` give floats that are right to their last digits.

    >>> from fractions import Fraction
    >>> z = rudin.Cyclotomic(3, (Fraction(0), Fraction(1)))
    >>> z + z**2, 1 / (1 - z), (z - 1) * (z - 1).conjugate(), round(abs(z), 9)
    (-1, 2/3 + 1/3*z3, 3, 1.0)
    """

    order: int
    coefficients: tuple[Fraction, ...]

    def __repr__(self) -> str:
        powers = ["", f"*z{self.order}"]
        powers += [f"*z{self.order}^{j}" for j in range(2, len(self.coefficients))]
        terms = [exact_text(c) + z for c, z in zip(self.coefficients, powers, strict=True) if c]
        return sum_text(terms)

    def _terms(self, order: int) -> dict[int, Fraction]:
        """Return the nonzero coefficients by exponent, for a root whose order is a multiple of
        ours.
        """
        return {j * (order // self.order): c for j, c in enumerate(self.coefficients) if c}

    def _in_common_field(
        self, other: Exact
    ) -> tuple[int, dict[int, Fraction], dict[int, Fraction]]:
        """Return an order that serves both numbers, and the `_terms` of each for it."""
        if not isinstance(other, Cyclotomic):
            return self.order, self._terms(self.order), {0: Fraction(other)}
        order = math.lcm(self.order, other.order)
        return order, self._terms(order), other._terms(order)

    def __add__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return cast(Exact, self._in_floats(operator.add, other))
        order, a, b = self._in_common_field(other)
        return sum_of_roots(order, {j: a.get(j, 0) + b.get(j, 0) for j in a.keys() | b.keys()})

    def __mul__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return cast(Exact, self._in_floats(operator.mul, other))
        order, a, b = self._in_common_field(other)
        return _from_polynomial(order, _polynomial(order, a) * _polynomial(order, b))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Cyclotomic:
        return Cyclotomic(self.order, tuple(-c for c in self.coefficients))

    def __truediv__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return cast(Exact, self._in_floats(operator.truediv, other))
        return self * (other._inverse() if isinstance(other, Cyclotomic) else 1 / Fraction(other))

    def __rtruediv__(self, other: Exact) -> Exact:
        return self._inverse() * other

    def _inverse(self) -> Exact:
        from flint import fmpq_poly, fmpz_poly

        modulus = fmpq_poly(fmpz_poly.cyclotomic(self.order))
        divisor, inverse, _ = _polynomial(self.order, self._terms(self.order)).xgcd(modulus)
        return _from_polynomial(self.order, inverse / divisor[0])

    def conjugate(self) -> Exact:
        """Return the complex conjugate."""
        return sum_of_roots(
            self.order, {-j % self.order: c for j, c in enumerate(self.coefficients)}
        )

    @property
    def _is_reduced(self) -> bool:
        """Whether the coefficients are in normal form, which implies that the number is irrational.

        Every result of arithmetic is, but a user may construct a number from any coefficients.
        """
        return (
            1 < len(self.coefficients) <= cyclotomic_degree(self.order)
            and self.coefficients[-1] != 0
        )

    def __eq__(self, other: object) -> bool:
        other = exact_if_float(other)
        if not isinstance(other, int | Fraction | Cyclotomic):
            return NotImplemented
        if not isinstance(other, Cyclotomic):
            return not self._is_reduced and self + 0 == other
        if self._is_reduced and other._is_reduced and other.order == self.order:
            return self.coefficients == other.coefficients
        return not isinstance(difference := self - other, Cyclotomic) and difference == 0

    def __hash__(self) -> int:
        if self.order % 4 == 0 and (as_float := equal_float(self)) is not None:
            return hash(as_float)
        # The mean of the Galois conjugates does not depend on the order that is used.
        # For a primitive n-th root of unity, that mean is mobius(n) / totient(n).
        mean = Fraction(0)
        for j, c in enumerate(self.coefficients):
            primes = factorise(self.order // math.gcd(j, self.order))
            if max(primes.values(), default=1) == 1:
                mean += c / math.prod(1 - p for p in primes)
        return hash(mean)

    def __bool__(self) -> bool:
        return self != 0

    def _approximation(self, bits: int) -> Fraction:
        """Return a fraction that agrees with this real number to so many significant bits."""
        require_real(self)
        if self == 0:
            return Fraction(0)
        working_bits = bits + 64
        while True:
            with precision(working_bits):
                enclosure = cyclotomic_ball(self).real
                if enclosure.rel_accuracy_bits() >= bits:
                    return midpoint(enclosure)
            working_bits *= 2

    def _sympy_(self) -> Any:
        """Return the same number for SymPy, whose `sympify` calls this method."""
        import sympy

        angle = 2 * sympy.pi * sympy.I / self.order
        return sum(sympy.sympify(c) * sympy.exp(j * angle) for j, c in enumerate(self.coefficients))

    def __complex__(self) -> complex:
        denominator = math.lcm(*(c.denominator for c in self.coefficients))
        rows = np.zeros((2, cyclotomic_degree(self.order)), object)
        for row, value in zip(rows, (self + 0, self.conjugate()), strict=True):
            terms = value.coefficients if isinstance(value, Cyclotomic) else (value,)
            row[: len(terms)] = [int(c * denominator) for c in terms]
        (as_float,) = complex_floats(self.order, rows[:1], rows[1:], denominator)
        if not np.isfinite(as_float):
            raise OverflowError("this number is too large for a float")
        return complex(as_float)


Exact: TypeAlias = int | Fraction | Cyclotomic


def exact_if_float(value: object) -> object:
    """Convert a finite float or complex number to the exact number it equals.

    Leave others alone.
    """
    if isinstance(value, float | complex) and cmath.isfinite(value):
        return sum_of_roots(4, {0: Fraction(value.real), 1: Fraction(value.imag)})
    return value


def equal_float(value: Cyclotomic | Algebraic) -> complex | None:
    """Return the complex float that equals this number and must share its hash, or None."""
    try:
        nearest = complex(value)
    except OverflowError:
        return None
    return nearest if value == nearest else None


def _polynomial(order: int, weights: Mapping[int, int | Fraction]) -> Any:
    from flint import fmpq_poly

    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    return fmpq_poly([int(weights.get(j, 0) * scale) for j in range(order)], scale)


def _from_polynomial(order: int, polynomial: Any) -> Exact:
    from flint import fmpq_poly, fmpz_poly

    reduced = polynomial % fmpq_poly(fmpz_poly.cyclotomic(order))
    return from_coordinates(order, map(int, reduced.numer().coeffs()), int(reduced.denom()))


def sum_of_roots(order: int, weights: Mapping[int, int | Fraction]) -> Exact:
    """Return the sum of weights[j] exp(2 pi i j / order), as an int or a Fraction if it is
    rational.

    >>> sum_of_roots(3, {1: 2, 2: 2}), sum_of_roots(3, {0: 1, 1: -2})
    (-2, 1 - 2*z3)
    """
    return _from_polynomial(order, _polynomial(order, weights))


def from_coordinates(order: int, numerators: Iterable[int], denominator: int = 1) -> Exact:
    """Return the number whose coordinates are these numerators over the denominator."""
    reduced = [Fraction(numerator, denominator) for numerator in numerators]
    while reduced and not reduced[-1]:
        reduced.pop()
    if len(reduced) > 1:
        return Cyclotomic(order, tuple(reduced))
    return simplify(reduced[0]) if reduced else 0


def coordinates_of(values: list[Exact], order: int = 1) -> tuple[int, Array]:
    """Return a common order for some cyclotomic integers, and their coordinates as columns.

    The order is 1 if all the values are rational, and otherwise a multiple of the one given.
    """
    orders = [value.order for value in values if isinstance(value, Cyclotomic)]
    order = math.lcm(order, *orders) if orders else 1
    table = np.zeros((cyclotomic_degree(order), len(values)), object)
    for column, value in zip(table.T, values, strict=True):
        if not isinstance(value, Cyclotomic):
            column[0] = int(value)
            continue
        coefficients = np.array(list(map(int, value.coefficients)), object)
        if value.order == order:
            column[: len(coefficients)] = coefficients
        else:
            basis = root_coordinates(order)[:: order // value.order]
            column[:] = coefficients @ basis[: len(coefficients)]
    return order, table


def simplify(value: Exact) -> Exact:
    """Return a Fraction with the denominator 1 as an int, and any other number unchanged."""
    return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value


@cache
def cyclotomic_degree(order: int) -> int:
    """Return the degree of the cyclotomic field of this order, which is Euler's totient."""
    return order if order < 2 else int((np.gcd(np.arange(order), order) == 1).sum())


@cache
def root_coordinates(order: int) -> Array:
    """Return the array whose row j holds the coordinates of z^j, for j below the order."""
    if order < 3:
        return read_only(np.array([[1], [-1]][:order]))
    from flint import fmpz_poly

    size = cyclotomic_degree(order)
    require(order * size, "table entries", "computing with roots of unity of this order")
    lower_coefficients = np.array([int(c) for c in fmpz_poly.cyclotomic(order).coeffs()[:-1]])
    rows = np.eye(order, size, dtype=np.int64)
    # Multiplying by z moves each coordinate up by one. The highest becomes a multiple of z^size,
    # which is minus the lower terms of the cyclotomic polynomial.
    for j in range(size, order):
        rows[j] = np.append(0, rows[j - 1, :-1]) - rows[j - 1, -1] * lower_coefficients
    return read_only(rows)


def multiplication_matrices(order: int, exponents: Array) -> Array:
    """Return for each exponent t the matrix that multiplies a row of coordinates by z^t."""
    rows = root_coordinates(order)
    return np.asarray(rows[(np.asarray(exponents)[..., None] + np.arange(rows.shape[1])) % order])


def sum_of_squared_moduli(order: int, gram: Array) -> Exact:
    """Return the sum of |c|^2 over some numbers c, given the Gram matrix of their coordinates.

    Its entry [a, b] is the sum of c_a c_b, and contributes that multiple of z^(a - b).
    """
    if len(gram) == 1:
        return int(gram[0, 0])
    weights: Counter[int] = Counter()
    for (a, b), product in np.ndenumerate(gram):
        weights[(a - b) % order] += int(product)
    return sum_of_roots(order, weights)


def cyclotomic_ball(value: Exact) -> Any:
    """Enclose the number in a complex ball, at the current working precision."""
    from flint import acb, fmpq

    if not isinstance(value, Cyclotomic):
        return acb(fmpq(value.numerator, value.denominator))
    root = acb(fmpq(2, value.order)).exp_pi_i()
    return sum(cyclotomic_ball(c) * root**j for j, c in enumerate(value.coefficients))


def approximation(value: Exact | Algebraic | float, bits: int = 64) -> Fraction:
    """Return a real number as a fraction, which is exact or agrees with it to so many bits."""
    if isinstance(value, int | Fraction | float):
        return Fraction(value)
    return value._approximation(bits)


def sign(value: Exact | Algebraic) -> int:
    """Return the sign of a real number: -1, 0 or 1."""
    approximate = approximation(value, 2)
    return (approximate > 0) - (approximate < 0)


def floor_sqrt(value: Exact) -> int:
    """Return the floor of the square root of a nonnegative real number."""
    bits = int(approximation(value)).bit_length()
    root = math.isqrt(int(approximation(value, bits + 8))) + 1
    while sign(value - root * root) < 0:
        root -= 1
    return root


def float_text(value: complex) -> str:
    """Write a real or complex float to 12 digits, which hides its rounding error."""
    return f"{value + 0:.12g}"


def number_text(value: Exact | Algebraic | complex) -> str:
    """Write an exact number with all its digits, or a float to 12. `z5` means exp(2 pi i / 5)."""
    if isinstance(value, float | complex):
        return float_text(value)
    return exact_text(value) if isinstance(value, int | Fraction) else str(value)


def short_number_text(value: Exact | Algebraic, instead: str = "") -> str:
    """Write a real number exactly if that is short, and otherwise as `instead` or as a decimal."""
    text = number_text(value)
    if len(text) <= _MAX_TEXT_LENGTH:
        return formula(text)
    return instead or Text(f"about ${decimal_text(approximation(value), 6)}$")


def log2(value: Exact) -> float:
    """Return the base-2 logarithm of a nonnegative real number, even one beyond the range of
    floats.
    """
    ratio = approximation(value)
    return math.log2(ratio.numerator) - math.log2(ratio.denominator) if ratio else -math.inf


def greatest_squared_modulus(order: int, values: Array) -> tuple[Exact, int]:
    """Return the greatest |c|^2 among rows of coordinates, and the first row that attains it."""
    if not len(values):
        return 0, 0
    if values.shape[1] == 1:
        row = int(np.abs(values).argmax())
        return int(values[row, 0]) ** 2, row
    # Floats select the candidates, with a margin for their error. Exact arithmetic then decides.
    scaled = (values / max(1, int(np.abs(values).max()))).astype(float)
    moduli = np.abs(scaled @ roots_of_unity(order)[: values.shape[1]])
    best: tuple[Exact, int] = (-1, 0)
    for row in np.flatnonzero(moduli >= moduli.max() - _ROUNDING * values.shape[1]).tolist():
        coordinates = values[row].astype(object)
        square = sum_of_squared_moduli(order, np.outer(coordinates, coordinates))
        if sign(square - best[0]) > 0:
            best = square, row
    return best


def sum_text(terms: Iterable[str]) -> str:
    """Write the sum of terms that each carry their own sign."""
    return " + ".join(terms).replace("+ -", "- ")


def common_denominator(values: Iterable[Exact]) -> int:
    """Return the least common denominator of the coordinates of some numbers."""
    parts = (x.coefficients if isinstance(x, Cyclotomic) else (x,) for x in values)
    return math.lcm(*(c.denominator for coefficients in parts for c in coefficients))
