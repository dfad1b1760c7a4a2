"""Uniform morphisms with a coding, which are automata by Cobham's little theorem."""

from collections.abc import Mapping
from typing import Any

from rudin.algebra.groups import GroupLike
from rudin.display import Table
from rudin.errors import InputError
from rudin.sequences.automaton import Automaton
from rudin.sequences.dfao import NamedRules
from rudin.sequences.morphic import Morphic
from rudin.sequences.rules import Coding, Images, Substitution, rule_lines


class Morphism(Automaton):
    """The fixed point of a uniform morphism, under a coding. By Cobham's theorem it is automatic.

    If the images differ in length, or the coding gives lists of terms, the result is a `Morphic`
    instead.

    Args:
        images: a mapping, or a text like "a->ab, b->ba".
        coding: the term of each letter. Without it, letters that are all numbers stand for
            themselves, and others are numbered in sorted order.
        start: the first letter; by default the first whose image begins with itself.
        dimension: in d dimensions an image is a cube, row by row.
        group: the group of the terms, as for `Automaton`.
        name: what it is called in reports.

    >>> rudin.Morphism({"a": "ab", "b": "ba"})[:8]
    array([0, 1, 1, 0, 1, 0, 0, 1], dtype=uint8)
    >>> rudin.Morphism("a->ab, b->ba", start="b")[:8]
    array([1, 0, 0, 1, 0, 1, 1, 0], dtype=uint8)
    """

    def __new__(
        cls,
        images: Images | None = None,
        coding: Coding = None,
        *,
        start: object = None,
        dimension: int = 1,
        group: GroupLike | None = None,
        name: str = "",
    ) -> Any:
        morphism = super().__new__(cls)
        if images is None:  # `copy` and `pickle` call this without arguments.
            return morphism
        rules = _uniform_rules(images, coding, start)
        if rules.is_uniform:
            morphism._define(rules, dimension=dimension, group=group, name=name)
            return morphism
        if dimension != 1:
            raise InputError("the morphism of a plane must be uniform, with one term for a letter.")
        return Morphic(rules.by_letter(), coding, start=start, group=group, name=name)

    def __init_subclass__(cls) -> None:
        """Keep `__new__` from reading a subclass's own arguments. A subclass is always uniform."""
        if cls.__new__ is Morphism.__new__:
            cls.__new__ = lambda subclass, *_, **__: object.__new__(subclass)  # type: ignore[method-assign]

    def __init__(
        self,
        images: Images,
        coding: Coding = None,
        *,
        start: object = None,
        dimension: int = 1,
        group: GroupLike | None = None,
        name: str = "",
    ) -> None:
        if type(self) is not Morphism:
            rules = _uniform_rules(images, coding, start)
            self._define(rules, dimension=dimension, group=group, name=name)

    def _define(self, rules: Substitution, **options: Any) -> None:
        if not rules.is_uniform:
            raise InputError("the morphism is not uniform. Give every image the same length.")
        terms = [term for (term,) in rules.codes]
        super().__init__(rules.images, terms, labels=rules.letters, **options)

    def _definition_blocks(self) -> list[str | Table]:
        return [*rule_lines(*self._named_rules())]

    def _named_rules(self) -> NamedRules:
        return self.images, {a: (term,) for a, term in self.coding.items()}

    @property
    def images(self) -> dict[str, tuple[str, ...]]:
        """The image of each letter."""
        rows = zip(self.labels, self.transitions.tolist(), strict=True)
        return {label: tuple(self.labels[s] for s in row) for label, row in rows}

    @property
    def coding(self) -> dict[str, int]:
        """The term that each letter stands for."""
        return dict(zip(self.labels, self.outputs.tolist(), strict=True))


def _uniform_rules(images: Images, coding: Coding, start: object) -> Substitution:
    """Return the checked rules. Here a tuple in the coding names one term, and is not a word."""
    if isinstance(coding, Mapping):
        coding = {a: str(code) if isinstance(code, tuple) else code for a, code in coding.items()}
    return Substitution.of(images, coding, start)


def morphism_of(automaton: Automaton) -> Morphism:
    """Return the morphism that maps each state to its successors, with the outputs as
    its coding.
    """
    labels, rows = automaton.labels, automaton.transitions.tolist()
    return Morphism(
        {label: [labels[s] for s in row] for label, row in zip(labels, rows, strict=True)},
        dict(zip(labels, automaton.outputs.tolist(), strict=True)),
        dimension=automaton.dimension,
        group=automaton.group,
        name=automaton.name,
    )
