"""Uncorrelated sequences that are woven from a difference matrix and a complementary set.

Let v, the *carrier*, satisfy the difference condition at rank L, and let h_0, ..., h_(W-1) be
W = k^(L-1) blocks of length B. Then u(m B + x) = v(m) + h_(m mod W)(x) is uncorrelated at order 2
exactly if the blocks are complementary under every nontrivial character. So the difference
condition is not necessary. docs/paper.md has the proof.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, character_exponents, reduce_order
from rudin.algebra.transforms.complementary import are_complementary
from rudin.errors import InputError
from rudin.limits import require
from rudin.operations.equality import equal
from rudin.operations.weights import as_weights
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.blockadditive import BlockAdditive, automaton_of, require_block_additive
from rudin.sequences.condition import difference_condition
from rudin.sequences.explore import explore, minimal_automaton
from rudin.sequences.tables import matrix_entries

_MAX_BLOCK_LENGTH = 2**9  # Longer blocks are not looked for in an automaton.


@dataclass(frozen=True, eq=False)
class Weave:
    """The carrier and the blocks of a woven sequence."""

    carrier: BlockAdditive
    blocks: Array

    def describe(self) -> str:
        """Return a description of both parts."""
        count, length = self.blocks.shape
        return (
            f"weights of rank {self.carrier.rank} with the difference condition carry a "
            f"complementary set of {count} blocks of length {length}"
        )


def weave(carrier: SequenceLike, blocks: Any) -> Automatic:
    """Return the uncorrelated sequence u(m B + x) = carrier(m) + blocks[m mod W][x] - blocks[0][0].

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
    v = require_block_additive(carrier, "weaving")
    table, _ = matrix_entries(blocks, v.group, rectangular=True)
    if v.dimension != 1 or v.rank < 2 or not difference_condition(v):
        raise InputError("the carrier must have dimension 1 and meet the difference condition.")
    windows = v.base ** (v.rank - 1)
    if table.ndim != 2 or not table.size or windows % len(table):
        raise InputError(
            f"give the blocks as rows of one length, and a number that divides {windows}."
        )
    v.group._check_elements(table, "the blocks")
    if not _are_complementary_blocks(table, v.group):
        raise InputError(
            f"the blocks are not a complementary set over {v.group}. Give one that is."
        )
    table = v.group.subtract(np.tile(table, (windows // len(table), 1)), table[0, 0])
    return as_weights(_woven_automaton(Weave(v, table)))


def _are_complementary_blocks(blocks: Array, group: Group) -> bool:
    require(2 * blocks.size * group.exponent * group.order, "stored edges", "checking these blocks")
    tables = (character_exponents(group, character) for character in range(1, group.order))
    return all(
        are_complementary(*reduce_order(exponents[blocks], group.exponent)) for exponents in tables
    )


def _woven_automaton(parts: Weave) -> Automaton:
    """Build the automaton by long division of n by the length B of a block.

    A state is the remainder x, and the carrier's state at the quotient m.
    """
    v, (windows, length) = parts.carrier, parts.blocks.shape

    def step(rows: Array) -> Array:
        quotient, remainder = np.divmod(rows[:, :1] * v.base + np.arange(v.base), length)
        return np.dstack([remainder, v._step(rows[:, 1:], quotient)])

    table, rows = explore(np.zeros(2, np.int64), v.base, step)
    outputs = v.group.add(v._output(rows[:, 1]), parts.blocks[rows[:, 1] % windows, rows[:, 0]])
    return minimal_automaton(table, outputs, group=v.group)


def unweave(given: Sequence) -> Weave | None:
    """Return the carrier and the blocks if a sequence is woven from blocks of length 2 or more.

    Each length is first tested on some terms, and one that passes is then verified exactly.
    """
    u = given._as_automatic()
    if u is None or u.group is None or u.dimension != 1 or u[0]:
        return None
    if isinstance(u, BlockAdditive):
        lengths, period = [u.base**j for j in range(1, u.rank - 1)], u.base ** (u.rank - 1)
    else:
        lengths, period = list(range(2, min(u.states, _MAX_BLOCK_LENGTH) + 1)), u.states
    terms = u.terms(0)
    for length in lengths:
        # After its first term is subtracted, a block must depend only on m modulo some power of the
        # base.
        windows = u.base
        while windows * length < period:
            windows *= u.base
        count = max(4 * windows, 16) * length
        terms = terms if len(terms) >= count else u.terms(2 * count)
        rows = terms[:count].reshape(-1, length)
        blocks = u.group.subtract(rows, rows[:, :1])
        if (blocks[windows:] == blocks[:-windows]).all() and (parts := _verified_parts(u, length)):
            return parts
    return None


def _verified_parts(u: Automatic, length: int) -> Weave | None:
    """Return the parts for this length of the blocks, or None if they do not give the sequence."""
    v = as_weights(automaton_of(u.along(length), "this").minimised())
    if not isinstance(v, BlockAdditive) or v.rank < 2 or not difference_condition(v):
        return None
    rows = u.terms(v.base ** (v.rank - 1) * length).reshape(-1, length)
    parts = Weave(v, v.group.subtract(rows, rows[:, :1]))
    return (
        parts
        if _are_complementary_blocks(parts.blocks, v.group) and equal(u, _woven_automaton(parts))
        else None
    )
