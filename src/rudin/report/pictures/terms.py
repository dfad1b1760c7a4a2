"""Pictures of the terms themselves, with a whole number of pixels for each."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates
from rudin.catalogue import named
from rudin.limits import require
from rudin.report.pictures.frame import (
    BLUE,
    DPI,
    ORANGE,
    blank,
    chart,
    colours,
    extent,
    finished,
    legend,
)
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import require_block_additive
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _cells(figure: "Figure", u: Sequence, terms: Array, box: tuple[int, int, int, int]) -> Any:
    """Draw terms[x, y] in a box of pixels, given as left, bottom, width and height."""
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap

    letters = len(u.alphabet)
    palette = colormaps["viridis"].resampled(letters)
    if letters == 2:
        palette = ListedColormap(["white", BLUE])
    width, height = figure.get_size_inches() * DPI
    axes = figure.add_axes((box[0] / width, box[1] / height, box[2] / width, box[3] / height))
    ranks = np.searchsorted(u.alphabet, terms.T)
    style: dict[str, Any] = {"origin": "lower", "interpolation": "none", "aspect": "auto"}
    axes.imshow(ranks, palette, vmin=-0.5, vmax=letters - 0.5, **style)
    axes.spines[:].set_position(("outward", 2))
    return axes


def plot_terms(u: SignalLike, count: Coordinates | None = None) -> "Figure":
    """Draw the first terms as a strip or a plane, with a colour for each letter.

    Each gets a whole number of pixels. Of a signal, the amplitudes are drawn.

    Args:
        u: a sequence or its name, or any signal.
        count: how many terms; by default about 256 or 128x128, or all of a signal.

    >>> rudin.plot_terms("plane-1", (64, 64)).get_suptitle()
    'plane-1: the first 64x64 terms'
    """
    u = sequence_or_signal(u)
    return _amplitudes(u, count) if isinstance(u, Signal) else terms_within(768, u, count)


def _amplitudes(signal: Signal, count: Coordinates | None) -> "Figure":
    shape, _ = extent(signal, count, 1, 1)
    require(math.prod(shape), "table entries", "this picture", "Draw fewer terms")
    x = signal.window(shape).values
    is_complex = np.iscomplexobj(x)
    if signal.dimension == 2:
        (axes,) = chart("$n_1$", "$n_2$")
        colours(axes, x.real * 1.0, "real part" if is_complex else "amplitude")
    else:
        (axes,) = chart("$n$", "amplitude")
        edges = np.arange(len(x) + 1) - 0.5
        axes.stairs(x.real, edges, baseline=None, color=BLUE, label="real part")
        if is_complex:
            axes.stairs(x.imag, edges, baseline=None, color=ORANGE, ls="--", label="imaginary")
            legend(axes)
    return finished(axes, signal, f"{brief_text(shape)} terms", "The amplitude of each term.")


def terms_within(pixels: int, u: Sequence, count: Coordinates | None = None) -> "Figure":
    """Draw the terms of a sequence, enlarged as far as they fit within this many pixels."""
    shape, start = extent(u, count, pixels // 3, pixels // 6)
    require(max(shape) ** 2 // 2, "table entries", "this picture", "Draw fewer terms")
    zoom = max(1, pixels // max(shape))
    width, height = shape[0] * zoom, 70 if u.dimension == 1 else shape[1] * zoom
    figure = blank((width + 170) / DPI, (height + 120) / DPI)
    axes = _cells(figure, u, u.terms(shape, start).reshape(shape[0], -1), (70, 55, width, height))
    if u.dimension == 1:
        axes.set(xlabel="$n$" if start == (0,) else "place in the list, from 0", yticks=[])
    else:
        axes.set(xlabel="$n_1$", ylabel="$n_2$")
    beside = axes.inset_axes((1 + 14 / width, 0, 14 / width, 1))
    ticks = range(0, len(u.alphabet), -(-len(u.alphabet) // 4))
    key = figure.colorbar(axes.images[0], beside, label="letter")
    key.set_ticks(ticks, labels=[str(u.alphabet[t]) for t in ticks])
    caption = "Each cell is one term, and its colour is the letter."
    return finished(axes, u, f"the first {brief_text(shape)} terms", caption)


def plot_paper_figure() -> "Figure":
    """Redraw the figure of Marcovici, Stoll and Tahay: four sequences, at sides 2^7 and 2^10.

    >>> len(rudin.plot_paper_figure().axes)
    8
    """
    width, height, row_height = 2520, 4600, 1130  # pixels
    figure = blank(width / DPI, height / DPI)
    for row in range(4):
        u = require_block_additive(named(f"plane-{row + 1}"), "the figure")
        bottom = 70 + (3 - row) * row_height
        weights = "\n".join(" ".join(map(str, line)) for line in u.weights.tolist())
        middle, text = (bottom + 512) / height, f"{u.name}\n\n{weights}"
        figure.text(0.015, middle, text, size=24, family="monospace", va="center")
        for left, side in ((330, 2**7), (1470, 2**10)):
            axes = _cells(figure, u, u.terms((side, side)), (left, bottom, 1024, 1024))
            axes.set_xlabel("$n_1$", size=18)
            axes.set_ylabel("$n_2$", size=18)
            axes.tick_params(labelsize=16)
    caption = "Each row: the weights of a plane, its first 128x128 terms, and its first 1024x1024."
    figure.text(0.5, 1 - 42 / height, caption, size=24, ha="center", va="center")
    return figure
