"""The compiled backtracking search for a difference matrix, one cell at a time.

The search may assume that a group permutes the columns and maps rows to rows. It then chooses only
one *base row* of each orbit, and writes its translates after it. The arrays are:

    matrix[i, j]      the entries so far
    counts[i, l, g]   the number of columns so far in which row i minus row l is g
    moves[h]          the permutation of the columns by the element h, and its inverse
    minus[a, b]       the difference of two elements of the group of entries
    first[cell]       the first value to try in a cell of a base row
    tried[cell]       the number of values that have been tried there
"""

from rudin.algebra.arrays import Array
from rudin.algebra.compiled import kernel, subroutine

PAUSED, FOUND, EXHAUSTED = range(3)


@subroutine
def _count_cell(
    matrix: Array, counts: Array, moves: Array, minus: Array, row: int, column: int, change: int
) -> bool:
    """Add or remove the differences of one cell. Return whether no count exceeds its quota."""
    quota, value, fits = len(matrix) // len(minus), matrix[row, column], True
    for other in range(row):
        g = minus[value, matrix[other, column]]
        counts[row, other, g] += change
        fits &= counts[row, other, g] <= quota
    for h in range(1, len(moves)):
        # Compare the row with its own translates, which have not been written yet.
        ahead, behind = moves[h, 0, column], moves[h, 1, column]
        if ahead < column:
            g = minus[value, matrix[row, ahead]]
            counts[row, row + h, g] += change
            fits &= counts[row, row + h, g] <= quota
        if behind < column:
            g = minus[matrix[row, behind], value]
            counts[row, row + h, g] += change
            fits &= counts[row, row + h, g] <= quota
    return fits


@subroutine
def _in_order(matrix: Array, row: int, column: int) -> bool:
    """Return whether a cell keeps the first row and column zero, and the rows and
    columns sorted.
    """
    value = matrix[row, column]
    if row == 0 or column == 0:
        return bool(value == 0)
    # A column is out of order if it agrees with the previous one so far, and is now smaller.
    is_unsorted = value < matrix[row, column - 1]
    for i in range(row if is_unsorted else 0):
        is_unsorted &= matrix[i, column] == matrix[i, column - 1]
    if is_unsorted:
        return False
    is_unsorted = value < matrix[row - 1, column]
    for j in range(column if is_unsorted else 0):
        is_unsorted &= matrix[row, j] == matrix[row - 1, j]
    return not is_unsorted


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
    """Continue the search from a cell for `budget` attempts. Return its status and the cell
    reached.

    If the group that permutes the columns is trivial, the search is exhaustive.
    """
    size, orbit, order = len(matrix), len(moves), len(minus)
    for _ in range(budget):
        row, column = cell // size * orbit, cell % size
        if tried[cell] == order:
            tried[cell] = 0
            cell -= 1
            if cell < 0:
                return EXHAUSTED, 0
            _count_cell(matrix, counts, moves, minus, cell // size * orbit, cell % size, -1)
            continue
        matrix[row, column] = (first[cell] + tried[cell]) % order
        tried[cell] += 1
        if not (_in_order(matrix, row, column) if orbit == 1 else column or not matrix[row, 0]):
            continue
        if not _count_cell(matrix, counts, moves, minus, row, column, 1):
            _count_cell(matrix, counts, moves, minus, row, column, -1)
            continue
        cell += 1
        if column == size - 1:
            for h in range(1, orbit):
                for j in range(size):
                    matrix[row + h, j] = matrix[row, moves[h, 0, j]]
            if row + orbit == size:
                return FOUND, cell
    return PAUSED, cell
