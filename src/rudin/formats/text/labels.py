"""Headers, an index and labels, as pandas, R, b-files and Cayley tables have them.

They are taken off here, before a table has any meaning. Numbers are labels only if the text marks
them so, if they stand alike on both sides, or if they count and would hardly do so by chance. The
last is a choice between readings, and so gets a warning.
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np

from rudin.algebra.arrays import Array, are_integers
from rudin.algebra.integer_text import brief_text
from rudin.errors import InputError
from rudin.formats.documents import Numbers, Source
from rudin.formats.files import names_b_file
from rudin.formats.text.lines import Gap, Part, Prose, Row

_ODDS = 16  # against counting by chance; two entries of Z4 begin with 0, 1 once in so many times
_SAMPLE = 4096  # entries or characters that show what the rest of a table is like
_EMPTY_CORNER = re.compile(r'[,;\t&]|""|\| *\|')
_BY_PYTHON = re.compile(r"\.0(?![0-9])|j\)|[0-9][0-9.]{16}")  # which writes 0.0 or 0j, never 0


def is_rule(part: Part) -> bool:
    """Return whether a row of signs could be a horizontal rule, like `--+------`,
    between numbers.
    """
    if not isinstance(part, Row) or part.label or not part.cells:
        return False
    return all(c.kind == "signs" for c in part.cells) and any("--" in c.text for c in part.cells)


def unlabelled(rows: list[Row], heading: Prose | None, source: Source) -> Numbers | None:
    """Return the rows as one table without its header and index, or None if they are ragged."""
    head, *body = rows
    place, widths = source.place(head.line), {row.values.shape[1:] for row in body}
    if head.values.shape == (1, head.width) and widths == {(head.width + 1,)}:
        cells = np.concatenate([row.values for row in body])
        if not _heads_all_but_the_index(head, cells):
            return None
        if head.label:
            source.interpreted.append(head.label.span)
        return _beside_index(place, cells)
    if widths - {head.values.shape[1:]}:
        return None
    cells = np.concatenate([row.values for row in rows])
    if cells.ndim != 2 or not head.cells:
        return Numbers(place, cells)
    if heading and _leaves_the_first_column_unnamed(heading, head, cells, source):
        source.interpreted.append(heading.span)
        return _beside_index(place, cells)
    has_header = heading is not None and names_the_columns(heading, head)
    if heading and has_header:
        source.interpreted.append(heading.span)
    if len(cells) > 1 and _counts_up(cells[0]) and _is_header(cells, head, source):
        if not head.is_ruled:
            source.warn("this line was taken for a header, since it numbers the columns", head.line)
        return Numbers(place, cells[1:])
    height, width = cells.shape
    counts = min(height, width) > 1 and _counts_up(cells[:, 0]) and not source.rectangular
    if counts and (_is_a_matrix(cells[:, 1:], source) or _is_an_index(cells, head, source)):
        return _without_counting(Numbers(place, cells), source)
    return Numbers(place, cells, has_header=has_header)


def names_the_columns(heading: Prose, first_row: Row) -> bool:
    """Return whether a line is the header of a table of delimited values, with a name for each."""
    line = heading.text[:_SAMPLE].replace("\n", " ").strip(" |").removesuffix("\\\\").rstrip(",;\t")
    delimiter = next(
        (mark for mark in first_row.separator + "|&" if mark in line.replace(" ", "")), "|"
    )
    names = next(csv.reader([line], delimiter=delimiter), [])
    if first_row.width == 1 and len(heading.cells) > 1 and not line.startswith('"'):
        return False  # Several words above one column are more likely a title.
    return len(names) == first_row.width and all(re.match(r"[ \"$]*[^\W\d]", x) for x in names)


def _leaves_the_first_column_unnamed(
    heading: Prose, head: Row, cells: Array, source: Source
) -> bool:
    """Return whether a header marks the first column as an index, by naming only the others.

    pandas and spreadsheets write an empty first cell. R quotes the names or indents them.
    """
    if not len(heading.cells) == head.width - 1 > 0:
        return False
    if _EMPTY_CORNER.match(heading.text) and not head.opens_empty:
        return True
    if source.text[head.cells[0].start - 1] == '"' and heading.text.startswith('"'):
        return _counts_up(cells[:, 0])
    is_indented = heading.span[0] > 0 and source.text[heading.span[0] - 1] == " "
    return is_indented and _counts_up(cells[:, 0]) and not _is_a_matrix(cells, source)


def without_index(numbers: Numbers, source: Source) -> Numbers:
    """Return an array without a column that merely counts its rows, if it is a tall table."""
    cells, is_b_file = numbers.values, names_b_file(source.path)
    is_table = cells.ndim == 2 and cells.dtype.kind != "b" and numbers.form not in ("word", "sound")
    if numbers.offset is not None or not is_table:
        return numbers
    height, width = cells.shape
    if width < 2 or source.rectangular or (height <= width and not (is_b_file and width == 2)):
        return numbers
    if (
        numbers.has_header
        and height > 4
        and _counts_up(cells[:, -1])
        and not _counts_up(cells[:, 0])
    ):
        source.warn("the last column counts the rows, and was dropped")
        table = _beside_index(numbers.place, np.roll(cells, 1, axis=1))
        return replace(numbers, values=table.values, offset=table.offset, as_written=cells)
    if (index := _as_integers(cells[:, 0])) is None or (width > 2 and source.entries == "terms"):
        return numbers
    breaks = np.count_nonzero(np.diff(index) != 1)
    nearly_counts = (
        width == 2 and height > 4 and 4 * breaks <= height and index.max() - index.min() > 3
    )
    return (
        _without_counting(numbers, source) if not breaks or nearly_counts or is_b_file else numbers
    )


def _without_counting(numbers: Numbers, source: Source) -> Numbers:
    is_b_file = numbers.form == "b-file" or names_b_file(source.path)
    if not (is_b_file and numbers.values.shape[1] == 2):
        source.warn("the first column counts the rows, and was dropped")
    table = _beside_index(numbers.place, numbers.values)
    return replace(numbers, values=table.values, offset=table.offset, as_written=numbers.values)


def _beside_index(place: str, cells: Array) -> Numbers:
    """Return the columns after the first. If there is only one, the index gives its offset."""
    index, rest = _as_integers(cells[:, 0]), cells[:, 1:]
    if index is None or rest.shape[1] > 1:
        return Numbers(place, rest, offset=0)
    for position in np.flatnonzero(np.diff(index) != 1):
        before, after = (brief_text(int(index[position + step])) for step in (0, 1))
        raise InputError(
            f"{place}: in this list the index {after} follows {before}. "
            "Give every index once, in order."
        )
    return Numbers(place, rest[:, 0], offset=int(index[0]))


def _as_integers(labels: Array) -> Array | None:
    """Return the labels as integers, or None if they are not integers."""
    if labels.dtype == object:
        return labels if all(isinstance(label, int) for label in labels) else None
    is_integral = are_integers(labels.real, 2**62) and not labels.imag.any()
    return labels.real.astype(np.int64) if is_integral else None


def _counts_up(labels: Array) -> bool:
    """Return whether the labels are consecutive integers from 0 or from 1."""
    return any(np.array_equal(labels, np.arange(len(labels)) + first) for first in (0, 1))


def _heads_all_but_the_index(head: Row, cells: Array) -> bool:
    """Return whether a first row that is one entry short is a header above an index column."""
    header, index = head.values[0], cells[:, 0]
    if not head.cells or (head.goes_on and not head.opens_empty):
        return False
    if np.array_equal(header, index) and len(set(index.tolist())) == len(index) > 1:
        return True
    if head.opens_empty or head.is_ruled or head.label:
        return _counts_up(header) and (not head.label or bool((np.diff(index) == 1).all()))
    no_stray = max(len(header), len(index)) > 2 or len(header) == len(index)
    return _counts_up(header) and _counts_up(index) and header[0] == index[0] and no_stray


def _is_header(cells: Array, head: Row, source: Source) -> bool:
    """Return whether a first row of consecutive numbers is a header, in a table without
    an index.
    """
    height, width = len(cells) - 1, cells.shape[1]
    if head.is_ruled or source.rectangular:
        return head.is_ruled
    if width == 1:
        first, _, rest = source.text[head.cells[0].start :][:_SAMPLE].partition("\n")
        if first != "0" or (cells.dtype.kind not in "fc" and ".0" not in rest):
            return False
        if not (by_python := bool(_BY_PYTHON.search(rest))):
            source.warn("the first 0 was taken for an entry, and not a header", head.line)
        return by_python
    if height > 1 and width == 2 and _counts_up(cells[:4, 0]):
        return False  # a b-file
    is_known = _is_a_matrix(cells[1:], source) or bool(height == 1 and width > 4)
    return is_known or _is_an_index(cells.T, head, source)


def _is_a_matrix(cells: Array, source: Source) -> bool:
    """Return whether the cells are a square of signs, or of what may be the elements of a group."""
    if cells.shape[0] != cells.shape[1] or source.group:
        return len(cells) == len(cells.T)
    return bool((abs(cells) == 1).all() or np.isin(cells, range(len(cells))).all())


def _is_an_index(cells: Array, head: Row, source: Source) -> bool:
    """Return whether a first column 0, 1, 2, ... is an index, and not entries like the others.

    It is if entries drawn from the other columns would rarely or never count up in this way.
    """
    text = source.text[head.cells[0].start :][:_SAMPLE]
    if not re.match(r"0(?:[,;\t]\S| & | +\| )", text) or _is_a_matrix(cells, source):
        return False
    others = np.unique(cells[:_SAMPLE, 1:_SAMPLE].astype(complex))
    odds = len(others) ** min(len(cells), _ODDS)
    if not (is_index := odds > _ODDS or not np.isin(cells[:, 0].astype(complex), others).all()):
        source.warn("the numbers that count from 0 were taken for entries", head.line)
    return bool(is_index)


def named_table(parts: list[Part], position: int, source: Source) -> tuple[Numbers, int] | None:
    """Return a table with words among its labels that begins at this part, and the part after it.

    The first row may be a header above labelled rows, the indices of one row of terms, or itself
    the first of the labelled rows. The result is None if it is none of these.
    """
    head = parts[position]
    if isinstance(head, Prose):
        return _cayley_table(parts, position, head, source)
    if not isinstance(head, Row) or head.bracketed or len(head.values) > 1 or head.goes_on:
        return None
    place, size, head_counts_up = (
        source.place(head.line),
        head.width,
        _counts_up(head.values.ravel()),
    )
    if head.label and not head.assigned:
        wider = dict(
            takewhile(lambda x: getattr(x[1], "width", 0) > size, _following(parts, position))
        )
        rows = [row for row in wider.values() if isinstance(row, Row) and not row.label]
        if 0 < len(rows) == len(wider) and (table := unlabelled([head, *rows], None, source)):
            return table, max(wider) + 1
    if not (named := _named_rows(parts, position, head)):
        return None
    values, end = np.concatenate([row.values for row in named.values()]), max(named) + 1
    is_square = len(named) + 1 == size
    if head_counts_up and head.label and len(named) == 1 and size > 2:
        source.warn("this line was taken for the indices of the terms below it", head.line)
        return Numbers(place, values[0], offset=int(head.values[0, 0])), end
    is_marked = head.opens_empty or head.is_ruled or (head.label and not is_square and size > 1)
    if head_counts_up and (len(named) == size > 1 or (is_marked and not head.assigned)):
        if is_marked:
            source.interpreted += [row.label.span for row in (head, *named.values()) if row.label]
        else:
            source.warn("this line was taken for a header, since it numbers the columns", head.line)
        return Numbers(place, values), end
    in_cells = size > 1 or re.search(r"[,;\t|&]", head.label.text if head.label else "")
    if head.label and in_cells and (is_square or not head.assigned):
        return Numbers(place, np.concatenate([head.values, values])), end
    return None


def _named_rows(parts: list[Part], position: int, head: Row) -> dict[int, Row]:
    """Return, by position, the next rows that are as wide and each have a label of their own."""
    named: dict[int, Row] = {}
    labels = set[str]()
    for place, row in islice(_following(parts, position), head.width if head.assigned else None):
        if not isinstance(row, Row) or not row.label or row.bracketed or row.width != head.width:
            break
        if row.goes_on or row.label.text in labels:
            break
        named[place] = row
        labels.add(row.label.text)
    return named


def _following(parts: list[Part], position: int) -> Iterator[tuple[int, Part]]:
    """Yield the position and content of the next parts up to a blank line, skipping rules."""
    near = takewhile(
        lambda i: not getattr(parts[i], "blank", False), range(position + 1, len(parts))
    )
    return ((i, parts[i]) for i in near if not (isinstance(parts[i], Gap) or is_rule(parts[i])))


def _cayley_table(
    parts: list[Part], position: int, head: Prose, source: Source
) -> tuple[Numbers, int] | None:
    """Read a table whose entries are the words of its header, after a corner like `+`,
    if it is one.
    """
    letters = [cell.text for cell in head.cells[1:]]
    number, rows = {letter: place for place, letter in enumerate(letters)}, {}
    for letter, (place, part) in zip(letters, _following(parts, position), strict=False):
        words = [cell.text for cell in part.cells] if isinstance(part, Prose) else []
        if len(words) != len(letters) + 1 or words[0] != letter or set(words) - number.keys():
            return None
        rows[place] = [number[word] for word in words[1:]]
    if not 1 < len(rows) == len(number) == len(letters):
        return None
    key = ", ".join(f"{letter} = {element}" for letter, element in number.items())
    source.note(f"a Cayley table, whose letters are numbered {key}", head.line)
    source.interpreted += [x.span for x in parts[position : max(rows) + 1] if isinstance(x, Prose)]
    return Numbers(source.place(head.line), np.array(list(rows.values()))), max(rows) + 1
