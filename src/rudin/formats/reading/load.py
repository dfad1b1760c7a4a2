"""The function `load`. The readers are imported only if the source is not a catalogue name."""

import os
from typing import Any

from rudin.algebra.groups import GroupLike
from rudin.catalogue import is_name, named
from rudin.errors import InputError, Notify
from rudin.formats.files import PathLike
from rudin.sequences.base import Sequence


def load(
    source: PathLike,
    *,
    group: GroupLike | None = None,
    dimension: int | None = None,
    entries: str | None = None,
    index: int | None = None,
    line: int | None = None,
    start_letter: str | int | None = None,
    numeration: PathLike | None = None,
    notify: Notify | None = None,
    strict: bool = False,
) -> Sequence:
    """Return a sequence from a catalogue name, a file, standard input, or a typed text.

    Args:
        source: a name, a file, `-` for standard input, or a typed text.
        group: that of the entries, where they do not settle it.
        dimension: how many digits a column has, for a plane.
        entries: what an array holds, where that is not certain: "elements" (negative ones are
            reduced), "signs" (+1 is 0 and -1 is 1), "roots" (of unity), "tuples", "terms", "digits"
            (each digit is a term), "weights" (one row, of rank 1), "matrices" (a cube is a list of
            them) or "hex" (a row of bits on each line, in hexadecimal).
        index: which of several in the source, from 1.
        line: another name for `index`.
        start_letter: the first letter of a morphism's fixed point.
        numeration: the file of valid words, for a Walnut automaton in a numeration of its own.
        notify: is called with at most one message. That begins with "warning: " if some text
            was not interpreted, or if rudin chose between readings. Any other message is a note on
            a documented convention. By default the message goes to the logger "rudin".
        strict: raise an `InputError` for any input that would get a warning.

    >>> rudin.load("0 0; 0 1", group="Z2") == rudin.load("rudin-shapiro")
    True
    >>> rudin.load("a->ab b->ba", start_letter="b")[:8]
    array([1, 0, 0, 1, 0, 1, 1, 0], dtype=uint8)
    """
    if index is not None and line is not None and index != line:
        raise InputError("--line is another name for --index. Give one of them.")
    index = line if index is None else index
    options: dict[str, Any] = {
        "dimension": dimension,
        "entries": entries,
        "start_letter": None if start_letter is None else str(start_letter),
        "numeration": None if numeration is None else os.fspath(numeration),
    }
    is_plain = all(x is None for x in (index, group, *options.values()))
    if isinstance(source, str) and is_name(source) and is_plain and not os.path.isfile(source):
        return named(source)
    from rudin.formats.reading.messages import listener_for
    from rudin.formats.reading.reading import Reading

    return Reading(source, index, group, **options).sequence(listener_for(notify, strict))
