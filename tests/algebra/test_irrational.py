"""Every operator and conversion of the exact numbers, against ball arithmetic."""

import math
import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, fmpq, fmpz_poly
from hypothesis import assume, given
from hypothesis import strategies as st

import rudin
from rudin.algebra.numbers.algebraic import field_element
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import sum_of_roots
from rudin.algebra.numbers.number_fields import NumberField

BITS = 1200
FIELDS = [(-5, 0, 1), (-2, 0, 1), (-1, -1, -1, 1)]
fractions = st.fractions(-9, 9, max_denominator=7)
scales = st.sampled_from([1, 1, 10**20, Fraction(1, 10**20)])


@pytest.fixture(autouse=True)
def many_bits():
    with precision(BITS):
        yield


def ball(x):
    """From the parts of a number, by its definition."""
    if isinstance(x, rudin.Algebraic):
        roots = fmpz_poly(list(x.field.polynomial)).complex_roots()
        root = max((z.real for z, _ in roots if z.imag == 0), key=float)
        return sum(ball(c) * root**j for j, c in enumerate(x.coefficients))
    if isinstance(x, rudin.Cyclotomic):
        turns = (acb(fmpq(2 * j, x.order)).exp_pi_i() for j in range(len(x.coefficients)))
        return sum(ball(c) * z for c, z in zip(x.coefficients, turns, strict=True))
    return acb(x) if isinstance(x, float | complex) else acb(fmpq(x.numerator, x.denominator))


@st.composite
def numbers(draw, real=False):
    def roots():
        order = draw(st.sampled_from([3, 4, 5, 8]))
        z = sum_of_roots(order, dict(enumerate(draw(st.lists(fractions, min_size=2, max_size=3)))))
        return z + z.conjugate() if real else z

    kind = draw(st.sampled_from(["roots", "field", "both"]))
    parts = [roots() if kind == "both" else draw(fractions) for _ in range(2)]
    x = (
        roots()
        if kind == "roots"
        else field_element(NumberField(draw(st.sampled_from(FIELDS))), parts)
    )
    assume(not isinstance(x, int | Fraction))
    return x * draw(scales)


def is_exactly(found, expected):
    return not isinstance(found, float | complex) and ball(found).overlaps(acb(expected))


def is_nearly(found, expected):
    return isinstance(found, float | complex) and found == pytest.approx(
        complex(expected), rel=1e-12, abs=0
    )


def floor(value):
    return int(value.real.floor().unique_fmpz())


@given(numbers(), numbers() | fractions.filter(bool), st.integers(-3, 3))
def test_arithmetic_with_exact_numbers_is_exact(a, b, power):
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert is_exactly(operation(a, b), operation(ball(a), ball(b)))
        assert is_exactly(operation(b, a), operation(ball(b), ball(a)))
    for exponent in (power, Fraction(power), np.int64(power)):
        assert is_exactly(a**exponent, ball(a) ** power)
    assert is_exactly(-a, -ball(a)) and is_exactly(+a, ball(a)) and bool(a)
    assert is_exactly(a.conjugate(), ball(a).conjugate())
    assert (a - a, a / a, type(a - a)) == (0, 1, int)


@given(numbers(), st.sampled_from([0.5, -2.25, 1.5j, 3.0]))
def test_arithmetic_with_floats_gives_floats(a, x):
    assume(1e-3 < abs(a) < 1e3 and abs(complex(a) ** 2 - x**2) > 1e-3)
    exact = ball(a).real if a == a.conjugate() else ball(a)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow):
        assert is_nearly(operation(a, x), operation(acb(exact), ball(x)))
        assert is_nearly(operation(x, a), operation(ball(x), acb(exact)))
    assert is_nearly(a ** Fraction(1, 3), acb(exact) ** ball(Fraction(1, 3)))
    assert is_nearly(2**a, 2 ** ball(a))
    assert is_nearly(complex(a), ball(a)) and is_nearly(abs(a), abs(ball(a)))


@given(numbers(real=True), numbers(real=True) | fractions.filter(bool), st.integers(-3, 40))
def test_roundings_and_quotients(a, b, digits):
    x, half = ball(a), arb(0.5)
    assert (math.floor(a), math.ceil(a)) == (floor(x), floor(x) + 1)
    assert int(a) == math.trunc(a) == floor(x) + (x.real < 0)
    assert (round(a), type(round(a))) == (floor(x + half), int)
    assert round(a, digits) == floor(x * arb(10) ** digits + half) / Fraction(10) ** digits
    assert is_nearly(float(a), x)
    assume(not isinstance(a / b, int | Fraction))
    for p, q in ((a, b), (b, a)):
        quotient = floor(ball(p) / ball(q))
        assert divmod(p, q) == (p // q, p % q) == (quotient, p - quotient * q)


@given(numbers(real=True))
def test_comparisons_with_the_nearest_floats_are_exact(a):
    near = float(a)
    for x in (near, math.nextafter(near, 0), Fraction(near), math.inf, -math.inf):
        below = x == math.inf or (x != -math.inf and bool(ball(a).real < ball(x).real))
        assert (a < x, a <= x, x > a, a > x, a >= x) == (below,) * 3 + (not below,) * 2
        assert a != x
    assert not any(relation(a, math.nan) for relation in (operator.lt, operator.ge, operator.eq))


@given(numbers(real=True), st.integers(0, 45))
def test_every_digit_of_a_format_is_right(a, digits):
    long = Decimal(f"{floor(ball(a) * arb(10) ** 120)}e-120")
    for kind in "fe":
        assert Decimal(f"{a:.{digits}{kind}}") == Decimal(f"{long:.{digits}{kind}}")
    for form in (".3g", "+12.2e", ".4", "e"):
        assert format(a, form) == format(float(a), form)
    assert (f"{a}", f"{a:>400}") == (str(a), str(a).rjust(400))


def test_what_has_no_meaning_is_refused():
    z = sum_of_roots(3, {1: 1})
    for question in (math.floor, round, int, float, lambda x: x < x, lambda x: x // 2):
        with pytest.raises((TypeError, rudin.InputError)):
            question(z)
    for question in (lambda x: x + "1", lambda x: x ** "1", lambda x: x < "1"):
        with pytest.raises(TypeError):
            question(z + z.conjugate() + sum_of_roots(5, {1: 1, 4: 1}))
    with pytest.raises(ZeroDivisionError):
        z / 0


def test_equal_numbers_are_one_key():
    i, root_2 = sum_of_roots(4, {1: 1}), field_element(NumberField((-2, 0, 1)), [0, 1])
    also_i = root_2 * sum_of_roots(8, {1: 1}) - 1
    assert len({i, also_i, 1j, sum_of_roots(8, {2: 1})}) == 1
    one = rudin.Cyclotomic(3, (Fraction(0), Fraction(-1), Fraction(-1)))
    assert (one == 1, hash(one), math.floor(one), bool(one - 1), f"{one:.1f}") == (
        True,
        1,
        1,
        False,
        "1.0",
    )


def test_roots_of_unity_may_cancel_a_limit():
    u = rudin.load("0->001 1->0 coding: 0->0 1->3", group="Z8")
    assert repr(rudin.autocorrelation(u, [1])[1]) == "0"
    frequency = rudin.letter_frequencies("fibonacci")[(0,)]
    assert math.floor(10**20 * frequency) == (math.isqrt(5 * 10**40) - 10**20) // 2
