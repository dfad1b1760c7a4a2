"""Exporting a sequence in a named format."""

import shlex
from collections.abc import Callable

from rudin.errors import InputError, quoted, suggestion
from rudin.formats import morphisms, native, sage, walnut
from rudin.formats.files import PathLike
from rudin.formats.output import write_text
from rudin.formats.writing import diagrams
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.coercion import to_sequence

WRITERS: dict[str, Callable[[Sequence], str]] = {
    "json": native.write,
    "walnut": walnut.write,
    "morphism": morphisms.write,
    "dot": diagrams.dot,
    "tikz": diagrams.tikz,
    "latex": diagrams.latex,
    "sage": sage.write,
}
_SUFFIXES = {"json": (".json", ".jsonl"), "dot": (".dot",), "tikz": (".tex",), "latex": (".tex",)}


def export(
    u: SequenceLike, to: str, path: PathLike | None = None, *, numeration: PathLike | None = None
) -> str:
    """Return the sequence as text for another tool, such as Walnut or SageMath.

    Args:
        u: a sequence, or its name.
        to: "json", "walnut", "morphism", "dot", "tikz", "latex" or "sage".
        path: a file to write it to as well.
        numeration: for Walnut, the file of valid words of a morphic sequence that is not in
            msd_fib, msd_trib, msd_pell or msd_nara.

    >>> print(rudin.export("thue-morse", "morphism").strip())
    0->01 1->10
    coding: 0->0 1->1
    """
    u = to_sequence(u)
    if to not in WRITERS:
        raise InputError(
            f"{quoted(to)} is not a format.{suggestion(to, WRITERS)} "
            f"Use one of: {', '.join(WRITERS)}. For a picture: rudin plot automaton "
            f"{shlex.quote(u.name or 'SEQUENCE')} -o automaton.pdf"
        )
    if numeration is not None and to != "walnut":
        raise InputError("a numeration is for the export of a morphic sequence to walnut.")
    text = WRITERS[to](u) if numeration is None else walnut.write(u, numeration)
    if path is not None:
        write_text(path, text, f"the {to} export", *_SUFFIXES.get(to, ()), ".txt")
    return text
