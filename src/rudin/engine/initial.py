"""The initial vectors of a weighted automaton, and how the values from several make one."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.linear.span import exact_product
from rudin.algebra.numbers.number_fields import NumberField
from rudin.engine.ranges import ExactValues
from rudin.engine.transitions import Transitions
from rudin.engine.vectors import StateVector


class PrefixVector(NamedTuple):
    """A prefix of the free variables, and the vector that the automaton has after reading it."""

    prefix: Point
    vector: StateVector


class FieldBasis(NamedTuple):
    """An element of a number field for each initial vector, by which its value is multiplied.

    The element i is the sum over j of rows[i, j] x^j, divided by the denominator.
    """

    field: NumberField
    rows: Array
    denominator: int


class InitialVectors(NamedTuple):
    """The vectors from which an automaton starts.

    A sum has one. A limiting mean in base k has one for each stationary distribution, and exists
    where they all give the same value. A limiting mean of a morphic word lies in a number field,
    and has one for each coordinate there.

    Attributes:
        transitions: the automaton.
        vectors: the vectors, each with the prefix that it stands for.
        divisor: the value is divided by this for every digit, which turns a sum into a mean.
        basis: for a morphic word, gives the basis to use after some number of digits.
    """

    transitions: Transitions
    vectors: tuple[PrefixVector, ...]
    divisor: int = 1
    basis: Callable[[int], FieldBasis] | None = None

    @staticmethod
    def of(
        transitions: Transitions, vectors: Iterable[StateVector], free_count: int
    ) -> "InitialVectors":
        """Return these vectors for the empty prefix of so many free variables."""
        empty_prefix = (0,) * free_count
        return InitialVectors(transitions, tuple(PrefixVector(empty_prefix, x) for x in vectors))

    def combined(self, numerators: Array, denominator: int, digit_count: int) -> ExactValues:
        """Return the values, given the numerators [initial vector, argument, coordinate]."""
        order = self.transitions.order
        vector_count, argument_count, degree = numerators.shape
        if self.basis is None:
            has_no_limit = (numerators != numerators[0]).any(axis=(0, 2))
            return ExactValues(order, numerators[0], denominator, has_no_limit)
        basis = self.basis(digit_count)
        by_power_of_x = exact_product(basis.rows.T, numerators.reshape(vector_count, -1))
        by_argument = by_power_of_x.reshape(vector_count, argument_count, degree).swapaxes(0, 1)
        return ExactValues(
            order,
            by_argument.reshape(argument_count, -1),
            denominator * basis.denominator,
            np.zeros(argument_count, bool),
            basis.field,
        )
