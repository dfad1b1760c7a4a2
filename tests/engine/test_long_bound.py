"""Many digits of a length at once, against one digit at a time."""

import pytest
from definitions import points, sequences
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin import correlation, load


@given(sequences(), st.data())
def test_a_leap_counts_as_single_digits_do(u, data):
    shifts = data.draw(st.lists(points(u, -9, 99), max_size=3 - u.dimension))
    length = data.draw(points(u, 10**10, 10**90))
    expected = correlation(u, shifts, length).counts
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.engine.long_bound._MIN_DIGITS", 10**6)
        assert correlation(u, shifts, length).counts == expected


def test_the_longest_length():
    found = correlation(load("rudin-shapiro"), [1], 10**99999)
    assert sum(found.counts.values()) == 10**99999
    assert found.signed() == rudin.autocorrelation(load("rudin-shapiro"), 1, 10**99999 + 1)[1]
