"""The atoms of morphic words, against closed forms and the transforms of long prefixes."""

import json
import math
import random
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from definitions import psi
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import has_limits, random_morphic

import rudin
from rudin import Morphic, load, spectrum
from rudin.numeration.supertiles import incidence_matrix
from rudin.spectral_measure.amplitudes import SupertileTransforms
from rudin.spectral_measure.eigenvalues import _ties_all_roots
from rudin.spectral_measure.morphic import MorphicMeasure
from rudin.spectral_measure.overlaps import OverlapGraph

LONG = 2**17


def masses_at(x, frequencies):
    return [abs(np.exp(-2j * np.pi * t * np.arange(len(x))) @ x / len(x)) ** 2 for t in frequencies]


def heaviest_elsewhere(x, frequencies):
    """The greatest power of the terms, under a window, away from some frequencies."""
    window = np.hanning(len(x))
    power = np.abs(np.fft.fft(x * window, 4 * len(x)) / window.sum()) ** 2
    for t in frequencies:
        power[(round(t * len(power)) + np.arange(-32, 33)) % len(power)] = 0
    return power.max()


def assert_the_terms_agree(u, found, tolerance, character=1):
    x, places = psi(u, LONG, character), [atom.at for atom in found.strongest]
    masses = [float(atom.mass) for atom in found.strongest]
    assert masses == sorted(masses, reverse=True) and len(set(places)) == len(places)
    assert masses_at(x, places) == pytest.approx(masses, abs=tolerance)
    return heaviest_elsewhere(x, places)


def test_fibonacci_has_the_peaks_of_an_interval():
    a = (3 - sympy.sqrt(5)) / 2
    expected = {j: (2 * sympy.sin(sympy.pi * j * a) / (sympy.pi * j)) ** 2 for j in range(1, 40)}
    expected = {sign * j: float(x) for j, x in expected.items() for sign in (1, -1)}
    expected[0] = float(9 - 4 * sympy.sqrt(5))
    best = sorted(expected, key=lambda j: (-expected[j], float(j * a) % 1))[:14]
    found = spectrum("fibonacci", atoms=14)
    for j, atom in zip(best, found.strongest, strict=True):
        assert sympy.simplify(sympy.sympify(atom.frequency) - (j * a - sympy.floor(j * a))) == 0
        assert float(atom.mass) == pytest.approx(expected[j], rel=1e-13)
    assert str(found.strongest[2].mass) == "9 - 4*sqrt(5)" and found.margin == 0


def test_tribonacci_has_the_known_peaks():
    found = spectrum(load("tribonacci").recode([0, 1, 1]), atoms=4).strongest
    assert [atom.at for atom in found] == pytest.approx(
        [0.456311, 0.543689, 0.382976, 0.617024], abs=1e-6
    )
    assert [atom.mass for atom in found] == pytest.approx([0.33425] * 2 + [0.02316] * 2, abs=1e-5)


@pytest.mark.parametrize(
    ("u", "count"),
    [
        ("tribonacci", 10),
        ("narayana", 6),
        ("0->001 1->00", 7),  # whose root is no unit
        ("a->ab b->a coding: a->0 1 1, b->2 0", 6),
        ("0->01 1->12 2->1 coding: 0->0 0, 1->1, 2->0", 3),  # whose first letter does not recur
        ("0->0110 1->01", 3),  # whose root is whole
    ],
)
def test_the_heaviest_peaks_are_those_of_the_terms(u, count):
    found = spectrum(u, atoms=count)
    assert (found.type, len(found.strongest), found.margin) == ("pure-point", count, 0)
    assert assert_the_terms_agree(load(u), found, 2e-3) < found.strongest[-1].mass + 2e-3


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["0->001 1->00", "0->0222 1->012 2->1", "0->01 1->2 2->0"])
def test_a_mass_is_right_to_its_last_digits(rules):
    """The transform of a block of height 600, with 400 digits."""
    u = load(rules)
    images = {int(a): list(map(int, image)) for a, image in u.images.items()}
    for atom in spectrum(u, atoms=3).strongest:
        with mpmath.workdps(400):
            t = mpmath.mpf(str(sympy.N(sympy.sympify(atom.frequency), 400)))
            blocks = {a: (1, mpmath.expjpi(mpmath.mpf(2 * a) / len(images))) for a in images}
            for _ in range(600):
                below, blocks = blocks, dict.fromkeys(images, (0, 0))
                for a, b in ((a, b) for a, image in images.items() for b in image):
                    (start, total), (size, own) = blocks[a], below[b]
                    blocks[a] = start + size, total + own * mpmath.expjpi(-2 * t * start)
            seen = float(abs(blocks[0][1] / blocks[0][0]) ** 2)
        assert float(atom.mass) == pytest.approx(seen, rel=1e-13)


def primitive_morphic(seed):
    rng = random.Random(seed)
    while True:
        size = rng.randint(2, 4)
        images = [rng.choices(range(size), k=rng.randint(1, 5)) for _ in range(size)]
        images[0] = [0, *images[0][:4]]
        matrix = np.array([np.bincount(image, minlength=size) for image in images])
        *others, root = sorted(abs(np.linalg.eigvals(matrix)))
        if np.linalg.matrix_power(matrix > 0, 16).all() and others[-1] < root**0.6:
            return Morphic(dict(enumerate(images)))


@settings(max_examples=example_count(20))
@given(st.integers(0, 10**6), st.booleans())
def test_types_and_masses_agree_with_the_terms(seed, is_primitive):
    u = primitive_morphic(seed) if is_primitive else random_morphic(seed, wanted=has_limits)[0]
    # Where the first letter does not recur, the phase of a wave may jump for ever.
    assume(
        u._as_automatic() is None and any(0 in image[not a :] for a, image in enumerate(u.children))
    )
    matrix = [np.bincount(image, minlength=len(u.children)) for image in u.children]
    *others, root = sorted(abs(np.linalg.eigvals(matrix)))
    assume(max(others, default=0) < root**0.6)  # or the prefix would have to be far longer
    try:
        with rudin.limits.lowered_limits(20):
            found = spectrum(u, atoms=3)
    except rudin.LimitError:
        assume(False)  # The limits are lowered to keep the test quick.
    except rudin.InputError as error:
        # Atoms are listed for every primitive morphism whose other eigenvalues are inside the unit
        # circle, and the only refusal for the rest is that they cannot be listed.
        assert "rudin cannot list the atoms" in str(error)
        is_primitive = np.linalg.matrix_power(np.array(matrix) > 0, len(matrix) ** 2).all()
        assert not (is_primitive and max(others, default=0) < 0.999)
        return
    elsewhere = assert_the_terms_agree(u, found, 0.03)
    if len(found.strongest) == 3:
        assert elsewhere < float(found.strongest[-1].mass) + 0.03
    else:  # there is no other atom, but a continuous part takes long to flatten
        assert sum(atom.mass for atom in found.strongest) == found.atomic_mass
        assert elsewhere < 0.2


@pytest.mark.parametrize(
    ("rules", "frequencies"),
    [
        ("0->0111 1->0", ["0"]),
        ("a->abbb b->a coding: a->0 0 1, b->0 1 1", ["0", "1/3", "2/3"]),
        ("a->acbcbcb b->a c->c coding: a->0, b->1, c->1", None),
        ("0->0001 1->111100", ["1/2"]),
        ("a->abbb b->a coding: a->0 0 1 0 0 1, b->0 0 1 0 0 1 0 0 1", ["0", "1/3", "2/3"]),
    ],
)
def test_finitely_many_atoms_are_all_listed(rules, frequencies):
    if frequencies is None:  # a letter that does not grow, and returns of even lengths
        assert spectrum(rules).type == "undecided"
        with pytest.raises(rudin.InputError, match="cannot list"):
            spectrum(rules, atoms=1)
        return
    found = spectrum(rules, atoms=9)
    assert sorted(str(atom.frequency) for atom in found.strongest) == frequencies
    assert sum(atom.mass for atom in found.strongest) == found.atomic_mass
    assert_the_terms_agree(load(rules), found, 0.02)
    assert "There is no other." in str(found)
    assert (found.type == "pure-point") == (found.atomic_mass == 1)
    assert ("only at 0," in found.reason) == (frequencies == ["0"])


def test_endless_rational_atoms_are_searched_for():
    u = load("0->00000011 1->0011")
    found = spectrum(u, atoms=3)
    assert all(isinstance(atom.frequency, F) for atom in found.strongest)
    assert assert_the_terms_agree(u, found, 0.02) < float(found.strongest[-1].mass) + 0.02
    assert str(found).splitlines()[-1] == "No other is heavier."


@pytest.mark.parametrize(
    ("polynomial", "ties"),
    [
        ("x^2 - x - 3", True),  # both roots are large
        ("x^2 - x - 1", False),  # Pisot
        ("(x^2 - x - 1)*(x - 1)", True),
        ("(x^2 - x - 1)*(x^2 + x + 1)", True),
        ("(x^2 - x - 1)*(x^2 - 2*x - 1)", True),  # in two fields
        ("(x^2 - x - 1)*(x^2 + x - 1)", False),  # in one
        ("x^4 - x^2 - 1", False),  # the two large roots have one square
        ("x^4 - x^3 - x^2 - x + 1", True),  # Salem
        ("x^4 - x - 1", True),
        ("x^4 - x^3 - 9*x^2 + 2*x + 1", True),  # two large roots, and no subfield
    ],
)
def test_which_roots_force_rational_frequencies(polynomial, ties):
    coefficients = sympy.Poly(sympy.sympify(polynomial)).all_coeffs()[::-1]
    assert _ties_all_roots(tuple(map(int, coefficients))) == ties


@pytest.mark.parametrize(
    ("u", "coincide"),
    [
        (load("fibonacci"), True),
        (load("0->0222 1->012 2->1"), True),
        (load("fibonacci-thue-morse"), False),
        (Morphic("0->001 1->10"), True),
        (load("fibonacci-thue-morse").pair("fibonacci"), False),
    ],
)
def test_the_overlaps_alone(u, coincide):
    assert (
        OverlapGraph(SupertileTransforms(u, 2 if u.group.order > 2 else 1)).coincide() is coincide
    )


def test_overlaps_that_a_character_cannot_tell_apart():
    u = load("fibonacci-thue-morse").pair("fibonacci")
    assert OverlapGraph(SupertileTransforms(u, 1)).coincide() is None
    assert spectrum(u, atoms=3).strongest == spectrum("fibonacci", atoms=3).strongest


def test_the_type_where_the_overlaps_do_not_tell():
    assert spectrum(load("fibonacci-thue-morse").pair("fibonacci")).type == "pure-point"


@pytest.mark.parametrize(
    "rules",
    [
        "0->01 1->0",
        "0->01 1->2 2->0",
        "0->0222 1->012 2->1",
        "0->01111 1->011",
        "0->021 1->0 2->10",
    ],
)
def test_the_first_overlaps_are_those_of_the_tiling(rules):
    u = load(rules)
    roots, vectors = np.linalg.eig(incidence_matrix(u.children))
    sizes, word = abs(vectors[:, abs(roots).argmax()]), [0]
    while len(word) < 400:
        word = [child for state in word for child in u.children[state]]
    word = np.array(word[:400])
    starts = sizes[word].cumsum() - sizes[word]
    gap = next(g for g in range(1, 9) if (word[g:] == word[:-g]).any())

    def pairs(shift):
        ahead = starts - shift - starts[:300, None]
        first, second = np.nonzero(
            (ahead < sizes[word[:300], None] - 1e-9) & (-ahead < sizes[word] - 1e-9)
        )
        rows = zip(word[first], word[second], ahead[first, second].round(6), strict=True)
        return sorted((a, b) for a, b, _ in set(rows))

    returns = (starts[gap:] - starts[:-gap])[word[gap:] == word[:-gap]]
    found = sorted(
        map(tuple, OverlapGraph(SupertileTransforms(u, 1))._initial_overlaps()[:, :2].tolist())
    )
    assert found in map(pairs, returns[:9])


def test_a_tie_that_is_not_proved_is_said(monkeypatch):
    monkeypatch.setattr(MorphicMeasure, "_is_even", lambda _: False)
    found = spectrum("tribonacci", atoms=1)
    assert found.margin > 0 and "No other is heavier by more than 1e-18" in str(found)
    assert spectrum("tribonacci", atoms=2).margin == 0


def test_only_a_symmetric_measure_is_called_even():
    names = "fibonacci", "tribonacci", "narayana"
    assert [MorphicMeasure(load(name), 1)._is_even() for name in names] == [True, True, False]


def test_the_json_of_a_peak(cli):
    found = cli("spectrum", "tribonacci", "--atoms", 3, "--json").json
    x = found["field"]["root"]
    assert x == pytest.approx(1.839286755)
    for atom in found["strongest"]:
        assert float(sympy.sympify(atom["frequency"]).subs("x", x)) == pytest.approx(atom["at"])
    assert [atom["mass"] for atom in found["strongest"]] == [None, None, "3*x^2 - 6*x + 1"]
    assert found["strongest"][2]["about"] == pytest.approx(3 * x * x - 6 * x + 1)
    assert found == json.loads(json.dumps(spectrum("tribonacci", atoms=3).to_json()))
    text = cli("spectrum", "tribonacci", "--atoms", 3).out
    rest = 1 - math.fsum(atom["about"] for atom in found["strongest"])
    assert f"the others have about {rest:.3g}." in text and "Here x = 1.839" in text


def test_too_many_peaks_are_refused():
    with rudin.limits.lowered_limits(50), pytest.raises(rudin.LimitError, match="fewer atoms"):
        spectrum("fibonacci", atoms=500)


@pytest.mark.parametrize("codes", ["a->0 0 1, b->0 2 1", "a->0 1 2, b->0 1 1"])
def test_opposite_frequencies_of_a_complex_word_have_their_own_masses(codes):
    u = load(f"a->abbb b->a coding: {codes}")
    found = spectrum(u, atoms=3)
    masses = {atom.frequency: float(atom.mass) for atom in found.strongest}
    assert abs(masses[F(1, 3)] - masses[F(2, 3)]) > 0.4
    assert_the_terms_agree(u, found, 0.02)


def root_mean_power(u, height, t):
    """Over the blocks of a height that make up a long prefix, by their terms."""
    blocks = u._supertiles(height)
    powers = [masses_at(np.exp(2j * np.pi * np.array(x) / u.group.order), [t])[0] for x in blocks]
    counts = np.linalg.matrix_power(incidence_matrix(u.children).astype(float), 80)[0]
    return np.average(powers, weights=counts * [len(x) for x in blocks]) ** 0.5


@pytest.mark.parametrize("name", ["fibonacci", "narayana", "0->001 1->00"])
def test_the_bounds_of_the_search_are_those_of_the_blocks(name):
    u = load(name)
    search = MorphicMeasure(u, 1)._search
    points = np.array([0, 77, 391, 1000], object)
    for height in 1, 4, 7:
        expected = [root_mean_power(u, height, point / 1024) for point in points]
        assert search._root_mean_power(points, 10, height) == pytest.approx(expected)
    for peak in search.above(0.3)[:3]:
        for height, (longest, leak) in enumerate(peak.residuals[:7], 1):
            rest = root_mean_power(u, height, float(peak.near)) ** 2 - float(peak.mass)
            assert longest == max(map(len, u._supertiles(height)))
            assert leak**2 == pytest.approx(rest, abs=1e-7) and leak > 0


def test_the_radius_of_a_peak_leaves_room_for_the_drift_of_a_wave():
    for peak in MorphicMeasure(load("fibonacci"), 1)._search.above(0.2):
        low, high = peak.arc(0.1)
        assert high - peak.near == peak.near - low > 0
        assert any((high - low) * size + leak < 0.1 for size, leak in peak.residuals)
