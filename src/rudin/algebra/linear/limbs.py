"""Arrays of long integers as stacks of floats, so that BLAS can add and multiply them exactly.

The first axis holds the *limbs*, least significant first: an integer is the sum of limbs[i]
2^(bits i). A float holds every integer below 2^53. A linear map with small integer entries can
therefore be applied to each limb without any rounding, whatever the order of summation.
`propagate_carries` then makes the limbs small again.
"""

import math
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import LimitError

_MAX_GROWTH_BITS = 40  # This leaves 12 bits for a limb.


def limb_bits(growth: int) -> int:
    """Return how many bits a limb may have, if a map can multiply an entry by up to `growth`."""
    if growth >> _MAX_GROWTH_BITS:
        raise LimitError("the weights of this sum are too large to add exactly in floats.")
    return 52 - growth.bit_length()


def to_limbs(integers: Array, bits: int) -> Array:
    """Split integers of any size into limbs of so many bits."""
    rest, limbs = integers.astype(object), []
    while np.abs(rest).max(initial=0) >> bits:
        limbs.append(rest % 2**bits)
        rest = rest >> bits
    return np.array([*limbs, rest], float)


def propagate_carries(limbs: Array, bits: int) -> Array:
    """Return the same integers with no limb above 2^bits in absolute value, overwriting
    the input.
    """
    while True:
        carries = limbs * 2.0**-bits
        np.rint(carries, out=carries)
        limbs[1:] += carries[:-1]
        overflow = carries[-1:].copy()
        carries *= 2.0**bits
        limbs -= carries
        if overflow.any():
            limbs = np.concatenate([limbs, overflow])
        # A limb is now within 2^(bits-1) and one carry, and that carry was below 2^(53-bits).
        if bits >= 27 or np.abs(limbs).max() <= 2.0**bits:
            return limbs


def from_limbs(limbs: Array, bits: int) -> Array:
    """Join limbs into an array of Python integers."""
    total = np.zeros(limbs.shape[1:], object)
    for limb in limbs[::-1]:
        total = (total << bits) + limb.astype(np.int64).astype(object)
    return total


class WordProducts:
    """Evaluates left M[w_0] M[w_1] ... right quickly, for words w of some hundred letters.

    The matrices must be small, with nonnegative integer entries. Products of a few consecutive
    matrices are cached, and the vector is held as limbs, one in each row.
    """

    _LIMB_BITS = 27
    _SPARE_BITS = 18  # The sum of up to 256 limbs can grow by so many bits and stay below 2^53.

    def __init__(self, left: Array, matrices: Array, right: Array) -> None:
        self._left, self._right = left.astype(float), right.astype(float)
        self._matrices = np.ascontiguousarray(matrices.swapaxes(1, 2), float)
        self._product = lru_cache(256)(self._uncached_product)
        self._chunk_length = min(
            4, int(self._SPARE_BITS // math.log2(1 + matrices.sum(axis=1).max()))
        )

    def _uncached_product(self, word: tuple[int, ...]) -> tuple[Array, float]:
        """Return the transposed product of a word, and by how many bits it can raise a vector's
        sum.
        """
        halves = word[len(word) // 2 :], word[: len(word) // 2]
        product = (
            np.matmul(*(self._product(x)[0] for x in halves)) if word[1:] else self._matrices[word]
        )
        return product, math.log2(max(1, product.sum(axis=1).max()))

    def __call__(self, word: list[int]) -> list[int]:
        chunks = (
            tuple(word[first : first + self._chunk_length])
            for first in range(0, len(word), self._chunk_length)
        )
        vector, gained_bits = self._right[None], 0.0
        for matrix, bits in reversed(list(map(self._product, chunks))):
            if (gained_bits := gained_bits + bits) > self._SPARE_BITS:
                vector, gained_bits = propagate_carries(vector, self._LIMB_BITS), bits
            vector = vector.dot(matrix)
        return list(from_limbs(vector @ self._left.T, self._LIMB_BITS))
