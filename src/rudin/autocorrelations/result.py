"""The result of `autocorrelation`: exact values, their conversions to floats, and their display."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integer_text import brief_text, exact_text
from rudin.algebra.integers import Point, check_integer
from rudin.algebra.numbers.algebraic import (
    field_coordinates_to_floats,
    field_definition,
    field_json,
    readable_number,
)
from rudin.algebra.numbers.cyclotomic import float_text, number_text, root_coordinates
from rudin.algebra.numbers.floats import complex_floats
from rudin.algebra.numbers.number_fields import NumberField
from rudin.display import Shown, Table, latex_of
from rudin.engine.ranges import ExactValues
from rudin.errors import InputError, optional
from rudin.limits import require
from rudin.text import Text, formula, joined

IN_FLOATS = "The terms are not whole numbers, so these are floats."
_SHOWN_ROWS = 40  # So many fill a screen.
_ALGEBRAIC_STEPS = 8000  # The work of writing one algebraic number, exactly and as a float.
Shifts: TypeAlias = range | tuple[Any, ...]  # They are integers, or points in several dimensions.


@dataclass(frozen=True, repr=False, eq=False)
class Autocorrelation(Shown):
    """The aperiodic autocorrelation C(r) at some `shifts`, or its limiting mean if `length` is
    None.

    `result[r]` is the exact value at the shift r, and `values` lists them all. A value is an int, a
    Fraction, a `Cyclotomic` or an `Algebraic`, or None where the mean has no limit. In several
    dimensions the shifts and the length are tuples.

    `np.asarray(result)` gives integers if all values are integers, and otherwise floats or complex
    numbers, with NaN for None. For a signal whose terms are not integers, `exact` is false and the
    values are floats.

    >>> found = rudin.autocorrelation("thue-morse", range(1, 4))
    >>> found[3], found.values
    (Fraction(1, 3), (Fraction(-1, 3), Fraction(-1, 3), Fraction(1, 3)))
    """

    shifts: Shifts
    length: int | Point | None
    _values: ExactValues
    exact: bool = True

    def __len__(self) -> int:
        return len(self._values.absent)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __getitem__(self, shift: Any) -> Any:
        key = shift if isinstance(shift, tuple) else check_integer(shift, "the shift")
        if key not in self.shifts:
            raise InputError(
                f"the shift {brief_text(shift)} is not among those that were asked for."
            )
        return self._at(self.shifts.index(shift))

    def _at(self, row: int) -> Any:
        if self.exact:
            return self._values.at(row)
        (value,) = self._floats([row]).tolist()
        return value if self._values.order > 2 else value.real

    def keys(self) -> Shifts:
        """Return the shifts, so that `dict(result)` maps each to its value.

        >>> dict(rudin.autocorrelation("thue-morse", [1, 3]))
        {1: Fraction(-1, 3), 3: Fraction(1, 3)}
        """
        return self.shifts

    def to_pandas(self, *, exact: bool = False) -> Any:
        """Return the values as a pandas Series, indexed by the shift.

        Args:
            exact: keep the exact numbers, in place of those of `np.asarray`.

        >>> rudin.autocorrelation("rudin-shapiro", range(690, 693), 1000).to_pandas().to_dict()
        {690: 0, 691: -77, 692: 0}
        """
        pandas = optional("pandas")
        values = np.array(self.values, object) if exact else np.asarray(self)
        return pandas.Series(
            values, pandas.Index(list(self.shifts), name="shift", tupleize_cols=False), name="value"
        )

    @property
    def _field(self) -> NumberField | None:
        """The number field of the limits of a morphic word, and otherwise None."""
        return self._values.field

    @cached_property
    def values(self) -> tuple[Any, ...]:
        """The exact values in the order of the shifts."""
        rows, ranks = self._distinct
        return tuple(map([self._at(row) for row in rows].__getitem__, ranks))

    @cached_property
    def _distinct(self) -> tuple[list[int], list[int]]:
        """One row for each distinct value, and for every row the position of its value in that
        list.

        Long ranges of shifts have few distinct values, so each is converted only once.
        """
        table = self._values
        if (
            table.numerators.dtype != object
            and table.numerators.shape[1] == 1
            and not table.absent.any()
        ):
            _, rows, ranks = np.unique(
                table.numerators[:, 0], return_index=True, return_inverse=True
            )
            return rows.tolist(), ranks.tolist()
        columns = table.numerators.T.tolist() + (
            [table.absent.tolist()] if table.absent.any() else []
        )
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        row_of = dict(zip(keys, range(len(keys)), strict=True))
        rank_of = dict(zip(row_of, range(len(row_of)), strict=True))
        return list(row_of.values()), list(map(rank_of.__getitem__, keys))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        table = self._values
        if not table.numerators[:, 1:].any() and self.length is not None and self.exact:
            return np.array(widened(table.numerators[:, 0], 1), dtype)
        floats = self._floats(slice(None))
        is_complex = floats.imag.any() if table.field else table.numerators[:, 1:].any()
        return np.array(floats if is_complex else floats.real, dtype)

    def _floats(self, rows: slice | list[int]) -> Array:
        table = self._values
        if table.field is not None:
            return field_coordinates_to_floats(
                table.field, table.order, table.numerators[rows], table.denominator
            )
        numerators = table.numerators[rows]
        conjugation = root_coordinates(table.order)[-np.arange(numerators.shape[1])]
        conjugates = widened(numerators, int(np.abs(conjugation).sum())) @ conjugation
        floats = complex_floats(table.order, numerators, conjugates, table.denominator)
        return np.where(table.absent[rows], np.nan, floats)

    def _cells(self) -> tuple[list[tuple[str | None, float | None, float | None]], list[int]]:
        """Return the distinct values as (text, real part, imaginary part), and each shift's index.

        The parts are None if they are beyond the range of floats.
        """
        rows, ranks = self._distinct
        if self._field is not None:
            require(len(rows) * _ALGEBRAIC_STEPS, "steps", "writing these values", "Ask for fewer")
        floats = self._floats(rows)
        texts = self._texts(rows)
        finite = np.isfinite(floats).tolist()
        parts = zip(texts, floats.real.tolist(), (floats.imag + 0.0).tolist(), finite, strict=True)
        return [(t, x, y) if fits else (t, None, None) for t, x, y, fits in parts], ranks

    def _texts(self, rows: list[int]) -> list[str | None]:
        """Return the text of the values in some rows.

        Small fractions are reduced in NumPy, for speed.
        """
        table = self._values
        numerators = table.numerators[rows]
        if not self.exact:
            floats = self._floats(rows)
            return [float_text(x) for x in (floats if table.order > 2 else floats.real).tolist()]
        are_long = numerators.dtype == object or table.denominator >= 2**62
        if are_long or numerators[:, 1:].any() or table.absent.any():
            return [None if x is None else number_text(x) for x in map(table.at, rows)]
        common = np.gcd(numerators[:, 0], table.denominator)
        pairs = zip(
            (numerators[:, 0] // common).tolist(),
            (table.denominator // common).tolist(),
            strict=True,
        )
        return [
            f"{numerator}/{denominator}" if denominator > 1 else str(numerator)
            for numerator, denominator in pairs
        ]

    def to_json(self) -> dict[str, Any]:
        """Return each shift with its exact value as a string, and as floats if they can hold it."""
        cells, ranks = self._cells()
        values = [
            {"shift": exact_text(shift), "value": text, "real": real, "imag": imaginary}
            for shift, (text, real, imaginary) in zip(
                self.shifts, map(cells.__getitem__, ranks), strict=True
            )
        ]
        length = None if self.length is None else exact_text(self.length)
        return {"length": length, "exact": self.exact, **field_json(self._field), "values": values}

    @property
    def _title(self) -> str:
        """The sentence that says what the values are."""
        product = "$psi(n+r) conj psi(n)$"
        if self.length is None:
            return joined(
                [Text(f"The limiting mean of {product}."), *field_definition(self._field)]
            )
        title = Text(f"The sum of {product}, with $n$ and $n+r$ below ${brief_text(self.length)}$.")
        return title if self.exact else joined([title, IN_FLOATS])

    def to_latex(self) -> str:
        require(len(self), "unknowns", "a table of these shifts", "Ask for fewer")
        return latex_of(self._blocks(len(self)))

    def _repr_latex_(self) -> str:
        return latex_of(self._blocks())

    def _blocks(self, max_rows: int = _SHOWN_ROWS) -> list[str | Table]:
        rows = []
        for row, shift in enumerate(self.shifts[:max_rows]):
            value = self._at(row)
            rows.append(
                (
                    formula(brief_text(shift)),
                    "no limit" if value is None else readable_number(value),
                )
            )
        more = [f"... and {len(self) - max_rows} more."] if len(self) > max_rows else []
        return [self._title, Table(("shift", "value"), tuple(rows)), *more]
