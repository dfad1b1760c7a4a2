"""An exact autocorrelation as a table, as JSON or as an array, for up to millions of shifts."""

import json
from collections.abc import Iterator

import numpy as np

from rudin.algebra.integer_text import exact_text
from rudin.algebra.numbers.algebraic import field_json, with_decimal
from rudin.autocorrelations.result import Autocorrelation
from rudin.errors import InputError
from rudin.formats.files import PathLike
from rudin.formats.output import atomic, require_suffix, suffix_of
from rudin.formats.writing.arrays import ENCODERS, write_array

_PIECE = 2**15  # rows that are turned into text at once, to bound the memory
_TEXT = (".txt", ".csv", ".tsv", ".json")


def write_autocorrelation(found: Autocorrelation, path: PathLike) -> None:
    """Write an exact autocorrelation in the format that the suffix names.

    .txt, .csv, .tsv and .json hold each shift with its exact value. .npy, .npz, .mat and .xlsx hold
    `np.asarray(found)`, the values alone.

    Args:
        found: the result of `autocorrelation` at some shifts.
        path: the file.

    >>> found = rudin.autocorrelation("thue-morse", range(1, 3), length=10)
    >>> rudin.write_autocorrelation(found, "values.csv")
    >>> from pathlib import Path
    >>> print(Path("values.csv").read_text().strip())
    shift,value,real,imag
    1,-3,-3.0,0.0
    2,-4,-4.0,0.0
    """
    require_suffix(path, "an autocorrelation", *_TEXT, *ENCODERS)
    suffix = suffix_of(path)
    if suffix in ENCODERS:
        values = np.asarray(found)
        if values.dtype == object:
            raise InputError(f"these integers are too long for {suffix}. End the name in .csv.")
        write_array(path, values, "autocorrelation")
        return
    with atomic(path, len(found)) as file:
        file.writelines(piece.encode() for piece in text_pieces(found, suffix))


def text_pieces(result: Autocorrelation, suffix: str) -> Iterator[str]:
    """Yield the text in pieces: JSON, CSV or TSV by the suffix, and otherwise an aligned table.

    Many shifts share a value, so the part of a row after its shift is formatted once for each
    value.
    """
    cells, ranks = result._cells()
    ends = (0, -1) if isinstance(result.shifts, range) else range(len(result))
    width = max(5, *(len(exact_text(result.shifts[end])) for end in ends))
    if suffix == ".json":
        length = None if result.length is None else exact_text(result.length)
        members = json.dumps(
            {"length": length, "exact": result.exact, **field_json(result._field)}
        ).removesuffix("}")
        head = f'{members}, "values": ['
        before = '{"shift": "'
        between = ", "
        end = "]}\n"
        row_endings = [
            f'", "value": "{text}", "real": {x}, "imag": {y}}}'
            if x is not None
            else f'", "value": {json.dumps(text)}, "real": null, "imag": null}}'
            for text, x, y in cells
        ]
    elif suffix in (".csv", ".tsv"):
        mark = "," if suffix == ".csv" else "\t"
        head, before, between, end = mark.join(["shift", "value", "real", "imag\n"]), "", "\n", "\n"
        row_endings = [
            mark.join(["", *("" if x is None else str(x) for x in cell)]) for cell in cells
        ]
    else:
        head, before, between, end = f"{result._title}\n{'shift':{width}}  value\n", "", "\n", "\n"
        row_endings = ["  " + (text or "no limit") for text, _, _ in cells]
        if result._field is not None and result._field.degree > 1:
            row_endings = [
                f"  {with_decimal(str(text), complex(x or 0, y or 0))}" for text, x, y in cells
            ]
    yield head
    is_short_range = isinstance(result.shifts, range) and width < 600  # which `str` writes, quickly
    for first in range(0, len(ranks), _PIECE):
        shifts = list(
            map(str if is_short_range else exact_text, result.shifts[first : first + _PIECE])
        )
        if suffix not in _TEXT[1:]:
            shifts = [shift.ljust(width) for shift in shifts]
        rows = map(str.__add__, shifts, map(row_endings.__getitem__, ranks[first : first + _PIECE]))
        yield (between if first else "") + before + (between + before).join(rows)
    yield end
