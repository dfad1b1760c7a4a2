from pathlib import Path

import numpy as np
import pytest
from definitions import is_difference_matrix
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin import Group, difference_matrix
from rudin.matrices.hadamard import williamson


@pytest.mark.slow
def test_every_built_entry_meets_the_definition():
    built = [e for e in rudin.existence_table(64) if e.status == "built"]
    assert len(built) >= 80
    for entry in built:
        assert entry.matrix.shape == (entry.size, entry.size)
        assert entry.matrix[0, 0] == 0
        assert is_difference_matrix(entry.matrix, entry.group), entry


def test_the_manual_holds_the_commands_table(cli):
    page = (Path(__file__).parents[2] / "docs" / "matrices.md").read_text()
    assert cli("matrix", "table", "--max-size", 64).out in page


@pytest.mark.parametrize("size", range(68, 101, 4))
def test_hadamard_matrices_up_to_100(size):
    assert is_difference_matrix(difference_matrix("Z2", size).matrix, Group(2))


@pytest.mark.parametrize("n", range(3, 22, 2))
def test_williamson(n):
    assert is_difference_matrix(williamson(n), Group(2))


@pytest.mark.parametrize(
    ("group", "size"), [("Z4xZ2", 64), ("Z2xZ4", 64), ("Z1xZ3", 6), ("Z7^2", 98)]
)
def test_the_users_own_coordinates(group, size):
    assert is_difference_matrix(difference_matrix(group, size).matrix, Group(group))


@pytest.mark.parametrize(
    ("group", "size", "status", "why"),
    [
        ("Z3", 4, "impossible", "divide"),
        ("Z2", 6, "impossible", "multiple of 4"),
        ("Z6", 6, "impossible", "onto Z2"),
        ("Z3xZ4", 12, "impossible", "Sylow"),
        ("Z3", 15, "impossible", "de Launey"),
        ("Z3xZ3", 45, "impossible", "onto Z3"),
        ("Z4", 8, "impossible", "exhaustive"),
        ("Z3", 39, "unknown", "no construction"),
        ("Z2", 1132, "unknown", "no construction"),
        ("Z2xZ3", 24, "unknown", "no construction"),
    ],
)
def test_impossible_needs_a_proof(group, size, status, why):
    found = difference_matrix(group, size)
    assert (found.status, found.matrix) == (status, None)
    assert why in found.reason


@given(st.sampled_from([("Z2", 128), ("Z2", 72), ("Z3^4", 81), ("Z3", 108)]), st.integers(0, 5))
def test_quick_checks_accept_nothing_false(case, fault):
    group, matrix = Group(case[0]), difference_matrix(*case).matrix.copy()
    if fault % 3 == 1:
        matrix[-1] = matrix[fault]
    elif fault % 3 == 2:
        matrix[9, 3] = group.add(matrix[9, 3], 1)
    assert rudin.difference_condition(matrix, group).holds == (fault % 3 == 0)


@pytest.mark.slow
@pytest.mark.parametrize(("group", "size"), [("Z3", 12), ("Z2xZ2", 12), ("Z4", 16), ("Z7", 28)])
def test_search_reaches(group, size):
    assert is_difference_matrix(rudin.search_matrix(group, size, seconds=600).matrix, Group(group))


def test_search_is_impossible_only_when_finished():
    assert rudin.search_matrix("Z4", 8).status == "impossible"
    assert rudin.search_matrix("Z6", 24, seconds=0.01).status == "unknown"


@pytest.mark.parametrize(
    ("group", "size", "classes"),
    [("Z2", 4, 1), ("Z2", 6, 0), ("Z2", 12, 1), ("Z2", 16, 5), ("Z3", 6, 1), ("Z4", 8, 0)],
)
def test_classes(group, size, classes):
    found = rudin.classify(group, size)
    assert len(found) == classes
    assert all(is_difference_matrix(matrix, Group(group)) for matrix in found)


def test_automorphisms_merge_classes():
    assert len(rudin.classify("Z3", 9)) == 3
    assert len(rudin.classify("Z3", 9, automorphisms=True)) == 2


@given(st.sampled_from(["Z2", "Z3", "Z4", "Z2xZ2"]), st.integers(2, 6), st.integers(0, 9999))
def test_normal_form_is_constant_on_a_class(group, size, seed):
    matrix = np.random.RandomState(seed).randint(Group(group).order, size=(size, size))
    form = rudin.normal_form(matrix, group)
    assert (
        rudin.normal_form(rudin.random_equivalent(matrix, group, seed=seed), group) == form
    ).all()
    assert rudin.equivalent(form, matrix, group)
    assert not form[0].any()
    assert not form[:, 0].any()


def test_equivalence_of_two_by_two_matrices_is_their_cross_difference_up_to_sign():
    def same(a, b, **options):
        return rudin.equivalent([[0, 0], [0, a]], [[0, 0], [0, b]], "Z5", **options)

    assert [same(1, b) for b in range(5)] == [False, True, False, False, True]
    assert same(1, 2, automorphisms=True)
