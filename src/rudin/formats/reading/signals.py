"""Interpreting an array as the amplitudes of a signal or a code."""

import numpy as np

from rudin.algebra.arrays import Array, are_integers
from rudin.errors import InputError
from rudin.formats.documents import Numbers, Source
from rudin.sequences.parts import Part, would_round
from rudin.sequences.phases import phases
from rudin.sequences.term_list import TermList

_TALLEST_SET = 4  # A taller table with two columns is far more likely to be a pair than a set.


def signal_of(numbers: Numbers, part: Part, source: Source) -> Array:
    """Return the selected part of an array as a signal, of type float64 or complex128."""
    needs_a_table = (part.iq or bool(part.row)) and numbers.values.ndim == 1
    by_column = part.column is not None
    values = _amplitudes(numbers, needs_a_table or by_column, part.iq or by_column, source)
    if would_round(values):
        source.warn("integers above 2^53 are rounded to floats")
    x = part.select(values)
    if numbers.form == "sound" and values.dtype.kind == "c":
        source.note("the two channels are real and imaginary parts; --column picks one")
    if x.ndim == 2 and numbers.as_written is not None and len(x) > x.shape[1] + 1:
        raise InputError(
            f"{numbers.place}: the first of these columns counts the rows, so this is no plane. "
            "Pick the signal with --column, from 0; or of three columns, with --iq."
        )
    if x.ndim == 2:
        pair = ", and --iq takes the two columns as one complex signal" if x.shape[1] == 2 else ""
        source.note(f"one signal in two dimensions; --row or --column picks a line of it{pair}")
    if _may_be_elements(x):
        hint = "--signs reads 0 as +1 and 1 as -1"
        if x.max() > 1:
            hint = "for elements of a group, `rudin terms --character 1` writes their phases"
        source.note(f"whole numbers from 0 are amplitudes; {hint}")
    return x


def code_of(
    numbers: Numbers, columns: bool | None, iq: bool, character: int, source: Source
) -> Array:
    """Return a code with one member in each row.

    If a group is given, its elements become phases.
    """
    has_options = bool(iq or columns or source.group)
    needs_a_table = numbers.values.ndim == 1 and (has_options or numbers.offset is None)
    values = _amplitudes(numbers, needs_a_table, has_options, source)
    if would_round(values):
        raise InputError("the terms of a code must be below 2^53, or the check is not exact.")
    if source.group is not None:
        elements = TermList(values.ravel(), group=source.group)
        values = phases(elements, values.size, character=character).reshape(values.shape)
    elif character != 1:
        raise InputError("a character is for the elements of a group. Give that too (--group).")
    x = Part(iq=iq).select(values)
    is_tall = len(x) > (_TALLEST_SET if numbers.offset is None else 2) or numbers.form == "sound"
    if columns is None and x.shape[1:] == (2,) and is_tall:
        source.note("the two columns are the two members; --rows takes each row for one")
        columns = True
    if columns and x.ndim != 2:
        raise InputError(f"--columns is for a table, and this array has shape {x.shape}.")
    if _may_be_elements(x) and x.max() == 1:
        source.note("0 is +1 and 1 is -1")
        x = 1 - 2 * x
    elif _may_be_elements(x):
        hint = f"for elements of a group, give it, like --group Z{x.max() + 1:.0f}"
        source.note(f"whole numbers from 0 are amplitudes; {hint}")
    return x.T if columns else x


def _amplitudes(numbers: Numbers, as_written: bool, by_columns: bool, source: Source) -> Array:
    """Return the entries without axes of length 1, since MATLAB and text have no plain vectors.

    Args:
        numbers: the array.
        as_written: keep a first column that merely counts the rows.
        by_columns: whether the user said what the columns are, which settles any doubt about them.
        source: the input.
    """
    if source.doubts and not by_columns:
        raise InputError(source.doubts[0])
    values = numbers.as_written if as_written and numbers.as_written is not None else numbers.values
    if (numbers.form == "word" or source.entries == "hex") and source.group is None:
        if values.max() > 1:
            raise InputError(
                f"{numbers.place}: a word of digits holds letters, and no amplitudes. Part numbers "
                "with commas; or ask `rudin sidelobes`, or `rudin codes check --group`."
            )
        source.note("as bits, 0 is +1 and 1 is -1")
        values = 1 - 2 * values
    return np.atleast_1d(values.squeeze())


def _may_be_elements(values: Array) -> bool:
    is_from_0 = values.dtype.kind == "f" and values.min(initial=1) == 0
    return bool(is_from_0 and are_integers(values) and values.any())
