"""The values of tokens: signs, roots of unity, and integer, real or complex numbers."""

import cmath
import math
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array, are_integers, narrowed
from rudin.algebra.integer_text import parse_integer
from rudin.errors import InputError, quoted
from rudin.formats.documents import Source, Span
from rudin.formats.text.tokens import Token

_NUMERIC = ("number", "complex", "root", "signs", "run", "lines")
_SYMBOL = re.compile(
    r"(-?)([iIjwz\u03c9\u03b6]|\\?omega|\\?zeta)"
    r"(?:(?:\^\{?|\*\*)([0-9]{1,7})\}?|([\u00b2\u00b3\u2074-\u2079]))?"
)
_ROOT = re.compile(r"(-?)(?:E\(|zeta)([0-9]+)\)?(?:\^([0-9]+))?")
_HALVES = re.compile(r"[-+0-9]+\.[-+0-9e]* +[-+][0-9]+\.[0-9]*(?:e[-+][0-9]+)?j")
_SEPARATORS = str.maketrans(",;\t\n()i", "      j")
_BEYOND_FLOATS = re.compile(r"[1-9][0-9.]{15}0*[1-9]|[eE]-[0-9]{3}")  # may be rounded to a whole


def is_entry(token: Token, source: Source) -> bool:
    """Return whether a token stands for numbers.

    A word like `w^2` does so only if a group is given.
    """
    return token.kind in _NUMERIC or (token.kind == "word" and _symbol(token, source) is not None)


def count(token: Token) -> int:
    """Return the number of cells of a table that a token fills."""
    return len(token.text.translate(_SEPARATORS).split()) if token.kind in ("run", "lines") else 1


def values_of(tokens: Iterable[Token], source: Source) -> Array:
    """Return the numbers that these tokens stand for, as one flat array."""
    pieces: list[Array] = []
    scalars: list[complex] = []
    for token in _rejoined(list(tokens), source.text):
        if token.kind in ("run", "lines") or (token.kind == "signs" and len(token.text) > 1):
            pieces += [_array(scalars), _stretch(token)] if scalars else [_stretch(token)]
            scalars = []
        else:
            scalars.append(_scalar(token, source))
    if scalars or not pieces:
        pieces.append(_array(scalars))
    return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)


def _rejoined(tokens: list[Token], text: str) -> list[Token]:
    """Join the halves of numbers that NumPy prints like `1.5 +2.j`, if all are then complex."""
    joined: list[Token] = []
    for token in tokens if tokens and tokens[-1].kind == "complex" else ():
        after_a_real = joined and joined[-1].kind == "number"
        if after_a_real and _HALVES.fullmatch(text, joined[-1].start, token.end):
            token = token._replace(text=joined.pop().text + token.text)
        joined.append(token)
    return joined if {token.kind for token in joined} == {"complex"} else tokens


def require_one_imaginary_unit(tokens: list[Token], spans: list[Span], source: Source) -> None:
    """Refuse entries among which both a bare i and a bare j occur.

    Tables of quaternary sequences often write j for -i, while engineers write j for +i.
    """
    letters = [x for x in tokens if x.kind == "word" and x.text.lstrip("-") in ("i", "j")]
    starts = sorted(spans)
    first_lines: dict[str, int] = {}
    for token in letters:
        at = bisect_right(starts, (token.start, len(source.text))) - 1
        if at >= 0 and token.start < starts[at][1]:
            first_lines.setdefault(token.text.lstrip("-"), token.line)
    if len(first_lines) > 1:
        raise source.error(
            max(first_lines.values()),
            "both i and j occur, and j may stand for i or for -i. Write only i and -i.",
        )


def require_signs_among_units(tokens: list[Token], values: Iterable[Array], source: Source) -> None:
    """Refuse a lone sign among numbers other than 0 and the units, where it may be an operator."""
    sign = next((token for token in tokens if token.kind == "signs"), None)
    if sign is not None and not all(np.isin(x, (-1, 0, 1, 1j, -1j)).all() for x in values):
        message = "a dash or a plus stands among numbers, and rudin runs no code. Write -1 or 1."
        raise source.error(sign.line, message)


def digits_of(tokens: Iterable[Token]) -> Array:
    """Return the digits of these numbers, each as an entry of its own."""
    codes = np.frombuffer("".join(token.text for token in tokens).encode(), np.int8)
    return np.asarray(codes[(codes >= ord("0")) & (codes <= ord("9"))] - ord("0"))


def _array(scalars: list[complex]) -> Array:
    """Return the numbers in the smallest suitable type. Long integers stay exact."""
    kinds = set(map(type, scalars))
    if kinds - {int}:
        finite = [
            x if isinstance(x, float | complex) or abs(x) < 2**1000 else np.inf for x in scalars
        ]
        return np.array(finite, complex if complex in kinds else float)
    largest = max(map(abs, scalars), default=0)
    return np.array(scalars, np.int8 if largest < 2**7 else np.int64 if largest < 2**62 else object)


def _stretch(token: Token) -> Array:
    """Return the values of a token that holds many numbers, or a word of signs."""
    if token.kind == "signs":
        minus = np.frombuffer(token.text.encode(), np.uint8) == ord("-")
        return np.where(minus, np.int8(-1), np.int8(1))
    text = token.text.translate(_SEPARATORS)
    if "j" in text:
        return np.array(list(map(complex, text.split())))
    values = np.fromstring(text, float if any(c in text for c in ".eE") else np.int64, sep=" ")
    if values.dtype.kind == "f" and not are_integers(values, 2**62):
        return values
    if values.dtype.kind == "f" and (_BEYOND_FLOATS.search(text) or abs(values).max() >= 2**53):
        return _array(list(map(_real, text.split())))
    return narrowed(values)


def _scalar(token: Token, source: Source) -> complex:
    value: complex | None
    if token.kind == "number":
        value = _real(token.text)
    elif token.kind == "signs":
        value = int(token.text + "1")
    elif token.kind == "complex":
        value = complex(re.sub(r"\*?[iI]", "j", token.text.replace(" ", "")))
    elif token.kind == "root" and (root := _ROOT.fullmatch(token.text)):
        value = _root(root[1], int(root[2]), int(root[3] or 1)) if int(root[2]) else None
    else:
        value = _symbol(token, source)
    if value is None:
        raise refusal(token, source)
    return value


def refusal(token: Token, source: Source) -> InputError:
    """Return the error for a token that stands where an entry should be."""
    if token.kind == "missing":
        return source.error(token.line, f"the value {token.text} is missing. Fill it in.")
    if token.kind == "ellipsis":
        return source.error(token.line, "'...' stands for entries that are left out. Give them.")
    if token.text.strip(">") == "":
        message = f"the prompt {quoted(token.text)} stands among the entries. Remove the prompts."
        return source.error(token.line, message)
    is_root = _SYMBOL.fullmatch(token.text)
    hint = "For roots of unity, give --group" if is_root else "Write it like -1, 0.5 or 1+2j"
    return source.error(token.line, f"{quoted(token.text)} is no number. {hint}.")


@lru_cache(maxsize=4096)
def _real(text: str) -> int | float:
    """Return the value of a decimal numeral, as an int if it is exactly an integer below 2^62."""
    if text.lstrip("+-").isdigit():
        return parse_integer(text)
    rounded = float(text)
    if not rounded.is_integer() or abs(rounded) >= 2**62:
        return rounded
    if len(text.lower().partition("e")[2]) < 5 and (exact := Decimal(text)) == exact.to_integral():
        return int(exact)
    return (
        math.nextafter(rounded, math.inf) if abs(rounded) < 2**52 else rounded
    )  # it must not seem whole


def _symbol(token: Token, source: Source) -> complex | None:
    """Return the value of a power of i, or of the root of unity w or z of the group, or
    else None.
    """
    if not (match := _SYMBOL.fullmatch(token.text)):
        return None
    power = unicodedata.digit(match[4]) if match[4] else int(match[3] or 1)
    if match[2] in "iIj":
        quarter_turns = (power + 2 * bool(match[1])) % 4
        return (
            complex(*((1, 0), (0, 1), (-1, 0), (0, -1))[quarter_turns])
            if source.imaginary
            else None
        )
    if source.order < 3 or (match[2] == "z" and source.text.find("z^", 0, 2**16) < 0):
        return None  # with no power in sight, z is more likely a label, after x and y
    return _root(match[1], source.order, power)


def _root(sign: str, order: int, power: int) -> complex:
    return (-1 if sign else 1) * cmath.exp(2j * cmath.pi * (power % order) / order)
