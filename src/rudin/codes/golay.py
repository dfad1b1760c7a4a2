"""Golay pairs: two rows whose aperiodic autocorrelations cancel off the peak."""

from collections.abc import Iterable
from functools import reduce

import numpy as np

from rudin.algebra.arrays import Array, signs_from_text
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import check_integer, check_seed, factorise
from rudin.algebra.transforms.complementary import are_complementary
from rudin.errors import InputError
from rudin.limits import require

# Golay's pairs, from which all other known lengths follow.
_PRIMITIVE_PAIRS = {
    2: ("++", "+-"),
    10: ("++-+-+--++", "++-+++++--"),
    26: ("++++-++--+-+-+--+-+++--+++", "++++-++--+-+++++-+---++---"),
}
_MODULUS_TOLERANCE = 1e-3  # how far from 1 the modulus of a weight like 0.707+0.707j may be
_SEARCHED_BELOW = (
    100  # every length below this is settled (Borwein and Ferguson, Math. Comp. 73, 2004)
)


def golay_factors(length: int) -> list[int] | None:
    """Return factors 2, 10 and 26 whose product is the length, or None if there are none."""
    factors = []
    for factor, prime in ((26, 13), (10, 5), (2, 2)):
        while length % prime == 0:
            if length % factor:
                return None
            factors.append(factor)
            length //= factor
    return factors if length == 1 else None


def golay_pair(
    length: int | None = None,
    *,
    seed: int | None = None,
    delays: Iterable[int] | None = None,
    weights: Iterable[complex] | None = None,
) -> Array:
    """Return a Golay pair: two rows whose aperiodic autocorrelations cancel off the peak.

    If a length is given, the pair is binary. It is built from Golay's primitive pairs by Turyn's
    product, and is checked before it is returned. If delays are given, it is built by Budisin's
    recursion, as in IEEE 802.11ad. That starts from a = b = [1], and each delay D with its weight W
    replaces them by W a + b' and W a - b', where b' is b delayed by D. The type of the array is
    float64, or complex128 if a weight is complex.

    Args:
        length: it must be 2^a 10^b 26^c.
        seed: give a random pair of that length: the factors in any order, each reversed, negated,
            alternated or swapped.
        delays: these replace the length. If they are 1, 2, 4, ... in any order, all terms have size
            1.
        weights: one for each delay, of modulus 1 to three decimals; by default 1.

    >>> import numpy as np
    >>> a, b = rudin.golay_pair(4)
    >>> np.correlate(a, a, "full") + np.correlate(b, b, "full")
    array([0., 0., 0., 8., 0., 0., 0.])
    """
    if not all(x is None or isinstance(x, Iterable) for x in (delays, weights)):
        raise InputError("delays and weights are lists, like delays=[1, 2], weights=[1, -1].")
    if delays is not None:
        if seed is not None:
            raise InputError("delays settle the pair, and a seed draws one. Give one of them.")
        return _from_delays(
            [check_integer(delay, "a delay", 0) for delay in delays], weights, length
        )
    if length is None or weights is not None:
        raise InputError("give a length, or delays with their weights.")
    length = check_integer(length, "the length", 1)
    require(128 * length, "bytes of memory", "this pair", "Use a shorter length")
    factors = golay_factors(length)
    if factors is None:
        raise InputError(_why_none(length))
    pairs = [signs_from_text(_PRIMITIVE_PAIRS[factor]) for factor in factors]
    if seed is not None:
        random = np.random.RandomState(check_seed(seed))
        pairs = [_random_equivalent(pairs[i], random) for i in random.permutation(len(pairs))]
    pair = reduce(_turyn_product, pairs, np.ones((2, 1), np.int8))
    if not are_complementary((1 - pair) // 2, 2):
        raise AssertionError(f"the construction gave no Golay pair of length {length}")
    return pair.astype(float)


def _from_delays(delays: list[int], weights: Iterable[complex] | None, length: int | None) -> Array:
    """Return the pair from Budisin's recursion.

    By the parallelogram law, each step keeps |A|^2 + |B|^2 constant on the unit circle.
    """
    factors = np.ones(len(delays)) if weights is None else _of_modulus_one(weights)
    if len(factors) != len(delays):
        raise InputError(
            f"give one weight for each of the {len(delays)} delays, not {len(factors)}."
        )
    size = 1 + sum(delays)
    if length not in (None, size):
        raise InputError(f"these delays give the length {brief_text(size)}. Leave out the length.")
    require(128 * size, "bytes of memory", "this pair", "Use shorter delays")
    require(2 ** len(delays), "terms", "a pair with so many delays", "Use fewer")  # its power
    a = b = np.ones(1)
    for delay, weight in zip(delays, factors, strict=True):
        kept, delayed = weight * np.pad(a, (0, delay)), np.pad(b, (delay, 0))
        a, b = kept + delayed, kept - delayed
    return np.array([a, b]) + 0  # Adding 0 turns a negative zero into 0.


def _of_modulus_one(weights: Iterable[complex]) -> Array:
    """Check that the weights have modulus 1 up to rounding, and return them normalised."""
    given = np.array(list(weights))
    if given.ndim != 1 or given.dtype.kind not in "iufc":
        raise InputError("the weights are a list of numbers of modulus 1, like 1, -1 and 1j.")
    if len(wrong := given[~(abs(abs(given) - 1) < _MODULUS_TOLERANCE)]):
        raise InputError(f"the weight {wrong[0]:g} has the modulus {abs(wrong[0]):g}, not 1.")
    return np.asarray((given if given.imag.any() else given.real) / abs(given))


def _turyn_product(inner: Array, outer: Array) -> Array:
    """Return Turyn's product, in which each sign of the outer pair becomes a row of the
    inner one.
    """
    (a, b), (c, d) = inner, outer
    same, opposite = (c + d) // 2, (c - d) // 2
    first = np.kron(same, a) + np.kron(opposite, b)
    return np.array([first, np.kron(opposite[::-1], a) - np.kron(same[::-1], b)])


def _random_equivalent(pair: Array, random: np.random.RandomState) -> Array:
    """Apply a random symmetry: swap the rows, reverse or negate either, or alternate the signs."""
    row_order, alternation, *per_row = 1 - 2 * random.randint(2, size=6)  # Each is 1 or -1.
    directions, signs = per_row[:2], per_row[2:]
    rows = [
        row[::direction] * sign
        for row, direction, sign in zip(pair[::row_order], directions, signs, strict=True)
    ]
    return np.asarray(np.array(rows) * alternation ** np.arange(pair.shape[1]), np.int8)


def _why_none(length: int) -> str:
    """Return a message that says why no pair of this length is built, and names the nearest."""
    excluded_primes = [p for p in factorise(length) if p % 4 == 3]
    if length % 2:
        finding = "is impossible: the length must be even (Golay)"
    elif excluded_primes:
        finding = (
            f"is impossible: its prime factor {excluded_primes[0]} is 3 mod 4 "
            "(Eliahou, Kervaire and Saffari)"
        )
    elif length < _SEARCHED_BELOW:
        finding = "is impossible, by the exhaustive search of Borwein and Ferguson"
    else:
        finding = "is unknown: none has been found, and rudin has no proof against one"
    powers = range(length.bit_length() + 1)
    known = {2**a * 10**b * 26**c for a in powers for b in powers for c in powers}
    below, above = max(n for n in known if n < length), min(n for n in known if n > length)
    return (
        f"a binary Golay pair of length {length} {finding}. The nearest are {below} and {above}, "
        f"as in: rudin codes golay --length {above}. Complex pairs are built only from --delays."
    )
