"""The total mass of the atoms of an automatic sequence.

The pure point part of psi is its conditional mean, given the *column* that `coincidence` describes.
So the mass is the mean over the columns of |the mean of psi on the column|^2.
"""

from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import markov
from rudin.algebra.graphs.search import Graph, reachable
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    root_coordinates,
    simplify,
    sum_of_squared_moduli,
)
from rudin.limits import check_memory, try_within_budget
from rudin.spectral_measure.coincidence import RecurrentClass, pairs_of

_COLUMNS_DIVISOR = 64  # Beyond this fraction of the limits, some 10^4 columns, pairs are quicker.


def atomic_mass(recurrent: RecurrentClass, exponents: Array, order: int) -> Exact:
    """Return the mass, where psi is the root of unity with the given exponent at each state.

    There can be exponentially many columns. But for c numbers of modulus 1, |their sum|^2 is the
    sum of |x + y|^2 over all pairs, minus c (c - 2). So pairs of states can be used instead.
    """
    column, table = recurrent.column, recurrent.table
    size = len(column)
    if size == 1:
        return 1
    if columns := try_within_budget(_image_graph, table, column[None], divisor=_COLUMNS_DIVISOR):
        total = _mean_squares(columns, 1, exponents, order)
    else:
        pairs = pairs_of(column)
        total = _mean_squares(_image_graph(table, pairs), len(pairs), exponents, order)
        total -= size * (size - 2)
    return simplify(total * Fraction(1, size**2))


def _image_graph(table: Array, sets: Array) -> Graph:
    """Return the graph of the images of some sets of states under all words.

    Each set is a sorted row, and the given sets come first.
    """

    def edges(rows: Array) -> tuple[Array, Array]:
        images = np.sort(table[rows].swapaxes(1, 2))
        return np.arange(len(rows)).repeat(table.shape[1]), images.reshape(-1, sets.shape[1])

    return reachable(sets, edges)


def _mean_squares(images: Graph, start_count: int, exponents: Array, order: int) -> Exact:
    """Return the sum, over the first sets of a graph, of the long-run mean of |sum of psi|^2.

    Some word maps a column back to itself, so each of those sets lies in a closed class.
    """
    coordinates = root_coordinates(order)
    check_memory(images.rows.size * coordinates.shape[1], "stored edges")
    sums = coordinates[exponents[images.rows]].sum(axis=1)
    if not sums.any():
        return 0
    total: Exact = 0
    for cycle in markov.stationary_vectors(images.targets.reshape(len(images.rows), -1)):
        weights = np.sum(cycle, axis=0)
        share = Fraction(int(np.count_nonzero(weights[:start_count])), weights.sum())
        total += sum_of_squared_moduli(order, (sums.T * weights) @ sums) * share
    return total
