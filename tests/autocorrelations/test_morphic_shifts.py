"""Autocorrelation, sidelobes and sums of morphic sequences, against their definitions."""

import math

import numpy as np
import pytest
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from morphic_definitions import has_limits, random_morphic

import rudin
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.sidelobes import _by_engine

seeds, groups = st.integers(0, 10**6), st.sampled_from([2, 2, 3, 4])
starts = st.sampled_from([0, 0, 1, 37])


@pytest.fixture
def by_engine(monkeypatch):
    monkeypatch.setattr("rudin.autocorrelations.autocorrelation._engine_steps", lambda *_: 0)


def lags(own, other, group):
    """C(r) for r from 1 - N to N - 1."""
    x, y = (np.exp(2j * np.pi * terms / group) for terms in (own, other))
    return np.correlate(y, x, "full")


def pair_of(seed, group, cross, wanted=lambda u: True):
    u, terms = random_morphic(seed, group=group, wanted=wanted)
    if not cross:
        return u, None, terms, terms
    return u, u.recode(lambda a: int(a == 0), group=group), terms, (terms == 0) * 1


@pytest.mark.usefixtures("by_engine")
@given(seeds, groups, st.booleans(), starts, starts, st.integers(1, 200), st.data())
def test_autocorrelation_at_a_length(seed, group, cross, start, other_start, length, data):
    u, v, own, other = pair_of(seed, group, cross)
    first = data.draw(st.integers(1 - length, length - 1))
    shifts = range(first, data.draw(st.integers(first + 1, length)))
    found = rudin.autocorrelation(u, shifts, length, other=v, start=start, other_start=other_start)
    expected = lags(own[start:][:length], other[other_start:][:length], group)
    assert np.allclose(np.asarray(found), expected[np.array(shifts) + length - 1])


@settings(max_examples=example_count(25))
@given(seeds, groups, st.booleans(), starts, st.integers(-9, 9), st.integers(1, 9))
def test_limits_are_what_long_sums_tend_to(seed, group, cross, start, first, count):
    u, v, *_ = pair_of(seed, group, cross, has_limits)
    shifts, options = (
        range(first, first + count),
        {"other": v, "start": start % 5, "other_start": 0},
    )
    limit = rudin.autocorrelation(u, shifts, **options)
    far = np.asarray(rudin.autocorrelation(u, shifts, 10**200, **options), complex) / 1e200
    assert np.allclose(np.asarray(limit), far, rtol=0, atol=1e-8)
    assert np.allclose([complex(value) for value in limit], np.asarray(limit), rtol=1e-14, atol=0)


@pytest.mark.parametrize("first", [0, 10**30])
def test_gamma_of_the_fibonacci_word_is_that_of_a_rotation(first):
    found = rudin.autocorrelation(rudin.load("fibonacci"), range(first, first + 300))
    a = rudin.letter_frequencies(rudin.load("fibonacci"))[1]
    assert str(a) == "3/2 - sqrt(5)/2"
    for r in found.shifts:
        part = r * a - (3 * r - math.isqrt(5 * r * r) - (r > 0)) // 2
        assert found[r] == 1 - 4 * min(a, part, 1 - part)


def test_gamma_of_fibonacci_thue_morse():
    found = rudin.autocorrelation(rudin.load("fibonacci-thue-morse"), range(1, 6))
    usual = "2*sqrt(5)/5 - 1"
    assert list(map(str, found)) == [usual, usual, usual, "9 - 4*sqrt(5)", usual]


@settings(max_examples=example_count(30))
@given(seeds, groups, st.booleans(), starts, st.integers(2, 150))
def test_sidelobes(seed, group, cross, start, length):
    u, v, own, other = pair_of(seed, group, cross, lambda u: not u._has_many_digits(1000))
    found = _by_engine(Pair.of(u, v, 1, start, start if cross else None), (length,))
    sizes = np.abs(lags(own[start:][:length], other[start:][:length], group)) ** 2
    assert float(found.energy) == pytest.approx(sizes[0 if cross else length :].sum())
    assert float(found.peak_squared) == pytest.approx(sizes[0 if cross else length :].max())
    assert sizes[found.shift + length - 1] == pytest.approx(float(found.peak_squared))


@pytest.mark.parametrize("name", ["fibonacci", "fibonacci-thue-morse", "tribonacci", "chacon"])
def test_the_engine_and_the_transform_agree(name):
    u = rudin.load(name)
    found, expected = _by_engine(Pair.of(u), (20_000,)), rudin.sidelobes(u, 20_000)
    assert (found.energy, found.bounds, found.shift) == (
        expected.energy,
        expected.bounds,
        expected.shift,
    )


def test_known_energies():
    fibonacci, parity = rudin.load("fibonacci"), rudin.load("fibonacci-thue-morse")
    found = [_by_engine(Pair.of(u), (1000,)) for u in (fibonacci, parity)]
    assert [(x.energy, x.peak, x.shift) for x in found] == [(85237588, 918, 34), (696640, 364, 610)]
    assert rudin.sidelobes(fibonacci, 10**9).energy == 85652933307379371952844020
    assert rudin.sidelobes(parity, 10**9).energy == 4528226694831509100


@given(seeds, st.integers(1, 600))
def test_sums_and_their_extremes(seed, length):
    u, terms = random_morphic(seed)
    found, sums = rudin.partial_sums(u, length), np.cumsum(1 - 2 * terms[:length])
    assert (found.sum, found.greatest, found.least) == (sums[-1], sums.max(), sums.min())
    assert (found.greatest_at, found.least_at) == (sums.argmax() + 1, sums.argmin() + 1)


def test_sums_of_phases():
    u = rudin.load("tribonacci")
    expected = np.exp(2j * np.pi * u[:1000] / 3).sum()
    assert complex(rudin.partial_sums(u, 1000).sum) == pytest.approx(expected)


def test_two_numerations_have_a_cross_correlation_only_at_a_length():
    u, v = rudin.load("fibonacci"), rudin.load("thue-morse")
    found = rudin.autocorrelation(u, range(-99, 100), 100, other=v)
    assert np.allclose(np.asarray(found), lags(u[:100], v[:100], 2))
    with pytest.raises(rudin.InputError, match="one numeration"):
        rudin.autocorrelation(u, range(3), other=v)
