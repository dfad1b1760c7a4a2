"""Signals are read as the numbers that their authors meant, or refused for the right cause."""

import json
import wave

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import rudin

BARKER = [1, 1, 1, -1, -1, 1, -1]
BITS = [0, 0, 0, 1, 1, 0, 1]
QUADRATURE = [1, 1, 1j, -1, 1j]


def read(text, **options):
    notes = []
    return rudin.load_signal(text, notify=notes.append, **options).tolist(), "\n".join(notes)


def rows(*columns, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "0001101",
        "0001 101",
        "+++--+-",
        f"g = {BARKER};",
        "% Barker\nA code of length 7\namplitude\n" + rows(BARKER),
        rows(range(7), BARKER),
        "n;x\n" + rows(range(1, 8), map(float, BARKER), mark=";"),
        ",0\n" + rows(range(7), BARKER),
        rows(f'"{x:.2E}"' for x in BARKER),
        "[1] 1 1 1 -1\n[5] -1 1 -1",
        json.dumps({"code": BARKER}),
        repr(np.array(BARKER, float)),
    ],
)
def test_ways_to_write_one_code(text):
    assert read(text)[0] == BARKER


@pytest.mark.parametrize(
    "text",
    [
        "1 1 j -1 j",
        str(QUADRATURE),
        str([complex(x) for x in QUADRATURE]),
        str(np.array(QUADRATURE)),
        rows(f"{x.real:.4f} {'+-'[x.imag < 0]} {abs(x.imag):.4f}i" for x in QUADRATURE),
        rows(range(5), QUADRATURE),
    ],
)
def test_ways_to_write_a_complex_code(text):
    assert read(text)[0] == QUADRATURE


def test_zeros_and_ones_are_amplitudes_only_with_a_note():
    values, notes = read(rows(BITS))
    assert (values, "--signs" in notes) == (BITS, True)
    assert read(rows(BITS), signs=True) == (BARKER, "")
    assert "elements of a group" in read("0 1 2 0")[1]
    assert read("10\n20\n") == ([10, 20], "")


def test_two_columns_are_a_plane_only_with_a_note():
    parts = np.real(QUADRATURE).astype(int), np.imag(QUADRATURE).astype(int)
    text = "I,Q\n" + rows(*parts, mark=", ")
    values, notes = read(text)
    assert (np.shape(values), "--iq" in notes, "--column" in notes) == ((5, 2), True, True)
    assert read(rows(*parts), iq=True)[0] == QUADRATURE
    assert read(rows(range(5), *parts), iq=True)[0] == QUADRATURE
    assert read(text, column=1)[0] == [0, 0, 1, 0, 1]
    assert read("1,1,1,-1,\n1,1,-1,1,\n", row=1)[0] == [1, 1, -1, 1]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1 2\n3", {}, "line 2: the rows are ragged"),
        ("1,,2", {}, "empty cell"),
        ("1 nan", {}, "nan is missing"),
        ("1 (2.5)", {}, "no number"),
        ("#N/A,1\n1,2.5", {}, "#N/A is missing"),
        ("[0.5, 1, 2, x]", {}, "'x' is no number"),
        ("0,5\n-1,25", {}, "decimal comma"),
        ("0,5\n-1\n0,25", {}, "decimal comma"),
        ("0;0,5\n1;-1,5\n2;0,25", {}, "decimal comma"),
        ("5,00E-01\n-1,00E+00\n", {"iq": True}, "decimal comma"),
        ("", {}, "no numbers"),
        ("x\n-\n0.5\n1", {}, "line 2: a dash"),
        ("0.5,ok\n1,ok\n2,bad", {}, "column of text"),
        ("0->01 1->10", {}, "endless sequence"),
        ("1 2 3", {"signs": True}, "zeros and ones"),
        ("1 2 3", {"iq": True}, "two columns"),
        ("1 2\n3 4", {"column": 2}, "no such column"),
        ("1 2\n3 4", {"row": 2}, "no such row"),
        ("1 2\n3 4", {"column": 0, "iq": True}, "Give one"),
        ("a = [1 2 3 4]\nb = [4 3 2 1]", {}, "--index"),
        (rows(range(7), BARKER, BARKER), {}, "no plane"),
        (rows([0, 1, 2, 4, 5, 6, 7], BARKER), {}, "index 4 follows 2"),
        ("1 " + "9" * 400, {}, "too large"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, options, cause):
    (tmp_path / "x.txt").write_text(text)
    with pytest.raises(rudin.InputError, match=cause):
        read(tmp_path / "x.txt", **options)


@given(
    st.sampled_from([(3,), (300,), (2, 9), (200, 3)]),
    st.sampled_from([" ", ",", "\t", ";"]),
    st.sampled_from([1, 1e-85, 1e78, 1 + 1j]),
    st.sampled_from(["%.18e", "%.17g"]),
    st.integers(0, 10**6),
)
def test_what_numpy_saves_is_read_to_the_last_bit(tmp_path, shape, mark, scale, form, seed):
    x = np.random.RandomState(seed).normal(size=shape) * scale
    np.savetxt(tmp_path / "x.txt", x, form, mark)
    assert read(tmp_path / "x.txt")[0] == x.tolist()


def test_matlab_files(tmp_path):
    scipy.io.savemat(tmp_path / "x.mat", {"x": BARKER, "fs": 48000})
    values, notes = read(tmp_path / "x.mat")
    assert (values, "variable 'fs' was not interpreted" in notes) == (BARKER, True)


@pytest.mark.parametrize(("width", "frames"), [(1, b"\xc0\x00\x80"), (2, b"\0\x40\0\x80\0\0")])
def test_sound_in_integers_has_full_scale_one(tmp_path, width, frames):
    path = tmp_path / "x.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((1, width, 8000, 0, "NONE", ""))
        file.writeframes(frames)
    assert read(path)[0] == [0.5, -1, 0]
    path.write_bytes(path.read_bytes()[:-2])
    with pytest.raises(rudin.InputError, match="shorter than its header"):
        read(path)


def test_the_commands_take_the_options(cli):
    pair = "1 1\n1 1\n1 -1\n-1 1"
    found = cli("codes", "figures", pair, "--column", 0, "--with-column", 1, "--json").json
    assert (found["merit_factor"], found["peak_cross_correlation"]) == pytest.approx((4, 3))
    assert cli("codes", "figures", rows(BITS), "--signs", "--json").json["peak_sidelobe"] == 1
    cli("codes", "wave", pair, "--iq", "--rate", 8000, "-o", "x.wav")
    assert read("x.wav")[0] == [1 + 1j, 1 + 1j, 1 - 1j, -1 + 1j]
    assert read("x.wav", column=1)[0] == [1, 1, -1, 1]
