"""A backtracking search for gauges, along the tower of moduli W/k, W/k^2, ..., 1.

A shift that is a multiple of d does not notice a change of the gauge by a function of w mod d. The
gauge can therefore be chosen in stages d = W/k, W/k^2, ..., 1. At stage d, each residue class
modulo d splits into k parts modulo k d, and a group element is added on each part but the first.
That decides the conditions at the multiples of d, and later stages do not disturb them.

Each term of such a condition joins two points in one residue class modulo d, so the condition is a
sum with one summand for each residue class. The summands of one condition in each stage are
tabulated, and only its solutions are tested against the other conditions.

The array `gauges[s]` holds two periods of the gauge before stage s.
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
    """Return the number of gauges that meet the conditions, and the first `wanted` of them.

    Unless it is `exhaustive`, the search stops as soon as it has found that many.
    """
    n, k = job.group.order, job.base
    require(n ** (k - 1) * job.windows, "table entries", "searching a class", "Use --sample")
    # The residue 0 has stage 0, and no gauge changes it.
    stages = sum((residues % k**power != 0).astype(np.int64) for power in range(job.rank))
    order = np.argsort(stages, kind="stable")
    solutions = np.zeros((wanted, job.windows), np.uint8)
    if forms[residues == 0, :, 0].sum(axis=1).any():
        return 0, solutions[:0]
    first = np.searchsorted(np.sort(stages), np.arange(1, job.rank + 1))
    options = np.ascontiguousarray(box_points((1,) + (n,) * (k - 1)), np.uint8)
    family = kernels.arithmetic(job)
    problem = _Problem(residues[order], forms[order], first, options, family.plus, family.minus)
    count = _search(problem, solutions, exhaustive)
    return count, solutions[:count]


@kernel
def _search(problem: _Problem, solutions: Array, exhaustive: bool) -> int:
    """Search depth first through the stages, fill `solutions`, and return the number found."""
    stages, windows = len(problem.first) - 1, solutions.shape[1]
    options, k = problem.options.shape
    gauges = np.zeros((stages + 1, 2 * windows), np.uint8)  # before each stage, written twice
    parts = np.zeros((stages, windows // k, options), np.int64)
    choices, totals = np.zeros((stages, windows // k), np.int64), np.zeros(stages, np.int64)
    count, stage, d, is_new_stage = 0, 0, windows // k, True
    while stage >= 0:
        if is_new_stage:
            _tabulate(problem, stage, d, gauges, parts)
            choices[stage, :d] = 0
            totals[stage] = parts[stage, :d, 0].sum()
        if not (is_new_stage and totals[stage] == 0) and not _next_solution(
            stage, d, parts, choices, totals
        ):
            stage, d, is_new_stage = stage - 1, d * k, False
            continue
        _apply(problem, stage, d, choices, gauges)
        is_new_stage = _holds(problem, stage, gauges)
        if is_new_stage and stage + 1 < stages:
            stage, d = stage + 1, d // k
        elif is_new_stage:
            if count < len(solutions):
                for w in range(windows):
                    solutions[count, w] = gauges[stages, w]
            count, is_new_stage = count + 1, False
            if count == len(solutions) and not exhaustive:
                break
    return count


@subroutine
def _tabulate(problem: _Problem, stage: int, d: int, gauges: Array, parts: Array) -> None:
    """Tabulate what each residue class adds to the first condition of a stage, under
    each option.
    """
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
    """Advance the choices like an odometer until their summands add up to 0.

    Return False at the end.
    """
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
    """Compute the gauge after this stage, from the gauge before it and the present choices."""
    windows, k, part = gauges.shape[1] // 2, problem.options.shape[1], 0
    for row in range(0, windows, d):
        for c in range(d):
            value = problem.plus[gauges[stage, row + c], problem.options[choices[stage, c], part]]
            gauges[stage + 1, row + c] = gauges[stage + 1, row + c + windows] = value
        part = part + 1 if part + 1 < k else 0


@subroutine
def _holds(problem: _Problem, stage: int, gauges: Array) -> bool:
    """Return whether the gauge after this stage meets the remaining conditions of the stage."""
    after = stage + 1
    for i in range(problem.first[stage] + 1, problem.first[after]):
        r, total = np.uint64(problem.residues[i]), 0
        for w in range(np.uint64(gauges.shape[1] // 2)):
            total += problem.forms[i, w, problem.minus[gauges[after, w + r], gauges[after, w]]]
        if total:
            return False
    return True
