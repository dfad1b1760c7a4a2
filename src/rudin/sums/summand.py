"""A product of terms along linear indices, summed where all the indices lie in [0, N)."""

import math
from collections.abc import Callable
from functools import cached_property, partial, reduce
from operator import add, ge
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.convex.inequalities import Polyhedron
from rudin.algebra.groups import reduced_character_exponents, require_character
from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, sum_of_roots
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.costs import ITEM, QUESTION, cheapest
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.representation import Representation
from rudin.engine.summands import PhaseProduct
from rudin.errors import InputError
from rudin.limits import charge, check_memory
from rudin.numeration.indices import Index
from rudin.numeration.system import Numeration
from rudin.operations.derived import with_more_axes
from rudin.operations.periodic import residues
from rudin.operations.regrouping import in_one_numeration
from rudin.sequences.base import Sequence
from rudin.sequences.characters import Character
from rudin.sequences.dfao import DFAO
from rudin.sequences.morphic import naming_the_obstacle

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


class Product(NamedTuple):
    """Powers of the terms' phases, times comparisons, times n^degree (-1)^(sign n) for each n."""

    powers: frozenset[tuple[Term, int]] = frozenset()
    comparisons: frozenset[Comparison] = frozenset()
    degrees: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()


class Summand:
    """A product under a character, summed where the indices of all these `terms` are in range."""

    def __init__(
        self, product: Product, terms: list[Term], variables: list[str], character: int
    ) -> None:
        self._product, self._variables, self.terms = product, variables, terms
        powers = dict(product.powers)
        self._characters = {x: _power(x.u, character, powers[x]) for x in terms if x in powers}
        sides = {side for left, right, _ in product.comparisons for side in (left, right)}
        self._compared = [term for term in terms if term in sides]
        self.dimension = max(len(term.at) for term in self.terms)
        self._zero = (0,) * (len(variables) + 1)
        self._indices = list(dict.fromkeys(map(self._padded, self.terms)))
        if (free := self._region((1,) * self.dimension).unbounded_variable) is not None:
            raise InputError(
                f"the indices leave {variables[free]} unbounded, so the sum has no end. "
                f"To keep it below N, add a factor like T[{variables[free]}]^0."
            )

    def _padded(self, term: Term) -> tuple[Form, ...]:
        """Beside a plane, a line lies along the first axis."""
        return term.at + (self._zero,) * (self.dimension - len(term.at))

    def _region(self, box: Point) -> Polyhedron:
        """Where every index lies in the box."""
        sides = dict.fromkeys(x for index in self._indices for x in zip(index, box, strict=True))
        above = [(form[:-1], form[-1]) for form, _ in sides]
        below = [(tuple(-m for m in form[:-1]), side - 1 - form[-1]) for form, side in sides]
        return Polyhedron(above + below, len(self._variables))

    def _holds(self, letters: Callable[[Term], Array]) -> Array:
        """Where all the comparisons hold."""
        found: Array = np.array(True)
        for left, right, equal in self._product.comparisons:
            other = letters(right) if isinstance(right, Term) else right
            found = found & ((letters(left) == other) == equal)
        return found

    def value(self, box: Point) -> Exact:
        """The sum, by the engine unless the terms themselves are the cheaper way."""
        steps = self._region(box).max_point_count * self._point_steps(box)
        by_engine = partial(self.by_engine, box) if self._machines else None
        return cheapest(partial(self.by_terms, box), steps, by_engine, _ENGINE_STEPS)

    def _point_steps(self, box: Point) -> int:
        return len(self.terms) * _TERM_STEPS * (1 + math.prod(box).bit_length() // 16)

    def by_terms(self, box: Point) -> Exact:
        """The sum over every point."""
        region, steps = self._region(box), self._point_steps(box)
        share = math.factorial(len(self._variables))  # of its box, that a simplex fills
        charge(0, ahead=0 if region.is_empty else region.max_point_count * steps // share)
        tables = {
            term: reduced_character_exponents(term.u._letter_group(), c)
            for term, c in self._characters.items()
        }
        degrees, signs = (np.resize(x or 0, len(self._variables)) for x in self._product[2:])
        check_memory(order := math.lcm(1 + signs.any(), *(own for _, own in tables.values())))
        counts = np.zeros(order, object)
        for points in region.points():
            charge(len(points) * steps)
            letters = {
                term: term.u[tuple(_at(form, points) for form in term.at)] for term in self.terms
            }
            exponents = (points % 2).astype(np.int64) @ signs * (order // 2)
            for term, (table, own) in tables.items():
                exponents += table[term.u._group_elements(letters[term])] * (order // own)
            kept = np.broadcast_to(self._holds(letters.__getitem__), len(points))
            if degrees.any():
                charge(len(points) * int(degrees.sum()) * ITEM // 4)
                weights = (points[kept].astype(object) ** degrees.astype(object)).prod(axis=1)
                np.add.at(counts, exponents[kept] % order, weights)
            else:
                counts += np.bincount(exponents[kept] % order, minlength=order)
        return sum_of_roots(order, dict(enumerate(counts.tolist())))

    def by_engine(self, box: Point) -> Exact:
        """The sum from the digits of the length."""
        region = self._region(box)
        if region.is_empty:
            return 0
        with naming_the_obstacle(self.terms[0].u):
            found = self._automaton(box, 1 + max(region.upper_bounds, default=0)).value()
        assert isinstance(found, Exact)
        return found

    @property
    def degree(self) -> int:
        """The total degree of the polynomial factor."""
        return sum(self._product.degrees)

    def at_powers(self, leading_digits: list[int] | None = None) -> Recurrence:
        """Return the sums at the lengths whose digits are these, followed by 0, 1, 2, ... zeros.

        The default is the single digit 1, which gives the powers of the base.
        """
        leading_digits = leading_digits or [self.numeration.unit_digit]
        return (
            self._automaton(None)
            .representation(leading_digits, only_zeros=True)
            .numerators_along(0)
        )

    def regular(self) -> Representation:
        """The sum as a function of the length."""
        return self._automaton(None).representation()

    @cached_property
    def _machines(self) -> dict[Sequence, DFAO] | None:
        """The automaton of each sequence, if they have them in one numeration."""
        parts = list(dict.fromkeys(term.u for term in self.terms))
        found = in_one_numeration([with_more_axes(u, self.dimension) for u in parts])
        return None if found is None else dict(zip(parts, found, strict=True))

    @property
    def numeration(self) -> Numeration:
        """That in which all the sequences have automata."""
        if self._machines is None:
            raise InputError("this needs automata in one base or numeration. Give only a length.")
        return self._machines[self.terms[0].u]._numeration

    def _automaton(self, box: Point | None, up_to: int | None = None) -> WeightedAutomaton:
        # There are about as many carries as an index has multiples, each with a row of the others.
        sizes = (math.prod(sum(map(abs, x[:-1])) or 1 for x in index) for index in self._indices)
        check_memory(max(sizes) ** 2, "stored edges")
        # An index needs no bound if another is never below it.
        flat = {sum(index, ()): index for index in self._indices}
        below = [
            (self._index(index), box)
            for own, index in flat.items()
            if not any(other != own and all(map(ge, other, own)) for other in flat)
        ]
        weight = self._weight()
        return summed(weight, reduce(add, weight.indices), below, up_to)

    def _weight(self) -> PhaseProduct:
        numeration, machines = self.numeration, self._machines or {}
        watched = {term: Character.tracking_letters(machines[term.u]) for term in self._compared}
        factors = [psi for psi, _ in watched.values()]
        factors += [Character.of(machines[term.u], c) for term, c in self._characters.items()]
        used = [self._padded(term) for term in (*self._compared, *self._characters)]
        indices, one = list(map(self._index, used)), Character.one(machines[self.terms[0].u])
        for index in self._indices:  # one that has cancelled still bounds the variables
            if index not in used:
                factors, indices = [*factors, one], [*indices, self._index(index)]
        first_axis = (1,) + (0,) * (self.dimension - 1)
        for name, degree, sign in zip(self._variables, *self._product[2:], strict=False):
            n = Index({name: first_axis}, (0,) * self.dimension)
            if sign:
                factors = [*factors, Character.of(residues(numeration, 2), 1)]
                indices = [*indices, n]
            for j in range(degree):  # n counts the m for which n - 1 - m is not negative
                rest = n + Index({f"below {name} {j}": first_axis}, first_axis) * -1
                factors, indices = [*factors, one], [*indices, rest]

        def where(states: Array) -> Array:
            return self._holds(lambda term: watched[term][1][states[:, self._compared.index(term)]])

        return PhaseProduct(tuple(factors), tuple(indices), where if watched else None)

    def _index(self, forms: tuple[Form, ...]) -> Index:
        *multiples, constant = zip(*forms, strict=True)
        return Index(dict(zip(self._variables, multiples, strict=True)), constant)


def _power(u: Sequence, character: int, power: int) -> int:
    """The character that is a power of another."""
    group = u._letter_group()
    require_character(group, character)
    return int(group.element(group.coordinates(character) * (power % group.exponent)))


def _at(index: Form, points: Array) -> Array:
    """The index at each point."""
    *multiples, constant = index
    wide = widened(points, sum(map(abs, index)) + 1)
    return np.asarray(wide @ np.array(multiples, wide.dtype) + constant)
