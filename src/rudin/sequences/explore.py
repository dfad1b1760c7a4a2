"""Building the automaton whose states are the rows of integers that can be reached."""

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
from rudin.sequences.digital import Digital
from rudin.sequences.morphic import Morphic

WHAT, MEND = "the automaton of this sequence", "Use smaller numbers or fewer sequences"


@budget(WHAT, MEND)
def explore(start: Array, digits: int, step: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The transitions, and the row of each state. `step` takes rows to [row, digit, entry].

    States are numbered by the least number that leads to them.
    """

    def edges(frontier: Array) -> tuple[Array, Array]:
        check_memory(frontier.size * digits, "stored edges")
        return np.arange(len(frontier)).repeat(digits), step(frontier).reshape(-1, len(start))

    graph = reachable(start[None], edges)
    return graph.targets.reshape(-1, digits), graph.rows


def side_by_side(machines: list[Digital]) -> tuple[Array, Array]:
    """The transitions of automata that read the same digits, and each state's row of theirs."""
    digits = np.arange(machines[0].columns)

    def step(rows: Array) -> Array:
        return np.dstack(
            [u.step(s[:, None], digits) for u, s in zip(machines, rows.T, strict=True)]
        )

    return explore(np.zeros(len(machines), np.int64), len(digits), step)


def smallest(table: Array, outputs: Array, **options: Any) -> Automaton:
    """The minimal automaton with these tables."""
    return Automaton(*minimal_dfao(table, outputs), **options)


def sequence_in(
    numeration: Numeration, table: Array, outputs: Array, group: Group | None = None
) -> Digital:
    """The smallest sequence with these tables. A last digit may have columns of its own."""
    if isinstance(numeration, BaseK):
        return smallest(table, outputs, dimension=numeration.dimension, group=group)
    assert isinstance(numeration, DumontThomas)
    lasts = outputs[table[:, numeration.base % table.shape[1] :]]
    letters, images, codes = Numbering((0, 0)), [], []
    for state, shape in letters:
        images.append(
            letters.numbers(zip(table[state].tolist(), numeration.images[shape], strict=False))
        )
        codes.append(lasts[state, : numeration.code_lengths[shape]].tolist())
    return Morphic.of(images, codes, group)
