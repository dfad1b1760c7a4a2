"""Any array is a signal: exact where its terms are whole, and in floats otherwise."""

import io
import sys
from itertools import product

import numpy as np
import pytest
from definitions import aperiodic, sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import autocorrelation, partial_sums, sidelobes


@st.composite
def signals(draw, dimensions=(1, 1, 2)):
    """Two arrays of one shape, and whether their terms are whole."""
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    shape = random.randint(2, 7, size=draw(st.sampled_from(dimensions)))
    real, imaginary = random.randint(-9, 10, size=(2, 2, *shape))
    real[:, 0] += real[:, 0] == 0
    is_complex, scale = draw(st.booleans()), draw(st.sampled_from([1, 1, 0.37, 1e-30, 1e9 + 1 / 3]))
    pair = (real + 1j * imaginary if is_complex else real) * scale
    return *pair, bool((np.rint(pair) == pair).all())


@given(signals(), st.booleans())
def test_sidelobes_are_as_defined(case, cross):
    x, y, whole = case
    y = y if cross else x
    shifts = product(*(range(1 - side, side) for side in x.shape))
    sizes = {r: abs(aperiodic(x, y, r)) for r in shifts if cross or r > (0,) * x.ndim}
    found, energy = sidelobes(x, other=y if cross else None), sum(c * c for c in sizes.values())
    assert found.exact == whole or not cross
    assert isinstance(found.energy, int if found.exact else float)
    assert float(found.energy) == pytest.approx(energy, rel=1e-9, abs=0)
    assert float(found.peak_squared) == pytest.approx(max(sizes.values()) ** 2, rel=1e-9, abs=0)
    assert sizes[tuple(np.atleast_1d(found.shift))] == pytest.approx(
        max(sizes.values()), rel=1e-9, abs=0
    )
    if energy:
        powers = np.vdot(x, x).real * np.vdot(y, y).real
        assert float(found.merit_factor) == pytest.approx(powers / energy / (2 - cross))


@given(signals([1]), st.lists(st.integers(-8, 8), min_size=1, max_size=5))
def test_values_and_sums_are_as_defined(case, shifts):
    x, y, whole = case
    found, size = autocorrelation(x, shifts, other=y), abs(x).max() * abs(y).max()
    expected = [aperiodic(x, y, [r]) for r in shifts]
    assert found.exact == whole
    for values in np.asarray(found), [complex(found[r]) for r in shifts]:
        assert list(values) == pytest.approx(expected, abs=size * 1e-12 * (not whole), rel=1e-12)
    sums = partial_sums(x)
    assert complex(sums.sum) == pytest.approx(x.sum(), abs=abs(x).max() * 1e-12)
    assert (
        sums.greatest == (None if np.iscomplexobj(x) else pytest.approx(x.cumsum().max()))
        or not x.imag.any()
    )


def test_long_integers_stay_exact():
    x = [3 * 10**17 + 1, -(10**18), 7]
    assert autocorrelation(x, 1)[1] == x[0] * x[1] + x[1] * x[2]
    assert sidelobes(x).energy == (x[0] * x[1] + x[1] * x[2]) ** 2 + (x[0] * x[2]) ** 2
    assert partial_sums([2**62, 2**62, 1]).sum == 2**63 + 1


def test_parts_of_signals_and_a_sequence_beside_one():
    u = rudin.load("rudin-shapiro")
    x = u.signs(200)
    assert sidelobes(x, 50, start=3, other_start=70) == sidelobes(u, 50, start=3, other_start=70)
    assert sidelobes(x, other="thue-morse") == sidelobes(u, 200, other="thue-morse")
    assert autocorrelation([1, 2], [-1, 0, 2], other=[1, 0, 5]).values == (2, 1, 5)
    for options, cause in ({"length": 201}, "only 200"), ({"character": 0}, "character"):
        with pytest.raises(rudin.InputError, match=cause):
            sidelobes(x, **options)


@settings(max_examples=example_count(25))
@given(
    sequences([1]),
    st.lists(st.integers(-40, 40), min_size=1, max_size=6),
    st.sampled_from([None, 30, 10**9]),
)
def test_a_list_of_shifts_gives_the_values_of_the_range(u, shifts, length):
    whole, found = autocorrelation(u, range(-40, 41), length), autocorrelation(u, shifts, length)
    assert (list(found.shifts), list(found)) == (shifts, [whole[r] for r in shifts])


def test_the_commands_take_any_signal(cli, monkeypatch):
    assert cli("sidelobes", "3 -1 2", "--json").json["energy"] == "61"
    assert cli("sidelobes", "0 1 2", "--signal", "--json").json["energy"] == "4"
    assert cli("sidelobes", "1, 1j, -1", "--json").json["peak"] == "2"
    floats = cli("sidelobes", "0.5 0.25 -1", "--json").json
    assert (floats["exact"], float(floats["peak"])) == (False, 0.5)
    values = cli("autocorrelation", "1 0; 0 2; 3 0", "--iq", "--shifts", "2,0..1", "--json").json
    assert [(x["shift"], x["real"], x["imag"]) for x in values["values"]] == [
        ("2", 3, 0),
        ("0", 14, 0),
        ("1", 0, -4),
    ]
    cli("codes", "golay", "--length", 10, "-o", "pair.npy")
    a, b = np.load("pair.npy")
    crossed = cli("sidelobes", "pair.npy", "--row", 0, "--with-row", 1, "--json").json
    assert crossed["peak"] == str(int(abs(np.correlate(a, b, "full")).max()))
    cli("terms", "plane-1", "--length", "8x8", "--character", 1, "-o", "mask.npy")
    assert cli("sidelobes", "mask.npy").out == cli("sidelobes", "plane-1", "--length", "8x8").out
    monkeypatch.setattr(sys, "stdin", io.StringIO("0.5 0.25 -1"))
    assert cli("sidelobes", "-", "--json").json == floats


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["0 0; 0 1", "--length", 9], "--group Z2. To read it as a signal"),
        (["0 1 1", "--signal", "--group", "Z2"], "--group is for a sequence"),
        (["0.5 1", "--limit"], "has an end"),
        (["thue-morse"], "need a length"),
        (["thue-mors"], "Did you mean"),
    ],
)
def test_what_is_neither_is_refused(cli, words, cause):
    result = cli("sidelobes", *words)
    assert (result.code, result.out, cause in result.err) == (2, "", True)


@pytest.mark.parametrize(
    "kind", ["terms", "autocorrelation", "sidelobes", "growth", "sums", "spectrum"]
)
def test_pictures_of_signals(kind):
    random, draw = np.random.RandomState(0), getattr(rudin, f"plot_{kind}")
    for x in random.randn(40) + 1j * random.randn(40), random.randn(9, 8):
        assert draw(x).caption


def test_a_picture_of_a_signal_shows_its_values(cli):
    x = np.array([0.5, 2, -1, 0.25])
    stems = rudin.plot_autocorrelation(x, [1, 3]).axes[0].lines[-1]
    assert stems.get_xydata() == pytest.approx(
        np.array([[1, -1.25 / (x @ x)], [3, 0.125 / (x @ x)]])
    )
    assert "about 1.25, first at shift 1" in rudin.plot_sidelobes(x).caption
    assert cli("plot", "sums", "0.5 2 -1", "-o", "s.png").code == 0
    assert "a signal has none" in cli("plot", "heatmap", "0.5 2 -1", "-o", "s.png").err


def test_integers_that_a_float_cannot_hold_are_not_rounded_in_silence(cli):
    for first, noted in (2**53, False), (2**53 + 1, True), (10**30 + 1, True):
        assert ("rounded" in cli("sidelobes", f"{first}, 1, -1", "--signal").err) == noted


def test_a_faulty_signal_is_refused_for_its_own_fault(cli):
    assert "NaN is missing" in cli("sidelobes", "0.5, -1.25, NaN, 2").err


def test_the_sums_of_a_signal_say_whether_they_are_exact(cli):
    for text, wanted in ("3, -1, -4, 1", ("-1", "3", True)), ("0.5, 1, -2", ("-0.5", "1.5", False)):
        found = cli("sums", text, "--json").json
        assert (found["sum"], found["greatest"], found["exact"]) == wanted
