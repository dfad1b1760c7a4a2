"""A product of terms along linear indices, summed where all the indices lie in [0, N)."""

import math
from collections.abc import Callable
from functools import cached_property
from operator import ge
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import Exact, root_sum
from rudin.algebra.groups import least_exponents, require_character
from rudin.algebra.inequalities import Region
from rudin.algebra.recurrence import Pole
from rudin.correlations.representation import LinearRepresentation
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.terms import Phases
from rudin.errors import InputError
from rudin.limits import affordable, attempt, hold, spend
from rudin.numeration.indices import Index
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import Sequence
from rudin.sequences.bases import in_one_base
from rudin.sequences.characters import Character
from rudin.sequences.morphic import Morphic, in_one_numeration, naming_the_obstacle

Form = tuple[int, ...]  # an index: a multiple of each variable, and then a constant

_TERM_STEPS = 4  # to look up one term, and as much again for each 16 bits of its index
_FEW_STEPS = 10**7  # what the engine may take to set out


class Term(NamedTuple):
    """A sequence at an index."""

    u: Sequence
    at: Form


class Comparison(NamedTuple):
    """1 where a term is `equal` to another or to a letter, or where it is not; and else 0."""

    left: Term
    right: Term | int
    equal: bool


class Summand:
    """A product of `comparisons`, and of `powers` of the terms' phases under a character."""

    def __init__(
        self,
        powers: dict[Term, int],
        comparisons: list[Comparison],
        variables: list[str],
        character: int,
    ) -> None:
        self._comparisons, self._variables = comparisons, variables
        self._characters = {term: _power(term.u, character, p) for term, p in powers.items()}
        sides = (side for left, right, _ in comparisons for side in (left, right))
        self._compared = list(dict.fromkeys(side for side in sides if isinstance(side, Term)))
        self.terms = [*self._compared, *powers]
        self._indices = list(dict.fromkeys(term.at for term in self.terms))
        if (free := self._region(1).unbounded) is not None:
            raise InputError(
                f"the indices leave {variables[free]} unbounded, so the sum has no end. "
                f"To keep it below N, add a factor like T[{variables[free]}]^0."
            )

    def _region(self, length: int) -> Region:
        """Where every index lies in [0, length)."""
        above = [(index[:-1], index[-1]) for index in self._indices]
        below = [(tuple(-m for m in multiples), length - 1 - c) for multiples, c in above]
        return Region(above + below, len(self._variables))

    def _holds(self, letters: Callable[[Term], Array]) -> Array:
        """Where all the comparisons hold."""
        found: Array = np.array(True)
        for left, right, equal in self._comparisons:
            other = letters(right) if isinstance(right, Term) else right
            found = found & ((letters(left) == other) == equal)
        return found

    def value(self, length: int) -> Exact:
        """The sum, by the engine unless the terms themselves are the cheaper way."""
        steps = self._region(length).most_points * self._point_steps(length)
        if steps <= _FEW_STEPS or self._machines is None:
            return self.by_terms(length)
        if not affordable(steps):
            return self.by_engine(length)
        found = attempt(self.by_engine, length, divisor=4)
        return self.by_terms(length) if found is None else found

    def _point_steps(self, length: int) -> int:
        return len(self.terms) * _TERM_STEPS * (1 + length.bit_length() // 16)

    def by_terms(self, length: int) -> Exact:
        """The sum over every point."""
        region, steps = self._region(length), self._point_steps(length)
        share = math.factorial(len(self._variables))  # of its box, that a simplex fills
        spend(0, ahead=0 if region.is_empty else region.most_points * steps // share)
        tables = {
            term: least_exponents(term.u.letter_group(), c) for term, c in self._characters.items()
        }
        hold(order := math.lcm(*(own for _, own in tables.values())))
        counts = np.zeros(order, np.int64)
        for points in region.points():
            spend(len(points) * steps)
            letters = {term: term.u[_at(term.at, points)] for term in self.terms}
            exponents = np.zeros(len(points), np.int64)
            for term, (table, own) in tables.items():
                exponents += table[term.u.elements(letters[term])] * (order // own)
            counted = exponents[self._holds(letters.__getitem__)].ravel()
            counts += np.bincount(counted % order, minlength=order)
        return root_sum(order, dict(enumerate(counts.tolist())))

    def by_engine(self, length: int) -> Exact:
        """The sum from the digits of the length."""
        region = self._region(length)
        if region.is_empty:
            return 0
        with naming_the_obstacle(self.terms[0].u):
            found = self._automaton(length, 1 + max(region.greatest, default=0)).value()
        assert isinstance(found, Exact)
        return found

    def rate(self) -> Pole:
        """How fast the sums below the powers of the `base` grow."""
        self._require_base("a rate of growth")
        return self._automaton(1, 1).at_powers().rate()

    def representation(self) -> LinearRepresentation:
        """The sum as a function of the length."""
        self._require_base("a linear representation")
        automaton = self._automaton(1, 1)
        return LinearRepresentation.of(automaton.transitions.order, *automaton.matrices())

    @cached_property
    def _machines(self) -> dict[Sequence, Automatic | Morphic] | None:
        """The automaton of each sequence, if they have them in one base or numeration."""
        parts = list(dict.fromkeys(term.u for term in self.terms))
        found = in_one_numeration(parts) or in_one_base(parts)
        return None if found is None else dict(zip(parts, found, strict=True))

    @property
    def base(self) -> int | None:
        """The base that all the sequences are automatic in, if there is one."""
        first = self._machines and self._machines[self.terms[0].u]
        return first.base if isinstance(first, Automatic) else None

    def _require_base(self, what: str) -> None:
        if self.base is None:
            raise InputError(
                f"{what} needs sequences that are automatic in one base k. Give only a length."
            )

    def _automaton(self, length: int, up_to: int) -> WeightedAutomaton:
        # There are about as many carries as an index has multiples, each with a row of the others.
        hold(max(sum(map(abs, index[:-1])) for index in self._indices) ** 2, "stored edges")
        # An index needs no bound if another is never below it.
        bounded = [
            index
            for index in self._indices
            if not any(other != index and all(map(ge, other, index)) for other in self._indices)
        ]
        below = [(self._index(index), (length,)) for index in bounded]
        every_variable = self._index((1,) * len(self._variables) + (0,))
        return summed(self._weight(), every_variable, below, up_to)

    def _weight(self) -> Phases:
        machines = self._machines
        assert machines is not None
        watched = {term: Character.watching(machines[term.u]) for term in self._compared}
        factors = [psi for psi, _ in watched.values()]
        factors += [Character.of(machines[term.u], c) for term, c in self._characters.items()]

        def where(states: Array) -> Array:
            return self._holds(lambda term: watched[term][1][states[:, self._compared.index(term)]])

        indices = tuple(self._index(term.at) for term in self.terms)
        return Phases(tuple(factors), indices, where if watched else None)

    def _index(self, form: Form) -> Index:
        return Index({x: (m,) for x, m in zip(self._variables, form, strict=False)}, form[-1:])


def _power(u: Sequence, character: int, power: int) -> int:
    """The character that is a power of another."""
    group = u.letter_group()
    require_character(group, character)
    return int(group.element(group.coordinates(character) * (power % group.exponent)))


def _at(index: Form, points: Array) -> Array:
    """The index at each point."""
    *multiples, constant = index
    wide = widened(points, sum(map(abs, index)) + 1)
    return np.asarray(wide @ np.array(multiples, wide.dtype) + constant)
