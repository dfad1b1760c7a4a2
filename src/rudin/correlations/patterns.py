"""The weighted automaton that counts the patterns (u(n + r_0), u(n + r_1), ...) of a sequence."""

from collections import Counter
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, widened
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import from_field_coordinates
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.summands import LetterTuple
from rudin.numeration.indices import variables
from rudin.sequences.base import Sequence
from rudin.sequences.dfao import DFAO

Offsets = tuple[Point, ...]
Pattern = tuple[int, ...]


def offsets_of(shifts: Offsets, dimension: int) -> Offsets:
    """Return 0 and the shifts, translated so that the least offset on each axis is 0."""
    points = ((0,) * dimension, *shifts)
    least = [min(axis) for axis in zip(*points, strict=True)]
    return tuple(tuple(x - low for x, low in zip(p, least, strict=True)) for p in points)


def patterns_at(
    u: DFAO, offsets: Offsets, box: Point | None = None, difference: bool = False
) -> WeightedAutomaton:
    """Return the automaton that counts the n with each tuple of states at these offsets."""
    (n,) = variables("n", u.dimension)
    letters = LetterTuple(u, [n + r for r in offsets], up_to_a_constant=difference)
    return summed(letters, over=n, below=[(n, box)] if box else [])


def tallies(u: DFAO, offsets: Offsets, box: Point | None, difference: bool = False) -> list[Any]:
    """Return a list that holds the counts of the patterns in a box.

    Without a box it holds a multiple of the frequencies for each of their limit points.
    """
    u = u._minimal
    counts = patterns_at(u, offsets, box, difference)
    counts = counts if box else counts.limit()
    parts = [
        tally(u, u._output(tuples), masses, difference)
        for tuples, masses in counts.counted_tuples()
    ]
    if counts.initial.basis is None:
        return parts
    # For a morphic word, the parts are the coordinates of one limit in a number field.
    field, basis, denominator = counts.initial.basis(counts.transitions.transducer.min_digits)
    patterns = set[Pattern]().union(*parts)
    rows = np.array([[part[pattern] for part in parts] for pattern in patterns], object) @ basis
    numbers = (from_field_coordinates(field, 1, row, denominator) for row in rows)
    return [dict(zip(patterns, numbers, strict=True))]


def differences_of(u: Sequence, letters: Array) -> Array:
    """Return the later letters of each row minus its first letter."""
    elements = u._group_elements(letters)
    return u._letter_group().subtract(elements[:, 1:], elements[:, :1])


def tally(u: Sequence, letters: Array, masses: Array | None, difference: bool) -> Counter[Pattern]:
    """Return the total mass of each pattern among rows of letters.

    By default each row has the mass 1.
    """
    alphabet = np.arange(len(u.alphabet)) if difference or u.group else np.array(u.alphabet)
    numbers = differences_of(u, letters) if difference else letters
    distinct, ranks = distinct_rows(
        numbers if u.group else alphabet.searchsorted(numbers), len(alphabet)
    )
    if masses is None:
        totals = np.bincount(ranks)
    else:
        masses = widened(masses, len(masses))
        totals = np.zeros(len(distinct), masses.dtype)
        np.add.at(totals, ranks, masses)
    return Counter(dict(zip(map(tuple, alphabet[distinct].tolist()), totals.tolist(), strict=True)))
