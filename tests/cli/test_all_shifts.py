"""The commands about all shifts."""

import csv

import numpy as np

from rudin import autocorrelation, load

SHAPIRO, MORSE = load("rudin-shapiro"), load("thue-morse")


def test_the_commands(cli):
    lags = cli("autocorrelation", "thue-morse", "--shifts", "-1..1", "--json").json
    assert lags == autocorrelation(MORSE, range(-1, 2)).to_json()
    assert lags["values"][0] == {"shift": "-1", "value": "-1/3", "real": -1 / 3, "imag": 0.0}
    lobes = cli("sidelobes", "rudin-shapiro", "--length", 1000, "--json").json
    assert [lobes[key] for key in ("peak", "shift", "energy", "merit_limit")] == [
        "77",
        "691",
        "180796",
        "3",
    ]
    sums = cli("sums", "rudin-shapiro", "--length", "4^9", "--json").json
    assert [sums[key] for key in ("sum", "greatest", "greatest_at", "least")] == [
        "512",
        "1023",
        "174763",
        "1",
    ]
    assert cli("spectrum", "paperfolding", "--json").json["type"] == "pure-point"
    assert cli("factors", "rudin-shapiro", "--length", "7..9", "--json").json["counts"] == [
        "46",
        "56",
        "64",
    ]


def test_values_in_files(cli):
    words = "autocorrelation", "queffelec:3", "--shifts", "-2..40", "--length", 30
    expected = autocorrelation(load("queffelec:3"), range(-2, 41), 30)
    for name in ("c.npy", "c.csv"):
        assert cli(*words, "-o", name).code == 0
    assert (np.load("c.npy") == np.asarray(expected)).all()
    with open("c.csv") as file:
        assert [row["value"] for row in csv.DictReader(file)] == list(map(str, expected))


def test_a_limit_that_is_not_given_is_named(cli):
    for option in ("--start", "--with-start"):
        asked = cli("sidelobes", "rudin-shapiro", "--length", 8, option, 8, "--limit", "--json")
        assert (asked.json["merit_limit"], "only for one sequence" in asked.err) == (None, True)
