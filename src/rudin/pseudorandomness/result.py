"""The result of `measures`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rudin.algebra.integer_text import brief_text, decimal_text, exact_text
from rudin.algebra.numbers.cyclotomic import Exact, number_text, short_number_text
from rudin.display import Shown, Table

TITLES = {
    "well_distribution": "well-distribution",
    "correlation_2": "correlation, order 2",
    "correlation_3": "correlation, order 3",
    "linear_complexity": "linear complexity",
    "maximum_order_complexity": "maximum-order complexity",
    "gowers_2": "Gowers norm, order 2",
    "gowers_3": "Gowers norm, order 3",
}


@dataclass(frozen=True)
class Measure:
    """One measure: its exact `value`, and what `random` terms give. What does not apply is None.

    A greatest sum is reached over `count` terms from the index `start`, with a `step` or `shifts`.
    A Gowers `value` is the sum over cubes, and `random` stands beside its `norm`. The norm falls
    like N^-`exponent`. At the lengths that begin with `lengths`, which in base k are the k^m, the
    sum has the order of `growth`^m, where `growth` is a root of `polynomial`.

    >>> found = rudin.measures("thue-morse", 1024).well_distribution
    >>> found.value, found.start, found.step, found.count, round(found.random)
    (162, 0, 3, 342, 52)
    """

    value: Exact
    random: float | None
    start: int | None = None
    count: int | None = None
    step: int | None = None
    shifts: tuple[int, ...] | None = None
    norm: float | None = None
    exponent: float | None = None
    growth: float | None = None
    polynomial: tuple[int, ...] | None = None
    lengths: tuple[int, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        """The members that apply, with exact numbers as strings."""
        found: dict[str, Any] = {"value": number_text(self.value), "random": self.random}
        if self.norm is not None:
            polynomial = self.polynomial and list(map(exact_text, self.polynomial))
            return found | {
                "norm": self.norm,
                "exponent": self.exponent,
                "growth": self.growth,
                "polynomial": polynomial,
                "lengths": self.lengths and list(map(exact_text, self.lengths)),
            }
        places = {"start": self.start, "count": self.count, "step": self.step}
        found |= {key: exact_text(x) for key, x in places.items() if x is not None}
        return (
            found if self.shifts is None else found | {"shifts": list(map(exact_text, self.shifts))}
        )

    def cells(self) -> tuple[str, str, str]:
        """The value, that of random terms, and a remark. @private"""
        if self.norm is not None:
            falling = "" if self.exponent is None else f", exponent {self.exponent:.6g}"
            remark = f"cube sum {short_number_text(self.value)}{falling}"
            return f"{self.norm:.4g}", f"{self.random:.4g}", remark
        random = "" if self.random is None else _rounded(self.random)
        if self.start is None or self.count is None or not self.count:
            return short_number_text(self.value), random, ""
        gaps = ",".join(map(short_number_text, self.shifts or [self.step or 0]))
        name = "step" if self.step else "shift" + "s" * ("," in gaps)
        remark = (
            f"{name} {gaps}, {short_number_text(self.count)} terms from "
            f"{short_number_text(self.start)}"
        )
        return short_number_text(self.value), random, remark


def _rounded(x: float) -> str:
    return f"{x:.0f}" if x < 10**9 else decimal_text(Fraction(x))


@dataclass(frozen=True, repr=False)
class Measures(Shown):
    """The result of `measures`: a `Measure` of each kind, for `length` terms from `start`.

    One is None if it was not asked for, is not defined on these letters, or is out of reach.
    `notes` then says why, under its name.

    >>> rudin.measures("queffelec:3", 100, only=["correlation_2", "linear_complexity"])
    The first 100 terms:
    measure            value  random
    linear complexity  37     50
    Correlation, order 2: defined for signs only, and psi takes 3 values.
    """

    length: int
    start: int
    asked: tuple[str, ...]
    notes: Mapping[str, str]
    well_distribution: Measure | None = None
    correlation_2: Measure | None = None
    correlation_3: Measure | None = None
    linear_complexity: Measure | None = None
    maximum_order_complexity: Measure | None = None
    gowers_2: Measure | None = None
    gowers_3: Measure | None = None

    def to_json(self) -> dict[str, Any]:
        """The measures that were asked for, and the notes."""
        found = {name: (x := getattr(self, name)) and x.to_json() for name in self.asked}
        return {"length": exact_text(self.length), **found, "notes": dict(self.notes)}

    def remarks(self) -> list[str]:
        """The notes as sentences. @private"""
        return [f"{TITLES[x][0].upper()}{TITLES[x][1:]}: {note}." for x, note in self.notes.items()]

    def _blocks(self) -> list[str | Table]:
        rows = [(TITLES[name], *x.cells()) for name in self.asked if (x := getattr(self, name))]
        header = "measure", "value", "random", "details" * any(row[-1] for row in rows)
        whence = f", from n = {brief_text(self.start)}" * bool(self.start)
        table = [Table(header, tuple(rows))] if rows else []
        return [f"The first {brief_text(self.length)} terms{whence}:", *table, *self.remarks()]
