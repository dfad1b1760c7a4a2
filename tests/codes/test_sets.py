"""The complementary sets that the blocks of a sequence make."""

import numpy as np
import pytest
from definitions import block_additives
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin.algebra.transforms.complementary import are_complementary


@given(block_additives(), st.integers(0, 2), st.data())
def test_the_exact_check_of_a_set_agrees_with_floats(u, level, data):
    character = data.draw(st.integers(0, u.group.order - 1))
    found = rudin.complementary_set(u, level, character=character)
    sidelobes = sum(map(rudin.autocorrelation, found.phases)).ravel()[1:]
    assert found.complementary == np.allclose(sidelobes, 0)


@pytest.mark.parametrize("name", ["rudin-shapiro", "z3-base6", "plane-1", "matrix:Z4:16"])
def test_difference_matrices_give_complementary_sets(name):
    u = rudin.load(name)
    assert all(rudin.complementary_set(u, 2, character=c) for c in u.alphabet[1:])


def test_a_sum_that_is_small_but_not_zero_does_not_cancel():
    # At lag 1 the sum is 1 + z^turn, for a 60th root z: at turn 29 its size is about 0.1.
    assert [turn for turn in range(60) if are_complementary(np.array([[0, 0], [0, turn]]), 60)] == [
        30
    ]
