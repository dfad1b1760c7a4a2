"""Subdividing overlapping supertiles: one level of the carry transducer for shifts of n.

The indices are n + b r + c, where n is summed and r is free. If r occurs, there are exactly two.
At each level, r and every index lie in some supertile. A carry records how those are placed:

    (type of r's supertile, type of the first index's, then a type and an offset for each other)

Measure positions from the start of the first index's supertile. The *offset* of another index is
where its supertile starts, less c and less b times the start of r's supertile. The supertiles can
hold a solution only if they overlap when placed so. Subdividing them all, and keeping the tuples of
subtiles that still overlap, gives the carries one level down.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from rudin.limits import limit

Carry = tuple[int, ...]
Tile = tuple[int, int, int, int]  # The fields of a `Subtile`: digit, type, start and end.
TilesByType = Sequence[Sequence[Tile]]
Edge = tuple[int, ...]  # The upper carry, the digit of r, the lower carry, each index's digit.

FEW_SUBTILES = 8  # Among more, a binary search for the first that overlaps beats a scan.
_ABSENT_VARIABLE = [[(0, 0, 0, 1)]]  # It is 0, and so lies in one tile of length 1 at every level.
_ENTRIES_PER_EDGE = 14  # The memory of an edge as a tuple, apart from its digits.


def tiles_below(subtiles: TilesByType, bound: int | None) -> TilesByType:
    """Return the subtiles in which a variable below this bound can lie.

    While the first subtile holds all its values, it is the only one, and it ends at the bound.
    """
    if bound == 0:
        return _ABSENT_VARIABLE
    _, _, _, end_of_the_first = subtiles[0][0]
    if bound is None or end_of_the_first < bound:
        return subtiles
    return [[(0, 0, 0, bound)]] * len(subtiles)


def subdivide_pairs(
    carries: list[Carry],
    shift_tiles: TilesByType,
    first_tiles: TilesByType,
    subtiles: TilesByType,
    multiple: int,
) -> tuple[list[Edge], list[Carry]]:
    """Return the edges below these carries, and the carries that they reach, for n and n + b r + c.

    Args:
        carries: the carries above.
        shift_tiles: the subtiles in which r can lie.
        first_tiles: the subtiles in which n can lie.
        subtiles: all subtiles, in which the second index can lie.
        multiple: b, which must not be negative.
    """
    edges: list[Edge] = []
    lower_numbers: dict[Carry, int] = {}
    max_edges = _max_edges(2)
    for upper, (shift_type, first_type, second_type, offset) in enumerate(carries):
        second_tiles = subtiles[second_type]
        are_few = len(second_tiles) <= FEW_SUBTILES
        for shift_digit, next_shift_type, shift_start, shift_end in shift_tiles[shift_type]:
            # As r runs through its subtile, the second supertile slides left by up to `slack`.
            moved = offset - multiple * shift_start
            slack = multiple * (shift_end - shift_start - 1)
            for first_digit, next_first_type, first_start, first_end in first_tiles[first_type]:
                candidates = second_tiles if are_few else _after(second_tiles, first_start - moved)
                for second_digit, next_second_type, start, end in candidates:
                    if start + moved - slack >= first_end:
                        break
                    if end + moved > first_start:
                        next_offset = start + moved - first_start
                        carry = next_shift_type, next_first_type, next_second_type, next_offset
                        lower = lower_numbers.setdefault(carry, len(lower_numbers))
                        edges.append((upper, shift_digit, lower, first_digit, second_digit))
            if len(edges) > max_edges:
                break
    return edges, list(lower_numbers)


def subdivide_tuples(
    carries: list[Carry], first_tiles: TilesByType, subtiles: TilesByType
) -> tuple[list[Edge], list[Carry]]:
    """Return the edges below these carries, and the carries that they reach, for indices n + c.

    The common part of the supertiles is swept from left to right. There is an edge for each
    interval on which no index passes into another subtile.
    """
    edges: list[Edge] = []
    lower_numbers: dict[Carry, int] = {}
    max_edges = _max_edges(len(carries[0]) // 2)
    for upper, carry in enumerate(carries):
        types, offsets = carry[2::2], carry[3::2]
        others = [(subtiles[x], offset) for x, offset in zip(types, offsets, strict=True)]
        common_start = max(offsets, default=0)
        other_ends = [offset + tiles[-1][3] for tiles, offset in others]
        for first_digit, next_first_type, first_start, first_end in first_tiles[carry[1]]:
            left, right = max(common_start, first_start), min([first_end, *other_ends])
            if left >= right or len(edges) > max_edges:
                continue
            # Each event is a position at which some index enters a subtile.
            events = sorted(
                (max(start + offset, left), index, digit, tile_type, start + offset - first_start)
                for index, (tiles, offset) in enumerate(others, 1)
                for digit, tile_type, start, _ in _meeting(tiles, left - offset, right - offset)
            )
            digits = [first_digit] * (1 + len(others))
            next_carry = [0, next_first_type, *carry[2:]]
            for position, index, digit, tile_type, next_offset in events:
                if position > left:
                    lower = lower_numbers.setdefault(tuple(next_carry), len(lower_numbers))
                    edges.append((upper, 0, lower, *digits))
                left = position
                digits[index] = digit
                next_carry[2 * index : 2 * index + 2] = tile_type, next_offset
            lower = lower_numbers.setdefault(tuple(next_carry), len(lower_numbers))
            edges.append((upper, 0, lower, *digits))
    return edges, list(lower_numbers)


def _after(tiles: Sequence[Tile], position: int) -> Iterable[Tile]:
    """Return a final part of a row of tiles, which has all those that end after this position."""
    if len(tiles) <= FEW_SUBTILES:
        return tiles
    # Callers stop after a few tiles, so copying a slice would take far longer than using it.
    first = bisect_right(tiles, position, key=itemgetter(3))
    return map(tiles.__getitem__, range(first, len(tiles)))


def _meeting(tiles: Sequence[Tile], left: int, right: int) -> Iterator[Tile]:
    """Yield the tiles of a row that meet the interval from `left` up to `right`."""
    for index in range(bisect_right(tiles, left, key=itemgetter(3)), len(tiles)):
        if tiles[index][2] >= right:
            return
        yield tiles[index]


def _max_edges(index_count: int) -> int:
    """Return the number of edges past which subdividing stops. The caller then refuses."""
    return limit("table entries") // entries_per_edge(index_count)


def entries_per_edge(index_count: int) -> int:
    """Return the memory that an edge takes while it is being built, in entries of 8 bytes."""
    return _ENTRIES_PER_EDGE + 2 * index_count
