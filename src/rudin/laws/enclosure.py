"""Real constants that are known by proved lower and upper bounds."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from rudin.algebra.numbers.algebraic import Algebraic, Number, ball_of
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.algebra.numbers.roots import BITS
from rudin.display import latex_of
from rudin.text import Text, formula

ROUNDING = 2.0**-50  # This safely bounds the relative error of one operation on floats.
_SHOWN_DIGITS = 12  # The searches reach about 11.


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

    def __neg__(self) -> "Enclosure":
        text = self.exact
        if text and " " in text:
            text = f"-({text})"
        elif text and text != "0":
            text = text[1:] if text.startswith("-") else f"-{text}"
        return Enclosure(-self.high + 0.0, -self.low + 0.0, text)  # Adding 0.0 turns -0.0 into 0.0.

    def __float__(self) -> float:
        return (self.low + self.high) / 2

    def to_json(self) -> dict[str, Any]:
        """Return the bounds as floats, and the closed form or null."""
        return {"low": self.low, "high": self.high, "exact": self.exact}

    def _repr_latex_(self) -> str:
        return latex_of([self._phrase()])

    def __str__(self) -> str:
        return str(self._phrase())

    def _phrase(self) -> Text:
        """Return the closed form, or else the interval with its ends rounded outwards."""
        if self.exact:
            return formula(self.exact)
        low = Context(_SHOWN_DIGITS, ROUND_FLOOR).normalize(Decimal(self.low + 0.0))
        high = Context(_SHOWN_DIGITS, ROUND_CEILING).normalize(Decimal(self.high + 0.0))
        return Text(f"in $[{low:f}, {high:f}]$")


def enclose_ball(ball: Any, exact: str | None = None) -> Enclosure:
    """Return floats that enclose a real ball."""
    if ball.is_exact() and ball == float(ball):
        return Enclosure(float(ball), float(ball), exact)
    low, high = float(ball.lower()), float(ball.upper())
    return Enclosure(math.nextafter(low, -math.inf), math.nextafter(high, math.inf), exact)


def enclose(value: Number) -> Enclosure:
    """Enclose an exact real number. It gets a closed form unless that would need the symbol x."""
    is_self_contained = not isinstance(value, Algebraic) or value.field.degree == 2
    return enclose_ball(
        ball_of(value, BITS).real, number_text(value) if is_self_contained else None
    )


def maximum(constants: list[Enclosure]) -> Enclosure:
    """Enclose the greatest of some constants. It has a closed form if all candidates share one."""
    low, high = max(x.low for x in constants), max(x.high for x in constants)
    closed_forms = {x.exact for x in constants if x.high >= low}
    return Enclosure(low, high, closed_forms.pop() if len(closed_forms) == 1 else None)
