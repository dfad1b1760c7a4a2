"""The well-distribution and correlation measures of Mauduit and Sárközy (1997), for a list of
signs.

Both are greatest absolute sums over intervals. The partial sums of some signs form a *walk*, and
the greatest absolute sum over an interval is its *range*: its highest point minus its lowest.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rudin.algebra.arrays import Array
from rudin.costs import CALLS
from rudin.limits import charge

_ROUND = 3 * CALLS // 4  # The work of the NumPy calls in one round of a loop here.
_WORD = 64  # So many signs are multiplied and counted at once, as the bits of a machine word.
_SIGNS_AT_ONCE = 2**18  # Walks with so many signs in all stay in the processor's cache.
_SHIFTS_AT_ONCE = 2**15  # So do the bounds for so many shifts.
_LONG_ROW = 2**9  # From this width on, it is quicker to add row by row than down the columns.
_BLOCK = 64  # So many signs of a progression are added at once; their sum fits in a signed byte.
_WIDE_ROW = 100  # From this width on, NumPy adds rows faster than it adds shifted copies of all.


class GreatestSum(NamedTuple):
    """A greatest sum, and where it is attained.

    `gaps` holds its common difference, or its shifts.
    """

    value: int
    start: int
    terms: int
    gaps: tuple[int, ...]


def _greatest_interval(signs: Array) -> tuple[int, int, int]:
    """Return the range of a walk, and the start and the length of an interval that attains it."""
    walk = np.append(0, signs.cumsum(dtype=np.int64))
    first, end = sorted((int(walk.argmin()), int(walk.argmax())))
    return abs(int(walk[end] - walk[first])), first, end - first


def _ranges(columns: Array) -> Array:
    """Return the range of the walk down each column."""
    if columns.shape[1] < _LONG_ROW:
        walks = np.ascontiguousarray(columns.T).cumsum(axis=1, dtype=np.int32)
        return np.asarray(walks.max(axis=1, initial=0) - walks.min(axis=1, initial=0))
    position, highest, lowest = np.zeros(
        (3, columns.shape[1]), np.min_scalar_type(-len(columns) - 1)
    )
    for row in columns:
        position += row
        np.maximum(highest, position, out=highest)
        np.minimum(lowest, position, out=lowest)
    return np.asarray(highest - lowest)


def well_distribution_steps(length: int) -> int:
    """Return the work of `well_distribution` if its value is about that of random signs."""
    return math.isqrt(length) * _steps_for_one_difference(length)


def _steps_for_one_difference(length: int) -> int:
    return 2 * _ROUND + length // 20


def well_distribution(signs: Array) -> GreatestSum:
    """Return the greatest absolute sum over an arithmetic progression, with its least difference.

    For each difference b, the signs are laid out in rows of length b, so that each progression runs
    down a column. Sums over blocks of rows bound the range of every column's walk, and only the
    columns that may beat the best so far are followed sign by sign.

    >>> well_distribution(np.array([1, -1, 1, 1, 1, -1, 1], np.int8))
    GreatestSum(value=4, start=0, terms=4, gaps=(2,))
    """
    length = len(signs)
    padded = np.zeros(2 * length, np.int8)
    padded[:length] = signs
    best = GreatestSum(0, 0, 0, (1,))
    for difference in range(1, length + 1):
        rows = -(-length // difference)
        if rows <= best.value:  # No progression with this or a greater difference is long enough.
            break
        charge(_steps_for_one_difference(length))
        table = padded[: rows * difference].reshape(rows, difference)
        if rows >= 2 * _BLOCK:
            columns = np.flatnonzero(_bounds_on_columns(padded, rows, difference) > best.value)
        else:
            columns = np.arange(difference)
        if len(columns) == 0:
            continue
        charge(rows * len(columns) // 2)
        ranges = _ranges(table[:, columns])
        if ranges.max() > best.value:
            first = int(columns[ranges.argmax()])
            value, skipped, count = _greatest_interval(signs[first::difference])
            best = GreatestSum(value, first + skipped * difference, count, (difference,))
    return best


def _bounds_on_columns(padded: Array, rows: int, width: int) -> Array:
    """Return an upper bound on the range of the walk down each column of a table of signs.

    The table is the start of `padded`, which goes on with enough zeros to fill its last block.
    Within a block, a walk stays within half the block's length of the mean of its two ends.
    """
    blocks = -(-rows // _BLOCK)
    sums = padded[: blocks * _BLOCK * width]
    if width >= _WIDE_ROW:
        block_sums = sums.reshape(blocks, _BLOCK, width).sum(axis=1, dtype=np.int8)
    else:
        # Each pass doubles the number of rows that every entry has added up.
        for doublings in range(_BLOCK.bit_length() - 1):
            distance = width << doublings
            sums = sums[:-distance] + sums[distance:]
        block_sums = sliding_window_view(sums, width)[:: _BLOCK * width]
    twice_the_means = 2 * block_sums.cumsum(axis=0, dtype=np.int32) - block_sums
    return np.asarray((twice_the_means.max(axis=0) - twice_the_means.min(axis=0)) // 2 + _BLOCK)


def correlation_steps(length: int, order: int) -> int:
    """Return the work of `correlation`: a walk of machine words for each choice of shifts."""
    words = math.comb(length, order) // (5 * _WORD)
    return words + _ROUND * math.comb(length + 8 * _WORD, order - 1) // (2 * _WORD)


def correlation(signs: Array, order: int) -> GreatestSum:
    """Return the greatest absolute sum of e(n) e(n + r_1) ... over an interval, with the least
    shifts.

    There are `order` factors, and 0 < r_1 < r_2 < ... The sums of whole machine words bound each
    walk's range, and only the walks that may beat the best so far are followed sign by sign.

    >>> correlation(np.array([1, -1, 1, 1, 1, -1, 1, 1], np.int8), 2)
    GreatestSum(value=4, start=0, terms=4, gaps=(4,))
    """
    length = len(signs)
    charge(correlation_steps(length, order))
    words, best = _words_from_each_place(signs), GreatestSum(0, 0, 0, ())
    windows = sliding_window_view(np.append(signs, np.zeros_like(signs)), length)
    for earlier in combinations(range(1, length - 1), order - 2):
        least = 1 + max(earlier, default=0)  # the least value of the last shift
        terms = length - least
        if terms <= best.value:
            continue
        product, bits = signs[:terms].copy(), words[:terms:_WORD].copy()
        for shift in earlier:
            product *= signs[shift:][:terms]
            bits ^= words[shift:][:terms:_WORD]
        bounds = _bounds_on_ranges(bits, words[least:], terms - best.value)
        last = _best_shift(product, windows[least:, :terms], bounds, best.value)
        if last is not None:
            interval = _greatest_interval(product * windows[least + last, :terms])
            best = GreatestSum(*interval, (*earlier, least + last))
    return best


def _words_from_each_place(signs: Array) -> Array:
    """Return for each position the next 64 signs as a machine word, with the bit 1 for the sign -1.

    The first sign is the lowest bit.
    """
    words = np.append(signs < 0, np.zeros(_WORD, bool)).astype(np.uint64)
    for width in 2 ** np.arange(_WORD.bit_length() - 1):
        words[:-width] |= words[width:] << np.uint64(width)
    return words[: len(signs)]


def _bounds_on_ranges(bits: Array, words: Array, shifts: int) -> Array:
    """Return for each of the first shifts r a bound on the range of the walk of x(n) y(n + r).

    `bits` has every 64th word of x, and `words` every word of y. Within a word, a walk stays within
    32 of the mean of its two ends. Beyond the end of y it continues with arbitrary signs, which
    cannot reduce its range.
    """
    bounds = []
    for least in range(0, shifts, _SHIFTS_AT_ONCE):
        count = min(_SHIFTS_AT_ONCE, shifts - least)
        walk, highest, lowest = np.zeros((3, count), np.int32)
        for first, word in zip(range(least, len(words), _WORD), bits, strict=False):
            minus_count = np.bitwise_count(words[first : first + count] ^ word)
            half_sum = (_WORD // 2 - minus_count.view(np.int8)).astype(np.int32)
            middle = walk[: len(half_sum)] + half_sum
            np.minimum(lowest[: len(half_sum)], middle, out=lowest[: len(half_sum)])
            np.maximum(highest[: len(half_sum)], middle, out=highest[: len(half_sum)])
            np.add(middle, half_sum, out=walk[: len(half_sum)])
        bounds.append(highest - lowest + _WORD)
    return np.asarray(np.minimum(np.concatenate(bounds), len(words) - np.arange(shifts)))


def _best_shift(product: Array, windows: Array, bounds: Array, to_beat: int) -> int | None:
    """Return the first shift whose walk has the greatest range, or None unless that
    exceeds `to_beat`.
    """
    likeliest = int(bounds.argmax())
    if bounds[likeliest] <= to_beat:
        return None
    to_beat = max(to_beat, _greatest_interval(product * windows[likeliest])[0] - 1)
    best, remaining = None, np.flatnonzero(bounds > to_beat)
    while len(remaining):
        shifts, remaining = np.split(remaining, [1 + _SIGNS_AT_ONCE // len(product)])
        charge(_ROUND + len(shifts) * len(product))
        ranges = _ranges((windows[shifts] * product).T)
        if ranges.max() > to_beat:
            best, to_beat = int(shifts[ranges.argmax()]), int(ranges.max())
            remaining = remaining[bounds[remaining] > to_beat]
    return best
