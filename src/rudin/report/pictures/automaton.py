"""The drawing of a small automaton."""

import cmath
import math
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from rudin.errors import InputError
from rudin.formats.writing.diagrams import drawing
from rudin.report.pictures.frame import BLUE, blank, finished
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import require_dfao
from rudin.sequences.signals import Signal
from rudin.text import Text, markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STATES = 16  # on one circle; with more, the arrows cannot be followed
_SPACING = 4.5  # between two neighbours, in radii of a state
_SAG = 1.0  # an arrow bends by this over its length, so that two opposite ones lie apart
_WIDEST = 9  # characters in a line of a label
_LONGEST_LABEL = 200  # characters; the circle grows with the labels, and soon fills no page
_ALONG = 0.4, 0.3, 0.5, 0.22, 0.6, 0.15, 0.7  # shares of an arrow, at which its label may stand
_CLEAR = 1.4  # radii from the states and the other labels, which is room enough
_LOOP = 0.75  # the radius of a loop
_ENTRY = cmath.rect(1, 0.78 * math.pi)  # the side from which the first state is entered
_INCHES = 0.26  # for the radius of a state
_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 12, "shrinkA": 0, "shrinkB": 0}
_ON_WHITE: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}


def plot_automaton(u: SequenceLike | Signal) -> "Figure":
    """Draw the minimal automaton, with the term of each state and the digits of each arrow.

    For a morphism that is not uniform, the digits are those of its own numeration.

    Args:
        u: an automatic or morphic sequence of up to 16 states, or its name.

    >>> rudin.plot_automaton("rudin-shapiro").get_suptitle()
    'rudin-shapiro: automaton of 4 states'
    """
    if isinstance(u, Signal):
        raise InputError("a signal has no automaton. `rudin identify` seeks one for whole terms.")
    u = require_dfao(u, "this picture")
    states, arrows, kind = drawing(u, minimal=True)
    if len(states) > _MOST_STATES:
        raise InputError(
            f"this automaton has {len(states)} states, and the picture takes {_MOST_STATES}. "
            "Write it for Graphviz, with `rudin export --to dot`."
        )
    longest_label = max(map(len, arrows.values()))
    if longest_label > _LONGEST_LABEL:
        raise InputError(
            f"an arrow of this automaton has a label of {longest_label} characters, and the "
            f"picture takes {_LONGEST_LABEL}. Write it for Graphviz, with `rudin export --to dot`."
        )
    count = len(states)
    labels = {ends: "\n".join(wrap(x.replace(",", ", "), _WIDEST)) for ends, x in arrows.items()}
    lines = max(label.count("\n") + 1 for label in labels.values())
    radius = (_SPACING + 2.5 * (lines - 1) + u.dimension - 1) / (
        2 * math.sin(math.pi / max(count, 2))
    )
    outward = [-cmath.rect(1, -math.tau * at / count) for at in range(count)]
    centres = [radius * way for way in outward]
    axes = _axes(centres)
    for centre, (_, term) in zip(centres, states, strict=True):
        _state(axes, centre, term)
    _arrow(axes, centres[0] + 2.5 * _ENTRY, centres[0] + _ENTRY)
    outward[0] = _ENTRY.conjugate()  # for its loop, beside that arrow
    taken = list(centres)
    for (source, target), digits in labels.items():
        if source == target:
            place = _loop(axes, centres[source], outward[source])
        else:
            places = _between(axes, centres[source], centres[target])
            place = max(places, key=lambda z: min(_CLEAR, *(abs(z - x) for x in taken)))
        taken.append(place)
        _text(axes, place, digits, size=9, bbox=_ON_WHITE)
    has_words = any(" " in terms for _, terms in states)
    return finished(
        axes,
        u,
        f"automaton of {count} states" if count > 1 else "automaton of 1 state",
        Text(f"From the marked state, follow the {markup(kind)} digits of $n$, highest first."),
        f"The last state shows the term{'s, among which a last digit picks' if has_words else ''}.",
    )


def _axes(centres: list[complex]) -> Any:
    room = 2 + 2 * _LOOP
    across = max(max(abs(z.real) for z in centres) + room, 8)
    up = max(abs(z.imag) for z in centres) + room
    axes = blank(2 * across * _INCHES, 2 * up * _INCHES + 0.4, "constrained").subplots()
    axes.set(xlim=(-across, across), ylim=(-up, up), aspect="equal")
    axes.set_axis_off()
    return axes


def _text(axes: Any, place: complex, text: str, **style: Any) -> None:
    axes.text(place.real, place.imag, text, ha="center", va="center", parse_math=False, **style)


def _state(axes: Any, centre: complex, term: str) -> None:
    from matplotlib.patches import Circle

    axes.add_patch(Circle((centre.real, centre.imag), 1, fc="#e3f0f8", ec=BLUE, zorder=2))
    _text(axes, centre, term, size=12 if len(term) < 4 else 7)


def _arrow(axes: Any, start: complex, end: complex, bend: float = 0) -> None:
    from matplotlib.patches import FancyArrowPatch

    ends = (start.real, start.imag), (end.real, end.imag)
    axes.add_patch(FancyArrowPatch(*ends, connectionstyle=f"arc3,rad={bend}", color="k", **_ARROW))


def _between(axes: Any, source: complex, target: complex) -> list[complex]:
    """Draw an arrow from rim to rim, and give the places for its label, the best first."""
    bend = _SAG / abs(target - source)
    way, turn = (target - source) / abs(target - source), cmath.rect(1, 2 * bend)
    start, end = source + way / turn, target - way * turn
    _arrow(axes, start, end, bend)
    control = (start + end) / 2 - 1j * bend * (end - start)
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in _ALONG]


def _loop(axes: Any, centre: complex, outward: complex) -> complex:
    """Draw a loop on the outer side of a state, and give the place of its label."""
    middle = centre + outward * (1 + _LOOP / 2)
    points = [middle + outward * cmath.rect(_LOOP, angle / 10) for angle in range(-24, 25)]
    axes.plot([z.real for z in points], [z.imag for z in points], color="k", lw=0.9, zorder=1)
    _arrow(axes, points[-5], points[-1])
    return middle + outward * _LOOP
