"""Dropping the points that are not vertices of a symmetric convex hull.

The *gauge* of p is the least sum of |c_i| with p = sum of c_i v_i over the other points. If it is
at most 1, then no linear form is greater in size at p than at all of those, and p may go. The
simplex method finds the c_i in floats, for all points at once. A point goes only if a bound on the
rounding shows that its gauge is below 1, or exact arithmetic shows that it is at most 1.
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.span import as_array, exact_matrix, independent_rows
from rudin.limits import limit

_ROUNDING = 2.0**-44  # far above the relative error of a short sum of products
_UNSURE = 1e-9  # a gauge within this of 1 is settled in exact arithmetic


class Pruner:
    """Finds vertices, and counts the steps that it takes."""

    def __init__(self) -> None:
        self.steps = 0

    def vertices(self, points: Array) -> list[int]:
        """Rows of integers whose hull, with their negatives, is that of all the rows."""
        first_of: dict[tuple[int, ...], int] = {}
        for number, row in enumerate(points.tolist()):
            if any(row):
                first_of.setdefault(max(tuple(row), tuple(-x for x in row)), number)
        distinct = np.array(list(first_of.values()), np.int64)
        if len(distinct) < 2:
            return list(distinct.tolist())
        points = points[distinct]
        points = points[:, independent_rows(points.T)]
        basis, coordinates = _rounded(points)
        gauges, bases, _ = float_gauges(coordinates, basis)
        self.steps += points.size * (12 * len(points) + 4000) + 2 * 10**6
        gauges[basis] = np.inf
        inside, exact = gauges < 1, exact_matrix(points)
        for number in np.flatnonzero(~inside & (gauges < 1 + _UNSURE)).tolist():
            if self.steps > limit("steps"):
                break
            inside[number] = self._is_inside(points, exact, number, bases[number].tolist(), inside)
        return list(distinct[~inside].tolist())

    def _is_inside(
        self, points: Array, exact: Any, number: int, basis: list[int], gone: Array
    ) -> bool:
        """The simplex method on the `exact` points, from the basis that the floats ended with."""
        others = np.flatnonzero(~gone & (np.arange(len(points)) != number))
        target = exact_matrix(points[[number]].T)
        for _ in range(8 * len(basis)):
            self.steps += 3 * 10**5 + 150 * points.size
            vertices = exact_matrix(points[basis].T)
            if not vertices.det():
                return False
            weights = vertices.solve(target).entries()
            if sum(map(abs, weights)) <= 1:
                return True
            signs = np.array([[-1 if weight < 0 else 1] for weight in weights])
            normal, scale = vertices.transpose().solve(exact_matrix(signs)).numer_denom()
            heights = as_array(exact * normal)[others, 0]
            best = int(np.abs(heights).argmax())
            if abs(heights[best]) <= scale:
                return False
            entering = points[[others[best]]].T * (1 if heights[best] > 0 else -1)
            rates = vertices.solve(exact_matrix(entering)).entries()
            falling = [i for i, rate in enumerate(rates) if rate * int(signs[i, 0]) > 0]
            basis[min(falling, key=lambda i: abs(weights[i] / rates[i]))] = int(others[best])
        return False


def _rounded(points: Array) -> tuple[list[int], Array]:
    """Some of the points as a basis in which no coordinate is large, and all coordinates in it.

    Each float is the nearest to its exact value, however skew the points were.
    """
    basis = independent_rows(points)
    while True:
        inverse, scale = exact_matrix(points[basis]).inv().numer_denom()
        numerators = as_array(exact_matrix(points) * inverse)
        row, column = np.unravel_index(np.abs(numerators).argmax(), numerators.shape)
        if abs(numerators[row, column]) <= 16 * int(scale):
            return basis, (numerators / int(scale)).astype(float)
        basis[column] = int(row)


def float_gauges(
    points: Array, unit: list[int], targets: Array | None = None
) -> tuple[Array, Array, Array]:
    """A proved upper bound on each target's gauge, and the points that give it, with their weights.

    The rows `unit` are the unit vectors. Without targets, each point is one, among the others.
    All problems take their simplex steps side by side.
    """
    own = points if targets is None else targets
    count, size = own.shape
    bases = np.tile(unit, (count, 1))
    inverses = np.tile(np.eye(size), (count, 1, 1))  # [point, place in its basis, coordinate]
    weights, active = own.copy(), np.arange(count)
    for _ in range(8 * size):
        active = active[np.abs(weights[active]).sum(axis=1) > 1 - _UNSURE]
        signs = np.where(weights[active] < 0, -1.0, 1.0)
        heights = np.einsum("pi,pij->pj", signs, inverses[active]) @ points.T
        if targets is None:
            heights[np.arange(len(active)), active] = 0
        best = np.abs(heights).argmax(axis=1)
        height = heights[np.arange(len(active)), best]
        better = np.abs(height) > 1 + _UNSURE / 16
        active, signs, best, height = active[better], signs[better], best[better], height[better]
        if not len(active):
            break
        rates = np.einsum("pij,pj->pi", inverses[active], points[best])
        falling = rates * signs * np.sign(height)[:, None]
        room = np.abs(weights[active]) / np.maximum(falling, 1e-300)
        leaving = np.where(falling > _UNSURE, room, np.inf).argmin(axis=1)
        each = np.arange(len(active))
        pivot_rows = inverses[active, leaving] / rates[each, leaving, None]
        inverses[active] -= rates[:, :, None] * pivot_rows[:, None]
        inverses[active, leaving], bases[active, leaving] = pivot_rows, best
        weights[active] = np.einsum("pij,pj->pi", inverses[active], own[active])
    # What the weights miss is made up of unit vectors, which are points too.
    missed = np.abs(own - np.einsum("pi,pij->pj", weights, points[bases])).sum(axis=1)
    total = np.abs(weights).sum(axis=1)
    return total + missed + _ROUNDING * size * size * 16 * (1 + total), bases, weights
