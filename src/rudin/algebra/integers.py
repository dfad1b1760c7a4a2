"""Integers of any size: reading them, writing them, and their digits."""

import math
import operator
import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any, SupportsIndex

from rudin.errors import InputError, quoted
from rudin.limits import require

Point = tuple[int, ...]
Coordinates = SupportsIndex | Iterable[SupportsIndex]

_NUMBER = re.compile(r"([0-9]+(?:_[0-9]+)*)(?:\.([0-9]+))?(?:[eE]\+?([0-9]+))?")
_BIT_VALUES = bytes.maketrans(b"01", bytes([0, 1]))
_SHORT_DIGITS = 600  # Python's own conversions can be capped as low as 640 digits.


def parse_integer(text: str) -> int:
    """Read sums of products of powers exactly.

    >>> [parse_integer(t) for t in ("1_000", "2.5e3", "10**3", "2^20+1", "-3*2^2")]
    [1000, 2500, 1000, 1048577, -12]
    """
    source = text.strip().replace("**", "^").replace("\u2212", "-")
    terms = re.split(r"(?<![eE])([+-])", source if source[:1] in ("+", "-") else "+" + source)
    total = 0
    for sign, term in zip(terms[1::2], terms[2::2], strict=True):
        product = 1
        for factor in term.split("*"):
            *bases, value = (_literal(part.strip(), text) for part in factor.split("^"))
            for base in reversed(bases):
                value = _power(base, value, text)
            product = integer(product * value, quoted(text))
        total += product if sign == "+" else -product
    return total


def _literal(part: str, text: str) -> int:
    match = _NUMBER.fullmatch(part)
    if match:
        require(len(part), "decimal digits", quoted(text))
        whole, decimals, exponent = match.groups("")
        scaled = _read(whole.replace("_", "") + decimals) * _power(10, _read(exponent or "0"), text)
        value, rest = divmod(scaled, 10 ** len(decimals))
        if not rest:
            return int(value)
    raise InputError(f"{quoted(text)} is not an integer. Write it like 1000, 1e6, 10^6 or 2^20+1.")


def _power(base: int, exponent: int, text: str) -> int:
    if base < 2:
        return base if exponent else 1
    require(int(min(exponent, 10**30) * math.log10(base)), "decimal digits", quoted(text))
    return int(base**exponent)


def _read(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


def parse_point(text: str) -> Point:
    """Read coordinates joined by `x`.

    >>> parse_point("2x-3")
    (2, -3)
    """
    return tuple(parse_integer(part) for part in re.split("[x\u00d7]", text))


def parse_range(text: str) -> range:
    """Read `A..B`, which has both its ends, or one integer.

    >>> parse_range("-2..10^3"), parse_range("7")
    (range(-2, 1001), range(7, 8))
    """
    first, dots, last = text.partition("..")
    start, end = parse_integer(first), parse_integer(last if dots else first)
    if end < start:
        raise InputError(f"the range {quoted(text)} is empty. Put the smaller end first.")
    return range(start, end + 1)


def integer(value: Any, what: str, least: int | None = None) -> int:
    """Check an argument that must be an integer, and at least `least`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {quoted(value)}.") from None
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {quoted(number)}.")
    require(int((number.bit_length() - 1) * math.log10(2)), "decimal digits", what)
    return number


def checked_seed(seed: int) -> int:
    """Check a seed for NumPy's RandomState."""
    if not 0 <= integer(seed, "the seed") < 2**32:
        raise InputError("the seed must be from 0 to 2^32 - 1.")
    return seed


def point(value: Coordinates, dimension: int, what: str, least: int | None = None) -> Point:
    """Check an argument that must have one integer for each axis."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    parts = tuple(value) if several else (value,)  # type: ignore[arg-type]
    if len(parts) != dimension:
        raise InputError(
            f"{what} has {len(parts)} coordinate(s), but the sequence has dimension {dimension}. "
            f"Write it like {'x'.join('8' * dimension)}."
        )
    return tuple(integer(part, what, least) for part in parts)


def exact(value: int | Fraction | Point) -> str:
    """Every digit of an integer, a fraction or a point, past Python's limit on printing.

    >>> exact(Fraction(5, 81)), exact((2, -3)), len(exact(10**5000))
    ('5/81', '2x-3', 5001)
    """
    if isinstance(value, tuple):
        return "x".join(map(exact, value))
    if value.denominator != 1:
        return f"{exact(value.numerator)}/{exact(value.denominator)}"
    if value.numerator.bit_length() <= 3 * _SHORT_DIGITS:
        return str(value.numerator)
    from flint import fmpz

    return str(fmpz(value.numerator))


def brief(value: int | Point) -> str:
    """An integer or point as `exact` gives it, with long powers of ten written 10^e."""
    return re.sub(r"(?<![0-9])1(0{5,})(?![0-9])", lambda match: f"10^{len(match[1])}", exact(value))


def digits(n: int, base: int, width: int = 0) -> list[int]:
    """The digits of n >= 0, least significant first, padded with zeros to `width`.

    >>> digits(6, 2), digits(6, 2, 5)
    ([0, 1, 1], [0, 1, 1, 0, 0])
    """
    if base == 2:
        found = list(f"{n:b}".encode().translate(_BIT_VALUES)[::-1]) if n else []
    elif n.bit_length() > max(512, 4 * base.bit_length()):
        half = n.bit_length() // (2 * base.bit_length())
        high, low = divmod(n, base**half)
        found = digits(low, base, half) + digits(high, base)
    else:
        found = []
        while n:
            n, digit = divmod(n, base)
            found.append(digit)
    return found + [0] * (width - len(found))


def columns(n: Point, base: int, width: int = 0) -> list[int]:
    """The digit columns of a point, least significant first, each numbered lexicographically.

    >>> columns((1, 2), 2)
    [2, 1]
    """
    if len(n) == 1:
        return digits(n[0], base, width)
    rows = [digits(coordinate, base) for coordinate in n]
    found = [0] * max(width, *map(len, rows))
    for row in rows:
        row += [0] * (len(found) - len(row))
        found = [column * base + digit for column, digit in zip(found, row, strict=True)]
    return found


def factorise(n: int) -> dict[int, int]:
    """The exponent of each prime in n >= 1."""
    from flint import fmpz

    return {int(prime): int(exponent) for prime, exponent in sorted(fmpz(n).factor())}


def divisors(n: int) -> list[int]:
    """The divisors of n >= 1, in order."""
    small = [d for d in range(1, math.isqrt(n) + 1) if n % d == 0]
    return sorted({*small, *(n // d for d in small)})


def figure(value: Fraction, figures: int = 3) -> str:
    """A fraction of any size to a few figures, for people.

    >>> figure(Fraction(-1, 3 * 10**400)), figure(Fraction(0))
    ('-3.33e-401', '0')
    """
    return f"{_decimal(value, figures):g}"


def one_format(values: Iterable[Fraction], figures: int = 3) -> list[str]:
    """Fractions in one format, in which only 0 looks like 0: fixed point if that stays short.

    >>> one_format([Fraction(1, 3), Fraction(1, 80), Fraction(0)])
    ['0.3333', '0.0125', '0.0000']
    >>> one_format([Fraction(1, 3), Fraction(-1, 10**9), Fraction(0)])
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
    return context.divide(Decimal(exact(value.numerator)), Decimal(exact(value.denominator)))


def common_root(bases: list[int]) -> tuple[int, list[int]] | None:
    """A number of which all are powers, and the exponents; None if there is none.

    >>> common_root([4, 8]), common_root([4, 6])
    ((2, [2, 3]), None)
    """
    if len(set(bases)) == 1:
        return bases[0], [1] * len(bases)
    factors = [factorise(base) for base in bases]
    exponents = [math.gcd(*powers.values()) for powers in factors]
    roots = {
        math.prod(p ** (e // common) for p, e in powers.items())
        for powers, common in zip(factors, exponents, strict=True)
    }
    return (roots.pop(), exponents) if len(roots) == 1 else None


def sides(length: Coordinates, dimension: int) -> Point:
    """The sides of a box, from 0 up. One number serves every axis."""
    is_one = isinstance(length, str) or not isinstance(length, Iterable)
    box = [integer(length, "the length")] * dimension if is_one else length
    return point(box, dimension, "the length", 0)


def fraction(value: Fraction | int | str, what: str) -> Fraction:
    """Check an argument that must be rational. A text is like `1/3`."""
    if not isinstance(value, str):
        is_given = isinstance(value, Fraction)
        return Fraction(value if is_given else integer(value, f"{what}, if no Fraction,"))
    top, bar, bottom = value.partition("/")
    if not (denominator := parse_integer(bottom) if bar else 1):
        raise InputError(f"{what} has the denominator 0. Write it like 1/3.")
    return Fraction(parse_integer(top), denominator)


def plain(coordinates: Point) -> int | Point:
    """An integer in one dimension, and else the tuple."""
    return coordinates if len(coordinates) > 1 else coordinates[0]
