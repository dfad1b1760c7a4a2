"""The greatest |C(r)| over r >= 1, by branch and bound on the digits of r.

A *node* is a prefix of r with its exact vector. `bounds` says how large a value below it can get,
and the values that are compared in the end are exact.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import Exact, floor_root, greatest_square, log2, sign
from rudin.costs import LONG_PRODUCT
from rudin.engine import bounds
from rudin.engine.bounds import MARGIN
from rudin.engine.layers import Layer, Unrolled
from rudin.limits import limit

_BOUND_STEPS = 12  # for an entry of a vector in floats, to bound the values below it
_MOST_PRODUCT_STEPS = 40  # and to multiply it; BLAS takes 8 a step, but wide matrices are sparse
BEAM = 32  # nodes that the first pass keeps, to find a good value quickly


@dataclass(frozen=True)
class Peak:
    """The greatest |C(r)|^2 that was found, and the least r found with it.

    If `ceiling` is None, no r does better. Otherwise log2 |C(r)|^2 is below it at the r not seen.
    """

    square: Exact
    shift: int
    ceiling: float | None = None


class _Nodes(NamedTuple):
    """Prefixes in ascending order: the least shift below each, its kind, and its padded vector."""

    shifts: Array
    kinds: Array
    vectors: Array

    def picked(self, rows: Array | slice | list[int]) -> "_Nodes":
        return _Nodes(self.shifts[rows], self.kinds[rows], self.vectors[rows])

    def by_kind(self) -> list[tuple[int, Array | slice]]:
        """Each kind that occurs, with its rows."""
        present = np.flatnonzero(np.bincount(self.kinds)).tolist()
        if len(present) == 1:
            return [(present[0], slice(None))]
        return [(kind, np.flatnonzero(self.kinds == kind)) for kind in present]


def peak(unrolled: Unrolled, length: int, energy: Exact) -> Peak:
    """The peak of a correlation of so many terms, or the best that a part of the limits finds."""
    search = Search(unrolled, length)
    first = search.run(search.beam, floor=-math.inf)
    if first.ceiling is None:
        return first
    search.reach = length - floor_root(first.square)
    # A node survives the first bound while its share of the energy is above the peak's square.
    survivors = min(log2(energy) - log2(first.square), log2(search.reach + 1))
    excess = survivors - math.log2(search.most)
    if excess > -2 and unrolled.order < 3:
        search.hulls = bounds.hulls(unrolled)
    hopeless = excess - len(search.hulls) * math.log2(search.digits) > 4
    if hopeless and log2(energy) > 2 * math.log2(length) + math.log2(search.most) / 2:
        search.majorants = bounds.majorants(unrolled)  # the sums of squares say too little
    second = search.run(search.most, log2(first.square), only_bounding=hopeless)
    if second.ceiling is None and sign(second.square - first.square) >= 0:
        return second
    best = second if sign(second.square - first.square) > 0 else first
    return Peak(best.square, best.shift, min(first.ceiling, second.ceiling or log2(best.square)))


def ceiling_of(unrolled: Unrolled, terms: int, energy: Exact) -> Peak:
    """A quick bound where the digits of a shift are columns. The peak's `shift` means nothing."""
    search = Search(unrolled, terms, on_a_line=False)
    if log2(energy) > 2 * math.log2(terms) + math.log2(search.beam) / 2:
        search.majorants = bounds.majorants(unrolled)
    return search.run(search.beam, -math.inf, only_bounding=True)


class Search:
    """Passes from the top digit down, each keeping at most some number of nodes."""

    def __init__(self, unrolled: Unrolled, length: int, on_a_line: bool = True) -> None:
        self._unrolled, self._length, self._grams = unrolled, length, bounds.grams(unrolled)
        self.digits = max(layer.digits for layer in unrolled.layers)
        self._on_a_line = on_a_line  # C(r) then has N - r terms, so no r past `reach` is the best
        self.reach = length if on_a_line else self.digits ** len(unrolled.layers)
        self.majorants: list[tuple[list[Array], int]] = []
        self.hulls: list[list[Array]] = []  # by the number of digits still to come, and by kind
        self._starts: dict[int, Array] = {}
        distinct = set(unrolled.layers)
        # An entry sums at most `length` roots, and a root's coordinates are small.
        self.in_floats = (
            max(length, self.reach) * max(layer.growth for layer in distinct) * 2**8 < 2**53
        )
        width = max(1, *(size for layer in distinct for size in layer.sizes))
        entry_steps = _BOUND_STEPS + min(width // 8, _MOST_PRODUCT_STEPS)
        entry_steps = entry_steps if self.in_floats else LONG_PRODUCT
        self._node_steps = self.digits * width * entry_steps
        steps, entries = limit("steps") // self._node_steps, limit("table entries") // width
        self.most = max(BEAM, min(steps // 16, entries // self.digits))
        self.beam = max(2, min(BEAM, steps // 8 // len(unrolled.layers)))

    def run(self, most: int, floor: float, only_bounding: bool = False) -> Peak:
        """The best r among the nodes kept. Those that cannot reach 2^floor are dropped.

        With `only_bounding`, so are those that cannot raise the ceiling, and less time is taken.
        """
        zero = np.zeros(1, np.int64)
        start = self._unrolled.start[None].astype(float if self.in_floats else object)
        nodes = _Nodes(zero if self.in_floats else zero.astype(object), zero, start)
        ceiling, steps = -math.inf, 0
        for done, layer in enumerate(self._unrolled.layers, 1):
            left = len(self._unrolled.layers) - done
            nodes = self._children(nodes, layer, left)
            if not left:
                break
            # The first node is the prefix 0. It stays, since r = 0 would outshine the others.
            within = self._within(nodes)
            others = nodes.picked(slice(1, max(1, within)))
            if within <= 1:
                nodes = nodes.picked([0])
                continue
            if left < len(self.hulls) and self._can_compare(others, left):
                nodes = nodes.picked([0, 1 + self._best_by_hulls(others, left)])
                continue
            guesses, proved = self._bounds(others, done)
            kept = np.flatnonzero(
                proved >= (max(floor, ceiling) if only_bounding else floor) - MARGIN
            )
            steps += len(kept) * self._node_steps
            if steps > limit("steps") // (32 if only_bounding else 2):
                most = min(most, self.beam)
            if len(kept) > most:
                order = kept[np.argpartition(-(proved if self.majorants else guesses)[kept], most)]
                ceiling = max(ceiling, float(proved[order[most:]].max()) + MARGIN)
                kept = np.sort(order[:most])
            nodes = nodes.picked(np.append(0, 1 + kept))
        square, shift = self._best_leaf(nodes.picked(slice(1, self._within(nodes))))
        settled = ceiling < log2(square) - MARGIN or ceiling == -math.inf
        return Peak(square, shift, None if settled else ceiling)

    def _within(self, nodes: _Nodes) -> int:
        """How many of the nodes have a shift within the reach."""
        return int(np.searchsorted(nodes.shifts, self.reach, "right"))

    def _children(self, nodes: _Nodes, layer: Layer, height: int) -> _Nodes:
        count, width = len(nodes.kinds), max(layer.sizes)
        vectors = np.zeros((count, layer.digits, width), nodes.vectors.dtype)
        for kind, rows in nodes.by_kind():
            parents = nodes.vectors[rows, : layer.moves[kind][0][1].shape[1]].T
            for digit, (_, matrix) in enumerate(layer.moves[kind]):
                vectors[rows, digit, : matrix.shape[0]] = (matrix @ parents).T
        if height not in self._starts:  # a shift past the reach is dropped, however far past it is
            starts = np.minimum(self._unrolled.starts(height)[:, : layer.digits], self.reach + 1)
            self._starts[height] = starts.astype(nodes.shifts.dtype)
        starts, kinds = self._starts[height], layer.targets.take(nodes.kinds, axis=0)
        shifts = nodes.shifts[:, None] + (starts[nodes.kinds] if len(starts) > 1 else starts)
        found = _Nodes(shifts.ravel(), kinds.ravel(), vectors.reshape(kinds.size, width))
        return found if layer.is_full else found.picked(found.kinds >= 0)

    def _bounds(self, nodes: _Nodes, done: int) -> tuple[Array, Array]:
        """For each node, a guess at log2 |C(r)|^2 below it to sort by, and a proved bound."""
        vectors, bits = nodes.vectors, 0
        if not self.in_floats:
            bits = int(np.abs(vectors).max(initial=0)).bit_length()
            vectors = (vectors / 2**bits).astype(float)
        grams, exponent = self._grams[done] if self._grams else ([], 0)
        squares, sums = np.empty((2, len(vectors)))
        for kind, rows in nodes.by_kind():
            part = vectors[rows, : self._unrolled.layers[done - 1].sizes[kind]]
            squares[rows] = np.einsum("ni,ni->n", part @ grams[kind] if grams else part, part)
            if self.majorants:
                sums[rows] = (np.abs(part) @ self.majorants[done][0][kind]).max(axis=1)
        guesses = np.log2(np.maximum(squares, 0) + bounds.TINY) + exponent + 2 * bits
        proved = guesses if grams else np.full(len(vectors), 2 * math.log2(self._length))
        if self.majorants:
            by_majorant = np.log2(sums + bounds.TINY) + self.majorants[done][1] + bits
            proved = np.minimum(proved, 2 * by_majorant)
        if self.majorants and self._on_a_line:
            terms = (self._length - nodes.shifts) / self._length
            by_terms = np.log2(terms.astype(float) + bounds.TINY) + math.log2(self._length)
            proved = np.minimum(proved, 2 * by_terms)
        return guesses, proved

    def _can_compare(self, nodes: _Nodes, left: int) -> bool:
        """Whether there is time to try every node against every vertex."""
        products = nodes.vectors.size * max(map(len, self.hulls[left]))
        return products * (8 if self.in_floats else 400) < limit("steps")

    def _best_by_hulls(self, nodes: _Nodes, left: int) -> int:
        """The first node that has the greatest |C(r)| below it."""
        greatest = np.zeros(len(nodes.kinds), object)
        for kind, rows in nodes.by_kind():
            hull = self.hulls[left][kind].astype(nodes.vectors.dtype)
            values = nodes.vectors[rows, : hull.shape[1]] @ hull.T
            greatest[rows] = np.abs(values).max(axis=1, initial=0)
        return int(greatest.argmax())

    def _best_leaf(self, nodes: _Nodes) -> tuple[Exact, int]:
        outputs = self._unrolled.outputs
        values = np.zeros((len(nodes.kinds), outputs[0].shape[0]), nodes.vectors.dtype)
        for kind, rows in nodes.by_kind():
            values[rows] = (outputs[kind] @ nodes.vectors[rows, : outputs[kind].shape[1]].T).T
        exact = values.astype(np.int64) if self.in_floats else values
        square, row = greatest_square(self._unrolled.order, exact)
        return square, int(nodes.shifts[row]) if square else 1
