"""The counts of pairs at every shift and length, by matrices that are made once for a sequence.

For a small automaton, to make them costs little more than one long count, and each further count is
then only a product.
"""

from collections import Counter
from functools import lru_cache
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.limbs import WordProducts
from rudin.correlations.patterns import Offsets, Pattern
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple
from rudin.limits import try_within_budget
from rudin.numeration.indices import variables
from rudin.sequences.dfao import DFAO

_BITS = range(64, 512)  # of a length: a shorter count is quick, and for a longer `leap` is quicker
_MOST_TRANSITIONS = 32  # of the automaton
_MOST_STATES = 160  # of the matrices, which are dense
_SHARE = 500  # of the limits, for making them


def pair_counts(u: DFAO, offsets: Offsets, length: int) -> Counter[Pattern] | None:
    """The counts at two offsets, of which one is 0; or None, if this is not the way to them."""
    is_small = u.dimension == 1 and u.states * u.base <= _MOST_TRANSITIONS
    if not is_small or len(offsets) != 2 or max(length, *max(offsets)).bit_length() not in _BITS:
        return None
    if (made := _matrices(u)) is None:
        return None
    bound = u._numeration.digits((length,))
    shift = u._numeration.digits(max(offsets), len(bound))
    word = [u.base * a + b for a, b in zip(shift, bound + [0] * len(shift), strict=False)]
    pairs, way = product(u.alphabet, repeat=2), 1 if offsets[0] <= offsets[1] else -1
    return +Counter({pair[::way]: count for pair, count in zip(pairs, made(word), strict=True)})


@lru_cache(maxsize=8)
def _matrices(u: DFAO) -> WordProducts | None:
    if len(u.alphabet) > u.states or not u._numeration.is_pisot:
        return None
    machine, (n, r) = u._minimal, variables("n r")

    def by_pair(states: Array) -> Array:
        first, second = np.searchsorted(u.alphabet, machine._output(states)).T
        return np.asarray(
            first * len(u.alphabet) + second == np.arange(len(u.alphabet) ** 2)[:, None]
        )

    counts = summed(LetterTuple(machine, [n, n + r]), over=n, below=[(n, None)])
    found = try_within_budget(lambda: counts.representation(counted=by_pair), divisor=_SHARE)
    if found is None or found.dimension > _MOST_STATES:
        return None
    return WordProducts(found.left, found.dense_mu, found.right)
