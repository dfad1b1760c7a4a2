"""Partial sums and their extremes, against the terms."""

import numpy as np
import pytest
from definitions import (
    characters,
    psi,
)
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from sidelobe_definitions import lines

import rudin
from rudin import load, partial_sums

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


@settings(max_examples=example_count(150))
@given(lines, st.integers(1, 3000), st.data())
def test_partial_sums(u, length, data):
    character = data.draw(characters(u))
    found, sums = partial_sums(u, length, character=character), psi(u, length, character).cumsum()
    assert complex(found.sum) == pytest.approx(sums[-1], abs=1e-7)
    if found.greatest is None:
        assert abs(psi(u, 10**5, character).imag).max() > 0.1
        return
    whole = np.rint(sums.real)
    assert (found.greatest, found.greatest_at) == (whole.max(), whole.argmax() + 1)
    assert (found.least, found.least_at) == (whole.min(), whole.argmin() + 1)


def test_sums_of_a_hundred_digits():
    found = partial_sums(SHAPIRO, 4**160)
    assert (found.sum, found.greatest, found.greatest_at) == (
        2**160,
        2**161 - 1,
        (2 * 4**160 + 1) // 3,
    )


def test_quarter_turns_are_not_signs():
    total = rudin.partial_sums(rudin.TermList([0, 1, 2, 3, 1, 1], group="Z4"))
    assert (complex(total.sum), total.greatest) == (2j, None)
