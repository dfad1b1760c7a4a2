"""The mean of |P(z)|^(2q) over the unit circle, where P(z) sums psi(n) z^n over n < N.

It is the sum of |c(s)|^2 over the coefficients c(s) of P^q. To read the digits of s takes q equal
factors, and in base k a state only counts how many of them are in each state of psi.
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
    """q, from a checked 2q."""
    if check_integer(power, "the moment", 2) % 2:
        raise InputError("only an even moment is a finite sum. Use 2, 4, 6, ...")
    require(power, "unknowns", "this moment")
    return int(power) // 2


def moment_of_terms(coordinates: Array, order: int, q: int) -> Exact:
    """From each term's coordinates. One polynomial holds them all, far enough apart."""
    from flint import fmpz_poly

    count, size = coordinates.shape
    width = q * (size - 1) + 1
    charge(_steps_by_terms(count, size, q))
    spaced = np.zeros((count, width), object)
    spaced[:, :size] = coordinates
    found = list(map(int, (fmpz_poly(spaced.ravel().tolist()) ** q).coeffs()))
    table = np.array(found + [0] * (-len(found) % width), object).reshape(-1, width)
    return sum_of_squared_moduli(
        order, gram_matrix(table @ root_coordinates(order)[np.arange(width) % order])
    )


def _steps_by_terms(length: int, size: int, q: int) -> int:
    words = 1 + q * length.bit_length() // 64
    return q * length * (q * (size - 1) + 1) * (ITEM * words + size * 10)


class Moment:
    """The 2q-th moment of a sequence in one dimension, as a function of N."""

    dimension = 1

    def __init__(self, u: Sequence, character: int, q: int) -> None:
        if u.dimension != 1:
            raise InputError("a moment is for dimension 1. Take a line of the plane.")
        self._pair, self._q = Pair.of(u, character=character), q

    @property
    def numeration(self) -> Numeration:
        """That of the sequence."""
        return self._pair.characters[0].sequence._numeration

    def value(self, box: Point) -> Exact:
        """The moment at a length."""
        pair, q = self._pair, self._q

        def by_terms() -> Exact:
            exponents, order = direct.exponents_of(pair.own, box, pair.character, pair.own_start)
            return moment_of_terms(root_coordinates(order)[exponents], order, q)

        steps = _steps_by_terms(box[0], cyclotomic_degree(pair.own._letter_group().exponent), q)
        charge(0, ahead=0 if pair.machines else steps)
        by_engine = (lambda: self.by_engine(box)) if pair.machines else None
        return cheapest(by_terms, steps, by_engine, QUESTION * q**3)

    def by_engine(self, box: Point) -> Exact:
        """The same from the digits of the length."""
        if self._counted is not None:
            return self._counted.value(box[0])
        found = self._told_apart(box).value()
        assert isinstance(found, Exact)
        return found

    def at_powers(self, leading_digits: list[int] | None = None) -> Recurrence:
        """Return the moments at the lengths that `Summand.at_powers` describes."""
        if leading_digits is None and self._counted is not None:
            return self._counted.at_powers()
        leading_digits = leading_digits or [self.numeration.unit_digit]
        return (
            self._told_apart(None)
            .representation(leading_digits, only_zeros=True)
            .numerators_along(0)
        )

    def regular(self) -> Representation:
        """The moment at every length."""
        return self._told_apart(None).representation()

    @cached_property
    def _counted(self) -> "_Counted | None":
        return _Counted(self._pair.characters[0], self._q) if self._pair.in_base_k else None

    def _told_apart(self, box: Point | None) -> WeightedAutomaton:
        """The sum over all a_1 + ... + a_q = b_1 + ... + b_q."""
        q, psi = self._q, self._pair.characters[0]
        charge(ITEM * (2 * q) ** 3)  # to eliminate 2q variables from the 2q indices
        free = variables(" ".join(f"x{i}" for i in range(2 * q - 1)))
        last = reduce(add, [*free[:q], *(x * -1 for x in free[q:])])
        factors = [phase(psi, x) for x in free[:q]] + [
            phase(psi, x).conj() for x in [*free[q:], last]
        ]
        return summed(reduce(mul, factors), reduce(add, free), [(x, box) for x in [*free, last]])


_Ways = Counter[tuple[int, ...]]


class _Factors(NamedTuple):
    """How many factors are in each state below the bound, and last how many are still at it."""

    counts: tuple[int, ...]
    carry: int  # what the digits of s so far exceed those of the indices by
    power: int  # of z


class _Counted:
    """c(s) in base k."""

    def __init__(self, psi: Character, q: int) -> None:
        self._psi, self._q, self._size = psi, q, len(psi.transitions)
        self._roots = root_coordinates(psi.order)
        self._known_ways: dict[tuple[tuple[int, ...], int, int], _Ways] = {}

    def _spread(self, counts: tuple[int, ...], state: int, bound: int) -> _Ways:
        """Return in how many ways the factors reach each outcome when each reads one more digit.

        An outcome is the new counts, the sum of the digits and the power of z. The factors at the
        bound are in this `state`, and the bound has the digit `bound`.
        """
        # Take away one factor at a time until the result is known, and then put them back.
        removed = []
        while any(counts) and (counts, state, bound) not in self._known_ways:
            last = int(np.flatnonzero(counts)[-1])
            removed.append((counts, last))
            counts = (*counts[:last], counts[last] - 1, *counts[last + 1 :])
        ways = self._known_ways.get((counts, state, bound), Counter({(*counts, 0, 0): 1}))
        for counts, last in reversed(removed):
            ways = self._with_one_more_factor(ways, last, state, bound)
            self._known_ways[counts, state, bound] = ways
        return ways

    def _with_one_more_factor(self, others: _Ways, own: int, state: int, bound: int) -> _Ways:
        """Return the outcomes of the `others` together with a factor in the state `own`."""
        found = _Ways()
        charge(OPEN_ENDED * ITEM * len(others) * self._psi.base)
        is_at_bound, source = own == self._size, state if own == self._size else own
        for digit in range(bound + 1 if is_at_bound else self._psi.base):
            to = (
                self._size
                if is_at_bound and digit == bound
                else self._psi.transitions[source, digit]
            )
            for (*after, total, power), ways in others.items():
                after[to] += 1
                power = (power + int(self._psi.exponents[source, digit])) % self._psi.order
                found[*after, total + digit, power] += ways
        return found

    def _layer(
        self,
        sources: list[_Factors],
        targets: Numbering[_Factors],
        state: int,
        bound: int,
        may_stay: bool,
    ) -> list[list[tuple[int, int, int]]]:
        """For each digit of s, the target, the source and the weight of each edge."""
        k, edges = self._psi.base, [list[tuple[int, int, int]]() for _ in range(self._psi.base)]
        for source, (counts, carry, power) in enumerate(sources):
            ways = self._spread(counts, state * bool(counts[-1]), bound * bool(counts[-1]))
            charge(ITEM * k * len(ways) * self._roots.shape[1], ahead=self._steps(len(targets)))
            for (*after, total, turn), times in ways.items():
                for digit in range(k if may_stay or not after[-1] else 0):
                    if 0 <= (rest := k * carry + digit - total) < self._q:
                        row = self._roots[(power + turn) % self._psi.order].tolist()
                        ends = [
                            (_Factors(tuple(after), rest, j), c) for j, c in enumerate(row) if c
                        ]
                        numbers = targets.numbers(end for end, _ in ends)
                        edges[digit] += [
                            (to, source, times * c)
                            for to, (_, c) in zip(numbers, ends, strict=True)
                        ]
        return edges

    def _steps(self, states: int) -> int:
        return gram_steps([states], self._psi.base, 200)

    def _first(self, counts: tuple[int, ...]) -> Numbering[_Factors]:
        """s may begin with any number below q. A first factor z^j changes no modulus."""
        found = Numbering(_Factors(counts, 0, 0))
        found.numbers(_Factors(counts, carry, 0) for carry in range(self._q))
        return found

    def _output(self, states: list[_Factors]) -> Sparse:
        final = [at for at, x in enumerate(states) if not (x.carry or x.counts[-1])]
        powers = np.array([states[at].power for at in final], int)
        return Sparse((self._roots.shape[1], len(states)), powers, np.array(final, int))

    def value(self, length: int) -> Exact:
        """The sum of |c(s)|^2, for any length."""
        word, state, layers = digits_of(length, self._psi.base), 0, []
        states, made = self._first((0,) * self._size + (self._q,)).nodes, {}
        for height in reversed(range(len(word))):
            key = tuple(states), state, word[height], any(word[:height])
            if key not in made:
                targets = Numbering(_Factors((self._q,) + (0,) * self._size, 0, 0))
                edges = self._layer(states, targets, *key[1:])
                order = np.argsort(
                    np.array(sorted(range(len(targets)), key=targets.nodes.__getitem__))
                )
                made[key] = _as_layer(edges, len(states), order), sorted(targets.nodes)
            (layer, states), state = made[key], int(self._psi.transitions[state, word[height]])
            layers.append(layer)
            bits = 2 * self._q * len(layers) * math.log2(self._psi.base)
            charge(
                steps := gram_steps(layer.sizes, layer.digit_count, bits), ahead=steps * height // 2
            )
        found = GramMatrices(np.eye(self._q, dtype=int), [self._q], layers)
        for layer in layers:
            found.read(layer)
        return found.sum_of_squares([self._output(states)], self._psi.order)

    def at_powers(self) -> Recurrence:
        """The same at the lengths k^m, where no factor is at the bound."""
        states = self._first((self._q,) + (0,) * self._size)
        edges = self._layer(states.nodes, states, 0, 0, may_stay=False)  # which grow meanwhile
        layer = _as_layer(edges, len(states), np.arange(len(states)))
        starts = np.eye(self._q, len(states), dtype=int)
        return SquareSums(
            self._psi.order, starts, layer, [self._output(states.nodes)], Fraction(1)
        ).recurrence()


def _as_layer(edges: list[list[tuple[int, int, int]]], sources: int, places: Array) -> Layer:
    """The matrices, with the targets at these places."""
    check_memory(max((abs(weight) for own in edges for _, _, weight in own), default=0))
    tables = (np.array(own, np.int64).reshape(-1, 3).T for own in edges)
    shape = len(places), sources
    return Layer(
        [[(0, Sparse(shape, places[to], at, weights)) for to, at, weights in tables]], [len(places)]
    )
