"""Uniform morphisms as people type them, with an optional coding."""

import re
from typing import Any

from rudin.errors import InputError, quoted
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.morphism import Morphism

_HEAD = re.compile(r"(?<![^\s,;|])(\[[^\s\[\]]+\]|[\w+-]+?)[ \t]*(?:->|=>)")
_LETTER = re.compile(r"\[([^\s\[\]]+)\]|(\S)")


def read(text: str, **options: Any) -> Morphism:
    """Rules `a->ab`, apart by spaces, commas, semicolons or lines; a second set is the coding.

    A letter is one character, or a word in brackets as in Walnut, or a word between spaces when
    some rule is for a longer letter.
    """
    text = re.sub(r"(?i)#.*|\bcoding\b[ \t]*:?", "", text).replace('"', "").replace("'", "")
    title, *pieces = _HEAD.split(text)
    if not pieces or "->" in title or title.rpartition("\n")[2].strip():
        raise InputError("a morphism is a list of rules, like 0->01, 1->10.")
    heads = [head.strip("[]") for head in pieces[::2]]
    words = any(len(head) > 1 and head[0] != "[" for head in pieces[::2])
    images: dict[str, list[str]] = {}
    coding: dict[str, str] = {}
    for head, piece in zip(heads, pieces[1::2], strict=True):
        body = re.sub(r"[,;|]", " ", piece).strip()
        if head not in images:
            images[head] = body.split() if words else [a or b for a, b in _LETTER.findall(body)]
        elif (
            head not in coding
            and re.fullmatch(r"\[?(-?[0-9]+|\w)\]?", body)
            and not (body.isdigit() and len(body) > 1 and set(body) <= set(heads))
        ):
            coding[head] = body.strip("[]")
        else:
            raise InputError(
                f"the letter {quoted(head)} has two rules. A coding follows the morphism and gives "
                "one letter each, like a->0 or a->[10]."
            )
    return Morphism(images, coding, **options)


def write(u: Sequence) -> str:
    """The morphism of the minimal automaton on one line, and its coding on the next."""
    m = Morphism.of(automaton_of(u, "a morphism").minimised())

    def letter(name: object) -> str:
        return str(name) if len(str(name)) == 1 else f"[{name}]"

    images = (f"{letter(a)}->{''.join(map(letter, image))}" for a, image in m.images.items())
    codes = (f"{letter(a)}->{letter(code)}" for a, code in m.coding.items())
    return f"{' '.join(images)}\ncoding: {' '.join(codes)}\n"
