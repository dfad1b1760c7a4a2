"""The peak sidelobe, the greatest |C(r)| over r >= 1, by branch and bound on the digits of r.

A *node* of the search is a prefix of r with its exact vector. `bounds` says how large a value below
it can be. Floats only decide which nodes to keep; the values that are compared in the end are
exact.

See "The peak" in docs/proofs.md.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.cyclotomic import Exact, floor_sqrt, greatest_squared_modulus, log2, sign
from rudin.costs import LONG_PRODUCT
from rudin.engine import bounds
from rudin.engine.bounds import MARGIN
from rudin.engine.layers import Layer, Unrolled
from rudin.limits import limit

_BOUND_STEPS = 12  # The work of bounding a node, for each entry of its vector in floats.
# The work of multiplying such an entry is at most this. BLAS does 8 products in a step, and wide
# matrices are sparse.
_MAX_PRODUCT_STEPS = 40
BEAM_WIDTH = 32  # The first pass keeps so many nodes, to find a good value quickly.


@dataclass(frozen=True)
class PeakSearchResult:
    """The greatest value that a search has found, and what is proved about the others.

    Attributes:
        square: the greatest |C(r)|^2 that was found.
        shift: the least r that was found to have it.
        ceiling: an upper bound on log2 |C(r)|^2 at the shifts that were not examined. It is None if
            no shift does better than this one.
    """

    square: Exact
    shift: int
    ceiling: float | None = None


class _Nodes(NamedTuple):
    """Prefixes in ascending order: the least shift below each, its type, and its padded vector."""

    shifts: Array
    types: Array
    vectors: Array

    def selected(self, rows: Array | slice | list[int]) -> "_Nodes":
        """Return some of the nodes."""
        return _Nodes(self.shifts[rows], self.types[rows], self.vectors[rows])

    def by_type(self) -> list[tuple[int, Array | slice]]:
        """Return each type that occurs, with the rows that have it."""
        occurring = np.flatnonzero(np.bincount(self.types)).tolist()
        if len(occurring) == 1:
            return [(occurring[0], slice(None))]
        return [(x, np.flatnonzero(self.types == x)) for x in occurring]


def find_peak(unrolled: Unrolled, length: int, energy: Exact) -> PeakSearchResult:
    """Return the peak of a correlation of so many terms, or the best that the limits allow.

    A narrow beam search finds a good value. A second, wide search then discards everything that
    cannot beat it. `energy` is the sum of |C(r)|^2, which predicts how well the bounds will prune.
    """
    search = PeakSearch(unrolled, length)
    first = search.run(search.beam_width, floor=-math.inf)
    if first.ceiling is None:
        return first
    # C(r) has only N - r terms, so a large shift cannot beat the value found.
    search.max_shift = length - floor_sqrt(first.square)

    # A node survives the Gram bound while its share of the energy exceeds the peak's square.
    log_survivors = min(log2(energy) - log2(first.square), log2(search.max_shift + 1))
    log_excess = log_survivors - math.log2(search.max_width)
    if log_excess > -2 and unrolled.order <= 2:
        search.hulls = bounds.hulls(unrolled)
    # Each digit that the hulls cover divides the number of survivors by the base.
    is_hopeless = log_excess - len(search.hulls) * math.log2(search.digit_count) > 4
    if is_hopeless and _gram_bounds_are_weak(energy, length, search.max_width):
        search.majorants = bounds.majorants(unrolled)

    second = search.run(search.max_width, log2(first.square), only_bounding=is_hopeless)
    comparison = sign(second.square - first.square)
    if second.ceiling is None and comparison >= 0:
        return second
    best = second if comparison > 0 else first
    ceiling = min(first.ceiling, second.ceiling or log2(best.square))
    return PeakSearchResult(best.square, best.shift, ceiling)


def bound_peak(unrolled: Unrolled, term_count: int, energy: Exact) -> PeakSearchResult:
    """Return quick bounds on the peak in several dimensions. The result's shift has no meaning."""
    search = PeakSearch(unrolled, term_count, in_one_dimension=False)
    if _gram_bounds_are_weak(energy, term_count, search.beam_width):
        search.majorants = bounds.majorants(unrolled)
    return search.run(search.beam_width, -math.inf, only_bounding=True)


def _gram_bounds_are_weak(energy: Exact, term_count: int, width: int) -> bool:
    """Return whether the energy is so large that sums of squares say less than |C(r)| <= N does."""
    return log2(energy) > 2 * math.log2(term_count) + math.log2(width) / 2


class PeakSearch:
    """Breadth-first searches from the most significant digit down, each of a limited width.

    Attributes:
        digit_count: the number of digits that may follow a prefix.
        max_shift: greater shifts are not examined.
        majorants: the result of `bounds.majorants`, if those bounds are to be used.
        hulls: the result of `bounds.hulls`, likewise.
        in_floats: whether floats hold all vectors exactly.
        beam_width: the number of nodes that a quick pass keeps.
        max_width: the number that the limits allow.
    """

    def __init__(self, unrolled: Unrolled, length: int, in_one_dimension: bool = True) -> None:
        self._unrolled, self._length, self._in_one_dimension = unrolled, length, in_one_dimension
        self._grams = bounds.gram_matrices(unrolled)
        self._digit_values: dict[int, Array] = {}
        self.digit_count = max(layer.digit_count for layer in unrolled.layers)
        self.max_shift = length if in_one_dimension else self.digit_count ** len(unrolled.layers)
        self.majorants: list[bounds.Scaled] = []
        self.hulls: list[list[Array]] = []

        # An entry is a sum of at most `length` roots of unity, whose coordinates are below 2^8.
        distinct_layers = set(unrolled.layers)
        greatest_norm = max(layer.norm for layer in distinct_layers)
        self.in_floats = max(length, self.max_shift) * greatest_norm * 2**8 < 2**53

        vector_size = max(1, *(size for layer in distinct_layers for size in layer.sizes))
        steps_per_entry = LONG_PRODUCT
        if self.in_floats:
            steps_per_entry = _BOUND_STEPS + min(vector_size // 8, _MAX_PRODUCT_STEPS)
        self._steps_per_node = self.digit_count * vector_size * steps_per_entry
        nodes_in_time = limit("steps") // self._steps_per_node
        nodes_in_memory = limit("table entries") // vector_size // self.digit_count
        self.max_width = max(BEAM_WIDTH, min(nodes_in_time // 16, nodes_in_memory))
        self.beam_width = max(2, min(BEAM_WIDTH, nodes_in_time // 8 // len(unrolled.layers)))

    def run(self, width: int, floor: float, only_bounding: bool = False) -> PeakSearchResult:
        """Return the best shift that a search of this width finds.

        A node is discarded if log2 |C(r)|^2 is below `floor` at all its shifts. With
        `only_bounding`, so is one that cannot raise the ceiling, and the search takes less time.
        """
        zero = np.zeros(1, np.int64)
        root_vector = self._unrolled.initial_vector[None].astype(
            float if self.in_floats else object
        )
        nodes = _Nodes(zero if self.in_floats else zero.astype(object), zero, root_vector)
        ceiling, steps, layer_count = -math.inf, 0, len(self._unrolled.layers)
        for digits_read, layer in enumerate(self._unrolled.layers, 1):
            digits_left = layer_count - digits_read
            nodes = self._children(nodes, layer, digits_left)
            if digits_left == 0:
                break
            # The first node is the prefix 0. Its bounds are spoilt by r = 0, so it is always kept.
            others = self._positive_within_range(nodes)
            if len(others.shifts) == 0:
                nodes = nodes.selected([0])
                continue
            if digits_left < len(self.hulls) and self._can_use_hulls(others, digits_left):
                nodes = nodes.selected([0, 1 + self._best_by_hulls(others, digits_left)])
                continue

            estimates, upper_bounds = self._bounds(others, digits_read)
            threshold = max(floor, ceiling) if only_bounding else floor
            kept = np.flatnonzero(upper_bounds >= threshold - MARGIN)
            steps += len(kept) * self._steps_per_node
            if steps > limit("steps") // (32 if only_bounding else 2):
                width = min(width, self.beam_width)
            if len(kept) > width:
                scores = upper_bounds if self.majorants else estimates
                best_first = kept[np.argpartition(-scores[kept], width)]
                ceiling = max(ceiling, float(upper_bounds[best_first[width:]].max()) + MARGIN)
                kept = np.sort(best_first[:width])
            nodes = nodes.selected(np.append(0, 1 + kept))

        square, shift = self._best_leaf(self._positive_within_range(nodes))
        is_proved = ceiling < log2(square) - MARGIN or ceiling == -math.inf
        return PeakSearchResult(square, shift, None if is_proved else ceiling)

    def _positive_within_range(self, nodes: _Nodes) -> _Nodes:
        """Return the nodes after the first whose least shift is at most `max_shift`."""
        end = int(np.searchsorted(nodes.shifts, self.max_shift, "right"))
        return nodes.selected(slice(1, max(1, end)))

    def _children(self, nodes: _Nodes, layer: Layer, position: int) -> _Nodes:
        """Return the nodes extended by each digit at this position."""
        vector_size = max(layer.sizes)
        vectors = np.zeros((len(nodes.types), layer.digit_count, vector_size), nodes.vectors.dtype)
        for prefix_type, rows in nodes.by_type():
            parents = nodes.vectors[rows, : layer.source_count(prefix_type)].T
            for digit, (_, matrix) in enumerate(layer.moves[prefix_type]):
                vectors[rows, digit, : matrix.shape[0]] = (matrix @ parents).T
        if position not in self._digit_values:
            # A shift past the greatest is discarded anyway, and capping it avoids an overflow.
            exact_values = self._unrolled.digit_values(position)[:, : layer.digit_count]
            capped = np.minimum(exact_values, self.max_shift + 1)
            self._digit_values[position] = capped.astype(nodes.shifts.dtype)
        digit_values = self._digit_values[position]
        if len(digit_values) > 1:
            digit_values = digit_values[nodes.types]
        shifts = nodes.shifts[:, None] + digit_values
        types = layer.next_types.take(nodes.types, axis=0)
        children = _Nodes(shifts.ravel(), types.ravel(), vectors.reshape(types.size, vector_size))
        return children if layer.has_every_digit else children.selected(children.types >= 0)

    def _bounds(self, nodes: _Nodes, digits_read: int) -> tuple[Array, Array]:
        """Return an estimate and a proved upper bound of log2 |C(r)|^2 below each node."""
        vectors, scale_bits = nodes.vectors, 0
        if not self.in_floats:
            scale_bits = int(np.abs(vectors).max(initial=0)).bit_length()
            vectors = (vectors / 2**scale_bits).astype(float)
        # Without Gram matrices, the squared norm of the vector serves as the estimate.
        grams, gram_exponent = self._grams[digits_read] if self._grams else ([], 0)
        square_sums, majorant_sums = np.empty((2, len(vectors)))
        for prefix_type, rows in nodes.by_type():
            part = vectors[rows, : self._unrolled.layers[digits_read - 1].sizes[prefix_type]]
            weighted = part @ grams[prefix_type] if grams else part
            square_sums[rows] = np.einsum("ni,ni->n", weighted, part)
            if self.majorants:
                majorants = self.majorants[digits_read].by_type[prefix_type]
                majorant_sums[rows] = (np.abs(part) @ majorants).max(axis=1)

        estimates = (
            np.log2(np.maximum(square_sums, 0) + bounds.TINY) + gram_exponent + 2 * scale_bits
        )
        upper_bounds = estimates if grams else np.full(len(vectors), 2 * math.log2(self._length))
        if self.majorants:
            exponent = self.majorants[digits_read].exponent + scale_bits
            upper_bounds = np.minimum(
                upper_bounds, 2 * (np.log2(majorant_sums + bounds.TINY) + exponent)
            )
        if self.majorants and self._in_one_dimension:
            share_of_terms = ((self._length - nodes.shifts) / self._length).astype(float)
            log_term_counts = np.log2(share_of_terms + bounds.TINY) + math.log2(self._length)
            upper_bounds = np.minimum(upper_bounds, 2 * log_term_counts)
        return estimates, upper_bounds

    def _can_use_hulls(self, nodes: _Nodes, digits_left: int) -> bool:
        """Return whether there is time to evaluate every vertex at every node."""
        products = nodes.vectors.size * max(map(len, self.hulls[digits_left]))
        return products * (8 if self.in_floats else 400) < limit("steps")

    def _best_by_hulls(self, nodes: _Nodes, digits_left: int) -> int:
        """Return the position of the first node that has the greatest |C(r)| below it."""
        greatest = np.zeros(len(nodes.types), object)
        for prefix_type, rows in nodes.by_type():
            forms = self.hulls[digits_left][prefix_type].astype(nodes.vectors.dtype)
            values = nodes.vectors[rows, : forms.shape[1]] @ forms.T
            greatest[rows] = np.abs(values).max(axis=1, initial=0)
        return int(greatest.argmax())

    def _best_leaf(self, leaves: _Nodes) -> tuple[Exact, int]:
        """Return the greatest |C(r)|^2 among complete shifts, and the least shift that has it."""
        outputs = self._unrolled.outputs
        coordinates = np.zeros((len(leaves.types), outputs[0].shape[0]), leaves.vectors.dtype)
        for prefix_type, rows in leaves.by_type():
            output = outputs[prefix_type]
            coordinates[rows] = (output @ leaves.vectors[rows, : output.shape[1]].T).T
        if self.in_floats:
            coordinates = coordinates.astype(np.int64)
        square, row = greatest_squared_modulus(self._unrolled.order, coordinates)
        return square, int(leaves.shifts[row]) if square else 1
