"""Correlations of any order: from the question to the count of each pattern."""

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
from rudin.correlations.patterns import Offsets, Pattern, offsets_of, tallies, tally
from rudin.correlations.ready import pair_counts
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

_TERM_STEPS = 4  # to make a term and tally it; on a large alphabet, eight times as many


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
        difference: count the later terms less u(n).

    >>> u = rudin.BlockAdditive([[0, 0], [0, 1]], group="Z2")
    >>> rudin.correlation(u, shifts=[1], length=10**6).counts[0, 0]
    250556
    >>> rudin.correlation(u, shifts=[1, 2, 3]).signed()
    Fraction(-1, 2)
    """
    u = to_sequence(u)
    if not isinstance(shifts, Iterable):
        raise InputError("the shifts must be a list, like shifts=[1].")
    steps = tuple(check_point(shift, u.dimension, "a shift") for shift in shifts)
    box = None if length is None else check_point(length, u.dimension, "the length", 1)
    if difference:
        u._letter_group()
        if not steps:
            raise InputError("differences need at least one shift.")
    offsets = offsets_of(steps, u.dimension)
    if isinstance(u, TermList):
        box = box or (max(1, len(u.values) - max(offsets)[0]),)
        offsets = tuple((u.offset + r,) for (r,) in offsets)
    engine = u._as_dfao() or u
    if large_alphabets.is_large(engine) and not difference:
        return Correlation(u, steps, box, False, _Deferred(engine, offsets, box, current_factor()))
    with naming_the_obstacle(u):
        return Correlation(u, steps, box, difference, _table(engine, offsets, box, difference))


@budget("this correlation", "Use fewer, closer or shorter shifts, or a smaller automaton")
def _table(
    u: Sequence, offsets: Offsets, box: Point | None, difference: bool
) -> Patterns[Any] | None:
    found: Mapping[Pattern, Any] | None
    if box is None and not difference and isinstance(u, BlockAdditive) and _moves_freely(u):
        found = _translated(
            u, _table(u, offsets, None, True) if offsets[1:] else {(): 1}, len(offsets)
        )
    elif weighted := large_alphabets.patterns(u, offsets, box, difference):
        found = weighted
    elif box is None:
        found = _common(tallies(for_limits(u), offsets, None, difference))
    else:
        found = _counts(u, offsets, box, difference)
    letters_of_a_place = range(u._letter_group().order) if difference else u.alphabet
    return None if found is None else Patterns(found, 0, letters_of_a_place)


@dataclass(frozen=True)
class _Deferred(Pending):
    """A question on a large alphabet, with the factor of the limits that it was asked under."""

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


def _moves_freely(u: BlockAdditive) -> bool:
    """Whether every translate of a pattern is as frequent as the pattern itself."""
    return len(u._symmetry_subgroup) == u.group.order


def _translated(u: BlockAdditive, differences: Any, width: int) -> Counter[Pattern]:
    """The limiting shares of the patterns, from those of their differences."""
    require(8 * len(differences) * width * u.group.order, "table entries", "this table")
    firsts = np.array([(0, *pattern) for pattern in differences])
    moved = u.group.add(firsts[:, None], np.arange(u.group.order)[:, None])
    shares = np.array(list(differences.values()), object).repeat(u.group.order)
    return Counter(dict(zip(map(tuple, moved.reshape(-1, width).tolist()), shares, strict=True)))


def _counts(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """By the engine; but terms are read first if the alphabet is large, or blocks slow to grow."""
    machine, farthest = u._as_dfao(), max(offsets)[0]
    if machine is not None and not difference and (found := pair_counts(machine, offsets, box[0])):
        return found
    steps = _TERM_STEPS * box[0]
    if is_hard := large_alphabets.is_large(u):
        patterns = min(box[0], capped_power(len(u.alphabet), len(offsets) - difference))
        steps = 8 * steps + NODE * patterns + 10 * SET_UP * (farthest.bit_length() + 10)
    is_hard = is_hard or (machine is not None and machine._has_many_digits(box[0] + farthest))
    return cheapest(
        partial(_walk, u, offsets, box, difference),
        len(offsets) * steps if is_hard else math.inf,
        None if machine is None else lambda: tallies(machine, offsets, box, difference)[0],
        math.inf,
    )


def _common(limits: list[Counter[Pattern]]) -> Mapping[Pattern, Any] | None:
    """The shares that all the possible limits have, if they have the same."""
    if len(limits) == 1:
        return limits[0]
    found = []
    for masses in limits:
        divisor = math.gcd(*masses.values())
        found.append({pattern: mass // divisor for pattern, mass in masses.items()})
    return found[0] if all(other == found[0] for other in found) else None


def _walk(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """Count by reading the terms, in one dimension."""
    require(math.prod(box) * len(offsets), "steps", "counting term by term", "Use a shorter length")
    total: Counter[Pattern] = Counter()
    piece = max(1, 2**21 // len(offsets))
    for done in range(0, box[0], piece):
        rows = np.stack([u.terms(min(piece, box[0] - done), done + r) for (r,) in offsets], axis=1)
        total.update(tally(u, rows, None, difference))
    return total
