"""The two sequences of a correlation: one with itself, or with another."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, product

from rudin.algebra.groups import require_character
from rudin.algebra.integers import Coordinates, Point, check_point
from rudin.algebra.numbers.cyclotomic import cyclotomic_degree
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.summands import phase, residues_for
from rudin.numeration.indices import Index, variables
from rudin.operations.regrouping import in_one_numeration, shared_numeration
from rudin.sequences.base import Sequence, require_same_dimension
from rudin.sequences.characters import Character
from rudin.sequences.coercion import to_sequence
from rudin.sequences.dfao import DFAO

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
        own, second = to_sequence(u), u if other is None else to_sequence(other)
        require_same_dimension(own, second)
        for member in (own, second):
            require_character(member._letter_group(), character)
        cross = other is not None or other_start is not None
        starts = _start(own, start), _start(second, other_start if cross else start)
        return Pair(own, second, character, *starts, cross)

    @cached_property
    def machines(self) -> list[DFAO] | None:
        """The two with automata in one numeration, if they have any."""
        return in_one_numeration([self.own, self.other])

    @property
    def in_base_k(self) -> bool:
        """Whether that is a base, where carries are few and a shift's digits are cheap to read."""
        return self.machines is not None and self.machines[0]._numeration.is_base_k

    def box(self, length: Coordinates | None) -> Point | None:
        """The checked length. That of a list of terms is by default all that it holds."""
        if length is not None:
            return check_point(length, self.own.dimension, "the length", 1)
        members = (self.own, self.own_start), (self.other, self.other_start)
        rests = [end - at[0] for u, at in members if (end := u._index_range[1]) is not None]
        return (max(1, min(rests)),) if rests else None

    @cached_property
    def characters(self) -> tuple[Character, Character]:
        """The two automata under the character."""
        own, other = self.machines or shared_numeration(self.own, self.other, "a limit")
        psi = Character.of(own, self.character)
        return psi, psi if self.other is self.own else Character.of(other, self.character)

    def correlation(
        self, box: Point | None, signs: Point | None = None, sizes: range | None = None
    ) -> WeightedAutomaton:
        """C(r) as a function of |r|, where r has these signs. On an axis with the sign 0 it is 0.

        With `sizes`, it is one of |r| less the first size; and of nothing, if there is only one.
        """
        n, r = variables("n r", self.own.dimension)
        signs, up_to = signs or (1,) * self.own.dimension, box[0] if box else None
        shift = Index(dict(compress(r.multiples.items(), signs)), r.constant)
        if sizes is not None:
            shift = r + sizes.start if len(sizes) > 1 else Index({}, (sizes.start,))
            up_to = len(sizes)
        forward = tuple(int(sign > 0) for sign in signs)
        backward = tuple(int(sign < 0) for sign in signs)
        own, other = n + shift * backward, n + shift * forward
        psi, moved = self.characters
        weight = phase(moved, other + self.other_start) * phase(psi, own + self.own_start).conj()
        return summed(weight, over=n, below=[(n + shift, box)] if box else [], up_to=up_to)

    def most_states(self) -> list[int]:
        """For each residue of the shift, a bound on the states of a correlation, to estimate by."""
        psi, moved = self.characters
        residues = residues_for((psi, moved))
        pairs = len(psi.transitions) * len(moved.transitions) if residues == 1 else residues
        carries = 2 ** (self.own.dimension * (1 + any(self.own_start) + any(self.other_start)))
        return [pairs * carries * cyclotomic_degree(math.lcm(psi.order, moved.order))] * residues


def orthants(dimension: int, mirrored: bool = True) -> Counter[Point]:
    """With what multiples the shifts of some signs make up all shifts but 0, which needs (-1)^d.

    Each axis has r >= 0 and r <= 0, less r = 0, which both hold. If `mirrored`, r stands for -r.
    """
    multiples: Counter[Point] = Counter()
    for signs in filter(any, product((1, -1, 0), repeat=dimension)):
        own = max(signs, tuple(-x for x in signs)) if mirrored else signs
        multiples[own] += (-1) ** signs.count(0)
    return multiples


def _start(u: Sequence, start: Coordinates | None) -> Point:
    return (
        (u._index_range[0],) * u.dimension
        if start is None
        else u._checked_box((0,) * u.dimension, start)[1]
    )
