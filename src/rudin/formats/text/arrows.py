"""Rules like `0 -> 01` in a text: each way to write one gets an arrow, and each image its end."""

import re
from collections import Counter
from dataclasses import dataclass

from rudin.formats.documents import Source
from rudin.formats.text.tokens import ARROW, Token

_HEAD = re.compile(
    r"""(?:\[(\w+)\]|(['"])([^\s'"]+)\2|(?<![^\s,;:=|>(){}\[\]'"])([^\s,;:=|>(){}\[\]'"]+))\s*->"""
)
_PIECE = re.compile(r"""([\s,|]*+)("[^"\n]*"|'[^'\n]*'|[][(){};"']|[^\s,|;"'()\[\]{}]+)""")
_LAYOUT = (
    (r"\\begin\{[a-zA-Z]*matrix\}([^>]*?)\\end\{[a-zA-Z]*matrix\}", r"[\1]"),
    (r"\\(?:math|text)[a-z]*\{([^{}]*)\}|\{\\(?:math)?(?:tt|bf|rm|it|sf) ([^{}]*)\}", r"\1\2"),
    (r"\\begin\{array\}\{[^{}]*\}|\\(?:begin|end)\{[a-z*]+\}|\\(?:left|right)(?![a-z])\.?", " "),
    (r"\\colon\b", ":;"),
    (r"\\\\|\\q?quad\b", ";"),
    (r"\\[][(),;:! ]|[$~]|(?<![]}#) ]) *&|\\(?=[{}])", " "),
    (ARROW, "->"),
    (r"(?m)^ *(?:[-*]|[0-9]+[.)]) +(?=[^\s>]+ *->)", ""),  # the marks of a list
)
_KEY = re.compile(r"""(?<=[{,])(\s*(?:(['"])[^\s'"]+\2|[-+]?\w+))\s*:""")
_VALUE = re.compile(r"""\s*(?:['"](.)|(?:[\[(]\s*)*(?:['"]([^'"]+)|([-+]?\w+)\b(?![(.])))""")
_APPLIED = re.compile(r"(\\?[^\W\d]\w*)\((\w+)\)\s*:?=(?=\s*(\w+)(?!\w*\())")
_SLASHES = re.compile(r"(?<![\w/])[0-9a-z]+(?:/[0-9a-z]+)+(?![\w/])")
_LONG_LINE = 60  # characters; a shorter line was not wrapped for want of room


@dataclass
class Rule:
    """A letter and the text of its image. It fills text[start:end]."""

    head: str
    body: str
    bracketed: bool  # Walnut's way to write a long letter
    line: int
    start: int
    end: int


def with_arrows(tokens: list[Token], text: str) -> str | None:
    """The text without comments, with `->` in each rule and no TeX; None if it has no rules."""
    arrows = sum(token.kind == "arrow" for token in tokens)
    if not arrows and any(token.kind == "lines" for token in tokens):
        return None
    parts, at = [], 0
    for token in (token for token in tokens if token.kind == "comment"):
        parts += [text[at : token.start], "\n" * token.text.count("\n")]
        at = token.end
    text = "".join(parts) + text[at:]
    # One arrow among several lines is part of a title: a morphism worth the name has two rules.
    if arrows < (2 if "\n" in text.strip() else 1):
        text, arrows = _of_a_dict(text) or _of_a_function(text) or _of_slashes(text), 0
    for pattern, plain in _LAYOUT if text else ():
        text = re.sub(pattern, plain, text)
    return text or None


def _of_a_dict(text: str) -> str:
    """`{0: [0, 1], 1: [0]}`, if each image begins with a key. Else it names arrays."""
    keys = list(_KEY.finditer(text)) if "{" in text else []
    names = {key[1].strip().strip("'\"") for key in keys}
    first = _VALUE.match(text, keys[0].end()) if len(keys) > 1 else None
    letter = first and next(filter(None, first.groups()))
    return _KEY.sub(r"\1 ->", text) if letter in names else ""


def _of_a_function(text: str) -> str:
    """`f(0) = 01, f(1) = 0`, if the values are words in the arguments."""
    found = _APPLIED.findall(text) if ")" in text else []
    name = max(counts := Counter(name for name, _, _ in found), key=counts.__getitem__, default="")
    images = {letter: image for own, letter, image in found if own == name}
    letters = "".join(images.values())
    is_listed = re.search(r"= *\w, ?\w\b(?!\()", text)  # as in f(0) = 0,1
    if not (len(images) > 1 and (len(letters) > len(images) or is_listed)) or set(letters) - set(
        "".join(images)
    ):
        return ""
    return _APPLIED.sub(lambda rule: f"{rule[2]} ->" if rule[1] == name else rule[0], text)


def _of_slashes(text: str) -> str:
    """`011/02/1`, the images in the order of their letters, where there is no other data."""
    found = _SLASHES.search(text) if "/" in text else None
    if not found or re.search(r"(?m)^\W*[0-9]|[\[{]", text.replace(found[0], "", 1)):
        return ""
    images, letters = found[0].split("/"), "".join(sorted(set(found[0]) - {"/"}))
    if len(letters) != len(images) or not ("0123456789".count(letters) or letters[0] == "a"):
        return ""
    return text.replace(found[0], ", ".join(map("{}->{}".format, letters, images)), 1)


def rules_in(source: Source) -> list[Rule]:
    """The rules of a text that `with_arrows` gave."""
    text, rules = source.text, list[Rule]()
    heads = list(_HEAD.finditer(text))
    images = _Images(text, [head[1] or head[3] or head[4] for head in heads], heads)
    line, at, wraps, seen = 1, 0, False, set[str]()
    for head, following in zip(heads, [*heads[1:], None], strict=False):
        line, at = line + text.count("\n", at, head.start()), head.start()
        limit, name = following.start() if following else len(text), head[1] or head[3] or head[4]
        if following and not text[head.end() : limit].strip(" "):
            break
        end = images.end(head.end(), limit, wraps or bool(following), name in seen)
        body = text[head.end() : end].strip()
        if "\n" in body and body[0] not in "[{(":
            source.warn("the next line was taken for the rest of this image", line)
            wraps = True
        rules.append(Rule(name, body, bool(head[1]), line, at, end))
        seen.add(name)
    if not rules or len(rules) != text.count("->"):
        raise source.error(line, "a morphism is a list of rules, like 0->01, 1->10.")
    return rules


class _Images:
    """Tells an image from the prose after it, by the letters and the style of all the rules."""

    def __init__(self, text: str, letters: list[str], heads: list[re.Match[str]]) -> None:
        self._text, self._letters = text, set(letters)
        firsts = (_PIECE.match(text, head.end()) for head in heads)
        self._has_words = any(self._is_word(first[2].rstrip(".:")) for first in firsts if first)

    def _is_word(self, piece: str) -> bool:
        """Whether it is several letters run together."""
        return len(piece) > 1 and piece not in self._letters and set(piece) <= self._letters

    def _is_prose(self, piece: str) -> bool:
        word = re.sub(r"\^.*|[.:]$", "", piece)
        is_foreign = word not in self._letters and not self._is_word(word)
        return word == "and" or (is_foreign and len(word) > 1 and bool(re.search(r"[^\W\d]", word)))

    def end(self, start: int, limit: int, may_wrap: bool, is_code: bool) -> int:
        """Where the image that begins at `start` ends. The next rule begins at `limit`."""
        depth, end, last = 0, start, ""
        for match in _PIECE.finditer(self._text, start, limit):
            gap, piece = match.groups()
            if not depth and (
                (piece in ".;\"')]}" and piece not in self._letters)
                or piece.lower().rstrip(":") == "coding"
            ):
                break
            if not depth and gap and self._parts(last, match, limit, may_wrap, is_code):
                break
            if not depth and last and piece[0] in "\"'":
                break
            depth += (piece in "([{") - (piece in ")]}")
            end, last = match.end(), piece
            if not depth and re.search(r"[^.][.:]$", piece) and "." not in self._letters:
                return end - 1
        return end

    def _parts(
        self, last: str, match: re.Match[str], limit: int, may_wrap: bool, is_code: bool
    ) -> bool:
        """Whether the gap before this piece parts it from an image that ends in `last` so far."""
        gap, piece = match.groups()
        rest = self._text[match.end() : min(limit, match.end() + 99)]
        following = re.match(r" +([^\s,;]+)", rest)
        before_prose = bool(following and self._is_prose(following[1]))
        if "\n" in gap:
            column = match.start() - self._text.rfind("\n", 0, match.start())
            may_wrap |= not last or "," in gap or column > _LONG_LINE
            is_letters = piece not in "({" and not (self._is_prose(piece) or before_prose)
            return not (may_wrap and is_letters and gap.count("\n") == 1)
        if not last or self._is_prose(piece):  # one strange word before the next rule is a slip
            is_slip = limit < len(self._text) and not rest.strip(" ,") and piece != "and"
            return bool(last) and not is_slip
        if "," in gap and not is_code and (self._has_words or (before_prose and piece.isalpha())):
            return True
        return piece in "({" or (self._is_word(last) and (before_prose or piece == "["))
