"""Sums over planes, and how the sums of planes and of Pisot words grow."""

import math
from itertools import product

import numpy as np
import pytest
from definitions import psi, sequences
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import has_few_carries, random_morphic

import rudin
from rudin import total
from rudin.limits import try_within_budget

forms = st.tuples(st.integers(-1, 2), st.integers(-1, 2), st.integers(-2, 3))


@settings(max_examples=example_count(30))
@given(sequences((2,)), forms, forms, st.integers(0, 9), st.integers(1, 9))
def test_a_sum_over_a_plane(u, first, second, height, width):
    x, expected = psi(u, (9, 9)), 0
    for at in product(range(height), range(width), [1]):
        if 0 <= np.dot(first, at) < height and 0 <= np.dot(second, at) < width:
            expected += x[at[:2]] * x[np.dot(first, at), np.dot(second, at)].conj()
    text = "U[a,b] * conj(U[{}*a+{}*b+{}, {}*a+{}*b+{}])".format(*first, *second).replace("+-", "-")
    found = total(text, {"U": u}, (height, width))
    assert complex(found.value) == pytest.approx(expected)
    assert try_within_budget(found._sum.parts[0][1].by_engine, (height, width), divisor=20) in (
        found.value,
        None,
    )
    sums = try_within_budget(
        lambda: rudin.correlations.representation.public_representation(
            found._sum.representation(), u._numeration
        ),
        divisor=100,
    )
    assert sums is None or sums((height, width)) == found.value


def test_a_line_beside_a_plane(cli):
    named, x = {"P": "plane-1", "T": "thue-morse"}, rudin.load("plane-1").signs((23, 23))
    signs, found = rudin.load("thue-morse").signs(23), total("P[i,j] * T[j]", named, 23)
    assert found.value == found._sum.parts[0][1].by_engine((23, 23)) == (x * signs).sum()
    words = "total", "P[i,j]", "--let", "P=plane-1", "--length", "7x20", "--json"
    assert cli(*words).json == {"length": "7x20", "value": str(x[:7, :20].sum())}


def test_the_growth_over_a_product_plane_is_the_product():
    plane = rudin.derive("T[m] + R[n]", {"T": "thue-morse", "R": "rudin-shapiro"})
    found = total("P[3*m, n]", {"P": plane}, growth=True)
    assert (found.polynomial, found.power) == ((-6, 0, 1), 0)


@settings(max_examples=example_count(25))
@given(st.integers(0, 10**6), st.sampled_from(["U[n]", "U[n]*U[n+3]", "U[2*n+1]", "U[n]*U[n+r]"]))
def test_the_growth_and_the_matrices_of_a_pisot_word(seed, text):
    u, _ = random_morphic(seed, wanted=has_few_carries)
    summand = total(text, {"U": u})._sum.parts[0][1]
    found = try_within_budget(
        lambda: (
            summand.at_powers().terms(9),
            rudin.correlations.representation.public_representation(
                summand.representation(), summand.numeration
            ),
        ),
        divisor=40,
    )
    assume(found)
    lengths = [u._numeration.lengths(height)[0] for height in range(1, 9)]
    small = [length for length in lengths if length < 300]
    assert found[0][1 : 1 + len(small)] == [summand.by_terms((length,)) for length in small]
    assert [found[1](n) for n in (0, 1, 77)] == [summand.by_terms((n,)) for n in (0, 1, 77)]


def test_known_rates_of_pisot_words():
    golden = (1 + math.sqrt(5)) / 2
    found = total("F[n]*F[n+r]*F[n+2*r]", {"F": "fibonacci"}, growth=True)
    assert (found.polynomial, found.growth) == ((1, -3, 1), pytest.approx(golden**2))
    assert "At N = L(m) the sum is O(x^m) = O(N^2), and no less," in str(found)
    assert total("F[n]", {"F": "fibonacci-thue-morse"}, growth=True).growth == 1
    assert rudin.measures("fibonacci", 20, only="gowers_2,gowers_3").gowers_3.exponent == 0
    with pytest.raises(rudin.InputError, match="Pisot"):
        total("U[n]*U[n+1]", {"U": "0->0111 1->0"}, growth=True)


@pytest.mark.slow
@pytest.mark.parametrize(("order", "side"), [(2, 3), (3, 2)])
def test_the_gowers_sums_of_a_plane(order, side):
    u = rudin.BlockAdditive(np.arange(16).reshape(4, 4) ** 2 // 3 % 4, "Z4", dimension=2)
    x, weights, flat = psi(u, (side, side)), [], 0
    box, steps = (
        list(product(range(side), repeat=2)),
        list(product(range(1 - side, side), repeat=2)),
    )
    for n, *hs in product(box, *[steps] * order):
        corners = [(w, tuple(n + np.dot(w, hs))) for w in product((0, 1), repeat=order)]
        if all(corner in box for _, corner in corners):
            weights.append(math.prod(x[c].conj() if sum(w) % 2 else x[c] for w, c in corners))
            flat += (0, 0) in hs
    found = rudin.measures(u, side, only=f"gowers_{order},correlation_2")
    own, root = getattr(found, f"gowers_{order}"), 1 / 2**order
    assert own.value == pytest.approx(sum(weights))
    assert own.norm == pytest.approx((own.value / len(weights)) ** root)
    assert own.random == pytest.approx((flat / len(weights)) ** root)
    assert found.correlation_2 is None and "one dimension" in found.notes["correlation_2"]


def test_the_gowers_exponent_of_a_product_plane_is_twice_the_lines():
    plane = rudin.derive("T[m] + T[n]", {"T": "thue-morse"})
    own, line = (rudin.measures(u, 10**9, only="gowers_2").gowers_2 for u in (plane, "thue-morse"))
    assert (own.value, own.exponent) == (line.value**2, pytest.approx(2 * line.exponent))
