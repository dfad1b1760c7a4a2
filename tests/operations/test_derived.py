"""Derived sequences against their definitions, at indices of any size."""

import itertools
import os
import pickle
import subprocess
from fractions import Fraction as F

import numpy as np
import pytest
from definitions import block_additives, combine, points, sequences, term
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rudin
from rudin import BlockAdditive, correlation, derive, load

T, R, Q, PLANE = map(load, ("thue-morse", "rudin-shapiro", "queffelec:3", "plane-1"))
INDICES = [*range(20), 10**6 + 3, 2**64 - 1, 3**70, 10**40 + 7]


@st.composite
def expressions(draw, named, depth):
    """A text, and the function of n that it means."""
    name = draw(st.sampled_from(sorted(named)))
    kind = draw(st.sampled_from(["name", "along", "along", "+", "-", "times", "recode", "base"]))
    group = named[name].group
    if not depth or kind == "name":
        return name, lambda n: term(named[name], [n])
    text, f = draw(expressions(named, depth - 1))
    a, b = draw(st.integers(0, 5)), draw(st.integers(0, 9))
    if kind == "along":
        return f"({text})[{a}*n + {b}]", lambda n: f(a * n + b)
    if kind == "times":
        return f"{a}({text})", lambda n: list(
            itertools.accumulate([0] + [f(n)] * a, lambda x, y: combine(group, x, y))
        )[-1]
    if kind == "recode":
        images = [(a * x * x + b) % group.order for x in range(group.order)]
        rules = ", ".join(f"{x}->{y}" for x, y in enumerate(images))
        return f"recode({text}, {rules}, {group})", lambda n: images[f(n)]
    if kind == "base" and len({u.base for u in named.values()}) == 1:
        return f"base({text}, {named[name].base}^2)", f
    other, g = draw(expressions(named, depth - 1))
    sign = -1 if kind == "-" else 1
    return f"({text}) {'-' if sign < 0 else '+'} ({other})", lambda n: combine(
        group, f(n), g(n), sign
    )


@settings(max_examples=example_count(150))
@given(sequences((1,)), st.data())
def test_random_expressions(u, data):
    v = data.draw(block_additives((1,), [str(u.group)]))
    text, meaning = data.draw(expressions({"U": u, "V": v}, 3))
    try:
        with rudin.limits.lowered_limits(16):
            found = derive(text, {"U": u, "V": v})
    except rudin.LimitError:
        assume(False)
    assert found[INDICES].tolist() == [meaning(n) for n in INDICES]
    assert found[:20].tolist() == found[INDICES[:20]].tolist()
    assert (
        not isinstance(found, rudin.Automaton)
        or text in "UV"
        or found.minimised().states == found.states
    )


@given(sequences((2,)), st.data())
def test_lines_and_bases_of_planes(u, data):
    a, b = data.draw(points(u, 0, 2)), data.draw(points(u, 0, 5))
    expected = [term(u, [x * n + y for x, y in zip(a, b, strict=True)]) for n in INDICES]
    assert u.along(a, b)[INDICES].tolist() == expected
    assert (u.in_base(4).in_base(2)[:40, :40] == u[:40, :40]).all()
    assert (u.in_base(4)[:40, :40] == u[:40, :40]).all()


def test_two_variables_make_a_plane():
    assert derive("R[m] + R[n]", {"R": R}) == load("plane-2")
    assert derive("P[n, m + 1]", {"P": PLANE})[3, 8] == PLANE[8, 4]


@given(block_additives((1,)), st.data())
def test_block_additive_by_construction(u, data):
    v = data.draw(block_additives((1,), [str(u.group)]).filter(lambda v: v.base % 2 == u.base % 2))
    for w in (u + v, u - v, np.int64(3) * u, -u, u.pair(v), u.along(u.base), u.in_base(u.base**2)):
        assert isinstance(w, BlockAdditive)
    assert (u.pair(v)[:99] == rudin.Product([u, v])[:99]).all()
    assert (u - u).rank == 1


def test_mixed_bases_have_terms_and_counts():
    u = (T.pair(Q) + 1).along(5, 2)
    expected = [(3 * term(T, [n]) + (term(Q, [n]) + 1) % 3) for n in range(2, 2 + 5 * 101, 5)]
    assert pickle.loads(pickle.dumps(u))[:101].tolist() == expected
    assert correlation(u, [], 101).counts[0] == expected.count(0)
    with pytest.raises(rudin.InputError, match="none in one base"):
        rudin.decide(u)


def test_a_product_in_one_base_has_limits_and_verdicts():
    u = rudin.Product([R, load("field:2:4")])
    assert (
        correlation(u, [3]).frequencies == correlation(R.pair(load("field:2:4")), [3]).frequencies
    )
    assert rudin.decide(rudin.Product([R])).uncorrelated
    assert not rudin.analyze(rudin.Product([R, T])).verdicts[2]


def test_lists_of_terms():
    listed = rudin.TermList(T[1:30], offset=1)
    assert (listed.along(3, 0).offset, listed.along(3, 0).values.tolist()) == (
        1,
        T[3:30:3].tolist(),
    )
    assert (listed + T).values.tolist() == [0] * 29
    assert list(listed.iterate()) == listed[list(range(1, 30))].tolist() == T[1:30].tolist()


@given(sequences((1, 2)), st.integers(0, 10**6), st.sampled_from([9, 2**40, 2**62, 10**50]))
def test_arrays_of_indices(u, seed, size):
    draw = np.random.RandomState(seed).randint(2**30, size=(u.dimension, 2, 300)).astype(object)
    indices = draw * size // 2**30
    found = u[tuple(axis if size > 2**62 else axis.astype(np.int64) for axis in indices)]
    assert found[1, :9].tolist() == [term(u, list(p)) for p in indices[:, 1, :9].T]
    assert (found.shape, found.dtype) == ((2, 300), u.dtype)


@pytest.mark.parametrize("index", [[-1], [0.5], np.array([True]), [[1], [2, 3]], ([1], [2])])
def test_bad_indices(index):
    with pytest.raises(rudin.InputError):
        T[index]


def test_at_home_in_python():
    assert list(itertools.islice(R.iterate(10**20), 300)) == R.terms(300, 10**20).tolist()
    counted = correlation(R, [1], 10**6)
    assert np.asarray(counted.counts).tolist() == [[250556, 250000], [249999, 249445]]
    assert np.asarray(correlation(T.recode([1, -1]), [1]).frequencies)[0].tolist() == [
        F(1, 6),
        F(1, 3),
    ]
    assert "a -> ab, b -> ba" in repr(rudin.Morphism("a->ab b->ba"))
    assert "state  output  0  1" in repr(load("paperfolding"))
    assert "2:  0  2  1" in repr(rudin.difference_matrix("Z3", 3))


@pytest.mark.skipif(not os.environ.get("WALNUT_JAR"), reason="set WALNUT_JAR to try Walnut")
def test_walnut_confirms_a_derived_sequence(tmp_path):
    for folder in ("Word Automata Library", "Automata Library", "Result", "Custom Bases"):
        (tmp_path / folder).mkdir()
    for name, u in {"T": T, "R": R, "V": T.along(2, 3) + R.along(3, 4)}.items():
        rudin.export(u, "walnut", tmp_path / "Word Automata Library" / f"{name}.txt")
    script = (
        "".join(f'eval a{b} "An V[n]=@0 <=> T[2*n+3]=R[3*n+{b}]";\n' for b in (4, 5)) + "exit;\n"
    )
    command = ["java", "-jar", os.environ["WALNUT_JAR"]]
    out = subprocess.run(command, input=script, cwd=tmp_path, capture_output=True, text=True).stdout
    assert 0 <= out.find("TRUE") < out.find("FALSE")


def test_a_constant_is_subtracted_in_a_product_of_groups():
    u = rudin.load("thue-morse").pair(rudin.load("queffelec:3")) - 1
    assert u[:4].tolist() == [2, 5, 5, 2]
