"""Factors that are counted, against those that are listed."""

import pytest
from definitions import sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import load
from rudin.correlations.factors import _factors


@settings(max_examples=example_count(40))
@given(sequences((1,)).filter(lambda u: u.states <= 9), st.integers(1, 60), st.integers(2, 12))
def test_factor_counts_are_those_that_are_listed(u, first, count):
    lengths = range(first, first + count)
    found = rudin.factor_counts(u, lengths)
    assert found == [len(_factors(u, (n,))) for n in lengths]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.correlations.factors._FEW_CONTEXTS", 0)
        assert found == rudin.factor_counts(u, lengths)


def test_known_factor_counts():
    shapiro, morse = load("rudin-shapiro"), load("thue-morse")
    for first in (8, 1490, 10**30):
        lengths = range(first, first + 20)
        assert rudin.factor_counts(shapiro, lengths) == [8 * n - 8 for n in lengths]
    assert rudin.factor_count(morse, 2**100 + 1) == 3 * 2**100
    assert rudin.factor_count(load("paperfolding"), 10**30) == 4 * 10**30
