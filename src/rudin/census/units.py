"""Computing one unit of a census.

Quick exact tests at small shifts discard most functions. Each survivor is then proved to be
uncorrelated at all shifts, or refuted. `rudin.census.job` defines gauges, classes and units.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.integer_text import exact_text
from rudin.census.job import Job
from rudin.census.spanning import spanning_tables
from rudin.correlations.correlation import correlation
from rudin.limits import raised_limits
from rudin.sequences.condition import difference_condition


@dataclass
class Tally:
    """The result of one unit. Solutions are stored as flat weights of one byte each, end to end.

    Attributes:
        failures: the number of functions by the first shift at which they fail.
        classes: the representative of each class whose members all meet the difference condition
            and are uncorrelated.
        meeting: single solutions that meet the difference condition.
        beyond: single solutions that do not meet it.
        members: one solution from each class whose solutions were counted and not listed. These do
            not meet the condition.
        counts: the number of solutions in each of those classes.
    """

    failures: Counter[str] = field(default_factory=Counter)
    classes: bytes = b""
    meeting: bytes = b""
    beyond: bytes = b""
    members: bytes = b""
    counts: list[int] = field(default_factory=list)


def run_unit(job: Job, index: int, factor: int) -> Tally:
    """Return the result of a unit, computed under limits that are raised by `factor`."""
    with raised_limits(factor):
        if job.sample:
            return examine(job, sample(job, index))
        if not job.sieved:
            return examine(job, job.rows_of(index))
        from rudin.census.sieve import survivors

        rows = survivors(job, job.rows_of(index))
        if job.order == 2 or job.group.order == 2:  # over Z2, order 2 implies order 3
            return _count_classes(job, rows)
        # Triples that no gauge changes cost far less than a search through the gauges.
        rows = rows[[_triples_pass(job, weights) for weights in rows]] if len(rows) else rows
        return examine(job, rows) if len(rows) else Tally()


def _count_classes(job: Job, rows: Array) -> Tally:
    """Count, without listing them, the members of each class that are uncorrelated at order 2."""
    from rudin.census import gauges, kernels

    meets = kernels.meeting_rows(rows, kernels.arithmetic(job))
    tally = Tally(classes=rows[meets].tobytes())
    for weights in rows[~meets]:
        conditions = gauges.conditions(job, weights)
        count, first = (0, rows[:0]) if conditions is None else gauges.count(job, conditions)
        if count:
            tally.members += job.gauged(weights, first[:1]).astype(np.uint8).tobytes()
            tally.counts.append(count)
    return tally


def _row(job: Job, rows: Array | range, number: int) -> Array:
    return job.representative(rows[number]) if isinstance(rows, range) else np.asarray(rows[number])


def examine(job: Job, rows: Array | range) -> Tally:
    """List the solutions among some rows of weights, or in the classes with some numbers."""
    tally = Tally()
    if job.scale is None:
        for weights in (_row(job, rows, number) for number in range(len(rows))):
            meets = bool(difference_condition(job.sequence(weights)))
            _record_solutions(job, tally, weights, None, meets, proved=meets)
        return tally
    from rudin.census import matching

    left, right = halves = matching.halves(job)
    survivors, failures = matching.scan(job, rows, halves)
    passed_shift_1 = int(failures[2:].sum())
    for (number, status), members in groupby(survivors, key=lambda hit: (hit[0], hit[3])):
        meets = status == matching.MEETS
        _, i, j, _ = np.array(list(members)).T
        gauges = None if meets else np.hstack([left[i, :-1], right[j, :-1]]).astype(np.int64)
        passed_shift_1 += job.class_size if meets else len(i)
        _record_solutions(
            job, tally, _row(job, rows, number), gauges, meets, status != matching.UNPROVED
        )
    if job.histogram:
        failures[1] = len(rows) * job.class_size - passed_shift_1
        tally.failures.update({str(r): n for r, n in enumerate(failures.tolist()) if r and n})
    return tally


def _triples_pass(job: Job, weights: Array) -> bool:
    """Return whether triples are uniform at some multiples of W, where no gauge has any effect."""
    u, w = job.sequence(weights), job.windows
    shifts = ([a * w, b * w] for b in range(2, 17) for a in range(1, b))
    return not any(correlation(u, pair, difference=True).deviation for pair in shifts)


def sample(job: Job, index: int) -> Array:
    """Return the weights of the functions that one unit of a sampled census draws."""
    random = np.random.RandomState([job.seed, *divmod(index, 2**32)])
    shape = len(job.rows_of(index)), job.size
    weights = random.randint(job.group.order, size=shape, dtype=np.uint8)
    weights[:, 0] = 0
    return weights


def _record_solutions(
    job: Job, tally: Tally, weights: Array, gauges: Array | None, meets: bool, proved: bool
) -> None:
    """Decide the members of one class, and add those that are uncorrelated to the tally.

    Args:
        job: the census.
        tally: the result so far, which is changed.
        weights: a member of the class.
        gauges: the gauges that remain to be decided, or None for all.
        meets: whether the class meets the difference condition.
        proved: whether those gauges are already known to be uncorrelated at order 2.
    """
    orders = [] if proved else [2]
    if job.order == 3 and job.group.order > 2:  # over Z2, order 2 implies order 3
        orders = [*orders, 3] if job.histogram else [3]
    if meets and not orders:
        tally.classes += weights.astype(np.uint8).tobytes()
        return
    gauges = job.gauges() if gauges is None else gauges
    for order in orders:
        gauges = _uncorrelated(job, tally, weights, gauges, order)
    solutions = job.gauged(weights, gauges).astype(np.uint8).tobytes()
    if meets:
        tally.meeting += solutions
    else:
        tally.beyond += solutions


def _uncorrelated(job: Job, tally: Tally, weights: Array, gauges: Array, order: int) -> Array:
    """Return the gauges under which the weights are uncorrelated at an order.

    Among the n with one residue w modulo W, a gauge h translates the difference at shift r by
    h(w + r) - h(w). One spanning set of shifts therefore serves all the gauges.
    """
    if not len(gauges):
        return gauges
    group = job.group
    differences = box_points((group.order,) * (order - 1))
    places = group.order ** np.arange(order - 1)[::-1]
    for shifts, distribution in spanning_tables(job.sequence(weights), order):
        totals = np.zeros((len(gauges), len(differences)), distribution.dtype)
        for w, frequencies in enumerate(distribution):
            translations = group.subtract(
                gauges[:, [(w + r) % job.windows for (r,) in shifts]], gauges[:, [w]]
            )
            totals += frequencies[group.subtract(differences, translations[:, None]) @ places]
        uniform = (totals == totals[:, :1]).all(axis=1)
        if job.histogram and not uniform.all():
            tally.failures[",".join(map(exact_text, shifts))] += int((~uniform).sum())
        gauges = gauges[uniform]
        if not len(gauges):
            break
    return gauges
