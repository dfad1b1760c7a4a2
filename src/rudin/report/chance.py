"""What independent uniform terms would give, to set beside the exact figures."""

import math

from rudin.algebra.groups import least_order, turns_under
from rudin.algebra.integers import Point
from rudin.sequences.base import Sequence


def has_characters(u: Sequence) -> bool:
    """Whether the letters can be read as signs or phases that are not all one."""
    return len(u.alphabet) > 1 and (u.group is not None or u.alphabet == (-1, 1))


def is_real(u: Sequence, character: int) -> bool:
    """Whether the character takes only the values +1 and -1."""
    group = u.letter_group()
    return least_order(turns_under(group, character), group.exponent)[1] <= 2


def random_error(outcomes: int, box: Point) -> float:
    """The standard deviation of one outcome's frequency."""
    variance = (1 - 1 / outcomes) / outcomes
    for side in box:
        variance /= side
    return float(variance**0.5)


def random_peak(terms: int, real: bool) -> float:
    """About the peak sidelobe of so many terms: the greatest of as many Gaussian sums."""
    return math.sqrt((2 if real else 1) * terms * math.log(terms))
