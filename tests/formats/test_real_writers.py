"""What NumPy, pandas, SciPy and SymPy write is read as the same data by every command."""

import io
import os
import re

import numpy as np
import pandas
import pytest
import scipy.io
import sympy
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rudin

many = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", example_count(25))))
KINDS = {
    "elements": lambda random, shape: random.integers(5, size=shape),
    "signs": lambda random, shape: random.choice([-1, 1], shape),
    "integers": lambda random, shape: random.integers(-99, 100, shape),
    "whole floats": lambda random, shape: random.choice([-1.0, 1.0], shape),
    "real": lambda random, shape: random.normal(size=shape),
    "wide": lambda random, shape: random.normal(size=shape) * 10.0 ** random.integers(-6, 7, shape),
    "complex": lambda random, shape: random.normal(size=(*shape, 2)) @ [1, 1j],
    "phases": lambda random, shape: np.exp(2j * np.pi * random.integers(7, size=shape) / 7),
    "gaussian": lambda random, shape: random.integers(-2, 3, (*shape, 2)) @ [1, 1j],
}
SHAPES = [(3,), (4,), (7,), (9,), (16,), (36,), (200,), (2, 8), (8, 2), (3, 3), (6, 6), (4, 30)]


@st.composite
def arrays(draw):
    kind, shape = draw(st.sampled_from(list(KINDS))), draw(st.sampled_from(SHAPES))
    x = KINDS[kind](np.random.default_rng(draw(st.integers(0, 10**6))), shape)
    # A column that counts is an index to any reader, and so is a row a header.
    for line in [x[0], x[:, 0]] if x.ndim > 1 else []:
        assume(np.count_nonzero(np.diff(line) != 1) > len(line) // 4)
    return x


def saved(function):
    def write(x):
        file = io.BytesIO()
        function(file, x)
        return file.getvalue()

    return write


def frame(x, named=False):
    table = pandas.DataFrame(x)
    return table.rename(columns="c{}".format) if named else table


def printable(x, named=False):
    """For Markdown, whose writer would drop the imaginary parts."""
    return frame(x.astype(str) if x.dtype.kind == "c" else x, named)


def exact(x):
    def number(z):
        real, imag = (int(p) if p == int(p) else float(p) for p in (z.real, z.imag))
        return sympy.sympify(real) + sympy.I * imag

    return sympy.Matrix(np.vectorize(number, otypes=[object])(x))


DEFAULTS = {
    "print": str,
    "repr": repr,
    "list": lambda x: str(x.tolist()),
    "savetxt": saved(np.savetxt),
    "savetxt with commas": saved(lambda file, x: np.savetxt(file, x, delimiter=",", header="x")),
    "save": saved(np.save),
    "savez": saved(np.savez),
    "savemat": saved(lambda file, x: scipy.io.savemat(file, {"x": x})),
    "to_csv": lambda x: frame(x).to_csv(),
    "to_csv with tabs": lambda x: frame(x).to_csv(sep="\t"),
    "to_csv with names": lambda x: frame(x, named=True).to_csv(),
    "to_csv with only names": lambda x: frame(x, named=True).to_csv(index=False),
    "to_csv with no labels": lambda x: frame(x).to_csv(header=False, index=False),
    "to_csv with words before rows": lambda x: frame(x).rename("r{}".format).to_csv(),
    "to_markdown": lambda x: printable(x).to_markdown(),
    "to_markdown with names": lambda x: printable(x, True).to_markdown(),
    "to_markdown with no index": lambda x: printable(x).to_markdown(index=False),
    "to_latex": lambda x: frame(x).to_latex(),
    "to_latex with names": lambda x: frame(x, named=True).to_latex(),
    "to_latex with no index": lambda x: frame(x).to_latex(index=False),
    "to_latex with no labels": lambda x: frame(x).to_latex(index=False, header=False),
    "to_excel": saved(lambda file, x: frame(x).to_excel(file)),
    "to_excel with names": saved(lambda file, x: frame(x, named=True).to_excel(file)),
    "to_excel with no labels": saved(
        lambda file, x: frame(x).to_excel(file, header=False, index=False)
    ),
    "SymPy's str": lambda x: str(exact(x)),
    "SymPy's repr": lambda x: repr(exact(x)),
    "SymPy's latex": lambda x: sympy.latex(exact(x)),
    "SymPy's list": lambda x: str(exact(x).tolist()),
}
# These leave labels that only their counting tells from entries.
UNMARKED = {
    "to_csv with no index": lambda x: frame(x).to_csv(index=False),
    "to_csv with no header": lambda x: frame(x).to_csv(header=False),
    "to_latex with no header": lambda x: frame(x).to_latex(header=False),
    "to_excel with no index": saved(lambda file, x: frame(x).to_excel(file, index=False)),
    "to_excel with no header": saved(lambda file, x: frame(x).to_excel(file, header=False)),
}


def readings(path, x):
    """What each way in makes of the file, as a question."""
    yield lambda notes: rudin.load_signal(path, notify=notes.append)
    if x.ndim == 2:
        yield lambda notes: rudin.load_code(path, columns=False, notify=notes.append)
    if x.dtype.kind == "i" and x.ndim == 1:
        yield lambda notes: rudin.load(path, notify=notes.append).values
    if x.dtype.kind == "i" and x.min() >= 0 and x.ndim == 2 and len(x) == len(x.T):
        yield lambda notes: rudin.load_matrix(path, group="Z100", notify=notes.append)[0]


def test_a_bare_unit_in_a_padded_column():
    x = np.array([2 - 2j, 1j, -2 - 1j])
    assert agree(rudin.load_signal(repr(exact(x)), notify=id), x)


def written(folder, content):
    (path := folder / "data").write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def agree(found, x):
    return found.shape == x.shape and np.allclose(found, x, rtol=1e-3, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("writer", DEFAULTS)
@many
@given(arrays())
def test_default_outputs_are_read(tmp_path, writer, x):
    path = written(tmp_path, DEFAULTS[writer](x))
    for reading in readings(path, x):
        try:
            messages = []
            assert agree(reading(messages), x)
            # Only where the first entries happen to count may the labels be in doubt.
            doubts = [text for text in messages if text.startswith("warning")]
            assert all(re.search("taken for (an )?entr|may be the length", text) for text in doubts)
        except rudin.InputError as error:  # 3,4 on every line may be 3.4
            assert (x.shape[1:], "decimal comma" in str(error)) == ((2,), True), error


@pytest.mark.parametrize("writer", UNMARKED)
@many
@given(arrays())
def test_labels_that_only_count_are_taken_off(tmp_path, writer, x):
    path = written(tmp_path, UNMARKED[writer](x))
    # A 0 above whole numbers is a term like any other, and a sheet keeps no decimal points.
    assume(x.ndim > 1 or "index" not in writer or ("csv" in writer and x.dtype.kind != "i"))
    for reading in readings(path, x):
        try:
            notes = []
            found = reading(notes)
        except rudin.InputError as error:
            assert "counts the rows" in str(error) or "decimal comma" in str(error)
        else:
            assert agree(found, x) or re.search("^warning: .* taken for (an )?entr", notes[0])


@settings(many, max_examples=example_count(10) * many.max_examples)
@given(
    arrays(),
    st.sampled_from([str, repr]),
    st.fixed_dictionaries(
        {},
        optional={
            "precision": st.integers(4, 17),
            "linewidth": st.sampled_from([30, 40, 120, 10**4]),
            "sign": st.sampled_from("+ "),
            "suppress": st.just(True),
            "floatmode": st.sampled_from(["fixed", "unique", "maxprec_equal"]),
            "threshold": st.just(100),
        },
    ),
)
def test_numpy_with_its_print_options(tmp_path, x, show, options):
    with np.printoptions(**options):
        path = written(tmp_path, text := show(x))
    for reading in readings(path, x):
        if "..." in text:
            with pytest.raises(rudin.InputError, match="left out"):
                reading([])
        else:
            assert agree(reading([]), x)


@many
@given(arrays())
def test_the_commands_agree_with_the_functions(cli, tmp_path, x):
    assume(x.ndim == 1 and x.dtype.kind != "i")
    path = written(tmp_path, frame(x).to_csv())
    energy = rudin.sidelobes(x).to_json()["merit_factor"]
    assert cli("sidelobes", path, "--json").json["merit_factor"] == energy
    figures = cli("codes", "figures", path, "--json").json
    assert figures["merit_factor"] == pytest.approx(rudin.merit(x).merit_factor)


def test_what_scipy_writes_in_other_formats_is_refused_by_name(tmp_path):
    with pytest.raises(rudin.InputError, match="Matrix Market"):
        rudin.load_signal(written(tmp_path, saved(scipy.io.mmwrite)(np.array([[1j, 2], [3, 4]]))))


def listed(between, form="{}"):
    return lambda word: form.format(between.join(word))


def spelt(rule, between, whole="{}", image="".join):
    return lambda rules: whole.format(between.join(rule.format(a, image(w)) for a, w in rules))


FORMS = [
    spelt("{}->{}", " "),
    spelt("{} -> {}", ", "),
    spelt("{} --> {}", "\n"),
    spelt("{} \u21a6 {}", "; ", image=listed(",")),
    spelt("{} -> {}", ", ", image=listed(" ")),
    spelt("f({}) = {}", ", "),
    spelt("{1}", "/"),
    spelt("{}->{}", " ", 'morphism h "{}";'),
    spelt("{}->{}", ",", "WordMorphism('{}')"),
    spelt("'{}': '{}'", ", ", "{{{}}}"),
    spelt('"{}": "{}"', ", ", "{{{}}}"),
    spelt("{} -> {}", ", ", "{{{}}}", listed(", ", "{{{}}}")),
    spelt("{} \\mapsto {}", ", \\quad ", "$\\sigma\\colon {}$"),
    spelt(
        "\\mathtt{{{}}} &\\longmapsto \\mathtt{{{}}}",
        " \\\\\n",
        "\\begin{{align*}}\n{}\n\\end{{align*}}",
    ),
]
BEFORE = ["", "The morphism\n", "Example 1.\n\n", "# 0 -> 1\n", "On an alphabet of 3 letters:\n"]
AFTER = [
    "",
    "\nIt is primitive.",
    "\n\nSee J. Des. 12 (1972), 34-56.",
    "\n% 1 -> 0",
    "\n(Thue, 1912)",
]
STARTS = [
    "Trajectory of {1} under the morphism {0}.",
    "Fixed point of the morphism {0}, starting with {1}.",
    "Fixed point of {0}; starting from a(1) = {1}.",
    "Start with {1} and repeatedly substitute {0}.",
    "{1}-limiting word of the morphism {0}, a word of some note.",
]


@st.composite
def morphisms(draw):
    """Rules in which the image of each letter begins with it."""
    letters = draw(st.sampled_from(["01", "012", "123", "ab", "abcd"]))
    return [(a, a + draw(st.text(letters, min_size=1, max_size=4))) for a in letters]


def fixed_point(rules, word):
    letters = [a for a, _ in rules]
    while len(word) < 30:
        word = "".join(dict(rules)[a] for a in word)
    return [int(a) if a.isdigit() else letters.index(a) for a in word[:30]]


@settings(many, max_examples=example_count(12) * many.max_examples)
@given(morphisms(), st.sampled_from(FORMS), st.sampled_from(BEFORE), st.sampled_from(AFTER))
def test_a_morphism_among_prose(tmp_path, rules, form, before, after):
    u = rudin.load(written(tmp_path, before + form(rules) + after), notify=id)
    assert u[:30].tolist() == fixed_point(rules, rules[0][0])


@settings(many, max_examples=example_count(8) * many.max_examples)
@given(morphisms(), st.sampled_from(FORMS[:6]), st.sampled_from(STARTS), st.data())
def test_the_letter_that_a_sentence_starts_from(rules, form, sentence, data):
    start, notes = data.draw(st.sampled_from(rules))[0], []
    u = rudin.load(sentence.format(form(rules), start), notify=notes.append)
    assert u[:30].tolist() == fixed_point(rules, start)
    assert (len(notes), f'was read as "{start} -> ' in notes[0]) == (1, True)
