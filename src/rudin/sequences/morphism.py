"""Uniform morphisms with a coding."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from rudin.algebra.groups import GroupLike
from rudin.errors import InputError, quoted
from rudin.sequences.automaton import Automaton


class Morphism(Automaton):
    """The fixed point of a uniform morphism, under a coding.

    It starts from the first letter whose image begins with itself. Without a coding, letters
    that are all numbers stand for themselves, and others are numbered in sorted order.

    >>> Morphism({"a": "ab", "b": "ba"})[:8]
    array([0, 1, 1, 0, 1, 0, 0, 1], dtype=uint8)
    """

    def __init__(
        self,
        images: Mapping[Any, Iterable[Any]],
        coding: Mapping[Any, Any] | None = None,
        *,
        dimension: int = 1,
        group: "GroupLike | None" = None,
        name: str = "",
    ) -> None:
        rules = {str(letter): [str(a) for a in image] for letter, image in images.items()}
        if len({len(image) for image in rules.values()}) != 1:
            raise InputError("the morphism is not uniform. Give every image the same length.")
        for letter in (a for image in rules.values() for a in image if a not in rules):
            raise InputError(f"the letter {quoted(letter)} has no image. Add a rule for it.")
        start = next((a for a, image in rules.items() if image[:1] == [a]), None)
        if start is None:
            raise InputError(
                "no image begins with its own letter, so the morphism has no fixed point. "
                "Give a power of the morphism."
            )
        letters = [start, *(a for a in rules if a != start)]
        codes = {str(a): str(code) for a, code in coding.items()} if coding else None
        for letter in (a for a in letters if codes and a not in codes):
            raise InputError(f"the coding leaves out the letter {quoted(letter)}. Add it.")
        number = {letter: state for state, letter in enumerate(letters)}
        super().__init__(
            [[number[a] for a in rules[letter]] for letter in letters],
            _numbered([codes[a] for a in letters] if codes else letters),
            dimension=dimension,
            group=group,
            labels=letters,
            name=name,
        )

    @staticmethod
    def of(automaton: Automaton) -> "Morphism":
        """The morphism that sends each state to its successors, coded by the outputs."""
        labels = automaton.labels
        rows = automaton.transitions.tolist()
        return Morphism(
            {label: [labels[s] for s in row] for label, row in zip(labels, rows, strict=True)},
            dict(zip(labels, automaton.outputs.tolist(), strict=True)),
            dimension=automaton.dimension,
            group=automaton.group,
            name=automaton.name,
        )

    @property
    def images(self) -> dict[str, tuple[str, ...]]:
        """The image of each letter."""
        rows = zip(self.labels, self.transitions.tolist(), strict=True)
        return {label: tuple(self.labels[s] for s in row) for label, row in rows}

    @property
    def coding(self) -> dict[str, int]:
        """The term that each letter stands for."""
        return dict(zip(self.labels, self.outputs.tolist(), strict=True))


def _numbered(letters: list[str]) -> list[int]:
    if all(re.fullmatch(r"[+-]?[0-9]{1,15}", letter) for letter in letters):
        return [int(letter) for letter in letters]
    number = {letter: index for index, letter in enumerate(sorted(set(letters)))}
    return [number[letter] for letter in letters]
