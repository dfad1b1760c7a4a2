"""A sentence as LaTeX, which needs no package, or as HTML with MathML."""

import html
import re
from collections.abc import Callable, Iterable

from rudin.typeset.formulas import FUNCTIONS, Node, pieces

_MINUS = "\u2212"
_SYMBOLS = {  # in LaTeX, and in Unicode
    "psi": (r"\psi", "\u03c8"),
    "gamma": (r"\gamma", "\u03b3"),
    "pi": (r"\pi", "\u03c0"),
    "zeta": (r"\zeta", "\u03b6"),
    "ZZ": (r"\mathbf{Z}", "\u2124"),
    "<=": (r"\le", "\u2264"),
    ">=": (r"\ge", "\u2265"),
    "!=": (r"\ne", "\u2260"),
    "==": ("=", "="),
    "*": (r"\cdot", "\u22c5"),
    "-": ("-", _MINUS),
    **{name: ("\\" + name, name) for name in FUNCTIONS},
}
_FORMS = {  # in LaTeX, and in MathML
    "fraction": (r"\frac{%s}{%s}", "<mfrac>%s%s</mfrac>"),
    "power": ("{%s}^{%s}", "<msup>%s%s</msup>"),
    "index": ("%s_{%s}", "<msub>%s%s</msub>"),
    "root": (r"\sqrt{%s}", "<msqrt>%s</msqrt>"),
    "bar": (r"\overline{%s}", '<mrow style="border-top:1px solid">%s</mrow>'),
}
_TEX_ESCAPES = {c: "\\" + c for c in "&%$#_{}"} | {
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
_BREAKS = "+", "-", "=", "<", ">", "<=", ">="  # a line may end after one of these
_LONGEST_NUMBER = 20  # digits; MathML cannot break a longer one at the end of a line


def tex_text(text: str) -> str:
    """Any text, to be printed as it is."""
    return "".join(_TEX_ESCAPES.get(c, c) for c in text)


def tex_formula(node: Node) -> str:
    """A formula, without its dollars."""
    parts = [tex_formula(part) for part in node.parts]
    if node.kind == "power" and node.parts[0].kind in ("name", "number"):
        return f"{parts[0]}^{{{parts[1]}}}"
    if node.kind in _FORMS:
        return _FORMS[node.kind][0] % tuple(parts)
    if node.kind == "fence" and node.has("fraction"):
        return rf"\left{parts[0]}{parts[1]}\right{parts[2]}"
    if parts:
        return (" " if node.kind == "row" else "").join(parts)
    if (node.kind, node.text) == ("sign", "x"):
        return r"\times "
    return _SYMBOLS.get(node.text, [node.text.replace("...", r"\ldots")])[0]


def tex_matrix(rows: list[list[str]]) -> str:
    """A matrix of formulas in round brackets."""
    body = " \\\\\n".join(" & ".join(row) for row in rows)
    return f"\\left(\\begin{{array}}{{{'r' * len(rows[0])}}}\n{body}\n\\end{{array}}\\right)"


def _mathml(node: Node) -> str:
    parts = tuple(map(_mathml, node.parts))
    if node.kind == "root" and (inner := node.parts[0]).kind == "fraction":
        # Without a font for mathematics, a root cannot grow to hold a fraction.
        top, bottom = (
            f"<mo>(</mo>{_mathml(x)}<mo>)</mo>" if x.parts else _mathml(x) for x in inner.parts
        )
        parts = (f'{top}<mo lspace="0" rspace="0" stretchy="false">/</mo>{bottom}',)
    if node.kind in _FORMS:
        return _FORMS[node.kind][1] % parts
    if node.kind == "unary":
        return parts[0].replace("<mo>", '<mo lspace="0" rspace="0">')
    if node.kind == "fence":
        tight = f'<mo lspace="0" rspace="0" stretchy="{str(node.has("fraction")).lower()}">'
        parts = parts[0].replace("<mo>", tight), parts[1], parts[2].replace("<mo>", tight)
    if parts:
        return f"<mrow>{''.join(parts)}</mrow>"
    if node.kind == "number":
        return f"<mn>{node.text.replace('-', _MINUS)}</mn>"
    text = "\u00d7" if (node.kind, node.text) == ("sign", "x") else node.text
    tag = "mo" if node.kind == "sign" else "mi"
    return f"<{tag}>{html.escape(_SYMBOLS.get(text, ('', text))[1])}</{tag}>"


def _html_formula(node: Node) -> str:
    """In pieces, between which a line may end. A bare number stays text, to match its column."""
    if re.fullmatch(r"-[\d.]+", text := "".join(x.text for x in node.leaves())) and (
        [part.kind for part in node.parts] == ["unary", "number"]
    ):
        return text.replace("-", _MINUS)
    runs: list[list[Node]] = [[]]
    for part in node.parts if node.kind == "row" else [node]:
        runs[-1].append(part)
        runs += [[]] * (part.kind == "sign" and part.text in _BREAKS)
    inner = ("".join(map(_mathml, run)) for run in runs)
    return "<wbr>".join(f'<math displaystyle="true">{x}</math>' for x in inner)


def _set(
    sentence: str, prose: Callable[[str], str], formula: Callable[[Node], str], code: str
) -> str:
    found = []
    for at, part in enumerate(re.split(r"`([^`]*)`", sentence)):
        own = (prose(x) if isinstance(x, str) else formula(x) for x in pieces(part))
        found.append(code % prose(part) if at % 2 else "".join(own))
    return "".join(found)


def tex_sentence(sentence: str) -> str:
    r"""A sentence with its formulas set.

    >>> print(tex_sentence("So gamma(1) = 2*sqrt(5)/5 - 1, in 100% of 3*z8^2."))
    So $\gamma(1) = \frac{2 \sqrt{5}}{5} - 1$, in 100\% of $3 {\zeta_{8}}^{2}$.
    """
    return _set(sentence, tex_text, lambda node: f"${tex_formula(node)}$", r"\texttt{%s}")


def html_sentence(sentence: str) -> str:
    """The same as HTML."""
    if re.search(rf"\d{{{_LONGEST_NUMBER}}}", sentence):
        return html.escape(sentence)
    return _set(sentence, html.escape, _html_formula, "<code>%s</code>")


def definitions(sentences: Iterable[str]) -> list[str]:
    """A sentence for each symbol that these use and do not define."""
    text = "\n".join(sentences)
    orders = sorted(set(map(int, re.findall(r"\bz(\d+)\b(?!-[a-z])", text))))
    found = [f"z{order} = exp(2 pi i/{order})" for order in orders]
    needs_gamma = "gamma" in text and not re.search(r"gamma\(r\) (be|is) the", text)
    if (needs_gamma or re.search(r"\bpsi\b", text)) and "Write psi(n)" not in text:
        found.append("psi(n) is the term u(n) as a sign or a root of unity")
    if needs_gamma:
        found.append("gamma(r) is the limiting mean of psi(n+r) conj psi(n)")
    return [f"Here {'; '.join(found)}."] if found else []
