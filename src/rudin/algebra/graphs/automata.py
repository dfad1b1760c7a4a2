"""Algorithms on the tables of a deterministic finite automaton with output (DFAO).

A transition table is indexed [state, digit], and the initial state is 0.
"""

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.search import Numbering
from rudin.limits import require


def equivalence_classes(table: Array, outputs: Array) -> Array:
    """Return a number for each state, which is equal for states that no word distinguishes.

    This is Moore's algorithm.
    """
    classes = np.unique(outputs, return_inverse=True)[1]
    work = 0
    while True:
        work += 16 * table.size
        require(work, "steps", "minimising this automaton", "Use a smaller automaton")
        count = int(classes.max()) + 1
        rows, classes = distinct_rows(np.column_stack([classes, classes[table]]), count)
        if len(rows) == count:
            return classes


def minimal_dfao(table: Array, outputs: Array) -> tuple[Array, Array]:
    """Return the transitions and outputs of the minimal automaton, numbered breadth first."""
    classes = equivalence_classes(table, outputs)
    representatives = np.unique(classes, return_index=True)[1]
    quotient = classes[table[representatives]]
    numbering = Numbering(int(classes[0]))
    rows = [numbering.numbers(quotient[state].tolist()) for state in numbering]
    return np.array(rows, np.int64), outputs[representatives[numbering.nodes]]


def synchronising_length(table: Array) -> int | None:
    """Return the least m for which the last m digits determine the state, or None if
    there is none.
    """
    classes, depth = np.arange(len(table)), 0
    while classes.any():
        rows, merged = distinct_rows(classes[table], len(classes))
        if len(rows) == classes.max() + 1:
            return None
        classes, depth = merged, depth + 1
    return depth


def descendants(table: Array, states: Array, depth: int) -> Array:
    """Return [state, word], the state that each word of `depth` digits leads to from
    these states.
    """
    reached = states[:, None]
    for _ in range(depth):
        reached = table[reached].reshape(len(states), -1)
    return reached
