"""The one message that an input may get: a warning, or else a note.

A *warning* says that some text was not interpreted, or that rudin chose between readings. It shows
what was read in a form that can be typed. A *note* says which documented convention gave the input
its meaning, and is no sign of doubt.
"""

import json

from rudin.algebra.arrays import Array, in_simplest_dtype
from rudin.algebra.integer_text import exact_text
from rudin.errors import InputWarning, Notify, log_note, quoted
from rudin.formats.documents import Document, Numbers, Rules, Source
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism
from rudin.sequences.rules import rule_lines
from rudin.sequences.summary import summary

_LISTED = 6  # More remarks than these in one message would bury the answer.
_LONGEST_TYPED_FORM = 600  # Nobody would type more characters, so a longer input is summarised.


def listener_for(notify: Notify | None, strict: bool) -> Notify:
    """Return a listener that passes messages on, but refuses a warning if it is `strict`."""

    def listen(message: str) -> None:
        if strict and isinstance(message, InputWarning):
            raise message.refusal()
        (notify or log_note)(message)

    return listen


def message_about(document: Document, meaning: Array | Sequence | None, source: Source) -> str:
    """Return the warning or the note for a document, or the empty string if it needs neither.

    `meaning` is what the document was taken for. It is None if that ended in an error.
    """
    notes = f" ({_listed(source.notes)})" if source.notes else ""
    if source.warnings:
        text = f"{_listed(source.warnings)}."
        if meaning is not None:
            as_read = document.values if isinstance(document, Numbers) else meaning
            text += f" The input was read as {_typed_form(as_read) or summary(as_read)}{notes}"
        return InputWarning(text)
    if not notes or meaning is None:
        return ""
    name = document.name if isinstance(document, Numbers | Rules) else ""
    return (
        f"read {quoted(name)} as {summary(meaning)}{notes}"
        if name
        else f"read {summary(meaning)}{notes}"
    )


def _listed(remarks: list[str]) -> str:
    distinct = list(dict.fromkeys(remarks))
    if len(distinct) > _LISTED:
        distinct[_LISTED:] = [f"and {len(distinct) - _LISTED} more"]
    return "; ".join(distinct)


def _typed_form(meaning: Array | Sequence) -> str | None:
    """Return a short text in double quotes that reads as the same array or morphism, if any."""
    if isinstance(meaning, Morphic | Morphism):
        # The rules of the start letter come first, and so it is the start of this text too.
        text = " ".join(rule_lines(*meaning._named_rules()))
        options = f" with --dimension {meaning.dimension}" if meaning.dimension > 1 else ""
    elif not isinstance(meaning, Sequence) and meaning.size <= _LONGEST_TYPED_FORM:
        text, options = _nested_list(in_simplest_dtype(meaning.squeeze()).tolist()), ""
    else:
        return None
    return (
        json.dumps(text, ensure_ascii=False) + options if len(text) <= _LONGEST_TYPED_FORM else None
    )


def _nested_list(entries: object) -> str:
    if isinstance(entries, list):
        return f"[{', '.join(map(_nested_list, entries))}]"
    return exact_text(entries) if isinstance(entries, int) else repr(entries).strip("()")
