import math
from itertools import product

import measure_definitions as defined
import numpy as np
import pytest
from definitions import psi, sequences
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import random_morphic

import rudin
from rudin import load, total
from rudin.algebra.convex.inequalities import Polyhedron
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.limits import try_within_budget

T, R, F = load("thue-morse"), load("rudin-shapiro"), load("fibonacci")
NAMED = {"T": T, "R": R, "F": F, "Q": load("queffelec:3"), "P": load("plane-1")}
PROGRESSIONS = "T[n]*T[n+r]*T[n+2*r]"


@st.composite
def products(draw, u, most_variables=3):
    """A text in U and V = U(n + 1), with its factors for the definition, and its variables."""
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    names, factors, texts = "abc"[: random.randint(1, most_variables + 1)], [], []
    phases, letters = psi(u, 300), u[:300].astype(int)

    def term():
        index = (
            *random.choice([0, 1, 1, 1, -1, 2, 3, -2], len(names)),
            random.choice([0, 0, 1, -3, 9]),
        )
        parts = [f"{m}*{name}" for m, name in zip(index, names, strict=False)]
        return f"U[{'+'.join(parts)}+{index[-1]}]", index

    for sort in random.randint(6, size=random.randint(1, 5)):
        (own, at), (other, beside), letter = term(), term(), random.randint(2)
        text, value, indices = [
            (own, lambda n: phases[n], [at]),
            (own, lambda n: phases[n], [at]),
            (f"conj({own})", lambda n: phases[n].conj(), [at]),
            (f"{own}^2", lambda n: phases[n] ** 2, [at]),
            (f"({own}=={letter})", lambda n, a=letter: letters[n] == a, [at]),
            (f"({own}!={other})", lambda m, n: letters[m] != letters[n], [at, beside]),
        ][sort]
        texts.append(text)
        factors.append((value, indices))
    return "*".join(texts), factors, len(names)


def summand_of(text, u):
    try:
        return total(text, {"U": u})._sum.parts[0][1]
    except rudin.InputError as error:
        assume("unbounded" not in str(error))
        raise


def check(u, data):
    text, factors, variables = data.draw(products(u))
    summand, length = summand_of(text, u), data.draw(st.integers(1, [0, 150, 40, 9][variables]))
    expected = defined.total(factors, variables, length, [0, 300, 200, 36][variables])
    found = try_within_budget(summand.by_engine, (length,), divisor=20)
    assume(found is not None)
    assert found == summand.by_terms((length,)) == total(text, {"U": u}, length).value
    assert complex(found) == pytest.approx(expected, abs=1e-7)


@settings(max_examples=example_count(100))
@given(sequences([1]), st.data())
def test_random_expressions_in_base_k(u, data):
    check(u, data)


@given(st.integers(0, 10**6), st.integers(2, 3), st.data())
def test_random_expressions_in_any_numeration(seed, group, data):
    check(random_morphic(seed, group=group)[0], data)


@settings(max_examples=example_count(20))
@given(sequences([1]), st.data())
def test_the_representation_and_the_growth(u, data):
    summand = summand_of(data.draw(products(u, 2))[0], u)
    found = try_within_budget(
        lambda: (
            rudin.correlations.representation.public_representation(
                summand.representation(), summand.numeration
            ).minimised(),
            summand.at_powers().growth(),
        ),
        divisor=40,
    )
    assume(found)
    sums, rate = found
    for length in 0, 1, 2, 7, 30, 101:
        assert sums(length) == summand.by_terms((length,))
    # The greatest of some sums in a row, since the sums may swing or pass through 0.
    logs = [
        max(rudin.algebra.numbers.cyclotomic.log2(x * x.conjugate()) / 2 for x in own)
        for own in ([sums(u.base**m) for m in range(first, first + 12)] for first in (60, 180))
    ]
    if rate.polynomial == (0, 1):
        assert logs == [-math.inf] * 2
    else:
        expected = math.log2(float(rate.ball)) + (rate.order - 1) * math.log2(191 / 71) / 120
        assert (logs[1] - logs[0]) / 120 == pytest.approx(expected, abs=0.02)
        assert np.polyval(rate.polynomial[::-1], rate.ball).contains(0)


@pytest.mark.parametrize(
    ("terms", "order", "polynomial", "power"),
    [
        (lambda m, z: (-3) ** m + 2**m, 1, (-3, 1), 0),
        (lambda m, z: m * (-2) ** m + 2**m, 1, (-2, 1), 1),
        (lambda m, z: (1 + 2 * z) ** m + (1 - 2 * z) ** m + 2**m, 4, (-5, 0, 1), 0),
        (lambda m, z: (1 + z**2) ** m, 5, (-1, 1, 1), 0),  # a conjugate grows faster
        (lambda m, z: (1 - 2 * z) ** m + 2**m, 4, (-5, 0, 1), 0),  # a pole without its conjugate
        (lambda m, z: 5 * (m < 3), 1, (0, 1), 2),
    ],
)
def test_rates_of_signed_and_complex_sequences(terms, order, polynomial, power):
    z = rudin.algebra.numbers.cyclotomic.sum_of_roots(order, {1 % order: 1})
    rate = Recurrence([terms(m, z) for m in range(14)], order).growth()
    assert (rate.polynomial, rate.order - 1) == (polynomial, power)


@given(st.lists(st.tuples(st.tuples(*[st.integers(-3, 3)] * 3), st.integers(-4, 9)), max_size=5))
def test_a_region_has_the_points_that_meet_its_inequalities(inequalities):
    def within(box, scale):
        points = np.array(list(product(range(box), repeat=3)))
        meets = [points @ a + scale * c >= 0 for a, c in inequalities]
        return points[np.all([np.ones(len(points), bool), *meets], axis=0)]

    assert (Polyhedron(inequalities, 3).unbounded_variable is None) == (len(within(19, 0)) == 1)
    inequalities.append(((-1, -1, -2), 11))
    found = [point for points in Polyhedron(inequalities, 3).points() for point in points.tolist()]
    assert found == within(12, 1).tolist()
    assert (np.reshape(found, (-1, 3)) <= Polyhedron(inequalities, 3).upper_bounds).all()


def test_the_growth_where_a_variable_passes_the_length():
    """Any two indices are met once, at an a and a b that may be up to 6N."""
    sums = total("T[5*a-4*b]^0 * T[b-a]^0", NAMED)._sum.parts[0][1].at_powers()
    assert sums.residue(4) == 1


def test_known_sums():
    assert [total(PROGRESSIONS, {"T": u}, 1000).value for u in (T, R)] == [6816, 448]
    sixth = "R[a]*R[b]*R[c]*conj(R[d]*R[e]*R[a+b+c-d-e])"
    moments = [total(sixth, NAMED, n)._sum.parts[0][1].by_engine((n,)) for n in (1, 2, 4, 8, 16)]
    assert moments == [1, 20, 112, 1088, 7936]
    newman = total("T[3n]", NAMED, 4**50, growth=True)
    assert (newman.value, newman.polynomial) == (2 * 3**49, (-3, 0, 1))


@pytest.mark.parametrize("u", [R, F, load("fibonacci-thue-morse")], ids=lambda u: u.name)
def test_the_sum_of_four_points_is_the_energy_at_a_huge_length(u):
    found = total("U[a]*U[b]*conj(U[c]*U[a+b-c])", {"U": u}, 10**9).value
    assert found == 10**18 + 2 * rudin.sidelobes(u, 10**9).energy


@pytest.mark.parametrize("u", [T, F], ids=lambda u: u.name)
def test_long_constants(u):
    far = total("(U[n]==0)*(U[n-10^20]==1)", {"U": u}, 10**30).value
    assert far == rudin.correlation(u, [10**20], 10**30 - 10**20).counts[1, 0]
    assert (
        total("U[10^25-n]*U[n]^0", {"U": u}, 10**30).value == rudin.partial_sums(u, 10**25 + 1).sum
    )
    assert total("U[10^25]*U[n+10^30]", {"U": u}, 10**30).value == 0
    few = total("U[10^28*n+1]", {"U": u}, 10**30).value
    assert few == sum(1 - 2 * u[10**28 * n + 1] for n in range(100))


def test_several_sequences_lists_and_characters():
    t, r, q, f = (psi(NAMED[name], 500) for name in "TRQF")
    assert total("(T+R)[n]*R[n]", NAMED, 10**30).value == total("T[n]", NAMED, 10**30).value
    assert total("T[n]*base(R,4)[n+1]", NAMED, 500)._sum.parts[0][1].by_engine(
        (500,)
    ) == pytest.approx(t[:-1] @ r[1:])
    assert complex(total("Q[n]*F[n]*T[n]", NAMED, 500).value) == pytest.approx((q * f) @ t)
    assert complex(total("Q[n]", NAMED, 500, character=2).value) == pytest.approx(q @ q)
    assert total(PROGRESSIONS, {"T": rudin.TermList(T[:1000])}).value == 6816
    assert total("T[5]*T[7]", NAMED, 8).value == -1


def test_the_command(cli):
    words = "total", "T[3*n]", "--let", "T=thue-morse"
    found = cli(*words, "--length", "4^5", "--growth", "--json").json
    assert (found["value"], found["polynomial"]) == ("162", ["-3", "0", "1"])
    assert found["growth"] == pytest.approx(3**0.5)
    assert (cli(*words).code, "needs a length" in cli(*words).err) == (2, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T[a-b]", "leave a unbounded"),
        ("T[n]*T[n+0*r]", "leave r unbounded"),
        ("T", "cannot be summed"),
        ("T[n*r]", "must be linear"),
        ("T[T[n]]", "holds no sequence"),
        ("T[2n][n]", "one index"),
        ("X[n]", "--let X="),
        ("T(n)", "square brackets"),
        ("cojn(T[n])", "Did you mean 'conj'"),
        ("conj(T[n], T[n])", "one argument"),
        ("(T[n]=0)", "Compare with =="),
        ("(T[n]==2)", "no such letter"),
        ("(T[n]==n)", "plain integer"),
        ("(T[n]==1)^0", "at least 1"),
        ("P[n]", "2 indices"),
        ("T[n,n]", "one index"),
        ("__import__('os')", "no meaning"),
        ("T" + "[n]" * 5000, "nests"),
        ("", "should come here"),
    ],
    ids=lambda x: x[:20],
)
def test_bad_expressions(text, cause):
    with pytest.raises(rudin.InputError, match=cause):
        total(text, NAMED, 100)


def test_what_is_out_of_reach_or_needs_a_base():
    for text in "T[n]*Q[n]", "T[10^9*n]", "*".join(f"T[x{i}]" for i in range(40)):
        with pytest.raises(rudin.LimitError):
            total(text, NAMED, 10**30)
    with pytest.raises(rudin.InputError, match="one base"):
        total("F[n]*T[n]", NAMED, growth=True)
