"""The result of `sidelobes`."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from rudin.algebra.integer_text import brief_text, decimal_text, exact_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import approximation, floor_sqrt, number_text
from rudin.autocorrelations.result import IN_FLOATS
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.text import Text, formula


@dataclass(frozen=True, repr=False)
class Sidelobes(Shown):
    """The figures of merit of the aperiodic autocorrelation C(r) of the first `length` terms.

    In several dimensions only one of r and -r is counted, and `shift` is a tuple. For a
    cross-correlation every r is counted, including 0. The merit factor is then the product of the
    two sequences' own C(0) divided by the energy, and `shift` is the one nearest to 0.

    Attributes:
        energy: the sum of |C(r)|^2 over r >= 1.
        merit_factor: C(0)^2 divided by twice the energy.
        peak_squared: the exact square of the greatest |C(r)|, or None if the search was given up.
        shift: the least r at which that is attained. It is None if the search was given up, or if a
            box is too large for an FFT.
        bounds: two integers between which the peak always lies.
        cross: whether this is a cross-correlation.
        exact: false for a signal whose terms are not integers. The figures are then floats.

    >>> rudin.sidelobes("rudin-shapiro", 1000)
    The aperiodic autocorrelation of 1000 terms:
                    about    exactly
    peak            77       77
    first at shift           691
    energy          180796   180796
    merit factor    2.76555  125000/45199
    """

    length: Point
    energy: Any
    merit_factor: Any
    peak_squared: Any
    shift: int | Point | None
    bounds: tuple[int, int]
    cross: bool = False
    exact: bool = True

    @property
    def peak(self) -> int | float | None:
        """The greatest |C(r)|, or None if it is irrational or if the search was given up."""
        if not self.exact:
            return math.sqrt(self.peak_squared)
        return self.bounds[0] if self.bounds[0] == self.bounds[1] else None

    def _in_floats(self) -> "Sidelobes":
        """Return the result with floats as its figures, for a signal that was only
        given in floats.
        """
        try:
            energy, square = float(self.energy), float(self.peak_squared)
        except OverflowError:
            raise InputError(
                "the energy is too large for a float. Scale the signal down."
            ) from None
        merit = self.merit_factor and float(self.merit_factor)
        return replace(self, energy=energy, merit_factor=merit, peak_squared=square, exact=False)

    def to_json(self) -> dict[str, Any]:
        """Return the figures as strings, with null for those that are missing."""
        numbers = ("peak", "peak_squared", "energy", "merit_factor")
        figures = {key: getattr(self, key) for key in numbers}
        return {
            "length": exact_text(self.length),
            "shift": None if self.shift is None else exact_text(self.shift),
            **{key: None if x is None else number_text(x) for key, x in figures.items()},
            "peak_bounds": [exact_text(bound) for bound in self.bounds],
            "exact": self.exact,
        }

    def _rows(self) -> list[tuple[str, str, str]]:
        """Return the name, the decimal approximation and the exact text of each figure."""
        if self.peak is not None:
            rows = [("peak", decimal_text(Fraction(self.peak)), number_text(self.peak))]
        elif self.peak_squared is not None:
            root = Fraction(floor_sqrt(self.peak_squared * 10**12), 10**6)
            rows = [("peak", decimal_text(root), f"sqrt({number_text(self.peak_squared)})")]
        else:
            ends = zip(("peak at least", "peak at most"), self.bounds, strict=True)
            rows = [(name, decimal_text(Fraction(end)), exact_text(end)) for name, end in ends]
        if self.shift is not None:
            rows.append(("first at shift", "", exact_text(self.shift)))
        for name, value in (("energy", self.energy), ("merit factor", self.merit_factor)):
            if value is not None:
                rows.append((name, decimal_text(approximation(value), 6), number_text(value)))
        return rows

    def _blocks(self) -> list[str | Table]:
        kind = "cross-correlation" if self.cross else "autocorrelation"
        title = Text(f"The aperiodic {kind} of ${brief_text(self.length)}$ terms:")
        if not self.exact:
            rows = tuple((name, formula(text)) for name, _, text in self._rows())
            return [title, Table(("", "about"), rows), IN_FLOATS]
        unsettled = "The exact peak is out of reach within the limits; its bounds are proved."
        table = Table(
            ("", "about", "exactly"),
            tuple((name, formula(about), formula(text)) for name, about, text in self._rows()),
        )
        return [title, table, *([unsettled] if self.peak_squared is None else [])]
