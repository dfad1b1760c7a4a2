"""Guessing an automaton from terms."""

import numpy as np
from definitions import automata
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin import equal, identify, load

T, R, Q, PLANE = map(load, ("thue-morse", "rudin-shapiro", "queffelec:3", "plane-1"))


@given(automata((1,)), st.integers(0, 1))
def test_guessing_recovers_an_automaton(u, offset):
    fit = identify(rudin.TermList(u[offset : 4 * 10**4], offset=offset), automaton=True, max_base=5)
    assert equal(fit.sequence.along(1, offset), u.along(1, offset))
    assert 2 * fit.support >= fit.terms


def test_guessing_from_few_terms_and_from_noise(cli):
    folds = ",".join(map(str, load("paperfolding")[:200]))
    assert "--automaton" in cli("identify", folds).out
    assert cli("identify", folds, "--automaton", "-o", "rule.json", "--json").json["fits"]
    assert cli("equal", "rule.json", "paperfolding", "--json").json["equal"]
    for size in (30, 200, 5000):
        assert not identify(np.random.RandomState(size).randint(2, size=size), automaton=True)
    spoilt = R[:1000]
    spoilt[990] ^= 1
    assert not identify(spoilt, automaton=True)
