"""Text to tokens, in one pass. Every character belongs to one token or is white space.

A long stretch of plain numbers is one token, which NumPy converts, so that a large file costs
few steps of Python. `single` takes such a token apart again.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from rudin.errors import InputError, quoted
from rudin.formats.native import KEYS, decode_json
from rudin.limits import limit, require


class Token(NamedTuple):
    """A piece of the text. `kind` is a key of the tables below; only an "object" has a `value`."""

    kind: str
    text: str
    line: int
    start: int
    value: Any = None

    @property
    def end(self) -> int:
        """The position after the last character."""
        return self.start + len(self.text)


ARROW = r"\|?-?->|=>|\\(?:to|(?:long)?(?:mapsto|[rR]ightarrow))(?![a-zA-Z])"
_STOPS = r"""\s,;|&\[\]{}()"'=:#%$\\"""
# Within a word, as in 1'000 and 50%, these marks begin no quote and no comment.
_INSIDE = r"""(?<=[0-9])(?:['"](?=[0-9])|%(?=[,;\t]|$))"""
_WORD_ENDS = rf"(?!{_INSIDE})(?=[{_STOPS}]|-?->|\.\.\.|/[/*]|\Z)"
_UNSIGNED = r"(?:[0-9]++(?:\.(?!\.\.)[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_REAL = rf"[-+]?(?![0-9]{{16}}){_UNSIGNED}"  # a float holds its whole part exactly
_WHOLE = r"[-+]?[0-9]{1,15}+"  # most large files hold only these, which are far quicker to match
_IMAGINARY = rf"(?:{_UNSIGNED}\*?)?[ijI]"
_COMPLEX = rf"[-+]?{_UNSIGNED}(?:(?:[-+]| ++[-+] ++){_IMAGINARY}|\*?[ijI])"
_MATRIX = r"\{(?:[a-zA-Z]*matrix\*?|array)\}"
_SEPARATORS = (", *+", " ++", r"\t", ";")
_FEWEST_LINES = 128  # more than a line of a stretch has numbers: a long list, and never a square


def _lines(mark: str, are_whole: bool) -> str:
    """Return the pattern for many consecutive lines of numbers with this separator."""
    alone = "" if mark == " ++" else "|[ij]"  # after a space, `+2.j` may be half of a number
    any_kind = rf"(?:{_REAL}(?:[-+]{_UNSIGNED}[ij]{alone})?+|\({_REAL}[-+]{_UNSIGNED}j\))"
    number = _WHOLE if are_whole else any_kind
    line = rf" *+{number}(?:{mark} *+{number}){{0,99}}+,? *+$"
    return rf"{line}(?:\n{line}){{{_FEWEST_LINES - 1},8191}}+"


_STRETCHES = {
    "lines": rf"^(?=(?:[-+0-9 (][^\n]{{0,1999}}+\n){{{_FEWEST_LINES - 1}}})"
    rf"(?:{'|'.join(_lines(mark, whole) for whole in (True, False) for mark in _SEPARATORS)})",
    "run": "|".join(
        rf"(?:{number}{mark}(?=[-+]?[0-9])){{4,65536}}+"
        for number, mark in product((_WHOLE, _REAL), _SEPARATORS)
    ),
}
_SINGLE = {
    "space": r"[^\S\n\t]++|\n(?<=\n{64})\n*(?=\n)",  # more blank lines than these say nothing new
    "newline": r"\n",
    "tab": r"\t",
    "comma": ",",
    "number": rf"[-+]?{_UNSIGNED}{_WORD_ENDS}(?! ++[-+] ++{_IMAGINARY}{_WORD_ENDS})",
    "complex": rf"{_COMPLEX}{_WORD_ENDS}|(?<!\w)\({_COMPLEX}\)",
    "root": rf"-?(?:E\([0-9]{{1,7}}\)|zeta[0-9]{{1,7}})(?:\^[0-9]{{1,7}})?{_WORD_ENDS}",
    "missing": r"(?:#N/A|#[A-Z/0]++[!?]|(?i:n/?a|nan|null|none|<na>|-?inf(?:inity)?))" + _WORD_ENDS,
    "prompt": r"%[0-9]++(?= *+=)|// *+(?:Matrix|Table)Form\b|#1?(?= */\.)|(?<=\[)#",
    "transpose": r"// *+Transpose\b|\.T\b|\.transpose\(\)|\.'|[~\u1d40]"
    r"|\^(?:[Tt]\b|\\top\b|\{(?:[Tt]|\\top|\\math[a-z]{2}\{T\})\})",
    "comment": r"/\*(?s:.*?)(?:\*/|\Z)|\(\*(?!\))(?s:.*?)(?:\*\)|\Z)|^%\{$(?s:.*?)(?:^%\}|\Z)"
    r'|(?:#|%|//|^"?sep=|^```).*+|\\midrule\b',
    "markup": r"\\(?:left|right)(?:[()\[\].]|\\[{}])|\\(?:hline|(?:top|bottom)rule)\b"
    r"|\\begin\{tabular\}\{[^{}\n]{0,9999}+\}|\\end\{tabular\}|\\[\[\],;!]|\$"
    r"|\\[hv]?phantom\{[^{}\n]{0,99}+\}",
    "object": r'\{(?=\s*+"[^"\n]{0,999}+"\s*+:)',
    "open": rf"[\[{{(]|\\begin\{{array\}}\s*+\{{[^{{}}\n]{{0,9999}}+\}}"
    rf"|\\begin{_MATRIX}(?:\[[lcr]\])?",
    "close": rf"[\]}})]|\\end{_MATRIX}",
    "semicolon": r";|\\\\(?:\[-?[0-9.]++(?:pt|e[mx]|[cm]m)\])?",
    "arrow": ARROW,
    "assign": r":?=|:|<-",
    "bar": r"[|&]",
    "quote": "[\"']",
    "ellipsis": r"\.{3,}+|\\[lc]?dots\b",
    "signs": rf"(?:\+|-(?!>))++{_WORD_ENDS}",
    "word": r"-?\\?[^\W\d]{1,5}\^\{[0-9]{1,7}\}"  # a power in TeX
    rf"|\\?(?:[^{_STOPS}./<-]|\.(?!\.\.)|/(?![/*])|<(?!-)|-(?!-?>)|{_INSIDE})++|.",
}
_HINT = "Save the numbers as plain rows or as .npy"
# The size of a long text is estimated once so many tokens or characters have been read.
_SAMPLE_TOKENS, _SAMPLE_CHARACTERS = 2**15, 2**18


def tokenize(text: str, *, stretches: bool = True) -> list[Token]:
    """Return the tokens of a text, without spaces or LaTeX that only affects the layout."""
    kinds = (_STRETCHES if stretches else {}) | _SINGLE
    if text.count("\n") < _FEWEST_LINES - 1:
        kinds.pop("lines", None)  # which is slow to compile
    match = re.compile("(?m)" + "|".join(f"(?P<{kind}>{x})" for kind, x in kinds.items())).match
    tokens: list[Token] = []
    position, line, max_tokens = 0, 1, limit("tokens")
    estimated = False
    while position < len(text):
        token_match = match(text, position)
        assert (
            token_match is not None and token_match.lastgroup is not None
        )  # any character is a word
        kind, end, value = token_match.lastgroup, token_match.end(), None
        if kind == "object":
            _require_json_size(text, position)
            value, end = decode_json(text, position)
        piece = text[position:end]
        if kind == "comment":
            _require_closed(piece, line)
        if kind not in ("space", "markup"):
            tokens.append(Token(kind, piece, line, position, value))
            if len(tokens) > max_tokens:
                require(len(tokens), "tokens", "this text", _HINT)
        line += piece.count("\n")
        if not estimated and (len(tokens) > _SAMPLE_TOKENS or end > _SAMPLE_CHARACTERS):
            estimated = True
            _require_size(tokens, text, end)
        position = end
    return tokens


def _require_size(sample: list[Token], text: str, read: int) -> None:
    """Refuse now what would pass a limit, if the paragraph goes on as the text began."""
    end = text.find("\n\n", read)
    scale = 0.95 * (len(text) if end < 0 else end) / read  # the rest may be a little sparser
    require(int(len(sample) * scale), "tokens", "this text", _HINT)
    stretches = [token.text for token in sample if token.kind in _STRETCHES]
    numbers = sum(len(re.split(r"[\s,;]+", stretch.strip(" ,;\t"))) for stretch in stretches)
    # In a b-file the indices grow longer, so its start tells little.
    pairs = re.match(
        r" *(-?[0-9]+)\W+\S+\n *(-?[0-9]+)\W+\S+\n *(-?[0-9]+)", "".join(stretches[:1])
    )
    if not (pairs and int(pairs[3]) == int(pairs[1]) + 2):
        require(int(numbers * scale), "table entries", "this table", "Give fewer numbers")


def _require_json_size(text: str, start: int) -> None:
    """Refuse JSON with too many entries.

    Each list counts one less, as it may be a complex number.
    """
    end = text.find("}", start)
    entries = text.count(",", start, end) - text.count("[", start, end)
    require(entries - len(KEYS), "table entries", "this JSON", "Give fewer numbers")


def _require_closed(comment: str, line: int) -> None:
    closing = {"/*": "*/", "(*": "*)"}.get(comment[:2], "%}" if comment[:3] == "%{\n" else "")
    if not comment.endswith(closing):
        raise InputError(f"line {line}: the comment {quoted(comment)} is never closed. Close it.")


def single(tokens: Iterable[Token]) -> Iterator[Token]:
    """Yield the same tokens, with each stretch of numbers split into single ones."""
    for token in tokens:
        if token.kind not in _STRETCHES:
            yield token
            continue
        for part in tokenize(token.text, stretches=False):
            yield part._replace(line=token.line + part.line - 1, start=token.start + part.start)


def by_line(tokens: Iterable[Token]) -> Iterator[list[Token]]:
    """Yield the tokens of each line that contains more than comments and tabs."""
    line: list[Token] = []
    for token in tokens:
        if token.kind == "newline" and line:
            yield line
            line = []
        elif token.kind not in ("newline", "comment", "tab"):
            line.append(token)
    if line:
        yield line
