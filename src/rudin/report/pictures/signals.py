"""Pictures of the first terms as a signal: their partial sums and their spectrum."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, brief
from rudin.codes.merit import power_spectrum
from rudin.diffraction.spectrum import spectrum
from rudin.limits import attempt, require
from rudin.report.chance import is_real, random_power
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

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ATOMS = 8  # more would crowd the picture
_BANDS = 128  # each is then a few pixels wide
_FLOOR = -30  # dB


def plot_sums(u: SignalLike, count: Coordinates | None = None, *, character: int = 1) -> "Figure":
    """The partial sums of the first terms, beside the reach of a random walk.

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
    sums, size = terms.cumsum(axis=0), float(np.sqrt(np.mean(abs(terms) ** 2)))
    sums = sums.cumsum(axis=1) if u.dimension == 2 else sums
    real = sums.dtype.kind != "c"
    if u.dimension == 2:
        (axes,) = chart("side $M_1$", "side $M_2$")
        colours(axes, sums if real else np.abs(sums), "sum" if real else "size of the sum", (1, 1))
    else:
        axes = _curve(sums, size) if real else _path(sums, size)
        legend(axes)
    wander = size * math.sqrt(sums.size)
    reading = "" if isinstance(u, Signal) else f", read as {'signs' if real else 'phases'}"
    first = "M" if u.dimension == 1 else "M1 x M2"
    reach = f"Its size reaches about {np.abs(sums).max():.3g};"
    if real:
        reach = f"It stays from {sums.min() + 0:.6g} to {sums.max() + 0:.6g};"
    return finished(
        axes,
        u,
        f"partial sums of {brief(shape)} terms",
        f"The sum of the first {first} terms{reading}.",
        reach,
        f"a random walk of this length ends {wander:.3g} from 0 in root mean square.",
    )


def _curve(sums: Array, size: float) -> Any:
    (axes,) = chart("number of terms $M$", "sum")
    counts = np.arange(1, len(sums) + 1)
    axes.plot(counts, sums, lw=0.8, color=BLUE, label="this sequence")
    axes.plot(counts, size * np.sqrt(counts), label="random (1 s.d.)", **RANDOM)
    axes.plot(counts, -size * np.sqrt(counts), **RANDOM)
    return axes


def _path(sums: Array, size: float) -> Any:
    (axes,) = chart("real part", "imaginary part")
    path = np.append(0, sums)
    circle = size * math.sqrt(len(sums)) * np.exp(1j * np.linspace(0, math.tau, 200))
    axes.plot(path.real, path.imag, lw=0.6, color=BLUE, label="this sequence")
    axes.plot(circle.real, circle.imag, label="random (r.m.s.)", **RANDOM)
    axes.plot(path.real[-1], path.imag[-1], "o", mfc="none", color=ORANGE, label="end")
    axes.set_aspect("equal", adjustable="datalim")
    return axes


def plot_spectrum(u: SignalLike, count: Coordinates | None = None, character: int = 1) -> "Figure":
    """The power spectrum of the first terms, in dB above its mean.

    In one dimension it is drawn as the greatest and the mean power of 128 bands, above its
    distribution function. The heaviest atoms of a sequence in base k are marked.

    Args:
        u: a sequence or its name, or any signal.
        count: how many terms; by default about 4096 or 32x32, or all of a signal.
        character: the character that makes signs or phases of the terms.

    >>> figure = rudin.plot_spectrum("rudin-shapiro")
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['power in dB', 'share of the power']
    """
    u = sequence_or_signal(u, character)
    shape, start = extent(u, count, 4096, 32)
    power = power_spectrum(Signal(amplitudes(u, shape, start, character)))
    noise = 10 * math.log10(random_power(shape, is_real(u, character)))
    if u.dimension == 1:
        atoms = _heaviest_atoms(u, character)
        axes = _bands(power, noise, {t: mass * shape[0] for t, mass in atoms.items()})
        meaning = (
            "Above: the power in each band of frequencies. Below: the share of the power up to "
            "each frequency, where the dotted diagonal is a flat spectrum and a jump is an atom."
        )
        if atoms:
            which = f"{len(atoms)} heaviest atoms" if len(atoms) > 1 else "atom"
            meaning += f" The triangles mark its {which}, each at N times its exact mass."
    else:
        (axes,) = chart("frequency along $n_1$", "frequency along $n_2$")
        image = axes.imshow(_decibels(power).T, "magma", origin="lower", extent=(0, 1, 0, 1))
        axes.figure.colorbar(image, label="power in dB")
        meaning = "The power at each pair of frequencies, in cycles per term."
    return finished(
        axes,
        u,
        f"spectrum of {brief(shape)} terms",
        meaning,
        f"The greatest sample is {_decibels(power.max()):.1f} dB above the mean;",
        f"random terms would reach about {noise:.0f} dB.",
        f"Anything below {_FLOOR} dB is drawn there." * _reaches_the_floor(axes),
    )


def _reaches_the_floor(axes: Any) -> bool:
    """Whether the scale of the power goes down to where it is cut off."""
    least = axes.images[0].get_clim()[0] if axes.images else axes.get_ylim()[0]
    return bool(least <= _FLOOR)


def _heaviest_atoms(u: Drawn, character: int) -> dict[float, float]:
    """The mass at some frequencies, if that is quick to find."""
    if isinstance(u, Signal) or u.as_automatic() is None:
        return {}
    question = partial(spectrum, u, character=character, figures=False, atoms=_ATOMS)
    found = attempt(question, divisor=8)
    return {float(t): float(mass) for t, mass in (found and found.strongest) or ()}


def _decibels(power: Array) -> Array:
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (_FLOOR / 10))))


def _bands(power: Array, noise: float, atoms: dict[float, float]) -> Any:
    upper, lower = chart("frequency (cycles per term)", "power in dB", "share of the power")
    bands = np.array_split(power, min(_BANDS, len(power)))
    edges = np.cumsum([0, *map(len, bands)]) / len(power)
    greatest, means = np.array([(band.max(), band.mean()) for band in bands]).T
    upper.stairs(_decibels(greatest), edges, baseline=None, color=ORANGE, label="greatest")
    upper.stairs(_decibels(means), edges, baseline=None, color=BLUE, lw=1.6, label="mean")
    upper.axhline(noise, label="peak of random terms", **RANDOM)
    if atoms:
        heights = _decibels(np.array(list(atoms.values())))
        upper.plot(list(atoms), heights, "v", ms=5, color="black", clip_on=False, label="atom")
    legend(upper, columns=2 if atoms else 3)
    shares = np.append(0, power.cumsum()) / power.sum()
    lower.plot(np.linspace(0, 1, len(shares)), shares, color=BLUE)
    lower.plot([0, 1], [0, 1], **RANDOM)
    lower.set(xlim=(0, 1), ylim=(0, 1))
    return upper
