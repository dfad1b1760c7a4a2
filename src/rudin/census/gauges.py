"""Counting and listing the gauges under which a class is uncorrelated.

Among the n that are congruent to w modulo W, a gauge h translates the difference u(n + r) - u(n) by
h(w + r) - h(w). Uniformity at the shift r therefore says that some sums over w of terms
form[w, h(w + r) - h(w)] are zero. The forms of a spanning set of shifts are the whole condition, so
any gauge that satisfies them is proved to be uncorrelated.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, primitive_part
from rudin.algebra.linear.span import independent_rows
from rudin.census import kernels, tower
from rudin.census.job import Job
from rudin.census.spanning import spanning_tables
from rudin.census.walk import Walk
from rudin.limits import require

_WALKED_FROM = 2**12  # A class with fewer gauges is listed as quickly as it is counted.


class Conditions(NamedTuple):
    """For each i, the sum over w of forms[i, w, h(w + residues[i]) - h(w)] must be zero."""

    residues: Array
    forms: Array


def conditions(job: Job, weights: Array) -> Conditions | None:
    """Return the conditions for all shifts, or None if small shifts already exclude every gauge."""
    if job.scale is not None:
        tables = kernels.tables_of(
            weights.astype(np.uint8), kernels.arithmetic(job), job.shifts + 1
        )
        of_small_shifts = _conditions(job, np.arange(1, len(tables)), tables[1:])
        if kernels.is_flat(tables, job.base):
            return of_small_shifts
        if not tower.search(job, *of_small_shifts, wanted=1, exhaustive=False)[0]:
            return None
    shifts, spanning = zip(*spanning_tables(job.sequence(weights), 2), strict=True)
    residues = np.array([r % job.windows for ((r,),) in shifts])
    return _conditions(job, residues, np.array(spanning))


def _conditions(job: Job, shifts: Array, tables: Array) -> Conditions:
    """Return linearly independent conditions for uniformity at some shifts.

    `tables[i, w, g]` is proportional to the frequency of the difference g at `shifts[i]`, among the
    n with the residue w.
    """
    letters = np.arange(job.group.order)
    # moved[i, g, w, move] is the share of the difference g after that move. All g must agree.
    moved = tables[:, :, job.group.subtract(letters[:, None], letters)].transpose(0, 2, 1, 3)
    forms = (moved[:, 1:] - moved[:, :1]).reshape(-1, job.windows * len(letters))
    residues = shifts.repeat(len(letters) - 1) % job.windows
    independent = []
    for residue in np.unique(residues[forms.any(axis=1)]):
        (rows,) = np.nonzero((residues == residue) & forms.any(axis=1))
        independent += rows[independent_rows(forms[rows]) if len(rows) > 1 else [0]].tolist()
    reduced = np.array([primitive_part(form) for form in forms[independent]]).reshape(
        -1, job.windows, len(letters)
    )
    require(int(np.abs(reduced).max(initial=0)) * job.windows >> 8, "steps", "searching this class")
    return Conditions(residues[independent].astype(np.int64), reduced.astype(np.int64))


def count(job: Job, conditions: Conditions) -> tuple[int, Array]:
    """Return how many gauges meet the conditions, and an array with the first of them, if any."""
    walked = Walk(job.group, *conditions).count() if job.class_size >= _WALKED_FROM else None
    return walked or tower.search(job, *conditions, wanted=1, exhaustive=True)


def listed(job: Job, weights: Array, number: int) -> Array:
    """Return all the gauges under which a class is uncorrelated, given their `number`."""
    required = conditions(job, weights)
    assert required is not None
    require(number * job.windows, "bytes of memory", "listing the solutions of one class")
    return tower.search(job, *required, wanted=number, exhaustive=True)[1]
