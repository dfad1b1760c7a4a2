"""The carry transducer for indices n + b r + c in a Dumont-Thomas numeration.

It is built for one number of digits, from the top level down to single terms. `overlaps` defines
the carries and builds each level. In a Pisot numeration their number stays bounded, and otherwise
it may grow as a power of the shift.
"""

from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from rudin.costs import ITEM, NODE, OPEN_ENDED
from rudin.limits import charge, check_memory
from rudin.numeration.indices import Index, IndexSystem
from rudin.numeration.overlaps import (
    FEW_SUBTILES,
    Carry,
    entries_per_edge,
    subdivide_pairs,
    subdivide_tuples,
    tiles_below,
)
from rudin.numeration.places import Place, level_from_edges
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.transducer import CarryLevel, CarryTransducer


class Shift(NamedTuple):
    """The index n + multiple * r + constant."""

    multiple: int
    constant: int

    @staticmethod
    def of(index: Index, system: IndexSystem) -> "Shift":
        """Return an index of the system in this form."""
        multiple = sum(coefficient for (coefficient,) in index.coefficients(system.free))
        return Shift(multiple, index.constant[0])


@dataclass(frozen=True)
class ShiftedPoints:
    """The distinct indices that a transducer follows, apart from their constants.

    Attributes:
        multiples: the multiple of r in each point after the first, which has none.
        places: the uses of the points.
        shift_bound: r stays below this. It is 0 if there is no r.
        first_bound: the first point stays below this, if it is given.
    """

    multiples: tuple[int, ...]
    places: tuple[Place, ...]
    shift_bound: int
    first_bound: int | None = None


def are_shifts(system: IndexSystem) -> bool:
    """Return whether every index is the one summed variable plus something nonnegative."""
    return all(
        index.coefficients(system.summed) == [(1,)] and index.constant[0] >= 0
        for index in system.all_indices
    )


def points_of(system: IndexSystem) -> tuple[list[Shift], ShiftedPoints]:
    """Return the distinct indices at which sequences are read, in ascending order, in two forms."""
    shifts = [Shift.of(index, system) for index in system.indices]
    distinct = sorted(set(shifts))
    places = tuple(Place(distinct.index(shift)) for shift in shifts)
    bound = system.variable_bound if system.up_to is None else system.up_to
    shift_bound = (bound or 0) if system.free else 0
    return distinct, ShiftedPoints(tuple(x.multiple for x in distinct[1:]), places, shift_bound)


def transducer_below_bounds(numeration: Supertiles, system: IndexSystem) -> CarryTransducer:
    """Return the transducer for a sum over n whose bounds are numbers."""
    shifts, points = points_of(system)
    # To save a point, each bound is moved to one that differs from its index by a constant.
    bound_places, bounds = [], []
    for (index, _), (bound,) in zip(system.bounds, system.numeric_bounds, strict=True):
        multiple, constant = Shift.of(index, system)
        point = [shift.multiple for shift in shifts].index(multiple)
        bound_places.append(Place(point, "upper bound"))
        bounds.append(bound - constant + shifts[point].constant)
    (greatest_bound,) = max(system.numeric_bounds)
    digit_count = numeration.digit_count(greatest_bound + max(x.constant for x in shifts))
    bound_digits = [numeration.digits((bound,), digit_count) for bound in bounds]

    first_constant = shifts[0].constant
    if first_constant > 0:
        # The first point is n + c, so n >= 0 says that it exceeds c - 1.
        bound_places.append(Place(0, "lower bound"))
        digits = numeration.digits((first_constant - 1,), digit_count)
        bound_digits.append([numeration.base - 1 - digit for digit in digits])
    points = replace(
        points, places=(*bound_places, *points.places), first_bound=greatest_bound + first_constant
    )

    # At the top, r and all the points lie in the first supertile, which has the type 0.
    types_and_offsets = ((0, first_constant - shift.constant) for shift in shifts[1:])
    top_carry = (0, 0, *chain.from_iterable(types_and_offsets))
    may_share_states = not system.free and len(set(system.sequences)) == 1
    builder = ShiftCarries(numeration, points)
    transducer = builder.transducer([top_carry], digit_count, may_share_states)
    return replace(transducer, bound_digits=bound_digits, bound_count=len(bound_digits))


class ShiftCarries:
    """The builder of one carry transducer for shifts of n."""

    def __init__(self, numeration: Supertiles, points: ShiftedPoints) -> None:
        self._numeration, self._points = numeration, points
        self._levels_from_the_top: list[CarryLevel] = []
        # Equal levels are made one object, so that the engine builds their matrices only once.
        self._known_levels: dict[object, CarryLevel] = {}
        self._stored_entries = 0

    def transducer(
        self, top_carries: list[Carry], digit_count: int, may_share_states: bool = False
    ) -> CarryTransducer:
        """Return the transducer that reads so many digits, starting from these carries.

        `may_share_states` says that there is no r, and that all points read the same sequence.
        """
        charge(digit_count * NODE * (3 + len(self._numeration.images)))
        carries, remaining = top_carries, digit_count
        if may_share_states and len(self._points.multiples) > 1:
            carries, remaining = self._follow_the_outer_points(top_carries[0], digit_count)
        for position in reversed(range(remaining)):
            level, carries = self._level_below(self._points, carries, position)
            self._levels_from_the_top.append(level)
        return CarryTransducer(
            self._numeration,
            levels=self._levels_from_the_top[::-1],
            repeating_level=None,
            final_places=list(range(len(self._points.places))),
            min_digits=digit_count,
        )

    def _level_below(
        self, points: ShiftedPoints, carries: list[Carry], position: int
    ) -> tuple[CarryLevel, list[Carry]]:
        """Return the level for the digit at this position, and the carries that it reaches."""
        numeration, point_count = self._numeration, 1 + len(points.multiples)
        subtiles = [numeration.subtiles(x, position) for x in range(len(numeration.images))]
        shift_tiles = tiles_below(subtiles, points.shift_bound)
        first_tiles = tiles_below(subtiles, points.first_bound)
        steps_per_edge = OPEN_ENDED * ITEM * point_count * 3 // 5
        if numeration.base > FEW_SUBTILES:
            # With long images one level can take seconds, so its size is estimated beforehand.
            pairs = sum(len(shift_tiles[x[0]]) * len(first_tiles[x[1]]) for x in carries)
            charge(0, ahead=steps_per_edge * pairs // 2)
        if point_count == 2:
            (multiple,) = points.multiples
            edges, lower = subdivide_pairs(carries, shift_tiles, first_tiles, subtiles, multiple)
        else:
            edges, lower = subdivide_tuples(carries, first_tiles, subtiles)
        check_memory(len(edges) * entries_per_edge(point_count))
        charge(steps_per_edge * len(edges), ahead=steps_per_edge * len(edges) * position // 2)

        key = len(carries), position > 0, len(shift_tiles[0]), tuple(edges)
        if key not in self._known_levels:
            edge_table = np.fromiter(chain.from_iterable(edges), np.int64)
            self._known_levels[key] = level_from_edges(
                numeration,
                points.places,
                edge_table.reshape(-1, 3 + point_count),
                upper_count=len(carries),
                lower_count=len(lower),
                subtile_types=[[tile[1] for tile in tiles] for tiles in shift_tiles],
                is_last=position == 0,
            )
            self._stored_entries += len(edges) * (3 + len(points.places))
            check_memory(self._stored_entries)
        return self._known_levels[key], lower

    def _follow_the_outer_points(
        self, top_carry: Carry, digit_count: int
    ) -> tuple[list[Carry], int]:
        """Build the high levels for a pattern of three or more points from its two ends alone.

        While no supertile is shorter than the pattern, every point shares the supertile, and hence
        the automaton state, of the first point or of the last. Return the carries of all points
        below those levels, and the number of digits that are left.
        """
        distances = [-offset for offset in top_carry[3::2]]  # From the first point to each other.
        span, places = distances[-1], self._points.places
        # The last point becomes the point 1, and all the others become the point 0.
        outer_places = tuple(
            place._replace(point=place.point // len(distances)) for place in places
        )
        outer_points = replace(self._points, multiples=(0,), places=outer_places)
        outer_carries, remaining = [top_carry[:2] + top_carry[-2:]], digit_count
        while remaining > 1 and min(self._numeration.lengths(remaining - 1)) >= span:
            remaining -= 1
            level, outer_carries = self._level_below(outer_points, outer_carries, remaining)
            self._levels_from_the_top.append(level)

        # A split says how many of the later points lie in the first point's supertile.
        full_carries, origins = [], []
        for upper, (_, first_type, last_type, offset) in enumerate(outer_carries):
            are_in_one_supertile = offset == -span
            for split in [len(distances)] if are_in_one_supertile else range(len(distances)):
                supertiles = [(first_type, -distance) for distance in distances[:split]]
                supertiles += [(last_type, offset + span - x) for x in distances[split:]]
                full_carries.append((0, first_type, *chain.from_iterable(supertiles)))
                origins.append((upper, split))
            check_memory(len(full_carries) * len(top_carry))

        # On the next level, each place beyond the split takes its state from the last point.
        level, lower = self._level_below(self._points, full_carries, remaining - 1)
        uppers, splits = np.array(origins)[level.edges.upper].T
        point_of_place = np.array([place.point for place in places])
        is_beyond = point_of_place > splits[:, None]
        source_places = np.where(is_beyond, point_of_place.argmax(), np.arange(len(places)))
        edges = level.edges._replace(upper=uppers, source_places=source_places)
        self._levels_from_the_top.append(
            replace(level, edges=edges, upper_count=len(outer_carries))
        )
        return lower, remaining - 1
