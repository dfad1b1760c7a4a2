"""What the pictures draw and say, the page, the tables of an analysis, and notebooks."""

import json
import re
import sys
from fractions import Fraction

import numpy as np
import pytest
from definitions import aperiodic, block_additives, counts, psi
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from jupyter_client.manager import KernelManager

import rudin
from rudin import load
from rudin.algebra.integer_text import decimal_texts
from rudin.report.pictures import PLOTS

SHAPIRO, MORSE, TERNARY, PLANE = map(
    load, ["rudin-shapiro", "thue-morse", "queffelec:3", "plane-1"]
)


def drawn(figure, label):
    (line,) = (x for axes in figure.axes for x in axes.lines if x.get_label() == label)
    return line.get_ydata()


def image(figure):
    return np.ma.filled(figure.axes[0].images[0].get_array(), np.nan).T


def test_thue_morse_is_drawn_with_its_signs():
    assert drawn(rudin.plot_autocorrelation(MORSE, 3), "these terms") * 3 == pytest.approx(
        [-1, -1, 1]
    )
    pairs = rudin.plot_correlation(MORSE, 3)
    assert drawn(pairs, "equal letters") * 12 == pytest.approx([-1, -1, 1])
    assert drawn(pairs, "unequal letters") * 12 == pytest.approx([1, 1, -1])


def test_phases_are_drawn_as_they_are_defined():
    x = psi(TERNARY, 100, 2)
    lags = np.array([aperiodic(x, x, [r]) for r in range(100)])
    means = rudin.plot_autocorrelation(TERNARY, 9, 100, character=2)
    assert drawn(means, "real part") + 1j * drawn(means, "imaginary") == pytest.approx(
        lags[1:10] / 100
    )
    sizes = rudin.plot_sidelobes(TERNARY, 100, character=2).axes[0].lines[0].get_ydata()
    assert sizes[1:] == pytest.approx(abs(lags[1:]), abs=1e-5)
    path = rudin.plot_sums(TERNARY, 100, character=2)
    assert drawn(path, "this sequence")[1:] == pytest.approx(x.cumsum().imag)
    shares = rudin.plot_spectrum(TERNARY, 100, 2).axes[1].lines[0].get_ydata()
    power = abs(np.exp(-2j * np.pi * np.outer(range(400), range(100)) / 400) @ x) ** 2
    assert shares[1:] == pytest.approx(power.cumsum() / power.sum())


@settings(max_examples=example_count(8))
@given(block_additives((2,), ["Z2"]))
def test_planes_are_drawn_the_right_way_round(u):
    x, mean = psi(u, (5, 7)).real, not u.weights.any()
    assert image(rudin.plot_sums(u, (5, 7)))[2, 4] == pytest.approx((x - mean)[:3, :5].sum())
    lags = image(rudin.plot_sidelobes(u, (5, 7)))
    assert lags[4 + 1, 6 - 2] == pytest.approx(aperiodic(x, x, (1, -2)))
    equal = counts(u, [(-1, 2)], (5, 7), difference=True)[0,]
    means = image(rudin.plot_autocorrelation(u, 2, (5, 7)))
    assert means[2 - 1, 2] == pytest.approx((2 * equal - 35) / 35)


def test_growth_is_the_same_by_floats_and_by_digits(monkeypatch):
    monkeypatch.setattr("rudin.report.pictures.growth._FEW_TERMS", 16)
    figure = rudin.plot_growth(SHAPIRO, 256)
    signals = [psi(SHAPIRO, 2**m).real for m in range(2, 9)]
    lags = [np.correlate(x, x, "full")[len(x) :] for x in signals]
    assert drawn(figure, "this sequence") == pytest.approx([abs(c).max() for c in lags])
    merits = [(len(c) + 1) ** 2 / (2 * c @ c) for c in lags]
    assert figure.axes[1].lines[0].get_ydata() == pytest.approx(merits)


@pytest.mark.slow
def test_a_peak_that_is_not_settled_is_a_range_and_no_dot():
    u = rudin.load("period-doubling")
    figure = rudin.plot_growth(rudin.derive("T[a] + T[b]", {"T": u}), 2**12)
    *_, ((terms, low), (_, high)) = figure.axes[0].collections[0].get_segments()
    along_one_axis = abs(rudin.autocorrelation(u, 2**7, 2**12)[2**7]) * 2**12
    assert (terms, low < high, along_one_axis <= high) == (2**24, True, True)
    assert terms not in figure.axes[0].lines[0].get_xdata()


def test_what_is_exactly_zero_is_said_and_something_else_is_drawn():
    for figure, heading in [
        (rudin.plot_autocorrelation(SHAPIRO), "sidelobes of 1024 terms"),
        (rudin.plot_correlation(SHAPIRO, 4), "pairs for N = 1000"),
        (rudin.plot_heatmap(SHAPIRO, 3), "quadruples in the limit"),
        (rudin.plot_heatmap(PLANE, 2), "quadruples in the limit"),
    ]:
        assert (figure.heading, "exactly 0" in figure.caption) == (heading, True)
    assert image(rudin.plot_heatmap(SHAPIRO, 3))[1, 2] == 1 / 32
    assert "exactly 0" not in rudin.plot_heatmap(TERNARY, 3).caption
    assert "exactly 0" not in rudin.plot_autocorrelation(SHAPIRO, 3, 10**400 + 1).caption


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLOTS)
def test_every_kind_of_plot_has_a_caption(cli, kind):
    few = {"growth": "--up-to 1000", "convergence": "--up-to 1000", "heatmap": "--shifts 3"}
    assert cli("plot", kind, "thue-morse", *few.get(kind, "").split(), "-o", "p.svg").code == 0
    with open("p.svg") as file:
        texts = re.findall(r"<!-- (.*) -->", file.read())
    assert any(text.startswith("thue-morse: ") for text in texts)
    assert any(text.endswith(".") for text in texts)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sidelobes thue-morse --length 1", "no sidelobes"),
        ("sidelobes thue-morse --length 10^9", "limit"),
        ("sums thue-morse --count 10^9", "limit"),
        ("growth thue-morse --up-to 4", "two lengths"),
        ("growth thue-morse --up-to 10^300", "axes end"),
        ("autocorrelation plane-1 --shifts 100", "limit"),
        ("heatmap 0,1,1,0", "too short"),
        ("sums thue-morse --shifts 3", "no --shifts"),
    ],
)
def test_plots_that_are_refused(cli, words, cause):
    result = cli("plot", *words.split(), "-o", "p.png")
    assert (result.code, cause in result.err) == (2, True)


@pytest.mark.slow
def test_the_page(tmp_path):
    rudin.write_html(rudin.analyze(TERNARY), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert page.count("<img") == len(re.findall(r"<figcaption><b>.+?</b> <p>\S", page)) == 7
    assert "proved to be exactly 0" in page
    assert "<th>shift</th><th>limit</th>" in page
    looks = re.findall(
        r'border:2px (\w+)[^>]*><b [^>]*label="(\w+)"[^>]*>(.*?)</b><span[^>]*>Order', page
    )
    assert [word for _, word, _ in looks] == ["yes", "no"]
    assert all(yes != no for yes, no in zip(looks[0], looks[1], strict=True))


@given(st.lists(st.tuples(st.fractions(-9, 9, max_denominator=99), st.integers(-9, 9)), min_size=1))
def test_a_column_has_one_format_and_three_right_figures(parts):
    values = [x * Fraction(10) ** exponent for x, exponent in parts]
    texts = decimal_texts(values)
    assert len({re.sub(r"^-?\d+|[-+]\d+$", "", re.sub(r"\d", "0", text)) for text in texts}) == 1
    assert all(abs(Fraction(t) - x) <= abs(x) / 199 for t, x in zip(texts, values, strict=True))


@pytest.mark.slow
def test_an_analysis_of_a_large_alphabet():
    u = load("field:256:256")
    found, terms = rudin.analyze(u), u[:1001].astype(int)
    assert "too costly" not in str(found)
    most = np.bincount(terms[:-1] * 256 + terms[1:]).max()
    assert found.pairs[1,][1000,].deviation == Fraction(most, 1000) - Fraction(1, 65536)
    listed = found.to_json()
    assert len([entry for entry in listed["differences"] if entry["deviation"]]) == 15
    assert (found.verdicts[4], "not peer reviewed" in str(found)) == (None, True)
    assert listed["verdicts"][2]["uncorrelated"] is None


@pytest.mark.slow
def test_a_fresh_notebook_shows_each_plot_once(tmp_path, monkeypatch):
    folder = tmp_path / "kernels" / "fresh"
    folder.mkdir(parents=True)
    words = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (folder / "kernel.json").write_text(json.dumps({"argv": words, "display_name": "fresh"}))
    for variable in ("JUPYTER_PATH", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    kernel = KernelManager(kernel_name="fresh")
    kernel.start_kernel()
    client = kernel.client()

    def pictures(cell):
        outputs = []
        client.execute_interactive(cell, output_hook=outputs.append, timeout=120)
        return sum("image/png" in output["content"].get("data", {}) for output in outputs)

    try:
        client.start_channels()
        client.wait_for_ready(120)
        cell = "import rudin; rudin.plot_sums(rudin.load('rudin-shapiro'))"
        assert [pictures(cell), pictures("%matplotlib inline"), pictures(cell)] == [1, 0, 1]
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)


def test_no_caption_says_that_the_peak_outgrows_the_length():
    figure = rudin.plot_growth("tribonacci", 10**4)
    terms, peak = (values[-1] for values in figure.axes[0].lines[0].get_data())
    assert f"the peak is {peak / terms:.0%} of N" in " ".join(figure.caption.split())
