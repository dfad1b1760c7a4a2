"""The two sequences of a correlation, and the weighted automaton that computes it."""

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

BUDGET_HINT = "Use a smaller automaton, base or group"


@dataclass(frozen=True)
class Pair:
    """The sequence `first`, which gives psi(n), and `second`, which gives psi'(n + r).

    Each is counted from its own start. `cross` is false if they are one sequence with one start.
    """

    first: Sequence
    second: Sequence
    character: int
    first_start: Point
    second_start: Point
    cross: bool

    @staticmethod
    def of(
        u: Sequence,
        other: Sequence | None = None,
        character: int = 1,
        start: Coordinates | None = None,
        other_start: Coordinates | None = None,
    ) -> "Pair":
        """Validate the arguments and return the pair.

        Without `other`, a sequence is paired with itself.
        """
        first, second = to_sequence(u), u if other is None else to_sequence(other)
        require_same_dimension(first, second)
        for member in (first, second):
            require_character(member._letter_group(), character)
        cross = other is not None or other_start is not None
        starts = _start(first, start), _start(second, other_start if cross else start)
        return Pair(first, second, character, *starts, cross)

    @cached_property
    def dfaos(self) -> list[DFAO] | None:
        """Both sequences with automata in one numeration, or None if they have none."""
        return in_one_numeration([self.first, self.second])

    @property
    def in_base_k(self) -> bool:
        """Whether that numeration is a base k, in which carries are few and shifts are
        cheap to read.
        """
        return self.dfaos is not None and self.dfaos[0]._numeration.is_base_k

    def box(self, length: Coordinates | None) -> Point | None:
        """Validate a length.

        For lists of terms the default is all that they hold, and otherwise None.
        """
        if length is not None:
            return check_point(length, self.first.dimension, "the length", 1)
        members = (self.first, self.first_start), (self.second, self.second_start)
        remaining = [
            end - start[0] for u, start in members if (end := u._index_range[1]) is not None
        ]
        return (max(1, min(remaining)),) if remaining else None

    @cached_property
    def characters(self) -> tuple[Character, Character]:
        """The automata of psi and psi'."""
        first, second = self.dfaos or shared_numeration(self.first, self.second, "a limit")
        psi = Character.of(first, self.character)
        return psi, psi if self.second is self.first else Character.of(second, self.character)

    def correlation(
        self, box: Point | None, signs: Point | None = None, magnitudes: range | None = None
    ) -> WeightedAutomaton:
        """Return the automaton that computes C(r) from the digits of |r|, for r with the given
        signs.

        Args:
            box: the length N. Without it, n runs over a whole supertile, or the caller takes the
                limit.
            signs: the sign of r on each axis, by default +1. On an axis with the sign 0, r is 0.
            magnitudes: a range to which |r| is restricted, in one dimension. The input is then the
                distance from its start, and there is no input if the range has one element.
        """
        n, r = variables("n r", self.first.dimension)
        signs, up_to = signs or (1,) * self.first.dimension, box[0] if box else None
        shift = Index(dict(compress(r.multiples.items(), signs)), r.constant)
        if magnitudes is not None:
            shift = r + magnitudes.start if len(magnitudes) > 1 else Index({}, (magnitudes.start,))
            up_to = len(magnitudes)
        forward = tuple(int(sign > 0) for sign in signs)
        backward = tuple(int(sign < 0) for sign in signs)
        first_index, second_index = n + shift * backward, n + shift * forward
        psi, second_psi = self.characters
        weight = (
            phase(second_psi, second_index + self.second_start)
            * phase(psi, first_index + self.first_start).conj()
        )
        return summed(weight, over=n, below=[(n + shift, box)] if box else [], up_to=up_to)

    def state_count_bounds(self) -> list[int]:
        """Return a bound on the number of states for each type of prefix of the shift,
        for cost estimates.
        """
        psi, second_psi = self.characters
        residues = residues_for((psi, second_psi))
        pairs = len(psi.transitions) * len(second_psi.transitions) if residues == 1 else residues
        carries = 2 ** (self.first.dimension * (1 + any(self.first_start) + any(self.second_start)))
        return [
            pairs * carries * cyclotomic_degree(math.lcm(psi.order, second_psi.order))
        ] * residues


def orthants(dimension: int, mirrored: bool = True) -> Counter[Point]:
    """Return the inclusion-exclusion coefficients that split all shifts into closed orthants.

    On each axis, the integers are those with r >= 0 and those with r <= 0, minus r = 0. The keys
    are the signs. The shift 0 is left out, and has the coefficient (-1)^d. With `mirrored`, r also
    stands for -r.
    """
    multiples: Counter[Point] = Counter()
    for signs in filter(any, product((1, -1, 0), repeat=dimension)):
        representative = max(signs, tuple(-x for x in signs)) if mirrored else signs
        multiples[representative] += (-1) ** signs.count(0)
    return multiples


def _start(u: Sequence, start: Coordinates | None) -> Point:
    return (
        (u._index_range[0],) * u.dimension
        if start is None
        else u._checked_box((0,) * u.dimension, start)[1]
    )
