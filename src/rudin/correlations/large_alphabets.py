"""Correlations on a large alphabet, where one signed sum costs far less than the table
of patterns.
"""

from collections import Counter

import numpy as np

from rudin.algebra.arrays import MAX_AXES, Array
from rudin.algebra.groups import Group
from rudin.algebra.integers import Point
from rudin.correlations.group_weights import Homomorphism, value_masses
from rudin.correlations.patterns import Offsets, Pattern
from rudin.limits import capped_power, limit
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive

_LARGE = (
    2**14
)  # From so many transitions on, `group_weights` is quicker than the weighted automaton.


def is_large(u: Sequence) -> bool:
    """Return whether a sequence is one for which `group_weights` should be tried."""
    return isinstance(u, BlockAdditive) and u.dimension == 1 and u.states * u.base >= _LARGE


def patterns(
    u: Sequence, offsets: Offsets, box: Point | None, difference: bool
) -> Counter[Pattern] | None:
    """Return the counts of the patterns or of their differences, or the limit for the differences.

    None leaves the question to the weighted automaton, which stores only the patterns that occur.
    """
    if not (isinstance(u, BlockAdditive) and is_large(u) and (difference or box)):
        return None
    group, width = u.group, len(offsets) - difference
    too_many = capped_power(group.order, width) > limit("group elements")
    if too_many or width * len(group.factors) > MAX_AXES:
        return None

    def number(terms: list[Array]) -> Array:
        parts = [group.subtract(term, terms[0]) for term in terms[1:]] if difference else terms
        return np.asarray(np.ravel_multi_index(tuple(parts), (group.order,) * width))

    masses = value_masses(u, offsets, Homomorphism(Group(group.factors * width), number), box)
    if masses is None:
        return None
    occurring = np.flatnonzero(masses)
    rows = np.transpose(np.unravel_index(occurring, (group.order,) * width)).tolist()
    return Counter(dict(zip(map(tuple, rows), masses[occurring].tolist(), strict=True)))


def exponent_masses(
    u: BlockAdditive, offsets: Offsets, box: Point | None, exponents: list[Array]
) -> dict[int, int] | None:
    """Return how often each sum of exponents occurs, given the exponent of each letter at each
    offset.

    The result is None if that costs too much, or is a limit that changes when a constant is added
    to u.
    """
    exponent = u.group.exponent
    if box is None and (np.sum(exponents, axis=0) % exponent).any():
        return None

    def total(terms: list[Array]) -> Array:
        return np.asarray(sum(t[term] for t, term in zip(exponents, terms, strict=True)) % exponent)

    masses = value_masses(u, offsets, Homomorphism(Group(exponent), total), box)
    return None if masses is None else dict(enumerate(masses.tolist()))
