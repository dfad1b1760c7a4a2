"""Each line of a text as what it is: a row of numbers, a whole array, a gap, or other text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import quoted
from rudin.formats.documents import Numbers, Source, Span
from rudin.formats.text.brackets import Bracket, Item, holds_data, nest, stacked
from rudin.formats.text.code import Literal, literals
from rudin.formats.text.entries import count, is_entry, refusal, values_of
from rudin.formats.text.tokens import Token

_HARD = ("comma", "semicolon", "tab")  # two of these in a row enclose an empty cell
_PUNCTUATION = (*_HARD, "bar", "quote")
_RULER = re.compile(r"[-+=|:_*~\[\]\s]*")
# A line of numbers alone; or two that each end in two numbers, as rows with labels do.
_ROWS_BELOW = re.compile(
    r"\n[ \t]*+[-+0-9][-+0-9 \t,;]*+$|(?:\n.*[0-9][ \t,;]++[-+]?[0-9]++[ \t]*+$){2}", re.MULTILINE
)
_ACCOUNTING_NEGATIVE = re.compile(r"(?<=[,;\t])\([0-9.]+\)(?=[,;\t]|$)|^\([0-9.]+\)(?=,)")
_LOOKED_THROUGH = re.compile(
    r"^(?:\w+ ?= ?)?(?:(?:np\.)?array\(|Matrix\()?$|dtype=\w+|\\right.|\\left."
)
_SAYS_SOMETHING = re.compile(r"[^\s,;.'\"()\[\]{}]")
_OVER_A_RULE = re.compile(r"\s*\\midrule|[ \t]*\n\|[ :]*-")  # a header, in TeX or Markdown
_SCALE = re.compile(r"1\.0+e[-+]([0-9]{2,3}) \*")
_COLUMNS = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|and) [0-9]+)?:?")


@dataclass(slots=True)
class Gap:
    """A line with no content. Unless it is `blank`, it holds a comment or a rule."""

    line: int
    blank: bool = False


@dataclass(slots=True)
class Prose:
    """A line that is not a row of numbers. `cells` are its words and numbers."""

    line: int
    text: str
    cells: list[Token]
    span: Span
    scale: float | None = None  # it is MATLAB's common factor of the rows below
    column: int | None = None  # it heads a block of a wide matrix, from this column


@dataclass(slots=True)
class Row:
    """A row of a table; or many lines of one width, if `values` has several rows."""

    line: int
    values: Array
    spans: list[Span]  # where its entries stand in the text
    cells: list[Token] = field(default_factory=list)
    label: Prose | None = None  # the whole line, if words come before the numbers
    assigned: bool = False  # those words end in `=` or `:`
    bracketed: bool = False
    index: int | None = None  # R's `[3,]` or `[17]`
    separator: str = " "
    opens_empty: bool = False
    is_ruled: bool = False  # the rule of a header stands below it
    goes_on: bool = False  # it ends in a comma
    unfinished: bool = False  # it ends in `...`

    @property
    def width(self) -> int:
        """The number of entries in a row."""
        return int(self.values.shape[1])


Part = Gap | Prose | Row | Numbers


def parts_of(tokens: list[Token], source: Source) -> list[Part]:
    """Return the gaps, prose, rows and arrays of a text in order.

    Brackets that span several lines belong to the first of those lines.
    """
    parts: list[Part] = []
    items: list[Item] = []
    above: list[Item] = []
    for item in [*nest(tokens, source), Token("newline", "", 0, len(source.text))]:
        if item.kind != "newline":
            items.append(item)
            continue
        content = [x for x in items if x.kind != "comment"]
        if content and not _is_markdown_rule(content, above):
            parts += _line(content, source)
        else:
            parts.append(Gap(item.line, blank=not items))
            source.interpreted += [(x.start, x.end) for x in content]
        items, above = [], content
    return parts


def _is_markdown_rule(items: list[Item], above: list[Item]) -> bool:
    """Return whether a line is the `| - |` under a header, and not one more row of signs."""
    if not above or above[0].text != "|" or any(item.kind == "signs" for item in above):
        return False
    return items[0].text == "|" and not any(item.text.strip("|-") for item in items)


def _line(items: list[Item], source: Source) -> list[Part]:
    """Return the parts of one line, trying the fixed forms first and plain rows last."""
    line = items[0].line
    if items[0].kind == "lines":
        return _many_lines(items[0], source)
    text = source.text[items[0].start : items[-1].end]
    if text == '""':
        raise refusal(Token("missing", text, line, 0), source)
    if all(item.kind in _PUNCTUATION for item in items):
        return [Gap(line, blank=True)]
    may_be_signs = all(item.kind in ("signs", *_PUNCTUATION) for item in items)
    if _RULER.fullmatch(text) and not may_be_signs and _is_rule(items, text):
        if len(text) > 2:  # A shorter one may be an operator.
            source.interpreted.append(_span_of(items))
        return [Gap(line)]
    _require_paired(items, source)
    if printed := _printed_by_r(items, text, source) or _tuples(items, source):
        return [printed]
    if _ACCOUNTING_NEGATIVE.search(text) and not re.search(r"[^\W\d]|[\[{]", text):
        raise source.error(
            line, "a number in parentheses may be negative, as in accounts. Write it like -1 or 1."
        )
    arrays = literals(items, source)
    alone = all(item.kind in ("bracket", *_PUNCTUATION) for item in items)
    if any(alone or literal.values.size > 1 for literal in arrays):
        return list(_arrays(arrays, items, source))
    return _plain(items, text, source)


def _span_of(items: list[Item] | list[Token]) -> Span:
    return items[0].start, items[-1].end


def require_no_rows_within(source: Source, line: int, text: str) -> None:
    """Refuse prose that has lines of numbers, which brackets have joined to its first line."""
    if _ROWS_BELOW.search(text):
        raise source.error(line, "these brackets hold both rows and other text. Remove that.")


def _is_rule(items: list[Item], text: str) -> bool:
    """Return whether a line of dashes is a horizontal rule, like Sage's `[--+--]`, and
    not signs.
    """
    first = items[0]
    if len(items) > 1 or not isinstance(first, Bracket):
        return not any(item.kind in ("bracket", "open", "close") for item in items)
    return not first.items or (len(first.items) == 1 and "--" in text)


def _many_lines(token: Item, source: Source) -> list[Part]:
    """Return the rows in a token of many lines, with a new `Row` wherever their width changes."""
    assert isinstance(token, Token)
    codes = np.frombuffer(f"\n{token.text}\n".encode(), np.uint8)
    in_a_number = ~np.isin(codes, list(b" ,;\t\n"))
    breaks = np.flatnonzero(codes == ord("\n"))
    numbers_before = np.searchsorted(
        np.flatnonzero(in_a_number[1:] & ~in_a_number[:-1]), breaks
    )  # numbers so far
    # The shape of a line encodes its width, and whether it ends in a comma.
    shapes = 2 * np.diff(numbers_before) + (codes[breaks[1:] - 1] == ord(","))
    cuts = [0, *(np.flatnonzero(np.diff(shapes)) + 1).tolist(), len(shapes)]
    values, rows = values_of([token], source), list[Part]()
    for first, end in pairwise(cuts):
        text = token.text[breaks[first] : breaks[end] - 1]
        cell = Token("lines", text, token.line + first, token.start + int(breaks[first]))
        table = values[numbers_before[first] : numbers_before[end]].reshape(end - first, -1)
        separator = next((mark for mark in ",;\t" if mark in text[:999]), " ")
        rows.append(
            Row(
                cell.line,
                table,
                [_span_of([cell])],
                [cell],
                separator=separator,
                goes_on=text.rstrip().endswith(","),
            )
        )
    return rows


def _require_paired(items: list[Item], source: Source) -> None:
    """Refuse an unpaired bracket, except in a sentence such as `on [0, 1)` or `1) first`."""
    lone = [at for at, item in enumerate(items) if item.kind in ("open", "close")]
    if not lone:
        return
    kinds = [item.kind for item in items]
    item = items[lone[0]]
    cut_off = item.kind == "open" and kinds[lone[0] + 1 :][:1] in ([], ["bracket"], ["open"])
    if cut_off or "word" not in kinds or (item.kind == "open" and "assign" in kinds[: lone[0]]):
        fault = "is never closed" if item.kind == "open" else "closes nothing"
        raise source.error(item.line, f"the bracket {quoted(item.text)} {fault}. Pair it.")


def _printed_by_r(items: list[Item], text: str, source: Source) -> Part | None:
    """Read a line that R printed with `[,1] [,2]`, `[1,]` or `[17]`. Return None for any other."""
    if heads := re.fullmatch(r"\[,([0-9]{1,9})\](?:\s++\[,[0-9]++\])*+", text.strip()):
        return Prose(items[0].line, text, [], _span_of(items), column=int(heads[1]))
    index = re.match(r"\[([0-9]{1,9}),?\]", text)
    cells = [item for item in items[1:] if item.kind not in _PUNCTUATION]
    tokens = [cell for cell in cells if isinstance(cell, Token)]
    if not index or not cells or len(tokens) < len(cells):
        return None
    if not all(is_entry(token, source) or token.kind == "missing" for token in tokens):
        return None
    return Row(
        items[0].line,
        values_of(tokens, source)[None],
        [_span_of(items)],
        tokens,
        index=int(index[1]),
    )


def _tuples(items: list[Item], source: Source) -> Row | None:
    """Read a row of tuples such as `(0,0) (0,1)`. Return None for any other line."""
    cells = [item for item in items if item.kind not in _PUNCTUATION]
    pairs = [c for c in cells if isinstance(c, Bracket) and c.text == "(" and holds_data(c, source)]
    if len(pairs) < len(cells) or any(x.kind == "bracket" for c in pairs for x in c.items):
        return None
    tuples = [literal.values for pair in pairs for literal in literals([pair], source)]
    values = stacked(tuples, [pair.line for pair in pairs], source)
    if len(pairs) < 2 or values.ndim != 2:
        return None
    rows = 1 + sum(item.kind == "semicolon" for item in items[:-1])
    is_a_square = rows < len(pairs) and len(pairs) == rows * rows
    return Row(
        items[0].line,
        values.reshape(rows if is_a_square else 1, -1, values.shape[1]),
        [_span_of(items)],
    )


def _arrays(arrays: list[Literal], items: list[Item], source: Source) -> Iterator[Part]:
    """Yield the arrays of a line, and any prose after them.

    A flat list with nothing around it becomes a `Row`, since Sage prints a matrix in that way.
    """
    position, line = items[0].start, items[0].line
    ends = [literal.start for literal in arrays[1:]] + [items[-1].end]
    for literal, end in zip(arrays, ends, strict=True):
        before, after = source.text[position : literal.start], source.text[literal.end : end]
        if _SAYS_SOMETHING.search(_LOOKED_THROUGH.sub("", before)):
            # Lines that end in a comma are the arguments before it, like the sizes of a matrix.
            require_no_rows_within(source, line, re.sub(r",\s+", ",", before).rpartition("\n")[0])
        position, line = max(position, literal.end), literal.line
        name = re.search(r"(\w{1,99})\S{0,99}? {0,9}(?::?=|<-)[^=]{0,99}$", before[-200:])
        numbering = literal.values.size == 1 and source.text[literal.start] == "("
        if literal.values.ndim == 1 and not numbering and not re.search(r"[\w>?]", before + after):
            yield Row(line, literal.values[None], literal.spans, bracketed=True)
        elif literal.values.ndim == 1 and len(arrays) == 1 and name and not after.strip():
            label = Prose(line, name[1], [], _span_of(items))
            yield Row(
                line,
                literal.values[None],
                literal.spans,
                label=label,
                assigned=True,
                bracketed=True,
            )
        else:
            weak = literal.values.size == 1 or (literal.values.ndim == 1 and not name)
            yield Numbers(
                source.place(line),
                literal.values,
                weak=weak,
                name=name[1] if name else "",
                spans=literal.spans,
            )
    if _SAYS_SOMETHING.search(_LOOKED_THROUGH.sub("", after)):
        last_line = line + source.text.count("\n", literal.start, literal.end)
        yield Prose(last_line, after, [], (literal.end, items[-1].end))


def _plain(items: list[Item], text: str, source: Source) -> list[Part]:
    """Read a line without arrays.

    Numbers up to its end are a row, and what precedes is its label.
    """
    line = items[0].line
    cells = [x for x in items if isinstance(x, Token) and x.kind not in (*_PUNCTUATION, "assign")]
    heads = _COLUMNS.fullmatch(text.strip())
    scale = float(text[:-1]) if _SCALE.fullmatch(text) else None
    prose = Prose(line, text, cells, _span_of(items), scale, int(heads[1]) if heads else None)
    unfinished = bool(cells) and cells[-1].kind == "ellipsis"
    label_length = len(items)
    for item in reversed(items):
        entry = isinstance(item, Token) and is_entry(item, source)
        if not (entry or item.kind in _PUNCTUATION or (unfinished and item is cells[-1])):
            break
        label_length -= 1
    tail = [
        item for item in items[label_length:] if isinstance(item, Token) and item.kind != "ellipsis"
    ]
    entries = [token for token in tail if token.kind not in _PUNCTUATION]
    if not label_length and _has_corner(entries):
        label_length, tail, entries = 1, tail[tail.index(entries[1]) :], entries[1:]
    if unfinished and not label_length and not entries:
        return [Row(line, np.zeros((1, 0), np.int8), [_span_of(items)], unfinished=True)]
    names = {token.text for token in entries if token.text.isalpha()}
    has_holes = any(cell.kind == "missing" for cell in cells)
    if heads or has_holes or not entries or len(names) == len(entries) > 1:
        return [prose]
    if len(entries) == 1 and len(entries[0].text) > 999 and entries[0].text.isdigit():
        # This is a word of digits. Its value as a number is only a placeholder.
        rows = [Row(line, np.full((1, 1), 2**64, object), [_span_of(entries)], entries)]
    else:
        rows = _rows(tail, source, strict=not label_length)
    if label_length:
        oeis = re.fullmatch(r"A[0-9]{6}", items[0].text) and label_length == 1
        prompt = items[label_length - 1].kind == "assign" or items[label_length - 1].text.endswith(
            ">"
        )
        rows[0].label, rows[0].assigned = prose, bool(oeis or prompt)
    rows[0].is_ruled = bool(_OVER_A_RULE.match(source.text, items[-1].end))
    rows[-1].unfinished = unfinished
    if unfinished:
        rows[-1].spans.append(_span_of(cells[-1:]))
    return [*rows] if len(rows) == 1 else [*rows, Gap(line)]


def _has_corner(entries: list[Token]) -> bool:
    """Return whether a row is the head of an addition table, like `+ 0 1 2`, and not a
    row of signs.
    """
    rest = entries[1:]
    digits = all(token.kind in ("number", "run") for token in rest)
    return len(rest) > 1 and entries[0].text == "+" and digits and rest[0].text[0] == "0"


def _rows(tokens: list[Token], source: Source, strict: bool) -> list[Row]:
    """Return one row, or several if semicolons separate groups of entries as in `0 0; 0 1`.

    A `strict` line has no label, and is refused if it has an empty cell or a comma within a cell.
    """
    groups: list[list[Token]] = [[]]
    marks: list[str] = []  # the separators since the last entry
    used: set[str] = set()
    opens_empty = quoted_comma = False
    quotes = 0
    for token in tokens:
        if token.kind in _HARD:
            marks.append(token.kind)
            quoted_comma |= token.kind == "comma" and quotes % 2 == 1
        elif token.kind in _PUNCTUATION:
            quotes += token.text == '"'
        else:
            if strict and groups[0] and len(marks) > len(set(marks)):
                raise source.error(token.line, "there is an empty cell. Fill it in.")
            if not groups[0]:
                opens_empty = bool(marks) or tokens[0].text == "&"
            elif "semicolon" in marks:
                groups.append([])
            used.update(sorted(marks)[:1] if groups[0] else ())
            groups[-1].append(token)
            marks = []
    line, cells = groups[0][0].line, [token for group in groups for token in group]
    if strict and ((quoted_comma and quotes > 2) or {"comma", "tab"} <= used):
        message = "a comma stands inside a cell. Write numbers without one."
        raise source.error(line, message)
    in_csv = any(token.kind == "run" and ";" in token.text for token in cells)
    sign_words = any(token.kind == "signs" and len(token.text) > 1 for token in cells)
    if in_csv or not (sign_words or any(sum(map(count, group)) > 1 for group in groups)):
        groups = [cells]
    separator = "," if "comma" in used or "," in cells[0].text else " "
    if "semicolon" in used or in_csv:
        separator += ";"
    separator = "\t" if "tab" in used or "\t" in cells[0].text else separator
    rows = [
        Row(line, values_of(g, source)[None], [_span_of(g)], g, separator=separator) for g in groups
    ]
    rows[0].opens_empty, rows[-1].goes_on = opens_empty and strict, marks == ["comma"]
    return rows
