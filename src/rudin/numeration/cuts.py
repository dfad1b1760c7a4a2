"""One height of the recursion of `carries`, where blocks have unequal lengths.

The indices are n + b r + c, where n is summed and r is read; with an r, there are two. Each index
lies in a block. A carry is

    the shape of r's block | that of the first index's | for each other index, its shape and offset

An offset says where that block begins, less its b times the start of r's block and its c, when the
first index's block is moved to begin at 0. Only blocks that overlap so can hold a solution. To cut
them all into their children gives the carries one height down.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.limits import limit
from rudin.numeration.blocks import Blocks
from rudin.numeration.schedule import Cut, Moves

Carry = tuple[int, ...]
_Piece = tuple[int, int, int, int]  # as a `Piece`
_Pieces = Sequence[Sequence[_Piece]]  # by shape
_Edge = tuple[int, ...]  # the upper carry, the digit read, the lower carry, each index's digit
_Edges = tuple[list[_Edge], list[Carry]]  # with the lower carries
_NO_VARIABLE = [[(0, 0, 0, 1)]]  # stands for one that is absent: it is 0 at every height
_EDGE_ENTRIES = 14  # besides those of its indices
FEW_PIECES = 8  # among more, it pays to search for the first that overlaps


class Place(NamedTuple):
    """What the engine is told of an index: its digits, for a sequence's automaton or for a bound.

    A lower bound gets them reversed, so that it is an upper bound.
    """

    point: int
    role: str = "sequence"  # or "upper bound", "lower bound"


@dataclass(frozen=True)
class Indices:
    """The `multiples` of r in the indices after the first, and what the engine is told.

    r stays below `read`, and the first index below `first`, if that is given. Without r,
    `read` is 0.
    """

    multiples: tuple[int, ...]
    places: tuple[Place, ...]
    read: int
    first: int | None = None


def within(pieces: _Pieces, bound: int | None) -> _Pieces:
    """The pieces for a variable below a bound: only the first, as long as that holds them all."""
    if bound == 0:
        return _NO_VARIABLE
    if bound is None or pieces[0][0][3] < bound:
        return pieces
    return [[(0, 0, 0, bound)]] * len(pieces)


def cut_two(carries: list[Carry], read: _Pieces, first: _Pieces, pieces: _Pieces, b: int) -> _Edges:
    """The cut for two indices, of which the second has b times r."""
    edges, lower, most = list[_Edge](), dict[Carry, int](), _most_edges(2)
    for upper, (kind, own, other, offset) in enumerate(carries):
        row = pieces[other]
        is_short = len(row) <= FEW_PIECES
        for digit, next_kind, least, end in read[kind]:
            moved, slack = offset - b * least, b * (end - least - 1)
            for own_digit, own_shape, origin, own_end in first[own]:
                for other_digit, shape, start, stop in (
                    row if is_short else _from(row, origin - moved)
                ):
                    if start + moved - slack >= own_end:
                        break
                    if stop + moved > origin:
                        child = next_kind, own_shape, shape, start + moved - origin
                        number = lower.setdefault(child, len(lower))
                        edges.append((upper, digit, number, own_digit, other_digit))
            if len(edges) > most:
                break
    return edges, list(lower)


def cut_many(carries: list[Carry], first: _Pieces, pieces: _Pieces) -> _Edges:
    """The cut for any number of indices without r.

    There is an edge for each stretch of the overlap in which no index changes its block.
    """
    edges, lower, most = list[_Edge](), dict[Carry, int](), _most_edges(len(carries[0]) // 2)
    for upper, carry in enumerate(carries):
        blocks = [(pieces[shape], at) for shape, at in zip(carry[2::2], carry[3::2], strict=True)]
        low, ends = max(carry[3::2], default=0), [at + row[-1][3] for row, at in blocks]
        for own_digit, own_shape, origin, own_end in first[carry[1]]:
            begin, end = max(low, origin), min([own_end, *ends])
            if begin >= end or len(edges) > most:
                continue
            changes = sorted(
                (max(start + at, begin), index, digit, shape, start + at - origin)
                for index, (row, at) in enumerate(blocks, 1)
                for digit, shape, start, stop in _from(row, begin - at)
                if start + at < end and stop + at > begin
            )
            digits, child = [own_digit] * (1 + len(blocks)), [0, own_shape, *carry[2:]]
            for place, index, digit, shape, offset in changes:
                if place > begin:
                    edges.append((upper, 0, lower.setdefault(tuple(child), len(lower)), *digits))
                begin = place
                digits[index] = digit
                child[2 * index : 2 * index + 2] = (shape, offset)
            edges.append((upper, 0, lower.setdefault(tuple(child), len(lower)), *digits))
    return edges, list(lower)


def _from(row: Sequence[_Piece], place: int) -> Sequence[_Piece]:
    """The pieces of a block; if they are many, without those that end by this place."""
    return row if len(row) <= FEW_PIECES else row[bisect_right(row, place, key=itemgetter(3)) :]


def _most_edges(indices: int) -> int:
    """A cut stops once it has more edges than fit, and is then refused."""
    return limit("table entries") // edge_entries(indices)


def edge_entries(indices: int) -> int:
    """The room that an edge takes while it is made."""
    return _EDGE_ENTRIES + 2 * indices


def cut_of(
    blocks: Blocks,
    places: Sequence[Place],
    table: Array,
    uppers: int,
    lowers: int,
    children: list[list[int]],
    last: bool,
) -> Cut:
    """The cut whose edges are rows: upper carry, digit read, lower carry, each point's digit or -1.

    An automaton has columns of its own for the `last` digit, and one for no digit.
    """
    digits = table[:, [3 + place.point for place in places]].astype(np.int32)
    for own, place in zip(digits.T, places, strict=True):
        if place.role == "sequence":
            own[:] = np.where(own < 0, 2 * blocks.base, own + last * blocks.base)
        else:
            own[:] = blocks.base - 1 - own if place.role == "lower bound" else np.maximum(own, 0)
    upper, read, lower = table[:, :3].T.astype(np.int32)
    edges = Moves(upper, lower, np.arange(len(places))[None], digits)
    return Cut(read, edges, uppers, lowers, blocks.base, children)
