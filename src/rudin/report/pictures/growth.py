"""The picture of how the sidelobes grow with the length."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.cyclotomic import approximation
from rudin.autocorrelations.sidelobes import sidelobes
from rudin.codes.merit import merit
from rudin.errors import InputError
from rudin.limits import try_within_budget
from rudin.report.chance import is_real, random_peak
from rudin.report.lengths import natural_length
from rudin.report.pictures.frame import (
    BLUE,
    ORANGE,
    RANDOM,
    Drawn,
    amplitudes,
    chart,
    finished,
    legend,
    require_drawable,
)
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.sequences.term_list import TermList
from rudin.text import Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEW_TERMS = 2**16  # up to here a transform in floats is the quickest way to a picture
_MOST_LENGTHS = 40  # more dots would run together


class _Figures(NamedTuple):
    """The sidelobes at one length, as floats. The peak lies from `low` to `high`."""

    terms: float
    low: float
    high: float
    merit_factor: float


def plot_growth(u: SignalLike, up_to: int | None = None, *, character: int = 1) -> "Figure":
    """Draw the peak sidelobe and the merit factor as the length grows, beside those of random
    terms.

    The lengths are powers of the base, or of 2 past base 10, or the first blocks of a morphism.

    Args:
        u: a sequence or its name, or any signal.
        up_to: the greatest length; a peak that is not settled is then drawn as its interval. By
            default they go on as far as the peak is settled quickly.
        character: the character that makes signs or phases of the terms.

    >>> peaks = rudin.plot_growth("rudin-shapiro", 1024).axes[0].lines[0]
    >>> peaks.get_ydata()[-3:]
    array([33., 53., 85.])
    """
    u = sequence_or_signal(u, character)
    figures = list(_figures_by_length(u, up_to, character))
    if len(figures) < 2:
        raise InputError("growth needs two lengths. Give more terms, or a greater --length.")
    terms, low, high, merits = np.array(figures).T
    settled, real = high == low, is_real(u, character)

    power = float(u.power) / u.values.size if isinstance(u, Signal) else 1
    noise = [
        power * random_peak((round(n ** (1 / u.dimension)),) * u.dimension, real) for n in terms
    ]

    upper, lower = chart("number of terms $N$", "peak sidelobe", "merit factor")
    upper.loglog(
        terms[settled], low[settled], "o-", ms=3.5, lw=1, color=BLUE, label="this sequence"
    )
    upper.loglog(terms, noise, label="random (median)", **RANDOM)
    if not settled.all():
        upper.vlines(terms[~settled], low[~settled], high[~settled], ORANGE, label="proved range")
    legend(upper)
    lower.semilogx(terms, merits, "o-", ms=3.5, lw=1, color=BLUE)
    lower.axhline(1, **RANDOM)
    lower.set_ylim(bottom=0)

    slope, x, y = "", np.log(terms[settled]), np.log(low[settled])
    if len(x) > 2:
        exponent = np.polyfit(x[(len(x) - 1) // 2 :], y[(len(x) - 1) // 2 :], 1)[0]
        trend = f"Over the later dots the peak grows about like $N^{exponent:.2f}$"
        if exponent > 1 and not isinstance(u, Signal):  # it cannot go on so, since it stays below N
            trend = f"At the last dot the peak is {math.exp(y[-1] - x[-1]):.0%} of $N$, its bound"
        slope = Text(f"{trend}, and that of random terms grows a little faster than $N^0.5$.")
    last = (
        f"The merit factor ends near {merits[-1]:.3g}; higher is better, and random terms have 1."
    )
    return finished(upper, u, "growth of the sidelobes", slope, last)


def _figures_by_length(u: Drawn, up_to: int | None, character: int) -> Iterator[_Figures]:
    """Yield the figures at each length, until the peak can no longer be found quickly."""
    for side in _sides(u, up_to):
        box = (side,) * u.dimension
        terms = math.prod(box)
        if terms <= _FEW_TERMS or isinstance(u, Signal):
            start = (u.offset,) if isinstance(u, TermList) else (0,) * u.dimension
            by_fft = merit(Signal(amplitudes(u, box, start, character)), oversampling=1)
            yield _Figures(terms, by_fft.peak_sidelobe, by_fft.peak_sidelobe, by_fft.merit_factor)
            continue
        question = partial(sidelobes, u, box, character=character)
        exact = question() if up_to else try_within_budget(question, divisor=32)
        if exact is None or (exact.peak_squared is None and not up_to):
            return
        low, high = exact.bounds[0], exact.bounds[exact.peak_squared is None]
        merit_factor = approximation(exact.merit_factor or 0)
        yield _Figures(float(terms), float(low), float(high), float(merit_factor))


def _sides(u: Drawn, up_to: int | None) -> list[int]:
    """Return the supertile lengths at which to draw, evenly thinned out if there are many."""
    top = (
        2 ** (40 // u.dimension)
        if up_to is None
        else check_integer(up_to, "the greatest length", 2)
    )
    if isinstance(u, TermList | Signal) and up_to is None:
        top = min(u.values.shape)
    require_drawable(u.dimension, top)
    last = top.bit_length() - 1
    sides = {2**power for power in range(last, 0, -(1 + last // (_MOST_LENGTHS + 1)))}
    sides = sides if isinstance(u, Signal) else {natural_length(u, side) for side in sides}
    return sorted(side for side in sides if side**u.dimension >= 4)
