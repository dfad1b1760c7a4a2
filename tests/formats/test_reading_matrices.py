"""A matrix is read as itself or refused, whatever stands around it."""

import gzip
import io
import json
import os
import sys

import numpy as np
import openpyxl
import pytest
import scipy.io
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rudin
from rudin import load, load_matrices, load_matrix
from rudin.formats.text import tokens

M = [[0, 0, 1], [1, 1, 2], [0, 2, 1]]  # not symmetric, so that a transpose shows
LISTS, TRANSPOSED = str(M), str(np.transpose(M).tolist())
BRACES = LISTS.replace("[", "{").replace("]", "}")
ROWS, MATLAB = "0 0 1\n1 1 2\n0 2 1\n", "[0 0 1; 1 1 2; 0 2 1]"


def read(text, **options):
    notes = []
    matrix, _ = load_matrix(text, **{"group": "Z3", "notify": notes.append, **options})
    return matrix.tolist(), "\n".join(notes)


@pytest.mark.parametrize(
    "text",
    [
        f"M{{1}} = {MATLAB};",
        f">> A(:,:,2) = {MATLAB} % the second",
        f"In [1]: hadamard(4)\nOut[1]:\narray({LISTS})",
        f"In [2]: np.zeros((3, 3))\n\nOut[2]: np.array({LISTS}, dtype=np.int8)",
        f">>> A = np.array({LISTS})\n>>> A\narray({LISTS})",
        f"Out[7]= {BRACES}",
        f"In[1]:= m[[1]] = {BRACES} // MatrixForm",
        f"Out[1]//MatrixForm=\n{ROWS}",
        f"gap> L[2] := {LISTS};;",
        f"list := [ {LISTS} ];",
        "> M := Matrix(GF(3), 3, 3, [0,0,1, 1,1,2, 0,2,1]);",
        "%1 = [0, 0, 1; 1, 1, 2; 0, 2, 1]",
        "%12 =\n[0 0 1]\n\n[1 1 2]\n\n[0 2 1]\n",
        "M = [0 0 1]\n    [1 1 2]\n    [0 2 1]",
        "[0, 0, 1], [1, 1, 2], [0, 2, 1]",
        "A = [0 0 1\n     1 1 2\n     0 2 1]",
        "A = [0 0 ...\n 1; 1 1 2; 0 2 1]",
        "A =\n\n   0   0   1\n   1   1   2\n   0   2   1\n",
        "A = 0 0 1\n    1 1 2\n    0 2 1",
        "A =\n Columns 1 through 2\n\n 0 0\n 1 1\n 0 2\n\n Column 3\n\n 1\n 2\n 1\n",
        "Int8[0 0 1; 1 1 2; 0 2 1]",
        "3\u00d73 Matrix{Int64}:\n" + ROWS,
        "[0 1 0; 0 1 2; 1 2 1]'",
        "[0 1 0; 0 1 2; 1 2 1].'",
        "[0, 1, 0; 0, 1, 2; 1, 2, 1]~",
        MATLAB + "''",
        f"np.array({TRANSPOSED}).T",
        f"matrix({TRANSPOSED}).transpose()",
        f"TransposedMat({TRANSPOSED});",
        "{{0, 1, 0}, {0, 1, 2}, {1, 2, 1}} // Transpose",
        "$\\left(\\begin{array}{rrr} 0&1&0\\\\ 0&1&2\\\\\n1&2&1 \\end{array}\\right)^{T}$",
        f"A = '{LISTS}'",
        "[0 0|1]\n[---+-]\n[1 1|2]\n[0 2|1]",
        "     [,1] [,2] [,3]\n[1,]    0    0    1\n[2,]    1    1    2\n[3,]    0    2    1",
        "  [,1] [,2]\n[1,] 0 0\n[2,] 1 1\n[3,] 0 2\n  [,3]\n[1,] 1\n[2,] 2\n[3,] 1",
        "m <- matrix(c(0,1,0, 0,1,2, 1,2,1), nrow=3)",
        "m <- matrix(c(0,0,1, 1,1,2, 0,2,1), 3, 3, byrow=TRUE)",
        "rbind(c(0,0,1), c(1,1,2), c(0,2,1))",
        "cbind(c(0,1,0), c(0,1,2), c(1,2,1))",
        '"","V1","V2","V3"\n"1",0,0,1\n"2",1,1,2\n"3",0,2,1',
        "  V1 V2 V3\n1  0  0  1\n2  1  1  2\n3  0  2  1",
        ",0,1,2\n0,0,0,1\n1,1,1,2\n2,0,2,1",
        "   0  1  2\n0  0  0  1\n1  1  1  2\n2  0  2  1\n\n[3 rows x 3 columns]",
        "0,1,2\n0,0,1\n1,1,2\n0,2,1",
        "0,0,0,1\n1,1,1,2\n2,0,2,1",
        ",a,b,c\na,0,0,1\nb,1,1,2\nc,0,2,1",
        ",0,1,2\nx,0,0,1\ny,1,1,2\nz,0,2,1",
        "Row 1: 0 0 1\nRow 2: 1 1 2\nRow 3: 0 2 1",
        "+ | 0 1 2\n--+------\n0 | 0 0 1\n1 | 1 1 2\n2 | 0 2 1",
        "*  0 1 2\n +------\n0| 0 0 1\n1| 1 1 2\n2| 0 2 1",
        "+  a b c\n +------\na| a a b\nb| b b c\nc| a c b",
        "| | a | b | c |\n|---|---|\n| 1 | 0 | 0 | 1 |\n| 2 | 1 | 1 | 2 |\n| 3 | 0 | 2 | 1 |",
        "3\n" + ROWS,
        "3 3\n" + ROWS,
        "2024\n\n" + ROWS + "\n192",
        f"Table 2.1 (from [12], see also [1, 2])\n=====\n{ROWS}[1] J. Des. 12 (1972), 34-56.",
        f"rows -> columns\n{ROWS}Row sums: 1 4 3",
        f"/* {TRANSPOSED} */ (* no *)\n{LISTS}",
        f"n = 3;\nThe matrix is {LISTS}.",
        json.dumps({"name": "D", "rows": M}, indent=1),
        "1 1 w\nw w w^2\n1 w^2 w",
        "1 1 w\nw w w\u00b2\n1 w\u00b2 w",
        r"\begin{pmatrix} 1&1&z \\ z&z&z^2 \\ 1&z^2&z \end{pmatrix}",
        r"\begin{bmatrix}1&1&\omega\\\omega&\omega&\omega^{2}\\1&\omega^{2}&\omega\end{bmatrix}",
        r"\begin{bmatrix*}[r] 0&\phantom{-}0&1 \\[2pt] 1&1&2 \\[.5ex] 0&2&1 \end{bmatrix*}",
        "| a | b | c |\n| - | - | - |\n| 0 | 0 | 1 |\n| 1 | 1 | 2 |\n| 0 | 2 | 1 |",
        "[[1,1,E(3)],[E(3),E(3),E(3)^2],[1,E(3)^2,E(3)]]",
        str(np.exp(2j * np.pi * np.array(M) / 3)),
        "1 1 -0.5 + 0.866i\n-0.5 + 0.866i -0.5 + 0.866i -0.5 - 0.866i\n1 -0.5-0.866i -0.5+0.866i",
    ],
)
def test_ways_to_write_one_matrix(text):
    assert read(text)[0] == M


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"2*np.array({LISTS})", "runs no code"),
        (f"rot90({MATLAB})", "runs no code"),
        ("[[0, 0, 1], [1, 1, 2], [0, 2", "never closed"),
        ("A = [\n" + ROWS, "never closed"),
        ("[[0, 0, 1], [1, x, 2], [0, 2, 1]]", "'x' is no number"),
        ("[[0, 0, ..., 1], [1, 1, ..., 2]]", "left out"),
        ("[[0, 0, 1],\n [1, 1],\n [0, 2, 1]]", "line 2: the rows are ragged"),
        (ROWS + "0 1 x", "line 4: 'x' is no number"),
        (ROWS + "0 1 2 (doubtful) row", "'row' is no number"),
        ("0,0,\n0,1,\n0,2,", "not square"),
        (ROWS + "...", "single row"),
        (",a,b\n0,0,0\n1,0,1\n2,1,1", "not square"),
        ("0,0;0,0\n0,0;1,0", "decimal comma"),
        ("Out[1]= 7", "no numbers"),
        ("[1]", "single number"),
        ("0 1 2", "single row"),
        ("/* 0 0\n0 1", "never closed"),
        ("1 1\n1 i", "no root of unity of order 3"),
        ("1 1\n1 0.5+0.5j", "no root of unity"),
        ("nosuch[1].csv", "no such file"),
        (f"results{LISTS}.txt", "no such file"),
        ("2 4 1\n1\n0 0\n0 1\n1 0\n1 1\n-1\n", "orthogonal array"),
        ("F\nA\nC\n9\n", "--entries hex"),
        ("[" * 200_000, "nest more than"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(rudin.InputError, match=cause):
        read(text)


def test_packed_rows():
    signs = [[0, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 1], [1, 0, 0, 1]]
    assert read("1111\n1-1-\n11--\n-11-", group=None)[0] == signs
    assert read("0\n0x5\n3\n9", group="Z2", entries="hex")[0] == signs
    assert read("| + | + |\n| - | - |", group=None)[0] == [[0, 0], [1, 1]]


def test_a_scheme_by_columns(cli):
    words = "matrix", "check", "0 0\n0 1\n0 1\n0 0", "--group", "Z2", "--rectangular", "--json"
    as_given, transposed = cli(*words), cli(*words, "--transpose")
    assert (as_given.json["holds"], "--transpose" in as_given.err) == (False, True)
    assert (transposed.json["holds"], transposed.err) == (True, "")


def test_one_message_says_what_was_understood():
    matrix, notes = read("Title\n++\n+-\nSymmetries counted: 192" + "\nmore" * 9, group=None)
    assert matrix == [[0, 0], [0, 1]]
    assert notes.startswith("warning: line 1: 'Title' was not interpreted; line 4: 'Symmetries")
    assert '; and 5 more. The input was read as "[[1, 1], [1, -1]]" (signs take' in notes


def test_notes_are_logged_if_nobody_asks_for_them(caplog):
    load("Title\n0 0\n0 1", group="Z2")
    assert "warning: line 1: 'Title' was not interpreted" in caplog.text


FAILING = [[0, 0, 0], [0, 1, 2], [0, 1, 2]]
HOLDING = [[0, 0, 0], [0, 1, 2], [0, 2, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "A = [0 0 0; 0 1 2; 0 2 1];\nB = [0 0 0; 0 1 2; 0 1 2];",
        f"A = {HOLDING}; B = {FAILING}",
        str([HOLDING, FAILING]),
        f"[matrix({HOLDING}), matrix({FAILING})]",
        str({"A": HOLDING, "B": FAILING}),
        json.dumps({"matrices": [HOLDING, FAILING]}),
        "0 0 0\n0 1 2\n0 2 1\n\n0 0 0\n0 1 2\n0 1 2",
        "# A\n000\n012\n021\n# B\n000\n012\n012",
        "No. 1\n[0 0 0]\n[0 1 2]\n[0 2 1]\nNo. 2\n[0 0 0]\n[0 1 2]\n[0 1 2]",
        "0 0 0; 0 1 2; 0 2 1\n0 0 0; 0 1 2; 0 1 2",
    ],
)
def test_each_of_several_matrices_is_checked(cli, text):
    answer = cli("matrix", "check", text, "--group", "Z3", "--json").json
    assert (answer["holds"], [m["holds"] for m in answer["matrices"]]) == (False, [True, False])
    assert cli("matrix", "check", text, "--group", "Z3", "--index", 1, "--json").json["holds"]
    assert load(text, group="Z3", index=2).weights.tolist() == FAILING
    assert "--index" in cli("decide", text, "--group", "Z3").err
    assert "holds 2" in cli("decide", text, "--group", "Z3", "--index", 3).err


def test_a_row_beside_a_matrix_is_no_yes(cli):
    assert cli("matrix", "check", f"A = {HOLDING}\nB = [0 1 2]", "--group", "Z3").code == 2


def test_a_cube_is_weights_unless_it_is_called_a_list():
    text = "[ [ [ 0, 0 ], [ 0, 0 ] ], [ [ 0, 1 ], [ 0, 1 ] ] ]"
    assert "".join(map(str, load(text, group="Z2")[:16])) == "0000010100110110"
    assert "--entries matrices" in read(text, group="Z2")[1]
    assert len(load_matrices(text, group="Z2", entries="matrices")) == 2


def test_two_matrices_of_one_file_are_compared(cli):
    words = "matrix", "equivalent", *[str([HOLDING, FAILING])] * 2, "--group", "Z3", "--json"
    assert [cli(*words, "--index", i).json["equivalent"] for i in ("2,2", "1,2")] == [True, False]


def test_binary_containers(tmp_path):
    np.savez(tmp_path / "a.npz", n=3, note="text", A=HOLDING, B=M)
    cells = np.array([None, None])
    cells[:] = [np.array(HOLDING, float), np.array(M, float)]
    scipy.io.savemat(tmp_path / "b.mat", {"n": 3, "note": "text", "M": cells})
    scipy.io.savemat(tmp_path / "c.mat", {"pages": np.dstack([HOLDING, M])})
    book = openpyxl.Workbook()
    for row in (["Title"], [], *([None, *row] for row in HOLDING)):
        book.active.append(row)
    second = book.create_sheet("second")
    for row in ([None, 0, 1, 2], *([i, *row] for i, row in enumerate(M))):
        second.append(row)
    book.save(tmp_path / "d.xlsx")
    (tmp_path / "e.gz").write_bytes(gzip.compress((tmp_path / "a.npz").read_bytes()))
    for path in tmp_path.iterdir():
        assert [m.tolist() for m, _ in load_matrices(path, group="Z3")] == [HOLDING, M], path
        path.write_bytes(path.read_bytes()[:-30])
        with pytest.raises(rudin.InputError):
            load_matrices(path, group="Z3")


def test_an_empty_cell_of_a_sheet_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in ([0, None, 0], [0, None, 1]):
        book.active.append(row)
    book.save(tmp_path / "m.xlsx")
    with pytest.raises(rudin.InputError, match="line 1: there is an empty cell"):
        load(tmp_path / "m.xlsx", group="Z2")


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"+-\n+-\n"))))
    assert cli("matrix", "check", "-", "--json").json["holds"] is False


def lines(matrix, cell=" ", row="{}", first=0):
    return [row.format(cell.join(map(str, r)), i=i) for i, r in enumerate(matrix, first)]


def numbers(matrix, cell, first=0):
    return cell.join(map(str, range(first, first + len(matrix))))


BRACKETED = [
    str,
    lambda m: repr(np.array(m)),
    lambda m: str(np.array(m, float)),
    lambda m: str(m).replace("[", "{").replace("]", "}"),
    lambda m: "[" + "; ".join(lines(m)) + "]",
    lambda m: "[" + ";\n".join(lines(np.transpose(m), ", ")) + "]'",
    lambda m: f"np.array({np.transpose(m).tolist()}).T",
    lambda m: "\\begin{bmatrix}" + "\\\\".join(lines(m, "&")) + "\\end{bmatrix}",
]
PLAIN = [
    *(lambda m, cell=cell: lines(m, cell) for cell in (" ", ",", "\t", ";", ", ")),
    lambda m: lines(m, row="[{}]"),
    lambda m: ["," + numbers(m, ","), *lines(m, ",", "{i},{}")],
    lambda m: [numbers(m, " ", 1), *lines(m, " ", "{i} {}", 1)],
    lambda m: ["* | " + numbers(m, " "), "--+---", *lines(m, " ", "{i} | {}")],
    lambda m: lines(m, " ", "r{i} {}"),
    lambda m: [" ".join(f"[,{j + 1}]" for j in range(len(m))), *lines(m, " ", "[{i},] {}", 1)],
]
PROMPTS = ["", "A = ", "M{1} = ", "Out[12]= ", "Out[3]: ", "gap> L[2] := ", "%4 = ", "A(:,:,1)="]
PROSE = [
    *("", "# 0 1", "Matrix 2", "Order: 4", "size 3 x 3", "See [1, 2] and (3).", "(1)", "v2.1"),
    *("In [5]: f(2, [0, 1])", "1) first", "-----", "J. Des. 12 (1972), 34-56", "2 results"),
    *("[7]", "x 0 1", "0 1", "1", "[0 1]", "n = 2;", "A = [", "]", "...", "Sums: 0 1 1", "0 1 2"),
]
ROW_LIKE = ("x 0 1", "0 1", "[0 1]", "0 1 2", "Sums: 0 1 1")


@st.composite
def pages(draw, prose):
    matrices, text = [], []
    for _ in range(draw(st.integers(1, 3))):
        size, seed = draw(st.integers(2, 7)), draw(st.integers(0, 10**6))
        matrices.append(np.random.RandomState(seed).randint(5, size=(size, size)).tolist())
        text += draw(st.lists(st.sampled_from(prose), max_size=2))
        prompt = draw(st.sampled_from(PROMPTS))
        if draw(st.booleans()):
            text.append(prompt + draw(st.sampled_from(BRACKETED))(matrices[-1]))
        else:
            text += [prompt, *draw(st.sampled_from(PLAIN))(matrices[-1])]
        text += ["", *draw(st.lists(st.sampled_from(prose), max_size=2))]
    assume(sum(line in ROW_LIKE for line in text) < 2)  # two of those are a matrix themselves
    return "\n".join(text), matrices


def outcome(text):
    try:
        return [m.tolist() for m, _ in load_matrices(text, group="Z5", notify=id)]
    except rudin.InputError:
        return None


@pytest.mark.parametrize("rows", ["2 1\n4 2", "r0 2 1\nr1 4 2"])
@pytest.mark.parametrize("page", ["A = [\nfirst\n{}\n\nB = {}\n]", "(see\n{}\n)\nB = {}"])
def test_rows_in_stray_brackets_are_not_passed_over(page, rows):
    with pytest.raises(rudin.InputError, match="both rows and other text"):
        load_matrices(page.format(rows, "[4, 2; 2, 1]"), group="Z5")


def test_the_sizes_of_a_matrix_on_their_own_line_are_no_row():
    assert outcome("Matrix(GF(5),\n  2, 2,\n  [4, 2, 2, 1])") == [[[4, 2], [2, 1]]]


@settings(max_examples=example_count(300))
@given(pages(PROSE[:8]))
def test_matrices_among_ordinary_text_are_read(page):
    assert outcome(page[0]) == page[1]


@pytest.mark.slow
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", example_count(600))))
@given(pages(PROSE))
def test_matrices_among_any_text_are_themselves_or_refused(page):
    found = outcome(page[0])
    assert found in (None, page[1])


@given(
    st.sampled_from([(140, 1), (140, 2), (140, 7), (1, 40), (12, 12), (3, 9)]),
    st.sampled_from([" ", ",", ", ", "\t", ";"]),
    st.sampled_from(["{}", "[{}]", "x = [\n{}\n]", "Title\n{}\nend"]),
    st.sampled_from([str, float, "{:+}".format]),
    st.integers(0, 10**6),
)
def test_stretches_read_as_their_single_numbers(monkeypatch, shape, cell, around, spell, seed):
    table = np.random.RandomState(seed).randint(12, size=shape).tolist()
    text = around.format("\n".join(lines([map(spell, row) for row in table], cell))) + "\n"
    assert any(token.kind in ("run", "lines") for token in tokens.tokenize(text))
    fast = load(text, entries="terms").values.tolist()
    with monkeypatch.context() as patch:
        patch.setattr(tokens, "_STRETCHES", {})
        assert fast == load(text, entries="terms").values.tolist() == np.ravel(table).tolist()
