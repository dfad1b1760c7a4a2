"""What the pictures share: colours, sizes, what to draw by default, and saving."""

import io
import math
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates, Point, check_integer, check_point
from rudin.correlations.correlation import correlation
from rudin.errors import InputError, optional, quoted
from rudin.formats.files import PathLike
from rudin.formats.output import atomic
from rudin.limits import limit, require
from rudin.report.lengths import has_limits, natural_length
from rudin.sequences.base import Sequence
from rudin.sequences.coercion import to_sequence
from rudin.sequences.phases import phases
from rudin.sequences.signals import Signal, SignalLike
from rudin.sequences.term_list import TermList
from rudin.text import joined, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rudin.report.pictures.picture import Picture

Drawn: TypeAlias = Sequence | Signal
Shifts: TypeAlias = int | Iterable[int]

BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#555555"  # Okabe and Ito's palette
RANDOM: dict[str, Any] = {"linestyle": ":", "color": GREY}  # how random terms are drawn
DPI = 100  # so that sizes in inches are whole pixels
_MOST_DIGITS = 250  # of a number of terms; further on, floats overflow or underflow


def blank(width: float, height: float, layout: Literal["constrained"] | None = None) -> "Picture":
    """Return an empty figure, with its size in inches.

    Unlike pyplot, this needs no global state.
    """
    optional("matplotlib.figure", "plot")
    from rudin.report.pictures.picture import Picture

    return Picture((width, height), dpi=DPI, layout=layout)


def chart(x: str, *ys: str) -> list[Any]:
    """Return the axes of a new figure, one above the other for each label in `ys`, sharing `x`."""
    figure = blank(7, 2.8 + 1.3 * len(ys), "constrained")
    panels = figure.subplots(len(ys), sharex=True, squeeze=False)[:, 0]
    for axes, y in zip(panels, ys, strict=True):
        axes.set_ylabel(y)
    panels[-1].set_xlabel(x)
    return list(panels)


def legend(axes: Any, columns: int = 3) -> None:
    """Draw the legend above the axes, where it hides nothing."""
    place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.1}
    axes.legend(
        ncols=columns, frameon=False, fontsize=9, columnspacing=1, handlelength=1.5, **place
    )


def stems(y: str, shifts: list[int], series: dict[str, Array], chance: float = 0) -> Any:
    """Draw one series as stems and any others as squares, and return the axes.

    If `chance` is not 0, a band shows the range within which random terms mostly stay.
    """
    (label, values), *others = series.items()
    (axes,) = chart("shift $r$", y)
    axes.axhline(0, color=GREY, lw=0.8)
    if chance:
        axes.axhspan(-chance, chance, color=GREY, alpha=0.18, lw=0, label="random (95%)")
    axes.vlines(shifts, 0, values, color=BLUE, lw=1)
    axes.plot(shifts, values, "o", ms=4, color=BLUE, label=label)
    axes.locator_params("x", integer=True)
    for label, values in others:
        axes.plot(shifts, values, "s", ms=4, mfc="none", color=ORANGE, label=label)
    if others or chance:
        legend(axes)
    return axes


def listed(shifts: Shifts, least: int = 1, axes: int = 1) -> list[int]:
    """Return the shifts to draw, in order. A single number R stands for 1, ..., R."""
    if not isinstance(shifts, Iterable):
        shifts = range(1, check_integer(shifts, "the number of shifts", least) + 1)
    in_order = sorted(
        {check_integer(r, "a shift", 1) for r in islice(shifts, limit("unknowns") + 1)}
    )
    if len(in_order) < least:
        raise InputError(f"this picture needs {least} or more shifts, like 1..16.")
    # On one axis only the listed shifts are drawn, and on two there is a cell for every one.
    require(len(in_order) if axes == 1 else in_order[-1] ** axes, "unknowns", "this picture")
    require_drawable(1, in_order[-1])
    return in_order


def named(shifts: list[int]) -> str:
    """Return a phrase that refers to the shifts, for a caption."""
    return f"every shift up to {shifts[-1]}" if len(shifts) == shifts[-1] else "all these shifts"


def colours(axes: Any, values: Array, label: str, corner: Point = (0, 0)) -> None:
    """Draw values[x, y] from a corner. Blue is below 0 and red above, if there are both."""
    top = float(np.nanmax(np.abs(values))) or 1.0
    signed = np.nanmin(values) < 0
    scale = ("RdBu_r", -top) if signed else ("Blues", 0)
    edges = [
        edge - 0.5
        for first, side in zip(corner, values.shape, strict=True)
        for edge in (first, first + side)
    ]
    image = axes.imshow(values.T, scale[0], vmin=scale[1], vmax=top, origin="lower", extent=edges)
    axes.set_facecolor("#bbbbbb")  # what has no value
    axes.locator_params(integer=True)
    axes.figure.colorbar(image, label=label)


def finished(axes: Any, u: Drawn, heading: str, *sentences: str) -> "Picture":
    """Add the heading and the caption to the figure of these axes, and return it."""
    figure: Picture = axes.figure
    figure.explain(heading, joined(sentences), printable(u.name))
    return figure


def on_first_axis(u: Sequence, r: int) -> Point:
    """Return the shift by r along the first axis."""
    return (r,) + (0,) * (u.dimension - 1)


def extent(u: Drawn, count: Coordinates | None, line: int, side: int) -> tuple[Point, Point]:
    """Return the shape and the corner of the terms to draw.

    The default is about `line` terms in one dimension, and a square of about `side` in two. A
    signal is drawn whole.
    """
    if u.dimension > 2:
        raise InputError("this picture is for dimension 1 or 2.")
    start = (0,) * u.dimension
    if isinstance(u, Signal):
        return u.window(count).values.shape, start
    default = (natural_length(u, line if u.dimension == 1 else side),) * u.dimension
    if isinstance(u, TermList):
        start, default = (u.offset,), (min(len(u.values), line),)
    return check_point(default if count is None else count, u.dimension, "the count", 1), start


def amplitudes(u: Drawn, shape: Point, start: Point, character: int) -> Array:
    """Return the terms in a box as float64 or complex128."""
    if isinstance(u, Signal):
        x = u.window(shape).values
        return x.astype(np.result_type(x, float))
    return phases(u, shape, start, character=character, dtype="safe")


def with_letters(u: SignalLike) -> Sequence:
    """Return the input as a sequence, and refuse a signal, which has no patterns of letters."""
    if isinstance(u, Signal):
        raise InputError("this picture counts patterns of letters, and a signal has none.")
    return to_sequence(u)


def counted_over(u: Sequence, length: Coordinates | None, reach: int) -> tuple[Point | None, str]:
    """Return the box to count over and a phrase for it. The default is the limit, if it exists."""
    if length is None and has_limits(u):
        if correlation(u, []).limit_exists:
            return None, "in the limit"
        length = (10**6,) * u.dimension
    if length is None and isinstance(u, TermList):
        if len(u.values) <= reach:
            raise InputError(f"the list is too short for shifts up to {reach}. Give more terms.")
        length = len(u.values) - reach
    elif length is None:
        length = 2 * 10**4
    box = check_point(length, u.dimension, "the length", 1)
    return box, f"for N = {brief_text(box)}"


def vanishes(values: Array, box: Point | None) -> bool:
    """Return whether these floats show that some means over the box are all exactly 0."""
    return not values.any() and math.prod(box or [1]) < 10**_MOST_DIGITS


def require_drawable(dimension: int, side: int, what: str = "greatest length") -> None:
    """Refuse a box of this side if it holds more terms than an axis can show."""
    if math.log10(side) * dimension > _MOST_DIGITS:
        raise InputError(f"the axes end at 10^{_MOST_DIGITS} terms. Give a smaller {what}.")


def save_figure(figure: "Figure", path: PathLike, *, caption: bool = True) -> None:
    """Write a figure atomically, as PNG, SVG or PDF by the suffix.

    Args:
        figure: any figure of Matplotlib's.
        path: the file. SVG and PDF are vector files.
        caption: if false, the heading and the caption of one of rudin's are left out, for a paper.

    >>> rudin.save_figure(rudin.plot_terms("plane-1"), "plane.png")
    >>> import os
    >>> os.listdir()
    ['plane.png']
    """
    kind = Path(path).suffix.lower()[1:]
    if kind not in ("png", "svg", "pdf"):
        raise InputError(
            f"{quoted(str(path))} names no picture format. End it in .png, .svg or .pdf."
        )
    picture = io.BytesIO()
    if caption or not hasattr(figure, "without_words"):
        figure.savefig(picture, format=kind, dpi=DPI)
    else:
        with figure.without_words():
            figure.savefig(picture, format=kind, dpi=DPI, bbox_inches="tight")
    with atomic(path) as file:
        file.write(picture.getvalue())
