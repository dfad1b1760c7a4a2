"""The total mass of the atoms in base k: the mean, over the columns, of |psi's mean there|^2."""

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
from rudin.diffraction.coincidence import Recurrent, pairs_of
from rudin.limits import check_memory, try_within_budget

_COLUMNS_SHARE = 64  # of the limits: past some 10^4 columns, pairs of states are quicker


def atomic_mass(recurrent: Recurrent, exponents: Array, order: int) -> Exact:
    """psi is a root of unity of this order, with the given exponent at each state.

    Columns can be exponentially many. But the square of a sum of c phases is the sum of the squares
    for each two of them, less c (c - 2). So pairs of states serve as well.
    """
    column, table = recurrent.column, recurrent.table
    size = len(column)
    if size == 1:
        return 1
    if columns := try_within_budget(_images, table, column[None], divisor=_COLUMNS_SHARE):
        total = _mean_squares(columns, 1, exponents, order)
    else:
        pairs = pairs_of(column)
        total = _mean_squares(_images(table, pairs), len(pairs), exponents, order)
        total -= size * (size - 2)
    return simplify(total * Fraction(1, size**2))


def _images(table: Array, sets: Array) -> Graph:
    """All that digits make of some sets of states, each a sorted row. These come first."""

    def edges(rows: Array) -> tuple[Array, Array]:
        images = np.sort(table[rows].swapaxes(1, 2))
        return np.arange(len(rows)).repeat(table.shape[1]), images.reshape(-1, sets.shape[1])

    return reachable(sets, edges)


def _mean_squares(images: Graph, starts: int, exponents: Array, order: int) -> Exact:
    """Over so many first sets, the sum of the long-run means of |psi's sum on the image|^2.

    Some digits take a column back to itself, so each of these sets lies in a closed class.
    """
    coordinates = root_coordinates(order)
    check_memory(images.rows.size * coordinates.shape[1], "stored edges")
    sums = coordinates[exponents[images.rows]].sum(axis=1)
    if not sums.any():
        return 0
    total: Exact = 0
    for cycle in markov.stationary_vectors(images.targets.reshape(len(images.rows), -1)):
        shares = np.sum(cycle, axis=0)
        weight = Fraction(int(np.count_nonzero(shares[:starts])), shares.sum())
        total += sum_of_squared_moduli(order, (sums.T * shares) @ sums) * weight
    return total
