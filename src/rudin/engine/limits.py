"""The vectors that long blocks settle into, from which every limit in base k follows.

Far above the digits of the shifts, the states without a carry form a Markov chain. Each of its
cyclic classes has a stationary vector. A carry lasts only through a run of greatest digits, so
the states with one get a geometric series from that vector. A mean has a limit exactly when all
these vectors give it the same value.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from rudin.algebra import markov
from rudin.algebra.arrays import Array, widened
from rudin.algebra.graphs import Graph, closed_components, reachable
from rudin.algebra.integers import Point
from rudin.engine.starts import Node, Starts
from rudin.engine.transitions import CARRY, Letter, Transitions, Vector
from rudin.limits import affordable, hold

_PAIR_STEPS = 10  # for a pair of states at one height
_LOOK_AHEAD = 16  # heights, in which the states may double each time


def leading_letter(transitions: Transitions, origin: Point) -> Letter:
    """The letter above all digits of variables that begin at this origin of 0s and -1s."""
    digit = 0
    for coordinate in origin:
        digit = digit * transitions.base + coordinate % transitions.base
    return Letter(transitions.schedule.highest, digit)


def leading_graph(transitions: Transitions, origin: Point = ()) -> Graph:
    """All states that the leading letter reaches, and its edges."""
    letter = leading_letter(transitions, origin)
    return reachable(transitions.initial(origin), lambda rows: transitions.edges(rows, letter))


def stationary_starts(of_the_sum: Starts, origins: Iterable[Point]) -> Starts:
    """At each origin, one for each cyclic class, but no repeats. Its total with no carry is 1."""
    t, nodes = of_the_sum.transitions, []
    for origin in origins or [of_the_sum.nodes[0].at]:
        distinct = {vector.key(): vector for vector in _stationary(t, leading_graph(t, origin))}
        nodes += [Node(origin, vector) for vector in distinct.values()]
    return Starts(t, tuple(nodes), divisor=t.schedule.summed)


def _look_ahead(transitions: Transitions, recurrent: Array) -> None:
    """Many states take seconds to solve for. So first see, with weights 1, if the rest can fit."""
    vector = Vector(transitions.states(recurrent), np.ones(len(recurrent), object))
    for height, cut in list(enumerate(transitions.schedule.cuts))[:-_LOOK_AHEAD:-1]:
        vector = transitions.read(vector, Letter(cut), ahead=height)


def _stationary(transitions: Transitions, graph: Graph) -> Iterator[Vector]:
    size, digits = len(graph.rows), transitions.schedule.summed
    in_chain = graph.rows[:, CARRY] == graph.rows[0, CARRY]
    (chain,) = np.nonzero(in_chain)
    within = in_chain[graph.targets]
    table = np.searchsorted(chain, graph.targets[within]).reshape(-1, digits)
    carrying: list[list[int]] = [[] for _ in range(size)]
    for source, target in np.column_stack(graph[1:])[~within].tolist():
        carrying[source].append(target)
    if not affordable(len(transitions.schedule.cuts) * len(chain) ** 2 * _PAIR_STEPS):
        _look_ahead(transitions, graph.rows[chain[closed_components(table.tolist())[0]]])
    for cycle in markov.stationary(table):
        # A node is a state at one place in the cycle, and a digit leads on to the next place.
        period = len(cycle)
        hold(period * size * 8)
        successors = [
            [(place + 1) % period * size + target for target in targets]
            for place in range(period)
            for targets in carrying
        ]
        known = {
            place * size + int(chain[state]): masses[state]
            for place, masses in enumerate(cycle)
            for state in np.flatnonzero(masses)
        }
        solved = markov.continued(successors, known, digits)
        numerators, scale = markov.integers_of(list(solved.values()))
        places, states = np.divmod(list(solved), size)
        for place, masses in enumerate(cycle):
            rows, total = graph.rows[states[places == place]], scale * masses.sum()
            vector = transitions.vector(rows, numerators[places == place], total).reduced()
            yield vector._replace(numerators=widened(vector.numerators, 1))
