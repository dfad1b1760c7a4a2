"""Exact elements of the number field of a Perron root, in which the limits of a morphic word lie.

An element is a polynomial in the generator x of a real number field. Its coefficients are rational,
or cyclotomic if a complex character was applied. Order and rounding are decided with interval
arithmetic, at a precision that is raised until the answer is certain.
"""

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
from rudin.algebra.numbers.balls import midpoint, nearest_integer, precision
from rudin.algebra.numbers.cyclotomic import (
    Cyclotomic,
    Exact,
    cyclotomic_ball,
    cyclotomic_degree,
    equal_float,
    exact_if_float,
    from_coordinates,
    multiplication_matrices,
    number_text,
    root_coordinates,
    simplify,
    sum_text,
)
from rudin.algebra.numbers.floats import complex_floats
from rudin.algebra.numbers.irrational import Irrational
from rudin.algebra.numbers.number_fields import (
    FIRST_BITS,
    NumberField,
    compositum,
    field_generated_by,
    greatest_root,
)
from rudin.algebra.numbers.polynomials import (
    characteristic_polynomial,
    evaluate_polynomial,
    irreducible_factors,
)
from rudin.errors import InputError
from rudin.text import Text, formula

_MAX_SHOWN_DEGREE = 8  # A polynomial of higher degree is too long to be read.
_FLOAT_BITS = 56  # The 53 bits of a float, and a few more for rounding.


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
        return [formula(self), *field_definition(self.field)]

    def _in_common_field(
        self, other: Number
    ) -> tuple[NumberField, Sequence[Exact], Sequence[Exact]]:
        """Return a field that contains both numbers, and the coefficients of each in that field."""
        if not isinstance(other, Algebraic):
            return self.field, self.coefficients, [other]
        if other.field == self.field:
            return self.field, self.coefficients, other.coefficients
        field, x, y = compositum(*sorted((self.field, other.field), key=lambda f: f.polynomial))
        x, y = (x, y) if self.field.polynomial < other.field.polynomial else (y, x)
        return field, self._coefficients_in(field, x), other._coefficients_in(field, y)

    def _coefficients_in(self, field: NumberField, polynomial: Any) -> Sequence[Exact]:
        """Return the coefficients in a larger field, in which this field's x is the
        `polynomial`.
        """
        value = evaluate_polynomial(self.coefficients, from_flint_polynomial(field, polynomial))
        return value.coefficients if isinstance(value, Algebraic) else [value]

    def __add__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.add, other))
        field, left, right = self._in_common_field(other)
        return field_element(field, [a + b for a, b in zip_longest(left, right, fillvalue=0)])

    def __mul__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.mul, other))
        field, left, right = self._in_common_field(other)
        product: list[Exact] = [0] * (len(left) + len(right) - 1)
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                product[i + j] += a * b
        return field_element(field, product)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, tuple(-c for c in self.coefficients))

    def __truediv__(self, other: Number) -> Number:
        if not isinstance(other, Number):
            return cast(Number, self._in_floats(operator.truediv, other))
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Number) -> Number:
        # If c + a q(a) = 0 is the minimal equation of a, then 1/a = -q(a)/c.
        constant, *rest = self._minimal_polynomial
        inverse: Number = evaluate_polynomial(rest, self) * (-1 / constant)
        return inverse * other

    def conjugate(self) -> Number:
        """Return the complex conjugate."""
        return field_element(self.field, [c.conjugate() for c in self.coefficients])

    def _ball(self, bits: int) -> Any:
        x = greatest_root(self.field.polynomial, bits)
        with precision(bits):
            return evaluate_polynomial([cyclotomic_ball(c) for c in self.coefficients], x)

    def _rational_terms(self, order: int) -> list[tuple[int, int, int | Fraction]]:
        """Return the (i, j, c) for which the number is the sum of c x^i exp(2 pi i j / order)."""
        return [
            (power, j * (order // getattr(c, "order", 1)), part)
            for power, c in enumerate(self.coefficients)
            for j, part in enumerate(c.coefficients if isinstance(c, Cyclotomic) else [c])
        ]

    @cached_property
    def _minimal_polynomial(self) -> list[Fraction]:
        """The monic minimal polynomial over the rationals, constant term first.

        It is an irreducible factor of the characteristic polynomial of multiplication by the
        number.
        """
        order = math.lcm(*(c.order for c in self.coefficients if isinstance(c, Cyclotomic)))
        terms = self._rational_terms(order)
        scale = math.lcm(*(coefficient.denominator for *_, coefficient in terms))
        companion = self.field.companion()
        size = self.field.degree * cyclotomic_degree(order)
        multiplication = np.zeros((size, size), object)  # by scale times the number
        for power, exponent, coefficient in terms:
            by_power = np.linalg.matrix_power(companion, power).astype(object)
            by_root = multiplication_matrices(order, np.array(exponent)).astype(object)
            multiplication += int(coefficient * scale) * np.kron(by_power, by_root)

        candidates = list(irreducible_factors(characteristic_polynomial(multiplication)))
        bits = FIRST_BITS
        while len(candidates) > 1:
            with precision(bits):
                scaled = self._ball(bits) * scale
                candidates = [f for f in candidates if evaluate_polynomial(f, scaled).contains(0)]
            bits *= 2
        (factor,) = candidates
        return [c * Fraction(scale) ** (j + 1 - len(factor)) for j, c in enumerate(factor)]

    def _simplified(self) -> Number:
        """Return the number as an int or a Fraction if it is rational, and otherwise unchanged.

        Roots of unity can cancel the powers of x, as those of order 5 cancel sqrt(5). Without its
        denominators the number is an algebraic integer, which is rational only if it is an integer.
        """
        scale = math.lcm(*(coefficient.denominator for *_, coefficient in self._rational_terms(1)))
        with precision(FIRST_BITS):
            may_be_integer = (self._ball(FIRST_BITS) * scale).contains_integer()
        is_rational = may_be_integer and len(self._minimal_polynomial) == 2
        return simplify(-self._minimal_polynomial[0]) if is_rational else self

    def __eq__(self, other: object) -> bool:
        other = exact_if_float(other)
        return not self - other if isinstance(other, Number) else NotImplemented

    def __hash__(self) -> int:
        if len(self._minimal_polynomial) == 3 and (as_float := equal_float(self)) is not None:
            return hash(as_float)
        # The mean of the conjugates, as for a Cyclotomic, does not depend on the field.
        return hash(-self._minimal_polynomial[-2] / (len(self._minimal_polynomial) - 1))

    def _real_and_imaginary(self, bits: int) -> list[Any]:
        """Enclose the real and imaginary parts in balls that are exactly 0 or accurate
        to `bits`.
        """
        working_bits = FIRST_BITS
        while True:
            value = self._ball(working_bits)
            parts = [value.real, value.imag]
            for i, sign in enumerate((1, -1)):
                if parts[i].rel_accuracy_bits() < bits and not self + sign * self.conjugate():
                    parts[i] *= 0
            if all(part.rel_accuracy_bits() >= bits for part in parts):
                return parts
            working_bits *= 2

    def _approximation(self, bits: int) -> Fraction:
        """Return a fraction that agrees with this real number to so many significant bits."""
        real, imaginary = self._real_and_imaginary(bits)
        if not imaginary.is_zero():
            raise InputError("a number that is not real has no order. Compare abs() or complex().")
        return midpoint(real)

    def _sympy_(self) -> Any:
        """Return the same number for SymPy, whose `sympify` calls this method."""
        import sympy

        x = sympy.Poly(self.field.polynomial[::-1], sympy.Symbol("x")).real_roots()[-1]
        return sum(sympy.sympify(c) * x**j for j, c in enumerate(self.coefficients))

    def __complex__(self) -> complex:
        value = complex(*(float(part.mid()) for part in self._real_and_imaginary(_FLOAT_BITS)))
        if not np.isfinite(value):
            raise OverflowError("this number is too large for a float")
        return value


Number: TypeAlias = int | Fraction | Cyclotomic | Algebraic
Real: TypeAlias = Fraction | Algebraic  # a frequency


def field_element(field: NumberField, coefficients: Iterable[Exact]) -> Number:
    """Return the sum of coefficients[j] x^j, reduced modulo the minimal polynomial of x."""
    reduced = list(coefficients)
    while len(reduced) > field.degree or (reduced and reduced[-1] == 0):
        leading = reduced.pop()
        if leading:
            for offset, c in enumerate(field.polynomial[-2::-1], 1):
                reduced[-offset] -= leading * c
    if len(reduced) <= 1:
        return simplify(reduced[0]) if reduced else 0
    number = Algebraic(field, tuple(map(simplify, reduced)))
    return number._simplified() if any(isinstance(c, Cyclotomic) for c in reduced) else number


def from_flint_polynomial(field: NumberField, polynomial: Any) -> Number:
    """Return the value at x of a rational polynomial of python-flint."""
    return field_element(field, [Fraction(int(c.p), int(c.q)) for c in polynomial.coeffs()])


def quadratic_root(polynomial: tuple[int, ...], near: float) -> Number:
    """Return the real root of a monic irreducible quadratic that is nearest to a float.

    >>> quadratic_root((-16, -2, 1), 5.12)
    sqrt(17) + 1
    """
    field, root = field_generated_by(polynomial)
    centre, radius = (Fraction(int(c.p), int(c.q)) for c in root.coeffs())
    return field_element(field, [centre, radius if near > centre else -radius])


def from_field_coordinates(
    field: NumberField, order: int, numerators: Array, denominator: int
) -> Number:
    """Return the sum of numerators[i, j] x^i z^j over the denominator, from a flattened table.

    Here z is exp(2 pi i / order).
    """
    rows = numerators.reshape(field.degree, -1).tolist()
    return field_element(field, [from_coordinates(order, row, denominator) for row in rows])


def field_coordinates_to_floats(
    field: NumberField, order: int, numerators: Array, denominator: int
) -> Array:
    """Convert rows as `from_field_coordinates` takes them to complex floats, accurate in every
    digit.

    The powers of x are substituted as fixed-point numbers, which leaves sums of roots of unity. The
    few rows in which too many digits cancel are recomputed one at a time.
    """
    table = numerators.astype(object).reshape(len(numerators), field.degree, -1)
    bits = int(np.abs(table).max(initial=1)).bit_length() + 2 * FIRST_BITS
    with precision(working_bits := 2 * bits + field.degree * math.ceil(math.log2(field.root + 1))):
        x = greatest_root(field.polynomial, working_bits)
        scaled = [nearest_integer(x**power * 2**bits) for power in range(field.degree)]
    powers = np.array(scaled, object)
    conjugates = table @ root_coordinates(order)[-np.arange(table.shape[2])].astype(object)
    floats = complex_floats(order, powers @ table, powers @ conjugates, denominator << bits)
    # Each power is off by less than 1, so a part is off by less than this.
    error = table[0].size / (denominator << 2 * FIRST_BITS)
    for part, if_zero in ((floats.real, -conjugates), (floats.imag, conjugates)):
        is_doubtful = (np.abs(part) <= error * 2**_FLOAT_BITS) & (table != if_zero).any(axis=(1, 2))
        for row in np.flatnonzero(is_doubtful):
            floats[row] = complex(
                from_field_coordinates(field, order, numerators[row], denominator)
            )
    return floats


def polynomial_text(coefficients: Sequence[Exact], name: str = "x") -> str:
    """Write a polynomial by descending powers, or by ascending ones if that avoids a leading minus.

    >>> polynomial_text([-3, -2, 2]), polynomial_text([2, 1, -1])
    ('2*x^2 - 2*x - 3', '2 + x - x^2')
    """
    powers = ["", name, *(f"{name}^{j}" for j in range(2, len(coefficients)))]
    terms = [term_text(c, power) for c, power in zip(coefficients, powers, strict=False) if c != 0]
    is_ascending = terms[-1].startswith("-") and not terms[0].startswith("-")
    return sum_text(terms if is_ascending else terms[::-1])


def polynomial_summary(coefficients: Sequence[Exact]) -> str:
    """Write a polynomial if it is short enough to read, and otherwise state its degree."""
    if len(coefficients) - 1 <= _MAX_SHOWN_DEGREE:
        return formula(polynomial_text(coefficients))
    return f"a polynomial of degree {len(coefficients) - 1}"


def term_text(coefficient: Exact, monomial: str) -> str:
    """Write the product of a coefficient and a monomial, such as `-3*x^2/4`."""
    if not monomial:
        return number_text(coefficient)
    if isinstance(coefficient, Cyclotomic):
        return f"({coefficient})*{monomial}"
    numerator, denominator = coefficient.numerator, coefficient.denominator
    factor = {1: "", -1: "-"}.get(numerator, f"{number_text(numerator)}*")
    return factor + monomial + (f"/{number_text(denominator)}" if denominator > 1 else "")


def ball_of(value: Number, bits: int) -> Any:
    """Enclose any exact number in a complex ball of this precision."""
    with precision(bits):
        return value._ball(bits) if isinstance(value, Algebraic) else cyclotomic_ball(value)


def with_decimal(text: str, value: complex) -> str:
    """Append a decimal approximation to the text of an exact number."""
    imaginary = f" {value.imag:+.6g}i" if value.imag else ""
    return Text(f"${text}$ (about ${value.real:.6g}{imaginary}$)")


def readable_number(value: Number) -> str:
    """Write a number exactly, followed by a decimal approximation if it is `Algebraic`."""
    if isinstance(value, Algebraic):
        return with_decimal(str(value), complex(value))
    return formula(number_text(value))


def field_to_define(values: Iterable[object]) -> NumberField | None:
    """Return the field whose generator is printed as x in some of these values, or None.

    The generator of a quadratic field is printed as a square root, and needs no definition.
    """
    fields = (value.field for value in values if isinstance(value, Algebraic))
    return next((field for field in fields if field.degree > 2), None)


def field_json(field: NumberField | None) -> dict[str, Any]:
    """Return the JSON member that defines x, or no member if the field needs no such symbol."""
    if field is None or field.degree < 3:
        return {}
    return {"field": {"polynomial": list(map(number_text, field.polynomial)), "root": field.root}}


def field_definition(field: NumberField | None) -> list[str]:
    """Return a list with the sentence that defines x, or no sentence if none is needed."""
    if field is None or field.degree < 3:
        return []
    polynomial = polynomial_text(field.polynomial)
    return [Text(f"Here $x = {field.root:.9g}...$ is the greatest real root of ${polynomial}$.")]
