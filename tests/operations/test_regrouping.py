"""A word is the same word however it is typed."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from morphic_definitions import random_morphic

import rudin

seeds = st.integers(0, 10**6)
TERNARY = rudin.load("0->012 1->02 2->1")
UNIFORM = rudin.Morphism("a->ab b->ca c->cd d->ac", {"a": 0, "b": 1, "c": 2, "d": 1})


def test_ternary_thue_morse_is_automatic_and_stays_a_morphic(tmp_path):
    assert rudin.equal(TERNARY, UNIFORM).equal is True
    assert rudin.equal(TERNARY, UNIFORM.along(1, 3)).first_difference == 1
    assert rudin.spectrum(TERNARY).to_json() == rudin.spectrum(UNIFORM).to_json()
    assert rudin.spectrum(TERNARY).type == "mixed"
    assert rudin.factor_count(TERNARY, 10**30) == rudin.factor_count(UNIFORM, 10**30)
    assert {type(u) for u in (TERNARY, TERNARY.along(3), TERNARY + TERNARY)} == {rudin.Morphic}
    rudin.export(TERNARY, "json", tmp_path / "u.json")
    assert rudin.load(tmp_path / "u.json") == TERNARY


@given(seeds)
def test_a_word_that_is_recognised_as_automatic_has_the_same_terms(seed):
    u, terms = random_morphic(seed, wanted=lambda u: u._as_automatic() is not None)
    assert u._as_automatic()[:600].tolist() == terms.tolist()


@pytest.mark.parametrize("name", ["fibonacci", "chacon", "0->01 1->12 2->2"])
def test_other_words_are_not(name):
    assert rudin.load(name)._as_automatic() is None


def power(u, exponent, more):
    """The same word by a power of its morphism, with the code words of a later image."""
    words = [{a: [a] for a in range(len(u.children))}]
    for _ in range(4):
        words.append({a: [c for b in word for c in u.children[b]] for a, word in words[-1].items()})
    codes = {a: [term for b in word for term in u.codes[b]] for a, word in words[more].items()}
    return rudin.Morphic(words[exponent], codes, start=0, group=u.group)


@given(seeds, st.integers(1, 3), st.integers(1, 2), st.integers(0, 2))
@example(1, 3, 2, 1)
@example(2, 3, 2, 2)
def test_powers_of_a_morphism_are_matched(seed, first, second, more):
    u, terms = random_morphic(seed, wanted=lambda u: u._numeration.max_supertile_size(9) < 4000)
    v, w = power(u, first, 0), power(u, second, more * second)
    assert rudin.equal(v, w).equal is True
    assert (v + w + u)[:600].tolist() == terms.tolist()


def test_the_first_difference_across_two_powers():
    squared, parity = rudin.load("0->010 1->01"), rudin.load("fibonacci-thue-morse")
    moved = rudin.load("fibonacci").along(1, 987)
    first = np.flatnonzero(squared[:5000] != moved[:5000])[0]
    assert rudin.equal(squared, moved).first_difference == first
    limits = [rudin.autocorrelation(u, [5], other=moved).values for u in (squared, "fibonacci")]
    assert limits[0] == limits[1]
    with pytest.raises(rudin.InputError, match="none was found among the powers"):
        rudin.independent(parity, "tribonacci")
