"""The autocorrelation of a plane, and the energy and its limit on every kind of sequence."""

from fractions import Fraction

import numpy as np
import pytest
from definitions import aperiodic, block_additives, points, psi, sequences
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import has_few_carries, random_morphic
from sidelobe_definitions import partner

import rudin
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.sidelobes import _by_a_gowers_sum
from rudin.limits import try_within_budget


@pytest.mark.parametrize("steps", [0, 10**30])
@settings(max_examples=example_count(25))
@given(sequences((2,)), st.data())
def test_the_autocorrelation_of_a_plane(steps, u, data):
    box, other = data.draw(points(u, 1, 11)), partner(u, data)
    shifts = data.draw(st.lists(points(u, -11, 11), min_size=1, max_size=4))
    x, y = psi(u, box), psi(other or u, box)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.autocorrelations.autocorrelation._engine_steps", lambda *_: steps)
        found = rudin.autocorrelation(u, shifts, box, other=other)
    inside = [all(abs(r) < n for r, n in zip(shift, box, strict=True)) for shift in shifts]
    expected = [aperiodic(x, y, r) if ok else 0 for r, ok in zip(shifts, inside, strict=True)]
    assert np.asarray(found) == pytest.approx(expected)
    assert (found.length, found[shifts[-1]]) == (box, found.values[-1])


@settings(max_examples=example_count(15))
@given(block_additives((2,)).filter(lambda u: u.weights.size <= 16), st.data())
def test_the_limits_of_a_plane_are_those_of_its_pairs(u, data):
    shift = data.draw(points(u, -50, 50))
    assert rudin.autocorrelation(u, [shift])[shift] == rudin.correlation(u, [shift]).signed()


def test_a_mask_takes_shifts_too():
    mask = np.array([[1, 1, -1], [1, -1, 1]])
    assert rudin.autocorrelation(mask, [(0, 1), (1, -1), (2, 0)]).values == (-2, 2, 0)
    with pytest.raises(rudin.InputError, match="dimension 2"):
        rudin.autocorrelation("plane-1", range(1, 4))


@settings(max_examples=example_count(12))
@given(block_additives((2,), ["Z2", "Z3"]).filter(lambda u: u.weights.size <= 16))
def test_the_merit_factor_of_a_plane_comes_near_its_limit(u):
    limit = try_within_budget(rudin.merit_limit, u, divisor=10)
    assume(limit is not None)
    with pytest.MonkeyPatch.context() as patch:  # a close bound on the peak would take seconds
        patch.setattr("rudin.engine.bounds._MAJORANT_ENTRIES", 2**10)
        far = rudin.sidelobes(u, (u.base**40,) * 2).merit_factor
    assert float(far) == pytest.approx(float(limit), abs=0.03)


def test_the_merit_factor_of_a_product_plane():
    """Energies multiply, so 1 + 1/F is the square of 1 + 1/3."""
    plane = rudin.derive("R[m] + R[n]", {"R": "rudin-shapiro"})
    assert rudin.merit_limit(plane) == Fraction(9, 7)


@pytest.mark.parametrize(
    "u",
    [
        "fibonacci",
        "fibonacci-thue-morse",
        "0->0111 1->0",
        rudin.Morphic(
            "a->ab b->ac c->db d->dc", {"a": [0, 0], "b": [0, 1], "c": [1, 0], "d": [1, 1]}
        ),
        rudin.Morphic(
            "a->ab b->ac c->db d->dc",
            {"a": [0, 0, 1], "b": [0, 1, 1], "c": [1, 0, 0], "d": [1, 1, 0]},
        ),
    ],
)
def test_the_merit_factor_of_a_morphism_comes_near_its_limit(u):
    numeration = rudin.load(u)._numeration if isinstance(u, str) else u._numeration
    near, far = (
        rudin.sidelobes(u, numeration.supertile_length_at_most(n)).merit_factor
        for n in (999, 10**6)
    )
    if limit := rudin.merit_limit(u):
        assert float(far) == pytest.approx(float(limit), abs=0.01)
    else:
        assert far < near / 1.5


@settings(max_examples=example_count(25))
@given(st.integers(0, 10**6), st.integers(2, 60), st.integers(0, 9), st.booleans())
def test_the_energy_as_a_sum_over_quadruples(seed, length, start, cross):
    u, _ = random_morphic(seed, group=3, wanted=has_few_carries)
    starts = {"start": start, "other_start": 2 if cross else None}
    found = _by_a_gowers_sum(Pair.of(u, **starts), (length,))
    expected = rudin.sidelobes(u, length, **starts)
    assert (found.energy, found.merit_factor) == (expected.energy, expected.merit_factor)
    assert found.bounds[0] <= expected.bounds[0] <= expected.bounds[1] <= found.bounds[1]
