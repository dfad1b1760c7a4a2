"""Fixed points of any morphism, and sequences made from them, against their definitions."""

import copy
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from morphic_definitions import fixed_point, has_few_carries, is_pisot, random_morphic, zeckendorf

import rudin

seeds = st.integers(0, 10**6)
FIBONACCI, PARITY = rudin.load("fibonacci"), rudin.load("fibonacci-thue-morse")


@given(seeds, st.integers(0, 400), st.integers(0, 200))
def test_terms_from_any_index(seed, start, count):
    u, terms = random_morphic(seed, group=3)
    assert u.terms(count, start).tolist() == terms[start : start + count].tolist()
    picks = [start + 150, 599, start]
    assert u[picks].tolist() == terms[picks].tolist()
    assert u[np.arange(count)[::-1]].tolist() == terms[:count][::-1].tolist()


@given(st.integers(0, 10**200))
def test_far_terms_are_those_of_the_greedy_digits(n):
    digits = [zeckendorf(n + j) for j in range(3)]
    assert FIBONACCI.terms(3, n).tolist() == [word[-1] for word in digits]
    assert PARITY[[n, n + 1, n + 2]].tolist() == [sum(word) % 2 for word in digits]


def test_the_named_words_keep_their_terms():
    starts = {
        "fibonacci": "0100101001001010010100",
        "tribonacci": "0102010010201010201001",
        "fibonacci-thue-morse": "0111010010001100010111",
        "chacon": "0010001010010001000101",
    }
    assert {name: "".join(map(str, rudin.load(name)[:22])) for name in starts} == starts


def test_a_morphism_is_an_automaton_only_if_it_is_uniform():
    assert rudin.Morphism("0->01, 1->0") == FIBONACCI == copy.deepcopy(FIBONACCI)
    assert isinstance(copy.deepcopy(rudin.Morphism("0->01, 1->10")), rudin.Automaton)
    words = rudin.Morphism("0->01, 1->00", {0: [1, 1], 1: [1, 0]})
    assert words[:8].tolist() == [1, 1, 1, 0, 1, 1, 1, 1]
    named_by_pairs = rudin.Morphism("0->01, 1->10", {0: (0, 0), 1: (0, 1)})
    assert named_by_pairs == rudin.Morphism("0->01, 1->10")
    with pytest.raises(rudin.InputError, match="plane must be uniform"):
        rudin.Morphism("0->0110, 1->0", dimension=2)


@pytest.mark.parametrize(
    ("images", "coding"),
    [
        ([[1, 0, 2], [], [0]], [[0], [1], [2]]),  # an erased letter comes before the first
        ([[0, 1], [2, 2], [1, 1]], [[], [], [0, 1]]),  # every other height is empty
        ([[0, 1], [2], [3], [0]], [[], [], [], [1, 0]]),
    ],
)
def test_erasing(images, coding):
    u = rudin.Morphic(dict(enumerate(images)), dict(enumerate(coding)))
    assert u[:300].tolist() == fixed_point(images, coding, 300).tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["0->10, 1->0"], "no fixed point.*Its power 2 has one: add --start-letter 0 to"),
        (["0->1, 1->2, 2->0"], "No power of it"),
        (["0->0, 1->01"], "from the letter '0' is a finite word. No power"),
        (["0->01, 1->"], "finite word"),
        (["0->01, 1->1", {0: 1, 1: []}], "the coding erases all but finitely many"),
        (["0->01, 1->0", {0: [], 1: []}], "the coding erases all"),
        (["0->02, 1->0"], "'2' has no image"),
    ],
)
def test_what_gives_no_infinite_word_is_refused(arguments, message):
    with pytest.raises(rudin.InputError, match=message):
        rudin.Morphic(*arguments)


@pytest.mark.parametrize(("second", "terms"), [("10", [0, 1, 1, 0, 1]), ("0", [0, 1, 0, 0, 1])])
def test_an_image_may_be_an_iterator(second, terms):
    assert rudin.Morphism({0: map(int, "01"), 1: map(int, second)})[:5].tolist() == terms


def test_a_subclass_has_arguments_of_its_own():
    class Binary(rudin.Morphism):
        def __init__(self, zero, one, name):
            super().__init__({0: zero, 1: one}, name=name)

    assert Binary("01", "10", "mine")[:4].tolist() == [0, 1, 1, 0]
    with pytest.raises(rudin.InputError, match="not uniform"):
        Binary("01", "0", "mine")


def test_a_letter_that_stays_put_is_no_start():
    assert rudin.Morphic("1->1, 0->0010") == rudin.load("chacon")
    with pytest.raises(rudin.InputError, match="Start with '0'"):
        rudin.Morphic("1->1, 0->0010", start=1)


def test_slow_growth_reaches_far_and_is_then_refused():
    u = rudin.Morphic("a->abcc, b->bcc, c->c", "a->1, b->1, c->0")  # 1 at the squares
    assert np.flatnonzero(u[: 10**6]).tolist() == [0, *(n * n for n in range(1, 1000))]
    assert u[3000**2] == 1
    with pytest.raises(rudin.LimitError, match="digits in the numeration"):
        u[10**30]


@given(seeds, st.integers(0, 3), st.integers(0, 40))
def test_progressions_in_a_pisot_numeration(seed, a, b):
    u, terms = random_morphic(seed, 700, wanted=has_few_carries)
    v = u.along(a, b)
    assert v._numeration == u._numeration
    assert v[:200].tolist() == terms[a * np.arange(200) + b].tolist()
    assert v[10**20] == u[a * 10**20 + b]


def test_a_far_progression():
    rng = random.Random(1)
    picks = [0, 1, 2, *(rng.randrange(10**e) for e in range(1, 60))]
    assert PARITY.along(3, 500)[picks].tolist() == [sum(zeckendorf(3 * n + 500)) % 2 for n in picks]
    shifted = FIBONACCI.along(1, 10**30)
    assert shifted[picks].tolist() == [zeckendorf(n + 10**30)[-1] for n in picks]


def test_any_other_morphism_keeps_its_terms_along_a_progression():
    v = rudin.load("chacon").along(3, 1)
    assert "no automaton" in v.describe()
    assert v[:50].tolist() == rudin.load("chacon")[1:151:3].tolist()


@given(seeds)
def test_sums_pairs_and_recodings(seed):
    u, terms = random_morphic(seed, group=3)
    v = u.recode({0: 1, 1: 1, 2: 0}, group=3)
    recoded = (terms < 2) * 1
    assert isinstance(u - v, rudin.Morphic)
    assert (2 * u - v + 1)[:600].tolist() == ((2 * terms - recoded + 1) % 3).tolist()
    assert u.pair(v)[:600].tolist() == (3 * terms + recoded).tolist()
    (differences,) = np.nonzero(terms != recoded)
    if len(differences):
        assert rudin.equal(u, v).first_difference == differences[0]


def test_equality_is_proved_in_one_numeration_and_is_evidence_across_two():
    assert rudin.equal(PARITY.along(2, 1).along(3, 0), PARITY.along(6, 1)).equal is True
    assert rudin.equal(FIBONACCI, PARITY).first_difference == 2
    assert rudin.equal(FIBONACCI, "0->010 1->01").equal is True
    constant = rudin.equal(FIBONACCI * 0, rudin.load("tribonacci") * 0)
    assert (constant.equal, "only evidence" in constant.reason) == (None, True)
    assert rudin.equal(FIBONACCI, rudin.load("tribonacci")).first_difference == 3


def test_a_far_first_difference():
    shift = 190392490709135  # a Fibonacci number

    def term(n):  # by the rotation that the word codes
        steps = [(m + math.isqrt(5 * m * m)) // 2 for m in (n + 1, n + 2)]
        return 2 + steps[0] - steps[1]

    n = rudin.equal(FIBONACCI, FIBONACCI.along(1, shift)).first_difference
    assert (n > 10**14, term(n) != term(n + shift), term(n - 1) == term(n - 1 + shift)) == (1, 1, 1)


@pytest.mark.parametrize(
    ("text", "numeration"),
    [
        ("fibonacci-thue-morse", "fib"),
        ("tribonacci", "msd_trib"),
        ("a->aab b->c c->ccd d->a coding: a->5 -1, b->-1, c->7 7, d->5", "pell"),
        ("0->01 1->2 2->0", "nara"),
    ],
)
def test_an_automaton_is_guessed_in_a_numeration(text, numeration):
    u = rudin.load(text)
    fit = rudin.identify(u[:2000], automaton=True, numeration=numeration)
    assert rudin.equal(fit.sequence, u).equal is True
    assert 1900 < fit.support < 2000


@given(seeds)
def test_a_guess_gives_all_the_terms_in_any_numeration(seed):
    u, terms = random_morphic(seed, 2000, wanted=is_pisot)
    fit = rudin.identify(terms, automaton=True, numeration=u)
    assert fit.sequence[:2000].tolist() == terms.tolist()


def test_no_automaton_is_guessed_where_none_fits():
    spoilt = PARITY[:500]
    spoilt[-1] ^= 1
    for terms in (spoilt, rudin.load("thue-morse")[:500], [0, 1], [0]):
        assert not rudin.identify(terms, automaton=True, numeration="fib")
    with pytest.raises(rudin.InputError, match="names no numeration"):
        rudin.identify(spoilt, automaton=True, numeration="fob")
    with pytest.raises(rudin.InputError, match="Add --automaton"):
        rudin.identify(spoilt, numeration="fib")
