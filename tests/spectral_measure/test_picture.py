"""The picture of a spectrum shows what its caption says."""

import numpy as np
import pytest
from definitions import psi

import rudin

MIXED = rudin.load("0->01 1->20 2->23 3->02 coding 0->2 1->1 2->0 3->1", start_letter=0)


def stems(figure):
    (marks,) = (line for line in figure.axes[0].lines if line.get_label() == "atom")
    return marks.get_xydata()


@pytest.mark.parametrize("u", ["fibonacci", "period-doubling", MIXED])
def test_the_stems_are_the_masses_on_a_linear_scale(u):
    figure = rudin.plot_spectrum(u)
    places, heights = stems(figure).T
    x = psi(rudin.load(u) if isinstance(u, str) else u, 2**15)
    seen = np.abs(np.exp(-2j * np.pi * np.outer(places, range(len(x)))) @ x / len(x)) ** 2
    assert heights == pytest.approx(seen, abs=0.005) and figure.axes[0].get_yscale() == "linear"
    assert f"its {len(places)} heaviest atoms" in figure.caption and len(places) >= 8
    assert ("Grey" in figure.caption) == (u is MIXED) == (len(figure.axes) == 3)


def test_the_grey_is_what_the_stems_leave():
    figure = rudin.plot_spectrum(MIXED)
    density = figure.axes[2].patches[0].get_data().values
    assert density.mean() + stems(figure)[:, 1].sum() == pytest.approx(1, abs=0.01)


def test_without_atoms_there_is_only_the_density():
    figure = rudin.plot_spectrum("thue-morse", 64)
    power = np.abs(np.fft.fft(psi(rudin.load("thue-morse"), 64), 256)) ** 2 / 64
    assert figure.axes[0].patches[0].get_data().values == pytest.approx(power)
    assert f"is {10 * np.log10(power.max()):.1f} dB above" in figure.caption
    assert "Stems" not in figure.caption


def test_the_discs_of_a_plane_have_areas_like_the_masses():
    u = rudin.derive("D[i] + P[j]", {"D": "period-doubling", "P": "paperfolding"})
    (discs,) = rudin.plot_spectrum(u).axes[0].collections
    power = np.abs(np.fft.fft2(psi(u, (512, 512))) / 512**2) ** 2
    seen = power[tuple((np.asarray(discs.get_offsets()) % 1 * 512).astype(int).T)]
    assert discs.get_sizes() / discs.get_sizes().max() == pytest.approx(seen / seen.max(), abs=0.01)
