"""The picture of a spectrum: its atoms as stems or discs, over the rest of its power."""

import math
from contextlib import suppress
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates
from rudin.codes.merit import power_spectrum
from rudin.errors import InputError
from rudin.limits import try_within_budget
from rudin.report.chance import is_real, random_power
from rudin.report.pictures.frame import (
    BLUE,
    ORANGE,
    RANDOM,
    Drawn,
    amplitudes,
    chart,
    extent,
    finished,
    legend,
)
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.spectral_measure.result import POINT, Atom, Spectrum
from rudin.spectral_measure.spectrum import spectrum

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ATOMS = {1: (24, 8, 1), 2: (64, 16, 1)}  # by the dimension: the most that are quick to find
_SHARE = 4  # of the limits, for each of those attempts
_BANDS = 256  # each is then a few pixels wide
_DISC = 900  # square points, for the heaviest atom of a plane
_GREY = "#b8b8b8"


def plot_spectrum(u: SignalLike, count: Coordinates | None = None, character: int = 1) -> "Figure":
    """Draw the heaviest atoms with their masses, over the rest of the power of the first terms.

    In one dimension the atoms are stems, above the distribution function of the power. In a plane
    they are discs, with areas in proportion to the masses. A signal has only its power.

    Args:
        u: a sequence or its name, or any signal.
        count: how many terms; by default about 4096 or 32x32, or all of a signal.
        character: the character that makes signs or phases of the terms.

    >>> figure = rudin.plot_spectrum("fibonacci")
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['mass of an atom', 'share of the power']
    """
    u = sequence_or_signal(u, character)
    shape, start = extent(u, count, 4096, 32)
    terms = amplitudes(u, shape, start, character)
    power, measure = power_spectrum(Signal(terms)), _with_atoms(u, character)
    atoms = (measure and measure.strongest) or ()
    rest = None if measure and measure.type == POINT else _power_beside(atoms, terms)
    if u.dimension == 1:
        axes, marks = _line(atoms, rest, power), "The stems show"
        below = "Below is the share of the power up to each frequency; the diagonal would be flat."
    else:
        axes, marks, below = _plane(atoms, rest), "The areas of the discs show", ""
    which = (
        f"masses of its {len(atoms)} heaviest atoms" if atoms[1:] else "mass of its heaviest atom"
    )
    left = "the rest of " if atoms else ""
    noise = random_power(shape, is_real(u, character))
    return finished(
        axes,
        u,
        "spectrum" if atoms else f"spectrum of {brief_text(shape)} terms",
        f"{marks} the {which}." if atoms else "",
        f"Grey is {left}the power of the first {brief_text(shape)} terms, where 1 is flat."
        if rest is not None
        else "",
        below,
        (
            f"The greatest sample is {_decibels(power.max()):.1f} dB above the mean; random terms "
            f"would reach about {_decibels(noise):.0f} dB."
        )
        if not atoms
        else "",
    )


def _decibels(power: float) -> float:
    return 10 * math.log10(power)


def _with_atoms(u: Drawn, character: int) -> Spectrum | None:
    """Return the spectrum with some of its heaviest atoms, if those are quick to find."""
    if isinstance(u, Signal) or u._as_dfao() is None:
        return None
    with suppress(InputError):  # they cannot be listed
        for count in _ATOMS[u.dimension]:
            question = partial(spectrum, u, character=character, figures=False, atoms=count)
            if measure := try_within_budget(question, divisor=_SHARE):
                return measure
    return None


def _power_beside(atoms: tuple[Atom, ...], terms: Array) -> Array:
    """Return the power spectrum after subtracting some atoms, relative to the original
    mean power.
    """
    rest, points = terms.astype(complex), np.moveaxis(np.indices(terms.shape), 0, -1)
    for atom in atoms:
        wave = np.exp(2j * np.pi * points @ np.atleast_1d(atom.at))
        rest -= wave * np.mean(rest / wave)
    share = np.mean(abs(rest) ** 2) if atoms else 1
    return np.asarray(power_spectrum(Signal(rest)) * share) if share else np.zeros(terms.shape)


def _line(atoms: tuple[Atom, ...], rest: Array | None, power: Array) -> Any:
    label = "mass of an atom" if atoms else "density"
    upper, lower = chart("frequency, in cycles per term", label, "share of the power")
    shares = np.append(0, power.cumsum() / power.sum())
    lower.plot(np.linspace(0, 1, len(shares)), shares, color=BLUE)
    lower.plot([0, 1], [0, 1], **RANDOM)
    lower.set(xlim=(-0.01, 1.01), ylim=(0, 1))
    if rest is not None:
        behind = upper.twinx() if atoms else upper
        bands = np.array_split(rest, min(_BANDS, len(rest)))
        edges = np.cumsum([0, *map(len, bands)]) / len(rest)
        behind.stairs([band.mean() for band in bands], edges, fill=True, color=_GREY)
        behind.set_ylabel("density of the rest" if atoms else "density")
        upper.set(zorder=behind.get_zorder() + 1, facecolor="none")
        if not atoms:
            upper.axhline(1, label="flat", **RANDOM)
            legend(upper)
    if atoms:
        places, masses = [atom.at for atom in atoms], [float(atom.mass) for atom in atoms]
        upper.vlines(places, 0, masses, color=BLUE, lw=1.5)
        upper.plot(places, masses, "o", ms=3.5, color=BLUE, label="atom")
    upper.set_ylim(bottom=0)
    return upper


def _plane(atoms: tuple[Atom, ...], rest: Array | None) -> Any:
    (axes,) = chart("frequency along $n_1$", "frequency along $n_2$")
    axes.figure.set_size_inches(6, 5)
    if rest is not None:
        edges = [edge - 0.5 / side for side in rest.shape for edge in (0, 1)]
        image = axes.imshow(rest.T, "Greys", vmin=0, origin="lower", extent=edges)
        axes.figure.colorbar(image, label="density of the rest" if atoms else "density")
    discs = [
        (*np.add(atom.at, turn), _DISC * float(atom.mass) / float(atoms[0].mass))
        for atom in atoms
        for turn in product(*({0, int(t == 0)} for t in atom.at))  # the frequency 0 is also 1
    ]
    if discs:
        axes.scatter(*zip(*discs, strict=True), color=ORANGE, lw=0, label="atom")
    axes.set(xlim=(-0.08, 1.08), ylim=(-0.08, 1.08), aspect="equal")
    return axes
