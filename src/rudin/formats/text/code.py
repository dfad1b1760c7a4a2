"""Arrays inside a line of code or prose. Nothing is evaluated.

A function that only changes an array's type is looked through, and a transpose is carried out. Any
other function of a matrix is refused. The rest of the line stays uninterpreted.
"""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import InputError, quoted
from rudin.formats.documents import Source, Span
from rudin.formats.text.brackets import Bracket, Item, arrays_in, holds_data, stacked

_NAME = re.compile(r"[^\W\d][\w.]*")
_KEEPING = re.compile(
    r"(?:as|nd|immutable|dense|sparse|integer|float|double|half|long|int|short|char)?_?"
    r"(?:array|matrix|mat|tensor|list|vector|tuple)"
    r"|(?:matrix|table)form|grid|dataframe|series|u?int[0-9]*|double|single|float[0-9]*|word"
    r"|print|disp|display|show|rec|dict|blockadditive|termlist|identify|difference_condition"
)
_TRANSPOSING = ("transpose", "transposedmat", "mattranspose", "t")
# Arguments that say only how the entries are stored.
_TYPE_ARGUMENT = re.compile(r"\bdtype *= *['\"]?[\w.]+|(?<=\() *(?:ZZ|QQ)(?= *,)")
_R_DIMENSIONS = re.compile(r"\s*,\s*(?:dim|\.Dim)\s*=\s*c\(([0-9]{1,9}),\s*([0-9]{1,9})\)\s*\)")


@dataclass
class Literal:
    """An array, and the positions of its own brackets in the text."""

    values: Array
    line: int
    start: int
    end: int
    spans: list[Span]  # where its entries stand
    column_major: bool = False  # R's c(...), which fills a matrix by columns


def literals(items: list[Item], source: Source) -> list[Literal]:
    """Return the arrays among these items, from left to right."""
    arrays = []
    for position, item in enumerate(items):
        if not isinstance(item, Bracket) or _is_index(items, position):
            continue
        name = _function(items, position)
        inner = _called(name, item, source) if name else _bare(item, source)
        if name and inner:
            source.interpreted.append((items[position - 1].start, item.start))
        if any(literal.values.size > 1 for literal in inner):
            inner = _with_transpose_marks(inner, items, position - bool(name), position + 1, source)
        arrays += inner
    return arrays


def _function(items: list[Item], at: int) -> str:
    """Return the word directly before a bracket, like `array` in `array([0, 1])`, or else ""."""
    word = items[at - 1]
    touches = at and word.kind == "word" and word.end == items[at].start
    return word.text if touches and word.text[-1].isalnum() else ""


def _is_index(items: list[Item], at: int) -> bool:
    """Return whether a bracket belongs to a prompt or a name, as in `Out[1]:` and
    `M{1}(2, :) =`.
    """
    bracket = items[at]
    assert isinstance(bracket, Bracket)
    if sum(item.kind == "bracket" for item in bracket.items) > 1 or bracket.text[0] == "\\":
        return False
    if any(item.kind == "semicolon" for item in bracket.items):
        return False
    after = (item.kind for item in items[at + 1 : at + 9])
    return next((kind for kind in after if kind not in ("bracket", "prompt")), "") == "assign"


def _bare(bracket: Bracket, source: Source) -> list[Literal]:
    if not holds_data(bracket, source):
        return literals(bracket.items, source)
    arrays = arrays_in(bracket, source)
    span = bracket.start, bracket.end
    return [Literal(values, bracket.line, *span, [span]) for values in arrays]


def _called(name: str, bracket: Bracket, source: Source) -> list[Literal]:
    """Return the arrays that a call of a function produces, for the few functions that are known.

    Any other function of a matrix is refused. Any other function of a list yields nothing.
    """
    function = name.rpartition(".")[2].lower() if _NAME.fullmatch(name) else ""
    if name == "c" and bracket.text == "(":
        return [replace(literal, column_major=True) for literal in _bare(bracket, source)]
    inner = literals(bracket.items, source)
    if name == "structure" and inner:
        return _with_r_dimensions(inner[0], bracket, source)
    keeps_the_entries = _KEEPING.fullmatch(function)
    is_one_array = len(inner) > 1 or any(item.kind == "semicolon" for item in bracket.items)
    if (is_one_array or (keeps_the_entries and not inner and bracket.text != "(")) and holds_data(
        bracket, source
    ):
        inner = _bare(bracket, source)  # Int8[0 0; 0 1], or Maxima's matrix([0, 0], [0, 1])
    if function in ("rbind", "cbind") and inner:
        rows = stacked([x.values for x in inner], [x.line for x in inner], source)
        # Whatever else the call holds stays uninterpreted.
        spans = [span for literal in inner for span in literal.spans]
        inner = [Literal(rows, bracket.line, bracket.start, bracket.end, spans)]
        return inner if function == "rbind" else _transposed(inner, source)
    if function in _TRANSPOSING and len(inner) == 1:
        return _transposed(inner, source)
    if keeps_the_entries:
        arguments = _TYPE_ARGUMENT.finditer(source.text, bracket.start, bracket.end)
        source.interpreted += [argument.span() for argument in arguments]
        shaped = len(inner) == 1 and inner[0].values.ndim == 1 and function == "matrix"
        return [_shaped(inner[0], bracket, source)] if shaped else inner
    if any(literal.values.ndim > 1 and literal.values.size > 1 for literal in inner):
        raise unevaluated(name, bracket.line, source)
    return []


def _shaped(literal: Literal, call: Bracket, source: Source) -> Literal:
    """Return the square of `Matrix(3, 3, [...])` in Magma or Sage, or of
    `matrix(c(...), 3)` in R.
    """
    sizes = {item.text for item in call.items if item.kind == "number"}
    side = math.isqrt(literal.values.size)
    if not sizes:
        return literal
    if sizes != {str(side)} or side * side != literal.values.size:
        raise source.error(call.line, "the sizes given to matrix() make no square of its entries.")
    words = [item.text for item in call.items if item.kind == "word"]
    if literal.column_major and set(words) - _MATRIX_WORDS:
        raise unevaluated("matrix", call.line, source)
    arguments = (x for x in call.items if x.kind == "number" or x.text in _MATRIX_WORDS)
    source.interpreted += [(argument.start, argument.end) for argument in arguments]
    by_columns = literal.column_major and not any(_TRUTH.get(word) for word in words)
    return replace(
        literal, values=literal.values.reshape(side, side, order="F" if by_columns else "C")
    )


_TRUTH = {"TRUE": True, "T": True, "FALSE": False, "F": False}
_MATRIX_WORDS = {"c", "data", "nrow", "ncol", "byrow", "=", *_TRUTH}


def _with_r_dimensions(literal: Literal, call: Bracket, source: Source) -> list[Literal]:
    """Return the matrix that R's `dput` prints as `structure(c(...), dim = c(2, 3))`."""
    dimensions = _R_DIMENSIONS.fullmatch(source.text, literal.end, call.end)
    shape = (int(dimensions[1]), int(dimensions[2])) if dimensions else ()
    if not dimensions or math.prod(shape) != literal.values.size:
        raise unevaluated("structure", call.line, source)
    source.interpreted.append(dimensions.span())
    return [replace(literal, values=literal.values.reshape(shape, order="F"))]


def unevaluated(function: str, line: int, source: Source) -> InputError:
    """Return the error for a function that is applied to the data."""
    message = f"{quoted(function)} may change the data, and rudin runs no code. Give the result."
    return source.error(line, message)


def _with_transpose_marks(
    arrays: list[Literal], items: list[Item], first: int, after: int, source: Source
) -> list[Literal]:
    """Apply the transpose marks that follow items[first:after]."""
    in_quotes = first and items[first - 1].text == "'"
    while after < len(items):
        mark = items[after]
        if mark.kind != "transpose" and (mark.text != "'" or in_quotes):
            break
        arrays = _transposed(arrays, source)
        if mark.text == "'":  # MATLAB's mark also conjugates
            arrays = [replace(literal, values=literal.values.conj()) for literal in arrays]
        source.interpreted.append((mark.start, mark.end))
        after += 1
    return arrays


def _transposed(arrays: list[Literal], source: Source) -> list[Literal]:
    for literal in arrays:
        if literal.values.ndim > 2 or len(arrays) > 1:
            raise source.error(literal.line, "only one matrix can be transposed. Write it out.")
        source.note("the matrix is transposed, as the text asks", literal.line)
    return [replace(literal, values=np.ascontiguousarray(literal.values.T)) for literal in arrays]
