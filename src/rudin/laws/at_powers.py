"""The values of a function at N = k^m, as a linear recurrence sequence in m and in closed form."""

import sys
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import check_integer
from rudin.algebra.linear.span import as_array, exact_matrix
from rudin.algebra.numbers.algebraic import polynomial_summary, term_text
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    coordinates_of,
    from_coordinates,
    number_text,
    simplify,
    sum_text,
)
from rudin.algebra.numbers.number_fields import NumberField, field_generated_by
from rudin.algebra.numbers.polynomials import (
    coefficients_of,
    irreducible_factors,
    multiplicity_of_zero,
)
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.display import latex_of
from rudin.limits import require, try_within_budget
from rudin.sums.at_special_lengths import SumsAtLengths
from rudin.sums.rates import Rate
from rudin.text import Text, markup

_MAX_FORMULA_LENGTH = 300  # So many characters fill a few lines.
_MAX_LISTED_TERMS = 8  # The first terms of a recurrence of a higher order are only in the JSON.
_ASYMPTOTICS_DIVISOR = 4  # The search for the leading term gets this fraction of the limits.


@dataclass(frozen=True)
class AtPowers:
    """The values of a function at N = k^m, or at the lengths of a morphism's images.

    `lengths` lists those N for m = 0 to 5, and the printed law defines them.

    The values obey the recurrence whose `polynomial` is given, constant first, and begin with the
    `first` terms. `formula` is a text in m that holds from m = `since`. It is None if it would need
    a root of degree 3 or more, or fill more than a few lines. Call it with m for a value.

    >>> energy = rudin.law_of_sidelobes("rudin-shapiro").energy
    >>> energy.formula, energy(10)
    ('4^m/6 - (-2)^m/6', 174592)
    """

    formula: str | None
    since: int
    polynomial: tuple[int, ...]
    first: tuple[Exact, ...]
    _sums: SumsAtLengths = field(repr=False, compare=False)

    @property
    def lengths(self) -> tuple[int, ...]:
        """The lengths N for m = 0 to 5."""
        return self._sums.lengths.first

    def __call__(self, m: int) -> Exact:
        m = check_integer(m, "m", 0)
        require(
            m * (m + 10**4) * len(self.polynomial) // 30, "steps", "this term", "Use a smaller m"
        )
        return simplify(self._sums.numerators.terms(m + 1)[m] * Fraction(1, self._sums.denominator))

    def to_json(self) -> dict[str, Any]:
        """Return the closed form and the recurrence, with exact numbers as strings."""
        return {
            "formula": self.formula,
            "from": self.since,
            "polynomial": list(map(exact_text, self.polynomial)),
            "first": list(map(number_text, self.first)),
            **self._sums.lengths.to_json(),
        }

    def _repr_latex_(self) -> str:
        return latex_of([self._sentence("S(N)"), *self._sums.lengths.definition])

    def _sentence(self, name: str) -> Text:
        """Return the theorem about the function that has this name in formulas."""
        where = f"At $N = {self._sums.lengths.symbol}$"
        if self.formula:
            return Text(f"{where}, ${name} = {self.formula}$ for all $m >= {self.since}$.")
        polynomial = markup(polynomial_summary(self.polynomial))
        sentence = f"{where}, ${name}$ obeys the recurrence of {polynomial}"
        if len(self.first) <= _MAX_LISTED_TERMS:
            sentence += ", and begins " + ", ".join(f"${number_text(x)}$" for x in self.first)
        return Text(f"{sentence}.{self._asymptotics}")

    @cached_property
    def _asymptotics(self) -> str:
        """The markup of a sentence on the leading term, or nothing if that is out of reach."""
        numerators = self._sums.numerators
        leading = try_within_budget(
            lambda: (numerators.growth(), numerators.leading_coefficient()),
            divisor=_ASYMPTOTICS_DIVISOR,
        )
        if leading is None:
            return ""
        pole, coefficient = leading
        rate = Rate.of(pole, self._sums.numeration)
        term = {0: "g^m", 1: "m g^m"}.get(rate.power, f"m^{rate.power} g^m")
        growth = rate.equation("g").markup
        c = 0j if coefficient is None else complex(coefficient / self._sums.denominator)
        if coefficient is None or not sys.float_info.min < abs(c) < sys.float_info.max:
            return f" It is $O({term})$, and no less, where {growth}."
        c_text = f"${c.real:.10g}$" if coefficient.imag.contains(0) else f"({c:.10g})"
        return f" It is asymptotic to $c {term}$, where $c$ is about {c_text} and {growth}."


def closed_form_at_powers(sums: SumsAtLengths) -> AtPowers:
    """Return the linear recurrence and the closed form of a sum at its special lengths."""
    polynomial = coefficients_of(sums.numerators.polynomial)
    # A factor x^j of the minimal polynomial exempts the first j terms from the formula.
    valid_from = multiplicity_of_zero(sums.numerators.polynomial)
    first_numerators = sums.numerators.terms(len(polynomial) - 1)
    first = tuple(simplify(x * Fraction(1, sums.denominator)) for x in first_numerators)
    formula = _exponential_polynomial(sums.numerators, valid_from, sums.denominator)
    if formula is not None and len(formula) > _MAX_FORMULA_LENGTH:
        formula = None
    return AtPowers(formula, valid_from, polynomial, first, sums)


def _exponential_polynomial(
    numerators: Recurrence, valid_from: int, denominator: int
) -> str | None:
    """Write a sequence as a sum of terms c m^j x^m, or return None if a root x has
    degree over 2.
    """
    multiplicities = irreducible_factors(numerators.polynomial)
    multiplicities.pop((0, 1), None)  # the root 0
    if any(len(factor) > 3 for factor in multiplicities):
        return None
    if not multiplicities:
        return "0"
    by_modulus = sorted(
        multiplicities, key=lambda f: (-np.abs(np.roots(f[::-1])).max().round(9), f)
    )
    modes = [(factor, j) for factor in by_modulus for j in reversed(range(multiplicities[factor]))]
    coefficients = iter(_solve_for_coefficients(numerators, valid_from, denominator, modes))
    terms = []
    for factor, j in modes:
        weights = [next(coefficients) for _ in factor[1:]]
        if not any(weights):
            continue
        power_of_m = {0: [], 1: ["m"]}.get(j, [f"m^{j}"])
        if len(weights) == 2:
            for c, x in _conjugate_terms(factor, *weights):
                terms.append("*".join([f"({c})", *power_of_m, f"({x})^m"]))
        else:
            root = -factor[0]
            exponential = [] if root == 1 else [f"{root}^m" if root > 0 else f"({root})^m"]
            terms.append(term_text(weights[0], "*".join(power_of_m + exponential)))
    return sum_text(terms)


def _solve_for_coefficients(
    numerators: Recurrence,
    valid_from: int,
    denominator: int,
    modes: list[tuple[tuple[int, ...], int]],
) -> list[Exact]:
    """Return the coefficients of a sequence in a rational basis of the solutions of its recurrence.

    A mode (factor, j) with an integer root x gives the basis sequence m^j x^m. For a quadratic
    root, x^m = a_m + b_m x with integers a_m and b_m, and it gives m^j a_m and m^j b_m.
    """
    end = numerators.polynomial.degree()
    basis_values = [
        [
            coordinate * m**j
            for factor, j in modes
            for coordinate in np.linalg.matrix_power(NumberField(factor).companion(), m)[0]
        ]
        for m in range(valid_from, end)
    ]
    order, values = coordinates_of(numerators.terms(end)[valid_from:], numerators.order)
    solution = exact_matrix(np.array(basis_values, object)).solve(exact_matrix(values.T))
    rows, scale = solution.numer_denom()
    return [
        from_coordinates(order, row, int(scale) * denominator) for row in as_array(rows).tolist()
    ]


def _conjugate_terms(factor: tuple[int, ...], first: Exact, second: Exact) -> list[tuple[str, str]]:
    """Return texts (c, x) for both roots x of a quadratic, whose c x^m add up to first a_m + second
    b_m.

    The sequences a_m and b_m are those of `_solve_for_coefficients`.
    """
    field, root = field_generated_by(factor)
    radicand = -field.polynomial[0]
    centre, radius = (Fraction(int(c.p), int(c.q)) for c in root.coeffs())
    surd_coefficient = (second - first * centre) * (1 / (2 * radius * radicand))

    def text(rational_part: Exact, surd_part: Exact) -> str:
        pair = (rational_part, ""), (surd_part, f"sqrt({radicand})")
        return sum_text(term_text(simplify(c), x) for c, x in pair if c)

    return [
        (text(first * Fraction(1, 2), sign * surd_coefficient), text(centre, sign * radius))
        for sign in (1, -1)
    ]
