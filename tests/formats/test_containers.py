"""The rules of other programs' files, and sizes that are refused before the work."""

import gc
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import rudin
from rudin.formats import matlab, sheets
from rudin.formats.text import tokens


def sheet(path, cells, old=b"", new=b""):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            for empty in (b"<v></v>", b"<v />", b"<v/>") if new else ():
                content = content.replace(empty, new)
            target.writestr(name, content.replace(old, b""))
    return path


def test_a_formula_needs_its_result(tmp_path):
    cells, path = {"A1": 0, "A2": 1, "A3": "=1-A2"}, tmp_path / "s.xlsx"
    for placeholder in (b"", b"<v>0</v>"):
        with pytest.raises(rudin.InputError, match="cell A3 was never calculated"):
            rudin.load(sheet(path, cells, new=placeholder))
    calculated = sheet(path, cells, b'fullCalcOnLoad="1"', b"<v>0</v>")
    assert rudin.load(calculated).values.tolist() == [0, 1, 0]


def test_blank_lines_cost_no_tokens(tmp_path, monkeypatch):
    monkeypatch.setitem(rudin.limits.LIMITS, "tokens", 200)
    notes = []
    u = rudin.load(sheet(tmp_path / "s.xlsx", {"A1": 1, "A50000": 0}), notify=notes.append)
    assert (u.values.tolist(), "line 2: an empty line" in notes[0]) == ([1, 0], True)


def test_a_large_sheet_is_refused_unparsed(tmp_path, monkeypatch):
    rudin.write_terms(rudin.load("thue-morse"), tmp_path / "s.xlsx", 300)
    monkeypatch.setitem(rudin.limits.LIMITS, "tokens", 200)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(rudin.LimitError, match="this sheet"):
        rudin.load(tmp_path / "s.xlsx")


@pytest.mark.parametrize("piece", ["0\n", "1,", "0 1\n", "0.5\n", "[0],"])
def test_a_long_text_is_refused_from_its_start(piece):
    with pytest.raises(rudin.LimitError):
        tokens.tokenize(piece * 18_000_000 + "/* an error, were it reached")


def test_pages_of_a_mat_file_count_on_the_last_axis(tmp_path):
    pages = [rudin.random_equivalent(rudin.hadamard(4) < 0, "Z2", seed=s) for s in range(4)]
    scipy.io.savemat(tmp_path / "m.mat", {"H": np.dstack(pages)})
    found = rudin.load_matrices(tmp_path / "m.mat", group="Z2", entries="matrices")
    assert np.array_equal([matrix for matrix, _ in found], pages)


def test_a_mat_file_of_version_4(tmp_path):
    scipy.io.savemat(tmp_path / "m.mat", {"A": np.array([[0.0, 1], [2, 0]])}, format="4")
    assert rudin.load_matrix(tmp_path / "m.mat", group="Z3")[0].tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize("inside", [scipy.sparse.csc_array((10**5, 10**5)), np.zeros(10**5)])
def test_the_size_of_what_a_cell_holds(tmp_path, monkeypatch, inside):
    cell = np.empty(1, object)
    cell[0] = inside
    scipy.io.savemat(tmp_path / "m.mat", {"c": cell}, do_compression=True)
    monkeypatch.setitem(rudin.limits.LIMITS, "table entries", 30_000)
    with pytest.raises(rudin.LimitError, match=r"sparse matrix|this \.mat file"):
        rudin.load(tmp_path / "m.mat")


def test_a_real_mat_variable_may_have_twice_the_entries(monkeypatch):
    monkeypatch.setattr(scipy.io, "savemat", lambda file, *_, **__: file.write(b"saved"))
    assert matlab.encode(np.broadcast_to(1.0, 2**27), "x") == b"saved"
    for large in (np.broadcast_to(1.0, 2**28), np.broadcast_to(1j, 2**27)):
        with pytest.raises(rudin.InputError, match="2 GB"):
            matlab.encode(large, "x")


def test_numbers_that_another_program_would_change(tmp_path):
    def letters(greatest):
        return rudin.load("thue-morse").recode([0, greatest])

    rudin.write_terms(letters(10**15 - 1), tmp_path / "t.xlsx", 2)
    with pytest.raises(rudin.InputError, match="too long for"):
        rudin.write_terms(letters(10**15 + 1), tmp_path / "t.xlsx", 2)
    assert "2147483647" in rudin.export(letters(2**31 - 1), "walnut")
    with pytest.raises(rudin.InputError, match="32 bits"):
        rudin.export(letters(2**31), "walnut")
    rudin.write_terms(letters(1), tmp_path / "t.png", 10**6)
    with pytest.raises(rudin.InputError, match="side over 10"):
        rudin.write_terms(letters(1), tmp_path / "t.png", 10**6 + 1)


def test_an_interrupted_sheet_ends_quietly(monkeypatch):
    class Interrupted(np.ndarray):
        def __iter__(self):
            yield np.zeros(2)
            raise KeyboardInterrupt

    complaints = []
    monkeypatch.setattr(sys, "unraisablehook", complaints.append)
    with pytest.raises(KeyboardInterrupt):
        sheets.encode(np.zeros((2, 2)).view(Interrupted), "x")
    gc.collect()
    assert not complaints
