"""Collecting the parts of a `Law`, each of which may turn out to be beyond the limits."""

from collections.abc import Callable
from typing import Any, TypeVar

from rudin.engine.representation import Representation
from rudin.errors import InputError
from rudin.laws.at_powers import closed_form_at_powers
from rudin.laws.law import Law
from rudin.laws.recurrences import find_recurrences
from rudin.limits import try_within_budget
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.special_lengths import SpecialLengths
from rudin.sums.at_special_lengths import SumsAtLengths
from rudin.text import Text, markup, printable

_Answer = TypeVar("_Answer")

# Each part gets this fraction of the limits, so that one that is out of reach is named in seconds.
PART_DIVISOR = 4


class Findings:
    """A `Law` under construction.

    Args:
        definition: the sentence that defines the function.
        keys: the attributes of `Law` that apply to it.

    Attributes:
        values: the attributes that have been found.
        theorems: the definition, followed by the sentences that state them.
    """

    def __init__(self, definition: Text, *keys: str) -> None:
        self._keys, self._missing = keys, set[str]()
        self.values: dict[str, Any] = {}
        self.theorems: list[str] = [definition]

    def attempt(
        self, compute: Callable[[], _Answer], *keys: str, divisor: int = PART_DIVISOR
    ) -> _Answer | None:
        """Return the result of a computation, or None and mark these keys as out of reach."""
        answer = try_within_budget(compute, divisor=divisor)
        if answer is None:
            self.give_up(*keys)
        return answer

    def give_up(self, *keys: str) -> None:
        """Mark these keys as out of reach."""
        self._missing.update(keys)

    def add_recurrences(self, f: Representation | None) -> None:
        """Add the recurrences of a k-regular sequence. None means that it was out of reach."""
        if f is None:
            self.give_up("recurrences")
            return
        recurrences = self.attempt(lambda: find_recurrences(f), "recurrences")
        if recurrences is not None:
            self.values |= {"recurrences": recurrences.relations, "initial": recurrences.initial}

    def add_at_powers(self, key: str, name: str, find_sums: Callable[[], SumsAtLengths]) -> None:
        """Add the closed form of the sums at their special lengths, unless it is out of reach."""
        # This gets the whole budget, because its work is already charged many times over.
        at_powers = self.attempt(lambda: closed_form_at_powers(find_sums()), key, divisor=1)
        if at_powers is not None:
            self.values[key] = at_powers
            self.add_statement_at(at_powers._sums.lengths, at_powers._sentence(name))

    def add_statement_at(self, lengths: SpecialLengths, sentence: Text) -> None:
        """Add a theorem about some special lengths, and define them after their first use."""
        self.theorems.append(sentence)
        if "lengths" not in self.values:
            self.values["lengths"] = lengths.first
            self.theorems += lengths.definition

    def law(self, function: Callable[[int], Any]) -> Law:
        """Return the law. The `function` gives its values, and must be one that can be pickled."""
        missing = tuple(key for key in self._keys if key in self._missing)
        return Law(function, self._keys, tuple(self.theorems), out_of_reach=missing, **self.values)


def one_dimensional(u: SequenceLike) -> DFAO:
    """Return a sequence with its automaton, after checking that it has one dimension."""
    dfao = require_dfao(u, "a law")
    if dfao.dimension != 1:
        raise InputError("this law is for dimension 1. For a plane, use `law total`.")
    return dfao


def definition_for(u: DFAO, clause: str, defines: tuple[str, ...] = ()) -> Text:
    """Return the sentence "For NAME, let ...", given the markup of its clause."""
    name = markup(printable(u.name))
    return Text(f"For {name}, let {clause}." if name else f"Let {clause}.", defines)
