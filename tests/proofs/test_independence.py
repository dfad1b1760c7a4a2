"""Independence of two sequences, against counting."""

import itertools

import numpy as np
import pytest
from definitions import sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation, independent, load

T, R, Q, PLANE = map(load, ("thue-morse", "rudin-shapiro", "queffelec:3", "plane-1"))


@pytest.mark.slow
@settings(max_examples=example_count(50))
@given(sequences((1,)).filter(lambda u: u.states <= 16), st.data())
def test_independence_is_confirmed_by_counting(u, data):
    v = data.draw(sequences((1,)).filter(lambda v: v.base == u.base and v.states <= 16))
    found, both, size = independent(u, v), u.pair(v), len(v.alphabet)

    def joint(shift, length):
        table = np.asarray(correlation(both, [shift], length).frequencies, float)
        return table.reshape(-1, size, len(u.alphabet), size).sum(axis=(1, 2))

    def departure(shift, length=u.base**200):
        table = joint(shift, length)
        return np.abs(table - np.outer(table.sum(axis=1), table.sum(axis=0))).max()

    if found:
        assert all(departure(r) < 1e-4 or departure(r, u.base**800) < 1e-8 for r in range(-9, 10))
    elif found.witness.values is not None:
        ((shift,),) = found.witness.shifts
        assert joint(shift, u.base**200)[found.witness.values] == pytest.approx(
            found.witness.frequency, abs=1e-4
        )
        assert departure(shift) > 1e-7


def test_known_independence(cli):
    assert independent(T, load("period-doubling")) and independent(R, load("paperfolding"))
    answer = cli("decide", "rudin-shapiro", "--with", "rudin-shapiro", "--json").json
    assert answer["witness"] == {"shifts": ["0"], "values": [0, 0], "frequency": "1/2"}
    assert "not powers of one number" in cli("decide", "thue-morse", "--with", "queffelec:3").err


def far_shares(u, v, shift, box):
    """The share of each pair of letters in a box, less the product of the letters' shares."""
    first, second = (w.terms(box, [max(0, s * r) for r in shift]) for w, s in ((u, -1), (v, 1)))
    pairs = np.zeros((len(u.alphabet), len(v.alphabet)))
    np.add.at(pairs, (first, second), 1 / first.size)
    return pairs - np.outer(pairs.sum(axis=1), pairs.sum(axis=0))


FIBONACCI, PARITY = rudin.load("fibonacci"), rudin.load("fibonacci-thue-morse")
ROWS, COLUMNS = (rudin.derive(f"T[{x}] + 0*T[m] + 0*T[n]", {"T": "thue-morse"}) for x in "mn")
PLANE = rudin.load("plane-1")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("u", "v", "shift"),
    [
        (FIBONACCI, PARITY, None),
        (FIBONACCI, FIBONACCI * 0, None),
        (FIBONACCI, rudin.load("0->010 1->01"), (0,)),
        (PARITY, PARITY + FIBONACCI, (0,)),
        (PARITY, (PARITY + FIBONACCI.along(2, 0)).along(1, 1), (0,)),
        (ROWS, COLUMNS, None),
        (PLANE, rudin.derive("P[m+2,n]", {"P": PLANE}), (-2, 0)),
        (rudin.derive("P[m+1,n]", {"P": PLANE}), rudin.derive("P[m,n+3]", {"P": PLANE}), (1, -3)),
    ],
)
def test_pisot_words_and_planes(u, v, shift):
    found, box = rudin.independent(u, v), (10**6,) if u.dimension == 1 else (1024, 1024)
    assert (found.witness and found.witness.shifts[0]) == shift
    if shift:
        assert abs(far_shares(u, v, shift, box)[found.witness.values]) > 0.003
    else:
        near = itertools.product(range(-2, 3), repeat=u.dimension)
        assert max(np.abs(far_shares(u, v, r, box)).max() for r in near) < 0.003


def test_a_pisot_word_that_depends_on_another_only_at_a_far_shift():
    flat = rudin.Morphic(
        "a->ab b->ac c->db d->dc", {"a": [0, 0], "b": [0, 1], "c": [1, 0], "d": [1, 1]}
    )
    assert rudin.independent(flat, flat.along(1, 9)).witness.shifts == ((-9,),)
    assert rudin.independent(flat.along(1, 9), flat).witness.shifts == ((9,),)
