"""Large alphabets, against the definition or the engine."""

import numpy as np
import pytest
from definitions import block_additives, characters, counts
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation, load


@settings(max_examples=example_count(120))
@given(block_additives((1,)), st.lists(st.integers(-99, 999), max_size=2), st.booleans(), st.data())
def test_the_group_as_a_weight(u, shifts, difference, data):
    difference, character = difference and bool(shifts), data.draw(characters(u))
    lengths = [data.draw(st.integers(1, 200)), data.draw(st.integers(1, 10**40)), None]
    plain = [correlation(u, shifts, n, difference=difference) for n in lengths]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.correlations.large_alphabets._LARGE", 0)
        weighted = [correlation(u, shifts, n, difference=difference) for n in lengths]
        assert [c.signed(character) for c in weighted] == [c.signed(character) for c in plain]
        assert [c.frequencies for c in weighted] == [c.frequencies for c in plain]
    assert dict(weighted[0].counts) == counts(u, [(r,) for r in shifts], lengths[:1], difference)


@pytest.mark.slow
def test_base_256(cli):
    u = load("field:256:256")
    terms = u[: 10**6 + 777]
    differences = np.bincount(terms[777:] ^ terms[:-777])
    found = correlation(u, [777], 10**6, difference=True)
    assert list(found.counts.values()) == differences.tolist()
    assert correlation(u, [777], 10**6).signed() == differences[::2].sum() - differences[1::2].sum()
    assert correlation(u, [1], difference=True).deviation == 0
    words = "field:256:256", "--length", "10^30", "--json"
    signed = cli("correlate", *words, "--shifts", 1, "--character", 1)
    assert (signed.json["signed"], signed.json["patterns"]) == (
        str(rudin.autocorrelation(u, 1, 10**30 + 1)[1]),
        None,
    )
    assert cli("bound", *words).json["proved"]
    assert cli("correlate", *words, "--shifts", 1).code == 2


@given(block_additives((1,)), st.lists(st.integers(-9, 999), max_size=3), st.booleans(), st.data())
def test_few_terms_of_a_large_alphabet_are_read(u, shifts, difference, data):
    difference, length = difference and bool(shifts), data.draw(st.integers(1, 200))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.correlations.large_alphabets._LARGE", 0)
        patch.setattr("rudin.correlations.large_alphabets.patterns", lambda *_: None)
        patch.setattr("rudin.correlations.correlation.tallies", None)
        found = dict(correlation(u, shifts, length, difference=difference).counts)
    assert found == counts(u, [(r,) for r in shifts], [length], difference)
