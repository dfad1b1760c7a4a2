"""Arrays of long integers as stacks of floats, so that BLAS adds and multiplies them exactly.

The first axis holds the *limbs*, lowest first: the integer is the sum of limbs[i] 2^(bits i). A
float holds every integer below 2^53, so a linear map with small integer entries may be applied to
each limb in any order of summation, and loses nothing. `carried` then makes the limbs small again.
"""

import math
from functools import lru_cache

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import LimitError

_MOST_GROWTH = 40  # bits, which leave a limb 12


def limb_bits(growth: int) -> int:
    """The size of a limb for a map that can make an entry `growth` times larger."""
    if growth >> _MOST_GROWTH:
        raise LimitError("the weights of this sum are too large to add exactly in floats.")
    return 52 - growth.bit_length()


def to_limbs(integers: Array, bits: int) -> Array:
    """Integers of any size as limbs."""
    rest, limbs = integers.astype(object), []
    while np.abs(rest).max(initial=0) >> bits:
        limbs.append(rest % 2**bits)
        rest = rest >> bits
    return np.array([*limbs, rest], float)


def carried(limbs: Array, bits: int) -> Array:
    """The same integers with no limb above 2^bits. The argument is used up."""
    while True:
        carries = limbs * 2.0**-bits
        np.rint(carries, out=carries)
        limbs[1:] += carries[:-1]
        top = carries[-1:].copy()
        carries *= 2.0**bits
        limbs -= carries
        if top.any():
            limbs = np.concatenate([limbs, top])
        # A limb is now within 2^(bits-1) and one carry, and that carry was below 2^(53-bits).
        if bits >= 27 or np.abs(limbs).max() <= 2.0**bits:
            return limbs


def from_limbs(limbs: Array, bits: int) -> Array:
    """The integers, as Python's own."""
    total = np.zeros(limbs.shape[1:], object)
    for limb in limbs[::-1]:
        total = (total << bits) + limb.astype(np.int64).astype(object)
    return total


class WordProducts:
    """outputs M[w_0] M[w_1] ... start, for small matrices of counts and some hundred letters.

    The product of a few letters is kept, and the vector has a limb in each row.
    """

    _LIMB, _ROOM = 27, 18  # bits: of a limb; and what the sum of up to 256 limbs may then gain

    def __init__(self, outputs: Array, matrices: Array, start: Array) -> None:
        self._outputs, self._start = outputs.astype(float), start.astype(float)
        self._matrices = np.ascontiguousarray(matrices.swapaxes(1, 2), float)
        self._product = lru_cache(256)(self._multiplied)
        self._letters = min(4, int(self._ROOM // math.log2(1 + matrices.sum(axis=1).max())))

    def _multiplied(self, word: tuple[int, ...]) -> tuple[Array, float]:
        """The transposed product, and by how many bits it can raise the sum of a vector."""
        halves = word[len(word) // 2 :], word[: len(word) // 2]
        found = (
            np.matmul(*(self._product(x)[0] for x in halves)) if word[1:] else self._matrices[word]
        )
        return found, math.log2(max(1, found.sum(axis=1).max()))

    def __call__(self, word: list[int]) -> list[int]:
        runs = (tuple(word[at : at + self._letters]) for at in range(0, len(word), self._letters))
        vector, gained = self._start[None], 0.0
        for matrix, bits in reversed(list(map(self._product, runs))):
            if (gained := gained + bits) > self._ROOM:
                vector, gained = carried(vector, self._LIMB), bits
            vector = vector.dot(matrix)
        return list(from_limbs(vector @ self._outputs.T, self._LIMB))
