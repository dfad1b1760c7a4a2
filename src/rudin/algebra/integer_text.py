"""Parsing and writing integers, fractions and points of any size."""

import math
import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from rudin.algebra.integers import (
    Point,
    check_integer,
)
from rudin.errors import InputError, quoted
from rudin.limits import require

_NUMBER = re.compile(r"([0-9]+(?:_[0-9]+)*)(?:\.([0-9]+))?(?:[eE]\+?([0-9]+))?")
_SHORT_DIGITS = 600  # Python's own conversions can be capped as low as 640 digits.


def parse_integer(text: str) -> int:
    """Parse a sum of products of powers, such as `2^20+1`, exactly.

    >>> [parse_integer(t) for t in ("1_000", "2.5e3", "10**3", "2^20+1", "-3*2^2")]
    [1000, 2500, 1000, 1048577, -12]
    """
    normalised = text.strip().replace("**", "^").replace("\u2212", "-")
    terms = re.split(
        r"(?<![eE])([+-])", normalised if normalised[:1] in ("+", "-") else "+" + normalised
    )
    total = 0
    for sign, term in zip(terms[1::2], terms[2::2], strict=True):
        product = 1
        for factor in term.split("*"):
            *bases, value = (_parse_literal(part.strip(), text) for part in factor.split("^"))
            for base in reversed(bases):
                value = _checked_power(base, value, text)
            product = check_integer(product * value, quoted(text))
        total += product if sign == "+" else -product
    return total


def _parse_literal(part: str, text: str) -> int:
    """Parse one number of the `text`, such as `2.5e3`, which must be an integer."""
    match = _NUMBER.fullmatch(part)
    if match:
        require(len(part), "decimal digits", quoted(text))
        integer_part, decimals, exponent = match.groups("")
        # For 2.5e3, these are 25 and 1000, and their product is divided by 10.
        significand = _parse_digits(integer_part.replace("_", "") + decimals)
        power_of_ten = _checked_power(10, _parse_digits(exponent or "0"), text)
        value, remainder = divmod(significand * power_of_ten, 10 ** len(decimals))
        if not remainder:
            return int(value)
    raise InputError(f"{quoted(text)} is not an integer. Write it like 1000, 1e6, 10^6 or 2^20+1.")


def _checked_power(base: int, exponent: int, text: str) -> int:
    """Return base^exponent, unless it would exceed the limit on decimal digits."""
    if base < 2:
        return base if exponent else 1
    require(int(min(exponent, 10**30) * math.log10(base)), "decimal digits", quoted(text))
    return int(base**exponent)


def _parse_digits(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


def parse_point(text: str) -> Point:
    """Parse coordinates that are separated by `x`.

    >>> parse_point("2x-3")
    (2, -3)
    """
    return tuple(parse_integer(part) for part in re.split("[x\u00d7]", text))


def parse_range(text: str) -> range:
    """Parse `A..B`, which includes both ends, or a single integer.

    >>> parse_range("-2..10^3"), parse_range("7")
    (range(-2, 1001), range(7, 8))
    """
    first, dots, last = text.partition("..")
    start, end = parse_integer(first), parse_integer(last if dots else first)
    if end < start:
        raise InputError(f"the range {quoted(text)} is empty. Put the smaller end first.")
    return range(start, end + 1)


def exact_text(value: int | Fraction | Point) -> str:
    """Write an integer, a fraction or a point with all its digits, beyond Python's limit on those.

    >>> exact_text(Fraction(5, 81)), exact_text((2, -3)), len(exact_text(10**5000))
    ('5/81', '2x-3', 5001)
    """
    if isinstance(value, tuple):
        return "x".join(map(exact_text, value))
    if value.denominator != 1:
        return f"{exact_text(value.numerator)}/{exact_text(value.denominator)}"
    if value.numerator.bit_length() <= 3 * _SHORT_DIGITS:
        return str(value.numerator)
    from flint import fmpz

    return str(fmpz(value.numerator))


def brief_text(value: int | Point) -> str:
    """Write an integer or a point exactly, with a long power of ten in the form 10^e."""
    return re.sub(
        r"(?<![0-9])1(0{5,})(?![0-9])", lambda match: f"10^{len(match[1])}", exact_text(value)
    )


def decimal_text(value: Fraction, figures: int = 3) -> str:
    """Write a fraction of any magnitude as a decimal with a few significant figures.

    >>> decimal_text(Fraction(-1, 3 * 10**400)), decimal_text(Fraction(0))
    ('-3.33e-401', '0')
    """
    return f"{_decimal(value, figures):g}"


def decimal_texts(values: Iterable[Fraction], figures: int = 3) -> list[str]:
    """Write fractions as decimals in one format, in which only 0 looks like 0.

    The format is fixed point if that stays short, and otherwise scientific.

    >>> decimal_texts([Fraction(1, 3), Fraction(1, 80), Fraction(0)])
    ['0.3333', '0.0125', '0.0000']
    >>> decimal_texts([Fraction(1, 3), Fraction(-1, 10**9), Fraction(0)])
    ['3.33e-1', '-1.00e-9', '0.00e+0']
    """
    fractions = list(values)
    numbers = [_decimal(value, figures) for value in fractions]
    exponents = [number.adjusted() for number in numbers if number]
    if not exponents:
        return ["0"] * len(numbers)
    if min(exponents) < -4 or max(exponents) > 8:
        return [f"{x:.{figures - 1}e}" if x else f"{0:.{figures - 1}f}e+0" for x in numbers]
    decimals = max(0, figures - 1 - min(exponents))
    return [f"{float(value):.{decimals}f}" for value in fractions]


def _decimal(value: Fraction, figures: int) -> Decimal:
    context = Context(prec=figures, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return context.divide(
        Decimal(exact_text(value.numerator)), Decimal(exact_text(value.denominator))
    )


def check_fraction(value: Fraction | int | str, what: str) -> Fraction:
    """Return a rational argument as a Fraction. It may be given as a text such as `1/3`."""
    if isinstance(value, Fraction):
        return value
    if not isinstance(value, str):
        return Fraction(check_integer(value, f"{what}, if no Fraction,"))
    numerator_text, slash, denominator_text = value.partition("/")
    denominator = parse_integer(denominator_text) if slash else 1
    if denominator == 0:
        raise InputError(f"{what} has the denominator 0. Write it like 1/3.")
    return Fraction(parse_integer(numerator_text), denominator)
