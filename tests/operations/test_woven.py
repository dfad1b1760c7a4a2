"""Woven sequences, against the verdicts of the closure."""

import json
from itertools import islice, product

import numpy as np
import pytest
from definitions import binary, term

import rudin
from rudin import correlation, decide, load, weave
from rudin.formats.certificate import digest
from rudin.operations.woven import Weave, _woven_automaton, unweave

SHAPIRO = load("rudin-shapiro")
GOLAY_10 = [[0, 0, 1, 0, 1, 0, 1, 1, 0, 0], [0, 0, 1, 0, 0, 0, 0, 0, 1, 1]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "length"), [("rudin-shapiro", 4), ("not-all-equal", 2), ("queffelec:3", 2)]
)
def test_uncorrelated_exactly_when_the_blocks_are_complementary(name, length):
    v, answers = load(name), set()
    windows = v.base ** (v.rank - 1)
    for entries in product(v.alphabet, repeat=windows * length - 1):
        blocks = np.reshape((0, *entries), (windows, length))
        u = _woven_automaton(Weave(v, blocks))
        expected = [
            (term(v, [n // length]) + blocks.flat[n % blocks.size]) % v.group.order
            for n in range(60)
        ]
        assert u[:60].tolist() == expected
        try:
            accepted = bool(rudin.equal(weave(v, blocks), u))
        except rudin.InputError:
            accepted = False
        assert accepted == bool(decide(u, shortcuts=False))
        answers.add(accepted)
    assert answers == {True, False}


def test_it_explains_the_binary_finds_of_rank_four():
    finds = rudin.run_census(2, "Z2", 4).finds(beyond_only=True)
    assert all("complementary set" in decide(u).reason for u in islice(finds, 0, None, 5))
    assert unweave(binary(366, 4)) is None
    assert "complementary" not in decide(load("z4-base2")).reason


def test_a_golay_pair_of_length_ten(cli):
    cli("weave", "rudin-shapiro", "--blocks", str(GOLAY_10), "-o", "woven.json")
    answer = cli("decide", "woven.json", "--json").json
    assert (answer["method"], answer["complementary_set"]) == ("closed-span", GOLAY_10)
    assert "2 blocks of length 10" in cli("analyze", "woven.json").out


def test_long_blocks_are_proved_by_the_theorem(tmp_path):
    u, path = (
        weave(SHAPIRO, rudin.complementary_set(SHAPIRO, 7).blocks[:, ::-1]),
        tmp_path / "proof.json",
    )
    verdict = decide(u)
    assert (verdict.method, correlation(u, [77]).deviation) == ("complementary-set", 0)
    rudin.save_certificate(verdict, path)
    assert rudin.verify(path)
    genuine = path.read_text()

    def fault(change):
        data = json.loads(genuine)
        change(data["proof"])
        path.write_text(json.dumps(data | {"sha256": digest(data)}))
        found = rudin.verify(path)
        return "" if found else found.reason

    assert "not complementary" in fault(
        lambda proof: proof["blocks"].__setitem__(1, proof["blocks"][0])
    )
    assert "another sequence" in fault(lambda proof: proof["blocks"].reverse())
    assert "rows of elements" in fault(lambda proof: proof["blocks"].pop())
    assert "break" in fault(lambda proof: proof["carrier"].update(weights=[[0, 0], [1, 1]]))


def test_the_ten_patterns(tmp_path):
    u = load("ten-patterns")
    patterns = [
        "1",
        "1011",
        "10001",
        "11001",
        "11101",
        "11111",
        "100101",
        "100111",
        "110101",
        "110111",
    ]
    words = [f"{n:b}" for n in range(3000)]
    counts = [
        sum(word.startswith(p, i) for p in patterns for i in range(len(word))) for word in words
    ]
    assert u[:3000].tolist() == [count % 2 for count in counts]
    assert rudin.equal(u, u.along(2))
    assert (u.rank, bool(rudin.difference_condition(u)), unweave(u)) == (6, False, None)
    rudin.save_certificate(decide(u), tmp_path / "proof.json")
    assert rudin.verify(tmp_path / "proof.json")
