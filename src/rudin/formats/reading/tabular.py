"""The tables that `export --to latex` writes: weights, transitions, or a morphism."""

import re

import numpy as np

from rudin.formats.documents import Document, Numbers, Rules, Source

_TABULAR = re.compile(
    r"\s*\\begin\{tabular\}\{l\|r+\}\s*((?:h|state & output|letter) &[^\\]*)\\\\\s*\\hline"
    r"(.*)\\\\\s*\\end\{tabular\}\s*",
    re.DOTALL,
)


def read(source: Source) -> Document | None:
    """Return the content of the table if the text is exactly such a table, and otherwise None."""
    match = _TABULAR.fullmatch(source.text)
    if not match:
        return None
    header, *rows = (
        [cell.strip() for cell in re.split(r"(?<!\\)&", row)]
        for row in [match[1], *match[2].split("\\\\")]
    )
    if any(len(row) != len(header) for row in rows):
        return None
    if header == ["letter", "image", "terms"]:
        images, coding = ({row[0]: row[at].split() for row in rows} for at in (1, 2))
        return Rules(source.place(1), images, coding, seed=rows[0][0])
    if header[0] == "letter":
        return None
    return _weights(rows, source) if header[0] == "h" else _transitions(header, rows, source)


def _weights(rows: list[list[str]], source: Source) -> Numbers | None:
    """Read a table of weights, in which each row has a label `f(a,b,h)` and a value for each h."""
    digits, rank = len(rows[0]) - 1, rows[0][0].count(",") + 1
    if len(rows) != digits ** (rank - 1) or not _are_integers([x for r in rows for x in r[1:]]):
        return None
    expected_labels = [
        f"f({','.join(map(str, (*x, 'h')))})" for x in np.ndindex((digits,) * (rank - 1))
    ]
    if [row[0] for row in rows] != expected_labels:
        raise source.error(1, "the rows f(..., h) are out of order. Sort them.")
    weights = np.array([list(map(int, row[1:])) for row in rows]).reshape((digits,) * rank)
    return Numbers(source.place(1), weights, name="weights")


def _transitions(header: list[str], rows: list[list[str]], source: Source) -> Document:
    """Read an automaton. Each row has a state, its output, and the next state for each digit.

    In two dimensions a digit is written like `0x1`.
    """
    number = {row[0]: state for state, row in enumerate(rows)}
    known = len(number) == len(rows) and all(name in number for row in rows for name in row[2:])
    if not known or not _are_integers([row[1] for row in rows]):
        raise source.error(1, "each state needs one row, with an integer for its output.")
    table = [[number[name] for name in row[2:]] for row in rows]
    return source.automaton(table, [int(row[1]) for row in rows], header[2].count("x") + 1)


def _are_integers(cells: list[str]) -> bool:
    return all(re.fullmatch(r"-?[0-9]{1,16}", cell) for cell in cells)
