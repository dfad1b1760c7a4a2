"""The two sequences of a correlation: one with itself, or with another."""

import math
from dataclasses import dataclass
from functools import cached_property

from rudin.algebra.cyclotomic import degree
from rudin.algebra.groups import require_character
from rudin.algebra.integers import Coordinates, Point, point
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.terms import phase, residues_for
from rudin.errors import InputError
from rudin.numeration.indices import Index, variables
from rudin.sequences.base import Sequence, sequence
from rudin.sequences.bases import in_one_base, shared_base
from rudin.sequences.characters import Character
from rudin.sequences.morphic import Morphic, in_one_numeration
from rudin.sequences.term_by_term import TermList

MEND = "Use a smaller automaton, base or group"


@dataclass(frozen=True)
class Pair:
    """`own` gives psi(n) and `other` gives psi'(n + r), each counted from its start."""

    own: Sequence
    other: Sequence
    character: int
    own_start: Point
    other_start: Point
    cross: bool  # the two are not just one sequence from one start

    @staticmethod
    def of(
        u: Sequence,
        other: Sequence | None = None,
        character: int = 1,
        start: Coordinates | None = None,
        other_start: Coordinates | None = None,
    ) -> "Pair":
        """The checked pair. Without `other`, the sequence with itself."""
        own, second = sequence(u), u if other is None else sequence(other)
        if own.dimension != second.dimension:
            raise InputError("the two sequences have different dimensions. Give two of one.")
        for member in (own, second):
            require_character(member.letter_group(), character)
        cross = other is not None or other_start is not None
        starts = _start(own, start), _start(second, other_start if cross else start)
        return Pair(own, second, character, *starts, cross)

    @cached_property
    def morphic(self) -> list[Morphic] | None:
        """The two, if they are morphic in one numeration."""
        return in_one_numeration([self.own, self.other])

    @cached_property
    def automatic(self) -> bool:
        """Whether both have automata in one base or numeration."""
        return bool(self.morphic) or in_one_base([self.own, self.other]) is not None

    def box(self, length: Coordinates | None) -> Point | None:
        """The checked length. That of a list of terms is by default all that it holds."""
        if length is not None:
            return point(length, self.own.dimension, "the length", 1)
        members = (self.own, self.own_start), (self.other, self.other_start)
        rests = [u.offset + len(u.values) - at[0] for u, at in members if isinstance(u, TermList)]
        return (max(1, min(rests)),) if rests else None

    @cached_property
    def characters(self) -> tuple[Character, Character]:
        """The two automata under the character."""
        if not self.morphic and Morphic in (type(self.own), type(self.other)):
            raise InputError(
                "a limit of two sequences needs one numeration for both. Give a length."
            )
        own, other = self.morphic or shared_base(self.own, self.other, "a limit")
        psi = Character.of(own, self.character)
        return psi, psi if self.other is self.own else Character.of(other, self.character)

    def correlation(
        self, box: Point | None, signs: Point | None = None, sizes: range | None = None
    ) -> WeightedAutomaton:
        """C(r) as a function of |r|, where r has these signs.

        With `sizes`, it is one of |r| less the first size; and of nothing, if there is only one.
        """
        n, r = variables("n r", self.own.dimension)
        shift, up_to = r, box[0] if box else None
        if sizes is not None:
            shift, up_to = (
                r + sizes.start if len(sizes) > 1 else Index({}, (sizes.start,)),
                len(sizes),
            )
        forward = tuple(int(sign > 0) for sign in signs or (1,) * self.own.dimension)
        backward = tuple(1 - x for x in forward)
        own, other = n + shift * backward, n + shift * forward
        psi, moved = self.characters
        product = phase(moved, other + self.other_start) * phase(psi, own + self.own_start).conj()
        return summed(product, over=n, below=[(n + shift, box)] if box else [], up_to=up_to)

    def most_states(self) -> list[int]:
        """For each residue of the shift, a bound on the states of a correlation, to estimate by."""
        psi, moved = self.characters
        residues = residues_for((psi, moved))
        pairs = len(psi.steps) * len(moved.steps) if residues == 1 else residues
        carries = 2 ** (self.own.dimension * (1 + any(self.own_start) + any(self.other_start)))
        return [pairs * carries * degree(math.lcm(psi.order, moved.order))] * residues


def _start(u: Sequence, start: Coordinates | None) -> Point:
    if start is None and isinstance(u, TermList):
        return (u.offset,)
    return u.box((0,) * u.dimension, start)[1]
