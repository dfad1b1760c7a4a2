"""Limits on the size of a request, so that one which is out of reach is refused quickly.

Sizes that are known in advance are checked with `require` before the work starts. Other work is
counted with `charge` against the `budget` of the question that is being answered.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from rudin.errors import InputError, LimitError

Progress: TypeAlias = Callable[[float, float], object]  # takes the work done, and the total
_Answer = TypeVar("_Answer")

LIMITS = {
    "decimal digits": 10**5,
    "group elements": 2**20,
    "table entries": 2**24,
    "stored edges": 2**26,
    "unknowns": 3000,
    "steps": 2 * 10**9,
    "bytes of memory": 2**32,
    "bytes of input": 2**28,
    "tokens": 2**22,
    "terms": 10**12,
    "finds": 10**8,
    "census steps": 10**12,
}


@dataclass
class _Budget:
    """The steps spent on one question, with its name and a hint for the error message."""

    what: str
    hint: str
    spent: int = 0


_budget: ContextVar[_Budget | None] = ContextVar("budget", default=None)
_factor: ContextVar[int] = ContextVar("limit factor", default=1)
_divisor: ContextVar[int] = ContextVar("limit divisor", default=1)


@contextmanager
def raised_limits(factor: int) -> Iterator[None]:
    """Multiply every limit by a factor inside a `with` block.

    A request past a limit raises `LimitError`. This lets it go on.

    Args:
        factor: an integer from 1 to 10^9.

    >>> with rudin.raised_limits(2):  # a group has at most 2^20 elements otherwise
    ...     rudin.Group("Z2^21").order
    2097152
    """
    if not isinstance(factor, int) or not 1 <= factor <= 10**9:
        raise InputError("the factor for the limits must be an integer from 1 to 10^9.")
    token = _factor.set(factor)
    try:
        yield
    finally:
        _factor.reset(token)


@contextmanager
def lowered_limits(divisor: int) -> Iterator[None]:
    """Divide the limits on work, for a question that may be left open if it is costly."""
    token, budget_token = _divisor.set(divisor), _budget.set(None)
    try:
        yield
    finally:
        _divisor.reset(token)
        _budget.reset(budget_token)


@contextmanager
def budget(what: str, hint: str = "Ask for less") -> Iterator[None]:
    """Count the steps of one question together. A question asked inside another shares its budget.

    Args:
        what: the subject of the error message, such as "this proof".
        hint: what the user can do instead, as a sentence without its full stop.
    """
    token = _budget.set(_budget.get() or _Budget(what, hint))
    try:
        yield
    finally:
        _budget.reset(token)


def try_within_budget(
    question: Callable[..., _Answer], *arguments: Any, divisor: int = 1
) -> _Answer | None:
    """Return the answer to a question, or None if it exceeds a separate budget.

    That budget is the present limit divided by `divisor`. The caller must tell the user of any
    figure that is left out in this way.
    """
    try:
        with lowered_limits(divisor * _divisor.get()), budget("this"):
            return question(*arguments)
    except LimitError:
        return None


def charge(steps: int, ahead: int = 0) -> None:
    """Count steps that are about to be taken. Refuse unless a further `ahead` steps also fit."""
    current = _current_budget()
    require(current.spent + steps + ahead, "steps", current.what, current.hint)
    current.spent += steps


def affordable(steps: int) -> bool:
    """Return whether this many steps still fit in the budget."""
    return _current_budget().spent + steps <= limit("steps")


def check_memory(amount: int, unit: str = "table entries") -> None:
    """Refuse the present question if it needs a table past the limit."""
    current = _current_budget()
    require(amount, unit, current.what, current.hint)


def _current_budget() -> _Budget:
    return _budget.get() or _Budget("this computation", "Ask for less")


def current_factor() -> int:
    """Return the factor of `raised_limits`, so that it can be passed to another thread
    or machine.
    """
    return _factor.get()


def limit(unit: str) -> int:
    """Return the limit that is now in force for one of the units in `LIMITS`."""
    is_work = unit in ("table entries", "stored edges", "steps")
    return LIMITS[unit] * _factor.get() // (_divisor.get() if is_work else 1)


def rounded(amount: int) -> str:
    """Write a positive integer of any size, rounded to two significant figures if it is long."""
    if amount < 10**7:
        return str(amount)
    exponent, rest = divmod(math.log10(amount), 1)
    return f"{10**rest:.1f}e{int(exponent)}"


def require(amount: int, unit: str, what: str, hint: str = "Ask for less") -> None:
    """Raise a LimitError about `what` if an amount exceeds the limit for its unit."""
    if amount > limit(unit):
        raise LimitError(
            f"{what} needs {rounded(amount)} or more {unit}; the limit is {rounded(limit(unit))}. "
            f"{hint}, or raise the limits with --limit-factor (in Python, rudin.raised_limits)."
        )


def capped_power(base: int, exponent: int) -> int:
    """Return base^exponent, or a lower bound that exceeds every limit if that would be huge."""
    return int(min(base, 2**256) ** min(exponent, 256))
