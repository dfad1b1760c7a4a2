"""The picture of the partial sums of the first terms."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates
from rudin.correlations.correlation import correlation
from rudin.limits import require, try_within_budget
from rudin.report.lengths import has_limits
from rudin.report.pictures.frame import (
    BLUE,
    ORANGE,
    RANDOM,
    Drawn,
    amplitudes,
    chart,
    colours,
    extent,
    finished,
    legend,
)
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.text import Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DWARFED = 8  # sums so many times smaller than a random walk's are drawn without it
_DOTS = {"linestyle": "", "marker": ".", "ms": 2}  # for those, as lines would fill the picture
_FEW = 400  # terms, whose line can still be followed
_MEAN_SHARE = 8  # of the limits


def plot_sums(u: SignalLike, count: Coordinates | None = None, *, character: int = 1) -> "Figure":
    """Draw the partial sums of the first terms, less their limiting mean if they have one.

    Real terms give a curve, complex ones a path in the plane, and a box the sums over all boxes
    with a corner at 0.

    Args:
        u: a sequence or its name, or any signal.
        count: how many terms; by default about 4096 or 128x128, or all of a signal.
        character: the character that makes signs or phases of the terms.

    >>> print(rudin.plot_sums("thue-morse").get_supxlabel())
    The sum of the first M terms, read as signs. It stays from -1 to 1; a random walk of this length
    ends 64 from 0 in root mean square.
    """
    u = sequence_or_signal(u, character)
    shape, start = extent(u, count, 4096, 128)
    require(4 * math.prod(shape), "table entries", "this picture", "Draw fewer terms")
    terms = amplitudes(u, shape, start, character)
    mean = _mean(u, character)
    terms = terms - (mean if np.iscomplexobj(terms) else mean.real)
    sums, term_size = terms.cumsum(axis=0), float(np.sqrt(np.mean(abs(terms) ** 2)))
    sums = sums.cumsum(axis=1) if u.dimension == 2 else sums
    real = sums.dtype.kind != "c"
    walk_size = term_size * math.sqrt(sums.size)
    if u.dimension == 2:
        (axes,) = chart("side $M_1$", "side $M_2$")
        colours(axes, sums if real else np.abs(sums), "sum" if real else "size of the sum", (1, 1))
    else:
        # Beside sums that stay small, a random walk would leave them a line or a dot.
        term_size = term_size if np.abs(sums).max() * _DWARFED > walk_size else 0
        axes = _curve(sums, term_size) if real else _path(sums, term_size)
        if term_size:
            legend(axes)
    reading = "" if isinstance(u, Signal) else f", read as {'signs' if real else 'phases'}"
    reading += ", less their mean" if mean else ""
    first = "$M$" if u.dimension == 1 else "$M_1$ by $M_2$"
    reach = f"Its size reaches about {np.abs(sums).max():.3g};"
    if real:
        reach = f"It stays from {sums.min() + 0:.6g} to {sums.max() + 0:.6g};"
    return finished(
        axes,
        u,
        f"partial sums of {brief_text(shape)} terms",
        Text(f"The sum of the first {first} terms{reading}."),
        reach,
        f"a random walk of this length ends {walk_size:.3g} from 0 in root mean square.",
    )


def _mean(u: Drawn, character: int) -> complex:
    """Return the limiting mean of an infinite sequence if it is quick to find, and otherwise 0."""
    if isinstance(u, Signal) or not has_limits(u):
        return 0
    letters = try_within_budget(correlation, u, [], divisor=_MEAN_SHARE)
    return complex(letters.signed(character)) if letters and letters.limit_exists else 0


def _curve(sums: Array, size: float) -> Any:
    (axes,) = chart("number of terms $M$", "sum")
    counts = np.arange(1, len(sums) + 1)
    style: dict[str, Any] = {"lw": 0.8} if size or len(sums) <= _FEW else _DOTS
    axes.plot(counts, sums, color=BLUE, label="this sequence", **style)
    if size:
        axes.plot(counts, size * np.sqrt(counts), label="random (1 s.d.)", **RANDOM)
        axes.plot(counts, -size * np.sqrt(counts), **RANDOM)
    return axes


def _path(sums: Array, size: float) -> Any:
    (axes,) = chart("real part", "imaginary part")
    path = np.append(0, sums)
    style: dict[str, Any] = {"lw": 0.6} if size else _DOTS
    axes.plot(path.real, path.imag, color=BLUE, label="this sequence", **style)
    if size:
        circle = size * math.sqrt(len(sums)) * np.exp(1j * np.linspace(0, math.tau, 200))
        axes.plot(circle.real, circle.imag, label="random (r.m.s.)", **RANDOM)
        axes.plot(path.real[-1], path.imag[-1], "o", mfc="none", color=ORANGE, label="end")
    axes.set_aspect("equal", adjustable="datalim")
    return axes
