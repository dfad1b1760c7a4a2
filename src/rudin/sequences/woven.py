"""Sequences woven from a difference matrix and a complementary set: a weaker condition.

Let v meet the difference condition at rank L, and let h_0, ..., h_(W-1) be W = k^(L-1) blocks of
length B. Then u(m B + x) = v(m) + h_(m mod W)(x) is uncorrelated at order 2 exactly when the blocks
are complementary under every character but the trivial one. docs/paper.md has the proof.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, character_exponents, reduce_order
from rudin.algebra.transforms.complementary import are_complementary
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.blockadditive import BlockAdditive, automaton_of, block_additive
from rudin.sequences.condition import difference_condition
from rudin.sequences.equality import equal
from rudin.sequences.explore import explore, smallest
from rudin.sequences.tables import elements
from rudin.sequences.weights import as_weights

_LONGEST = 2**9  # blocks that are looked for in an automaton


@dataclass(frozen=True, eq=False)
class Weave:
    """The two parts of a woven sequence."""

    carrier: BlockAdditive
    blocks: Array

    def describe(self) -> str:
        """The parts in words."""
        count, length = self.blocks.shape
        return (
            f"weights of rank {self.carrier.rank} with the difference condition carry a "
            f"complementary set of {count} blocks of length {length}"
        )


def weave(carrier: SequenceLike, blocks: Any) -> Automatic:
    """The uncorrelated sequence u(m B + x) = carrier(m) + blocks[m mod W][x] - blocks[0][0].

    It is block-additive if B is a power of the base.

    Args:
        carrier: a sequence that meets the difference condition at some rank L. W is k^(L-1).
        blocks: elements of its group, or a Golay pair of signs, in rows of any one length B whose
            number divides W. They must be complementary: at each distance, the differences within
            all rows take every value equally often.

    >>> u = rudin.weave("rudin-shapiro", [[0, 0, 0, 1], [0, 1, 0, 0]])
    >>> u.describe(), bool(rudin.decide(u)), bool(rudin.difference_condition(u))
    ('block-additive, base 2, rank 4, over Z2', True, False)
    """
    v = block_additive(carrier, "weaving")
    table, _ = elements(blocks, v.group, rectangular=True)
    if v.dimension != 1 or v.rank < 2 or not difference_condition(v):
        raise InputError("the carrier must have dimension 1 and meet the difference condition.")
    windows = v.base ** (v.rank - 1)
    if table.ndim != 2 or not table.size or windows % len(table):
        raise InputError(
            f"give the blocks as rows of one length, and a number that divides {windows}."
        )
    v.group._check_elements(table, "the blocks")
    if not _complementary(table, v.group):
        raise InputError(
            f"the blocks are not a complementary set over {v.group}. Give one that is."
        )
    table = v.group.subtract(np.tile(table, (windows // len(table), 1)), table[0, 0])
    return as_weights(_woven(Weave(v, table)))


def _complementary(blocks: Array, group: Group) -> bool:
    require(2 * blocks.size * group.exponent * group.order, "stored edges", "checking these blocks")
    tables = (character_exponents(group, character) for character in range(1, group.order))
    return all(
        are_complementary(*reduce_order(exponents[blocks], group.exponent)) for exponents in tables
    )


def _woven(parts: Weave) -> Automaton:
    """Long division by B: a state is the remainder x and the carrier's state at the quotient m."""
    v, (windows, length) = parts.carrier, parts.blocks.shape

    def step(rows: Array) -> Array:
        quotient, remainder = np.divmod(rows[:, :1] * v.base + np.arange(v.base), length)
        return np.dstack([remainder, v.step(rows[:, 1:], quotient)])

    table, rows = explore(np.zeros(2, np.int64), v.base, step)
    outputs = v.group.add(v.output(rows[:, 1]), parts.blocks[rows[:, 1] % windows, rows[:, 0]])
    return smallest(table, outputs, group=v.group)


def unweave(given: Sequence) -> Weave | None:
    """The parts of u, if it is woven from blocks of length 2 or more."""
    if (u := given.as_automatic()) is None or u.group is None or u.dimension != 1 or u[0]:
        return None
    if isinstance(u, BlockAdditive):
        lengths, period = [u.base**j for j in range(1, u.rank - 1)], u.base ** (u.rank - 1)
    else:
        lengths, period = list(range(2, min(u.states, _LONGEST) + 1)), u.states
    terms = u.terms(0)
    for length in lengths:
        # Less its first term, a block must depend only on m modulo some power of the base.
        windows = u.base
        while windows * length < period:
            windows *= u.base
        count = max(4 * windows, 16) * length
        terms = terms if len(terms) >= count else u.terms(2 * count)
        rows = terms[:count].reshape(-1, length)
        blocks = u.group.subtract(rows, rows[:, :1])
        if (blocks[windows:] == blocks[:-windows]).all() and (parts := _parts(u, length)):
            return parts
    return None


def _parts(u: Automatic, length: int) -> Weave | None:
    v = as_weights(automaton_of(u.along(length), "this").minimised())
    if not isinstance(v, BlockAdditive) or v.rank < 2 or not difference_condition(v):
        return None
    rows = u.terms(v.base ** (v.rank - 1) * length).reshape(-1, length)
    parts = Weave(v, v.group.subtract(rows, rows[:, :1]))
    return parts if _complementary(parts.blocks, v.group) and equal(u, _woven(parts)) else None
