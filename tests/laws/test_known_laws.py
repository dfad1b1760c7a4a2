"""Laws from the literature, and the sentences that state them."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from law_definitions import check_recurrences, read

import rudin
from rudin import law_of_bound, law_of_sums, law_of_total

NEWMAN = math.log(3, 4)
SPIRAL = rudin.Automaton([[0, 5], [1, 4], [5, 1], [4, 0], [2, 2], [3, 3]], [0, 1, 0, 1, 0, 1])


@pytest.mark.parametrize(
    ("text", "u", "exponent", "liminf", "limsup", "is_exact"),
    [
        ("U[n]", "rudin-shapiro", 0.5, 0.6**0.5, 6**0.5, True),  # Brillhart and Morton
        ("(-1)^n * U[n]", "rudin-shapiro", 0.5, 0, 3**0.5, True),
        (
            "U[n]",
            rudin.load("thue-morse").along(3),
            NEWMAN,
            2 / 3**0.5,
            1.6019584206,
            True,
        ),  # Coquet
        ("U[3*n]", "thue-morse", NEWMAN, 2 / 3**0.5 / 3**NEWMAN, 55 / 3 / 65**NEWMAN, True),
        ("U[n]", "not-all-equal", 0.5, -0.43643578047, 1.23442679969, True),
        ("U[n]", SPIRAL, 0.7181928527, -0.98250522736, 0.98250522736, False),
        ("U[n]", "fibonacci", 0, 5**0.5 - 3, 5**0.5 - 1, True),
        ("U[n]==0", "tribonacci", 0, -0.461212894953, 0.776746413992, False),
    ],
)
def test_sharp_constants(text, u, exponent, liminf, limsup, is_exact):
    law = law_of_total(text, {"U": u})
    assert (law.exponent, law.log_power) == (pytest.approx(exponent), 0)
    for found, expected in (law.liminf, liminf), (law.limsup, limsup):
        assert found.low - 1e-10 <= expected <= found.high + 1e-10 <= found.low + 2e-10
        assert (found.exact is not None) == is_exact
        assert not is_exact or found.low <= read(found.exact).evalf(30) <= found.high


def test_the_theorems_in_words():
    shapiro = "S(N) > 0 for all N >= 1, and S(N)/sqrt(N) has liminf sqrt(3/5) and limsup sqrt(6)."
    assert shapiro in str(law_of_sums("rudin-shapiro"))
    doubling = "(S(N) - N/3)/log_2(N) has liminf -1/3 and limsup 1/3."
    assert doubling in str(law_of_sums("period-doubling"))
    assert "S(N) - (sqrt(5) - 2)*N is bounded, with liminf" in str(law_of_sums("fibonacci"))
    assert "|S(N)|/sqrt(N) has liminf in [0.37796" in str(law_of_sums("distinct-digits"))
    assert "/N^a has" in (words := str(law_of_sums(SPIRAL))) and "where a = 0.718192852698" in words
    assert "k = 1.61803398875" in str(law_of_sums("fibonacci-thue-morse"))
    assert "c is about 0.6184199223 and g = 1.839" in str(
        law_of_total("T[n]==0", {"T": "tribonacci"})
    )
    assert rudin.total(
        "T[n]==0", {"T": "tribonacci"}, 10609
    ).value / 1.83928675521**15 == pytest.approx(0.61842, 1e-4)


def test_a_sum_without_a_mean():
    """The second digit of n is 0 for half the n below 2^m, and 2/3 of those below 1.5 2^m."""
    law = law_of_sums(rudin.Automaton([[0, 1], [2, 3], [2, 2], [3, 3]], [0, 0, 0, 1]))
    assert (law.mean, law.exponent, "no mean" in str(law), law.out_of_reach) == (None, 1, True, ())
    assert law.liminf.low <= 0 <= law.liminf.high < 1e-6
    assert law.limsup.low <= 1 / 3 <= law.limsup.high < law.limsup.low + 1e-6


def test_a_jordan_block_gives_a_power_of_the_logarithm():
    """The n with at most one digit 2 in base 3 number m 2^(m-1) + 2^m below 3^m."""
    law = law_of_total(
        "U[n]==1", {"U": rudin.Automaton([[0, 0, 1], [1, 1, 2], [2, 2, 2]], [1, 1, 0])}
    )
    assert (law.mean, law.exponent, law.log_power) == (0, pytest.approx(math.log(2, 3)), 1)
    assert law.liminf.exact == "1/2"
    two_ones = law_of_total(
        "U[n]==1", {"U": rudin.Automaton([[0, 1], [1, 2], [2, 3], [3, 3]], [0, 0, 1, 0])}
    )
    assert (two_ones.exponent, two_ones.log_power, two_ones.at_powers.formula) == (
        0,
        2,
        "m^2/2 - m/2",
    )
    assert "is O(log_2(N)^2), and no less" in str(two_ones) and "limsup" in two_ones.out_of_reach


@pytest.mark.parametrize(
    ("shift", "constant"),
    [(1, "1/4"), (2, 0), (3, "1/4"), (5, "5/4"), (43, "9/4"), (171, "49/4"), (999, "3/4")],
)
def test_the_papers_constant_is_the_slope_of_the_worst_deviation(shift, constant):
    law = law_of_bound("rudin-shapiro", shift)
    near, far = (rudin.worst_deviation("rudin-shapiro", shift, 2**m).deviation for m in (120, 240))
    assert (far - near) / 120 == Fraction(constant)
    assert (law.exponent, law.log_power) == (0, bool(constant))
    assert law.limsup.exact == constant if constant else Fraction(law.limsup.exact) <= far
    assert law(1000) == rudin.bound("rudin-shapiro", shift, 1000).deviation


def test_a_deviation_that_is_linear(cli):
    law = law_of_bound("thue-morse", 1)
    assert (law.exponent, law.limsup.exact) == (1, "1/6")
    assert law_of_bound("fibonacci", -2).limsup.exact == "9/2 - 2*sqrt(5)"
    found = cli("bound", "rudin-shapiro", "--shift", 43, "--length", 1000)
    assert (
        "Marcovici, Stoll and Tahay allow 86 log_2(N) for large N. The true constant is 9/4."
        in found.out
    )


def test_moments_at_powers():
    formulas = [law_of_sums("rudin-shapiro", moment=q).at_powers.formula for q in (2, 4, 6)]
    assert formulas == ["2^m", "4*4^m/3 - (-2)^m/3", "2*8^m - (-4)^m"]
    assert "c is about 3.2 and g = 16" in str(
        law_of_sums("rudin-shapiro", moment=8)
    )  # 2^q / (q + 1)


def test_what_is_out_of_reach_is_named_and_the_rest_is_given():
    law = law_of_total("n * R[n]", {"R": "rudin-shapiro"})
    assert law.out_of_reach == (
        "mean",
        "exponent",
        "log_power",
        "liminf",
        "limsup",
        "positive_from",
    )
    assert law.at_powers(5) == law(32) and law.recurrences
    assert law.to_json()["limsup"] is None and "Out of reach: mean, exponent" in str(law)
    assert "mean" not in law_of_total("R[n] * R[n+r]", {"R": "rudin-shapiro"}).to_json()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("law sums plane-1", "dimension 1"),
        ("law sums product:6", "automatic or morphic"),
        ("law sums thue-morse --moment 3", "even"),
        ("law sums thue-morse --frequency 1/0", "denominator 0"),
        ("law total T[n]*F[n] --let T=thue-morse --let F=fibonacci", "one base"),
        ("law sidelobes fibonacci --certificate proof.json", "base k"),
        ("law sidelobes chacon --certificate proof.json", "within reach"),
    ],
)
def test_refusals(cli, words, cause):
    result = cli(*words.split())
    assert (result.code, cause in " ".join(result.err.split())) == (2, True)


def test_the_recurrences_of_a_plane_are_those_of_its_squares():
    plane = rudin.load("squiral")
    signs = 1 - 2 * plane.terms((200, 200)).astype(int)
    sums = [signs[:side, :side].sum() for side in range(200)]
    check_recurrences(rudin.law_of_total("P[i,j]", {"P": plane}).to_json(), sums)


def test_the_constant_of_a_leading_term_includes_the_denominator():
    law = rudin.law_of_total("(T[n]==0) / 7", {"T": "tribonacci"})
    constant, rate = map(float, re.search(r"c is about (\S+) and g = ([\d.]+)", str(law)).groups())
    word = "0"
    for _ in range(20):
        word = word.translate(str.maketrans({"0": "01", "1": "02", "2": "0"}))
    assert constant * rate**20 == pytest.approx(word.count("0") / 7, rel=1e-5)


def test_a_sum_of_roots_of_unity_of_different_orders():
    sequences = {"A": rudin.load("thue-morse").recode([0, 1], group=3), "B": rudin.load("z4-base2")}
    matrices = rudin.total("A[n] + B[n]", sequences).representation()
    terms = sum(np.exp(2j * np.pi * u[:40] / u.group.order) for u in sequences.values())
    assert [complex(matrices(n)) for n in range(1, 41)] == pytest.approx(terms.cumsum().tolist())


def test_two_alternating_signs_cancel():
    total = rudin.total("(-1)^n * (-1)^(n+1) * T[n]", {"T": "rudin-shapiro"}, 100)
    assert total.value == -(1 - 2 * rudin.load("rudin-shapiro")[:100].astype(int)).sum() == -14


def test_what_was_not_found_is_not_called_impossible(cli):
    ninth_power = {"0": "0", "1": "1"}
    for _ in range(9):
        ninth_power = {"0": ninth_power["0"] + ninth_power["1"], "1": ninth_power["0"]}
    assert (
        "No linear representation of C(r) was found" in cli("law", "sidelobes", "0->011 1->1").out
    )
    assert (
        "no numeration system for both was found" in cli("equal", "0->011 1->1", "0->01 1->1").out
    )
    typed = "0->{} 1->{}".format(*ninth_power.values())
    assert "none was found" in cli("decide", "fibonacci", "--with", typed).err


def test_pisot_has_one_meaning(cli):
    word = "a->abc b->bcdab c->cdabc d->bcd coding: a->0, b->1 1, c->1, d->0"
    assert cli("spectrum", word).out == "Spectrum: pure point: it has overlap coincidence.\n"
    refusal = cli("representation", word, "--shifts", 1, "--values", "0,0").err
    assert "this morphism has no Pisot numeration" in refusal


def test_a_sum_at_a_frequency_names_it(cli):
    words = "sums", "thue-morse", "--length", "2^4", "--frequency", "4/3"
    assert "terms, each multiplied by exp(-2 pi i n 1/3), sum to 9." in cli(*words).out
    assert cli(*words, "--json").json["frequency"] == "1/3"


@pytest.mark.slow
def test_the_command_says_what_a_certificate_of_the_peak_proves(cli):
    printed = cli("law", "sidelobes", "queffelec:3", "--certificate", "q.json").out
    proved = rudin.verify("q.json").reason
    assert printed.endswith(f"Wrote q.json, which proves that {proved}.\n")
    assert proved.endswith(", 3]") and "2.50768" in printed


def test_the_extremes_of_the_modulus_of_a_real_error_term():
    law = rudin.law_of_sums(rudin.load("rudin-shapiro").recode([2, 1], group=6))
    assert (law.liminf.exact, law.limsup.exact) == ("sqrt(3/20)", "sqrt(3/2)")
    bounded = rudin.Automaton([[0, 1], [2, 3], [1, 2], [3, 1]], [2, 1, 2, 2], group=6)
    assert rudin.law_of_sums(bounded).limsup.exact == "1/3"
