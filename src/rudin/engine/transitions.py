"""The states and edges of the weighted automaton for a sum.

The automaton is the product of a carry transducer, a comparison with each bound, and the automaton
of the summand. It reads digits from the most significant down. A state is a row of integers:

    the carry | an exponent of z | for each bound, its tight axes | each place's automaton state

An index is *tight* on an axis while its digits so far equal those of its bound. In the end it must
be below the bound on every axis. The tight axes are stored as a bit mask.

The summand's values are powers of a root of unity z. A weight z^t is expanded in the basis
1, z, z^2, ... of the cyclotomic integers, and each basis element gets a state of its own. So all
weights on edges are small integers.

There may be far too many states to list. They are created when a vector first reaches them.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, box_points, distinct_rows, rank_codes
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    cyclotomic_degree,
    from_coordinates,
    root_coordinates,
)
from rudin.costs import CALLS
from rudin.engine.summands import PhaseProduct, Weight
from rudin.engine.vectors import StateSet, StateVector, addition_steps
from rudin.limits import charge, check_memory
from rudin.numeration.transducer import CarryLevel, CarryTransducer

# The columns of a state. The places of the bounds come before those of the summand.
CARRY, EXPONENT, FIRST_PLACE = 0, 1, 2

_CACHED_EDGES = 2**22  # The caches are emptied when they hold so many, which is about 100 MB.
_STATES_AT_ONCE = 2**16  # Vectors are read together up to this total size, to bound the memory.
_FEW_STATES = 64  # Among so few states, zero weights are not worth removing.


class InputSymbol(NamedTuple):
    """What the automaton reads at one digit position.

    Attributes:
        level: the transitions of the carries at this position.
        digit: the digit of the free variables.
        bound_digits: the digit of each bound.
    """

    level: CarryLevel
    digit: int = 0
    bound_digits: tuple[int, ...] = ()


class _CarryMoves(NamedTuple):
    """The edges of a carry level under one input digit, laid out for indexing by NumPy.

    The edges are sorted by their upper carry, and run along the last axis of each array.
    """

    first_edges: Array  # By upper carry.
    edge_counts: Array  # By upper carry.
    lower_carries: Array
    source_columns: Array  # [column of the new state, edge], the column that it is copied from.
    digits: Array  # [place, edge]


class Transitions:
    """The weighted automaton that sums a `weight`, with its states and matrices cached.

    The `transducer` gives the digits of the bounded indices, and then those of the weight's.
    """

    def __init__(self, weight: Weight, transducer: CarryTransducer) -> None:
        self.weight, self.transducer = weight, transducer
        self.order, self.degree = weight.order, cyclotomic_degree(weight.order)
        self.base, self.dimension = weight.numeration.base, len(weight.indices[0].constant)
        self.bound_count = transducer.bound_count
        self._state_sets: dict[tuple[int, bytes], StateSet] = {}
        self._matrices: dict[tuple[StateSet, InputSymbol], tuple[Sparse, StateSet]] = {}
        self._carry_moves: dict[tuple[CarryLevel, int], _CarryMoves] = {}
        self._output_matrices: dict[StateSet, Sparse] = {}
        self._cached_size = 0

    @property
    def type_count(self) -> int:
        """The number of types of prefix by which `layers` sorts the states."""
        subtile_types = self.transducer.level(0).subtile_types
        return self.weight.residues if subtile_types is None else len(subtile_types)

    def initial_state(self, origin: tuple[int, ...] = ()) -> Array:
        """Return the state before any digit, as an array with one row.

        `CarryTransducer.initial_carry` explains the `origin`.
        """
        carry, indices = self.transducer.initial_carry(origin)
        all_axes = 2**self.dimension - 1
        by_index = [all_axes] * self.bound_count + self.weight.initial_states
        return np.array([[carry, self.weight.initial_exponent, *(by_index[i] for i in indices)]])

    def states_after(self, carries: Array, digits: Array) -> Array:
        """Return the states that have these carries, and whose indices have read these digits.

        `digits` is [position from the top, index, state]. No index may have a bound.
        """
        exponents = np.full(len(carries), self.weight.initial_exponent)
        states = np.repeat(np.array(self.weight.initial_states)[:, None], len(carries), axis=1)
        for column in digits:
            if isinstance(self.weight, PhaseProduct):
                exponents = (exponents + self.weight.exponent(states, column)) % self.order
            states = self.weight.step(states, column)
        return np.column_stack([carries, exponents, *states])

    def edges(self, rows: Array, symbol: InputSymbol) -> tuple[Array, Array]:
        """Return the source number and the target state of each edge out of these states.

        The targets may have any exponent of z. `in_cyclotomic_basis` reduces those.
        """
        sources, targets, bounded_digits = self.edges_ignoring_bounds(rows, symbol)
        for bound, bound_digit in enumerate(symbol.bound_digits):
            comparison = tight_axes_after(self.base, self.dimension, bound_digit)
            tight_axes = comparison[targets[FIRST_PLACE + bound], bounded_digits[bound]]
            targets[FIRST_PLACE + bound] = tight_axes
            within = np.flatnonzero(tight_axes >= 0)
            if len(within) < len(sources):
                sources, targets = sources.take(within), targets.take(within, axis=-1)
                bounded_digits = bounded_digits.take(within, axis=-1)
        return sources, targets.T

    def edges_ignoring_bounds(self, rows: Array, symbol: InputSymbol) -> tuple[Array, Array, Array]:
        """Return the sources and targets of the edges, and the digits of the bounded indices.

        The edges run along the last axis of each array, since NumPy is quickest along long rows.
        """
        moves = self._moves(symbol.level, symbol.digit)
        out_degrees = moves.edge_counts[rows[:, CARRY]]
        edges_so_far = out_degrees.cumsum()
        edge_count = int(edges_so_far[-1]) if len(rows) else 0
        column_count, first_of_the_weight = (
            len(moves.source_columns),
            FIRST_PLACE + self.bound_count,
        )
        check_memory(edge_count * (column_count - first_of_the_weight))
        charge(edge_count * (2 * column_count + 6) + 4 * CALLS)

        # Pair each state with each move of its carry.
        sources = np.arange(len(rows)).repeat(out_degrees)
        offsets = moves.first_edges[rows[:, CARRY]] - (edges_so_far - out_degrees)
        chosen = np.arange(edge_count) + offsets.repeat(out_degrees)
        targets = rows.take(moves.source_columns.take(chosen, axis=1) + sources * rows.shape[1])
        digits = moves.digits.take(chosen, axis=1)

        weight_states, weight_digits = targets[first_of_the_weight:], digits[self.bound_count :]
        if isinstance(self.weight, PhaseProduct):
            gained = self.weight.exponent(weight_states, weight_digits)
            targets[EXPONENT] = (targets[EXPONENT] + gained) % self.order
        targets[first_of_the_weight:] = self.weight.step(weight_states, weight_digits)
        targets[CARRY] = moves.lower_carries[chosen]
        return sources, targets, digits[: self.bound_count]

    def _moves(self, level: CarryLevel, digit: int) -> _CarryMoves:
        if (level, digit) not in self._carry_moves:
            upper, lower, source_places, digits = level.edges_reading(digit)
            edge_counts = np.bincount(upper, minlength=level.upper_count)
            source_columns = np.empty((FIRST_PLACE + source_places.shape[1], len(lower)), np.int64)
            source_columns[CARRY], source_columns[EXPONENT] = CARRY, EXPONENT
            source_columns[FIRST_PLACE:] = FIRST_PLACE + source_places.T
            self._count_as_cached(source_columns.size // 8)
            first_edges = edge_counts.cumsum() - edge_counts
            self._carry_moves[level, digit] = _CarryMoves(
                first_edges, edge_counts, lower, source_columns, digits.T.copy()
            )
        return self._carry_moves[level, digit]

    def in_cyclotomic_basis(
        self, sources: Array, targets: Array
    ) -> tuple[Array, Array, Array | None]:
        """Return edges whose targets have only exponents of the basis, and their weights.

        The weights are None if they are all 1.
        """
        if self.order == 1:
            return sources, targets, None
        check_memory(len(targets) * self.degree)
        coordinates = root_coordinates(self.order)[targets[:, EXPONENT]]
        edge, basis_exponent = np.nonzero(coordinates)
        targets = targets[edge]
        targets[:, EXPONENT] = basis_exponent
        return sources[edge], targets, coordinates[edge, basis_exponent]

    def vector(self, rows: Array, numerators: Array, denominator: int = 1) -> StateVector:
        """Return the vector with these weights on some states, which may repeat.

        The states may have any exponent of z.
        """
        matrix, states = self._matrix_of_edges(len(rows), np.arange(len(rows)), rows)
        return self.without_zeros(StateVector(states, matrix @ numerators, denominator))

    def _matrix_of_edges(
        self, source_count: int, sources: Array, targets: Array
    ) -> tuple[Sparse, StateSet]:
        sources, targets, weights = self.in_cyclotomic_basis(sources, targets)
        rows, target_numbers = distinct_rows(targets)
        matrix = Sparse((len(rows), source_count), target_numbers, sources, weights)
        return matrix, self.state_set(rows)

    def matrix(self, states: StateSet, symbol: InputSymbol) -> tuple[Sparse, StateSet]:
        """Return the matrix [new state, old state] of a symbol on these states, and its targets."""
        known = self._matrices.get((states, symbol))
        if known is None:
            known = self._matrix_of_edges(len(states), *self.edges(states.rows, symbol))
            self._matrices[states, symbol] = known
            self._count_as_cached(len(known[0]))
        return known

    def read(self, vector: StateVector, symbol: InputSymbol, ahead: int = 0) -> StateVector:
        """Return the vector after one symbol.

        The work is refused if `ahead` more symbols of the same cost would not fit the budget.
        """
        was_cached = (vector.states, symbol) in self._matrices
        matrix, states = self.matrix(vector.states, symbol)
        product_steps = CALLS + len(matrix) * addition_steps(vector.numerators)
        building_steps = 0 if was_cached else len(matrix) * states.rows.shape[1]
        charge(product_steps, ahead * (product_steps + building_steps))
        result = StateVector(states, matrix @ vector.numerators, vector.denominator)
        may_cancel = self.order > 1
        return self.without_zeros(result) if may_cancel and len(states) > _FEW_STATES else result

    def read_each(
        self, vectors: Sequence[StateVector], symbols: list[InputSymbol]
    ) -> list[list[StateVector]]:
        """Return result[i][j], the vector i after the symbol j.

        The edges out of a state are built once, however many of the vectors contain it.
        """
        sizes = [len(vector.states) for vector in vectors]
        if len(vectors) > 1 and sum(sizes) > _STATES_AT_ONCE:
            half = len(vectors) // 2
            return self.read_each(vectors[:half], symbols) + self.read_each(vectors[half:], symbols)

        # The vectors are laid end to end. Each entry has a state in the union, and an owner.
        union, positions = self.union(vector.states for vector in vectors)
        entry_states = np.concatenate([positions[vector.states] for vector in vectors])
        numerators = np.concatenate([vector.numerators for vector in vectors])
        owners = np.arange(len(vectors)).repeat(sizes)
        results: list[list[StateVector]] = [[] for _ in vectors]
        for symbol in symbols:
            matrix, targets = self.matrix(union, symbol)
            edges = matrix.columns_at(entry_states)
            charge(len(edges) * (4 + addition_steps(numerators)) + len(vectors) * CALLS)
            # Weights are added up where both the owner and the target state agree.
            codes = owners[edges.columns] * len(targets) + edges.rows
            first_edges, sum_numbers = rank_codes(codes, len(vectors) * len(targets))
            shape = len(first_edges), len(entry_states)
            sums = Sparse(shape, sum_numbers, edges.columns, edges.entries) @ numerators

            (nonzero,) = np.nonzero(sums)
            sum_owners, sum_states = np.divmod(codes[first_edges[nonzero]], max(1, len(targets)))
            rows, sums = targets.rows.take(sum_states, axis=0), sums[nonzero]
            boundaries = np.searchsorted(sum_owners, np.arange(len(vectors) + 1)).tolist()
            for result, vector, (start, end) in zip(
                results, vectors, pairwise(boundaries), strict=True
            ):
                states = self.state_set(rows[start:end])
                result.append(StateVector(states, sums[start:end], vector.denominator))
        return results

    def without_zeros(self, vector: StateVector) -> StateVector:
        """Return the vector on its support, if at least a quarter of its weights are 0.

        Otherwise it keeps its set of states, whose matrices may be cached already.
        """
        is_nonzero = vector.numerators != 0
        if 4 * is_nonzero.sum() > 3 * len(is_nonzero):
            return vector
        return self.restricted(vector, is_nonzero)

    def restricted(self, vector: StateVector, kept: Array) -> StateVector:
        """Return the part of a vector on the states that a mask selects."""
        states = self.state_set(vector.states.rows[kept])
        return StateVector(states, vector.numerators[kept], vector.denominator)

    def state_set(self, rows: Array) -> StateSet:
        """Return the set of these distinct states, as the same object if it is still cached."""
        key = rows.shape[1], rows.tobytes()
        if key not in self._state_sets:
            self._count_as_cached(rows.size // 4)
            self._state_sets[key] = StateSet(rows)
        return self._state_sets[key]

    def _count_as_cached(self, size: int) -> None:
        self._cached_size += size
        if self._cached_size > _CACHED_EDGES:
            self._state_sets, self._matrices = {}, {}
            self._carry_moves, self._output_matrices = {}, {}
            self._cached_size = size

    def union(self, sets: Iterable[StateSet]) -> tuple[StateSet, dict[StateSet, Array]]:
        """Return the union of some sets, and for each set the positions of its states in it."""
        distinct = list(dict.fromkeys(sets))
        if len(distinct) == 1:
            return distinct[0], {distinct[0]: np.arange(len(distinct[0]))}
        size = sum(states.rows.size for states in distinct)
        check_memory(size, "stored edges")
        charge(2 * size + 2 * CALLS)
        rows, ranks = distinct_rows(np.concatenate([states.rows for states in distinct]))
        positions, start = {}, 0
        for states in distinct:
            positions[states] = ranks[start : start + len(states)]
            start += len(states)
        return self.state_set(rows), positions

    def aligned(self, vectors: Sequence[StateVector]) -> tuple[StateSet, Array]:
        """Return the union of the vectors' states, and their numerators as [vector, state]."""
        states, positions = self.union(vector.states for vector in vectors)
        check_memory(len(vectors) * len(states), "stored edges")
        are_long = any(vector.numerators.dtype == object for vector in vectors)
        table = np.zeros((len(vectors), len(states)), object if are_long else np.int64)
        for row, vector in zip(table, vectors, strict=True):
            row[positions[vector.states]] = vector.numerators
        return states, table

    def is_below_bounds(self, rows: Array) -> Array:
        """Return for each state whether every bounded index is below its bound on every axis."""
        return np.asarray(~rows[:, FIRST_PLACE : FIRST_PLACE + self.bound_count].any(axis=1))

    def is_final(self, rows: Array) -> Array:
        """Return for each state whether it counts, once the last digit has been read."""
        is_final: Array = self.is_below_bounds(rows) & (
            rows[:, CARRY] == self.transducer.final_carry
        )
        if isinstance(self.weight, PhaseProduct) and self.weight.where:
            factor_states = self.states_at_indices(rows[is_final]) - self.weight.initial_states
            is_final[is_final] = self.weight.where(factor_states)
        return is_final

    def output_matrix(self, states: StateSet) -> Sparse:
        """Return the matrix that takes a last vector to the cyclotomic coordinates of the sum."""
        if states not in self._output_matrices:
            (final,) = np.nonzero(self.is_final(states.rows))
            shape = self.degree, len(states)
            self._output_matrices[states] = Sparse(shape, states.rows[final, EXPONENT], final)
        return self._output_matrices[states]

    def value_of(self, vector: StateVector) -> Exact:
        """Return the sum that a last vector stands for."""
        coordinates = self.output_matrix(vector.states) @ vector.numerators
        return from_coordinates(self.order, coordinates.tolist(), vector.denominator)

    def counted_tuples(self, vector: StateVector) -> tuple[Array, Array]:
        """Return the tuples of automaton states that a last vector counts, and their numerators."""
        counts = self.is_final(vector.states.rows) & (vector.numerators != 0)
        return self.states_at_indices(vector.states.rows[counts]), vector.numerators[counts]

    def states_at_indices(self, final_rows: Array) -> Array:
        """Return, for each final state, the state of the sequence's automaton at each index."""
        places = self.transducer.final_places[self.bound_count :]
        return final_rows[:, FIRST_PLACE + np.array(places)]


@lru_cache(maxsize=256)
def tight_axes_after(base: int, dimension: int, bound_digit: int) -> Array:
    """Return the table [tight axes, digit of the index] of the axes that stay tight.

    The entry is -1 if the index exceeds its bound on one of the tight axes.
    """
    columns, axis_bits = box_points((base,) * dimension), 2 ** np.arange(dimension)
    exceeding = (columns > columns[bound_digit]) @ axis_bits
    equal = (columns == columns[bound_digit]) @ axis_bits
    tight_axes = np.arange(2**dimension)[:, None]
    return np.where(tight_axes & exceeding, -1, tight_axes & equal)
