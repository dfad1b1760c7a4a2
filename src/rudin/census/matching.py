"""Testing every gauge of a class at each small shift in turn, which gives the histogram.

The test at shift 1 is a sum over w of terms in h(w) and h(w + 1). So the two halves of a gauge are
listed apart and matched by their partial sums, and a gauge that fails there is never formed.

To test a sum of moved rows fast, each is hashed by a linear map that sends uniform rows to 0.
Any other hash proves failure, and a hash of 0 is confirmed on the table itself. Hashes are unsigned
so that they wrap modulo 2^64: the overflow of a signed integer is undefined in compiled code.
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

MEETS, PROVED, UNPROVED = range(3)
Hit = tuple[int, int, int, int]  # a row, its left and right half, and one of those three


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
    """The halves of every gauge that a row stands for."""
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
    """The survivors among weights or numbered classes, and how many first fail at each r >= 2.

    A class that meets the difference condition is given once.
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
    starts, run = (
        (job.representative(rows[0])[None], len(rows)) if isinstance(rows, range) else (rows, 1)
    )
    return _scan(starts.astype(np.uint8), run, kernels.arithmetic(job), pieces, work), work.failures


@kernel
def _scan(starts: Array, run: int, sums: Arithmetic, pieces: Halves, work: _Work) -> list[Hit]:
    """Test `run` consecutive classes from each row of `starts`."""
    found = [(0, 0, 0, 0)][:0]
    f, counts = starts[0].copy(), np.zeros(len(sums.plus), np.int64)
    work.tables[0, :, 0] = sums.scale
    for number in range(len(starts) * run):
        if number % run == 0:
            for x in range(len(f)):
                f[x] = starts[number // run, x]
        else:
            _next_class(f, len(f) // sums.base, len(counts))
        if meets_condition(f, sums.base, sums.minus, counts):
            found.append((number, 0, 0, MEETS))
            continue
        fill_first(f, work.tables, sums.plus, sums.minus, sums.scale, sums.period)
        _hash(work.tables, work.hashes, sums.plus, work.mix, 1)
        _index(pieces.left, sums.minus, work)
        _match(number, f, sums, pieces, work, found)
    return found


@subroutine
def _next_class(f: Array, x: int, order: int) -> None:
    """Count up the weights from x on."""
    while f[x] == order - 1:
        f[x], x = 0, x + 1
    f[x] += 1


@subroutine
def _hash(table: Array, hashes: Array, plus: Array, mix: Array, r: int) -> None:
    for w in range(table.shape[1]):
        for move in range(len(mix)):
            total = np.uint64(0)
            for g in range(len(mix)):
                total += np.uint64(table[r, w, g]) * mix[plus[g, move]]
            hashes[r, w, move] = total


@subroutine
def _keys(hashes: Array, minus: Array, half: Array, first: int, keys: Array) -> None:
    """The part of the hash at shift 1 that each half of a gauge gives."""
    for i in range(len(half)):
        total = np.uint64(0)
        for w in range(half.shape[1] - 1):
            total += hashes[1, first + w, minus[half[i, w + 1], half[i, w]]]
        keys[i] = total


@subroutine
def _slot(key: np.uint64, joint: int, slots: int) -> np.uint64:
    mixed = (key + np.uint64(joint) * np.uint64(0x3C6EF372FE94F82B)) * np.uint64(0x5851F42D4C957F2D)
    return (mixed >> np.uint64(36)) & np.uint64(slots - 1)


@subroutine
def _index(left: Array, minus: Array, work: _Work) -> None:
    """File each left half under its key and its last value."""
    hashes, keys, heads, chain = work.hashes, work.keys, work.heads, work.chain
    heads[:] = -1
    _keys(hashes, minus, left, 0, keys)
    for i in range(len(left)):
        slot = _slot(keys[i], left[i, -1], len(heads))
        chain[i], heads[slot] = heads[slot], i


@subroutine
def _match(
    number: int, f: Array, sums: Arithmetic, pieces: Halves, work: _Work, found: list[Hit]
) -> None:
    """Join each right half to the left ones that cancel it at shift 1, and test later shifts."""
    (left, right), (tables, hashes, mix, keys, right_keys, heads, chain, h, failures) = pieces, work
    plus, minus, (shifts, windows, n) = sums.plus, sums.minus, tables.shape
    cut, ready, status = left.shape[1] - 1, 1, -1
    _keys(hashes, minus, right, cut, right_keys)
    for j in range(len(right)):
        wanted = np.uint64(0) - right_keys[j]
        following = heads[_slot(wanted, right[j, 0], len(heads))]
        for w in range(cut, windows if following >= 0 else 0):
            h[w] = h[w + windows] = right[j, w - cut]
        while following >= 0:
            i, following = following, chain[following]
            if keys[i] != wanted or left[i, cut] != right[j, 0]:
                continue
            for w in range(cut):
                h[w] = h[w + windows] = left[i, w]
            r, ahead = 1, 1 if windows > 1 else 0
            # Over Z2 the hash is the exact signed sum, and needs no confirming.
            while n == 2 or uniform(tables, minus, h, r):
                r, ahead = r + 1, ahead + 1 if ahead + 1 < windows else 0
                if ready < r < shifts:
                    fill_shift(f, tables, plus, minus, r)
                    _hash(tables, hashes, plus, mix, r)
                    ready = r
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
                status = PROVED if is_flat(tables, sums.base) else UNPROVED
            found.append((number, i, j, status))
