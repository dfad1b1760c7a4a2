"""Floats of exact numbers, against decimal arithmetic with hundreds of digits."""

import threading
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin.algebra.numbers.balls import precision


def close(expected):
    return pytest.approx(expected, rel=1e-14, abs=0)


@given(st.integers(1, 300), st.integers(-300, 300), st.integers(1, 10**30))
def test_each_part_is_right_however_much_cancels(a, b, denominator):
    z = rudin.Cyclotomic(8, (Fraction(0), Fraction(1)))
    small = z + z**7 - 1
    value = (small**a + z**2 * small**b) / denominator
    with localcontext(prec=400):
        real, imaginary = (float((Decimal(2).sqrt() - 1) ** e / denominator) for e in (a, b))
    assert (complex(value).real, complex(value).imag) == (close(real), close(imaginary))
    assert complex(small**a).imag == 0 == complex(z**2 * small**a).real


def test_known_values():
    energy = rudin.sidelobes(rudin.load("patterns:11:2:Z8"), 2**128, character=3).energy
    total = rudin.partial_sums(rudin.load("patterns:1:2:Z5"), 2**100, character=2).sum
    assert float(energy) == pytest.approx(7.8086e78, rel=1e-5)
    assert abs(total) == pytest.approx(((5**0.5 - 1) / 2) ** 100, rel=1e-12, abs=0)


@pytest.mark.parametrize("length", [None, 2**20, 2**55, 2**200])
def test_arrays_and_json_have_the_same_floats(length):
    u = rudin.load("patterns:11:2:Z8")
    found = rudin.autocorrelation(u, range(1, 40), length, character=3)
    with localcontext(prec=400):
        half = Decimal(2).sqrt() / 2
        expected = []
        for value in found:
            c = [*getattr(value, "coefficients", [value]), 0, 0, 0]
            c = [Decimal(x.numerator) / x.denominator for x in c]
            expected.append(
                [float(c[0] + half * (c[1] - c[3])), float(c[2] + half * (c[1] + c[3]))]
            )
    listed = [[row["real"], row["imag"]] for row in found.to_json()["values"]]
    assert np.array(listed) == close(np.array(expected))
    assert np.asarray(found) == close(np.array(expected) @ [1, 1j])


def test_threads_keep_their_own_precision():
    before, seen, started = ctx.prec, [], threading.Event()

    def other():
        started.set()
        with precision(77):
            seen.append(ctx.prec)

    with precision(500):
        thread = threading.Thread(target=other)
        thread.start()
        started.wait()
        thread.join(0.05)
        seen.append(ctx.prec)
    thread.join()
    assert (seen, ctx.prec) == ([500, 77], before)
