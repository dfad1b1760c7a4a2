"""Exact numbers in the field of a Perron root: the limits of a morphic sequence."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest
from typing import Any, TypeAlias, cast

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.balls import midpoint, nearest_integer, precision
from rudin.algebra.cyclotomic import (
    Cyclotomic,
    Exact,
    ball,
    degree,
    equal_float,
    exactly,
    from_coordinates,
    multiplications,
    root_coordinates,
    simplest,
    sum_text,
    written,
)
from rudin.algebra.floats import complex_floats
from rudin.algebra.irrational import Irrational
from rudin.algebra.number_fields import (
    FIRST_BITS,
    NumberField,
    characteristic_polynomial,
    compositum,
    evaluated,
    generated,
    greatest_root,
    irreducible_factors,
)
from rudin.errors import InputError

_READABLE = 8  # the greatest degree of a polynomial that people still read
_FLOAT_BITS = 56  # a float has 53


@dataclass(frozen=True, repr=False, eq=False)
class Algebraic(Irrational["Number"]):
    """An irrational limit of a morphic sequence: the sum of coefficients[j] x^j.

    x is the greatest real root of `field.polynomial` (constant term first), and `field.root` is x
    as a float. In a quadratic field x is a square root, and is printed so. The coefficients are
    rational, or `Cyclotomic` under a complex character. Arithmetic with integers, fractions and
    other exact numbers is exact, and a result with no x is an int, a Fraction or a Cyclotomic. Real
    ones compare, round and format exactly, and with a float the result is a float. `abs`, `float`
    and `complex` give floats that are right to their last digits.

    >>> gamma = rudin.autocorrelation("fibonacci", range(1, 3))
    >>> gamma[1], 2 * gamma[1] + gamma[2], gamma[1] < 0, round(float(gamma[1]), 6)
    (2*sqrt(5) - 5, -1, True, -0.527864)
    """

    field: NumberField
    coefficients: tuple[Exact, ...]

    def __repr__(self) -> str:
        quadratic = self.field.degree == 2
        name = f"sqrt({-self.field.polynomial[0]})" if quadratic else "x"
        return polynomial_text(self.coefficients, name)

    def _blocks(self) -> list[str]:
        return [str(self), *field_lines(self.field)]

    def _beside(self, other: Number) -> tuple[NumberField, Sequence[Exact], Sequence[Exact]]:
        """A field that holds both numbers, and their coefficients in it."""
        if not isinstance(other, Algebraic):
            return self.field, self.coefficients, [other]
        if other.field == self.field:
            return self.field, self.coefficients, other.coefficients
        field, x, y = compositum(*sorted((self.field, other.field), key=lambda f: f.polynomial))
        x, y = (x, y) if self.field.polynomial < other.field.polynomial else (y, x)
        return field, self._at(field, x), other._at(field, y)

    def _at(self, field: NumberField, polynomial: Any) -> Sequence[Exact]:
        """The coefficients in a larger field, in which x is this polynomial."""
        value = evaluated(self.coefficients, of_polynomial(field, polynomial))
        return value.coefficients if isinstance(value, Algebraic) else [value]

    def __add__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.add, other))
        field, own, others = self._beside(other)
        return element(field, [a + b for a, b in zip_longest(own, others, fillvalue=0)])

    def __mul__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.mul, other))
        field, own, others = self._beside(other)
        product: list[Exact] = [0] * (len(own) + len(others) - 1)
        for i, a in enumerate(own):
            for j, b in enumerate(others):
                product[i + j] += a * b
        return element(field, product)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, tuple(-c for c in self.coefficients))

    def __truediv__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.truediv, other))
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Number) -> Number:
        constant, *rest = self._least_polynomial
        inverse: Number = evaluated(rest, self) * (-1 / constant)
        return inverse * other

    def conjugate(self) -> Number:
        """The complex conjugate."""
        return element(self.field, [c.conjugate() for c in self.coefficients])

    def _ball(self, bits: int) -> Any:
        x = greatest_root(self.field.polynomial, bits)
        with precision(bits):
            return evaluated([ball(c) for c in self.coefficients], x)

    def _terms(self, order: int) -> list[tuple[int, int, int | Fraction]]:
        """Each rational coefficient, after its powers of x and of the root of this order."""
        return [
            (power, j * (order // getattr(c, "order", 1)), part)
            for power, c in enumerate(self.coefficients)
            for j, part in enumerate(c.coefficients if isinstance(c, Cyclotomic) else [c])
        ]

    @cached_property
    def _least_polynomial(self) -> list[Fraction]:
        """Of the factors of the polynomial of multiplication by it, the one that vanishes at it."""
        order = math.lcm(*(c.order for c in self.coefficients if isinstance(c, Cyclotomic)))
        terms = self._terms(order)
        scale, x = math.lcm(*(part.denominator for *_, part in terms)), self.field.companion()
        matrix = np.zeros((len(x) * degree(order),) * 2, object)
        for power, j, part in terms:
            roots = multiplications(order, np.array(j)).astype(object)
            matrix += int(part * scale) * np.kron(
                np.linalg.matrix_power(x, power).astype(object), roots
            )
        rivals, bits = list(irreducible_factors(characteristic_polynomial(matrix))), FIRST_BITS
        while len(rivals) > 1:
            with precision(bits):
                rivals = [f for f in rivals if evaluated(f, self._ball(bits) * scale).contains(0)]
            bits *= 2
        return [c * Fraction(scale) ** (j + 1 - len(rivals[0])) for j, c in enumerate(rivals[0])]

    def _simplest(self) -> Number:
        """Itself, or the rational number that it is: roots of unity can cancel the powers of x.

        Those of order 5 cancel sqrt(5). A multiple of it is an algebraic integer, so then whole.
        """
        scale = math.lcm(*(part.denominator for *_, part in self._terms(1)))
        with precision(FIRST_BITS):
            may_be_whole = (self._ball(FIRST_BITS) * scale).contains_integer()
        is_rational = may_be_whole and len(self._least_polynomial) == 2
        return simplest(-self._least_polynomial[0]) if is_rational else self

    def __eq__(self, other: object) -> bool:
        other = exactly(other)
        return not self - other if isinstance(other, Number) else NotImplemented

    def __hash__(self) -> int:
        if len(self._least_polynomial) == 3 and (alike := equal_float(self)) is not None:
            return hash(alike)
        # The mean of the conjugates, as for a Cyclotomic, does not depend on the field.
        return hash(-self._least_polynomial[-2] / (len(self._least_polynomial) - 1))

    def _parts(self, bits: int) -> list[Any]:
        """Balls round the real and imaginary parts, each exactly 0 or right to so many bits."""
        working = FIRST_BITS
        while True:
            found = self._ball(working)
            parts = [found.real, found.imag]
            for at, side in enumerate((1, -1)):
                if parts[at].rel_accuracy_bits() < bits and not self + side * self.conjugate():
                    parts[at] *= 0
            if all(part.rel_accuracy_bits() >= bits for part in parts):
                return parts
            working *= 2

    def approximation(self, bits: int) -> Fraction:
        """A fraction that agrees with a real number to so many significant bits. @private"""
        real, imaginary = self._parts(bits)
        if not imaginary.is_zero():
            raise InputError("a number that is not real has no order. Compare abs() or complex().")
        return midpoint(real)

    def _sympy_(self) -> Any:
        """The same number for SymPy, which calls this wherever it meets one."""
        import sympy

        x = sympy.Poly(self.field.polynomial[::-1], sympy.Symbol("x")).real_roots()[-1]
        return sum(sympy.sympify(c) * x**j for j, c in enumerate(self.coefficients))

    def __complex__(self) -> complex:
        found = complex(*(float(part.mid()) for part in self._parts(_FLOAT_BITS)))
        if not np.isfinite(found):
            raise OverflowError("this number is too large for a float")
        return found


Number: TypeAlias = int | Fraction | Cyclotomic | Algebraic
Real: TypeAlias = Fraction | Algebraic  # a frequency


def element(field: NumberField, coefficients: Iterable[Exact]) -> Number:
    """The number with these coefficients of 1, x, x^2, ..., of which there may be any number."""
    rest = list(coefficients)
    while len(rest) > field.degree or (rest and rest[-1] == 0):
        top = rest.pop()
        for below, c in enumerate(field.polynomial[-2::-1] if top else (), 1):
            rest[-below] -= top * c
    if len(rest) > 1:
        found = Algebraic(field, tuple(map(simplest, rest)))
        return found._simplest() if any(isinstance(c, Cyclotomic) for c in rest) else found
    return simplest(rest[0]) if rest else 0


def of_polynomial(field: NumberField, polynomial: Any) -> Number:
    """The number that one of python-flint's polynomials has at x."""
    return element(field, [Fraction(int(c.p), int(c.q)) for c in polynomial.coeffs()])


def quadratic_root(polynomial: tuple[int, ...], near: float) -> Number:
    """The real root of a monic irreducible quadratic that a float stands for.

    >>> quadratic_root((-16, -2, 1), 5.12)
    sqrt(17) + 1
    """
    field, root = generated(polynomial)
    middle, half = (Fraction(int(c.p), int(c.q)) for c in root.coeffs())
    return element(field, [middle, half if near > middle else -half])


def from_table(field: NumberField, order: int, numerators: Array, denominator: int) -> Number:
    """The number whose coordinates run over the powers of x, and within each over those of z."""
    rows = numerators.reshape(field.degree, -1).tolist()
    return element(field, [from_coordinates(order, row, denominator) for row in rows])


def floats_of_table(field: NumberField, order: int, numerators: Array, denominator: int) -> Array:
    """Many such numbers, one a row, as complex floats that are right to their last digits.

    The powers of x are put in as fixed-point numbers, which leaves sums of roots of unity. The few
    rows in which those cancel too far are worked out one by one.
    """
    table = numerators.astype(object).reshape(len(numerators), field.degree, -1)
    bits = int(np.abs(table).max(initial=1)).bit_length() + 2 * FIRST_BITS
    with precision(working := 2 * bits + field.degree * math.ceil(math.log2(field.root + 1))):
        x = greatest_root(field.polynomial, working)
        scaled = [nearest_integer(x**power * 2**bits) for power in range(field.degree)]
    powers = np.array(scaled, object)
    conjugates = table @ root_coordinates(order)[-np.arange(table.shape[2])].astype(object)
    found = complex_floats(order, powers @ table, powers @ conjugates, denominator << bits)
    # Each power is off by less than 1, so a part is off by less than this.
    error = table[0].size / (denominator << 2 * FIRST_BITS)
    for part, vanishing in ((found.real, -conjugates), (found.imag, conjugates)):
        doubtful = (np.abs(part) <= error * 2**_FLOAT_BITS) & (table != vanishing).any(axis=(1, 2))
        for row in np.flatnonzero(doubtful):
            found[row] = complex(from_table(field, order, numerators[row], denominator))
    return found


def polynomial_text(coefficients: Sequence[Exact], name: str = "x") -> str:
    """A polynomial from its highest power down, or upward if it then begins with no minus.

    >>> polynomial_text([-3, -2, 2]), polynomial_text([2, 1, -1])
    ('2*x^2 - 2*x - 3', '2 + x - x^2')
    """
    powers = ["", name, *(f"{name}^{j}" for j in range(2, len(coefficients)))]
    terms = [term_text(c, power) for c, power in zip(coefficients, powers, strict=False) if c != 0]
    upward = terms[-1].startswith("-") and not terms[0].startswith("-")
    return sum_text(terms if upward else terms[::-1])


def polynomial_summary(coefficients: Sequence[Exact]) -> str:
    """A polynomial for people: itself if it is short, and else its degree."""
    size = len(coefficients) - 1
    return polynomial_text(coefficients) if size <= _READABLE else f"a polynomial of degree {size}"


def term_text(coefficient: Exact, power: str) -> str:
    """A multiple of the thing that this text names."""
    if not power:
        return written(coefficient)
    if isinstance(coefficient, Cyclotomic):
        return f"({coefficient})*{power}"
    top, bottom = coefficient.numerator, coefficient.denominator
    factor = {1: "", -1: "-"}.get(top, f"{written(top)}*")
    return factor + power + (f"/{written(bottom)}" if bottom > 1 else "")


def ball_of(value: Number, bits: int) -> Any:
    """Any exact number as a complex ball."""
    with precision(bits):
        return value._ball(bits) if isinstance(value, Algebraic) else ball(value)


def beside(text: str, value: complex) -> str:
    """An exact number's text with its decimal."""
    return f"{text} (about {value.real:.6g}{f' {value.imag:+.6g}i' if value.imag else ''})"


def shown(value: Number) -> str:
    """A number for people: with its decimal if it is algebraic."""
    return beside(str(value), complex(value)) if isinstance(value, Algebraic) else written(value)


def named_field(values: Iterable[object]) -> NumberField | None:
    """The field of the x that some of these values are printed with, if any is."""
    fields = (value.field for value in values if isinstance(value, Algebraic))
    return next((field for field in fields if field.degree > 2), None)


def field_json(field: NumberField | None) -> dict[str, Any]:
    """The member of a JSON answer that says what x is, where one is needed."""
    if field is None or field.degree < 3:
        return {}
    return {"field": {"polynomial": list(map(written, field.polynomial)), "root": field.root}}


def field_lines(field: NumberField | None) -> list[str]:
    """The same as a sentence."""
    if field is None or field.degree < 3:
        return []
    polynomial = polynomial_text(field.polynomial)
    return [f"Here x = {field.root:.9g}... is the greatest real root of {polynomial}."]
