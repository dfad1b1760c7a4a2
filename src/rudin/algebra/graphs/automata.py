"""Algorithms on the tables of a deterministic finite automaton with output (DFAO).

A transition table is indexed [state, digit], and the initial state is 0.
"""

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.search import Numbering
from rudin.limits import require


def equivalence_classes(table: Array, letters: Array) -> Array:
    """Moore's algorithm: the same number for states that no word tells apart."""
    classes = np.unique(letters, return_inverse=True)[1]
    work = 0
    while True:
        work += 16 * table.size
        require(work, "steps", "minimising this automaton", "Use a smaller automaton")
        count = int(classes.max()) + 1
        rows, classes = distinct_rows(np.column_stack([classes, classes[table]]), count)
        if len(rows) == count:
            return classes


def minimal_dfao(table: Array, letters: Array) -> tuple[Array, Array]:
    """The transitions and outputs of the minimal automaton, its states in order of first use."""
    classes = equivalence_classes(table, letters)
    member = np.unique(classes, return_index=True)[1]
    quotient = classes[table[member]]
    order = Numbering(int(classes[0]))
    rows = [order.numbers(quotient[state].tolist()) for state in order]
    return np.array(rows, np.int64), letters[member[order.nodes]]


def synchronising_length(table: Array) -> int | None:
    """How many last digits settle the state, if any number of them does."""
    classes, depth = np.arange(len(table)), 0
    while classes.any():
        rows, merged = distinct_rows(classes[table], len(classes))
        if len(rows) == classes.max() + 1:
            return None
        classes, depth = merged, depth + 1
    return depth


def descendants(table: Array, states: Array, depth: int) -> Array:
    """For each state, those that the words of `depth` digits lead to, in order."""
    found = states[:, None]
    for _ in range(depth):
        found = table[found].reshape(len(states), -1)
    return found
