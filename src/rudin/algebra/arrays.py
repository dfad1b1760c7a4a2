"""Integer arrays: checking what users pass, and numbering distinct rows."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rudin.errors import InputError, quoted
from rudin.limits import require

Array = NDArray[Any]

MAX_AXES = 32  # NumPy broadcasts no more


def integer_array(values: Any, what: str) -> Array:
    """A fresh int64 array from an array or from nested lists, which must not be ragged."""
    if hasattr(values, "__array__") and not np.isscalar(values):
        values = np.asarray(values)
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        require(values.size, "table entries", what)
        if not are_whole(values):
            is_bad = (values != np.floor(values)) | (np.abs(values * 1.0) >= 2**53)
            bad = values[is_bad].flat[0].item()
            raise InputError(f"{what} must be integers below 2^53, not {quoted(bad)}.")
        return values.astype(np.int64)
    shape: list[int] = []
    level = [values]
    nested = (list, tuple, range, np.ndarray)
    while level and isinstance(level[0], nested):
        size = len(level[0])
        for index, row in enumerate(level):
            if not isinstance(row, nested) or len(row) != size:
                found = len(row) if isinstance(row, nested) else "no list of"
                raise InputError(
                    f"{what} are ragged: row {index} has {found} entries where row 0 has {size}. "
                    "Give every row the same length."
                )
        shape.append(size)
        if len(shape) > MAX_AXES:
            raise InputError(f"{what} nest more than {MAX_AXES} deep. Remove the extra brackets.")
        require(size * len(level), "table entries", what)
        level = list(chain.from_iterable(level))
    plain = set(map(type, level)) == {int} and max(max(level), -min(level)) < 2**53
    for entry in () if plain else level:
        if isinstance(entry, nested):
            raise InputError(f"{what} are ragged: lists and numbers are mixed. Nest them evenly.")
        if not isinstance(entry, int | np.integer | np.bool_) or abs(int(entry)) >= 2**53:
            raise InputError(f"{what} must be integers below 2^53, not {quoted(entry)}.")
    return np.array(level, dtype=np.int64).reshape(shape)


def are_whole(values: Array, bound: int = 2**53) -> bool:
    """Whether real numbers are all integers below a bound; by default, those that floats hold."""
    ends = values.min(initial=0), values.max(initial=0)
    is_within = all(abs(float(end)) < bound for end in ends)
    return is_within and (values.dtype.kind != "f" or bool((values == np.rint(values)).all()))


def least_type(values: Array) -> Array:
    """The same numbers as integers if all are whole, or as floats if all are real."""
    if values.dtype.kind == "c" and not values.imag.any():
        values = values.real
    return narrowed(values) if values.dtype.kind == "f" and are_whole(values) else values


def frozen(array: Array) -> Array:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def grid(shape: tuple[int, ...]) -> Array:
    """Every point of a box, one a row, in lexicographic order."""
    return np.indices(shape).reshape(len(shape), -1).T if shape else np.zeros((1, 0), np.int64)


def number_codes(codes: Array, bound: int) -> tuple[Array, Array]:
    """Number the distinct codes in [0, bound): a place where each stands, and every code's rank."""
    if bound > 8 * len(codes) + 1024:
        order = codes.argsort()
        ascending, is_new, ranks = codes[order], np.ones(len(codes), bool), np.empty_like(order)
        np.not_equal(ascending[1:], ascending[:-1], out=is_new[1:])
        ranks[order] = is_new.cumsum() - 1
        return order[is_new], ranks
    place = np.full(bound, -1)
    place[codes] = np.arange(len(codes))
    used = np.flatnonzero(place >= 0)
    places, place[used] = place[used], np.arange(len(used))
    return places, place[codes]


def distinct_rows(rows: Array, bound: int | None = None) -> tuple[Array, Array]:
    """The distinct rows in lexicographic order, and each row's rank. Entries lie in [0, bound).

    >>> distinct_rows(np.array([[1, 0], [0, 1], [1, 0]]))[1]
    array([1, 0, 1])
    """
    bounds = [bound] * rows.shape[1] if bound else (_greatest_in_columns(rows) + 1).tolist()
    codes, span, first = np.zeros(len(rows), np.int64), 1, 0
    while first < len(bounds):
        if span * bounds[first] >= 2**62:
            places, codes = number_codes(codes, span)
            span = len(places)
        # As many columns as fit are read as the digits of one number.
        end, size = first + 1, bounds[first]
        while end < len(bounds) and span * size * bounds[end] < 2**62:
            end, size = end + 1, size * bounds[end]
        values = list(accumulate(bounds[end - 1 : first : -1], mul, initial=1))[::-1]
        codes = codes * size + np.einsum("ij,j->i", rows[:, first:end], values)
        span, first = span * size, end
    places, ranks = number_codes(codes, span)
    return np.ascontiguousarray(rows[places]), ranks


def _greatest_in_columns(rows: Array) -> Array:
    """NumPy is slow down narrow columns, so many rows are first laid side by side."""
    many = len(rows) // 64 * 64
    if many > 256 and rows.flags.c_contiguous:
        wide = rows[:many].reshape(-1, 64 * rows.shape[1]).max(axis=0)
        rows = np.concatenate([wide.reshape(64, -1), rows[many:]])
    return np.asarray(rows.max(axis=0, initial=0))


def row_keys(rows: Array) -> list[bytes]:
    """The bytes of each row, to keep in a set."""
    flat = np.ascontiguousarray(rows)
    keys: list[bytes] = flat.view(f"V{flat.shape[1] * flat.itemsize}").ravel().tolist()
    return keys


def narrowed(array: Array) -> Array:
    """Whole numbers below 2^63 in the smallest signed type that holds them."""
    largest = int(max(array.max(initial=0), -array.min(initial=0)))
    return array.astype(np.min_scalar_type(-largest - 1), copy=False)


def widened(array: Array, growth: int) -> Array:
    """The integers as int64 if they can grow `growth` times without overflow, else unbounded."""
    if array.dtype == object and array.size and abs(array.flat[0]) >> 63:
        return array
    largest = int(np.abs(array).max(initial=0))
    return array.astype(np.int64 if max(largest, 1) * growth < 2**63 else object, copy=False)


def primitive(array: Array) -> Array:
    """The integers divided by their greatest common divisor."""
    divisor = np.gcd.reduce(array, axis=None)
    return array // divisor if divisor > 1 else array


def digit_arrays(numbers: Array, base: int, count: int) -> Iterator[Array]:
    """`count` digits of each number, from the top, as one int64 array for each position."""
    if count > 1:
        low = count // 2
        numbers = numbers.astype(np.int64) if base**count < 2**63 else numbers
        yield from digit_arrays(numbers // base**low, base, count - low)
        yield from digit_arrays(numbers % base**low, base, low)
    elif count:
        yield numbers.astype(np.int64)


def index_array(index: Any, least: int) -> Array:
    """Check indices from a list or an array. Those past 64 bits stay Python's integers."""
    numeric = isinstance(index, np.ndarray) and index.dtype != object
    values = index if numeric else np.array(index, object)
    kinds = {values.dtype.type} if numeric else set(map(type, values.flat))
    if any(kind is bool or not issubclass(kind, int | np.integer) for kind in kinds):
        raise InputError("indices must be integers, in a list or an array that is not ragged.")
    if not numeric and kinds != {int}:
        values = np.array([int(x) for x in values.flat], object).reshape(values.shape)
    if values.size and values.min() < least:
        raise InputError(f"an index must be at least {least}, not {quoted(int(values.min()))}.")
    ends = (abs(int(end)) for end in ((values.min(), values.max()) if values.size else [0]))
    largest = max(ends)
    require(largest.bit_length() * 3 // 10, "decimal digits", "an index")
    return np.asarray(values.astype(np.int64 if largest < 2**62 else object, copy=False))


def signs_of(words: Iterable[str]) -> Array:
    """Rows of + and - as int8."""
    return np.array([[1 if sign == "+" else -1 for sign in word] for word in words], np.int8)


def bits_of(signs: Array) -> Array:
    """+1 as 0 and -1 as 1, the elements of Z2."""
    return np.asarray(signs < 0, np.int64)
