"""Whatever a parser is given, only the project's own errors come out."""

import json
import os

import numpy as np
import pytest
from effort import example_count
from hypothesis import example, given, settings
from hypothesis import strategies as st

import rudin
from rudin.algebra.integer_text import parse_integer, parse_point
from rudin.formats.certificate import digest

many = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", example_count(300))))
PIECES = [
    *'0129 \n,;-+*^[]{}()#e.x_&:"\u00b2\u0663\0',
    "->",
    "msd_",
    "lsd_2",
    "Z",
    "9" * 30,
    "\\\\",
    *("...", "'", "|", "=", "%", "\t", "1j", "w", "1e99", "[1]", "[,1]", "c(", "E(0)", "\n\n"),
    *(" - ", "L", " . ", "i", "j", "(1)", "# name: x\n# type: scalar\n"),
]
noise = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
SAMPLES = [
    *(rudin.export(rudin.load("baum-sweet"), to) for to in ("json", "walnut", "morphism")),
    *(rudin.export(rudin.load("tribonacci"), to) for to in ("json", "walnut", "morphism", "sage")),
    "a->ab, b->[], c->a coding: a->0 -1, b->[10], c->01",
    "lsd_pell\n0 0\n* -> 1\n1 1\n0 -> 0\n2 -> 1",
    rudin.export(rudin.load("plane-1"), "json"),
    "[[0, 0], [0, 1]]",
    "(0,0) (0,1)\n(1,0) (1,1)",
    "\\begin{pmatrix}0&0\\\\0&1\\end{pmatrix}",
    "0 0\n1 1\n2 1\n",
    rudin.export(rudin.load("baum-sweet"), "sage"),
    "%S A000000 0,1,1,0\n%O A000000 0,1",
    '{"data": "0,1,1", "offset": "0,1"}',
    '{"terms": [[1.0, 0.0], [0.0, 1.0]]}',
    "WordMorphism({0: [0, 1], 'a': 'ab'}).fixed_point(0)",
    "     [,1] [,2]\n[1,] 0 0\n[2,] 0 1",
    ",0,1\n0,0,0\n1,0,1\n\n+ | 0 1\n--+--\n0 | 0 1\n1 | 1 0",
    "A = matrix(c(0,0,0,1), 2); B = [0 0\n0 1]'",
    "0110 1001\n10",
    "n,I,Q\n0,0.5,-1e-3\n1,1,0\n2,(1+2j),1.0 - 2.5i",
    '{"shape": [2], "code": [[1.0, 0.0], [0.5, 1.0]]}',
    "1111\n1-1-\n11--\n1--1",
    "F\nA\nC\n9",
    "Nest[Flatten[# /. {0 -> {{0, 0}, {0, 1}}, 1 -> {{1, 1}, {1, 0}}}] &, {0}, 4]",
    "n,0,1,2\nu,0,1,1\n| a |\n| - |\n| 1 |",
    *(rudin.export(rudin.load(name), "latex") for name in ("paperfolding", "z4-base2")),
    "# name: g\n# type: complex matrix\n# rows: 2\n# columns: 1\n (1,0)\n (0,1)\n",
    "# name: m\n# type: int8 matrix\n# ndims: 2\n 2 1\n 1\n -1\n",
    "[ 1   1  ]\n(%o1) [   ]\n[ 1  - 1 ]\n[1, - 1, - 1]",
    "structure(c(0L, 0L, 0L, 1L), dim = c(2L, 2L))",
    '"a" "b"\n"1" 1 1\n"2" 1 -1\n"3" - 1',
    ". . .\n. 1 2\n. 2 1",
    "b,a,n\n1,1,0\n1,1,1\n1,1,2\n1,-1,3\n1,1,4",
    "s = WordMorphism('x->xy,y->x')\nt = WordMorphism('x->10,y->01')\n1, 0, 0, 1, 1, 0",
    "matrix:Z2:4:2",
    "patterns:11:2:Z2",
    "random:Z2:2:3:1",
    "product:6",
]
values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 4) | st.floats() | noise,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("method"), inner),
    max_leaves=5,
)


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except rudin.RudinError as error:
        return str(error)


@many
@given(noise | st.text(max_size=6))
def test_integers_and_groups(text):
    assert isinstance(outcome(parse_point, text), tuple | str)
    assert isinstance(outcome(rudin.Group, text), rudin.Group | str)


@given(st.integers(0, 99), st.integers(0, 30), st.integers(0, 10**30))
def test_integers_are_exact(a, b, c):
    assert parse_integer(f"{a}^{b} - {c:_} + {a}e{b}*2") == a**b - c + a * 10**b * 2


@many
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 1200),
    st.integers(0, 3) | st.integers(0, 40),
    noise,
    st.sampled_from([None, "Z2", "Z4", "Z2xZ2"]),
)
@example("A = matrix(c(0,0,0,1), 2); x\n\n-", 0, 0, "", None)
def test_readers(sample, at, cut, insert, group):
    at %= len(sample)
    text = sample[:at] + insert + sample[at + cut :]
    assert isinstance(outcome(rudin.load, text, group=group), rudin.Sequence | str)
    assert isinstance(outcome(rudin.load_matrix, text, group=group), tuple | str)
    assert isinstance(outcome(rudin.load_matrix, text, group=group, entries="hex"), tuple | str)
    assert isinstance(outcome(rudin.load_signal, text, iq=group == "Z4"), np.ndarray | str)


WAVE, VERSION_4 = b"RIFF\4\0\0\0WAVE", bytes(4) + b"\1\0\0\0" * 2 + bytes(4) + b"\2\0\0\0x\0"


@many
@given(
    st.sampled_from([b"", b"\x93NUMPY\x01\x00", b"\xff\xfe", WAVE, VERSION_4]),
    st.binary(max_size=40),
)
def test_bytes(tmp_path, head, rest):
    (tmp_path / "f").write_bytes(head + rest)
    assert isinstance(outcome(rudin.load, tmp_path / "f"), rudin.Sequence | str)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "proof.json"
    rudin.save_certificate(rudin.decide(rudin.load("rudin-shapiro"), shortcuts=False), path)
    return path.read_text()


@many
@given(st.data(), values)
def test_json_and_certificates(tmp_path, certificate, data, value):
    document = json.loads(certificate)
    part = data.draw(st.sampled_from([document, document["sequence"], document["proof"]]))
    part[data.draw(st.sampled_from(sorted(part)))] = value
    (tmp_path / "f").write_text(json.dumps(document | {"sha256": digest(document)}))
    assert isinstance(outcome(rudin.verify, tmp_path / "f"), rudin.Verification | str)


def test_deep_json():
    with pytest.raises(rudin.InputError, match="nested too deeply"):
        rudin.load('{"weights": ' + "[" * 10**5 + "]" * 10**5 + "}")


@pytest.mark.parametrize("suffix", ["npz", "mat", "xlsx", "csv.gz"])
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", example_count(300))) // 10)
@given(st.integers(0, 10**4), st.binary(min_size=1, max_size=3))
def test_damaged_containers(tmp_path, suffix, at, damage):
    path = tmp_path / f"t.{suffix}"
    rudin.write_terms(rudin.load("thue-morse"), path, 8)
    whole = path.read_bytes()
    at %= len(whole)
    path.write_bytes(whole[:at] + damage + whole[at + len(damage) :])
    assert isinstance(outcome(rudin.load, path), rudin.Sequence | str)
    assert isinstance(outcome(rudin.load_signal, path), np.ndarray | str)
