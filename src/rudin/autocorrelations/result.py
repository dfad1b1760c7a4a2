"""An exact autocorrelation as it is returned: its values, and how they are shown."""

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

IN_FLOATS = "The terms are not whole numbers, so these are floats."
_SHOWN = 40  # rows, which fill a screen
_ALGEBRAIC_STEPS = 8000  # to write one algebraic number, exactly and as a float
Shifts: TypeAlias = range | tuple[Any, ...]  # of integers, or for a plane of points


@dataclass(frozen=True, repr=False, eq=False)
class Autocorrelation(Shown):
    """C(r) for each r in `shifts`, or its limiting mean if `length` is None.

    `result[r]` is the exact value at the shift r, and `values` lists them all. A value is an int,
    a Fraction, a Cyclotomic or an Algebraic, or None where the mean has no limit. For a plane, the
    shifts and the length are tuples.
    `np.asarray(result)` gives integers if all are, else floats or complex numbers; None is NaN.
    For a signal whose terms are not whole, `exact` is false and the values are floats.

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
        if (
            shift if isinstance(shift, tuple) else check_integer(shift, "the shift")
        ) not in self.shifts:
            raise InputError(
                f"the shift {brief_text(shift)} is not among those that were asked for."
            )
        return self._at(self.shifts.index(shift))

    def _at(self, row: int) -> Any:
        if self.exact:
            return self._values.at(row)
        (near,) = self._floats([row]).tolist()
        return near if self._values.order > 2 else near.real

    def keys(self) -> Shifts:
        """The shifts, so that `dict(result)` maps each to its value.

        >>> dict(rudin.autocorrelation("thue-morse", [1, 3]))
        {1: Fraction(-1, 3), 3: Fraction(1, 3)}
        """
        return self.shifts

    def to_pandas(self, *, exact: bool = False) -> Any:
        """The values as a Series of pandas, whose index is the shift.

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
    def field(self) -> NumberField | None:
        """The field of the limits of a morphic sequence. @private"""
        return self._values.field

    @cached_property
    def values(self) -> tuple[Any, ...]:
        """The exact values in the order of the shifts."""
        rows, ranks = self._distinct
        return tuple(map([self._at(row) for row in rows].__getitem__, ranks))

    @cached_property
    def _distinct(self) -> tuple[list[int], list[int]]:
        """A row with each distinct value, and for every row which of those it equals."""
        v = self._values
        if v.numerators.dtype != object and v.numerators.shape[1] == 1 and not v.absent.any():
            _, rows, ranks = np.unique(v.numerators[:, 0], return_index=True, return_inverse=True)
            return rows.tolist(), ranks.tolist()
        columns = v.numerators.T.tolist() + ([v.absent.tolist()] if v.absent.any() else [])
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        row_of = dict(zip(keys, range(len(keys)), strict=True))
        rank_of = dict(zip(row_of, range(len(row_of)), strict=True))
        return list(row_of.values()), list(map(rank_of.__getitem__, keys))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        v = self._values
        if not v.numerators[:, 1:].any() and self.length is not None and self.exact:
            return np.array(widened(v.numerators[:, 0], 1), dtype)
        found = self._floats(slice(None))
        is_complex = found.imag.any() if v.field else v.numerators[:, 1:].any()
        return np.array(found if is_complex else found.real, dtype)

    def _floats(self, rows: slice | list[int]) -> Array:
        v = self._values
        if v.field is not None:
            return field_coordinates_to_floats(v.field, v.order, v.numerators[rows], v.denominator)
        numerators = v.numerators[rows]
        conjugation = root_coordinates(v.order)[-np.arange(numerators.shape[1])]
        conjugates = widened(numerators, int(np.abs(conjugation).sum())) @ conjugation
        found = complex_floats(v.order, numerators, conjugates, v.denominator)
        return np.where(v.absent[rows], np.nan, found)

    def cells(self) -> tuple[list[tuple[str | None, float | None, float | None]], list[int]]:
        """The distinct values as (exact text, real part, imaginary part), and each shift's.

        @private
        """
        rows, ranks = self._distinct
        if self.field is not None:
            require(len(rows) * _ALGEBRAIC_STEPS, "steps", "writing these values", "Ask for fewer")
        floats = self._floats(rows)
        texts = self._texts(rows)
        finite = np.isfinite(floats).tolist()
        parts = zip(texts, floats.real.tolist(), (floats.imag + 0.0).tolist(), finite, strict=True)
        return [(t, x, y) if fits else (t, None, None) for t, x, y, fits in parts], ranks

    def _texts(self, rows: list[int]) -> list[str | None]:
        v = self._values
        numerators = v.numerators[rows]
        if not self.exact:
            near = self._floats(rows)
            return [float_text(x) for x in (near if v.order > 2 else near.real).tolist()]
        are_long = numerators.dtype == object or v.denominator >= 2**62
        if are_long or numerators[:, 1:].any() or v.absent.any():
            return [None if x is None else number_text(x) for x in map(v.at, rows)]
        common = np.gcd(numerators[:, 0], v.denominator)
        pairs = zip(
            (numerators[:, 0] // common).tolist(), (v.denominator // common).tolist(), strict=True
        )
        return [f"{top}/{bottom}" if bottom > 1 else str(top) for top, bottom in pairs]

    def to_json(self) -> dict[str, Any]:
        """Each shift with its exact value as a string, and as floats where they can hold it."""
        cells, ranks = self.cells()
        listed = [
            dict(
                zip(
                    ("shift", "value", "real", "imag"),
                    (exact_text(shift), *cells[rank]),
                    strict=True,
                )
            )
            for shift, rank in zip(self.shifts, ranks, strict=True)
        ]
        length = None if self.length is None else exact_text(self.length)
        return {"length": length, "exact": self.exact, **field_json(self.field), "values": listed}

    @property
    def title(self) -> str:
        """What the values are. @private"""
        if self.length is None:
            return " ".join(
                ["The limiting mean of psi(n+r) conj psi(n).", *field_definition(self.field)]
            )
        title = f"The sum of psi(n+r) conj psi(n), with n and n+r below {brief_text(self.length)}."
        return title if self.exact else f"{title} {IN_FLOATS}"

    def to_latex(self) -> str:
        require(len(self), "unknowns", "a table of these shifts", "Ask for fewer")
        return latex_of(self._blocks(len(self)))

    def _repr_latex_(self) -> str:
        return latex_of(self._blocks())

    def _blocks(self, most: int = _SHOWN) -> list[str | Table]:
        rows = []
        for row, shift in enumerate(self.shifts[:most]):
            value = self._at(row)
            rows.append(
                (brief_text(shift), "no limit" if value is None else readable_number(value))
            )
        more = [f"... and {len(self) - most} more."] if len(self) > most else []
        return [self.title, Table(("shift", "value"), tuple(rows)), *more]
