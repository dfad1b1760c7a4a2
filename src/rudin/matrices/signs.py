"""Hadamard matrices as +1 and -1, whole or as Kronecker factors."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.algebra.integers import check_integer, divisors
from rudin.errors import InputError
from rudin.limits import limit, require
from rudin.matrices.build import difference_matrix
from rudin.matrices.obstructions import theorem
from rudin.matrices.planner import plan

_TWO = Group(2)
_LARGEST_FACTOR = 4096  # the greatest matrix within the limit on tables


def hadamard(order: int, dtype: Any = np.int64) -> Array:
    """Return a Hadamard matrix: one with entries +1 and -1 such that H H^T = order I.

    Every multiple of 4 up to 1000 has one here, and many more. It is checked before it is returned.

    Args:
        order: the number of rows and of columns.
        dtype: a signed NumPy type.

    >>> rudin.hadamard(2).tolist()
    [[1, 1], [1, -1]]
    >>> import numpy as np
    >>> h = rudin.hadamard(428)
    >>> bool((h @ h.T == 428 * np.eye(428)).all())
    True
    """
    if np.dtype(dtype).kind not in "ifc":
        raise InputError("signs need a signed type, like int64 or float32.")
    size = check_integer(order, "the order", 1) ** 2 * np.dtype(dtype).itemsize
    require(size, "bytes of memory", "this matrix", "Take its factors (hadamard_factors)")
    return np.asarray(reduce(np.kron, (factor.astype(dtype) for factor in hadamard_factors(order))))


def hadamard_factors(order: int) -> list[Array]:
    """Return Hadamard matrices, as int64, whose Kronecker product is `hadamard(order)`.

    Each is checked, and so the product is one too.

    Args:
        order: the number of rows and of columns of the product.

    >>> [len(factor) for factor in rudin.hadamard_factors(13696)]
    [32, 428]
    """
    order = check_integer(order, "the order", 1)
    require(order, "terms", "this order", "Use a smaller one")
    if reason := theorem(_TWO, order):
        raise InputError(f"no Hadamard matrix has order {order}: {reason}.")
    sizes = factor_sizes(order)
    if sizes is None:
        raise InputError(
            f"rudin knows no Hadamard matrix of order {order}. Try a nearby multiple of 4."
        )
    require(sum(size**2 for size in sizes) // 2, "table entries", "these factors")
    return [1 - 2 * np.asarray(difference_matrix(_TWO, size)) for size in sizes]


def factor_sizes(order: int) -> list[int] | None:
    """Return the orders of the factors, with adjacent powers of two merged, or None if unknown."""
    sizes: list[int] = []
    for size in _leaves(order) or ():
        if sizes and (sizes[-1] * size).bit_count() == 1 and sizes[-1] * size <= _LARGEST_FACTOR:
            sizes[-1] *= size
        else:
            sizes.append(size)
    return sizes or None


def _leaves(order: int, failed: set[int] | None = None) -> list[int] | None:
    """Return orders with direct constructions whose product is `order`, or None.

    Up to `_LARGEST_FACTOR` this follows the planner, so that the product is the matrix with that
    name. Above it, every factorisation is tried. `failed` collects the orders that have none.
    """
    failed = set() if failed is None else failed
    if order > _LARGEST_FACTOR:
        first_factors = divisors(order)[1:]
    elif recipe := plan(_TWO, order):
        if not recipe.parts:
            return [order]
        first_factors = [recipe.parts[0]]
    else:
        first_factors = []
    for factor in first_factors:
        if factor % 2 or factor * factor > order or order // factor in failed:
            continue
        if (first := _leaves(factor, failed)) and (rest := _leaves(order // factor, failed)):
            return first + rest
    failed.add(order)
    is_direct = order**2 <= limit("table entries") and plan(_TWO, order)
    return [order] if is_direct else None


def sign_rows(factors: list[Array]) -> Iterator[Array]:
    """Yield the rows of the Kronecker product one at a time, as int8."""
    small = [factor.astype(np.int8) for factor in factors]
    for rows in np.ndindex(*map(len, small)):
        yield reduce(np.kron, (factor[row] for factor, row in zip(small, rows, strict=True)))
