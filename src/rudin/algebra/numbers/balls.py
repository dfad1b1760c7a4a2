"""Helpers for ball arithmetic, in which python-flint encloses each number in a proved interval."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

# The precision is one setting for the whole process, so threads take turns with it.
_IN_USE = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set the working precision of python-flint inside a `with` block."""
    from flint import ctx

    with _IN_USE:
        previous, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = previous


def midpoint(ball: Any) -> Fraction:
    """Return the exact midpoint of a real ball."""
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def nearest_integer(ball: Any) -> int:
    """Round the midpoint of a real ball. The working precision must cover all of its digits."""
    return int((ball + 0.5).mid().floor().unique_fmpz())
