"""The exact linear algebra, against python-flint and plain fractions."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from definitions import automata
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin.algebra.arrays import distinct_rows, widened
from rudin.algebra.convex.polytope import VertexFinder
from rudin.algebra.graphs import markov
from rudin.algebra.linear.span import independent_modulo, independent_rows, rank
from rudin.algebra.numbers.cyclotomic import floor_sqrt, sum_of_roots
from rudin.algebra.numbers.recurrence import Recurrence


@given(st.integers(0, 10**6), st.sampled_from([3, 2**10, 2**15, 2**20, 2**30, 2**58]))
def test_a_span_grows_exactly_when_the_rank_does(seed, size):
    random = np.random.RandomState(seed)
    hidden = random.randint(-size, size, (random.randint(1, 8), random.choice([6, 400])))
    rows = widened(random.randint(-2, 3, (9, len(hidden))) @ hidden.astype(object), 1)
    ranks = [0] + [fmpz_mat(rows[:count].tolist()).rank() for count in range(1, 10)]
    growing = np.flatnonzero(np.diff(ranks)).tolist()
    assert independent_modulo(rows, 2**31 - 1) == independent_rows(rows) == growing
    assert rank(rows) == ranks[-1]


@given(st.integers(-(2**70), 2**70), st.integers(1, 2**66))
def test_widened_integers_can_grow(value, growth):
    array = widened(np.array([value], object), growth)
    assert array.dtype == object or abs(value) * growth < 2**63
    assert array.tolist() == [value]


def test_a_limit_whose_fractions_pass_64_bits():
    @cache
    def gamma(r):
        if r < 2:
            return Fraction(-1, 3) if r else 1
        return -(gamma(r // 2) + gamma(r // 2 + 1)) / 2 if r % 2 else gamma(r // 2)

    assert rudin.correlation(rudin.load("thue-morse"), [3**100]).signed() == gamma(3**100)


@given(automata((1,)))
def test_phases_are_the_limits_of_the_chain(u):
    chain = np.zeros((u.states, u.states))
    np.add.at(chain, (np.arange(u.states)[:, None], u.transitions), 1 / u.base)
    limit = np.linalg.matrix_power(chain, 60 * 2**12)  # 60 is a multiple of every period
    expected = {tuple(row.round(6) + 0) for state, row in enumerate(limit) if row[state] > 1e-9}
    masses = [mass for cycle in markov.stationary_vectors(u.transitions) for mass in cycle]
    found = [(mass / mass.sum()).astype(float) for mass in masses]
    assert sorted(tuple(row.round(6) + 0) for row in found) == sorted(expected)


@given(st.integers(0, 10**6), st.sampled_from([2, 2**20, 2**40]))
def test_distinct_rows(seed, bound):
    rows = np.random.RandomState(seed).choice([0, 1, bound - 1], (60, 5))
    table, ranks = distinct_rows(rows, bound)
    assert table.tolist() == sorted(map(list, set(map(tuple, rows.tolist()))))
    assert (table[ranks] == rows).all()


@st.composite
def cyclotomics(draw):
    order = draw(st.sampled_from([3, 4, 5, 8, 12]))
    return sum_of_roots(
        order, {j: draw(st.fractions(-9, 9, max_denominator=4)) for j in range(order)}
    )


@given(cyclotomics(), cyclotomics(), st.integers(-3, 3))
def test_cyclotomic_arithmetic(a, b, power):
    x, y = complex(a), complex(b)
    assert complex(a * b - a + b.conjugate()) == pytest.approx(x * y - x + y.conjugate())
    if a != 0:
        assert complex(b / a + a**power) == pytest.approx(y / x + x**power)
        assert (b / a * a, hash(b / a * a)) == (b, hash(b))
    if abs(abs(x) - abs(y)) > 1e-9:
        assert (a * a.conjugate() < b * b.conjugate()) == (abs(a) < abs(b))
    assert floor_sqrt(a * a.conjugate()) == int(abs(x) + 1e-12)


@given(st.integers(0, 10**6), st.integers(2, 5), st.sampled_from([1, 10**25]))
def test_pruning_keeps_the_greatest_value_of_every_form(seed, dimension, skew):
    random = np.random.RandomState(seed)
    # Small coordinates put many points on faces, and the skew hides the others from floats.
    points = random.randint(-3, 4, (60, dimension)).astype(object)
    points[:, 0] += skew * points[:, 1]
    points[::2, 1] *= skew
    kept = points[VertexFinder().vertices(points)]
    forms = random.randint(-9, 10, (dimension, 300)).astype(object)
    forms[1, ::2] -= skew * forms[0, ::2]
    assert len(kept) < 60
    assert (abs(kept @ forms).max(axis=0) == abs(points @ forms).max(axis=0)).all()


def test_a_rate_that_only_a_conjugate_has_is_not_the_growth():
    small = -sum_of_roots(5, {2: 1, 3: 1}) - 1  # 0.618..., whose conjugate is -1.618...
    found = Recurrence([(small * small) ** m * 9**m + 4**m for m in range(12)], 5)
    assert (found.dominant_pole.polynomial, found.residue(4)) == ((-4, 1), 1)


@pytest.mark.parametrize(
    ("greater", "share"),
    [
        (lambda m: 3 * 4**m + (-4) ** m, None),
        (lambda m: 3 * 4**m + (-3) ** m, Fraction(1, 3)),
        (lambda m: (m + 1) * 4**m, 0),
        (lambda m: 5**m, 0),
    ],
)
def test_the_share_of_one_sequence_in_another(greater, share):
    own, other = (Recurrence(list(map(f, range(8))), 1) for f in (lambda m: 4**m, greater))
    assert own.limit_of_ratio(other) == share
    combined = Recurrence.linear_combination([(2, own), (-1, other)])
    assert combined.terms(30) == [2 * 4**m - greater(m) for m in range(30)]
