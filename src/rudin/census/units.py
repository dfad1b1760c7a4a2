"""One unit of a census: discard by exact tests, then prove or refute every survivor."""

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
    """A unit's result. Finds are flat weights, a byte each, one function after another.

    `classes` holds one row for each whole class that meets the difference condition and is
    uncorrelated. `meeting` and `beyond` list single functions, with and without the condition.
    `members` has one find of each class whose finds beyond the condition were only counted, and
    `counts` their numbers.
    """

    failures: Counter[str] = field(default_factory=Counter)
    classes: bytes = b""
    meeting: bytes = b""
    beyond: bytes = b""
    members: bytes = b""
    counts: list[int] = field(default_factory=list)


def run_unit(job: Job, index: int, factor: int) -> Tally:
    """The result of a unit, under limits raised by `factor`. It depends on the job alone."""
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
    """Count the gauges of each class that are uncorrelated at order 2."""
    from rudin.census import gauges, kernels

    meets = kernels.meeting_rows(rows, kernels.arithmetic(job))
    tally = Tally(classes=rows[meets].tobytes())
    for weights in rows[~meets]:
        wanted = gauges.conditions(job, weights)
        count, first = (0, rows[:0]) if wanted is None else gauges.count(job, wanted)
        if count:
            tally.members += job.gauged(weights, first[:1]).astype(np.uint8).tobytes()
            tally.counts.append(count)
    return tally


def _row(job: Job, rows: Array | range, number: int) -> Array:
    return job.representative(rows[number]) if isinstance(rows, range) else np.asarray(rows[number])


def examine(job: Job, rows: Array | range) -> Tally:
    """List the finds among some weights, or among the classes with these numbers."""
    tally = Tally()
    if job.scale is None:
        for weights in (_row(job, rows, number) for number in range(len(rows))):
            meets = bool(difference_condition(job.sequence(weights)))
            _settle(job, tally, weights, None, meets, proved=meets)
        return tally
    from rudin.census import matching

    left, right = pieces = matching.halves(job)
    found, failures = matching.scan(job, rows, pieces)
    passed = int(failures[2:].sum())
    for (number, status), members in groupby(found, key=lambda hit: (hit[0], hit[3])):
        meets = status == matching.MEETS
        _, i, j, _ = np.array(list(members)).T
        gauges = None if meets else np.hstack([left[i, :-1], right[j, :-1]]).astype(np.int64)
        passed += job.class_size if meets else len(i)
        _settle(job, tally, _row(job, rows, number), gauges, meets, status != matching.UNPROVED)
    if job.histogram:
        failures[1] = len(rows) * job.class_size - passed
        tally.failures.update({str(r): n for r, n in enumerate(failures.tolist()) if r and n})
    return tally


def _triples_pass(job: Job, weights: Array) -> bool:
    u, w = job.sequence(weights), job.windows
    shifts = ([a * w, b * w] for b in range(2, 17) for a in range(1, b))
    return not any(correlation(u, pair, difference=True).deviation for pair in shifts)


def sample(job: Job, index: int) -> Array:
    """The functions that a unit of a sampled census draws."""
    random = np.random.RandomState([job.seed, *divmod(index, 2**32)])
    shape = len(job.rows_of(index)), job.size
    weights = random.randint(job.group.order, size=shape, dtype=np.uint8)
    weights[:, 0] = 0
    return weights


def _settle(
    job: Job, tally: Tally, weights: Array, gauges: Array | None, meets: bool, proved: bool
) -> None:
    """Decide a class under the given gauges, or all. `proved` says that order 2 is settled."""
    orders = [] if proved else [2]
    if job.order == 3 and job.group.order > 2:  # over Z2, order 2 implies order 3
        orders = [*orders, 3] if job.histogram else [3]
    if meets and not orders:
        tally.classes += weights.astype(np.uint8).tobytes()
        return
    gauges = job.gauges() if gauges is None else gauges
    for order in orders:
        gauges = _uncorrelated(job, tally, weights, gauges, order)
    finds = job.gauged(weights, gauges).astype(np.uint8).tobytes()
    if meets:
        tally.meeting += finds
    else:
        tally.beyond += finds


def _uncorrelated(job: Job, tally: Tally, weights: Array, gauges: Array, order: int) -> Array:
    """The gauges that pass at every shift. One span closure serves them all."""
    if not len(gauges):
        return gauges
    group = job.group
    values = box_points((group.order,) * (order - 1))
    places = group.order ** np.arange(order - 1)[::-1]
    for shifts, distribution in spanning_tables(job.sequence(weights), order):
        totals = np.zeros((len(gauges), len(values)), distribution.dtype)
        for w, shares in enumerate(distribution):
            moves = group.subtract(
                gauges[:, [(w + r) % job.windows for (r,) in shifts]], gauges[:, [w]]
            )
            totals += shares[group.subtract(values, moves[:, None]) @ places]
        uniform = (totals == totals[:, :1]).all(axis=1)
        if job.histogram and not uniform.all():
            tally.failures[",".join(map(exact_text, shifts))] += int((~uniform).sum())
        gauges = gauges[uniform]
        if not len(gauges):
            break
    return gauges
