"""The growth of the peak, and its certificate."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from law_definitions import read

import rudin
from rudin.algebra.convex.joint_radius import best_words, bound_by_norms, word_product
from rudin.formats.certificate import digest
from rudin.limits import lowered_limits

law = cache(rudin.law_of_sidelobes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rate", "polynomial"),
    [
        ("rudin-shapiro", 1.6589671, (-4, -2, 1, 1)),  # Katz and van der Linden
        ("not-all-equal", ((17 + 4001**0.5) / 2) ** (1 / 8), (-928, *[0] * 7, -17, *[0] * 7, 1)),
        ("thue-morse", 2, (-2, 1)),
    ],
)
def test_exact_rates_are_those_of_the_peaks_and_are_certified(name, rate, polynomial, tmp_path):
    peak = law(name).peak
    assert (float(peak), peak.polynomial) == (pytest.approx(rate), polynomial)
    assert peak.low <= read(peak.exact).evalf(30) <= peak.high
    assert float(peak.exponent) == pytest.approx(np.log2(rate))
    near, far = (rudin.sidelobes(name, 2**m).peak for m in (16, 32))
    assert (far / near) ** (1 / 16) == pytest.approx(rate, rel=0.025)
    rudin.save_certificate(law(name), tmp_path / "peak.json")
    assert f"has the limsup {float(peak):.10g}, " in rudin.verify(tmp_path / "peak.json").reason


@pytest.mark.parametrize("name", ["distinct-digits", "patterns:11:2:Z5"])
def test_an_enclosure_holds_the_growth_of_the_peaks(name, tmp_path):
    with lowered_limits(8):
        found, base = rudin.law_of_sidelobes(name), rudin.load(name).base
    near, far = (rudin.sidelobes(name, base**m).bounds[0] for m in (5, 9))
    assert found.peak.exact is None and "a limsup in [" in str(found)
    assert found.peak.low * 0.93 <= (far / near) ** (1 / 4) <= found.peak.high * 1.07
    rudin.save_certificate(found, tmp_path / "peak.json")
    assert "has a limsup in [" in rudin.verify(tmp_path / "peak.json").reason


@settings(max_examples=example_count(15))
@given(st.integers(0, 10**6))
def test_the_bound_by_norms_is_above_every_products_rate(seed):
    matrices = np.random.default_rng(seed).integers(-2, 3, size=(2, 4, 4))
    with lowered_limits(200):
        word, bound = best_words(matrices)[0], bound_by_norms(matrices, 1e-3)
    rate = np.abs(np.linalg.eigvals(word_product(matrices * 1.0, word))).max() ** (1 / len(word))
    assert rate <= bound <= 1.2 * rate + 0.01


def weights_of(proof):
    return next(x for own in proof["polytope"]["images"] for x in own if isinstance(x, list) and x)


def first_equality(proof):
    return next(own for own in proof["polytope"]["images"] if isinstance(own[0], int))


DAMAGE = {
    "a lower rate": (lambda p: p["polytope"].update(polynomial=["-4", "-2", "2", "1"]), "image"),
    "a weight": (lambda p: weights_of(p)[0].__setitem__(1, 2**40), "lie in the polytope"),
    "no weights": (
        lambda p: [
            x.clear() for own in p["polytope"]["images"] for x in own if isinstance(x, list)
        ],
        "lie in",
    ),
    "another vertex": (lambda p: first_equality(p).__setitem__(0, 0), "is not the vertex"),
    "no such vertex": (lambda p: first_equality(p).__setitem__(0, 999), "names no vertex"),
    "a vertex less": (lambda p: p["polytope"]["parents"].pop(), "not accounted for"),
    "an image less": (lambda p: p["polytope"]["images"][3].pop(), "not accounted for"),
    "a later parent": (lambda p: p["polytope"]["parents"][0].__setitem__(0, 99), "no parent"),
    "a seed": (lambda p: p["polytope"]["seeds"][0][0][0].__setitem__(0, "1"), "image"),
    "a matrix": (lambda p: p["matrices"][1][2].__setitem__(1, 7), "do not give the sidelobes"),
    "an output": (lambda p: p["outputs"][0].__setitem__(0, 5), "do not give the sidelobes"),
}


def padded(proof):
    """With one more coordinate, which grows faster and which no sidelobe sees."""
    matrices = np.pad(proof["matrices"], [(0, 0), (0, 1), (0, 1)])
    matrices[:, -1, -1] = 2
    proof.update(matrices=matrices.tolist(), polytope=None, start=[*proof["start"], 1])
    proof["outputs"][0].append(0)


def rewritten(change, path):
    data = json.loads((Path(__file__).parents[1] / "stored" / "certificate-2.json").read_text())
    change(data["proof"])
    path.write_text(json.dumps(data | {"sha256": digest(data)}))
    return path


@pytest.mark.parametrize("damage", [*DAMAGE, "more states"])
def test_a_damaged_proof_is_rejected(damage, tmp_path):
    change, fault = DAMAGE.get(damage, (padded, "not the smallest"))
    found = rudin.verify(rewritten(change, tmp_path / "peak.json"))
    assert (found.valid, fault in found.reason) == (False, True)


def test_a_worse_word_proves_only_an_enclosure(tmp_path):
    found = rudin.verify(rewritten(lambda proof: proof.update(word=[1]), tmp_path / "peak.json"))
    assert "a limsup in [1, 1.65896708192]" in found.reason


@pytest.mark.parametrize(
    "part",
    [
        {"word": [2]},
        {"word": []},
        {"start": [[1]]},
        {"matrices": [1, 2]},
        {"polytope": {"polynomial": [True]}},
    ],
)
def test_a_malformed_proof_is_an_error(part, tmp_path):
    with pytest.raises(rudin.InputError, match="wrong shape"):
        rudin.verify(rewritten(lambda proof: proof.update(part), tmp_path / "peak.json"))
