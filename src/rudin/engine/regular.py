"""A function of some digits, by one matrix for each digit, on all the states that can occur.

Unlike a `WeightedAutomaton`, which makes its states as it reads, this is closed. So it can answer
for all arguments at once: by a recurrence along a word, by sums of squares, or by its least form.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import numpy as np

from rudin.algebra import krylov
from rudin.algebra.arrays import Array, distinct_rows, widened
from rudin.algebra.cyclotomic import Exact, from_coordinates, root_coordinates, simplest
from rudin.algebra.graphs import equitable_partition
from rudin.algebra.recurrence import Recurrence
from rudin.algebra.span import (
    as_array,
    closed_span,
    exact_matrix,
    exact_product,
    independent_rows,
    whole_basis,
)
from rudin.algebra.sparse import Sparse
from rudin.engine.layers import Layer
from rudin.engine.squares import Growth
from rudin.limits import hold, spend


@dataclass(frozen=True, eq=False)
class Regular:
    """The value at the digits d_0, d_1, ... is `outputs` steps[d_0] steps[d_1] ... times a start.

    It has a coordinate for each row of `outputs`, among the roots of unity of an `order`. The
    states come in `kinds`, and a digit takes all states of one kind to one kind. `starts` has a
    vector of kind 0 in each row. A value is over the `denominator`, times the `divisor` for each
    digit. Recurrences and sums of squares are those of the numerators.
    """

    order: int
    starts: Array
    steps: list[Sparse]
    outputs: Array
    kinds: Array
    denominator: int = 1
    divisor: int = 1

    @staticmethod
    def of(order: int, outputs: Array, matrices: Array, starts: Array) -> "Regular":
        """The same from whole matrices."""
        kinds = np.zeros(outputs.shape[1], np.int64)
        return Regular(order, starts, list(map(Sparse.of, matrices)), outputs, kinds)

    @staticmethod
    def combination(parts: list[tuple[int, "Regular"]], denominator: int = 1) -> "Regular":
        """The sum of multiples of some with whole values, each from its first start."""
        order = math.lcm(*(part.order for _, part in parts))
        ends = np.cumsum([0, *(len(part.kinds) for _, part in parts)]).tolist()
        steps, outputs, size = [], [], ends[-1]
        for own in zip(*(part.steps for _, part in parts), strict=True):
            moved = [
                (x.rows + at, x.columns + at, x.entries) for x, at in zip(own, ends, strict=False)
            ]
            steps.append(Sparse((size, size), *map(np.concatenate, zip(*moved, strict=True))))
        for multiple, part in parts:
            roots = root_coordinates(order)[:: order // part.order][: len(part.outputs)]
            outputs.append(multiple * (roots.T @ part.outputs).astype(object))
        starts = np.hstack([part.starts[:1] for _, part in parts])
        return Regular(
            order, starts, steps, widened(np.hstack(outputs), 1), np.zeros(size, int), denominator
        )

    @property
    def matrices(self) -> Array:
        """The steps, whole."""
        hold(len(self.steps) * len(self.kinds) ** 2)
        return np.array([step.exact for step in self.steps])

    def _after(self, digits: Iterable[int], vector: Array) -> Array:
        return reduce(lambda x, digit: self.steps[digit] @ x, digits, vector)

    def _number(self, vector: Array) -> Exact:
        return from_coordinates(self.order, (self.outputs @ vector.astype(object)).tolist())

    def __call__(self, digits: list[int]) -> Exact:
        """The value from the first start, at these digits, lowest first."""
        numerator = self._number(self._after(digits[::-1], self.starts[0]))
        return simplest(numerator * Fraction(1, self.denominator * self.divisor ** len(digits)))

    def along(self, digit: int, start: int = 0) -> Recurrence:
        """The values at this digit, repeated 0, 1, 2, ... times."""
        vector, terms = self.starts[start], []
        count = 2 * krylov.annihilator(self.steps[digit], vector).degree() + 2
        spend(3 * count * self.outputs.size)
        for _ in range(count):
            terms.append(self._number(vector))
            vector = self.steps[digit] @ vector
        return Recurrence(terms, self.order)

    def squares(self) -> Growth:
        """For each m, the sum of |value|^2 over all words of m digits, averaged over the starts."""
        members = [self.kinds == kind for kind in range(self.kinds.max(initial=0) + 1)]
        following = np.zeros((len(members), len(self.steps)), int)
        for digit, step in enumerate(self.steps):
            following[self.kinds[step.columns], digit] = self.kinds[step.rows]
        moves = [
            [
                (to, step.restricted(members[to], own))
                for to, step in zip(row, self.steps, strict=True)
            ]
            for own, row in zip(members, following.tolist(), strict=True)
        ]
        layer = Layer(moves, [int(own.sum()) for own in members])
        outputs = [Sparse.of(widened(self.outputs[:, own], 1)) for own in members]
        return Growth(
            self.order, self.starts[:, members[0]], layer, outputs, Fraction(1, len(self.starts))
        )

    def ending_in(self, digit: int) -> "Regular":
        """The values at the words with this last digit, as a function of the other digits."""
        return replace(self, outputs=(self.steps[digit].T @ self.outputs.T).T).merged()

    def merged(self) -> "Regular":
        """The same on the states that lead to an output, with those of the same future as one."""
        useful = self.outputs.any(axis=0) | (np.arange(len(self.kinds)) == 0)
        sources = np.concatenate([step.columns for step in self.steps])
        targets = np.concatenate([step.rows for step in self.steps])
        while not useful[reaching := sources[useful[targets]]].all():
            spend(len(sources) // 2)
            useful[reaching] = True
        steps = [step.restricted(useful, useful) for step in self.steps]
        outputs, kinds = self.outputs[:, useful], self.kinds[useful]
        seen = np.vstack([np.unique(outputs, return_inverse=True)[1].reshape(outputs.shape), kinds])
        models, number = _with_one_future(steps, distinct_rows(seen.T)[1])
        starts = np.zeros((len(self.starts), len(models)), self.starts.dtype)
        np.add.at(starts.T, number, self.starts.T[useful])
        steps = [_on_classes(step, models, number) for step in steps]
        return replace(
            self, starts=starts, steps=steps, outputs=outputs[:, models], kinds=kinds[models]
        )

    def minimised(self) -> "Regular":
        """The smallest integer matrices with the same values, by Schützenberger's reduction."""
        starts, steps, outputs = _on_a_lattice(self.starts, self.steps, self.outputs)
        outputs, steps, starts = _on_a_lattice(outputs, [step.T for step in steps], starts)
        found = Regular(
            self.order, starts, [step.T for step in steps], outputs, np.zeros(starts.shape[1], int)
        )
        return replace(found, denominator=self.denominator, divisor=self.divisor)


def _with_one_future(steps: list[Sparse], colours: Array) -> tuple[Array, Array]:
    """A state of each class, and each state's class. Only states of one colour share a class.

    The edges are reversed, and each passes a node for its source and label, in that label's colour.
    A label is a letter with a weight.
    """
    size = len(colours)
    labels = [np.asarray(step.entries) * len(steps) + at for at, step in enumerate(steps)]
    kinds, label = np.unique(np.concatenate(labels), return_inverse=True)
    middles = np.arange(size * len(kinds))
    sources = np.concatenate([step.columns for step in steps]) * len(kinds) + label
    colours = np.append(colours, colours.max() + 1 + middles % max(1, len(kinds)))
    tails = np.concatenate([*(step.rows for step in steps), size + middles])
    heads = np.append(size + sources, middles // max(1, len(kinds)))
    classes = equitable_partition(colours, tails, heads)[1][:size]
    _, models, number = np.unique(classes, return_index=True, return_inverse=True)
    return models, number


def _on_classes(step: Sparse, models: Array, number: Array) -> Sparse:
    """The matrix between classes of states, without the entries that cancel."""
    own = step.restricted(np.ones(len(number), bool), np.isin(np.arange(len(number)), models))
    codes = number[own.rows] * len(models) + number[np.sort(models)][own.columns]
    places, which = np.unique(codes, return_inverse=True)
    entries = np.bincount(which, own.entries, len(places)).astype(np.int64)
    rows, columns = np.divmod(places[entries != 0], len(models))
    return Sparse((len(models), len(models)), rows, columns, entries[entries != 0])


def _on_a_lattice(
    vectors: Array, steps: list[Sparse], others: Array
) -> tuple[Array, list[Sparse], Array]:
    """The products others M[a] M[b] ... vector, on the whole vectors that M[a] ... vector span.

    The steps take that lattice to itself, and a vector in it is known by a few of its coordinates.
    """
    span = closed_span(vectors, lambda rows: np.vstack([(step @ rows.T).T for step in steps]))
    if not len(span):
        return vectors[:, :0], [Sparse.of(np.zeros((0, 0), int))] * len(steps), others[:, :0]
    basis = whole_basis(span)
    kept = independent_rows(basis.T)
    dual = exact_matrix(basis[:, kept]).inv()

    def coordinates(rows: Array) -> Array:
        return widened(as_array((exact_matrix(rows[:, kept]) * dual).numer_denom()[0]), 1)

    found = [Sparse.of(coordinates((step @ basis.T).T).T) for step in steps]
    return coordinates(vectors), found, exact_product(others, basis.T)
