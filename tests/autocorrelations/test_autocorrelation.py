"""Ranges of shifts, against sums over the terms."""

from fractions import Fraction as F

import numpy as np
import pytest
from definitions import (
    aperiodic,
    characters,
    psi,
)
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from sidelobe_definitions import lines, partner, wide

import rudin
from rudin import autocorrelation, load

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


@settings(max_examples=example_count(150))
@given(wide, st.integers(1, 300), st.integers(-320, 320), st.integers(1, 90), st.data())
def test_a_range_of_shifts(u, length, first, count, data):
    other = partner(u, data)
    character = 1 if other else data.draw(characters(u))
    shifts = range(first, first + count)
    x, y = psi(u, length, character), psi(other or u, length, character)
    found = autocorrelation(u, shifts, length, character=character, other=other)
    expected = [aperiodic(x, y, [r]) for r in shifts]
    assert np.allclose([complex(value) for value in found], expected)
    assert np.allclose(np.asarray(found), expected)


@given(lines, st.integers(-(10**20), 10**20), st.integers(10**21, 10**40), st.data())
def test_far_shifts_agree_with_the_counts(u, shift, length, data):
    character = data.draw(characters(u))
    found = autocorrelation(u, range(shift, shift + 3), length, character=character)
    assert found[shift + 2] == rudin.correlation(u, [shift + 2], length - abs(shift + 2)).signed(
        character
    )


@settings(max_examples=example_count(50))
@given(lines, st.integers(-30, 30), st.data())
def test_limits_are_those_of_far_means(u, first, data):
    other, shifts = partner(u, data), range(first, first + 6)
    limits = autocorrelation(u, shifts, other=other)
    lengths = [
        m * u.base**e for m, e in ((1, 300), (1, 301), (5, 300), (7, 301), (11, 300), (1, 302))
    ]
    means = np.array(
        [
            [complex(c * F(1, n)) for c in autocorrelation(u, shifts, n, other=other)]
            for n in lengths
        ]
    )
    for limit, column in zip(limits, means.T, strict=True):
        assert (np.abs(column - (column[0] if limit is None else complex(limit))).max() > 1e-5) == (
            limit is None
        )


@pytest.mark.parametrize("name", ["_engine_steps", "_CONSTANT_EDGES"])
def test_the_terms_and_constant_shifts_agree_with_reading_the_shift(monkeypatch, name):
    u, shifts, home = load("z3-base6"), range(-3, 20), "rudin.autocorrelations.autocorrelation."
    monkeypatch.setattr(home + "_engine_steps", lambda *_: 0)
    expected = [autocorrelation(u, shifts, n).values for n in (500, None)]
    monkeypatch.setattr(
        home + name, {"_engine_steps": lambda *_: 10**30, "_CONSTANT_EDGES": 0}[name]
    )
    assert [autocorrelation(u, shifts, n).values for n in (500, None)] == expected


def test_known_limits():
    found = " ".join(map(str, autocorrelation(MORSE, range(1, 13))))
    assert found == "-1/3 -1/3 1/3 -1/3 0 1/3 0 -1/3 1/6 0 -1/6 1/3"
    far = autocorrelation(MORSE, range(3**100 - 5, 3**100 + 5))
    assert far[3**100] == rudin.correlation(MORSE, [3**100]).signed()


@pytest.mark.slow
def test_a_shift_with_no_limit_is_not_taken_for_one_with_the_same_first_guess():
    for seed in range(400):
        random = np.random.default_rng(seed)
        table = np.vstack([[0, 1], random.integers(1, 6, size=(5, 2))])
        found = autocorrelation(
            rudin.Automaton(table, random.integers(2, size=6), group=2), range(9)
        )
        assert found.values == tuple(found[r] for r in range(9))


@pytest.mark.parametrize("period", [3, 4, 8, 12])
def test_fractions_are_written_in_lowest_terms(period):
    steps = [[2 * n % period, (2 * n + 1) % period] for n in range(period)]
    one_in_each = rudin.Automaton(steps, [1] + [0] * (period - 1), group="Z2")
    listed = rudin.autocorrelation(one_in_each, range(period + 1)).to_json()["values"]
    between = [str(F(period - 4, period))] * (period - 1)
    assert [row["value"] for row in listed] == ["1", *between, "1"]


@pytest.mark.parametrize(
    ("count", "last"), [(40, "39 "), (41, "... and 1 more."), (99, "... and 59")]
)
def test_a_long_table_says_how_much_is_left_out(count, last):
    assert repr(autocorrelation("thue-morse", range(count))).splitlines()[-1].startswith(last)
