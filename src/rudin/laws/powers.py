"""The values at the lengths of the first blocks: their recurrence, and their closed form."""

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
from rudin.randomness.at_special_lengths import SumsAtLengths
from rudin.randomness.rates import Rate

_LONGEST = 300  # characters of a formula, which are a few lines
_RATE_SHARE = 4  # of the limits, for the leading term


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

    @staticmethod
    def of(sums: SumsAtLengths) -> "AtPowers":
        """Return the linear recurrence and the closed form of these sums. @private"""
        polynomial = coefficients_of(sums.numerators.polynomial)
        # A factor x^j of the minimal polynomial exempts the first j terms from the formula.
        valid_from = multiplicity_of_zero(sums.numerators.polynomial)
        first_numerators = sums.numerators.terms(len(polynomial) - 1)
        first = tuple(simplify(x * Fraction(1, sums.denominator)) for x in first_numerators)
        formula = _formula(sums.numerators, valid_from, sums.denominator)
        if formula is not None and len(formula) > _LONGEST:
            formula = None
        return AtPowers(formula, valid_from, polynomial, first, sums)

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
        """The formula and the recurrence, with exact numbers as strings."""
        return {
            "formula": self.formula,
            "from": self.since,
            "polynomial": list(map(exact_text, self.polynomial)),
            "first": list(map(number_text, self.first)),
            **self._sums.lengths.to_json(),
        }

    def _repr_latex_(self) -> str:
        return latex_of([self.sentence("S(N)"), *self._sums.lengths.definition])

    def sentence(self, name: str) -> str:
        """What holds of the thing with this name. @private"""
        where = f"At N = {self._sums.lengths.symbol}, {name}"
        if self.formula:
            return f"{where} = {self.formula} for all m >= {self.since}."
        order = len(self.polynomial) - 1
        obeys = f"{where} obeys the recurrence of {polynomial_summary(self.polynomial)}"
        obeys += f", and begins {', '.join(map(number_text, self.first))}" * (order <= 8)
        return f"{obeys}.{self._leading}"

    @cached_property
    def _leading(self) -> str:
        own = self._sums.numerators
        if (
            found := try_within_budget(
                lambda: (own.growth(), own.leading_coefficient()), divisor=_RATE_SHARE
            )
        ) is None:
            return ""
        rate, factor = Rate.of(found[0], self._sums.numeration), found[1]
        term = {0: "", 1: "m "}.get(rate.power, f"m^{rate.power} ") + "g^m"
        c = 0j if factor is None else complex(factor / self._sums.denominator)
        if factor is None or not sys.float_info.min < abs(c) < sys.float_info.max:
            return f" It is O({term}), and no less, where g = {rate}."
        shown = f"({c:.10g})" if not factor.imag.contains(0) else f"{c.real:.10g}"
        return f" It is asymptotic to c {term}, where c is about {shown} and g = {rate}."


def _formula(values: Recurrence, since: int, denominator: int) -> str | None:
    """Partial fractions: a term m^j x^m for each root x, up to its multiplicity."""
    factors = irreducible_factors(values.polynomial)
    factors.pop((0, 1), None)
    if any(len(factor) > 3 for factor in factors):
        return None
    size = values.polynomial.degree() - since
    ordered = sorted(factors, key=lambda f: (-np.abs(np.roots(f[::-1])).max().round(9), f))
    modes = [(factor, j) for factor in ordered for j in reversed(range(factors[factor]))]
    if not modes:
        return "0"
    # For a quadratic root, x^m = a + b x, and a and b are two sequences of integers.
    rows = [
        [
            c * m**j
            for f, j in modes
            for c in np.linalg.matrix_power(NumberField(f).companion(), m)[0]
        ]
        for m in range(since, since + size)
    ]
    order, table = coordinates_of(values.terms(since + size)[since:], values.order)
    solved, scale = exact_matrix(np.array(rows, object)).solve(exact_matrix(table.T)).numer_denom()
    weights = (
        from_coordinates(order, row, int(scale) * denominator) for row in as_array(solved).tolist()
    )
    terms = []
    for factor, j in modes:
        own = [next(weights) for _ in factor[1:]]
        of_m = ["m" + f"^{j}" * (j > 1)] * (j > 0)
        if len(own) == 1 and own[0]:
            root = -factor[0]
            power = [f"{root}^m" if root > 0 else f"({root})^m"] * (root != 1)
            terms.append(term_text(own[0], "*".join(of_m + power)))
        elif any(own):
            terms += ["*".join([f"({c})", *of_m, f"({x})^m"]) for c, x in _conjugates(factor, *own)]
    return sum_text(terms)


def _conjugates(factor: tuple[int, ...], first: Exact, second: Exact) -> list[tuple[str, str]]:
    """For both roots x, the c with which c x^m adds up to first * a + second * b."""
    field, root = field_generated_by(factor)
    square = -field.polynomial[0]
    middle, half = (Fraction(int(c.p), int(c.q)) for c in root.coeffs())
    surd = (second - first * middle) * (1 / (2 * half * square))

    def text(whole: Exact, part: Exact) -> str:
        pair = (whole, ""), (part, f"sqrt({square})")
        return sum_text(term_text(simplify(c), x) for c, x in pair if c)

    return [
        (text(first * Fraction(1, 2), sign * surd), text(middle, sign * half)) for sign in (1, -1)
    ]
