"""The cuts for any linear indices in a morphism's numeration.

The variables and the indices are *points*, and each index is tied to its variables by a linear
*relation*. Each point lies in a block. A relation's carry is the shapes of its points' blocks, with
the value that it has at their starts. It is kept while the relation can be met within the blocks.

Each relation is cut by itself. The carries of all are then joined where they agree on the digits.
"""

import math
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.limits import OPEN_ENDED, hold, spend
from rudin.numeration.cuts import Cut, Indices, Place, cut_of, edge_entries
from rudin.numeration.dumont_thomas import DumontThomas, Piece
from rudin.numeration.overlaps import Overlaps

_TRY_STEPS = 15  # to try one way to cut one carry, in Python
_WAY_STEPS = 100  # to prepare such a way, for each point
_UPPER, _LOWER, _DIGITS = 0, 1, 2  # the columns of an edge


class Relation(NamedTuple):
    """The sum of a constant and of multiples of some points is 0."""

    points: tuple[int, ...]
    multiples: tuple[int, ...]
    constant: int


class _Way(NamedTuple):
    """A child of each block: what their starts add to a relation, and their terms at the ends."""

    digits: tuple[int, ...]
    shapes: tuple[int, ...]
    moved: int
    least: int
    most: int


class Related(Overlaps):
    """The cuts of some points that all lie in the first block of a height."""

    def __init__(
        self, numeration: DumontThomas, relations: list[Relation], places: list[Place], height: int
    ) -> None:
        points = 1 + max(place.point for place in places)
        points = max([points, *(1 + max(relation.points) for relation in relations)])
        super().__init__(numeration, Indices((0,) * (points - 1), tuple(places), read=0), [], 0)
        tied = {point for relation in relations for point in relation.points}
        relations = relations + [Relation((p,), (0,), 0) for p in range(points) if p not in tied]
        each = [_edges_by_height(numeration, relation, height) for relation in relations]
        carries, joined = np.zeros((1, len(relations)), np.int64), []
        made: dict[tuple[bytes, ...], tuple[Array, Array]] = {}
        for own in zip(*each, strict=True):
            if (key := (carries.tobytes(), *map(np.ndarray.tobytes, own))) not in made:
                made[key] = _joined(carries, relations, own, points)
                hold(sum(edges.size for edges, _ in made.values()), "stored edges")
            edges, carries = made[key]
            joined.append(edges)
        self.additions = self._cuts(_trimmed(joined))

    def _cuts(self, by_height: list[Array]) -> list[Cut]:
        """The cuts from height 0 up. Equal ones are one object."""
        cuts, made = [], dict[tuple[int, bool], Cut]()
        for height, edges in enumerate(reversed(by_height)):
            if (key := (id(edges), not height)) not in made:
                uppers = 1 + int(edges[:, _UPPER].max(initial=0))
                unread = np.insert(edges, _LOWER, 0, axis=1)
                made[key] = cut_of(self.numeration, self.indices, unread, uppers, [], not height)
            cuts.append(made[key])
        return cuts


def _edges_by_height(numeration: DumontThomas, relation: Relation, top: int) -> list[Array]:
    """One relation's edges, from the top. Each has the upper carry, the lower, and the digits."""
    carries, found = [((0,) * len(relation.points), relation.constant)], []
    for height in reversed(range(top)):
        pieces = [numeration.pieces(shape, height) for shape in range(len(numeration.images))]
        ways = cache(partial(_ways, pieces, relation.multiples))
        steps = OPEN_ENDED * _TRY_STEPS * sum(len(ways(shapes)) for shapes, _ in carries)
        spend(steps, ahead=steps * height // 2)
        edges = [
            (upper, (way.shapes, value + way.moved), way.digits)
            for upper, (shapes, value) in enumerate(carries)
            for way in ways(shapes)
            if way.least <= -value <= way.most
        ]
        hold(len(edges) * edge_entries(len(relation.points)))
        carries = sorted({lower for _, lower, _ in edges})
        number = {carry: at for at, carry in enumerate(carries)}
        rows = [(upper, number[lower], *digits) for upper, lower, digits in edges]
        found.append(np.array(rows, np.int64).reshape(-1, _DIGITS + len(relation.points)))
    return _trimmed(found)


def _ways(
    pieces: list[list[Piece]], multiples: tuple[int, ...], shapes: tuple[int, ...]
) -> list[_Way]:
    """All ways to take a child of each of some blocks."""
    rows, found = [pieces[shape] for shape in shapes], []
    spend(OPEN_ENDED * _WAY_STEPS * len(rows) * math.prod(map(len, rows)))
    for chosen in product(*rows):
        ends = [(m * p.start, m * (p.end - 1)) for m, p in zip(multiples, chosen, strict=True)]
        digits, children, _, _ = zip(*chosen, strict=True)
        moved = sum(start for start, _ in ends)
        found.append(_Way(digits, children, moved, sum(map(min, ends)), sum(map(max, ends))))
    return found


def _joined(
    carries: Array, relations: list[Relation], each: tuple[Array, ...], points: int
) -> tuple[Array, Array]:
    """The edges out of these rows of carries, one for each relation, and the rows they reach."""
    uppers, lowers = np.arange(len(carries)), np.zeros((len(carries), 0), np.int64)
    digits = np.full((len(carries), points), -1)  # -1 is not chosen yet
    for column, relation, edges in zip(carries.T, relations, each, strict=True):
        firsts = np.searchsorted(edges[:, _UPPER], column[uppers])
        counts = np.searchsorted(edges[:, _UPPER], column[uppers], "right") - firsts
        hold(size := int(counts.sum()) * (points + len(relations)))
        spend(OPEN_ENDED * size)
        rows = np.arange(len(uppers)).repeat(counts)
        own = edges[np.arange(len(rows)) + (firsts + counts - counts.cumsum())[rows]]
        chosen = digits[:, relation.points][rows]
        agree = ((chosen < 0) | (chosen == own[:, _DIGITS:])).all(axis=1)
        rows, own = rows[agree], own[agree]
        uppers, digits = uppers[rows], digits[rows]
        lowers = np.column_stack([lowers[rows], own[:, _LOWER]])
        digits[:, relation.points] = own[:, _DIGITS:]
    reached, numbers = distinct_rows(lowers)
    return np.column_stack([uppers, numbers, digits]), reached


def _trimmed(by_height: list[Array]) -> list[Array]:
    """The edges from the top that lead down to single terms. Equal results are one object."""
    found, made = by_height[-1:], dict[tuple[int, bytes], Array]()
    for edges in by_height[-2::-1]:
        useful = np.unique(found[-1][:, _UPPER])
        if (key := (id(edges), useful.tobytes())) not in made:
            made[key] = edges[np.isin(edges[:, _LOWER], useful)]
        found.append(made[key])
    return found[::-1]
