"""Collecting the arrays in a text that may also contain titles, prompts and footers."""

import re
from decimal import Decimal
from itertools import takewhile

import numpy as np

from rudin.algebra.arrays import in_simplest_dtype
from rudin.errors import quoted
from rudin.formats.documents import Numbers, Source, Span
from rudin.formats.text.entries import count, is_entry, refusal
from rudin.formats.text.labels import named_table
from rudin.formats.text.lines import Gap, Part, Prose, Row, parts_of, require_no_rows_within
from rudin.formats.text.tables import tables
from rudin.formats.text.tokens import Token


def arrays(tokens: list[Token], source: Source) -> list[Numbers]:
    """Return every array in a text. Each records the spans of the text that it consumed."""
    parts = parts_of(tokens, source)
    collected: list[Numbers] = []
    heading: Prose | None = None  # the text above the rows
    scale, position = None, 0
    while position < len(parts):
        part, end = parts[position], position + 1
        if isinstance(part, Numbers):
            collected.append(part)
        elif table := named_table(parts, position, source):
            numbers, end = table
            numbers.spans += _spans_of(parts[position:end])
            collected.append(numbers)
        elif isinstance(part, Row) and (not part.label or _is_data(part)):
            end = _section_end(parts, position, part)
            section = [_scaled(x, scale) for x in parts[position:end] if isinstance(x, Row | Gap)]
            _add_section(collected, section, heading, source)
        elif isinstance(part, Prose) and part.scale:
            source.note(f"the entries are multiplied by {part.scale:g}", part.line)
            source.interpreted.append(part.span)
            scale = part.scale
        elif text := _text_of(part):
            _require_no_row(text, parts, position, source)
            scale = scale if text.column else None
        if not isinstance(part, Gap):
            heading = _text_of(part)
        position = end
    return collected


def _scaled(part: Row | Gap, scale: float | None) -> Row | Gap:
    """Multiply a row by MATLAB's common factor. This is done in decimal, so 0.07 times 100 is 7."""
    if isinstance(part, Row) and scale:
        parts = np.stack([part.values.real, part.values.imag], -1).ravel().tolist()
        exact = np.array([float(Decimal(repr(x)) * Decimal(repr(scale))) for x in parts])
        part.values = in_simplest_dtype(exact.view(complex).reshape(part.values.shape))
    return part


def _spans_of(parts: list[Part] | list[Row | Gap]) -> list[Span]:
    return [span for part in parts if isinstance(part, Row) for span in part.spans]


def _text_of(part: Part) -> Prose | None:
    return part if isinstance(part, Prose) else part.label if isinstance(part, Row) else None


def _is_data(row: Row) -> bool:
    """Return whether a row with words before it is data, like `u = 0 1 1 0` but not `Order: 12`."""
    word = bool(row.cells and re.fullmatch("[0-3]{8,}", row.cells[0].text))
    return row.assigned and (row.width > 1 or row.bracketed or row.goes_on or word)


def _section_end(parts: list[Part], position: int, first: Row) -> int:
    """Return the index after the last part that belongs with the row at this position."""
    end, last = position + 1, first
    while end < len(parts) and not last.unfinished:
        part = parts[end]
        if isinstance(part, Row) and not part.label and _same_style(part, first):
            last = part
        elif not isinstance(part, Gap):
            break
        end += 1
    if first.label and not first.goes_on:
        # It heads the rows below only if it makes them a square.
        rows = [part for part in parts[position:end] if isinstance(part, Row)]
        widths = {row.width for row in rows}
        if widths != {sum(len(row.values) for row in rows)} and last.line != first.line:
            return position + 1
    return end


def _same_style(row: Row, first: Row) -> bool:
    if not row.width or (row.cells and row.cells[0].kind == "signs"):
        return True  # `...` or a rule
    numbered = (row.index is None) == (first.index is None) and row.index != 1
    return row.bracketed == first.bracketed and numbered


def _add_section(
    collected: list[Numbers], section: list[Row | Gap], heading: Prose | None, source: Source
) -> None:
    first = section[0]
    assert isinstance(first, Row)
    if heading and heading.column:
        _add_block(collected, section, heading, source)
        return
    new = tables(section, heading, source)
    for numbers in new[:1]:
        numbers.spans = _spans_of(section)
        if first.label and first.bracketed:
            numbers.name = first.label.text
        elif first.label:
            numbers.weak = not numbers.square
    collected += new


def _add_block(
    collected: list[Numbers], section: list[Row | Gap], heading: Prose, source: Source
) -> None:
    """Add a block of columns to the last array, since R and MATLAB print a wide matrix
    in blocks.
    """
    rows = [part for part in section if isinstance(part, Row)]
    in_step = all(row.index in (None, number) for number, row in enumerate(rows, 1))
    if len({row.values.shape[1:] for row in rows}) > 1 or not in_step:
        raise source.error(heading.line, "the rows below are ragged or out of step. Paste all.")
    block = np.concatenate([row.values for row in rows])
    if heading.column == 1:
        collected.append(Numbers(source.place(heading.line), block))
    elif (
        collected
        and collected[-1].values.shape == (len(block), (heading.column or 0) - 1) + block.shape[2:]
    ):
        collected[-1].values = np.hstack([collected[-1].values, block])
    else:
        raise source.error(heading.line, "these columns continue no matrix. Paste the whole print.")
    collected[-1].spans += [heading.span, *_spans_of(section)]


def _require_no_row(text: Prose, parts: list[Part], position: int, source: Source) -> None:
    """Refuse a line that is more likely a faulty row than prose."""
    require_no_rows_within(source, text.line, text.text)
    part = parts[position]
    words = [cell for cell in text.cells if not is_entry(cell, source)]
    if not words or text.column or (isinstance(part, Row) and part.assigned):
        return
    if _is_like_a_neighbouring_word(text, parts, position):
        fault = f"{quoted(text.text)} is neither signs nor digits"
        raise source.error(text.line, f"{fault}. Write the entries apart, like 1 i -1.")
    numbers = sum(count(cell) for cell in text.cells if is_entry(cell, source))
    above, below = (_plain_width(parts, place) for place in (position - 1, position + 1))
    fits = numbers + len(words) in (above, below) and numbers > len(words)
    goes_on = numbers + len(words) == above and text.cells[0].text.lstrip("+-")[:1].isdigit()
    leading = sum(map(count, takewhile(lambda cell: is_entry(cell, source), text.cells)))
    fits |= leading > 1 and leading in (above, below)  # a row with a remark after it
    in_cells = len(re.findall(r"[,;\t](?! )", text.text.rstrip(",;\t"))) + 1
    is_number = is_entry(text.cells[0], source) and text.cells[0].text[-1:].isdigit()
    fits |= in_cells > 1 and in_cells in (above, below) and is_number
    holes = all(word.kind in ("missing", "ellipsis") for word in words)
    if fits or goes_on or holes or numbers >= 3 * len(words):
        raise refusal(words[0], source)


def _is_like_a_neighbouring_word(text: Prose, parts: list[Part], position: int) -> bool:
    """Return whether a line like `+i+` stands next to a row like `++-` of the same length."""
    is_quaternary = re.fullmatch(r"[-+ij]+", text.text) is not None
    is_mostly_numeric = 2 * len(re.findall("[-+0-9]", text.text)) > len(text.text)
    if len(text.text) < 2 or len(text.cells) > 1 or not (is_quaternary or is_mostly_numeric):
        return False
    neighbours = (
        part for part in parts[max(position - 1, 0) : position + 2] if isinstance(part, Row)
    )
    return any([len(cell.text) for cell in row.cells] == [len(text.text)] for row in neighbours)


def _plain_width(parts: list[Part], position: int) -> int | None:
    part = parts[position] if 0 <= position < len(parts) else None
    return part.width if isinstance(part, Row) and not part.label else None
