"""Estimates, bounds and notes have no definition to be held against, so they stay as released."""

import json
from pathlib import Path

import pytest

import rudin

RELEASED = Path(__file__).with_name("released_figures.json")
QUESTIONS = {
    f"measures of {name} at {length}": (rudin.measures, name, length)
    for name in ("rudin-shapiro", "queffelec:3", "product:6")
    for length in (1, 2, 3, 4, 7, 60)
}
QUESTIONS |= {
    f"{only} of rudin-shapiro at {length}": (
        lambda n, only: rudin.measures("rudin-shapiro", n, only=only),
        length,
        only,
    )
    for only, length in [("correlation_2", 10**12), ("correlation_3", 900)]
}
QUESTIONS |= {
    f"{only} out of reach at {length}": (
        lambda n, only: rudin.measures("product:6", n, only=only, character=3),
        length,
        only,
    )
    for only, length in [("correlation_3", 5000), ("correlation_2", 10**7), ("gowers_3", 10**5)]
}
QUESTIONS |= {
    f"sidelobes of {name} at {box}": (rudin.sidelobes, name, box)
    for name, box in [("plane-1", (10**6, 10**5)), ("plane-3", (3**13, 7**6)), ("fibonacci", 10**9)]
}
QUESTIONS |= {
    f"atoms of {u}": (lambda u: rudin.spectrum(u, atoms=4), u)
    for u in ("period-doubling", "paperfolding", "0->010 1->102 2->201", "0->01 1->20 2->12")
}


def figures(question):
    function, *arguments = QUESTIONS[question]
    text = json.dumps(function(*arguments).to_json())
    return json.loads(text, parse_float=lambda x: f"{float(x):.8g}")


def with_the_keys_of(released, found):
    """Later releases may add keys."""
    if isinstance(released, dict) and isinstance(found, dict):
        return {key: with_the_keys_of(x, found[key]) for key, x in released.items()}
    if isinstance(released, list) and isinstance(found, list) and len(released) == len(found):
        return list(map(with_the_keys_of, released, found))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("question", QUESTIONS)
def test_a_figure_is_that_of_the_release(question):
    released = json.loads(RELEASED.read_text())[question]
    assert with_the_keys_of(released, figures(question)) == released
