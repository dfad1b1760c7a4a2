"""The lengths at which a report looks at a sequence."""

from rudin.limits import try_within_budget
from rudin.sequences.base import Sequence
from rudin.sequences.frequencies import why_no_limits

_SHORTER = 10  # a block may be so many times shorter than the length that it stands for
_SHARE = 16  # of the limits on work, for what only picks a length


def natural_length(u: Sequence, most: int) -> int:
    """The longest block with at most so many terms: a power of the base, or an image of a letter.

    Where that is far shorter, or there is none, it is just so many.
    """
    machine = u._as_dfao()
    found = (
        machine
        and try_within_budget(machine._numeration.supertile_length_at_most, most, divisor=_SHARE)
    ) or 0
    return found if found * _SHORTER >= most else most


def has_limits(u: Sequence) -> bool:
    """Whether the limits of a sequence can be asked for."""
    return bool(
        u._as_dfao() and try_within_budget(lambda: why_no_limits(u) is None, divisor=_SHARE)
    )
