"""Statements about special lengths are true of the morphism as the user typed it.

The oracle iterates the rules as strings and adds up the terms. It reads only the printed sentences
and the JSON, as a user would.
"""

import cmath
import json
import random
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from effort import example_count
from hypothesis import example, given, settings
from hypothesis import strategies as st
from law_definitions import M, read

import rudin
from rudin.limits import lowered_limits

LONGEST_WORD = 30_000
ALTERNATING = (
    "s->sbaC a->ABAC b->ABDB c->DCAC d->DCDB A->a B->b C->c D->d "
    "coding: s->0, a->0, b->0, c->1, d->1, A->[], B->[], C->[], D->[]"
)


def coded_images(images, coding, most=60):
    """Return tau(sigma^m(a)) for m = 0, 1, ..., while the words stay short."""
    word, words = "a", []
    while len(word) <= LONGEST_WORD and len(words) < most:
        words.append([term for letter in word for term in coding[letter]])
        word = "".join(images[letter] for letter in word)
    return words


def typed_morphism(seed, sort):
    """Return seeded rules with an infinite fixed point, and the sequence that they give."""
    rng = random.Random(seed)
    while True:
        letters = "abcd"[: rng.randint(2, 4)]
        shortest = 0 if sort == "erasing morphism" else 1
        images = {a: "".join(rng.choices(letters, k=rng.randint(shortest, 3))) for a in letters}
        if sort == "periodic tail":
            images = {a: "".join(rng.choices(letters[1:], k=rng.randint(0, 1))) for a in letters}
        images["a"] = "a" + "".join(rng.choices(letters[1:], k=rng.randint(1, 3)))
        sizes = (1, 1) if sort == "erasing morphism" else (0, 2)
        coding = {a: rng.choices(range(3), k=rng.randint(*sizes)) for a in letters}
        try:
            return images, coding, rudin.Morphic(images, coding, start="a", group=3)
        except rudin.InputError:
            continue


typed_morphisms = st.builds(
    typed_morphism,
    st.integers(0, 10**6),
    st.sampled_from(["erasing morphism", "erasing coding", "periodic tail"]),
)


def with_its_sequence(images, coding):
    return images, coding, rudin.Morphic(images, coding, group=3)


def phases(word, frequency=0):
    turns = np.array(word) / 3 - float(frequency) * np.arange(len(word))
    return np.exp(2j * cmath.pi * turns)


def named_images(text):
    """Return the step and the offset of the images that a result says it is about."""
    step, offset = re.search(r"of the \(?(\d*)m(?:\+(\d+)\))?-th image of a under", text).groups()
    return int(step or 1), int(offset or 0)


def assert_holds_at(at_powers, sums):
    """The formula, or else the recurrence with its first terms, gives these sums."""
    polynomial = [int(c) for c in at_powers["polynomial"]]
    values = [complex(read(x)) for x in at_powers["first"]]
    while len(values) < len(sums):
        latest = values[len(values) - len(polynomial) + 1 :]
        values.append(-sum(c * x for c, x in zip(polynomial, latest, strict=False)))
    assert values[: len(sums)] == pytest.approx(sums, abs=1e-5)
    if at_powers["formula"]:
        formula = sympy.lambdify(M, read(at_powers["formula"]), "mpmath")
        exponents = range(at_powers["from"], len(sums))
        assert [complex(formula(m)) for m in exponents] == pytest.approx(
            sums[at_powers["from"] :], abs=1e-5
        )


@pytest.mark.slow
@given(typed_morphisms, st.sampled_from([0, 0, Fraction(1, 2), Fraction(1, 3)]))
@example(with_its_sequence({"a": "ab", "b": "c", "c": "b"}, {"a": [], "b": [1], "c": []}), 0)
def test_a_formula_for_the_sum_holds_at_every_image(typed, frequency):
    images, coding, u = typed
    with lowered_limits(8):
        law = rudin.law_of_sums(u, frequency=frequency)
    at_powers, words = law.to_json()["at_powers"], coded_images(images, coding)
    assert named_images(str(law)) == (1, 0)
    assert at_powers["lengths"] == [str(len(word)) for word in words[:6]]
    assert law.lengths == law.at_powers.lengths == tuple(len(word) for word in words[:6])
    assert_holds_at(at_powers, [phases(word, frequency).sum() for word in words])


@settings(max_examples=example_count(30))
@given(typed_morphisms)
def test_a_formula_with_a_sign_and_a_polynomial_factor(typed):
    images, coding, u = typed
    if not u._numeration.is_pisot:
        expression, weight = "(-1)^n * U[n]", lambda n: (-1.0) ** n
    else:
        expression, weight = "(n + (-1)^n) * U[n]", lambda n: n + (-1.0) ** n
    with lowered_limits(8):
        at_powers = rudin.law_of_total(expression, {"U": u}).to_json()["at_powers"]
    words = coded_images(images, coding, most=14)
    words = [word for word in words if len(word) < 2000]
    assert_holds_at(at_powers, [phases(word) @ weight(np.arange(len(word))) for word in words])


def test_the_doubling_lengths_of_two_periodic_tails_are_not_called_images():
    two_words = rudin.total("U[n] * V[n]", {"U": "0->011 1->1", "V": "1->100 0->0"}, growth=True)
    assert two_words.lengths == (1, 3, 7, 15, 31, 63) and two_words.growth == 2
    assert "image" not in str(two_words)


@pytest.mark.slow
@given(typed_morphisms)
def test_a_growth_rate_is_that_of_the_sums_at_the_images(typed):
    images, coding, u = typed
    growth = rudin.total("U[n]", {"U": u}, growth=True)
    assert named_images(str(growth)) == (1, 0)
    assert growth.to_json()["lengths"] == [str(len(w)) for w in coded_images(images, coding)[:6]]
    # The counts of the three terms in each image are exact at any m, where strings are too long.
    counts = {a: np.bincount(coding[a], minlength=3).astype(object) for a in images}
    sizes, lengths = [], []
    for _ in range(400):
        x, y, z = counts["a"]
        sizes.append(sympy.sqrt(sympy.Float(x * x + y * y + z * z - x * y - y * z - z * x)))
        lengths.append(x + y + z)
        counts = {a: sum((counts[b] for b in images[a]), 0 * counts[a]) for a in images}
    if growth.growth == 0:
        assert not any(sizes[100:])
        return

    def ratio_to_the_claimed_order(first):
        orders = {m: m**growth.power * sympy.Float(growth.growth) ** m for m in range(1, 400)}
        return max(sizes[m] / orders[m] for m in range(first, first + 40))

    assert 0.6 < ratio_to_the_claimed_order(360) / ratio_to_the_claimed_order(160) < 1.6
    if exponent := re.search(r"N\^([-\d.e]+)\)", str(growth)):
        ratios = [
            sympy.Float(growth.growth) ** m / sympy.Float(lengths[m]) ** float(exponent[1])
            for m in (156, 396)
        ]
        assert 0.6 < ratios[1] / ratios[0] < 1.6


@settings(max_examples=example_count(25))
@given(typed_morphisms.filter(lambda typed: typed[2]._numeration.is_pisot))
def test_the_energy_is_stated_at_the_images_that_it_names(typed):
    images, coding, u = typed
    with lowered_limits(20):
        law = rudin.law_of_sidelobes(u)
    if law.energy is None:
        assert "energy" in law.out_of_reach
        return
    words = coded_images(images, coding)
    if "-th image" in str(law):
        step, offset = named_images(str(law))
        assert list(law.lengths[:3]) == [len(word) for word in words[offset::step][:3]]
    lengths = [n for n in law.energy.lengths if n <= min(3000, len(words[-1]))]
    prefixes = [phases(words[-1][:n]) for n in lengths]
    energies = [np.sum(abs(np.correlate(x, x, "full")[len(x) :]) ** 2) for x in prefixes]
    assert_holds_at(law.energy.to_json(), energies)


def test_the_sums_of_a_periodic_tail_and_of_an_erased_letter(cli):
    tail = cli("law", "sums", "0->011 1->1", "--json").json["at_powers"]
    assert (read(tail["formula"]), tail["lengths"]) == (1 - 2 * M, ["1", "3", "5", "7", "9", "11"])
    erased = rudin.law_of_sums(rudin.load("0->012 1->0 2->[]", group="Z3"))
    assert [erased.at_powers(m) for m in range(5)] == [1, 0, 1, 1, 2]


def test_the_growth_under_an_erasing_coding():
    sequences = {"U": "a->ab b->cc c->bb coding: a->0, b->1, c->[]"}
    assert rudin.total("U[n]", sequences, growth=True).polynomial == (-2, 1)
    sums = rudin.law_of_total("U[n]", sequences).at_powers
    assert [sums(m) for m in range(8)] == [1, 0, 0, -4, -4, -20, -20, -84]


def test_lengths_in_a_common_power_are_not_called_images():
    sequences = {"U": "0->010 1->01", "V": "0->01001 1->010"}
    found = rudin.total("U[n]*V[n]", sequences, growth=True)
    assert "image" not in str(found) and "recurrence of x^2 - 18*x + 1" in str(found)
    # Both are the Fibonacci word, so each sum is its length.
    assert found.lengths == (1, 21, 377, 6765, 121393, 2178309)
    assert found.growth == pytest.approx(found.lengths[5] / found.lengths[4])


def test_no_power_of_the_length_is_claimed_where_the_length_is_no_exponential():
    for rules in "0->001 1->11", "0->01 1->12 2->2":
        assert "N^" not in str(rudin.total("U[n]", {"U": rules}, growth=True))


def test_a_merit_limit_names_the_images_at_which_it_holds(cli):
    printed = cli("sidelobes", ALTERNATING, "--length", "3*4^5", "--limit")
    assert "tends to 3" in printed.out and "the 2m-th image of s" in printed.out
    found = cli("sidelobes", ALTERNATING, "--length", "3*4^5", "--limit", "--json").json
    assert found["lengths"] == [str(4**m) for m in range(6)]
    assert float(Fraction(found["merit_factor"])) == pytest.approx(1.588, abs=0.01)
    assert float(rudin.sidelobes(ALTERNATING, 4**6).merit_factor) == pytest.approx(3, abs=0.01)


def test_every_growth_in_a_json_has_its_lengths():
    powers = ["1", "2", "4", "8", "16", "32"]
    assert rudin.spectrum("thue-morse").to_json()["lengths"] == powers
    gowers = rudin.measures("thue-morse", 64, only="gowers_2").to_json()["gowers_2"]
    assert gowers["lengths"] == powers
    law = json.loads(json.dumps(rudin.law_of_sidelobes("rudin-shapiro").to_json()))
    assert law["lengths"] == law["energy"]["lengths"] == powers
