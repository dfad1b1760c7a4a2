"""Formulas keep their values when they are set, prose stays prose, and LaTeX takes it all."""

import copy
import re
import shlex
import shutil
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import sympy
import typer
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin.cli.main import commands
from rudin.text import Text, formula, markup
from rudin.typeset.notations import html_sentence, tex_sentence

HOSTILE = r"x^2 a_b & 50% $ # {\evil} ~ <i>"
COMMANDS = [
    "analyze tribonacci",
    "analyze rudin-shapiro",
    "correlate tribonacci --shifts 1 --character 1",
    "correlate queffelec:3 --shifts 1 --length 10^30 --character 1",
    "factors narayana --length 2 --frequencies",
    "representation thue-morse --shifts 1 --values 0,0",
    "measures rudin-shapiro --length 100",
    "total T[3*n] --let T=thue-morse --length 10^30 --growth",
    "law total T[3*n] --let T=thue-morse",
    "law sums tribonacci",
    "law sums queffelec:3",
    "law autocorrelation thue-morse",
    "law sidelobes rudin-shapiro",
    "law bound rudin-shapiro --shift 5",
    "decide tribonacci",
    "decide thue-morse --with rudin-shapiro",
    "spectrum tribonacci --atoms 3",
    "spectrum squiral",
    "autocorrelation tribonacci --shifts 1..45",
    "autocorrelation plane-1 --shifts 1x-2 --length 9x9",
    "sidelobes queffelec:5 --length 100",
    "sums rudin-shapiro --length 1000 --frequency 1/3",
    "bound rudin-shapiro --length 10^9",
    "fibre queffelec:3 --n 17 --shift 5",
    "equal thue-morse rudin-shapiro",
    "identify 0,0,0,1,0,0,1,0,0,0,0,1,1,1,0,1",
    "matrix build --group Z3 --size 6",
    "matrix table --max-size 8",
    "codes golay --delays 1,2 --weights 1,i",
    "list",
]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("$2*x^2 - x/3$", r"$2 x^{2} - \frac{x}{3}$"),
        ("$1/3*z3 + 2*8^m$", r"$\frac{1}{3} \zeta_{3} + 2 \cdot 8^{m}$"),
        ("$(1/2)*(sqrt(2))^m$", r"$\frac{1}{2} {\sqrt{2}}^{m}$"),
        ("$(3/5)^(1/8)$", r"${\left(\frac{3}{5}\right)}^{\frac{1}{8}}$"),
        ("$|C(r)|^2$ at $r >= 1$.", r"${|C(r)|}^{2}$ at $r \ge 1$."),
        ("$psi(n+r) conj psi(n)$", r"$\psi(n + r) \overline{\psi(n)}$"),
        ("$6.89e-7$ (about $-0.5$)", r"$6.89\times 10^{-7}$ (about $- 0.5$)"),
        (
            "over $Z2xZ4$, $2 log_2(N)$",
            r"over $\mathbf{Z}_{2} \times  \mathbf{Z}_{4}$, $2 \log_{2}(N)$",
        ),
        ("where $a = 1$, a b-file", "where $a = 1$, a b-file"),
        ("1 $-1$ 0 $1$, $1,2,3$", "1 $- 1$ 0 1, 1,2,3"),
        ("give -o, or `rudin x^2`", r"give -o, or \texttt{rudin x\textasciicircum{}2}"),
        ("u.json in 10 s, x = 1/2", "u.json in 10 s, x = 1/2"),
        ("$2 pi n 1/3$", r"$\frac{2 \pi n \cdot 1}{3}$"),
        ("$x^2 + no formula$", r"x\textasciicircum{}2 + no formula"),
    ],
)
def test_a_sentence(text, latex):
    assert tex_sentence(Text(text)) == latex


def value(node):
    """What MathML stands for, by the usual rules of reading."""
    parts, text = [value(part) for part in node], node.text or ""
    forms = {"mfrac": "(({})/({}))", "msup": "(({})**({}))", "msqrt": "sqrt({})"}
    if node.tag in forms:
        return forms[node.tag].format(*parts)
    joined = " ".join(parts) or text.replace("\u2212", "-").replace("\u22c5", "*")
    return re.sub(r"(?<=[\w)]) (?=[\w(])", "*", joined)


ATOMS = st.sampled_from(["x", "m", "2", "15", "sqrt(5)"])
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "(-{})*{}", "({})^({})", "{}/({})"]
        ),
        inner,
        inner,
    ),
    max_leaves=6,
)


@given(FORMULAS)
def test_a_formula_keeps_its_value(text):
    shown = ElementTree.fromstring(
        f"<p>{html_sentence(formula('y = ' + text)).replace('<wbr>', '')}</p>"
    )
    at = {"x": 1.25, "m": 0.75}
    own, given = (
        sympy.sympify(re.sub(r"\b\d+\b", r"(\g<0>/7.0)", x)).subs(at).evalf()
        for x in (value(shown).removeprefix("y = "), text)
    )
    assert own == given or abs(own / given - 1) < 1e-9


@given(
    st.text('xz8 1^/*()[]|<>&$\\{}_-+=,.e`"', max_size=14), st.sampled_from([str, Text, formula])
)
def test_any_text_is_safe(text, kind):
    text = kind(text)
    tags = set(re.findall(r"</?(\w+)", html_sentence(text)))
    assert {tag for tag in tags if not tag.startswith("m")} <= {"wbr", "code"}
    bare = re.sub(r"\\[{}$]", "", tex_sentence(text))
    assert bare.count("{") == bare.count("}") and bare.count("$") % 2 == 0


@given(st.text("x2 ^/$`\\", max_size=10))
def test_a_plain_string_is_never_typeset(text):
    assert Text(markup(text)) == text
    assert html_sentence(text) == html_sentence(Text(markup(text))) == text


def test_a_finding_keeps_its_formulas_when_it_is_copied():
    finding = rudin.decide("thue-morse")._summary
    assert "<mfrac>" in finding._repr_html_()
    assert copy.deepcopy(finding)._repr_html_() == finding._repr_html_()


@pytest.fixture
def printed(cli):
    results = [cli(*shlex.split(command), "--latex") for command in COMMANDS]
    assert [result.code for result in results] == [0] * len(COMMANDS)
    return [result.out for result in results]


def test_every_result_is_set_and_defines_its_symbols(printed, tmp_path):
    for command, text in zip(COMMANDS, printed, strict=True):
        prose = re.sub(r"\\texttt\{.*?\}\}?", "", text)
        assert (
            not re.search(r"textascii|sqrt\(|\{\*\}", prose)
            or "matrix table" in command
            or command == "list"
        ), command
        formulas = " ".join(re.findall(r"\$.*?\$", text))
        if re.search(r"\bx\b", formulas):
            assert re.search(r"\$x = |root", text), command
        for order in re.findall(r"\\zeta_\{(\d+)\}", formulas):
            assert rf"$\zeta_{{{order}}} = \exp" in text, command
        assert text.count(r"$\psi(n)$ is the term") == (r"\psi" in formulas), command
        assert len(re.findall(r"\\gamma\(r\)\$ (?:is|be) the", text)) <= 1, command
    assert printed[COMMANDS.index("autocorrelation tribonacci --shifts 1..45")].count(r"\\") == 46
    if shutil.which("pdflatex") is None:
        pytest.skip("there is no LaTeX to compile with")
    hostile = rudin.Morphism({HOSTILE: [HOSTILE, "b"], "b": ["b", HOSTILE]}, name=HOSTILE)
    exported = (
        rudin.export(u, to) for u in (hostile, "fibonacci", "plane-1") for to in ("tikz", "latex")
    )
    own = [x.to_latex() for x in (hostile, rudin.analyze(hostile), rudin.law_of_sums(hostile))]
    opening = r"\documentclass{article}\usepackage{tikz}\usetikzlibrary{automata}\begin{document}"
    body = "\n\n\\bigskip\n\n".join([opening, *printed, *exported, *own, r"\end{document}"])
    (tmp_path / "all.tex").write_text(body)
    words = [
        "pdflatex",
        "-halt-on-error",
        "-interaction=nonstopmode",
        "-no-shell-escape",
        "all.tex",
    ]
    run = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout[-1500:]


def test_every_command_that_prints_a_result_takes_latex():
    def lacking(command):
        inner = getattr(command, "commands", {})
        has_it = inner or any("--latex" in parameter.opts for parameter in command.params)
        return {name for own in inner.values() for name in lacking(own)} | (
            {command.name} - {has_it and command.name}
        )

    assert lacking(typer.main.get_command(commands())) == {"terms", "export", "plot", "wave"}


def test_json_wins_over_latex_with_a_note(cli):
    result = cli("correlate", "thue-morse", "--shifts", 1, "--latex", "--json")
    assert result.json["limit_exists"] and "--latex is left out" in result.err
    assert cli("correlate", "thue-morse", "--shifts", 1, "--latex").out.startswith(
        r"\begin{tabular}"
    )
    assert "\\" not in cli("correlate", "thue-morse", "--shifts", 1).out


def test_a_name_stays_text():
    u = rudin.Morphism("a->ab b->ba", name="x^2 z5")
    for result in u, rudin.law_of_sums(u):
        assert r"x\textasciicircum{}2 z5" in result.to_latex() and "zeta" not in result.to_latex()
        assert "x^2 z5" in result._repr_html_()


def test_a_notebook_shows_numbers_and_results_as_mathematics():
    frequencies = rudin.letter_frequencies("tribonacci")
    law = rudin.law_of_sums("rudin-shapiro")
    assert frequencies[2]._repr_latex_().startswith("$2 - x$")
    assert all("greatest real root" in x._repr_latex_() for x in (frequencies, frequencies[2]))
    root = rudin.Cyclotomic(3, (Fraction(0), Fraction(2)))
    assert (
        root._repr_latex_()
        == "$2 \\zeta_{3}$\n\nHere $\\zeta_{3} = \\exp\\left(\\frac{2 \\pi i}{3}\\right)$."
    )
    assert (
        law.limsup._repr_latex_() == r"$\sqrt{6}$"
        and r"{\sqrt{2}}^{m}" in law.at_powers._repr_latex_()
    )
    assert "<msqrt><mn>6</mn></msqrt>" in law._repr_html_() and r"\sqrt{6}" in law._repr_latex_()


@pytest.mark.parametrize(
    ("typed", "tex", "shown"),
    [("<=", r"\le", "\u2264"), (">=", r"\ge", "\u2265"), ("!=", r"\ne", "\u2260"), ("<", "<", "<")],
)
def test_each_relation_keeps_its_direction(typed, tex, shown):
    assert tex_sentence(formula(f"m {typed} 2")) == f"$m {tex} 2$"
    math = ElementTree.fromstring(
        f"<p>{html_sentence(formula(f'm {typed} 2')).replace('<wbr>', '')}</p>"
    )
    assert "".join(math.itertext()) == f"m{shown}2"


def test_a_number_times_a_fraction_is_not_set_as_a_mixed_number():
    assert tex_sentence(Text("So $2*(1/3)$.")) == r"So $2 \cdot \frac{1}{3}$."
