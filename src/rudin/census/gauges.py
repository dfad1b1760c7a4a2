"""The gauges under which a class is uncorrelated: their conditions, their number, and a list.

A gauge h moves the differences among the n = w mod W by h(w + r) - h(w). So each shift asks that
some sums of terms form[w, h(w + r) - h(w)] be zero, and the forms of a spanning set of shifts are
the whole condition. Whatever solves them is proved.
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

_WALKED_FROM = 2**12  # gauges in a class; fewer are as quickly listed


class Conditions(NamedTuple):
    """For each i, the sum over w of forms[i, w, h(w + residues[i]) - h(w)] must be zero."""

    residues: Array
    forms: Array


def conditions(job: Job, weights: Array) -> Conditions | None:
    """The conditions of all shifts; None if small shifts already show that no gauge meets them."""
    if job.scale is not None:
        tables = kernels.tables_of(
            weights.astype(np.uint8), kernels.arithmetic(job), job.shifts + 1
        )
        small = _conditions(job, np.arange(1, len(tables)), tables[1:])
        if kernels.is_flat(tables, job.base):
            return small
        if not tower.search(job, *small, wanted=1, exhaustive=False)[0]:
            return None
    shifts, tables_found = zip(*spanning_tables(job.sequence(weights), 2), strict=True)
    residues = np.array([r % job.windows for ((r,),) in shifts])
    return _conditions(job, residues, np.array(tables_found))


def _conditions(job: Job, shifts: Array, tables: Array) -> Conditions:
    """From tables[i, w, g], the shares of each difference, to independent forms in each residue."""
    letters = np.arange(job.group.order)
    # moved[i, g, w, move] is the share of the difference g after that move. All g must agree.
    moved = tables[:, :, job.group.subtract(letters[:, None], letters)].transpose(0, 2, 1, 3)
    forms = (moved[:, 1:] - moved[:, :1]).reshape(-1, job.windows * len(letters))
    residues = shifts.repeat(len(letters) - 1) % job.windows
    kept = []
    for residue in np.unique(residues[forms.any(axis=1)]):
        (rows,) = np.nonzero((residues == residue) & forms.any(axis=1))
        kept += rows[independent_rows(forms[rows]) if len(rows) > 1 else [0]].tolist()
    small = np.array([primitive_part(form) for form in forms[kept]]).reshape(
        -1, job.windows, len(letters)
    )
    require(int(np.abs(small).max(initial=0)) * job.windows >> 8, "steps", "searching this class")
    return Conditions(residues[kept].astype(np.int64), small.astype(np.int64))


def count(job: Job, wanted: Conditions) -> tuple[int, Array]:
    """How many gauges meet the conditions, and as a table the first one found, if there is any."""
    walked = Walk(job.group, *wanted).count() if job.class_size >= _WALKED_FROM else None
    return walked or tower.search(job, *wanted, wanted=1, exhaustive=True)


def listed(job: Job, weights: Array, number: int) -> Array:
    """All the gauges under which a class is uncorrelated, whose number is known."""
    wanted = conditions(job, weights)
    assert wanted is not None
    require(number * job.windows, "bytes of memory", "listing the finds of one class")
    return tower.search(job, *wanted, wanted=number, exhaustive=True)[1]
