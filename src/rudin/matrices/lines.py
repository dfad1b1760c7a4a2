"""A difference matrix of size (r + 1) r^m from one of size r + 1, for a prime power r and m <= 4.

The theorem is usually credited to de Launey, and to Zhang, Duan, Lu and Zheng. It holds over any
group. The rows and columns of the given matrix H are identified with the r + 1 directions of the
affine plane over F_r. A point p lies on the line `line[b, p]` of direction b, at the position
`place[b, p]` along it. The *core* C is H without its first row and column, which are made zero.
"""

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.finite_fields import finite_field
from rudin.algebra.groups import Group, normalise_first_row_and_column

GREATEST_POWER = 4  # rudin has a formula for each power up to this


def from_lines(matrix: Array, group: Group, power: int) -> Array:
    """Return the matrix of size (r + 1) r^power."""
    plane = _Plane(matrix, group)
    return (plane.first, plane.second, plane.third, plane.fourth)[power - 1]()


class _Plane:
    """The affine plane, with one method for each power m.

    Each method lays out a grid of variables. The first of them index the rows of the result, and
    the others its columns. Here a, b and i are directions. The other variables are points or field
    elements.
    """

    def __init__(self, matrix: Array, group: Group) -> None:
        self._r = r = len(matrix) - 1
        self._add, self._field = group.add, finite_field(r)
        self._h = normalise_first_row_and_column(matrix, group)
        self._core = self._h[1:, 1:]
        s, t = box_points((r, r)).T
        self._line = np.vstack([self._plus(t, np.arange(r)[:, None], s), s])
        self._place = np.vstack([np.tile(s, (r, 1)), t])

    def _plus(self, x: Array, a: Array, b: Array) -> Array:
        """Return x + a b in F_r."""
        return self._field.group.add(x, self._field.multiply(a, b))

    def first(self) -> Array:
        """Return r rows of H with each entry repeated, above the entries C[line[b, p], y]."""
        r = self._r
        p, b, y = np.ix_(range(r * r), range(r + 1), range(r))
        return np.vstack(
            [self._h[1:].repeat(r, axis=1), self._core[self._line[b, p], y].reshape(r * r, -1)]
        )

    def second(self) -> Array:
        """Return the matrix whose entry at row (a, x) and column (b, y) is H[a, b] plus
        a core entry.
        """
        r, line = self._r, self._line
        a, x, b, y = np.ix_(*[range(r + 1), range(r * r)] * 2)
        return self._add(self._h[a, b], self._core[line[b, x], line[a, y]]).reshape(
            (r + 1) * r**2, -1
        )

    def third(self) -> Array:
        """Return the matrix for m = 3, whose columns come in two blocks of r^4 and r^3."""
        r, line, core = self._r, self._line, self._core
        rows = range(r + 1), range(r), range(r * r)
        i, y, p, c, w = np.ix_(*rows, range(r * r), range(r * r))
        moved = self._plus(line[line[i, c], p], y, self._place[i, c])
        left = self._add(core[line[i, c], y], core[moved, line[i, w]])
        i, y, p, c, w = np.ix_(*rows, range(r), range(r * r))
        right = self._add(self._h[1:][c, i], core[self._plus(line[r, p], y, c), line[i, w]])
        return np.hstack([part.reshape((r + 1) * r**3, -1) for part in (left, right)])

    def fourth(self) -> Array:
        """Return the matrix for m = 4, which adds one more core entry to the formula for m = 2."""
        r, line, place, core = self._r, self._line, self._place, self._core
        a, x, p, b, y, w = np.ix_(*[range(r + 1), range(r * r), range(r * r)] * 2)
        moved = self._plus(self._plus(line[b, p], place[a, y], line[b, x]), line[a, y], place[b, x])
        outer = self._add(self._h[a, b], core[line[b, x], line[a, y]])
        return self._add(outer, core[moved, line[a, w]]).reshape((r + 1) * r**4, -1)
