"""Directed graphs: what can be reached, how far it is, strong components, partitions."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from random import Random
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, row_keys
from rudin.costs import CALLS, NODE, OBJECT
from rudin.limits import charge, check_memory

_FEW_ROWS = 512  # past so many, it pays to look up equal rows only once

_Node = TypeVar("_Node", bound=Hashable)


class Numbering(Generic[_Node]):
    """Nodes, numbered as they are met. A loop over it also takes those met on the way.

    >>> found = Numbering(3)
    >>> [found.numbers([2 * node % 7]) for node in found], found.nodes
    ([[1], [2], [0]], [3, 6, 5])
    """

    def __init__(self, start: _Node) -> None:
        self.nodes, self._numbers = [start], {start: 0}

    def __iter__(self) -> Iterator[_Node]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def numbers(self, nodes: Iterable[_Node]) -> list[int]:
        """The number of each node. One that is new gets the next."""
        numbers = []
        for node in nodes:
            numbers.append(self._numbers.setdefault(node, len(self.nodes)))
            if numbers[-1] == len(self.nodes):
                self.nodes.append(node)
        return numbers


class Graph(NamedTuple):
    """Nodes, each a row of integers, and the two ends of each edge. The sources ascend."""

    rows: Array
    sources: Array
    targets: Array


def reachable(starts: Array, edges: Callable[[Array], tuple[Array, Array]]) -> Graph:
    """All that some distinct rows lead to, numbered breadth first.

    `edges` takes rows. For each edge out of them, it gives its source and the row at its end.

    >>> doubling = lambda rows: (np.arange(len(rows)), 2 * rows % 7)
    >>> reachable(np.array([[3]]), doubling).rows.ravel()
    array([3, 6, 5])
    """
    numbers = {key: number for number, key in enumerate(row_keys(starts))}
    found, sources, targets, size = [starts], [], [], 0
    while len(frontier := found[-1]):
        known = len(numbers)
        source, rows = edges(frontier)
        size += rows.size + CALLS
        rows, ranks = _in_order_of_appearance(rows.astype(starts.dtype, copy=False))
        size += OBJECT * len(rows)
        check_memory(size, "stored edges")
        reached = np.array([numbers.setdefault(key, len(numbers)) for key in row_keys(rows)], int)
        new = np.empty((len(numbers) - known, starts.shape[1]), starts.dtype)
        new[reached[reached >= known] - known] = rows[reached >= known]
        found.append(new)
        sources.append(source + known - len(frontier))
        targets.append(reached[ranks])
    return Graph(*map(np.concatenate, (found, sources, targets)))


def _in_order_of_appearance(rows: Array) -> tuple[Array, Array | slice]:
    """Many short rows with their repeats left out, and where each row went."""
    if len(rows) < _FEW_ROWS or rows.shape[1] > 8:
        return rows, slice(None)
    distinct, ranks = distinct_rows(rows.astype(np.int64, copy=False) - rows.min())
    first = np.full(len(distinct), len(rows))
    np.minimum.at(first, ranks, np.arange(len(rows)))
    order = first.argsort()
    return rows[first[order]], order.argsort()[ranks]


def distances(table: Array, start: int) -> Array:
    """The fewest digits that lead from `start` to each state of an automaton, or -1."""
    distance = np.full(len(table), -1)
    frontier, depth = np.array([start]), 0
    while len(frontier):
        distance[frontier] = depth
        reached = np.unique(table[frontier])
        frontier, depth = reached[distance[reached] < 0], depth + 1
    return distance


def components(successors: list[list[int]], roots: Iterable[int]) -> list[list[int]]:
    """The strong components that the roots lead to, each before those it leads to (Tarjan).

    The nodes of a component come in the order of a depth-first search, so a cycle runs in order.

    >>> components([[1], [2], [1, 3], []], [0])
    [[0], [1, 2], [3]]
    """
    finished = len(successors)
    low: dict[int, int] = {}  # the lowest place on the stack that a node is known to reach
    stack: list[int] = []
    found = []
    for root in roots:
        path = [(-1, -1, iter([root]))]
        while path:
            node, place, rest = path[-1]
            for following in rest:
                if following not in low:
                    low[following] = len(stack)
                    path.append((following, len(stack), iter(successors[following])))
                    stack.append(following)
                    break
            else:
                path.pop()
                if not path:
                    break
                low[node] = min([place, *map(low.__getitem__, successors[node])])
                if low[node] == place:
                    found.append(stack[place:])
                    low.update(dict.fromkeys(stack[place:], finished))
                    del stack[place:]
    return found[::-1]


def closed_components(successors: list[list[int]]) -> list[list[int]]:
    """The strong components that no edge leaves.

    >>> closed_components([[1], [2], [1], [3]])
    [[3], [1, 2]]
    """
    charge(len(successors) * NODE + 30 * sum(map(len, successors)))
    return [
        members
        for members in components(successors, range(len(successors)))
        if set(members).issuperset(end for node in members for end in successors[node])
    ]


def equitable_partition(colour: Array, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Refine the colours until nodes of one colour have the same colours coming in.

    Hashes find the colours, and the result is checked exactly. A node of each colour comes first.
    """
    random, count = Random(0), int(colour.max()) + 1
    while True:
        charge(3 * len(sources) + 25 * len(colour))
        own, sent = np.frombuffer(random.randbytes(16 * count), np.uint64).reshape(2, count)
        signature = own[colour]
        np.add.at(signature, targets, sent[colour[sources]])
        _, places, refined = np.unique(signature, return_index=True, return_inverse=True)
        if len(places) == len(colour) or (
            len(places) == count and _is_equitable(colour, refined, places, sources, targets)
        ):
            return places, refined
        colour = np.unique(colour * len(places) + refined, return_inverse=True)[1]
        count = int(colour.max()) + 1


def _is_equitable(
    before: Array, colour: Array, places: Array, sources: Array, targets: Array
) -> bool:
    """Whether each node had the same colour, and has the same coming in, as its colour's first."""
    degrees = np.bincount(targets, minlength=len(colour))
    model = places[colour]
    if (degrees != degrees[model]).any() or (before != before[model]).any():
        return False
    incoming = np.sort(targets * len(places) + colour[sources]) % len(places)
    starts = degrees.cumsum() - degrees
    beside = np.arange(len(incoming)) + (starts[model] - starts).repeat(degrees)
    return bool((incoming == incoming[beside]).all())
