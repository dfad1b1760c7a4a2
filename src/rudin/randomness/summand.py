"""A product of terms along linear indices, summed where all the indices lie in [0, N)."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from operator import ge
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import Exact, root_sum
from rudin.algebra.groups import least_exponents, require_character
from rudin.algebra.inequalities import Region
from rudin.algebra.integers import Point
from rudin.algebra.recurrence import Recurrence
from rudin.correlations.representation import LinearRepresentation
from rudin.costs import QUESTION, cheapest
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.terms import Phases
from rudin.errors import InputError
from rudin.limits import hold, spend
from rudin.numeration.indices import Index
from rudin.numeration.schedule import Numeration
from rudin.randomness.rates import Rate
from rudin.sequences.base import Sequence
from rudin.sequences.characters import Character
from rudin.sequences.derived import spread
from rudin.sequences.digital import Digital
from rudin.sequences.morphic import naming_the_obstacle
from rudin.sequences.regrouping import in_one_numeration

Form = tuple[int, ...]  # a coordinate: a multiple of each variable, and then a constant

_TERM_STEPS = 4  # to look up one term, and as much again for each 16 bits of its index
_ENGINE_STEPS = 50 * QUESTION  # to set out with several variables


class Term(NamedTuple):
    """A sequence at an index, which has a form for each axis."""

    u: Sequence
    at: tuple[Form, ...]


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
        self.dimension = max(len(term.at) for term in self.terms)
        self._zero = (0,) * (len(variables) + 1)
        self._indices = list(dict.fromkeys(map(self._padded, self.terms)))
        if (free := self._region((1,) * self.dimension).unbounded) is not None:
            raise InputError(
                f"the indices leave {variables[free]} unbounded, so the sum has no end. "
                f"To keep it below N, add a factor like T[{variables[free]}]^0."
            )

    def _padded(self, term: Term) -> tuple[Form, ...]:
        """Beside a plane, a line lies along the first axis."""
        return term.at + (self._zero,) * (self.dimension - len(term.at))

    def _region(self, box: Point) -> Region:
        """Where every index lies in the box."""
        sides = dict.fromkeys(x for index in self._indices for x in zip(index, box, strict=True))
        above = [(form[:-1], form[-1]) for form, _ in sides]
        below = [(tuple(-m for m in form[:-1]), side - 1 - form[-1]) for form, side in sides]
        return Region(above + below, len(self._variables))

    def _holds(self, letters: Callable[[Term], Array]) -> Array:
        """Where all the comparisons hold."""
        found: Array = np.array(True)
        for left, right, equal in self._comparisons:
            other = letters(right) if isinstance(right, Term) else right
            found = found & ((letters(left) == other) == equal)
        return found

    def value(self, box: Point) -> Exact:
        """The sum, by the engine unless the terms themselves are the cheaper way."""
        steps = self._region(box).most_points * self._point_steps(box)
        by_engine = partial(self.by_engine, box) if self._machines else None
        return cheapest(partial(self.by_terms, box), steps, by_engine, _ENGINE_STEPS)

    def _point_steps(self, box: Point) -> int:
        return len(self.terms) * _TERM_STEPS * (1 + math.prod(box).bit_length() // 16)

    def by_terms(self, box: Point) -> Exact:
        """The sum over every point."""
        region, steps = self._region(box), self._point_steps(box)
        share = math.factorial(len(self._variables))  # of its box, that a simplex fills
        spend(0, ahead=0 if region.is_empty else region.most_points * steps // share)
        tables = {
            term: least_exponents(term.u.letter_group(), c) for term, c in self._characters.items()
        }
        hold(order := math.lcm(*(own for _, own in tables.values())))
        counts = np.zeros(order, np.int64)
        for points in region.points():
            spend(len(points) * steps)
            letters = {
                term: term.u[tuple(_at(form, points) for form in term.at)] for term in self.terms
            }
            exponents = np.zeros(len(points), np.int64)
            for term, (table, own) in tables.items():
                exponents += table[term.u.elements(letters[term])] * (order // own)
            counted = exponents[self._holds(letters.__getitem__)].ravel()
            counts += np.bincount(counted % order, minlength=order)
        return root_sum(order, dict(enumerate(counts.tolist())))

    def by_engine(self, box: Point) -> Exact:
        """The sum from the digits of the length."""
        region = self._region(box)
        if region.is_empty:
            return 0
        with naming_the_obstacle(self.terms[0].u):
            found = self._automaton(box, 1 + max(region.greatest, default=0)).value()
        assert isinstance(found, Exact)
        return found

    def at_powers(self) -> Recurrence:
        """The sums below k^m, or the length of the m-th image, whose digits are 1, 0, 0, ..."""
        one = self._numeration("a rate of growth").one
        return self._automaton(None).regular(after=[one], only_zeros=True).along(0)

    def rate(self) -> Rate:
        """How fast those grow."""
        return Rate.of(self.at_powers().rate(), self._numeration("a rate of growth"))

    def representation(self) -> LinearRepresentation:
        """The sum as a function of the length."""
        numeration = self._numeration("a linear representation")
        return LinearRepresentation.of(self._automaton(None).regular(), numeration)

    @cached_property
    def _machines(self) -> dict[Sequence, Digital] | None:
        """The automaton of each sequence, if they have them in one numeration."""
        parts = list(dict.fromkeys(term.u for term in self.terms))
        found = in_one_numeration([spread(u, self.dimension) for u in parts])
        return None if found is None else dict(zip(parts, found, strict=True))

    def _numeration(self, what: str) -> Numeration:
        if self._machines is None:
            raise InputError(
                f"{what} needs automata in one base or numeration. Give only a length."
            )
        return self._machines[self.terms[0].u].numeration

    def _automaton(self, box: Point | None, up_to: int | None = None) -> WeightedAutomaton:
        # There are about as many carries as an index has multiples, each with a row of the others.
        sizes = (math.prod(sum(map(abs, x[:-1])) or 1 for x in index) for index in self._indices)
        hold(max(sizes) ** 2, "stored edges")
        # An index needs no bound if another is never below it.
        flat = {sum(index, ()): index for index in self._indices}
        below = [
            (self._index(index), box)
            for own, index in flat.items()
            if not any(other != own and all(map(ge, other, own)) for other in flat)
        ]
        every_variable = self._index(((1,) * len(self._variables) + (0,),))
        return summed(self._weight(), every_variable, below, up_to)

    def _weight(self) -> Phases:
        machines = self._machines
        assert machines is not None
        watched = {term: Character.watching(machines[term.u]) for term in self._compared}
        factors = [psi for psi, _ in watched.values()]
        factors += [Character.of(machines[term.u], c) for term, c in self._characters.items()]

        def where(states: Array) -> Array:
            return self._holds(lambda term: watched[term][1][states[:, self._compared.index(term)]])

        indices = tuple(self._index(self._padded(term)) for term in self.terms)
        return Phases(tuple(factors), indices, where if watched else None)

    def _index(self, forms: tuple[Form, ...]) -> Index:
        *multiples, constant = zip(*forms, strict=True)
        return Index(dict(zip(self._variables, multiples, strict=True)), constant)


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
