"""Recognising the weights of a block-additive sequence in its automaton."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from rudin.algebra.arrays import distinct_rows
from rudin.algebra.graphs.automata import descendants, minimal_dfao, synchronising_length
from rudin.limits import capped_power
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive

_Form = TypeVar("_Form", bound=Sequence)
MOST_WEIGHTS = 2**16  # past so many, an automaton is the handier form


def in_the_form_of(sources: Iterable[Sequence], u: _Form) -> _Form | Automatic:
    """The sequence, as weights if it came from block-additive sequences and can be so."""
    is_additive = all(isinstance(source, BlockAdditive) for source in sources)
    return as_weights(u) if is_additive and isinstance(u, Automaton) else u


def as_weights(a: Automaton) -> Automatic:
    """The automaton as weights of the least rank, if its steps depend on the last digits alone."""
    if a.group is None or a.outputs[0]:
        return a
    steps = a.group.subtract(a.outputs[a.transitions], a.outputs[:, None])
    rows, ranks = distinct_rows(steps, a.group.order)
    table, kept = minimal_dfao(a.transitions, ranks)
    depth, digits = synchronising_length(table), table.shape[1]
    if depth is None or capped_power(digits, depth + 1) > MOST_WEIGHTS:
        return a
    (states,) = descendants(table, np.zeros(1, np.int64), depth)
    weights = rows[kept][states].ravel().reshape((digits,) * (depth + 1), order="F")
    return BlockAdditive(weights, a.group, dimension=a.dimension)
