"""Exact sums of roots of unity."""

from __future__ import annotations

import cmath
import math
import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from rudin.algebra.arrays import Array, frozen
from rudin.algebra.balls import midpoint, precision
from rudin.algebra.floats import complex_floats
from rudin.algebra.fourier import roots_of_unity
from rudin.algebra.integers import exact, factorise, figure
from rudin.algebra.irrational import Irrational, require_real
from rudin.limits import require

if TYPE_CHECKING:
    from rudin.algebra.algebraic import Algebraic

_WIDEST = 48  # characters of a number that people still read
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
        terms = [exact(c) + z for c, z in zip(self.coefficients, powers, strict=True) if c]
        return sum_text(terms)

    def _terms(self, order: int) -> dict[int, Fraction]:
        """The coefficients by power of a root whose order is a multiple of this one's."""
        return {j * (order // self.order): c for j, c in enumerate(self.coefficients) if c}

    def _beside(self, other: Exact) -> tuple[int, dict[int, Fraction], dict[int, Fraction]]:
        if not isinstance(other, Cyclotomic):
            return self.order, self._terms(self.order), {0: Fraction(other)}
        order = math.lcm(self.order, other.order)
        return order, self._terms(order), other._terms(order)

    def __add__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return cast(Exact, self._in_floats(operator.add, other))
        order, a, b = self._beside(other)
        return root_sum(order, {j: a.get(j, 0) + b.get(j, 0) for j in a.keys() | b.keys()})

    def __mul__(self, other: Exact) -> Exact:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return cast(Exact, self._in_floats(operator.mul, other))
        order, a, b = self._beside(other)
        return _number(order, _polynomial(order, a) * _polynomial(order, b))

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
        return _number(self.order, inverse / divisor[0])

    def conjugate(self) -> Exact:
        """The complex conjugate."""
        return root_sum(self.order, {-j % self.order: c for j, c in enumerate(self.coefficients)})

    @property
    def _is_reduced(self) -> bool:
        """Whether it is as arithmetic leaves it, and so irrational. A user may give any parts."""
        return 1 < len(self.coefficients) <= degree(self.order) and self.coefficients[-1] != 0

    def __eq__(self, other: object) -> bool:
        other = exactly(other)
        if not isinstance(other, int | Fraction | Cyclotomic):
            return NotImplemented
        if not isinstance(other, Cyclotomic):
            return not self._is_reduced and self + 0 == other
        if self._is_reduced and other._is_reduced and other.order == self.order:
            return self.coefficients == other.coefficients
        return not isinstance(difference := self - other, Cyclotomic) and difference == 0

    def __hash__(self) -> int:
        if self.order % 4 == 0 and (alike := equal_float(self)) is not None:
            return hash(alike)
        # The mean of the Galois conjugates does not depend on the order that is used.
        mean = Fraction(0)
        for j, c in enumerate(self.coefficients):
            primes = factorise(self.order // math.gcd(j, self.order))
            if max(primes.values(), default=1) == 1:
                mean += c / math.prod(1 - p for p in primes)
        return hash(mean)

    def __bool__(self) -> bool:
        return self != 0

    def approximation(self, bits: int) -> Fraction:
        """A fraction that agrees with a real number to so many significant bits. @private"""
        require_real(self)
        working = bits + 64
        while self:
            with precision(working):
                if (found := ball(self).real).rel_accuracy_bits() >= bits:
                    return midpoint(found)
            working *= 2
        return Fraction(0)

    def _sympy_(self) -> Any:
        """The same number for SymPy, which calls this wherever it meets one."""
        import sympy

        turn = 2 * sympy.pi * sympy.I / self.order
        return sum(sympy.sympify(c) * sympy.exp(j * turn) for j, c in enumerate(self.coefficients))

    def __complex__(self) -> complex:
        denominator = math.lcm(*(c.denominator for c in self.coefficients))
        rows = np.zeros((2, degree(self.order)), object)
        for row, value in zip(rows, (self + 0, self.conjugate()), strict=True):
            terms = value.coefficients if isinstance(value, Cyclotomic) else (value,)
            row[: len(terms)] = [int(c * denominator) for c in terms]
        (found,) = complex_floats(self.order, rows[:1], rows[1:], denominator)
        if not np.isfinite(found):
            raise OverflowError("this number is too large for a float")
        return complex(found)


Exact: TypeAlias = int | Fraction | Cyclotomic


def exactly(value: object) -> object:
    """The exact number that a finite float or complex number is. Anything else stays as it is."""
    if isinstance(value, float | complex) and cmath.isfinite(value):
        return root_sum(4, {0: Fraction(value.real), 1: Fraction(value.imag)})
    return value


def equal_float(value: Cyclotomic | Algebraic) -> complex | None:
    """The complex float that equals this number, and so must share its hash, if there is one."""
    with suppress(OverflowError):
        if value == (near := complex(value)):
            return near
    return None


def _polynomial(order: int, weights: Mapping[int, int | Fraction]) -> Any:
    from flint import fmpq_poly

    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    return fmpq_poly([int(weights.get(j, 0) * scale) for j in range(order)], scale)


def _number(order: int, polynomial: Any) -> Exact:
    from flint import fmpq_poly, fmpz_poly

    reduced = polynomial % fmpq_poly(fmpz_poly.cyclotomic(order))
    return from_coordinates(order, map(int, reduced.numer().coeffs()), int(reduced.denom()))


def root_sum(order: int, weights: Mapping[int, int | Fraction]) -> Exact:
    """The sum of weights[j] exp(2 pi i j / order); an int or a Fraction when it is rational.

    >>> root_sum(3, {1: 2, 2: 2}), root_sum(3, {0: 1, 1: -2})
    (-2, 1 - 2*z3)
    """
    return _number(order, _polynomial(order, weights))


def from_coordinates(order: int, numerators: Iterable[int], denominator: int = 1) -> Exact:
    """The number with these coefficients of 1, z, z^2, ..., which are already reduced."""
    reduced = [Fraction(numerator, denominator) for numerator in numerators]
    while reduced and not reduced[-1]:
        reduced.pop()
    if len(reduced) > 1:
        return Cyclotomic(order, tuple(reduced))
    return simplest(reduced[0]) if reduced else 0


def coordinates_of(values: list[Exact], order: int = 1) -> tuple[int, Array]:
    """One order for some whole sums of roots of unity, and their coordinates as columns.

    It is a multiple of the `order` that is given, unless they are all integers.
    """
    orders = [value.order for value in values if isinstance(value, Cyclotomic)]
    order = math.lcm(order, *orders) if orders else 1
    table, roots = np.zeros((degree(order), len(values)), object), root_coordinates(order)
    for column, value in zip(table.T, values, strict=True):
        own = value.coefficients if isinstance(value, Cyclotomic) else (value,)
        step = order // value.order if isinstance(value, Cyclotomic) else 1
        whole = np.array(list(map(int, own)), object)
        column[: len(own) if step == 1 else None] = (
            whole if step == 1 else whole @ roots[::step][: len(own)]
        )
    return order, table


def simplest(value: Exact) -> Exact:
    """The same number, as an int if it is whole."""
    return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value


@cache
def degree(order: int) -> int:
    """The number of coordinates of a sum of roots of this order: Euler's totient."""
    return order if order < 2 else int((np.gcd(np.arange(order), order) == 1).sum())


@cache
def root_coordinates(order: int) -> Array:
    """Row j holds the coordinates of z^j."""
    if order < 3:
        return frozen(np.array([[1], [-1]][:order]))
    from flint import fmpz_poly

    size = degree(order)
    require(order * size, "table entries", "computing with roots of unity of this order")
    lower = np.array([int(c) for c in fmpz_poly.cyclotomic(order).coeffs()[:-1]])
    rows = np.eye(order, size, dtype=np.int64)
    for j in range(size, order):
        rows[j] = np.append(0, rows[j - 1, :-1]) - rows[j - 1, -1] * lower
    return frozen(rows)


def multiplications(order: int, exponents: Array) -> Array:
    """For each t, the matrix that takes a row of coordinates to that of its product with z^t."""
    rows = root_coordinates(order)
    return np.asarray(rows[(np.asarray(exponents)[..., None] + np.arange(rows.shape[1])) % order])


def squared_moduli(order: int, products: Array) -> Exact:
    """The sum of |c|^2 over some numbers, from the sum of their coordinates' products c_a c_b."""
    if len(products) == 1:
        return int(products[0, 0])
    weights: Counter[int] = Counter()
    for (a, b), product in np.ndenumerate(products):
        weights[(a - b) % order] += int(product)
    return root_sum(order, weights)


def ball(value: Exact) -> Any:
    """The number as a complex ball, at python-flint's present precision."""
    from flint import acb, fmpq

    if not isinstance(value, Cyclotomic):
        return acb(fmpq(value.numerator, value.denominator))
    root = acb(fmpq(2, value.order)).exp_pi_i()
    return sum(ball(c) * root**j for j, c in enumerate(value.coefficients))


def approximation(value: Exact | Algebraic | float, bits: int = 64) -> Fraction:
    """A real number itself, or a fraction that agrees with it to so many significant bits."""
    if isinstance(value, int | Fraction | float):
        return Fraction(value)
    return value.approximation(bits)


def sign(value: Exact | Algebraic) -> int:
    """The sign of a real number: -1, 0 or 1."""
    near = approximation(value, 2)
    return (near > 0) - (near < 0)


def floor_root(value: Exact) -> int:
    """The greatest integer whose square is at most a real number that is not negative."""
    size = int(approximation(value)).bit_length()
    root = math.isqrt(int(approximation(value, size + 8))) + 1
    while sign(value - root * root) < 0:
        root -= 1
    return root


def rounded_text(value: complex) -> str:
    """A real or complex float, without the last digits, which are only rounding."""
    return f"{value + 0:.12g}"


def written(value: Exact | Algebraic | complex) -> str:
    """Every digit of an exact number. `z5` stands for exp(2 pi i / 5)."""
    if isinstance(value, float | complex):
        return rounded_text(value)
    return exact(value) if isinstance(value, int | Fraction) else str(value)


def abridged(value: Exact | Algebraic, instead: str = "") -> str:
    """A real number for people: exactly if that is short, and else its decimal or another text."""
    text = written(value)
    return text if len(text) <= _WIDEST else instead or f"about {figure(approximation(value), 6)}"


def log2(value: Exact) -> float:
    """The base-2 logarithm of a real number of any size; of 0, minus infinity."""
    near = approximation(value)
    return math.log2(near.numerator) - math.log2(near.denominator) if near else -math.inf


def greatest_square(order: int, values: Array) -> tuple[Exact, int]:
    """The greatest |c|^2 among rows of coordinates, and the first row that has it."""
    if not len(values):
        return 0, 0
    if values.shape[1] == 1:
        row = int(np.abs(values).argmax())
        return int(values[row, 0]) ** 2, row
    # Floats narrow the field: their error is tiny beside the largest coordinate.
    scaled = (values / max(1, int(np.abs(values).max()))).astype(float)
    sizes = np.abs(scaled @ roots_of_unity(order)[: values.shape[1]])
    best: tuple[Exact, int] = (-1, 0)
    for row in np.flatnonzero(sizes >= sizes.max() - _ROUNDING * values.shape[1]).tolist():
        coordinates = values[row].astype(object)
        square = squared_moduli(order, np.outer(coordinates, coordinates))
        if sign(square - best[0]) > 0:
            best = square, row
    return best


def sum_text(terms: Iterable[str]) -> str:
    """The sum of some terms, each written with its own sign."""
    return " + ".join(terms).replace("+ -", "- ")


def common_denominator(values: Iterable[Exact]) -> int:
    """The least number that makes all their coefficients whole."""
    parts = (x.coefficients if isinstance(x, Cyclotomic) else (x,) for x in values)
    return math.lcm(*(c.denominator for own in parts for c in own))
