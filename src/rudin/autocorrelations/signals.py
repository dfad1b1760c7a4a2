"""The correlations of signals, which are exact if the terms are integers and otherwise
in floats.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates
from rudin.algebra.transforms.convolution import exact_correlation
from rudin.algebra.transforms.fourier import aperiodic_correlation, scale_near_one
from rudin.sequences.base import Sequence, require_same_dimension
from rudin.sequences.phases import phases
from rudin.sequences.signals import Signal
from rudin.sequences.term_list import TermList

_FRACTION_BITS = 60  # Relative to the greatest value, further bits of a float result are noise.


@dataclass(frozen=True)
class SignalPair:
    """The signal `first`, which gives x[n], and `second`, which gives y[n + r].

    The shorter one has been padded with zeros.
    """

    first: Signal
    second: Signal
    cross: bool

    @staticmethod
    def of(
        u: Sequence | Signal,
        other: Sequence | Signal | None,
        length: Coordinates | None,
        start: Coordinates | None,
        other_start: Coordinates | None,
    ) -> "SignalPair":
        """Return the requested parts of two arguments, of which at least one is a signal."""
        cross = other is not None or other_start is not None
        given = [(u, start), (u if other is None else other, other_start if cross else start)]
        require_same_dimension(*(member for member, _ in given))
        shape = next(
            x.window(length, first_index).values.shape
            for x, first_index in given
            if isinstance(x, Signal)
        )
        parts = [_part(member, length, shape, first_index).values for member, first_index in given]
        common = np.maximum(*(part.shape for part in parts))
        x, y = (np.pad(part, [(0, missing) for missing in common - part.shape]) for part in parts)
        first = Signal(x)
        return SignalPair(first, Signal(y) if cross else first, cross)

    @property
    def is_exact(self) -> bool:
        """Whether the terms of both signals are integers."""
        return self.first.is_integral and self.second.is_integral

    @cached_property
    def correlations(self) -> tuple[Array, int, int]:
        """The numerators of every C(r), their denominator, and the order 4 if complex or else 1.

        A last axis holds the real part, and the imaginary part if there is one. Floats are
        converted to this form too. Negative shifts are at negative indices.
        """
        x, y = self.first.values_for_fft(2), self.second.values_for_fft(2)
        order = 4 if np.iscomplexobj(x) or np.iscomplexobj(y) else 1
        if self.is_exact:
            return exact_correlation(x, y), 1, order
        (x, x_exponent), (y, y_exponent) = scale_near_one(x), scale_near_one(y)
        values = aperiodic_correlation(x, y)
        values, exponent = scale_near_one(
            np.stack([values.real, values.imag][: 1 + (order > 1)], axis=-1)
        )
        numerators = np.rint(np.ldexp(values, _FRACTION_BITS)).astype(np.int64)
        total_exponent = x_exponent + y_exponent + exponent - _FRACTION_BITS
        if total_exponent < 0:
            return numerators, 2**-total_exponent, order
        return numerators.astype(object) << total_exponent, 1, order


def _part(
    u: Sequence | Signal,
    length: Coordinates | None,
    shape: tuple[int, ...],
    start: Coordinates | None,
) -> Signal:
    """Return the requested terms. An infinite sequence gives as many as the other signal has."""
    if isinstance(u, Signal):
        return u.window(length, start)
    if isinstance(u, TermList):
        (first,) = (u.offset,) if start is None else u._checked_box(0, start)[1]
        count = u.offset + len(u.values) - first if length is None else length
        return Signal(phases(u, count, first))
    return Signal(phases(u, shape, start))
