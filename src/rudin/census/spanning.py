"""The limits of one function at a spanning set of shifts, in the form that gauges act on."""

from collections.abc import Iterator

import numpy as np

from rudin.algebra.arrays import Array, primitive_part, widened
from rudin.correlations.patterns import Offsets
from rudin.proofs.closure import are_distinct, spanning_limits
from rudin.sequences.blockadditive import BlockAdditive


def spanning_tables(u: BlockAdditive, order: int) -> Iterator[tuple[Offsets, Array]]:
    """Distinct shifts, each with a multiple of the shares [last digits of n, differences]."""
    windows, letters = u.base ** (u.rank - 1), u.group.order
    places = letters ** np.arange(order - 1)[::-1]
    for shifts, tuples, masses in spanning_limits(u, order):
        if are_distinct(shifts):
            masses = widened(masses, len(masses))
            table = np.zeros((windows, letters ** (order - 1)), masses.dtype)
            np.add.at(table, (tuples[:, 0] % windows, u._output(tuples[:, 1:]) @ places), masses)
            yield shifts, primitive_part(table)
