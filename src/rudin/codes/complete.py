"""Complete complementary codes: K mutually orthogonal complementary sets of K members."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike, reduce_order
from rudin.algebra.integers import Coordinates, check_integer
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.algebra.transforms.complementary import is_complete_code
from rudin.errors import InputError
from rudin.limits import capped_power, require
from rudin.sequences.condition import difference_condition
from rudin.sequences.tables import square_array


def complete_code(
    matrix: Any, level: Coordinates, *, group: GroupLike | None = None, character: int = 1
) -> Array:
    """Return a complete complementary code of shape (K, K, K^level), as [set, member, term].

    The autocorrelations of a set's members sum to zero off the peak, and the cross-correlations of
    two sets, member by member, sum to zero at every lag (Suehiro and Hatori, 1988). This is checked
    before it is returned. The type is float64 if all terms are real, and else complex128.

    Args:
        matrix: a size K, for the Fourier matrix; or any matrix whose rows are orthogonal under the
            character, like `hadamard(K)`.
        level: a level like (2, 3) gives members of shape (K^2, K^3).
        group: its group, unless it is over Z2 in signs or has its own.
        character: the character that makes phases of its entries.

    >>> a, b = rudin.complete_code(2, 2)[0]
    >>> a, b
    (array([ 1.,  1.,  1., -1.]), array([ 1., -1.,  1.,  1.]))
    """
    axes = level if isinstance(level, Iterable) else [level]
    levels = [check_integer(m, "the level", 0) for m in axes]
    if not levels:
        raise InputError("give a level for each axis, like 3 or (3, 3).")
    exponents, order = _exponents(matrix, group, character)
    size = len(exponents)
    terms = size**2 * capped_power(size, sum(levels))
    require(terms * 48 * 2 ** len(levels), "bytes of memory", "this code", "Use a lower level")
    require(terms * size * order // 16, "steps", "checking this code", "Use a smaller size")
    # For set s, member m and an index with digits d_1 ... d_L, the term is the product
    # H[s, d_1] H[d_1, d_2] ... H[d_L, m]. Each pass appends one factor.
    paths = exponents
    for _ in range(sum(levels)):
        paths = (paths[..., None] + exponents).reshape(size, -1, size) % order
    code = np.moveaxis(paths.reshape(size, -1, size), 2, 1)
    code = code.reshape(size, size, *(size**m for m in levels))
    if not is_complete_code(code, order):
        raise AssertionError("a complete code failed its check")
    return roots_of_unity(order)[code]


def _exponents(matrix: Any, group: GroupLike | None, character: int) -> tuple[Array, int]:
    """Return the entries of a matrix as exponents of one root of unity, and the order
    of that root.
    """
    if np.isscalar(matrix) and not isinstance(matrix, str):
        size = check_integer(matrix, "the size", 2)
        require(size**2, "table entries", "this matrix", "Use a smaller size")
        if group is not None:
            raise InputError("a group goes with a matrix of your own, not with a size.")
        matrix, group = np.outer(range(size), range(size)) % size, Group(size)
    table, group = square_array(matrix, group)
    if table.ndim != 2 or len(table) < 2:
        raise InputError("a complete code comes from a matrix of two or more rows.")
    if not (condition := difference_condition(table, group, character=character)):
        raise InputError(f"this matrix gives no complete code: {condition.reason}.")
    return reduce_order(group._character_exponents(character, table), group.exponent)
