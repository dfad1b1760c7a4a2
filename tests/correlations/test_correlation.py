"""Counts and limits of patterns, against the definition."""

import cmath
from fractions import Fraction as F

import numpy as np
from definitions import SECOND_BIT, block_additives, counts, points, sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation, load

SHAPIRO = load("rudin-shapiro")


@settings(max_examples=example_count(200))
@given(sequences((1, 1, 1, 2, 2, 3)), st.booleans(), st.data())
def test_counts_follow_the_definition(u, difference, data):
    shift = points(u, -9, 9) | points(u, -(10**6), 10**6)
    shifts = data.draw(st.lists(shift, min_size=int(difference), max_size=4 - u.dimension))
    box = data.draw(points(u, 1, {1: 150, 2: 12, 3: 5}[u.dimension]))
    found = correlation(u, shifts, box, difference=difference)
    assert dict(found.counts) == counts(u, shifts, box, difference)


@settings(max_examples=example_count(100))
@given(sequences(), st.data())
def test_limits_exist_exactly_when_far_counts_agree(u, data):
    shifts = data.draw(st.lists(points(u, -20, 20), max_size=2))
    limit = correlation(u, shifts)
    far = [
        correlation(u, shifts, (m * u.base**e,) * u.dimension).frequencies
        for m, e in ((1, 400), (1, 401), (5, 400), (7, 401), (11, 400))
    ]
    target = limit.frequencies if limit.limit_exists else far[0]
    gap = max(abs(f[p] - target[p]) for f in far for p in {*f, *target})
    assert (gap < 1e-6) == limit.limit_exists


@given(block_additives(), st.booleans(), st.data())
def test_block_additive_limits_match_the_general_automaton(u, difference, data):
    shifts = data.draw(st.lists(points(u, -99, 99), min_size=1, max_size=2))
    fast, general = (correlation(v, shifts, difference=difference) for v in (u, u.automaton()))
    assert fast.frequencies == general.frequencies


@given(sequences((1,)), st.integers(1, 4))
def test_factor_count_matches_a_long_prefix(u, length):
    prefix = u[: 2 * 10**5].astype(np.int64)
    codes = np.lib.stride_tricks.sliding_window_view(prefix, length) @ 6 ** np.arange(length)
    far = correlation(u, range(1, length), u.base**60).counts
    assert len(np.unique(codes)) <= rudin.factor_count(u, length) == len(far)


@given(block_additives((1,)), st.integers(1, 30), st.data())
def test_signed_sums_are_sums_of_phases(u, shift, data):
    character = data.draw(st.integers(0, u.group.order - 1))
    x = rudin.phases(u, 200 + shift, character=character).astype(complex)
    found = complex(correlation(u, [shift], 200).signed(character))
    assert cmath.isclose(found, np.vdot(x[:200], x[shift:]), abs_tol=1e-8)


def test_known_counts():
    assert [*correlation(SHAPIRO, [1], 10**6).counts.values()] == [250556, 250000, 249999, 249445]
    assert correlation(SHAPIRO, [5], 10**30).counts[0, 0] == 250000000000000635215590670341
    signed = [correlation(SHAPIRO, [r], 10**100).signed() for r in (1, 5, 1000, 10**6 + 1)]
    assert signed == [16, 80, 0, 1296]
    assert correlation(load("z3-base6"), [7], 10**20).counts[0, 0] == 11111111118494230902


def test_known_limits():
    signed = [correlation(SHAPIRO, [1, b, b + 1]).signed() for b in (2, 4, 8, 16)]
    assert signed == [F(-1, 2), F(1, 4), F(5, 8), F(13, 16)]
    morse = [str(correlation(load("thue-morse"), [r]).signed()) for r in range(1, 10)]
    assert " ".join(morse) == "-1/3 -1/3 1/3 -1/3 0 1/3 0 -1/3 1/6"
    triples = correlation(load("queffelec:3"), [1, 2]).frequencies
    assert (triples[0, 0, 0], triples[0, 0, 1]) == (F(5, 81), F(2, 81))


def test_known_factor_counts():
    found = [rudin.factor_count(SHAPIRO, n) for n in range(1, 20)]
    assert found == [2, 4, 8, 16, 24, 36, 46] + [8 * n - 8 for n in range(8, 20)]
    assert rudin.factor_frequencies(load("thue-morse"), 2)[0, 0] == F(1, 6)


def test_traps():
    alternating = rudin.BlockAdditive([[0, 1], [1, 0]], "Z2")
    assert dict(correlation(alternating, [1]).frequencies) == {(0, 1): F(1, 2), (1, 0): F(1, 2)}
    assert not correlation(SECOND_BIT, []).limit_exists
    assert correlation(SECOND_BIT, [1], difference=True).frequencies[0] == 1
    assert dict(rudin.letter_frequencies(load("baum-sweet"))) == {(0,): 1}
    parity_of_length = rudin.Automaton([[0, 1], [2, 2], [1, 1]], [0, 1, 0])
    assert not correlation(parity_of_length, []).limit_exists


def test_ten_thousand_digits():
    found = correlation(SHAPIRO, [10**6 + 1], 10**10000)
    assert sum(found.counts.values()) == 10**10000
    assert len(found.to_json()["patterns"][0]["count"]) == 10000 < len(str(found))
