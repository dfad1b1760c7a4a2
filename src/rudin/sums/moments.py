"""The L^(2q) moments: the mean of |P(z)|^(2q) on the unit circle, for P(z) the sum of psi(n) z^n, n
< N.

By Parseval's identity it is the sum of |c(s)|^2 over the coefficients of P^q, where c(s) is the sum
of psi(n_1) ... psi(n_q) over n_1 + ... + n_q = s. The q factors are interchangeable. So in base k,
a state of the automaton for c(s) only needs to count how many of them are in each state of psi.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cached_property, reduce
from operator import add, mul
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import Numbering
from rudin.algebra.integers import Point, check_integer, digits_of
from rudin.algebra.linear.span import gram_matrix
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    cyclotomic_degree,
    root_coordinates,
    sum_of_squared_moduli,
)
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.autocorrelations import direct
from rudin.autocorrelations.pairs import Pair
from rudin.costs import ITEM, OPEN_ENDED, QUESTION, cheapest
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.layers import Layer
from rudin.engine.representation import Representation
from rudin.engine.squares import GramMatrices, SquareSums, gram_steps
from rudin.engine.summands import phase
from rudin.errors import InputError
from rudin.limits import charge, check_memory, require
from rudin.numeration.indices import variables
from rudin.numeration.system import Numeration
from rudin.sequences.base import Sequence
from rudin.sequences.characters import Character


def half_of(power: int) -> int:
    """Return q, after checking that the moment is an even number 2q."""
    if check_integer(power, "the moment", 2) % 2:
        raise InputError("only an even moment is a finite sum. Use 2, 4, 6, ...")
    require(power, "unknowns", "this moment")
    return int(power) // 2


def moment_of_terms(coordinates: Array, order: int, q: int) -> Exact:
    """Return the moment 2q from the cyclotomic coordinates of the terms, by Kronecker substitution.

    The coordinates are spaced so far apart in one polynomial that those of its q-th power do not
    overlap.
    """
    from flint import fmpz_poly

    count, degree = coordinates.shape
    width = q * (degree - 1) + 1
    charge(_steps_by_terms(count, degree, q))
    spaced = np.zeros((count, width), object)
    spaced[:, :degree] = coordinates
    coefficients = list(map(int, (fmpz_poly(spaced.ravel().tolist()) ** q).coeffs()))
    table = np.array(coefficients + [0] * (-len(coefficients) % width), object).reshape(-1, width)
    return sum_of_squared_moduli(
        order, gram_matrix(table @ root_coordinates(order)[np.arange(width) % order])
    )


def _steps_by_terms(length: int, size: int, q: int) -> int:
    words = 1 + q * length.bit_length() // 64
    return q * length * (q * (size - 1) + 1) * (ITEM * words + size * 10)


class Moment:
    """The moment 2q of a one-dimensional sequence, as a function of the length N."""

    dimension = 1

    def __init__(self, u: Sequence, character: int, q: int) -> None:
        if u.dimension != 1:
            raise InputError("a moment is for dimension 1. Take a line of the plane.")
        self._pair, self._q = Pair.of(u, character=character), q

    @property
    def numeration(self) -> Numeration:
        """The numeration system of the sequence."""
        return self._pair.characters[0].sequence._numeration

    def value(self, box: Point) -> Exact:
        """Return the moment at a length, from the terms or from the automaton,
        whichever is cheaper.
        """
        pair, q = self._pair, self._q

        def by_terms() -> Exact:
            exponents, order = direct.exponents_of(
                pair.first, box, pair.character, pair.first_start
            )
            return moment_of_terms(root_coordinates(order)[exponents], order, q)

        steps = _steps_by_terms(box[0], cyclotomic_degree(pair.first._letter_group().exponent), q)
        charge(0, ahead=0 if pair.dfaos else steps)
        by_engine = (lambda: self.by_engine(box)) if pair.dfaos else None
        return cheapest(by_terms, steps, by_engine, QUESTION * q**3)

    def by_engine(self, box: Point) -> Exact:
        """Return the moment at a length, from the digits of that length."""
        if self._symmetric_power is not None:
            return self._symmetric_power.value(box[0])
        moment = self._with_separate_indices(box).value()
        assert isinstance(moment, Exact)
        return moment

    def at_powers(self, leading_digits: list[int] | None = None) -> Recurrence:
        """Return the moments at the lengths that `Summand.at_powers` describes."""
        if leading_digits is None and self._symmetric_power is not None:
            return self._symmetric_power.at_powers()
        leading_digits = leading_digits or [self.numeration.unit_digit]
        return (
            self._with_separate_indices(None)
            .representation(leading_digits, only_zeros=True)
            .numerators_along(0)
        )

    def representation(self) -> Representation:
        """Return the linear representation of the moment as a function of the length."""
        return self._with_separate_indices(None).representation()

    @cached_property
    def _symmetric_power(self) -> "_SymmetricPower | None":
        return _SymmetricPower(self._pair.characters[0], self._q) if self._pair.in_base_k else None

    def _with_separate_indices(self, box: Point | None) -> WeightedAutomaton:
        """Return the automaton of the sum over all a_1 + ...

        + a_q = b_1 + ... + b_q, in any numeration.
        """
        q, psi = self._q, self._pair.characters[0]
        charge(ITEM * (2 * q) ** 3)  # The work of eliminating 2q variables from the 2q indices.
        free = variables(" ".join(f"x{i}" for i in range(2 * q - 1)))
        last = reduce(add, [*free[:q], *(x * -1 for x in free[q:])])
        factors = [phase(psi, x) for x in free[:q]] + [
            phase(psi, x).conj() for x in [*free[q:], last]
        ]
        return summed(reduce(mul, factors), reduce(add, free), [(x, box) for x in [*free, last]])


_Outcomes = Counter[tuple[int, ...]]


class _State(NamedTuple):
    """A state of the automaton for c(s).

    Attributes:
        counts: for each state of psi, how many indices are in it and already below N. The last item
            counts the *tight* indices, whose digits so far are those of N.
        carry: the amount by which the digits of s so far exceed the sum of those of the indices.
        power: the coordinate of the value, as an exponent of the root of unity.
    """

    counts: tuple[int, ...]
    carry: int
    power: int


class _SymmetricPower:
    """The automaton for c(s) in base k, and the sum of |c(s)|^2 by its Gram matrices."""

    def __init__(self, psi: Character, q: int) -> None:
        self._psi, self._q, self._state_count = psi, q, len(psi.transitions)
        self._roots = root_coordinates(psi.order)
        self._known_outcomes: dict[tuple[tuple[int, ...], int, int], _Outcomes] = {}

    def _outcomes(self, counts: tuple[int, ...], state: int, bound: int) -> _Outcomes:
        """Return in how many ways the factors reach each outcome when each reads one more digit.

        An outcome is the new counts, the sum of the digits and the power of z. The factors at the
        bound are in this `state`, and the bound has the digit `bound`.
        """
        # Take away one factor at a time until the result is known, and then put them back.
        removed = []
        while any(counts) and (counts, state, bound) not in self._known_outcomes:
            last = int(np.flatnonzero(counts)[-1])
            removed.append((counts, last))
            counts = (*counts[:last], counts[last] - 1, *counts[last + 1 :])
        ways = self._known_outcomes.get((counts, state, bound), Counter({(*counts, 0, 0): 1}))
        for counts, last in reversed(removed):
            ways = self._with_one_more_factor(ways, last, state, bound)
            self._known_outcomes[counts, state, bound] = ways
        return ways

    def _with_one_more_factor(
        self, others: _Outcomes, position: int, tight_state: int, bound: int
    ) -> _Outcomes:
        """Return the outcomes of the `others` together with a factor at this position
        of the counts.
        """
        psi, outcomes = self._psi, _Outcomes()
        charge(OPEN_ENDED * ITEM * len(others) * psi.base)
        is_tight = position == self._state_count
        source = tight_state if is_tight else position
        for digit in range(bound + 1 if is_tight else psi.base):
            target = position if is_tight and digit == bound else psi.transitions[source, digit]
            for (*counts, digit_sum, power), ways in others.items():
                counts[target] += 1
                power = (power + int(psi.exponents[source, digit])) % psi.order
                outcomes[*counts, digit_sum + digit, power] += ways
        return outcomes

    def _layer(
        self,
        sources: list[_State],
        targets: Numbering[_State],
        tight_state: int,
        bound: int,
        may_stay: bool,
    ) -> list[list[tuple[int, int, int]]]:
        """Return for each digit of s its edges, as (target, source, weight).

        N has the digit `bound` here. Unless it has a later digit that is not 0 (`may_stay`), an
        index that stays tight can never fall below N, and is dropped.
        """
        k = self._psi.base
        edges: list[list[tuple[int, int, int]]] = [[] for _ in range(k)]
        for source, (counts, carry, power) in enumerate(sources):
            # Without a tight index the outcomes do not depend on N, so the cache is shared.
            outcomes = self._outcomes(counts, *((tight_state, bound) if counts[-1] else (0, 0)))
            charge(ITEM * k * len(outcomes) * self._roots.shape[1], ahead=self._steps(len(targets)))
            for (*new_counts, digit_sum, exponent), ways in outcomes.items():
                if new_counts[-1] and not may_stay:
                    continue
                coordinates = self._roots[(power + exponent) % self._psi.order].tolist()
                for digit in range(k):
                    new_carry = k * carry + digit - digit_sum
                    if not 0 <= new_carry < self._q:
                        continue
                    for j, coordinate in enumerate(coordinates):
                        if coordinate:
                            (target,) = targets.numbers([_State(tuple(new_counts), new_carry, j)])
                            edges[digit].append((target, source, ways * coordinate))
        return edges

    def _steps(self, states: int) -> int:
        return gram_steps([states], self._psi.base, 200)

    def _initial_states(self, counts: tuple[int, ...]) -> Numbering[_State]:
        """Return one initial state for each carry below q, since s can be up to q times
        as large as N.
        """
        states = Numbering(_State(counts, 0, 0))
        states.numbers(_State(counts, carry, 0) for carry in range(self._q))
        return states

    def _output(self, states: list[_State]) -> Sparse:
        final = [number for number, x in enumerate(states) if not (x.carry or x.counts[-1])]
        powers = np.array([states[number].power for number in final], int)
        return Sparse((self._roots.shape[1], len(states)), powers, np.array(final, int))

    def value(self, length: int) -> Exact:
        """Return the sum of |c(s)|^2 for the first `length` terms."""
        digits, tight_state, layers = digits_of(length, self._psi.base), 0, []
        states = self._initial_states((0,) * self._state_count + (self._q,)).nodes
        cache: dict[object, tuple[Layer, list[_State]]] = {}
        for position in reversed(range(len(digits))):
            may_stay = any(digits[:position])
            key = tuple(states), tight_state, digits[position], may_stay
            if key not in cache:
                targets = Numbering(_State((self._q,) + (0,) * self._state_count, 0, 0))
                edges = self._layer(states, targets, tight_state, digits[position], may_stay)
                # The targets are sorted, so that equal sets of states give equal keys.
                ranks = np.argsort(sorted(range(len(targets)), key=targets.nodes.__getitem__))
                cache[key] = _as_layer(edges, len(states), ranks), sorted(targets.nodes)
            layer, states = cache[key]
            tight_state = int(self._psi.transitions[tight_state, digits[position]])
            layers.append(layer)
            bits = 2 * self._q * len(layers) * math.log2(self._psi.base)
            steps = gram_steps(layer.sizes, layer.digit_count, bits)
            charge(steps, ahead=steps * position // 2)
        gram = GramMatrices(np.eye(self._q, dtype=int), [self._q], layers)
        for layer in layers:
            gram.read(layer)
        return gram.sum_of_squares([self._output(states)], self._psi.order)

    def at_powers(self) -> Recurrence:
        """Return that sum at the lengths k^m, where no index is ever tight."""
        states = self._initial_states((self._q,) + (0,) * self._state_count)
        edges = self._layer(states.nodes, states, 0, 0, may_stay=False)  # This adds to the states.
        layer = _as_layer(edges, len(states), np.arange(len(states)))
        starts = np.eye(self._q, len(states), dtype=int)
        return SquareSums(
            self._psi.order, starts, layer, [self._output(states.nodes)], Fraction(1)
        ).recurrence()


def _as_layer(
    edges: list[list[tuple[int, int, int]]], source_count: int, target_numbers: Array
) -> Layer:
    """Return the edges as matrices, with the targets renumbered."""
    check_memory(max((abs(weight) for of_digit in edges for _, _, weight in of_digit), default=0))
    tables = (np.array(of_digit, np.int64).reshape(-1, 3).T for of_digit in edges)
    shape = len(target_numbers), source_count
    return Layer(
        [
            [
                (0, Sparse(shape, target_numbers[targets], columns, weights))
                for targets, columns, weights in tables
            ]
        ],
        [len(target_numbers)],
    )
