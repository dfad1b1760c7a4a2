"""A summatory function S(N), the sum of f(n) over n < N, as a sum over the digits of N.

By the Dumont-Thomas decomposition, the first N terms are a concatenation of one *prefix* for each
digit of N. The prefix for the digit d at the level h consists of the first d subtiles of a
supertile of level h + 1. An automaton reads the digits of N, most significant first, and each of
its edges stands for a prefix. The sum and the length of that prefix depend only on the edge and on
the level, and satisfy a linear recurrence in the level.

The automaton is extracted from the linear representation of S. Its states are of two kinds. In a
*free* state n is already below N, so the later digits of N do not matter. The others are *tight*.
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.graphs.automata import minimal_dfao
from rudin.algebra.linear.span import exact_product
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers import krylov
from rudin.algebra.numbers.polynomials import polynomial_lcm
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.engine.representation import Representation
from rudin.errors import LimitError
from rudin.limits import charge, check_memory
from rudin.numeration.system import Numeration
from rudin.sequences.explore import explore

# A larger weight on the tight states means that the summand is unbounded, like n u(n).
_MAX_TIGHT_WEIGHT = 2**12


class DigitSum:
    """The automaton that reads N, and the sums and lengths of its prefixes.

    The tables are indexed [state, digit]. In them, an invalid digit repeats the digit 0.

    Attributes:
        transitions: the next state.
        prefixes: the number of each edge's prefix, for any digit but the last.
        last_prefixes: the same for the last digit.
        is_valid, is_valid_last: whether the digit can occur, before the last position and at it.
        sums: [prefix, level, cyclotomic coordinate], the numerators of the sums.
        lengths: [prefix, level], the numbers of terms.
        polynomial: the characteristic polynomial of a recurrence that all of those satisfy.
    """

    def __init__(self, f: Representation, numeration: Numeration) -> None:
        self.numeration, self.order, self.denominator = numeration, f.order, f.denominator
        is_free = _free_states(f)
        table, rows = _tight_automaton(f, is_free, numeration)
        types, tight_vectors = rows[:, 0], rows[:, 1:]
        free_matrix, free_left = f.mu[0].restricted(is_free, is_free).T, f.left[:, is_free]
        self.polynomial = _common_polynomial(free_matrix, free_left, numeration)
        level_count = 2 * self.polynomial.degree() + 2
        check_memory(len(rows) * len(f.mu) * level_count * len(free_left))
        charge(rows.size * len(f.mu) * level_count * len(free_left) // 4)

        # Item h is [free state, coordinate], what a free state adds with h digits still to come.
        completions = [free_left.T]
        for _ in range(level_count - 1):
            completions.append(free_matrix @ completions[-1])
        # The terms of a prefix are those for which its digit turns a tight state into a free one.
        by_digit = (x.restricted(is_free, ~is_free).T @ np.hstack(completions) for x in f.mu)
        sums = np.stack([exact_product(tight_vectors, x) for x in by_digit], axis=1)
        lengths = np.stack([numeration.digit_values(h) for h in range(level_count)], axis=-1)
        is_valid, is_valid_last = (_valid_digits(numeration, h)[types] for h in (1, 0))

        # A digit that can only be the last has nothing above the level 0.
        data = np.concatenate([sums.astype(object), lengths[types]], axis=-1)
        data[~is_valid, len(free_left) : -level_count] = 0
        data[~is_valid, 1 - level_count :] = 0
        prefixes, distinct_data = _number_distinct(data)
        self.sums = distinct_data[:, :-level_count].reshape(len(distinct_data), level_count, -1)
        self.lengths = distinct_data[:, -level_count:]

        # The automaton is minimised, with everything that a state says as its output.
        labels = np.hstack(
            [
                np.where(is_valid, prefixes, prefixes[:, :1]),
                np.where(is_valid_last, prefixes, prefixes[:, :1]),
                is_valid,
                is_valid_last,
            ]
        )
        distinct_labels, label_numbers = distinct_rows(labels)
        self.transitions, kept = minimal_dfao(
            np.where(is_valid, table, table[:, :1]), label_numbers
        )
        self.prefixes, self.last_prefixes, valid, valid_last = np.hsplit(distinct_labels[kept], 4)
        self.is_valid, self.is_valid_last = valid > 0, valid_last > 0

    @property
    def first_supertile(self) -> int:
        """The prefix that is the first supertile of the word: that of the leading digit 1."""
        return int(self.prefixes[0, 1])

    def with_phases(self, period: int) -> tuple[Array, Array, Array]:
        """Return the graph whose node is a state and a *phase*, the level modulo a period.

        The node number is state * period + phase. The results are the successors and the prefixes,
        both [node, digit], and the phase of each node as a column.
        """
        check_memory(self.transitions.size * period * 8)
        phases = np.tile(np.arange(period), len(self.transitions))[:, None]
        successors = self.transitions.repeat(period, axis=0) * period + (phases - 1) % period
        return successors, self.prefixes.repeat(period, axis=0), phases

    def greatest_sums(self, prefix_sums: list[Array]) -> list[Array]:
        """Return for 1, 2, ... remaining digits the greatest sum that they add, from each state.

        `prefix_sums[h]` holds the sum of each prefix at the level h.
        """
        entry_steps = 100 if prefix_sums[0].dtype == object else 1
        charge(len(prefix_sums) * self.prefixes.size * entry_steps)
        greatest = [prefix_sums[0][self.last_prefixes].max(axis=1)]
        for sums in prefix_sums[1:]:
            greatest.append((sums[self.prefixes] + greatest[-1][self.transitions]).max(axis=1))
        return greatest


def _free_states(f: Representation) -> Array:
    """Return which states behave alike under all digits, and lead only to such states."""
    edges_by_digit = [
        set(zip(x.columns.tolist(), x.rows.tolist(), x.values.tolist(), strict=True)) for x in f.mu
    ]
    varying_edges = set.union(*edges_by_digit) - set.intersection(*edges_by_digit)
    is_tight = np.zeros(f.dimension, bool)
    is_tight[[source for source, _, _ in varying_edges]] = True
    while True:
        predecessors = f.mu[0].columns[is_tight[f.mu[0].rows]]
        if is_tight[predecessors].all():
            return ~is_tight
        is_tight[predecessors] = True


def _tight_automaton(
    f: Representation, is_free: Array, numeration: Numeration
) -> tuple[Array, Array]:
    """Return the transitions of the automaton that reads N, and the row of each of its states.

    A row is the type of the current supertile, followed by the vector on the tight states. After an
    invalid digit it is all -1.
    """
    k = len(f.mu)
    matrices = [matrix.restricted(~is_free, ~is_free) for matrix in f.mu]
    types = range(len(numeration.digit_values(1)))
    subtile_types = np.array([[*numeration.subtile_types(x, 1), *[-1] * k][:k] for x in types])

    def step(rows: Array) -> Array:
        if np.abs(rows[:, 1:]).max(initial=0) > _MAX_TIGHT_WEIGHT:
            raise LimitError("the terms of this sum are not bounded.")
        vectors = np.stack([(matrix @ rows[:, 1:].T).T for matrix in matrices], axis=1)
        successors = np.dstack([subtile_types[rows[:, 0]], vectors])
        return np.where(successors[..., :1] < 0, successors[:, :1], successors)

    return explore(np.append(0, f.right[~is_free]).astype(np.int64), k, step)


def _valid_digits(numeration: Numeration, level: int) -> Array:
    """Return [type, digit], whether a supertile of that type has such a subtile of this level."""
    types = range(len(numeration.digit_values(level)))
    counts = np.array([len(numeration.subtile_types(x, level)) for x in types])
    return np.arange(numeration.base) < counts[:, None]


def _number_distinct(data: Array) -> tuple[Array, Array]:
    """Number the distinct vectors along the last axis. Return their numbers, and those vectors."""
    numbers: dict[tuple[int, ...], int] = {}
    vectors = data.reshape(-1, data.shape[-1]).tolist()
    flat = [numbers.setdefault(tuple(vector), len(numbers)) for vector in vectors]
    return np.reshape(flat, data.shape[:-1]), np.array(list(numbers), object)


def _common_polynomial(free_matrix: Sparse, free_left: Array, numeration: Numeration) -> Any:
    """Return a polynomial whose recurrence the sums and the lengths of all prefixes satisfy."""
    from flint import fmpz_poly

    level_count = 2 * len(numeration.digit_values(1)) + 4
    lengths = np.stack(
        [numeration.digit_values(1 + h).ravel() for h in range(level_count)], axis=-1
    )
    of_lengths = [Recurrence(list(x), 1).polynomial for x in set(map(tuple, lengths.tolist()))]
    of_sums = [krylov.annihilator(free_matrix, row) for row in free_left if row.any()]
    # The factor x exempts the level 0, where the subtiles are single terms.
    return polynomial_lcm(of_lengths + of_sums) * fmpz_poly([0, 1])
