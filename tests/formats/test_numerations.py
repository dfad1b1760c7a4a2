"""Morphisms that are not uniform, and Walnut's numerations, read and written."""

import json
import os
import re
import subprocess
from itertools import count, islice, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from morphic_definitions import random_morphic, zeckendorf

import rudin

# Words over 0, 1 and 3 in which a 3 is followed by 0; those that end in 3 are not valid.
VALID = "{0, 1, 3}\n\n0 1\n0 -> 0\n1 -> 0\n3 -> 1\n\n1 0\n0 -> 0\n"
NO_TWO_TWOS = "{0, 1, 2}\n0 1\n0 -> 0\n1 -> 0\n2 -> 1\n1 1\n0 -> 0\n1 -> 0\n"
RULES = {
    "fib": ("01", ["11"]),
    "trib": ("01", ["111"]),
    "pell": ("012", ["21", "22", "2."]),
    "nara": ("01", ["11", "101"]),
    "own": ("012", ["22"]),
}


def valid_words(digits, forbidden):
    """In order. A full stop in a forbidden part stands for the end of the word."""
    words = ("".join(word) for size in count() for word in product(digits, repeat=size))
    return (w for w in words if w[:1] != "0" and not any(part in w + "." for part in forbidden))


def digit_sum(header, digits):
    """An automaton for the sum of the digits modulo 3, with transitions for invalid words too."""
    states = (
        f"{s} {s}\n" + "".join(f"{a} -> {(s + int(a)) % 3}\n" for a in digits) for s in range(3)
    )
    return f"{header}\n" + "\n".join(states)


@pytest.mark.parametrize("order", ["msd", "lsd"])
@pytest.mark.parametrize("name", RULES)
def test_an_automaton_reads_the_valid_words_in_order(name, order, tmp_path):
    (tmp_path / "msd_own.txt").write_text(NO_TWO_TWOS)
    (path := tmp_path / "U.txt").write_text(digit_sum(f"{order}_{name}", RULES[name][0]))
    u = rudin.load(path)
    expected = [sum(map(int, word)) % 3 for word in islice(valid_words(*RULES[name]), 100)]
    assert u[:100].tolist() == expected
    own = tmp_path / "msd_own.txt" if name == "own" else None
    assert rudin.export(u, "walnut", path, numeration=own).startswith(f"msd_{name}\n")
    assert rudin.load(path) == u


def test_lsd_reads_the_last_digit_first():
    last = "lsd_fib\n0 0\n0 -> 1\n1 -> 2\n1 0\n* -> 1\n2 1\n* -> 2\n"
    assert rudin.load(last) == rudin.load("fibonacci")


def test_valid_words_may_skip_digits_and_need_not_be_closed_under_prefixes(tmp_path):
    (path := tmp_path / "words.txt").write_text(VALID)
    words = valid_words("013", ["31", "33", "3."])
    expected = [sum(map(int, word)) % 3 for word in islice(words, 100)]
    u = rudin.load(digit_sum("msd_x", "013"), numeration=path)
    assert u[:100].tolist() == expected
    assert rudin.load(rudin.export(u, "walnut", numeration=path), numeration=path) == u


def test_an_acceptor_may_leave_out_its_dead_state():
    notes = []
    u = rudin.load("msd_fib\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n", notify=notes.append)
    assert u[:200].tolist() == [int(sum(zeckendorf(n)) == 1) for n in range(200)]
    assert "dead state" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("msd_fib\n0 5\n0 -> 0", "missing transition"),
        ("msd_fib\n0 0\n0 -> 1\n1 -> 0\n1 2\n* -> 1", "leading zeros"),
        ("msd_fib\n0 0\n2 -> 0", "outside 0 to 1"),
        ("msd_kim\n0 0\n0 -> 0", "--numeration msd_kim.txt"),
        ("msd_neg_fib\n0 0\n0 -> 0", "negative"),
        ("msd_fib msd_fib\n0 0\n0 0 -> 0", "needs base k"),
        (NO_TWO_TWOS, "goes with --numeration"),
        ('{"format": 2, "images": [[0, 1], [0]], "coding": [[0]]}', "one list for every letter"),
        ('{"format": 2, "images": [[0, 2], [0]], "coding": [[0], [1]]}', "has no image"),
        ('{"format": 2, "images": [[0, 1], 0], "coding": [[0], [1]]}', "a list of integers"),
        ('{"format": 2, "images": [[0, 1], [0]], "coding": [["a"], [1]]}', "must be integers"),
        ('{"format": 3, "images": [[0, 1], [0]], "coding": [[0], [1]]}', "Upgrade"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(rudin.InputError, match=message):
        rudin.load(text)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("msd_2\n0 1\n* -> 0\n", "a line of digits"),
        ("{0, 1}\n0 1\n0 -> 1\n1 1\n0 -> 0\n", "the digit 0 must keep it"),
        ("{0, 1}\n0 1\n0 -> 1\n1 1\n0 -> 1\n", "no other digit"),
        ("a title\n" + NO_TWO_TWOS, "only an automaton"),
    ],
)
def test_a_bad_file_of_valid_words(words, message, tmp_path):
    (path := tmp_path / "words.txt").write_text(words)
    with pytest.raises(rudin.InputError, match=f"file of valid words.*{message}"):
        rudin.load(digit_sum("msd_x", "01"), numeration=path)


def test_an_option_that_does_not_apply_is_refused(tmp_path):
    (path := tmp_path / "words.txt").write_text(NO_TWO_TWOS)
    with pytest.raises(rudin.InputError, match="--numeration is for"):
        rudin.load("fibonacci", numeration=path)
    with pytest.raises(rudin.InputError, match="is not words"):
        rudin.export(rudin.load("fibonacci"), "walnut", numeration=path)
    with pytest.raises(rudin.InputError, match="not fib or trib or pell or nara"):
        rudin.export(rudin.load("chacon"), "walnut")


@given(st.integers(0, 10**6), st.sampled_from(["json", "morphism", "sage"]), st.booleans())
def test_an_export_reads_back(seed, to, wide):
    u, terms = random_morphic(seed, 100, group=3)
    letters = np.array([-1, 10, 2] if wide else [0, 1, 2])
    back = rudin.load(rudin.export(u.recode(letters), to))
    assert back[:100].tolist() == letters[terms].tolist()


def test_only_a_morphic_sequence_needs_format_2():
    stored = [json.loads(rudin.export(rudin.load(x), "json")) for x in ("chacon", "0->01 1->10")]
    assert [each["format"] for each in stored] == [2, 1]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("0->01 1->00 coding: 0->11 1->10", [1, 1, 1, 0, 1, 1]),
        ("a->ab b->a coding: a->01 b->1", [0, 1, 1, 0, 1, 0]),
        ("a->ab b->a coding: a->xy, b->y", [0, 1, 1, 0, 1, 0]),
        ("a->ab b->a\ncoding: a->1 -1, b->[]", [1, -1, 1, -1, 1, -1]),
        ("a->ab b->a coding: a->[10] 2, b->\u03b5", [10, 2, 10, 2, 10, 2]),
        ("a->ab b->a coding: a->11 b->10", [11, 10, 11, 11, 10, 11]),
        ("a->abc, b->, c->a", [0, 1, 2, 0, 0, 1]),
        ("a->abc b->\u03b5 c->a", [0, 1, 2, 0, 0, 1]),
        ("{0: [0, 1], 1: [0]}", [0, 1, 0, 0, 1, 0]),
    ],
)
def test_typed_rules(text, terms):
    assert rudin.load(text)[:6].tolist() == terms


def test_a_number_that_may_be_a_word_is_noted():
    notes = []
    rudin.load("a->ab b->a coding: a->11 b->10", notify=notes.append)
    assert [note.partition("(")[2] for note in notes] == [
        "line 1: 11 is one term; for a word, write 1 1)"
    ]


def test_signs_become_elements_on_request():
    u = rudin.load("a->ab b->a coding: a->1 b->-1", group="Z2")
    assert u == rudin.load("fibonacci")


def test_drawings_show_the_rules():
    u = rudin.load("chacon")
    assert '0 -> 0 [label="0,1,3"]' in rudin.export(u, "dot")
    assert "node {0,1,3} (q0)" in rudin.export(u, "tikz")
    assert "0 & 0 0 1 0 & 0" in rudin.export(u, "latex")


@pytest.mark.skipif(not os.environ.get("WALNUT_JAR"), reason="set WALNUT_JAR to try Walnut")
def test_walnut_confirms_an_export_and_a_count(tmp_path):
    for folder in ("Word Automata Library", "Automata Library", "Result", "Custom Bases"):
        (tmp_path / folder).mkdir()
    u, pell = rudin.load("fibonacci-thue-morse"), rudin.load(digit_sum("msd_pell", "012"))
    for name, v in {"U": u, "V": u.along(2, 1) + u, "P": pell, "Q": pell.along(3, 2)}.items():
        rudin.export(v, "walnut", tmp_path / "Word Automata Library" / f"{name}.txt")
    script = [
        "ost fib [0 2] [1]",
        "ost pell [0] [2]",
        'eval a "?msd_fib An V[n]=@0 <=> U[2*n+1]=U[n]"',
        'eval b "?msd_fib An V[n]=@0 <=> U[2*n]=U[n]"',
        'eval c "?msd_pell An Q[n]=P[3*n+2]"',
        'eval d N "?msd_fib n<N & U[n]=U[n+7]"',
        "exit;\n",
    ]
    command, text = ["java", "-jar", os.environ["WALNUT_JAR"]], ";\n".join(script)
    out = subprocess.run(command, input=text, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall("TRUE|FALSE", out) == ["TRUE", "FALSE", "TRUE"]
    maple = (tmp_path / "Result" / "d.mpl").read_text()
    row, *matrices, column = (
        np.array(json.loads(found), object) for found in re.findall(r"\((\[[^;]*\])\);", maple)
    )
    for digit in [0] * len(row) + zeckendorf(10**30):
        row = row @ matrices[digit]
    assert row @ column == rudin.correlation(u, [7], 10**30, difference=True).counts[0]


@pytest.mark.skipif(not os.environ.get("SAGE_PYTHON"), reason="set SAGE_PYTHON to try SageMath")
def test_sagemath_runs_an_export():
    u = rudin.load("a->ab b->c c->a coding: a->0 1, b->2, c->[]")
    script = f"import sage.all__sagemath_combinat\n{rudin.export(u, 'sage')}print(list(word[:99]))"
    run = subprocess.run(
        [os.environ["SAGE_PYTHON"], "-"], input=script, capture_output=True, text=True
    )
    assert run.stdout == f"{u[:99].tolist()}\n", run.stderr
