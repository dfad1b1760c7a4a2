import math
from collections import defaultdict
from pathlib import Path

import measure_definitions as defined
import numpy as np
import pytest
from definitions import characters, psi, sequences
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import has_few_carries, random_morphic

import rudin
from rudin import TermList, load, measures
from rudin.limits import try_within_budget
from rudin.pseudorandomness import gowers, walks
from rudin.pseudorandomness.far_correlation import far_correlation
from rudin.sequences.characters import Character

T, R = load("thue-morse"), load("rudin-shapiro")
WALKS = "well_distribution", "correlation_2", "correlation_3"


def value(u, name, length=None):
    return getattr(measures(u, length, only=name), name).value


def reached(e, found, offset=0):
    """The sum at the place that a measure names."""
    terms = defined.products(e, found.shifts) if found.shifts else e
    chosen = terms[found.start - offset :: found.step or 1][: found.count]
    assert len(chosen) == found.count
    return abs(sum(chosen))


@st.composite
def words(draw, letters, longest, shortest=1):
    """Random words, and periodic ones with a few changes."""
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    length = random.randint(shortest, longest + 1)
    word = np.resize(random.randint(letters, size=random.choice([length, 1, 3, 7])), length)
    word[random.randint(length, size=random.randint(3))] = random.randint(letters)
    return word.tolist()


@given(words(2, 20), st.integers(-3, 3))
def test_the_greatest_sums_are_as_defined(bits, offset):
    e, found = [1 - 2 * x for x in bits], measures(TermList(bits, group=2, offset=offset))
    expected = defined.well_distribution(e), defined.correlation(e, 2), defined.correlation(e, 3)
    for name, greatest in zip(WALKS, expected, strict=True):
        assert getattr(found, name).value == greatest == reached(e, getattr(found, name), offset)


@settings(max_examples=example_count(12))
@given(words(2, 1500, 130))
def test_sums_over_many_words_and_long_rows(bits):
    e = [1 - 2 * x for x in bits]
    with pytest.MonkeyPatch.context() as patch:
        for name, size in ("_LONG_ROW", 3), ("_SHIFTS_AT_ONCE", 100), ("_SIGNS_AT_ONCE", 4000):
            patch.setattr(walks, name, size)
        found = measures(TermList(bits, group=2), only=WALKS[:2])
    assert found.correlation_2.value == defined.correlation_of_many(e, 2)
    assert found.correlation_2.value == reached(e, found.correlation_2)
    assert measures(TermList(bits[:300], group=2)).well_distribution.value == (
        defined.well_distribution(e[:300])
    )
    assert (
        found.well_distribution
        == measures(TermList(bits, group=2), only=WALKS[0]).well_distribution
    )


@pytest.mark.parametrize("seed", range(3))
def test_order_three_over_several_words(seed):
    e = np.random.RandomState(seed).choice([1, -1], 200).tolist()
    assert value(TermList(e), "correlation_3") == defined.correlation_of_many(e, 3)


@given(
    st.sampled_from([(2, 9), (3, 6), (5, 4)]).flatmap(lambda x: st.tuples(st.just(x[0]), words(*x)))
)
def test_linear_complexity(case):
    p, word = case
    assert value(TermList(word, group=p), "linear_complexity") == defined.linear_complexity(word, p)


@given(words(2, 60) | words(5, 200) | words(2, 4))
def test_maximum_order_complexity(word):
    found = value(TermList([7 * x for x in word]), "maximum_order_complexity")
    assert found == defined.maximum_order_complexity(word)


@given(sequences([1]), st.sampled_from([(2, 14), (3, 6)]), st.data())
def test_cube_sums_are_as_defined(u, case, data):
    order, length, c = case[0], data.draw(st.integers(1, case[1])), data.draw(characters(u))
    weights = list(defined.cube_weights(psi(u, length, c).tolist(), order))
    listed = TermList(u[:length], group=u.group)
    found = getattr(measures(listed, character=c), f"gowers_{order}")
    assert complex(found.value) == pytest.approx(sum(weights))
    assert found.norm**2**order == pytest.approx(sum(weights).real / len(weights))


@settings(max_examples=example_count(15))
@given(sequences([1]), st.integers(30, 400), st.integers(0, 10**6))
def test_the_engine_and_the_terms_give_the_same_cube_sums(u, length, seed):
    for v in u, random_morphic(seed, group=3, wanted=has_few_carries)[0]:
        exact = try_within_budget(gowers.summand(v, 2, 1).by_engine, (length,), divisor=20)
        assert exact in (None, value(TermList(v[:length], group=v.group), "gowers_2"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["queffelec:3", "z4-base2", "paperfolding", "fibonacci"])
def test_the_same_at_order_three(name, monkeypatch):
    monkeypatch.setattr(gowers, "_ENTRIES_AT_ONCE", 99)
    u = load(name)
    assert gowers.summand(u, 3, 1).by_engine((19,)) == value(TermList(u[:19]), "gowers_3")


def test_sums_of_squares_past_the_floats():
    assert value(TermList(np.zeros(10**6 + 1, int), group=2), "gowers_2", 10**6 + 1) == sum(
        (10**6 + 1 - abs(r)) ** 2 for r in range(-(10**6), 10**6 + 1)
    )


@settings(max_examples=example_count(40))
@given(sequences([1]), st.integers(1, 700))
def test_the_correlation_from_the_digits(u, length):
    u = u.recode(lambda letter: letter % 2, group=2)
    found = try_within_budget(far_correlation, Character.of(u, 1), length, divisor=40)
    assume(found)
    e = (1 - 2 * u[:length].astype(int)).tolist()
    assert found.value == defined.correlation_of_many(e, 2)
    if found.value:
        place = rudin.Measure(0, 0, found.start, found.terms, shifts=found.gaps)
        assert reached(e, place) == found.value


def test_the_correlation_at_huge_lengths():
    assert value(T, "correlation_2", 2**100) == 2**99
    found = measures(R, 2**64, only="correlation_2").correlation_2
    (shift,), end = found.shifts, found.start + found.count
    sums = [rudin.autocorrelation(R, shift, n + shift)[shift] for n in (found.start, end)]
    assert found.value == abs(sums[1] - sums[0]) == 2**62


@pytest.mark.parametrize(
    ("u", "name", "values"),
    [
        (T, "well_distribution", [6, 9, 18, 27, 54, 81, 162]),
        (R, "well_distribution", [7, 8, 15, 16, 31, 34, 63]),
        (T, "correlation_2", [2**m // 2 for m in range(4, 16)]),
        (R, "correlation_2", [5, 9, *(2**m // 4 for m in range(6, 16))]),
        (T, "correlation_3", [6, 12, 18, 36, 54, 108, 162]),
        (R, "correlation_3", [7, 13, 24, 35, 60, 106, 154]),
    ],
)
def test_known_values_at_powers_of_two(u, name, values):
    assert [value(u, name, 2**m) for m in range(4, 4 + len(values))] == values


def test_the_formulas_of_merai_sun_and_winterhof():
    for n in [*range(25, 130), *range(1270, 1290), 10**4]:
        assert value(T, "linear_complexity", n) == 2 * ((n + 2) // 4)
        linear = 6 * (n // 12) + 4 if 4 <= n % 12 <= 9 else 6 * ((n + 2) // 12)
        assert value(R, "linear_complexity", n) == linear
        for u, divisor in (T, 5), (R, 6):
            power = 2 ** math.ceil(math.log2(n / divisor))
            assert value(u, "maximum_order_complexity", n) == power + 1


def test_known_gowers_sums_and_exponents():
    assert [value(u, "gowers_3", n) for u in (T, R) for n in (100, 1024)] == [
        3817312,
        11028922368,
        3244368,
        7064903680,
    ]
    t, r = measures(T, 8), measures(R, 8)
    assert (t.gowers_2.polynomial, t.gowers_3.polynomial) == ((-16, -2, 1), (-64, -4, 1))
    assert (round(t.gowers_2.exponent, 6), round(t.gowers_3.exponent, 6)) == (0.160745, 0.080373)
    assert (r.gowers_2.exponent, round(r.gowers_3.growth, 12)) == (0.25, 9.773830659413)
    doubling = load("period-doubling")
    assert gowers.summand(doubling, 3, 1).at_powers().growth().polynomial == (-16, 1)
    assert (measures(doubling, 8).gowers_3.polynomial, measures(doubling, 8).gowers_3.exponent) == (
        (-16, 1),
        0,
    )
    near, far = (measures(R, 2**m, only="gowers_3").gowers_3.norm for m in (60, 80))
    assert math.log2(near / far) / 20 == pytest.approx(r.gowers_3.exponent, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("length", "letters", "draws"), [(64, 2, 80), (400, 2, 30), (99, 3, 60)])
def test_the_figures_for_random_terms_agree_with_simulation(length, letters, draws):
    random, drawn = np.random.RandomState(0), defaultdict(list)
    for _ in range(draws):
        found = measures(TermList(random.randint(letters, size=length), group=letters))
        for name in set(found.asked) - set(found.notes):
            drawn[name].append(getattr(found, name).norm or getattr(found, name).value)
    for name, values in drawn.items():
        slack = {"rel": 0.01} if "gowers" in name else {"rel": 0.1, "abs": 1}
        assert np.median(values) == pytest.approx(getattr(found, name).random, **slack), name


def test_what_is_out_of_reach_is_named_and_the_rest_given(cli):
    result = cli("measures", "thue-morse", "--length", "10^30", "--json")
    missing = {name for name, figure in result.json.items() if figure is None}
    assert (
        missing
        == set(result.json["notes"])
        == set(measures(T).asked)
        - {
            "correlation_2",
            "gowers_2",
            "gowers_3",
        }
    )
    assert result.err.count("it reaches about") == 4
    assert set(result.json["gowers_3"]) >= {"value", "norm", "exponent"}


@pytest.mark.parametrize("name", measures(T, 4).asked)
def test_the_length_that_a_note_names_is_reached(name):
    u = TermList(np.random.RandomState(1).randint(2, size=10**6))
    with rudin.limits.lowered_limits(60):
        reach = int(measures(u, 10**6, only=name).notes[name].split()[-2])
        assert getattr(measures(u, reach, only=name), name) is not None


@pytest.mark.parametrize(
    "name", ["rudin-shapiro", "not-all-equal", "distinct-digits", "baum-sweet"]
)
def test_rows_of_the_manuals_table_of_exponents(name):
    page = (Path(__file__).parents[2] / "docs" / "measures.md").read_text()
    (row,) = (line.split("|") for line in page.splitlines() if line.startswith(f"| `{name}` |"))
    found = measures(load(name), 8)
    own = found.gowers_2.growth, found.gowers_2.exponent, found.gowers_3.growth
    own += len(found.gowers_3.polynomial) - 1, found.gowers_3.exponent
    assert list(map(float, row[2:7])) == pytest.approx(own, abs=6e-7)


@pytest.mark.slow
def test_other_alphabets():
    assert set(measures(load("queffelec:3"), 9).notes) == set(WALKS)
    assert set(measures(load("z4-base2"), 9, character=2).notes) == {"linear_complexity"}
    labels = measures(TermList([3, 5, 7, 5, 3]))
    assert (len(labels.notes), labels.maximum_order_complexity.value) == (6, 2)
    assert measures(TermList([1, -1, -1, 1, -1])) == measures(TermList([0, 1, 1, 0, 1]))


def test_a_long_list_is_cut_with_a_note():
    notes = []
    assert measures(TermList(T[:9999]), only=WALKS[0], notify=notes.append).length == 1024
    assert "1024 of the 9999" in notes[0]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("thue-morse --only gower_2", "Did you mean 'gowers_2'"),
        ("thue-morse --only ,", "names no measure"),
        ("thue-morse --length 0", "at least 1"),
        ("thue-morse --character 2", "no character 2"),
        ("0,1,1,0,1 --length 6", "u(4) only"),
    ],
)
def test_bad_input(cli, words, cause):
    result = cli("measures", *words.split())
    assert (result.code, cause in result.err) == (2, True)


def test_the_default_length():
    assert measures("plane-1", only="gowers_2").length == 32
    for size, expected in (2500, 2500), (2501, 1024):
        assert measures(TermList(R[:size]), only="linear_complexity").length == expected


def test_one_letter_has_only_the_character_0_or_the_default():
    with pytest.raises(rudin.InputError, match="no character 2"):
        measures(TermList([0] * 9, group=1), character=2)


def test_a_note_says_what_would_help():
    with rudin.limits.lowered_limits(200):
        modest, asked = (str(measures("z4-base2", n, only="gowers_3")) for n in (None, 8))
    assert "a --length" in modest and "--limit-factor" in asked and "a --length" not in asked


@settings(max_examples=example_count(20))
@given(st.integers(0, 10**6), st.integers(128, 30_000), st.sampled_from([1, 2, 7, 99, 100, 130]))
def test_well_distribution_where_blocks_bound_the_columns(seed, length, difference):
    random = np.random.default_rng(seed)
    signs = random.choice(np.array([-1, 1], np.int8), length)
    # A progression that is about as good as the best by chance tests the bounds at their edge.
    start, terms = random.integers(length // 3), int(random.uniform(0.8, 1.6) * length**0.5)
    signs[start::difference][:terms] = random.choice([-1, 1])
    best_by_difference = []
    for b in range(1, length // 8):
        sums = np.append(signs, [0] * (-length % b)).reshape(-1, b).cumsum(axis=0)
        best_by_difference.append((sums.max(axis=0, initial=0) - sums.min(axis=0, initial=0)).max())
        if length // b < max(best_by_difference):
            break
    found = measures(TermList((1 - signs) // 2, group=2), length, only=WALKS[0]).well_distribution
    assert (found.value, found.step) == (max(best_by_difference), 1 + np.argmax(best_by_difference))
    assert abs(signs[found.start :: found.step][: found.count].sum()) == found.value


@given(st.integers(0, 10**6), st.integers(128, 400), st.sampled_from([1, 3, 99, 100, 101]))
def test_the_bound_on_each_column_holds_and_is_within_a_block(seed, rows, width):
    random = np.random.default_rng(seed)
    runs = random.choice(np.array([-1, 1], np.int8), (rows, width)).repeat(
        random.integers(1, 40), 0
    )
    table = runs[:rows]
    sums = table.cumsum(axis=0)
    ranges = sums.max(axis=0, initial=0) - sums.min(axis=0, initial=0)
    bounds = walks._bounds_on_columns(np.append(table, np.zeros_like(table)), rows, width)
    assert (ranges <= bounds).all() and (bounds <= ranges + 64).all()
