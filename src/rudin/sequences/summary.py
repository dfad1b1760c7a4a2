"""One-line summaries of arrays and sequences, which show a user how an input was understood."""

from rudin.algebra.arrays import Array, in_simplest_dtype
from rudin.algebra.integer_text import brief_text
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism
from rudin.sequences.rules import rule_lines

_SHOWN_ROWS, _SHOWN_COLUMNS = 3, 8  # That is enough to notice a header or an index among them.
_MAX_RULES_LENGTH = 200  # So many characters fill two or three lines.
_KINDS = {"f": "real number", "c": "complex number"}


def summary(value: Array | Sequence) -> str:
    """Return the shape, type and first entries of an array, or the rules and terms of a sequence.

    >>> summary(Morphism("1->10, 0->01"))
    'the morphism 1 -> 10, 0 -> 01, starting from 1: 1 0 0 1 0 1 1 0 ...'
    """
    return _of_sequence(value) if isinstance(value, Sequence) else _of_array(value)


def _of_array(values: Array) -> str:
    table = in_simplest_dtype(values.squeeze())
    kind = _KINDS.get(table.dtype.kind, "integer")
    plural = "" if table.size == 1 else "s"
    shape = f"a {'x'.join(map(str, table.shape))} table of" if table.ndim > 1 else table.size
    rows = table.reshape(-1, table.shape[-1]) if table.ndim > 1 and table.size else [table.ravel()]
    row_texts = []
    for row in rows[:_SHOWN_ROWS]:
        entries = row[:_SHOWN_COLUMNS].tolist()
        text = " ".join(brief_text(x) if isinstance(x, int) else f"{x:.6g}" for x in entries)
        row_texts.append(f"{text} ..." if len(row) > _SHOWN_COLUMNS else text)
    if len(rows) > _SHOWN_ROWS:
        row_texts.append("...")
    return f"{shape} {kind}{plural}: {'; '.join(row_texts)}"


def _of_sequence(u: Sequence) -> str:
    first = " ".join(map(str, u._preview().ravel()[:_SHOWN_COLUMNS].tolist()))
    if isinstance(u, Morphic | Morphism):
        codes = {a: code if isinstance(code, tuple) else (code,) for a, code in u.coding.items()}
        rules = ", ".join(rule_lines(u.images, codes))
        plane = f" in dimension {u.dimension}" if u.dimension > 1 else ""
        shown = rules if len(rules) <= _MAX_RULES_LENGTH else rules[:_MAX_RULES_LENGTH] + " ..."
        return f"the morphism {shown}{plane}, starting from {next(iter(u.images))}: {first} ..."
    return f"the sequence {first} ..., {u.describe()}"
