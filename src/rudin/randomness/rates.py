"""A rate of growth at the powers of a base, as an algebraic number."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.integer_text import exact_text
from rudin.algebra.numbers.algebraic import polynomial_summary, quadratic_root
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, irreducible_factors
from rudin.algebra.numbers.recurrence import Pole
from rudin.numeration.system import Numeration


@dataclass(frozen=True)
class Rate:
    """At the m-th power of the `numeration`, a sum is O(m^power growth^m).

    `growth` is a root of `polynomial`.
    """

    growth: float
    polynomial: tuple[int, ...]
    power: int
    numeration: Numeration

    @staticmethod
    def of(pole: Pole, numeration: Numeration) -> "Rate":
        """The rate that the greatest pole gives."""
        return Rate(float(pole.ball.mid()), pole.polynomial, pole.order - 1, numeration)

    @staticmethod
    def of_length(power: int, numeration: Numeration) -> "Rate":
        """The rate of N^power."""
        step = NumberField(numeration.perron_root.polynomial).companion()
        (own,) = irreducible_factors(characteristic_polynomial(np.linalg.matrix_power(step, power)))
        return Rate(NumberField(own).root, own, 0, numeration)

    @property
    def exponent(self) -> float:
        """The e for which growth^m is like N^e."""
        if not self.growth:
            return -math.inf
        found = math.log(self.growth, NumberField(self.numeration.perron_root.polynomial).root)
        is_whole = self.polynomial == Rate.of_length(round(found), self.numeration).polynomial
        return round(found) if is_whole else found

    def to_json(self) -> dict[str, Any]:
        """The members that say what the rate is."""
        return {"growth": self.growth, "polynomial": list(map(exact_text, self.polynomial))}

    def __str__(self) -> str:
        degree = len(self.polynomial) - 1
        if degree == 1:
            return exact_text(-self.polynomial[0])
        if degree == 2:
            return f"{quadratic_root(self.polynomial, self.growth)} = {self.growth:.12g}"
        return f"{self.growth:.12g}, a root of {polynomial_summary(self.polynomial)}"
