"""Sums of products with coefficients, polynomials and signs; and moments."""

from fractions import Fraction

import numpy as np
import pytest
from definitions import psi, sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from morphic_definitions import has_few_carries, random_morphic

import rudin
from rudin import partial_sums, total
from rudin.limits import try_within_budget
from rudin.sums.moments import Moment

lines = sequences((1,)) | st.integers(0, 10**6).map(
    lambda x: random_morphic(x, wanted=has_few_carries)[0]
)
# Each expression with its meaning, in the phases x and the letters u, and how far it looks ahead.
ONE_VARIABLE = {
    "(-1)^n * U[n]": (lambda x, u, n: (-1) ** n * x[n], 0),
    "U[n] * n^3": (lambda x, u, n: x[n] * n**3, 0),
    "(U[n]==0) - 1/3": (lambda x, u, n: (u[n] == 0) - 1 / 3, 0),
    "U[n] + U[n+1]": (lambda x, u, n: x[n] + x[n + 1], 1),
    "(U[n] - 2*conj(U[n+2]))^2 / 4": (lambda x, u, n: (x[n] - 2 * x[n + 2].conj()) ** 2 / 4, 2),
    "-(n - 1/2)*(-1)^(3*n+1)*U[n+3]^0": (lambda x, u, n: (n - 0.5) * (-1) ** n, 3),
    "(2*U[n])^-2 + U[n+1] - U[n+1]": (lambda x, u, n: x[n] ** -2 / 4, 1),
    "((-1)^n)^2 + ((-1)^n * U[n])^3": (lambda x, u, n: 1 + (-1) ** n * x[n] ** 3, 0),
    "(U[n]==0)^1 + (U[n] + n)^0": (lambda x, u, n: (u[n] == 0) + 1, 0),
    "U[n] - U[n]": (lambda x, u, n: 0 * n, 0),
}


def by_engine(found, length):
    parts = (multiple * part.by_engine((length,)) for multiple, part in found._sum.parts)
    return sum(parts) * Fraction(1, found._sum.denominator)


@settings(max_examples=example_count(60))
@given(lines, st.sampled_from(list(ONE_VARIABLE)), st.integers(1, 200))
def test_expressions_in_one_variable(u, text, length):
    meaning, ahead = ONE_VARIABLE[text]
    found = total(text, {"U": u}, length)
    expected = np.sum(meaning(psi(u, 210), u[:210], np.arange(max(0, length - ahead))))
    assert complex(found.value) == pytest.approx(expected, abs=1e-4)
    assert try_within_budget(by_engine, found, length, divisor=20) in (found.value, None)
    sums = try_within_budget(found.representation, divisor=200)
    assert sums is None or sums(length) == found.value


@pytest.mark.parametrize("name", ["queffelec:3", "fibonacci"])
def test_a_polynomial_in_two_variables(name):
    x, (n, r) = psi(rudin.load(name), 80), np.indices((40, 40))
    found = total("(n*r - 1/2) * (-1)^r * U[n] * conj(U[n+r])", {"U": name}, 40)
    expected = ((n * r - 0.5) * (-1) ** r * x[n] * x[n + r].conj())[n + r < 40].sum()
    assert complex(found.value) == pytest.approx(expected) and by_engine(found, 40) == found.value


def test_signs_and_polynomials_in_a_plane():
    x, (i, j) = rudin.load("plane-1").signs((11, 11)), np.indices((11, 11))
    found = total("(-1)^j * i * P[i,j]", {"P": "plane-1"}, 11)
    assert found.value == found._sum.parts[0][1].by_engine((11, 11)) == ((-1) ** j * i * x).sum()
    squares = rudin.law_of_total("P[i,j]", {"P": "plane-1"})
    assert (squares(11), squares.at_powers(3)) == (x.sum(), x[:8, :8].sum())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T[n]/n", "only a number"),
        ("T[n]/0", "only a number"),
        ("1/T[n]", "only a number"),
        ("T[n/2]", "no division"),
        ("2^n * T[n]", "plain integer"),
        ("n^-1 * T[n]", "must not be negative"),
        ("(T[n] + 1)^-1", "must not be negative"),
        ("1/3", "needs a term"),
        ("(T[n] + T[n+1] + T[n+2])^99", "unknowns"),
        ("3^(10^9) * T[n]", "digits"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(rudin.RudinError, match=cause):
        total(text, {"T": "thue-morse"}, 10)


def on_the_circle(x, power):
    return np.mean(np.abs(np.fft.fft(x, power * len(x))) ** power)


@settings(max_examples=example_count(40))
@given(lines, st.integers(1, 4), st.integers(1, 70))
def test_moments(u, q, length):
    found = partial_sums(u, length, moment=2 * q).moment
    assert float(found) == pytest.approx(on_the_circle(psi(u, length), 2 * q))
    assert try_within_budget(Moment(u, 1, q).by_engine, (length,), divisor=40) in (found, None)


def test_moments_of_rudin_shapiro():
    assert partial_sums("rudin-shapiro", 20, moment=8).moment == 1033996
    sixteenth = partial_sums("rudin-shapiro", 2**60, moment=16).moment
    assert sixteenth / 2 ** (60 * 8) == pytest.approx(2**8 / 9, rel=1e-3)  # Saffari's limit
    eighth = "R[a]*R[b]*R[c]*R[d]*conj(R[e]*R[f]*R[g]*R[a+b+c+d-e-f-g])"
    assert total(eighth, {"R": "rudin-shapiro"}, 20).value == 1033996


@pytest.mark.parametrize(
    "text",
    [
        "Q[a]*Q[b]*conj(Q[c]*Q[a+b-c])",
        "conj(Q[a]*Q[b])*Q[c]*Q[a+b-c]",
        "Q[a]*Q[b]*Q[c]*Q[a+b-c]",
        "Q[a]*Q[b]*conj(Q[c]*Q[a+b-c+1])",
        "Q[a]*Q[b]*conj(Q[c]*P[a+b-c])",
        "Q[a]*Q[b]*conj(Q[c]*Q[a+b+c])",
    ],
)
def test_only_a_moment_is_taken_for_one(text):
    named = {"Q": "queffelec:3", "P": "distinct-digits"}
    found, unrecognised = total(text, named, 14), total(f"{text} * (Q[a]==Q[a])", named, 14)
    assert found.value == unrecognised.value
    assert isinstance(found._sum.parts[0][1], Moment) == ("Q[a+b-c]" in text and "conj" in text)


@pytest.mark.parametrize("x", [[1, -2, 3, 0, 5], [1, 2j, -1 + 1j], [0.5, -1.25, 2.0, 1j]])
def test_the_moment_and_the_frequency_of_a_signal(x):
    found = partial_sums(x, frequency="2/3", moment=4)
    assert complex(found.sum) == pytest.approx(np.exp(-4j * np.pi / 3 * np.arange(len(x))) @ x)
    assert float(found.moment) == pytest.approx(on_the_circle(x, 4))
    assert found.exact == (x[0] == 1)


def test_a_frequency_counts_from_the_index_of_a_list(cli):
    u = rudin.TermList([0, 1, 1, 0, 1], offset=3)
    assert partial_sums(u, frequency=Fraction(1, 2)).sum == -1 - 1 + 1 + 1 + 1
    found = cli(
        "sums", "rudin-shapiro", "--length", 20, "--frequency", "1/2", "--moment", 8, "--json"
    )
    assert (found.json["moment"], found.json["least"]) == ("1033996", "0")


@pytest.mark.parametrize("text", ONE_VARIABLE)
def test_each_expression_on_one_sequence(text):
    u, (meaning, ahead) = rudin.load("queffelec:3"), ONE_VARIABLE[text]
    expected = np.sum(meaning(psi(u, 50), u[:50].astype(int), np.arange(50 - ahead)))
    assert complex(total(text, {"U": u}, 50).value) == pytest.approx(expected)
