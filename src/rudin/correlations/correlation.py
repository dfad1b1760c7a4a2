"""Correlations of any order: how often each pattern (u(n), u(n + r_1), ...) occurs.

This module chooses among the methods: the weighted automaton, cached matrices for pairs, the tables
for large alphabets, and reading the terms.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, Point, check_point
from rudin.correlations import large_alphabets
from rudin.correlations.cached_pairs import pair_counts
from rudin.correlations.patterns import Offsets, Pattern, offsets_of, tallies, tally
from rudin.correlations.result import Correlation, Patterns, Pending
from rudin.costs import NODE, SET_UP, cheapest
from rudin.errors import InputError
from rudin.limits import budget, capped_power, current_factor, raised_limits, require
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.coercion import to_sequence
from rudin.sequences.frequencies import for_limits
from rudin.sequences.morphic import naming_the_obstacle
from rudin.sequences.term_list import TermList

_TERM_STEPS = (
    4  # The work of computing and tallying a term. On a large alphabet it is 8 times that.
)
_ENTRIES_AT_ONCE = 2**21  # So many terms take a few megabytes.


def correlation(
    u: SequenceLike,
    shifts: Iterable[Coordinates],
    length: Coordinates | None = None,
    *,
    difference: bool = False,
) -> Correlation:
    """Count the n < length by the value of (u(n), u(n + r_1), ...); without a length, the limit.

    Shifts may repeat or be 0. If one is negative, the pattern is moved so that its least offset
    on each axis is 0. The cost grows with the number of digits of the length and the shifts.
    A list of terms is counted from its first index, by default as far as it goes.

    Args:
        u: any sequence. A limit needs an automatic or morphic one.
        shifts: r_1, r_2, ...; in d dimensions each is a tuple.
        length: N, or the sides of a box.
        difference: count the later terms minus u(n).

    >>> u = rudin.BlockAdditive([[0, 0], [0, 1]], group="Z2")
    >>> rudin.correlation(u, shifts=[1], length=10**6).counts[0, 0]
    250556
    >>> rudin.correlation(u, shifts=[1, 2, 3]).signed()
    Fraction(-1, 2)
    """
    u = to_sequence(u)
    if not isinstance(shifts, Iterable):
        raise InputError("the shifts must be a list, like shifts=[1].")
    checked_shifts = tuple(check_point(shift, u.dimension, "a shift") for shift in shifts)
    box = None if length is None else check_point(length, u.dimension, "the length", 1)
    if difference:
        u._letter_group()
        if not checked_shifts:
            raise InputError("differences need at least one shift.")
    offsets = offsets_of(checked_shifts, u.dimension)
    if isinstance(u, TermList):
        box = box or (max(1, len(u.values) - max(offsets)[0]),)
        offsets = tuple((u.offset + r,) for (r,) in offsets)
    with_automaton = u._as_dfao() or u
    if large_alphabets.is_large(with_automaton) and not difference:
        return Correlation(
            u, checked_shifts, box, False, _Deferred(with_automaton, offsets, box, current_factor())
        )
    with naming_the_obstacle(u):
        return Correlation(
            u, checked_shifts, box, difference, _table(with_automaton, offsets, box, difference)
        )


@budget("this correlation", "Use fewer, closer or shorter shifts, or a smaller automaton")
def _table(
    u: Sequence, offsets: Offsets, box: Point | None, difference: bool
) -> Patterns[Any] | None:
    """Return the counts, or a multiple of the limiting frequencies, or None if those do
    not exist.
    """
    masses: Mapping[Pattern, Any] | None
    if (
        box is None
        and not difference
        and isinstance(u, BlockAdditive)
        and _is_translation_invariant(u)
    ):
        differences = _table(u, offsets, None, True) if len(offsets) > 1 else {(): 1}
        masses = _from_differences(u, differences, len(offsets))
    elif of_large_alphabet := large_alphabets.patterns(u, offsets, box, difference):
        masses = of_large_alphabet
    elif box is None:
        masses = _common_limit(tallies(for_limits(u), offsets, None, difference))
    else:
        masses = _counts(u, offsets, box, difference)
    letters = range(u._letter_group().order) if difference else u.alphabet
    return None if masses is None else Patterns(masses, 0, letters)


@dataclass(frozen=True)
class _Deferred(Pending):
    """A correlation on a large alphabet, with the factor on the limits under which it
    was requested.
    """

    u: Sequence
    offsets: Offsets
    box: Point | None
    factor: int

    def table(self) -> Patterns[int] | None:
        with raised_limits(max(self.factor, current_factor())):
            return _table(self.u, self.offsets, self.box, False)

    def exponent_masses(self, exponents: list[Array]) -> dict[int, int] | None:
        assert isinstance(self.u, BlockAdditive)
        with raised_limits(max(self.factor, current_factor())):
            return large_alphabets.exponent_masses(self.u, self.offsets, self.box, exponents)


def _is_translation_invariant(u: BlockAdditive) -> bool:
    """Return whether adding any element to all letters of a pattern leaves its
    frequency unchanged.
    """
    return len(u._symmetry_subgroup) == u.group.order


def _from_differences(u: BlockAdditive, differences: Any, width: int) -> Counter[Pattern]:
    """Return a multiple of the frequencies of the patterns, from those of their differences."""
    require(8 * len(differences) * width * u.group.order, "table entries", "this table")
    starting_with_zero = np.array([(0, *pattern) for pattern in differences])
    translates = u.group.add(starting_with_zero[:, None], np.arange(u.group.order)[:, None])
    shares = np.array(list(differences.values()), object).repeat(u.group.order)
    return Counter(
        dict(zip(map(tuple, translates.reshape(-1, width).tolist()), shares, strict=True))
    )


def _counts(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """Return the counts from the automaton, or from the terms where the automaton is costly.

    It is costly on a large alphabet, and in a numeration whose indices have very many digits.
    """
    dfao, greatest_offset = u._as_dfao(), max(offsets)[0]
    if dfao is not None and not difference:
        counts = pair_counts(dfao, offsets, box[0])
        if counts:
            return counts
    term_steps, is_large = _TERM_STEPS * box[0], large_alphabets.is_large(u)
    if is_large:
        patterns = min(box[0], capped_power(len(u.alphabet), len(offsets) - difference))
        term_steps = (
            8 * term_steps + NODE * patterns + 10 * SET_UP * (greatest_offset.bit_length() + 10)
        )
    is_costly = is_large or (dfao is not None and dfao._has_many_digits(box[0] + greatest_offset))
    return cheapest(
        partial(_count_terms, u, offsets, box, difference),
        len(offsets) * term_steps if is_costly else math.inf,
        None if dfao is None else lambda: tallies(dfao, offsets, box, difference)[0],
        math.inf,
    )


def _common_limit(limits: list[Counter[Pattern]]) -> Mapping[Pattern, Any] | None:
    """Return the masses of the first limit point if all are proportional, and otherwise None."""
    if len(limits) == 1:
        return limits[0]
    normalised = []
    for masses in limits:
        divisor = math.gcd(*masses.values())
        normalised.append({pattern: mass // divisor for pattern, mass in masses.items()})
    return normalised[0] if all(other == normalised[0] for other in normalised) else None


def _count_terms(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """Count the patterns by reading the terms, in one dimension."""
    require(math.prod(box) * len(offsets), "steps", "counting term by term", "Use a shorter length")
    total: Counter[Pattern] = Counter()
    chunk = max(1, _ENTRIES_AT_ONCE // len(offsets))
    for start in range(0, box[0], chunk):
        rows = np.stack(
            [u.terms(min(chunk, box[0] - start), start + r) for (r,) in offsets], axis=1
        )
        total.update(tally(u, rows, None, difference))
    return total
