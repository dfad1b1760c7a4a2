"""The one type that every question goes through, and the one way to build it.

>>> from rudin.engine.terms import phase
>>> from rudin.sequences.characters import Character
>>> from rudin.numeration.indices import variables
>>> psi, (n, r) = Character.of(rudin.load("thue-morse"), 1), variables("n r")
>>> product = phase(psi, n + r) * phase(psi, n).conj()
>>> summed(product, over=n, below=[(n + r, (1000,))]).value(512)
-488
>>> gamma = summed(product, over=n).limit()
>>> gamma.value(3), next(gamma.departures(0, start=1))
(Fraction(1, 3), 1)
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from rudin.algebra.algebraic import Number
from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point, columns
from rudin.algebra.recurrence import Recurrence
from rudin.algebra.span import exact_product
from rudin.engine import (
    building,
    extremes,
    layers,
    leap,
    limits,
    ranges,
    representation,
    spans,
    squares,
)
from rudin.engine.ranges import Values
from rudin.engine.spans import Node
from rudin.engine.terms import Letters, Phases, residues_for
from rudin.engine.transitions import POWER, Letter, Transitions, Vector
from rudin.limits import OPEN_ENDED, spend
from rudin.numeration.carries import Carries
from rudin.numeration.indices import Index


def summed(
    weight: Letters | Phases,
    over: Index | None,
    below: Iterable[tuple[Index, Point]] = (),
    up_to: int | None = None,
) -> "WeightedAutomaton":
    """The sum of a weight over the variables in `over`, as a function of its other variables.

    Args:
        weight: letters at some indices, whose tuples are counted, or a product of phases.
        over: the variables of the sum, like `n` or `m + n`. They run from 0.
        below: indices, each with the bound that it stays under on every axis. Without any, the
            result serves for its `limit`, or for the sum over as many digits as are read.
        up_to: a bound on the variables, unless `below` is one. A morphic sequence needs it for a
            variable r that is read, except for `spanning` in a Pisot numeration. Its indices are
            then n + b r + c, and so they are for a limit.
    """
    bounds, names = list(below), list(over.multiples) if over else []
    indices = [*weight.indices, *(index for index, _ in bounds)]
    read = list(dict.fromkeys(x for index in indices for x in index.multiples if x not in names))
    if not weight.morphic:
        built = building.in_base_k(weight, read, names, bounds, up_to or 0)
    elif not all(_is_shifted(index, names) for index in indices):
        built = building.by_relations(weight, names, bounds, up_to or 0)
    elif read and up_to is None:
        built = building.at_all_shifts(weight)
    else:
        built = building.in_a_numeration(weight, read, bounds, up_to or 0)
    origin = (0,) * (len(read) * built.transitions.dimension)
    starts = tuple(Node(origin, vector) for vector in built.starts)
    return WeightedAutomaton(
        built.transitions, starts, built.height, built.bound_digits, built.basis
    )


def _is_shifted(index: Index, summed: list[str]) -> bool:
    """Whether an index is the one variable of the sum, moved forward."""
    return [index.multiples.get(name) for name in summed] == [(1,)] and index.constant[0] >= 0


@dataclass(frozen=True)
class WeightedAutomaton:
    """A function of the variables that are read, by vectors that their digits transform.

    A sum has one start. In base k a limit has one for each stationary vector, and exists where they
    agree. For a morphism it has one for each coordinate in a number field, and a `basis`.
    """

    transitions: Transitions
    starts: tuple[Node, ...]
    height: int  # so many digits are read at least
    bound_digits: list[list[int]]  # of each bound, by height
    basis: building.Basis | None = None
    divisor: int = 1  # what each digit divides by: for a mean, the number of those that are summed

    def limit(self, origins: Iterable[Point] = ()) -> "WeightedAutomaton":
        """The limiting mean. What is read begins at 0, or at each of the `origins`."""
        if self.transitions.weight.morphic:  # with no bound, that is all it was built for
            return self
        starts = tuple(
            Node(origin, vector)
            for origin in origins or [self.starts[0].at]
            for vector in limits.stationary(self.transitions, origin)
        )
        return replace(self, starts=starts, divisor=self.transitions.in_base_k.summed)

    def letter(self, height: int, digit: int = 0) -> Letter:
        """What is read at a height."""
        bounds = tuple([digits[height] for digits in self.bound_digits])
        return Letter(self.transitions.carries.at(height), digit, bounds)

    def _divided(self, vector: Vector) -> Vector:
        return Vector(vector.states, vector.numerators, vector.denominator * self.divisor)

    def vectors(self, *at: int) -> list[Vector]:
        """The last vector from each start, where the variables that are read have these values."""
        t = self.transitions
        word = t.carries.digits(at, self.height) if at else [0] * self.height
        lowest, found = len(t.carries.additions), []
        one_variable = isinstance(t.carries, Carries) and t.carries.summed == t.base**t.dimension
        for _, vector in self.starts:
            top = len(word)
            one_bound = one_variable and len(self.bound_digits) == 1
            if one_bound and not at and top - lowest >= leap.LEAST_DIGITS:
                vector = leap.leap(t, self.bound_digits[0][lowest:][::-1])
                top = lowest
            spend(0, ahead=top**2 * t.base.bit_length() // 60)  # the integers may grow all the way
            for height in reversed(range(top)):
                vector = t.read(vector, self.letter(height, word[height]), ahead=height)
                if self.divisor > 1:
                    vector = self._divided(vector).reduced(self.divisor)
            found.append(vector)
        return found

    def value(self, *at: int) -> Number | None:
        """The sum or the limit of a product of phases; None if there is no limit."""
        return self._joined(*ranges.single(self.transitions, self.vectors(*at))).at(0)

    def values(self, shifts: range | None = None) -> Values:
        """The values at a range of one variable, from 0 up; or the one value, if none is read."""
        t = self.transitions
        if shifts is None:
            return self._joined(*ranges.single(t, self.vectors()))
        height = max(self.height, len(t.carries.digits((shifts[-1],))))
        letters = [self.letter(h) for h in reversed(range(height))]
        starts = [vector for _, vector in self.starts]
        found, denominator = ranges.values(t, starts, letters, shifts, self.kinds)
        return self._joined(found, denominator * self.divisor**height)

    def _joined(self, found: Array, denominator: int) -> Values:
        """The values, from the numerators [start, shift, coordinate]."""
        order, count = self.transitions.order, found.shape[1]
        if self.basis is None:
            return Values(order, found[0], denominator, (found != found[0]).any(axis=(0, 2)))
        field, (starts, _, degree) = self.basis.field, found.shape
        by_power = exact_product(self.basis.rows.T, found.reshape(starts, -1))
        numerators = by_power.reshape(starts, count, degree).swapaxes(0, 1).reshape(count, -1)
        denominator *= self.basis.denominator
        return Values(order, numerators, denominator, np.zeros(count, bool), field)

    def tuples(self) -> list[tuple[Array, Array]]:
        """From each start, the tuples of states at the indices, and a multiple of their counts."""
        return [self.transitions.tuples(vector) for vector in self.vectors()]

    def occurring(self) -> Array:
        """The tuples of states that occur at the indices at all."""
        rows = limits.leading_graph(self.transitions).rows
        vector = Vector(self.transitions.states(rows), np.ones(len(rows), np.int64))
        for height in reversed(range(len(self.transitions.carries.additions))):
            states = self.transitions.step(vector.states, self.letter(height))[1]
            vector = Vector(states, np.ones(len(states), np.int64))
        return self.transitions.tuples(vector)[0]

    def spanning(self, modulus: int = 1) -> Iterator[Node]:
        """Values of the variables, fewest digits first, whose vectors span those of all values.

        They do so among those that are congruent modulo a power of the base, and in which the same
        variables are equal or 0. The indices must have no long constants.
        """
        if not isinstance(carries := self.transitions.carries, Carries):
            return spans.in_a_numeration(self.transitions, carries, [v for _, v in self.starts])
        k, d = self.transitions.base, self.transitions.dimension
        words = list(product(range(k), repeat=len(self.starts[0].at)))

        # Many classes keep each span small, and say in advance how much work there is at least.
        weight, classes = (OPEN_ENDED, 1) if modulus == 1 else (1, modulus ** len(words[0]))

        def children(nodes: list[Node]) -> list[Node]:
            edges = len(words) * carries.summed
            sizes = [len(node.vector.states) for node in nodes]
            spend((weight - 1) * 10 * edges * sum(sizes), ahead=classes * 10 * edges * min(sizes))
            return [
                Node(tuple(k * x + a for x, a in zip(node.at, word, strict=True)), vector)
                for node, vectors in zip(nodes, self._children(nodes, len(words)), strict=True)
                for word, vector in zip(words, vectors, strict=True)
            ]

        def class_of(at: Point) -> Hashable:
            points = [(0,) * d, *(at[i : i + d] for i in range(0, len(at), d))]
            return tuple(map(points.index, points)), tuple(x % modulus for x in at)

        return spans.spanning(self.transitions, list(self.starts), children, class_of, weight)

    def _children(self, nodes: list[Node], digits: int) -> list[list[Vector]]:
        """The vectors of each node after each of the first digits."""
        t, vectors = self.transitions, [node.vector for node in nodes]
        found = t.read_each(vectors, [Letter(t.carries.top, digit) for digit in range(digits)])
        return [[self._divided(vector).reduced() for vector in after] for after in found]

    def departures(self, expected: Number, start: int = 0, modulus: int = 1) -> Iterator[int]:
        """The zero test: shifts from 0 or 1 on with another value, least first.

        Each class modulo `modulus` that has any shows one.
        """
        for (shift,), vector in self.spanning(math.lcm(modulus, self.kinds)):
            if shift >= start and self.transitions.number(vector) != expected:
                yield shift

    def along_powers(self, node: Node) -> Recurrence:
        """The values at a shift times k^j for all j, each times its vector's denominator."""
        t, zero = self.transitions, Letter(self.transitions.carries.top)

        def times_k(nodes: list[Node]) -> list[Node]:
            return [Node(node.at, vector) for (vector,) in self._children(nodes, 1)]

        vector, terms = node.vector._replace(denominator=1), []
        for _ in range(2 * len(list(spans.spanning(t, [node], times_k, len, OPEN_ENDED))) + 2):
            terms.append(t.number(vector))
            vector = t.read(vector, zero)
        return Recurrence(terms, t.order)

    def along_images(self, word: tuple[int, ...]) -> Number:
        """In a Pisot numeration, the mean over j of the limit at these digits and then j zeros.

        It has a factor too, which depends only on the number of digits.
        """
        starts = [vector for _, vector in self.starts]
        return representation.along_images(self.transitions, starts, word)

    def matrices(self, counted: Callable[[Array], Array] | None = None) -> tuple[Array, ...]:
        """The sum below one bound N, as left M[d_0] M[d_1] ... right in the digits of N.

        left has a row for each coordinate. Of letters, the tuples of states are `counted`.
        """
        return representation.in_the_bound(self.transitions, self.starts[0].vector, counted)

    def at_powers(self) -> Recurrence:
        """The sums below the bound k^m for all m, but for a few of the first."""
        return representation.at_powers(self.transitions, self.starts[0].vector)

    def disagreement(self) -> "WeightedAutomaton":
        """The other starts less the first. Where that is not 0, there is no limit."""
        states, table = self.transitions.aligned([vector for _, vector in self.starts])
        scales = np.array([[vector.denominator] for _, vector in self.starts], object)
        rows = table[1:] * scales[0] - table[0] * scales[1:]
        return replace(self, starts=tuple(Node((0,), Vector(states, row)) for row in rows))

    @property
    def kinds(self) -> int:
        """By how many kinds of the shift to sort the states: see `layers`."""
        weight, carries = self.transitions.weight, self.transitions.carries
        if not isinstance(carries, Carries):
            return carries.kinds
        return residues_for(weight.factors) if isinstance(weight, Phases) else 1

    def unrolled(self, sums: int = 1) -> layers.Unrolled:
        """The matrices for every shift, if so many `sums` of squares of their size are in reach."""
        t, ((_, start),) = self.transitions, self.starts
        letters = [self.letter(height) for height in reversed(range(self.height))]
        blocks = layers.only(t, self.kinds, {0: start.states})
        found, blocks = layers.layers_below(t, blocks, letters, partial(self._require_gram, sums))
        outputs = [t.output(states) for states in blocks]
        return layers.trimmed(
            layers.Unrolled(t.order, start.numerators, found, outputs, t.carries.starts)
        )

    def _require_gram(self, sums: int, blocks: layers.Blocks, ahead: int) -> None:
        """Refuse as soon as the states are too many. A quarter of them may yet be trimmed."""
        sizes, digits = [len(states) * 3 // 4 for states in blocks], self.transitions.carries.read
        spend(0, sums * ahead * squares.gram_steps(sizes, digits, ahead * math.log2(digits)))

    def growth(self) -> squares.Growth:
        """The sums of squares over r < k^m, each times the square of its vectors' denominator."""
        t, (_, start) = self.transitions, self.starts[0]
        rotations = []
        for power in range(t.order):
            rows = start.states.rows.copy()
            rows[:, POWER] = (rows[:, POWER] + power) % t.order
            rotations.append(t.vector(rows, start.numerators))
        blocks = layers.only(t, self.kinds, {0: t.aligned(rotations)[0]})
        layer, blocks = layers.closed_layer(
            t, blocks, Letter(t.carries.top), partial(self._require_gram, 1)
        )
        padding = Vector(blocks[0], np.zeros(len(blocks[0]), np.int64))
        starts = t.aligned([padding, *rotations])[1][1:]
        return squares.Growth(starts, layer, [t.output(states) for states in blocks])

    def extremes(self, terms: Callable[[Array], Array], length: int) -> extremes.Sums:
        """The greatest sums of the first M <= `length` terms, where no variable is summed.

        `terms` takes the tuples of states at the indices to a column of terms for each sum.
        """
        k, (tables, tuples) = self.transitions.base, extremes.deterministic(self.transitions)
        digits = columns((length,), k, len(tables) - 1)
        return extremes.greatest_sums(
            tables, terms(tuples), digits, self.transitions.carries.starts
        )
