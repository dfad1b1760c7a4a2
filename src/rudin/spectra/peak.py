"""The greatest |C(r)| over r >= 1, by branch and bound on the digits of r.

A *node* is a prefix of r with its exact vector v, and the digits still to come give a column f with
C(r) = v f. Besides |C(r)| <= N - r, two bounds say how large that can get:

- The sum of |v f|^2 over all f is v G v^T, for a Gram matrix G. It is kept in floats, and raised a
  little at every step so that it stays a true bound.
- For signs, the greatest |v f| is taken at a vertex of the hull of the f. That bound is exact, so
  it leaves one node. In few dimensions the hulls stay small at every level.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import Exact, approximation, floor_root, sign, squared_moduli
from rudin.algebra.fourier import roots_of_unity
from rudin.algebra.polytope import Pruner
from rudin.algebra.span import independent_rows
from rudin.engine.levels import Ladder, Level
from rudin.limits import limit

_SLACK = 2.0**-36  # above the relative rounding error of products of up to 2^12 entries
_MARGIN = 1e-6  # in the base-2 logarithms that are compared
_BEAM = 32
_HULL_DIMENSION = 16


@dataclass(frozen=True)
class Peak:
    """The greatest |C(r)|^2 that was found, and the least r found with it.

    If `ceiling` is None, no r does better. Otherwise log2 |C(r)|^2 is below it at the r not seen.
    """

    square: Exact
    shift: int
    ceiling: float | None = None


class _Nodes(NamedTuple):
    """Prefixes in ascending order, with their kinds and vectors."""

    prefixes: Array
    kinds: Array
    vectors: Array

    def picked(self, rows: Array | slice | list[int]) -> "_Nodes":
        return _Nodes(self.prefixes[rows], self.kinds[rows], self.vectors[rows])


def log2(value: Exact) -> float:
    """The base-2 logarithm of a real number of any size; of 0, minus infinity."""
    near = approximation(value)
    return math.log2(near.numerator) - math.log2(near.denominator) if near else -math.inf


def peak(ladder: Ladder, length: int, energy: Exact) -> Peak:
    """The peak, or the best that is found within the limits."""
    search = _Search(ladder, length)
    found = search.run(search.beam, floor=-math.inf)
    if found.ceiling is None:
        return found
    search.reach = length - floor_root(found.square)
    # A node survives the first bound while its share of the energy is above the peak's square.
    needed = min(log2(energy) - log2(found.square), log2(search.reach + 1))
    if needed > math.log2(search.most) - 2 and ladder.output.shape[2] == 1:
        search.hulls = _hulls(ladder)
    if needed - len(search.hulls) * math.log2(search.digits) > math.log2(search.most) + 4:
        return found
    second = search.run(search.most, floor=log2(found.square))
    return second if sign(second.square - found.square) >= 0 else found


class _Search:
    """Passes from the top digit down, each keeping at most some number of nodes."""

    def __init__(self, ladder: Ladder, length: int) -> None:
        self._ladder, self._bounds = ladder, _gram_bounds(ladder)
        self.digits = ladder.levels[0].matrices.shape[1]
        self.reach = length  # C(r) has N - r terms, so no greater r can be the best
        self.hulls: list[list[Array]] = []  # by the number of digits still to come, and by kind
        growth = max(level.growth for level in set(ladder.levels))
        # Floats hold the vectors exactly if this holds: an entry sums at most `length` roots.
        self._in_floats = length * growth * int(np.abs(ladder.output).max()) * 2**8 < 2**53
        width = max(level.matrices.shape[3] for level in set(ladder.levels))
        node = self.digits * width * (width // 8 + 12 if self._in_floats else 300)
        self.most = max(
            _BEAM, min(limit("steps") // 16 // node, limit("table entries") // width // self.digits)
        )
        self.beam = max(2, min(_BEAM, limit("steps") // 8 // node // len(ladder.levels)))
        self._node_steps = node

    def run(self, most: int, floor: float) -> Peak:
        """The best r among the nodes kept. Those that cannot reach 2^floor are dropped."""
        kind = float if self._in_floats else object
        zero = np.zeros(1, np.int64)
        nodes = _Nodes(
            zero.astype(np.int64 if self._in_floats else object),
            zero,
            self._ladder.start[None].astype(kind),
        )
        ceiling, steps = -math.inf, 0
        for done, level in enumerate(self._ladder.levels, 1):
            nodes, left = self._children(nodes, level), len(self._ladder.levels) - done
            if not left:
                break
            # The first node is the prefix 0. It stays, since r = 0 would outshine the others.
            within = max(
                1, int(np.searchsorted(nodes.prefixes, self.reach // self.digits**left, "right"))
            )
            others = nodes.picked(slice(1, within))
            if within == 1:
                nodes = nodes.picked([0])
                continue
            if left < len(self.hulls) and self._can_compare(others, left):
                nodes = nodes.picked([0, 1 + self._best_by_hulls(others, left)])
                continue
            bounds = self._bound(others, done)
            kept = np.flatnonzero(bounds >= floor - _MARGIN)
            steps += len(kept) * self._node_steps
            most = most if steps < limit("steps") // 2 else min(most, self.beam)
            if len(kept) > most:
                order = np.argpartition(-bounds[kept], most)
                ceiling = max(ceiling, float(bounds[kept[order[most]]]) + _MARGIN)
                kept = np.sort(kept[order[:most]])
            nodes = nodes.picked(np.append(0, 1 + kept))
        square, shift = self._best_leaf(nodes.picked(slice(1, None)))
        return Peak(
            square,
            shift,
            None if ceiling < log2(square) - _MARGIN or ceiling == -math.inf else ceiling,
        )

    def _children(self, nodes: _Nodes, level: Level) -> _Nodes:
        count, width = len(nodes.kinds), level.matrices.shape[3]
        vectors = np.empty((count, self.digits, width), nodes.vectors.dtype)
        for kind, rows in _by_kind(nodes.kinds, len(level.matrices)):
            if self._in_floats:
                vectors[rows] = (nodes.vectors[rows] @ level.matrices[kind]).transpose(1, 0, 2)
            else:
                vectors[rows] = (
                    level.sparse[kind].times(nodes.vectors[rows]).reshape(-1, self.digits, width)
                )
        prefixes = nodes.prefixes[:, None] * self.digits + np.arange(self.digits)
        return _Nodes(
            prefixes.ravel(), level.targets[nodes.kinds].ravel(), vectors.reshape(-1, width)
        )

    def _bound(self, nodes: _Nodes, done: int) -> Array:
        """For each node, a bound on log2 |C(r)|^2 below it."""
        (gram, exponent), vectors = self._bounds[done], nodes.vectors
        if not self._in_floats:
            bits = int(np.abs(vectors).max(initial=0)).bit_length()
            vectors, exponent = (vectors / 2**bits).astype(float), exponent + 2 * bits
        squares = np.empty(len(vectors))
        for kind, rows in _by_kind(nodes.kinds, len(gram)):
            part = vectors[rows]
            squares[rows] = np.einsum("ni,ni->n", part @ gram[kind], part)
        return np.asarray(np.log2(np.maximum(squares, 0) + 2.0**-900) + exponent)

    def _can_compare(self, nodes: _Nodes, left: int) -> bool:
        """Whether there is time to try every node against every vertex."""
        products = nodes.vectors.size * max(map(len, self.hulls[left]))
        return products * (8 if self._in_floats else 400) < limit("steps")

    def _best_by_hulls(self, nodes: _Nodes, left: int) -> int:
        """The first node that has the greatest |C(r)| below it."""
        greatest = np.zeros(len(nodes.kinds), object)
        for kind, rows in _by_kind(nodes.kinds, len(self.hulls[left])):
            hull = self.hulls[left][kind].astype(nodes.vectors.dtype)
            greatest[rows] = np.abs(nodes.vectors[rows] @ hull.T).max(axis=1, initial=0)
        return int(greatest.argmax())

    def _best_leaf(self, nodes: _Nodes) -> tuple[Exact, int]:
        order, output = self._ladder.order, self._ladder.output.astype(nodes.vectors.dtype)
        values = (nodes.vectors[:, :, None] * output[nodes.kinds]).sum(axis=1)
        square, row = greatest_square(order, values.astype(np.int64) if self._in_floats else values)
        return square, int(nodes.prefixes[row]) if square else 1


def greatest_square(order: int, values: Array) -> tuple[Exact, int]:
    """The greatest |c|^2 among rows of coordinates, and the first row that has it."""
    if not len(values):
        return 0, 0
    if values.shape[1] == 1:
        row = int(np.abs(values).argmax())
        return int(values[row, 0]) ** 2, row
    # Floats narrow the field: their error is tiny beside the largest coordinate.
    scaled = (values / max(1, int(np.abs(values).max()))).astype(float)
    sizes = np.abs(scaled @ roots_of_unity(order)[: values.shape[1]])
    best: tuple[Exact, int] = (-1, 0)
    for row in np.flatnonzero(sizes >= sizes.max() - _SLACK * values.shape[1]).tolist():
        coordinates = values[row].astype(object)
        square = squared_moduli(order, np.outer(coordinates, coordinates))
        if sign(square - best[0]) > 0:
            best = square, row
    return best


def _by_kind(kinds: Array, count: int) -> list[tuple[int, Array | slice]]:
    if count == 1:
        return [(0, slice(None))]
    return [
        (kind, np.flatnonzero(kinds == kind))
        for kind in np.flatnonzero(np.bincount(kinds)).tolist()
    ]


def _gram_bounds(ladder: Ladder) -> list[tuple[Array, int]]:
    """After each number of digits, G[kind] and e such that v G v^T 2^e bounds the sum of squares.

    An error of at most E in each entry is outweighed by adding the row sums of E to the diagonal.
    """
    output = ladder.output.astype(float)
    inner = np.arange(output.shape[2])
    metric = np.cos(2 * np.pi * (inner[:, None] - inner) / ladder.order)
    gram = output @ metric @ output.transpose(0, 2, 1)
    sizes = np.abs(output).sum(axis=2)
    bounds = [(_raised(gram, sizes * sizes.sum(axis=1, keepdims=True)), 0)]
    for level in ladder.levels[::-1]:
        (gram, exponent), matrices = bounds[-1], level.matrices
        below, absolute = gram[level.targets], np.abs(matrices)
        gram = (matrices @ below @ matrices.transpose(0, 1, 3, 2)).sum(axis=1)
        sums = (absolute @ (np.abs(below) @ absolute.sum(axis=2)[..., None])).sum(axis=(1, 3))
        scale = math.frexp(sums.max())[1]
        bounds.append((_raised(np.ldexp(gram, -scale), np.ldexp(sums, -scale)), exponent + scale))
    return bounds[::-1]


def _raised(gram: Array, row_sums: Array) -> Array:
    return np.asarray(gram + (_SLACK * row_sums + 2.0**-800)[..., None] * np.eye(gram.shape[1]))


def _hulls(ladder: Ladder) -> list[list[Array]]:
    """For 0, 1, ... digits still to come, the vertices f of each kind, within the limits."""
    spans, pruner = _spans(ladder), Pruner()
    if not spans:
        return []
    hulls = [[rows.T.astype(object) for rows in ladder.output]]
    sizes = [8] * len(hulls[0])  # after the last pruning
    for level, seen_by in zip(ladder.levels[:0:-1], spans[-2:0:-1], strict=True):
        hulls.append([])
        for kind, matrices in enumerate(level.matrices.astype(np.int64).astype(object)):
            parts = (
                hulls[-2][to] @ m.T for to, m in zip(level.targets[kind], matrices, strict=True)
            )
            points = np.concatenate(list(parts))
            pruner.steps += 50 * points.size * points.shape[1]
            if len(points) > 3 * sizes[kind]:
                if pruner.steps + 100 * len(points) ** 2 > limit("steps"):
                    return hulls[:-1]
                points = points[pruner.vertices(points @ seen_by[kind].T)]
                sizes[kind] = max(8, len(points))
            hulls[-1].append(points)
    return hulls


def _spans(ladder: Ladder) -> list[list[Array]]:
    """After each number of digits, a basis of each kind's vectors; nothing if one is too large.

    Only what these can see of a column matters, so the hulls have no more dimensions than they.
    """
    kinds = len(ladder.output)
    spans = [[ladder.start[None].astype(object) * (kind == 0) for kind in range(kinds)]]
    if len(ladder.levels) * kinds * 10**6 > limit("steps"):
        return []
    for level in ladder.levels:
        width = level.matrices.shape[3]
        images: list[list[Array]] = [[] for _ in range(kinds)]
        for kind, basis in enumerate(spans[-1]):
            children = level.sparse[kind].times(basis).reshape(len(basis), -1, width)
            for digit, target in enumerate(level.targets[kind]):
                images[target].append(children[:, digit])
        stacks = map(np.concatenate, images)
        spans.append([stack[independent_rows(stack) or [0]] for stack in stacks])
        if max(map(len, spans[-1])) > _HULL_DIMENSION:
            return []
    return spans
