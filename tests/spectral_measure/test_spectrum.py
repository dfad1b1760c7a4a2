"""The spectral type, against the limits."""

import math
from fractions import Fraction as F
from itertools import islice

import numpy as np
import pytest
from definitions import (
    SECOND_BIT,
    binary,
    characters,
)
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from sidelobe_definitions import wide

import rudin
from rudin import autocorrelation, load, spectrum
from rudin.autocorrelations.pairs import Pair

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


def walk(rows, outputs, **options):
    return rudin.Automaton(rows, outputs, **options)


MORSE_PLUS_FOLDS = walk(
    [
        [2 * f + (t + a) % 2 for a, f in enumerate(row)]
        for row in load("paperfolding").transitions
        for t in (0, 1)
    ],
    [(o + t) % 2 for o in load("paperfolding").outputs for t in (0, 1)],
)


@pytest.mark.parametrize(
    ("u", "kind", "atoms"),
    [
        (SHAPIRO, "flat", 0),
        (SHAPIRO.automaton(), "flat", 0),
        (load("z4-base2"), "flat", 0),
        (load("field:256:256"), "flat", 0),
        (load("patterns:111,110"), "absolutely-continuous", 0),
        (MORSE, "singular-continuous", 0),
        (load("a->ab b->ba", notify=id), "singular-continuous", 0),
        (load("patterns:111"), "singular-continuous", 0),
        (MORSE_PLUS_FOLDS, "singular-continuous", 0),
        (load("paperfolding"), "pure-point", F(1, 7)),
        (load("period-doubling"), "pure-point", F(5, 21)),
        (load("baum-sweet"), "pure-point", 1),
        (SECOND_BIT, "pure-point", 1),
        (walk([[0, 1], [2, 0], [1, 2]], [0, 1, 1]), "pure-point", F(11, 27)),
        (rudin.BlockAdditive([0, 1, 0], "Z2"), "pure-point", 1),
        (rudin.BlockAdditive([[0, 1], [1, 0]], "Z2"), "pure-point", 1),
    ],
)
def test_known_spectra(u, kind, atoms):
    found = spectrum(u)
    assert (found.type, found.atoms) == (kind, atoms)


def test_the_dimension_of_thue_morse():
    assert spectrum(MORSE).dimension == pytest.approx(3 - math.log2(1 + math.sqrt(17)), abs=1e-14)


@pytest.mark.slow
@settings(max_examples=example_count(35))
@given(wide.filter(lambda u: u.states * u.base <= 32), st.data())
def test_a_type_shows_in_the_limits(u, data):
    character, k = data.draw(characters(u)), u.base
    found = spectrum(u, character=character)
    top = {2: 14, 3: 9, 4: 7}[k]
    gamma = np.abs(np.asarray(autocorrelation(u, range(k**top), character=character)))
    assert found.type != "undecided" or not isinstance(u, rudin.BlockAdditive)
    assert ("no limit" in found.reason) == np.isnan(gamma).any()
    assert (found.type == "flat") == (not gamma[1:].any())
    tail = gamma[k ** (top - 1) :]
    if found.type == "absolutely-continuous":
        assert tail.max() < gamma[1:].max()
    if found.type in ("singular-continuous", "continuous"):
        assert 1e-3 < tail.max() < 1 - 1e-9
    if found.type == "pure-point":
        far = [autocorrelation(u, h * k**300, character=character).values[0] for h in range(1, 9)]
        assert max(map(abs, far)) == pytest.approx(1, abs=1e-3)
    if found.growth is not None:
        (a, b), m = square_sums(u, character), 120
        assert math.exp(math.log(b / a) / 60) == pytest.approx(found.growth, rel=0.02)
        assert found.atoms is None or float(a / k**m) == pytest.approx(float(found.atoms), abs=0.02)


def square_sums(u, character):
    """The sums of |gamma|^2 below k^120 and k^180, straight from the Gram recursion."""
    gamma = Pair.of(u, None, character).correlation(None).limit()
    denominator = gamma.initial.vectors[0].vector.denominator
    sums = [total for total, _ in islice(gamma.square_sums().sums(), 181)]
    scaled = (sums[m] * F(1, denominator * u.base**m) ** 2 for m in (120, 180))
    return [rudin.algebra.numbers.cyclotomic.approximation(value) for value in scaled]


@pytest.mark.slow
@pytest.mark.parametrize("windows", [True, False])
def test_every_binary_type_of_rank_three(monkeypatch, windows):
    if not windows:
        monkeypatch.setattr("rudin.engine.summands.residues_for", lambda _: 1)
    for u in (binary(number, 3) for number in range(0, 256, 2)):
        gamma = np.asarray(autocorrelation(u, range(1024)))
        expected = "absolutely-continuous" if gamma[1:].any() else "flat"
        if gamma[4::4].any():
            expected = "pure-point" if abs(gamma[4]) == 1 else "singular-continuous"
        assert spectrum(u, figures=False).type == expected


def test_figures_that_are_given_up_are_named(monkeypatch):
    monkeypatch.setattr(
        "rudin.engine.squares.SquareSums.recurrence", lambda _: rudin.limits.charge(10**20)
    )
    types = []
    found = spectrum(load("paperfolding"), on_type=lambda early: types.append(early.type))
    assert types == ["pure-point"]
    assert (found.type, found.out_of_reach) == ("pure-point", ("atoms",))
    assert "Out of reach within the limits: its sum of squared atoms" in str(found)
