"""Discarding whole classes by the shifts t W, which no gauge changes.

Under a character, X_r[w] is the limiting mean of psi(n + r) conj psi(n) over the n = w mod W, and
the mean of X_(tW) must be 0. Many classes go through the same steps side by side, one in each
*lane* of the last axis. The floats are a filter that loses nothing: every value is a mean of
products of modulus at most 1, so its error stays below `_tolerance`. Signs are the special
case in which the floats are real.
"""

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.compiled import kernel, subroutine
from rudin.algebra.groups import Group, reduced_character_exponents
from rudin.algebra.integers import digits_of
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.census.job import Job

_LANES = 256  # enough for vector instructions, and few enough for the cache
_CHARACTERS = 7  # that are tried; the exact search refutes whatever slips through
_MULTIPLES = 24  # t stays below this, for the same reason


def _tolerance(job: Job) -> float:
    """Each of at most rank + 8 steps sums k terms of two products, at 2^-24 for each operation."""
    return 2.0**-23 * (job.rank + 8) * (job.base + 8) + 2.0**-23 * job.windows


@subroutine
def _first_shift(psi: Array, k: int, tables: Array) -> None:
    """Fill tables[1], in order of the length of the carry. `psi[x]` is the weight of window x."""
    size, (_, windows, lanes), share = len(psi), tables.shape, np.float32(1 / k)
    run = 1
    while run <= windows:
        above = min(run - 1, 1)
        for w in range(run - 1, windows, run):
            if (w + 1) % (run * k) == 0:
                continue
            for lane in range(lanes):
                tables[1, w, lane] = 0
            for x in range(w, size - 1, windows):
                upper = x // k
                for lane in range(lanes):
                    step = psi[x + 1, lane] * np.conj(psi[x, lane]) * share
                    tables[1, w, lane] += step * tables[above, upper, lane]
        run *= k
    for lane in range(lanes):  # the last row feeds itself
        tables[1, windows - 1, lane] /= np.float32(1) - np.conj(psi[size - 1, lane]) * share


@subroutine
def _shift(psi: Array, k: int, r: int, tables: Array, old: int, new: int) -> None:
    """Fill tables[new] for the shift r. The table of r div k is at `old`, and the next after it."""
    size, (_, windows, lanes), share = len(psi), tables.shape, np.float32(1 / k)
    ahead, low, w = r % size, r % k, 0
    for upper in range(windows):
        for a in range(k):
            x, above = upper * k + a, old + (a + low >= k)
            if x < windows:  # the first term of its row; and psi[x] is 1 in a representative
                for lane in range(lanes):
                    tables[new, w, lane] = psi[ahead, lane] * share * tables[above, upper, lane]
            else:
                for lane in range(lanes):
                    step = psi[ahead, lane] * np.conj(psi[x, lane]) * share
                    tables[new, w, lane] += step * tables[above, upper, lane]
            ahead = ahead + 1 if ahead + 1 < size else 0
            w = w + 1 if w + 1 < windows else 0


@subroutine
def _correlate(psi: Array, k: int, t: int, tables: Array, total: Array) -> None:
    """Set `total` to W times the limit at the shift t W. `tables` has room for 0, ..., t + 1."""
    _first_shift(psi, k, tables)
    for r in range(2, t + 1):
        _shift(psi, k, r, tables, r // k, r)
    old, new, r = t, t + 1, t
    while r < t * tables.shape[1]:
        r *= k
        _shift(psi, k, r, tables, old, new)
        old, new = new, old
    total[:] = 0
    for w in range(tables.shape[1]):
        for lane in range(len(total)):
            total[lane] += tables[old, w, lane]


@kernel
def _pass_listed(rows: Array, roots: Array, k: int, t: int, tolerance: float) -> Array:
    """Which rows of weights pass at the shift t W."""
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
    """The weights that pass at the shift W, of all that agree with `start` past `free` weights.

    The lanes take the rows of `lowest` for the first free weights, and the others count up.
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
    """The weights of the classes with these numbers that the sieve does not discard, in order."""
    n = job.group.order
    free = len(digits_of(len(numbers), n)) - 1
    blocks = range(numbers.start // n**free * n**free, numbers.stop, n**free)
    rows = np.concatenate([_block(job, job.representative(first), free) for first in blocks])
    found = job.numbers(rows)
    order = np.argsort(found)
    return np.asarray(rows[order[(found[order] >= numbers.start) & (found[order] < numbers.stop)]])


def _block(job: Job, start: Array, free: int) -> Array:
    """The first character sees an image of the weights. Only the images that pass are lifted."""
    first, *others = _characters(job.group)
    order, tolerance = int(first.max()) + 1, _tolerance(job) * job.windows
    varied = min(free, len(digits_of(_LANES, order)) - 1)
    lowest = np.ascontiguousarray(box_points((order,) * varied), np.uint8)
    image, roots = first[start].astype(np.uint8), _roots(np.arange(order))
    rows = _sifted(job, _pass_block(image, lowest, free, roots, job.base, tolerance), roots, 2)
    if order == job.group.order:
        return np.asarray(np.argsort(first).astype(np.uint8)[rows])
    fibres = np.argsort(first, kind="stable").astype(np.uint8).reshape(order, -1)
    choices, low = box_points((fibres.shape[1],) * free), slice(job.windows, job.windows + free)
    found = [np.zeros((0, job.size), np.uint8)]
    for row in rows:
        lifts = np.tile(start.astype(np.uint8), (len(choices), 1))
        lifts[:, low] = fibres[row[low], choices]
        for exponents in others:
            lifts = _sifted(job, lifts, _roots(exponents), 1)
        found.append(lifts)
    return np.concatenate(found)


def _sifted(job: Job, rows: Array, roots: Array, first: int) -> Array:
    """The rows that pass at t W for some t from `first` on. The shift k t W gives what t W does."""
    for t in range(first, _MULTIPLES):
        if t % job.base and len(rows):
            rows = rows[_pass_listed(rows, roots, job.base, t, _tolerance(job) * job.windows)]
    return rows


def _roots(exponents: Array) -> Array:
    roots = roots_of_unity(int(exponents.max()) + 1)[exponents]
    return np.asarray(roots, np.complex64 if roots.dtype.kind == "c" else np.float32)


def _characters(group: Group) -> list[Array]:
    """Each element's exponent under characters with different kernels, least order first."""
    by_kernel: dict[bytes, Array] = {}
    for character in range(1, group.order):
        exponents, _ = reduced_character_exponents(group, character)
        by_kernel.setdefault((exponents == 0).tobytes(), exponents)
    return sorted(by_kernel.values(), key=lambda exponents: int(exponents.max()))[:_CHARACTERS]
