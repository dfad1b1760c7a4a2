"""The report of a word, against its terms; and the pictures that a page picks."""

import re

import numpy as np
import pytest
import sympy
from definitions import psi

import rudin
from rudin import load

WORDS = "fibonacci", "tribonacci", "period-doubling", "0->0111 1->0"


@pytest.mark.slow
@pytest.mark.parametrize("name", WORDS)
def test_what_a_word_leads_with_is_true_of_its_terms(name):
    u = load(name)
    found, terms = rudin.analyze(u), u[: 2**18].astype(int)
    word, text = found.to_json()["word"], str(found)
    assert word["matrix"] == [[image.count(a) for a in u.images] for image in u.images.values()]
    assert word["factors"] == [
        len({bytes(terms[n : n + m]) for n in range(9999)}) for m in range(1, 11)
    ]
    for letter, share in found._portrait.frequencies.items():
        assert float(share) == pytest.approx(np.mean(terms == letter), abs=1e-3)
    for letter, law in found._portrait.discrepancies.items():
        lengths = np.arange(1, len(terms) + 1)
        rest = np.cumsum(terms == letter) - lengths * float(law.mean)
        scaled = (rest / lengths**law.exponent)[2**10 :] / np.log2(
            lengths[2**10 :]
        ) ** law.log_power
        assert (scaled.min(), scaled.max()) == pytest.approx(
            (law.liminf.low, law.limsup.high), abs=0.08
        )
        assert ("It is bounded" in text) == (not law.exponent and not law.log_power)
    headings = [
        "->",
        "matrix",
        "eigenvalues",
        "frequency",
        "factors",
        "discrepancy",
        "Bragg",
        "correlated",
    ]
    places = [text.index(heading) for heading in headings]
    assert places == sorted(places) and text.count("correlated") == 1 and "merit" not in text


@pytest.mark.parametrize(
    "rules", ["0->01 1->0", "0->012 1->02 2->1", "0->01 1->20 2->12", "0->011 1->0"]
)
def test_the_eigenvalues_that_are_named(rules):
    found = rudin.analyze(rules)
    line = re.search(r"Its eigenvalues are (.*)\.", str(found))[1]
    exact, _, sizes = line.partition("the roots of")
    named = [abs(float(sympy.sympify(x))) for x in re.split(r"; | and ", exact) if x]
    named += map(float, re.findall(r"[\d.]+", sizes.partition("about")[2]))
    assert named == pytest.approx(
        sorted(abs(np.linalg.eigvals(found._portrait.matrix)))[::-1], abs=1e-3
    )


def headings(u, folder):
    rudin.write_html(u, folder / "page.html")
    page = (folder / "page.html").read_text()
    return page, [x.split()[0] for x in re.findall(r'<img alt="(.*?)"', page)]


@pytest.mark.slow
def test_the_page_of_a_word_has_no_picture_that_says_nothing(tmp_path):
    page, pictures = headings("fibonacci", tmp_path)
    assert pictures == ["The", "Automaton", "Partial", "Spectrum", "Autocorrelation"]
    assert page.count("correlated") == page.count('aria-label="no"') == 1
    assert "sqrt" not in re.sub(r"</?msqrt>|base64,[^\"]*", "", page)


@pytest.mark.slow
def test_the_page_of_a_code_has_its_laws(tmp_path):
    page, pictures = headings("thue-morse", tmp_path)
    assert "Convergence" not in pictures and {"Sidelobes", "Growth"} <= set(pictures)
    laws = page.partition("For all N")[2].partition("</section>")[0]
    assert all(words in laws for words in ("liminf", "peak sidelobe", "limiting mean"))


@pytest.mark.parametrize("name", ["fibonacci", "tribonacci"])
def test_the_sums_are_drawn_less_their_mean(name):
    figure, x = rudin.plot_sums(name, 500), psi(load(name), 2**18)
    expected = (x[:500] - x.mean()).cumsum()
    (line,) = figure.axes[0].lines  # a random walk would leave them a line
    assert line.get_ydata()[-500:] == pytest.approx(
        expected.imag if name[0] == "t" else expected.real, abs=0.01
    )
    assert (
        "less their mean" in figure.caption and "mean." not in rudin.plot_sums("thue-morse").caption
    )


def test_a_bound_shares_its_axes_only_with_what_it_bounds():
    upper, lower = rudin.plot_convergence("rudin-shapiro", up_to=10**9).axes
    lines = {line.get_label(): line for line in upper.lines}
    assert "pairs" not in lines and "proved bound" not in [x.get_label() for x in lower.lines]
    bounds = dict(lines["proved bound"].get_xydata())
    assert all(value <= bounds[length] for length, value in lines["differences"].get_xydata())


@pytest.mark.parametrize("name", ["rudin-shapiro", "paperfolding", "tribonacci"])
def test_the_drawn_automaton_gives_the_terms(name):
    u = load(name)
    (axes,) = rudin.plot_automaton(u).axes
    centres = np.array([x.center for x in axes.patches if hasattr(x, "center")])
    arrows = [x._posA_posB for x in axes.patches if hasattr(x, "_posA_posB")]
    start, *ends = ([np.hypot(*(centres - p).T).argmin() for p in arrow] for arrow in arrows)
    texts = [text.get_text() for text in axes.texts]
    edges = zip(ends, texts[len(centres) :], strict=True)
    step = {(a, int(digit)): b for (a, b), label in edges for digit in label.split(",")}
    for n in range(40):
        state = start[1]
        for digit in u._numeration.digits((n,))[u._numeration.hidden_digits :][::-1]:
            state = step[state, digit]
        assert texts[state] == str(u[n])


def test_a_large_automaton_is_sent_to_graphviz(cli):
    result = cli("plot", "automaton", "ten-patterns", "-o", "a.png")
    assert (result.code, "rudin export --to dot" in result.err) == (2, True)


@pytest.mark.parametrize("kind", ["terms", "spectrum"])
def test_a_picture_without_its_caption(cli, kind):
    assert cli("plot", kind, "thue-morse", "--no-caption", "-o", "p.svg").code == 0
    with open("p.svg") as file:
        texts = re.findall(r"<!-- (.*) -->", file.read())
    assert texts and not any("thue-morse" in text or text.endswith(".") for text in texts)
    figure = rudin.plot_sums("thue-morse", 8)
    size = list(figure.get_size_inches())
    rudin.save_figure(figure, "p.pdf", caption=False)
    assert list(figure.get_size_inches()) == size and all(x.get_visible() for x in figure.texts)
