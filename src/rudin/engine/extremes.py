"""The greatest sum of the first M terms over all M up to a length, by a longest path.

Such a sum is made of whole blocks, a run of them for each digit of M. The total of a block, and the
greatest sum of a prefix of it, depend only on its state and height, and follow from the blocks one
height down.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.costs import SET_UP
from rudin.engine.automaton import summed
from rudin.engine.terms import Letters
from rudin.limits import spend
from rudin.sequences.determinised import by_height

_ENTRY_STEPS = 40  # for the dozen operations on Python's integers that join one piece


class Sums(NamedTuple):
    """For each of several sums: its total, the greatest on the way, after how many terms that
    is reached, and how many terms there are."""

    total: Array
    greatest: Array
    after: Array
    size: Array


def extremes_steps(entries: int, heights: int, length: int) -> int:
    """The work of `extremes`, where the tables have so many entries for all sums together."""
    return heights * SET_UP + entries * (_ENTRY_STEPS + length.bit_length() // 200)


def extremes(letters: Letters, terms: Callable[[Array], Array], length: int) -> Sums:
    """The greatest sums over n < M, for M <= `length`, where the indices have the one variable n.

    `terms` takes the tuples of states at the indices to a column of terms for each sum.
    """
    question = summed(letters, over=None, up_to=length).question
    schedule, numeration = letters.numeration.schedule(question), letters.numeration
    heights = len(numeration.digits((question.reach,), len(schedule.cuts)))
    digits = numeration.digits((length,), heights)
    columns = terms(np.zeros((1, len(letters.indices)), np.int64)).shape[1]
    spend(extremes_steps(0, heights, length))
    tables, tuples = by_height(letters.step, schedule, heights, extremes_steps(columns, 0, length))
    exists = (tuples[:, :1] >= 0).astype(np.int64)
    own, ones = (terms(np.maximum(tuples, 0)) * exists).astype(object), exists.astype(object)
    path = [0]  # the states of the length's own prefixes, from the top
    for table, digit in zip(tables[::-1], digits[::-1], strict=True):
        path.append(table[path[-1], digit])
    blocks, part = Sums(own, own, np.ones_like(own), ones), None  # the length ends in that part
    for table, digit, state in zip(tables, digits, path[-2::-1], strict=True):
        pieces = [x[table[state, :digit]] for x in blocks]
        if part is not None:
            pieces = [np.concatenate([x, last[None]]) for x, last in zip(pieces, part, strict=True)]
        part = _joined(Sums(*pieces)) if len(pieces[0]) else None
        blocks = _joined(Sums(*(x[table.T] for x in blocks)))
    assert part is not None
    return part


def _joined(pieces: Sums) -> Sums:
    """The pieces along the first axis, one after another. Empty ones come last, and never win."""
    sums, ends = pieces.total.cumsum(axis=0), pieces.size.cumsum(axis=0)
    greatest = pieces.greatest.copy()
    greatest[1:] += sums[:-1]
    best = greatest.argmax(axis=0)
    at = best, *np.indices(best.shape, sparse=True)
    skipped = (ends - pieces.size)[*at[:-1], 0]  # all the sums have the same sizes
    return Sums(sums[-1], greatest[at], pieces.after[at] + skipped, ends[-1])
