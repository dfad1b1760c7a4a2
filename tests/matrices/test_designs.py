"""The later constructions, lifting, and what is made from a matrix."""

import itertools
from collections import Counter

import numpy as np
import pytest
from definitions import is_difference_matrix

import rudin
from rudin import Group
from rudin.matrices.planner import stored

LINES = [("Z3", 24), ("Z3", 30), ("Z3", 48), ("Z3", 132), ("Z3", 150), ("Z2xZ2", 36)]
LINES += [("Z2xZ2", 108), ("Z2xZ2", 324), ("Z5", 80), ("Z5", 90), ("Z5", 320)]
FORMS = [(e["group"], 4 * Group(e["group"]).order) for e in stored("found.json") if "rows" not in e]


@pytest.mark.slow
@pytest.mark.parametrize(("group", "size"), LINES + FORMS)
def test_later_constructions_meet_the_definition(group, size):
    matrix, group = rudin.difference_matrix(group, size).matrix, Group(group)
    digits = np.stack(np.unravel_index(matrix, group.factors), -1)
    for i in range(1, size):
        differences = ((digits[:i] - digits[i]) % group.factors).transpose(2, 0, 1)
        ordered = np.sort(np.ravel_multi_index(tuple(differences), group.factors))
        assert (ordered == np.arange(size) // (size // group.order)).all()


@pytest.mark.parametrize(("group", "size", "classes"), [("Z2", 20, 3), ("Z2xZ2", 4, 1)])
def test_known_numbers_of_classes(group, size, classes):
    found = rudin.classify(group, size)
    assert len(found) == classes
    assert all(is_difference_matrix(matrix, Group(group)) for matrix in found)


def test_lifting_finds_the_class_of_every_matrix_searched_for():
    forms = {matrix.tobytes() for matrix in rudin.classify("Z2xZ2", 8)}
    for seed in range(6):
        found = rudin.search_matrix("Z2xZ2", 8, seed=seed).matrix
        assert rudin.normal_form(found, "Z2xZ2").tobytes() in forms


@pytest.mark.parametrize("entry", stored("ruled_out.json"), ids=str)
def test_stored_impossibilities_are_proved_again(entry):
    assert rudin.classify(entry["group"], entry["size"]) == []
    assert rudin.difference_matrix(entry["group"], entry["size"]).status == "impossible"


def test_a_group_is_impossible_when_a_quotient_is():
    assert rudin.difference_matrix("Z2xZ6", 12).status == "impossible"


def test_rectangular_matrices_only_on_request(cli):
    check = ("matrix", "check", "--group", "Z3")
    assert cli(*check, "[0 0 0 0 0 0; 0 0 1 1 2 2]", "--rectangular", "--json").json["holds"]
    assert not cli(*check, "[0 0 0 0 0 0; 0 0 1 1 2 1]", "--rectangular", "--json").json["holds"]
    assert cli(*check, "[0 0 0 0 0 0; 0 0 1 1 2 2]").code == 2


def test_butson_matrices():
    fourier = np.outer(range(6), range(6)) % 6
    verdicts = [bool(rudin.difference_condition(fourier, "Z6", character=c)) for c in range(1, 6)]
    assert verdicts == [True, False, False, False, True]
    assert not rudin.difference_condition(fourier, "Z6")


@pytest.mark.parametrize(("group", "size", "rows"), [("Z3", 6, 6), ("Z2xZ2", 12, 5)])
def test_orthogonal_arrays_hold_every_pair_equally_often(group, size, rows):
    order = Group(group).order
    runs = rudin.orthogonal_array(rudin.difference_matrix(group, size).matrix[:rows], group)
    assert runs.shape == (size * order, rows + 1)
    for a, b in itertools.combinations(runs.T.tolist(), 2):
        assert list(Counter(zip(a, b, strict=True)).values()) == [size // order] * order**2
    with pytest.raises(rudin.InputError, match="no difference matrix"):
        rudin.orthogonal_array([[0, 0], [0, 0]], "Z2")


def test_one_matrix_of_each_class(cli):
    classes = rudin.classify("Z3", 9)
    matrices = [*classes, *(matrix[::-1, ::-1] for matrix in classes)]
    text = "; ".join(f"M{i} = {matrix.tolist()}" for i, matrix in enumerate(matrices))
    found = cli("matrix", "distinct", text, "--group", "Z3", "--json").json
    assert found["members"] == [[1, 4], [2, 5], [3, 6]]
    assert found["matrices"] == [matrix.tolist() for matrix in classes]
