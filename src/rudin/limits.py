"""Stated limits. Sizes are checked before the work starts, and work is counted against a budget."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from rudin.errors import InputError, LimitError

Progress: TypeAlias = Callable[[float, float], object]  # hears how much is done, of how much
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
    """The steps that one question has taken, and the words for its refusal."""

    what: str
    mend: str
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
    token, own_budget = _divisor.set(divisor), _budget.set(None)
    try:
        yield
    finally:
        _divisor.reset(token)
        _budget.reset(own_budget)


@contextmanager
def budget(what: str, mend: str = "Ask for less") -> Iterator[None]:
    """Count the steps of one question together. One that is asked within it shares its budget."""
    token = _budget.set(_budget.get() or _Budget(what, mend))
    try:
        yield
    finally:
        _budget.reset(token)


def try_within_budget(
    question: Callable[..., _Answer], *arguments: Any, divisor: int = 1
) -> _Answer | None:
    """The answer on a budget of its own, or None for a figure that must be named as given up."""
    try:
        with lowered_limits(divisor * _divisor.get()), budget("this"):
            return question(*arguments)
    except LimitError:
        return None


def charge(steps: int, ahead: int = 0) -> None:
    """Count steps that are about to be taken, and refuse if those `ahead` will not fit either."""
    account = _account()
    require(account.spent + steps + ahead, "steps", account.what, account.mend)
    account.spent += steps


def affordable(steps: int) -> bool:
    """Whether the budget has room for so many steps."""
    return _account().spent + steps <= limit("steps")


def check_memory(amount: int, unit: str = "table entries") -> None:
    """Refuse the present question if it needs a table past the limit."""
    account = _account()
    require(amount, unit, account.what, account.mend)


def _account() -> _Budget:
    return _budget.get() or _Budget("this computation", "Ask for less")


def current_factor() -> int:
    """The factor now in force, to hand to another thread or machine."""
    return _factor.get()


def limit(unit: str) -> int:
    """The limit now in force for a unit of `LIMITS`."""
    work = unit in ("table entries", "stored edges", "steps")
    return LIMITS[unit] * _factor.get() // (_divisor.get() if work else 1)


def rounded(amount: int) -> str:
    """A positive integer of any size, to two figures when it is long."""
    if amount < 10**7:
        return str(amount)
    exponent, rest = divmod(math.log10(amount), 1)
    return f"{10**rest:.1f}e{int(exponent)}"


def require(amount: int, unit: str, what: str, mend: str = "Ask for less") -> None:
    """Refuse `what` if it needs more than the limit."""
    if amount > limit(unit):
        raise LimitError(
            f"{what} needs {rounded(amount)} or more {unit}; the limit is {rounded(limit(unit))}. "
            f"{mend}, or raise the limits with --limit-factor (in Python, rudin.raised_limits)."
        )


def capped_power(base: int, exponent: int) -> int:
    """base^exponent, or a lower bound past every limit when that is too large to write down."""
    return int(min(base, 2**256) ** min(exponent, 256))
