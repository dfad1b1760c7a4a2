"""The commands on sequences whose morphism is not uniform."""

from pathlib import Path

import pytest

import rudin
from rudin.report.pictures import PLOTS

FIELD = {"polynomial": ["-1", "-1", "-1", "1"], "root": 1.8392867552141612}


@pytest.mark.parametrize(
    "words",
    [
        "correlate tribonacci --shifts 1",
        "autocorrelation tribonacci --shifts -1..1",
        "factors tribonacci --length 2 --frequencies",
        "decide tribonacci",
        "analyze tribonacci",
    ],
)
def test_an_answer_says_what_x_is(cli, words):
    assert cli(*words.split(), "--json").json["field"] == FIELD
    assert cli(*words.split()).out.count("is the greatest real root of x^3 - x^2 - x - 1") == 1


def test_the_json_of_gamma_is_that_of_the_library(cli):
    found = rudin.autocorrelation(rudin.load("fibonacci"), range(1, 3)).to_json()
    assert cli("autocorrelation", "fibonacci", "--shifts", "1..2", "--json").json == found
    first = {"shift": "1", "value": "2*sqrt(5) - 5", "real": -0.5278640450004206, "imag": 0}
    assert (found["values"][0], "field" in found) == (first, False)


def test_from_terms_to_a_morphism_and_on(cli):
    cli("terms", "fibonacci-thue-morse", "--count", 300, "-o", "terms.txt")
    assert (
        cli("identify", "terms.txt", "--automaton", "--numeration", "fib", "-o", "u.json").code == 0
    )
    assert cli("equal", "u.json", "fibonacci-thue-morse", "--json").json["equal"] is True
    cli("derive", "U[2*n+1]", "--let", "U=u.json", "--to", "walnut", "-o", "V.txt")
    assert rudin.load("V.txt")[:99].tolist() == rudin.load("u.json")[1:199:2].tolist()


def test_a_numeration_from_its_file(cli):
    Path("two.txt").write_text("{0, 1, 2}\n0 1\n0 -> 0\n1 -> 0\n2 -> 1\n1 1\n0 -> 0\n1 -> 0\n")
    rules, words = "0->001 1->00", ["--to", "walnut", "-o", "U.txt"]
    assert "--to-numeration" in cli("export", rules, *words).err
    cli("export", rules, *words, "--to-numeration", "two.txt")
    assert cli("terms", "U.txt", "--count", 5).code == 2
    cli("terms", "U.txt", "--numeration", "two.txt", "--count", 99, "-o", "terms.txt")
    cli("identify", "terms.txt", "--automaton", "--numeration", "two.txt", "-o", "u.json")
    assert rudin.load("u.json") == rudin.load(rules)


@pytest.mark.parametrize(
    "words",
    [
        "derive base(F,2) --let F=fibonacci",
        "derive F[m+n] --let F=fibonacci",
    ],
)
def test_what_needs_base_k_says_so(cli, words):
    result = cli(*words.split())
    assert (result.code, "in base k" in result.err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fibonacci", "0->01 1->12 2->2"])
def test_the_page_and_the_lengths_of_an_analysis(name, tmp_path):
    found = rudin.analyze(rudin.load(name))
    rudin.write_html(found, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    if name == "fibonacci":
        assert [each.length for each in found.sidelobes] == [(987,), (28657,), (832040,)]
        assert page.count("<figure>") == 5
        assert found.to_json()["pairs"][3]["deviation"] == "1/4"
    else:
        assert [verdict.uncorrelated for verdict in found.verdicts.values()] == [None] * 3
        assert page.count("<figure>") >= 6


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLOTS)
def test_every_picture(kind):
    options = {"growth": {"up_to": 10**4}, "heatmap": {"shifts": 4}}.get(kind, {})
    assert PLOTS[kind](rudin.load("tribonacci"), **options).get_suptitle().startswith("tribonacci")
