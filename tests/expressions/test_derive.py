"""What `derive` refuses, and its command."""

import pytest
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
        ("T[n", "']' should come"),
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


@settings(max_examples=300)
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
