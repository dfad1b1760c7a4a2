"""Selecting a signal within an array: a row, a column, or two columns as real and
imaginary parts.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, Point, check_integer
from rudin.errors import InputError


@dataclass(frozen=True)
class Part:
    """The options --row, --column, --iq and --signs, which say where in an array the signal is."""

    row: Point = ()
    column: int | None = None
    iq: bool = False
    signs: bool = False

    @staticmethod
    def of(
        row: Coordinates = (), column: int | None = None, iq: bool = False, signs: bool = False
    ) -> "Part":
        """Return the selection, after checking that its numbers are integers."""
        rows = tuple(
            check_integer(i, "the row") for i in (row if isinstance(row, Iterable) else [row])
        )
        return Part(
            rows, None if column is None else check_integer(column, "the column"), iq, signs
        )

    def select(self, values: Array) -> Array:
        """Return the selected part of an array, as float64 or complex128."""
        if self.iq and self.column is not None:
            raise InputError("--iq takes both columns, and --column one. Give one of them.")
        x = _row(_floats(values), self.row)
        if self.column is not None:
            x = _column(x, self.column)
        x = _in_phase_and_quadrature(x) if self.iq else x
        if self.signs and x.dtype.kind != "c" and np.isin(x, (0, 1)).all():
            return np.asarray(1 - 2 * x)
        if self.signs and not np.isin(x, (1, -1)).all():
            raise InputError("--signs is for zeros and ones, and there are other entries. Omit it.")
        return x


def _row(values: Array, row: Point) -> Array:
    within = all(0 <= i < side for i, side in zip(row, values.shape, strict=False))
    if len(row) >= values.ndim or not within:
        raise InputError(f"an array of shape {values.shape} has no such row. Rows count from 0.")
    return np.asarray(values[row])


def _column(values: Array, column: int) -> Array:
    """Return one column. A complex list has its real and imaginary parts as two columns."""
    if values.ndim == 1:
        parts = [values.real, values.imag] if values.dtype.kind == "c" else [values]
        values = np.column_stack(parts)
    if values.ndim != 2 or not 0 <= column < values.shape[1]:
        raise InputError(
            f"an array of shape {values.shape} has no such column. Columns count from 0."
        )
    return values[:, column]


def _in_phase_and_quadrature(values: Array) -> Array:
    if values.dtype.kind == "c":
        return values
    if values.ndim < 2 or values.shape[-1] != 2:
        raise InputError(f"--iq needs two columns, and this array has shape {values.shape}.")
    return np.asarray(values[..., 0] + 1j * values[..., 1])


def would_round(values: Array) -> bool:
    """Return whether some integer among the values may be too large for a float to hold exactly."""
    if values.dtype == object:
        return any(isinstance(x, int) and abs(x) > 2**53 for x in values.flat)
    extremes = (values.min(initial=0), values.max(initial=0)) if values.dtype.kind in "iu" else ()
    return any(abs(int(extreme)) > 2**53 for extreme in extremes)


def _floats(values: Array) -> Array:
    try:
        x = np.asarray(values, complex if values.dtype.kind in "cO" else float)
    except OverflowError:
        raise InputError("an entry is too large for a float. Scale the signal down.") from None
    return x.real if values.dtype == object and not x.imag.any() else x
