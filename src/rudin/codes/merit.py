"""Autocorrelation by FFT and the usual figures of merit, in any dimension. These are floats."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, overload

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, check_integer
from rudin.algebra.transforms.fourier import (
    aperiodic_correlation,
    periodic_correlation,
    scale_near_one,
)
from rudin.autocorrelations.autocorrelation import at_shifts
from rudin.autocorrelations.result import Autocorrelation
from rudin.display import Shown, Table
from rudin.errors import InputError, Notify
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal


@overload
def autocorrelation(signal: SignalLike, *, periodic: bool = False) -> Array: ...
@overload
def autocorrelation(
    signal: SignalLike,
    shifts: Iterable[Coordinates] | int,
    length: Coordinates | None = None,
    *,
    character: int = 1,
    other: SignalLike | None = None,
    start: Coordinates | None = None,
    other_start: Coordinates | None = None,
) -> Autocorrelation: ...
def autocorrelation(
    signal: SignalLike,
    shifts: Iterable[Coordinates] | int | None = None,
    length: Coordinates | None = None,
    *,
    character: int = 1,
    other: SignalLike | None = None,
    start: Coordinates | None = None,
    other_start: Coordinates | None = None,
    periodic: bool = False,
) -> Autocorrelation | Array:
    """Return C(r), the sum over n of x[n + r] conj x[n], for a sequence or any signal.

    With `shifts` the result is an `Autocorrelation`. It is exact, unless the terms of a signal are
    not whole. For a sequence the cost grows with the digits of all the numbers. Without `shifts`, a
    signal gives an array of every lag by the FFT, the negative ones at negative indices; signs give
    integers.

    Args:
        signal: a sequence or its name, or any signal.
        shifts: a range, a list or one shift; for a plane, a list of tuples.
        length: n and n + r run below this. Without it, an endless sequence gives the limiting mean.
        character: the character that makes signs or phases of the terms.
        other: where x[n + r] comes from, for a cross-correlation.
        start: the index of the first term.
        other_start: that of the first x[n + r], in `other` or in the same sequence.
        periodic: without `shifts`, take n + r modulo the length.

    >>> rudin.autocorrelation("thue-morse", range(1, 4)).values
    (Fraction(-1, 3), Fraction(-1, 3), Fraction(1, 3))
    >>> rudin.autocorrelation("rudin-shapiro", range(1000), length=1000)[691]
    -77
    >>> rudin.autocorrelation([1, 1, 1, -1])
    array([ 4,  1,  0, -1, -1,  0,  1])
    """
    u = sequence_or_signal(signal, character)
    if shifts is not None and not periodic:
        second = None if other is None else sequence_or_signal(other, character)
        return at_shifts(u, second, shifts, length, character, start, other_start)
    if isinstance(u, Sequence):
        raise InputError("a sequence needs shifts, like range(1, 9), and is not periodic.")
    if any(x is not None for x in (shifts, length, other, start, other_start)):
        raise InputError(
            "a length, another signal and starts go with shifts, and not with periodic."
        )
    x = u.values_for_fft(1 if periodic else 2)
    lags = periodic_correlation(x, x, list(x.shape)) if periodic else aperiodic_correlation(x, x)
    if x.dtype.kind in "iu" and x.min() >= -1 and x.max() <= 1:
        return np.rint(lags, out=lags).astype(np.int64)
    return lags


def cross_correlation(first: SignalLike, second: SignalLike) -> Array:
    """Return the sum of second[n + r] conj first[n] at every lag r, as float64 or complex128.

    The shorter is padded with zeros on each axis, and negative lags stand at negative indices.

    Args:
        first: a real or complex array, of any dimension.
        second: another, of the same dimension.

    >>> rudin.cross_correlation([1, 2], [0, 1, 2]).round() + 0
    array([2., 5., 2., 0., 0.])
    """
    x, y = (Signal.of(signal).values_for_fft(2) for signal in (first, second))
    if x.ndim != y.ndim:
        raise InputError(f"signals of shapes {x.shape} and {y.shape} differ in dimension.")
    shape = np.maximum(x.shape, y.shape)
    require(96 * math.prod(2 * int(side) for side in shape), "bytes of memory", "this transform")
    return aperiodic_correlation(
        *(np.pad(z, [(0, more) for more in shape - z.shape]) for z in (x, y))
    )


def _power(signal: Signal, oversampling: int, half: bool = False) -> Array:
    """Return |FFT|^2 divided by its mean. With `half`, a real signal gives only one half of it."""
    x = signal.values_for_fft(check_integer(oversampling, "the oversampling", 1))
    shape, axes = [oversampling * side for side in x.shape], range(x.ndim)
    real = half and x.dtype.kind != "c"
    values = scale_near_one(x.astype(float if real else complex))[0]
    spectrum = (np.fft.rfftn if real else np.fft.fftn)(values, shape, axes)
    return np.asarray((spectrum.real**2 + spectrum.imag**2) / np.vdot(values, values).real)


def power_spectrum(signal: SignalLike, oversampling: int = 4) -> Array:
    """Return the squared modulus of an array's Fourier transform, scaled to have the mean 1.

    Args:
        signal: a real or complex array, of any dimension.
        oversampling: each axis has so many frequencies for each term, from 0 up to 1 cycle per
            term.

    >>> rudin.power_spectrum([1, 1], oversampling=2).round(6)
    array([2., 1., 0., 1.])
    """
    return _power(Signal.of(signal), oversampling)


@dataclass(frozen=True, repr=False)
class Merit(Shown):
    """The result of `merit`: the figures of merit of a signal, as floats.

    With C the aperiodic autocorrelation, `peak_sidelobe` is the greatest |C(r)| at r != 0, and
    `periodic_peak_sidelobe` the same when the signal repeats. `merit_factor` is C(0)^2 over the sum
    of the other |C(r)|^2. `peak_sidelobe_db` and `integrated_sidelobe_db` give those two in dB,
    relative to C(0). The true ratio of peak to mean power in the spectrum lies between the sampled
    `peak_to_average` and `peak_to_average_bound`.

    >>> barker = rudin.merit([1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1])
    >>> barker.peak_sidelobe, round(barker.merit_factor, 2), round(barker.peak_sidelobe_db, 1)
    (1.0, 14.08, -22.3)
    """

    peak_sidelobe: float
    periodic_peak_sidelobe: float
    merit_factor: float
    peak_to_average: float
    peak_to_average_bound: float = math.inf
    peak_sidelobe_db: float = math.inf
    integrated_sidelobe_db: float = math.inf

    def to_json(self) -> dict[str, Any]:
        """Return the figures of merit. An infinite one becomes null."""
        return {key: None if math.isinf(value) else value for key, value in asdict(self).items()}

    def _table(self) -> Table:
        """Return a table with one row for each figure of merit."""
        rows = tuple((key.replace("_", " "), f"{value:.6g}") for key, value in asdict(self).items())
        return Table(("figure", "value"), rows)

    def _blocks(self) -> list[str | Table]:
        return [self._table()]


def merit(signal: SignalLike, oversampling: int = 4, *, notify: Notify | None = None) -> Merit:
    """Return the sidelobe levels, merit factor and peak-to-average power of an array, as floats.

    `Merit` defines the figures. `sidelobes` gives the first two exactly.

    Args:
        signal: a real or complex array, of any dimension.
        oversampling: the spectrum is sampled at so many frequencies for each term on each axis.
        notify: hears if the array looks like terms that were not turned into signs.

    >>> rudin.merit([1, 1, 1, -1]).merit_factor
    4.0
    """
    checked = Signal.of(signal, notify)
    peak_to_average = float(_power(checked, oversampling, half=True).max())
    x, exponent = scale_near_one(checked.values)
    aperiodic = periodic = autocorrelation(Signal(x))
    for axis, side in enumerate(x.shape):  # The periodic lag r is the sum of the lags r and r - N.
        positive, negative = np.split(np.moveaxis(periodic, axis, 0), [side])
        periodic = np.moveaxis(np.concatenate([positive[:1], positive[1:] + negative]), 0, axis)
    moduli = np.abs(aperiodic).ravel().astype(float)
    energy = float(moduli[1:] @ moduli[1:])
    merit_factor = float(moduli[0] ** 2 / energy) if energy else math.inf
    periodic_peak = float(np.abs(periodic).ravel()[1:].max(initial=0))
    peak = float(moduli[1:].max(initial=0))
    bound = peak_to_average * _between_samples(x.shape, oversampling)
    levels = _decibels((peak / moduli[0]) ** 2), _decibels(1 / merit_factor)
    with np.errstate(over="ignore"):  # Undo the scaling, which was by a power of 2.
        peak, periodic_peak = np.ldexp([peak, periodic_peak], 2 * exponent).tolist()
    return Merit(peak, periodic_peak, merit_factor, peak_to_average, bound, *levels)


def _between_samples(shape: tuple[int, ...], oversampling: int) -> float:
    """Return the factor by which the power can exceed its greatest sample, rounded up.

    With its N frequencies centred, the transform has degree (N - 1) / 2. By M. Riesz's lemma it
    falls from its peak no faster than a cosine of that degree, and a sample is within pi / L.
    """
    falls = (math.cos(math.pi * (side - 1) / (2 * oversampling * side)) for side in shape)
    return (1 + 1e-6) / math.prod(falls) ** 2


def _decibels(power: float) -> float:
    return 10 * math.log10(power) if power else -math.inf
