"""Requests with absurd numbers in them are answered or refused, and never end in a traceback.

Those that take seconds to be refused are in `benchmarks/limits.py`, which also times them.
"""

import shlex

import pytest

REFUSED = {
    "law sums thue-morse --frequency 1/10^5000": "limit",
    "law sums thue-morse --moment 10^5000": "limit",
    "sums fibonacci --length 10^30 --moment 1000": "limit",
    "total (n^100)^100*T[n] --let T=thue-morse --length 10^30": "limit",
    f"total {'*'.join(['10^90000'] * 300)}*T[n] --let T=thue-morse --length 9": "digits",
    "plot convergence rudin-shapiro --shift 10^400 -o p.png": "Give a smaller shift",
    "codes check 1,1;1,-1 --dimension 10^5000": "dimension 10^5000",
    "census --base 2 --group Z2 --rank 2 --workers 10^30": "number of workers",
    "census --base 2 --group Z2 --rank 4 --seconds 1 --sample 10^5000": "sample size",
}


@pytest.mark.parametrize("words", REFUSED, ids=lambda words: words[:60])
def test_an_oversized_request_is_refused_with_its_cause(cli, words):
    result = cli(*shlex.split(words))
    assert result.code == 2
    assert REFUSED[words] in result.err


def test_a_law_with_a_coefficient_beyond_the_range_of_floats(cli):
    plain = cli("law", "total", "T[n]", "--let", "T=rudin-shapiro", "--json").json
    scaled = cli("law", "total", "10^400*T[n]", "--let", "T=rudin-shapiro", "--json").json
    assert scaled["at_powers"]["polynomial"] == plain["at_powers"]["polynomial"]
    assert scaled["at_powers"]["first"] == [
        str(10**400 * int(term)) for term in plain["at_powers"]["first"]
    ]


def test_huge_search_limits_and_seeds_are_printed_in_full(cli):
    result = cli("identify", "0,1,1,1,0,1,0,0,1", "--group", "Z2", "--max-base", "10^5000")
    assert "base <= 10^5000" in result.out
    result = cli("matrix", "search", "--group", "Z2", "--size", "4", "--seed", "10^5000")
    assert "seed 1" + "0" * 5000 in "".join((result.out + result.err).split("\n"))
