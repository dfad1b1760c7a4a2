"""The values over a range of shifts, by meeting in the middle.

Each prefix of a shift has a vector, and each suffix a column. The values are all their products, so
a range of n shifts takes about the square root of n of each.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rudin.algebra.algebraic import Number, from_table
from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import from_coordinates
from rudin.algebra.number_fields import NumberField
from rudin.algebra.span import exact_product
from rudin.engine import layers
from rudin.engine.transitions import Letter, Transitions, Vector, addition_steps
from rudin.limits import hold, spend

_COLUMNS_A_VECTOR = 16  # columns hold small integers and come many at once, so they are cheaper


@dataclass(frozen=True, eq=False)
class Values:
    """Numbers as rows of coordinates over one denominator. Where `absent`, there is no limit.

    With a `field`, a row has the coordinates of the coefficient of each power of its x in turn.
    """

    order: int
    numerators: Array
    denominator: int
    absent: Array
    field: NumberField | None = None

    def at(self, row: int) -> Number | None:
        """One of the numbers."""
        if self.absent[row]:
            return None
        if self.field is None:
            return from_coordinates(self.order, self.numerators[row].tolist(), self.denominator)
        return from_table(self.field, self.order, self.numerators[row], self.denominator)


def values(
    transitions: Transitions, starts: list[Vector], letters: list[Letter], shifts: range
) -> tuple[Array, int]:
    """The numerators [start, shift, coordinate], and their denominator.

    `letters` has one for each digit of a shift, from the top. In a morphism's numeration the
    shifts begin at 0.
    """
    numeration, kinds, low = transitions.schedule.numeration, transitions.kinds, 0
    most = _COLUMNS_A_VECTOR * len(shifts)
    while low < len(letters) and kinds * numeration.longest(low + 1) ** 2 <= most:
        low += 1
    high, denominator = len(letters) - low, math.lcm(*(start.denominator for start in starts))
    members, count = defaultdict(list), 0  # by kind: the prefixes' places, and their vectors
    for start in starts:
        scale = denominator // start.denominator
        scaled = Vector(start.states, widened(start.numerators, scale) * scale)
        for kind, vector in _of_prefixes(transitions, scaled, letters, high, shifts):
            members[kind].append((count, vector))
            count += 1
    aligned = {kind: transitions.aligned([v for _, v in own]) for kind, own in members.items()}
    blocks = layers.only(transitions, {kind: at for kind, (at, _) in aligned.items()})
    below, blocks = layers.layers_below(transitions, blocks, letters[high:])
    columns = layers.columns_above(below, [transitions.output(states) for states in blocks])
    rows: dict[int, Array] = {}
    for kind, (_, table) in aligned.items():
        width = columns[kind].shape[1]
        spend(table.size * (width + 30) * addition_steps(table) // 10 + len(table) * width)
        places = (place for place, _ in members[kind])
        rows.update(zip(places, exact_product(table, columns[kind]), strict=True))
    found = np.concatenate([rows[place] for place in range(count)])
    skipped = shifts[0] % numeration.longest(low)
    found = found.reshape(len(starts), -1, transitions.degree)
    return found[:, skipped : skipped + len(shifts)], denominator


def single(transitions: Transitions, vectors: list[Vector]) -> tuple[Array, int]:
    """The same for one value, from the last vector of each start."""
    denominator = math.lcm(*(vector.denominator for vector in vectors))
    found = [
        transitions.output(v.states) @ v.numerators.astype(object) * (denominator // v.denominator)
        for v in vectors
    ]
    return np.array(found)[:, None], denominator


def _of_prefixes(
    transitions: Transitions, start: Vector, letters: list[Letter], high: int, shifts: range
) -> list[tuple[int, Vector]]:
    """The kind and the vector of each prefix of so many digits, by walking the tree of them."""
    numeration, height = transitions.schedule.numeration, len(letters)
    first, last = (numeration.digits((shifts[end],), height)[::-1] for end in (0, -1))
    prefixes = len(shifts) // numeration.longest(height - high) + 1
    nodes, ahead = [(0, start)], high + prefixes
    for letter, least, greatest in zip(letters[:high], first, last, strict=False):
        parents, nodes = nodes, []
        for place, (kind, vector) in enumerate(parents):
            following = letter.cut.following(kind, transitions.kinds)
            end = greatest + 1 if place == len(parents) - 1 else len(following)
            for digit in range(0 if place else least, end):
                ahead = max(0, ahead - 1)
                child = transitions.read(vector, letter._replace(digit=digit), ahead)
                nodes.append((following[digit], child))
                # Long integers take room as they take time.
                entries = len(child.numerators) * addition_steps(child.numerators)
                hold(prefixes * entries, "stored edges")
    return nodes
