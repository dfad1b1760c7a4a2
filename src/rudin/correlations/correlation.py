"""Correlations of any order: from the question to the count of each pattern."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.integers import Coordinates, Point, point
from rudin.correlations import large
from rudin.correlations.result import Correlation, Pattern, Patterns, Pending
from rudin.engine import masses
from rudin.engine.layers import Offsets, Recursion
from rudin.errors import InputError, LimitError
from rudin.limits import capped_power, current_factor, limit, raised_limits, require
from rudin.sequences.automatic import Automatic, automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence, sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.walked import TermList


def correlation(
    u: Sequence,
    shifts: Iterable[Coordinates],
    length: Coordinates | None = None,
    *,
    difference: bool = False,
) -> Correlation:
    """Count the n < length by the value of (u(n), u(n + r_1), ...); without a length, the limit.

    Shifts may repeat or be 0. If one is negative, the pattern is moved so that its least offset
    on each axis is 0. The cost grows with the number of digits of the length and the shifts.
    A list of terms is counted from its first index, by default as far as it goes.

    >>> u = rudin.BlockAdditive([[0, 0], [0, 1]], group="Z2")
    >>> rudin.correlation(u, shifts=[1], length=10**6).counts[0, 0]
    250556
    >>> rudin.correlation(u, shifts=[1, 2, 3]).signed()
    Fraction(-1, 2)
    """
    u = sequence(u)
    if not isinstance(shifts, Iterable):
        raise InputError("the shifts must be a list, like shifts=[1].")
    steps = tuple(point(shift, u.dimension, "a shift") for shift in shifts)
    box = None if length is None else point(length, u.dimension, "the length", 1)
    if difference:
        u.letter_group()
        if not steps:
            raise InputError("differences need at least one shift.")
    offsets = offsets_of(steps, u.dimension)
    if isinstance(u, TermList):
        box = box or (max(1, len(u.values) - max(offsets)[0]),)
        offsets = tuple((u.offset + r,) for (r,) in offsets)
    engine = u.as_automatic() or u
    if large.is_large(engine) and not difference:
        return Correlation(u, steps, box, False, _Deferred(engine, offsets, box, current_factor()))
    return Correlation(u, steps, box, difference, _table(engine, offsets, box, difference))


def _table(
    u: Sequence, offsets: Offsets, box: Point | None, difference: bool
) -> Patterns[int] | None:
    found: Mapping[Pattern, int] | None
    if box is None and not difference and isinstance(u, BlockAdditive) and _moves_freely(u):
        found = _translated(
            u, _table(u, offsets, None, True) if offsets[1:] else {(): 1}, len(offsets)
        )
    elif weighted := _by_weights(u, offsets, box, difference):
        found = weighted
    elif box is None:
        found = _limit(automatic(u, "a limit"), offsets, difference)
    elif isinstance(u, Automatic) and not _is_better_read(u, offsets, box, difference):
        recursion, letters = patterns_of(u, offsets, difference)
        found = _tally(letters, masses.counts(recursion, u.base, box))
    else:
        found = _walk(u, offsets, box, difference)
    letters_of_a_place = range(u.letter_group().order) if difference else u.alphabet
    return None if found is None else Patterns(found, 0, letters_of_a_place)


def _by_weights(
    u: Sequence, offsets: Offsets, box: Point | None, difference: bool
) -> Counter[Pattern] | None:
    """The table with the group carried as a weight, where that is the better way."""
    if not (isinstance(u, BlockAdditive) and large.is_large(u) and (difference or box)):
        return None
    try:
        return large.patterns(u, tuple(r for (r,) in offsets), box[0] if box else None, difference)
    except LimitError:
        return None  # the layers keep only the patterns that occur, which may be few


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

    def turn_masses(self, turns: list[Array]) -> dict[int, int] | None:
        assert isinstance(self.u, BlockAdditive)
        offsets, length = tuple(r for (r,) in self.offsets), self.box[0] if self.box else None
        with raised_limits(max(self.factor, current_factor())), suppress(LimitError):
            return large.turn_masses(self.u, offsets, length, turns)
        return None


def offsets_of(shifts: Offsets, dimension: int) -> Offsets:
    """0 and the shifts, moved so that the least offset on each axis is 0."""
    points = ((0,) * dimension, *shifts)
    least = [min(axis) for axis in zip(*points, strict=True)]
    return tuple(tuple(x - low for x, low in zip(p, least, strict=True)) for p in points)


def patterns_of(u: Automatic, offsets: Offsets, difference: bool) -> tuple[Recursion, Array]:
    """The recursion for these offsets, and the pattern of each of its tuples."""
    engine = u.minimised() if isinstance(u, Automaton) else u
    recursion = Recursion(engine, offsets, relative=difference)
    letters = engine.output(recursion.tuples)
    return recursion, _differences(u, letters) if difference else letters


def _differences(u: Sequence, letters: Array) -> Array:
    elements = u.elements(letters)
    return u.letter_group().subtract(elements[:, 1:], elements[:, :1])


def _tally(letters: Array, mass: Array) -> Counter[Pattern]:
    total: Counter[Pattern] = Counter()
    for pattern, amount in zip(letters.tolist(), mass.tolist(), strict=True):
        total[tuple(pattern)] += amount
    return +total


def _moves_freely(u: BlockAdditive) -> bool:
    """Whether every translate of a pattern is as frequent as the pattern itself."""
    return len(u.symmetries) == u.group.order


def _translated(u: BlockAdditive, differences: Any, width: int) -> Counter[Pattern]:
    """The limiting shares of the patterns, from those of their differences."""
    require(8 * len(differences) * width * u.group.order, "table entries", "this table")
    firsts = np.array([(0, *pattern) for pattern in differences])
    moved = u.group.add(firsts[:, None], np.arange(u.group.order)[:, None])
    shares = np.array(list(differences.values()), object).repeat(u.group.order)
    return Counter(dict(zip(map(tuple, moved.reshape(-1, width).tolist()), shares, strict=True)))


def _is_better_read(u: Automatic, offsets: Offsets, box: Point, difference: bool) -> bool:
    """Whether the alphabet is so large, and the terms so few, that it is best to read them."""
    if not large.is_large(u):
        return False
    patterns = min(box[0], capped_power(len(u.alphabet), len(offsets) - difference))
    steps = 30 * box[0] + 500 * patterns + 10**5 * (max(offsets)[0].bit_length() + 10)
    return len(offsets) * steps <= limit("steps")


def _limit(u: Automatic, offsets: Offsets, difference: bool) -> Mapping[Pattern, int] | None:
    recursion, letters = patterns_of(u, offsets, difference)
    found = []
    for mass in masses.phases(recursion):
        total = _tally(letters, mass)
        divisor = math.gcd(*total.values())
        found.append({pattern: amount // divisor for pattern, amount in total.items()})
    return found[0] if all(other == found[0] for other in found) else None


def _walk(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """Count by reading the terms, in one dimension."""
    require(math.prod(box) * len(offsets), "steps", "counting term by term", "Use a shorter length")
    alphabet = np.array(u.alphabet)
    total: Counter[Pattern] = Counter()
    piece = max(1, 2**21 // len(offsets))
    for done in range(0, box[0], piece):
        rows = np.stack([u.terms(min(piece, box[0] - done), done + r) for (r,) in offsets], axis=1)
        places = _differences(u, rows) if difference else alphabet.searchsorted(rows)
        distinct, ranks = distinct_rows(places, len(alphabet))
        total.update(_tally(distinct if difference else alphabet[distinct], np.bincount(ranks)))
    return total
