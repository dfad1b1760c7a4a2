import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from definitions import block_additives, sequences
from hypothesis import given
from hypothesis import strategies as st

import rudin
from rudin import export, load

QUEFFELEC = [[0, 0, 0], [0, 1, 2], [0, 2, 1]]


def same_terms(u, v):
    box = (200,) if u.dimension == 1 else (20, 20)
    return (u.terms(box) == v.terms(box)).all()


@given(sequences(), st.sampled_from(["json", "walnut", "morphism"]))
def test_round_trip(u, to):
    back = load(export(u, to), dimension=u.dimension)
    assert back == u if to == "json" else same_terms(u, back)


@given(sequences((1,)), st.sampled_from(["t.npy", "t.csv", "t.txt", "t.b", "b000001.txt"]))
def test_terms_round_trip(tmp_path, u, name):
    rudin.write_terms(u, tmp_path / name, 77, 5)
    back = load(tmp_path / name)
    assert (back.values == u[5:82]).all()
    assert back.offset == (5 if "b" in name else 0)


@given(sequences((1, 2, 3)), st.sampled_from(["t.json", "t.npy"]))
def test_windows_keep_their_shape_in_files(tmp_path, monkeypatch, u, name):
    monkeypatch.setattr("rudin.formats.writing.streams._PIECE", 7)
    shape, path = (9, 4, 3)[: u.dimension], tmp_path / name
    rudin.write_terms(u, path, shape)
    back = np.load(path).tolist() if "npy" in name else json.loads(path.read_text())["terms"]
    assert back == u.terms(shape).tolist()


@given(block_additives())
def test_weights_as_npy(tmp_path, u):
    np.save(tmp_path / "w.npy", u.weights)
    kind = "weights" if u.rank == 1 else "elements"
    assert load(tmp_path / "w.npy", group=u.group, dimension=u.dimension, entries=kind) == u


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    "text",
    [
        "0 0 0\r\n\r\n0 1 2\r\n0 2 1\r\n",
        "My matrix [3 x 3], 2024\n0,0,0\n0,1,2\n0,2,1",
        "2024 results\n0;0;0\n0;1;2\n0;2;1\n;;",
        '"0"\t"0"\t"0"\n0\t1.0\t2\n0\t2\t1',
        "000\n012\n021",
        "000;012;021",
        "```csv\n\uff10,0E+00,0\n0,1,2\n0,2,1\n```",
        "D = \\begin{pmatrix}0&0&0\\\\ 0&1&2\\\\ 0&2&1 \\end{pmatrix}",
        "np.array([[0, 0, 0], [0, 1, 2], [0, 2, 1]], dtype=uint8)",
        "matrix(GF(3), [[0,0,0],[0,1,2],[0,2,1]])",
        "[0 0 0]\n[0 1 2]\n[0 2 1]",
        "m := [ [ 0, 0, 0 ],\n [ 0, 1, 2 ], [ 0, 2, 1 ] ];;",
        "{{0, 0, 0}, {0, 1, 2}, {0, 2, 1}}",
        "A = [0 0 0; 0 1 2; 0 2 1];",
        "0.000e+00 0.000e+00 0.000e+00\n0 1.000e+00 2.000e+00\n0 2 1",
    ],
)
def test_matrices_as_they_are_kept(text, encoding, tmp_path):
    (tmp_path / "m").write_bytes(text.encode(encoding))
    assert load(tmp_path / "m", group="Z3").weights.tolist() == QUEFFELEC


@pytest.mark.parametrize(
    "text", ["++\n+-", "1 1\n1 \u22121", "+ +; + -", "++;+-", "[[1,1],[1,-1]]"]
)
def test_signs_are_inferred_aloud(text):
    notes = []
    assert load(text, notify=notes.append) == load("rudin-shapiro")
    assert "-1 as 1" in notes[0]


def test_tuples_and_negative_elements():
    assert load("(0,0) (0,1)\n(1,2) (1,3)", group="Z2xZ4", entries="tuples").weights[1, 0] == 6
    rows = "(0,0) (0,0) (0,1)\n" * 3
    assert load(rows, group="Z2xZ2").weights[0].tolist() == [0, 0, 1]
    text = "0 0 0; 0 1 -1; 0 -1 1"
    assert load(text, group="Z3", entries="elements").weights.tolist() == QUEFFELEC
    with pytest.raises(rudin.InputError, match="--entries"):
        load(text, group="Z3")
    with pytest.raises(rudin.InputError, match="--group"):
        load("0 0; 0 1")


@pytest.mark.parametrize(
    "text",
    [
        "0->01, 1->10",
        "a->ab b->ba",
        "Thue-Morse\n0 \u2192 0 1\n1 \u2192 1 0",
        "[10]->[10][11] [11]->[11][10]\n[10]->0 [11]->1",
        "q0 -> q0 q1; q1 -> q1 q0",
        "# note\nmsd_2\n7 0\n0 -> 7 \n1->3 # odd\n\n3 1\n1 -> 7\n0 -> 3",
        "lsd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0",
    ],
)
def test_ways_to_write_thue_morse(text):
    assert same_terms(load(text), load("thue-morse"))


def test_wildcards_and_negative_outputs():
    u = load("lsd_3\n0 -1\n0 -> 0\n1 -> 1\n2 -> 2\n1 5\n* -> 1\n2 -1\n* -> 2")
    assert u[:10].tolist() == [-1, 5, -1, 5, 5, -1, -1, 5, -1, 5]
    assert u.alphabet == (-1, 5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("msd_fib\n0 0\n0 -> 0", "missing transition"),
        ("{-1,1} lsd_2\n0 0\n* * -> 0", "set alphabet"),
        ("msd_2 msd_3\n0 0\n* * -> 0", "mixed bases"),
        ("msd_2\n0 0\n0 -> 0", "missing transition"),
        ("msd_2\n0 0\n0 -> 1\n1 -> 0\n1 1\n* -> 1", "leading zeros"),
        ("lsd_2\n0 0\n* -> 1\n1 1\n* -> 0", "leading zeros"),
        ("msd_2\n0 0\n* -> 0\n1 -> 1\n1 1\n* -> 1", "nondeterministic"),
        ("NaN\n0\n1\n1", "line 1: the value NaN is missing"),
        ("0\n#DIV/0!\n1\n1", "line 2: the value #DIV/0! is missing"),
        ("0,1,,1,0", "empty cell"),
        ("x 0 0\n0 1 2\n0 2 1", "line 1: 'x' is no number"),
        ("0->10, 1->0", "Its power 2"),
        ("0->10, 1->01", "no fixed point"),
        ('{"format": 3}', "Upgrade"),
    ],
)
def test_refused_by_name(text, cause):
    with pytest.raises(rudin.InputError, match=cause):
        load(text)


def test_a_pickled_array_is_not_loaded(tmp_path):
    np.save(tmp_path / "p.npy", np.array([{}], object))
    with pytest.raises(rudin.InputError, match="not numbers"):
        load(tmp_path / "p.npy")


def test_a_list_of_terms_is_counted_as_far_as_it_goes():
    found = rudin.correlation(load("1 0\n2 1\n3 1\n4 1\n"), [1])
    assert dict(found.counts) == {(0, 1): 1, (1, 1): 2}


def test_wrapped_terms_and_signs_in_a_b_file():
    assert load("0 1 1\n0 1", entries="terms").values.tolist() == [0, 1, 1, 0, 1]
    assert load("0 1\n1 -1\n2 -1\n", entries="signs").values.tolist() == [0, 1, 1]


@pytest.mark.slow
def test_users_text_stays_text(tmp_path):
    nasty = '<script>"\\input{x}$%'
    u = rudin.Automaton([[0, 1], [1, 0]], [0, 1], labels=[nasty, "b"], name=nasty)
    assert '<script>\\"\\\\input' in export(u, "dot")
    assert "\\input" not in export(u, "tikz") + export(u, "latex")
    assert "script" not in export(u, "sage")
    rudin.write_html(rudin.analyze(u), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "<script" not in page + u._repr_html_()
    assert page.count('src="') == page.count('src="data:') == 8
    assert "\\input" not in rudin.analyze(u).to_latex()


@pytest.mark.skipif(not os.environ.get("WALNUT_JAR"), reason="set WALNUT_JAR to try Walnut")
def test_walnut_checks_statements_about_an_export(tmp_path):
    for folder in ("Word Automata Library", "Automata Library", "Result", "Custom Bases"):
        (tmp_path / folder).mkdir()
    export(load("rudin-shapiro"), "walnut", tmp_path / "Word Automata Library" / "U.txt")
    export(load("plane-2"), "walnut", tmp_path / "Word Automata Library" / "V.txt")
    script = 'eval a "Am,n V[m][n]=@0 <=> U[m]=U[n]";\neval b "An U[n]=U[2*n+1]";\nexit;\n'
    command = ["java", "-jar", os.environ["WALNUT_JAR"]]
    out = subprocess.run(command, input=script, cwd=tmp_path, capture_output=True, text=True).stdout
    assert 0 <= out.find("TRUE") < out.find("FALSE")


@pytest.mark.skipif(not os.environ.get("SAGE_PYTHON"), reason="set SAGE_PYTHON to try SageMath")
def test_sagemath_runs_an_export():
    u = load("z3-base6")
    count = rudin.linear_representation(u, [7], [0, 0]).to_json()
    script = "import sage.all__sagemath_combinat, sage.all__sagemath_modules\n" + export(u, "sage")
    script += f"c = {count}\nprint([u[n] for n in range(99)], list(word[:99]))\n"
    script += "parts = [matrix(m) for m in c['matrices']], vector(c['left']), vector(c['right'])\n"
    script += "print(RegularSequenceRing(6, ZZ)(*parts)[10**20])"
    run = subprocess.run(
        [os.environ["SAGE_PYTHON"], "-"], input=script, capture_output=True, text=True
    )
    assert run.stdout == f"{u[:99].tolist()} {u[:99].tolist()}\n11111111118494230902\n", run.stderr


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is absent")
def test_graphviz_reads_an_export():
    text = export(load("rudin-shapiro"), "dot")
    out = subprocess.run(["dot", "-Tplain"], input=text, capture_output=True, text=True).stdout
    assert out.count("\nedge ") == 9
