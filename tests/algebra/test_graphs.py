"""Graphs, sparse matrices and geometric series, against SciPy and dense matrices."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from rudin.algebra.graphs import markov
from rudin.algebra.graphs.search import equitable_partition, reachable, strong_components
from rudin.algebra.linear.sparse import Sparse

randoms = st.integers(0, 10**6).map(np.random.RandomState)


@given(randoms, st.integers(1, 30))
def test_components_come_before_those_that_they_lead_to(random, size):
    linked = random.rand(size, size) < 1.5 / size
    found = strong_components([np.flatnonzero(row).tolist() for row in linked], range(size))
    labels = connected_components(linked, connection="strong")[1]
    assert sorted(map(sorted, found)) == sorted(
        np.flatnonzero(labels == x).tolist() for x in set(labels)
    )
    place = {node: at for at, members in enumerate(found) for node in members}
    assert all(place[a] <= place[b] for a, b in np.argwhere(linked))


@given(randoms, st.sampled_from([5, 3000]))
def test_nodes_are_numbered_as_they_are_met(random, size):
    table, order = random.randint(size, size=(size, 3)), [0]
    graph = reachable(
        np.array([[0]]), lambda at: (np.arange(len(at)).repeat(3), table[at].reshape(-1, 1))
    )
    seen = {0}
    for node in order:
        order += [x for x in dict.fromkeys(table[node].tolist()) if x not in seen]
        seen.update(table[node].tolist())
    assert graph.rows.ravel().tolist() == order
    assert (graph.rows[graph.targets].reshape(-1, 3) == table[order]).all()


@given(randoms, st.integers(2, 20))
def test_like_nodes_are_reached_by_as_many_walks(random, size):
    sources, targets = random.randint(size, size=(2, size))
    colours = np.append(0, random.randint(2, size=size - 1))
    places, found = equitable_partition(colours, sources, targets)
    walks = colours + 1
    for _ in range(size):
        assert (walks == walks[places[found]]).all()
        walks = np.bincount(targets, walks[sources], size)


@given(randoms, st.sampled_from([(), (3,)]), st.sampled_from([1, 2**60, 10**30, 0.5]))
def test_sparse_products(random, batch, scale):
    size = random.choice([4, 300])
    rows, columns, entries = *random.randint(size, size=(2, size)), random.randint(-3, 4, size)
    dense = np.zeros((size, size), object)
    np.add.at(dense, (rows, columns), entries.astype(object))
    x = random.randint(-7, 8, (size, *batch)).astype(object if scale == 10**30 else int) * scale
    assert (Sparse((size, size), rows, columns, entries) @ x == dense @ x.astype(object)).all()


@pytest.mark.parametrize("batch", [(), (2,)])
@pytest.mark.parametrize("dtype", [np.int64, float])
@pytest.mark.parametrize("width", [5, 1100])
def test_sparse_products_with_short_and_long_rows(batch, dtype, width):
    random, shape = np.random.RandomState(0), (200, 150)
    rows, columns = (random.randint(size, size=200) for size in shape)
    x = random.randint(-7, 8, (*batch, shape[1], width)).astype(dtype)
    for entries in None, random.randint(-3, 4, len(rows)):
        dense = np.zeros(shape)
        np.add.at(dense, (rows, columns), 1 if entries is None else entries)
        found = Sparse(shape, rows, columns, entries) @ x
        assert found.dtype == dtype and (found == dense @ x).all()


@given(randoms, st.integers(2, 25), st.integers(1, 2))
def test_continued_masses_balance(random, size, branching):
    successors = random.randint(1, size, (size, branching)).tolist()
    found = markov.extend_stationary_vector(successors, {0: 5}, 3)
    masses = {node: Fraction(int(x.p), int(x.q)) for node, x in found.items()}
    for node, mass in masses.items():
        inflow = sum(x * successors[source].count(node) for source, x in masses.items())
        assert mass == (inflow / 3 if node else 5)
