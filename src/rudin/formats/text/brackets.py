"""Pairing brackets, and reading the array that a pair contains."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from rudin.algebra.arrays import MAX_AXES, Array
from rudin.formats.documents import Source
from rudin.formats.text.entries import (
    count,
    is_entry,
    refusal,
    require_signs_among_units,
    values_of,
)
from rudin.formats.text.tokens import Token, single


@dataclass(slots=True)
class Bracket:
    """A pair of brackets, or a LaTeX matrix. Like a token, it has a kind, a text and a place."""

    kind: ClassVar[str] = "bracket"
    text: str  # the opening one
    line: int
    start: int
    end: int
    items: list["Item"]


Item: TypeAlias = Token | Bracket

UNFINISHED = "it ends in '...', and only the terms given are used"
_FULL_LINE = 64  # characters; NumPy wraps a list before 75
_OPENING = {")": "(", "]": "[", "}": "{"}
_LAYOUT = ("comma", "semicolon", "newline", "tab", "bar", "quote", "comment", "ellipsis")


def nest(tokens: Iterable[Token], source: Source) -> list[Item]:
    """Return the tokens with each pair of brackets as one item.

    An unpaired bracket stays a token.
    """
    items: list[Item] = []
    opened: list[int] = []  # where the brackets that are still open stand in `items`
    for token in tokens:
        if token.kind == "close" and opened and _pair(items[opened[-1]].text, token.text):
            first, *inner = items[opened[-1] :]
            items[opened.pop() :] = [Bracket(first.text, first.line, first.start, token.end, inner)]
            continue
        if token.kind == "open":
            opened.append(len(items))
            if len(opened) > MAX_AXES:
                message = f"the brackets nest more than {MAX_AXES} deep. Remove some."
                raise source.error(token.line, message)
        items.append(token)
    return items


def _pair(opening: str, closing: str) -> bool:
    return opening == _OPENING[closing] if closing in _OPENING else opening.startswith("\\")


def holds_data(bracket: Bracket, source: Source) -> bool:
    """Return whether brackets are meant as an array.

    `[3 x 3]` is not, but `[0 1 x 1]` is a faulty one.
    """
    content = [item for item in bracket.items if item.kind not in _LAYOUT]
    inner = [item for item in content if isinstance(item, Bracket)]
    tokens = [item for item in content if isinstance(item, Token)]
    numbers = sum(min(count(t), 9) for t in tokens if is_entry(t, source))
    words = sum(not is_entry(t, source) for t in tokens)
    if inner:
        return not words and any([holds_data(item, source) for item in inner])  # noqa: C419
    if bracket.text == "(" or not words:
        return numbers > 0 and not words
    has_semicolons = any(item.kind == "semicolon" for item in bracket.items)
    return numbers >= (1 if has_semicolons else 3) * words


def arrays_in(bracket: Bracket, source: Source) -> list[Array]:
    """Return the array in some brackets, or several if they hold matrices of different sizes."""
    inner = _inner(bracket, source)
    if not inner:
        return [_flat_or_rows(bracket, source, outermost=True)]
    parts = [_nested(item, source) for item in inner]
    unequal = len({part.shape for part in parts}) > 1
    if unequal and all(part.ndim > 1 and len(part) == part.shape[1] for part in parts):
        return parts
    return [_joined(bracket, inner, parts, source)]


def _inner(bracket: Bracket, source: Source) -> list[Bracket]:
    """Return the brackets directly inside a pair.

    If there are any, there may be no other entries.
    """
    inner = [item for item in bracket.items if isinstance(item, Bracket)]
    for item in bracket.items if inner else ():
        if isinstance(item, Token) and item.kind == "ellipsis":
            raise refusal(item, source)
        if isinstance(item, Token) and item.kind not in _LAYOUT:
            raise source.error(item.line, "lists and numbers are mixed. Nest them evenly.")
    return inner


def _nested(bracket: Bracket, source: Source) -> Array:
    inner = _inner(bracket, source)
    if inner:
        return _joined(bracket, inner, [_nested(item, source) for item in inner], source)
    return _flat_or_rows(bracket, source, outermost=False)


def _joined(bracket: Bracket, inner: list[Bracket], parts: list[Array], source: Source) -> Array:
    """Stack the inner arrays along a new axis, or along two if semicolons divide them into rows."""
    array = stacked(parts, [item.line for item in inner], source)
    rows = _rows(bracket, by_lines=False)
    if len(rows) < 2 or len(rows) == len(parts):
        return array
    widths = [np.empty(len(row)) for row in rows]
    shape = stacked(widths, [row[0].line for row in rows], source).shape
    return array.reshape(*shape, *array.shape[1:])


def stacked(parts: list[Array], lines: list[int], source: Source) -> Array:
    """Stack arrays along a new axis, or raise an error that names the line of a ragged one."""
    for part, line in zip(parts, lines, strict=True):
        if part.shape != parts[0].shape:
            raise source.error(
                line,
                f"the rows are ragged: one has {part.size} entries where the first has "
                f"{parts[0].size}. Give every row the same length.",
            )
    return np.array(parts, np.result_type(*{part.dtype for part in parts}))


def _flat_or_rows(bracket: Bracket, source: Source, outermost: bool) -> Array:
    """Return the entries in a pair of brackets as a list or as a table.

    Semicolons separate rows. Line ends do too, as in MATLAB, if the rows then make a square and are
    not just a long list that NumPy has wrapped.
    """
    has_semicolons = any(
        item.kind == "semicolon" or (item.kind in ("run", "lines") and ";" in item.text)
        for item in bracket.items
    )
    latex = bracket.text.startswith("\\")
    before = source.text[max(bracket.start - 6, 0) : bracket.start]
    by_numpy = not has_semicolons and (
        not outermost or before[-1:] in ("", "\n") or before == "array("
    )
    rows = _rows(
        bracket,
        not latex and (has_semicolons or outermost),
        apart=has_semicolons,
        joins=not by_numpy,
    )
    if rows and rows[-1][-1].kind == "ellipsis" and outermost and not has_semicolons:
        source.note(UNFINISHED, rows[-1].pop().line)
        rows = [[item for row in rows for item in row]]
    values = [values_of((t for t in row if isinstance(t, Token)), source) for row in rows or [[]]]
    cells = [item for row in rows for item in row if isinstance(item, Token)]
    require_signs_among_units(cells, values, source)
    has_equal_rows = len(values) > 1 and len({len(row) for row in values}) == 1
    is_square = has_equal_rows and len(values) == len(values[0])
    is_wrapped = has_equal_rows and by_numpy and _is_wrapped(bracket, source)
    if len(values) > 1 and (has_semicolons or (is_square and not is_wrapped)):
        if not has_semicolons and re.search(r",[ \t]*\n", source.text[bracket.start : bracket.end]):
            source.warn("each line of this list was taken for a row", bracket.line)
        return stacked(values, [row[0].line for row in rows], source)
    if has_equal_rows and not is_wrapped:
        source.warn("the lines were joined into one list; semicolons would make rows", bracket.line)
    return values[0] if len(values) == 1 else np.concatenate(values)


def _is_wrapped(bracket: Bracket, source: Source) -> bool:
    """Return whether lines that would make a square are a list that NumPy has wrapped.

    It aligns them under the bracket. Short lines of signs, or of a group's elements, are rows.
    """
    lines = source.text[bracket.start : bracket.end - 1].split("\n")
    if "," in lines[0] or len(lines) < 2 or lines[1][:1] != " ":
        return source.text[bracket.start - 1] == "("
    width, are_signs = len(lines[-1]), not re.search(r"[^-1\s\[]", lines[0] + lines[1])
    aligned = all(len(line) <= width and line[-1:] != "]" for line in lines)
    return aligned and width > (_FULL_LINE if are_signs or source.order else _FULL_LINE // 6)


def _rows(
    bracket: Bracket, by_lines: bool, apart: bool = False, joins: bool = False
) -> list[list[Item]]:
    """Return the entries of each row within a pair of brackets.

    Args:
        bracket: the pair of brackets.
        by_lines: whether a line end separates rows, as a semicolon does.
        apart: whether to split a token that contains numbers from several rows.
        joins: whether `...` at the end of a line continues the row, as in MATLAB.
    """
    rows: list[list[Item]] = [[]]
    before = "open"  # the kind of the last item that matters
    has_continued = False
    for unsplit in bracket.items:
        spans_rows = apart and (
            unsplit.kind == "lines" or (unsplit.kind == "run" and ";" in unsplit.text)
        )
        for item in single([unsplit]) if spans_rows and isinstance(unsplit, Token) else [unsplit]:
            # Before the closing bracket, `...` may also stand for entries that are left out.
            may_continue = joins and (unsplit is not bracket.items[-1] or has_continued)
            if may_continue and (before, item.kind) == ("ellipsis", "newline"):
                rows[-1].pop()
                has_continued = True
            elif item.kind == "semicolon" or (item.kind == "newline" and by_lines):
                rows.append([])
            elif item.kind == "comma" and before in ("comma", "open"):
                rows[-1].append(Token("missing", "before a comma", item.line, item.start))
            elif item.kind == "ellipsis" or item.kind not in _LAYOUT:
                rows[-1].append(item)
            if item.kind not in ("comment", "tab", "quote"):
                before = item.kind
    return [row for row in rows if row]
