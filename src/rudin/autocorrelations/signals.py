"""The correlations of signals: exactly where their terms are whole, and else in floats."""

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

_FRACTION_BITS = 60  # a sum in floats has no more that mean anything, beside the greatest


@dataclass(frozen=True)
class SignalPair:
    """`own` gives x[n] and `other` gives x[n + r]. The shorter has been padded with zeros."""

    own: Signal
    other: Signal
    cross: bool

    @staticmethod
    def of(
        u: Sequence | Signal,
        other: Sequence | Signal | None,
        length: Coordinates | None,
        start: Coordinates | None,
        other_start: Coordinates | None,
    ) -> "SignalPair":
        """The parts that are asked for. At least one of the two is a signal."""
        cross = other is not None or other_start is not None
        given = [(u, start), (u if other is None else other, other_start if cross else start)]
        require_same_dimension(*(member for member, _ in given))
        shape = next(x.window(length, at).values.shape for x, at in given if isinstance(x, Signal))
        parts = [_part(member, length, shape, at).values for member, at in given]
        common = np.maximum(*(part.shape for part in parts))
        x, y = (np.pad(part, [(0, more) for more in common - part.shape]) for part in parts)
        own = Signal(x)
        return SignalPair(own, Signal(y) if cross else own, cross)

    @property
    def is_exact(self) -> bool:
        """Whether the terms of both are whole."""
        return self.own.is_integral and self.other.is_integral

    @cached_property
    def correlations(self) -> tuple[Array, int, int]:
        """The real and any imaginary part of each C(r), as integers over a denominator.

        With them come that denominator and the order of the root, 4 for i. Floats are written so
        too. Negative shifts are negative indices.
        """
        x, y = self.own.values_for_fft(2), self.other.values_for_fft(2)
        order = 4 if np.iscomplexobj(x) or np.iscomplexobj(y) else 1
        if self.is_exact:
            return exact_correlation(x, y), 1, order
        (x, own_bits), (y, other_bits) = scale_near_one(x), scale_near_one(y)
        found = aperiodic_correlation(x, y)
        found, bits = scale_near_one(np.stack([found.real, found.imag][: 1 + (order > 1)], axis=-1))
        numerators = np.rint(np.ldexp(found, _FRACTION_BITS)).astype(np.int64)
        shift = own_bits + other_bits + bits - _FRACTION_BITS
        if shift < 0:
            return numerators, 2**-shift, order
        return numerators.astype(object) << shift, 1, order


def _part(
    u: Sequence | Signal,
    length: Coordinates | None,
    shape: tuple[int, ...],
    start: Coordinates | None,
) -> Signal:
    """Without a length, an endless sequence gives as many terms as the signal beside it has."""
    if isinstance(u, Signal):
        return u.window(length, start)
    if isinstance(u, TermList):
        (first,) = (u.offset,) if start is None else u._checked_box(0, start)[1]
        count = u.offset + len(u.values) - first if length is None else length
        return Signal(phases(u, count, first))
    return Signal(phases(u, shape, start))
