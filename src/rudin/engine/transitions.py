"""The states and edges of a weighted automaton. A state is made when a vector first reaches it.

Digits are read from the top. A state is a row of integers:

    the carry | a power of z | for each bound, the axes still at it | each place's own state

An index is *at* its bound while it has had the bound's digits, and must drop below in the end. A
weight z^t is written in the basis 1, z, z^2, ... of the cyclotomic integers, which takes a state
for each power in that basis. So all weights are small integers.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, grid, number_codes, widened
from rudin.algebra.cyclotomic import Exact, degree, from_coordinates, root_coordinates
from rudin.algebra.sparse import Sparse
from rudin.costs import CALLS
from rudin.engine.terms import Phases, Weight
from rudin.limits import hold, spend
from rudin.numeration.schedule import Cut, Schedule

CARRY, POWER, PLACES = 0, 1, 2  # the columns of a state; the first places are those of the bounds

_CACHED_EDGES = 2**22  # then the cache is emptied, at some 100 MB
_STATES_AT_ONCE = 2**16  # of vectors that are read together, to bound the memory
_FEW_STATES = 64  # among so few, zeros are not worth removing


class Letter(NamedTuple):
    """What is read at one height: the digits of the variables that are read, and of the bounds."""

    cut: Cut
    digit: int = 0
    bounds: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class States:
    """Distinct states. Equal sets are mostly the same object, so that their edges are made once."""

    rows: Array

    def __len__(self) -> int:
        return len(self.rows)


class Vector(NamedTuple):
    """A rational weight on each of some states."""

    states: States
    numerators: Array
    denominator: int = 1

    def reduced(self, divisor: int = 0) -> "Vector":
        """The same in lowest terms; or, which is quicker, reduced by no more than a `divisor`."""
        common = math.gcd(divisor, self.denominator, *self.numerators[:8].tolist())
        if common > 1:
            common = math.gcd(common, int(np.gcd.reduce(self.numerators)))
        if common == 1 or not self.numerators.any():
            return self
        numerators = self.numerators // common
        narrow = widened(numerators, 1) if numerators.dtype == object else numerators
        return Vector(self.states, narrow, self.denominator // common)

    def divided(self, divisor: int) -> "Vector":
        """The vector over a number."""
        return Vector(self.states, self.numerators, self.denominator * divisor)

    def key(self) -> Hashable:
        """What equal vectors on one set of states have in common."""
        long = self.numerators.dtype == object
        entries = tuple(self.numerators.tolist()) if long else self.numerators.tobytes()
        return self.states, entries, self.denominator


class Transitions:
    """The automaton that sums a `weight` over some variables, and reads the digits of the others.

    The `schedule` gives the digits of the bounded indices, and then of those of the weight.
    """

    def __init__(self, weight: Weight, schedule: Schedule) -> None:
        self.weight, self.order, self.degree = weight, weight.order, degree(weight.order)
        self.base, self.dimension = weight.numeration.base, len(weight.indices[0].constant)
        self.schedule, self.bounded = schedule, schedule.bounded
        self._sets: dict[tuple[int, bytes], States] = {}
        self._steps: dict[tuple[States, Letter], tuple[Sparse, States]] = {}
        self._moves: dict[tuple[Cut, int], tuple[Array, ...]] = {}
        self._outputs: dict[States, Sparse] = {}
        self._cached = 0

    @property
    def kinds(self) -> int:
        """By how many kinds of prefix to sort the states: see `layers`."""
        children = self.schedule.at(0).children
        return self.weight.residues if children is None else len(children)

    def initial(self, origin: tuple[int, ...] = ()) -> Array:
        """The state before any digit, as one row. For the `origin`, see `Schedule.at_top`."""
        carry, indices = self.schedule.at_top(origin)
        own = [2**self.dimension - 1] * self.bounded + self.weight.starts
        return np.array([[carry, self.weight.first, *(own[index] for index in indices)]])

    def after(self, carries: Array, digits: Array) -> Array:
        """The states with these carries, when the indices have read digits[height, index, state].

        The heights run from the top, and no index is bounded.
        """
        powers = np.full(len(carries), self.weight.first)
        states = np.repeat(np.array(self.weight.starts)[:, None], len(carries), axis=1)
        for read in digits:
            if isinstance(self.weight, Phases):
                powers = (powers + self.weight.exponent(states, read)) % self.order
            states = self.weight.step(states, read)
        return np.column_stack([carries, powers, *states])

    def edges(self, rows: Array, letter: Letter) -> tuple[Array, Array]:
        """Each edge out of these states: its source, and its end, with any power of z."""
        sources, ends, digits = self.unbounded_edges(rows, letter)
        for at, bound in enumerate(letter.bounds):
            table = axes_at_bound(self.base, self.dimension, bound)
            ends[PLACES + at] = axes = table[ends[PLACES + at], digits[at]]
            if len(within := np.flatnonzero(axes >= 0)) < len(sources):
                sources, ends, digits = (x.take(within, axis=-1) for x in (sources, ends, digits))
        return sources, ends.T

    def unbounded_edges(self, rows: Array, letter: Letter) -> tuple[Array, Array, Array]:
        """The same before any bound is applied, with the digits of the bounded indices.

        Here the edges run along the last axis, since NumPy is quick along long rows.
        """
        firsts, counts, lower, columns, digits = self._moves_of(letter.cut, letter.digit)
        each, own = counts[rows[:, CARRY]], PLACES + self.bounded
        totals = each.cumsum()
        size = int(totals[-1]) if len(rows) else 0
        hold(size * (len(columns) - own))
        spend(size * (2 * len(columns) + 6) + 4 * CALLS)
        sources = np.arange(len(rows)).repeat(each)
        moves = np.arange(size) + (firsts[rows[:, CARRY]] + each - totals).repeat(each)
        ends = rows.take(columns.take(moves, axis=1) + sources * rows.shape[1])
        read = digits.take(moves, axis=1)
        states = ends[own:], read[self.bounded :]
        if isinstance(self.weight, Phases):
            ends[POWER] = (ends[POWER] + self.weight.exponent(*states)) % self.order
        ends[CARRY], ends[own:] = lower[moves], self.weight.step(*states)
        return sources, ends, read[: self.bounded]

    def _moves_of(self, cut: Cut, digit: int) -> tuple[Array, ...]:
        """The moves with this digit that is read, laid out to gather the columns of states by."""
        if (cut, digit) not in self._moves:
            upper, lower, places, digits = cut.moves(digit)
            counts = np.bincount(upper, minlength=cut.uppers)
            columns = np.empty((PLACES + places.shape[1], len(lower)), np.int64)
            columns[CARRY], columns[POWER], columns[PLACES:] = CARRY, POWER, PLACES + places.T
            moves = lower, columns, digits.T.copy()
            self._remember(columns.size // 8)
            self._moves[cut, digit] = counts.cumsum() - counts, counts, *moves
        return self._moves[cut, digit]

    def in_basis(self, sources: Array, ends: Array) -> tuple[Array, Array, Array | None]:
        """The same edges with each power of z written in the basis, which gives them weights."""
        if self.order == 1:
            return sources, ends, None
        hold(len(ends) * self.degree)
        coordinates = root_coordinates(self.order)[ends[:, POWER]]
        edge, power = np.nonzero(coordinates)
        ends = ends[edge]
        ends[:, POWER] = power
        return sources[edge], ends, coordinates[edge, power]

    def vector(self, rows: Array, numerators: Array, denominator: int = 1) -> Vector:
        """The vector with these weights on some rows, which may have any powers of z."""
        matrix, states = self._matrix(len(rows), np.arange(len(rows)), rows)
        return self.without_zeros(Vector(states, matrix @ numerators, denominator))

    def _matrix(self, width: int, sources: Array, ends: Array) -> tuple[Sparse, States]:
        sources, ends, weights = self.in_basis(sources, ends)
        rows, targets = distinct_rows(ends)
        return Sparse((len(rows), width), targets, sources, weights), self.states(rows)

    def step(self, states: States, letter: Letter) -> tuple[Sparse, States]:
        """The matrix [new state, old state] of a letter on these states, and the new states."""
        if (found := self._steps.get((states, letter))) is None:
            found = self._matrix(len(states), *self.edges(states.rows, letter))
            self._steps[states, letter] = found
            self._remember(len(found[0]))
        return found

    def read(self, vector: Vector, letter: Letter, ahead: int = 0) -> Vector:
        """The vector after a letter. It is refused if so many more like it are `ahead`."""
        known = (vector.states, letter) in self._steps
        matrix, states = self.step(vector.states, letter)
        steps = CALLS + len(matrix) * addition_steps(vector.numerators)
        spend(steps, ahead * (steps + (0 if known else len(matrix) * states.rows.shape[1])))
        after = Vector(states, matrix @ vector.numerators, vector.denominator)
        return self.without_zeros(after) if self.order > 1 and len(states) > _FEW_STATES else after

    def read_each(self, vectors: Sequence[Vector], letters: list[Letter]) -> list[list[Vector]]:
        """Many vectors after each of some letters. The edges of a shared state are made once."""
        sizes = [len(vector.states) for vector in vectors]
        if len(vectors) > 1 and sum(sizes) > _STATES_AT_ONCE:
            halves = vectors[: len(vectors) // 2], vectors[len(vectors) // 2 :]
            return [after for half in halves for after in self.read_each(half, letters)]
        states, places = self.union(vector.states for vector in vectors)
        members = np.concatenate([places[vector.states] for vector in vectors])
        numerators = np.concatenate([vector.numerators for vector in vectors])
        owners, found = np.arange(len(vectors)).repeat(sizes), []
        for letter in letters:
            matrix, ends = self.step(states, letter)
            copies = matrix.columns_at(members)  # as if each vector had its own states
            spend(len(copies) * (4 + addition_steps(numerators)) + len(vectors) * CALLS)
            codes = owners[copies.columns] * len(ends) + copies.rows
            firsts, targets = number_codes(codes, len(vectors) * len(ends))
            shape = len(firsts), len(members)
            sums = Sparse(shape, targets, copies.columns, copies.entries) @ numerators
            (kept,) = np.nonzero(sums)
            whose, which = np.divmod(codes[firsts[kept]], max(1, len(ends)))
            rows, sums = ends.rows.take(which, axis=0), sums[kept]
            cuts = pairwise(np.searchsorted(whose, np.arange(len(vectors) + 1)).tolist())
            found.append([(self.states(rows[a:b]), sums[a:b]) for a, b in cuts])
        pairs = zip(vectors, zip(*found, strict=True), strict=True)
        return [[Vector(at, x, vector.denominator) for at, x in after] for vector, after in pairs]

    def without_zeros(self, vector: Vector) -> Vector:
        """The vector on fewer states, if many of its weights have cancelled."""
        kept = vector.numerators != 0
        return vector if 4 * kept.sum() > 3 * len(kept) else self.restricted(vector, kept)

    def restricted(self, vector: Vector, kept: Array) -> Vector:
        """The part of a vector on the states that a mask picks."""
        states = self.states(vector.states.rows[kept])
        return Vector(states, vector.numerators[kept], vector.denominator)

    def states(self, rows: Array) -> States:
        """The set of these rows."""
        key = rows.shape[1], rows.tobytes()
        if key not in self._sets:
            self._remember(rows.size // 4)
            self._sets[key] = States(rows)
        return self._sets[key]

    def _remember(self, size: int) -> None:
        self._cached += size
        if self._cached > _CACHED_EDGES:
            self._sets, self._steps, self._moves, self._outputs = {}, {}, {}, {}
            self._cached = size

    def union(self, sets: Iterable[States]) -> tuple[States, dict[States, Array]]:
        """All these states, and where those of each set stand among them."""
        distinct = list(dict.fromkeys(sets))
        if len(distinct) == 1:
            return distinct[0], {distinct[0]: np.arange(len(distinct[0]))}
        size = sum(states.rows.size for states in distinct)
        hold(size, "stored edges")
        spend(2 * size + 2 * CALLS)
        rows, ranks = distinct_rows(np.concatenate([states.rows for states in distinct]))
        places, first = {}, 0
        for states in distinct:
            places[states], first = ranks[first : first + len(states)], first + len(states)
        return self.states(rows), places

    def aligned(self, vectors: Sequence[Vector]) -> tuple[States, Array]:
        """The states of any of the vectors, and the numerators of each as a row over those."""
        states, places = self.union(vector.states for vector in vectors)
        hold(len(vectors) * len(states), "stored edges")
        long = any(vector.numerators.dtype == object for vector in vectors)
        table = np.zeros((len(vectors), len(states)), object if long else np.int64)
        for row, vector in zip(table, vectors, strict=True):
            row[places[vector.states]] = vector.numerators
        return states, table

    def is_below(self, rows: Array) -> Array:
        """Which states have every bounded index below its bound."""
        return np.asarray(~rows[:, PLACES : PLACES + self.bounded].any(axis=1))

    def is_final(self, rows: Array) -> Array:
        """Which states count when the last digit has been read."""
        found: Array = self.is_below(rows) & (rows[:, CARRY] == self.schedule.final)
        if isinstance(self.weight, Phases) and self.weight.where:
            found[found] = self.weight.where(self.at_indices(rows[found]) - self.weight.starts)
        return found

    def output(self, states: States) -> Sparse:
        """The matrix from these states to the coordinates of the sum."""
        if states not in self._outputs:
            (final,) = np.nonzero(self.is_final(states.rows))
            shape = self.degree, len(states)
            self._outputs[states] = Sparse(shape, states.rows[final, POWER], final)
        return self._outputs[states]

    def number(self, vector: Vector) -> Exact:
        """The sum that a last vector stands for."""
        coordinates = self.output(vector.states) @ vector.numerators
        return from_coordinates(self.order, coordinates.tolist(), vector.denominator)

    def tuples(self, vector: Vector) -> tuple[Array, Array]:
        """The tuples of states at the indices that a last vector counts, and their numerators."""
        final = self.is_final(vector.states.rows) & (vector.numerators != 0)
        return self.at_indices(vector.states.rows[final]), vector.numerators[final]

    def at_indices(self, rows: Array) -> Array:
        """From final states, the state of the sequence at each index."""
        return rows[:, PLACES + np.array(self.schedule.final_places[self.bounded :])]


def addition_steps(integers: Array) -> int:
    """About what it costs to add one of these integers."""
    if integers.dtype != object:
        return 1
    return 5 + max(map(int.bit_length, integers.flat[:16].tolist()), default=0) // 300


@lru_cache(maxsize=256)
def axes_at_bound(base: int, dimension: int, bound: int) -> Array:
    """[axes at the bound, column of digits]: the axes that stay at it, or -1 if one passes it."""
    digits, bits = grid((base,) * dimension), 2 ** np.arange(dimension)
    axes = np.arange(2**dimension)[:, None]
    passing, equal = (digits > digits[bound]) @ bits, (digits == digits[bound]) @ bits
    return np.where(axes & passing, -1, axes & equal)
