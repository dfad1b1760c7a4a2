"""All the states that an automaton can reach, which make it a `Regular`."""

from collections.abc import Callable, Iterable

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import reachable
from rudin.algebra.sparse import Sparse
from rudin.engine.regular import Regular
from rudin.engine.starts import Starts
from rudin.engine.transitions import PLACES, POWER, Letter, Transitions, Vector


def closed(
    transitions: Transitions, rows: Array, letters: list[Letter], kinds: int = 1
) -> tuple[Array, Array, list[Sparse]]:
    """The states that these lead to, themselves first, their kinds, and each letter's matrix.

    A state counts once for each kind of prefix that leads to it: see `layers`.
    """
    labels: list[Array] = []  # of each edge: its letter and its weight

    def edges(marked: Array) -> tuple[Array, Array]:
        found, rows = [], np.ascontiguousarray(marked[:, :-1])
        for number, letter in enumerate(letters):
            sources, ends, weights = transitions.in_basis(*transitions.edges(rows, letter))
            kind = (marked[sources, -1] * letter.cut.branches + letter.digit) % kinds
            found.append((sources, np.column_stack([ends, kind])))
            labels.append(np.full((len(sources), 2), [number, 1]))
            labels[-1][:, 1] = 1 if weights is None else weights
        return np.concatenate([x[0] for x in found]), np.concatenate([x[1] for x in found])

    graph = reachable(np.pad(rows, [(0, 0), (0, 1)]), edges)
    numbers, weights = np.concatenate(labels).T
    shape, owns = (len(graph.rows), len(graph.rows)), (numbers == n for n in range(len(letters)))
    steps = [Sparse(shape, graph.targets[o], graph.sources[o], weights[o]) for o in owns]
    return graph.rows[:, :-1], graph.rows[:, -1], steps


def regular(
    starts: Starts, after: Iterable[int], only_zeros: bool, counted: Callable[[Array], Array] | None
) -> Regular:
    """The work of `WeightedAutomaton.regular`."""
    t = Transitions(starts.transitions.weight, starts.transitions.schedule.all_heights)
    cut, width = t.schedule.highest, PLACES + t.schedule.highest.edges.digits.shape[1]
    bounds = [(digit,) * t.bounded for digit in range(t.base**t.dimension if t.bounded else 1)]
    digits = range(cut.branches if starts.nodes[0].at else 1)
    letters = [Letter(cut, digit, bound) for digit in digits for bound in bounds]
    vectors, word = [], list(after)
    for _, (states, numerators, _) in starts.nodes:
        rows = np.pad(states.rows, [(0, 0), (0, width - states.rows.shape[1])], "edge")
        vector = Vector(t.states(rows), numerators)
        vector = _after_leading_zeros(t, vector, letters[0]) if t.bounded else vector
        for digit in word:
            vector = t.read(vector, letters[digit])
        # An index that is still at its bound could drop below it only at another digit.
        vectors.append(
            t.restricted(vector, t.is_below(vector.states.rows)) if only_zeros else vector
        )
    states, table = t.aligned(vectors)
    residues = 1 if only_zeros or t.bounded else t.weight.residues
    rows, kinds, steps = closed(t, states.rows, letters[: 1 if only_zeros else None], residues)
    final = t.is_final(rows)
    seen = (
        counted(t.at_indices(rows[final]))
        if counted
        else rows[final, POWER] == np.arange(t.degree)[:, None]
    )
    outputs = np.zeros((len(seen), len(rows)), np.int64)
    outputs[:, final] = seen
    first = np.hstack([table, np.zeros((len(table), len(rows) - len(states)), table.dtype)])
    scales = starts.nodes[0].vector.denominator, starts.divisor
    return Regular(t.order, first, steps, outputs, kinds, *scales).merged()


def _after_leading_zeros(transitions: Transitions, vector: Vector, zero: Letter) -> Vector:
    """As many as matter: a variable may have more digits than the bound."""
    while True:
        before, vector = vector, transitions.read(vector, zero)
        if np.array_equal(*transitions.aligned([before, vector])[1]):
            return vector
