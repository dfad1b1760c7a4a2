"""A sequence under a character, as an automaton whose edges carry roots of unity.

Write psi(n) for a character of u(n), and z = exp(2 pi i / order). When the digit a is read after m,

    psi(k m + a) = psi(m) z^exponents[state of m, a].

The value of psi is not part of that state. So a block-additive sequence needs only its last digits,
and two states of an automaton merge if their futures differ by a constant factor.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.automata import minimal_dfao, synchronising_length
from rudin.algebra.groups import character_exponents
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.dfao import DFAO
from rudin.sequences.explore import sequence_in


@dataclass(frozen=True, eq=False)
class Character:
    """The automaton of psi. Its initial state is 0, and psi(0) = z^initial_exponent.

    `transitions` and `exponents` are both indexed [state, digit].
    """

    sequence: DFAO
    order: int
    initial_exponent: int
    transitions: Array
    exponents: Array

    @staticmethod
    def of(u: DFAO, character: int) -> "Character":
        """Return a sequence under a character, with the fewest states and the least order."""
        group = u._letter_group()
        exponent_of_element = character_exponents(group, character)
        if isinstance(u, BlockAdditive):
            # The state is the window of the last L-1 digits.
            exponents = exponent_of_element[u.weights.ravel(order="F")].reshape(-1, len(u.weights))
            transitions = np.arange(exponents.size).reshape(exponents.shape) % len(exponents)
            initial = 0
        else:
            transitions, letters = u._tables("a character")
            of_state = exponent_of_element[u._group_elements(letters)]
            exponents = (of_state[transitions] - of_state[:, None]) % group.exponent
            exponents[u._is_dead(transitions)] = 0  # An invalid digit must not distinguish states.
            initial = int(of_state[0])
        divisor = math.gcd(group.exponent, initial, int(np.gcd.reduce(exponents, axis=None)))
        rows, row_of_state = distinct_rows(exponents // divisor)
        transitions, kept_rows = minimal_dfao(transitions, row_of_state)
        return Character(
            u, group.exponent // divisor, initial // divisor, transitions, rows[kept_rows]
        )

    @staticmethod
    def tracking_letters(u: DFAO) -> tuple["Character", Array]:
        """Return the constant 1 with the states of a sequence, and the letter of each of those
        states.

        A product of phases can then make a condition of the letters.
        """
        transitions, letters = minimal_dfao(*u._tables("a comparison"))
        return Character(u, 1, 0, transitions, np.zeros_like(transitions)), letters

    @staticmethod
    def one(u: DFAO) -> "Character":
        """Return the constant 1 in the numeration of a sequence."""
        return Character(u, 1, 0, *np.zeros((2, 1, u._input_count), np.int64))

    @property
    def base(self) -> int:
        """The number of digits on one axis."""
        return self.sequence.base

    @cached_property
    def memory(self) -> int | None:
        """How many last digits determine the state, or None. If some do, psi is block-additive."""
        return synchronising_length(self.transitions)

    def conj(self) -> "Character":
        """Return the complex conjugate."""
        return replace(self, initial_exponent=-self.initial_exponent, exponents=-self.exponents)

    def as_sequence(self) -> DFAO:
        """Return the sequence whose term n is the exponent of psi(n)."""
        letters = np.arange(self.order)
        shifted = (letters[:, None] + self.exponents[:, None]) % self.order
        table = (self.transitions[:, None] * self.order + shifted).reshape(
            -1, self.transitions.shape[1]
        )
        outputs = np.tile((letters + self.initial_exponent) % self.order, len(self.transitions))
        return sequence_in(self.sequence._numeration, table, outputs)
