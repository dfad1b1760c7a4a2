"""Many digits of one bound at once, where nothing else is read.

Above the digits of the constants, the bound only picks among the edges of one graph. So that is
made once, and not anew for each set of states that the bound leaves.

That is 2.5 times as fast as reading every digit at N = 10^100 for five digits of memory and for a
plane, and 14 times at 10^10000 for Rudin-Shapiro.
"""

import math
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import Graph, reachable
from rudin.algebra.span import exact_matrix
from rudin.algebra.sparse import Sparse
from rudin.engine.transitions import PLACES, Letter, Transitions, Vector, axes_at_bound
from rudin.limits import hold, spend

_LEAST_DIGITS = 16  # for fewer, it does not pay to make the whole graph
_Counts = tuple[Array, Array, Array]  # states of the graph, their axes at the bound, and counts


def pays(transitions: Transitions) -> bool:
    """Whether one variable is summed, below one long bound, and one cut serves most digits."""
    schedule = transitions.schedule
    is_simple = (
        transitions.bounded == 1 and schedule.summed == transitions.base**transitions.dimension
    )
    return is_simple and schedule.height - len(schedule.cuts) >= _LEAST_DIGITS


def leap(transitions: Transitions) -> Vector:
    """The vector after those digits of the bound."""
    digits = transitions.schedule.bound_digits[0][len(transitions.schedule.cuts) :][::-1]
    labels = []  # for each edge, the digit of the bounded index

    def edges(rows: Array) -> tuple[Array, Array]:
        sources, ends, read = transitions.unbounded_edges(
            rows, Letter(transitions.schedule.highest)
        )
        labels.append(read[0])
        return sources, ends.T

    start = transitions.initial()
    start[:, PLACES] = 0  # as if below the bound
    graph = reachable(start, edges)
    follow = _on_a_line if transitions.dimension == 1 else _in_a_box
    states, axes, counts = follow(transitions, graph, np.concatenate(labels), digits)
    rows = graph.rows[states]
    rows[:, PLACES] = axes
    return transitions.vector(rows, counts)


def _in_a_box(transitions: Transitions, graph: Graph, labels: Array, digits: list[int]) -> _Counts:
    """Each state has a count for each set of axes at the bound, and each digit has a matrix."""
    size, sets = len(graph.rows), 2**transitions.dimension
    matrices = {}
    for digit in set(digits):
        after = axes_at_bound(transitions.base, transitions.dimension, digit)[:, labels]
        before, edge = np.nonzero(after >= 0)
        ends = after[before, edge] * size + graph.targets[edge], before * size + graph.sources[edge]
        matrices[digit] = Sparse((sets * size, sets * size), *ends)
        hold(len(matrices) * len(edge), "stored edges")
    each = 5 + len(digits) * transitions.schedule.summed.bit_length() // 600
    spend(sum(600 + len(matrices[digit]) * each for digit in digits))
    counts = np.eye(1, sets * size, (sets - 1) * size, dtype=np.int64)[0]
    for digit in digits:
        counts = matrices[digit] @ counts
    axes, states = np.divmod(np.flatnonzero(counts), size)
    return states, axes, counts[counts != 0]


def _on_a_line(transitions: Transitions, graph: Graph, labels: Array, digits: list[int]) -> _Counts:
    """What drops below the bound no longer sees its digits, so one matrix serves for all."""
    at_bound, dropped, order = _along_the_bound(graph, labels, digits)
    size = len(graph.rows)
    matrix = Sparse((size, size), graph.targets, graph.sources)
    bits = len(digits) * transitions.base.bit_length()
    by_digits = len(digits) * (300 + len(matrix) * (4 + bits // 600))
    by_halves = size**2 * (size * (20 + bits // 50) + len(digits) // 8)
    spend(min(by_digits, by_halves))
    if by_halves < by_digits:
        below = _by_halves(matrix, dropped, order)
    else:
        below = np.zeros(size, np.int64)
        for number in order:
            below = matrix @ below  # which leaves room to add a few
            for state in dropped[number]:
                below[state] += 1
    axes = np.repeat([0, 1], [size, len(at_bound)])
    states = np.append(np.arange(size), at_bound).astype(int)
    return states, axes, np.append(below, [1] * len(at_bound))


def _along_the_bound(
    graph: Graph, labels: Array, digits: list[int]
) -> tuple[tuple[int, ...], list[list[int]], list[int]]:
    """The last states at the bound, the lists of states that drop below, and each digit's list."""
    firsts = np.searchsorted(graph.sources, np.arange(len(graph.rows) + 1))
    moves: dict[tuple[tuple[int, ...], int], tuple[tuple[int, ...], int]] = {}
    at_bound: tuple[int, ...] = (0,)
    dropped, order = list[list[int]](), []
    for digit in digits:
        if (key := (at_bound, digit)) not in moves:
            spans = [slice(firsts[state], firsts[state + 1]) for state in at_bound]
            ends = [
                x
                for s in spans
                for x in zip(labels[s].tolist(), graph.targets[s].tolist(), strict=True)
            ]
            moves[key] = tuple(end for label, end in ends if label == digit), len(dropped)
            dropped.append([end for label, end in ends if label < digit])
        at_bound, number = moves[key]
        order.append(number)
    return at_bound, dropped, order


def _by_halves(matrix: Sparse, lists: list[list[int]], order: list[int]) -> Array:
    """Short runs are summed side by side, then joined in pairs: long integers meet only late."""
    step = matrix.dense.T.astype(np.int64)
    dropped = np.array([np.bincount(np.array(x, int), minlength=len(step)) for x in [*lists, []]])
    room = 61 - int(np.abs(dropped).max()).bit_length()
    run = max(1, min(int(room / math.log2(matrix.T.growth + 1)), 2 * math.isqrt(len(order))))
    runs = np.reshape([-1] * (-len(order) % run) + order, (-1, run))
    sums = np.zeros((len(runs), len(step)), np.int64)
    for place in range(run):
        sums = sums @ step + dropped[runs[:, place]]
    parts: list[list[Any]] = sums.tolist()
    power = exact_matrix(step) ** run
    while len(parts) > 1:
        parts = [[0] * len(step)] * (len(parts) % 2) + parts
        earlier, later = (exact_matrix(np.array(parts[i::2], object)) for i in (0, 1))
        parts = (earlier * power + later).tolist()
        power = power * power if len(parts) > 1 else power
    return np.array(list(map(int, parts[0])), object)
