"""Questions that a report may leave open, if they cost too much."""

from collections.abc import Callable
from typing import Any, TypeVar

from rudin.errors import LimitError
from rudin.limits import lowered_limits

_Answer = TypeVar("_Answer")


def within_budget(
    question: Callable[..., _Answer], *arguments: Any, divisor: int = 8
) -> _Answer | None:
    """The answer, or None if it takes more than a small part of the limits."""
    try:
        with lowered_limits(divisor):
            return question(*arguments)
    except LimitError:
        return None
