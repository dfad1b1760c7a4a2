"""Seeded random matrices of a class, and the sequences of any rank made from them."""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import checked_seed, integer
from rudin.limits import require
from rudin.matrices.build import built_matrix
from rudin.matrices.equivalence import checked_matrix
from rudin.sequences.blockadditive import BlockAdditive, weight_shape


def _shuffled(matrix: Array, group: Group, random: np.random.RandomState) -> Array:
    size = len(matrix)
    across, down = random.randint(group.order, size=(2, size), dtype=np.int64)
    moved = matrix[random.permutation(size)][:, random.permutation(size)]
    return group.add(moved, group.add(down[:, None], across))


def _random(seed: int) -> np.random.RandomState:
    # NumPy freezes the stream of RandomState, so a seed names the same sequence for good.
    return np.random.RandomState(checked_seed(seed))


def random_equivalent(matrix: Any, group: GroupLike, *, seed: int = 0) -> Array:
    """A random member of a matrix's class, with entry (0, 0) equal to 0."""
    entries, group = checked_matrix(matrix, group)
    moved = _shuffled(entries, group, _random(seed))
    return group.subtract(moved, moved[0, 0])


def random_sequence(
    group: GroupLike, base: int, rank: int = 2, *, dimension: int = 1, seed: int = 0
) -> BlockAdditive:
    """A sequence that meets the difference condition: a random matrix for each middle block.

    The matrices are drawn from the class of the one that `difference_matrix` builds.

    >>> from rudin import difference_condition
    >>> bool(difference_condition(random_sequence("Z3", base=6, rank=4, seed=1)))
    True
    """
    group, shape = Group(group), weight_shape(base, integer(rank, "the rank", 2), dimension)
    matrix, random = built_matrix(group, shape[0]), _random(seed)
    middles = shape[0] ** (rank - 2)
    require(middles * 10**4, "steps", "drawing these weights", "Use a smaller rank")
    weights = np.stack([_shuffled(matrix, group, random) for _ in range(middles)], axis=1)
    weights = group.subtract(weights, weights.flat[0]).reshape(shape)
    return BlockAdditive(weights, group, dimension=dimension)
