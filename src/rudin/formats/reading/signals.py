"""From a document to a signal: which of its numbers are the amplitudes. Every choice is said."""

from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point, exact
from rudin.errors import InputError, Notify
from rudin.formats.documents import Document, Numbers
from rudin.formats.reading.meaning import first_index
from rudin.sequences.base import Sequence

_TALLEST_SET = 4  # a taller table of two columns is far more likely a pair than a set of such rows


@dataclass(frozen=True)
class Part:
    """What the user said about where in an array the signal is, and how to take its entries."""

    row: Point = ()
    column: int | None = None
    iq: bool = False
    signs: bool = False


def signal_of(document: Document | Sequence, part: Part, notify: Notify, b_file: bool) -> Array:
    """The signal as float64 or complex128."""
    if not isinstance(document, Numbers):
        raise InputError(
            "this is an endless sequence, and a signal is an array. Write some terms with "
            "`rudin terms --character 1 -o FILE`, or ask `rudin sidelobes`."
        )
    if part.iq and part.column is not None:
        raise InputError("--iq takes both columns, and --column one. Give one of them.")
    values = np.atleast_1d(document.values.squeeze())  # MATLAB and text have no plain vectors
    if _would_round(values):
        notify("integers above 2^53 are rounded to floats, and the figures are those of the floats")
    if values.dtype == object and any(isinstance(x, float | complex) for x in values.flat):
        values = _floats(values)
    values = _row(values, part.row)
    if part.column is not None:
        values = _column(values, part.column)
    elif not part.row:
        values = _without_index(values, document.place, part.iq, notify, b_file)
    if part.iq:
        values = _in_phase_and_quadrature(values)
    elif values.ndim == 2:
        pair = ", and --iq takes the two columns as one complex signal" * (values.shape[1] == 2)
        notify(
            f"read the {exact(values.shape)} table as one signal in two dimensions; "
            f"--row or --column picks a line of it{pair}"
        )
    return _amplitudes(values, part.signs, notify)


def code_of(values: Array, columns: bool | None, iq: bool, notify: Notify) -> Array:
    """The members of a code, one a row."""
    if _would_round(values):
        raise InputError("the terms of a code must be below 2^53, or the check is not exact.")
    values = _in_phase_and_quadrature(_floats(values)) if iq else _floats(values)
    if columns is None and values.ndim == 2 and values.shape[1] == 2 and len(values) > _TALLEST_SET:
        notify("read the two columns as the two members; --rows takes each row for one")
        columns = True
    if columns and values.ndim != 2:
        raise InputError(f"--columns is for a table, and this array has shape {values.shape}.")
    if values.dtype.kind == "f" and set(np.unique(values)) == {0, 1}:
        notify("read 0 as +1 and 1 as -1")
        values = 1 - 2 * values
    return values.T if columns else values


def _row(values: Array, row: Point) -> Array:
    within = all(0 <= i < side for i, side in zip(row, values.shape, strict=False))
    if len(row) >= values.ndim or not within:
        raise InputError(f"an array of shape {values.shape} has no such row. Rows count from 0.")
    return np.asarray(values[row])


def _column(values: Array, column: int) -> Array:
    """One column. Those of a complex list are its real and imaginary parts."""
    if values.ndim == 1:
        parts = [values.real, values.imag] if values.dtype.kind == "c" else [values]
        values = np.column_stack(parts)
    if values.ndim != 2 or not 0 <= column < values.shape[1]:
        raise InputError(
            f"an array of shape {values.shape} has no such column. Columns count from 0."
        )
    return values[:, column]


def _without_index(values: Array, place: str, iq: bool, notify: Notify, b_file: bool) -> Array:
    """A table whose first column counts its rows holds the signal in the rest."""
    if values.ndim != 2 or (iq and values.shape[1] == 2):
        return values
    height, width = values.shape
    if (width > 2 and height <= width) or first_index(values[:, :2], place, b_file) is None:
        return values
    if width != (3 if iq else 2):
        raise InputError(
            f"{place}: the first of these {width} columns counts the rows, so this is no plane. "
            "Pick the signal with --column, from 0; or of three columns, with --iq."
        )
    notify("the first column counts the rows, and is left out")
    return values[:, 1:] if iq else values[:, 1]


def _in_phase_and_quadrature(values: Array) -> Array:
    if values.dtype.kind == "c":
        return values
    if values.ndim < 2 or values.shape[-1] != 2:
        raise InputError(f"--iq needs two columns, and this array has shape {values.shape}.")
    parts = _floats(values)
    return np.asarray(parts[..., 0] + 1j * parts[..., 1])


def _would_round(values: Array) -> bool:
    """Whether an integer among them may be too long for a float."""
    if values.dtype == object:
        return any(isinstance(x, int) and abs(x) > 2**53 for x in values.flat)
    ends = (values.min(initial=0), values.max(initial=0)) if values.dtype.kind in "iu" else ()
    return any(abs(int(end)) > 2**53 for end in ends)


def _floats(values: Array) -> Array:
    try:
        x = np.asarray(values, complex if values.dtype.kind in "cO" else float)
    except OverflowError:
        raise InputError("an entry is too large for a float. Scale the signal down.") from None
    return x.real if values.dtype == object and not x.imag.any() else x


def _amplitudes(values: Array, signs: bool, notify: Notify) -> Array:
    x = _floats(values)
    bits = x.dtype.kind != "c" and bool(((x == 0) | (x == 1)).all())
    if signs and bits:
        return np.asarray(1 - 2 * x)
    if signs and not ((x == 1) | (x == -1)).all():
        raise InputError("--signs is for zeros and ones, and there are other entries. Omit it.")
    if bits and not x.all():
        notify("read the zeros and ones as amplitudes; --signs reads 0 as +1 and 1 as -1")
    elif x.dtype.kind != "c" and x.min(initial=1) == 0 and (x == np.rint(x)).all():
        notify(
            "read whole numbers from 0 as amplitudes; if they are elements of a group, "
            "`rudin terms --character 1` writes their phases"
        )
    return x
