"""Verdicts on morphic sequences, against the limits at single shifts and those in base k."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st
from morphic_definitions import has_limits, is_pisot, random_morphic

import rudin
from rudin.algebra.linear.span import rank
from rudin.correlations.patterns import tally
from rudin.proofs.closure import spanning_limits
from rudin.proofs.decide import _of_morphic


def as_morphic(u):
    m = rudin.sequences.morphism.morphism_of(u.automaton().minimised())
    return rudin.Morphic(m.images, m.coding)


def uneven(u):
    """The same terms, by a morphism whose blocks have two lengths."""
    table = u.automaton().minimised()
    rows, terms, images, coding = table.transitions.tolist(), table.outputs.tolist(), {}, {}
    for state, (a, b) in enumerate(rows):  # a letter for a state's block, and one for its halves
        images[f"{state}"], coding[f"{state}"] = [f"{a}", f"{b}'"], [terms[state]]
        images[f"{state}'"], coding[f"{state}'"] = [f"{state}''"], [terms[state]]
        images[f"{state}''"] = [f"{a}''", f"{b}''"]
        coding[f"{state}''"] = [terms[a], terms[b]]
    return rudin.Morphic(images, coding)


@pytest.mark.slow
def test_the_closure_agrees_with_base_k_on_all_binary_weights_of_rank_3():
    shifts = set()
    for weights in product((0, 1), repeat=7):
        u = rudin.BlockAdditive([[(0, weights[0]), weights[1:3]], [weights[3:5], weights[5:]]], 2)
        v = as_morphic(u)
        if len(v.alphabet) > 1 and has_limits(v):
            found, expected = rudin.decide(v, shortcuts=False), rudin.decide(u, shortcuts=False)
            assert found.uncorrelated is expected.uncorrelated
            shifts.add(found.witness and found.witness.shifts[0][0])
    assert {None, 1, 2} <= shifts


def test_a_proof_where_the_blocks_differ_in_length(tmp_path):
    u = uneven(rudin.load("rudin-shapiro"))
    assert u[:1000].tolist() == rudin.load("rudin-shapiro")[:1000].tolist()
    verdict = _of_morphic(u, 2, shortcuts=True)
    assert (verdict.uncorrelated, verdict.method, len(u._numeration.images)) == (
        True,
        "closed-span",
        3,
    )
    assert _of_morphic(u, 3, shortcuts=True).uncorrelated is None
    rudin.save_certificate(verdict := rudin.decide(u, 3), tmp_path / "proof.json")  # in base 2
    assert verdict.sequence is u and rudin.verify(tmp_path / "proof.json")
    with pytest.raises(rudin.InputError, match="certificates are for sequences in base k"):
        rudin.save_certificate(rudin.decide("fibonacci-thue-morse", 1), tmp_path / "letters.json")
    assert rudin.decide(u, 4).witness.shifts == ((1,), (2,), (3,))


def is_small(u):
    return (
        has_limits(u)
        and is_pisot(u)
        and len(u.children) < 4 > len(u._numeration.perron_root.polynomial)
    )


@pytest.mark.slow
@pytest.mark.parametrize("case", [*range(16), "tribonacci", "fibonacci-thue-morse"])
def test_the_closure_has_the_true_limits_and_spans_all_others(case):
    u = rudin.load(case) if isinstance(case, str) else random_morphic(case, 10, 3, is_small)[0]
    pairs, degree = list(product(range(3), repeat=2)), len(u._numeration.perron_root.polynomial) - 1
    found = [
        tally(u, u._output(tuples), masses, False)
        for ((shift,),), tuples, masses in spanning_limits(u, 2)
        if shift
    ]
    spanning, true = [[shares[pair] for pair in pairs] for shares in found], []
    for shift in [*range(1, 20), 1000]:
        limit = rudin.correlation(u, [shift]).frequencies
        parts = [[*getattr(limit[p], "coefficients", [limit[p]]), *[0] * degree] for p in pairs]
        for row in zip(*parts, strict=False):
            scale = math.lcm(*(Fraction(x).denominator for x in row))
            true.append([int(x * scale) for x in row])
    ranks = [rank(np.array(rows, object)) for rows in (spanning, true, spanning + true)]
    assert ranks[0] == ranks[1] == ranks[2]


@settings(max_examples=example_count(25))
@given(st.integers(0, 10**6), st.integers(1, 4), st.booleans())
def test_a_witness_is_true(seed, order, shortcuts):
    u, _ = random_morphic(seed, 10, wanted=has_limits)
    verdict = rudin.decide(u, order, shortcuts=shortcuts)
    if verdict.witness is None:
        assert (order, set(rudin.letter_frequencies(u).values())) == (1, {Fraction(1, 2)})
        return
    far = rudin.correlation(u, verdict.witness.shifts, 10**200).frequencies[verdict.witness.values]
    assert abs(far - verdict.witness.frequency) < 1e-8 < abs(far - Fraction(1, 2**order))


def test_without_a_witness_another_morphism_stays_open():
    m = rudin.sequences.morphism.morphism_of(rudin.load("rudin-shapiro").automaton().minimised())
    images = {**m.images, "s": ["s", "x", m.images["0"][1]], "x": ["x"]}
    u = rudin.Morphic(images, {**m.coding, "s": 0, "x": 0}, start="s")
    verdict = rudin.decide(u)
    assert (verdict.uncorrelated, bool(verdict), verdict.to_json()["method"]) == (
        None,
        False,
        "open",
    )
    assert "needs a Pisot numeration" in str(verdict)
    assert "no limit is proved" in rudin.decide(rudin.load("0->01 1->12 2->2")).reason
