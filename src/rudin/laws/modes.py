"""Linear recurrence sequences as exponential polynomials.

A sequence that satisfies a linear recurrence is a sum of *modes* c h^j x^h, where the eigenvalue x
is a root of the characteristic polynomial and j is less than its multiplicity. This module
decomposes many sequences with one recurrence at once. Which modes dominate is decided exactly, and
their coefficients are found in ball arithmetic.
"""

import math
from fractions import Fraction
from functools import cached_property, cmp_to_key
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.algebraic import Number, ball_of, field_element, from_field_coordinates
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import cyclotomic_degree, from_coordinates, sum_of_roots
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import (
    coefficients_of,
    generating_numerator,
    multiplicity_of_zero,
)
from rudin.algebra.numbers.recurrence import vanishes_at
from rudin.algebra.numbers.roots import BITS, Root
from rudin.costs import ITEM
from rudin.errors import LimitError
from rudin.limits import charge

_MAX_RADIUS = 2.0**-100  # The error of a coefficient, far below the rounding of a float.
_NEARLY_ONE = 1 - 2.0**-40  # Moduli whose ratio is closer to 1 than this are compared exactly.


class Mode(NamedTuple):
    """The function h^power root^h, and its coefficient in each sequence as a complex float."""

    root: Root
    power: int
    coefficients: Array

    @property
    def eigenvalue(self) -> complex:
        """The root as a float."""
        return complex(self.root.ball)


class Modes:
    """Several sequences that satisfy one linear recurrence.

    Args:
        table: [sequence, h, coordinate], the numerators of their first terms. The coordinates are
            those that `from_field_coordinates` takes.
        polynomial: the characteristic polynomial of the recurrence.
        order: the order of the root of unity in the terms.
        field: the real number field of the terms, if they need one.
        denominator: the common denominator of the terms.

    Attributes:
        polynomial: the minimal polynomial of all the sequences together.
        valid_from: the first h from which the sequences are the sums of their modes.
        is_rational: whether all terms are rational.
    """

    def __init__(
        self,
        table: Array,
        polynomial: Any,
        order: int = 1,
        field: NumberField | None = None,
        denominator: int = 1,
    ) -> None:
        self._order, self._field, self.denominator = order, field, denominator
        self._known_terms = list(table.swapaxes(0, 1))
        charge(table.size * ITEM)
        common_factor = polynomial
        for numerator in self._generating_numerators(polynomial):
            common_factor = common_factor.gcd(numerator)
        self.polynomial = polynomial // common_factor
        self.valid_from = multiplicity_of_zero(self.polynomial)
        self.is_rational = not table[..., 1:].any()

    def _generating_numerators(self, denominator: Any) -> list[Any]:
        """Return the numerator of the generating function of each coordinate of each sequence."""
        count = max(1, denominator.degree())
        first_terms = np.stack(self._known_terms[:count], axis=-1).reshape(-1, count)
        return [generating_numerator(denominator, terms) for terms in first_terms.tolist()]

    def _numerators(self, h: int) -> Array:
        """Return [sequence, coordinate], the numerators of the term h."""
        known = self._known_terms
        lower_coefficients = coefficients_of(self.polynomial)[:-1]
        while len(known) <= h:
            charge(known[0].size * len(lower_coefficients) * (10 + len(known) // 50))
            previous = known[len(known) - len(lower_coefficients) :]
            products = (c * x for c, x in zip(lower_coefficients, previous, strict=True))
            known.append(-sum(products, 0 * known[0]))
        return np.asarray(known[h])

    def number(self, coordinates: Array, extra_denominator: int = 1) -> Number:
        """Return the number with these coordinates, over the common denominator and another."""
        denominator = extra_denominator * self.denominator
        if self._field is None:
            return from_coordinates(self._order, coordinates.tolist(), denominator)
        return from_field_coordinates(self._field, self._order, coordinates, denominator)

    def is_real(self) -> bool:
        """Return whether all the sequences are real, which their first terms decide."""
        first_terms = (self.number(term) for terms in self._known_terms for term in terms)
        return self.is_rational or all(x == x.conjugate() for x in first_terms)

    def exact_terms(self, h: int) -> Array:
        """Return the term h of each sequence as an exact number."""
        charge(self._known_terms[0].size * ITEM * 10)
        return np.array([self.number(term) for term in self._numerators(h)], object)

    def _ball_terms(self, h: int, bits: int) -> list[Any]:
        roots = [sum_of_roots(self._order, {j: 1}) for j in range(cyclotomic_degree(self._order))]
        powers: list[Number] = [1]
        if self._field is not None:
            powers = [field_element(self._field, [0] * i + [1]) for i in range(self._field.degree)]
        basis = np.array([ball_of(x, bits) * ball_of(z, bits) for x in powers for z in roots])
        return list(self._numerators(h) @ basis / self.denominator)

    def float_terms(self, h: int) -> Array:
        """Return the term h of each sequence as a correctly rounded complex float."""
        bits = BITS + int(np.abs(self._numerators(h)).max()).bit_length()
        with precision(bits):
            return np.array(list(map(complex, self._ball_terms(h, bits))))

    @cached_property
    def all_modes(self) -> list[Mode]:
        """The modes with nonzero eigenvalues, the greatest first.

        Their coefficients solve a confluent Vandermonde system. All those of a mode may be 0.
        """
        from flint import acb_mat

        levels, bits = range(self.valid_from, self.polynomial.degree()), BITS
        if not levels:
            return []
        while True:
            charge(len(levels) ** 2 * (len(levels) + len(self._known_terms[0])) * bits // 16)
            bits *= 2
            with precision(bits):
                roots = [x for x in Root.all_of(self.polynomial) if x.factor.coeffs()[0]]
                pairs = [(root, j) for root in roots for j in range(root.multiplicity)]
                matrix = acb_mat([[root.ball**h * h**j for root, j in pairs] for h in levels])
                terms = acb_mat([self._ball_terms(h, bits) for h in levels])
                solution = matrix.solve(terms, nonstop=True)
            if all(c.rad() < _MAX_RADIUS for c in solution.entries()):
                break
        modes = [
            Mode(root, j, np.array([0 if c.contains(0) else complex(c) for c in row], complex))
            for (root, j), row in zip(pairs, solution.tolist(), strict=True)
        ]
        return sorted(modes, key=lambda mode: (-abs(mode.eigenvalue), -mode.power))

    @cached_property
    def dominant(self) -> list[Mode]:
        """The modes of the greatest modulus and power that occur in some sequence.

        The list is empty if every sequence is ultimately 0.
        """
        present = [mode for mode in self.all_modes if mode.coefficients.any()]
        candidates = [mode for mode in present if _may_be_as_large(mode, present[0])]
        greatest = max(candidates, key=cmp_to_key(_compare_growth), default=None)
        # A greater mode has a coefficient that only looks like 0, which must be proved.
        for mode in self.all_modes:
            is_greater = greatest is None or (
                _may_be_as_large(mode, greatest) and _compare_growth(mode, greatest) > 0
            )
            if is_greater and not self._is_absent(mode):
                raise LimitError("a part of this sum is too small to tell from 0.")
        return [mode for mode in candidates if greatest and _compare_growth(mode, greatest) == 0]

    def _is_absent(self, mode: Mode) -> bool:
        """Return whether a mode has the coefficient 0, given that its higher powers have.

        It has if one more derivative of the generating numerators vanishes at its root.
        """
        numerators = self._generating_numerators(self.polynomial)
        for _ in range(mode.root.multiplicity - 1 - mode.power):
            numerators = [numerator.derivative() for numerator in numerators]
        size = self._known_terms[0].shape[1]
        by_sequence = (numerators[i : i + size] for i in range(0, len(numerators), size))
        return all(vanishes_at(x, mode.root, self._order, self._field) for x in by_sequence)

    @property
    def subdominant(self) -> list[Mode]:
        """The other modes that may occur in some sequence."""
        dominant = [id(mode) for mode in self.dominant]
        return [x for x in self.all_modes if id(x) not in dominant and x.coefficients.any()]

    def periodic_part(self, period: int, factor: int, power: int = 0) -> tuple[Array, int]:
        """Return the exact coefficients of h^power in the modes whose roots have x^period = factor.

        The results are their numerators [h, sequence, coordinate] for h below the period, and an
        extra denominator. In every period they are multiplied by the factor. `power` must be the
        greatest power of h in those modes.
        """
        from flint import fmpq_poly

        # A polynomial in the shift operator x projects on those modes, by the Chinese remainder
        # theorem. Each factor x^period - factor then lowers the power of h by one.
        x, minimal = fmpq_poly([0, 1]), fmpq_poly(self.polynomial)
        difference = x**period - factor
        wanted = minimal.gcd(difference ** (power + 1))
        others = minimal // wanted
        gcd, _, inverse = wanted.xgcd(others)
        scale = math.factorial(power) * (period * factor) ** power
        projection = inverse * others * difference**power / gcd[0] / scale
        operators = [projection * x**h % minimal for h in range(period)]
        denominator = math.lcm(*(int(operator.denom()) for operator in operators))
        rows = []
        for operator in operators:
            weights = coefficients_of((operator * denominator).numer())
            products = (c * self._numerators(h) for h, c in enumerate(weights))
            rows.append(sum(products, 0 * self._known_terms[0]))
        return np.array(rows), denominator

    def rational_periodic_part(self, period: int, factor: int, power: int = 0) -> Array:
        """Return `periodic_part` as fractions [h, sequence], for rational sequences."""
        numerators, denominator = self.periodic_part(period, factor, power)
        return np.asarray(numerators[..., 0] * Fraction(1, denominator * self.denominator))


def _may_be_as_large(mode: Mode, other: Mode) -> bool:
    return abs(mode.eigenvalue) > abs(other.eigenvalue) * _NEARLY_ONE


def _compare_growth(mode: Mode, other: Mode) -> int:
    """Compare two modes exactly, by the moduli of their roots and then by their powers of h."""
    by_modulus = 0 if mode.root is other.root else mode.root.compare_modulus(other.root)
    return by_modulus or mode.power - other.power
