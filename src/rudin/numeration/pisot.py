"""Carries that serve all heights, where the lengths of the blocks obey a Pisot recurrence.

At each height an offset is a sum of lengths of blocks. So write it as a vector c, with the offset
c L_h at the height h. Two vectors are one carry if they agree at d heights, for d shapes, since
they then agree at all. A carry is dropped only if its blocks are proved to overlap at no height.
Finitely many are left (Carton, Couvreur, Delacourt and Ollinger, arXiv:2406.09868).
"""

from collections.abc import Iterable
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.limits import OPEN_ENDED, hold, spend
from rudin.numeration.cuts import Carry, Indices, cut_of
from rudin.numeration.dumont_thomas import DumontThomas, incidence_matrix
from rudin.numeration.overlaps import Overlaps

Shapes = tuple[int, int, int]  # of the blocks of r, of the first index and of the second
_EDGE_STEPS = 700  # to find the carry that one edge leads to
_CARRY_STEPS = 3000  # to test a new one
_LOOK_AHEAD = 8  # heights that are tried one by one, beyond one for each shape; more drop more


class AllHeights:
    """The carries of n + b r beside n; or if `indices.first` is 0, of b r + constant."""

    def __init__(self, numeration: DumontThomas, indices: Indices, constant: int = 0) -> None:
        self._numeration, self._indices, self._constant = numeration, indices, constant
        self._floor = numeration.height(constant)  # below this, the offsets are plain numbers
        self._matrix = incidence_matrix(numeration.images).astype(object)
        d = len(self._matrix)
        self._degree = len(numeration.perron_root.polynomial) - 1
        heights = range(self._floor, self._floor + d + _LOOK_AHEAD + self._degree)
        self._lengths = np.array([numeration.lengths(h) for h in heights], object).T
        self._numbers: dict[tuple[int, ...], int | None] = {}
        self._carries: list[tuple[Shapes, Array]] = []
        self._cuts: dict[Shapes, list[tuple[Shapes, Shapes, Array]]] = {}

    def number(self, shapes: Shapes, offset: Array) -> int | None:
        """The number of a carry, which is made if it is new; None if it leads nowhere."""
        key = *shapes, *(offset @ self._lengths[:, : len(offset)]).tolist()
        if key not in self._numbers:
            spend(OPEN_ENDED * _CARRY_STEPS * (1 + len(offset) // 8))
            self._numbers[key] = None if self._are_apart(shapes, offset) else len(self._carries)
            if self._numbers[key] is not None:
                self._carries.append((shapes, offset))
        return self._numbers[key]

    def _are_apart(self, shapes: Shapes, offset: Array) -> bool:
        """Whether the second index's block lies wholly before or after the others, at all heights.

        The constant is less than the first block of any height from the floor.
        """
        read, first, second = self._lengths[list(shapes)]
        beside = self._lengths[0] if self._indices.first == 0 else first
        begins, reach = offset @ self._lengths, self._indices.multiples[0] * read + beside
        root = self._numeration.perron_root
        return any(
            gaps.min() >= 0 and root.stays_at_least_zero(gaps[-self._degree :])
            for gaps in (begins - reach, -begins - second)
        )

    def closed(self) -> Overlaps:
        """The carries that those so far lead to, with their cut and the additions below it."""
        numeration, edges = self._numeration, []
        for upper, (shapes, offset) in enumerate(self._carries):  # which grows meanwhile
            lower, cut = offset @ self._matrix, self._cut(shapes)
            spend(OPEN_ENDED * _EDGE_STEPS * len(cut) * (1 + len(offset) ** 2 // 64))
            for (digit, *digits), children, moved in cut:
                if (number := self.number(children, lower + moved)) is not None:
                    edges.append((upper, digit, number, *digits))
        read = [numeration.pieces(shape, 1) for shape in range(len(numeration.images))]
        top = cut_of(numeration, self._indices, edges, len(self._carries), read)
        seeds: list[Carry] = [
            (*shapes, offset @ self._lengths[:, 0] - self._constant)
            for shapes, offset in self._carries
        ]
        return Overlaps(numeration, self._indices, seeds, self._floor, top)

    def _cut(self, shapes: Shapes) -> list[tuple[Shapes, Shapes, Array]]:
        """For each digit of the three blocks, their children's shapes and what the offset gains."""
        if shapes not in self._cuts:
            read, first, second = (self._numeration.images[shape] for shape in shapes)
            first, multiple = (
                (0,) if self._indices.first == 0 else first,
                self._indices.multiples[0],
            )
            hold(len(read) * len(first) * len(second) * (100 + len(self._matrix)))
            x, y, z = (prefix_vectors(word, len(self._matrix)) for word in (read, first, second))
            self._cuts[shapes] = [
                ((a, b, c), (read[a], first[b], second[c]), z[c] - y[b] - multiple * x[a])
                for a, b, c in product(*(range(len(image)) for image in (read, first, second)))
            ]
        return self._cuts[shapes]


def prefix_vectors(word: Iterable[int], shapes: int) -> Array:
    """For each place in a word, how often each of the shapes stands before it."""
    units = np.eye(shapes, dtype=np.int64)[list(word)]
    return np.asarray(units.cumsum(axis=0) - units).astype(object)
