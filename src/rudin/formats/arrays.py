"""Arrays of integers as they are really kept: rows of text, brackets, LaTeX, or .npy."""

import io
import math
import re
from fractions import Fraction
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from rudin.algebra.arrays import MAX_AXES, Array, integer_array
from rudin.errors import InputError, quoted
from rudin.formats.files import Notify, PathLike, atomic, write_text
from rudin.limits import require

_NUMBER = re.compile(r"[+-]?[0-9]{1,30}(?:\.[0-9]{0,30})?(?:[eE][+-]?[0-9]{1,2})?")
_WORD = re.compile(r"\([^()]*\)|[^\s,;|&]+")
_MISSING = re.compile(
    r'(?im)(?:^|(?<=[,;\t]))[ "]*'
    r'(#N/A|#[A-Z/0]+[!?]|n/?a|nan|null|-?inf|-?infinity|"")[ "]*(?=$|[,;\t])'
)
_TOKEN = re.compile(r"[\[\]{}();\n]|[^\[\]{}();,\s]+")


def read(text: str, notify: Notify, *, terms: bool = False) -> Array:
    """The array in a text. Tuples become a last axis; signs become 1 and -1.

    Lines of unequal length are one wrapped list if they end in commas, or if they hold `terms`.
    """
    for gap in _MISSING.finditer(text):
        start = text.rfind("\n", 0, gap.start()) + 1
        line = text[start : gap.end() + 999].partition("\n")[0]
        # Empty cells may pad a title or fill a whole row, but not stand for a number.
        if gap[1] != '""' or line.strip() == '""':
            number = text.count("\n", 0, start) + 1
            raise InputError(f"line {number}: the value {gap[1]} is missing. Fill it in.")
    text = re.sub(r"(?m)(#|%|//).*|^[ \t]*\"?sep=.*", "", text)
    text = re.sub("[\"']", "", text)
    if "\\begin" in text:
        text = _latex(text)
    opening = re.search(r"[\[{]\s*[\[{(]*\s*[-+0-9]|\(\s*\(\s*[-+0-9(]", text)
    # Brackets in a title, with plain rows below, open nothing.
    below = text[max(map(text.rfind, "])}")) :].partition("\n")[2]
    if opening and not re.search(r"(?m)^[ \t,;]*[-+0-9]", below):
        return integer_array(_bracketed(text[opening.start() :]), "the rows")
    return integer_array(_rows(text, notify, terms), "the rows")


def read_npy(content: bytes) -> Array:
    """The integers in a .npy file. Nothing is unpickled."""
    file = io.BytesIO(content)
    try:
        old = np.lib.format.read_magic(file) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, fortran, dtype = header(file)
        if dtype.kind not in "biuf" or min(shape, default=0) < 0:
            raise ValueError(f"it holds {dtype}, not numbers")
        values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        values = values.reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # NumPy's header parser raises many kinds
        raise InputError(f"the .npy file cannot be read: {error}. Save an integer array.") from None
    return integer_array(values, "the entries")


def _latex(text: str) -> str:
    body = re.search(r"\\begin\{(?:\w*matrix\}|array\}\s*\{[^}]*\})(.*?)\\end", text, re.S)
    if not body:
        raise InputError("the LaTeX has no matrix. Use pmatrix, bmatrix or array.")
    return " ".join(body[1].replace("\\hline", "").split()).replace("\\\\", "\n")


def _entry(word: str, where: str) -> int:
    if word in ("+", "-"):
        return int(word + "1")
    if len(word) < 16 and word.isascii() and word.isdigit():
        return int(word)
    if _NUMBER.fullmatch(word) and (value := Fraction(word)).denominator == 1:
        return value.numerator
    raise InputError(f"{where}: {quoted(word)} is not an integer. Mend or remove it.")


def _bracketed(text: str) -> Any:
    """Nested brackets. Within one pair, semicolons or else line ends part rows, as in MATLAB."""
    stack: list[list[Any]] = []
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in "[{(":
            stack.append([])
            if len(stack) > MAX_AXES:
                raise InputError(f"the brackets nest more than {MAX_AXES} deep. Remove some.")
        elif token in "]})":
            closed = _parted(stack.pop())
            if stack:
                stack[-1].append(closed)
                continue
            rest = text[match.end() :]
            if re.match(r"[\s,]*[\[{]", rest):  # one pair of brackets a row, as Sage prints
                return _bracketed(f"[{text}]")
            if re.match(r"[\s,]*[-+0-9*\]}]", rest):
                raise InputError(f"{quoted(rest.strip())} follows the matrix. Remove it.")
            return closed
        else:
            stack[-1].append(token if token in ";\n" else _entry(token, "in the brackets"))
    raise InputError("a bracket is never closed. Add the closing one.")


def _parted(items: list[Any]) -> list[Any]:
    flat = [item for item in items if not isinstance(item, str)]
    if ";" not in items and any(isinstance(item, list) for item in flat):
        return flat
    rows: list[list[Any]] = [[]]
    for item in items:
        if isinstance(item, str):
            rows.append([])
        else:
            rows[-1].append(item)
    rows = [row for row in rows if row]
    # Lines that do not make a square are one long row, wrapped.
    square = all(len(row) == len(rows) for row in rows)
    return rows if len(rows) > 1 and (";" in items or square) else flat


def _is_title(line: str) -> bool:
    """Whether a line has a word, and is not mostly numbers."""
    words = _WORD.findall(line[:999])
    numbers = sum(bool(_NUMBER.fullmatch(word)) for word in words)
    return 2 * numbers <= len(words) and any(
        re.search(r"[^-+0-9\s,.()]", word) and not _NUMBER.fullmatch(word) for word in words
    )


def _rows(text: str, notify: Notify, terms: bool) -> list[Any]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|")]
    titles = list(takewhile(lambda line: _is_title(line[1]), lines[:20]))
    lines = lines[len(titles) :]
    for n, title in titles:
        notify(f"skipped line {n} as a title: {quoted(title)}")
    if not lines:
        raise InputError("no numbers were found. Give a matrix, terms, an automaton or a morphism.")
    if len(lines) == 1 and ";" in lines[0][1]:
        parts = [part for part in lines[0][1].split(";") if part.strip()]
        if any(len(part.strip()) > 2 for part in parts) or all(
            len(p.strip()) == len(parts) for p in parts
        ):
            lines = [(lines[0][0], part) for part in parts]
    require(len(text) // 2, "table entries", "this file")
    words = [(n, _WORD.findall(line)) for n, line in lines]
    if all(len(row) == 1 and re.fullmatch(r"[0-9]+|[+-]+", row[0]) for _, row in words):
        # One word a line: its characters are the entries, unless it is a column of numbers.
        widths = {len(row[0]) for _, row in words}
        padded = any(len(row[0]) > 1 and row[0][0] in "0+-" for _, row in words)
        if padded or len(words) == 1 or widths == {len(words)}:
            words = [(n, list(row[0])) for n, row in words]
    for n, line in lines:
        if re.search(r"[0-9] *(?:, *,|; *;|\t *\t)[,;\t ]*[-+0-9]", line):
            raise InputError(f"line {n} has an empty cell. Fill it in.")
    rows = [[_cell(word, f"line {n}") for word in row] for n, row in words]
    wrapped = terms or all(line.rstrip().endswith(",") for _, line in lines[:-1])
    if wrapped and len({len(row) for row in rows}) > 1:
        return [entry for row in rows for entry in row]
    return rows


def _cell(word: str, where: str) -> Any:
    if word[0] == "(" and word[-1] == ")":
        return [_entry(part, where) for part in re.findall(r"[^\s,;()]+", word)]
    return _entry(word, where)


def matrix_text(matrix: Array) -> str:
    """Aligned rows of numbers."""
    width = len(str(matrix.max()))
    return "\n".join(" ".join(str(x).rjust(width) for x in row) for row in matrix.tolist())


def write_array(path: PathLike, array: Array) -> None:
    """Write .npy; a matrix of integers may also go to .csv, or else to plain rows."""
    suffix = Path(path).suffix.lower()
    if suffix == ".npy":
        with atomic(path) as file:
            np.save(file, array)
    elif array.ndim > 2 or array.dtype.kind not in "iu":
        raise InputError("this array is no matrix of integers. End the file's name in .npy.")
    elif suffix == ".csv":
        write_text(
            path, "".join(",".join(map(str, row)) + "\n" for row in np.atleast_2d(array).tolist())
        )
    else:
        write_text(path, matrix_text(np.atleast_2d(array)) + "\n")
