"""The best walks in a graph with weights: in the mean, in total, and under a discount."""

from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.costs import CALLS, ITEM, OPEN_ENDED
from rudin.limits import charge

_ROUNDS_A_SEARCH = 8  # of relaxing all edges, between two searches for a better cycle


def greatest_cycle_mean(following: Array, weights: Array) -> Fraction:
    """The greatest mean of whole weights[node, edge] round a cycle, if that is at least 0.

    With a mean taken off each edge, the best gains settle exactly if no cycle has a greater one.
    """
    nodes, mean = np.arange(len(following)), Fraction(0)
    weights = widened(weights, 4 * len(following) ** 2 * _ROUNDS_A_SEARCH)
    gains, choice = np.zeros(len(nodes), weights.dtype), np.full(len(nodes), -1)
    for done in count(1):
        charge(3 * weights.size + 2 * CALLS)
        options = weights * mean.denominator - mean.numerator + gains[following]
        best = options.argmax(axis=1)
        if not (is_better := options[nodes, best] > gains).any():
            break
        gains[is_better], choice[is_better] = options[nodes, best][is_better], best[is_better]
        if done % _ROUNDS_A_SEARCH == 0 and (cycle := _a_cycle(following, choice)):
            own = Fraction(int(weights[cycle, choice[cycle]].sum()), len(cycle))
            if own > mean:
                mean, gains[:], choice[:] = own, 0, -1
    return mean


def _a_cycle(following: Array, choice: Array) -> list[int]:
    """The nodes of a cycle of chosen edges, if there is one. -1 chooses none."""
    size = len(choice)
    step = far = np.append(np.where(choice < 0, size, following[np.arange(size), choice]), size)
    for _ in range(size.bit_length()):
        far = far[far]
    cycle = [int(far.min())]
    while step[cycle[-1]] != cycle[0]:
        cycle.append(int(step[cycle[-1]]))
    return cycle if cycle[0] < size else []


def heaviest_walks(following: Array, weights: Array, first: Array) -> Array:
    """For each node the greatest total of a walk to it, begun with the total `first` at any node.

    The weights are floats that hold whole numbers, and no cycle gains.
    """
    totals = first.copy()
    while True:
        charge(5 * weights.size + CALLS)
        before = totals.copy()
        np.maximum.at(totals, following, before[:, None] + weights)
        if (totals == before).all():
            return totals


def discounted_in_floats(following: Array, weights: Array, discount: float) -> tuple[Array, float]:
    """Bellman's values: the greatest sum of discount^i weight_i from each node. And their error."""
    values, size = np.zeros(len(following)), float(np.abs(weights).max()) / (1 - discount)
    rounds = 2 + int(np.log(2.0**-53) / np.log(discount))
    charge(rounds * (weights.size + CALLS))
    for _ in range(rounds):
        values = (weights + discount * values[following]).max(axis=1)
    return values, size * 2.0**-51 / (1 - discount)  # each round's rounding is discounted too


def followed(successors: list[int], gains: list[Any], discounts: list[Any]) -> list[Any]:
    """The exact values v = gain + discount * v[successor], if every cycle discounts."""
    values: list[Any] = [None] * len(successors)
    for node in range(len(successors)):
        path: dict[int, int] = {}
        while values[node] is None and node not in path:
            path[node], node = len(path), successors[node]
        if values[node] is None:
            total, discount = 0, Fraction(1)
            for member in list(path)[path[node] :]:
                total, discount = total + discount * gains[member], discount * discounts[member]
            values[node] = total / (1 - discount)
        for member in reversed(path):
            values[member] = gains[member] + discounts[member] * values[successors[member]]
    return values


def discounted(options: list[list[tuple[int, Any]]], discounts: list[Any]) -> list[Any]:
    """Bellman's values exactly, by Howard's method. An option has a successor and a gain."""
    choices = [own[0] for own in options]
    each = 10 * ITEM * (1 if isinstance(discounts[0], int | Fraction) else 20)
    while True:
        charge(OPEN_ENDED * each * sum(map(len, options)))
        values = followed([to for to, _ in choices], [gain for _, gain in choices], discounts)
        before = list(choices)
        for node, own in enumerate(options):
            best = values[node]
            for to, gain in own:
                if (value := gain + discounts[node] * values[to]) > best:
                    best, choices[node] = value, (to, gain)
        if choices == before:
            return values
