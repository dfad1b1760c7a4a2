"""The autocorrelation of an array and its figures of merit."""

import numpy as np
import pytest
from definitions import block_additives
from hypothesis import given
from hypothesis import strategies as st

import rudin


@given(block_additives(), st.booleans())
def test_autocorrelation_follows_the_definition(u, periodic):
    x = rudin.phases(u, (7, 5)[: u.dimension])
    padded = x.astype(complex) if periodic else np.pad(x + 0j, [(0, n - 1) for n in x.shape])
    found = rudin.autocorrelation(x, periodic=periodic)
    for lag in np.ndindex(padded.shape):
        moved = np.roll(padded, [-r for r in lag], range(u.dimension))
        assert found[lag] == pytest.approx(np.vdot(padded, moved), abs=1e-9)


def test_figures_of_merit():
    barker = rudin.merit([1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1])
    assert (barker.peak_sidelobe, barker.merit_factor) == (1, pytest.approx(169 / 12))
    shapiro = rudin.merit(rudin.phases(rudin.load("rudin-shapiro"), 4096))
    assert shapiro.merit_factor == pytest.approx(3, abs=0.01)
    assert shapiro.peak_to_average <= 2 + 1e-9
