"""The initial vectors for a limiting mean in base k.

Far above the digits of the shifts, the digits of n are uniformly random, and the states without a
carry form a Markov chain. Each cyclic class of each of its closed classes has a stationary
distribution. A carry survives only through a run of greatest digits, so the weights of the states
with a carry are geometric series in that distribution.

The mean has a limit exactly when all these vectors give it the same value. See "Limits" in
docs/proofs.md.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.graphs import markov
from rudin.algebra.graphs.search import Graph, closed_components, reachable
from rudin.algebra.integers import Point
from rudin.engine.initial import InitialVectors, PrefixVector
from rudin.engine.transitions import CARRY, InputSymbol, Transitions
from rudin.engine.vectors import StateVector
from rudin.limits import affordable, check_memory

_PAIR_STEPS = 10  # The work for one pair of the chain's states at one level.
_TRIAL_LEVELS = 16  # So many levels show the cost, since the states may double at each.


def initial_vectors(of_the_sum: InitialVectors, origins: Iterable[Point]) -> InitialVectors:
    """Return the distinct stationary vectors at each origin of the free variables.

    In each of them, the weights of the states without a carry add up to 1.
    """
    transitions, vectors = of_the_sum.transitions, []
    for origin in origins or [of_the_sum.vectors[0].prefix]:
        graph = graph_of_leading_digits(transitions, origin)
        distinct = {vector.key(): vector for vector in _stationary_vectors(transitions, graph)}
        vectors += [PrefixVector(origin, vector) for vector in distinct.values()]
    return InitialVectors(
        transitions, tuple(vectors), divisor=transitions.transducer.summed_choices
    )


def graph_of_leading_digits(transitions: Transitions, origin: Point = ()) -> Graph:
    """Return the states and edges that are reached above all digits of the free variables.

    A variable with the origin 0 has leading zeros there, and one with the origin -1 has digits k -
    1.
    """
    digit = 0
    for coordinate in origin:
        digit = digit * transitions.base + coordinate % transitions.base
    symbol = InputSymbol(transitions.transducer.highest_level, digit)
    return reachable(
        transitions.initial_state(origin), lambda rows: transitions.edges(rows, symbol)
    )


def _stationary_vectors(transitions: Transitions, graph: Graph) -> Iterator[StateVector]:
    """Yield the vector of each cyclic class of the chain of the states with the initial carry."""
    state_count, digit_count = len(graph.rows), transitions.transducer.summed_choices
    is_in_chain = graph.rows[:, CARRY] == graph.rows[0, CARRY]
    (chain_states,) = np.nonzero(is_in_chain)
    is_chain_edge = is_in_chain[graph.targets]
    chain_table = np.searchsorted(chain_states, graph.targets[is_chain_edge]).reshape(
        -1, digit_count
    )
    carry_successors: list[list[int]] = [[] for _ in range(state_count)]
    for source, target in np.column_stack([graph.sources, graph.targets])[~is_chain_edge].tolist():
        carry_successors[source].append(target)

    if not affordable(len(transitions.transducer.levels) * len(chain_states) ** 2 * _PAIR_STEPS):
        recurrent = chain_states[closed_components(chain_table.tolist())[0]]
        _require_that_the_last_levels_fit(transitions, graph.rows[recurrent])

    for distributions in markov.stationary_vectors(chain_table):
        # A closed class has one distribution for each phase of its period. The node
        # phase * state_count + state is a state at one phase, and each digit advances the phase.
        period = len(distributions)
        check_memory(period * state_count * 8)
        successors = [
            [(phase + 1) % period * state_count + target for target in targets]
            for phase in range(period)
            for targets in carry_successors
        ]
        chain_weights = {
            phase * state_count + int(chain_states[state]): masses[state]
            for phase, masses in enumerate(distributions)
            for state in np.flatnonzero(masses)
        }
        weights = markov.extend_stationary_vector(successors, chain_weights, digit_count)
        numerators, denominator = markov.over_common_denominator(list(weights.values()))
        phases, states = np.divmod(list(weights), state_count)
        for phase, masses in enumerate(distributions):
            rows = graph.rows[states[phases == phase]]
            vector = transitions.vector(
                rows, numerators[phases == phase], denominator * masses.sum()
            )
            vector = vector.reduced()
            yield vector._replace(numerators=widened(vector.numerators, 1))


def _require_that_the_last_levels_fit(transitions: Transitions, recurrent_rows: Array) -> None:
    """Read a few levels with weights 1, so that a refusal need not wait for a large chain."""
    vector = StateVector(
        transitions.state_set(recurrent_rows), np.ones(len(recurrent_rows), object)
    )
    for position, level in list(enumerate(transitions.transducer.levels))[:-_TRIAL_LEVELS:-1]:
        vector = transitions.read(vector, InputSymbol(level), ahead=position)
