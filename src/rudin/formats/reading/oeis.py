"""Terms as the OEIS keeps them: its internal format and its JSON.

A b-file and a line of `stripped` are tables, and are read as those.
"""

import re
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import quoted
from rudin.formats.documents import Numbers, Source
from rudin.formats.text.entries import refusal, values_of
from rudin.formats.text.tokens import Token, tokenize

_FIELD = re.compile(r"%([A-Z]) +(A[0-9]{6}\b)? *(.*)")
_UNSIGNED, _SIGNED = "STU", "VWX"


def internal(tokens: list[Token], source: Source) -> list[Numbers]:
    """Return the entries in the internal format, whose lines every other reader takes
    for comments.
    """
    entries: list[dict[str, Token]] = [{}]
    for token in tokens:
        field = _FIELD.fullmatch(token.text) if token.kind == "comment" else None
        if not field or field[1] not in "IO" + _UNSIGNED + _SIGNED:
            continue
        if not (field[2] or re.match(r"-?[0-9]+,", field[3]) or field[1] in "IUX"):
            continue
        if field[1] == "I" or (field[1] == "S" and "S" in entries[-1]):
            entries.append({})
        if field[1] in entries[-1]:
            raise source.error(token.line, f"this entry has a second %{field[1]} line. Keep one.")
        entries[-1][field[1]] = token._replace(text=field[3])
    return [_entry(fields, source) for fields in entries if fields.keys() & {"S", "V"}]


def _entry(fields: dict[str, Token], source: Source) -> Numbers:
    # In older entries, %S holds the absolute values and %V the terms.
    lines = [fields[key] for key in (_SIGNED if "V" in fields else _UNSIGNED) if key in fields]
    terms = np.concatenate([_terms(line.text, line.line, source) for line in lines])
    offset = _offset(fields["O"].text if "O" in fields else None, lines[0].line, source)
    return Numbers(source.place(lines[0].line), terms, offset=offset)


def from_json(entry: dict[str, Any], line: int, source: Source) -> Numbers:
    """Return the terms of an entry that has the keys `data` and `offset`."""
    offset = _offset(str(entry["offset"]) if "offset" in entry else None, line, source)
    return Numbers(source.place(line), _terms(entry["data"], line, source), offset=offset)


def _terms(text: str, line: int, source: Source) -> Array:
    tokens = [token._replace(line=line) for token in tokenize(text.strip().removesuffix(","))]
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind == "comma" and (before is None or before.kind != "number"):
            raise refusal(token._replace(kind="missing", text="before a comma"), source)
    return values_of((token for token in tokens if token.kind != "comma"), source)


def _offset(text: str | None, line: int, source: Source) -> int:
    if text is None:
        source.note("the entry gives no offset, so its first term is u(0)", line)
        return 0
    first = re.fullmatch(r"(-?[0-9]{1,600})(?:, *[0-9]+)?", text.strip())
    if not first:
        raise source.error(line, f"the offset {quoted(text)} is not like 0,1. Correct it.")
    return int(first[1])
