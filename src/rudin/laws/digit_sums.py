"""A sum over n < N in one variable, as a sum over the digits of N.

The terms below N make up whole blocks, a run of them for each digit. An automaton reads the digits
from the top, and each of its edges stands for such a run. The run's sum and its length depend only
on the edge and on the height.
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.automata import minimal_dfao
from rudin.algebra.linear.span import exact_product
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers import krylov
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.engine.representation import Representation
from rudin.errors import LimitError
from rudin.limits import charge, check_memory
from rudin.numeration.system import Numeration
from rudin.sequences.explore import explore

_MOST_AT_THE_BOUND = 2**12  # terms that a prefix leaves undecided; more mean weights that grow


class DigitSum:
    """The tables [state, digit] of that automaton. A digit that no number has repeats the digit 0.

    `runs` and `last_runs` number the run of each edge, above the last digit and at it.
    `sums[run, height, coordinate]` and `lengths[run, height]` obey the recurrence of `polynomial`.
    """

    def __init__(self, f: Representation, numeration: Numeration) -> None:
        self.numeration, self.order, self.denominator = numeration, f.order, f.denominator
        below, k = _below_the_bound(f), len(f.mu)
        table, rows = _at_the_bound(f, below, numeration)
        step, outputs = f.mu[0].restricted(below, below).T, f.left[:, below]
        self.polynomial = _polynomial(step, outputs, numeration)
        heights, seen = 2 * self.polynomial.degree() + 2, [outputs.T]
        for _ in range(heights - 1):
            seen.append(step @ seen[-1])
        check_memory(len(rows) * k * heights * len(outputs))
        charge(rows.size * k * heights * len(outputs) // 4)
        dropping = (own.restricted(below, ~below).T @ np.hstack(seen) for own in f.mu)
        sums = np.stack([exact_product(rows[:, 1:], own) for own in dropping], axis=1)
        shapes = rows[:, 0]
        lengths = np.stack([numeration.digit_values(height) for height in range(heights)], axis=-1)
        inner, last = (_valid(numeration, len(lengths), height)[shapes] for height in (1, 0))
        runs = np.concatenate([sums.astype(object), lengths[shapes]], axis=-1)
        runs[~inner, len(outputs) : -heights] = runs[~inner, 1 - heights :] = 0
        numbers: dict[tuple[int, ...], int] = {}
        ids = [
            numbers.setdefault(tuple(x), len(numbers))
            for x in runs.reshape(-1, runs.shape[-1]).tolist()
        ]
        own, distinct = np.reshape(ids, table.shape), np.array(list(numbers), object)
        self.sums = distinct[:, :-heights].reshape(len(distinct), heights, -1)
        self.lengths = distinct[:, -heights:]
        marks = np.hstack(
            [np.where(inner, own, own[:, :1]), np.where(last, own, own[:, :1]), inner, last]
        )
        labels, ranks = distinct_rows(marks)
        self.following, kept = minimal_dfao(np.where(inner, table, table[:, :1]), ranks)
        self.runs, self.last_runs, is_valid, is_last = np.hsplit(labels[kept], 4)
        self.is_valid, self.is_valid_last = is_valid > 0, is_last > 0

    def with_phases(self, period: int) -> tuple[Array, Array, Array]:
        """The graph on each state and height modulo a period: its targets, runs and phases."""
        check_memory(self.following.size * period * 8)
        phases = np.tile(np.arange(period), len(self.following))[:, None]
        following = self.following.repeat(period, axis=0) * period + (phases - 1) % period
        return following, self.runs.repeat(period, axis=0), phases


def _below_the_bound(f: Representation) -> Array:
    """The states that no longer see the digits, nor lead to any that do."""
    probe = np.zeros(f.dimension, bool)
    columns = [
        set(
            zip(
                step.columns.tolist(),
                step.rows.tolist(),
                np.asarray(step.entries).tolist(),
                strict=True,
            )
        )
        for step in f.mu
    ]
    probe[[source for source, _, _ in set.union(*columns) - set.intersection(*columns)]] = True
    while not probe[sources := f.mu[0].columns[probe[f.mu[0].rows]]].all():
        probe[sources] = True
    return ~probe


def _at_the_bound(f: Representation, below: Array, numeration: Numeration) -> tuple[Array, Array]:
    """The automaton whose state is the shape of a prefix, and its vector on the other states."""
    steps, k = [step.restricted(~below, ~below) for step in f.mu], len(f.mu)
    shapes = range(len(numeration.digit_values(1)))
    children = np.array([[*numeration.subtile_types(x, 1), *[-1] * k][:k] for x in shapes])

    def step(rows: Array) -> Array:
        if np.abs(rows[:, 1:]).max(initial=0) > _MOST_AT_THE_BOUND:
            raise LimitError("the terms of this sum are not bounded.")
        after = np.stack([(own @ rows[:, 1:].T).T for own in steps], axis=1)
        found = np.dstack([children[rows[:, 0]], after])
        return np.where(found[..., :1] < 0, found[:, :1], found)

    return explore(np.append(0, f.right[~below]).astype(np.int64), k, step)


def _valid(numeration: Numeration, shapes: int, height: int) -> Array:
    counts = [len(numeration.subtile_types(shape, height)) for shape in range(shapes)]
    return np.arange(numeration.base) < np.array(counts)[:, None]


def _polynomial(step: Sparse, outputs: Array, numeration: Numeration) -> Any:
    """One that serves the sums and the lengths of all blocks, with any value at the height 0."""
    from flint import fmpz_poly

    count = 2 * len(numeration.digit_values(1)) + 4
    lengths = np.stack([numeration.digit_values(1 + h).ravel() for h in range(count)], axis=-1)
    parts = [Recurrence(list(own), 1).polynomial for own in set(map(tuple, lengths.tolist()))]
    found = fmpz_poly([1])
    for own in parts + [krylov.annihilator(step, row) for row in outputs if row.any()]:
        found *= own // own.gcd(found)
    return found * fmpz_poly([0, 1])
