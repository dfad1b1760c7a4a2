import json
from fractions import Fraction as F
from itertools import combinations, product

import numpy as np
import pytest
from definitions import SECOND_BIT, binary, block_additives, sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation, decide, load
from rudin.formats.certificate import digest


def confirm(verdict):
    u, witness = verdict.sequence, verdict.witness
    assert len({(0,) * u.dimension, *witness.shifts}) == verdict.order
    limit = correlation(u, witness.shifts)
    if witness.values is None:
        assert not limit.limit_exists
        return
    assert limit.frequencies[witness.values] == witness.frequency != limit.random
    counted = correlation(u, witness.shifts, (u.base**300,) * u.dimension)
    assert abs(counted.frequencies[witness.values] - witness.frequency) < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize(("rank", "expected"), [(2, 4), (3, 40)])
def test_all_binary_functions_with_and_without_shortcuts(rank, expected):
    family = [binary(number, rank) for number in range(0, 2**2**rank, 2)]
    for order in (2, 3):
        verdicts = [bool(decide(u, order)) for u in family]
        assert verdicts == [bool(decide(u, order, shortcuts=False)) for u in family]
        assert sum(verdicts) == expected
    assert [bool(decide(u.automaton())) for u in family] == verdicts


@settings(max_examples=example_count(120))
@given(sequences(), st.integers(1, 3), st.booleans())
def test_verdicts_are_confirmed_by_counting(u, order, shortcuts):
    verdict = decide(u, order, shortcuts=shortcuts)
    if not verdict:
        confirm(verdict)
        return
    others = [p for p in product(range(-2, 4), repeat=u.dimension) if any(p)]
    for shifts in list(combinations(others, order - 1))[:40]:
        assert correlation(u, shifts).deviation == 0


@given(block_additives(), st.integers(4, 7))
def test_order_four_and_above_always_has_a_witness(u, order):
    confirm(decide(u, order))


@pytest.mark.parametrize("name", ["rudin-shapiro", "not-all-equal"])
def test_the_closure_also_refutes_order_four(name):
    confirm(decide(load(name), 4, shortcuts=False))


@pytest.mark.parametrize(
    ("group", "base", "rank", "dimension"),
    [("Z2", 4, 3, 1), ("Z3", 3, 3, 1), ("Z2xZ2", 4, 2, 1), ("Z2", 2, 3, 2)],
)
def test_the_closure_agrees_with_the_difference_condition(group, base, rank, dimension):
    u = rudin.random_sequence(group, base, rank, dimension=dimension, seed=3)
    assert decide(u).method == "difference-condition"
    assert decide(u, shortcuts=False).method == "closed-span"


def test_a_failure_that_needs_a_negative_shift():
    shapiro = load("rudin-shapiro").automaton()
    # u(m, n) = r(m + n), by an automaton that reads the lowest digits first: (carry, digit, sum).
    states = list(product(range(2), repeat=3))
    table = [
        [
            states.index(((a + b + c) // 2, (a + b + c) % 2, (s + x * (a + b + c)) % 2))
            for a in (0, 1)
            for b in (0, 1)
        ]
        for c, x, s in states
    ]
    u = rudin.Automaton.from_lsd(table, [(s + c * x) % 2 for c, x, s in states], dimension=2)
    assert u[5, 6] == shapiro[11]
    assert decide(u).witness.shifts == ((1, -1),)


def test_known_witnesses():
    assert decide(binary(366, 4)).witness == rudin.Witness(((4,),), (0, 0), F(7, 32))
    assert decide(load("z4-base2")).method == "closed-span"
    assert decide(SECOND_BIT).method == "no-limit"


PROVED = [
    (load("rudin-shapiro"), 2, True),
    (load("rudin-shapiro"), 3, True),
    (load("rudin-shapiro"), 3, False),
    (load("rudin-shapiro").automaton(), 2, True),
    (load("z4-base2"), 2, True),
    (load("plane-1"), 2, False),
    (load("thue-morse"), 1, True),
]


@pytest.mark.parametrize(("u", "order", "shortcuts"), PROVED)
def test_certificates_verify_and_tampering_fails(u, order, shortcuts, tmp_path):
    path = tmp_path / "proof.json"
    rudin.save_certificate(decide(u, order, shortcuts=shortcuts), path)
    assert rudin.verify(path)
    genuine = path.read_text()

    def survives(change, sign=True):
        data = json.loads(genuine)
        change(data)
        path.write_text(json.dumps(data | ({"sha256": digest(data)} if sign else {})))
        return rudin.verify(path).valid

    def flatten(data):
        key = "weights" if "weights" in data["sequence"] else "outputs"
        data["sequence"][key] = np.zeros_like(data["sequence"][key]).tolist()

    assert not survives(lambda data: data.update(note=1), sign=False)
    assert not survives(lambda data: data.update(order=order + 2))
    assert not survives(flatten)
    basis = json.loads(genuine)["proof"].get("basis", [])
    for index in {0, len(basis) // 2, len(basis) - 1} if basis else ():
        assert not survives(lambda data, index=index: data["proof"]["basis"].pop(index))
