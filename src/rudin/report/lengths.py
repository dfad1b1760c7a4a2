"""The lengths at which a report looks at a sequence."""

from rudin.limits import try_within_budget
from rudin.sequences.base import Sequence
from rudin.sequences.frequencies import why_no_limits

_SHORTER = 10  # a block may be so many times shorter than the length that it stands for
_SHARE = 16  # of the limits on work, for what only picks a length


def natural_length(u: Sequence, most: int) -> int:
    """Return the greatest supertile length up to `most`, such as a power of the base.

    If there is none, or it is far shorter, the result is `most` itself.
    """
    if (dfao := u._as_dfao()) is None:
        return most
    length = try_within_budget(dfao._numeration.supertile_length_at_most, most, divisor=_SHARE)
    return length if length and length * _SHORTER >= most else most


def has_limits(u: Sequence) -> bool:
    """Return whether the limiting frequencies of a sequence can be computed."""
    return bool(
        u._as_dfao() and try_within_budget(lambda: why_no_limits(u) is None, divisor=_SHARE)
    )
