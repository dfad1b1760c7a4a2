"""Which parts of a text no reader has interpreted.

A reader reports the spans of the text that it has consumed. Every other token is uninterpreted, and
the user is warned of it, unless it is layout, a comment, a prompt or the name in an assignment. No
reader decides whether the text that it skips is harmless, since rudin understands neither English
nor programs.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import groupby

from rudin.errors import quoted
from rudin.formats.documents import Source, Span
from rudin.formats.text.tokens import Token

_LAYOUT = ("newline", "tab", "comma", "semicolon", "bar", "quote", "open", "close")
_PROMPT = re.compile(
    r"(?:>{1,3}|\?|(?:gap|julia|octave:[0-9]+)>|sage:|%[0-9]+ *="
    r"|(?:In|Out) ?\[[0-9]*\](?://\w+)? *(?::=?|=))\s*"
)
# A name may have an index, as in MATLAB's `M{1} =` and `A(:,:,2) =`. Only a symbol may be followed
# by a colon, as in `f: 0 -> 01`, since a word with a colon is prose. The last is an OEIS number.
_NAME = re.compile(
    r"\\?[^\W\d][\w.]*(?:[{(][\w:,]*[})])* *(?::?=|<-)|(?:[^\W\d]|\\[a-z]+) *:|A[0-9]{6}|"
)


def report_uninterpreted(tokens: list[Token], consumed: Iterable[Span], source: Source) -> None:
    """Record a warning for each run of tokens on one line that lies outside the consumed spans."""
    for gap in _unconsumed(tokens, consumed):
        for _, on_one_line in groupby(gap, lambda token: token.line):
            content = [token for token in on_one_line if _has_content(token, source.text)]
            if content and not _is_prompt_or_name(content, source.text):
                text = _with_closing_marks(source.text, content[0].start, content[-1].end)
                source.warn(f"{quoted(text)} was not interpreted", content[0].line)


def _unconsumed(tokens: list[Token], consumed: Iterable[Span]) -> Iterator[list[Token]]:
    """Yield the tokens between each consumed span and the next."""
    position = 0
    for start, end in sorted(consumed):
        first_inside = bisect_left(tokens, start, position, key=_start_of)
        yield tokens[position:first_inside]
        position = bisect_left(tokens, end, first_inside, key=_start_of)
    yield tokens[position:]


def _start_of(token: Token) -> int:
    return token.start


def _has_content(token: Token, text: str) -> bool:
    if token.kind == "comment":
        return _may_be_an_operator(token, text)
    return token.kind not in _LAYOUT and token.text != "."


def _may_be_an_operator(comment: Token, text: str) -> bool:
    """Return whether a comment directly follows a bracket, as in `[3, 4] % 2` or `{0, 1} // Rest`.

    The signs that begin a comment in MATLAB and C are operators in Python and Mathematica.
    """
    before = text[max(comment.start - 80, 0) : comment.start].rstrip(" \t")
    return comment.text.startswith(("%", "//")) and before.endswith((")", "]", "}"))


def _with_closing_marks(text: str, start: int, end: int) -> str:
    """Return text[start:end] with the brackets and quotes after it that close its own."""
    if text.startswith("()", end):
        end += 2
    piece = text[start:end]
    for mark in text[end : end + 8]:
        opening = {")": "(", "]": "[", "}": "{"}.get(mark)
        is_open = piece.count(opening) > piece.count(mark) if opening else piece.count(mark) % 2
        if mark not in ")]}'\"" or not is_open:
            break
        piece += mark
    return piece


def _is_prompt_or_name(tokens: list[Token], text: str) -> bool:
    start, end = tokens[0].start, tokens[-1].end
    begins_the_line = not text[text.rfind("\n", 0, start) + 1 : start].strip()
    prompt = _PROMPT.match(text, start, end) if begins_the_line else None
    return _NAME.fullmatch(text, prompt.end() if prompt else start, end) is not None
