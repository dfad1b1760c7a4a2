"""Excel's .xlsx files. A sheet is read as text, and no formula is run."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import InputError, optional, quoted
from rudin.formats.binary import reading, require_digits
from rudin.limits import require

_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14  # that Excel opens
_DIGITS = 15  # Excel rounds a number to so many
_ROW_STEPS, _CELL_STEPS = 1500, 1000  # openpyxl takes about so long to write each.
_WHAT, _HINT = "this sheet", "Save it as CSV"


def read(content: bytes) -> dict[str, str]:
    """Return the text of each non-empty sheet, with a line for each row and tabs between cells."""
    with reading(".xlsx"):
        if _has_formulas(content):
            _require_calculated(content)
        sheets = {sheet.title: "\n".join(_lines(sheet)) for sheet in _sheets(content)}
    return {title: text for title, text in sheets.items() if text.strip()}


def _has_formulas(content: bytes) -> bool:
    """Scan the raw XML for formulas, and refuse too many cells before any is parsed."""
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            xml = archive.read(name) if name.startswith("xl/worksheets/") else b""
            require(xml.count(b"</c>"), "tokens", _WHAT, _HINT)
            has_formulas |= any(tag in xml for tag in (b"<f>", b"<f ", b":f>"))
    return has_formulas


def _sheets(content: bytes, formulas: bool = False) -> list[Any]:
    openpyxl = optional("openpyxl", "files")
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record a wrong extent, which would cut the table
    return list(book.worksheets)


def _require_calculated(content: bytes) -> None:
    """Refuse formulas without results.

    A library stores none, or zeros with a request to compute.
    """
    results = [
        (sheet.title, result)
        for written, sheet in zip(_sheets(content, formulas=True), _sheets(content), strict=True)
        for formulas, row in zip(written.iter_rows(), sheet.iter_rows(), strict=True)
        for cell, result in zip(formulas, row, strict=True)
        if cell.data_type == "f"
    ]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        requested = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    placeholders = requested and not any(result.value for _, result in results)
    for title, result in results:
        if placeholders or (result.value is None and result.data_type != "str"):
            raise InputError(
                f"sheet {quoted(title)}: the formula in cell {result.coordinate} was never "
                "calculated. Open the file in a spreadsheet and save it, or give the values."
            )


def _lines(sheet: Any) -> Iterator[str]:
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        if not row:
            yield ""
            continue
        cells += len(row) + 1
        require(cells, "tokens", _WHAT, _HINT)
        texts = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        yield "\t".join(texts).rstrip("\t")


def encode(array: Array, name: str) -> bytes:
    """Return a workbook with one sheet of this name. A one-dimensional array becomes a column."""
    table = array[:, None] if array.ndim == 1 else array
    fits = table.ndim == 2 and np.less_equal(table.shape, (_MOST_ROWS, _MOST_COLUMNS)).all()
    if not fits or table.dtype.kind == "c":
        raise InputError(
            f"a sheet holds real numbers in at most {_MOST_ROWS} rows and {_MOST_COLUMNS} "
            "columns. End the name in .npy."
        )
    require_digits(table, 10**_DIGITS, ".xlsx")
    require(table.size, "tokens", _WHAT, "End the name in .csv")
    require(
        len(table) * _ROW_STEPS + table.size * _CELL_STEPS, "steps", _WHAT, "End the name in .csv"
    )
    book = optional("openpyxl", "files").Workbook(write_only=True)
    sheet, file = book.create_sheet(name), io.BytesIO()
    try:
        for row in table:
            sheet.append(row.tolist())
        book.save(file)
    except BaseException:
        _abandon(sheet)
        raise
    return file.getvalue()


def _abandon(sheet: Any) -> None:
    """After Ctrl-C, end the sheet's XML. Left to the garbage collector, that prints a traceback."""
    with suppress(Exception), closing(sheet._writer):
        sheet.close()
