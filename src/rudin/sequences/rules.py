"""The rules of a morphism: checked, and brought to a form that erases nothing."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rudin.algebra.graphs.search import Numbering, closed_components
from rudin.costs import ITEM
from rudin.display import Quoting
from rudin.errors import InputError, quoted
from rudin.limits import budget, charge, check_memory
from rudin.sequences.automatic import base_for, window_coordinates

Images: TypeAlias = Mapping[Any, Iterable[Any]] | str
Coding: TypeAlias = Mapping[Any, Any] | str | None
Words: TypeAlias = list[list[int]]  # by letter

TERM_DIGITS = 15  # so that JSON readers, which use floats, keep a term exactly


@dataclass(frozen=True)
class Substitution:
    """`letters` begin with that of the fixed point, and the `images` are in their numbers.

    `codes` holds the terms that each letter stands for.
    """

    letters: list[str]
    images: Words
    codes: Words

    @staticmethod
    def of(images: Images, coding: Coding, start: object) -> "Substitution":
        """The checked rules."""
        rules = {letter: _word(image) for letter, image in _by_letter(images).items()}
        _require_images(chain(*rules.values()), rules)
        first = _start(rules, start)
        letters = [first, *(a for a in rules if a != first)]
        codes = {a: _code(code) for a, code in _by_letter(coding).items()} if coding else None
        if uncoded := [a for a in letters if codes and a not in codes]:
            raise InputError(f"the coding leaves out the letter {quoted(uncoded[0])}. Add it.")
        number = {letter: at for at, letter in enumerate(letters)}
        return Substitution(
            letters,
            [[number[a] for a in rules[letter]] for letter in letters],
            _numbered([codes[a] if codes else [a] for a in letters]),
        )

    def by_letter(self) -> dict[str, tuple[str, ...]]:
        """The images, written in the letters."""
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
    """A morphism for people, and its coding unless each letter stands for itself."""
    between = " " * any(len(letter) > 1 for letter in images)
    rules = (f"{a} -> {between.join(image) or '[]'}" for a, image in images.items())
    codes = {a: " ".join(map(str, code)) or "[]" for a, code in coding.items()}
    if all(letter == code for letter, code in codes.items()):
        lines = [", ".join(rules)]
    else:
        lines = [", ".join(rules), "coding: " + ", ".join(f"{a} -> {x}" for a, x in codes.items())]
    return [Quoting(line, line) for line in lines]


def _by_letter(rules: Mapping[Any, Any] | str) -> dict[str, Any]:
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
    """A list is a word, and so is the empty string. Anything else is one term."""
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
    return {term: int(term) if are_numerals else at for at, term in enumerate(sorted(terms))}


def _require_images(letters: Iterable[str], rules: Mapping[str, list[str]]) -> None:
    for undefined in (a for a in letters if a not in rules):
        plane = ", or write a plane's images like 0->[0 1; 1 1]" * (undefined == "/")
        raise InputError(f"the letter {quoted(undefined)} has no image. Add a rule for it{plane}.")


def _lasting(rules: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """The rules without the letters that a power of the morphism erases."""
    found = dict(rules)
    while not all(found.values()):
        charge(ITEM * sum(map(len, found.values())))
        found = {a: [b for b in image if found[b]] for a, image in found.items() if image}
    return found


def starting_letters(rules: Mapping[str, list[str]]) -> list[str]:
    """The letters whose images under the powers of the morphism tend to an infinite word."""
    return [a for a, image in _lasting(rules).items() if image[0] == a and len(image) > 1]


@budget("this morphism", "Give a smaller one")
def _start(rules: dict[str, list[str]], asked: object) -> str:
    starts = starting_letters(rules)
    if not starts:
        finite = [a for a, image in _lasting(rules).items() if image == [a]]
        fault = "no image begins with its own letter, so the morphism has no fixed point."
        if finite:
            fault = f"the fixed point from the letter {quoted(finite[0])} is a finite word."
        raise InputError(f"{fault} {_about_powers(rules)}")
    if asked is not None and str(asked) not in starts:
        choices = ", ".join(map(quoted, starts[:9]))
        raise InputError(
            f"no infinite fixed point starts with {quoted(asked)}. Start with {choices}."
        )
    return starts[0] if asked is None else str(asked)


@budget("this morphism", "Give a smaller one")
def limit_from(rules: dict[str, list[str]], seed: str, steps: int | None) -> tuple[str, int]:
    """The first letter of the word that the images of a seed tend to, and the power that fixes it.

    Where first letters go round a cycle, the limit is taken at `steps`, or else at the seed.

    >>> limit_from({"0": ["1", "0"], "1": ["0", "1"]}, "0", 7)
    ('1', 2)
    """
    _require_images(chain([seed], *rules.values()), rules)
    lasting, places, letter = _lasting(rules), dict[str, int](), seed
    while letter in lasting and letter not in places:
        places[letter], letter = len(places), lasting[letter][0]
    lead = places.get(letter, 0)
    cycle = list(places)[lead:] or [seed]
    if lead and len(cycle) > 1 and steps is None:
        raise InputError(
            f"the images of {quoted(seed)} tend to {len(cycle)} words in turn. "
            f"Pick one with --start-letter, like {quoted(cycle[0])}."
        )
    return cycle[((lead if steps is None else steps) - lead) % len(cycle)], len(cycle)


@budget("this power of the morphism", "Give a smaller one")
def power_of(rules: dict[str, list[str]], exponent: int, dimension: int) -> dict[str, list[str]]:
    """The rules of the morphism applied so many times. A plane's images are cubes, row by row."""
    letters = list(rules)
    number = {letter: at for at, letter in enumerate(letters)}
    images = [[number[a] for a in image] for image in rules.values()]
    power = applied(images, images, exponent - 1)
    if dimension > 1 and len(set(map(len, images))) == 1:
        base = base_for(len(images[0]), dimension)
        power = np.array(power)[
            :, window_coordinates(base, dimension, exponent)[1].ravel()
        ].tolist()
    return {a: [letters[b] for b in image] for a, image in zip(letters, power, strict=True)}


def _about_powers(rules: dict[str, list[str]]) -> str:
    """A power has an infinite fixed point if the images' first letters make a growing cycle."""
    lasting = _lasting(rules)
    letters = list(lasting)
    number = {a: at for at, a in enumerate(letters)}
    cycles = closed_components([[number[image[0]]] for image in lasting.values()])
    growing = [own for own in cycles if any(len(lasting[letters[a]]) > 1 for a in own)]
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
    """Rules for the same terms from the letter 0, in which no image and no code word is empty.

    The letters whose blocks are empty at a height depend only on those one height down, so they
    repeat with some period. Take the blocks of the first height that repeats as the code words,
    and that power of the morphism. Then what is empty stays so (Cassaigne and Nicolas).
    """
    reached = Numbering(0)
    images = [reached.numbers(images[letter]) for letter in reached]
    codes = [codes[letter] for letter in reached]
    heights: dict[tuple[bool, ...], int] = {}
    filled = tuple(map(bool, codes))
    while filled not in heights:
        charge(ITEM * sum(map(len, images)))
        heights[filled] = len(heights)
        filled = tuple(any(filled[b] for b in image) for image in images)
    first_image, period = heights[filled], len(heights) - heights[filled]
    codes = applied(codes, images, first_image)
    kept_letters = [[a] * kept for a, kept in enumerate(filled)]
    power = applied(kept_letters, images, period)
    if len(power[0]) < 2:
        raise InputError(
            "the coding erases all but finitely many letters, so the word is finite. "
            "Give a term to a letter that keeps occurring."
        )
    number = {a: at for at, a in enumerate(a for a, kept in enumerate(filled) if kept)}
    kept_images = [[number[b] for b in power[a]] for a in number]
    return NonErasingRules(kept_images, [codes[a] for a in number], first_image, period)


def applied(words: Iterable[Iterable[int]], images: Iterable[Iterable[int]], times: int) -> Words:
    """Each letter's image under a power of the morphism, with a word for each letter of it."""
    found = list(map(list, words))
    for _ in range(times):
        size = sum(len(found[b]) + 1 for image in images for b in image)
        check_memory(8 * size)
        charge(ITEM * size)
        found = [[term for b in image for term in found[b]] for image in images]
    return found
