"""Compiled kernels for the exact distribution of differences at small shifts.

`table[r, w, g]` is `scale` times the limiting frequency of u(n + r) - u(n) = g among the n that are
congruent to w modulo W. A gauge h only translates row w by h(w + r) - h(w), so one table serves a
whole class. The argument `f` is a flat array of weights, and `plus` and `minus` are the addition
and subtraction tables of the group.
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
    """Return the constants and the group tables that the kernels need for a census."""
    group, letters = job.group, np.arange(job.group.order)
    plus, minus = (
        f(letters[:, None], letters).astype(np.uint8) for f in (group.add, group.subtract)
    )
    return Arithmetic(job.base, plus, minus, job.scale or 0, group.exponent)


@subroutine
def fill_first(f: Array, table: Array, plus: Array, minus: Array, scale: int, period: int) -> None:
    """Fill `table[1]`, using `table[2, 0]` as scratch space.

    If w ends in j greatest digits, row w depends on rows that end in j - 1 of them. The rows are
    therefore filled in order of j.
    """
    size, (_, windows, n) = len(f), table.shape
    k = size // windows
    table[1] = 0
    carry_modulus = 1
    while carry_modulus <= windows:
        for w in range(carry_modulus - 1, windows, carry_modulus):
            if (w + 1) % (carry_modulus * k) == 0:
                continue
            for x in range(w, size - 1, windows):
                translation = minus[f[x + 1], f[x]]
                for g in range(n):
                    table[1, w, plus[g, translation]] += (
                        table[min(carry_modulus - 1, 1), x // k, g] // k
                    )
        carry_modulus *= k
    # The last row also depends on itself, translated by minus the last weight and divided by k.
    # That translation has a finite order, so the geometric series can be summed exactly.
    last, rest = table[1, windows - 1], table[2, 0]
    for g in range(n):
        rest[g], last[g] = last[g] // (k**period - 1), 0
    translation, weight = 0, k**period
    for _ in range(period):
        for g in range(n):
            last[plus[g, translation]] += rest[g] * weight
        translation, weight = minus[translation, f[size - 1]], weight // k


@subroutine
def fill_shift(f: Array, table: Array, plus: Array, minus: Array, r: int) -> None:
    """Fill `table[r]` from the tables of r div k and r div k + 1, by removing the last
    digit of n.
    """
    size, (_, windows, n) = len(f), table.shape
    k = size // windows
    table[r] = 0
    high, low, x_plus_r, w = r // k, r % k, r % size, 0
    for quotient in range(windows):
        for a in range(k):
            translation = minus[f[x_plus_r], f[quotient * k + a]]
            parent = high + (a + low >= k)
            for g in range(n):
                table[r, w, plus[g, translation]] += table[parent, quotient, g]
            x_plus_r = x_plus_r + 1 if x_plus_r + 1 < size else 0
            w = w + 1 if w + 1 < windows else 0
    for w in range(windows):
        for g in range(n):
            table[r, w, g] //= k


@subroutine
def uniform(table: Array, minus: Array, h: Array, r: int) -> bool:
    """Return whether the differences at shift r are uniform under a gauge.

    The array `h` holds two periods of the gauge, so that no index needs to be reduced modulo W.
    """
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
    """Return whether the weights meet the difference condition. `counts` is scratch space."""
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
def tables_of(f: Array, family: Arithmetic, shifts: int) -> Array:
    """Return the tables of one class at the shifts below `shifts`."""
    tables = np.zeros((shifts, len(f) // family.base, len(family.plus)), np.int64)
    tables[0, :, 0] = family.scale
    fill_first(f, tables, family.plus, family.minus, family.scale, family.period)
    for r in range(2, shifts):
        fill_shift(f, tables, family.plus, family.minus, r)
    return tables


@kernel
def is_flat(tables: Array, k: int) -> bool:
    """Return whether every row is uniform from 1/k of the last shift on.

    By the recursion, every row of every later shift is then uniform too, under any gauge.
    """
    return bool((tables[(len(tables) - 1) // k :] * tables.shape[2] == tables[0, 0, 0]).all())


@kernel
def meeting_rows(rows: Array, family: Arithmetic) -> Array:
    """Return a mask of the rows of weights that meet the difference condition."""
    meets, counts = np.zeros(len(rows), np.bool_), np.zeros(len(family.plus), np.int64)
    for i in range(len(rows)):
        meets[i] = meets_condition(rows[i], family.base, family.minus, counts)
    return meets
