"""A sequence under one character, as an automaton whose edges carry roots of unity.

Write psi(n) for the character of u(n), and z = exp(2 pi i / order). Reading the digit a after m,

    psi(k m + a) = psi(m) z^turns[state of m, a].

The letter is no part of the state. So a block-additive sequence needs only its last digits there,
and two states of an automaton are one if their futures differ by a constant factor.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import turns_under
from rudin.limits import capped_power, limit
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import descendants, memory, minimal
from rudin.sequences.blockadditive import BlockAdditive, automaton_of


@dataclass(frozen=True, eq=False)
class Signal:
    """The tables of psi, both indexed [state, digit]. State 0 is initial, and psi(0) = z^first."""

    base: int
    dimension: int
    order: int
    first: int
    steps: Array
    turns: Array
    depth: int | None = None  # if a state is just the last digits that were read, their number

    def minimised(self) -> "Signal":
        """The same psi with the fewest states."""
        rows, ranks = distinct_rows(self.turns, self.order)
        steps, kept = minimal(self.steps, ranks)
        return replace(self, steps=steps, turns=rows[kept], depth=None)

    def memory(self) -> int | None:
        """How many last digits settle the state, if any do: psi is then block-additive."""
        return memory(self.steps)

    def windowed(self, depth: int) -> "Signal | None":
        """The same psi with its last `depth` digits, at least its memory, for a state.

        None says that the tables would be past the limit.
        """
        digits = self.steps.shape[1]
        if capped_power(digits, depth + 1) > limit("table entries"):
            return None
        (states,) = descendants(self.steps, np.zeros(1, np.int64), depth)
        steps = np.arange(len(states) * digits).reshape(-1, digits) % len(states)
        return replace(self, steps=steps, turns=self.turns[states], depth=depth)

    def with_order(self, order: int) -> "Signal":
        """The same psi in powers of a root whose order is a multiple of this one's."""
        scale = order // self.order
        return replace(self, order=order, first=self.first * scale, turns=self.turns * scale)


def signal_of(u: Automatic, character: int) -> Signal:
    """The sequence under a character, with the fewest states and the least order."""
    group = u.letter_group()
    phases = turns_under(group, character)
    if isinstance(u, BlockAdditive):
        digits = len(u.weights)
        turns, first = phases[u.weights.ravel(order="F")].reshape(-1, digits), 0
        steps = np.arange(turns.size).reshape(turns.shape) % len(turns)
    else:
        automaton = automaton_of(u, "a signal").minimised()
        steps, own = automaton.transitions, phases[u.elements(automaton.outputs)]
        turns, first = (own[steps] - own[:, None]) % group.exponent, int(own[0])
    common = math.gcd(group.exponent, first, int(np.gcd.reduce(turns, axis=None)))
    order = group.exponent // common
    return Signal(u.base, u.dimension, order, first // common, steps, turns // common).minimised()
