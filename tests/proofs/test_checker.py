"""The checker says no to each way that a proof can be false, and yes to every genuine one."""

import json

import numpy as np
import pytest
from definitions import SECOND_BIT, binary
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import Automaton, decide, load
from rudin.formats.certificate import digest
from rudin.formats.native import to_data
from rudin.proofs.checker import Checker

SHAPIRO = load("rudin-shapiro")
SPAN = [str(r) for r in range(32)]


@pytest.fixture
def verify(tmp_path):
    def run(u, order, proof, claim="uncorrelated"):
        data = {"format": 1, "certificate": claim, "sequence": to_data(u), "order": order}
        data["proof"] = proof if isinstance(proof, dict) else {"method": proof}
        (tmp_path / "proof.json").write_text(json.dumps(data | {"sha256": digest(data)}))
        return rudin.verify(tmp_path / "proof.json")

    return run


def span(basis):
    return {"method": "closed-span", "basis": basis}


def after_the_second_bit(first, second):
    """The sequence that reads on as `first` after the digits 10, and as `second` after 11."""
    a, b = (u.automaton() for u in (first, second))
    rows = [[0, 1], [2, 2 + a.states], *(a.transitions + 2), *(b.transitions + 2 + a.states)]
    return Automaton(np.array(rows), [0, 0, *a.outputs, *b.outputs])


def test_the_claim_is_read(verify):
    assert verify(SHAPIRO, 2, "difference-condition")
    assert "claims 'correlated'" in verify(SHAPIRO, 2, "difference-condition", "correlated").reason


def test_a_closed_span_must_be_uniform_at_every_shift(verify):
    found = verify(binary(366, 4), 2, span([str(r) for r in range(128)]))
    assert (found.valid, "[(4,)] are not uniform" in found.reason) == (False, True)


def test_a_span_must_be_closed_and_hold_the_seeds(verify):
    assert verify(SHAPIRO, 2, span(SPAN))
    for basis in ([], ["0"], SPAN[1:], [r for r in SPAN if int(r) % 2 == 0]):
        assert "not closed" in verify(SHAPIRO, 2, span(basis)).reason
    # Every kind of shift is there, and uniform; only the ranks show that the span is too small.
    assert "not closed" in verify(binary(366, 4).automaton(), 2, span(["0", "1", "2"])).reason


def test_a_plane_needs_its_negative_seeds(verify):
    u = load("plane-2")
    basis = ["x".join(map(str, r)) for (r,) in decide(u, shortcuts=False).basis]
    assert verify(u, 2, span(basis))
    assert not verify(u, 2, span([r for r in basis if "-" not in r]))


@pytest.mark.parametrize("swap", [1, -1])
def test_every_phase_counts(verify, swap):
    mixed = after_the_second_bit(*[SHAPIRO, load("thue-morse")][::swap])
    assert not verify(mixed, 2, span(SPAN))
    assert not decide(mixed, shortcuts=False)
    assert verify(after_the_second_bit(SHAPIRO, load("not-all-equal")), 2, span(SPAN))


@pytest.mark.parametrize("row", [[3, 2], [2, 3]])
def test_the_closure_seeds_every_phase(row):
    u = Automaton([[0, 1], row, [2, 2], [3, 4], [3, 6], [5, 6], [5, 4]], [0, 0, 0, 0, 0, 1, 1])
    assert not decide(u)
    assert not decide(u, shortcuts=False)


BINARY_3 = {"method": "binary-order-3", "premise": {"method": "difference-condition"}}
LAST_MIDDLE_FAILS = rudin.BlockAdditive([[[0, 0], [0, 0]], [[0, 1], [0, 0]]], "Z2")
LAST_ROWS_FAIL = rudin.BlockAdditive([[0, 0, 0], [0, 1, 2], [0, 1, 2]], "Z3")
PARITY_OF_LENGTH = Automaton([[0, 1], [2, 2], [1, 1]], [0, 1, 0])


@pytest.mark.parametrize(
    ("u", "order", "proof"),
    [
        (load("queffelec:3"), 3, BINARY_3),
        (load("thue-morse"), 3, BINARY_3),
        (SHAPIRO, 4, BINARY_3),
        (SHAPIRO.automaton(), 3, BINARY_3),
        (load("queffelec:3"), 3, "difference-condition"),
        (LAST_MIDDLE_FAILS, 2, "difference-condition"),
        (LAST_ROWS_FAIL, 2, "difference-condition"),
        (rudin.BlockAdditive([0, 1], "Z2"), 2, "difference-condition"),
        (rudin.BlockAdditive([[0, 0], [0, 1]], "Z3"), 2, "difference-condition"),
        (SHAPIRO, 2, "one-letter"),
        (load("thue-morse"), 2, "letters"),
        (load("period-doubling"), 1, "letters"),
        (load("period-doubling"), 1, span(["0"])),
        (SECOND_BIT, 1, "letters"),
        (PARITY_OF_LENGTH, 1, "letters"),
        (rudin.BlockAdditive([0, 2], "Z4"), 1, "letters"),
        (rudin.BlockAdditive([[0, 0], [0, 2]], "Z4"), 2, span(SPAN)),
        (SHAPIRO, 3, span(SPAN)),
        (SHAPIRO, 2, span([*SPAN, "-1"])),
        (SHAPIRO, 2, "witness"),
        (load("queffelec:3"), 3, span([f"{a},{b}" for a in range(9) for b in range(9)])),
    ],
)
def test_false_proofs(verify, u, order, proof):
    assert not verify(u, order, proof)


@settings(max_examples=example_count(40))
@given(st.sampled_from(["rudin-shapiro", "not-all-equal", "queffelec:3"]), st.integers(0, 10**6))
def test_certificates_of_automata_with_split_states(tmp_path, name, seed):
    a, random = load(name).automaton(), np.random.RandomState(seed)
    copies = random.randint(2, size=(2 * a.states, a.base))
    copies[0, 0] = 0
    u = Automaton(np.tile(a.transitions, (2, 1)) + a.states * copies, np.tile(a.outputs, 2))
    rudin.save_certificate(decide(u), tmp_path / "proof.json")
    assert rudin.verify(tmp_path / "proof.json")


@pytest.mark.parametrize("period", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("balanced", [True, False])
def test_letters_are_checked_in_each_cyclic_class(verify, period, balanced):
    # State 1 + 2 turn + last digit. Unless balanced, two turns lean opposite ways and cancel.
    rows = [[0, 2]] + [
        [1 + 2 * ((s // 2 + 1) % period) + a for a in (0, 1)] for s in range(2 * period)
    ]
    outputs = [0, 1] * period if balanced else [0, 0, 1, 1, *[0, 1] * period][: 2 * period]
    u = Automaton(rows, [0, *outputs], group="Z2")
    assert bool(verify(u, 1, "letters")) == balanced


@pytest.mark.parametrize("period", [1, 2, 3, 4, 5, 6])
def test_the_checker_finds_one_phase_for_each_cyclic_class(period):
    rows = [[0, 1]] + [[1 + (s + 1) % period] * 2 for s in range(period)]
    assert len(Checker(Automaton(rows, range(period + 1)), minimise=False)._stationary) == period
