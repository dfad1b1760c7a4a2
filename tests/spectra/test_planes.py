"""The autocorrelation of a plane, and the limit of the merit factor on every kind of sequence."""

from fractions import Fraction

import numpy as np
import pytest
from definitions import aperiodic, block_additives, points, psi, sequences
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sidelobe_definitions import partner

import rudin
from rudin.limits import attempt


@pytest.mark.parametrize("steps", [0, 10**30])
@settings(max_examples=25)
@given(sequences((2,)), st.data())
def test_the_autocorrelation_of_a_plane(steps, u, data):
    box, other = data.draw(points(u, 1, 11)), partner(u, data)
    shifts = data.draw(st.lists(points(u, -11, 11), min_size=1, max_size=4))
    x, y = psi(u, box), psi(other or u, box)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rudin.spectra.autocorrelation._engine_steps", lambda *_: steps)
        found = rudin.autocorrelation(u, shifts, box, other=other)
    inside = [all(abs(r) < n for r, n in zip(shift, box, strict=True)) for shift in shifts]
    expected = [aperiodic(x, y, r) if ok else 0 for r, ok in zip(shifts, inside, strict=True)]
    assert np.asarray(found) == pytest.approx(expected)
    assert (found.length, found[shifts[-1]]) == (box, found.values[-1])


@settings(max_examples=15)
@given(block_additives((2,)).filter(lambda u: u.weights.size <= 16), st.data())
def test_the_limits_of_a_plane_are_those_of_its_pairs(u, data):
    shift = data.draw(points(u, -50, 50))
    assert rudin.autocorrelation(u, [shift])[shift] == rudin.correlation(u, [shift]).signed()


def test_a_mask_takes_shifts_too():
    mask = np.array([[1, 1, -1], [1, -1, 1]])
    assert rudin.autocorrelation(mask, [(0, 1), (1, -1), (2, 0)]).values == (-2, 2, 0)
    with pytest.raises(rudin.InputError, match="dimension 2"):
        rudin.autocorrelation("plane-1", range(1, 4))


@settings(max_examples=12)
@given(block_additives((2,), ["Z2", "Z3"]).filter(lambda u: u.weights.size <= 16))
def test_the_merit_factor_of_a_plane_comes_near_its_limit(u):
    limit = attempt(rudin.merit_limit, u, divisor=10)
    assume(limit is not None)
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
    numeration = rudin.load(u).numeration if isinstance(u, str) else u.numeration
    near, far = (
        rudin.sidelobes(u, numeration.natural_length(n)).merit_factor for n in (999, 10**6)
    )
    if limit := rudin.merit_limit(u):
        assert float(far) == pytest.approx(float(limit), abs=0.01)
    else:
        assert far < near / 1.5
