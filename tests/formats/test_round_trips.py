"""Whatever rudin writes, each reader gives back the same data or a refusal that names the cause."""

import numpy as np
import pytest
from definitions import block_additives, sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin

ARRAYS = ["txt", "csv", "tsv", "json", "npy", "npz", "mat", "xlsx", "csv.gz"]
few = settings(max_examples=example_count(6))


def signal(path, **options):
    return rudin.load_signal(path, notify=id, **options)


def same_or_refused(read, expected, *causes):
    try:
        found = read()
    except rudin.InputError as error:
        assert any(cause in str(error) for cause in causes), error
    else:
        assert np.shape(found) == np.shape(expected)
        assert np.allclose(found, expected, atol=1e-7)


def written(write, *arguments, **options):
    """False if the format cannot hold this, which the error then says."""
    try:
        write(*arguments, **options)
    except rudin.InputError as error:
        assert ".npy" in str(error)
        return False
    return True


@pytest.mark.parametrize("suffix", [*ARRAYS, "b"])
@few
@given(block_additives((1,), ["Z2", "Z3", "Z4"]), st.integers(5, 300), st.sampled_from([None, 1]))
def test_a_line_of_terms(tmp_path, suffix, u, count, character):
    path = tmp_path / f"t.{suffix}"
    if written(rudin.write_terms, u, path, count, character=character):
        data = u[:count] if character is None else rudin.phases(u, count)
        same_or_refused(lambda: signal(path), data)
        entries = None if character is None else "roots"
        same_or_refused(lambda: rudin.load(path, group=u.group, entries=entries).values, u[:count])
        same_or_refused(lambda: rudin.load_matrix(path, group=u.group), None, "no matrix", "square")


@pytest.mark.parametrize("suffix", ARRAYS)
@few
@given(block_additives((2,), ["Z2", "Z3"]), st.sampled_from([(8, 8), (4, 9), (9, 4)]))
def test_a_plane_of_terms(tmp_path, suffix, u, box):
    path = tmp_path / f"t.{suffix}"
    if written(rudin.write_terms, u, path, box, character=1):
        same_or_refused(lambda: signal(path), rudin.phases(u, box))
    rudin.write_terms(u, path, box)
    terms, options = u.terms(box), {"group": u.group, "notify": id}
    same_or_refused(lambda: rudin.load_matrix(path, rectangular=True, **options)[0], terms)
    same_or_refused(lambda: rudin.load(path, entries="terms", **options).values, terms.ravel())
    if suffix in ("json", "npz", "mat", "xlsx"):  # these say that they hold terms
        with pytest.raises(rudin.InputError, match="terms of a box"):
            rudin.load(path, **options)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [*ARRAYS, "tex", "printed"])
@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("codes golay --length 10", rudin.golay_pair(10)),
        ("codes golay --length 2", rudin.golay_pair(2)),
        ("codes complete --size 4 --level 2", rudin.complete_code(4, 2)),
        ("codes complete --size 2 --level 1", rudin.complete_code(2, 1)),
        ("codes complete --size 3 --level 1x1", rudin.complete_code(3, (1, 1))),
        ("matrix build --group Z2 --size 12 --signs", rudin.hadamard(12)),
    ],
)
def test_codes(cli, suffix, words, code):
    if suffix == "printed":
        source = cli(*words.split(), "--json").out
    elif (run := cli(*words.split(), "-o", source := f"c.{suffix}")).code:
        assert "End the name in .npy" in run.err
        return
    same_or_refused(lambda: signal(source), code)
    row = (0, 1)[: code.ndim - 1]
    found = cli("codes", "figures", source, "--row", "x".join(map(str, row)), "--json").json
    assert found["merit_factor"] == pytest.approx(rudin.merit(code[row]).merit_factor)
    if words.startswith("codes golay --length 10"):
        cli("weave", "rudin-shapiro", "--blocks", source, "-o", "w.json")
        woven = rudin.weave(rudin.load("rudin-shapiro"), (code < 0) * 1)
        assert rudin.equal(rudin.load("w.json"), woven)


@pytest.mark.parametrize("suffix", ARRAYS)
@pytest.mark.parametrize("name", ["thue-morse", "queffelec:3"])
def test_an_autocorrelation(tmp_path, suffix, name):
    found, path = rudin.autocorrelation(rudin.load(name), range(9), 50), tmp_path / f"c.{suffix}"
    if written(rudin.write_autocorrelation, found, path):
        causes = "no plane", "an autocorrelation", "is no number"
        same_or_refused(lambda: signal(path), np.asarray(found), *causes)


@pytest.mark.parametrize("size", [2, 3])
def test_sound(tmp_path, size):
    x = rudin.complete_code(size, 3)[0, 1]
    rudin.write_wave(tmp_path / "x.wav", x, 8000)
    same_or_refused(lambda: signal(tmp_path / "x.wav"), x)
    terms = rudin.load(tmp_path / "x.wav", group=size, notify=id).values
    assert np.allclose(np.exp(2j * np.pi * terms / size), x)


@pytest.mark.parametrize("to", ["json", "walnut", "morphism", "latex", "sage", "dot", "tikz"])
@settings(max_examples=example_count(15))
@given(sequences())
def test_an_export(to, u):
    if to == "sage" and u.dimension > 1:
        return
    text, box = rudin.export(u, to), (9,) * u.dimension
    options = {"group": u.group, "dimension": u.dimension, "notify": id}
    same_or_refused(lambda: rudin.load(text, **options).terms(box), u.terms(box), "a drawing")
    if to != "latex":
        same_or_refused(lambda: signal(text), None, "endless sequence", "a drawing")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("terms plane-1 --count 8x8 -o out.png", "a picture"),
        ("plot terms thue-morse -o out.svg", "a picture"),
        ("plot terms thue-morse -o out.pdf", "a picture"),
        ("census --base 2 --group Z2 --rank 2 --checkpoint out.db", "a database"),
    ],
)
def test_what_is_not_read_back(cli, words, cause):
    cli(*words.split())
    for command in ("analyze", "codes figures", "matrix check"):
        assert cause in cli(*command.split(), words.split()[-1]).err
