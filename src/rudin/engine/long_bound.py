"""A faster way to read a long bound N, in a sum over one variable n < N in base k.

Above the digits of the constants, every position has the same edges, and the digit of N only
selects among them. So their graph is built once, and not again for each set of states that occurs.

That is 2.5 times as fast as reading digit by digit at N = 10^100, for a sequence with five digits
of memory or in two dimensions. It is 14 times as fast at N = 10^10000 for Rudin-Shapiro.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import Graph, reachable
from rudin.algebra.linear.span import exact_matrix
from rudin.algebra.linear.sparse import Sparse
from rudin.engine.transitions import FIRST_PLACE, InputSymbol, Transitions, tight_axes_after
from rudin.engine.vectors import StateVector
from rudin.limits import charge, check_memory

_MIN_DIGITS = 16  # For fewer digits it does not pay to build the whole graph.


class _Counts(NamedTuple):
    """How many prefixes of n reach a node of the graph with a given mask of tight axes."""

    nodes: Array
    tight_axes: Array
    counts: Array


def is_worthwhile(transitions: Transitions) -> bool:
    """Return whether one variable is summed below one bound, with many repeating levels."""
    transducer = transitions.transducer
    has_one_variable = transducer.summed_choices == transitions.base**transitions.dimension
    repeating_digits = transducer.min_digits - len(transducer.levels)
    return transitions.bound_count == 1 and has_one_variable and repeating_digits >= _MIN_DIGITS


def after_repeating_levels(transitions: Transitions) -> StateVector:
    """Return the vector after all those digits of the bound that have the repeating level."""
    transducer = transitions.transducer
    bound_digits = transducer.bound_digits[0][len(transducer.levels) :][::-1]
    symbol, labels = InputSymbol(transducer.highest_level), []

    def edges(rows: Array) -> tuple[Array, Array]:
        sources, targets, (digits,) = transitions.edges_ignoring_bounds(rows, symbol)
        labels.append(digits)
        return sources, targets.T

    # The nodes of the graph are states with no tight axis. Each edge is labelled with the digit of
    # the bounded index.
    start = transitions.initial_state()
    start[:, FIRST_PLACE] = 0
    graph = reachable(start, edges)
    count_prefixes = _in_one_dimension if transitions.dimension == 1 else _in_several_dimensions
    nodes, tight_axes, counts = count_prefixes(
        transitions, graph, np.concatenate(labels), bound_digits
    )
    rows = graph.rows[nodes]
    rows[:, FIRST_PLACE] = tight_axes
    return transitions.vector(rows, counts)


def _in_several_dimensions(
    transitions: Transitions, graph: Graph, labels: Array, bound_digits: list[int]
) -> _Counts:
    """Return the counts by one matrix for each digit, on the pairs of a mask and a node."""
    node_count, mask_count = len(graph.rows), 2**transitions.dimension
    size, matrices = mask_count * node_count, {}
    for digit in set(bound_digits):
        next_masks = tight_axes_after(transitions.base, transitions.dimension, digit)[:, labels]
        masks, edges = np.nonzero(next_masks >= 0)
        targets = next_masks[masks, edges] * node_count + graph.targets[edges]
        matrices[digit] = Sparse((size, size), targets, masks * node_count + graph.sources[edges])
        check_memory(len(matrices) * len(edges), "stored edges")
    bits = len(bound_digits) * transitions.transducer.summed_choices.bit_length()
    charge(sum(600 + len(matrices[digit]) * (5 + bits // 600) for digit in bound_digits))

    counts = np.zeros(size, np.int64)
    counts[(mask_count - 1) * node_count] = 1  # At the first node, every axis is tight.
    for digit in bound_digits:
        counts = matrices[digit] @ counts
    tight_axes, nodes = np.divmod(np.flatnonzero(counts), node_count)
    return _Counts(nodes, tight_axes, counts[counts != 0])


def _in_one_dimension(
    transitions: Transitions, graph: Graph, labels: Array, bound_digits: list[int]
) -> _Counts:
    """Return the counts by Horner's rule.

    A prefix that has dropped below the bound no longer depends on the bound's digits. So the vector
    of those prefixes is multiplied by the same matrix at every position, and gains the prefixes
    that drop below there.
    """
    tight_nodes, drop_lists, list_numbers = _follow_the_bound(graph, labels, bound_digits)
    node_count, digit_count = len(graph.rows), len(bound_digits)
    matrix = Sparse((node_count, node_count), graph.targets, graph.sources)
    bits = digit_count * transitions.base.bit_length()
    steps_by_digits = digit_count * (300 + len(matrix) * (4 + bits // 600))
    steps_by_splitting = node_count**2 * (node_count * (20 + bits // 50) + digit_count // 8)
    charge(min(steps_by_digits, steps_by_splitting))
    if steps_by_splitting < steps_by_digits:
        below = _by_binary_splitting(matrix, drop_lists, list_numbers)
    else:
        below = np.zeros(node_count, np.int64)
        for number in list_numbers:
            below = matrix @ below  # The product leaves room in its integers to add a few more.
            for node in drop_lists[number]:
                below[node] += 1
    return _Counts(
        nodes=np.append(np.arange(node_count), tight_nodes).astype(int),
        tight_axes=np.repeat([0, 1], [node_count, len(tight_nodes)]),
        counts=np.append(below, [1] * len(tight_nodes)),
    )


def _follow_the_bound(
    graph: Graph, labels: Array, bound_digits: list[int]
) -> tuple[tuple[int, ...], list[list[int]], list[int]]:
    """Follow the paths whose labels are the digits of the bound.

    Return the nodes at which they end; the distinct lists of nodes that are reached by leaving them
    along a smaller digit; and for each position the number of its list.
    """
    first_edges = np.searchsorted(graph.sources, np.arange(len(graph.rows) + 1))
    known_steps: dict[tuple[tuple[int, ...], int], tuple[tuple[int, ...], int]] = {}
    tight_nodes: tuple[int, ...] = (0,)
    drop_lists: list[list[int]] = []
    list_numbers = []
    for digit in bound_digits:
        if (tight_nodes, digit) not in known_steps:
            edges = [
                (int(labels[edge]), int(graph.targets[edge]))
                for node in tight_nodes
                for edge in range(first_edges[node], first_edges[node + 1])
            ]
            still_tight = tuple(target for label, target in edges if label == digit)
            known_steps[tight_nodes, digit] = still_tight, len(drop_lists)
            drop_lists.append([target for label, target in edges if label < digit])
        tight_nodes, number = known_steps[tight_nodes, digit]
        list_numbers.append(number)
    return tight_nodes, drop_lists, list_numbers


def _by_binary_splitting(
    matrix: Sparse, drop_lists: list[list[int]], list_numbers: list[int]
) -> Array:
    """Return the same vector as Horner's rule, with few multiplications of long integers.

    Short runs of positions are summed side by side in machine integers. Neighbouring runs are then
    joined in pairs, by a power of the matrix that is squared each time.
    """
    step = matrix.dense_floats.T.astype(np.int64)  # It acts on row vectors.
    node_count = len(step)
    # The last row is empty. The number -1 selects it, to pad the first run.
    drops = np.array(
        [np.bincount(np.array(x, int), minlength=node_count) for x in [*drop_lists, []]]
    )
    spare_bits = 61 - int(drops.max()).bit_length()
    longest_safe_run = int(spare_bits / math.log2(matrix.T.norm + 1))
    run_length = max(1, min(longest_safe_run, 2 * math.isqrt(len(list_numbers))))
    padding = [-1] * (-len(list_numbers) % run_length)
    runs = np.reshape(padding + list_numbers, (-1, run_length))

    run_sums = np.zeros((len(runs), node_count), np.int64)
    for position in range(run_length):
        run_sums = run_sums @ step + drops[runs[:, position]]
    sums: list[list[Any]] = run_sums.tolist()
    power = exact_matrix(step) ** run_length
    while len(sums) > 1:
        if len(sums) % 2:
            sums.insert(0, [0] * node_count)
        earlier, later = (exact_matrix(np.array(sums[parity::2], object)) for parity in (0, 1))
        sums = (earlier * power + later).tolist()
        if len(sums) > 1:
            power = power * power
    return np.array(list(map(int, sums[0])), object)
