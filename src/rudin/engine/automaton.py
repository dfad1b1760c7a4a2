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
(Fraction(1, 3), (1,))
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from rudin.algebra.algebraic import Number
from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.engine import closure, contexts, layers, leap, limits, ranges, spans, squares
from rudin.engine.ranges import Values
from rudin.engine.regular import Regular
from rudin.engine.starts import Node, Starts
from rudin.engine.terms import Weight
from rudin.engine.transitions import POWER, Letter, Transitions, Vector
from rudin.limits import spend
from rudin.numeration.base import Base
from rudin.numeration.indices import Index, Question


def summed(
    weight: Weight,
    over: Index | None,
    below: Iterable[tuple[Index, Point | None]] = (),
    up_to: int | None = None,
) -> "WeightedAutomaton":
    """The sum of a weight over the variables in `over`, as a function of its other variables.

    Args:
        weight: letters at some indices, whose tuples are counted, or a product of phases.
        over: the variables of the sum, like `n` or `m + n`. They run from 0.
        below: indices, each with the bound that it stays under on every axis. The bound None is the
            argument of `regular`. Without any, the sum runs over as many digits as are read.
        up_to: a bound on the variables, unless `below` is one. Without any bound, the carries must
            be finitely many: see `Numeration.is_pisot`.
    """
    bounds, names = tuple(below), list(over.multiples) if over else []
    indices = [*weight.indices, *(index for index, _ in bounds)]
    read = list(dict.fromkeys(x for index in indices for x in index.multiples if x not in names))
    question = Question(weight.indices, tuple(weight.sequences), read, names, bounds, up_to)
    return WeightedAutomaton(weight, question)


@dataclass(frozen=True)
class WeightedAutomaton:
    """A function of the variables that are read, by vectors that their digits transform.

    Carries, states and edges are made only when they are needed.
    """

    weight: Weight
    question: Question
    _given: Starts | None = None

    @cached_property
    def starts(self) -> Starts:
        """Where the vectors begin. For a sum that is one state, above all digits."""
        if self._given is not None:
            return self._given
        t = Transitions(self.weight, self.weight.numeration.schedule(self.question))
        return Starts.of(t, [t.vector(t.initial(), np.ones(1, np.int64))], len(self.question.read))

    @property
    def transitions(self) -> Transitions:
        """The states and edges."""
        return self.starts.transitions

    def starting(self, nodes: Iterable[Node]) -> "WeightedAutomaton":
        """The same automaton from other vectors."""
        return replace(self, _given=self.starts._replace(nodes=tuple(nodes)))

    def limit(self, origins: Iterable[Point] = ()) -> "WeightedAutomaton":
        """The limiting mean. What is read begins at 0, or in base k at each of the `origins`.

        For a morphism the indices must be n + b r + c; or n and n + r, if r has no bound.
        """
        if isinstance(self.weight.numeration, Base):
            return replace(self, _given=limits.stationary_starts(self.starts, origins))
        return replace(self, _given=contexts.starts(self.weight, self.question))

    def _letter(self, height: int, digit: int = 0) -> Letter:
        schedule = self.transitions.schedule
        return Letter(schedule.at(height), digit, tuple([x[height] for x in schedule.bound_digits]))

    def _word(self, at: Point) -> list[int]:
        schedule = self.transitions.schedule
        return schedule.numeration.digits(at, schedule.height) if at else [0] * schedule.height

    def vectors(self, *at: int) -> list[Vector]:
        """The last vector from each start, where the variables that are read have these values."""
        t, word, found, divisor = self.transitions, self._word(at), [], self.starts.divisor
        for _, vector in self.starts.nodes:
            top = len(word)
            if not at and leap.pays(t):
                vector, top = leap.leap(t), len(t.schedule.cuts)
            spend(0, ahead=top**2 * t.base.bit_length() // 60)  # the integers may grow all the way
            for height in reversed(range(top)):
                vector = t.read(vector, self._letter(height, word[height]), ahead=height)
                if divisor > 1:
                    vector = vector.divided(divisor).reduced(divisor)
            found.append(vector)
        return found

    def value(self, *at: int) -> Number | None:
        """The sum or the limit of a product of phases; None if there is no limit."""
        return self.value_as_row(*at).at(0)

    def value_as_row(self, *at: int) -> Values:
        """The same, to stand beside others."""
        found = ranges.single(self.transitions, self.vectors(*at))
        return self.starts.joined(*found, len(self._word(at)))

    def values(self, shifts: range) -> Values:
        """The values at a range of one variable, from 0 up."""
        height = len(self._word((shifts[-1],)))
        letters = [self._letter(h) for h in reversed(range(height))]
        vectors = [vector for _, vector in self.starts.nodes]
        found, denominator = ranges.values(self.transitions, vectors, letters, shifts)
        return self.starts.joined(found, denominator * self.starts.divisor**height, height)

    def tuples(self) -> list[tuple[Array, Array]]:
        """From each start, the tuples of states at the indices, and a multiple of their counts."""
        return [self.transitions.tuples(vector) for vector in self.vectors()]

    def occurring(self) -> Array:
        """The tuples of states that occur at the indices at all."""
        t = self.transitions
        states = t.states(limits.leading_graph(t).rows)
        for cut in reversed(t.schedule.cuts):
            states = t.step(states, Letter(cut))[1]
        return t.tuples(Vector(states, np.ones(len(states), np.int64)))[0]

    def spanning(self, modulus: int = 1) -> Iterator[Node]:
        """Values of the variables, fewest digits first, whose vectors span those of all values.

        They do so within each `Numeration.class_of`. The indices must have no long constants.
        """
        return spans.spanning(self.starts, modulus)

    def refined(self, modulus: int) -> int:
        """A multiple of a modulus whose classes keep the kinds of states apart, and spans small."""
        return math.lcm(modulus, round(self.transitions.kinds ** (1 / self.transitions.dimension)))

    def departures(self, expected: Number, start: int = 0, modulus: int = 1) -> Iterator[Point]:
        """The zero test: shifts of a size from 0 or 1 on where a start gives another value.

        The shortest come first. Each class modulo `modulus` that has any shows one.
        """
        for shift, vector in self.spanning(self.refined(modulus)):
            if max(shift) >= start and self.transitions.number(vector) != expected:
                yield shift

    def regular(
        self,
        after: Iterable[int] = (),
        only_zeros: bool = False,
        counted: Callable[[Array], Array] | None = None,
    ) -> Regular:
        """The closed form. Its denominator is that of the first start.

        Its argument is what is read, or the bound; or both, with a digit for each pair of theirs.

        Args:
            after: first digits, from the top, which the argument then follows.
            only_zeros: leave out all other digits, which makes far fewer states.
            counted: for letters, takes tuples of states to [output, tuple], what each counts for.
        """
        return closure.regular(self.starts, after, only_zeros, counted)

    def squares(self) -> squares.Growth:
        """The sums of |value|^2 over all arguments of m digits, from the first start's numerators.

        The start times any root of unity gives the same sums. Together they cancel the part of a
        Gram matrix that no sum can see, and so shorten its recurrence.
        """
        t, (origin, start), turns = self.transitions, self.starts.nodes[0], []
        for power in range(t.order):
            rows = start.states.rows.copy()
            rows[:, POWER] = (rows[:, POWER] + power) % t.order
            turns.append(Node(origin, t.vector(rows, start.numerators)))
        return self.starting(turns).regular().squares()

    def stacked(self) -> "WeightedAutomaton":
        """For letters, one start with all coordinates of a limit, in the unused powers of z."""
        if self.starts.basis is None:
            return self
        origins, vectors = zip(*self.starts.nodes, strict=True)
        rows = np.concatenate([vector.states.rows for vector in vectors])
        rows[:, POWER] = np.repeat(range(len(vectors)), [len(vector.states) for vector in vectors])
        numerators = np.concatenate([vector.numerators for vector in vectors])
        return self.starting([Node(origins[0], self.transitions.vector(rows, numerators))])

    def disagreement(self) -> "WeightedAutomaton":
        """The other starts less the first. Where that is not 0, there is no limit."""
        origins, vectors = zip(*self.starts.nodes, strict=True)
        states, table = self.transitions.aligned(vectors)
        scales = np.array([[vector.denominator] for vector in vectors], object)
        rows = table[1:] * scales[0] - table[0] * scales[1:]
        return self.starting(Node(origins[0], Vector(states, row)) for row in rows)

    def unrolled(self, sums: int = 1) -> layers.Unrolled:
        """The matrices for every shift, if so many `sums` of squares of their size are in reach."""
        t, ((_, start),) = self.transitions, self.starts.nodes
        letters = [self._letter(height) for height in reversed(range(t.schedule.height))]
        check = partial(squares.require_gram, sums, t.schedule.highest.branches)
        found, blocks = layers.layers_below(t, layers.only(t, {0: start.states}), letters, check)
        outputs = [t.output(states) for states in blocks]
        return layers.trimmed(
            layers.Unrolled(t.order, start.numerators, found, outputs, t.schedule.numeration.starts)
        )
