"""A rate of growth at the powers of a base, as an algebraic number."""

import math
from dataclasses import dataclass
from typing import Any

from rudin.algebra.algebraic import polynomial_summary, quadratic_root
from rudin.algebra.integers import exact
from rudin.algebra.recurrence import Pole


@dataclass(frozen=True)
class Rate:
    """At N = base^m a sum is O(m^power growth^m), and `growth` is a root of `polynomial`."""

    growth: float
    polynomial: tuple[int, ...]
    power: int
    base: int

    @staticmethod
    def of(pole: Pole, base: int) -> "Rate":
        """The rate that the greatest pole gives."""
        return Rate(float(pole.ball.mid()), pole.polynomial, pole.order - 1, base)

    @property
    def exponent(self) -> float:
        """The e with growth^m = N^e."""
        if len(self.polynomial) == 2 and self.growth:
            whole = round(math.log(self.growth, self.base))
            if self.base**whole == -self.polynomial[0]:
                return whole
        return math.log(self.growth, self.base) if self.growth else -math.inf

    def to_json(self) -> dict[str, Any]:
        """The members that say what the rate is."""
        return {"growth": self.growth, "polynomial": list(map(exact, self.polynomial))}

    def __str__(self) -> str:
        degree = len(self.polynomial) - 1
        if degree == 1:
            return exact(-self.polynomial[0])
        if degree == 2:
            return f"{quadratic_root(self.polynomial, self.growth)} = {self.growth:.12g}"
        return f"{self.growth:.12g}, a root of {polynomial_summary(self.polynomial)}"
