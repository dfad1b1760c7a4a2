"""Writing a sentence as LaTeX that needs no package, or as HTML with MathML."""

import html
import re
from collections.abc import Callable, Iterable

from rudin.text import Text, printable, segments
from rudin.typeset.formulas import FUNCTIONS, Formula, parse_formula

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
_BREAKS = "+", "-", "=", "<", ">", "<=", ">="  # A line may end after one of these signs.
# MathML cannot break a number at the end of a line, so a formula with a long one stays plain text.
_LONG_NUMBER = re.compile(r"\d{20}")
# An unsigned number stays plain text, so that it matches the other numbers in its column.
_PLAIN_NUMBER = re.compile(r"[\d.,]+")


def tex_text(text: str) -> str:
    """Escape any text, so that LaTeX prints it as it is."""
    return "".join(_TEX_ESCAPES.get(c, c) for c in text)


def tex_formula(node: Formula) -> str:
    """Return a formula as LaTeX, without dollar signs."""
    parts = [tex_formula(part) for part in node.parts]
    if node.kind == "power" and node.parts[0].kind in ("name", "number"):
        return f"{parts[0]}^{{{parts[1]}}}"
    if node.kind in _FORMS:
        return _FORMS[node.kind][0] % tuple(parts)
    if node.kind == "fence" and node.contains("fraction"):
        return rf"\left{parts[0]}{parts[1]}\right{parts[2]}"
    if parts:
        return (" " if node.kind == "row" else "").join(parts)
    if (node.kind, node.text) == ("sign", "x"):
        return r"\times "
    return _SYMBOLS.get(node.text, [node.text.replace("...", r"\ldots")])[0]


def tex_matrix(rows: list[list[str]]) -> str:
    """Return a matrix in parentheses, whose entries are given as LaTeX."""
    body = " \\\\\n".join(" & ".join(row) for row in rows)
    return f"\\left(\\begin{{array}}{{{'r' * len(rows[0])}}}\n{body}\n\\end{{array}}\\right)"


def _mathml(node: Formula) -> str:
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
        tight = f'<mo lspace="0" rspace="0" stretchy="{str(node.contains("fraction")).lower()}">'
        parts = parts[0].replace("<mo>", tight), parts[1], parts[2].replace("<mo>", tight)
    if parts:
        return f"<mrow>{''.join(parts)}</mrow>"
    if node.kind == "number":
        return f"<mn>{node.text.replace('-', _MINUS)}</mn>"
    text = "\u00d7" if (node.kind, node.text) == ("sign", "x") else node.text
    tag = "mo" if node.kind == "sign" else "mi"
    return f"<{tag}>{html.escape(_SYMBOLS.get(text, ('', text))[1])}</{tag}>"


def _html_formula(node: Formula) -> str:
    """Return a formula as several MathML elements, between which a line may end."""
    if [part.kind for part in node.parts] == ["unary", "number"]:
        return "".join(leaf.text for leaf in node.leaves()).replace("-", _MINUS)
    runs: list[list[Formula]] = [[]]
    for part in node.parts if node.kind == "row" else [node]:
        runs[-1].append(part)
        if part.kind == "sign" and part.text in _BREAKS:
            runs.append([])
    contents = ("".join(map(_mathml, run)) for run in runs)
    return "<wbr>".join(f'<math displaystyle="true">{content}</math>' for content in contents)


def _typeset(
    sentence: str,
    escape: Callable[[str], str],
    write_formula: Callable[[Formula], str],
    code_template: str,
    can_typeset: Callable[[str], bool] = lambda _: True,
) -> str:
    """Typeset the marked parts of a sentence. A formula outside the grammar is shown as text."""
    pieces = []
    for kind, text in segments(sentence):
        is_formula = kind == "formula" and not _PLAIN_NUMBER.fullmatch(text) and can_typeset(text)
        if is_formula and (tree := parse_formula(text)):
            pieces.append(write_formula(tree))
        else:
            escaped = escape(printable(re.sub(r"\s", " ", text)))
            pieces.append(code_template % escaped if kind == "code" else escaped)
    return "".join(pieces)


def tex_sentence(sentence: str) -> str:
    r"""Return a sentence as LaTeX.

    >>> print(tex_sentence(Text("So $gamma(1) = 2*sqrt(5)/5 - 1$, in 100% of $3*z8^2$.")))
    So $\gamma(1) = \frac{2 \sqrt{5}}{5} - 1$, in 100\% of $3 {\zeta_{8}}^{2}$.
    """
    return _typeset(sentence, tex_text, lambda tree: f"${tex_formula(tree)}$", r"\texttt{%s}")


def html_sentence(sentence: str) -> str:
    """Return a sentence as HTML."""
    return _typeset(
        sentence,
        html.escape,
        _html_formula,
        "<code>%s</code>",
        lambda text: not _LONG_NUMBER.search(text),
    )


def definitions(sentences: Iterable[str]) -> list[Text]:
    """Return a sentence that defines the symbols which these use without defining, if any do."""
    marked = [sentence for sentence in sentences if isinstance(sentence, Text)]
    formulas = (text for each in marked for kind, text in segments(each) if kind == "formula")
    used = set(re.findall(r"\b(?:z\d+|psi|gamma)\b", " ".join(formulas)))
    defined = {name for sentence in marked for name in sentence.defines}
    if "gamma" in used - defined:
        used.add("psi")  # The definition of gamma needs it.
    missing = used - defined
    orders = sorted(int(name[1:]) for name in missing if name.startswith("z"))
    clauses = [f"$z{order} = exp(2 pi i/{order})$" for order in orders]
    if "psi" in missing:
        clauses.append("$psi(n)$ is the term $u(n)$ as a sign or a root of unity")
    if "gamma" in missing:
        clauses.append("$gamma(r)$ is the limiting mean of $psi(n+r) conj psi(n)$")
    return [Text(f"Here {'; '.join(clauses)}.")] if clauses else []
