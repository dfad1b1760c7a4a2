"""Verdicts on large automata, which go one pair of characters at a time."""

import numpy as np
import pytest
from definitions import automata, binary
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin

SHAPIRO = rudin.load("rudin-shapiro")
NAMES = ["rudin-shapiro", "queffelec:3", "z4-base2", "field:4:4", "patterns:111,110", "thue-morse"]
progressions = st.builds(
    lambda name, a, b: rudin.load(name).automaton().along(a, b),
    *(st.sampled_from(NAMES), st.integers(1, 3), st.integers(0, 2)),
).filter(lambda u: u.states < 50)


@settings(max_examples=example_count(40))
@given(progressions | automata((1,)))
def test_characters_and_states_give_one_verdict(u):
    by_states = rudin.proofs.decide.by_closure(u, 2)
    by_characters = rudin.proofs.decide._by_characters(u)
    assert by_characters.witness == by_states.witness


def test_a_large_progression_is_uncorrelated_and_flat():
    u = SHAPIRO.along(101, 7)
    verdict = rudin.decide(u)
    assert (u.states, verdict.uncorrelated, verdict.basis) == (800, True, ())
    assert rudin.spectrum(u).type == "flat"
    assert not np.asarray(rudin.autocorrelation(u, range(1, 200))).any()


def test_a_large_progression_that_fails_only_at_a_later_shift():
    u = binary(366, 4).along(21)
    witness = rudin.decide(u).witness
    (shift,) = witness.shifts[0]
    deviations = [rudin.correlation(u, [r]).deviation for r in range(1, shift + 1)]
    assert (u.states > 128, any(deviations[:-1]), deviations[-1] > 0) == (True, False, True)


def test_the_certificate_is_made_on_demand_or_said_to_be_too_large(cli, monkeypatch):
    monkeypatch.setattr("rudin.proofs.decide._MANY_STATES", 2)
    rudin.export(SHAPIRO.along(3, 1), "json", "u.json")
    assert "each pair of characters" in cli("decide", "u.json", "--certificate", "proof.json").out
    assert rudin.verify("proof.json")
    monkeypatch.setattr("rudin.proofs.decide.by_closure", lambda *_: rudin.limits.charge(10**20))
    run = cli("decide", "u.json", "--certificate", "other.json")
    assert (run.code, "uncorrelated" in run.out, "too large for a certificate" in run.err) == (
        2,
        True,
        True,
    )
    with pytest.raises(rudin.FileError):
        rudin.verify("other.json")
