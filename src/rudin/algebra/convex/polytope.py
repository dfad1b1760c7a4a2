"""The vertices of a centrally symmetric convex hull, by linear programming.

The *gauge* (Minkowski functional) of a point p is the least sum of |c_i| with p = sum of c_i v_i
over the other points v_i. If it is at most 1, then p lies in their hull and can be dropped. The
simplex method finds the c_i in floats, for all points at once. A point is dropped only if a bound
on the rounding error shows that its gauge is below 1, or exact arithmetic shows that it is at most
1.
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.span import as_array, exact_matrix, independent_rows
from rudin.limits import limit

_ROUNDING = 2.0**-44  # far above the relative error of a short sum of products
_TOLERANCE = 1e-9  # a gauge within this of 1 is settled in exact arithmetic


class VertexFinder:
    """Finds the vertices of hulls, and counts the `steps` of work that this has taken."""

    def __init__(self) -> None:
        self.steps = 0

    def vertices(self, points: Array) -> list[int]:
        """Return the indices of rows that have the same symmetric convex hull as all the rows.

        A row that is no vertex may remain among them if the limit on steps is reached.
        """
        first_index: dict[tuple[int, ...], int] = {}
        for number, row in enumerate(points.tolist()):
            if any(row):
                first_index.setdefault(max(tuple(row), tuple(-x for x in row)), number)
        distinct = np.array(list(first_index.values()), np.int64)
        if len(distinct) < 2:
            return list(distinct.tolist())
        points = points[distinct]
        points = points[:, independent_rows(points.T)]  # This gives the hull its full dimension.
        basis, coordinates = _well_conditioned_basis(points)
        gauges, bases, _ = float_gauges(coordinates, basis)
        self.steps += points.size * (12 * len(points) + 4000) + 2 * 10**6
        gauges[basis] = np.inf
        is_inside, exact = gauges < 1, exact_matrix(points)
        for number in np.flatnonzero(~is_inside & (gauges < 1 + _TOLERANCE)).tolist():
            if self.steps > limit("steps"):
                break
            is_inside[number] = self._is_inside(
                points, exact, number, bases[number].tolist(), is_inside
            )
        return list(distinct[~is_inside].tolist())

    def _is_inside(
        self, points: Array, exact: Any, number: int, basis: list[int], is_dropped: Array
    ) -> bool:
        """Return whether the exact simplex method shows that a point lies in the hull of the
        others.

        It starts from the `basis` at which the method in floats ended. `exact` holds the points as
        a matrix of python-flint.
        """
        others = np.flatnonzero(~is_dropped & (np.arange(len(points)) != number))
        target = exact_matrix(points[[number]].T)
        for _ in range(8 * len(basis)):
            self.steps += 3 * 10**5 + 150 * points.size
            vertices = exact_matrix(points[basis].T)
            if not vertices.det():
                return False
            weights = vertices.solve(target).entries()
            if sum(map(abs, weights)) <= 1:
                return True
            # The normal of the current facet shows which point can enter the basis, if any can.
            signs = np.array([[-1 if weight < 0 else 1] for weight in weights])
            normal, scale = vertices.transpose().solve(exact_matrix(signs)).numer_denom()
            values = as_array(exact * normal)[others, 0]
            best = int(np.abs(values).argmax())
            if abs(values[best]) <= scale:
                return False
            entering = points[[others[best]]].T * (1 if values[best] > 0 else -1)
            direction = vertices.solve(exact_matrix(entering)).entries()
            decreasing = [i for i, change in enumerate(direction) if change * int(signs[i, 0]) > 0]
            basis[min(decreasing, key=lambda i: abs(weights[i] / direction[i]))] = int(others[best])
        return False


def _well_conditioned_basis(points: Array) -> tuple[list[int], Array]:
    """Return a basis among the points in which no coordinate is large, and all coordinates in it.

    Each coordinate is the float nearest to its exact value, however ill-conditioned the points
    were.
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
    """Return a proved upper bound on each target's gauge, and the basis and weights that give it.

    `unit` lists the rows of `points` that are the unit vectors. Without `targets`, each point is
    tested against all the others. The revised simplex method runs on all these problems at once.
    """
    queries = points if targets is None else targets
    count, size = queries.shape
    bases = np.tile(unit, (count, 1))
    inverses = np.tile(np.eye(size), (count, 1, 1))  # [point, place in its basis, coordinate]
    weights, active = queries.copy(), np.arange(count)
    for _ in range(8 * size):
        active = active[np.abs(weights[active]).sum(axis=1) > 1 - _TOLERANCE]
        signs = np.where(weights[active] < 0, -1.0, 1.0)
        # The point that lies farthest beyond the current facet enters the basis.
        values = np.einsum("pi,pij->pj", signs, inverses[active]) @ points.T
        if targets is None:
            values[np.arange(len(active)), active] = 0
        best = np.abs(values).argmax(axis=1)
        value = values[np.arange(len(active)), best]
        can_improve = np.abs(value) > 1 + _TOLERANCE / 16
        active, signs, best, value = (
            active[can_improve],
            signs[can_improve],
            best[can_improve],
            value[can_improve],
        )
        if not len(active):
            break
        # The ratio test finds the point that leaves it.
        direction = np.einsum("pij,pj->pi", inverses[active], points[best])
        decrease = direction * signs * np.sign(value)[:, None]
        ratios = np.abs(weights[active]) / np.maximum(decrease, 1e-300)
        leaving = np.where(decrease > _TOLERANCE, ratios, np.inf).argmin(axis=1)
        rows = np.arange(len(active))
        pivot_rows = inverses[active, leaving] / direction[rows, leaving, None]
        inverses[active] -= direction[:, :, None] * pivot_rows[:, None]
        inverses[active, leaving], bases[active, leaving] = pivot_rows, best
        weights[active] = np.einsum("pij,pj->pi", inverses[active], queries[active])
    # The residual is a combination of unit vectors, which are among the points too.
    residual = np.abs(queries - np.einsum("pi,pij->pj", weights, points[bases])).sum(axis=1)
    total = np.abs(weights).sum(axis=1)
    return total + residual + _ROUNDING * size * size * 16 * (1 + total), bases, weights
