"""Integer arrays: validating a user's input, choosing a dtype, and ranking distinct rows."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rudin.errors import InputError, quoted
from rudin.limits import require

Array = NDArray[Any]

MAX_AXES = 32  # NumPy does not broadcast more axes than this.
_FLOAT_INTEGER_BOUND = 2**53  # Every integer of smaller absolute value is a float.


def integer_array(values: Any, what: str) -> Array:
    """Return a new int64 array, from an array or from nested lists that must not be ragged.

    `what` names the values in an error message.
    """
    if hasattr(values, "__array__") and not np.isscalar(values):
        values = np.asarray(values)
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biuf":
        return _from_nested_lists(values, what)
    require(values.size, "table entries", what)
    if not are_integers(values):
        is_bad = (values != np.floor(values)) | (np.abs(values * 1.0) >= _FLOAT_INTEGER_BOUND)
        bad = values[is_bad].flat[0].item()
        raise InputError(f"{what} must be integers below 2^53, not {quoted(bad)}.")
    return values.astype(np.int64)


def _from_nested_lists(values: Any, what: str) -> Array:
    """Flatten nested lists one level at a time, so that an error can name the faulty row."""
    shape: list[int] = []
    items = [values]
    list_types = (list, tuple, range, np.ndarray)
    while items and isinstance(items[0], list_types):
        size = len(items[0])
        for index, row in enumerate(items):
            if not isinstance(row, list_types) or len(row) != size:
                actual = len(row) if isinstance(row, list_types) else "no list of"
                raise InputError(
                    f"{what} are ragged: row {index} has {actual} entries where row 0 has {size}. "
                    "Give every row the same length."
                )
        shape.append(size)
        if len(shape) > MAX_AXES:
            raise InputError(f"{what} nest more than {MAX_AXES} deep. Remove the extra brackets.")
        require(size * len(items), "table entries", what)
        items = list(chain.from_iterable(items))

    # The usual case is recognised without a loop in Python.
    are_ints = set(map(type, items)) == {int}
    if not are_ints or max(max(items), -min(items)) >= _FLOAT_INTEGER_BOUND:
        for entry in items:
            if isinstance(entry, list_types):
                raise InputError(
                    f"{what} are ragged: lists and numbers are mixed. Nest them evenly."
                )
            is_integer = isinstance(entry, int | np.integer | np.bool_)
            if not is_integer or abs(int(entry)) >= _FLOAT_INTEGER_BOUND:
                raise InputError(f"{what} must be integers below 2^53, not {quoted(entry)}.")
    return np.array(items, dtype=np.int64).reshape(shape)


def are_integers(values: Array, bound: int = _FLOAT_INTEGER_BOUND) -> bool:
    """Return whether some real numbers are all integers whose absolute values are below a bound."""
    extremes = values.min(initial=0), values.max(initial=0)
    is_within = all(abs(float(extreme)) < bound for extreme in extremes)
    return is_within and (values.dtype.kind != "f" or bool((values == np.rint(values)).all()))


def in_simplest_dtype(values: Array) -> Array:
    """Return the same numbers as integers if all are integers, or as floats if all are real."""
    if values.dtype.kind == "c" and not values.imag.any():
        values = values.real
    return narrowed(values) if values.dtype.kind == "f" and are_integers(values) else values


def read_only(array: Array) -> Array:
    """Make an array read-only, and return it."""
    array.flags.writeable = False
    return array


def box_points(shape: tuple[int, ...]) -> Array:
    """Return every point of a box as a row, in lexicographic order."""
    return np.indices(shape).reshape(len(shape), -1).T if shape else np.zeros((1, 0), np.int64)


def rank_codes(codes: Array, bound: int) -> tuple[Array, Array]:
    """Return an index of each distinct code, in ascending order of codes, and every code's rank.

    The codes lie in [0, bound). This is what `np.unique` returns as the index and the inverse, but
    it is several times as fast.
    """
    if bound > 8 * len(codes) + 1024:  # A table with an entry for each code would be mostly empty.
        order = codes.argsort()
        ascending = codes[order]
        is_new = np.ones(len(codes), bool)
        np.not_equal(ascending[1:], ascending[:-1], out=is_new[1:])
        ranks = np.empty_like(order)
        ranks[order] = is_new.cumsum() - 1
        return order[is_new], ranks
    table = np.full(bound, -1)
    table[codes] = np.arange(len(codes))
    used_codes = np.flatnonzero(table >= 0)
    indices = table[used_codes]
    table[used_codes] = np.arange(len(used_codes))
    return indices, table[codes]


def distinct_rows(rows: Array, bound: int | None = None) -> tuple[Array, Array]:
    """Return the distinct rows in lexicographic order, and the rank of every row among them.

    The entries must not be negative. If they are known to lie below a `bound`, that saves a pass.

    >>> distinct_rows(np.array([[1, 0], [0, 1], [1, 0]]))[1]
    array([1, 0, 1])
    """
    bounds = [bound] * rows.shape[1] if bound else (_greatest_in_columns(rows) + 1).tolist()
    codes, code_bound, first = np.zeros(len(rows), np.int64), 1, 0
    while first < len(bounds):
        if code_bound * bounds[first] >= 2**62:
            indices, codes = rank_codes(codes, code_bound)
            code_bound = len(indices)
        # As many columns as fit in 62 bits are read as the digits of one mixed-radix number.
        end, size = first + 1, bounds[first]
        while end < len(bounds) and code_bound * size * bounds[end] < 2**62:
            end, size = end + 1, size * bounds[end]
        place_values = list(accumulate(bounds[end - 1 : first : -1], mul, initial=1))[::-1]
        codes = codes * size + np.einsum("ij,j->i", rows[:, first:end], place_values)
        code_bound, first = code_bound * size, end
    indices, ranks = rank_codes(codes, code_bound)
    return np.ascontiguousarray(rows[indices]), ranks


def _greatest_in_columns(rows: Array) -> Array:
    """Return the maximum of each column.

    NumPy reduces narrow arrays slowly, so the rows are first laid side by side in groups of 64.
    """
    grouped_count = len(rows) // 64 * 64
    if grouped_count > 256 and rows.flags.c_contiguous:
        maxima = rows[:grouped_count].reshape(-1, 64 * rows.shape[1]).max(axis=0)
        rows = np.concatenate([maxima.reshape(64, -1), rows[grouped_count:]])
    return np.asarray(rows.max(axis=0, initial=0))


def row_keys(rows: Array) -> list[bytes]:
    """Return the bytes of each row, which can be keys of a dictionary."""
    flat = np.ascontiguousarray(rows)
    keys: list[bytes] = flat.view(f"V{flat.shape[1] * flat.itemsize}").ravel().tolist()
    return keys


def narrowed(array: Array) -> Array:
    """Return integers below 2^63 in the smallest signed dtype that holds them."""
    largest = int(max(array.max(initial=0), -array.min(initial=0)))
    return array.astype(np.min_scalar_type(-largest - 1), copy=False)


def widened(array: Array, growth: int) -> Array:
    """Return integers in a dtype in which they can be multiplied by `growth` without overflow.

    That is int64 if possible, and otherwise `object`, for Python's unbounded integers.
    """
    if array.dtype == object and array.size and abs(array.flat[0]) >> 63:
        return array
    largest = int(np.abs(array).max(initial=0))
    return array.astype(np.int64 if max(largest, 1) * growth < 2**63 else object, copy=False)


def primitive_part(array: Array) -> Array:
    """Return the integers divided by their greatest common divisor."""
    divisor = np.gcd.reduce(array, axis=None)
    return array // divisor if divisor > 1 else array


def digit_arrays(numbers: Array, base: int, count: int) -> Iterator[Array]:
    """Yield `count` digits of each number, most significant first, as an array for each
    position.
    """
    if count > 1:
        low = count // 2
        numbers = numbers.astype(np.int64) if base**count < 2**63 else numbers
        yield from digit_arrays(numbers // base**low, base, count - low)
        yield from digit_arrays(numbers % base**low, base, low)
    elif count:
        yield numbers.astype(np.int64)


def index_array(index: Any, least: int) -> Array:
    """Validate indices that a user gave as a list or an array, and return them as an array.

    Its dtype is int64, or `object` if an index needs more than 62 bits.
    """
    is_numeric = isinstance(index, np.ndarray) and index.dtype != object
    values = index if is_numeric else np.array(index, object)
    types = {values.dtype.type} if is_numeric else set(map(type, values.flat))
    if any(
        entry_type is bool or not issubclass(entry_type, int | np.integer) for entry_type in types
    ):
        raise InputError("indices must be integers, in a list or an array that is not ragged.")
    if not is_numeric and types != {int}:
        values = np.array([int(x) for x in values.flat], object).reshape(values.shape)
    if values.size and values.min() < least:
        raise InputError(f"an index must be at least {least}, not {quoted(int(values.min()))}.")
    extremes = (abs(int(end)) for end in ((values.min(), values.max()) if values.size else [0]))
    largest = max(extremes)
    require(largest.bit_length() * 3 // 10, "decimal digits", "an index")
    return np.asarray(values.astype(np.int64 if largest < 2**62 else object, copy=False))


def signs_from_text(words: Iterable[str]) -> Array:
    """Return strings of + and - as the rows of an int8 array of +1 and -1."""
    return np.array([[1 if sign == "+" else -1 for sign in word] for word in words], np.int8)


def signs_to_bits(signs: Array) -> Array:
    """Return the elements of Z2 for some signs: 0 for +1, and 1 for -1."""
    return np.asarray(signs < 0, np.int64)
