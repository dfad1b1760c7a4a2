"""Forms that show in the whole text: some are refused by name, and packed rows are spelt out."""

import re
from itertools import pairwise

from rudin.errors import InputError
from rudin.formats.documents import Source

_SAMPLE = 2**16  # characters; a form shows within so many, and a long text is not searched twice
_DRAWINGS = ("digraph", "\\begin{tikzpicture}")
# OApackage's format: columns, rows and arrays; the number of the first; and at the end -1.
_ORTHOGONAL_ARRAY = re.compile(r"\s*[0-9]+ [0-9]+ -?[0-9]+ *\n1 *\n[0-9]+ [0-9]")
_HEX_ROW = re.compile(r"^[ \t]*(?:0[xX])?([0-9A-Fa-f]+)[ \t,;]*$", re.MULTILINE)
_NUMERAL = re.compile(r"[0-9]+(?:[eE][0-9]+)?")
_ONES_ROW = re.compile(r"^[ \t]*([1-]{2,})[ \t]*$", re.MULTILINE)
_DECIMAL_COMMAS = re.compile(
    r'(?:"?[-+]?[0-9]++(?:,[0-9]++(?:[eE][-+]?[0-9]++)?)?"?(?:[;\s]++|$))++'
)
_COMPLEX_IN_SIGHT = re.compile(
    r"(?<![\w-])-[1ijI]\b|[0-9][ijI]\b|[0-9][\s,;&\\]++[ijI]\b|[\[{,] *+[ijI][,\]}]"
)
_TEX_NUMBERS = (  # as SymPy spaces them
    (r"(?<=[0-9]) \\cdot 10\^\{(-?[0-9]+)\}", r"e\1"),
    (r"(?<=[0-9]) i(?= *[&\\])", "i"),
    (r"([&}\\] ?)- (?=[0-9i])", r"\1-"),
)


def require_readable(source: Source) -> None:
    """Refuse a form that would be misread, or that needs an option."""
    head = source.text[:_SAMPLE]
    if head.lstrip().startswith(_DRAWINGS):
        raise InputError("this is a drawing. To keep a sequence, export it to json or walnut.")
    if _ORTHOGONAL_ARRAY.match(head) and source.text[-99:].split()[-1:] == ["-1"]:
        raise InputError(
            "this is an orthogonal array in the .oa format, which rudin does not read. "
            "Give the rows of its difference matrix."
        )
    if source.entries != "hex" and _is_hexadecimal(head):
        raise InputError("these rows look like hexadecimal. If they are, give --entries hex.")
    if _has_decimal_commas(head):
        if re.search(",[0-9]+[eE]", head):
            raise InputError("these numbers have a decimal comma. Write a point for it.")
        source.doubts.append(
            "a comma here may part two integers, or be a decimal comma. Write a point for the "
            "second; for the first, write a space after the comma, or give --iq or --column."
        )


def _is_hexadecimal(text: str) -> bool:
    """Whether words of hexadecimal digits, not all of them numbers, would unpack to a square."""
    words = _HEX_ROW.findall(text)
    square = {4 * len(word) for word in words} == {len(words)}
    return square and not all(map(_NUMERAL.fullmatch, words))


def _has_decimal_commas(text: str) -> bool:
    """Whether every number could have one, as in `0,5` and `-1,25`, with no header or index."""
    lines = re.findall(r'^[ \t]*("?[-+]?[0-9].*)$', text, re.MULTILINE)
    if not any("," in line for line in lines) or not all(map(_DECIMAL_COMMAS.fullmatch, lines)):
        return False
    pairs = [re.fullmatch(r"(-?[0-9]{1,99}),(?:0|[1-9][0-9]*)\s*", line) for line in lines[:99]]
    firsts = [int(pair[1]) for pair in pairs if pair]
    counted = len(firsts) > 2 and all(b == a + 1 for a, b in pairwise(firsts))
    return not (len(firsts) == len(pairs) and (counted or re.match(r'(?!\d)"?\w*"?,\S', text)))


def has_imaginary_unit(source: Source) -> bool:
    """Whether a bare i or j is a number. Above or before numbers from 0 it is a label."""
    in_the_group = source.order > 0 and source.order % 4 == 0
    return in_the_group or bool(_COMPLEX_IN_SIGHT.search(source.text, 0, _SAMPLE))


def unpacked(source: Source) -> str:
    """The text with rows like `1-1-` and, if asked, `A5` spelt out, and TeX's numbers closed up."""
    if source.entries == "hex":
        text, rows = _HEX_ROW.subn(lambda row: _bits(row[1]), source.text)
        if not rows:
            raise InputError("--entries hex needs one word of hexadecimal digits on each line.")
        return text
    words, text = _ONES_ROW.findall(source.text[:_SAMPLE]), source.text
    if len({len(word) for word in words}) == 1 and any("1-" in word for word in words):
        source.guess("1 and - are the signs +1 and -1")
        return _ONES_ROW.sub(lambda row: row[1].replace("1", "+"), text)
    for spaced, plain in _TEX_NUMBERS if "\\begin" in text[:_SAMPLE] else ():
        text = re.sub(spaced, plain, text)
    return text


def _bits(digits: str) -> str:
    return " ".join(f"{int(digits, 16):0{4 * len(digits)}b}")
