"""Integers of any size: validating them as arguments, and finding their digits and factors.

A `Point` is a tuple with one integer for each axis of a sequence.
"""

import math
import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex

from rudin.errors import InputError, quoted
from rudin.limits import require

Point = tuple[int, ...]
Coordinates = SupportsIndex | Iterable[SupportsIndex]

_BIT_VALUES = bytes.maketrans(b"01", bytes([0, 1]))


def check_integer(value: Any, what: str, least: int | None = None) -> int:
    """Return an argument as an int. Raise an InputError if it is none, or is less than `least`.

    `what` names the argument in the error message, here and in the other `check_` functions.
    """
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {quoted(value)}.") from None
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {quoted(number)}.")
    require(int((number.bit_length() - 1) * math.log10(2)), "decimal digits", what)
    return number


def check_seed(seed: int) -> int:
    """Return a seed, after checking that NumPy's RandomState accepts it."""
    if not 0 <= check_integer(seed, "the seed") < 2**32:
        raise InputError("the seed must be from 0 to 2^32 - 1.")
    return seed


def check_point(value: Coordinates, dimension: int, what: str, least: int | None = None) -> Point:
    """Return an argument as a tuple, after checking that it has one integer for each axis."""
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str)
    parts = tuple(value) if is_iterable else (value,)  # type: ignore[arg-type]
    if len(parts) != dimension:
        raise InputError(
            f"{what} has {len(parts)} coordinate(s), but the sequence has dimension {dimension}. "
            f"Write it like {'x'.join('8' * dimension)}."
        )
    return tuple(check_integer(part, what, least) for part in parts)


def digits_of(n: int, base: int, width: int = 0) -> list[int]:
    """Return the digits of n >= 0, least significant first, padded with zeros to `width`.

    >>> digits_of(6, 2), digits_of(6, 2, 5)
    ([0, 1, 1], [0, 1, 1, 0, 0])
    """
    if base == 2:
        result = list(f"{n:b}".encode().translate(_BIT_VALUES)[::-1]) if n else []
    elif n.bit_length() > max(512, 4 * base.bit_length()):
        # Splitting in halves avoids the quadratic cost of repeated division.
        half = n.bit_length() // (2 * base.bit_length())
        high, low = divmod(n, base**half)
        result = digits_of(low, base, half) + digits_of(high, base)
    else:
        result = []
        while n:
            n, digit = divmod(n, base)
            result.append(digit)
    return result + [0] * (width - len(result))


def digit_columns(n: Point, base: int, width: int = 0) -> list[int]:
    """Return the columns of digits of a point, least significant first.

    A column has one digit of each coordinate, and the columns are numbered lexicographically.

    >>> digit_columns((1, 2), 2)
    [2, 1]
    """
    if len(n) == 1:
        return digits_of(n[0], base, width)
    rows = [digits_of(coordinate, base) for coordinate in n]
    numbers = [0] * max(width, *map(len, rows))
    for row in rows:
        row += [0] * (len(numbers) - len(row))
        numbers = [column * base + digit for column, digit in zip(numbers, row, strict=True)]
    return numbers


def factorise(n: int) -> dict[int, int]:
    """Return the exponent of each prime in n >= 1."""
    from flint import fmpz

    return {int(prime): int(exponent) for prime, exponent in sorted(fmpz(n).factor())}


def divisors(n: int) -> list[int]:
    """Return the divisors of n >= 1 in ascending order."""
    small = [d for d in range(1, math.isqrt(n) + 1) if n % d == 0]
    return sorted({*small, *(n // d for d in small)})


def common_root(bases: list[int]) -> tuple[int, list[int]] | None:
    """Return a number of which all the bases are powers, and their exponents; or None.

    There is such a number exactly if the bases are multiplicatively dependent.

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


def check_box(length: Coordinates, dimension: int) -> Point:
    """Return the nonnegative sides of a box. A single number is used for every axis."""
    is_scalar = isinstance(length, str) or not isinstance(length, Iterable)
    box = [check_integer(length, "the length")] * dimension if is_scalar else length
    return check_point(box, dimension, "the length", 0)


def scalar_if_1d(coordinates: Point) -> int | Point:
    """Return the one coordinate of a point in one dimension, and any other point as it is."""
    return coordinates if len(coordinates) > 1 else coordinates[0]
