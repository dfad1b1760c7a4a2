"""The compiled backtracker behind the search for difference matrices."""

from rudin.algebra.arrays import Array
from rudin.algebra.compiled import kernel, subroutine

PAUSED, FOUND, EXHAUSTED = range(3)


@subroutine
def _mark(
    matrix: Array, counts: Array, moves: Array, minus: Array, row: int, column: int, change: int
) -> bool:
    """Add or remove one cell's differences; return whether they all stay within their share."""
    share, value, fits = len(matrix) // len(minus), matrix[row, column], True
    for other in range(row):
        g = minus[value, matrix[other, column]]
        counts[row, other, g] += change
        fits &= counts[row, other, g] <= share
    for h in range(1, len(moves)):
        # Against its own translates, which are not written yet.
        ahead, behind = moves[h, 0, column], moves[h, 1, column]
        if ahead < column:
            g = minus[value, matrix[row, ahead]]
            counts[row, row + h, g] += change
            fits &= counts[row, row + h, g] <= share
        if behind < column:
            g = minus[matrix[row, behind], value]
            counts[row, row + h, g] += change
            fits &= counts[row, row + h, g] <= share
    return fits


@subroutine
def _in_order(matrix: Array, row: int, column: int) -> bool:
    """Whether the cell keeps the first row and column zero, and rows and columns sorted."""
    value = matrix[row, column]
    if row == 0 or column == 0:
        return bool(value == 0)
    same = value < matrix[row, column - 1]
    for i in range(row if same else 0):
        same &= matrix[i, column] == matrix[i, column - 1]
    if same:
        return False
    same = value < matrix[row - 1, column]
    for j in range(column if same else 0):
        same &= matrix[row, j] == matrix[row - 1, j]
    return not same


@kernel
def advance(
    matrix: Array,
    counts: Array,
    tried: Array,
    first: Array,
    moves: Array,
    minus: Array,
    cell: int,
    budget: int,
) -> tuple[int, int]:
    """Go on from `cell` for `budget` tries; return the state and the cell reached.

    Each base row comes with its translates under a group that permutes the columns:
    moves[h] holds that permutation and its inverse. With the trivial group the search is complete.
    """
    size, orbit, order = len(matrix), len(moves), len(minus)
    for _ in range(budget):
        row, column = cell // size * orbit, cell % size
        if tried[cell] == order:
            tried[cell] = 0
            cell -= 1
            if cell < 0:
                return EXHAUSTED, 0
            _mark(matrix, counts, moves, minus, cell // size * orbit, cell % size, -1)
            continue
        matrix[row, column] = (first[cell] + tried[cell]) % order
        tried[cell] += 1
        if not (_in_order(matrix, row, column) if orbit == 1 else column or not matrix[row, 0]):
            continue
        if not _mark(matrix, counts, moves, minus, row, column, 1):
            _mark(matrix, counts, moves, minus, row, column, -1)
            continue
        cell += 1
        if column == size - 1:
            for h in range(1, orbit):
                for j in range(size):
                    matrix[row + h, j] = matrix[row, moves[h, 0, j]]
            if row + orbit == size:
                return FOUND, cell
    return PAUSED, cell
