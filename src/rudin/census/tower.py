"""Searching the gauges of a class in stages.

The shifts that d divides see a gauge only up to a function of w mod d. So it is chosen in stages
d = W/k, W/k^2, ..., 1. A stage takes each class modulo d, and adds an element to each of its parts
modulo k d but the first. That settles the shifts that d divides, and later stages keep them.

A term joins two points of one class modulo d, so a condition is a sum with one part for each such
class. One condition of each stage is tabulated so, and only its solutions meet the others.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.compiled import kernel, subroutine
from rudin.census import kernels
from rudin.census.job import Job
from rudin.limits import require


class _Problem(NamedTuple):
    """The conditions in order of their stages. Those of stage s are first[s] to first[s + 1]."""

    residues: Array
    forms: Array
    first: Array
    options: Array  # each choice of elements for the k parts of a class, the first being 0
    plus: Array
    minus: Array


def search(
    job: Job, residues: Array, forms: Array, wanted: int, exhaustive: bool
) -> tuple[int, Array]:
    """The number of gauges that meet the conditions, and the first `wanted` of them.

    Unless it is `exhaustive`, the search ends when it has those.
    """
    n, k = job.group.order, job.base
    require(n ** (k - 1) * job.windows, "table entries", "searching a class", "Use --sample")
    # The residue 0 has stage 0, and no gauge changes it.
    stages = sum((residues % k**power != 0).astype(np.int64) for power in range(job.rank))
    order = np.argsort(stages, kind="stable")
    found = np.zeros((wanted, job.windows), np.uint8)
    if forms[residues == 0, :, 0].sum(axis=1).any():
        return 0, found[:0]
    first = np.searchsorted(np.sort(stages), np.arange(1, job.rank + 1))
    options = np.ascontiguousarray(box_points((1,) + (n,) * (k - 1)), np.uint8)
    sums = kernels.arithmetic(job)
    problem = _Problem(residues[order], forms[order], first, options, sums.plus, sums.minus)
    count = _search(problem, found, exhaustive)
    return count, found[:count]


@kernel
def _search(problem: _Problem, found: Array, exhaustive: bool) -> int:
    """Depth first through the stages. Within one, the choices for the classes count up."""
    stages, windows = len(problem.first) - 1, found.shape[1]
    options, k = problem.options.shape
    gauges = np.zeros((stages + 1, 2 * windows), np.uint8)  # before each stage, written twice
    parts = np.zeros((stages, windows // k, options), np.int64)
    choices, totals = np.zeros((stages, windows // k), np.int64), np.zeros(stages, np.int64)
    count, stage, d, fresh = 0, 0, windows // k, True
    while stage >= 0:
        if fresh:
            _tabulate(problem, stage, d, gauges, parts)
            choices[stage, :d] = 0
            totals[stage] = parts[stage, :d, 0].sum()
        if not (fresh and totals[stage] == 0) and not _next_solution(
            stage, d, parts, choices, totals
        ):
            stage, d, fresh = stage - 1, d * k, False
            continue
        _apply(problem, stage, d, choices, gauges)
        fresh = _holds(problem, stage, gauges)
        if fresh and stage + 1 < stages:
            stage, d = stage + 1, d // k
        elif fresh:
            if count < len(found):
                for w in range(windows):
                    found[count, w] = gauges[stages, w]
            count, fresh = count + 1, False
            if count == len(found) and not exhaustive:
                break
    return count


@subroutine
def _tabulate(problem: _Problem, stage: int, d: int, gauges: Array, parts: Array) -> None:
    """What each class modulo d adds to the stage's first condition, under each option."""
    i, (options, k) = problem.first[stage], problem.options.shape
    parts[stage, :d] = 0
    if i == problem.first[stage + 1]:
        return
    r, windows = problem.residues[i], gauges.shape[1] // 2
    part, part_ahead = 0, r // d % k
    for row in range(0, windows, d):
        for option in range(options):
            added = problem.minus[
                problem.options[option, part_ahead], problem.options[option, part]
            ]
            for c in range(d):
                move = problem.minus[gauges[stage, row + c + r], gauges[stage, row + c]]
                parts[stage, c, option] += problem.forms[i, row + c, problem.plus[move, added]]
        part = part + 1 if part + 1 < k else 0
        part_ahead = part_ahead + 1 if part_ahead + 1 < k else 0


@subroutine
def _next_solution(stage: int, d: int, parts: Array, choices: Array, totals: Array) -> bool:
    """Count the choices up until their parts sum to zero, or they run out."""
    options, total, c = parts.shape[2], totals[stage], 0
    while c < d:
        old = choices[stage, c]
        new = old + 1 if old + 1 < options else 0
        choices[stage, c] = new
        total += parts[stage, c, new] - parts[stage, c, old]
        if new and total == 0:
            totals[stage] = 0
            return True
        c = 0 if new else c + 1
    return False


@subroutine
def _apply(problem: _Problem, stage: int, d: int, choices: Array, gauges: Array) -> None:
    """The gauge after this stage."""
    windows, k, part = gauges.shape[1] // 2, problem.options.shape[1], 0
    for row in range(0, windows, d):
        for c in range(d):
            value = problem.plus[gauges[stage, row + c], problem.options[choices[stage, c], part]]
            gauges[stage + 1, row + c] = gauges[stage + 1, row + c + windows] = value
        part = part + 1 if part + 1 < k else 0


@subroutine
def _holds(problem: _Problem, stage: int, gauges: Array) -> bool:
    """Whether the gauge after this stage meets the stage's other conditions."""
    after = stage + 1
    for i in range(problem.first[stage] + 1, problem.first[after]):
        r, total = np.uint64(problem.residues[i]), 0
        for w in range(np.uint64(gauges.shape[1] // 2)):
            total += problem.forms[i, w, problem.minus[gauges[after, w + r], gauges[after, w]]]
        if total:
            return False
    return True
