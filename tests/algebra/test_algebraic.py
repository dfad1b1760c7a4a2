"""Algebraic numbers against decimals of many digits."""

import copy
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin.algebra.numbers.algebraic import field_coordinates_to_floats, field_element
from rudin.algebra.numbers.cyclotomic import approximation, sum_of_roots
from rudin.algebra.numbers.number_fields import NumberField, PerronRoot

FIELDS = [(-5, 0, 1), (-2, 0, 1), (-1, -1, -1, 1), (-1, -5, -7, 1), (-1, -1, 0, 1)]
SQRT5 = field_element(NumberField((-5, 0, 1)), [0, 1])
TRIBONACCI = field_element(NumberField((-1, -1, -1, 1)), [0, 1])
fractions = st.fractions(-9, 9, max_denominator=7)
pairs = st.tuples(st.sampled_from(FIELDS), st.lists(fractions, min_size=1, max_size=4))


def decimal(polynomial, coefficients):
    """By Newton's method from above."""
    with localcontext(prec=90):
        x = Decimal(10)
        for _ in range(60):
            slope = sum(j * c * x ** (j - 1) for j, c in enumerate(polynomial) if j)
            x -= sum(c * x**j for j, c in enumerate(polynomial)) / slope
    return sum(c * Fraction(x) ** j for j, c in enumerate(coefficients))


@given(pairs, pairs)
def test_arithmetic_and_order_within_and_across_fields(first, second):
    a, b = (
        field_element(NumberField(field), coefficients) for field, coefficients in (first, second)
    )
    x, y = decimal(*first), decimal(*second)
    expected = [(a + b, x + y), (a - b, x - y), (a * b, x * y), (a**3, x**3)]
    if b != 0:
        expected += [(Fraction(1) * a / b, x / y), (Fraction(2) / b, 2 / y)]
    for found, value in expected:
        assert abs(approximation(found, 200) - value) < Fraction(1, 10**40)
    near = abs(x - y) < Fraction(1, 10**60)
    assert (a == b, a < b, a >= b) == (near, x < y and not near, x > y or near)
    assert a + b - b == a
    assert hash(a + b - b) == hash(a)


@given(pairs)
def test_the_text_is_the_number(pair):
    number = field_element(NumberField(pair[0]), pair[1])
    total, x = 0, decimal(pair[0], [0, 1])
    for term in str(number).replace("- ", "+ -").split(" + "):
        top, _, bottom = term.partition("/")
        value = Fraction(-1 if top[0] == "-" else 1, int(bottom or 1))
        for factor in top.lstrip("-").split("*"):
            is_x = factor.startswith(("x", f"sqrt({-pair[0][0]})"))
            value *= x ** int(factor.partition("^")[2] or 1) if is_x else int(factor)
        total += value
    assert abs(total - decimal(*pair)) < Fraction(1, 10**60)


def test_a_rational_result_is_plain():
    assert [type(x) for x in (SQRT5 * SQRT5, SQRT5 / (2 * SQRT5), SQRT5**0)] == [int, Fraction, int]
    assert copy.deepcopy(TRIBONACCI) ** -1 == TRIBONACCI**2 - TRIBONACCI - 1


def test_roots_of_unity_mix_in_and_may_cancel():
    z = sum_of_roots(5, {1: 1})
    gauss = 1 + 2 * z + 2 * z**4
    assert (gauss == SQRT5, hash(gauss) == hash(SQRT5), bool(gauss - SQRT5)) == (True, True, False)
    assert (gauss < SQRT5, gauss <= SQRT5, complex(SQRT5 - gauss)) == (False, True, 0)
    mixed = z * TRIBONACCI + 1
    assert mixed * (1 / mixed) == 1
    assert complex(mixed) == pytest.approx(1 + 1.8392867552141612 * np.exp(2j * np.pi / 5))
    assert float(mixed * mixed.conjugate()) == pytest.approx(abs(mixed) ** 2)
    with pytest.raises(TypeError, match="not real"):
        float(mixed)
    with pytest.raises(rudin.InputError, match="no order"):
        assert mixed < 1
    assert mixed + 0.5 == complex(mixed) + 0.5


@pytest.mark.parametrize("power", [1, 100, 1000])
def test_floats_survive_cancellation(power):
    small = (SQRT5 - 2) ** power / 7 * 4**power
    expected = float((decimal((-5, 0, 1), [-2, 1]) * 4) ** power / 7)
    row = np.array([[int(7 * c) for c in small.coefficients]], object)
    assert float(small) == pytest.approx(expected, rel=1e-15, abs=0)
    assert field_coordinates_to_floats(small.field, 1, row, 7)[0] == pytest.approx(
        expected, rel=1e-15, abs=0
    )


def test_a_table_of_floats_sees_an_exact_zero():
    gauss_less_root = np.array([[-1, 0, -2, -2, -1, 0, 0, 0]])
    assert field_coordinates_to_floats(SQRT5.field, 5, gauss_less_root, 1).tolist() == [0]


@pytest.mark.parametrize(
    ("matrix", "polynomial", "dominates", "pisot"),
    [
        ([[1, 1], [1, 0]], (-1, -1, 1), True, True),
        ([[1, 3], [1, 0]], (-3, -1, 1), True, False),
        ([[0, 2], [1, 0]], (-2, 0, 1), False, False),
        ([[2, 1], [0, 2]], (-2, 1), False, True),
        ([[3, 1], [0, 1]], (-3, 1), True, True),
        ([[1]], (-1, 1), True, False),
    ],
)
def test_perron_roots(matrix, polynomial, dominates, pisot):
    root = PerronRoot.of(np.array(matrix))
    assert (root.polynomial, root.dominates, root.is_pisot) == (polynomial, dominates, pisot)
