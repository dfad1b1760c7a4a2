"""Seeded random matrices in an equivalence class, and sequences of any rank made from them."""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import check_integer, check_seed
from rudin.limits import require
from rudin.matrices.build import difference_matrix
from rudin.matrices.equivalence import checked_matrix
from rudin.sequences.blockadditive import BlockAdditive, weight_shape


def _shuffled(matrix: Array, group: Group, random: np.random.RandomState) -> Array:
    """Permute the rows and columns at random, and add a random constant to each of them."""
    size = len(matrix)
    column_constants, row_constants = random.randint(group.order, size=(2, size), dtype=np.int64)
    permuted = matrix[random.permutation(size)][:, random.permutation(size)]
    return group.add(permuted, group.add(row_constants[:, None], column_constants))


def _random(seed: int) -> np.random.RandomState:
    # NumPy freezes the stream of RandomState, so a seed names the same sequence for good.
    return np.random.RandomState(check_seed(seed))


def random_equivalent(matrix: Any, group: GroupLike | None = None, *, seed: int = 0) -> Array:
    """Return a random matrix that is `equivalent` to this one, with the entry (0, 0) equal to 0.

    It is a difference matrix if the given one is, and as weights it gives another sequence.

    Args:
        matrix: an array, a name or a file, or the result of `difference_matrix`.
        group: its group, unless it is over Z2 in signs or has its own.
        seed: one seed gives the same matrix in every release.

    >>> rudin.random_equivalent([[0, 0, 0], [0, 1, 2], [0, 2, 1]], "Z3", seed=1).tolist()
    [[0, 0, 1], [1, 2, 1], [1, 0, 0]]
    """
    entries, group = checked_matrix(matrix, group)
    moved = _shuffled(entries, group, _random(seed))
    return group.subtract(moved, moved[0, 0])


def random_sequence(
    group: GroupLike, base: int, rank: int = 2, *, dimension: int = 1, seed: int = 0
) -> BlockAdditive:
    """Return a random sequence that meets the difference condition, and so is uncorrelated.

    Each choice of the middle digits gets a `random_equivalent` of the matrix that
    `difference_matrix` builds.

    Args:
        group: the group, like "Z3" or "Z2xZ2".
        base: the base.
        rank: how many digits a block has.
        dimension: how many digits a column has, for a plane.
        seed: one seed gives the same sequence in every release.

    >>> u = rudin.random_sequence("Z3", base=6, rank=4, seed=1)
    >>> u.describe(), bool(rudin.difference_condition(u))
    ('block-additive, base 6, rank 4, over Z3', True)
    """
    group, shape = Group(group), weight_shape(base, check_integer(rank, "the rank", 2), dimension)
    matrix, random = np.asarray(difference_matrix(group, shape[0])), _random(seed)
    middles = shape[0] ** (rank - 2)
    require(middles * 10**4, "steps", "drawing these weights", "Use a smaller rank")
    weights = np.stack([_shuffled(matrix, group, random) for _ in range(middles)], axis=1)
    weights = group.subtract(weights, weights.flat[0]).reshape(shape)
    return BlockAdditive(weights, group, dimension=dimension)
