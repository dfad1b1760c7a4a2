"""An array or a sequence in one line, so that a user sees what rudin took an input for."""

from rudin.algebra.arrays import Array, in_simplest_dtype
from rudin.algebra.integer_text import brief_text
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism
from rudin.sequences.rules import rule_lines

_SHOWN = 3, 8  # rows, and entries of a row: enough to see a header or an index among them
_WIDEST = 200  # characters of rules
_KINDS = {"f": "real number", "c": "complex number"}


def summary(found: Array | Sequence) -> str:
    """The shape and type with the first entries, or the rules with their first letter.

    >>> summary(Morphism("1->10, 0->01"))
    'the morphism 1 -> 10, 0 -> 01, starting from 1: 1 0 0 1 0 1 1 0 ...'
    """
    return _of_sequence(found) if isinstance(found, Sequence) else _of_array(found)


def _of_array(values: Array) -> str:
    table = in_simplest_dtype(values.squeeze())
    kind = _KINDS.get(table.dtype.kind, "integer")
    shape = f"a {'x'.join(map(str, table.shape))} table of" if table.ndim > 1 else table.size
    rows = table.reshape(-1, table.shape[-1]) if table.ndim > 1 and table.size else [table.ravel()]
    height, width = _SHOWN
    shown = [
        " ".join(brief_text(x) if isinstance(x, int) else f"{x:.6g}" for x in row[:width].tolist())
        + " ..." * (len(row) > width)
        for row in rows[:height]
    ]
    shown += ["..."] * (len(rows) > height)
    return f"{shape} {kind}{'s' * (table.size != 1)}: {'; '.join(shown)}"


def _of_sequence(u: Sequence) -> str:
    first = " ".join(map(str, u.preview().ravel()[: _SHOWN[1]].tolist()))
    if isinstance(u, Morphic | Morphism):
        codes = {a: code if isinstance(code, tuple) else (code,) for a, code in u.coding.items()}
        rules = ", ".join(rule_lines(u.images, codes))
        plane = f" in dimension {u.dimension}" * (u.dimension > 1)
        shown = rules if len(rules) <= _WIDEST else rules[:_WIDEST] + " ..."
        return f"the morphism {shown}{plane}, starting from {next(iter(u.images))}: {first} ..."
    return f"the sequence {first} ..., {u.describe()}"
