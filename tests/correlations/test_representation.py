"""Counts as products of matrices."""

import numpy as np
from definitions import sequences
from effort import example_count
from flint import fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation


@given(sequences((1,)), st.lists(st.integers(-5, 9), max_size=1), st.integers(1, 10**12))
def test_linear_representation_counts(u, shifts, length):
    pattern, count = next(iter(correlation(u, shifts, length).counts.items()))
    if u.states <= 16:
        found = rudin.linear_representation(u, shifts, pattern)
        assert (found(length), found(0)) == (count, 0)
        assert (found.matrices[0] @ found.right == found.right).all()  # as SageMath demands


@settings(max_examples=example_count(20))
@given(sequences((1,)).filter(lambda u: u.states <= 4 > u.base), st.integers(0, 3))
def test_a_minimised_representation_has_the_rank_of_its_values(u, shift):
    count = rudin.linear_representation(u, [shift], [u[0], u[shift]])
    smallest, k = count.minimised(), u.base
    assert [smallest(n) for n in range(60)] == [count(n) for n in range(60)]

    def rank(digits):
        """Of the counts at lengths with so many high digits, against up to so many low ones."""
        terms = u[: k ** (2 * digits) + shift]
        matches = (terms[: len(terms) - shift] == terms[0]) & (terms[shift:] == terms[shift])
        counts = np.append(0, matches.cumsum())
        parts = (counts[: k ** (digits + e)].reshape(-1, k**e).T for e in range(digits + 1))
        return fmpz_mat(np.concatenate(list(parts)).tolist()).rank()

    assert len(smallest.left) in map(rank, {2: (7, 10), 3: (5, 6)}[k])


@given(sequences((1,)).filter(lambda u: u.states <= 16), st.integers(0, 9))
def test_short_counts_follow_the_definition(u, shift):
    count, terms = rudin.linear_representation(u, [shift], [u[1], u[1 + shift]]), u[: 40 + shift]
    matches = (terms[:40] == u[1]) & (terms[shift:] == u[1 + shift])
    assert [count(n) for n in range(1, 41)] == matches.cumsum().tolist()
