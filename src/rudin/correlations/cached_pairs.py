"""The counts of pairs at any shift and length, from one cached linear representation for a
sequence.

For a small automaton, building it costs little more than one long count. Each further count is then
only a product of matrices.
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

_BITS = range(
    64, 512
)  # Shorter lengths are quick anyway, and `long_bound` is quicker for longer ones.
_MAX_TRANSITIONS = 32  # A larger automaton would give a representation that is too large.
_MAX_DIMENSION = 160  # The matrices are dense.
_DIVISOR = 500  # Building them gets this fraction of the limits.


def pair_counts(u: DFAO, offsets: Offsets, length: int) -> Counter[Pattern] | None:
    """Return the counts at two offsets, one of which is 0, or None if this method does
    not suit them.
    """
    is_small = u.dimension == 1 and u.states * u.base <= _MAX_TRANSITIONS
    if not is_small or len(offsets) != 2 or max(length, *max(offsets)).bit_length() not in _BITS:
        return None
    products = _matrices(u)
    if products is None:
        return None
    bound = u._numeration.digits((length,))
    shift = u._numeration.digits(max(offsets), len(bound))
    word = [u.base * a + b for a, b in zip(shift, bound + [0] * len(shift), strict=False)]
    pairs, direction = product(u.alphabet, repeat=2), 1 if offsets[0] <= offsets[1] else -1
    return +Counter(
        {pair[::direction]: count for pair, count in zip(pairs, products(word), strict=True)}
    )


@lru_cache(maxsize=8)
def _matrices(u: DFAO) -> WordProducts | None:
    """Return the representation, whose input is a digit of the shift paired with one of
    the length.
    """
    if len(u.alphabet) > u.states or not u._numeration.is_pisot:
        return None
    dfao, (n, r) = u._minimal, variables("n r")

    def by_pair(states: Array) -> Array:
        first, second = np.searchsorted(u.alphabet, dfao._output(states)).T
        return np.asarray(
            first * len(u.alphabet) + second == np.arange(len(u.alphabet) ** 2)[:, None]
        )

    counts = summed(LetterTuple(dfao, [n, n + r]), over=n, below=[(n, None)])
    representation = try_within_budget(
        lambda: counts.representation(counted=by_pair), divisor=_DIVISOR
    )
    if representation is None or representation.dimension > _MAX_DIMENSION:
        return None
    return WordProducts(representation.left, representation.dense_mu, representation.right)
