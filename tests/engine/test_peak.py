"""The search for a peak when few nodes are allowed."""

import math

import numpy as np
import pytest
from definitions import (
    sequences,
)
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from sidelobe_definitions import assert_figures, by_definition, signs

import rudin
from rudin import load, sidelobes
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.sidelobes import _by_engine
from rudin.engine import bounds, peak


@settings(max_examples=example_count(50))
@given(signs, st.integers(300, 5000), st.booleans(), st.booleans())
def test_hulls_and_intervals_when_few_nodes_are_allowed(u, length, hulls, long_integers):
    start = peak.PeakSearch.__init__

    def small(self, *arguments):
        start(self, *arguments)
        self.max_width = self.beam_width = 2
        self.in_floats = not long_integers

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(peak.PeakSearch, "__init__", small)
        patch.setattr(bounds, "HULL_DIMENSION", 10 * hulls)
        found = _by_engine(Pair.of(u), (length,))
    assert_figures(found, by_definition(u, None, (length,), 1))


@pytest.mark.parametrize("seed", range(4))
def test_long_integers_give_the_same_bounds_as_floats(monkeypatch, seed):
    """Long vectors are scaled down, and so their bounds must be scaled back."""
    start, found = peak.PeakSearch.__init__, []
    pair = Pair.of(load(f"random:Z2:2:3:{seed}"), None, 1)
    for in_floats in (True, False):

        def small(self, *arguments, in_floats=in_floats):
            start(self, *arguments)
            self.max_width, self.beam_width, self.in_floats = 2, 2, in_floats

        monkeypatch.setattr(peak.PeakSearch, "__init__", small)
        monkeypatch.setattr(bounds, "HULL_DIMENSION", 0)
        found.append(_by_engine(pair, (2**20,)).bounds)
    assert found[0] == pytest.approx(found[1], rel=1e-4)


@settings(max_examples=example_count(40))
@given(sequences(), st.integers(0, 10**6))
def test_a_search_that_only_bounds_holds_the_true_peak(u, seed):
    box = tuple(
        np.random.RandomState(seed).randint(10, 3000 if u.dimension == 1 else 40, u.dimension)
    )
    box, pair = tuple(map(int, box)), Pair.of(u)
    true = sidelobes(u, box).peak_squared
    for orthant in [(1,)] if u.dimension == 1 else [(1, 1), (1, -1)]:
        unrolled = pair.correlation(box, orthant).unrolled()
        search = peak.PeakSearch(unrolled, math.prod(box), in_one_dimension=u.dimension == 1)
        search.majorants = bounds.majorants(unrolled)
        found = search.run(2, -math.inf, only_bounding=True)
        assert found.square <= true
        if found.square == true or peak.log2(true) <= (found.ceiling or 0):
            return
    pytest.fail("no orthant allows the true peak")


def test_a_plane_is_not_bounded_as_a_line_is():
    """Its far shifts have greater numbers than it has terms, and still many terms each."""
    u = rudin.BlockAdditive([0, 0, 0, 0], "Z2", dimension=2)
    search = peak.PeakSearch(Pair.of(u).correlation((1, 64)).unrolled(), 64, in_one_dimension=False)
    search.majorants = bounds.majorants(search._unrolled)
    with np.errstate(invalid="raise"):
        assert search.run(64, -math.inf).square == 63**2
