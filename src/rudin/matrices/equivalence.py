"""Equivalence of matrices: permuting rows and columns, and adding a constant to one of them."""

import time
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, frozen
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import integer
from rudin.errors import InputError, LimitError, optional
from rudin.limits import capped_power, require
from rudin.matrices.build import built_matrix, checked_case
from rudin.matrices.condition import square_array
from rudin.matrices.obstructions import theorem
from rudin.matrices.rows import extensions
from rudin.matrices.search import Progress
from rudin.sequences.blockadditive import BlockAdditive, weight_shape


def _matrix(entries: Any, group: GroupLike) -> tuple[Array, Group]:
    matrix, group = square_array(entries, group)
    if matrix.ndim != 2:
        raise InputError("equivalence is for matrices. Give weights of rank 2.")
    return matrix, group


def _labelled(matrix: Array, group: Group) -> Any:
    """The canonically labelled graph whose isomorphisms are the equivalences of the matrix.

    It has a vertex (i, g) for each row and (j, g) for each column, with (i, g) joined to
    (j, g + d_ij). A hub holds each column's vertices together, and a directed path from (i, g) to
    (i, g + e) for each generator e allows only translations of a row.
    """
    (rows, size), order = matrix.shape, group.order
    require(8 * matrix.size * order, "table entries", "the graph of this matrix")
    letters = np.arange(order)
    row = np.arange(rows * order).reshape(rows, order)
    column = row.size + np.arange(size)[:, None] * order
    hub = row.size + size * order + np.arange(size)[:, None]
    arcs = [(row[:, None], column + group.add(matrix[..., None], letters)), (hub, column + letters)]
    sizes = [row.size, size * order, size]
    for generator in group.element(np.eye(len(group.factors), dtype=np.int64)):
        path = sum(sizes) + row
        arcs += [(row, path), (path, row[:, group.add(letters, generator)])]
        sizes.append(row.size)
    edges = np.concatenate([np.stack(np.broadcast_arrays(*arc), -1).reshape(-1, 2) for arc in arcs])
    colours = np.arange(len(sizes)).repeat(sizes).tolist()
    graph = optional("igraph", "search").Graph(len(colours), edges.tolist(), directed=True)
    graph.vs["number"] = range(len(colours))
    return graph.permute_vertices(graph.canonical_permutation(sh="fsm", color=colours))


def _canonical(matrix: Array, group: Group) -> Array:
    """Rows and columns in the order of their canonical labels, the first of each made zero."""
    (rows, size), order = matrix.shape, group.order
    label = np.argsort(_labelled(matrix, group).vs["number"])
    rank = label[: (rows + size) * order].reshape(-1, order).min(axis=1)
    matrix = matrix[rank[:rows].argsort()][:, rank[rows:].argsort()]
    matrix = group.subtract(matrix, matrix[:1])
    matrix = group.subtract(matrix, matrix[:, :1])
    return matrix[:, np.lexsort(matrix[::-1])]


def _automorphisms(group: Group) -> Iterator[Array]:
    tries = capped_power(group.order, len(group.factors))
    require(tries * 10**5, "steps", "listing the automorphisms", "Leave automorphisms off")
    points = group.coordinates(np.arange(group.order))
    choices = [points[group.element(points * n) == 0] for n in group.factors]
    for images in product(*choices):
        table = group.element(points @ np.array(images))
        if np.count_nonzero(table) == group.order - 1:
            yield table


def normal_form(matrix: Any, group: GroupLike, *, automorphisms: bool = False) -> Array:
    """The representative of a matrix's class; its first row and column are zero.

    Equivalent matrices have the same form, under one version of igraph. With `automorphisms`,
    applying an automorphism of the group to all entries is an equivalence too.
    """
    entries, group = _matrix(matrix, group)
    images = (table[entries] for table in _automorphisms(group)) if automorphisms else [entries]
    return np.array(min(sorted(_canonical(image, group).tolist()) for image in images))


def equivalent(a: Any, b: Any, group: GroupLike, *, automorphisms: bool = False) -> bool:
    """Whether two matrices are in one class.

    >>> equivalent([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [[0, 0, 0], [0, 1, 2], [0, 2, 1]], "Z3")
    True
    """
    first, second = (normal_form(m, group, automorphisms=automorphisms) for m in (a, b))
    return np.array_equal(first, second)


def classify(
    group: GroupLike,
    size: int,
    *,
    automorphisms: bool = False,
    seconds: float = 600,
    progress: Progress | None = None,
) -> list[Array]:
    """One difference matrix of each class, built row by row with one partial matrix per class.

    >>> len(classify("Z2", 12))
    1
    """
    group, size = checked_case(group, size)
    if theorem(group, size):
        return []
    # Roughly the rows that are left to choose from once three stand.
    rows = capped_power(group.order, size) // capped_power(size, group.order)
    require(rows * 10**4, "steps", "this classification", "Use a smaller size")
    deadline = time.monotonic() + seconds
    classes = [np.zeros((1, size), np.int64)]
    for done in range(1, size):
        found: dict[bytes, Array] = {}
        for index, partial in enumerate(classes):
            for row in extensions(partial, group):
                form = _canonical(np.vstack([partial, row]), group)
                found.setdefault(form.tobytes(), form)
                if time.monotonic() > deadline:
                    raise LimitError(
                        f"the classification reached row {done + 1} of {size} in {seconds:g} s. "
                        "Give it more time (--seconds)."
                    )
            if progress:
                progress(done + (index + 1) / len(classes), size)
        classes = list(found.values())
    forms = (normal_form(matrix, group, automorphisms=automorphisms) for matrix in classes)
    return [frozen(form) for _, form in sorted({form.tobytes(): form for form in forms}.items())]


def _shuffled(matrix: Array, group: Group, random: np.random.RandomState) -> Array:
    size = len(matrix)
    across, down = random.randint(group.order, size=(2, size), dtype=np.int64)
    moved = matrix[random.permutation(size)][:, random.permutation(size)]
    return group.add(moved, group.add(down[:, None], across))


def _random(seed: int) -> np.random.RandomState:
    # NumPy freezes the stream of RandomState, so a seed names the same sequence for good.
    if not 0 <= integer(seed, "the seed") < 2**32:
        raise InputError("the seed must be from 0 to 2^32 - 1.")
    return np.random.RandomState(seed)


def random_equivalent(matrix: Any, group: GroupLike, *, seed: int = 0) -> Array:
    """A random member of a matrix's class, with entry (0, 0) equal to 0."""
    entries, group = _matrix(matrix, group)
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
