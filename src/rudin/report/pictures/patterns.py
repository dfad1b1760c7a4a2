"""Pictures of how far the frequencies of patterns are from random. They need no character."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text, decimal_text
from rudin.algebra.integers import Coordinates, Point, check_integer, check_point
from rudin.algebra.numbers.algebraic import Real
from rudin.algebra.numbers.cyclotomic import approximation, number_text
from rudin.correlations.bounds import bound
from rudin.correlations.correlation import correlation
from rudin.correlations.result import Correlation
from rudin.errors import InputError, LimitError
from rudin.limits import try_within_budget
from rudin.report.chance import random_band, random_error
from rudin.report.pictures.frame import (
    BLUE,
    ORANGE,
    RANDOM,
    Shifts,
    chart,
    colours,
    counted_over,
    finished,
    legend,
    listed,
    named,
    on_first_axis,
    require_drawable,
    stems,
    vanishes,
    with_letters,
)
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.dfao import require_dfao
from rudin.text import Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAIRS_SHARE = 4  # of the limits; on a large alphabet the pairs are then left out
_INSTEAD = 1000  # the terms on each axis that are drawn where the limit shows nothing


def plot_convergence(
    u: SequenceLike, shift: Coordinates | None = None, up_to: int = 10**30
) -> "Figure":
    """Draw how far the frequencies of differences and of pairs are from uniform, as the length
    grows.

    Beside the exact values stand random terms, and the proved bound if there is one.

    Args:
        u: a sequence, or its name.
        shift: the distance between the two terms; by default 1.
        up_to: the greatest length.

    >>> rudin.plot_convergence("rudin-shapiro", up_to=10**9).get_suptitle()
    'rudin-shapiro: convergence at shift 1'
    """
    u = with_letters(u)
    u, d = require_dfao(u, "a convergence plot"), u.dimension
    r = check_point(on_first_axis(u, 1) if shift is None else shift, d, "the shift")
    require_drawable(d, check_integer(up_to, "the greatest length", 100))
    require_drawable(1, max(1, *map(abs, r)), "shift")
    top = math.log10(up_to)
    sides = sorted({min(up_to, int(10**x)) for x in np.linspace(1, top, 60 // d)} | {up_to})
    bounds = [bound(u, r, (side,) * d) for side in sides]
    x = np.array(sides, float)
    deviations = np.array([float(b.deviation) for b in bounds]) / x**d
    pairs = try_within_budget(_pair_deviations, u, r, sides, divisor=_PAIRS_SHARE)
    letters = len(u.alphabet)
    panels = {"differences": (deviations, letters)}
    panels |= {} if pairs is None else {"pairs": (pairs, letters**2)}
    upper, *_ = every = chart("length $N$" if d == 1 else "side $N$ of the box", *panels)
    for axes, (label, (values, outcomes)) in zip(every, panels.items(), strict=True):
        axes.loglog(x[values > 0], values[values > 0], "o", ms=3.5, color=BLUE, label=label)
        noise = [random_error(outcomes, (side,) * d) for side in sides]
        axes.loglog(x, noise, label="random (1 s.d.)", **RANDOM)
    if bounds[0].proved is not None:
        proved = np.array([float(b.proved or 0) for b in bounds]) / x**d
        upper.loglog(x, proved, "--", color=ORANGE, lw=1, label="proved bound")
    legend(upper, columns=2)
    zeros = int((deviations == 0).sum())
    pairs_lag = pairs is not None and bounds[0].proved is not None
    also_pairs = "" if pairs is None else ", and below of the pairs"
    return finished(
        upper,
        u,
        f"convergence at shift {brief_text(r)}",
        Text(
            "The greatest distance from uniform among the frequencies of the differences "
            f"$u(n+r) - u(n)${also_pairs}, for $n$ below $N$."
        ),
        "Pairs can become uniform no faster than single letters do." if pairs_lag else "",
        f"The differences are exactly uniform at {zeros} of the {len(sides)} lengths, with no dot."
        if zeros > 0
        else "",
    )


def _pair_deviations(u: Sequence, shift: Point, sides: list[int]) -> Array:
    correlations = (correlation(u, [shift], (side,) * u.dimension) for side in sides)
    return np.array([float(approximation(each.deviation)) for each in correlations])


def plot_correlation(
    u: SequenceLike, shifts: Shifts = 64, length: Coordinates | None = None
) -> "Figure":
    """Draw how much more or less often pairs of letters occur than at random, at each shift.

    Of the equal pairs and of the unequal ones, that furthest from random is drawn with its sign. At
    a length, a band shows what chance would give.

    Args:
        u: a sequence, or its name.
        shifts: a list, or the greatest. They run along the first axis.
        length: how many terms. Without it, the limit; or 1000 terms on each axis if that is
            exactly 0 throughout.

    >>> rudin.plot_correlation("thue-morse", 16).get_suptitle()
    'thue-morse: pairs in the limit'
    """
    u, steps = with_letters(u), listed(shifts)

    def excesses(box: Point | None) -> Array:
        return np.array([_excesses(correlation(u, [on_first_axis(u, r)], box)) for r in steps])

    box, where = counted_over(u, length, steps[-1])
    values, zero = excesses(box), ""
    if vanishes(values, box):
        zero = f"{where.capitalize() if box is None else 'Here'} it is exactly 0 at {named(steps)}."
    if zero and box is None:
        box, where = counted_over(u, (_INSTEAD,) * u.dimension, steps[-1])
        values = excesses(box)

    series = {"equal letters": values[:, 0], "unequal letters": values[:, 1]}
    chance = random_band(len(u.alphabet), box) if box else 0
    axes = stems("frequency minus random", steps, series, chance)
    outside = int((np.abs(values).max(axis=1) > chance).sum())
    band = "Random terms stay in the grey band at 19 shifts in 20. "
    band += f"These are in it at {len(steps) - outside} of the {len(steps)}."
    meaning = Text(
        f"The frequency of a pair $(u(n), u(n+r))$, less $1/{len(u.alphabet) ** 2}$. Of each kind, "
        "the pair that is furthest from 0 is drawn."
    )
    return finished(axes, u, f"pairs {where}", meaning, band * bool(chance), zero)


def _excesses(pairs: Correlation) -> list[float]:
    """Return the greatest excess over random, with its sign, among equal pairs and
    among the rest.
    """
    letters, excesses = len(pairs.sequence.alphabet), []
    for equal, count in ((True, letters), (False, letters**2 - letters)):
        frequencies = [
            frequency for (a, b), frequency in pairs.frequencies.items() if (a == b) == equal
        ]
        frequencies += [Fraction(0)] if len(frequencies) < count else []
        excesses.append(
            max((float(frequency - pairs.random) for frequency in frequencies), key=abs, default=0)
        )
    return excesses


def plot_heatmap(
    u: SequenceLike, shifts: Shifts = 16, length: Coordinates | None = None
) -> "Figure":
    """Draw how far triples are from random, over two shifts; for a plane, pairs over one shift.

    Where those are exactly uniform throughout, quadruples are drawn instead: the terms at 0, r1,
    r2 and r1 + r2, which in a plane are the corners of a rectangle.

    Args:
        u: a sequence, or its name.
        shifts: a list, or the greatest.
        length: how many terms; by default the limit.

    >>> rudin.plot_heatmap("rudin-shapiro", 6).get_suptitle()
    'rudin-shapiro: quadruples in the limit'
    """
    u, steps = with_letters(u), listed(shifts, least=2, axes=2)
    box, where = counted_over(u, length, steps[-1])
    kind, zero = "pairs" if u.dimension == 2 else "triples", ""
    values = _deviations(u, kind, steps, box)
    if not any(values.values()):
        zero = f"For {kind} it is exactly 0 at all these shifts."
        if box is None and len(u.alphabet) > 1:
            with suppress(LimitError, InputError):  # they may cost too much, or have no limit
                kind, values = "quadruples", _deviations(u, "quadruples", steps, box)

    table = np.full((steps[-1] + 1,) * 2, np.nan)
    for (a, b), value in values.items():
        table[a, b] = value
        if u.dimension != 2:
            table[b, a] = value
    (axes,) = chart("shift $r_1$", "shift $r_2$")
    colours(axes, table, "distance from random")
    greatest = max(values.values())
    is_plain = box is None and isinstance(greatest, Fraction)
    maximum = number_text(greatest) if is_plain else decimal_text(approximation(greatest))
    or_omitted = ", or were not asked for" if len(steps) < steps[-1] else ""
    places = {
        "triples": "$n$, $n+r_1$ and $n+r_2$",
        "quadruples": "$n$, $n+r_1$, $n+r_2$ and $n+r_1+r_2$",
    }
    if u.dimension == 2:
        places = {
            "pairs": "$n$ and $n+r$",
            "quadruples": "the corners of an $r_1$ by $r_2$ rectangle",
        }
    return finished(
        axes,
        u,
        f"{kind} {where}",
        Text(f"The greatest distance from random of a pattern's frequency at {places[kind]}."),
        Text(f"It reaches ${maximum}$.") if greatest > 0 else "",
        zero,
        f"Grey cells would repeat a place{or_omitted}.",
    )


def _deviations(u: Sequence, kind: str, shifts: list[int], box: Point | None) -> dict[Point, Real]:
    """Return the deviation at each (r1, r2) whose positions are distinct.

    In one dimension, r1 < r2.
    """
    deviations: dict[Point, Real] = {}
    pattern: list[Point]
    for a, b in product([0, *shifts], repeat=2):
        if u.dimension == 2:
            pattern = [(a, b)] if kind == "pairs" else [(a, 0), (0, b), (a, b)]
        else:
            steps = [a, b] if kind == "triples" else [a, b, a + b]
            pattern = [on_first_axis(u, r) for r in steps]
        distinct = len({(0,) * u.dimension, *pattern}) > len(pattern)
        if distinct and (u.dimension == 2 or a < b):
            deviations[a, b] = correlation(u, pattern, box).deviation
    return deviations
