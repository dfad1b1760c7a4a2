"""The values of tokens: integers, signs and roots of unity, and in a signal any number."""

import cmath
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array, narrowed
from rudin.algebra.integers import parse_integer
from rudin.errors import InputError, NotWholeError, quoted
from rudin.formats.documents import Source
from rudin.formats.text.tokens import Token

_NUMERIC = ("number", "complex", "root", "signs", "run", "lines")
_SYMBOL = re.compile(
    r"(-?)([iIjwz\u03c9\u03b6]|\\?omega|\\?zeta)"
    r"(?:(?:\^\{?|\*\*)([0-9]{1,7})\}?|([\u00b2\u00b3\u2074-\u2079]))?"
)
_ROOT = re.compile(r"(-?)(?:E\(|zeta)([0-9]+)\)?(?:\^([0-9]+))?")
_SEPARATORS = str.maketrans(",;\t\n", "    ")


def is_entry(token: Token, source: Source) -> bool:
    """Whether the token stands for numbers. Words like `w^2` do so only under a fitting group."""
    return token.kind in _NUMERIC or (token.kind == "word" and _symbol(token, source) is not None)


def count(token: Token) -> int:
    """How many cells of a table an entry fills."""
    return len(token.text.translate(_SEPARATORS).split()) if token.kind in ("run", "lines") else 1


def values_of(tokens: Iterable[Token], source: Source) -> Array:
    """The numbers that these tokens stand for, as one flat array."""
    pieces: list[Array] = []
    scalars: list[complex] = []
    for token in tokens:
        if token.kind in ("run", "lines") or (token.kind == "signs" and len(token.text) > 1):
            pieces += [_array(scalars), _stretch(token)] if scalars else [_stretch(token)]
            scalars = []
        else:
            scalars.append(_scalar(token, source))
    if scalars or not pieces:
        pieces.append(_array(scalars))
    return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)


def digits_of(tokens: Iterable[Token]) -> Array:
    """Each digit of these numbers, as an entry of its own."""
    codes = np.frombuffer("".join(token.text for token in tokens).encode(), np.int8)
    return np.asarray(codes[(codes >= ord("0")) & (codes <= ord("9"))] - ord("0"))


def _array(scalars: list[complex]) -> Array:
    kinds = set(map(type, scalars))
    if kinds - {int}:
        finite = [
            x if isinstance(x, float | complex) or abs(x) < 2**1000 else np.inf for x in scalars
        ]
        return np.array(finite, complex if complex in kinds else float)
    largest = max(map(abs, scalars), default=0)
    return np.array(scalars, np.int8 if largest < 2**7 else np.int64 if largest < 2**62 else object)


def _stretch(token: Token) -> Array:
    if token.kind == "signs":
        minus = np.frombuffer(token.text.encode(), np.uint8) == ord("-")
        return np.where(minus, np.int8(-1), np.int8(1))
    # A whole part has at most 15 digits, so a float holds an integer exactly.
    text = token.text.translate(_SEPARATORS)
    values = np.fromstring(text, float if any(c in text for c in ".eE") else np.int64, sep=" ")
    whole = values.dtype.kind == "i" or ((values == np.rint(values)) & (abs(values) < 2**53)).all()
    return narrowed(values) if whole else values


def _scalar(token: Token, source: Source) -> complex:
    value: complex | None
    if token.kind == "number" and source.signal and not token.text.lstrip("+-").isdigit():
        value = float(token.text)
    elif token.kind == "number":
        value = _integer(token.text)
    elif token.kind == "signs":
        value = int(token.text + "1")
    elif token.kind == "complex":
        value = complex(token.text.replace(" ", "").replace("i", "j"))
    elif token.kind == "root" and (root := _ROOT.fullmatch(token.text)):
        value = _root(root[1], int(root[2]), int(root[3] or 1)) if int(root[2]) else None
    else:
        value = _symbol(token, source)
    if value is None:
        raise refusal(token, source)
    return value


def refusal(token: Token, source: Source) -> InputError:
    """The error for a token that stands where an entry should."""
    if token.kind == "missing":
        return source.error(token.line, f"the value {token.text} is missing. Fill it in.")
    if token.kind == "ellipsis":
        return source.error(token.line, "'...' stands for entries that are left out. Give them.")
    if source.signal:
        message = f"{quoted(token.text)} is no number. Write it like -1, 0.5 or 1+2j."
        return source.error(token.line, message)
    mend = "For roots of unity, give --group" if _SYMBOL.fullmatch(token.text) else ""
    message = f"{quoted(token.text)} is not an integer. {mend or 'Mend or remove it'}."
    return source.error(token.line, message, NotWholeError)


@lru_cache(maxsize=4096)
def _integer(text: str) -> int | None:
    """The exact value of a decimal numeral, if it is whole."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    if len(exponent) > 4:
        return None
    if len(text) < 20 and text == whole:
        return int(text)
    scaled, power = parse_integer(whole + decimals), int(exponent or 0) - len(decimals)
    value, rest = divmod(scaled * 10 ** max(power, 0), 10 ** max(-power, 0))
    return None if rest else int(value)


def _symbol(token: Token, source: Source) -> complex | None:
    """i is the fourth root of unity, and w or z the root whose order is that of the group."""
    match = _SYMBOL.fullmatch(token.text)
    if match and source.signal and match[2] in ("i", "j") and not (match[3] or match[4]):
        return complex(0, -1 if match[1] else 1)
    if not match or not source.order or source.order < 3:
        return None
    if match[2] == "z" and source.text.find("z^", 0, 2**16) < 0:
        return None  # with no power in sight it is more likely a label, after x and y
    order = 4 if match[2] in ("i", "I", "j") else source.order
    power = unicodedata.digit(match[4]) if match[4] else int(match[3] or 1)
    return None if source.order % order else _root(match[1], order, power)


def _root(sign: str, order: int, power: int) -> complex:
    return (-1 if sign else 1) * cmath.exp(2j * cmath.pi * (power % order) / order)
