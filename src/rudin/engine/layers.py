"""A weighted automaton written out as one layer of matrices for each digit of the shift.

This form serves the computations that treat all shifts at once: ranges of values, sums of squares,
and the search for the peak sidelobe.

The states are grouped by the *type* of the shift's prefix, and each type has matrices of its own.
In a Dumont-Thomas numeration that is the type of the prefix's supertile. In base k it is a residue:
if a sequence's state depends only on its last few digits, then the residue of r and the state at n
determine the state at n + r, so that each type has few states.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.sparse import Sparse
from rudin.costs import CALLS
from rudin.engine.transitions import InputSymbol, Transitions
from rudin.engine.vectors import StateSet
from rudin.limits import charge, check_memory

StatesByType = tuple[StateSet, ...]


@dataclass(frozen=True, eq=False)
class Layer:
    """The transitions for one digit of the shift.

    Attributes:
        moves: moves[type][digit] is the next type, with the matrix [new state, old state].
        sizes: the number of states of each type after this digit.
    """

    moves: list[list[tuple[int, Sparse]]]
    sizes: list[int]

    @cached_property
    def digit_count(self) -> int:
        """The greatest number of digits that may follow a prefix."""
        return max(map(len, self.moves))

    @cached_property
    def next_types(self) -> Array:
        """The table [type, digit] of the next type, with -1 where the digit cannot follow."""
        table = np.full((len(self.moves), self.digit_count), -1)
        for row, moves in zip(table, self.moves, strict=True):
            row[: len(moves)] = [next_type for next_type, _ in moves]
        return table

    @cached_property
    def has_every_digit(self) -> bool:
        """Whether every digit may follow every prefix, as in base k."""
        return all(len(moves) == self.digit_count for moves in self.moves)

    @cached_property
    def max_in_degree(self) -> int:
        """The greatest number of moves that lead to one type."""
        return int(np.bincount(self.next_types[self.next_types >= 0]).max())

    @cached_property
    def norm(self) -> int:
        """The greatest factor by which a matrix can increase the largest entry of a vector."""
        return max(matrix.norm for moves in self.moves for _, matrix in moves)

    @cached_property
    def edge_count(self) -> int:
        """The number of stored entries of all the matrices."""
        return sum(len(matrix) for moves in self.moves for _, matrix in moves)

    def source_count(self, prefix_type: int) -> int:
        """Return the number of states of a type before this digit."""
        _, first_matrix = self.moves[prefix_type][0]
        return first_matrix.shape[1]


@dataclass(frozen=True, eq=False)
class Unrolled:
    """The values at all shifts with a fixed number of digits.

    A value is an output matrix, times one matrix of each layer, times the initial vector.

    Attributes:
        order: the values are sums of roots of unity of this order.
        initial_vector: the vector for the empty prefix, which has the type 0.
        layers: one for each digit, from the most significant on.
        outputs: for each type, the matrix from a last vector to the coordinates of the value.
        digit_values: `Numeration.digit_values` for the shift.
    """

    order: int
    initial_vector: Array
    layers: list[Layer]
    outputs: list[Sparse]
    digit_values: Callable[[int], Array]


def states_by_type(transitions: Transitions, given: dict[int, StateSet]) -> StatesByType:
    """Return the given states for some types, and the empty set for every other type."""
    empty = transitions.state_set(next(iter(given.values())).rows[:0])
    return tuple(given.get(prefix_type, empty) for prefix_type in range(transitions.type_count))


def layers_below(
    transitions: Transitions,
    states: StatesByType,
    symbols: list[InputSymbol],
    check: Callable[[StatesByType, int], None] = lambda *_: None,
) -> tuple[list[Layer], StatesByType]:
    """Return a layer for each symbol's position, starting from these states, and the last states.

    `check` is called with the states after each new layer and the number of layers still to come,
    and may refuse the work.
    """
    known: dict[tuple[StatesByType, InputSymbol], tuple[Layer, StatesByType]] = {}
    layers, stored_edges = [], 0
    for done, symbol in enumerate(symbols, 1):
        if (states, symbol) not in known:
            layer, next_states = known[states, symbol] = _next_layer(transitions, states, symbol)
            stored_edges += layer.edge_count
            check_memory(stored_edges, "stored edges")
            check(next_states, len(symbols) - done)
        layer, states = known[states, symbol]
        layers.append(layer)
    return layers, states


def _next_layer(
    transitions: Transitions, states: StatesByType, symbol: InputSymbol
) -> tuple[Layer, StatesByType]:
    """Return the layer for all digits at a symbol's position, and the states that it reaches."""
    type_count = len(states)
    charge(type_count * symbol.level.alphabet_size * CALLS)
    raw_moves: list[list[tuple[int, Sparse, StateSet]]] = [[] for _ in states]
    arriving: list[list[StateSet]] = [[] for _ in states]
    for prefix_type, sources in enumerate(states):
        for digit, next_type in enumerate(symbol.level.next_types(prefix_type, type_count)):
            matrix, targets = transitions.matrix(sources, symbol._replace(digit=digit))
            raw_moves[prefix_type].append((next_type, matrix, targets))
            arriving[next_type].append(targets)

    # Each matrix has its own set of targets. Renumber its rows within all targets of their type.
    _, _, some_targets = raw_moves[0][0]
    empty = transitions.state_set(some_targets.rows[:0])
    unions, positions = zip(*(transitions.union(sets or [empty]) for sets in arriving), strict=True)
    moves = [
        [
            (next_type, matrix.with_rows_at(len(unions[next_type]), positions[next_type][targets]))
            for next_type, matrix, targets in row
        ]
        for row in raw_moves
    ]
    layer = Layer(moves, [len(union) for union in unions])
    check_memory(layer.edge_count)
    return layer, unions


def trimmed(unrolled: Unrolled) -> Unrolled:
    """Return the same automaton without the states from which no output can be reached."""
    is_useful = [np.bincount(x.columns, minlength=x.shape[1]) > 0 for x in unrolled.outputs]
    outputs = [
        output.restricted(np.ones(output.shape[0], bool), kept)
        for output, kept in zip(unrolled.outputs, is_useful, strict=True)
    ]
    known: dict[tuple[Layer, bytes], tuple[Layer, list[Array]]] = {}
    from_the_last = []
    for layer in reversed(unrolled.layers):
        key = layer, np.concatenate(is_useful).tobytes()
        if key not in known:
            known[key] = _trimmed_layer(layer, is_useful)
        trimmed_layer, is_useful = known[key]
        from_the_last.append(trimmed_layer)
    initial_vector = unrolled.initial_vector[is_useful[0]]
    return Unrolled(
        unrolled.order, initial_vector, from_the_last[::-1], outputs, unrolled.digit_values
    )


def _trimmed_layer(layer: Layer, is_useful_after: list[Array]) -> tuple[Layer, list[Array]]:
    """Return a layer on its useful states, and for each type which states before it are useful."""
    charge(len(layer.moves) * layer.digit_count * CALLS + 3 * layer.edge_count)
    trimmed_moves, is_useful_before = [], []
    for prefix_type, moves in enumerate(layer.moves):
        kept = np.zeros(layer.source_count(prefix_type), bool)
        for next_type, matrix in moves:
            kept[matrix.columns[is_useful_after[next_type][matrix.rows]]] = True
        trimmed_moves.append(
            [(x, matrix.restricted(is_useful_after[x], kept)) for x, matrix in moves]
        )
        is_useful_before.append(kept)
    return Layer(trimmed_moves, [int(mask.sum()) for mask in is_useful_after]), is_useful_before


def suffix_forms(layers: list[Layer], outputs: list[Sparse]) -> list[Array]:
    """Return for each type the linear forms that give the values below a prefix from its vector.

    Each array has a row for each state. Its columns run over the suffixes in ascending order, and
    within each suffix over the coordinates of the value.
    """
    forms = [output.dense_floats.T.astype(np.int64) for output in outputs]
    for layer in reversed(layers):
        width = max(table.shape[1] for table in forms)
        source_count = sum(map(layer.source_count, range(len(layer.moves))))
        check_memory(source_count * layer.digit_count * width, "stored edges")
        charge(layer.edge_count * width + len(forms) * layer.digit_count * CALLS)
        forms = [
            np.hstack([matrix.T @ forms[next_type] for next_type, matrix in moves])
            for moves in layer.moves
        ]
    return forms
