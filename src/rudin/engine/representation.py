"""An automaton as one matrix for each letter, on all the states that it can reach."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rudin.algebra import krylov
from rudin.algebra.algebraic import Number, element, of_polynomial
from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.cyclotomic import from_coordinates
from rudin.algebra.graphs import equitable_partition, reachable
from rudin.algebra.recurrence import Recurrence
from rudin.algebra.sparse import Sparse
from rudin.engine.transitions import PLACES, POWER, Letter, Transitions, Vector
from rudin.limits import hold
from rudin.numeration.overlaps import Overlaps


class Matrices(NamedTuple):
    """A value's coordinates are `outputs`, times the step of each letter, times `start`."""

    start: Array
    steps: list[Sparse]
    outputs: Array


def closed(
    transitions: Transitions, rows: Array, letters: list[Letter]
) -> tuple[Array, list[Sparse]]:
    """The states that these lead to, themselves first, and the matrix of each letter on those."""
    labels: list[Array] = []  # of each edge: its letter and its weight

    def edges(rows: Array) -> tuple[Array, Array]:
        found = [transitions.in_basis(*transitions.edges(rows, letter)) for letter in letters]
        for number, (sources, _, weights) in enumerate(found):
            labels.append(np.full((len(sources), 2), [number, 1]))
            labels[-1][:, 1] = 1 if weights is None else weights
        return np.concatenate([x[0] for x in found]), np.concatenate([x[1] for x in found])

    graph = reachable(rows, edges)
    numbers, weights = np.concatenate(labels).T
    shape, owns = (len(graph.rows), len(graph.rows)), (numbers == n for n in range(len(letters)))
    return graph.rows, [Sparse(shape, graph.targets[o], graph.sources[o], weights[o]) for o in owns]


def in_the_bound(
    transitions: Transitions, start: Vector, counted: Callable[[Array], Array] | None
) -> tuple[Array, Array, Array]:
    """The rows, the matrices and the column for the digits of a number that is every bound."""
    right, steps, left = _for_bounds(transitions, start, range(transitions.base), counted)
    hold(len(steps) * len(right) ** 2)
    while ((padded := steps[0] @ right) != right).any():  # as many leading zeros as matter
        right = padded
    return left, np.array([step.dense for step in steps]).astype(np.int64), right


def at_powers(transitions: Transitions, start: Vector) -> Recurrence:
    """The sums below k^m. Their indices begin with zeros, and then go on with any m digits."""
    zeros = Letter(transitions.carries.top, 0, (0,) * transitions.bounded)
    while True:  # as many leading zeros as matter
        before, start = start, transitions.read(start, zeros)
        if np.array_equal(*transitions.aligned([before, start])[1]):
            break
    rows = start.states.rows.copy()
    rows[:, PLACES : PLACES + transitions.bounded] = 0  # as if below the bounds
    free = transitions.vector(rows, start.numerators)
    vector, (step,), outputs = _for_bounds(transitions, free, range(1), None)
    return _recurrence(transitions.order, outputs, step, vector)


def along_images(transitions: Transitions, starts: list[Vector], word: tuple[int, ...]) -> Number:
    """The coefficient of the Perron root's j-th power in the sums at a word and then j zeros.

    The starts stand for 1, x, x^2, ..., in the field of that root.
    """
    carries = transitions.carries
    assert isinstance(carries, Overlaps)
    for digit in word:
        starts = [transitions.read(start, Letter(carries.top, digit)) for start in starts]
    states, table = transitions.aligned(starts)
    rows, (step,) = closed(transitions, states.rows, [Letter(carries.top)])
    last, ends = transitions.step(transitions.states(rows), Letter(carries.at(0)))
    outputs = (last.T @ transitions.output(ends).dense.T.astype(np.int64)).T
    field, root = carries.numeration.perron_root.in_its_field()
    x, rate = element(field, [0, 1]), of_polynomial(field, root)
    vectors = np.hstack([table, np.zeros((len(table), len(rows) - len(states)), table.dtype)])
    sums = (_recurrence(transitions.order, outputs, step, vector) for vector in vectors)
    return sum(own.residue(rate) * x**power for power, own in enumerate(sums))


def _recurrence(order: int, outputs: Array, step: Sparse, vector: Array) -> Recurrence:
    """The sequence of the numbers whose coordinates are outputs step^j vector."""
    terms = []
    for _ in range(2 * krylov.annihilator(step, vector).degree() + 2):
        terms.append(from_coordinates(order, (outputs @ vector.astype(object)).tolist()))
        vector = step @ vector
    return Recurrence(terms, order)


def _for_bounds(
    transitions: Transitions, start: Vector, digits: range, counted: Callable[[Array], Array] | None
) -> Matrices:
    """The matrices for these digits of the bounds, which serve at every height."""
    addition, final = transitions.in_base_k.all_heights
    letters = [Letter(addition, 0, (digit,) * transitions.bounded) for digit in digits]
    spare = addition.places.shape[2] - transitions.in_base_k.width
    rows, steps = closed(
        transitions, np.pad(start.states.rows, [(0, 0), (0, spare)], "edge"), letters
    )
    counts = transitions.is_final(rows, final)
    if counted is not None:
        counts &= counted(transitions.at_indices(rows))
    outputs = counts & (rows[:, POWER] == np.arange(transitions.degree)[:, None])
    first = np.append(start.numerators, np.zeros(len(rows) - len(start.states), np.int64))
    return _merged(Matrices(first, steps, outputs.astype(np.int64)))


def _merged(whole: Matrices) -> Matrices:
    """The matrices on the states that lead to an output, with those of the same future as one."""
    size = len(whole.start)
    useful = whole.outputs.any(axis=0) | (np.arange(size) == 0)
    sources = np.concatenate([step.columns for step in whole.steps])
    targets = np.concatenate([step.rows for step in whole.steps])
    while not useful[reaching := sources[useful[targets]]].all():
        useful[reaching] = True
    steps = [step.restricted(useful, useful) for step in whole.steps]
    outputs = whole.outputs[:, useful]
    models, number = _with_one_future(steps, outputs)
    start = np.zeros(len(models), whole.start.dtype)
    np.add.at(start, number, whole.start[useful])
    return Matrices(
        start, [_on_classes(step, models, number) for step in steps], outputs[:, models]
    )


def _with_one_future(steps: list[Sparse], outputs: Array) -> tuple[Array, Array]:
    """A state of each class, and each state's class.

    The edges are reversed, and each passes a node for its source and label, in that label's colour.
    A label is a letter with a weight.
    """
    size, colours = outputs.shape[1], distinct_rows(outputs.T)[1]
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
