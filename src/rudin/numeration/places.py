"""The digits that a carry transducer in a Dumont-Thomas numeration hands to the engine.

The transducer follows some *points*, which are numbers such as n and n + r. A *place* passes on the
digits of one point, either to the automaton of a sequence or to the comparison with a bound.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.transducer import CarryEdges, CarryLevel

NO_DIGIT = -1  # A point has this on an edge along which only other points move down a level.


class Place(NamedTuple):
    """A point, and what its digits are used for."""

    point: int
    role: Literal["sequence", "upper bound", "lower bound"] = "sequence"


def level_from_edges(
    numeration: Supertiles,
    places: Sequence[Place],
    edge_table: Array,
    upper_count: int,
    lower_count: int,
    subtile_types: list[list[int]],
    is_last: bool,
) -> CarryLevel:
    """Return the level of a transducer that has these edges.

    Args:
        numeration: the numeration system of the points.
        places: the uses of the points.
        edge_table: a row for each edge, with its upper carry, its input digit, its lower carry, and
            then the digit of each point.
        upper_count: the number of carries above the level.
        lower_count: the number of carries below it.
        subtile_types: as for `CarryLevel`.
        is_last: whether these digits are positions within code words.
    """
    base = numeration.base
    digits = edge_table[:, [3 + place.point for place in places]].astype(np.int32)
    for column, place in zip(digits.T, places, strict=True):
        if place.role == "sequence":
            # The transition table of a morphic word has `base` columns for a digit, as many for a
            # last digit, and one for no digit.
            first_column = base if is_last else 0
            column[:] = np.where(column == NO_DIGIT, 2 * base, first_column + column)
        elif place.role == "upper bound":
            column[:] = np.maximum(column, 0)
        else:
            # With the order of the digits reversed, a lower bound becomes an upper bound.
            column[:] = base - 1 - column
    upper, input_digits, lower = edge_table[:, :3].T.astype(np.int32)
    edges = CarryEdges(upper, lower, np.arange(len(places))[None], digits)
    return CarryLevel(input_digits, edges, upper_count, lower_count, base, subtile_types)
