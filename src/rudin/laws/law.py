"""What holds for all N, as it is returned and shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.algebraic import Number, field_definition, field_json, field_to_define
from rudin.algebra.numbers.cyclotomic import Exact, number_text
from rudin.display import Shown, Table
from rudin.laws.enclosure import Enclosure
from rudin.laws.peak_rate import PeakRate
from rudin.laws.powers import AtPowers

_FEW_LINES = 8  # of recurrences are shown; the JSON has them all
_LONGEST_LINE = 200


@dataclass(frozen=True, repr=False)
class Law(Shown):
    """Theorems about a function of N, from `law_of_sums` and its like. Call it with N for a value.

    `recurrences` are texts like `f(2*n+1) = f(n)`, true for all n >= 0, which give all values from
    the `initial` ones. `at_powers` and `energy` are `AtPowers`. `liminf` and `limsup` are each an
    `Enclosure`, for (f(N) - `mean` N) / (N^`exponent` log_k(N)^`log_power`), or for its modulus if
    f is not real. Here k is `log_base`. Where there is no mean, that is None and nothing is taken
    off. From `positive_from` on, f(N) - mean N is positive. `peak` is a `PeakRate`. `lengths` lists
    the N for m = 0 to 5 at which `at_powers`, `energy`, `merit_limit` and `peak` hold.

    What does not apply is None. So is what is past the limits, and `out_of_reach` names that.

    >>> law = rudin.law_of_sums("rudin-shapiro")
    >>> law.exponent, law.liminf.exact, law.positive_from, law(4**50) == 2**50
    (0.5, 'sqrt(3/5)', 1, True)
    """

    _value: Callable[[int], Any] = field(compare=False)
    _keys: tuple[str, ...]
    _theorems: tuple[str, ...]
    recurrences: tuple[str, ...] | None = None
    initial: dict[int, Exact] | None = None
    at_powers: AtPowers | None = None
    mean: Number | None = None
    exponent: float | None = None
    log_power: int | None = None
    liminf: Enclosure | None = None
    limsup: Enclosure | None = None
    positive_from: int | None = None
    energy: AtPowers | None = None
    merit_limit: Exact | None = None
    peak: PeakRate | None = None
    out_of_reach: tuple[str, ...] = ()
    lengths: tuple[int, ...] | None = None
    log_base: float | None = None

    def __call__(self, argument: int) -> Any:
        return self._value(check_integer(argument, "the argument of a law", 0))

    def to_json(self) -> dict[str, Any]:
        """The findings that apply, with exact numbers as strings."""
        found = {key: getattr(self, key) for key in self._keys}
        for key, value in found.items():
            if hasattr(value, "to_json"):
                found[key] = value.to_json()
            elif value is not None and key in ("mean", "merit_limit", "positive_from"):
                found[key] = number_text(value)
        if self.recurrences is not None and self.initial is not None:
            initial = {exact_text(n): number_text(x) for n, x in self.initial.items()}
            found |= {"recurrences": list(self.recurrences), "initial": initial}
        elif "recurrences" in found:
            found["initial"] = None
        if self.lengths is not None:
            found["lengths"] = list(map(exact_text, self.lengths))
        if self.log_base is not None:
            found["log_base"] = self.log_base
        return (
            found
            | field_json(field_to_define([self.mean]))
            | {"out_of_reach": list(self.out_of_reach)}
        )

    def _blocks(self) -> list[str | Table]:
        missing = [f"Out of reach: {', '.join(self.out_of_reach)}."] * bool(self.out_of_reach)
        return [*(self.proved_blocks() or self._theorems), *missing]

    def proved_blocks(self) -> list[str | Table]:
        """The definition with the theorems, if there are any. @private"""
        lines = [
            *self._theorems,
            *field_definition(field_to_define([self.mean])),
            *self._recurrence_lines(),
        ]
        return [*lines] if lines[1:] else []

    def _recurrence_lines(self) -> list[str]:
        if not (lines := self.recurrences):
            return []
        if len(lines) > _FEW_LINES or max(map(len, lines)) > _LONGEST_LINE:
            return [f"It obeys {len(lines)} recurrences in the digits, which the JSON lists."]
        first = ", ".join(f"f({n}) = {number_text(x)}" for n, x in (self.initial or {}).items())
        name = "S" if "at_powers" in self._keys else "gamma"
        heading = f"Write f for {name}. Then {f'{first}, and ' * bool(first)}for all n >= 0:"
        return [heading, *(f"  {line}" for line in lines)]
