"""Every figure that is printed for random terms, against seeded simulation."""

import numpy as np
import pytest
from scipy.signal import correlate

import rudin
from rudin.report.chance import random_band, random_error, random_peak, random_power

DRAWS = 200


def draws(box, order):
    exponents = np.random.RandomState(0).randint(order, size=(DRAWS, *box))
    return np.exp(2j * np.pi * exponents / order)


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("box", [(64,), (1024,), (32, 32), (4, 64), (8, 8, 8)])
def test_the_peak_sidelobe_and_the_merit_factor(box, order):
    sizes = np.sort([abs(correlate(x, x, method="fft")).ravel() for x in draws(box, order)])
    assert random_peak(box, order == 2) == pytest.approx(np.median(sizes[:, -2]), rel=0.05)
    merits = sizes[:, -1] ** 2 / (sizes[:, :-1] ** 2).sum(axis=1)
    assert np.median(merits) == pytest.approx(1, rel=0.08)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("box", [(64,), (4096,), (32, 32)])
def test_the_peak_of_the_spectrum_and_the_end_of_a_walk(box, order):
    x, axes = draws(box, order), tuple(range(1, len(box) + 1))
    power = abs(np.fft.fftn(x, [4 * side for side in box], axes)) ** 2 / x[0].size
    assert random_power(box, order == 2) == pytest.approx(np.median(power.max(axes)), rel=0.06)
    assert np.mean(abs(x.sum(axes)) ** 2) ** 0.5 == pytest.approx(x[0].size ** 0.5, rel=0.12)


@pytest.mark.parametrize("letters", [2, 5])
def test_the_standard_deviation_of_a_frequency(letters):
    x = np.random.RandomState(0).randint(letters, size=(5 * DRAWS, 1001))
    pairs, differences = x[:, 1:] * letters + x[:, :-1], np.diff(x) % letters
    for values, outcomes in ((pairs, letters**2), (differences, letters)):
        shares = np.array([np.bincount(row, minlength=outcomes) for row in values]) / 1000
        assert random_error(outcomes, (1000,)) == pytest.approx(shares.std(), rel=0.05)


@pytest.mark.parametrize("letters", [2, 3, 5])
def test_random_pairs_stay_in_the_band_19_times_in_20(letters):
    x = np.random.RandomState(0).randint(letters, size=(10 * DRAWS, 2001))
    pairs = x[:, 1:] * letters + x[:, :-1]
    shares = np.array([np.bincount(row, minlength=letters**2) for row in pairs]) / 2000
    errors, band = abs(shares - 1 / letters**2).max(axis=1), random_band(letters, (2000,))
    assert np.mean(errors <= band) >= 0.95 > np.mean(errors <= 0.75 * band)


def test_rudin_shapiro_passes_random_signs_at_2048_terms():
    u = rudin.load("rudin-shapiro")
    above = [rudin.sidelobes(u, 2**m).peak > random_peak((2**m,), True) for m in range(6, 16)]
    assert above == [False] * 5 + [True] * 5
    assert rudin.analyze(u).to_json()["sidelobes"][0]["random"] == pytest.approx(91.6, abs=0.05)
