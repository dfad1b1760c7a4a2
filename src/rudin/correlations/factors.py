"""The frequencies of letters and of factors, and the factor (subword) complexity."""

import math
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.integers import Coordinates, Point, check_point
from rudin.algebra.numbers.algebraic import Real
from rudin.correlations import morphic_factors
from rudin.correlations.complexity import FactorComplexity
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import Offsets, patterns_at
from rudin.correlations.result import Patterns
from rudin.costs import CALLS
from rudin.errors import InputError
from rudin.limits import budget, charge, limit, require
from rudin.sequences.automatic import require_automatic
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.coercion import to_sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.term_list import TermList

_MAX_LISTED_MORPHIC = 1000  # Up to this length the factors of any morphic word are quickly listed.
_MAX_LISTED_AUTOMATIC = 16  # Up to this length, listing the factors is quicker than counting them.
_FEW_CONTEXTS = 64  # With more pairs of neighbouring states, counting may exceed the limits.
_SUBJECT, _HINT = "counting these factors", "Use fewer or shorter lengths, or a smaller automaton"


def _offsets_of_factor(u: Sequence, length: Coordinates) -> Offsets:
    shape = check_point(length, u.dimension, "the length of a factor", 1)
    require(math.prod(shape) ** 2, "table entries", "listing the factors", "Use a shorter length")
    return tuple(product(*map(range, shape)))


def letter_frequencies(u: SequenceLike) -> Patterns[Real]:
    """Return the limiting frequency of each letter, exactly. It is an error if they do not exist.

    Args:
        u: a sequence, or its name.

    >>> rudin.letter_frequencies("period-doubling")[0]
    Fraction(2, 3)
    """
    return correlation(u, []).frequencies


def factor_frequencies(u: SequenceLike, length: Coordinates) -> Patterns[Real]:
    """Return the limiting frequency of each factor, a run of `length` consecutive terms.

    In d dimensions a factor is a box, read row by row. The result maps tuples of letters to
    exact numbers, and gives 0 for any other tuple.

    Args:
        u: a sequence, or its name.
        length: that of a factor, or the sides of a box.

    >>> rudin.factor_frequencies("thue-morse", 2)
    {(0, 0): 1/6, (0, 1): 1/3, (1, 0): 1/3, (1, 1): 1/6}
    """
    u = to_sequence(u)
    return correlation(u, _offsets_of_factor(u, length)[1:]).frequencies


def factor_count(u: SequenceLike, length: Coordinates) -> int:
    """Return the factor (subword) complexity: the number of distinct factors of a length.

    Factors of frequency 0 are included. In one dimension the cost grows with the number of digits
    of the length, but for a `Morphic` with the length itself. A list of terms has the factors that
    it contains.

    Args:
        u: a sequence, or its name.
        length: that of a factor, or the sides of a box.

    >>> rudin.factor_count("rudin-shapiro", 10**30)
    7999999999999999999999999999992
    """
    u = to_sequence(u)
    shape = check_point(length, u.dimension, "the length of a factor", 1)
    if len(shape) > 1:
        return len(_factors(u, shape))
    return factor_counts(u, range(shape[0], shape[0] + 1))[0]


@budget(_SUBJECT, _HINT)
def factor_counts(u: SequenceLike, lengths: range) -> list[int]:
    """Return the factor complexity at each length in a range, in one dimension.

    Args:
        u: a sequence, or its name.
        lengths: a range with step 1.

    >>> rudin.factor_counts("thue-morse", range(1, 9))
    [2, 4, 6, 10, 12, 16, 20, 22]
    """
    u = to_sequence(u)
    if not isinstance(lengths, range) or lengths.step != 1 or lengths.stop <= lengths.start:
        raise InputError("the lengths must be a range with step 1 that is not empty.")
    check_point(lengths.start, u.dimension, "the length of a factor", 1)
    require(lengths.stop - lengths.start, "table entries", "this range", "Ask for fewer lengths")
    if isinstance(u, TermList):
        return _of_a_list(u.values, lengths)
    if isinstance(u, Morphic) and (lengths[-1] <= _MAX_LISTED_MORPHIC or u._as_automatic() is None):
        return morphic_factors.counts_up_to(u, lengths[-1])[lengths.start - 1 :]
    if len(lengths) == 1 and lengths.start <= _MAX_LISTED_AUTOMATIC:
        return [len(_factors(u, (lengths.start,)))]
    automaton = automaton_of(u, "counting factors")._minimal
    contexts = distinct_rows(patterns_at(automaton, ((0,), (1,))).occurring_tuples())[0]
    listing_entries = lengths[-1] ** 2 * len(contexts) // 4
    if len(contexts) <= _FEW_CONTEXTS or listing_entries > limit("table entries"):
        return FactorComplexity(automaton, contexts).counts(lengths)
    return _prefix_counts(_factors(u, (lengths[-1],)))[lengths.start - 1 :]


@budget(_SUBJECT, _HINT)
def _factors(u: Sequence, shape: Point) -> Array:
    """Return the distinct factors of a shape in lexicographic order, with their letters
    numbered.
    """
    dfao = require_automatic(u, "counting factors")._minimal
    letters = dfao._output(patterns_at(dfao, _offsets_of_factor(u, shape)).occurring_tuples())
    return distinct_rows(np.searchsorted(u.alphabet, letters), len(u.alphabet))[0]


def _of_a_list(terms: Array, lengths: range) -> list[int]:
    """Count the factors of a list.

    Each is ranked by the rank of its prefix and by its last letter.
    """
    letters = numbers = np.unique(terms, return_inverse=True)[1]
    counts, longest = [], min(lengths[-1], len(terms))
    charge(longest * (CALLS + 10 * len(terms)))
    for length in range(1, longest + 1):
        counts.append(int(numbers.max()) + 1)
        numbers = distinct_rows(np.column_stack([numbers[:-1], letters[length:]]))[1]
    wanted = counts[lengths.start - 1 :]
    return wanted + [0] * (len(lengths) - len(wanted))


def _prefix_counts(factors: Array) -> list[int]:
    """Return the number of distinct prefixes of each length, for words in lexicographic order."""
    first_differences = (factors[1:] != factors[:-1]).argmax(axis=1)
    return list((1 + np.bincount(first_differences, minlength=factors.shape[1]).cumsum()).tolist())
