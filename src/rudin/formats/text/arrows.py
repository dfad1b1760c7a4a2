"""Finding the rules of a morphism, such as `0 -> 01`, in a text.

`with_arrows` first rewrites each supported notation with the arrow `->`. `rules_in` then finds the
letter before each arrow, and decides where its image ends.
"""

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
    """Return the text without comments or TeX, and with `->` in each rule.

    Return None if it has none.
    """
    arrows = sum(token.kind == "arrow" for token in tokens)
    if not arrows and any(token.kind == "lines" for token in tokens):
        return None
    parts, position = [], 0
    for token in (token for token in tokens if token.kind == "comment"):
        parts += [text[position : token.start], "\n" * token.text.count("\n")]
        position = token.end
    text = "".join(parts) + text[position:]
    # One arrow among several lines is part of a title: a morphism worth the name has two rules.
    if arrows < (2 if "\n" in text.strip() else 1):
        text, arrows = _of_a_dict(text) or _of_a_function(text) or _of_slashes(text), 0
    for pattern, plain in _LAYOUT if text else ():
        text = re.sub(pattern, plain, text)
    return text or None


def _of_a_dict(text: str) -> str:
    """Return a dictionary such as `{0: [0, 1], 1: [0]}` with arrows, or else the empty string.

    The first image must begin with one of the keys. Otherwise the keys are the names of arrays.
    """
    keys = list(_KEY.finditer(text)) if "{" in text else []
    names = {key[1].strip().strip("'\"") for key in keys}
    first = _VALUE.match(text, keys[0].end()) if len(keys) > 1 else None
    letter = first and next(filter(None, first.groups()))
    return _KEY.sub(r"\1 ->", text) if letter in names else ""


def _of_a_function(text: str) -> str:
    """Return equations such as `f(0) = 01, f(1) = 0` with arrows, or else the empty string.

    They are rules if the values are words in the arguments, and some word has several letters.
    """
    equations = _APPLIED.findall(text) if ")" in text else []
    counts = Counter(function for function, _, _ in equations)
    name = max(counts, key=counts.__getitem__, default="")
    images = {letter: image for function, letter, image in equations if function == name}
    letters = "".join(images.values())
    has_a_list = re.search(r"= *\w, ?\w\b(?!\()", text)  # as in f(0) = 0,1
    has_a_long_image = len(letters) > len(images) or has_a_list
    if len(images) < 2 or not has_a_long_image or not set(letters) <= set("".join(images)):
        return ""
    return _APPLIED.sub(lambda rule: f"{rule[2]} ->" if rule[1] == name else rule[0], text)


def _of_slashes(text: str) -> str:
    """Return a list of images such as `011/02/1` with arrows, or else the empty string.

    The images are those of the letters in order, and the text must contain no other data.
    """
    match = _SLASHES.search(text) if "/" in text else None
    if not match or re.search(r"(?m)^\W*[0-9]|[\[{]", text.replace(match[0], "", 1)):
        return ""
    images, letters = match[0].split("/"), "".join(sorted(set(match[0]) - {"/"}))
    if len(letters) != len(images) or not ("0123456789".count(letters) or letters[0] == "a"):
        return ""
    return text.replace(match[0], ", ".join(map("{}->{}".format, letters, images)), 1)


def rules_in(source: Source) -> list[Rule]:
    """Return the rules in a text that `with_arrows` has normalised."""
    text, rules = source.text, list[Rule]()
    heads = list(_HEAD.finditer(text))
    images = _Images(text, [head[1] or head[3] or head[4] for head in heads], heads)
    line, position, wraps, seen = 1, 0, False, set[str]()
    for head, next_head in zip(heads, [*heads[1:], None], strict=False):
        line, position = line + text.count("\n", position, head.start()), head.start()
        limit, name = next_head.start() if next_head else len(text), head[1] or head[3] or head[4]
        if next_head and not text[head.end() : limit].strip(" "):
            break
        end = images.end(head.end(), limit, wraps or bool(next_head), name in seen)
        body = text[head.end() : end].strip()
        if "\n" in body and body[0] not in "[{(":
            source.warn("the next line was taken for the rest of this image", line)
            wraps = True
        rules.append(Rule(name, body, bool(head[1]), line, position, end))
        seen.add(name)
    if not rules or len(rules) != text.count("->"):
        raise source.error(line, "a morphism is a list of rules, like 0->01, 1->10.")
    return rules


class _Images:
    """Decides where an image ends and prose begins, from the letters and the style of
    all the rules.
    """

    def __init__(self, text: str, letters: list[str], heads: list[re.Match[str]]) -> None:
        self._text, self._letters = text, set(letters)
        firsts = (_PIECE.match(text, head.end()) for head in heads)
        self._has_words = any(self._is_word(first[2].rstrip(".:")) for first in firsts if first)

    def _is_word(self, piece: str) -> bool:
        """Return whether a piece of text consists of several letters written together."""
        return len(piece) > 1 and piece not in self._letters and set(piece) <= self._letters

    def _is_prose(self, piece: str) -> bool:
        word = re.sub(r"\^.*|[.:]$", "", piece)
        is_foreign = word not in self._letters and not self._is_word(word)
        return word == "and" or (is_foreign and len(word) > 1 and bool(re.search(r"[^\W\d]", word)))

    def end(self, start: int, limit: int, may_wrap: bool, is_code: bool) -> int:
        """Return the position at which the image that begins at `start` ends.

        Args:
            start: the position after the arrow.
            limit: the position of the next rule.
            may_wrap: whether the image may continue on the next line.
            is_code: whether the letter has had a rule before, so that this one belongs to a coding.
        """
        depth, end, last = 0, start, ""
        for match in _PIECE.finditer(self._text, start, limit):
            gap, piece = match.groups()
            if not depth and (
                (piece in ".;\"')]}" and piece not in self._letters)
                or piece.lower().rstrip(":") == "coding"
            ):
                break
            if not depth and gap and self._ends_before(last, match, limit, may_wrap, is_code):
                break
            if not depth and last and piece[0] in "\"'":
                break
            depth += (piece in "([{") - (piece in ")]}")
            end, last = match.end(), piece
            if not depth and re.search(r"[^.][.:]$", piece) and "." not in self._letters:
                return end - 1
        return end

    def _ends_before(
        self, last: str, match: re.Match[str], limit: int, may_wrap: bool, is_code: bool
    ) -> bool:
        """Return whether the image, whose last piece so far is `last`, ends before this piece."""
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
            is_a_typo = limit < len(self._text) and not rest.strip(" ,") and piece != "and"
            return bool(last) and not is_a_typo
        if "," in gap and not is_code and (self._has_words or (before_prose and piece.isalpha())):
            return True
        return piece in "({" or (self._is_word(last) and (before_prose or piece == "["))
