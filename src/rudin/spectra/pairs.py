"""The two sequences of a correlation: one with itself, or with another."""

from dataclasses import dataclass
from functools import cached_property

from rudin.algebra.integers import Coordinates, Point, point
from rudin.engine.shifts import Representation
from rudin.engine.signal import Signal, signal_of
from rudin.errors import InputError
from rudin.sequences.base import Sequence, sequence
from rudin.sequences.bases import in_one_base, shared_base
from rudin.sequences.walked import TermList


@dataclass(frozen=True)
class Pair:
    """`own` gives psi(n) and `other` gives psi'(n + r), under the same character."""

    own: Sequence
    other: Sequence
    character: int

    @staticmethod
    def of(u: Sequence, other: Sequence | None, character: int) -> "Pair":
        """The checked pair. Without `other`, the sequence with itself."""
        pair = Pair(sequence(u), u if other is None else sequence(other), character)
        if pair.own.dimension != pair.other.dimension:
            raise InputError("the two sequences have different dimensions. Give two of one.")
        for member in (pair.own, pair.other):
            member.letter_group().phase(character, 0)
        return pair

    @cached_property
    def automatic(self) -> bool:
        """Whether both have automata in one base."""
        return in_one_base([self.own, self.other]) is not None

    def box(self, length: Coordinates | None) -> Point | None:
        """The checked length. That of a list of terms is by default all that it holds."""
        lists = [len(u.values) for u in (self.own, self.other) if isinstance(u, TermList)]
        if length is None:
            return (min(lists),) if lists else None
        return point(length, self.own.dimension, "the length", 1)

    @cached_property
    def _signals(self) -> tuple[Signal, Signal]:
        own, other = shared_base(self.own, self.other, "a limit")
        signal = signal_of(own, self.character)
        return signal, signal if self.other is self.own else signal_of(other, self.character)

    def representation(self, length: Point | None, signs: Point | None = None) -> Representation:
        """The linear representation along the shifts of one orthant."""
        return Representation(*self._signals, length, signs)
