"""Sums of products along random linear indices, against adding up their terms."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from definitions import automata, psi, sequences, term
from effort import example_count
from flint import fmpz_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rudin
from rudin.engine import spanning
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple, phase
from rudin.numeration.indices import variables
from rudin.sequences.characters import Character

M, N, R = variables("m n r")
forms = st.tuples(*[st.integers(0, 3)] * 3, st.integers(0, 5) | st.integers(0, 900))
small = sequences((1,)).filter(lambda u: u.states <= 12)


def index(form):
    a, b, c, constant = form
    return a * M + b * N + c * R + constant


def triples(bound, r, constant):
    """All m and n with m + n + constant below the bound."""
    return [(m, n, r, 1) for m, n in product(range(bound), repeat=2) if m + n + constant < bound]


@settings(max_examples=example_count(100))
@given(small, st.lists(forms, min_size=1, max_size=3), st.integers(1, 25), st.data())
def test_a_product_of_phases(u, indices, bound, data):
    r, constant = data.draw(st.integers(0, bound - 1)), data.draw(st.integers(0, 9))
    x, character = psi(u, 2000), Character.of(u, 1)
    weight = phase(character, index(indices[0])).conj()
    for form in indices[1:]:
        weight = weight * phase(character, index(form))
    found = summed(weight, over=M + N, below=[(M + N + constant, (bound,))]).value(r)
    factors = [x[np.dot(indices, at)] for at in triples(bound, r, constant)]
    assert complex(found) == pytest.approx(sum(f[0].conj() * f[1:].prod() for f in factors))


@given(small, st.lists(forms, min_size=1, max_size=3), st.integers(1, 20), st.integers(1, 20))
def test_tuples_of_letters_under_two_bounds(u, indices, first, second):
    letters = LetterTuple(u, map(index, indices))
    counts = summed(letters, over=M + N, below=[(M, (first,)), (M + 2 * N, (second,))])
    (vector,) = counts.last_vectors(0)
    found = Counter()
    for states, count in zip(*counts.transitions.counted_tuples(vector), strict=True):
        found[tuple(u._output(states).tolist())] += count
    points = [(m, n, 0, 1) for m in range(first) for n in range(second) if m + 2 * n < second]
    assert found == Counter(tuple(term(u, [x]) for x in np.dot(indices, p)) for p in points)


@given(small, st.integers(1, 4), st.integers(0, 300))
def test_a_long_sum_of_phases_along_a_progression(u, step, first):
    terms = phase(Character.of(u, 1), step * N + first)
    found = summed(terms, over=N, below=[(N, (10**30,))]).value()
    assert found == rudin.correlation(u.along(step, first), [], 10**30).signed()


@given(automata((1,)), st.sampled_from([2**31 - 1, 7, 3]))
def test_the_zero_test_survives_a_prime_that_hides_vectors(u, prime):
    character = Character.of(u, 1)
    gamma = summed(phase(character, N + R) * phase(character, N).conj(), over=N).limit()
    nodes = list(gamma.spanning_set())
    with pytest.MonkeyPatch.context() as patch:
        primes = iter([5, 2**31 - 1])
        patch.setattr(spanning, "FIRST_PRIME", prime)
        patch.setattr(spanning, "_prime_below", lambda _: next(primes))
        found = [node.vector for node in gamma.spanning_set()]
    vectors = [vector for r in range(30) for vector in gamma.last_vectors(r)]
    assume(all(vector.numerators.any() for vector in vectors))

    def rank(members):
        return fmpz_mat(gamma.transitions.aligned(members)[1].tolist()).rank()

    assert rank(found) == rank(found + vectors + [node.vector for node in nodes])


def test_a_stationary_vector_with_a_long_cycle_of_carries():
    rows = [[(s + 1) % 7 if s else 0, (3 * s + 1) % 7] for s in range(7)]
    u = rudin.Automaton(rows, [0, 1, 1, 0, 1, 0, 0])
    limit, far = rudin.correlation(u, [1]), rudin.correlation(u, [1], 2**2000)
    assert all(
        abs(f - far.frequencies[p]) < Fraction(1, 10**20) for p, f in limit.frequencies.items()
    )


def test_a_question_has_one_budget(monkeypatch):
    u = rudin.load("thue-morse")
    monkeypatch.setitem(rudin.limits.LIMITS, "steps", 2 * 10**6)
    assert all(rudin.correlation(u, [r]).limit_exists for r in range(50))
    with pytest.raises(rudin.LimitError, match="all fifty"), rudin.limits.budget("all fifty"):
        for r in range(50):
            rudin.correlation(u, [r])


@pytest.mark.parametrize("period", [2, 3])
def test_each_cyclic_class_gives_the_mean_at_lengths_of_its_own(period):
    # State 1 + 2 j + b has read j digits modulo the period, and b is a bit that depends on them.
    rows = [[0, 1]]
    for j, b in product(range(period), range(2)):
        rows.append([1 + 2 * ((j + 1) % period) + bit for bit in (b, (b + (j > 0)) % 2 or j == 0)])
    character = Character.of(rudin.Automaton(rows, [0] + [0, 1] * period), 1)
    weight = phase(character, N + 1) * phase(character, N).conj()
    gamma = summed(weight, over=N).limit()
    limits = sorted(float(gamma.transitions.value_of(vector)) for vector in gamma.last_vectors())
    sums = [summed(weight, over=N, below=[(N, (2**e,))]).value() for e in range(60, 61 + period)]
    means = sorted((b - a) / 2**e for e, (a, b) in enumerate(pairwise(sums), 60))
    assert (limits, len(set(limits))) == (pytest.approx(means), period)
