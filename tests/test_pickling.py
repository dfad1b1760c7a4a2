"""Every public result survives `pickle` and `deepcopy`, so that a process pool can return it."""

import copy
import dataclasses
import inspect
import pickle
from functools import cache

import pytest
from test_questions import EXPRESSIONS, KINDS, QUESTIONS, on_each_axis, plain

import rudin

WRITE_FILES = {"write_terms"}
PAIR = [[1, 1], [1, -1]]


def _raised(function, *arguments):
    with pytest.raises(rudin.RudinError) as caught:
        function(*arguments)
    return caught.value


def _verified():
    rudin.save_certificate(rudin.decide("rudin-shapiro"), "proof.json")
    return rudin.verify("proof.json")


# The results of the functions that take no sequence, and of some further arguments.
OTHER_RESULTS = {
    "paper": lambda: rudin.check_paper()[0],
    "census": lambda: rudin.run_census(2, "Z2", 3),
    "census class": lambda: next(rudin.run_census(2, "Z2", 2).classes()),
    "fit": lambda: rudin.identify(rudin.load("rudin-shapiro")[:64]),
    "verification": _verified,
    "complementarity": lambda: rudin.complementary(PAIR),
    "merit": lambda: rudin.merit([1, 1, -1]),
    "existence": lambda: rudin.difference_matrix("Z3", 6),
    "classification": lambda: rudin.classify("Z3", 3),
    "group": lambda: rudin.Group("Z2xZ4"),
    "morphism": lambda: rudin.Morphism("a->ab b->ba"),
    "product": lambda: rudin.load("product:6"),
    "terms": lambda: KINDS["terms"],
    "automaton": lambda: KINDS["automaton"],
    "peak": lambda: rudin.law_of_sidelobes("rudin-shapiro"),
    "moment": lambda: rudin.law_of_sums("rudin-shapiro", moment=4),
    "cubic field": lambda: rudin.law_of_sums("tribonacci"),
    "growth": lambda: rudin.total("T[3*n]", {"T": "thue-morse"}, 100, growth=True),
    "atoms": lambda: rudin.spectrum("fibonacci", atoms=2),
    "report": lambda: rudin.analyze("fibonacci"),
    "input error": lambda: _raised(rudin.Group, "Q8"),
    "limit error": lambda: _raised(rudin.golay_pair, 2**99),
    "file error": lambda: _raised(rudin.verify, "no/such.json"),
    "missing extra": lambda: _raised(rudin.errors.optional, "no_such_module"),
}


@cache
def answer(question, kind):
    u = rudin.load(KINDS[kind]) if isinstance(KINDS[kind], str) else KINDS[kind]
    options = {key: on_each_axis(x, u.dimension) for key, x in QUESTIONS[question].options.items()}
    arguments = (EXPRESSIONS[question], {"U": u}) if question in EXPRESSIONS else (u,)
    try:
        return getattr(rudin, question)(*arguments, **options)
    except rudin.RudinError as refusal:
        return refusal


def assert_survives(result):
    for clone in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert type(clone) is type(result)
        assert plain(clone) == plain(result)
        if isinstance(result, rudin.display.Shown):
            assert (str(clone), clone.to_latex()) == (str(result), result.to_latex())
        if isinstance(result, rudin.Law):
            assert clone(9) == result(9)
            assert result.at_powers is None or clone.at_powers(20) == result.at_powers(20)
        if isinstance(result, rudin.Total) and result.growth:
            assert clone.representation()(77) == result.representation()(77)


@pytest.mark.slow
@pytest.mark.parametrize("question", sorted(QUESTIONS.keys() - WRITE_FILES))
def test_the_answer_to_a_question_about_a_sequence(question):
    is_slow = question == "analyze" or question.startswith("plot_")
    for kind in ["automaton"] if is_slow else KINDS:
        assert_survives(answer(question, kind))


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHER_RESULTS)
def test_any_other_result(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_survives(OTHER_RESULTS[name]())


def classes_within(value):
    """Return the classes of a result and of everything that its fields hold."""
    parts = []
    if dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, dict):
        parts = value.values()
    elif isinstance(value, list | tuple):
        parts = value
    return set(type(value).__mro__).union(*map(classes_within, parts))


@pytest.mark.slow
def test_these_results_include_every_public_class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    questions = [x for x in QUESTIONS.keys() - WRITE_FILES if not x.startswith(("plot", "analyze"))]
    results = [answer(x, kind) for x in questions for kind in ("block-additive", "Pisot")]
    results += [make() for make in OTHER_RESULTS.values()]
    exported = (getattr(rudin, name) for name in rudin.__all__)
    assert {x for x in exported if inspect.isclass(x)} <= classes_within(results)
