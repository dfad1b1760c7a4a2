"""Peaks, energies and merit factors, against sums over the terms."""

from fractions import Fraction as F

import numpy as np
import pytest
from definitions import (
    aperiodic,
    characters,
    psi,
    sequences,
)
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sidelobe_definitions import assert_figures, by_definition, lines, partner, wide

import rudin
from rudin import autocorrelation, load, partial_sums, sidelobes
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.sidelobes import _by_engine
from rudin.engine import peak
from rudin.errors import LimitError

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


@settings(max_examples=example_count(100))
@given(wide, st.integers(2, 700), st.data())
def test_sidelobes_by_both_methods(u, length, data):
    other = partner(u, data)
    character = 1 if other else data.draw(characters(u))
    expected = by_definition(u, other, (length,), character)
    assert_figures(sidelobes(u, length, character=character, other=other), expected)
    try:
        found = _by_engine(Pair.of(u, other, character), (length,))
    except LimitError:
        assume(False)
    assert found.peak_squared is not None
    assert_figures(found, expected)
    assert float(found.merit_factor) == pytest.approx(length**2 / expected[2] / (1 if other else 2))


@settings(max_examples=example_count(40))
@given(sequences((2,)), st.integers(1, 13), st.integers(2, 13), st.data())
def test_the_energy_of_a_mask(u, height, width, data):
    box, other = (height, width), partner(u, data)
    expected = by_definition(u, other, box, 1)
    assert sidelobes(u, box, other=other).shift == expected[1]
    assert_figures(sidelobes(u, box, other=other), expected)
    try:
        assert_figures(_by_engine(Pair.of(u, other, 1), box), expected)
    except LimitError:
        assume(False)


def test_known_sidelobes():
    peaks = [sidelobes(SHAPIRO, 2**m).peak for m in (*range(1, 23), 30, 50)]
    assert peaks[:13] == [1, 1, 3, 5, 7, 13, 19, 33, 53, 85, 153, 217, 373]
    assert peaks[13:22] == [557, 961, 1717, 2445, 4285, 6257, 11153, 19041, 28293]
    assert peaks[22:] == [1624877, 38672931645]
    for name, figures in {
        "thue-morse": (488, 512, 5582716),
        "paperfolding": (892, 64, 47152068),
    }.items():
        found = sidelobes(load(name), 1000)
        assert (found.peak, found.shift, found.energy) == figures


def test_rudin_shapiro_at_two_to_the_hundred():
    found = sidelobes(SHAPIRO, 2**100)
    assert found.merit_factor == 3 / (1 - F(-1, 2) ** 100)
    assert (
        abs(rudin.correlation(SHAPIRO, [found.shift], 2**100 - found.shift).signed()) == found.peak
    )


def test_an_unsettled_peak_is_not_given():
    found = sidelobes(load("random:Z2:2:5:1"), 2**80)
    assert (found.peak, found.shift, found.bounds[0] < found.bounds[1]) == (None, None, True)
    assert "out of reach" in str(found)
    assert sidelobes(SHAPIRO, 1).to_json()["merit_factor"] is None


def test_lists_and_products_are_transformed():
    listed = rudin.TermList(SHAPIRO[:1000], offset=7)
    assert (sidelobes(listed).peak, autocorrelation(listed, 691)[691]) == (77, -77)
    assert partial_sums(listed) == partial_sums(SHAPIRO, 1000)
    u = load("product:6")
    assert_figures(sidelobes(u, 200, character=4), by_definition(u, None, (200,), 4))


@settings(max_examples=example_count(25))
@given(wide.filter(lambda u: u.states * u.base <= 24))
def test_the_limit_of_the_merit_factor(u):
    try:
        limit = rudin.merit_limit(u)
    except LimitError:
        assume(False)
    far = [
        rudin.algebra.numbers.cyclotomic.approximation(sidelobes_energy(u, m))
        for m in (120, 121, 240)
    ]
    if limit == 0:
        assert far[2] < far[0] * F(3, 4)
    elif limit is not None:
        assert [float(merit) for merit in far] == pytest.approx([float(limit)] * 3, rel=1e-3)


def sidelobes_energy(u, power):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "rudin.autocorrelations.sidelobes.find_peak", lambda *_: peak.PeakSearchResult(1, 1)
        )
        return sidelobes(u, u.base**power).merit_factor


@settings(max_examples=example_count(150))
@given(st.lists(st.integers(0, 1), min_size=10, max_size=10), st.integers(2, 4), st.integers(2, 4))
def test_of_equal_peaks_of_two_planes_the_first_axis_decides(bits, height, width):
    v = rudin.BlockAdditive([0, *bits[:3]], "Z2", dimension=2)
    u = rudin.Automaton(np.reshape([0, *bits[3:]], (2, 4)), [0, 1], dimension=2, group="Z2")
    box = height, width
    assert_figures(sidelobes(u, box, other=v), by_definition(u, v, box, 1))


def test_the_shift_of_a_plane_is_the_nearest_to_zero():
    u, v = (rudin.BlockAdditive(w, "Z2", dimension=2) for w in ([0, 0, 0, 0], [0, 1, 1, 0]))
    assert sidelobes(u, (2, 4), other=v).shift == (1, 1)


@settings(max_examples=example_count(50))
@given(lines, st.integers(2, 300), st.integers(0, 10**20), st.integers(0, 999), st.data())
def test_terms_from_any_start(u, length, start, other_start, data):
    other, cross = partner(u, data), data.draw(st.booleans())
    other_start = other_start if cross or other else None
    own = rudin.TermList(u.terms(length, start), group=u.group)
    moved = (
        None
        if other_start is None
        else rudin.TermList((other or u).terms(length, other_start), group=(other or u).group)
    )
    pair = Pair.of(u, other, 1, start, other_start)
    expected = by_definition(own, moved, (length,), 1)
    assert_figures(
        sidelobes(u, length, other=other, start=start, other_start=other_start), expected
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.autocorrelations.autocorrelation._engine_steps", lambda *_: 0)
        found = autocorrelation(
            u, range(-9, 9), length, other=other, start=start, other_start=other_start
        )
    x, y = psi(own, length), psi(moved or own, length)
    assert np.allclose(np.asarray(found), [aperiodic(x, y, [r]) for r in range(-9, 9)])
    if sum(pair.state_count_bounds()) < 1000:
        assert_figures(_by_engine(pair, (length,)), expected)


def test_the_two_halves_of_rudin_shapiro(cli):
    def halves(m):
        words = "sidelobes", "rudin-shapiro", "--length", 2**m, "--with-start", 2**m, "--json"
        return cli(*words).json

    assert [halves(m)["peak"] for m in (10, 16)] == ["153", "2445"]
    far = halves(60)
    shift = "--shifts", far["shift"], "--length", "2^60", "--with-start", "2^60", "--json"
    (value,) = cli("autocorrelation", "rudin-shapiro", *shift).json["values"]
    assert value["value"].lstrip("-") == far["peak"]
    assert autocorrelation(MORSE, 0, start=5, other_start=8)[0] == autocorrelation(MORSE, 3)[3]


def test_an_unsettled_peak_has_a_bound_well_below_the_length():
    rows = [[0, 3], [2, 0], [4, 1], [1, 5], [5, 2], [3, 4]]
    low, high = sidelobes(rudin.Automaton(rows, [0, 1, 1, 0, 1, 0]), 2**40).bounds
    assert low <= high < 0.9 * 2**40


@pytest.mark.parametrize("length", range(2, 20, 3))
def test_of_equal_peaks_on_both_sides_the_positive_one_is_given(length):
    for u, v in (MORSE, MORSE.along(1, 1)), (SHAPIRO, MORSE), (MORSE, load("period-doubling")):
        found = _by_engine(Pair.of(u, v), (length,))
        assert_figures(found, by_definition(u, v, (length,), 1))
