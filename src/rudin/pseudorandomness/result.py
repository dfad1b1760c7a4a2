"""The result of `measures`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rudin.algebra.integer_text import brief_text, decimal_text, exact_text
from rudin.algebra.numbers.cyclotomic import Exact, number_text, short_number_text
from rudin.display import Shown, Table
from rudin.text import Text, joined, markup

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
    """One measure of pseudorandomness. An attribute that does not apply to it is None.

    Attributes:
        value: the exact value. For a Gowers norm it is the unnormalised sum over all cubes.
        random: the typical value for random terms. For a Gowers norm it is to be compared with
            `norm`.
        start: the first index of an interval or progression on which a greatest sum is attained.
        count: its number of terms.
        step: its common difference, for the well-distribution.
        shifts: its shifts, for a correlation measure.
        norm: the Gowers norm.
        exponent: the e for which the norm decays like N^-e.
        growth: the x for which the sum over cubes has the order x^m at the m-th of the `lengths`.
        polynomial: the minimal polynomial of x, constant term first.
        lengths: those lengths for m = 0 to 5. In base k they are k^m.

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
        """Return the attributes that apply, with exact numbers as strings."""
        members: dict[str, Any] = {"value": number_text(self.value), "random": self.random}
        if self.norm is not None:
            polynomial = self.polynomial and list(map(exact_text, self.polynomial))
            return members | {
                "norm": self.norm,
                "exponent": self.exponent,
                "growth": self.growth,
                "polynomial": polynomial,
                "lengths": self.lengths and list(map(exact_text, self.lengths)),
            }
        location = {"start": self.start, "count": self.count, "step": self.step}
        members |= {key: exact_text(x) for key, x in location.items() if x is not None}
        return (
            members
            if self.shifts is None
            else members | {"shifts": list(map(exact_text, self.shifts))}
        )

    def _cells(self) -> tuple[str, str, str]:
        """Return the cells of a table's row: the value, that of random terms, and the details."""
        if self.norm is not None:
            decay = "" if self.exponent is None else f", exponent {self.exponent:.6g}"
            details = Text(f"cube sum {markup(short_number_text(self.value))}{decay}")
            return f"{self.norm:.4g}", f"{self.random:.4g}", details
        random = "" if self.random is None else _rounded(self.random)
        if self.start is None or not self.count:
            return short_number_text(self.value), random, ""
        gaps = self.shifts or (self.step or 0,)
        name = "step" if self.step else "shift" if len(gaps) == 1 else "shifts"
        listed = joined(map(short_number_text, gaps), ",").markup
        count, start = (markup(short_number_text(x)) for x in (self.count, self.start))
        return (
            short_number_text(self.value),
            random,
            Text(f"{name} {listed}, {count} terms from {start}"),
        )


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
        """Return the measures that were asked for, and the notes."""
        measures = {name: getattr(self, name) for name in self.asked}
        members = {name: x and x.to_json() for name, x in measures.items()}
        return {"length": exact_text(self.length), **members, "notes": dict(self.notes)}

    def _remarks(self) -> list[str]:
        """Return the notes as sentences."""
        return [
            Text(f"{TITLES[name][0].upper()}{TITLES[name][1:]}: {markup(note)}.")
            for name, note in self.notes.items()
        ]

    def _blocks(self) -> list[str | Table]:
        measures = {name: getattr(self, name) for name in self.asked}
        rows = [(TITLES[name], *x._cells()) for name, x in measures.items() if x is not None]
        header = "measure", "value", "random", "details" if any(row[-1] for row in rows) else ""
        start = f", from $n = {brief_text(self.start)}$" if self.start else ""
        table = [Table(header, tuple(rows))] if rows else []
        return [
            Text(f"The first ${brief_text(self.length)}$ terms{start}:"),
            *table,
            *self._remarks(),
        ]
