"""Finding the first shift at which each gauge of a class fails, for the histogram.

The test at shift 1 is a sum over w of terms in h(w) and h(w + 1), so it can be solved by meeting in
the middle. The two halves of a gauge are listed separately and matched by their partial sums. A
gauge that fails at shift 1 is never formed.

To test a sum of translated rows quickly, each row is hashed by a linear map that sends uniform rows
to 0. A hash other than 0 proves failure, and a hash of 0 is confirmed on the table itself. Hashes
are unsigned so that they wrap modulo 2^64, since signed overflow is undefined in compiled code.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.compiled import kernel, subroutine
from rudin.census import kernels
from rudin.census.job import Job
from rudin.census.kernels import (
    Arithmetic,
    fill_first,
    fill_shift,
    is_flat,
    meets_condition,
    uniform,
)
from rudin.limits import require

# The status of a survivor: its class meets the difference condition, it is proved uncorrelated by
# the tables alone, or it has only passed the small shifts.
MEETS, PROVED, UNPROVED = range(3)
Hit = tuple[int, int, int, int]  # The numbers of a row, a left half and a right half, and a status.


class Halves(NamedTuple):
    """The values that a gauge can take on 0..m, and on m..W."""

    left: Array
    right: Array


class _Work(NamedTuple):
    """The arrays that one class needs."""

    tables: Array
    hashes: Array
    mix: Array  # the hash of each difference
    keys: Array  # of the left halves
    right_keys: Array
    heads: Array  # a hash table of the left halves: the first in each slot,
    chain: Array  # and the one after each
    gauge: Array  # written twice
    failures: Array


def halves(job: Job) -> Halves:
    """Return all left and all right halves of gauges. They overlap in the middle point."""
    cut, n = job.windows // 2, 1 if job.sample else job.group.order
    if n == 1:
        return Halves(
            np.zeros((1, cut + 1), np.uint8), np.zeros((1, job.windows - cut + 1), np.uint8)
        )
    require(
        n ** (job.windows - cut) * job.windows, "stored edges", "searching a class", "Use --sample"
    )
    left, right = box_points((1,) + (n,) * cut), box_points((n,) * (job.windows - cut) + (1,))
    return Halves(np.ascontiguousarray(left, np.uint8), np.ascontiguousarray(right, np.uint8))


def scan(job: Job, rows: Array | range, pieces: Halves) -> tuple[list[Hit], Array]:
    """Test every gauge of some rows of weights, or of the classes with some numbers.

    Returns:
        The survivors, among which a class that meets the difference condition appears only once,
        and the number of gauges that first fail at each shift from 2 on.
    """
    n, shape = job.group.order, (job.shifts + 1, job.windows, job.group.order)
    mix = np.random.RandomState(0).randint(2**62, size=n, dtype=np.int64)
    work = _Work(
        np.zeros(shape, np.int64),
        np.zeros(shape, np.uint64),
        (np.array([1, -1]) if n == 2 else mix - np.roll(mix, 1)).view(np.uint64),
        np.zeros(len(pieces.left), np.uint64),
        np.zeros(len(pieces.right), np.uint64),
        np.zeros(1 << (2 * len(pieces.left) - 1).bit_length(), np.int64),
        np.zeros(len(pieces.left), np.int64),
        np.zeros(2 * job.windows + 1, np.uint8),
        np.zeros(job.shifts + 1, np.int64),
    )
    starts, classes_per_start = (
        (job.representative(rows[0])[None], len(rows)) if isinstance(rows, range) else (rows, 1)
    )
    return _scan(
        starts.astype(np.uint8), classes_per_start, kernels.arithmetic(job), pieces, work
    ), work.failures


@kernel
def _scan(
    starts: Array, classes_per_start: int, family: Arithmetic, pieces: Halves, work: _Work
) -> list[Hit]:
    """Test some consecutive classes from each row of `starts` on, and return the survivors."""
    hits = [(0, 0, 0, 0)][:0]  # An empty list, whose type Numba can infer.
    f, counts = starts[0].copy(), np.zeros(len(family.plus), np.int64)
    work.tables[0, :, 0] = family.scale
    for number in range(len(starts) * classes_per_start):
        if number % classes_per_start == 0:
            for x in range(len(f)):
                f[x] = starts[number // classes_per_start, x]
        else:
            _next_class(f, len(f) // family.base, len(counts))
        if meets_condition(f, family.base, family.minus, counts):
            hits.append((number, 0, 0, MEETS))
            continue
        fill_first(f, work.tables, family.plus, family.minus, family.scale, family.period)
        _hash(work.tables, work.hashes, family.plus, work.mix, 1)
        _index(pieces.left, family.minus, work)
        _match(number, f, family, pieces, work, hits)
    return hits


@subroutine
def _next_class(f: Array, x: int, order: int) -> None:
    """Advance to the next class, by adding 1 to the number whose digits are `f[x:]`."""
    while f[x] == order - 1:
        f[x], x = 0, x + 1
    f[x] += 1


@subroutine
def _hash(table: Array, hashes: Array, plus: Array, mix: Array, r: int) -> None:
    """Fill `hashes[r, w, t]` with the hash of row w of `table[r]`, translated by t."""
    for w in range(table.shape[1]):
        for move in range(len(mix)):
            total = np.uint64(0)
            for g in range(len(mix)):
                total += np.uint64(table[r, w, g]) * mix[plus[g, move]]
            hashes[r, w, move] = total


@subroutine
def _keys(hashes: Array, minus: Array, half: Array, first: int, keys: Array) -> None:
    """Fill `keys` with the contribution of each half of a gauge to the hash at shift 1."""
    for i in range(len(half)):
        total = np.uint64(0)
        for w in range(half.shape[1] - 1):
            total += hashes[1, first + w, minus[half[i, w + 1], half[i, w]]]
        keys[i] = total


@subroutine
def _slot(key: np.uint64, joint: int, slots: int) -> np.uint64:
    """Return the slot of a key and a middle value in the hash table, by multiplicative hashing."""
    mixed = (key + np.uint64(joint) * np.uint64(0x3C6EF372FE94F82B)) * np.uint64(0x5851F42D4C957F2D)
    return (mixed >> np.uint64(36)) & np.uint64(slots - 1)


@subroutine
def _index(left: Array, minus: Array, work: _Work) -> None:
    """Enter each left half in the hash table, under its key and its last value."""
    hashes, keys, heads, chain = work.hashes, work.keys, work.heads, work.chain
    heads[:] = -1
    _keys(hashes, minus, left, 0, keys)
    for i in range(len(left)):
        slot = _slot(keys[i], left[i, -1], len(heads))
        chain[i], heads[slot] = heads[slot], i


@subroutine
def _match(
    number: int, f: Array, family: Arithmetic, pieces: Halves, work: _Work, hits: list[Hit]
) -> None:
    """Join each right half to the left halves that cancel it at shift 1, and test the later shifts.

    The table of a later shift is filled only when some gauge first reaches it.
    """
    (left, right), (tables, hashes, mix, keys, right_keys, heads, chain, h, failures) = pieces, work
    plus, minus, (shifts, windows, n) = family.plus, family.minus, tables.shape
    cut, last_filled, status = left.shape[1] - 1, 1, -1
    _keys(hashes, minus, right, cut, right_keys)
    for j in range(len(right)):
        wanted = np.uint64(0) - right_keys[j]
        next_left = heads[_slot(wanted, right[j, 0], len(heads))]
        for w in range(cut, windows if next_left >= 0 else 0):
            h[w] = h[w + windows] = right[j, w - cut]
        while next_left >= 0:
            i, next_left = next_left, chain[next_left]
            if keys[i] != wanted or left[i, cut] != right[j, 0]:
                continue
            for w in range(cut):
                h[w] = h[w + windows] = left[i, w]
            r, ahead = 1, 1 if windows > 1 else 0
            # Over Z2 the hash is the exact signed sum, and needs no confirming.
            while n == 2 or uniform(tables, minus, h, r):
                r, ahead = r + 1, ahead + 1 if ahead + 1 < windows else 0
                if last_filled < r < shifts:
                    fill_shift(f, tables, plus, minus, r)
                    _hash(tables, hashes, plus, mix, r)
                    last_filled = r
                if r == shifts:
                    break
                # This is the hottest loop: a call here would double the time of a census.
                total, step, row = np.uint64(0), np.uint64(ahead), np.uint64(r)
                for v in range(np.uint64(windows)):
                    total += hashes[row, v, minus[h[v + step], h[v]]]
                if total:
                    break
            if r < shifts:
                failures[r] += 1
                continue
            if status < 0:
                status = PROVED if is_flat(tables, family.base) else UNPROVED
            hits.append((number, i, j, status))
