"""The difference condition, for any rank and dimension."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, narrowed
from rudin.algebra.groups import Group, GroupLike, character_exponents
from rudin.algebra.numbers.cyclotomic import root_coordinates
from rudin.display import Finding, Shown, Table
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import block_additive
from rudin.sequences.tables import rectangular_array, square_array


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
        """The finding in words."""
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
        due = (
            f"{size // order} each"
            if size % order == 0
            else f"evenly ({order} does not divide {size})"
        )
        return (
            f"row {self.rows[0]} minus row {self.rows[1]}{where} takes the values 0 to {order - 1} "
            f"with counts {counts}, not {due}"
        )

    def to_json(self) -> dict[str, Any]:
        """The finding; a failure has its rows and their counts."""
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
    """Whether any two rows of the weights differ by every element of the group equally often.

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
        u = block_additive(weights, "the difference condition")
        table, group = u.weights, u.group
    else:
        table, group = (rectangular_array if rectangular else square_array)(weights, group)
        table = narrowed(table)
    size = len(table)
    if table.ndim == 1:
        table = np.broadcast_to(table[:, None], (size, size))
    middles, width = table.shape[1:-1], table.shape[-1]
    stack = table.reshape(size, -1, width)
    if character is not None:
        return _orthogonal(stack, group, middles, character)
    if size > 1 and width % group.order:
        return _failure(stack, group, middles, 0, 1, 0)
    large = table.shape == (size, size) and size > 64
    if large and (_additive(table, group) or _by_products(table, group)):
        return Condition(True)
    # Row i is compared with all later rows at once; bin (j, x, g) counts the value g.
    bins = np.arange(size * stack.shape[1]).reshape(size, -1, 1) * group.order
    for i in range(size - 1):
        if i == 1:
            require(stack.size * size // 8, "steps", "checking the difference condition")
        later = stack[i + 1 :]
        codes = group.subtract(stack[i], later)
        codes += bins[: len(later)]
        counts = np.bincount(codes.ravel(), minlength=codes[..., 0].size * group.order)
        if counts.max() > width // group.order:
            j, middle = divmod(
                int((counts * group.order != width).argmax()) // group.order, stack.shape[1]
            )
            return _failure(stack, group, middles, i, i + 1 + j, middle)
    return Condition(True)


def _orthogonal(stack: Array, group: Group, middles: tuple[int, ...], character: int) -> Condition:
    """Each pair of rows gives a sum of roots of unity, whose coordinates must all be zero."""
    coordinates = root_coordinates(group.exponent)[character_exponents(group, character)]
    require(stack.size * len(stack) * coordinates.shape[1] // 8, "steps", "checking these rows")
    for i in range(len(stack) - 1):
        sums = coordinates[group.subtract(stack[i], stack[i + 1 :])].sum(axis=2)
        if sums.any():
            j, middle = np.argwhere(sums.any(axis=2))[0].tolist()
            failure = _failure(stack, group, middles, i, i + 1 + j, middle)
            return replace(failure, character=character)
    return Condition(True, character=character)


def _additive(matrix: Array, group: Group) -> bool:
    """A quick yes: the rows, less the first, form a group, and all its other rows are uniform."""
    small = np.min_scalar_type(group.order - 1)  # the matrix may fill much of the memory

    def moved(table: Array, row: Array) -> Array:
        return np.concatenate([group.subtract(part, row).astype(small) for part in _bands(table)])

    rows = moved(matrix, matrix[0])
    even = np.arange(len(rows)) // (len(rows) // group.order)
    if (np.sort(rows[1:], axis=1, kind="stable") != even.astype(small)).any():
        return False
    span, known = rows[:1], {rows[0].tobytes()}
    for row in rows:
        cosets, multiple = [span], row
        while multiple.tobytes() not in known:
            cosets.append(moved(span, multiple))
            multiple = group.add(multiple, row).astype(small)
            if len(cosets) * len(span) > len(rows):
                return False
        if len(cosets) > 1:
            span = np.concatenate(cosets)
            known = {member.tobytes() for member in span}
    return len({row.tobytes() for row in rows}) == len(rows)


def _bands(table: Array) -> list[Array]:
    return [table[first : first + 64] for first in range(0, len(table), 64)]


def _by_products(matrix: Array, group: Group) -> bool:
    """A quick yes for small groups, by products of 0/1 matrices: float32 is exact below 2^24."""
    if group.order > 8:
        return False
    letters = np.arange(group.order)
    marks = (matrix[:, None] == letters[:, None]).astype(np.float32)
    flat = marks.reshape(len(matrix), -1)
    for g in letters[1:]:
        counts = marks[:, group.add(letters, g)].reshape(flat.shape) @ flat.T
        np.fill_diagonal(counts, len(matrix) // group.order)
        if (counts != len(matrix) // group.order).any():
            return False
    return True


def _failure(
    stack: Array, group: Group, middles: tuple[int, ...], i: int, j: int, middle: int
) -> Condition:
    counts = np.bincount(group.subtract(stack[i, middle], stack[j, middle]), minlength=group.order)
    digits = tuple(map(int, np.unravel_index(middle, middles))) if middles else ()
    return Condition(False, (i, j), digits, tuple(counts.tolist()))
