"""The census: how many weight functions of a family are uncorrelated."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from os import PathLike

from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import check_integer, check_seed
from rudin.census.job import Job
from rudin.census.result import Census
from rudin.census.units import Tally
from rudin.errors import InputError, Notify, log_note
from rudin.limits import Progress, require
from rudin.sequences.blockadditive import weight_shape

_MAX_WORKERS = 10**6  # far more threads than any machine has
_MAX_SAMPLE_DIGITS = 4300  # the longest integer that Python writes into a checkpoint's JSON


def run_census(
    base: int,
    group: GroupLike,
    rank: int,
    order: int = 2,
    *,
    histogram: bool = True,
    sample: int | None = None,
    seed: int = 0,
    seconds: float | None = None,
    checkpoint: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Census:
    """Count the weight functions of a base, group and rank that are uncorrelated.

    Each one counted is proved. The binary counts to rank 5 are those of Jugé and Marcovici (2024).
    It needs the `search` extra.

    Args:
        base: the base.
        group: the group, like "Z3" or "Z2xZ2".
        rank: how many digits a block has.
        order: 2 or 3.
        histogram: whether to count the others by their first failing shift. Without it, whole
            classes of functions are discarded at once, which is much faster.
        sample: draw so many functions, with replacement, instead of taking all.
        seed: that of the sample.
        seconds: start no new work after this time.
        checkpoint: a file that keeps the finished work, and that a run resumes from.
        scheduler: the address of a Dask cluster to run on.
        workers: how many threads to use otherwise; by default all cores.
        progress: is called with how much is done, and of how much.
        notify: hears of damage to the checkpoint.

    >>> rudin.run_census(2, "Z2", 3).uncorrelated
    40
    """
    from rudin.census import runners
    from rudin.census.checkpoint import opened

    group, shape = Group(group), weight_shape(base, rank)
    if order not in (2, 3):
        raise InputError("a census is for order 2 or 3. From order 4, no function is uncorrelated.")
    if not 2 <= group.order <= 256:
        raise InputError("a census needs a group of order 2 to 256.")
    seed = check_seed(seed)
    if not (seconds is None or seconds > 0):
        raise InputError("the time budget must be a positive number of seconds.")
    digits = shape[0] ** len(shape) * group.order.bit_length() // 4
    require(digits, "decimal digits", "the size of this family", "Use a smaller base or rank")
    sample = None if sample is None else check_integer(sample, "the sample size", 1)
    workers = None if workers is None else check_integer(workers, "the number of workers", 1)
    if workers is not None and workers > _MAX_WORKERS:
        raise InputError(f"the number of workers must be at most {_MAX_WORKERS}.")
    if sample is not None and sample >= 10**_MAX_SAMPLE_DIGITS:
        raise InputError(f"the sample size must be below 10^{_MAX_SAMPLE_DIGITS}.")
    job = Job(shape[0], group, len(shape), order, histogram, sample, seed if sample else 0)
    if not sample:
        job.require_feasible()
    elif seconds is None:
        require(sample * job.row_steps, "census steps", "this sample", "Give a budget (--seconds)")
    deadline = time.monotonic() + (seconds or float("inf"))

    def pending() -> Iterator[int]:
        for unit in range(job.units):
            if unit not in tallies:
                yield unit
                if time.monotonic() > deadline:
                    return

    with opened(checkpoint, job) as store:
        job = store.job
        tallies = store.finished(notify or log_note)
        if scheduler:
            results = runners.cluster(job, pending(), scheduler)
        else:
            results = runners.local(job, pending(), workers)
        with closing(results):
            for unit, tally in results:
                store.store(unit, tally)
                tallies[unit] = tally
                if progress:
                    progress(len(tallies), job.units)
    return _summary(job, dict(sorted(tallies.items())))


def _summary(job: Job, tallies: dict[int, Tally]) -> Census:
    """Add up the results of the units."""
    failures: Counter[str] = Counter()
    rows = meeting = beyond = 0
    for unit, tally in tallies.items():
        failures += tally.failures
        rows += len(job.rows_of(unit))
        meeting += (len(tally.classes) * job.class_size + len(tally.meeting)) // job.size
        beyond += len(tally.beyond) // job.size + sum(tally.counts)
    order = sorted(
        failures, key=lambda key: (key.count(","), [int(r) for r in key.split(",")][::-1])
    )
    histogram = {key: failures[key] for key in order} if job.histogram else None
    examined = rows * job.class_size
    return Census(job.total, examined, meeting, beyond, histogram, job, tuple(tallies.values()))
