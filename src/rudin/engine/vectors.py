"""Sets of states of a weighted automaton, and sparse vectors of weights on them."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened

_SAMPLE = 16  # So many entries of a vector stand for the rest, in estimates and in quick tests.


@dataclass(frozen=True, eq=False)
class StateSet:
    """Distinct states, one in each row. `transitions` describes the columns.

    Sets are compared by identity. `Transitions.state_set` nearly always returns the same object for
    the same rows, so that the matrices on a set are built only once.
    """

    rows: Array

    def __len__(self) -> int:
        return len(self.rows)


class StateVector(NamedTuple):
    """A rational weight on each state of a set. All other states have the weight 0."""

    states: StateSet
    numerators: Array
    denominator: int = 1

    def reduced(self, divisor: int = 0) -> "StateVector":
        """Return the vector in lowest terms.

        If a `divisor` is given, only a factor of that is cancelled, which is quicker to find.
        """
        common_factor = math.gcd(divisor, self.denominator, *self.numerators[:_SAMPLE].tolist())
        if common_factor > 1:
            common_factor = math.gcd(common_factor, int(np.gcd.reduce(self.numerators)))
        if common_factor == 1 or not self.numerators.any():
            return self
        numerators = self.numerators // common_factor
        if numerators.dtype == object:
            numerators = widened(numerators, 1)  # They may fit machine integers again.
        return StateVector(self.states, numerators, self.denominator // common_factor)

    def divided(self, divisor: int) -> "StateVector":
        """Return the vector divided by an integer."""
        return StateVector(self.states, self.numerators, self.denominator * divisor)

    def key(self) -> Hashable:
        """Return a hashable value that is equal for identical vectors on the same set object."""
        are_long = self.numerators.dtype == object
        entries = tuple(self.numerators.tolist()) if are_long else self.numerators.tobytes()
        return self.states, entries, self.denominator


def addition_steps(integers: Array) -> int:
    """Return about how many steps it takes to add one of these integers to another."""
    if integers.dtype != object:
        return 1
    return 5 + max(map(int.bit_length, integers.flat[:_SAMPLE].tolist()), default=0) // 300
