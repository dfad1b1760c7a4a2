"""Binary Golay pairs: two rows of signs whose aperiodic autocorrelations cancel off the peak."""

from functools import reduce

import numpy as np

from rudin.algebra.arrays import Array, signs_of
from rudin.algebra.complementary import cancels
from rudin.algebra.integers import checked_seed, factorise, integer
from rudin.errors import InputError
from rudin.limits import require

# Golay's pairs, from which all other known lengths follow.
_SEEDS = {
    2: ("++", "+-"),
    10: ("++-+-+--++", "++-+++++--"),
    26: ("++++-++--+-+-+--+-+++--+++", "++++-++--+-+++++-+---++---"),
}
_SEARCHED = 100  # every length below this is settled (Borwein and Ferguson, Math. Comp. 73, 2004)


def golay_factors(length: int) -> list[int] | None:
    """The length as a product of 2s, 10s and 26s, if it is one."""
    factors = []
    for seed, prime in ((26, 13), (10, 5), (2, 2)):
        while length % prime == 0:
            if length % seed:
                return None
            factors.append(seed)
            length //= seed
    return factors if length == 1 else None


def golay_pair(length: int, *, seed: int | None = None) -> Array:
    """A binary Golay pair, as two rows of float64 signs. It is checked before it is returned.

    The length must be 2^a 10^b 26^c. With a `seed`, the pair is a random one of its kind: the
    factors are taken in any order, each reversed, negated, alternated or swapped.

    >>> import numpy as np
    >>> a, b = rudin.golay_pair(4)
    >>> np.correlate(a, a, "full") + np.correlate(b, b, "full")
    array([0., 0., 0., 8., 0., 0., 0.])
    """
    length = integer(length, "the length", 1)
    require(128 * length, "bytes of memory", "this pair", "Use a shorter length")
    factors = golay_factors(length)
    if factors is None:
        raise InputError(_why_none(length))
    pairs = [signs_of(_SEEDS[factor]) for factor in factors]
    if seed is not None:
        random = np.random.RandomState(checked_seed(seed))
        pairs = [_equivalent(pairs[i], random) for i in random.permutation(len(pairs))]
    pair = reduce(_product, pairs, np.ones((2, 1), np.int8))
    if not cancels((1 - pair) // 2, 2):
        raise AssertionError(f"the construction gave no Golay pair of length {length}")
    return pair.astype(float)


def _product(inner: Array, outer: Array) -> Array:
    """Turyn's product: each sign of the outer pair is replaced by a row of the inner one."""
    (a, b), (c, d) = inner, outer
    same, opposite = (c + d) // 2, (c - d) // 2
    first = np.kron(same, a) + np.kron(opposite, b)
    return np.array([first, np.kron(opposite[::-1], a) - np.kron(same[::-1], b)])


def _equivalent(pair: Array, random: np.random.RandomState) -> Array:
    swap, alternate, *flips = 1 - 2 * random.randint(2, size=6)
    rows = [
        row[::way] * sign for row, way, sign in zip(pair[::swap], flips[:2], flips[2:], strict=True)
    ]
    return np.asarray(np.array(rows) * alternate ** np.arange(pair.shape[1]), np.int8)


def _why_none(length: int) -> str:
    """Why there is no pair, or that none is known; and the nearest lengths that have one."""
    barred = [p for p in factorise(length) if p % 4 == 3]
    if length % 2:
        finding = "is impossible: the length must be even (Golay)"
    elif barred:
        finding = (
            f"is impossible: its prime factor {barred[0]} is 3 mod 4 "
            "(Eliahou, Kervaire and Saffari)"
        )
    elif length < _SEARCHED:
        finding = "is impossible, by the exhaustive search of Borwein and Ferguson"
    else:
        finding = "is unknown: none has been found, and rudin has no proof against one"
    powers = range(length.bit_length() + 1)
    known = {2**a * 10**b * 26**c for a in powers for b in powers for c in powers}
    below, above = max(n for n in known if n < length), min(n for n in known if n > length)
    return f"a binary Golay pair of length {length} {finding}. The nearest are {below} and {above}."
