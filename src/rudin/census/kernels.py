"""Compiled exact tables of pair correlations at small shifts.

table[r, w, g] is `scale` times the limiting share of u(n + r) - u(n) = g among the n = w mod W.
A gauge h only moves row w by h(w + r) - h(w), so one table serves a whole class.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.compiled import kernel, subroutine
from rudin.census.job import Job


class Arithmetic(NamedTuple):
    """What the kernels need to know of a family."""

    base: int
    plus: Array
    minus: Array
    scale: int  # 0 if the tables would not fit their integers
    period: int  # the exponent of the group


@lru_cache(maxsize=4)
def arithmetic(job: Job) -> Arithmetic:
    """The tables of the group, and the numbers of the family."""
    group, letters = job.group, np.arange(job.group.order)
    plus, minus = (
        f(letters[:, None], letters).astype(np.uint8) for f in (group.add, group.subtract)
    )
    return Arithmetic(job.base, plus, minus, job.scale or 0, group.exponent)


@subroutine
def fill_first(f: Array, table: Array, plus: Array, minus: Array, scale: int, period: int) -> None:
    """Fill table[1], in order of the length of the carry."""
    size, (_, windows, n) = len(f), table.shape
    k = size // windows
    table[1] = 0
    run = 1
    while run <= windows:
        for w in range(run - 1, windows, run):
            if (w + 1) % (run * k) == 0:
                continue
            for x in range(w, size - 1, windows):
                move = minus[f[x + 1], f[x]]
                for g in range(n):
                    table[1, w, plus[g, move]] += table[min(run - 1, 1), x // k, g] // k
        run *= k
    # The last row feeds itself, moved by -f(last): sum the geometric series.
    last, rest = table[1, windows - 1], table[2, 0]
    for g in range(n):
        rest[g], last[g] = last[g] // (k**period - 1), 0
    move, weight = 0, k**period
    for _ in range(period):
        for g in range(n):
            last[plus[g, move]] += rest[g] * weight
        move, weight = minus[move, f[size - 1]], weight // k


@subroutine
def fill_shift(f: Array, table: Array, plus: Array, minus: Array, r: int) -> None:
    """Fill table[r] from the tables of r div k and the next shift."""
    size, (_, windows, n) = len(f), table.shape
    k = size // windows
    table[r] = 0
    high, low, y, w = r // k, r % k, r % size, 0
    for upper in range(windows):
        for a in range(k):
            move = minus[f[y], f[upper * k + a]]
            parent = high + (a + low >= k)
            for g in range(n):
                table[r, w, plus[g, move]] += table[parent, upper, g]
            y = y + 1 if y + 1 < size else 0
            w = w + 1 if w + 1 < windows else 0
    for w in range(windows):
        for g in range(n):
            table[r, w, g] //= k


@subroutine
def uniform(table: Array, minus: Array, h: Array, r: int) -> bool:
    """Whether the differences at shift r are uniform under the gauge h, which is written twice."""
    _, windows, n = table.shape
    ahead, first = r % windows, 0
    for g in range(n):
        total = 0
        for w in range(windows):
            total += table[r, w, minus[g, minus[h[w + ahead], h[w]]]]
        if g and total != first:
            return False
        first = total
    return True


@subroutine
def meets_condition(f: Array, k: int, minus: Array, counts: Array) -> bool:
    """Whether the weights meet the difference condition. `counts` has room for the group."""
    windows, n = len(f) // k, len(counts)
    if k % n:
        return False
    for middle in range(0, windows, k):
        for i in range(middle, middle + k):
            for j in range(middle, i):
                counts[:] = 0
                for top in range(0, len(f), windows):
                    g = minus[f[top + i], f[top + j]]
                    counts[g] += 1
                    if counts[g] * n > k:
                        return False
    return True


@kernel
def tables_of(f: Array, sums: Arithmetic, shifts: int) -> Array:
    """The tables of one class at the shifts below `shifts`."""
    tables = np.zeros((shifts, len(f) // sums.base, len(sums.plus)), np.int64)
    tables[0, :, 0] = sums.scale
    fill_first(f, tables, sums.plus, sums.minus, sums.scale, sums.period)
    for r in range(2, shifts):
        fill_shift(f, tables, sums.plus, sums.minus, r)
    return tables


@kernel
def is_flat(tables: Array, k: int) -> bool:
    """Whether every row is uniform from the last shift's k-th part on. Then all later ones are."""
    return bool((tables[(len(tables) - 1) // k :] * tables.shape[2] == tables[0, 0, 0]).all())


@kernel
def meeting_rows(rows: Array, sums: Arithmetic) -> Array:
    """Which rows of weights meet the difference condition."""
    meets, counts = np.zeros(len(rows), np.bool_), np.zeros(len(sums.plus), np.int64)
    for i in range(len(rows)):
        meets[i] = meets_condition(rows[i], sums.base, sums.minus, counts)
    return meets
