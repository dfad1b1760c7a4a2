"""Terms serve for a sequence, and one function's result goes into the next."""

from fractions import Fraction

import numpy as np
import pandas
import pytest
import sympy
from definitions import is_difference_matrix

import rudin
from rudin import load


def test_names_and_terms_in_other_places(tmp_path):
    t = load("thue-morse")
    assert t.pair("rudin-shapiro") == t.pair(load("rudin-shapiro"))
    assert rudin.Product(["thue-morse", "0->01 1->00"])[:4].tolist() == [0, 3, 2, 0]
    assert rudin.sidelobes(t, 9, other="rudin-shapiro").cross
    rudin.write_terms(t, tmp_path / "t.txt", 64)
    assert rudin.identify(tmp_path / "t.txt").sequence[:99].tolist() == t[:99].tolist()
    assert rudin.measures(t[:50]).gowers_2.value == rudin.measures(t, 50).gowers_2.value
    assert rudin.correlation(t[:51], [1]).counts == rudin.correlation(t, [1], 50).counts
    for wrong, cause in (
        ("thue-mors", "Did you mean"),
        ([[0, 0], [0, 1]], "BlockAdditive"),
        (7, "needs"),
    ):
        with pytest.raises(rudin.InputError, match=cause):
            rudin.decide(wrong)


def test_a_built_matrix_goes_wherever_a_matrix_does():
    built = rudin.difference_matrix("Z3", 6)
    array = rudin.orthogonal_array(built.matrix, "Z3")
    assert np.array_equal(rudin.orthogonal_array(built, "Z3"), array)
    assert np.array_equal(rudin.orthogonal_array(built), array)
    assert rudin.difference_condition(built)
    assert rudin.equivalent(built, "z3-base6")
    assert is_difference_matrix(rudin.random_equivalent(built, seed=3), built.group)
    assert rudin.complete_code(built, 1).shape == (6, 6, 6)
    assert rudin.BlockAdditive(built, "Z3") == rudin.decide(built).sequence == load("matrix:Z3:6")
    with pytest.raises(rudin.InputError, match="impossible"):
        rudin.orthogonal_array(rudin.difference_matrix("Z2", 6))
    with pytest.raises(rudin.InputError, match="over Z3, not Z6"):
        rudin.normal_form(built, "Z6")


def test_other_results_go_on_too():
    assert rudin.orthogonal_array(rudin.hadamard(12)).shape == (24, 13)
    assert rudin.decide(rudin.weave("rudin-shapiro", rudin.golay_pair(10)))
    assert rudin.decide(rudin.identify(load("rudin-shapiro")[:64]))
    assert rudin.complementary(rudin.complementary_set("queffelec:3", 2))
    best = rudin.best_code("matrix:Z2:8", 100, tries=3)
    assert rudin.merit(best) == best.figures
    assert rudin.sidelobes(best).peak == rudin.sidelobes(best.sequence, 100).peak
    with pytest.raises(rudin.InputError, match="no rule fits"):
        rudin.decide(rudin.identify([0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 1]))


@pytest.mark.parametrize(
    ("name", "character"), [("fibonacci", 1), ("tribonacci", 1), ("queffelec:5", 2), ("chacon", 1)]
)
def test_sympy_takes_every_exact_number(name, character):
    for length in None, 77:
        for value in rudin.autocorrelation(name, [1, 7], length, character=character):
            exact = sympy.sympify(value, strict=True)
            assert not exact.atoms(sympy.Float)
            assert complex(exact) == pytest.approx(complex(value))
    gamma = rudin.autocorrelation("fibonacci", 1)[1]
    assert sympy.sqrt(5) * 2 - gamma == 5


def test_pandas_gets_the_shifts():
    found = rudin.autocorrelation("thue-morse", range(-1, 4))
    series = found.to_pandas()
    assert (series.index.name, series.index.tolist(), series[3]) == (
        "shift",
        [-1, 0, 1, 2, 3],
        1 / 3,
    )
    assert found.to_pandas(exact=True)[3] == pandas.Series(dict(found))[3] == Fraction(1, 3)


def test_signs_are_safe_and_the_usual_mistake_is_noted():
    u, notes = load("rudin-shapiro"), []
    x = u.signs(1000)
    assert (x @ x, x.tolist()) == (1000, [1 - 2 * term for term in u[:1000].tolist()])
    rudin.merit(x, notify=notes.append)
    assert not notes
    for mistake in 1 - 2 * u[:8], (1 - 2 * u[:8]) * 1.0, u[:8]:
        rudin.merit(mistake, notify=notes.append)
    assert ["u.signs(n)" in note for note in notes] == [True] * 3
    with pytest.raises(rudin.InputError, match="phases"):
        load("queffelec:3").signs(4)


def test_more_results_go_into_the_next_function():
    read = rudin.load_matrices("A = [0 0; 0 1]; B = [0 0; 1 1]", group="Z2")
    assert [bool(rudin.difference_condition(matrix)) for matrix in read] == [True, False]
    assert rudin.equivalence_classes(read) == [[0], [1]]
    found = rudin.CensusClass(rudin.load("thue-morse"), 1, False)
    assert rudin.equal(found, "thue-morse")
    assert rudin.correlation(pandas.Series([0, 1, 1], index=[7, 8, 9]), [1]).counts == {
        (0, 1): 1,
        (1, 1): 1,
    }
    masks = rudin.complementary(rudin.complementary_set("plane-1", 2))
    assert (masks.complementary, masks.shape) == (True, (1, 4, 4, 4))


def test_what_is_no_list_of_small_numbers_is_named():
    with pytest.raises(rudin.InputError, match="64 bits"):
        rudin.sidelobes([10**30, 1])
    with pytest.raises(rudin.InputError, match="are lists"):
        rudin.golay_pair(delays=3)
