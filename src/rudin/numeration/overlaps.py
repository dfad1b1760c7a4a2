"""The cuts of a question at every height, from the top down to single terms.

The carries stay few if the morphism is Pisot, and may else grow as a power of the shift. Heights
whose cuts are the same share one `Cut`, and so the engine makes its edges once.
"""

from dataclasses import replace
from itertools import chain

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.limits import OPEN_ENDED, hold, spend
from rudin.numeration.cuts import (
    FEW_PIECES,
    Carry,
    Cut,
    Indices,
    cut_many,
    cut_of,
    cut_two,
    edge_entries,
    within,
)
from rudin.numeration.dumont_thomas import DumontThomas

_INDEX_STEPS = 60  # for each index of an edge that Python itself makes
_HEIGHT_STEPS = 1000  # to list the pieces of one height


class Overlaps:
    """The cuts that lead from some carries, the `seeds` at a `height`, down to single terms.

    `top`, if it is given, serves all greater heights, and has the seeds as its carries.
    """

    final = 0  # at height 0 all blocks are one term, so there is one carry

    def __init__(
        self,
        numeration: DumontThomas,
        indices: Indices,
        seeds: list[Carry],
        height: int,
        top: Cut | None = None,
    ) -> None:
        self.numeration, self.indices, self._top = numeration, indices, top
        self.final_places = list(range(len(indices.places)))
        self.kinds = len(numeration.images) if indices.read != 0 else 1
        self.read = numeration.base if indices.read != 0 else 1  # a bound on its digits
        self.additions: list[Cut] = []  # from height 0 up
        self._made: dict[object, Cut] = {}
        self._stored, carries = 0, seeds
        spend(height * _HEIGHT_STEPS * (2 + len(numeration.images) // 2))
        if indices.may_share and len(indices.multiples) > 1:
            carries, height = self._by_the_outer_two(seeds[0], height)
        for below in reversed(range(height)):
            cut, carries = self._cut(indices, carries, below)
            self.additions.append(cut)
        self.additions.reverse()

    def _cut(self, indices: Indices, carries: list[Carry], height: int) -> tuple[Cut, list[Carry]]:
        """The cut that leads down to a height, and the carries there."""
        numeration, count = self.numeration, 1 + len(indices.multiples)
        pieces = [numeration.pieces(shape, height) for shape in range(len(numeration.images))]
        read, first = within(pieces, indices.read), within(pieces, indices.first)
        steps = OPEN_ENDED * _INDEX_STEPS * count
        if numeration.base > FEW_PIECES:
            spend(0, ahead=steps * sum(len(read[c[0]]) * len(first[c[1]]) for c in carries) // 2)
        if count == 2:
            edges, lower = cut_two(carries, read, first, pieces, *indices.multiples)
        else:
            edges, lower = cut_many(carries, first, pieces)
        hold(len(edges) * edge_entries(count))
        spend(steps * len(edges), ahead=steps * len(edges) * height // 2)
        if (key := (len(carries), height > 0, len(read[0]), tuple(edges))) not in self._made:
            self._made[key] = cut_of(numeration, indices, edges, len(carries), read, not height)
            self._stored += self._made[key].edges.size
            hold(self._stored)
        return self._made[key], lower

    def _by_the_outer_two(self, seed: Carry, height: int) -> tuple[list[Carry], int]:
        """Make the cuts of the great heights, and give the carries and the height below them.

        While no block is shorter than the pattern, each index shares the block of the first or the
        last. So only those two are followed, and the others take their states at the end.
        """
        gaps, places = [-offset for offset in seed[3::2]], self.indices.places
        points, span = np.array([place.point for place in places]), gaps[-1]
        outer = tuple(place._replace(point=place.point // len(gaps)) for place in places)
        indices, carries = (
            replace(self.indices, multiples=(0,), places=outer),
            [seed[:2] + seed[-2:]],
        )
        while height > 1 and min(self.numeration.lengths(height - 1)) >= span:
            cut, carries = self._cut(indices, carries, height := height - 1)
            self.additions.append(cut)
        whole, origins = [], []  # for each way to share the indices out: its carry, and whence
        for upper, (_, own, other, offset) in enumerate(carries):
            for split in [len(gaps)] if offset == -span else range(len(gaps)):
                blocks = [(own, -gap) for gap in gaps[:split]]
                blocks += [(other, offset + span - gap) for gap in gaps[split:]]
                whole.append((0, own, *chain.from_iterable(blocks)))
                origins.append((upper, split))
            hold(len(whole) * len(seed))
        cut, lower = self._cut(self.indices, whole, height - 1)
        uppers, splits = np.array(origins)[cut.edges[:, 0]].T
        sources = np.where(points > splits[:, None], points.argmax(), np.arange(len(places)))
        edges = np.column_stack([uppers, cut.edges[:, 1:]])
        self.additions.append(Cut(edges, len(carries), cut.children, sources))
        return lower, height - 1

    def at(self, height: int) -> Cut:
        """The cut that leads down to this height."""
        return self.additions[height] if height < len(self.additions) else self.top

    def at_top(self, origin: Point) -> tuple[int, list[int]]:
        """The first seed, and an index for each of its places."""
        return 0, self.final_places

    @property
    def top(self) -> Cut:
        """The cut of all heights above those of the additions."""
        assert self._top is not None, "these carries are for one height"
        return self._top

    def digits(self, n: Point, width: int = 0) -> list[int]:
        """The digits that are read for a number, lowest first."""
        return self.numeration.digits(n[0], width)

    def length(self, height: int) -> int:
        """The length of the longest block."""
        return max(self.numeration.lengths(height))

    def starts(self, height: int) -> Array:
        """[kind, digit]: what a digit at this height adds to the number that is read."""
        return self.numeration.starts(height)
