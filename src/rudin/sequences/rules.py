"""The rules of a morphism: validating them, finding fixed points, and removing erasing letters."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rudin.algebra.graphs.search import Numbering, closed_components
from rudin.costs import ITEM
from rudin.errors import InputError, quoted
from rudin.limits import budget, charge, check_memory
from rudin.sequences.automatic import base_for, window_coordinates

Images: TypeAlias = Mapping[Any, Iterable[Any]] | str
Coding: TypeAlias = Mapping[Any, Any] | str | None
Words: TypeAlias = list[list[int]]  # One word for each letter.

TERM_DIGITS = 15  # so that JSON readers, which use floats, keep a term exactly


@dataclass(frozen=True)
class Substitution:
    """A morphism with a coding, on the letters 0, 1, ..., where 0 begins the fixed point.

    `letters` holds their names, and `codes` the terms that each letter stands for.
    """

    letters: list[str]
    images: Words
    codes: Words

    @staticmethod
    def of(images: Images, coding: Coding, start: object) -> "Substitution":
        """Validate the rules that a user gave, and number their letters."""
        rules = {letter: _word(image) for letter, image in _by_letter(images).items()}
        _require_images(chain(*rules.values()), rules)
        first = _first_letter(rules, start)
        letters = [first, *(a for a in rules if a != first)]
        codes = {a: _code(code) for a, code in _by_letter(coding).items()} if coding else None
        if uncoded := [a for a in letters if codes and a not in codes]:
            raise InputError(f"the coding leaves out the letter {quoted(uncoded[0])}. Add it.")
        number = {letter: index for index, letter in enumerate(letters)}
        return Substitution(
            letters,
            [[number[a] for a in rules[letter]] for letter in letters],
            _numbered([codes[a] if codes else [a] for a in letters]),
        )

    def by_letter(self) -> dict[str, tuple[str, ...]]:
        """Return the images, written with the names of the letters."""
        return {
            letter: tuple(self.letters[b] for b in image)
            for letter, image in zip(self.letters, self.images, strict=True)
        }

    @property
    def is_uniform(self) -> bool:
        """Whether the images have one length, and each letter stands for one term."""
        return len(set(map(len, self.images))) == 1 and set(map(len, self.codes)) == {1}


def rule_lines(
    images: Mapping[str, tuple[str, ...]], coding: Mapping[str, tuple[int, ...]]
) -> list[str]:
    """Return a line for a morphism, and one for its coding unless that is the identity."""
    separator = " " if any(len(letter) > 1 for letter in images) else ""
    rules = (f"{a} -> {separator.join(image) or '[]'}" for a, image in images.items())
    codes = {a: " ".join(map(str, code)) or "[]" for a, code in coding.items()}
    if all(letter == code for letter, code in codes.items()):
        return [", ".join(rules)]
    return [", ".join(rules), "coding: " + ", ".join(f"{a} -> {x}" for a, x in codes.items())]


def _by_letter(rules: Mapping[Any, Any] | str) -> dict[str, Any]:
    """Return the rules as a dictionary, from a mapping or from a text such as "a->ab, b->a"."""
    if isinstance(rules, Mapping):
        return {str(letter): image for letter, image in rules.items()}
    text = re.sub(r"\s*->\s*", "->", rules) if isinstance(rules, str) else "?"
    pairs = [rule.split("->") for rule in re.findall(r"[^\s,;]+", text)]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise InputError(
            'give a mapping, or one rule for each letter like "a->ab, b->ba". '
            "rudin.load reads other ways to write a morphism."
        )
    return {letter: image for letter, image in pairs}  # noqa: C416


def _word(image: Any) -> list[str]:
    if not isinstance(image, Iterable):
        raise InputError(f"an image is a string or a list of letters, not {quoted(image)}.")
    return [str(letter) for letter in image]


def _code(code: Any) -> list[str]:
    """Return a code word. A list or the empty string is a word, and anything else is one term."""
    return _word(code) if isinstance(code, list | tuple) or code == "" else [str(code)]


def _numbered(codes: list[list[str]]) -> Words:
    number = term_numbers(set(chain.from_iterable(codes)))
    return [[number[term] for term in code] for code in codes]


def is_numeral(term: str) -> bool:
    """Return whether a term is written as an integer that is short enough to stand for itself."""
    return re.fullmatch(rf"[+-]?[0-9]{{1,{TERM_DIGITS}}}", term) is not None


def term_numbers(terms: set[str]) -> dict[str, int]:
    """Return the value of each term if all are numerals, and else its place in sorted order."""
    are_numerals = all(map(is_numeral, terms))
    return {term: int(term) if are_numerals else index for index, term in enumerate(sorted(terms))}


def _require_images(letters: Iterable[str], rules: Mapping[str, list[str]]) -> None:
    for undefined in (a for a in letters if a not in rules):
        plane = ", or write a plane's images like 0->[0 1; 1 1]" if undefined == "/" else ""
        raise InputError(f"the letter {quoted(undefined)} has no image. Add a rule for it{plane}.")


def _without_mortal_letters(rules: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Return the rules without the mortal letters, which some power of the morphism erases."""
    remaining = dict(rules)
    while not all(remaining.values()):
        charge(ITEM * sum(map(len, remaining.values())))
        remaining = {
            a: [b for b in image if remaining[b]] for a, image in remaining.items() if image
        }
    return remaining


def starting_letters(rules: Mapping[str, list[str]]) -> list[str]:
    """Return the letters on which the morphism is prolongable, so that it has a fixed
    point there.
    """
    return [
        a for a, image in _without_mortal_letters(rules).items() if image[0] == a and len(image) > 1
    ]


@budget("this morphism", "Give a smaller one")
def _first_letter(rules: dict[str, list[str]], asked: object) -> str:
    """Return the letter that begins the fixed point, after checking the one that was
    `asked` for.
    """
    starts = starting_letters(rules)
    if not starts:
        finite = [a for a, image in _without_mortal_letters(rules).items() if image == [a]]
        fault = "no image begins with its own letter, so the morphism has no fixed point."
        if finite:
            fault = f"the fixed point from the letter {quoted(finite[0])} is a finite word."
        raise InputError(f"{fault} {_advice_on_powers(rules)}")
    if asked is not None and str(asked) not in starts:
        choices = ", ".join(map(quoted, starts[:9]))
        raise InputError(
            f"no infinite fixed point starts with {quoted(asked)}. Start with {choices}."
        )
    return starts[0] if asked is None else str(asked)


@budget("this morphism", "Give a smaller one")
def limit_from(rules: dict[str, list[str]], seed: str, steps: int | None) -> tuple[str, int]:
    """Return the first letter of the word that the images of a seed tend to, and its period.

    That word is a fixed point of the morphism raised to the period. If the first letters of the
    images form a cycle, the limit is taken along the exponents that are congruent to `steps`, or to
    0 if that is None.

    >>> limit_from({"0": ["1", "0"], "1": ["0", "1"]}, "0", 7)
    ('1', 2)
    """
    _require_images(chain([seed], *rules.values()), rules)
    immortal = _without_mortal_letters(rules)
    step_of: dict[str, int] = {}  # when each letter first begins an image of the seed
    letter = seed
    while letter in immortal and letter not in step_of:
        step_of[letter] = len(step_of)
        letter = immortal[letter][0]
    preperiod = step_of.get(letter, 0)
    cycle = list(step_of)[preperiod:] or [seed]
    if steps is None:
        if preperiod and len(cycle) > 1:
            raise InputError(
                f"the images of {quoted(seed)} tend to {len(cycle)} words in turn. "
                f"Pick one with --start-letter, like {quoted(cycle[0])}."
            )
        steps = preperiod
    return cycle[(steps - preperiod) % len(cycle)], len(cycle)


@budget("this power of the morphism", "Give a smaller one")
def power_of(rules: dict[str, list[str]], exponent: int, dimension: int) -> dict[str, list[str]]:
    """Return the rules of a power of the morphism.

    In d dimensions an image is a cube, row by row.
    """
    letters = list(rules)
    number = {letter: index for index, letter in enumerate(letters)}
    images = [[number[a] for a in image] for image in rules.values()]
    power = coded_images(images, images, exponent - 1)
    if dimension > 1 and len(set(map(len, images))) == 1:
        base = base_for(len(images[0]), dimension)
        power = np.array(power)[
            :, window_coordinates(base, dimension, exponent)[1].ravel()
        ].tolist()
    return {a: [letters[b] for b in image] for a, image in zip(letters, power, strict=True)}


def _advice_on_powers(rules: dict[str, list[str]]) -> str:
    """Return a sentence on which power of the morphism has an infinite fixed point.

    One has if the first letters of the images form a cycle that contains a growing letter.
    """
    immortal = _without_mortal_letters(rules)
    letters = list(immortal)
    number = {a: index for index, a in enumerate(letters)}
    cycles = closed_components([[number[image[0]]] for image in immortal.values()])
    growing = [members for members in cycles if any(len(immortal[letters[a]]) > 1 for a in members)]
    if not growing:
        return "No power of it has an infinite fixed point."
    cycle = min(growing, key=len)
    return (
        f"Its power {len(cycle)} has one: add --start-letter {shlex.quote(letters[min(cycle)])} to "
        "take that (in Python, start_letter= of rudin.load)."
    )


class NonErasingRules(NamedTuple):
    """The morphism sigma^power and the coding tau sigma^first_image, without erased letters."""

    images: Words
    codes: Words
    first_image: int
    power: int


def without_erasing(images: Words, codes: Words) -> NonErasingRules:
    """Return rules for the same word, in which no image and no code word is empty.

    The set of letters a for which tau(sigma^m(a)) is empty determines that set for m + 1, so it is
    ultimately periodic in m. Take the first m of the period for the code words, and the period as
    the power of the morphism. Then the same letters are empty at every level, and can be deleted
    (Cassaigne and Nicolas, 2003).
    """
    reached = Numbering(0)
    images = [reached.numbers(images[letter]) for letter in reached]
    codes = [codes[letter] for letter in reached]
    step_of: dict[tuple[bool, ...], int] = {}
    is_nonempty = tuple(map(bool, codes))
    while is_nonempty not in step_of:
        charge(ITEM * sum(map(len, images)))
        step_of[is_nonempty] = len(step_of)
        is_nonempty = tuple(any(is_nonempty[b] for b in image) for image in images)
    first_image, period = step_of[is_nonempty], len(step_of) - step_of[is_nonempty]
    codes = coded_images(codes, images, first_image)
    kept_letters = [[a] if kept else [] for a, kept in enumerate(is_nonempty)]
    power = coded_images(kept_letters, images, period)
    if len(power[0]) < 2:
        raise InputError(
            "the coding erases all but finitely many letters, so the word is finite. "
            "Give a term to a letter that keeps occurring."
        )
    number = {a: index for index, a in enumerate(a for a, kept in enumerate(is_nonempty) if kept)}
    kept_images = [[number[b] for b in power[a]] for a in number]
    return NonErasingRules(kept_images, [codes[a] for a in number], first_image, period)


def coded_images(
    words: Iterable[Iterable[int]], images: Iterable[Iterable[int]], times: int
) -> Words:
    """Return tau(sigma^times(a)) for each letter a, where `words` gives tau and `images` sigma."""
    result = list(map(list, words))
    for _ in range(times):
        size = sum(len(result[b]) + 1 for image in images for b in image)
        check_memory(8 * size)
        charge(ITEM * size)
        result = [[term for b in image for term in result[b]] for image in images]
    return result
