"""Sequences that obey one recurrence, as sums of *modes* c h^j x^h over the roots x."""

import math
from fractions import Fraction
from functools import cached_property, cmp_to_key, reduce
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.algebraic import Number, ball_of, field_element, from_field_coordinates
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import cyclotomic_degree, from_coordinates, sum_of_roots
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import coefficients_of, multiplicity_of_zero
from rudin.algebra.numbers.recurrence import vanishes_at
from rudin.algebra.numbers.roots import BITS, Root
from rudin.costs import ITEM
from rudin.errors import LimitError
from rudin.limits import charge

_ERROR = 2.0**-100  # of a coefficient, far below the rounding of a float
_NEARLY = 1 - 2.0**-40  # times the greatest root; those above it are compared exactly


class Mode(NamedTuple):
    """h^power root^h, and its coefficient in each sequence, as complex floats."""

    root: Root
    power: int
    coefficients: Array

    @property
    def x(self) -> complex:
        """The root as a float."""
        return complex(self.root.ball)


class Modes:
    """The sequences table[sequence, h] over a denominator, with coordinates as in `from_table`."""

    def __init__(
        self,
        table: Array,
        polynomial: Any,
        order: int = 1,
        field: NumberField | None = None,
        denominator: int = 1,
    ) -> None:
        self._order, self._field, self.denominator = order, field, denominator
        self._rows = list(table.swapaxes(0, 1))
        charge(table.size * ITEM)
        common = reduce(lambda found, own: found.gcd(own), self._tops(polynomial), polynomial)
        self.polynomial = polynomial // common
        self.since = multiplicity_of_zero(self.polynomial)
        self.is_rational = not table[..., 1:].any()

    def _tops(self, polynomial: Any) -> list[Any]:
        """The numerator of the series of each coordinate of each sequence."""
        from flint import fmpz_poly

        size = polynomial.degree()
        columns = (
            np.stack(self._rows[: size or 1], axis=-1).reshape(-1, size or 1)[:, ::-1].tolist()
        )
        return [fmpz_poly((polynomial * fmpz_poly(own)).coeffs()[size:]) for own in columns]

    def _row(self, h: int) -> Array:
        lower = coefficients_of(self.polynomial)[:-1]
        while len(self._rows) <= h:
            charge(self._rows[0].size * len(lower) * (10 + len(self._rows) // 50))
            last = self._rows[len(self._rows) - len(lower) :]
            self._rows.append(
                -sum((c * x for c, x in zip(lower, last, strict=True)), 0 * self._rows[0])
            )
        return np.asarray(self._rows[h])

    def number(self, coordinates: Array, denominator: int = 1) -> Number:
        """The number with these coordinates, over the common denominator and one more."""
        if self._field is None:
            return from_coordinates(
                self._order, coordinates.tolist(), denominator * self.denominator
            )
        return from_field_coordinates(
            self._field, self._order, coordinates, denominator * self.denominator
        )

    def is_real(self) -> bool:
        """Return whether all the sequences are real, which their first terms settle."""
        first_terms = (self.number(term) for row in self._rows for term in row)
        return self.is_rational or all(x == x.conjugate() for x in first_terms)

    def exact(self, h: int) -> Array:
        """The term h of each sequence."""
        charge(self._rows[0].size * ITEM * 10)
        return np.array([self.number(own) for own in self._row(h)], object)

    def _balls(self, h: int, bits: int) -> list[Any]:
        roots = [sum_of_roots(self._order, {j: 1}) for j in range(cyclotomic_degree(self._order))]
        powers = (
            [field_element(self._field, [0] * i + [1]) for i in range(self._field.degree)]
            if self._field
            else [1]
        )
        basis = np.array([ball_of(x, bits) * ball_of(z, bits) for x in powers for z in roots])
        return list(self._row(h) @ basis / self.denominator)

    def floats(self, h: int) -> Array:
        """The same as complex floats, each right to within its own rounding."""
        bits = BITS + int(np.abs(self._row(h)).max()).bit_length()
        with precision(bits):
            return np.array(list(map(complex, self._balls(h, bits))))

    @cached_property
    def every(self) -> list[Mode]:
        """The modes from h = `since` on, greatest first. Some may have only the coefficient 0."""
        from flint import acb_mat

        heights, bits = range(self.since, self.polynomial.degree()), BITS
        while heights:
            charge(len(heights) ** 2 * (len(heights) + len(self._rows[0])) * bits // 16)
            with precision(bits := 2 * bits):
                roots = [x for x in Root.all_of(self.polynomial) if x.factor.coeffs()[0]]
                pairs = [(root, j) for root in roots for j in range(root.multiplicity)]
                matrix = acb_mat([[root.ball**h * h**j for root, j in pairs] for h in heights])
                rows = matrix.solve(acb_mat([self._balls(h, bits) for h in heights]), nonstop=True)
            if all(c.rad() < _ERROR for c in rows.entries()):
                floats = [
                    [0 if c.contains(0) else complex(c) for c in row] for row in rows.tolist()
                ]
                found = [
                    Mode(*pair, np.array(row, complex))
                    for pair, row in zip(pairs, floats, strict=True)
                ]
                return sorted(found, key=lambda mode: (-abs(mode.x), -mode.power))
        return []

    @cached_property
    def leading(self) -> list[Mode]:
        """The modes of the greatest size and power that some sequence has; none if all end in 0."""
        shown = [mode for mode in self.every if mode.coefficients.any()]
        near = [mode for mode in shown if abs(mode.x) > abs(shown[0].x) * _NEARLY]
        first = max(near, key=cmp_to_key(_compared), default=None)
        for mode in self.every:
            is_above = first is None or (
                abs(mode.x) > abs(first.x) * _NEARLY and _compared(mode, first) > 0
            )
            if is_above and not self._is_absent(mode):
                raise LimitError("a part of this sum is too small to tell from 0.")
        return [mode for mode in near if first and _compared(mode, first) == 0]

    def _is_absent(self, mode: Mode) -> bool:
        """If those of greater powers are absent, one derivative of the numerators tells."""
        tops, size = self._tops(self.polynomial), self._rows[0].shape[1]
        for _ in range(mode.root.multiplicity - 1 - mode.power):
            tops = [top.derivative() for top in tops]
        parts = (tops[at : at + size] for at in range(0, len(tops), size))
        return all(vanishes_at(own, mode.root, self._order, self._field) for own in parts)

    @property
    def lesser(self) -> list[Mode]:
        """The other modes that some sequence may have."""
        top = [id(mode) for mode in self.leading]
        return [x for x in self.every if id(x) not in top and x.coefficients.any()]

    def periodic(self, period: int, factor: int, power: int = 0) -> tuple[Array, int]:
        """[h mod period, sequence, coordinate], and a denominator: the coefficients of h^power in
        the part of the roots with x^period = factor. They grow by that factor in a period."""
        from flint import fmpq_poly

        x, whole = fmpq_poly([0, 1]), fmpq_poly(self.polynomial)
        cycle = x**period - factor
        own = whole.gcd(cycle ** (power + 1))
        divisor, _, inverse = own.xgcd(whole // own)
        scale = math.factorial(power) * (period * factor) ** power
        picking, found = inverse * (whole // own) * cycle**power / divisor[0] / scale, []
        shifted = [picking * x**h % whole for h in range(period)]
        denominator = math.lcm(*(int(p.denom()) for p in shifted))
        for p in shifted:
            weights = coefficients_of((p * denominator).numer())
            found.append(sum((c * self._row(h) for h, c in enumerate(weights)), 0 * self._rows[0]))
        return np.array(found), denominator

    def fractions(self, period: int, factor: int, power: int = 0) -> Array:
        """The same, where the sequences are rational."""
        table, denominator = self.periodic(period, factor, power)
        return np.asarray(table[..., 0] * Fraction(1, denominator * self.denominator))


def _compared(own: Mode, other: Mode) -> int:
    sizes = 0 if own.root is other.root else own.root.compare_modulus(other.root)
    return sizes or own.power - other.power
