"""The automaton of some indices that have no summed variable, with one state for each prefix.

Which carry is right depends on the digits still to come. So a state is an array that has, for each
carry, the sequence's states at its places; or `_NONE`, where the prefix rules that carry out.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.costs import CALLS
from rudin.limits import charge, check_memory
from rudin.numeration.transducer import CarryLevel, CarryTransducer
from rudin.sequences.digital import Digital
from rudin.sequences.explore import explore

Step = Callable[[Array, Array], Array]  # from states and digits, with the places on the first axis
_NONE = -1
_EDGE_STEPS = 4  # to follow one edge from one state


def _first(schedule: CarryTransducer, dtype: Any = np.int64) -> Array:
    """The one state before any digit, as [state, carry, place]."""
    carry, places = schedule.initial_carry(())
    states = np.full((1, schedule.highest_level.upper_count, len(places)), _NONE, dtype)
    states[0, carry] = 0
    return states


def _below(step: Step, cut: CarryLevel, states: Array) -> Array:
    """[state, digit, carry, place], one height down. Edges that meet agree, or one is void."""
    shape = len(states), cut.alphabet_size, cut.lower_count, cut.edges.digits.shape[1]
    check_memory(int(np.prod(shape)), "stored edges")
    below = np.full(shape, _NONE, states.dtype)
    for upper, lower, places, digits, read in cut.edge_rounds:
        above = states[:, upper[:, None], places]
        after = step(np.maximum(above, 0).T, digits.T[..., None]).T
        below[:, read, lower] = np.where(above == _NONE, below[:, read, lower], after)
    return below


def at_all_heights(u: Digital, schedule: CarryTransducer) -> tuple[Array, Array]:
    """The transitions, and for each state the sequence's at the indices, if no digit follows."""
    whole = schedule.with_merged_levels

    def below(states: Array) -> Array:
        charge(_EDGE_STEPS * len(states) * whole.highest_level.edges.digits.size)
        return _below(u.step, whole.highest_level, states)

    first = _first(whole, np.min_scalar_type(-u.states))
    while ((padded := below(first)[:, 0]) != first).any():  # as many leading zeros as matter
        first = padded
    shape = -1, *first.shape[1:]
    table, rows = explore(
        first.ravel(), whole.highest_level.alphabet_size, lambda x: below(x.reshape(shape))
    )
    return table, rows.reshape(shape)[:, whole.final_carry, whole.final_places]


def by_height(
    step: Step, schedule: CarryTransducer, heights: int, entry_steps: int
) -> tuple[list[Array], Array]:
    """A table [state above, digit] for each height from 0, with one state above them all.

    With them come the sequence's states at the indices, which are negative where there is no term.
    The later work on each entry is spent before its table is made, so that a refusal comes early.
    """
    states, tables, made = (
        _first(schedule),
        [],
        dict[tuple[CarryLevel, bytes], tuple[Array, Array]](),
    )
    for height in reversed(range(heights)):
        cut = schedule.level(height)
        charge(len(states) * cut.alphabet_size * entry_steps)
        if (key := (cut, states.tobytes())) not in made:
            charge(10 * len(states) * cut.edges.digits.size + 10 * CALLS)
            below = _below(step, cut, states)
            rows, ranks = distinct_rows(below.reshape(len(below) * cut.alphabet_size, -1) - _NONE)
            made[key] = ranks.reshape(len(below), -1), (rows + _NONE).reshape(-1, *below.shape[2:])
        table, states = made[key]
        tables.append(table)
    return tables[::-1], states[:, schedule.final_carry, schedule.final_places]
