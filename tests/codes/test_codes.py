"""Complete codes, figures, searches and files, against SciPy, Matplotlib and direct sums."""

import itertools
import struct

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from matplotlib.image import imread
from scipy.io import loadmat, savemat
from scipy.signal import correlate

import rudin
from rudin.algebra.transforms.complementary import is_complete_code


def complete_by_definition(code):
    for s, t in itertools.product(range(len(code)), repeat=2):
        total = sum(correlate(x, y, method="direct") for x, y in zip(code[s], code[t], strict=True))
        total[tuple(side // 2 for side in total.shape)] -= code[0].size * (s == t)
        if abs(total).max() > 1e-7:
            return False
    return True


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6, 7])
@pytest.mark.parametrize("level", [(0,), (1,), (2,), (1, 1)])
def test_complete_codes(size, level):
    code = rudin.complete_code(size, level)
    assert code.shape == (size, size, *(size**m for m in level))
    assert code.dtype == (float if size == 2 else complex)
    assert np.allclose(abs(code), 1)
    assert complete_by_definition(code)


@given(st.integers(2, 6), st.integers(0, 10**6), st.integers(0, 5))
def test_the_check_agrees_with_the_definition(size, place, change):
    exponents = np.rint(np.angle(rudin.complete_code(size, 1)) * size / (2 * np.pi)).astype(int)
    exponents.flat[place % exponents.size] += change
    expected = complete_by_definition(np.exp(2j * np.pi * exponents / size))
    assert is_complete_code(exponents % size, size) == expected == (change % size == 0)


def test_codes_from_other_matrices(cli):
    for source in (("--size", 12, "--binary"), ("--matrix", "matrix:Z3:6", "--character", 2)):
        assert cli("codes", "complete", *source, "--level", 1, "-o", "c.npy").code == 0
        assert complete_by_definition(np.load("c.npy"))
    wrong = cli("codes", "complete", "--matrix", "[0 0; 0 0]", "--group", "Z2", "--level", 1)
    assert "not orthogonal" in wrong.err
    assert "lower level" in cli("codes", "complete", "--size", 2, "--level", 99).err


def test_a_pair_in_every_format(cli):
    readers = {
        "p.npy": np.load,
        "p.npz": lambda name: np.load(name)["pair"],
        "p.mat": lambda name: loadmat(name)["pair"],
        "p.csv": lambda name: np.loadtxt(name, delimiter=","),
    }
    for name, read in readers.items():
        assert cli("codes", "golay", "--length", 260, "-o", name, "--json").json["file"] == name
        a, b = read(name)
        assert (a @ a, a.tolist(), b.tolist()) == (260, *rudin.golay_pair(260).tolist())
        found = cli("codes", "figures", name, "--row", 0, "--with-row", 1, "--json").json
        assert found["peak_cross_correlation"] == pytest.approx(abs(correlate(a, b)).max())


def test_types_of_phases(cli):
    u = rudin.load("rudin-shapiro")
    assert [rudin.phases(u, 4, dtype=t).dtype for t in (None, "safe", "f4")] == ["i1", "f8", "f4"]
    for name, dtype in [("rudin-shapiro", "u1"), ("rudin-shapiro", "?!"), ("queffelec:3", float)]:
        with pytest.raises(rudin.InputError, match="phases need"):
            rudin.phases(rudin.load(name), 4, dtype=dtype)
    cli(
        "terms",
        "rudin-shapiro",
        "--count",
        1024,
        "--character",
        1,
        "--dtype",
        "safe",
        "-o",
        "x.npy",
    )
    cli("signal", "rudin-shapiro", "--level", 10, "--dtype", "safe", "-o", "y.npy")
    assert np.load("x.npy") @ np.load("y.npy")[0] == 1024


@given(st.integers(0, 10**6), st.sampled_from([(2,), (9,), (3, 4)]), st.integers(1, 4))
def test_figures_of_any_array(seed, shape, oversampling):
    real, imaginary, y = np.random.default_rng(seed).normal(size=(3, *shape))
    x = real + 1j * imaginary
    figures, power = rudin.merit(x, oversampling), np.sort(abs(correlate(x, x)).ravel() ** 2)
    assert figures.peak_sidelobe_db == pytest.approx(10 * np.log10(power[-2] / power[-1]))
    assert 10 ** (figures.integrated_sidelobe_db / 10) == pytest.approx(sum(power[:-1]) / power[-1])
    dense = abs(np.fft.fftn(x, [60 * side for side in shape], range(x.ndim))) ** 2
    true = dense.max() / dense.mean()
    assert figures.peak_to_average - 1e-9 <= true <= figures.peak_to_average_bound
    assert np.allclose(np.fft.fftshift(rudin.cross_correlation(x, y)), correlate(y, x))


def test_the_users_own_files(cli):
    x = np.array([0.5, 1 + 2j, -1, 3j])
    savemat("x.mat", {"x": x})
    np.savetxt("x.txt", x)
    for name in ("x.mat", "x.txt"):
        found = cli("codes", "figures", name, "--json").json
        assert found["shape"] == [4]
        assert found["peak_sidelobe"] == pytest.approx(np.sort(abs(correlate(x, x)))[-2])


@pytest.mark.parametrize("scale", [1e-300, 1e-85, 1e78, 1e150, 1e78j, np.float32(1e30)])
def test_figures_do_not_depend_on_the_scale(scale):
    found = rudin.merit(np.array([1, 1, 1, -1], np.float32) * np.asarray(scale))
    assert (found.merit_factor, found.peak_to_average) == pytest.approx((4, 1 + 0.5**0.5))
    assert found.peak_sidelobe == pytest.approx(float(abs(scale)) ** 2, rel=1e-9, abs=0)


@given(st.lists(st.sampled_from([1, -1]), min_size=2, max_size=12))
@example([1, 1, 1, -1])
def test_the_periodic_peak(x):
    cyclic = [abs(np.dot(x, np.roll(x, r))) for r in range(1, len(x))]
    assert rudin.merit(x).periodic_peak_sidelobe == max(cyclic)


@pytest.mark.parametrize(("length", "finding"), [(106, "is unknown"), (102, "factor 3 is 3 mod 4")])
def test_a_missing_golay_pair_is_impossible_or_unknown(length, finding):
    with pytest.raises(rudin.InputError, match=finding):
        rudin.golay_pair(length)


@pytest.mark.parametrize("by", ["peak", "merit"])
def test_the_best_is_the_best_of_the_seeds(by):
    def cost(code):
        sidelobes = np.correlate(code, code, "full")[len(code) :]
        return abs(sidelobes).max() if by == "peak" else sidelobes @ sidelobes

    u = rudin.load("matrix:Z2:8")
    weights = [u.weights, *(rudin.random_equivalent(u.weights, "Z2", seed=s) for s in range(20))]
    least = min(cost(1.0 - 2.0 * rudin.BlockAdditive(w, "Z2").terms(90)) for w in weights)
    found = rudin.best_code(u, 90, by=by, tries=20, seconds=600)
    assert (cost(found.code), found.tried) == (least, 20)
    assert np.array_equal(found.sequence.weights, weights[found.seed + 1])


def test_sound_files(cli, tmp_path):
    def read(name):
        content = (tmp_path / name).read_bytes()
        assert struct.unpack_from("<HHI", content, 20) == (3, 1, 8000)  # floats, one channel
        return np.frombuffer(content[content.index(b"data") + 8 :], "<f4")

    a = rudin.golay_pair(40)[0]
    cli("codes", "golay", "--length", 40, "-o", "p.npy")
    wave = ("codes", "wave", "p.npy", "--rate", 8000)
    assert "--row" in cli(*wave, "-o", "a.wav").err
    cli(*wave, "--row", 0, "-o", "a.wav")
    cli(*wave, "--row", 0, "--multitone", 500, "-o", "t.wav")
    assert np.array_equal(read("a.wav"), a)
    tones = a @ np.cos(2 * np.pi * np.outer(range(1, 41), range(500)) / 500)
    assert np.allclose(read("t.wav"), tones / abs(tones).max(), atol=1e-6)
    with pytest.raises(rudin.InputError, match="clipped"):
        rudin.write_wave("x.wav", [2.0], 8000)


def test_a_mask_has_one_pixel_a_cell(cli):
    terms = rudin.load("plane-1").terms((24, 40))
    cli("terms", "plane-1", "--count", "24x40", "-o", "m.png")
    cli("terms", "plane-1", "--count", "24x40", "--character", 1, "-o", "s.png")
    assert np.array_equal(imread("m.png"), terms)
    assert np.array_equal(imread("s.png"), 1 - terms)
