"""Counts, limits and factors of morphic sequences, against their definitions."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from morphic_definitions import counted, fixed_point, has_limits, random_morphic

import rudin
from rudin.correlations.patterns import offsets_of, tallies
from rudin.sequences.frequencies import why_no_limits

seeds = st.integers(0, 10**6)
shift_lists = st.lists(st.integers(-30, 120), max_size=3)


@given(seeds, shift_lists, st.integers(1, 400))
def test_counts(seed, shifts, length):
    u, terms = random_morphic(seed, group=3)
    expected = counted(terms, shifts, length)
    assert dict(rudin.correlation(u, shifts, length).counts) == expected
    (by_engine,) = tallies(u, offsets_of(tuple((r,) for r in shifts), 1), (length,))
    assert by_engine == expected


@given(seeds, st.integers(10**20, 10**21), st.integers(1, 300))
def test_counts_at_a_far_shift(seed, shift, length):
    u, terms = random_morphic(seed, wanted=has_limits)
    expected = counted(np.append(terms[:length], u.terms(length, shift)), [length], length)
    assert dict(rudin.correlation(u, [shift], length).counts) == expected


@pytest.mark.parametrize("shifts", [[47], [3, 20, 300]])
def test_counts_with_long_images(shifts):
    images = [[0, *map(int, f"{3**15:b}")], list(map(int, f"{7**5:b}"))]
    u, terms = rudin.Morphic(dict(enumerate(images))), fixed_point(images, [[0], [1]], 9000)
    assert dict(rudin.correlation(u, shifts, 8000).counts) == counted(terms, shifts, 8000)


def test_a_long_pattern_at_a_great_length():
    u = rudin.load("fibonacci")
    counts = rudin.correlation(u, range(1, 64), 10**100).counts
    ends = sum(count for pattern, count in counts.items() if pattern[20] == pattern[63] == 0)
    assert (len(counts), ends) == (
        65,
        rudin.correlation(u.along(1, 20), [43], 10**100).counts[0, 0],
    )


def test_a_count_that_walnut_gives():
    found = rudin.correlation(rudin.load("fibonacci-thue-morse"), [1], 10**30, difference=True)
    assert found.counts[0] == 447213595499957939281834733742


@given(seeds, st.lists(st.integers(-4, 9), max_size=2), st.booleans())
def test_limits_are_what_long_counts_tend_to(seed, shifts, difference):
    u, _ = random_morphic(seed, 10, group=3, wanted=has_limits)
    difference &= bool(shifts)
    limit = rudin.correlation(u, shifts, difference=difference).frequencies
    far = rudin.correlation(u, shifts, 10**150, difference=difference).frequencies
    assert sum(limit.values()) == 1
    assert min(limit.values()) > 0
    assert max(abs(limit[pattern] - far[pattern]) for pattern in {*limit, *far}) < 1e-8


@given(st.lists(st.integers(0, 2), min_size=5, max_size=5), shift_lists)
def test_a_uniform_morphism_has_the_limits_of_its_automaton(letters, shifts):
    images = {0: [0, letters[0]], 1: letters[1:3], 2: letters[3:]}
    u, v = rudin.Morphic(images, group=3), rudin.Morphism(images, group=3)
    if has_limits(u):
        own, other = rudin.correlation(u, shifts), rudin.correlation(v, shifts)
        assert dict(own.frequencies) == dict(other.frequencies)
        assert (own.deviation, own.signed()) == (other.deviation, other.signed())
    assert (
        rudin.correlation(u, shifts, 10**40).counts == rudin.correlation(v, shifts, 10**40).counts
    )


def test_known_limits():
    tribonacci = rudin.load("tribonacci")
    zeros = [str(rudin.correlation(tribonacci, [r]).frequencies[0, 0]) for r in (1, 2)]
    assert zeros == ["2*x^2 - 2*x - 3", "2 + x - x^2"]
    assert dict(rudin.letter_frequencies(rudin.load("chacon"))) == {
        (0,): Fraction(2, 3),
        (1,): Fraction(1, 3),
    }
    assert str(rudin.correlation(rudin.load("fibonacci"), [1]).signed()) == "2*sqrt(5) - 5"
    assert dict(rudin.letter_frequencies(rudin.load("0->012 1->2 2->1"))) == {
        (1,): Fraction(1, 2),
        (2,): Fraction(1, 2),
    }
    # Runs of 1 of every length: each block of 0 ends in one more than the last.
    runs = rudin.factor_frequencies(rudin.load("0->001 1->1"), 9)
    assert runs[(1,) * 9] == Fraction(1, 2**9)


def test_the_json_names_the_field():
    answer = rudin.correlation(rudin.load("tribonacci"), [1]).to_json()
    assert answer["field"] == {"polynomial": ["-1", "-1", "-1", "1"], "root": 1.8392867552141612}
    assert answer["patterns"][0]["about"] == pytest.approx(0.0873780253841527)
    assert "field" not in rudin.correlation(rudin.load("fibonacci"), [1]).to_json()


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0->01 1->12 2->2", "only polynomially"),
        ("0->012 1->11 2->22", "is repeated"),
        ("0->01 1->22 2->111", "as large"),
    ],
)
def test_a_limit_that_is_not_proved_is_not_given(text, reason):
    with pytest.raises(rudin.InputError, match=reason):
        rudin.correlation(rudin.load(text), [1])


def test_limits_are_proved_exactly_where_one_eigenvalue_leads():
    cases = [random_morphic(seed, 5, group=3)[0] for seed in range(300)]
    cases += [rudin.Morphic(text) for text in ("0->01 1->22 2->11", "0->012 1->111 2->222")]
    proved = [why_no_limits(u) is None for u in cases]
    assert (proved, proved[-2:]) == (list(map(has_limits, cases)), [False, False])


def test_limits_of_a_large_derived_sequence():
    u = rudin.load("fibonacci")
    v = u.along(20, 3)
    assert len(v.children) > 300
    assert rudin.correlation(v, [2]).frequencies == rudin.correlation(u, [40]).frequencies


@pytest.mark.slow
def test_a_far_shift_of_a_wild_morphism_is_refused():
    with pytest.raises(rudin.LimitError, match="no Pisot numeration"):
        rudin.correlation(rudin.load("0->0111 1->0"), [10**30], 10**100)


@given(seeds, st.integers(1, 7))
def test_factor_counts(seed, length):
    u, _ = random_morphic(seed, 10, group=3, wanted=lambda u: not u._has_many_digits(2**20))
    # Counts take in what is too rare for a prefix to show.
    expected = [len(rudin.correlation(u, range(1, m), 10**30).counts) for m in range(1, length + 1)]
    assert rudin.factor_counts(u, range(1, length + 1)) == expected


@pytest.mark.parametrize(
    "text", ["0->001 1->1", "a->abcc b->bcc c->c", "0->01 1->1", "0->0111 1->0"]
)
def test_factor_counts_against_a_prefix(text):
    u = rudin.load(text)
    word = u[:300_000].tobytes()
    expected = [len({word[i : i + m] for i in range(len(word) - m)}) for m in (1, 2, 8, 15)]
    assert [rudin.factor_count(u, m) for m in (1, 2, 8, 15)] == expected


def test_known_factor_counts():
    lengths = range(2, 1001)
    for name, (a, b) in {"fibonacci": (1, 1), "tribonacci": (2, 1), "chacon": (2, -1)}.items():
        assert rudin.factor_counts(rudin.load(name), lengths) == [a * n + b for n in lengths]
    counts = [1, *rudin.factor_counts(rudin.load("fibonacci-thue-morse"), range(1, 12))]
    assert np.diff(counts).tolist() == [1, 2, 4, 6, 10, 6, 6, 8, 6, 8, 8]
    with pytest.raises(rudin.LimitError):
        rudin.factor_count(rudin.load("fibonacci"), 10**30)
