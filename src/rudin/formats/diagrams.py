"""An automaton as a DOT or TikZ drawing, and weights or transitions as a LaTeX table."""

import math

from rudin.display import Table, printable
from rudin.limits import require
from rudin.sequences.automatic import digit_names
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive, automaton_of

_TEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


def _tex(text: str) -> str:
    return "".join(_TEX.get(c, c) for c in printable(" ".join(text.split())))


def _dot(text: str) -> str:
    plain = printable(" ".join(text.split())).replace("&", "&amp;")
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _arrows(a: Automaton) -> dict[tuple[int, int], str]:
    require(a.transitions.size * 16, "table entries", "this drawing")
    arrows: dict[tuple[int, int], list[str]] = {}
    names = digit_names(a)
    for state, row in enumerate(a.transitions.tolist()):
        for name, target in zip(names, row, strict=True):
            arrows.setdefault((state, target), []).append(name)
    return {ends: ",".join(read) for ends, read in arrows.items()}


def dot(u: Sequence) -> str:
    """The automaton for Graphviz."""
    a = automaton_of(u, "a drawing")
    lines = [f"digraph {_dot(u.name)} {{", "rankdir=LR;", "start [shape=point];", "start -> 0;"]
    lines += [f"{s} [label={_dot(f'{name} | {a.outputs[s]}')}];" for s, name in enumerate(a.labels)]
    lines += [f"{s} -> {t} [label={_dot(read)}];" for (s, t), read in _arrows(a).items()]
    return "\n  ".join(lines) + "\n}\n"


def tikz(u: Sequence) -> str:
    """The automaton on a circle, as a tikzpicture that needs the `automata` library."""
    a = automaton_of(u, "a drawing")
    angles = [180 - 360 * s / a.states for s in range(a.states)]
    radius = max(2.0, 3.5 * a.states / math.tau)
    lines = [r"\begin{tikzpicture}[-stealth, auto, initial text=]"]
    for s, name in enumerate(a.labels):
        style = "state" if s else "state, initial above"
        label = _tex(f"{name}|{a.outputs[s]}")
        lines.append(rf"\node[{style}] (q{s}) at ({angles[s]:.1f}:{radius:.1f}) {{{label}}};")
    for (s, t), read in _arrows(a).items():
        loop = f"loop, out={angles[s] + 15:.0f}, in={angles[s] - 15:.0f}, looseness=8"
        lines.append(
            rf"\path (q{s}) edge[{loop if s == t else 'bend left=12'}] node {{{read}}} (q{t});"
        )
    return "\n  ".join(lines) + "\n\\end{tikzpicture}\n"


def latex_table(table: Table) -> str:
    """Any table as a LaTeX tabular."""
    header, *rows = (" & ".join(map(_tex, row)) + r" \\" for row in (table.header, *table.rows))
    columns = "l|" + "r" * (len(table.header) - 1)
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *rows, "\\end{tabular}\n"]
    )


def latex(u: Sequence) -> str:
    """The weights of a block-additive sequence, or else the transitions."""
    if isinstance(u, BlockAdditive):
        return latex_table(u.weight_table())
    return latex_table(automaton_of(u, "a LaTeX table").transition_table())
