"""The cuts of indices n + b r + c at every height, from the top down to single terms.

The carries stay few in a Pisot numeration, and may else grow as a power of the shift. Heights
whose cuts are the same share one `Cut`, and so the engine makes its edges once.
"""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from rudin.costs import ITEM, NODE, OPEN_ENDED
from rudin.limits import hold, spend
from rudin.numeration.blocks import Blocks
from rudin.numeration.cuts import (
    FEW_PIECES,
    Carry,
    Indices,
    Place,
    cut_many,
    cut_of,
    cut_two,
    edge_entries,
    within,
)
from rudin.numeration.indices import Index, Question
from rudin.numeration.schedule import Cut, Schedule


class Shift(NamedTuple):
    """The index n + multiple * r + constant."""

    multiple: int
    constant: int

    @staticmethod
    def of(index: Index, question: Question) -> "Shift":
        """That form of an index."""
        return Shift(sum(m for (m,) in index.slopes(question.read)), index.constant[0])


def are_shifts(question: Question) -> bool:
    """Whether each index is the one variable of the sum, moved forward."""
    indices = question.every_index
    return all(x.slopes(question.summed) == [(1,)] and x.constant[0] >= 0 for x in indices)


def shifts_of(question: Question) -> tuple[list[Shift], Indices]:
    """The distinct indices in order, of which the first has no r, and what the engine is told."""
    own = [Shift.of(index, question) for index in question.indices]
    points = sorted(set(own))
    places = tuple(Place(points.index(point)) for point in own)
    up_to = question.longest or 0 if question.up_to is None else question.up_to
    return points, Indices(
        tuple(x.multiple for x in points[1:]), places, up_to * len(question.read)
    )


def below_bounds(numeration: Blocks, question: Question) -> Schedule:
    """The cuts of a sum over n. Each bound is put on a point that differs from it by a constant."""
    (points, indices), bounding, limits = shifts_of(question), [], []
    for (index, _), (bound,) in zip(question.bounds, question.limits, strict=True):
        multiple, constant = Shift.of(index, question)
        at = [point.multiple for point in points].index(multiple)
        bounding.append(Place(at, "upper bound"))
        limits.append(bound - constant + points[at].constant)
    (longest,), first = max(question.limits), points[0].constant
    height = numeration.height(longest + max(point.constant for point in points))
    digits = [numeration.digits((limit,), height) for limit in limits]
    if first:  # n runs from 0
        bounding.append(Place(0, "lower bound"))
        digits.append([numeration.base - 1 - a for a in numeration.digits((first - 1,), height)])
    indices = replace(indices, places=(*bounding, *indices.places), first=longest + first)
    may_share = not question.read and len(set(question.sequences)) == 1
    seed = (0, 0, *(x for point in points[1:] for x in (0, first - point.constant)))
    return replace(
        Overlaps(numeration, indices).down_from([seed], height, may_share),
        bound_digits=digits,
        bounded=len(digits),
    )


class Overlaps:
    """Makes the cuts of some indices."""

    def __init__(self, numeration: Blocks, indices: Indices) -> None:
        self.numeration, self.indices = numeration, indices
        self._cuts: list[Cut] = []  # from the top
        self._made: dict[object, Cut] = {}
        self._stored = 0

    def down_from(self, seeds: list[Carry], top: int, may_share: bool = False) -> Schedule:
        """The cuts from carries at a height. Indices into one sequence `may_share` their states."""
        carries, height = seeds, top
        spend(height * NODE * (3 + len(self.numeration.images)))
        if may_share and len(self.indices.multiples) > 1:
            carries, height = self._by_the_outer_two(seeds[0], height)
        for below in reversed(range(height)):
            cut, carries = self._cut(self.indices, carries, below)
            self._cuts.append(cut)
        places = list(range(len(self.indices.places)))
        return Schedule(self.numeration, self._cuts[::-1], None, places, height=top)

    def _cut(self, indices: Indices, carries: list[Carry], height: int) -> tuple[Cut, list[Carry]]:
        """The cut that leads down to a height, and the carries there."""
        numeration, count = self.numeration, 1 + len(indices.multiples)
        pieces = [numeration.pieces(shape, height) for shape in range(len(numeration.images))]
        read, first = within(pieces, indices.read), within(pieces, indices.first)
        steps = OPEN_ENDED * ITEM * count * 3 // 5
        if numeration.base > FEW_PIECES:
            spend(0, ahead=steps * sum(len(read[c[0]]) * len(first[c[1]]) for c in carries) // 2)
        if count == 2:
            edges, lower = cut_two(carries, read, first, pieces, *indices.multiples)
        else:
            edges, lower = cut_many(carries, first, pieces)
        hold(len(edges) * edge_entries(count))
        spend(steps * len(edges), ahead=steps * len(edges) * height // 2)
        if (key := (len(carries), height > 0, len(read[0]), tuple(edges))) not in self._made:
            table = np.fromiter(chain.from_iterable(edges), np.int64).reshape(-1, 3 + count)
            children = [[piece[1] for piece in own] for own in read]
            sizes = len(carries), len(lower)
            self._made[key] = cut_of(
                numeration, indices.places, table, *sizes, children, not height
            )
            self._stored += len(table) * (3 + len(indices.places))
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
        indices = replace(self.indices, multiples=(0,), places=outer)
        carries = [seed[:2] + seed[-2:]]
        while height > 1 and min(self.numeration.lengths(height - 1)) >= span:
            cut, carries = self._cut(indices, carries, height := height - 1)
            self._cuts.append(cut)
        whole, origins = [], []  # for each way to share the indices out: its carry, and whence
        for upper, (_, own, other, offset) in enumerate(carries):
            for split in [len(gaps)] if offset == -span else range(len(gaps)):
                blocks = [(own, -gap) for gap in gaps[:split]]
                blocks += [(other, offset + span - gap) for gap in gaps[split:]]
                whole.append((0, own, *chain.from_iterable(blocks)))
                origins.append((upper, split))
            hold(len(whole) * len(seed))
        cut, lower = self._cut(self.indices, whole, height - 1)
        uppers, splits = np.array(origins)[cut.edges.upper].T
        sources = np.where(points > splits[:, None], points.argmax(), np.arange(len(places)))
        edges = cut.edges._replace(upper=uppers, places=sources)
        self._cuts.append(replace(cut, edges=edges, uppers=len(carries)))
        return lower, height - 1
