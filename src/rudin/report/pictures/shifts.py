"""Pictures of the autocorrelation: its signed values and its sidelobes."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates, Point
from rudin.algebra.transforms.fourier import scale_near_one
from rudin.codes.merit import autocorrelation
from rudin.correlations.correlation import correlation
from rudin.errors import InputError
from rudin.limits import require
from rudin.report.chance import is_real, random_peak
from rudin.report.pictures.frame import (
    BLUE,
    ORANGE,
    RANDOM,
    Drawn,
    Shifts,
    amplitudes,
    chart,
    colours,
    counted_over,
    extent,
    finished,
    legend,
    listed,
    named,
    stems,
    vanishes,
)
from rudin.sequences.base import Sequence
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.text import Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFAULT_SHIFTS = {1: 32, 2: 8}  # on each axis, by the dimension
_BAND = 1.96  # standard deviations, within which a mean of random terms stays 19 times in 20
_NOISE = 1e-13  # the share of C(0) that the rounding of a transform stays below


def plot_autocorrelation(
    u: SignalLike,
    shifts: Shifts | None = None,
    length: Coordinates | None = None,
    *,
    character: int = 1,
) -> "Figure":
    """Draw the mean of psi(n + r) conj psi(n) with its sign, at some small shifts.

    Where the limit is exactly 0 throughout, the caption says so and `plot_sidelobes` is drawn
    instead.

    Args:
        u: a sequence or its name, or any signal.
        shifts: a list, or the greatest; by default 32, or 8 on each axis of a plane.
        length: how many terms. Without it, an endless sequence shows the limit.
        character: the character that makes signs or phases of the terms.

    >>> stems = rudin.plot_autocorrelation("thue-morse", 4).axes[0].lines[-1]
    >>> stems.get_ydata().round(3)
    array([-0.333, -0.333,  0.333, -0.333])
    """
    u = sequence_or_signal(u, character)
    extent(u, length, 1, 1)
    if shifts is None:
        shifts = _DEFAULT_SHIFTS[u.dimension]
        shifts = max(1, min(shifts, min(u.values.shape) - 1)) if isinstance(u, Signal) else shifts
    steps = listed(shifts, axes=u.dimension)
    if isinstance(u, Signal):
        u = u.window(length)
        box: Point | None = u.values.shape
        where, values = f"of {brief_text(u.values.shape)} terms", _signal_means(u, steps)
    else:
        box, where = counted_over(u, length, 0)
        values = (_line_means if u.dimension == 1 else _plane_means)(u, steps, box, character)
    known, remark = values[~np.isnan(values)], ""
    if len(known) < values.size - (u.dimension == 2):
        remark = "Shifts that have no limit, or were not asked for, are left blank."
    elif vanishes(known, box):
        remark = f"The autocorrelation {where} is exactly 0 at {named(steps)}."
        if box is None:
            return _sidelobes(u, None, character, remark)

    scaled = ", over the mean power" if isinstance(u, Signal) else ""
    meaning = Text(
        f"The mean of {_product(u, character)}{scaled}: 1 if the terms repeat, 0 if random."
    )
    if u.dimension == 2:
        (axes,) = chart("shift $r_1$", "shift $r_2$")
        label = "real part of the mean" if known.imag.any() else "mean"
        colours(axes, values.real, label, (-steps[-1], 0))
    else:
        parts = {"real part": values.real}
        if known.imag.any():
            parts["imaginary"] = values.imag
        chance = _BAND / math.sqrt(float(min(box[0], 10**300))) if box else 0
        axes = stems(
            "mean", steps, parts if len(parts) > 1 else {"these terms": values.real}, chance
        )
    return finished(axes, u, f"autocorrelation {where}", meaning, remark)


def _product(u: Drawn, character: int) -> str:
    """Return the markup of a phrase that says what an autocorrelation adds up."""
    if isinstance(u, Signal):
        return (
            f"the term at $n+r$ times {'that' if is_real(u, 1) else 'the conjugate of that'} at $n$"
        )
    if is_real(u, character):
        return "the sign at $n+r$ times that at $n$"
    return "the phase at $n+r$ divided by that at $n$"


def _signal_means(signal: Signal, shifts: list[int]) -> Array:
    """Return C(r) / C(0) for a signal, in the same layout as the means of a sequence."""
    room = [(0, max(0, shifts[-1] + 1 - side)) for side in signal.values.shape]
    lags = autocorrelation(Signal(scale_near_one(np.pad(signal.values, room) * 1.0)[0]))
    lags = np.where(abs(lags) > _NOISE * abs(lags.flat[0]), lags / lags.flat[0], 0) + 0j
    if signal.dimension == 1:
        return np.asarray(lags[shifts])
    values = np.full((2 * shifts[-1] + 1, shifts[-1] + 1), np.nan, complex)
    for a, b in _plane_shifts(shifts):
        values[a + shifts[-1], b] = lags[a, b]
    return values


def _plane_shifts(shifts: list[int]) -> Iterator[Point]:
    return filter(any, product([*(-r for r in shifts), 0, *shifts], [0, *shifts]))


def _line_means(u: Sequence, shifts: list[int], box: Point | None, character: int) -> Array:
    length = box[0] if box else None
    values = autocorrelation(u, shifts, length, character=character)
    scale = Fraction(1, length or 1)
    return np.array([np.nan if x is None else complex(x * scale) for x in values], complex)


def _plane_means(u: Sequence, shifts: list[int], box: Point | None, character: int) -> Array:
    """Return the means at [r1 + the greatest shift, r2]. Those at -r are their conjugates."""
    values = np.full((2 * shifts[-1] + 1, shifts[-1] + 1), np.nan, complex)
    scale = Fraction(1, math.prod(box or [1]))
    for a, b in _plane_shifts(shifts):
        if (pairs := correlation(u, [(a, b)], box)).limit_exists:
            values[a + shifts[-1], b] = complex(pairs.signed(character) * scale)
    return values


def plot_sidelobes(
    u: SignalLike, length: Coordinates | None = None, *, character: int = 1
) -> "Figure":
    """Draw the aperiodic autocorrelation C(r) of the first terms at every shift, with its peak.

    Real terms give C(r) itself, and complex ones its size.

    Args:
        u: a sequence or its name, or any signal.
        length: how many terms; by default about 1024 or 32x32, or all of a signal.
        character: the character that makes signs or phases of the terms.

    >>> print(rudin.plot_sidelobes("rudin-shapiro", 1000).get_supxlabel())
    C(r) sums the sign at n+r times that at n, within these terms. The peak is 77, first at shift
    691; random terms would reach about 90.
    """
    return _sidelobes(sequence_or_signal(u, character), length, character)


def _sidelobes(u: Drawn, length: Coordinates | None, character: int, why: str = "") -> "Figure":
    shape, start = extent(u, length, 1024, 32)
    terms, real = math.prod(shape), is_real(u, character)
    if terms < 2:
        raise InputError("one term has no sidelobes. Give a length of 2 or more.")
    require(16 * terms, "table entries", "this picture", "Draw fewer terms, or the growth")
    x = Signal(amplitudes(u, shape, start, character))
    lags, is_integral = autocorrelation(x), real and x.is_integral
    power = abs(lags.flat[0]) / terms
    # Rounding makes equal peaks equal, so that the first is marked.
    values = (
        np.rint(lags) if is_integral else ((lags if real else abs(lags)) / power).round(6) * power
    )
    values.flat[0] = np.nan
    peak, noise = np.nanmax(np.abs(values)), random_peak(shape, real) * power
    label, place = "$C(r)$" if real else "$|C(r)|$", ""
    if u.dimension == 2:
        (axes,) = chart("shift $r_1$", "shift $r_2$")
        colours(axes, np.fft.fftshift(values), label, tuple(1 - side for side in shape))
    else:
        first = int(np.nanargmax(np.abs(values[:terms])))
        place = f", first at shift {first}"
        (axes,) = chart("shift $r$", label)
        axes.plot(values[:terms], lw=0.6, color=BLUE)
        axes.plot(first, values[first], "o", mfc="none", color=ORANGE, label="peak")
        levels = [noise, -noise] if real else [noise]
        axes.hlines(levels, 0, terms - 1, label="peak of random terms", **RANDOM)
        legend(axes)
    return finished(
        axes,
        u,
        f"sidelobes of {brief_text(shape)} terms",
        why,
        Text(f"$C(r)$ sums {_product(u, character)}, within these terms."),
        f"The peak is {f'{peak:.0f}' if is_integral else f'about {peak:.4g}'}{place};",
        f"random terms would reach about {noise:{'.0f' if noise >= 10 else '.2g'}}.",
    )
