"""The subset construction for a sequence at some linear indices, such as u(a n + b).

A carry transducer is nondeterministic when it reads the most significant digit first, because the
carry depends on digits that are still to come. So a state of the deterministic automaton is an
array [carry, place]. For each carry it holds the states of the sequence's automaton at that carry's
places, or `_IMPOSSIBLE` if the digits so far rule the carry out.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.costs import CALLS
from rudin.limits import charge, check_memory
from rudin.numeration.transducer import CarryLevel, CarryTransducer
from rudin.sequences.dfao import DFAO
from rudin.sequences.explore import explore

# A transition function. It takes states and digits, with the places on the first axis.
Step = Callable[[Array, Array], Array]
_IMPOSSIBLE = -1
_EDGE_STEPS = 4  # The work of following one edge from one state.


def _initial_states(transducer: CarryTransducer, dtype: Any = np.int64) -> Array:
    """Return the one initial state, in an array [state, carry, place]."""
    carry, places = transducer.initial_carry(())
    states = np.full((1, transducer.highest_level.upper_count, len(places)), _IMPOSSIBLE, dtype)
    states[0, carry] = 0
    return states


def _successors(step: Step, level: CarryLevel, states: Array) -> Array:
    """Return [state, digit, carry, place], the successor of each state under each digit.

    If two edges lead to the same carry, they agree or one of them comes from an impossible carry.
    """
    shape = len(states), level.alphabet_size, level.lower_count, level.edges.digits.shape[1]
    check_memory(int(np.prod(shape)), "stored edges")
    successors = np.full(shape, _IMPOSSIBLE, states.dtype)
    for upper, lower, places, index_digits, digit in level.edge_rounds:
        before = states[:, upper[:, None], places]
        after = step(np.maximum(before, 0).T, index_digits.T[..., None]).T
        successors[:, digit, lower] = np.where(
            before == _IMPOSSIBLE, successors[:, digit, lower], after
        )
    return successors


def determinise(u: DFAO, transducer: CarryTransducer) -> tuple[Array, Array]:
    """Return the transition table of one automaton for inputs of every length.

    The second item is [state, index], the states of u at the indices if the input ends there.
    """
    merged = transducer.with_merged_levels
    level = merged.highest_level

    def successors(states: Array) -> Array:
        charge(_EDGE_STEPS * len(states) * level.edges.digits.size)
        return _successors(u._step, level, states)

    # An index may have more digits than n, so zeros are read until they change nothing.
    initial = _initial_states(merged, np.min_scalar_type(-u.states))
    while ((after_zero := successors(initial)[:, 0]) != initial).any():
        initial = after_zero
    shape = -1, *initial.shape[1:]
    table, rows = explore(
        initial.ravel(), level.alphabet_size, lambda flat: successors(flat.reshape(shape))
    )
    return table, rows.reshape(shape)[:, merged.final_carry, merged.final_places]


def determinise_by_position(
    step: Step, transducer: CarryTransducer, digit_count: int, entry_steps: int
) -> tuple[list[Array], Array]:
    """Return a transition table for each digit position, for inputs of one fixed length.

    The tables come least significant first, and the last one has a single state. The second item is
    [final state, index], the sequence's states at the indices, or -1 where there is no term.

    The caller's work, `entry_steps` for each entry, is charged before a table is made, so that an
    oversized request is refused early.
    """
    states, tables = _initial_states(transducer), []
    cache: dict[tuple[CarryLevel, bytes], tuple[Array, Array]] = {}
    for position in reversed(range(digit_count)):
        level = transducer.level(position)
        charge(len(states) * level.alphabet_size * entry_steps)
        key = level, states.tobytes()
        if key not in cache:
            charge(10 * len(states) * level.edges.digits.size + 10 * CALLS)
            successors = _successors(step, level, states)
            flat = successors.reshape(len(states) * level.alphabet_size, -1)
            rows, ranks = distinct_rows(flat - _IMPOSSIBLE)  # It needs nonnegative entries.
            next_states = (rows + _IMPOSSIBLE).reshape(-1, *successors.shape[2:])
            cache[key] = ranks.reshape(len(states), -1), next_states
        table, states = cache[key]
        tables.append(table)
    return tables[::-1], states[:, transducer.final_carry, transducer.final_places]
