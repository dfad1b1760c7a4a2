"""Estimates of the cost of common operations, and the choice between two methods.

Time is measured in the *steps* of `rudin.limits`. A step is about 10 ns, which NumPy needs for a
few passes over one entry of an array. Memory is measured in *entries* of 8 bytes.
"""

from collections.abc import Callable
from typing import TypeVar

from rudin.limits import affordable, try_within_budget

_Answer = TypeVar("_Answer")

ITEM = 100  # steps, for a tuple or a number that Python itself makes, stores or hands to FLINT
NODE = 600  # steps, for a node that Python visits with its neighbours
CALLS = 2000  # steps, for a few calls of NumPy, however small their arrays
SET_UP = 10_000  # steps, to make a small matrix or transform and use it once
QUESTION = 200_000  # steps, for the engine to set out on the smallest question
LONG_PRODUCT = 300  # steps, for a product of Python's integers within an array, and its sum
OBJECT = 80  # entries, for the room of a small tuple in a dict

# Work whose end cannot be foreseen counts so many times over, so that a question that is out of
# reach is refused after seconds.
OPEN_ENDED = 5
_TRIAL_SHARE = 4  # of the limits, for a method that has another to fall back on


def cheapest(
    reliable: Callable[[], _Answer],
    steps: float,
    other: Callable[[], _Answer] | None,
    other_steps: float,
    suffices: Callable[[_Answer], bool] = lambda _: True,
) -> _Answer:
    """Return the answer of the cheaper of two methods.

    Args:
        reliable: a method whose cost is known, such as going through the terms.
        steps: that cost.
        other: a method whose cost can only be estimated, if there is one.
        other_steps: that estimate.
        suffices: whether an answer of the other method is good enough. If it is not, or if that
            method runs out of its budget, the reliable one is used, provided that it is affordable.
    """
    is_affordable = steps < 2**63 and affordable(int(steps))
    if other is None or (is_affordable and steps <= other_steps):
        return reliable()
    if not is_affordable:
        return other()
    answer = try_within_budget(other, divisor=_TRIAL_SHARE)
    return answer if answer is not None and suffices(answer) else reliable()
