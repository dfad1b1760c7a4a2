"""What `derive` refuses, and its command."""

import pytest
import sympy
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import derive, load

T, R, Q, PLANE = map(rudin.load, ("thue-morse", "rudin-shapiro", "queffelec:3", "plane-1"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T * T", "column 3.*one factor"),
        ("T[n-1]", "negative"),
        ("T + Q", "one group"),
        ("T + P", "dimensions"),
        ("P[n]", "takes 2"),
        ("X[n]", "--let X="),
        ("T[n", "column 4.*']' should come"),
        ("T[2*n*n*n] +", "column 13"),
        ("T T", "an operator or the end"),
        ("T[n] + n", "plain integer"),
        ("3", "is a number"),
        ("", "should come"),
        ("__import__('os')", "no meaning"),
        ("recode(T, 0->1)", "leaves out the letter 1"),
        ("base(T, 3)", "Cobham"),
        ("(" * 999, "nests"),
        ("T[10^10^10]", "limit"),
        ("T[1000003*n]", "limit"),
    ],
)
def test_bad_expressions(text, cause):
    with pytest.raises(rudin.RudinError, match=cause):
        derive(text, {"T": T, "Q": Q, "P": PLANE})


def test_brackets_nest_as_deep_as_the_error_says():
    assert derive("(" * 49 + "T" + ")" * 49, {"T": T}) == T
    with pytest.raises(rudin.InputError, match="more than 50 deep"):
        derive("(" * 50 + "T" + ")" * 50, {"T": T})


@pytest.mark.parametrize(
    "index", ["(-2)^3 + 9 + n", "(-3)^2*n", "2*n*3*5", "(n+1)*7*(0-1)^2", "2*(n+1)*n", "n*5*n*2"]
)
def test_signs_and_products_in_an_index(index):
    at = sympy.lambdify("n", sympy.sympify(index))
    assert derive(f"R[{index}]", {"R": R})[:60].tolist() == [R[at(n)] for n in range(60)]


@settings(max_examples=example_count(300))
@given(
    st.lists(
        st.sampled_from([*"TPnm012+-*^,()[] ", "->", "pair(", "base(", "recode(", "Z2"]), max_size=9
    )
)
def test_any_text_is_a_sequence_or_an_error(pieces):
    try:
        assert isinstance(derive("".join(pieces), {"T": T, "P": PLANE}), rudin.Sequence)
    except rudin.RudinError as error:
        assert str(error)


def test_the_command(cli):
    lets = "--let", "T=thue-morse", "--let", "R=0 0; 0 1", "--let", "Q=queffelec:3", "--group", "Z2"
    assert (
        cli("derive", "T[2*n+3] + R[3*n+4]", *lets, "-o", "v.json", "--json").json["file"]
        == "v.json"
    )
    assert load("v.json") == T.along(2, 3) + R.along(3, 4)
    assert cli("equal", "v.json", "thue-morse", "--json").json["first_difference"] == "1"
    assert "--length" in cli("derive", "(T, Q)", *lets, "-o", "w.json").err
    cli("derive", "(T, Q)", *lets, "-o", "w.csv", "--count", 50)
    assert (load("w.csv").values == rudin.Product([T, Q])[:50]).all()
