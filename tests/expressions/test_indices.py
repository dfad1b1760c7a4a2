import numpy as np
import pytest
from definitions import term

import rudin
from rudin import derive, load

T, P = load("rudin-shapiro"), load("plane-1")
PRIMES = [n for n in range(2, 2500) if all(n % d for d in range(2, int(n**0.5) + 1))]


@pytest.mark.parametrize(
    ("text", "index"),
    [
        ("n^2", lambda n: n**2),
        ("n*n - n + 41", lambda n: n * n - n + 41),
        ("(2n+1)^3", lambda n: (2 * n + 1) ** 3),
        ("n^13 + 3n^9*n", lambda n: n**13 + 3 * n**10),
        ("(n-5)^2 * 2^62", lambda n: (n - 5) ** 2 * 2**62),
        ("prime(n)", PRIMES.__getitem__),
        ("prime(2n+1)^2 - n", lambda n: PRIMES[2 * n + 1] ** 2 - n),
    ],
)
def test_terms_along_any_index(text, index):
    u = derive(f"T[{text}]", {"T": T})
    for count in 1, 4, 150:
        assert u[:count].tolist() == [term(T, [index(n)]) for n in range(count)]
    assert u[140:143].tolist() == u[[140, 141, 142]].tolist() == u[:150][140:143].tolist()


def test_such_terms_combine_like_any_others():
    u = derive("T[n^2][2n] + P[n, prime(n)]", {"T": T, "P": P})
    assert u[:99].tolist() == [term(T, [4 * n * n]) ^ term(P, [n, PRIMES[n]]) for n in range(99)]


def test_the_file_goes_into_the_other_commands(cli):
    cli("derive", "T[n^2]", "--let", "T=rudin-shapiro", "--count", 900, "-o", "squares.txt")
    assert np.array_equal(load("squares.txt").values, T[np.arange(900) ** 2])
    assert cli("measures", "squares.txt", "--json").json["length"] == "900"
    assert cli("sidelobes", "squares.txt").code == 0
    short = cli("derive", "L[n^2]", "--let", "L=squares.txt", "--count", 30, "-o", "few.txt")
    assert (short.code, len(load("few.txt").values)) == (0, 30)
    assert "--length" in cli("derive", "T[n^2]", "--let", "T=rudin-shapiro").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T[n^2-n-1]", "at least 0"),
        ("T[prime(n-1)]", "numbered from 0"),
        ("T[2^n]", "plain integer"),
        ("T[n^-1]", "negative"),
        ("T[m*n]", "only one variable"),
        ("T[prim(n)]", "Did you mean 'prime'"),
        ("T[n^10^9]", "decimal digits"),
        ("T[prime(n+10^15)]", "primes"),
    ],
)
def test_bad_indices(text, cause):
    with pytest.raises(rudin.RudinError, match=cause):
        derive(text, {"T": T})[:9]


def test_too_many_primes_are_refused_before_the_first_piece():
    u = rudin.derive("T[prime(n)]", {"T": "thue-morse"})
    with pytest.raises(rudin.LimitError, match="primes"):
        u.chunks(10**10)
    assert list(u.chunks(0)) == []


def test_raised_characters_are_powers():
    named = {"T": "thue-morse"}
    raised, plain = (
        rudin.derive(x, named) for x in ("T[n\u00b2 + 2\u00b9\u2070]", "T[n^2 + 1024]")
    )
    assert raised[:99].tolist() == plain[:99].tolist()
    with pytest.raises(rudin.InputError, match="no integer"):
        rudin.derive("T[n\u00bd]", named)


def test_a_variable_that_looks_like_the_length_is_pointed_out(cli):
    asked = [cli("total", f"T[n]*T[{x}-1-n]", "--let", "T=thue-morse", "--length", 9) for x in "Nm"]
    assert (asked[0].out, "N is summed over" in asked[0].err, asked[1].err) == (
        asked[1].out,
        True,
        "",
    )


def test_a_constant_index_gives_a_constant_sequence():
    for text, letter in ("T[3]", T[3]), ("T[4]", T[4]), ("P[2, 5]", P[2, 5]), ("P[1, 2]", P[1, 2]):
        assert derive(text, {"T": T, "P": P})[:5].tolist() == [letter] * 5


def test_a_linear_part_of_an_index_that_is_not_linear():
    found = derive("T[prime(3*n+2) + 5*n*n + 7]", {"T": T})[:40]
    assert found.tolist() == [T[PRIMES[3 * n + 2] + 5 * n * n + 7] for n in range(40)]


@pytest.mark.parametrize(
    ("text", "place"), [("T[n", "column 4, the end:"), ("T[n] ]", "column 6, ']':")]
)
def test_an_error_says_where_it_is(text, place):
    with pytest.raises(rudin.InputError, match=place):
        derive(text, {"T": T})
