"""Building automata by breadth-first search, where a state is a row of integers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.automata import minimal_dfao
from rudin.algebra.graphs.search import Numbering, reachable
from rudin.algebra.groups import Group
from rudin.limits import budget, check_memory
from rudin.numeration.base_k import BaseK
from rudin.numeration.dumont_thomas import DumontThomas
from rudin.numeration.system import Numeration
from rudin.sequences.automaton import Automaton
from rudin.sequences.dfao import DFAO
from rudin.sequences.morphic import morphic_from_tables

BUDGET_SUBJECT, BUDGET_HINT = (
    "the automaton of this sequence",
    "Use smaller numbers or fewer sequences",
)


@budget(BUDGET_SUBJECT, BUDGET_HINT)
def explore(start: Array, digit_count: int, step: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Return the transition table of the states reachable from `start`, and each state's row.

    `step` maps an array of rows to their successors [row, digit, entry]. The states are numbered in
    the order of the least words that reach them.
    """

    def edges(frontier: Array) -> tuple[Array, Array]:
        check_memory(frontier.size * digit_count, "stored edges")
        return np.arange(len(frontier)).repeat(digit_count), step(frontier).reshape(-1, len(start))

    graph = reachable(start[None], edges)
    return graph.targets.reshape(-1, digit_count), graph.rows


def product_automaton(dfaos: list[DFAO]) -> tuple[Array, Array]:
    """Return the transition table of a product automaton, and each of its states as a tuple."""
    digits = np.arange(dfaos[0]._input_count)

    def step(rows: Array) -> Array:
        return np.dstack([u._step(s[:, None], digits) for u, s in zip(dfaos, rows.T, strict=True)])

    return explore(np.zeros(len(dfaos), np.int64), len(digits), step)


def minimal_automaton(table: Array, outputs: Array, **options: Any) -> Automaton:
    """Return the minimal `Automaton` with these tables."""
    return Automaton(*minimal_dfao(table, outputs), **options)


def sequence_in(
    numeration: Numeration, table: Array, outputs: Array, group: Group | None = None
) -> DFAO:
    """Return the minimal sequence that an automaton computes in a numeration system.

    In a Dumont-Thomas numeration, the columns of the table from `base` on may serve the last digit.
    """
    if isinstance(numeration, BaseK):
        return minimal_automaton(table, outputs, dimension=numeration.dimension, group=group)
    assert isinstance(numeration, DumontThomas)
    first_column_of_last_digit = numeration.base if table.shape[1] > numeration.base else 0
    last_outputs = outputs[table[:, first_column_of_last_digit:]]
    # A letter of the morphism is a state together with the type of its supertile.
    letters, images, codes = Numbering((0, 0)), [], []
    for state, tile_type in letters:
        images.append(
            letters.numbers(zip(table[state].tolist(), numeration.images[tile_type], strict=False))
        )
        codes.append(last_outputs[state, : numeration.code_lengths[tile_type]].tolist())
    return morphic_from_tables(images, codes, group)
