"""Every public question, on every kind of sequence, is given its arguments whole.

A name agrees with the loaded sequence, a character with recoding first, a start with the shifted
terms, and the command's JSON with the function. A refusal must be the same refusal.
"""

import inspect
import json
from typing import NamedTuple

import numpy as np
import pytest

import rudin

# Each has a character, 2, that differs from the first in kind and not only by conjugation.
KINDS = {
    "block-additive": rudin.BlockAdditive([[0, 1], [0, 2]], "Z4"),
    "automaton": rudin.Automaton([[0, 1], [2, 3], [1, 0], [3, 2]], [0, 1, 3, 2]),
    "Pisot": rudin.load("fibonacci-thue-morse").pair("fibonacci"),
    "not Pisot": rudin.Morphic("0->0111 1->0", {0: [1], 1: [3]}, group="Z4"),
    "plane": rudin.BlockAdditive(np.arange(16).reshape(4, 4) ** 2 // 3 % 4, "Z4", dimension=2),
    "terms": rudin.TermList([n * n // 7 % 4 for n in range(80)], offset=3),
    "no automaton": "product:6",
}
CHARACTER, START = 2, 5


class Row(NamedTuple):
    """A question's arguments after the sequence, and its command. A tuple serves on each axis."""

    options: dict
    command: str = ""
    key: str = ""  # of the command's JSON, if the function gives only that part


LENGTH, SHIFT, OTHER = (12,), (1,), "thue-morse"
QUESTIONS = {
    "analyze": Row({}, "analyze"),
    "autocorrelation": Row(
        {"shifts": [(1,), (3,)], "length": LENGTH},
        "autocorrelation --shifts {shifts} --length {length}",
    ),
    "best_code": Row({"count": LENGTH, "tries": 2}, "codes best --length {count} --tries 2"),
    "bound": Row({"shift": SHIFT, "length": LENGTH}, "bound --shift {shift} --length {length}"),
    "complementary_set": Row({"level": 1}),
    "correlation": Row(
        {"shifts": [SHIFT], "length": LENGTH}, "correlate --shifts {shifts} --length {length}"
    ),
    "correlation_matrix": Row({"shift": SHIFT}),
    "decide": Row({}, "decide"),
    "difference_condition": Row({}),
    "equal": Row({"v": OTHER}, "equal {v}"),
    "export": Row({"to": "morphism"}, "export --to morphism", "text"),
    "factor_count": Row({"length": 3}, "factors --length 3", "count"),
    "factor_counts": Row({"lengths": range(1, 3)}),
    "factor_frequencies": Row({"length": 2}),
    "fibre": Row({"n": (5,), "shift": SHIFT}, "fibre --n {n} --shift {shift}"),
    "independent": Row({"v": OTHER}, "decide --with {v}"),
    "law_of_autocorrelation": Row({}, "law autocorrelation"),
    "law_of_bound": Row({"shift": SHIFT}, "law bound --shift {shift}"),
    "law_of_sidelobes": Row({}, "law sidelobes"),
    "law_of_sums": Row({}, "law sums"),
    "law_of_total": Row({}),
    "plot_fluctuation": Row({"up_to": 100}),
    "letter_frequencies": Row({}),
    "linear_representation": Row(
        {"shifts": [SHIFT], "values": [0, 0]}, "representation --shifts {shifts} --values 0,0"
    ),
    "measures": Row(
        {"length": 40, "only": "well_distribution,correlation_2,gowers_2"},
        "measures --length 40 --only {only}",
    ),
    "merit_limit": Row({}),
    "partial_sums": Row({"length": LENGTH}, "sums --length {length}"),
    "phases": Row({"count": LENGTH}),
    "plot_autocorrelation": Row({"shifts": 4}),
    "plot_automaton": Row({}),
    "plot_convergence": Row({"up_to": 100}),
    "plot_correlation": Row({"shifts": 2}),
    "plot_growth": Row({"up_to": 16}),
    "plot_heatmap": Row({"shifts": 2}),
    "plot_sidelobes": Row({"length": LENGTH}),
    "plot_spectrum": Row({"count": LENGTH}),
    "plot_sums": Row({"count": LENGTH}),
    "plot_terms": Row({"count": LENGTH}),
    "primitivity_exponent": Row({}),
    "sidelobes": Row({"length": LENGTH}, "sidelobes --length {length}"),
    "spectrum": Row({"figures": False}, "spectrum --no-figures"),
    "total": Row({"length": 30}),
    "derive": Row({}),
    "weave": Row({"blocks": [[0, 0], [0, 2]]}),
    "worst_deviation": Row({"shift": SHIFT, "up_to": 100}),
    "write_terms": Row({"path": "out.csv", "count": LENGTH}),
}
# These take no sequence. Their arguments are tested in their own folders.
OTHERS = {
    *("check_paper", "names", "raised_limits", "run_census", "identify", "random_sequence"),
    *("load", "load_code", "load_matrices", "load_matrix", "load_signal", "verify"),
    *("save_certificate", "save_figure", "write_autocorrelation", "write_finds", "write_html"),
    *("complementary", "cross_correlation", "merit", "multitone", "power_spectrum", "write_wave"),
    *("classify", "difference_matrix", "equivalence_classes", "equivalent", "existence_table"),
    *("hadamard", "hadamard_factors", "normal_form", "orthogonal_array", "random_equivalent"),
    *("complete_code", "golay_pair", "plot_paper_figure", "search_matrix"),
}
EXPRESSIONS = {
    "law_of_total": "U[n+1] - 1/2",
    "total": "U[n+4] * conj(U[2*n+3])",
    "derive": "U[2*n+3] + U[n+4]",
}


def having(parameter):
    return [x for x in QUESTIONS if parameter in inspect.signature(getattr(rudin, x)).parameters]


def test_every_public_function_has_its_row():
    functions = {name for name in rudin.__all__ if inspect.isfunction(getattr(rudin, name))}
    assert functions == QUESTIONS.keys() | OTHERS
    for name in OTHERS:
        assert "u" not in inspect.signature(getattr(rudin, name)).parameters


@pytest.fixture(params=KINDS)
def name(request, tmp_path, monkeypatch):
    """A name or a file for each kind."""
    monkeypatch.chdir(tmp_path)
    if isinstance(u := KINDS[request.param], rudin.TermList):
        rudin.write_terms(u, "u.b", len(u.values), u.offset)
        return "u.b"
    return u if isinstance(u, str) else rudin.export(u, "json", "u.json") and "u.json"


def on_each_axis(value, dimension):
    if isinstance(value, list):
        return [on_each_axis(item, dimension) for item in value]
    if isinstance(value, tuple):
        return value * dimension if dimension > 1 else value[0]
    return value


def plain(found):
    """A result as something that compares."""
    if hasattr(found, "caption"):
        lines = (line.get_xydata() for axes in found.axes for line in axes.lines)
        images = (image.get_array() for axes in found.axes for image in axes.images)
        return [np.round(np.asarray(x, float), 6).astype(str).tolist() for x in (*lines, *images)]
    if isinstance(found, rudin.Sequence):
        return found._preview().tolist()
    if isinstance(found, rudin.BestCode):
        return plain(found.code)
    if hasattr(found, "__array__") and not isinstance(found, rudin.Autocorrelation):
        return np.round(np.asarray(found, complex), 9).tolist()
    if isinstance(found, rudin.Spectrum):
        return {
            key: x for key, x in json.loads(json.dumps(found.to_json())).items() if key != "reason"
        }
    if isinstance(found, rudin.Condition):
        return bool(found)
    return json.loads(json.dumps(found.to_json())) if hasattr(found, "to_json") else repr(found)


def answer(question, u, dimension, **more):
    """What a question gives, or the type of its refusal."""
    options = {
        k: on_each_axis(x, dimension) for k, x in (QUESTIONS[question].options | more).items()
    }
    arguments = (EXPRESSIONS[question], {"U": u}) if question in EXPRESSIONS else (u,)
    try:
        found = getattr(rudin, question)(*arguments, **options)
    except rudin.RudinError as error:
        return type(error)
    if question == "write_terms":
        return plain(rudin.load_signal("out.csv", notify=id))
    return found if isinstance(found, str) else plain(found)


@pytest.mark.slow
@pytest.mark.parametrize("question", QUESTIONS)
def test_a_name_and_the_command_agree_with_the_loaded_sequence(cli, question, name):
    u, (options, command, key) = rudin.load(name), QUESTIONS[question]
    expected = answer(question, u, u.dimension)
    if question != "analyze":  # which is slow, and gets a name from its command
        assert answer(question, name, u.dimension) == expected
    if command:
        assert_the_command_gives(expected, cli, command, name, options, key)


def assert_the_command_gives(expected, cli, command, name, options, key=""):
    def typed(value):
        if isinstance(value, list):
            return ",".join(map(typed, value))
        return (
            "x".join(map(str, value * rudin.load(name).dimension))
            if isinstance(value, tuple)
            else str(value)
        )

    words = command.format(**{k: typed(x) for k, x in options.items()}).split()
    at = 1 + (words[0] in ("codes", "law"))
    printed = cli(*words[:at], name, *words[at:], "--json")
    if isinstance(expected, type):
        assert printed.code == 2
    elif key:
        assert printed.json[key] == expected
    elif isinstance(expected, dict):
        assert {own: printed.json[own] for own in expected} == expected
    else:
        assert printed.code == 0


def recoded(u):
    """The sequence whose first character is the second of u, from the definition of that."""
    factors = u.group.factors
    order = np.lcm.reduce(factors)
    own = np.unravel_index(CHARACTER, factors) * (order // np.array(factors))
    own, order = own // np.gcd.reduce([*own, order]), order // np.gcd.reduce([*own, order])
    coding = [int(own @ np.unravel_index(g, factors) % order) for g in range(u.group.order)]
    if isinstance(u, rudin.BlockAdditive):
        return rudin.BlockAdditive(np.array(coding)[u.weights], order, dimension=u.dimension)
    if isinstance(u, rudin.TermList):
        return rudin.TermList(np.array(coding)[u.values], offset=u.offset, group=order)
    return u.recode(coding, group=order)


@pytest.mark.slow
# The search of `best_code` permutes the group, and a set is complementary over the whole group.
@pytest.mark.parametrize("question", [x for x in having("character") if x != "best_code"])
def test_a_character_agrees_with_recoding_first(cli, question, name):
    u, (options, command, _) = rudin.load(name), QUESTIONS[question]
    start = {"start": (3,)} if question in having("start") else {}
    found = answer(question, u, u.dimension, character=CHARACTER, **start)
    assert found == answer(question, recoded(u), u.dimension, character=1, **start)
    if command:
        more = f" --character {CHARACTER}" + " --start {start}" * bool(start)
        assert_the_command_gives(found, cli, command + more, name, options | start)


@pytest.mark.parametrize("question", having("character"))
@pytest.mark.parametrize("name", ["rudin-shapiro", "thue-morse", "fibonacci"])
def test_a_character_that_the_group_lacks_is_refused(question, name):
    assert answer(question, name, 1, character=2) is rudin.InputError


@pytest.mark.parametrize("question", having("start"))
def test_a_start_agrees_with_the_shifted_terms(question, name):
    u = rudin.load(name)
    if u.dimension == 1:
        shifted = rudin.TermList(u.terms(60, START), group=u.group)
    else:
        shifted = rudin.derive(f"U[m + {START}, n + {START}]", {"U": u})
    found = answer(question, u, u.dimension, start=(START,), character=1)
    assert found == answer(question, shifted, u.dimension, character=1)
    if question in having("other_start"):
        found = answer(question, u, u.dimension, start=(3,), other_start=(START,))
        assert found == answer(question, u, u.dimension, start=(3,), other=shifted)


@pytest.mark.parametrize("question", ["autocorrelation", "sidelobes"])
def test_the_starts_hold_beside_a_signal(question, name):
    u = rudin.load(name)
    signal = np.arange(1, 12**u.dimension + 1).reshape((12,) * u.dimension)
    shifted = rudin.phases(u, (12,) * u.dimension, (START,) * u.dimension)
    found = answer(question, signal, u.dimension, other=u, other_start=(START,))
    assert found == answer(question, signal, u.dimension, other=shifted)
