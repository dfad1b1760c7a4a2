"""The sum of |C(r)|^2 over all r of some digits, and how it grows with their number.

For each kind, keep the Gram matrix G, the sum of v v^T over the vectors of its prefixes. One
more digit makes that the sum of M G M^T.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import Exact, simplest, squared_moduli
from rudin.algebra.limbs import carried, from_limbs, limb_bits, to_limbs
from rudin.algebra.recurrence import Recurrence, least_polynomial
from rudin.algebra.sparse import Sparse
from rudin.costs import CALLS, OPEN_ENDED
from rudin.engine.layers import Blocks, Layer, Unrolled
from rudin.limits import limit, spend

_FLOATS_AN_ENTRY = 2  # with the copies made while a digit is read, that fills some 1.3 GB


def gram_steps(sizes: list[int], digits: int, bits: float) -> int:
    """The work of reading a digit into Gram matrices of these sizes and bits an entry."""
    floats = (1 + int(bits) // 45) * sum(size * size for size in sizes)
    if floats > limit("table entries") * _FLOATS_AN_ENTRY:
        return limit("steps") + floats  # they would not fit in memory
    # A product costs by the size of a dense matrix, and by the edges of a state of a sparse one.
    each = 0.7 + min(max(sizes) / 300, 0.6 * digits)
    return digits * (len(sizes) * CALLS * 3 // 2 + int(floats * each))


def require_gram(sums: int, digits: int, blocks: Blocks, ahead: int) -> None:
    """Refuse as soon as the states are too many. A quarter of them may yet be trimmed."""
    sizes = [len(states) * 3 // 4 for states in blocks]
    spend(0, sums * ahead * gram_steps(sizes, digits, ahead * math.log2(digits)))


class Gram:
    """The Gram matrices, each as a stack of limbs. `starts` are vectors of kind 0, one a row."""

    def __init__(
        self, starts: Array, sizes: list[int], layers: list[Layer], weight: int = 1
    ) -> None:
        self._bits = limb_bits(max(x.arriving * x.growth**2 for x in set(layers)))
        self._first = starts.astype(object).T @ starts.astype(object)
        self._grams = [np.zeros((1, size, size)) for size in sizes]
        self.add_starts(weight)

    def add_starts(self, weight: int) -> None:
        """Add a multiple of the Gram matrix of the starts."""
        total = _added(self._grams[0], to_limbs(self._first * weight, self._bits))
        self._grams[0] = carried(total, self._bits)

    def is_zero(self) -> bool:
        """Whether every Gram matrix is 0."""
        return not any(from_limbs(gram, self._bits).any() for gram in self._grams)

    def read(self, layer: Layer, skipped: Array | None = None) -> None:
        """Take in one more digit. `skipped` marks the digits to leave out, if some are."""
        following = [np.zeros((1, size, size)) for size in layer.sizes]
        for gram, row in zip(self._grams, layer.moves, strict=True):
            for digit, (target, matrix) in enumerate(row):
                if len(matrix) and (skipped is None or not skipped[digit]):
                    half = np.ascontiguousarray((matrix @ gram).swapaxes(1, 2))
                    following[target] = _added(following[target], matrix @ half)
        self._grams = [carried(gram, self._bits) for gram in following]

    def total(self, outputs: list[Sparse], order: int) -> Exact:
        """The sum of squares so far."""
        products = np.zeros((outputs[0].shape[0],) * 2, object)
        for gram, output in zip(self._grams, outputs, strict=True):
            products += self._between(output.dense, gram)
        return squared_moduli(order, products)

    def probe(self) -> int:
        """A sum of all entries, with weights that look random and are the same at every call."""
        sums = (self._between(_weights(g.shape[1], at), g) for at, g in enumerate(self._grams))
        return sum(int(pair[0, 1]) for pair in sums)

    def _between(self, rows: Array, gram: Array) -> Array:
        """rows G rows^T, for small integers. Halves of limbs leave the floats room for the sums."""
        unit = 2.0 ** (self._bits // 2)
        high = np.rint(gram / unit)
        halves = np.stack([rows @ high, rows @ (gram - high * unit)]).astype(np.int64)
        high, low = (from_limbs(x, self._bits) for x in halves @ rows.T.astype(np.int64))
        return np.asarray(high * int(unit) + low)


def _added(a: Array, b: Array) -> Array:
    """The sum of two stacks of limbs, in the place of the taller."""
    a, b = (a, b) if len(a) >= len(b) else (b, a)
    a[: len(b)] += b
    return a


@lru_cache(maxsize=256)
def _weights(size: int, seed: int) -> Array:
    return np.random.RandomState(seed).randint(-127, 128, (2, size)).astype(float)


def square_sum_steps(unrolled: Unrolled, skipped: Array) -> int:
    """The work of `square_sum`."""
    bits = 3 * math.log2(len(skipped))  # for each digit: the shifts, times the terms squared
    layers = enumerate(unrolled.layers)
    steps = sum(gram_steps(layer.sizes, layer.digits, done * bits) for done, layer in layers)
    return steps * int((~skipped).sum()) // len(skipped)


def square_sum(unrolled: Unrolled, skipped: Array) -> Exact:
    """The sum of |C(r)|^2 over the r that have none of the digits that are marked `skipped`."""
    spend(square_sum_steps(unrolled, skipped))
    layers, kinds = unrolled.layers, len(unrolled.outputs)
    gram = Gram(unrolled.start[None], [len(unrolled.start)] + [0] * (kinds - 1), layers)
    for layer in layers:
        gram.read(layer, skipped)
    return gram.total(unrolled.outputs, unrolled.order)


class Growth:
    """For every m, the sum of squares over the words of m digits, by one closed `layer`.

    Each of the `starts` counts with a `share`. The sums lie among the roots of unity of an `order`.
    """

    def __init__(
        self, order: int, starts: Array, layer: Layer, outputs: list[Sparse], share: Fraction
    ) -> None:
        self._share = share
        self._order, self._starts, self._layer, self._outputs = order, starts, layer, outputs
        self._start_bits = 2 * int(np.abs(starts).max(initial=0)).bit_length()

    def _steps(self, done: int) -> int:
        bits = self._start_bits + done * 3 * math.log2(self._layer.digits)
        return gram_steps(self._layer.sizes, self._layer.digits, bits) * 5 // 2

    def sums(self) -> Iterator[tuple[Exact, int]]:
        """The sums for m = 0, 1, ..., each with a probe that shows all of the Gram matrices."""
        spend(self._starts.size * self._starts.shape[1] * 10, ahead=16 * self._steps(8))
        gram = Gram(self._starts, self._layer.sizes, [self._layer])
        for done in count():
            spend(OPEN_ENDED * self._steps(done))
            yield simplest(gram.total(self._outputs, self._order) * self._share), gram.probe()
            gram.read(self._layer)

    def recurrence(self) -> Recurrence:
        """The recurrence is guessed from the probes, and proved on the Gram matrices themselves.

        The sums obey it too, and twice as many of them as it is long settle their own.
        """
        sums, probes, due = [], [], 16
        for total, probe in self.sums():
            sums.append(total)
            probes.append(probe)
            if len(sums) >= due:
                due += due // 4
                guess = least_polynomial(probes)
                if guess is not None and self.is_annihilated_by(guess):
                    break
        return Recurrence(sums, self._order)

    def is_annihilated_by(self, polynomial: Any) -> bool:
        """Horner's rule, in which to multiply by x is to read a digit."""
        gram = Gram(self._starts, self._layer.sizes, [self._layer], weight=0)
        for coefficient in polynomial.coeffs()[::-1]:
            gram.read(self._layer)
            gram.add_starts(int(coefficient))
        return gram.is_zero()
