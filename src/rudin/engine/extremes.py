"""The maximum of a summatory function S(M) = sum over n < M, over all M up to a length.

The interval [0, M) is a row of complete supertiles, a few for each digit of M. The sum over a
supertile and the greatest sum over a prefix of it depend only on its level and on the automaton's
state, and follow from the same two numbers for its subtiles. That is a dynamic program over the
levels. See "Partial sums" in docs/proofs.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.costs import SET_UP
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple
from rudin.limits import charge
from rudin.operations.determinised import determinise_by_position

_ENTRY_STEPS = 40  # Joining one subtile takes a dozen operations on Python's integers.


class PrefixSums(NamedTuple):
    """What is known about an interval of terms. The last axis runs over several summands.

    Attributes:
        total: the sum over the interval.
        greatest: the greatest sum over a nonempty prefix of it.
        greatest_at: the length of the shortest prefix that has that sum.
        size: the number of terms. Its last axis has length 1.
    """

    total: Array
    greatest: Array
    greatest_at: Array
    size: Array


def extremes_steps(table_entries: int, digit_count: int, length: int) -> int:
    """Return the work of `extremes`, if its tables have so many entries for all summands."""
    return digit_count * SET_UP + table_entries * (_ENTRY_STEPS + length.bit_length() // 200)


def extremes(letters: LetterTuple, summands: Callable[[Array], Array], length: int) -> PrefixSums:
    """Return the sums and the greatest partial sums of some summands over n < `length`.

    The indices of the letters must have the one variable n. `summands` takes tuples of automaton
    states at those indices to an array [tuple, summand] of integers.
    """
    numeration, system = letters.numeration, summed(letters, over=None, up_to=length).system
    transducer = numeration.carry_transducer(system)
    digit_count = len(numeration.digits((system.index_bound,), len(transducer.levels)))
    digits = numeration.digits((length,), digit_count)
    summand_count = summands(np.zeros((1, len(letters.indices)), np.int64)).shape[1]
    charge(extremes_steps(0, digit_count, length))
    steps_per_entry = extremes_steps(summand_count, 0, length)
    tables, state_tuples = determinise_by_position(
        letters.step, transducer, digit_count, steps_per_entry
    )

    # A state that no number reaches stands for an empty interval.
    sizes = (state_tuples[:, :1] >= 0).astype(np.int64)
    terms = (summands(np.maximum(state_tuples, 0)) * sizes).astype(object)
    supertiles = PrefixSums(terms, terms, np.ones_like(terms), sizes.astype(object))

    # Follow the digits of the length down from the top, to find the state above each digit.
    states_from_the_top = [0]
    for table, digit in zip(reversed(tables), reversed(digits), strict=True):
        states_from_the_top.append(table[states_from_the_top[-1], digit])
    parent_states = states_from_the_top[-2::-1]

    # `last_part` covers the terms below the length within its supertile of the present level.
    # Going up one level, it gains the complete supertiles before it, one for each smaller digit,
    # and the complete supertiles of the next level are put together from their subtiles.
    last_part: PrefixSums | None = None
    for table, digit, state in zip(tables, digits, parent_states, strict=True):
        pieces = [x[table[state, :digit]] for x in supertiles]
        if last_part is not None:
            pieces = [
                np.concatenate([x, last[None]]) for x, last in zip(pieces, last_part, strict=True)
            ]
        last_part = _concatenated(PrefixSums(*pieces)) if len(pieces[0]) else None
        supertiles = _concatenated(PrefixSums(*(x[table.T] for x in supertiles)))
    assert last_part is not None, "the length must be positive"
    return last_part


def _concatenated(pieces: PrefixSums) -> PrefixSums:
    """Return the sums for the concatenation of the intervals along the first axis.

    Empty intervals come last, so they never give the first maximum.
    """
    running_totals, running_sizes = pieces.total.cumsum(axis=0), pieces.size.cumsum(axis=0)
    candidates = pieces.greatest.copy()
    candidates[1:] += running_totals[:-1]
    best_piece = candidates.argmax(axis=0)
    best = best_piece, *np.indices(best_piece.shape, sparse=True)
    terms_before = (running_sizes - pieces.size)[*best[:-1], 0]
    greatest_at = pieces.greatest_at[best] + terms_before
    return PrefixSums(running_totals[-1], candidates[best], greatest_at, running_sizes[-1])
