"""The distances at which a state comes again. An atom's wave must fit them all, at a great height.

A *distance* is a vector: in base k a point, and for a morphism the number of blocks of each shape.
One height down it is multiplied by the `inflation`.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.lattice import lattice_basis
from rudin.costs import CALLS, ITEM
from rudin.limits import charge


class Edges(NamedTuple):
    """Each child within a strongly connected class of states, and where it begins in its parent."""

    parents: Array
    children: Array
    offsets: Array


class Returns(NamedTuple):
    """The `lattice` that the distances between equal states span, by the rows of a basis.

    Up to that lattice and a constant, a state is always at its own row of `places`. The `jumps`
    are the vectors of the lattice by which the edges depart from this.
    """

    lattice: Array
    places: Array
    jumps: Array

    @staticmethod
    def of(edges: Edges, inflation: Array, phases: Array) -> "Returns":
        """Those of a class. Each cyclic class, as `phases` numbers them, has its own constant."""
        places = _places_in_a_block(edges, inflation, phases)
        moves = places[edges.parents] @ inflation + edges.offsets - places[edges.children]
        firsts = np.unique(phases[edges.parents], return_index=True)[1]
        jumps = moves - moves[firsts[phases[edges.parents]]]
        lattice, smaller = lattice_basis(jumps), None
        while smaller is None or not np.array_equal(lattice, smaller):
            lattice, smaller = lattice_basis(np.vstack([lattice, lattice @ inflation])), lattice
        return Returns(lattice, places, jumps)


def _places_in_a_block(edges: Edges, inflation: Array, phases: Array) -> Array:
    """Where each state is, in an image of the first that holds all states of its cyclic class."""
    places = np.zeros((len(phases), len(inflation)), object)
    is_present = np.arange(len(phases)) == 0
    complete = 0  # images in a row that have held a whole cyclic class
    while complete <= phases.max():
        (used,) = np.nonzero(is_present[edges.parents])
        states, first = np.unique(edges.children[used], return_index=True)
        charge(CALLS + len(edges.parents) + len(states) * inflation.size * ITEM // 4)
        places[states] = places[edges.parents[used[first]]] @ inflation + edges.offsets[used[first]]
        is_present = np.isin(np.arange(len(phases)), states)
        complete += len(states) == (phases == phases[states[0]]).sum()
    return places
