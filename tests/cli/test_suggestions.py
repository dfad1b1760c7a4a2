"""A refusal of a reasonable first attempt leads on: what it offers to paste then runs."""

import re
import shlex

import numpy as np
import pytest

import rudin
from rudin.cli import suggestions

ATTEMPTS = {
    "analyze A010060": "rudin analyze thue-morse",
    "terms A20985 --length 9": "rudin analyze rudin-shapiro",
    "terms fibonacci": "rudin terms fibonacci --length 16",
    "terms fibonacci 20": "rudin terms fibonacci --length 20",
    "autocorrelation '0->01 1->0'": "rudin autocorrelation '0->01 1->0' --shifts 1..12",
    "plot spectrum period-doubling": "rudin plot spectrum period-doubling -o picture.png",
    "plot fibonacci -o a.png": "rudin plot autocorrelation fibonacci -o a.png",
    "plot chacon": "rudin plot autocorrelation chacon -o picture.png",
    "census --rank 2": "rudin census --rank 2 --base 2 --group Z2",
    "spectrum fibonacci --peaks 3": "rudin spectrum fibonacci --atoms 3",
    "export fibonacci --format=dot": "rudin export fibonacci --to=dot",
    "correlate chacon --lag 3 --lenght 99": "rudin correlate chacon --shifts 3 --length 99",
    "sidelobes rudin-shapiro 2^9": "rudin sidelobes rudin-shapiro --length '2^9'",
    "terms fibonacci --length": "rudin terms fibonacci --length 16",
    "decide z4-base2 --certificate": "rudin decide z4-base2 --certificate proof.json",
    "merit thue-morse --length 64": "rudin sidelobes thue-morse --length 64",
    "total T[n*n] --let T=chacon --length 9": 'rudin derive "T[n^2]" --let T=thue-morse '
    "--length 1000 -o terms.txt",
    "matrix build --size 6": "rudin matrix build --size 6 --group Z3",
    "correlate thue-morse --shift 1": "rudin correlate thue-morse --shifts 1",
    "decide thue-morse --length 9": "rudin decide queffelec:3 --order 3",
    "fibonacci": "rudin analyze fibonacci",
    "law thue-morse": "rudin law sums thue-morse",
    "diffraction tribonacci": "rudin spectrum tribonacci --atoms 5",
    "matrix hadamard 20": "rudin matrix build --group Z2 --size 20 --signs",
    "codes golay --length 12": "rudin codes golay --length 16",
    "export fibonacci --to pdf": "rudin plot automaton fibonacci -o automaton.pdf",
    "spectrum squares.txt": "rudin identify squares.txt --automaton",
    "total thue-morse[n] --length 9": 'rudin total "T[3*n]" --let T=thue-morse --length 100',
}


@pytest.fixture
def squares(cli):
    cli("derive", "T[n^2]", "--let", "T=thue-morse", "--length", 300, "-o", "squares.txt")
    return [(n * n).bit_count() % 2 for n in range(300)]


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_what_is_offered_runs(cli, squares, attempt):
    refused = cli(*shlex.split(attempt))
    assert refused.code == 2 and re.search(re.escape(ATTEMPTS[attempt]) + r"[.\s]", refused.err)
    assert cli(*shlex.split(ATTEMPTS[attempt])[1:]).code == 0


@pytest.mark.slow
@pytest.mark.parametrize("words", suggestions._JOBS)
def test_each_job_has_a_command_that_runs(cli, words):
    offered = cli(words[0]).err.partition("Try: rudin ")[2]
    if words[0] == "guess":
        offered = offered.replace("thue-morse", "0,1,1,0,1,0,0,1")
    assert cli(*shlex.split(offered)).code == 0


@pytest.mark.parametrize(
    ("attempt", "said"),
    [
        ("analyze A000002", "rudin identify b000002.txt --automaton"),
        ("analyze kolakoski", "is an unknown name"),
        ("codes gold --length 31", "does not build these codes"),
        ("law factors thue-morse", "no law of the number of factors"),
        ("autocorrelation fibonacci --shifts 1:10", "--shifts 1..10"),
        ("analyze '0->01/11 1->10/00'", "0->[0 1; 1 1]"),
        ("nonsense", "No such command"),
    ],
)
def test_what_rudin_does_not_do_is_said(cli, attempt, said):
    result = cli(*shlex.split(attempt))
    assert (result.code, said in result.err) == (2, True)


@pytest.mark.parametrize(
    "attempt",
    [
        "terms fibonacci --length 3 --hlep",
        "terms fibonacci --count 3 4",
        "terms fibonacci --length=3 4",
        "terms fibonacci --length 3 --json=3",
        "terms fibonacci -n20",
        "decide fibonacci 4",
        "equal fibonacci",
    ],
)
def test_words_that_cannot_be_mended_get_the_example(cli, attempt):
    result = cli(*attempt.split())
    assert (result.code, result.out) == (2, "")
    assert f"For example: rudin {attempt.split()[0]} " in result.err


def test_the_factors_of_a_list_are_those_that_it_holds(cli, squares):
    found = cli("factors", "squares.txt", "--length", "3..302", "--json")
    seen = [{tuple(squares[n : n + m]) for n in range(301 - m)} for m in range(3, 303)]
    assert found.json["counts"] == [str(len(factors)) for factors in seen]
    assert "within the 300 terms" in found.err
    listed = cli("factors", "squares.txt", "--length", 3, "--frequencies", "--json").json
    assert {tuple(pattern["values"]) for pattern in listed["patterns"]} == seen[0]


def test_an_impossible_matrix_may_be_a_butson_matrix(cli):
    said = cli("matrix", "build", "--group", "Z4", "--size", 6).out
    assert "impossible" in said and "BH(6, 4)" in said and "does not build" in said
    butson = "0 0 0 0 0 0; 0 2 1 3 3 1; 0 1 2 1 3 3; 0 3 1 2 1 3; 0 3 3 1 2 1; 0 1 3 3 1 2"
    offered = said.partition("checks one: rudin ")[2].replace("FILE", shlex.quote(butson))
    assert cli(*shlex.split(offered), "--json").json["holds"]
    for group, size in ("Z3", 15), ("Z2xZ2", 6), ("Z4", 16):
        assert "Butson" not in str(rudin.difference_matrix(group, size))


@pytest.mark.parametrize("weights", ["1,i,-1", "1,-1,1", "0.6+0.8i,-i,1"])
def test_a_pair_is_printed_as_it_can_be_typed(cli, weights):
    rows = cli("codes", "golay", "--delays", "1,2,4", "--weights", weights).out.partition("\n")[2]
    pair = rudin.golay_pair(
        delays=[1, 2, 4], weights=map(complex, weights.replace("i", "j").split(","))
    )
    assert "[" not in rows and np.allclose(rudin.load_code(rows, notify=id), pair)
    assert cli("codes", "check", rows, "--json").json["complementary"]
