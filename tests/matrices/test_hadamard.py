"""Hadamard matrices as signs, whole and by their factors."""

import numpy as np
import pytest

import rudin


def is_hadamard(signs):
    rows = np.asarray(signs, np.float32)  # in which sums of a few thousand signs are exact
    return (abs(rows) == 1).all() and np.array_equal(rows @ rows.T, len(rows) * np.eye(len(rows)))


@pytest.mark.slow
def test_every_hadamard_order_up_to_1000():
    for order in (1, 2, *range(4, 1001, 4)):
        signs = rudin.hadamard(order)
        assert (signs.shape, signs.dtype) == ((order, order), np.int64)
        assert is_hadamard(signs), order


@pytest.mark.parametrize(
    ("arguments", "why"),
    [((6,), "no Hadamard matrix has"), ((1132,), "knows no"), ((8, np.uint8), "signed type")],
)
def test_hadamard_refuses(arguments, why):
    with pytest.raises(rudin.InputError, match=why):
        rudin.hadamard(*arguments)


def test_signs_and_factors(cli):
    build = ("matrix", "build", "--group", "Z2", "--signs", "--size")
    assert is_hadamard(cli(*build, 156, "--json").json["matrix"])
    factors = cli(*build, 13696, "--json").json["factors"]
    assert [len(factor) for factor in factors] == [32, 428]
    assert all(map(is_hadamard, factors))
    assert cli(*build, 4160, "-o", "h.npy").code == 0
    first, second = rudin.hadamard_factors(4160)
    assert np.array_equal(np.load("h.npy"), np.kron(first.astype("i1"), second.astype("i1")))
    assert "--signs is for" in cli("matrix", "build", "--group", "Z3", "--size", 3, "--signs").err
