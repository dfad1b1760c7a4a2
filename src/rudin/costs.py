"""What work costs, and the one place where the cheaper of two methods is chosen.

The unit of time is the *step* of `limits`, some 10 ns: what NumPy takes for one entry of an array
in a few passes. The unit of room is the *entry*, 8 bytes.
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
    sure: Callable[[], _Answer],
    steps: float,
    other: Callable[[], _Answer] | None,
    other_steps: float,
    suffices: Callable[[_Answer], bool] = lambda _: True,
) -> _Answer:
    """The answer by a method whose `steps` are known, like reading the terms, or by an `other`.

    Of the other, only an estimate is known. So it is tried where it promises more, and the first is
    kept in reserve if that fits the budget, for a refusal or an answer that does not suffice.
    """
    fits = steps < 2**63 and affordable(int(steps))
    if other is None or (fits and steps <= other_steps):
        return sure()
    if not fits:
        return other()
    found = try_within_budget(other, divisor=_TRIAL_SHARE)
    return found if found is not None and suffices(found) else sure()
