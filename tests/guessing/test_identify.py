"""Fitting a rule to terms."""

import numpy as np
import pytest
from definitions import block_additives
from hypothesis import given
from hypothesis import strategies as st

import rudin


@given(block_additives((1,)), st.integers(0, 1))
def test_identify_recovers_a_rule(u, offset):
    fit = rudin.identify(rudin.TermList(u[offset:2000], offset=offset), group=u.group)
    assert (fit.sequence[:20000] == u[:20000]).all()
    assert fit.support >= 2000 - u.weights.size


def test_identify_finds_the_group_or_says_no():
    assert rudin.identify(rudin.load("field:4:4")[:300]).sequence == rudin.load("field:4:4")
    assert not rudin.identify(rudin.load("baum-sweet")[:500])
    assert not rudin.identify([0, *np.random.RandomState(0).randint(2, size=500)])


@given(block_additives((1,), ["Z2xZ2xZ3", "Z3xZ2", "Z2xZ4", "Z4xZ2xZ2", "Z7"]))
def test_identify_needs_no_group(u):
    fit = rudin.identify(u[:1500])
    assert (fit.sequence[:1500] == u[:1500]).all()
    assert fit.sequence.weights.size <= u.weights.size


def test_identify_tries_every_order_of_the_factors():
    u = rudin.BlockAdditive([0, 11, 4], "Z2xZ2xZ3")
    assert (rudin.identify(u[:500]).sequence[:9999] == u[:9999]).all()


def test_identify_says_when_the_modulus_is_open():
    assert "any from 7 up" in rudin.identify([n.bit_count() for n in range(64)]).remarks[0]
    assert rudin.identify([n.bit_count() % 6 for n in range(64)]).remarks == ()


@given(block_additives((1,)), st.integers(0, 10**6))
def test_identify_sees_through_a_renaming(u, seed):
    names = 3 + np.random.RandomState(seed).permutation(u.group.order) ** 2
    terms = names[u[:1000]]
    fit = rudin.identify(terms)
    assert not fit
    pairs = set(zip(terms.tolist(), fit.nearly[:1000].tolist(), strict=True))
    assert len(pairs) == len(set(terms)) == len({letter for _, letter in pairs})


@pytest.mark.parametrize(
    ("change", "remark"),
    [
        (lambda t: (t + 2) % 3, "constant 2"),
        (lambda t: np.array([0, 8, 3])[t], "renamed 0->0"),
        (lambda t: [0, *t], "dropped as a header"),
        (lambda t: t[1:], "taken as u(1)"),
    ],
)
def test_identify_names_a_near_miss(change, remark):
    fit = rudin.identify(change(rudin.load("queffelec:3")[:200]))
    assert (fit.sequence, fit.nearly.weights.shape) == (None, (3, 3))
    assert remark in str(fit)
