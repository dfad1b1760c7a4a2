"""A plus or minus that a space separates from the number after it.

Maxima prints -1 as `- 1`, and so does text that was copied from a PDF. In tables of Hadamard
matrices, however, a lone `-` is the entry -1, and in YAML it marks the items of a list.
"""

from itertools import groupby, pairwise

from rudin.formats.documents import Source
from rudin.formats.text.entries import count
from rudin.formats.text.tokens import Token

_NUMBERS = ("number", "run")
_LAYOUT = ("tab", "comma", "semicolon", "bar", "quote", "open", "close", "comment", "newline")


def with_signs_attached(tokens: list[Token], source: Source) -> list[Token]:
    """Return the tokens with each sign that belongs to the next number joined to that number."""
    if not any(map(_is_lone_sign, tokens)):
        return tokens
    tokens = _attached(tokens, _signs_within_cells(tokens, source.text))
    rows = [row for _, line in groupby(tokens, lambda x: x.line) if (row := _entries(list(line)))]
    signs = [token for row in rows for token in row if _is_lone_sign(token)]
    if not signs:
        return tokens
    if _is_framed_by_dashes(rows):
        rules = {*rows[0], *rows[-1]}
        source.warn("the dashes on the first and the last line were taken for rules")
        return [token for token in tokens if token.kind != "signs" or token not in rules]
    are_items = all(len(row) == 2 and row[0].text == "-" for row in rows)
    if len(rows) > 1 and are_items and not any(_is_lone_sign(item) for _, item in rows):
        raise source.error(
            rows[0][0].line,
            "every line begins with a dash, which may mark an item of a list or be a minus sign. "
            "Remove the marks, or write each sign next to its number.",
        )
    if _may_all_be_attached(rows, signs, source.text):
        if _are_rows_with_lone_signs(rows):
            source.warn("a lone + or - was taken for the entry 1 or -1", signs[0].line)
            return tokens
        source.warn("a sign before a space was joined to the number after it", signs[0].line)
        return _attached(tokens, set(signs))
    if any(token.kind in _NUMBERS and "-" in token.text for row in rows for token in row):
        # A table that writes -1 in one place may mean something else by a dash in another.
        source.warn("a lone + or - was taken for the entry 1 or -1", signs[0].line)
    return tokens


def _is_lone_sign(token: Token) -> bool:
    return token.kind == "signs" and len(token.text) == 1


def _is_unsigned(token: Token) -> bool:
    return token.kind in _NUMBERS and token.text[0] not in "+-"


def _signs_within_cells(tokens: list[Token], text: str) -> set[Token]:
    """Return the signs whose number is certain, since the two fill one cell of a list or table.

    Such a cell lies between commas, or belongs to Maxima's display of a matrix, which has an empty
    pair of brackets between every two rows.
    """
    content = [token for token in tokens if token.kind != "newline"]
    is_maxima_display = any(
        (left.text, right.text) == ("[", "]") and right.start > left.end
        for left, right in pairwise(content)
    )
    has_brackets = "[" in text
    signs = set()
    for at, (sign, number) in enumerate(pairwise(content)):
        if not (_is_lone_sign(sign) and _is_unsigned(number)) or at == 0:
            continue
        if number.line != sign.line and not has_brackets:
            continue  # Only a list in brackets is wrapped between a sign and its number.
        before = content[at - 1].kind
        after = content[at + 2].kind if at + 2 < len(content) else "close"
        if number.kind == "run":
            after = "comma" if "," in number.text else "number"
        is_between_commas = (before, after) in (
            ("comma", "comma"),
            ("comma", "close"),
            ("open", "comma"),
        )
        if is_between_commas or (is_maxima_display and text[sign.end : number.start] == " "):
            signs.add(sign)
    return signs


def _attached(tokens: list[Token], signs: set[Token]) -> list[Token]:
    """Return the tokens with each of these signs made part of the next number."""
    result, pending_sign = [], ""
    for token in tokens:
        if token.kind == "signs" and token in signs:
            pending_sign = token.text
        elif pending_sign and token.kind in _NUMBERS:
            result.append(token._replace(text=pending_sign + token.text, start=token.start - 1))
            pending_sign = ""
        else:
            result.append(token)
    return result


def _entries(line: list[Token]) -> list[Token]:
    """Return the numbers and lone signs of a line, if nothing else follows its last `=` or `:`."""
    assignments = [at for at, token in enumerate(line) if token.kind == "assign"]
    cells = [x for x in line[max(assignments, default=-1) + 1 :] if x.kind not in _LAYOUT]
    return cells if all(x.kind in _NUMBERS or _is_lone_sign(x) for x in cells) else []


def _is_framed_by_dashes(rows: list[list[Token]]) -> bool:
    """Return whether the first and last rows are dashes, as `tabulate` prints narrow columns.

    If all the other entries are 1, the dashes may well be entries.
    """
    inner = [token for row in rows[1:-1] for token in row]
    has_only_numbers = not any(map(_is_lone_sign, inner))
    has_other_than_ones = any(token.text.strip("1 ,") for token in inner)
    are_dashes = all(token.text == "-" for token in rows[0] + rows[-1])
    return are_dashes and has_only_numbers and has_other_than_ones


def _may_all_be_attached(rows: list[list[Token]], signs: list[Token], text: str) -> bool:
    """Return whether only spaces part every sign from an unsigned number, and all are 0 or 1.

    Among other numbers a lone sign may be a subtraction, and the table is refused later.
    """
    followed = {
        sign
        for row in rows
        for sign, number in pairwise(row)
        if _is_unsigned(number) and not text[sign.end : number.start].strip(" ")
    }
    numbers = (token for row in rows for token in row if token.kind in _NUMBERS)
    are_units = not any(token.text.strip("01+-.,; \t") for token in numbers)
    return followed.issuperset(signs) and are_units


def _are_rows_with_lone_signs(rows: list[list[Token]]) -> bool:
    """Return whether the rows make a better table if each sign is an entry of its own."""
    widths = {sum(map(count, row)) for row in rows}
    joined_widths = {sum(count(x) for x in row if not _is_lone_sign(x)) for row in rows}
    is_a_table = len(rows) > 1 and len(widths) == 1
    return is_a_table and (widths == {len(rows)} or len(joined_widths) > 1)
