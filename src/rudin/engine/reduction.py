"""Two ways to make a weighted automaton smaller without changing its values.

In both, the values are left mu[d_0] ... mu[d_(m-1)] right, for each row of `left` and each of some
column vectors `right`. Those columns are stored as the rows of an array.
"""

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, widened
from rudin.algebra.graphs.search import equitable_partition
from rudin.algebra.linear.span import (
    as_array,
    exact_matrix,
    exact_product,
    independent_rows,
    invariant_span,
    saturated_basis,
)
from rudin.algebra.linear.sparse import Sparse
from rudin.limits import charge


def lump_states(
    left: Array, mu: list[Sparse], rights: Array, types: Array
) -> tuple[Array, list[Sparse], Array, Array]:
    """Return the same four arrays after removing useless states and merging bisimilar ones.

    A state is useless if no path leads from it to a nonzero entry of `left`. Only states of the
    same type are merged.
    """
    is_useful = _leads_to_an_output(left, mu)
    mu = [matrix.restricted(is_useful, is_useful) for matrix in mu]
    left, rights, types = left[:, is_useful], rights[:, is_useful], types[is_useful]
    if len(types) == 0:
        return left, mu, rights, types

    output_ranks = np.unique(left, return_inverse=True)[1].reshape(left.shape)
    _, colours = distinct_rows(np.vstack([output_ranks, types]).T)
    representatives, class_of_state = _bisimulation(mu, colours)
    rights = widened(rights, len(types))
    class_rights = np.zeros((len(rights), len(representatives)), rights.dtype)
    np.add.at(class_rights.T, class_of_state, rights.T)
    class_mu = [_between_classes(matrix, representatives, class_of_state) for matrix in mu]
    return left[:, representatives], class_mu, class_rights, types[representatives]


def _leads_to_an_output(left: Array, mu: list[Sparse]) -> Array:
    """Return which states are useful. The state 0 counts as useful, so that one state remains."""
    is_useful: Array = (left != 0).any(axis=0)
    is_useful[:1] = True
    sources = np.concatenate([matrix.columns for matrix in mu])
    targets = np.concatenate([matrix.rows for matrix in mu])
    while True:
        predecessors = sources[is_useful[targets]]
        if is_useful[predecessors].all():
            return is_useful
        charge(len(sources) // 2)
        is_useful[predecessors] = True


def _bisimulation(mu: list[Sparse], colours: Array) -> tuple[Array, Array]:
    """Return a state of each class of the coarsest bisimulation, and the class of each state.

    Two states are bisimilar if they have the same colour, and equally many edges of each digit and
    weight into each class. `equitable_partition` handles only unlabelled incoming edges. So every
    edge is reversed, and passes through an extra node for its source and label, coloured by that
    label.
    """
    state_count = len(colours)
    _, weight_ranks = np.unique(np.concatenate([x.values for x in mu]), return_inverse=True)
    digits = np.repeat(range(len(mu)), [len(matrix) for matrix in mu])
    labels, edge_labels = np.unique(weight_ranks * len(mu) + digits, return_inverse=True)
    label_count = max(1, len(labels))
    extra_nodes = np.arange(state_count * len(labels))
    extra_of_edge = np.concatenate([matrix.columns for matrix in mu]) * label_count + edge_labels

    node_colours = np.append(colours, colours.max() + 1 + extra_nodes % label_count)
    tails = np.concatenate([*(matrix.rows for matrix in mu), state_count + extra_nodes])
    heads = np.append(state_count + extra_of_edge, extra_nodes // label_count)
    _, node_classes = equitable_partition(node_colours, tails, heads)
    _, representatives, class_of_state = np.unique(
        node_classes[:state_count], return_index=True, return_inverse=True
    )
    return representatives, class_of_state


def _between_classes(matrix: Sparse, representatives: Array, class_of_state: Array) -> Sparse:
    """Return the matrix from each class's representative into the classes, without zero entries."""
    class_count = len(representatives)
    is_representative = np.zeros(len(class_of_state), bool)
    is_representative[representatives] = True
    kept = is_representative[matrix.columns]
    codes = class_of_state[matrix.rows[kept]] * class_count + class_of_state[matrix.columns[kept]]
    distinct_codes, code_numbers = np.unique(codes, return_inverse=True)
    weights = widened(matrix.values[kept], max(1, len(codes)))
    sums = np.zeros(len(distinct_codes), weights.dtype)
    np.add.at(sums, code_numbers, weights)
    rows, columns = np.divmod(distinct_codes[sums != 0], class_count)
    return Sparse((class_count, class_count), rows, columns, sums[sums != 0])


def restrict_to_reachable_lattice(
    vectors: Array, matrices: list[Sparse], functionals: Array
) -> tuple[Array, list[Sparse], Array]:
    """Return the same three things in a basis of the space that the vectors' images span.

    The images are the products M[a] M[b] ... v of the matrices with any of the vectors. The basis
    is one of all integer vectors in their span, so the new matrices have integer entries too. Every
    product f M[a] M[b] ... v with one of the functionals keeps its value.
    """
    span = invariant_span(vectors, lambda rows: np.vstack([(x @ rows.T).T for x in matrices]))
    if len(span) == 0:
        empty = Sparse.of(np.zeros((0, 0), int))
        return vectors[:, :0], [empty] * len(matrices), functionals[:, :0]
    basis = saturated_basis(span)
    # A vector in the span is determined by its entries in these columns.
    pivots = independent_rows(basis.T)
    inverse = exact_matrix(basis[:, pivots]).inv()

    def coordinates(rows: Array) -> Array:
        numerators, _ = (exact_matrix(rows[:, pivots]) * inverse).numer_denom()
        return widened(as_array(numerators), 1)

    restricted = [Sparse.of(coordinates((matrix @ basis.T).T).T) for matrix in matrices]
    return coordinates(vectors), restricted, exact_product(functionals, basis.T)
