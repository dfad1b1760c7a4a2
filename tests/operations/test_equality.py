"""Whether two descriptions give the same terms."""

import numpy as np
from definitions import sequences
from effort import example_count
from hypothesis import given, settings

import rudin
from rudin import BlockAdditive, equal, load

T, PLANE = rudin.load("thue-morse"), rudin.load("plane-1")


@settings(max_examples=example_count(100))
@given(sequences((1,)), sequences((1,)))
def test_equal_names_the_first_difference(u, v):
    found, differences = equal(u, v), np.flatnonzero(u[: 10**5] != v[: 10**5])
    assert found.first_difference == (differences[0] if len(differences) else None)
    assert found.equal == (not len(differences))
    assert equal(u, u.automaton().in_base(u.base**2))


def test_equal_far_away_and_across_bases():
    rows = [[0, 1], *([s + 1, 101] for s in range(1, 101)), [101, 101]]
    one = rudin.Automaton(rows, [s == 100 for s in range(102)])
    assert equal(T, T + one).first_difference == 2**99
    parity = BlockAdditive([0, 1, 0], "Z2"), BlockAdditive([[0, 1], [1, 0]], "Z2")
    assert equal(*parity).equal is True
    assert equal(parity[0], parity[1] + one).first_difference == 2**99
    assert equal(rudin.TermList(T[:50]), T).equal is None
    assert equal(load("product:6"), load("product:6"))
    assert equal(PLANE, load("plane-2")).first_difference == (0, 1)
    assert T.automaton() != T
