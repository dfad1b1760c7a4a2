"""Discarding whole classes by their correlation at the shifts t W, which no gauge changes.

Under a character, let X_r[w] be the limiting mean of psi(n + r) conj psi(n) over the n that are
congruent to w modulo W. For an uncorrelated sequence, the mean of X_(tW) is 0. Removing the last
digit of n expresses X_r through X_(r div k) and X_(r div k + 1).

Many classes go through this recursion side by side, one in each *lane* of the last axis, so that
the compiler can use vector instructions. The arrays are `psi[x, lane]`, the weight of the block x
as a root of unity, and `tables[slot, w, lane]`, which holds X_r for a few shifts.

The floats are a filter that loses no solution. Every value is a mean of products of modulus at most
1, so its error stays below `_tolerance`.
"""

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.compiled import kernel, subroutine
from rudin.algebra.groups import Group, reduced_character_exponents
from rudin.algebra.integers import digits_of
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.census.job import Job

_LANES = 256  # This is enough for vector instructions, and few enough for the cache.
# The sieve tries this many characters, and the t below this bound. The exact search that follows
# refutes whatever slips through.
_CHARACTERS = 7
_MULTIPLES = 24


def _tolerance(job: Job) -> float:
    """Return a bound on the rounding error of one mean.

    Each of at most rank + 8 steps adds k terms with two products each, and one operation in single
    precision has a relative error of at most 2^-24.
    """
    return 2.0**-23 * (job.rank + 8) * (job.base + 8) + 2.0**-23 * job.windows


@subroutine
def _fill_first_shift(psi: Array, k: int, tables: Array) -> None:
    """Fill `tables[1]` with X_1, given X_0 in `tables[0]`.

    If w ends in j greatest digits, X_1[w] depends on residues that end in j - 1 of them. The
    residues are therefore taken in order of j.
    """
    size, (_, windows, lanes), share = len(psi), tables.shape, np.float32(1 / k)
    carry_modulus = 1
    while carry_modulus <= windows:
        source_slot = min(carry_modulus - 1, 1)
        for w in range(carry_modulus - 1, windows, carry_modulus):
            if (w + 1) % (carry_modulus * k) == 0:
                continue
            for lane in range(lanes):
                tables[1, w, lane] = 0
            for x in range(w, size - 1, windows):
                quotient = x // k
                for lane in range(lanes):
                    step = psi[x + 1, lane] * np.conj(psi[x, lane]) * share
                    tables[1, w, lane] += step * tables[source_slot, quotient, lane]
        carry_modulus *= k
    for lane in range(lanes):  # X_1[W - 1] also depends on itself, so solve for it.
        tables[1, windows - 1, lane] /= np.float32(1) - np.conj(psi[size - 1, lane]) * share


@subroutine
def _fill_shift(psi: Array, k: int, r: int, tables: Array, old: int, new: int) -> None:
    """Fill `tables[new]` with X_r, given X_(r div k) in slot `old` and its successor after it."""
    size, (_, windows, lanes), share = len(psi), tables.shape, np.float32(1 / k)
    x_plus_r, last_digit, w = r % size, r % k, 0
    for quotient in range(windows):
        for a in range(k):
            x, source_slot = quotient * k + a, old + (a + last_digit >= k)
            if x < windows:  # the first term of its row; and psi[x] is 1 in a representative
                for lane in range(lanes):
                    tables[new, w, lane] = (
                        psi[x_plus_r, lane] * share * tables[source_slot, quotient, lane]
                    )
            else:
                for lane in range(lanes):
                    step = psi[x_plus_r, lane] * np.conj(psi[x, lane]) * share
                    tables[new, w, lane] += step * tables[source_slot, quotient, lane]
            x_plus_r = x_plus_r + 1 if x_plus_r + 1 < size else 0
            w = w + 1 if w + 1 < windows else 0


@subroutine
def _correlate(psi: Array, k: int, t: int, tables: Array, total: Array) -> None:
    """Set `total` to the sum of X_(tW) over all residues. `tables` needs t + 2 slots."""
    _fill_first_shift(psi, k, tables)
    for r in range(2, t + 1):
        _fill_shift(psi, k, r, tables, r // k, r)
    old, new, r = t, t + 1, t
    while r < t * tables.shape[1]:
        r *= k
        _fill_shift(psi, k, r, tables, old, new)
        old, new = new, old
    total[:] = 0
    for w in range(tables.shape[1]):
        for lane in range(len(total)):
            total[lane] += tables[old, w, lane]


@kernel
def _pass_listed(rows: Array, roots: Array, k: int, t: int, tolerance: float) -> Array:
    """Return a mask of the rows of weights whose correlation at the shift t W may be 0."""
    count, size = rows.shape
    lanes = min(_LANES, count)
    psi, total = np.ones((size, lanes), roots.dtype), np.zeros(lanes, roots.dtype)
    tables = np.ones((t + 2, size // k, lanes), roots.dtype)
    passed = np.zeros(count, np.bool_)
    for first in range(0, count, lanes):
        used = min(lanes, count - first)
        for x in range(size // k, size):
            for lane in range(used):
                psi[x, lane] = roots[rows[first + lane, x]]
        _correlate(psi, k, t, tables, total)
        for lane in range(used):
            passed[first + lane] = abs(total[lane]) <= tolerance
    return passed


@kernel
def _pass_block(
    start: Array, lowest: Array, free: int, roots: Array, k: int, tolerance: float
) -> Array:
    """Return the representatives in one block whose correlation at the shift W may be 0.

    The block consists of all weights that agree with `start`, except in the `free` places from W
    on. The rows of `lowest` fill the first few of those places, one row in each lane. The remaining
    places are counted up like the digits of a number.
    """
    size, order, (lanes, varied) = len(start), len(roots), lowest.shape
    windows, f = size // k, start.copy()
    psi, total = np.ones((size, lanes), roots.dtype), np.zeros(lanes, roots.dtype)
    tables = np.ones((3, windows, lanes), roots.dtype)
    for x in range(size):
        for lane in range(lanes):
            psi[x, lane] = roots[lowest[lane, x - windows] if 0 <= x - windows < varied else f[x]]
    passed, count = np.empty((order**free, size), np.uint8), 0
    for _ in range(order ** (free - varied)):
        _correlate(psi, k, 1, tables, total)
        for lane in range(lanes):
            if abs(total[lane]) <= tolerance:
                for x in range(size):
                    passed[count, x] = f[x]
                for x in range(varied):
                    passed[count, windows + x] = lowest[lane, x]
                count += 1
        for x in range(windows + varied, windows + free):
            f[x] = (f[x] + 1) % order
            psi[x] = roots[f[x]]
            if f[x]:
                break
    return passed[:count]


def survivors(job: Job, numbers: range) -> Array:
    """Return, in order, the representatives with these numbers that the sieve does not discard."""
    n = job.group.order
    free = len(digits_of(len(numbers), n)) - 1
    blocks = range(numbers.start // n**free * n**free, numbers.stop, n**free)
    rows = np.concatenate(
        [_survivors_of_block(job, job.representative(first), free) for first in blocks]
    )
    row_numbers = job.numbers(rows)
    order = np.argsort(row_numbers)
    return np.asarray(
        rows[order[(row_numbers[order] >= numbers.start) & (row_numbers[order] < numbers.stop)]]
    )


def _survivors_of_block(job: Job, start: Array, free: int) -> Array:
    """Sieve the classes that agree with `start` outside `free` places.

    The first character sees only the image of the weights in a cyclic quotient of the group. Those
    images are sieved first, and only the ones that pass are lifted and tested under other
    characters.
    """
    first, *others = _characters(job.group)
    order, tolerance = int(first.max()) + 1, _tolerance(job) * job.windows
    varied = min(free, len(digits_of(_LANES, order)) - 1)
    lowest = np.ascontiguousarray(box_points((order,) * varied), np.uint8)
    image, roots = first[start].astype(np.uint8), _roots(np.arange(order))
    rows = _passing_rows(
        job, _pass_block(image, lowest, free, roots, job.base, tolerance), roots, 2
    )
    if order == job.group.order:
        return np.asarray(np.argsort(first).astype(np.uint8)[rows])
    fibres = np.argsort(first, kind="stable").astype(np.uint8).reshape(order, -1)
    choices, low = box_points((fibres.shape[1],) * free), slice(job.windows, job.windows + free)
    lifted = [np.zeros((0, job.size), np.uint8)]
    for row in rows:
        lifts = np.tile(start.astype(np.uint8), (len(choices), 1))
        lifts[:, low] = fibres[row[low], choices]
        for exponents in others:
            lifts = _passing_rows(job, lifts, _roots(exponents), 1)
        lifted.append(lifts)
    return np.concatenate(lifted)


def _passing_rows(job: Job, rows: Array, roots: Array, first: int) -> Array:
    """Return the rows that pass at the shifts t W for every t from `first` up to the bound.

    Multiples of k are skipped, since the shift k t W has the same correlation as t W.
    """
    for t in range(first, _MULTIPLES):
        if t % job.base and len(rows):
            rows = rows[_pass_listed(rows, roots, job.base, t, _tolerance(job) * job.windows)]
    return rows


def _roots(exponents: Array) -> Array:
    roots = roots_of_unity(int(exponents.max()) + 1)[exponents]
    return np.asarray(roots, np.complex64 if roots.dtype.kind == "c" else np.float32)


def _characters(group: Group) -> list[Array]:
    """Return the exponents of some characters with different kernels, those of least
    order first.
    """
    by_kernel: dict[bytes, Array] = {}
    for character in range(1, group.order):
        exponents, _ = reduced_character_exponents(group, character)
        by_kernel.setdefault((exponents == 0).tobytes(), exponents)
    return sorted(by_kernel.values(), key=lambda exponents: int(exponents.max()))[:_CHARACTERS]
