"""The spectrum of a plane, and the mass of the atoms from pairs of states."""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from definitions import psi
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rudin
from rudin import Automaton, autocorrelation, load, spectrum
from rudin.algebra.graphs import markov, refinement
from rudin.algebra.linear.sparse import Sparse

THIRDS = Automaton([[0, 1], [2, 0], [1, 2]], [0, 1, 1])
LENGTHS = Automaton([[0, 1], [2, 2], [1, 1]], [0, 1, 0])
NAMES = {
    "R": "rudin-shapiro",
    "T": "thue-morse",
    "D": "period-doubling",
    "A": "patterns:111,110",
    "H": THIRDS,
    "L": LENGTHS,
    "P": rudin.BlockAdditive([[0, 1], [1, 0]], "Z2"),
}


def plane(expression):
    return rudin.derive(expression, {k: x for k, x in NAMES.items() if f"{k}[" in expression})


def periodogram(u, side):
    return np.abs(np.fft.fft2(psi(u, (side, side))) / side**2) ** 2


@pytest.mark.parametrize(
    ("u", "kind", "mass", "reason"),
    [
        *((f"plane-{j}", "flat", 0, "at every r but 0") for j in (1, 2, 3, 4)),
        ("squiral", "singular-continuous", 0, "gamma(1x0) = -1/3 recurs at 1x0 times every power"),
        ("R[i] + R[j]", "flat", 0, "gamma(r) = 0"),
        ("R[i] + R[i+j]", "flat", 0, "gamma(r) = 0"),
        ("R[i] + A[j]", "absolutely-continuous", 0, "it is not flat"),
        ("R[i] + D[i] + R[j]", "absolutely-continuous", 0, "tends to 0"),
        ("R[i] + T[j]", "singular-continuous", 0, "gamma(0x2) = -1/3"),
        ("R[i] + D[j]", "singular-continuous", 0, "up to 1 on each axis, combine"),
        ("R[i+j]", "singular-continuous", 0, ""),  # gamma is 0 but in the second quadrant
        ("D[i] + H[j]", "pure-point", 1, "n mod 3"),
        ("P[i] + P[j]", "pure-point", 1, "constant along each axis"),
    ],
)
def test_the_types_of_planes(u, kind, mass, reason):
    found = spectrum(plane(u) if "[" in u else u, figures=False)
    assert (found.type, found.atomic_mass, reason in found.reason) == (kind, mass, True)


def test_a_plane_without_limits_has_no_measure():
    """The term at an odd j tells whether the digits before the last are odd in number."""
    u = Automaton(
        [[0, 1, 1, 1], [2, 3, 2, 3], [1, 1, 1, 1], [1, 1, 1, 1]], [0, 0, 0, 1], dimension=2
    )
    found = spectrum(u)
    shift = tuple(map(int, found.reason.split("gamma(")[1].split(")")[0].split("x")))
    assert found.type == "undecided" and autocorrelation(u, [shift]).values[0] is None


def test_the_measure_of_a_product_is_the_product():
    own, other = (spectrum(u, atoms=12).strongest for u in ("period-doubling", THIRDS))
    expected = sorted(((-m * n, (s, t)) for (s, m), (t, n) in product(own, other)))[:11]
    found = spectrum(plane("D[i] + H[j]"), atoms=11)
    assert list(found.strongest) == [(t, -mass) for mass, t in expected]
    assert found.atoms == F(5, 21) * F(11, 27) and (found.growth, found.dimension) == (4, 0)
    assert spectrum(plane("P[i] + P[j]")).atoms == 1


def test_a_height_that_is_no_square_lattice():
    found = spectrum(plane("H[i+2*j]"), atoms=5)
    thirds = F(1, 3), F(2, 3)
    assert found.strongest == ((thirds, F(4, 9)), (thirds[::-1], F(4, 9)), ((0, 0), F(1, 9)))


@pytest.mark.parametrize(
    ("u", "dimension"),
    [("R[i] + R[j]", 2), ("R[i+j]", 1), ("R[i] + T[j]", 4 - math.log2(1 + math.sqrt(17)))],
)
def test_the_dimension_of_a_plane(u, dimension):
    found = spectrum(plane(u))
    assert found.dimension == pytest.approx(dimension)
    assert ("= 2 - log_2(x)" in str(found)) == (dimension not in (1, 2))


def test_the_dimension_of_the_squiral_shows_in_its_terms():
    sums = [(periodogram(load("squiral"), 3**m) ** 2).sum() for m in (5, 6)]
    assert math.log(sums[0] / sums[1], 3) == pytest.approx(spectrum("squiral").dimension, abs=0.1)


@settings(max_examples=example_count(25))
@given(st.integers(0, 10**6))
def test_the_atoms_of_a_plane_are_those_of_its_terms(seed):
    random = np.random.RandomState(seed)
    size, fibre = random.randint(1, 4), random.randint(1, 4)
    steps = random.randint(size, size=(size, 4))
    turns = np.array([[random.permutation(fibre) for _ in range(4)] for _ in range(size)])
    steps[0, 0], turns[0, 0] = 0, np.arange(fibre)
    table = (steps[:, :, None] * fibre + turns).swapaxes(1, 2).reshape(-1, 4)
    matrix = np.array([np.bincount(row, minlength=len(table)) for row in table])
    assume(np.sort(abs(np.linalg.eigvals(matrix)))[:-1].max(initial=0) < 2.1)
    u = Automaton(table, random.randint(3, size=len(table)), dimension=2, group=3)
    found, power = spectrum(u, atoms=4, figures=False), periodogram(u, 512)
    masses = [float(mass) for _, mass in found.strongest]
    x, turns = psi(u, (512, 512)), -2j * np.pi * np.arange(512)
    places = (atom.at for atom in found.strongest)
    seen = [abs(np.exp(turns * s) @ x @ np.exp(turns * t) / x.size) ** 2 for s, t in places]
    assert seen == pytest.approx(masses, abs=0.01)
    if len(masses) == 4:
        assert np.sort(power, axis=None)[-5] < masses[-1] + 0.05
    assert sum(mass for _, mass in found.strongest) <= found.atomic_mass


def test_the_json_of_a_plane(cli):
    rudin.export(plane("D[i] + H[j]"), "json", "u.json")
    (atom,) = cli("spectrum", "u.json", "--atoms", 1, "--json").json["strongest"]
    assert atom == {
        "frequency": ["1/2", "1/3"],
        "at": [0.5, 1 / 3],
        "mass": "16/81",
        "about": 16 / 81,
    }
    assert "(1/2, 1/3)" in cli("spectrum", "u.json", "--atoms", 1).out


def test_a_power_of_a_plane_is_laid_out_as_a_plane():
    rules = "0->[1 0 1;0 0 0;1 0 1], 1->[0 1 0;1 1 1;0 1 0]"
    u = load(rules, start_letter=0, notify=id)
    assert (u.terms((81, 81)) == load("squiral").terms((81, 81))).all()
    assert list(autocorrelation(u, [(1, 0), (1, 1)])) == [F(-1, 3), F(1, 6)]


def many_columns(seed, pairs):
    """Pairs of states that the digits permute, but for one pair that merges."""
    random = np.random.RandomState(seed)
    moves = np.column_stack([[0, *1 + random.permutation(pairs - 1)], np.roll(range(pairs), -1)])
    flips = random.randint(2, size=(pairs, 2)).repeat(2, axis=0)
    table = 2 * moves.repeat(2, axis=0) + (flips ^ (np.arange(2 * pairs) % 2)[:, None])
    table[:2, 0] = 0
    return Automaton(table, random.randint(3, size=2 * pairs), group=3)


@pytest.mark.parametrize(("seed", "pairs"), [(0, 4), (1, 9), (2, 20), (3, 30)])
def test_the_mass_from_pairs_of_states(monkeypatch, seed, pairs):
    u = many_columns(seed, pairs)
    by_columns = spectrum(u, figures=False).atomic_mass
    monkeypatch.setattr("rudin.spectral_measure.atomic_mass._COLUMNS_DIVISOR", 10**9)
    assert spectrum(u, figures=False).atomic_mass == by_columns
    # The definition: the mean square of psi's mean over the n with the same last digits.
    shares, products = np.ones(u.states) / u.states, np.exp(2j * np.pi * u.outputs / 3)
    products = np.outer(products, products.conj())
    for _ in range(3000):
        shares = sum(np.bincount(column, shares, u.states) for column in u.transitions.T) / 2
        products = sum(products[np.ix_(column, column)] for column in u.transitions.T) / 2
    assert float(by_columns) == pytest.approx((shares @ products @ shares).real, abs=1e-9)


def test_a_mass_that_is_out_of_reach_leaves_the_type(monkeypatch):
    monkeypatch.setattr(
        "rudin.spectral_measure.automatic.atomic_mass", lambda *_: rudin.limits.charge(10**20)
    )
    found = spectrum(many_columns(0, 2), atoms=1)
    assert (found.type, found.atomic_mass, "atomic_mass" in found.out_of_reach) == (
        "mixed",
        None,
        True,
    )
    assert "No other is heavier.\n" in str(found)
    assert (
        spectrum(load("thue-morse") + load("period-doubling"), figures=False).reason
        == "its atoms are out of reach"
    )


@settings(max_examples=example_count(10))
@given(st.integers(0, 10**6), st.sampled_from([2, 3]))
def test_lifting_finds_the_stationary_vector(seed, digits):
    table = np.random.RandomState(seed).randint(60, size=(60, digits))
    table[:, 0] = np.roll(range(60), -1)
    table[0, 1] = 0
    ((expected,),) = markov.stationary_vectors(table)
    found = refinement.stationary_vector(
        table, Sparse((60, 60), table.ravel(), np.arange(60).repeat(digits))
    )
    assert (found * expected[0] == expected * found[0]).all() and found[0] > 0


def test_a_chain_that_mixes_slowly_is_solved_too():
    table = np.column_stack([np.roll(range(300), -1), np.roll(range(300), -1)])
    table[7, 1] = 7
    assert (
        refinement.stationary_vector(
            table, Sparse((300, 300), table.ravel(), np.arange(300).repeat(2))
        )
        is None
    )
    assert markov.stationary_vectors(table)[0][0].tolist() == [1] * 7 + [2] + [1] * 292
