"""Equivalence of matrices over a group, by canonical labelling of a graph.

Two matrices are equivalent if one becomes the other by permuting rows and columns, and by adding a
constant to a row or a column.
"""

import hashlib
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import Group, GroupLike, normalise_first_row_and_column
from rudin.errors import InputError, optional
from rudin.limits import capped_power, require
from rudin.sequences.tables import square_array


def checked_matrix(entries: Any, group: GroupLike | None) -> tuple[Array, Group]:
    """Return the entries and the group, after checking that they form a square matrix."""
    matrix, group = square_array(entries, group)
    if matrix.ndim != 2:
        raise InputError("equivalence is for matrices. Give weights of rank 2.")
    return matrix, group


def _canonical_graph(matrix: Array, group: Group, choices: Array | None = None) -> Any:
    """Return the canonically labelled graph whose isomorphisms are the matrix's equivalences.

    It has a vertex (i, g) for each row and (j, g) for each column, with (i, g) joined to
    (j, g + d_ij). A hub holds each column's vertices together, and a directed path from (i, g) to
    (i, g + e) for each generator e allows only translations of a row. `choices[i]` lists
    elements that may be added to the entries of row i, and each gives its arcs.
    """
    (rows, size), order = matrix.shape, group.order
    require(8 * matrix.size * order, "table entries", "the graph of this matrix")
    letters = np.arange(order)
    row = np.arange(rows * order).reshape(rows, order)
    column = row.size + np.arange(size)[:, None] * order
    hub = row.size + size * order + np.arange(size)[:, None]
    entries = matrix[None] if choices is None else group.add(matrix, choices.T[..., None])
    arcs = [
        (row[:, None], column + group.add(entries[..., None], letters)),
        (hub, column + letters),
    ]
    sizes = [row.size, size * order, size]
    for generator in group.element(np.eye(len(group.factors), dtype=np.int64)):
        path = sum(sizes) + row
        arcs += [(row, path), (path, row[:, group.add(letters, generator)])]
        sizes.append(row.size)
    edges = np.concatenate([np.stack(np.broadcast_arrays(*arc), -1).reshape(-1, 2) for arc in arcs])
    if choices is not None:  # the labelling allows no arc twice
        edges = distinct_rows(edges, sum(sizes))[0]
    colours = np.arange(len(sizes)).repeat(sizes).tolist()
    graph = optional("igraph", "search").Graph(len(colours), edges.tolist(), directed=True)
    graph.vs["number"] = range(len(colours))
    return graph.permute_vertices(graph.canonical_permutation(sh="fsm", color=colours))


def canonical(matrix: Array, group: Group) -> Array:
    """Return the canonical form, with rows and columns in the order of their canonical labels.

    Its first row and column are zero. The matrix may have fewer rows than columns.
    """
    (rows, size), order = matrix.shape, group.order
    label = np.argsort(_canonical_graph(matrix, group).vs["number"])
    rank = label[: (rows + size) * order].reshape(-1, order).min(axis=1)
    matrix = normalise_first_row_and_column(
        matrix[rank[:rows].argsort()][:, rank[rows:].argsort()], group
    )
    return matrix[:, np.lexsort(matrix[::-1])]


def lift_key(matrix: Array, group: Group, open_rows: list[int], kernel: Array) -> bytes:
    """Return a hash of the class of a matrix whose `open_rows` are known only modulo `kernel`."""
    choices = np.zeros((len(matrix), len(kernel)), np.int64)
    choices[open_rows] = kernel
    graph = _canonical_graph(matrix, group, choices)
    edges = np.sort(np.array(graph.get_edgelist()) @ [graph.vcount(), 1])
    return hashlib.sha256(edges.tobytes()).digest()


def _automorphisms(group: Group) -> Iterator[Array]:
    """Yield the table of each automorphism, by trying all images of the generators."""
    tries = capped_power(group.order, len(group.factors))
    require(tries * 10**5, "steps", "listing the automorphisms", "Leave automorphisms off")
    points = group.coordinates(np.arange(group.order))
    choices = [points[group.element(points * n) == 0] for n in group.factors]
    for images in product(*choices):
        table = group.element(points @ np.array(images))
        if np.count_nonzero(table) == group.order - 1:
            yield table


def normal_form(
    matrix: Any, group: GroupLike | None = None, *, automorphisms: bool = False
) -> Array:
    """Return the canonical representative of all the matrices that are `equivalent` to this one.

    Its first row and column are zero. Forms can be compared only under one version of igraph, which
    the `search` extra brings.

    Args:
        matrix: an array, a name or a file, or the result of `difference_matrix`.
        group: its group, unless it is over Z2 in signs or has its own.
        automorphisms: whether an automorphism of the group may be applied to all entries too.

    >>> rudin.normal_form([[1, 0], [1, 1]], "Z2").tolist()
    [[0, 0], [0, 1]]
    """
    entries, group = checked_matrix(matrix, group)
    images = (table[entries] for table in _automorphisms(group)) if automorphisms else [entries]
    return np.array(min(sorted(canonical(image, group).tolist()) for image in images))


def equivalent(
    a: Any, b: Any, group: GroupLike | None = None, *, automorphisms: bool = False
) -> bool:
    """Test whether permuting rows and columns, and adding constants to them, turns `a` into `b`.

    It needs the `search` extra.

    Args:
        a: an array, a name or a file, or the result of `difference_matrix`.
        b: another.
        group: its group, unless it is over Z2 in signs or has its own.
        automorphisms: whether an automorphism of the group may be applied to all entries too.

    >>> rudin.equivalent([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [[0, 0, 0], [0, 1, 2], [0, 2, 1]], "Z3")
    True
    """
    group = checked_matrix(a, group)[1]
    first, second = (normal_form(m, group, automorphisms=automorphisms) for m in (a, b))
    return np.array_equal(first, second)
