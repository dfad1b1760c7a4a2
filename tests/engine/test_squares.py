"""Sums of squares and their recurrences."""

from itertools import islice

from hypothesis import assume, given
from hypothesis import strategies as st
from sidelobe_definitions import lines

from rudin import autocorrelation, load
from rudin.algebra.numbers.recurrence import minimal_recurrence
from rudin.autocorrelations.pairs import Pair

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


@given(lines, st.integers(0, 4))
def test_the_gram_recursion_sums_the_squared_limits(u, digits):
    gamma = Pair.of(u).correlation(None).limit()
    limits = autocorrelation(u, range(u.base**digits)).values
    assume(None not in limits)
    denominator = gamma.initial.vectors[0].vector.denominator
    *_, (total, _) = islice(gamma.square_sums().sums(), digits + 1)
    assert total == sum(g * g.conjugate() for g in limits) * (denominator * u.base**digits) ** 2


def test_a_false_recurrence_is_not_proved():
    growth = Pair.of(MORSE).correlation(None).limit().square_sums()
    true = minimal_recurrence([probe for _, probe in islice(growth.sums(), 20)])
    assert growth.is_annihilated_by(true)
    assert not growth.is_annihilated_by(true + 1)
