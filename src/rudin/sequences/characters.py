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
from rudin.algebra.groups import exponents_under
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton, memory, minimal
from rudin.sequences.blockadditive import BlockAdditive, automaton_of
from rudin.sequences.morphic import Morphic


@dataclass(frozen=True, eq=False)
class Character:
    """The tables of psi, both indexed [state, digit]. State 0 is initial, and psi(0) = z^first."""

    base: int
    order: int
    first: int
    steps: Array
    exponents: Array
    morphic: Morphic | None = None  # the sequence, if the digits are those of its numeration

    @staticmethod
    def of(u: Automatic | Morphic, character: int) -> "Character":
        """The sequence under a character, with the fewest states and the least order."""
        group = u.letter_group()
        of_element = exponents_under(group, character)
        if isinstance(u, BlockAdditive):
            exponents = of_element[u.weights.ravel(order="F")].reshape(-1, len(u.weights))
            steps, first = np.arange(exponents.size).reshape(exponents.shape) % len(exponents), 0
        else:
            automaton = u if isinstance(u, Morphic) else automaton_of(u.minimal, "a character")
            steps, own = automaton.transitions, of_element[u.elements(automaton.outputs)]
            exponents, first = (own[steps] - own[:, None]) % group.exponent, int(own[0])
        morphic = u if isinstance(u, Morphic) else None
        if morphic:  # a digit that no index has must not keep two states apart
            exponents[steps == len(steps) - 1] = 0
        common = math.gcd(group.exponent, first, int(np.gcd.reduce(exponents, axis=None)))
        rows, ranks = distinct_rows(exponents // common)
        steps, kept = minimal(steps, ranks)
        return Character(
            u.base, group.exponent // common, first // common, steps, rows[kept], morphic
        )

    @staticmethod
    def watching(u: Automatic | Morphic) -> tuple["Character", Array]:
        """The constant 1 with all the states of a sequence, and the letter of each state."""
        automaton = u if isinstance(u, Morphic) else automaton_of(u.minimal, "a comparison")
        steps, letters = minimal(automaton.transitions, automaton.outputs)
        morphic = u if isinstance(u, Morphic) else None
        return Character(u.base, 1, 0, steps, np.zeros_like(steps), morphic), letters

    @cached_property
    def memory(self) -> int | None:
        """How many last digits settle the state, if any do: psi is then block-additive."""
        return memory(self.steps)

    def conj(self) -> "Character":
        """The complex conjugate."""
        return replace(self, first=-self.first, exponents=-self.exponents)

    def automaton(self) -> Automaton:
        """An automaton whose letter is the exponent of psi."""
        letters = np.arange(self.order)
        shifted = (letters[:, None] + self.exponents[:, None]) % self.order
        table = (self.steps[:, None] * self.order + shifted).reshape(-1, self.steps.shape[1])
        return Automaton(table, np.tile((letters + self.first) % self.order, len(self.steps)))
