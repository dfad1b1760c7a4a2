"""Neighbouring rows of numbers as arrays: one matrix, several, or a list of terms."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import InputError, NotWholeError
from rudin.formats.documents import Numbers, Source, line_list
from rudin.formats.text.entries import digits_of
from rudin.formats.text.labels import is_rule, unlabelled
from rudin.formats.text.lines import Gap, Row
from rudin.limits import require

Paragraph = list[Row]
_PADDED = re.compile(r"(?<![0-9.eE+-])0[0-9]")
_SHORTEST_WORD = 4  # of bits; 10, 11 and 100 are more likely numbers


def tables(section: list[Row | Gap], source: Source) -> list[Numbers]:
    """The arrays in rows that only gaps come between."""
    unfinished = isinstance(section[-1], Row) and section[-1].unfinished
    if unfinished:
        source.note(section[-1].line, "the list ends in '...'; only the terms given are used")
    paragraphs = _paragraphs(section)
    if not paragraphs:
        return []
    if source.signal:
        return [_signal(section, [row for paragraph in paragraphs for row in paragraph], source)]
    paragraphs, spelt = _spelt_out(paragraphs, source)
    rows = [row for paragraph in paragraphs for row in paragraph]
    require(sum(row.values.size for row in rows) // 2, "table entries", "this table")
    _require_no_decimal_commas(rows, source)
    place = source.place(rows[0].line)
    terms = unfinished or source.entries in ("terms", "digits")
    if rows[0].index is not None:
        return [Numbers(place, _printed_by_r(rows, source))]
    if source.rectangular and all(len(paragraph) > 1 for paragraph in paragraphs):
        parts = ((part, unlabelled(part, source)) for part in paragraphs)
        return [
            Numbers(
                source.place(part[0].line),
                _joined(part, False, source) if values is None else values,
            )
            for part, values in parts
        ]
    if not (terms or _indexed(rows)) and (matrices := _matrices(paragraphs, source)):
        return matrices
    values = None if spelt or _indexed(rows) else unlabelled(rows, source)
    if values is None:
        values = _joined(rows, terms or spelt, source)
        _note_holes(section, values, rows, source)
    if unfinished and not _indexed(rows):
        values = values.ravel()
    return [Numbers(place, values, weak=values.size == 1 or all(map(is_rule, rows)))]


def _signal(section: list[Row | Gap], rows: list[Row], source: Source) -> Numbers:
    """All the rows as one table, with words of bits as signs."""
    if _are_bits(rows):
        source.note(
            rows[0].line, "read as bits, with 0 as +1 and 1 as -1; commas would keep numbers"
        )
        rows = [replace(row, values=1 - 2 * _spelt(row, len(row.values))) for row in rows]
        wrapped = len({row.width for row in rows}) > 1
        return Numbers(source.place(rows[0].line), _joined(rows, wrapped, source))
    dashes = [row for row in rows if row.cells and all(c.text == "-" for c in row.cells)]
    if dashes and any(np.abs(row.values).max() != 1 for row in rows):
        raise source.error(dashes[0].line, "a dash stands among numbers. Write -1, or remove it.")
    if dashes and any("-1" in cell.text for row in rows for cell in row.cells):
        source.note(dashes[0].line, "each dash is read as -1; if it stands for no value, remove it")
    values = _printed_by_r(rows, source) if rows[0].index is not None else unlabelled(rows, source)
    if values is None:
        values = _joined(rows, rows[-1].unfinished, source)
        _note_holes(section, values, rows, source)
    return Numbers(source.place(rows[0].line), values, weak=values.size == 1)


def _are_bits(rows: list[Row]) -> bool:
    """Whether the rows hold only words like 1110010, which nobody means as amplitudes."""
    texts = (" ".join(cell.text for cell in row.cells) for row in rows)
    if not all(re.fullmatch(r"[01\s]+", text) for text in texts) or "," in rows[0].separator:
        return False
    first = rows[0].cells[0].text.split()[0]
    alone = len(rows) == 1 and rows[0].values.size == 1
    return len(first) >= (2 if alone or first[0] == "0" else _SHORTEST_WORD)


def _spelt(row: Row, height: int) -> Array:
    """Each digit of a row as an entry, in so many lines if they share the digits evenly."""
    digits = digits_of(row.cells)
    return digits.reshape(1 if len(digits) % height else height, -1)


def _paragraphs(section: list[Row | Gap]) -> list[Paragraph]:
    numeric = any(
        isinstance(part, Row) and (part.bracketed or any(c.kind != "signs" for c in part.cells))
        for part in section
    )
    paragraphs: list[Paragraph] = [[]]
    for part in section:
        if isinstance(part, Gap) or (numeric and is_rule(part)):
            paragraphs.append([])
        elif part.width:
            paragraphs[-1].append(part)
    return [paragraph for paragraph in paragraphs if paragraph]


def _spelt_out(paragraphs: list[Paragraph], source: Source) -> tuple[list[Paragraph], bool]:
    """Where numbers like 0110 are words, make each digit an entry; and say whether they were."""
    rows = [row for paragraph in paragraphs for row in paragraph]
    texts = [" ".join(cell.text for cell in row.cells) for row in rows[:1]]
    if source.entries != "digits" and not re.match(r" *[0-9]{2}", texts[0]):
        return paragraphs, False
    texts = [" ".join(cell.text for cell in row.cells) for row in rows]
    if not all(re.fullmatch(r"[0-9\s;]+", text) for text in texts):
        if source.entries == "digits":
            raise source.error(rows[0].line, "--entries digits needs digits and spaces only.")
        return paragraphs, False
    words = [text.replace(";", " ").split() for text in texts[:99]]
    if source.entries != "digits" and not _are_words(paragraphs, texts, words, source):
        return paragraphs, False
    if source.entries != "digits":
        source.note(rows[0].line, "each digit is read as an entry; commas would keep numbers whole")

    def spelt(row: Row) -> Row:
        height = row.width if len(rows) == 1 and ";" in row.separator else len(row.values)
        return replace(row, values=_spelt(row, height))

    return [[spelt(row) for row in paragraph] for paragraph in paragraphs], True


def _are_words(
    paragraphs: list[Paragraph], texts: list[str], words: list[list[str]], source: Source
) -> bool:
    rows = [row for paragraph in paragraphs for row in paragraph]
    if any("," in row.separator or row.bracketed for row in rows):
        return False
    padded = any(_PADDED.search(text) for text in texts)
    lengths = [len(word) for line in words for word in line]
    heights = {sum(len(row.values) for row in paragraph) for paragraph in paragraphs}
    height = sum(len(row.values) for row in rows)
    if all(row.width == 1 for row in rows):  # one word a line, unless it is a column of numbers
        make_squares = set(lengths) in ({height}, heights)
        too_long_for_entries = lengths[0] > len(str(2**53))
        return padded or height == 1 or make_squares or too_long_for_entries
    if len(rows) == 1 and ";" in rows[0].separator:
        return set(lengths) == {rows[0].width}
    in_blocks = len(set(lengths[:-1])) == 1 and lengths[-1] <= lengths[0]
    # A square of short numbers like 01 is a matrix whose entries are padded.
    square = all(row.width == height for row in rows) and set(lengths) in ({2}, {3})
    square &= source.entries != "terms"
    binary = lengths[0] >= _SHORTEST_WORD and not any(re.search("[2-9]", text) for text in texts)
    large_group = (source.order or 0) > 10 ** min(lengths[0] - 1, 9)
    return in_blocks and not square and (padded or (binary and not large_group))


def _require_no_decimal_commas(rows: list[Row], source: Source) -> None:
    """`0,0;1,0` is a typed matrix on a line of its own, but on many lines it may be decimals."""
    mixed = {row.line for row in rows if row.separator == ",;" and row.width == 2}
    if len(mixed) > 1:
        message = "commas and semicolons are mixed. Write whole numbers, without a decimal comma."
        raise source.error(min(mixed), message, NotWholeError)


def _indexed(rows: list[Row]) -> bool:
    """Whether the rows begin like a b-file, with indices that follow one another."""
    first = [line for row in rows[:4] for line in row.values[:4]][:4]
    indices = [line.tolist()[0] for line in takewhile(lambda line: line.shape == (2,), first)]
    return len(indices) > 2 and all(b == a + 1 for a, b in pairwise(indices))


def _matrices(paragraphs: list[Paragraph], source: Source) -> list[Numbers]:
    """The rows as square matrices that end where paragraphs do; nothing if they are not that."""
    notes: list[str] = []  # these count only if the whole reading succeeds
    trial = replace(source, notify=notes.append)
    found, pending, height = [], list[Row](), 0
    for paragraph in paragraphs:
        pending += paragraph
        height += sum(len(row.values) for row in paragraph)
        last, values = pending[-1], None
        if height == 1 == last.width and len(paragraphs) > 1:
            values = last.values
        elif height == last.width > 1 and len({row.values.shape[1:] for row in pending}) == 1:
            values = np.concatenate([row.values for row in pending])
        elif abs(height - last.width) <= 1 and height > 1:
            values = _under_its_size(pending, trial)
            values = unlabelled(pending, trial) if values is None else values
        if values is not None:
            found.append(Numbers(source.place(pending[0].line), values, weak=values.size == 1))
            pending, height = [], 0
    if pending or not any(matrix.square for matrix in found):
        return []
    for note in notes:
        source.notify(note)
    return found


def _under_its_size(rows: list[Row], source: Source) -> Array | None:
    """The matrix below a first line that gives its size, as `3` or `3 3`."""
    head, body = rows[0], rows[1:]
    size = sum(len(row.values) for row in body)
    if head.values.tolist() not in ([[size]], [[size, size]]) or size < 2:
        return None
    if any(row.values.shape[1:] != (size,) for row in body):
        return None
    source.note(head.line, "read as the size of the matrix below it")
    return np.concatenate([row.values for row in body])


def _joined(rows: list[Row], terms: bool, source: Source) -> Array:
    """One table, or one list that is wrapped over the lines."""
    odd = next((row for row in rows if row.values.shape[1:] != rows[0].values.shape[1:]), None)
    wrapped = len(rows) > 1 and all(row.goes_on for row in rows[:-1])
    if rows[-1].goes_on and not odd:
        # An empty last column: of a table if any shape will do, or of a square that lacks one.
        wrapped &= not source.rectangular and len(rows) != rows[0].width + 1
    if _indexed(rows) and not (wrapped and odd):
        if odd:
            raise source.error(odd.line, "a b-file has an index and a term on each line. Mend it.")
        return np.concatenate([row.values for row in rows])
    if any(row.values.ndim != rows[0].values.ndim for row in rows):
        raise source.error(
            rows[0].line, "tuples and numbers are mixed below. Use one or the other."
        )
    if wrapped or (odd and terms):
        return np.concatenate([row.values.ravel() for row in rows])
    if odd:
        raise source.error(
            odd.line,
            f"the rows are ragged: this one has {odd.width} entries where line {rows[0].line} has "
            f"{rows[0].width}. Give every row the same length.",
        )
    return np.concatenate([row.values for row in rows])


def _note_holes(section: list[Row | Gap], values: Array, rows: list[Row], source: Source) -> None:
    """In a list without indices, an empty line or first cell may be a term that is missing."""
    if _indexed(rows) or (values.ndim > 1 and values.shape[0] == values.shape[1]):
        return
    spans = (range(a.line, b.line) for a, b in pairwise(section) if isinstance(a, Gap) and a.blank)
    blank = [line for span in spans for line in span]
    if inside := [line for line in blank if rows[0].line < line < rows[-1].line]:
        source.notify(
            f"nothing stands on {line_list(inside)}; if a term is missing there, "
            "the later terms have moved up"
        )
    if empty := [row.line for row in rows if row.opens_empty]:
        source.notify(f"skipped the empty first cell on {line_list(empty)}")


def _printed_by_r(rows: list[Row], source: Source) -> Array:
    """A matrix whose rows R numbered, or a vector with the place of each line's first entry."""
    places = np.cumsum([1] + [row.width for row in rows]).tolist()
    for number, row in enumerate(rows, 1):
        if row.index not in (number, places[number - 1]):
            raise _out_of_step(row, source)
    if [row.index for row in rows] == places[:-1]:
        return np.concatenate([row.values.ravel() for row in rows])
    for number, row in enumerate(rows, 1):
        if row.index != number:
            raise _out_of_step(row, source)
    return _joined(rows, False, source)


def _out_of_step(row: Row, source: Source) -> InputError:
    return source.error(row.line, "R's index is out of step here. Paste the whole print.")
