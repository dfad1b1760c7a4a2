"""The vectors that an automaton begins with, and how their values make one."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.number_fields import NumberField
from rudin.algebra.span import exact_product
from rudin.engine.ranges import Values
from rudin.engine.transitions import Transitions, Vector


class Node(NamedTuple):
    """A prefix of the variables that are read, and its vector."""

    at: Point
    vector: Vector


class Basis(NamedTuple):
    """What the value from each start counts for: `rows[start, power of x]` in a number field."""

    field: NumberField
    rows: Array
    denominator: int


class Starts(NamedTuple):
    """A sum has one start.

    In base k a limit has one for each stationary vector, and exists where they agree. Each digit
    then divides by a `divisor`. For a morphism it has one for each coordinate in a number field,
    and a `basis` for each number of digits.
    """

    transitions: Transitions
    nodes: tuple[Node, ...]
    divisor: int = 1
    basis: Callable[[int], Basis] | None = None

    @staticmethod
    def of(transitions: Transitions, vectors: Iterable[Vector], read: int) -> "Starts":
        """These vectors, before any digit of so many variables."""
        return Starts(transitions, tuple(Node((0,) * read, vector) for vector in vectors))

    def joined(self, found: Array, denominator: int, height: int) -> Values:
        """The values, from the numerators [start, shift, coordinate] after so many digits."""
        order, (starts, count, degree) = self.transitions.order, found.shape
        if self.basis is None:
            return Values(order, found[0], denominator, (found != found[0]).any(axis=(0, 2)))
        field, rows, scale = self.basis(height)
        by_power = exact_product(rows.T, found.reshape(starts, -1))
        numerators = by_power.reshape(starts, count, degree).swapaxes(0, 1).reshape(count, -1)
        return Values(order, numerators, denominator * scale, np.zeros(count, bool), field)
