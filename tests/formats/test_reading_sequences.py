"""Terms, morphisms and automata as their users keep them, and what rudin itself writes."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import rudin
from rudin import load

MORSE = [0, 1, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0]
COMMAS = ",".join(map(str, MORSE))


def read(text, **options):
    notes = []
    return load(text, notify=notes.append, **options), "\n".join(notes)


def b_file(first, terms=MORSE, cell=" "):
    return "".join(f"{n}{cell}{term}\n" for n, term in enumerate(terms, first))


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        (f"%I A000000\n%S A000000 {COMMAS[:16]}\n%T A000000 {COMMAS[16:]}\n%O A000000 1,2", 1),
        (f"%S {COMMAS}\n%N Fixed by 0->01, 1->10.\n%O -2,1", -2),
        (f"%S A000000 5,5\n%V A000000 {COMMAS}", 0),
        (json.dumps([{"number": 1, "data": COMMAS, "offset": "1,3"}], indent=2), 1),
        (json.dumps({"greeting": "hello", "results": [{"data": COMMAS, "offset": "0,1"}]}), 0),
        (f"A000000 ,{COMMAS},", 0),
        ("# a b-file\n" + b_file(-3), -3),
        (b_file(10**30), 10**30),
        (",0\n" + b_file(0, cell=","), 0),
        ("n,u(n)\n" + b_file(7, cell=",") + "dtype: int64", 7),
        (COMMAS + ", ...", 0),
        (f"[{COMMAS}, \u2026]", 0),
        (f"u = {COMMAS[:10]}\n{COMMAS[10:]}...", 0),
        ("Terms: " + COMMAS.replace(",", " "), 0),
        (f"x <- c({COMMAS})", 0),
        (" [1] 0 1 1 0 1 0 0 1 1 0\n[11] 0 1 0 1 1 0", 0),
        ("0110 1001 1001 0110", 0),
        ("01101 00110\n01011 0", 0),
        ("word: 0110100110010110...", 0),
        ("0110100\n1100101\n10", 0),
        ("n," + ",".join(map(str, range(1, 17))) + f"\nu(n),{COMMAS}", 1),
        ("| u |\n| - |\n" + "".join(f"| {term} |\n" for term in MORSE), 0),
    ],
)
def test_ways_to_write_terms(text, offset):
    for entries in (None, "terms"):
        u = load(text, entries=entries)
        assert (u.values.tolist(), u.offset) == (MORSE, offset)


def test_blocks_without_a_leading_zero_and_numbers_that_look_like_them():
    assert load("1101 1001 110").values.tolist() == [1, 1, 0, 1, 1, 0, 0, 1, 1, 1, 0]
    assert load("1101, 1001").values.tolist() == [1101, 1001]
    assert load("10 11 12 13").values.tolist() == [10, 11, 12, 13]
    assert load("12 21", entries="digits").values.tolist() == [1, 2, 2, 1]


def test_a_gap_in_a_column_is_named():
    u, notes = read("0\n0\n\n1\n0\n")
    assert (u.values.tolist(), "line 3" in notes) == ([0, 0, 1, 0], True)


def test_terms_before_zero_are_kept():
    u = load(b_file(-2))
    assert (u[-2], u[:3].tolist()) == (0, MORSE[2:5])
    assert sum(rudin.correlation(u, [1]).counts.values()) == 15


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b_file(0).replace("5 0\n", "", 1), "index 6 follows 4"),
        (b_file(0).replace("5 0\n", "5\n", 1), "line 6: a b-file has an index and a term"),
        ("0, 1, ..., 1, 0", "left out"),
        ("0,1,1,0,...\n0,0,0,1,...", "--index"),
        ("A000001 ,0,1,1,0,\nA000002 ,0,0,0,1,", "--index"),
        ("%S A000000 0,1,,1", "missing"),
        ("[0, 1,, 1]", "missing"),
        ("[1] 0 1 1\n[7] 0 1", "out of step"),
        ('{"terms": [0, 1], "terms": [1]}', "twice"),
        ("0 -> 0\n1 -> 0", "a coding"),
        ("00->0110, 01->0101, 10->1010, 11->1001", "blocks of 2 letters"),
        ("{0 -> {{0,0,1},{0,1,1}}, 1 -> {{1,1,0},{1,0,0}}}", "squares or cubes"),
        ("{0, 1}\n\n0\n0 -> 0 / 1\n1 -> 0 / 0", "a transducer"),
        ("msd_2\n0 2\n0 -> 0", "missing transition"),
        ('morphism f "0->01 1->10";\nmorphism g "0->01 1->00";', "--index"),
        (rudin.export(load("thue-morse"), "dot"), "drawing"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(rudin.InputError, match=cause):
        load(text, entries="terms")


STATES = "\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n"


@pytest.mark.parametrize(
    "text",
    [
        *(header + STATES for header in ("msd2", "msd", "lsd", "Thue and Morse\nmsd_2")),
        'morphism mu "0->01 1->10";\npromote T mu;',
        'morphism f "0->01 1->20 2->10";\nmorphism c "0->0 1->1 2->1";\nimage T c F;',
        "sage: m = WordMorphism('a->ab,b->ba')",
        "WordMorphism: a->ab, b->ba",
        "WordMorphism('b->ba,a->ab').fixed_point('a')",
        "WordMorphism({0: [0, 1], 1: [1, 0]})",
        "mu = {\n 'a': 'ab',\n 'b': 'ba',\n}",
        '{"a": "ab", "b": ["b", "a"]}',
        "{0 -> {0, 1}, 1 -> {1, 0}}",
        "Nest[Flatten[# /. {1 -> {1, 0}, 0 -> {0, 1}}] &, {0}, 7]",
        "SubstitutionSystem[{1 -> {1, 0}, 0 -> {0, 1}}, {0}, {6}]",
        'SubstitutionSystem[{"b" -> "ba", "a" -> "ab"}, "ab", 6]',
        "0->01 and 1->10",
        "0->0[10] 10->[10]0\n0->0 10->1",
        "a |--> ab\nb |--> ba\n(Thue, 1912)",
        "$0 \\mapsto 01, 1 \\mapsto 10$.",
        "0->0110\n1001\n1->1001\n0110",
        "# note\n" + rudin.export(load("thue-morse"), "json") + "# end",
        rudin.export(load("thue-morse"), "sage"),
        rudin.export(load("thue-morse"), "latex"),
    ],
)
def test_ways_to_write_thue_morse(text):
    assert load(text, group="Z2")[:16].tolist() == MORSE


def test_nested_images_make_a_plane():
    u = load("{0 -> {{0,1},{1,0}}, 1 -> {{1,0},{0,1}}}")
    assert u.terms((4, 4)).tolist() == [[a ^ b for b in MORSE[:4]] for a in MORSE[:4]]


def test_an_acceptor_gets_its_dead_state():
    u, notes = read("msd_2\n\n0 0\n0 -> 0\n1 -> 1\n\n1 1\n0 -> 1\n")
    assert (u[:9].tolist(), "dead state" in notes) == ([0, 1, 1, 0, 1, 0, 0, 0, 1], True)


def test_the_start_letter(cli):
    first = cli("terms", "1->10 0->01", "--count", 4)
    assert (first.out, "--start-letter" in first.err) == ("1 0 0 1\n", True)
    chosen = cli("terms", "1->10 0->01", "--count", 4, "--start-letter", 0)
    assert (chosen.out, chosen.err) == ("0 1 1 0\n", "")
    assert "Start with '0'" in cli("terms", "0->01 1->00", "--count", 4, "--start-letter", 1).err
    assert cli("terms", "thue-morse", "--count", 4, "--start-letter", 1).code == 2


def test_a_morphism_from_a_string():
    assert rudin.Morphism("a->ab,b->ba")[:16].tolist() == MORSE
    for bad in ("a->ab->b", {"a": 1}, 7):
        with pytest.raises(rudin.InputError):
            rudin.Morphism(bad)


def test_signs_keep_their_terms_and_count_as_z2():
    u, notes = read(b_file(0, [1, 1, 1, -1, 1, 1, -1, 1]))
    assert (u[:4].tolist(), rudin.correlation(u, [1]).signed()) == ([1, 1, 1, -1], -1)
    assert "-1 as 1" in notes
    for text in ("msd_2\n0 1\n0 -> 0\n1 -> 1\n1 -1\n0 -> 1\n1 -> 0", "a->ab b->ba a->1 b->-1"):
        for options in ({}, {"entries": "signs"}, {"group": "Z2"}):
            v = load(text, **options)
            assert v[:2].tolist() == ([0, 1] if options else [1, -1])
            assert rudin.correlation(v, [1]).signed() == Fraction(-1, 3)
            assert rudin.correlation(v, [1], difference=True).frequencies[0] == Fraction(1, 3)
            assert rudin.phases(v, 4).tolist() == [1, -1, -1, 1]


SUFFIXES = ["json", "csv", "tsv", "txt", "npy", "npz", "mat", "xlsx", "csv.gz"]


@pytest.mark.parametrize("suffix", [*SUFFIXES, "b"])
@pytest.mark.parametrize(
    ("name", "character"), [("z3-base6", None), ("thue-morse", 1), ("z3-base6", 1)]
)
def test_written_terms_are_read_back(tmp_path, suffix, name, character):
    u, path = load(name), tmp_path / f"t.{suffix}"
    if name == "z3-base6" and character and suffix in ("xlsx", "b"):
        with pytest.raises(rudin.InputError, match="npy"):
            rudin.write_terms(u, path, 50, character=character)
        return
    rudin.write_terms(u, path, 50, 10**30, character=character)
    assert (load(path, group=u.group).values == u.terms(50, 10**30)).all()


@pytest.mark.parametrize("suffix", [*SUFFIXES, "tex"])
def test_written_matrices_are_read_back(cli, suffix):
    built = cli("matrix", "build", "--group", "Z3", "--size", 6, "-o", f"m.{suffix}", "--json").json
    assert load(f"m.{suffix}", group="Z3").weights.tolist() == built["matrix"]


@pytest.mark.parametrize("as_json", [[], ["--json"]])
def test_printed_answers_are_read_back(cli, as_json):
    built = cli("matrix", "build", "--group", "Z3", "--size", 12, *as_json).out
    assert load(built, group="Z3") == load("matrix:Z3:12")
    classes = cli("matrix", "classify", "--group", "Z3", "--size", 9, *as_json).out
    assert len(rudin.load_matrices(classes, group="Z3")) == 3


def test_the_sequence_of_a_certificate_or_a_fit(cli):
    cli("decide", "z4-base2", "--certificate", "proof.json")
    assert load("proof.json") == load("z4-base2")
    assert load(cli("identify", COMMAS, "--json").out)[:16].tolist() == MORSE


@pytest.mark.parametrize("name", ["finds.jsonl", "finds.jsonl.gz", "finds.json"])
def test_a_find_is_picked_from_a_file_past_the_limit(tmp_path, monkeypatch, name):
    census = rudin.run_census(2, "Z2", 3)
    rudin.write_finds(census, tmp_path / name)
    if name == "finds.json":
        assert len(json.loads(Path(tmp_path, name).read_text())) == 40
    else:
        monkeypatch.setitem(rudin.limits.LIMITS, "bytes of input", 300)
    assert [load(tmp_path / name, line=n + 1) for n in range(40)] == list(census.finds())
