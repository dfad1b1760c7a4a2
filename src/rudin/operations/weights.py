"""Recognising that an automaton computes a block-additive sequence, and finding its weights."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from rudin.algebra.arrays import distinct_rows
from rudin.algebra.graphs.automata import descendants, minimal_dfao, synchronising_length
from rudin.costs import NODE, OPEN_ENDED, QUESTION
from rudin.limits import capped_power, charge
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive

_Form = TypeVar("_Form", bound=Sequence)
MAX_WEIGHTS = 2**16  # With more weights, an automaton is the more convenient form.


def in_the_form_of(sources: Iterable[Sequence], u: _Form) -> _Form | Automatic:
    """Return a derived sequence as weights, if its sources were block-additive and it is too."""
    is_additive = all(isinstance(source, BlockAdditive) for source in sources)
    return as_weights(u) if is_additive and isinstance(u, Automaton) else u


def as_weights(automaton: Automaton) -> Automatic:
    """Return an automaton as weights of the least rank, or unchanged if it has no such form.

    It has if the increment u(k n + a) - u(n) depends only on the last few digits of n.
    """
    if automaton.group is None or automaton.outputs[0]:
        return automaton
    charge(OPEN_ENDED * (QUESTION + NODE * automaton.states))
    increments = automaton.group.subtract(
        automaton.outputs[automaton.transitions], automaton.outputs[:, None]
    )
    rows, ranks = distinct_rows(increments, automaton.group.order)
    table, row_numbers = minimal_dfao(automaton.transitions, ranks)
    depth, column_count = synchronising_length(table), table.shape[1]
    if depth is None or capped_power(column_count, depth + 1) > MAX_WEIGHTS:
        return automaton
    (states,) = descendants(table, np.zeros(1, np.int64), depth)
    weights = rows[row_numbers][states].ravel().reshape((column_count,) * (depth + 1), order="F")
    return BlockAdditive(weights, automaton.group, dimension=automaton.dimension)
