"""A product of terms at linear indices, summed over all values of the variables with indices below
N.

An example is the sum of psi(n) psi(n + r) psi(n + 2 r) over n, r >= 0 with n + 2 r < N. It is
evaluated either point by point, or by a weighted automaton that reads the digits of N.
"""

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

Form = tuple[int, ...]  # An affine form: the coefficient of each variable, and then a constant.

_TERM_STEPS = 4  # The work of looking up one term, and as much again for each 16 bits of its index.
_ENGINE_STEPS = 50 * QUESTION  # The least work of building an automaton with several variables.


class Term(NamedTuple):
    """The sequence `u` at an index, which has an affine form for each axis."""

    u: Sequence
    at: tuple[Form, ...]


class Comparison(NamedTuple):
    """The indicator that a term is `equal` to another term or to a letter, or that it is not."""

    left: Term
    right: Term | int
    equal: bool


class Monomial(NamedTuple):
    """A monomial of an expression.

    Attributes:
        powers: the terms whose phases are factors, each with its exponent.
        comparisons: the indicators that are factors.
        degrees: the exponent of each variable n.
        signs: for each variable n, 1 if (-1)^n is a factor, and otherwise 0.
    """

    powers: frozenset[tuple[Term, int]] = frozenset()
    comparisons: frozenset[Comparison] = frozenset()
    degrees: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()


class Summand:
    """A product under a character, summed where the indices of all the `terms` lie in [0, N)."""

    def __init__(
        self, product: Monomial, terms: list[Term], variables: list[str], character: int
    ) -> None:
        self._product, self._variables, self.terms = product, variables, terms
        powers = dict(product.powers)
        self._characters = {
            x: _power_of_character(x.u, character, powers[x]) for x in terms if x in powers
        }
        sides = {side for left, right, _ in product.comparisons for side in (left, right)}
        self._compared = [term for term in terms if term in sides]
        self.dimension = max(len(term.at) for term in self.terms)
        self._zero = (0,) * (len(variables) + 1)
        self._indices = list(dict.fromkeys(map(self._padded, self.terms)))
        free = self._region((1,) * self.dimension).unbounded_variable
        if free is not None:
            raise InputError(
                f"the indices leave {variables[free]} unbounded, so the sum has no end. "
                f"To keep it below N, add a factor like T[{variables[free]}]^0."
            )

    def _padded(self, term: Term) -> tuple[Form, ...]:
        """Return the index of a term, with 0 on the axes that its sequence lacks."""
        return term.at + (self._zero,) * (self.dimension - len(term.at))

    def _region(self, box: Point) -> Polyhedron:
        """Return the values of the variables at which every index lies in the box."""
        sides = dict.fromkeys(x for index in self._indices for x in zip(index, box, strict=True))
        at_least_zero = [(form[:-1], form[-1]) for form, _ in sides]
        below_the_side = [
            (tuple(-m for m in form[:-1]), side - 1 - form[-1]) for form, side in sides
        ]
        return Polyhedron(at_least_zero + below_the_side, len(self._variables))

    def _comparisons_hold(self, letters: Callable[[Term], Array]) -> Array:
        """Return where all the comparisons hold, given a function that looks up each
        term's letters.
        """
        holds: Array = np.array(True)
        for left, right, equal in self._product.comparisons:
            other = letters(right) if isinstance(right, Term) else right
            holds = holds & ((letters(left) == other) == equal)
        return holds

    def value(self, box: Point) -> Exact:
        """Return the sum at a length, point by point or by the automaton, whichever is cheaper."""
        steps = self._region(box).max_point_count * self._point_steps(box)
        by_engine = partial(self.by_engine, box) if self._dfaos else None
        return cheapest(partial(self.by_terms, box), steps, by_engine, _ENGINE_STEPS)

    def _point_steps(self, box: Point) -> int:
        return len(self.terms) * _TERM_STEPS * (1 + math.prod(box).bit_length() // 16)

    def by_terms(self, box: Point) -> Exact:
        """Return the sum by evaluating the product at every point."""
        region, steps = self._region(box), self._point_steps(box)
        simplex_ratio = math.factorial(
            len(self._variables)
        )  # A box has so many times the volume of a simplex.
        charge(0, ahead=0 if region.is_empty else region.max_point_count * steps // simplex_ratio)
        tables = {
            term: reduced_character_exponents(term.u._letter_group(), c)
            for term, c in self._characters.items()
        }
        degrees, signs = (np.resize(x or 0, len(self._variables)) for x in self._product[2:])
        order = math.lcm(
            2 if signs.any() else 1, *(term_order for _, term_order in tables.values())
        )
        check_memory(order)
        counts = np.zeros(order, object)  # the total weight of the points with each exponent
        for points in region.points():
            charge(len(points) * steps)
            letters = {
                term: term.u[tuple(_evaluate_form(form, points) for form in term.at)]
                for term in self.terms
            }
            exponents = (points % 2).astype(np.int64) @ signs * (order // 2)
            for term, (table, term_order) in tables.items():
                exponents += table[term.u._group_elements(letters[term])] * (order // term_order)
            kept = np.broadcast_to(self._comparisons_hold(letters.__getitem__), len(points))
            if degrees.any():
                charge(len(points) * int(degrees.sum()) * ITEM // 4)
                weights = (points[kept].astype(object) ** degrees.astype(object)).prod(axis=1)
                np.add.at(counts, exponents[kept] % order, weights)
            else:
                counts += np.bincount(exponents[kept] % order, minlength=order)
        return sum_of_roots(order, dict(enumerate(counts.tolist())))

    def by_engine(self, box: Point) -> Exact:
        """Return the sum from the digits of the length."""
        region = self._region(box)
        if region.is_empty:
            return 0
        with naming_the_obstacle(self.terms[0].u):
            total = self._automaton(box, 1 + max(region.upper_bounds, default=0)).value()
        assert isinstance(total, Exact)
        return total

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

    def representation(self) -> Representation:
        """Return the linear representation of the sum as a function of the length."""
        return self._automaton(None).representation()

    @cached_property
    def _dfaos(self) -> dict[Sequence, DFAO] | None:
        """The automaton of each sequence in one numeration, or None if they have none."""
        parts = list(dict.fromkeys(term.u for term in self.terms))
        dfaos = in_one_numeration([with_more_axes(u, self.dimension) for u in parts])
        return None if dfaos is None else dict(zip(parts, dfaos, strict=True))

    @property
    def numeration(self) -> Numeration:
        """The numeration system in which all the sequences have automata."""
        if self._dfaos is None:
            raise InputError("this needs automata in one base or numeration. Give only a length.")
        return self._dfaos[self.terms[0].u]._numeration

    def _automaton(self, box: Point | None, up_to: int | None = None) -> WeightedAutomaton:
        """Return the automaton of the sum at this length, or with the length as its
        input if that is None.
        """
        # The number of carries is about the sum of an index's coefficients, and that of the edges
        # is about its square.
        sizes = (math.prod(sum(map(abs, x[:-1])) or 1 for x in index) for index in self._indices)
        check_memory(max(sizes) ** 2, "stored edges")
        # An index needs no bound if another is never below it.
        flat = {sum(index, ()): index for index in self._indices}
        below = [
            (self._index(index), box)
            for coefficients, index in flat.items()
            if not any(
                other != coefficients and all(map(ge, other, coefficients)) for other in flat
            )
        ]
        weight = self._weight()
        return summed(weight, reduce(add, weight.indices), below, up_to)

    def _weight(self) -> PhaseProduct:
        """Return the product as the phases at some indices, with a condition for the
        comparisons.
        """
        numeration, dfaos = self.numeration, self._dfaos or {}
        compared = {term: Character.tracking_letters(dfaos[term.u]) for term in self._compared}
        factors = [psi for psi, _ in compared.values()]
        factors += [Character.of(dfaos[term.u], c) for term, c in self._characters.items()]
        used = [self._padded(term) for term in (*self._compared, *self._characters)]
        indices, one = list(map(self._index, used)), Character.one(dfaos[self.terms[0].u])
        for index in self._indices:  # A term that has cancelled still bounds the variables.
            if index not in used:
                factors, indices = [*factors, one], [*indices, self._index(index)]
        first_axis = (1,) + (0,) * (self.dimension - 1)
        for name, degree, sign in zip(self._variables, *self._product[2:], strict=False):
            n = Index({name: first_axis}, (0,) * self.dimension)
            if sign:
                factors = [*factors, Character.of(residues(numeration, 2), 1)]
                indices = [*indices, n]
            for j in range(degree):  # A factor n is the number of m >= 0 with n - 1 - m >= 0.
                rest = n + Index({f"below {name} {j}": first_axis}, first_axis) * -1
                factors, indices = [*factors, one], [*indices, rest]

        def where(states: Array) -> Array:
            return self._comparisons_hold(
                lambda term: compared[term][1][states[:, self._compared.index(term)]]
            )

        return PhaseProduct(tuple(factors), tuple(indices), where if compared else None)

    def _index(self, forms: tuple[Form, ...]) -> Index:
        *multiples, constant = zip(*forms, strict=True)
        return Index(dict(zip(self._variables, multiples, strict=True)), constant)


def _power_of_character(u: Sequence, character: int, power: int) -> int:
    """Return the number of the character that is a power of another."""
    group = u._letter_group()
    require_character(group, character)
    return int(group.element(group.coordinates(character) * (power % group.exponent)))


def _evaluate_form(index: Form, points: Array) -> Array:
    """Return the value of an affine form at each point, without overflow."""
    *multiples, constant = index
    wide = widened(points, sum(map(abs, index)) + 1)
    return np.asarray(wide @ np.array(multiples, wide.dtype) + constant)
