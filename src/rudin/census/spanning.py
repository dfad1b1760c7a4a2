"""The distribution of differences at a spanning set of shifts, split by the residue of n."""

from collections.abc import Iterator

import numpy as np

from rudin.algebra.arrays import Array, primitive_part, widened
from rudin.correlations.patterns import Offsets
from rudin.proofs.closure import are_distinct, spanning_limits
from rudin.sequences.blockadditive import BlockAdditive


def spanning_tables(u: BlockAdditive, order: int) -> Iterator[tuple[Offsets, Array]]:
    """Yield each set of distinct shifts in a spanning set, with its table of integer weights.

    `table[w, j]` is proportional to the frequency of the n that are congruent to w modulo k^(L-1)
    and whose differences u(n + r_i) - u(n) are the digits of j.
    """
    windows, letters = u.base ** (u.rank - 1), u.group.order
    places = letters ** np.arange(order - 1)[::-1]
    for shifts, tuples, weights in spanning_limits(u, order):
        if are_distinct(shifts):
            weights = widened(weights, len(weights))
            table = np.zeros((windows, letters ** (order - 1)), weights.dtype)
            np.add.at(table, (tuples[:, 0] % windows, u._output(tuples[:, 1:]) @ places), weights)
            yield shifts, primitive_part(table)
