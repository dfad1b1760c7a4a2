"""Exporting a sequence in a named format."""

from collections.abc import Callable

from rudin.errors import InputError, quoted, suggestion
from rudin.formats import diagrams, morphisms, native, sage, walnut
from rudin.formats.files import PathLike
from rudin.formats.output import write_text
from rudin.sequences.base import Sequence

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


def export(u: Sequence, to: str, path: PathLike | None = None) -> str:
    """The sequence as text for another tool. It is also written to `path`, if that is given.

    `to` is "json", "walnut", "morphism", "dot", "tikz", "latex" or "sage".

    >>> print(rudin.export(rudin.load("thue-morse"), "morphism").strip())
    0->01 1->10
    coding: 0->0 1->1
    """
    if to not in WRITERS:
        raise InputError(
            f"{quoted(to)} is not a format.{suggestion(to, WRITERS)} "
            f"Use one of: {', '.join(WRITERS)}."
        )
    text = WRITERS[to](u)
    if path is not None:
        write_text(path, text, f"the {to} export", *_SUFFIXES.get(to, ()), ".txt")
    return text
