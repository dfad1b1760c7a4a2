"""The difference condition of Marcovici, Stoll and Tahay, in any rank and dimension.

The weights are handled as an array `stack[i, x, h]`, where i is the least significant digit, x
numbers the middle digits, and h is the most significant digit.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, narrowed
from rudin.algebra.groups import Group, GroupLike, character_exponents
from rudin.algebra.numbers.cyclotomic import root_coordinates
from rudin.display import Finding, Shown, Table
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import require_block_additive
from rudin.sequences.tables import rectangular_array, square_array

_MIN_SIZE_FOR_SHORTCUTS = 65  # A smaller matrix is checked as quickly by the definition.
_BAND_ROWS = 64  # A large matrix is processed in bands of so many rows, to save memory.
_MAX_ORDER_FOR_PRODUCTS = 8  # The cost of the matrix products grows with the square of the order.


@dataclass(frozen=True, repr=False)
class Condition(Shown):
    """The result of `difference_condition`. It is true when the condition `holds`.

    If it fails, `rows` is the first pair of rows that breaks it, and `counts[g]` is how often the
    first minus the second is g. From rank 3, `middle` holds the digits between the first and the
    last. `character` is set if the rows needed only be orthogonal under that one.

    >>> found = rudin.difference_condition([[0, 0], [1, 1]], "Z2")
    >>> found.holds, found.rows, found.counts
    (False, (0, 1), (0, 2))
    """

    holds: bool
    rows: tuple[int, int] | None = None
    middle: tuple[int, ...] = ()
    counts: tuple[int, ...] = ()
    character: int | None = None  # if the rows need only be orthogonal under this one

    def __bool__(self) -> bool:
        return self.holds

    @property
    def reason(self) -> str:
        """The result in words."""
        if self.character is not None:
            which = (
                "all rows are" if self.rows is None else "rows {} and {} are not".format(*self.rows)
            )
            return f"{which} orthogonal under character {self.character}"
        if self.rows is None:
            return "any two rows differ by every value equally often"
        where = f" at middle digits {','.join(map(str, self.middle))}" if self.middle else ""
        counts = ", ".join(map(str, self.counts[:16])) + (", ..." if len(self.counts) > 16 else "")
        size, order = sum(self.counts), len(self.counts)
        expected = (
            f"{size // order} each"
            if size % order == 0
            else f"evenly ({order} does not divide {size})"
        )
        return (
            f"row {self.rows[0]} minus row {self.rows[1]}{where} takes the values 0 to {order - 1} "
            f"with counts {counts}, not {expected}"
        )

    def to_json(self) -> dict[str, Any]:
        """Return the result. A failure includes its rows and their counts."""
        failure = {"rows": self.rows, "middle": self.middle, "counts": list(map(str, self.counts))}
        return {"holds": self.holds, "reason": self.reason} | ({} if self else failure)

    def _blocks(self) -> list[str | Table]:
        name = "difference" if self.character is None else "Butson"
        finding = "holds" if self else "fails"
        return [Finding(self.holds, f"The {name} condition {finding}: {self.reason}.")]


def difference_condition(
    weights: Any,
    group: GroupLike | None = None,
    *,
    rectangular: bool = False,
    character: int | None = None,
) -> Condition:
    """Test whether any two rows of the weights differ by every group element equally often.

    A square matrix that passes is a *difference matrix*. At a higher rank, f(i, x, h) - f(j, x, h)
    must be uniform over h, for all i != j and middle digits x. Rank 1 is read as rank 2 with the
    second digit ignored. See Marcovici, Stoll and Tahay, arXiv:2006.13162.

    Args:
        weights: a block-additive sequence, or an array, a name or a file, or the result of
            `difference_matrix`.
        group: its group, unless it is over Z2 in signs or has its own.
        rectangular: whether a matrix may have any number of columns.
        character: with this, the rows need only be orthogonal under it, as those of a Butson matrix
            are.

    >>> rudin.difference_condition([[0, 0, 0], [0, 1, 2], [0, 2, 1]], "Z3")
    The difference condition holds: any two rows differ by every value equally often.
    >>> bool(rudin.difference_condition("thue-morse"))
    False
    """
    if isinstance(weights, Sequence):
        u = require_block_additive(weights, "the difference condition")
        table, group = u.weights, u.group
    else:
        table, group = (rectangular_array if rectangular else square_array)(weights, group)
        table = narrowed(table)
    size = len(table)
    if table.ndim == 1:
        table = np.broadcast_to(table[:, None], (size, size))
    middle_shape, width = table.shape[1:-1], table.shape[-1]
    stack = table.reshape(size, -1, width)
    if character is not None:
        return _butson_condition(stack, group, middle_shape, character)
    if size > 1 and width % group.order:
        return _failure(stack, group, middle_shape, 0, 1, 0)
    is_large_matrix = table.shape == (size, size) and size >= _MIN_SIZE_FOR_SHORTCUTS
    if is_large_matrix and (
        _is_difference_matrix_by_rows(table, group)
        or _is_difference_matrix_by_products(table, group)
    ):
        return Condition(True)
    return _by_definition(stack, group, middle_shape)


def _by_definition(stack: Array, group: Group, middle_shape: tuple[int, ...]) -> Condition:
    """Compare each row with all later rows at once. The bin (j, x, g) counts the difference g."""
    size, _, width = stack.shape
    bins = np.arange(size * stack.shape[1]).reshape(size, -1, 1) * group.order
    for i in range(size - 1):
        if i == 1:
            require(stack.size * size // 8, "steps", "checking the difference condition")
        later = stack[i + 1 :]
        codes = group.subtract(stack[i], later)
        codes += bins[: len(later)]
        counts = np.bincount(codes.ravel(), minlength=codes[..., 0].size * group.order)
        if counts.max() > width // group.order:
            first_wrong_bin = int((counts * group.order != width).argmax())
            j, middle = divmod(first_wrong_bin // group.order, stack.shape[1])
            return _failure(stack, group, middle_shape, i, i + 1 + j, middle)
    return Condition(True)


def _butson_condition(
    stack: Array, group: Group, middle_shape: tuple[int, ...], character: int
) -> Condition:
    """Test whether all rows are orthogonal under a character, by exact sums of roots of unity."""
    coordinates = root_coordinates(group.exponent)[character_exponents(group, character)]
    require(stack.size * len(stack) * coordinates.shape[1] // 8, "steps", "checking these rows")
    for i in range(len(stack) - 1):
        sums = coordinates[group.subtract(stack[i], stack[i + 1 :])].sum(axis=2)
        if sums.any():
            j, middle = np.argwhere(sums.any(axis=2))[0].tolist()
            failure = _failure(stack, group, middle_shape, i, i + 1 + j, middle)
            return replace(failure, character=character)
    return Condition(True, character=character)


def _is_difference_matrix_by_rows(matrix: Array, group: Group) -> bool:
    """Return True if a quick sufficient test succeeds, as it does for matrices from a field.

    After the first row is subtracted, the rows must form a group, in which every nonzero row takes
    each value equally often. The difference of two rows is then itself such a row.
    """
    dtype = np.min_scalar_type(group.order - 1)  # The matrix may fill much of the memory.

    def minus(table: Array, row: Array) -> Array:
        bands = (table[first : first + _BAND_ROWS] for first in range(0, len(table), _BAND_ROWS))
        return np.concatenate([group.subtract(band, row).astype(dtype) for band in bands])

    rows = minus(matrix, matrix[0])
    sorted_uniform_row = np.arange(len(rows)) // (len(rows) // group.order)
    if (np.sort(rows[1:], axis=1, kind="stable") != sorted_uniform_row.astype(dtype)).any():
        return False
    # The rows form a group if they are distinct, and generate no more rows than there are.
    subgroup, members = rows[:1], {rows[0].tobytes()}
    for row in rows:
        cosets, multiple = [subgroup], row
        while multiple.tobytes() not in members:
            cosets.append(minus(subgroup, multiple))
            multiple = group.add(multiple, row).astype(dtype)
            if len(cosets) * len(subgroup) > len(rows):
                return False
        if len(cosets) > 1:
            subgroup = np.concatenate(cosets)
            members = {member.tobytes() for member in subgroup}
    return len({row.tobytes() for row in rows}) == len(rows)


def _is_difference_matrix_by_products(matrix: Array, group: Group) -> bool:
    """Return True if the group is small, and products of 0/1 matrices verify the condition.

    They count how often two rows differ by g. Counts below 2^24 are exact in float32.
    """
    if group.order > _MAX_ORDER_FOR_PRODUCTS:
        return False
    letters = np.arange(group.order)
    indicators = (matrix[:, None] == letters[:, None]).astype(np.float32)
    flat = indicators.reshape(len(matrix), -1)
    for g in letters[1:]:
        counts = indicators[:, group.add(letters, g)].reshape(flat.shape) @ flat.T
        np.fill_diagonal(counts, len(matrix) // group.order)
        if (counts != len(matrix) // group.order).any():
            return False
    return True


def _failure(
    stack: Array, group: Group, middle_shape: tuple[int, ...], i: int, j: int, middle: int
) -> Condition:
    """Return the result for rows i and j that violate the condition at these middle digits."""
    counts = np.bincount(group.subtract(stack[i, middle], stack[j, middle]), minlength=group.order)
    digits = tuple(map(int, np.unravel_index(middle, middle_shape))) if middle_shape else ()
    return Condition(False, (i, j), digits, tuple(counts.tolist()))
