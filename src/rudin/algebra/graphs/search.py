"""Directed graphs: breadth-first search, strongly connected components, equitable partitions."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from random import Random
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, row_keys
from rudin.costs import CALLS, NODE, OBJECT
from rudin.limits import charge, check_memory

_FEW_ROWS = 512  # With more rows, it pays to remove duplicates before the dictionary lookups.

_Node = TypeVar("_Node", bound=Hashable)


class Numbering(Generic[_Node]):
    """Consecutive numbers for nodes, in the order in which they are first seen.

    Iterating over it also visits the nodes that are added meanwhile, which makes a breadth-first
    search.

    >>> seen = Numbering(3)
    >>> [seen.numbers([2 * node % 7]) for node in seen], seen.nodes
    ([[1], [2], [0]], [3, 6, 5])
    """

    def __init__(self, start: _Node) -> None:
        self.nodes, self._numbers = [start], {start: 0}

    def __iter__(self) -> Iterator[_Node]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def numbers(self, nodes: Iterable[_Node]) -> list[int]:
        """Return the number of each node, giving the next free number to a new one."""
        numbers = []
        for node in nodes:
            numbers.append(self._numbers.setdefault(node, len(self.nodes)))
            if numbers[-1] == len(self.nodes):
                self.nodes.append(node)
        return numbers


class Graph(NamedTuple):
    """A graph whose nodes are `rows` of integers.

    Edge i leads from `sources[i]` to `targets[i]`.
    """

    rows: Array
    sources: Array
    targets: Array


def reachable(starts: Array, edges: Callable[[Array], tuple[Array, Array]]) -> Graph:
    """Return the graph that is reachable from some distinct rows, numbered breadth first.

    `edges` takes an array of rows. For every edge out of them, it returns the index of the source
    in that array and the row of the target.

    >>> doubling = lambda rows: (np.arange(len(rows)), 2 * rows % 7)
    >>> reachable(np.array([[3]]), doubling).rows.ravel()
    array([3, 6, 5])
    """
    numbers = {key: number for number, key in enumerate(row_keys(starts))}
    layers, sources, targets = [starts], [], []
    frontier, memory = starts, 0
    while len(frontier):
        known_count = len(numbers)
        source, rows = edges(frontier)
        memory += rows.size + CALLS
        rows, row_of_edge = _in_order_of_appearance(rows.astype(starts.dtype, copy=False))
        memory += OBJECT * len(rows)
        check_memory(memory, "stored edges")
        reached = np.array([numbers.setdefault(key, len(numbers)) for key in row_keys(rows)], int)
        sources.append(source + known_count - len(frontier))
        targets.append(reached[row_of_edge])
        is_new = reached >= known_count
        frontier = np.empty((len(numbers) - known_count, starts.shape[1]), starts.dtype)
        frontier[reached[is_new] - known_count] = rows[is_new]
        layers.append(frontier)
    return Graph(*map(np.concatenate, (layers, sources, targets)))


def _in_order_of_appearance(rows: Array) -> tuple[Array, Array | slice]:
    """Return the rows without duplicates, in their order, and the new index of each old row.

    Few or long rows are returned as they are, because removing their duplicates would not pay.
    """
    if len(rows) < _FEW_ROWS or rows.shape[1] > 8:
        return rows, slice(None)
    distinct, ranks = distinct_rows(rows.astype(np.int64, copy=False) - rows.min())
    first = np.full(len(distinct), len(rows))
    np.minimum.at(first, ranks, np.arange(len(rows)))
    order = first.argsort()
    return rows[first[order]], order.argsort()[ranks]


def distances(table: Array, start: int) -> Array:
    """Return the length of a shortest word from `start` to each state of an automaton, or -1."""
    distance = np.full(len(table), -1)
    frontier, depth = np.array([start]), 0
    while len(frontier):
        distance[frontier] = depth
        reached = np.unique(table[frontier])
        frontier, depth = reached[distance[reached] < 0], depth + 1
    return distance


def strong_components(successors: list[list[int]], roots: Iterable[int]) -> list[list[int]]:
    """Return the strongly connected components reachable from the roots, in topological order.

    This is Tarjan's algorithm without recursion. The nodes of a component come in depth-first
    order, so those of a simple cycle come in the order of the cycle.

    >>> strong_components([[1], [2], [1, 3], []], [0])
    [[0], [1, 2], [3]]
    """
    # For each node, the lowest position on the stack that it is known to reach.
    low: dict[int, int] = {}
    finished = len(successors)  # This exceeds every position, so a finished node lowers nothing.
    stack: list[int] = []
    result = []
    for root in roots:
        path = [(-1, -1, iter([root]))]
        while path:
            node, position, unvisited = path[-1]
            for successor in unvisited:
                if successor not in low:
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors[successor])))
                    stack.append(successor)
                    break
            else:
                path.pop()
                if not path:
                    break
                low[node] = min([position, *map(low.__getitem__, successors[node])])
                if low[node] == position:
                    result.append(stack[position:])
                    low.update(dict.fromkeys(stack[position:], finished))
                    del stack[position:]
    return result[::-1]


def closed_components(successors: list[list[int]]) -> list[list[int]]:
    """Return the strongly connected components that no edge leaves.

    >>> closed_components([[1], [2], [1], [3]])
    [[3], [1, 2]]
    """
    charge(len(successors) * NODE + 30 * sum(map(len, successors)))
    return [
        members
        for members in strong_components(successors, range(len(successors)))
        if set(members).issuperset(target for node in members for target in successors[node])
    ]


def equitable_partition(colour: Array, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Refine a colouring until nodes of one colour have equally many edges from every colour.

    Return a representative node of each colour, and the colour of every node. Each round hashes the
    multiset of incoming colours. The result is checked exactly, so a collision only costs a round.
    """
    random, count = Random(0), int(colour.max()) + 1
    while True:
        charge(3 * len(sources) + 25 * len(colour))
        node_hash, sent_hash = np.frombuffer(random.randbytes(16 * count), np.uint64).reshape(
            2, count
        )
        signature = node_hash[colour]
        np.add.at(signature, targets, sent_hash[colour[sources]])
        _, representatives, refined = np.unique(signature, return_index=True, return_inverse=True)
        if len(representatives) == len(colour) or (
            len(representatives) == count
            and _is_equitable(colour, refined, representatives, sources, targets)
        ):
            return representatives, refined
        colour = np.unique(colour * len(representatives) + refined, return_inverse=True)[1]
        count = int(colour.max()) + 1


def _is_equitable(
    old_colour: Array, colour: Array, representatives: Array, sources: Array, targets: Array
) -> bool:
    """Return whether each node has the old colour and the incoming colours of its
    representative.
    """
    degrees = np.bincount(targets, minlength=len(colour))
    representative = representatives[colour]
    if (degrees != degrees[representative]).any() or (
        old_colour != old_colour[representative]
    ).any():
        return False
    incoming = np.sort(targets * len(representatives) + colour[sources]) % len(representatives)
    starts = degrees.cumsum() - degrees
    counterpart = np.arange(len(incoming)) + (starts[representative] - starts).repeat(degrees)
    return bool((incoming == incoming[counterpart]).all())
