"""The result of the `law_of_` functions, and how it is shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.algebraic import Number, field_definition, field_json, field_to_define
from rudin.algebra.numbers.cyclotomic import Exact, number_text
from rudin.display import Shown, Table
from rudin.laws.at_powers import AtPowers
from rudin.laws.enclosure import Enclosure
from rudin.laws.peak_rate import PeakRate
from rudin.text import Text

# More or longer recurrences than these are too much to read, and are listed only in the JSON.
_MAX_SHOWN_RECURRENCES = 8
_MAX_LINE_LENGTH = 200


@dataclass(frozen=True, repr=False)
class Law(Shown):
    """Theorems about a function f of N, from one of the `law_of_` functions. Call it for a value of
    f.

    An attribute that does not apply is None. So is one that could not be computed within the
    limits, and `out_of_reach` lists the names of those.

    Attributes:
        recurrences: texts such as `f(2*n+1) = f(n)`, which hold for all n >= 0.
        initial: the values from which the recurrences give all others.
        at_powers: the closed form of f at the special `lengths`, as an `AtPowers`.
        mean: the limit of f(N)/N. If there is none, nothing is subtracted in the next attributes.
        exponent: the a for which the error term f(N) - mean N has the order N^a log_k(N)^t.
        log_power: the t in that order.
        log_base: the k in that order.
        liminf: an `Enclosure` of the liminf of the error term divided by its order, or of the
            modulus of that quotient if f is not real.
        limsup: the same for the limsup.
        positive_from: if the liminf is positive and there is no logarithmic factor, the smallest N
            from which the error term stays positive.
        energy: the closed form of the sidelobe energy at the special lengths.
        merit_limit: the limit of the merit factor at the special lengths.
        peak: the growth rate of the peak sidelobe, as a `PeakRate`.
        lengths: the special lengths for m = 0 to 5. In base k they are k^m.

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
        """Return the attributes that apply, with exact numbers as strings."""
        members = {key: getattr(self, key) for key in self._keys}
        for key, value in members.items():
            if hasattr(value, "to_json"):
                members[key] = value.to_json()
            elif value is not None and key in ("mean", "merit_limit", "positive_from"):
                members[key] = number_text(value)
        if self.recurrences is not None and self.initial is not None:
            members["recurrences"] = list(self.recurrences)
            members["initial"] = {exact_text(n): number_text(x) for n, x in self.initial.items()}
        elif "recurrences" in members:
            members["initial"] = None
        if self.lengths is not None:
            members["lengths"] = list(map(exact_text, self.lengths))
        if self.log_base is not None:
            members["log_base"] = self.log_base
        members |= field_json(field_to_define([self.mean]))
        return members | {"out_of_reach": list(self.out_of_reach)}

    def _blocks(self) -> list[str | Table]:
        blocks = self._proved_blocks() or [*self._theorems]
        if self.out_of_reach:
            blocks.append(f"Out of reach: {', '.join(self.out_of_reach)}.")
        return blocks

    def _proved_blocks(self) -> list[str | Table]:
        """Return the definition of the function and the theorems, or nothing if there
        is no theorem.
        """
        definition, *theorems = self._theorems
        theorems += field_definition(field_to_define([self.mean])) + self._recurrence_lines()
        return [definition, *theorems] if theorems else []

    def _recurrence_lines(self) -> list[str]:
        lines = self.recurrences
        if not lines:
            return []
        if len(lines) > _MAX_SHOWN_RECURRENCES or max(map(len, lines)) > _MAX_LINE_LENGTH:
            return [f"It obeys {len(lines)} recurrences in the digits, which the JSON lists."]
        name = "S" if "at_powers" in self._keys else "gamma"
        initial = [f"$f({n}) = {number_text(x)}$" for n, x in (self.initial or {}).items()]
        conditions = f"{', '.join(initial)}, and for all" if initial else "for all"
        heading = Text(f"Write $f$ for ${name}$. Then {conditions} $n >= 0$:")
        return [heading, *(Text(f"  ${line}$") for line in lines)]
