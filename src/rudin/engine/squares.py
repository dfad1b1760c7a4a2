"""The sum of |C(r)|^2 over all shifts r with some number of digits.

Let v(p) be the automaton's vector after the prefix p. The Gram matrix G is the sum of v(p) v(p)^T
over all prefixes of one length, and there is one for each type of prefix. One more digit turns it
into the sum of M G M^T over the matrices M of the digits. At the end, the sum of squares is
F G F^T for the output matrix F.

The entries are long integers. They are split into *limbs* that floats hold exactly, so that BLAS
does the products. See "The energy" and "Growth" in docs/proofs.md.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.limbs import from_limbs, limb_bits, propagate_carries, to_limbs
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.cyclotomic import Exact, simplify, sum_of_squared_moduli
from rudin.algebra.numbers.recurrence import Recurrence, minimal_recurrence
from rudin.costs import CALLS, OPEN_ENDED
from rudin.engine.layers import Layer, StatesByType, Unrolled
from rudin.limits import charge, limit

# The Gram matrices may have so many floats for each table entry that the limits allow. With the
# copies that are made while a digit is read, they then fill about 1.3 GB.
_FLOATS_PER_TABLE_ENTRY = 2
_TYPICAL_LIMB_BITS = 45


def gram_steps(sizes: list[int], digit_count: int, bits: float) -> int:
    """Return the work of reading a digit into Gram matrices of these sizes and bits per entry."""
    floats = (1 + int(bits) // _TYPICAL_LIMB_BITS) * sum(size * size for size in sizes)
    if floats > limit("table entries") * _FLOATS_PER_TABLE_ENTRY:
        return limit("steps") + floats  # They would not fit in memory.
    # A dense product costs by the size of the matrix, and a sparse one by the edges of a state.
    steps_per_float = 0.7 + min(max(sizes) / 300, 0.6 * digit_count)
    return digit_count * (len(sizes) * CALLS * 3 // 2 + int(floats * steps_per_float))


def require_gram(sum_count: int, digit_count: int, states: StatesByType, layers_ahead: int) -> None:
    """Refuse as soon as the states are too many for so many sums of squares."""
    sizes = [len(x) * 3 // 4 for x in states]  # Trimming may still remove a quarter of them.
    bits = layers_ahead * math.log2(digit_count)
    charge(0, ahead=sum_count * layers_ahead * gram_steps(sizes, digit_count, bits))


class GramMatrices:
    """The Gram matrix of each type, stored as an array [limb, state, state].

    Args:
        initial_vectors: vectors of the type 0, one in each row.
        sizes: the number of states of each type before any digit.
        layers: all the layers that may be read, which determine the size of a limb.
        multiple: the matrices begin as this multiple of the Gram matrix of the initial vectors.
    """

    def __init__(
        self, initial_vectors: Array, sizes: list[int], layers: list[Layer], multiple: int = 1
    ) -> None:
        self._limb_bits = limb_bits(max(x.max_in_degree * x.norm**2 for x in set(layers)))
        self._initial = initial_vectors.astype(object).T @ initial_vectors.astype(object)
        self._matrices = [np.zeros((1, size, size)) for size in sizes]
        self.add_initial(multiple)

    def add_initial(self, multiple: int) -> None:
        """Add a multiple of the Gram matrix of the initial vectors."""
        total = _add_limbs(self._matrices[0], to_limbs(self._initial * multiple, self._limb_bits))
        self._matrices[0] = propagate_carries(total, self._limb_bits)

    def is_zero(self) -> bool:
        """Return whether every Gram matrix is 0."""
        return not any(from_limbs(gram, self._limb_bits).any() for gram in self._matrices)

    def read(self, layer: Layer, is_skipped: Array | None = None) -> None:
        """Extend all prefixes by every digit, except those that `is_skipped` marks."""
        sums = [np.zeros((1, size, size)) for size in layer.sizes]
        for gram, moves in zip(self._matrices, layer.moves, strict=True):
            for digit, (next_type, matrix) in enumerate(moves):
                if len(matrix) and (is_skipped is None or not is_skipped[digit]):
                    # Since G is symmetric, M G M^T is M (M G)^T.
                    transposed = np.ascontiguousarray((matrix @ gram).swapaxes(1, 2))
                    sums[next_type] = _add_limbs(sums[next_type], matrix @ transposed)
        self._matrices = [propagate_carries(gram, self._limb_bits) for gram in sums]

    def sum_of_squares(self, outputs: list[Sparse], order: int) -> Exact:
        """Return the sum of the squared moduli of the values at the prefixes read so far."""
        coordinate_count = outputs[0].shape[0]
        products = np.zeros((coordinate_count, coordinate_count), object)
        for gram, output in zip(self._matrices, outputs, strict=True):
            products += self._congruence(output.dense_floats, gram)
        return sum_of_squared_moduli(order, products)

    def probe(self) -> int:
        """Return a fixed pseudorandom linear combination of all entries."""
        return sum(
            int(self._congruence(_probe_vectors(gram.shape[1], prefix_type), gram)[0, 1])
            for prefix_type, gram in enumerate(self._matrices)
        )

    def _congruence(self, rows: Array, gram: Array) -> Array:
        """Return rows G rows^T exactly, where the rows hold small integers."""
        # Splitting each limb in two leaves the floats enough room for the sums.
        unit = 2.0 ** (self._limb_bits // 2)
        high = np.rint(gram / unit)
        halves = np.stack([rows @ high, rows @ (gram - high * unit)]).astype(np.int64)
        high, low = (from_limbs(x, self._limb_bits) for x in halves @ rows.T.astype(np.int64))
        return np.asarray(high * int(unit) + low)


def _add_limbs(first: Array, second: Array) -> Array:
    """Return the sum of two stacks of limbs, overwriting the one that has more."""
    longer, shorter = (first, second) if len(first) >= len(second) else (second, first)
    longer[: len(shorter)] += shorter
    return longer


@lru_cache(maxsize=256)
def _probe_vectors(size: int, seed: int) -> Array:
    return np.random.RandomState(seed).randint(-127, 128, (2, size)).astype(float)


def square_sum_steps(unrolled: Unrolled, is_skipped: Array) -> int:
    """Return the work of `square_sum`."""
    # With each digit there are k times as many shifts, and each square grows by up to k^2.
    bits_per_digit = 3 * math.log2(len(is_skipped))
    steps = sum(
        gram_steps(layer.sizes, layer.digit_count, done * bits_per_digit)
        for done, layer in enumerate(unrolled.layers)
    )
    return steps * int((~is_skipped).sum()) // len(is_skipped)


def square_sum(unrolled: Unrolled, is_skipped: Array) -> Exact:
    """Return the sum of |C(r)|^2 over the r that have none of the digits marked `is_skipped`."""
    charge(square_sum_steps(unrolled, is_skipped))
    sizes = [len(unrolled.initial_vector)] + [0] * (len(unrolled.outputs) - 1)
    grams = GramMatrices(unrolled.initial_vector[None], sizes, unrolled.layers)
    for layer in unrolled.layers:
        grams.read(layer, is_skipped)
    return grams.sum_of_squares(unrolled.outputs, unrolled.order)


class SquareSums:
    """The sums of squares over the words of m digits, for all m, when one layer serves every digit.

    Args:
        order: the values are sums of roots of unity of this order.
        initial_vectors: vectors of the type 0, one in each row.
        layer: the transitions, which lead from its states to the same states.
        outputs: the output matrix of each type.
        share: the weight of each initial vector in the sum.
    """

    def __init__(
        self,
        order: int,
        initial_vectors: Array,
        layer: Layer,
        outputs: list[Sparse],
        share: Fraction,
    ) -> None:
        self._order, self._initial_vectors, self._share = order, initial_vectors, share
        self._layer, self._outputs = layer, outputs
        self._initial_bits = 2 * int(np.abs(initial_vectors).max(initial=0)).bit_length()

    def _steps_after(self, digits_read: int) -> int:
        bits = self._initial_bits + digits_read * 3 * math.log2(self._layer.digit_count)
        return gram_steps(self._layer.sizes, self._layer.digit_count, bits) * 5 // 2

    def sums(self) -> Iterator[tuple[Exact, int]]:
        """Yield the sums for m = 0, 1, ..., each with the probe of its Gram matrices."""
        vectors = self._initial_vectors
        charge(vectors.size * vectors.shape[1] * 10, ahead=16 * self._steps_after(8))
        grams = GramMatrices(vectors, self._layer.sizes, [self._layer])
        for digits_read in count():
            charge(OPEN_ENDED * self._steps_after(digits_read))
            total = grams.sum_of_squares(self._outputs, self._order)
            yield simplify(total * self._share), grams.probe()
            grams.read(self._layer)

    def recurrence(self) -> Recurrence:
        """Return the sums as a linear recurrence sequence.

        A recurrence is guessed from the probes, and proved on the Gram matrices themselves. The
        sums then obey it too, and the terms that were computed are enough to determine their own.
        """
        sums, probes, next_guess_at = [], [], 16
        for total, probe in self.sums():
            sums.append(total)
            probes.append(probe)
            if len(sums) >= next_guess_at:
                next_guess_at += next_guess_at // 4
                guess = minimal_recurrence(probes)
                if guess is not None and self.is_annihilated_by(guess):
                    break
        return Recurrence(sums, self._order)

    def is_annihilated_by(self, polynomial: Any) -> bool:
        """Return whether the Gram matrices obey the recurrence with this polynomial.

        It is evaluated by Horner's rule, in which multiplying by x means reading a digit.
        """
        grams = GramMatrices(self._initial_vectors, self._layer.sizes, [self._layer], multiple=0)
        for coefficient in reversed(polynomial.coeffs()):
            grams.read(self._layer)
            grams.add_initial(int(coefficient))
        return grams.is_zero()
