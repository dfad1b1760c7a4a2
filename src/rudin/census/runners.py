"""Running units: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from typing import Any

from rudin.census.job import Job
from rudin.census.units import Tally, run_unit
from rudin.errors import InputError, optional
from rudin.limits import current_factor

Results = Generator[tuple[int, Tally], None, None]


def _drain(
    job: Job,
    units: Iterator[int],
    submit: Callable[..., Any],
    first_done: Callable[[list[Any]], Any],
    capacity: Callable[[], int],
) -> Results:
    """Keep `capacity()` units running, and yield the number and result of each as it finishes."""
    running: dict[Any, int] = {}
    while True:
        for unit in islice(units, max(0, capacity() - len(running))):
            running[submit(run_unit, job, unit, current_factor())] = unit
        if not running:
            return
        for future in first_done(list(running)).done:
            yield running.pop(future), future.result()


def local(job: Job, units: Iterator[int], workers: int | None) -> Results:
    """Run units in threads, since the kernels release the interpreter's lock. No port is opened."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    threads = workers or cores or 1
    pool = ThreadPoolExecutor(threads)
    try:
        first_done = partial(wait, return_when=FIRST_COMPLETED)
        yield from _drain(job, units, pool.submit, first_done, lambda: 2 * threads)
    finally:
        pool.shutdown(cancel_futures=True)


def cluster(job: Job, units: Iterator[int], address: str) -> Results:
    """Run units through a Dask scheduler, which repeats those of a lost worker elsewhere."""
    dask = optional("distributed", "cluster")
    try:
        client = dask.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}: {error}. Start one with `dask scheduler`."
        ) from None

    def first_done(futures: list[Any]) -> Any:
        with client.as_current():
            return dask.wait(futures, return_when="FIRST_COMPLETED")

    with client:
        try:
            yield from _drain(
                job,
                units,
                client.submit,
                first_done,
                lambda: 4 * max(1, sum(client.nthreads().values())),
            )
        except (OSError, dask.CancelledError, dask.KilledWorker) as error:
            raise InputError(
                f"the cluster at {address} failed: {error}. Restart it; --checkpoint resumes."
            ) from None
