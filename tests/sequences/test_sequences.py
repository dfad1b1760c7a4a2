from itertools import product

import numpy as np
import pytest
from definitions import automata, block_additives, is_difference_matrix, points, sequences, term
from hypothesis import given
from hypothesis import strategies as st

import rudin


@given(sequences((1, 1, 2, 3)), st.data())
def test_windows_follow_the_definition(u, data):
    start = data.draw(points(u, 0, 40) | points(u, 0, 10**25))
    shape = data.draw(points(u, 1, {1: 700, 2: 20, 3: 5}[u.dimension]))
    box = product(*(range(s, s + n) for s, n in zip(start, shape, strict=True)))
    assert u.terms(shape, start).ravel().tolist() == [term(u, n) for n in box]
    assert u[start] == term(u, start)


@given(sequences(), st.data())
def test_chunks_are_the_window_in_order(u, data):
    shape, start = data.draw(points(u, 1, 30)), data.draw(points(u, 0, 99))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.sequences.base._CHUNK_BYTES", 16)
        streamed = np.concatenate(list(u.chunks(shape, start)))
    assert (streamed == u.terms(shape, start).ravel()).all()


@given(block_additives())
def test_automaton_and_morphism_give_the_sequence(u):
    box = (40,) * u.dimension
    for other in (u.automaton(), u.morphism(), u.automaton().minimised()):
        assert (other.terms(box) == u.terms(box)).all()


@given(automata((1,)))
def test_minimal_size_is_the_number_of_distinct_blocks(u):
    side = u.base**u.states
    blocks = u[: side * side].reshape(side, side)
    tails = {
        tuple(u[n * u.base**j : (n + 1) * u.base**j].tobytes() for j in range(u.states))
        for n in range(min(len(blocks), 81))
    }
    assert u.minimised().states == len(tails)


@given(block_additives())
def test_condition_follows_the_definition(u):
    weights = u.weights if u.rank > 1 else np.repeat(u.weights[:, None], len(u.weights), axis=1)
    stack = weights.reshape(len(weights), -1, len(weights)).transpose(1, 0, 2)
    found = rudin.difference_condition(u)
    assert found.holds == all(is_difference_matrix(m, u.group) for m in stack)
    if not found:
        i, j = (weights[(row, *found.middle)] for row in found.rows)
        assert found.counts == tuple(np.bincount(u.group.subtract(i, j), minlength=u.group.order))


def test_large_automata_are_not_tabulated_and_still_right():
    u = rudin.load("field:256:256")
    assert u[10**9 : 10**9 + 300].tolist() == [term(u, [10**9 + n]) for n in range(300)]


def test_the_papers_table_and_term():
    u = rudin.load("plane-1")
    rows = "01010101 11001100 00001111 10010110 01100110 11111111 00111100 10100101"
    assert ["".join(map(str, row)) for row in u[:8, :8].T] == rows.split()
    assert u[436, 48] == 0


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("period-doubling", "0100010101000100"),
        ("paperfolding", "1101100111001001"),
        ("baum-sweet", "1101100101001001"),
        ("patterns:11", "0001001000011101"),
    ],
)
def test_first_terms(name, start):
    assert "".join(map(str, rudin.load(name)[:16])) == start


def test_patterns_are_written_as_numbers_are():
    u = rudin.BlockAdditive.from_patterns({"10": 1, "2": 3}, base=3, group="Z7")
    words = [np.base_repr(n, 3) for n in range(200)]
    assert u[:200].tolist() == [(w.count("10") + 3 * w.count("2")) % 7 for w in words]


def test_callable_in_two_dimensions():
    u = rudin.BlockAdditive.from_function(np.dot, base=2, group="Z2", dimension=2)
    assert u == rudin.load("plane-2")


def test_values_are_immutable():
    u = rudin.load("rudin-shapiro")
    with pytest.raises(AttributeError):
        u.base = 3
    with pytest.raises(ValueError, match="read-only"):
        u.weights[0, 0] = 1


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([[0, 0], [0]], "ragged"),
        ([[0, 0, 1], [0, 1, 1]], "not square"),
        ([[1, 0], [0, 1]], "must be 0"),
        ([[0, 0], [0, 2]], "outside the group"),
        ([[0]], "at least 2"),
        ([[0, 0.5], [0, 1]], "integers"),
        ([], "at least 2"),
    ],
)
def test_bad_weights(weights, cause):
    with pytest.raises(rudin.InputError, match=cause):
        rudin.BlockAdditive(weights, "Z2")


def test_product_of_prime_powers():
    u = rudin.load("product:6")
    expected = 3 * rudin.load("rudin-shapiro")[:501] + rudin.load("queffelec:3")[:501]
    assert (u[:501] == expected).all()
    same = int((expected[1:] == expected[:-1]).sum())
    assert rudin.correlation(u, [1], 500, difference=True).counts[0] == same
    with pytest.raises(rudin.InputError, match="automatic"):
        rudin.decide(u)
