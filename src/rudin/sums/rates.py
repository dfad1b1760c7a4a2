"""The exponential growth rate of a sum at the powers of a base, as an algebraic number."""

import math
from dataclasses import dataclass
from typing import Any

from rudin.algebra.integer_text import exact_text
from rudin.algebra.numbers.algebraic import polynomial_summary, quadratic_root
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import irreducible_factors
from rudin.algebra.numbers.recurrence import Pole
from rudin.algebra.numbers.roots import polynomial_of_powers
from rudin.numeration.system import Numeration
from rudin.text import Text, formula, markup


@dataclass(frozen=True)
class Rate:
    """A sum that is O(m^power growth^m) at the m-th special length of the `numeration`.

    `polynomial` is the minimal polynomial of `growth`, constant term first.
    """

    growth: float
    polynomial: tuple[int, ...]
    power: int
    numeration: Numeration

    @staticmethod
    def of(pole: Pole, numeration: Numeration) -> "Rate":
        """Return the rate that the dominant pole of a generating function gives."""
        return Rate(float(pole.ball.mid()), pole.polynomial, pole.order - 1, numeration)

    @staticmethod
    def of_length(power: int, numeration: Numeration) -> "Rate":
        """Return the rate of N^power."""
        of_powers = polynomial_of_powers(numeration.perron_root.polynomial, power)
        (polynomial,) = irreducible_factors(of_powers)
        return Rate(NumberField(polynomial).root, polynomial, 0, numeration)

    @property
    def exponent(self) -> float:
        """The e for which growth^m has the order of N^e. It is an int if it is exactly one."""
        if not self.growth:
            return -math.inf
        exponent = math.log(self.growth, NumberField(self.numeration.perron_root.polynomial).root)
        is_integer = self.polynomial == Rate.of_length(round(exponent), self.numeration).polynomial
        return round(exponent) if is_integer else exponent

    def to_json(self) -> dict[str, Any]:
        """Return the JSON members that give the rate."""
        return {"growth": self.growth, "polynomial": list(map(exact_text, self.polynomial))}

    def equation(self, symbol: str) -> Text:
        """Return a phrase that says that the symbol equals the rate."""
        degree = len(self.polynomial) - 1
        if degree == 1:
            return formula(f"{symbol} = {exact_text(-self.polynomial[0])}")
        if degree == 2:
            closed_form = quadratic_root(self.polynomial, self.growth)
            return formula(f"{symbol} = {closed_form} = {self.growth:.12g}")
        polynomial = markup(polynomial_summary(self.polynomial))
        return Text(f"${symbol} = {self.growth:.12g}$, a root of {polynomial}")
