"""Checking a unit that was stored without a checksum, at a small part of the cost of redoing it.

Every solution is proved again, and if there is a histogram, the counts must add up. Two kinds of
damage cannot be detected: a whole class missing from a unit without a histogram, and a count that
has moved from one shift to another.
"""

import re

import numpy as np

from rudin.algebra.arrays import Array
from rudin.census.job import Job
from rudin.census.units import Tally, examine, sample


def is_sound(job: Job, unit: int, tally: Tally) -> bool:
    """Return whether the stored solutions are exactly those of the classes that they belong to."""
    stored = (tally.classes, tally.meeting, tally.beyond)
    if not 0 <= unit < job.units or any(len(part) % job.size for part in stored):
        return False
    solutions = np.frombuffer(b"".join(stored), np.uint8).reshape(-1, job.size)
    if solutions.max(initial=0) >= job.group.order or not _adds_up(job, unit, tally):
        return False
    rows = _drawn(job, unit, solutions) if job.sample else _classes(job, unit, solutions)
    fresh = examine(job, rows) if len(rows) else Tally()
    return stored == (fresh.classes, fresh.meeting, fresh.beyond)


def _adds_up(job: Job, unit: int, tally: Tally) -> bool:
    """Return whether the histogram is well formed, and accounts for every other function."""
    for shifts, count in tally.failures.items():
        if not re.fullmatch(r"[0-9]{1,99}(,[0-9]{1,99})?", shifts) or type(count) is not int:
            return False
    if not job.histogram:
        return not tally.failures
    solutions = (
        len(tally.classes) * job.class_size + len(tally.meeting + tally.beyond)
    ) // job.size
    return solutions + sum(tally.failures.values()) == len(job.rows_of(unit)) * job.class_size


def _drawn(job: Job, unit: int, solutions: Array) -> Array:
    """Return the rows of the unit's sample that are among the solutions."""
    known, rows = set(map(bytes, solutions)), sample(job, unit)
    return np.asarray(rows[[bytes(row) in known for row in rows]])


def _classes(job: Job, unit: int, solutions: Array) -> Array:
    """Return, in order, the representatives of the solutions' classes that belong to the unit."""
    class_numbers = set(job.numbers(job.representatives(solutions)).tolist())
    numbers = sorted(number for number in class_numbers if number in job.rows_of(unit))
    return np.array([job.representative(number) for number in numbers])
