"""Forms that are recognised in the text as a whole. Some are refused, and some are rewritten."""

import re
from itertools import pairwise

from rudin.errors import InputError, quoted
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
_RADIX = re.compile(r"(?i)_radix\s*=\s*(?!10\b)([0-9]+)\s*;\s*\w+\s*=[^;]*?(?:[0-9]{2}|[a-f])")
_MAPLE_RULES = re.compile(r"\{\s*[0-9]+\s*=\s*[\[(][^{}]*[\])]\s*,\s*[0-9]+\s*=[^{}]*\}")
_PRINTED_SCALARS = (  # Each pattern with its plain form.
    (re.compile(r"\bnp\.(?:u?int|float|complex)[0-9]+\(([-+0-9.ej]+)\)"), r"\1"),  # NumPy 2
    (re.compile(r"\(%[io][0-9]+\)"), " "),  # Maxima's labels may stand beside any row.
)
_R_INTEGER = re.compile(r"(?<=[0-9])L\b(?=\s*[,)])")
_DOTTED_TABLE = re.compile(r"(?m)(?:^ *(?:\.|[1-9][0-9]*)(?: +(?:\.|[1-9][0-9]*))+ *(?:\n|\Z)){2,}")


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
        raise InputError("this looks like hexadecimal. If it is, give --entries hex.")
    if radix := _RADIX.search(head):
        raise InputError(f"this .coe file has the radix {radix[1]}. Save it with the radix 10.")
    if rules := _MAPLE_RULES.search(head):
        with_arrows = re.sub(r"\s*=\s*", "->", rules[0][1:-1])
        raise InputError(
            "rules that are written with = are not read. Write each with an arrow, like "
            f"{quoted(with_arrows)}."
        )
    if _has_decimal_commas(head):
        if re.search(",[0-9]+[eE]", head):
            raise InputError("these numbers have a decimal comma. Write a point for it.")
        source.doubts.append(
            "a comma here may part two integers, or be a decimal comma. Write a point for the "
            "second; for the first, write a space after the comma, or give --iq or --column."
        )


def is_hexadecimal_word(text: str, source: Source) -> bool:
    """Return whether a typed text is one word of hexadecimal digits, and is marked as that."""
    is_marked = source.entries == "hex" or text.lower().startswith("0x")
    return is_marked and _HEX_ROW.fullmatch(text) is not None


def _is_hexadecimal(text: str) -> bool:
    """Return whether the words begin with 0x, or are not all decimal and would unpack
    to a square.
    """
    if re.fullmatch(r"(?:\s*0[xX][0-9A-Fa-f]+[,;]?)+\s*", text):
        return True
    words = _HEX_ROW.findall(text)
    if words and re.fullmatch("[a-f][0-9]", words[0]):
        words = words[1:] if all(map(_NUMERAL.fullmatch, words[1:])) else words  # a column's name
    square = {4 * len(word) for word in words} == {len(words)}
    return square and not all(map(_NUMERAL.fullmatch, words))


def _has_decimal_commas(text: str) -> bool:
    """Return whether every number could have a decimal comma, as in `0,5`, with no
    header or index.
    """
    lines = re.findall(r'^[ \t]*("?[-+]?[0-9].*)$', text, re.MULTILINE)
    if not any("," in line for line in lines) or not all(map(_DECIMAL_COMMAS.fullmatch, lines)):
        return False
    pairs = [re.fullmatch(r"(-?[0-9]{1,99}),(?:0|[1-9][0-9]*)\s*", line) for line in lines[:99]]
    firsts = [int(pair[1]) for pair in pairs if pair]
    counted = len(firsts) > 2 and all(b == a + 1 for a, b in pairwise(firsts))
    return not (len(firsts) == len(pairs) and (counted or re.match(r'(?!\d)"?\w*"?,\S', text)))


def has_imaginary_unit(source: Source) -> bool:
    """Return whether a bare i or j is a number. Among non-negative integers it is a label."""
    in_the_group = source.order > 0 and source.order % 4 == 0
    return in_the_group or bool(_COMPLEX_IN_SIGHT.search(source.text, 0, _SAMPLE))


def unpacked(source: Source) -> str:
    """Return the text with packed rows such as `1-1-` expanded, and its numbers in a plain form."""
    if source.entries == "hex":
        text, rows = _HEX_ROW.subn(lambda row: _bits(row[1]), source.text)
        if not rows:
            raise InputError("--entries hex needs one word of hexadecimal digits on each line.")
        return text
    words, text = _ONES_ROW.findall(source.text[:_SAMPLE]), source.text
    if len({len(word) for word in words}) == 1 and any("1-" in word for word in words):
        return _ONES_ROW.sub(lambda row: row[1].replace("1", "+"), text)
    for spaced, plain in _TEX_NUMBERS if "\\begin" in text[:_SAMPLE] else ():
        text = re.sub(spaced, plain, text)
    head = text[:_SAMPLE]
    for printed, plain in _PRINTED_SCALARS:
        if printed.search(head):
            text = printed.sub(plain, text)
    if "c(" in head:
        text = _R_INTEGER.sub("", text)
    if re.search(r"(?m)(?:^| )\.(?: |$)", head):
        text = _DOTTED_TABLE.sub(lambda table: _with_zeros_for_dots(table[0], source), text)
    return text


def _with_zeros_for_dots(table: str, source: Source) -> str:
    """Return a table as GAP displays one over a finite field, with 0 for each dot."""
    widths = {len(row.split()) for row in table.splitlines()}
    if len(widths) > 1 or "." not in table or not re.search("[1-9]", table):
        return table
    source.warn("each dot was taken for the entry 0, as GAP prints it")
    return table.replace(".", "0")


def _bits(digits: str) -> str:
    return " ".join(f"{int(digits, 16):0{4 * len(digits)}b}")
