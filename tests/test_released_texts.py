"""What the results of the release printed, where no definition says how a result is worded."""

import json
from pathlib import Path

import pytest

import rudin

RELEASED = Path(__file__).with_name("released_texts.json")
FLOATS, ROOTS = [0.5, -1.25, 2.0, 0.75, -3.5], [1, 1j, -1, 1j, 1, 1, -1j]
CALLS = [
    *(("measures", u, n) for u in ("thue-morse", "z4-base2") for n in (5, 300)),
    ("measures", "rudin-shapiro", 10**20),
    ("measures", "thue-morse", 3 * 10**9),
    ("measures", "queffelec:3", 40),
    ("sidelobes", "rudin-shapiro", 1),
    ("sidelobes", "rudin-shapiro", 2**70),
    ("sidelobes", "thue-morse", 10**12),
    ("sidelobes", "queffelec:5", 37),
    ("sidelobes", "z4-base2", 50),
    ("sidelobes", "fibonacci-thue-morse", 10**9),
    ("sidelobes", "plane-2", (9, 5)),
    ("sidelobes", FLOATS),
    ("sidelobes", ROOTS),
    *(("partial_sums", u, n) for u in ("thue-morse", "z4-base2", "fibonacci") for n in (9, 10**25)),
    ("partial_sums", "plane-1", (7, 12)),
    ("autocorrelation", "thue-morse", range(-3, 6)),
    ("autocorrelation", "0->01 1->20 2->12", range(5)),
    ("autocorrelation", "0->011 1->110", range(1, 7)),
    ("autocorrelation", "0->01 1->21 2->33 3->20", range(1, 7)),
    ("autocorrelation", "fibonacci", range(4)),
    ("autocorrelation", "queffelec:3", range(-4, 30), 20),
    ("autocorrelation", "rudin-shapiro", [10**30 + 1, 3], 10**40),
    *(("spectrum", u) for u in ("thue-morse", "rudin-shapiro", "queffelec:3", "0->011 1->110")),
]


def printed(call):
    name, *arguments = call
    return str(getattr(rudin, name)(*arguments)).splitlines()


@pytest.mark.slow
@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_a_result_prints_as_in_the_release(call):
    assert printed(call) == json.loads(RELEASED.read_text())[repr(call)]
