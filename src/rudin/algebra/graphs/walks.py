"""Optimal walks in a weighted graph: the maximum cycle mean, longest walks, and discounted sums.

A graph is given by two arrays [node, edge], of the `successors` and of the `weights`.
"""

from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.costs import CALLS, ITEM, OPEN_ENDED
from rudin.limits import charge

_ROUNDS_PER_SEARCH = 8  # All edges are relaxed so often between two searches for a better cycle.


def greatest_cycle_mean(successors: Array, weights: Array) -> Fraction:
    """Return the maximum mean of the integer weights over a cycle, or 0 if that is negative.

    The Bellman-Ford algorithm runs with the best known mean subtracted from every weight. It
    converges unless some cycle has a greater mean, and then the chosen edges come to contain one.
    """
    nodes, best_mean = np.arange(len(successors)), Fraction(0)
    weights = widened(weights, 4 * len(nodes) ** 2 * _ROUNDS_PER_SEARCH)
    values, chosen_edges = np.zeros(len(nodes), weights.dtype), np.full(len(nodes), -1)
    for rounds in count(1):
        charge(3 * weights.size + 2 * CALLS)
        options = weights * best_mean.denominator - best_mean.numerator + values[successors]
        best_edges = options.argmax(axis=1)
        best_values = options[nodes, best_edges]
        improves = best_values > values
        if not improves.any():
            break
        values[improves], chosen_edges[improves] = best_values[improves], best_edges[improves]
        cycle = _find_cycle(successors, chosen_edges) if rounds % _ROUNDS_PER_SEARCH == 0 else []
        if cycle:
            mean = Fraction(int(weights[cycle, chosen_edges[cycle]].sum()), len(cycle))
            if mean > best_mean:
                best_mean, values[:], chosen_edges[:] = mean, 0, -1
    return best_mean


def _find_cycle(successors: Array, chosen_edges: Array) -> list[int]:
    """Return the nodes of a cycle of chosen edges, or an empty list. The choice -1 is no edge."""
    sink = len(chosen_edges)  # an extra node, to which those without an edge lead
    targets = successors[np.arange(sink), chosen_edges]
    step = np.append(np.where(chosen_edges < 0, sink, targets), sink)
    # After more steps than there are nodes, every walk has reached a cycle or the sink.
    many_steps = step
    for _ in range(sink.bit_length()):
        many_steps = many_steps[many_steps]
    cycle = [int(many_steps.min())]
    while step[cycle[-1]] != cycle[0]:
        cycle.append(int(step[cycle[-1]]))
    return cycle if cycle[0] < sink else []


def heaviest_walks(successors: Array, weights: Array, initial: Array) -> Array:
    """Return for each node the greatest weight of a walk that ends there (Bellman-Ford).

    A walk may start at any node, with the `initial` weight of that node. The weights are integers
    held in floats, and no cycle may have a positive weight.
    """
    totals = initial.copy()
    while True:
        charge(5 * weights.size + CALLS)
        previous = totals.copy()
        np.maximum.at(totals, successors, previous[:, None] + weights)
        if (totals == previous).all():
            return totals


def value_iteration(successors: Array, weights: Array, discount: float) -> tuple[Array, float]:
    """Return for each node the greatest sum of discount^i weight_i over a walk, by value iteration.

    The second item bounds the error.
    """
    values = np.zeros(len(successors))
    value_bound = float(np.abs(weights).max()) / (1 - discount)
    rounds = 2 + int(np.log(2.0**-53) / np.log(discount))
    charge(rounds * (weights.size + CALLS))
    for _ in range(rounds):
        values = (weights + discount * values[successors]).max(axis=1)
    # The rounding error of each round is discounted too.
    return values, value_bound * 2.0**-51 / (1 - discount)


def evaluate_policy(successors: list[int], gains: list[Any], discounts: list[Any]) -> list[Any]:
    """Solve v[i] = gains[i] + discounts[i] v[successors[i]] exactly.

    The product of the discounts over every cycle must be less than 1.
    """
    values: list[Any] = [None] * len(successors)
    for node in range(len(successors)):
        position_on_path: dict[int, int] = {}
        while values[node] is None and node not in position_on_path:
            position_on_path[node] = len(position_on_path)
            node = successors[node]
        path = list(position_on_path)
        if values[node] is None:  # The path has closed a cycle, which gives a geometric series.
            total, discount = 0, Fraction(1)
            for member in path[position_on_path[node] :]:
                total += discount * gains[member]
                discount *= discounts[member]
            values[node] = total / (1 - discount)
        for member in reversed(path):
            values[member] = gains[member] + discounts[member] * values[successors[member]]
    return values


def policy_iteration(options: list[list[tuple[int, Any]]], discounts: list[Any]) -> list[Any]:
    """Return the exact greatest discounted sum from each node, by Howard's policy iteration.

    `options[node]` lists the pairs (successor, gain) of the edges from a node.
    """
    policy = [edges[0] for edges in options]
    edge_steps = 10 * ITEM * (1 if isinstance(discounts[0], int | Fraction) else 20)
    while True:
        charge(OPEN_ENDED * edge_steps * sum(map(len, options)))
        values = evaluate_policy([x for x, _ in policy], [gain for _, gain in policy], discounts)
        previous_policy = list(policy)
        for node, edges in enumerate(options):
            best = values[node]
            for successor, gain in edges:
                value = gain + discounts[node] * values[successor]
                if value > best:
                    best, policy[node] = value, (successor, gain)
        if policy == previous_policy:
            return values
