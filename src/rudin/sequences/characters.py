"""A sequence under a character, as an automaton whose edges carry roots of unity.

Write psi(n) for a character of u(n), and z = exp(2 pi i / order). Reading the digit a after m,

    psi(k m + a) = psi(m) z^exponents[state of m, a].

The letter is no part of that state. So a block-additive sequence needs only its last digits there,
and two states of an automaton are one if their futures differ by a constant factor.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.automata import minimal_dfao, synchronising_length
from rudin.algebra.groups import character_exponents
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.digital import Digital
from rudin.sequences.explore import sequence_in


@dataclass(frozen=True, eq=False)
class Character:
    """The tables of psi, both indexed [state, digit]. State 0 is initial, and psi(0) = z^first."""

    sequence: Digital
    order: int
    first: int
    steps: Array
    exponents: Array

    @staticmethod
    def of(u: Digital, character: int) -> "Character":
        """The sequence under a character, with the fewest states and the least order."""
        group = u.letter_group()
        of_element = character_exponents(group, character)
        if isinstance(u, BlockAdditive):
            exponents = of_element[u.weights.ravel(order="F")].reshape(-1, len(u.weights))
            steps, first = np.arange(exponents.size).reshape(exponents.shape) % len(exponents), 0
        else:
            steps, letters = u.tables("a character")
            own = of_element[u.elements(letters)]
            exponents, first = (own[steps] - own[:, None]) % group.exponent, int(own[0])
            exponents[u.is_absent(steps)] = 0  # which must not keep two states apart
        common = math.gcd(group.exponent, first, int(np.gcd.reduce(exponents, axis=None)))
        rows, ranks = distinct_rows(exponents // common)
        steps, kept = minimal_dfao(steps, ranks)
        return Character(u, group.exponent // common, first // common, steps, rows[kept])

    @staticmethod
    def watching(u: Digital) -> tuple["Character", Array]:
        """The constant 1 with all the states of a sequence, and the letter of each state."""
        steps, letters = minimal_dfao(*u.tables("a comparison"))
        return Character(u, 1, 0, steps, np.zeros_like(steps)), letters

    @staticmethod
    def one(u: Digital) -> "Character":
        """The constant 1, in the numeration of a sequence."""
        return Character(u, 1, 0, *np.zeros((2, 1, u.columns), np.int64))

    @property
    def base(self) -> int:
        """A bound on the digits of one axis."""
        return self.sequence.base

    @cached_property
    def memory(self) -> int | None:
        """How many last digits settle the state, if any do: psi is then block-additive."""
        return synchronising_length(self.steps)

    def conj(self) -> "Character":
        """The complex conjugate."""
        return replace(self, first=-self.first, exponents=-self.exponents)

    def as_sequence(self) -> Digital:
        """The sequence whose letter is the exponent of psi."""
        letters = np.arange(self.order)
        shifted = (letters[:, None] + self.exponents[:, None]) % self.order
        table = (self.steps[:, None] * self.order + shifted).reshape(-1, self.steps.shape[1])
        outputs = np.tile((letters + self.first) % self.order, len(self.steps))
        return sequence_in(self.sequence.numeration, table, outputs)
