"""An automaton as a DOT or TikZ drawing, and weights or transitions as a LaTeX table."""

import math
from typing import NamedTuple

from rudin.limits import require
from rudin.sequences.automatic import digit_names
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.dfao import require_dfao
from rudin.sequences.morphic import Morphic
from rudin.text import one_line
from rudin.typeset.notations import tex_text


def _tex(text: str) -> str:
    return tex_text(one_line(text))


def _dot(text: str) -> str:
    plain = one_line(text).replace("&", "&amp;")
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Drawing(NamedTuple):
    """Each state's name and output, and the digits that lead from one state to another."""

    states: list[tuple[str, str]]
    arrows: dict[tuple[int, int], str]
    numeration: str


def drawing(u: Sequence, minimal: bool = False) -> Drawing:
    """Return the states and arrows of an automaton, or of a morphism in its own numeration."""
    if isinstance(u, Morphic):
        rows, names = u.children, list(map(str, range(u.base)))
        states = [(str(s), " ".join(map(str, code))) for s, code in enumerate(u.codes)]
        numeration = "Dumont-Thomas"
    else:
        automaton = automaton_of(u, "a drawing")
        automaton = automaton.minimised() if minimal else automaton
        numeration = f"base-{automaton.base}"
        rows, names = automaton.transitions.tolist(), digit_names(automaton)
        states = list(zip(automaton.labels, map(str, automaton.outputs.tolist()), strict=True))
    require(sum(map(len, rows)) * 16, "table entries", "this drawing")
    arrows: dict[tuple[int, int], list[str]] = {}
    for state, row in enumerate(rows):
        for name, target in zip(names, row, strict=False):
            arrows.setdefault((state, target), []).append(name)
    return Drawing(states, {ends: ",".join(digits) for ends, digits in arrows.items()}, numeration)


def dot(u: Sequence) -> str:
    """Return the automaton in the DOT language of Graphviz."""
    states, arrows, _ = drawing(u)
    lines = [f"digraph {_dot(u.name)} {{", "rankdir=LR;", "start [shape=point];", "start -> 0;"]
    lines += [f"{s} [label={_dot(' | '.join(state))}];" for s, state in enumerate(states)]
    lines += [f"{s} -> {t} [label={_dot(digits)}];" for (s, t), digits in arrows.items()]
    return "\n  ".join(lines) + "\n}\n"


def tikz(u: Sequence) -> str:
    """Return a tikzpicture with the states on a circle. It needs the `automata` library."""
    states, arrows, _ = drawing(u)
    angles = [180 - 360 * s / len(states) for s in range(len(states))]
    radius = max(2.0, 3.5 * len(states) / math.tau)
    lines = [r"\begin{tikzpicture}[-stealth, auto, initial text=]"]
    for s, state in enumerate(states):
        style = "state" if s else "state, initial above"
        label = _tex("|".join(state))
        lines.append(rf"\node[{style}] (q{s}) at ({angles[s]:.1f}:{radius:.1f}) {{{label}}};")
    for (s, t), digits in arrows.items():
        loop = f"loop, out={angles[s] + 15:.0f}, in={angles[s] - 15:.0f}, looseness=8"
        lines.append(
            rf"\path (q{s}) edge[{loop if s == t else 'bend left=12'}] node {{{digits}}} (q{t});"
        )
    return "\n  ".join(lines) + "\n\\end{tikzpicture}\n"


def latex(u: Sequence) -> str:
    """Return a LaTeX table of the weights, the rules or the transitions that define a sequence."""
    return require_dfao(u, "a LaTeX table")._rule_table().to_latex() + "\n"
