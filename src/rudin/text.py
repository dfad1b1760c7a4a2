r"""Sentences in which the formulas are marked, so that they can be typeset.

A plain `str` is prose, and is shown exactly as it is in every format. A `Text` is made from markup,
in which a formula stands between dollar signs and a piece of code between backticks. A formula is
written as SymPy reads it. As a string, a `Text` is the sentence without the dollar signs.

>>> name = "costs in $"
>>> sentence = Text(f"For {markup(name)}, the sum is $sqrt(N)/2$.")
>>> print(sentence)
For costs in $, the sum is sqrt(N)/2.
>>> [kind for kind, _ in segments(sentence)]
['prose', 'formula', 'prose']
"""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, Self, TypeAlias

Segment: TypeAlias = tuple[Literal["prose", "formula", "code"], str]

_MARKED = re.compile(r"((?:\\.|[^\\$`])+)|\$([^$]*)\$|`([^`]*)`", re.DOTALL)
_SPECIAL = re.compile(r"[\\$`]")
_ESCAPED = re.compile(r"\\(.)", re.DOTALL)


class Text(str):
    """A sentence with marked formulas.

    Attributes:
        markup: the sentence with its marks.
        defines: the standard symbols, such as "psi" and "gamma", that the sentence itself defines.
            Typeset output adds a definition of those that are used and not defined.
    """

    markup: str
    defines: tuple[str, ...]

    def __new__(cls, markup: str, defines: tuple[str, ...] = ()) -> Self:
        parts = (f"`{text}`" if kind == "code" else text for kind, text in _split(markup))
        sentence = super().__new__(cls, "".join(parts))
        sentence.markup, sentence.defines = markup, defines
        return sentence

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override]
        return self.markup, self.defines


def markup(text: str) -> str:
    """Return the markup of a `Text`, or that which shows any other string exactly as it is."""
    return text.markup if isinstance(text, Text) else _SPECIAL.sub(r"\\\g<0>", text)


def formula(expression: object) -> Text:
    """Return a `Text` that is one formula."""
    return Text(f"${expression}$")


def joined(texts: Iterable[str], separator: str = " ") -> Text:
    """Return some sentences or phrases as one `Text`, leaving out those that are empty."""
    parts = [text for text in texts if text]
    defines = tuple(name for text in parts if isinstance(text, Text) for name in text.defines)
    return Text(markup(separator).join(map(markup, parts)), defines)


def segments(text: str) -> list[Segment]:
    """Return the pieces of prose, the formulas and the pieces of code of a sentence, in order."""
    return list(_split(text.markup)) if isinstance(text, Text) else [("prose", text)]


def _split(marked: str) -> Iterator[Segment]:
    for prose, expression, code in _MARKED.findall(marked):
        if prose:
            yield "prose", _ESCAPED.sub(r"\1", prose)
        elif expression:
            yield "formula", expression
        elif code:
            yield "code", code


def printable(text: str) -> str:
    """Replace each control character and each undecodable byte by a question mark.

    >>> printable("a\\x1bb\\udce9")
    'a?b?'
    """
    return "".join(c if c.isprintable() else "?" for c in text)


def one_line(text: str) -> str:
    """Return the printable text, with one space in place of each run of white space."""
    return printable(" ".join(text.split()))
