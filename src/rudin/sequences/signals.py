"""Signals: finite arrays of real or complex amplitudes, which need not be signs or phases."""

import os
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates, Point, check_point
from rudin.algebra.transforms.fourier import scale_near_one
from rudin.errors import InputError, Notify, log_note
from rudin.limits import require
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.coercion import to_sequence
from rudin.sequences.phases import phases
from rudin.sequences.term_list import TermList

_WRAPPED = (2**8 - 1, 2**16 - 1, 2**32 - 1, 2**64 - 1)  # These are -1 in the unsigned types.


@dataclass(frozen=True, eq=False)
class Signal:
    """An array of finite amplitudes that are not all zero, with a `name` for pictures."""

    values: Array
    name: str = ""

    @staticmethod
    def of(given: Any, notify: Notify | None = None) -> "Signal":
        """Return the signal that an argument stands for. A list of terms stands for its phases.

        A note is given if the array looks like the result of a mistake with unsigned terms.
        """
        if isinstance(given, Signal):
            return given
        if isinstance(given, Sequence | str | os.PathLike):
            u = to_sequence(given)
            if not isinstance(u, TermList):
                raise InputError(
                    "a signal is an array, and this sequence has no end. Take some of its terms, "
                    "like u.signs(64) or rudin.phases(u, 64)."
                )
            return Signal(phases(u, len(u.values), u.offset), u.name)
        x = _numbers(given)
        if (
            x.dtype.kind != "c"
            and (greatest := x.max().item()) in _WRAPPED
            and np.isin(x, (1, greatest)).all()
        ):
            (notify or log_note)(
                f"this signal holds only 1 and {greatest:.0f}, as 1 - 2 * u[:n] does, "
                "since terms are "
                "unsigned; for +1 and -1, use u.signs(n)"
            )
        elif x.dtype.kind == "u" and not x.all():
            (notify or log_note)(
                "took these unsigned numbers as amplitudes; if they are terms, use u.signs(n), or "
                "rudin.phases(u, n)"
            )
        return Signal(x)

    @property
    def dimension(self) -> int:
        """The number of axes."""
        return self.values.ndim

    @cached_property
    def is_integral(self) -> bool:
        """Whether all real and imaginary parts are integers, so that results can be exact."""
        return self.values.dtype.kind in "iu" or bool((np.rint(self.values) == self.values).all())

    @cached_property
    def power(self) -> Fraction:
        """The sum of the squared moduli of the amplitudes, which is exact if they are integers."""
        if self.is_integral:
            parts = (self.values.real, self.values.imag)
            return Fraction(sum(int(x) ** 2 for part in parts for x in part[part != 0].tolist()))
        x, bits = scale_near_one(self.values)
        return Fraction(float(np.vdot(x, x).real)) * Fraction(4) ** bits

    def window(self, length: Coordinates | None, start: Coordinates | None = None) -> "Signal":
        """Return `length` terms from the index `start`. The defaults are all terms, and 0."""
        shape = self.values.shape
        corner = (
            (0,) * len(shape) if start is None else check_point(start, len(shape), "the start", 0)
        )
        available: Point = tuple(side - first for side, first in zip(shape, corner, strict=True))
        box = available if length is None else check_point(length, len(shape), "the length", 1)
        if any(
            not 0 < wanted <= remaining for wanted, remaining in zip(box, available, strict=True)
        ):
            raise InputError(
                f"the signal has only {brief_text(shape)} terms. Ask for some within it."
            )
        parts = (slice(first, first + side) for first, side in zip(corner, box, strict=True))
        return Signal(_numbers(self.values[tuple(parts)]), self.name)

    def values_for_fft(self, factor: int) -> Array:
        """Return the values, after checking that an FFT of `factor` times each side
        fits in memory.
        """
        x = self.values
        size = (64 if x.dtype.kind == "c" else 32) * x.size * factor**x.ndim
        require(size, "bytes of memory", "this transform", "Use a shorter signal")
        return x


SignalLike: TypeAlias = SequenceLike | Signal | ArrayLike


def sequence_or_signal(given: Any, character: int = 1) -> Sequence | Signal:
    """Return the argument of a function that accepts either. Every array counts as a signal."""
    is_code = hasattr(given, "code")  # A `BestCode` is a sequence with a length.
    if isinstance(given, Sequence | str | os.PathLike) or (
        hasattr(given, "_as_sequence") and not is_code
    ):
        return to_sequence(given)
    if character != 1:
        raise InputError("a character is for a sequence. A signal has its own amplitudes.")
    return Signal.of(given)


def _numbers(given: Any) -> Array:
    """Return the amplitudes as an array, after checking that they are finite and not all zero."""
    try:
        x = np.asarray(given)
    except ValueError as error:
        raise InputError(f"this is no array of numbers: {error}") from None
    if x.dtype == object and x.ndim and all(isinstance(term, Number) for term in x.flat):
        raise InputError("the terms of a signal are floats, or integers of up to 64 bits.")
    if x.dtype.kind not in "iufc" or not x.ndim or not x.any():
        raise InputError("a signal is an array of numbers, not all zero, like u.signs(64).")
    if x.dtype.kind in "fc" and not np.isfinite(x).all():
        raise InputError("the signal holds an infinity or a NaN.")
    return x
