"""A constant between two proved bounds."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from rudin.algebra.numbers.algebraic import Algebraic, Number, ball_of
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.algebra.numbers.roots import BITS
from rudin.display import latex_of

ROUNDING = 2.0**-50  # of one product, sum or power of floats, with room to spare
_DIGITS = 12  # that are shown of each bound


@dataclass(frozen=True)
class Enclosure:
    """A real constant that is proved to lie from `low` to `high`.

    `exact` is its closed form, as a text that SymPy reads, or None if none is proved.

    >>> found = rudin.law_of_sums("rudin-shapiro").limsup
    >>> found.exact, found.low <= 6**0.5 <= found.high
    ('sqrt(6)', True)
    """

    low: float
    high: float
    exact: str | None = None

    @staticmethod
    def of_ball(ball: Any, exact: str | None = None) -> "Enclosure":
        """Floats round a real ball. @private"""
        if ball.is_exact() and ball == float(ball):
            return Enclosure(float(ball), float(ball), exact)
        low, high = float(ball.lower()), float(ball.upper())
        return Enclosure(math.nextafter(low, -math.inf), math.nextafter(high, math.inf), exact)

    @staticmethod
    def of(value: Number) -> "Enclosure":
        """An exact real number. One that would need an x to be written has no text. @private"""
        is_plain = not isinstance(value, Algebraic) or value.field.degree == 2
        return Enclosure.of_ball(
            ball_of(value, BITS).real, number_text(value) if is_plain else None
        )

    @staticmethod
    def greatest(constants: list["Enclosure"]) -> "Enclosure":
        """The greatest of some. It has a closed form if its rivals have the same. @private"""
        low, high = max(x.low for x in constants), max(x.high for x in constants)
        texts = {x.exact for x in constants if x.high >= low}
        return Enclosure(low, high, texts.pop() if len(texts) == 1 else None)

    def __neg__(self) -> "Enclosure":
        text = self.exact
        if text and text != "0":
            text = f"-({text})" if " " in text else text[1:] if text.startswith("-") else f"-{text}"
        return Enclosure(-self.high + 0.0, -self.low + 0.0, text)

    def __float__(self) -> float:
        return (self.low + self.high) / 2

    def to_json(self) -> dict[str, Any]:
        """The bounds as floats, and the closed form or null."""
        return {"low": self.low, "high": self.high, "exact": self.exact}

    def _repr_latex_(self) -> str:
        return latex_of([str(self)])

    def __str__(self) -> str:
        low, high = (
            Context(_DIGITS, way).normalize(Decimal(x + 0.0))
            for x, way in ((self.low, ROUND_FLOOR), (self.high, ROUND_CEILING))
        )
        return self.exact or f"in [{low:f}, {high:f}]"
