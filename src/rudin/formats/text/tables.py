"""Joining adjacent rows of numbers into one table, several matrices, or a list."""

import re
from dataclasses import replace
from itertools import chain, groupby, pairwise, takewhile

import numpy as np

from rudin.algebra.arrays import Array
from rudin.formats.documents import Numbers, Source
from rudin.formats.text.brackets import UNFINISHED
from rudin.formats.text.entries import digits_of, require_signs_among_units
from rudin.formats.text.labels import is_rule, names_the_columns, unlabelled
from rudin.formats.text.lines import Gap, Prose, Row
from rudin.limits import require

Paragraph = list[Row]
_PADDED = re.compile(r"(?<![0-9.eE+-])0[0-9]")
_SHORTEST_WORD = 4  # of bits; 10, 11 and 100 are more likely numbers


def tables(section: list[Row | Gap], heading: Prose | None, source: Source) -> list[Numbers]:
    """Return the arrays in a section, which is a run of rows with only gaps between them."""
    unfinished = isinstance(section[-1], Row) and section[-1].unfinished
    if unfinished:
        source.note(UNFINISHED, section[-1].line)
    if not (paragraphs := _paragraphs(section)):
        return []
    _warn_of_joined_words(paragraphs, source)
    if are_words := _are_words(paragraphs, source):
        paragraphs = [[_spelt(row, paragraphs) for row in paragraph] for paragraph in paragraphs]
    rows = [row for paragraph in paragraphs for row in paragraph]
    require(sum(row.values.size for row in rows) // 2, "table entries", "this table")
    _require_plain_cells(rows, source)
    place, is_list = source.place(rows[0].line), unfinished or source.entries in ("terms", "digits")
    if rows[0].index is not None:
        return [Numbers(place, _printed_by_r(rows, source))]
    if source.rectangular and all(len(paragraph) > 1 for paragraph in paragraphs):
        arrays = [_table(paragraph, heading, False, source) for paragraph in paragraphs]
    elif is_list or _indexed(rows) or not (arrays := _matrices(paragraphs, heading, source)):
        arrays = [_table(rows, heading, is_list or are_words, source)]
        _warn_of_holes(section, arrays[0], rows, source)
        _warn_of_a_leading_length(arrays[0], rows[0], source)
    if len(arrays) < _blocks_between_blank_lines(section) and not _indexed(rows):
        source.warn("rows that blank lines separate were joined into one array", rows[0].line)
    for numbers in arrays:
        numbers.values = (
            numbers.values.ravel() if unfinished and not _indexed(rows) else numbers.values
        )
        numbers.weak = numbers.values.size == 1 or all(map(is_rule, rows))
        numbers.form = "word" if are_words else numbers.form
    return arrays


def _paragraphs(section: list[Row | Gap]) -> list[Paragraph]:
    """Split the rows at gaps, and at horizontal rules between numbers."""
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


def _are_words(paragraphs: list[Paragraph], source: Source) -> bool:
    """Return whether numbers like 0110 are words, in which each digit is an entry.

    They are if the user says so. Otherwise there must be evidence, and the user is warned: leading
    zeros, long blocks of bits, a single or very long number, or lengths that make a square.
    """
    rows = [row for paragraph in paragraphs for row in paragraph]
    is_asked = source.entries == "digits"
    if not is_asked and not (rows[0].cells and re.match(r" *[0-9]{2}", rows[0].cells[0].text)):
        return False
    text = "\n".join(" ".join(cell.text for cell in row.cells) for row in rows)
    are_digits = not re.search(r"[^0-9\s;]", text)
    if is_asked and not are_digits:
        raise source.error(rows[0].line, "--entries digits needs digits and spaces only.")
    if is_asked or not are_digits or any("," in row.separator or row.bracketed for row in rows):
        return is_asked
    lengths = [len(word) for word in re.findall("[0-9]+", text)]
    heights = [sum(len(row.values) for row in paragraph) for paragraph in paragraphs]
    have_equal_lengths = len(set(lengths[:-1])) == 1 and lengths[-1] <= lengths[0]
    has_leading_zeros = bool(_PADDED.search(text))
    are_bits = have_equal_lengths and lengths[0] >= _SHORTEST_WORD and not re.search("[2-9]", text)
    # In a large group, a number such as 1011 may be an element.
    are_bits &= source.order <= 10 ** min(lengths[0] - 1, 9)
    if all(row.width == 1 for row in rows):  # one word a line, unless it is a column of numbers
        make_squares = source.order and set(lengths) in ({sum(heights)}, set(heights))
        too_long = lengths[0] > len(str(2**53))
        are_words = (
            has_leading_zeros or are_bits or len(lengths) == 1 or bool(make_squares) or too_long
        )
    elif len(rows) == 1 and ";" in rows[0].separator:
        are_words = set(lengths) == {rows[0].width}
    else:  # a square of short numbers like 01 is a matrix whose entries are padded
        is_a_padded_matrix = all(row.width == sum(heights) for row in rows) and set(lengths) in (
            {2},
            {3},
        )
        are_words = (
            have_equal_lengths
            and (has_leading_zeros or are_bits)
            and not (is_a_padded_matrix and source.entries != "terms")
        )
    if are_words:
        source.warn(
            "each digit was taken for an entry, as --entries digits would say", rows[0].line
        )
    return are_words


def _blocks_between_blank_lines(section: list[Row | Gap]) -> int:
    is_blank = [isinstance(x, Gap) for x in section if isinstance(x, Row) or x.blank]
    return sum(not blank for blank, _ in groupby(is_blank))


def _warn_of_joined_words(paragraphs: list[Paragraph], source: Source) -> None:
    """Warn of a row like `++-+ +++-`, which may be one sequence or a pair."""
    for row in chain.from_iterable(paragraphs):
        words = [cell for cell in row.cells if cell.kind == "signs"]
        if len(words) > 1 and any(len(word.text) > 1 for word in words):
            source.warn("the words of signs on a line were joined into one row", row.line)
            return


def _warn_of_a_leading_length(numbers: Numbers, first_row: Row, source: Source) -> None:
    """Warn of a list whose first entry exceeds all the others, and is their number."""
    if (
        first_row.bracketed
        or numbers.offset is not None
        or numbers.values.size not in numbers.values.shape
    ):
        return
    first, others = numbers.values.flat[0], numbers.values.ravel()[1:]
    if first == len(others) > 0 and (abs(others) < len(others)).all():
        remark = f"the first entry, {len(others)}, was taken for a term, and may be the length"
        source.warn(remark, first_row.line)


def _spelt(row: Row, paragraphs: list[Paragraph]) -> Row:
    """Return a row with each digit as an entry.

    It keeps its lines if they share the digits evenly.
    """
    is_typed_matrix = ";" in row.separator and len(paragraphs) == len(paragraphs[0]) == 1
    digits, height = digits_of(row.cells), row.width if is_typed_matrix else len(row.values)
    return replace(row, values=digits.reshape(1 if len(digits) % height else height, -1), cells=[])


def _require_plain_cells(rows: list[Row], source: Source) -> None:
    """Refuse decimal commas, and a sign among numbers where it may be an operator or a blank."""
    mixed = {row.line for row in rows if row.separator == ",;" and row.width == 2}
    if len(mixed) > 1:  # on a line of its own, `0,0;1,0` is a typed matrix
        message = "commas and semicolons are mixed. Write numbers without a decimal comma."
        raise source.error(min(mixed), message)
    cells = [cell for row in rows for cell in row.cells]
    require_signs_among_units(cells, (row.values for row in rows), source)


def _indexed(rows: list[Row]) -> bool:
    """Return whether the rows begin like a b-file, with consecutive indices."""
    first = [line for row in rows[:4] for line in row.values[:4]][:4]
    indices = [line.tolist()[0] for line in takewhile(lambda line: line.shape == (2,), first)]
    return len(indices) > 2 and all(b == a + 1 for a, b in pairwise(indices))


def _matrices(paragraphs: list[Paragraph], heading: Prose | None, source: Source) -> list[Numbers]:
    """Return the rows as square matrices that end where paragraphs do, or nothing if
    they are not.
    """
    matrices, pending, height = list[Numbers](), list[Row](), 0
    accepted_trials: list[Source] = []  # Their remarks count only if the whole reading succeeds.
    for paragraph in paragraphs:
        pending += paragraph
        height += sum(len(row.values) for row in paragraph)
        if abs(height - pending[-1].width) > 1:
            continue
        trial = replace(source, notes=[], warnings=[], interpreted=[])
        table = _under_its_size(pending, trial) or unlabelled(pending, heading, trial)
        if table and (table.square or (table.values.size == 1 and len(paragraphs) > 1)):
            matrices.append(replace(table, form="paragraph" if matrices else ""))
            accepted_trials.append(trial)
            pending, height, heading = [], 0, None
    if pending or not any(matrix.square for matrix in matrices):
        return []
    for trial in accepted_trials:
        source.notes += trial.notes
        source.warnings += trial.warnings
        source.interpreted += trial.interpreted
    return matrices


def _under_its_size(rows: list[Row], source: Source) -> Numbers | None:
    """Return the matrix below a first line that gives its size, as `3` or `3 3`, or else None."""
    head, body = rows[0], rows[1:]
    size = sum(len(row.values) for row in body)
    if size < 2 or head.values.size > 2 or head.values.tolist() not in ([[size]], [[size, size]]):
        return None
    if any(row.values.shape[1:] != (size,) for row in body):
        return None
    source.warn("this line was taken for the size of the matrix below it", head.line)
    return Numbers(source.place(head.line), np.concatenate([row.values for row in body]))


def _table(rows: list[Row], heading: Prose | None, is_list: bool, source: Source) -> Numbers:
    """Return the rows as one table, or as one list that is wrapped over the lines."""
    ragged_row = next(
        (row for row in rows if row.values.shape[1:] != rows[0].values.shape[1:]), None
    )
    wrapped = len(rows) > 1 and all(row.goes_on for row in rows[:-1])
    has_empty_column = rows[-1].goes_on and not ragged_row  # it may, if a comma ends every line
    is_table = source.rectangular or len(rows) == rows[0].width + 1 or _indexed(rows)
    is_table |= heading is not None and names_the_columns(heading, rows[0])
    wrapped &= not (has_empty_column and is_table)
    if any(row.values.ndim != rows[0].values.ndim for row in rows):
        raise source.error(rows[0].line, "tuples and numbers are mixed. Use one or the other.")
    if not wrapped and (table := unlabelled(rows, heading, source)):
        is_plain = table.values.shape[1:] == (2,) and rows[0].separator in " \t"
        return replace(table, form="b-file") if is_plain and _indexed(rows) else table
    if ragged_row and not wrapped and _indexed(rows):
        raise source.error(
            ragged_row.line, "a b-file has an index and a term on each line. Correct it."
        )
    if ragged_row and not (wrapped or is_list):
        raise source.error(
            ragged_row.line,
            f"the rows are ragged: this one has {ragged_row.width} entries where line "
            f"{rows[0].line} has "
            f"{rows[0].width}. Give every row the same length.",
        )
    numbers = Numbers(source.place(rows[0].line), np.concatenate([x.values.ravel() for x in rows]))
    if wrapped and has_empty_column:
        source.warn("the lines were joined into one list, since each ends in a comma")
        numbers.as_written = numbers.values.reshape(-1, rows[0].width)
    return numbers


def _warn_of_holes(
    section: list[Row | Gap], numbers: Numbers, rows: list[Row], source: Source
) -> None:
    """Warn that an empty line or first cell, in a list without indices, may be a missing term."""
    if _indexed(rows) or numbers.square or numbers.offset is not None:
        return
    blank = [gap.line for gap in section if isinstance(gap, Gap) and gap.blank]
    blank += [row.line for row in rows if row.opens_empty and row.separator[0] in ",;"]
    if inside := [line for line in blank if rows[0].line <= line <= rows[-1].line]:
        source.warn("an empty line or first cell was taken for no entry", min(inside))


def _printed_by_r(rows: list[Row], source: Source) -> Array:
    """Return a matrix whose rows R has numbered, or a vector with an index on each line."""
    places = np.cumsum([1] + [row.width for row in rows]).tolist()
    if [row.index for row in rows] == places[:-1]:
        return np.concatenate([row.values.ravel() for row in rows])
    for number, row in enumerate(rows, 1):
        if row.index != number or row.width != rows[0].width:
            raise source.error(row.line, "R's index is out of step here. Paste the whole print.")
    return np.concatenate([row.values for row in rows])
