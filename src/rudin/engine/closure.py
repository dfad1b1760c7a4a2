"""A weighted automaton with all its reachable states listed.

A `WeightedAutomaton` creates states as it reads one input. Listing them all gives one matrix for
each digit, with which questions about all inputs at once can be answered.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.graphs.search import reachable
from rudin.algebra.linear.sparse import Sparse
from rudin.engine.initial import InitialVectors
from rudin.engine.layers import Layer
from rudin.engine.reduction import lump_states
from rudin.engine.representation import Representation
from rudin.engine.squares import SquareSums
from rudin.engine.transitions import EXPONENT, FIRST_PLACE, InputSymbol, Transitions
from rudin.engine.vectors import StateVector


@dataclass(frozen=True, eq=False)
class Closure:
    """Linear representations that share everything but their right vectors.

    `rights` has one row for each initial vector of the automaton. `types` gives each state the type
    of the prefixes that reach it, as `layers` explains. The rest is as in `Representation`.
    """

    left: Array
    mu: list[Sparse]
    rights: Array
    types: Array
    order: int
    denominator: int
    divisor: int

    def representations(self) -> list[Representation]:
        """Return the linear representation from each initial vector."""
        return [
            Representation(self.left, self.mu, right, self.order, self.denominator, self.divisor)
            for right in self.rights
        ]

    def square_sums(self) -> SquareSums:
        """Return for every m the sum of |numerator|^2 over all words of m digits.

        It is averaged over the initial vectors.
        """
        has_type = [self.types == x for x in range(self.types.max(initial=0) + 1)]
        next_types = np.zeros((len(has_type), len(self.mu)), int)
        for digit, matrix in enumerate(self.mu):
            next_types[self.types[matrix.columns], digit] = self.types[matrix.rows]
        moves = [
            [
                (next_type, matrix.restricted(has_type[next_type], is_source))
                for next_type, matrix in zip(targets, self.mu, strict=True)
            ]
            for is_source, targets in zip(has_type, next_types.tolist(), strict=True)
        ]
        layer = Layer(moves, [int(mask.sum()) for mask in has_type])
        outputs = [Sparse.of(widened(self.left[:, mask], 1)) for mask in has_type]
        share = Fraction(1, len(self.rights))
        return SquareSums(self.order, self.rights[:, has_type[0]], layer, outputs, share)


def closure_of(
    initial: InitialVectors,
    leading_digits: Iterable[int],
    only_zeros: bool,
    counted: Callable[[Array], Array] | None,
) -> Closure:
    """Return the closure that `WeightedAutomaton.closure` describes."""
    # The matrices must not depend on the position of a digit.
    transducer = initial.transitions.transducer.with_merged_levels
    transitions = Transitions(initial.transitions.weight, transducer)
    symbols = _all_symbols(transitions, has_free_variables=bool(initial.vectors[0].prefix))
    leading_symbols = [symbols[digit] for digit in leading_digits]
    vectors = [_after(transitions, x, symbols[0], leading_symbols) for _, x in initial.vectors]
    if only_zeros:
        # An index that is still tight could drop below its bound only at a digit other than 0.
        vectors = [
            transitions.restricted(x, transitions.is_below_bounds(x.states.rows)) for x in vectors
        ]
        symbols = symbols[:1]

    first_states, numerators = transitions.aligned(vectors)
    type_count = 1 if only_zeros or transitions.bound_count else transitions.weight.residues
    rows, types, mu = reachable_states(transitions, first_states.rows, symbols, type_count)
    rights = np.zeros((len(numerators), len(rows)), numerators.dtype)
    rights[:, : len(first_states)] = numerators

    is_final = transitions.is_final(rows)
    if counted is None:
        outputs = rows[is_final, EXPONENT] == np.arange(transitions.degree)[:, None]
    else:
        outputs = counted(transitions.states_at_indices(rows[is_final]))
    left = np.zeros((len(outputs), len(rows)), np.int64)
    left[:, is_final] = outputs
    denominator = initial.vectors[0].vector.denominator
    return Closure(
        *lump_states(left, mu, rights, types), transitions.order, denominator, initial.divisor
    )


def _all_symbols(transitions: Transitions, has_free_variables: bool) -> list[InputSymbol]:
    """Return each pair of a digit of the free variables and a digit of the bound."""
    level = transitions.transducer.highest_level
    free_digits = range(level.alphabet_size if has_free_variables else 1)
    bound_digits = range(transitions.base**transitions.dimension if transitions.bound_count else 1)
    return [
        InputSymbol(level, free_digit, (bound_digit,) * transitions.bound_count)
        for free_digit in free_digits
        for bound_digit in bound_digits
    ]


def _after(
    transitions: Transitions, start: StateVector, zero: InputSymbol, symbols: list[InputSymbol]
) -> StateVector:
    """Return the numerators of an initial vector after leading zeros and then these symbols."""
    # With merged levels, a state may have more places. It repeats its last one.
    width = FIRST_PLACE + zero.level.edges.digits.shape[1]
    rows = np.pad(start.states.rows, [(0, 0), (0, width - start.states.rows.shape[1])], "edge")
    vector = StateVector(transitions.state_set(rows), start.numerators)
    # A variable may have more digits than the bound, so zeros are read until they change nothing.
    is_stable = transitions.bound_count == 0
    while not is_stable:
        previous, vector = vector, transitions.read(vector, zero)
        _, (before, after) = transitions.aligned([previous, vector])
        is_stable = np.array_equal(before, after)
    for symbol in symbols:
        vector = transitions.read(vector, symbol)
    return vector


def reachable_states(
    transitions: Transitions, first_rows: Array, symbols: list[InputSymbol], type_count: int = 1
) -> tuple[Array, Array, list[Sparse]]:
    """Return the states reachable from some first ones, their types, and each symbol's matrix.

    The first states keep their numbers. The type is the residue of the prefix modulo `type_count`,
    and a state is listed once for each type with which it is reached.
    """
    edge_symbols: list[Array] = []
    edge_weights: list[Array] = []

    def edges(typed_rows: Array) -> tuple[Array, Array]:
        rows, types = np.ascontiguousarray(typed_rows[:, :-1]), typed_rows[:, -1]
        all_sources, all_targets = [], []
        for number, symbol in enumerate(symbols):
            sources, targets = transitions.edges(rows, symbol)
            sources, targets, weights = transitions.in_cyclotomic_basis(sources, targets)
            next_types = (types[sources] * symbol.level.alphabet_size + symbol.digit) % type_count
            all_sources.append(sources)
            all_targets.append(np.column_stack([targets, next_types]))
            edge_symbols.append(np.full(len(sources), number))
            edge_weights.append(np.ones(len(sources), np.int64) if weights is None else weights)
        return np.concatenate(all_sources), np.concatenate(all_targets)

    graph = reachable(np.pad(first_rows, [(0, 0), (0, 1)]), edges)
    symbol_of_edge = np.concatenate(edge_symbols)
    weight_of_edge = np.concatenate(edge_weights).astype(np.int64, copy=False)
    shape, matrices = (len(graph.rows), len(graph.rows)), []
    for number in range(len(symbols)):
        chosen = symbol_of_edge == number
        matrices.append(
            Sparse(shape, graph.targets[chosen], graph.sources[chosen], weight_of_edge[chosen])
        )
    return graph.rows[:, :-1], graph.rows[:, -1], matrices
