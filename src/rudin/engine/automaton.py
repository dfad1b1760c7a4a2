"""The weighted automaton that computes a sum, which every question about a sequence goes through.

A sum such as the autocorrelation C(r) = sum over n < N - r of psi(n + r) conj psi(n) is a k-regular
function of its free variables (Allouche and Shallit, 1992). So it is the value of an automaton with
integer weights that reads their digits. `summed` builds that automaton from the formula:

>>> from rudin.engine.summands import phase
>>> from rudin.sequences.characters import Character
>>> from rudin.numeration.indices import variables
>>> psi, (n, r) = Character.of(rudin.load("thue-morse"), 1), variables("n r")
>>> product = phase(psi, n + r) * phase(psi, n).conj()
>>> summed(product, over=n, below=[(n + r, (1000,))]).value(512)
-488

The same automaton, started from other vectors, gives the limiting mean gamma(r):

>>> gamma = summed(product, over=n).limit()
>>> gamma.value(3), next(gamma.witnesses(0, least_shift=1))
(Fraction(1, 3), (1,))
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import Number
from rudin.engine import collared, layers, long_bound, ranges, spanning, squares, stationary
from rudin.engine.closure import Closure, closure_of
from rudin.engine.initial import InitialVectors, PrefixVector
from rudin.engine.ranges import ExactValues
from rudin.engine.representation import Representation
from rudin.engine.summands import Weight
from rudin.engine.transitions import EXPONENT, InputSymbol, Transitions
from rudin.engine.vectors import StateVector
from rudin.limits import charge
from rudin.numeration.indices import Index, IndexSystem


def summed(
    weight: Weight,
    over: Index | None,
    below: Iterable[tuple[Index, Point | None]] = (),
    up_to: int | None = None,
) -> "WeightedAutomaton":
    """Return the sum of a weight over some variables, as a function of its other variables.

    Args:
        weight: a product of phases, or a tuple of letters whose occurrences are counted.
        over: the summed variables, like `n` or `m + n`. They run from 0.
        below: pairs of an index and the bound that it stays below on every axis. The bound None is
            the argument N of `representation`. Without any bound, the summed variables have as
            many digits as are read.
        up_to: a bound on the variables, unless `below` gives one. If there is no bound at all, the
            numeration must be base k or a Pisot numeration.
    """
    bounds = tuple(below)
    summed_names = list(over.multiples) if over else []
    indices = [*weight.indices, *(index for index, _ in bounds)]
    all_names = dict.fromkeys(name for index in indices for name in index.multiples)
    free_names = [name for name in all_names if name not in summed_names]
    system = IndexSystem(
        weight.indices, tuple(weight.sequences), free_names, summed_names, bounds, up_to
    )
    return WeightedAutomaton(weight, system)


@dataclass(frozen=True)
class WeightedAutomaton:
    """A function of the free variables of a sum. Nothing is built until a method needs it."""

    weight: Weight
    system: IndexSystem
    _given_initial: InitialVectors | None = None

    @cached_property
    def initial(self) -> InitialVectors:
        """The initial vectors. Unless others were given, that is the one initial state."""
        if self._given_initial is not None:
            return self._given_initial
        transducer = self.weight.numeration.carry_transducer(self.system)
        transitions = Transitions(self.weight, transducer)
        vector = transitions.vector(transitions.initial_state(), np.ones(1, np.int64))
        return InitialVectors.of(transitions, [vector], len(self.system.free))

    @property
    def transitions(self) -> Transitions:
        """The states and edges."""
        return self.initial.transitions

    def starting_from(self, vectors: Iterable[PrefixVector]) -> "WeightedAutomaton":
        """Return the same automaton with other initial vectors."""
        return replace(self, _given_initial=self.initial._replace(vectors=tuple(vectors)))

    def limit(self, origins: Iterable[Point] = ()) -> "WeightedAutomaton":
        """Return the automaton for the limiting mean of the weight over the summed variable.

        In base k the free variables may start from several `origins`, which
        `CarryTransducer.initial_carry` explains. For a morphic word the indices must have the form
        n + b r + c, or be n and n + r if r is unbounded.
        """
        if self.weight.numeration.is_base_k:
            initial = stationary.initial_vectors(self.initial, origins)
        else:
            initial = collared.initial_vectors(self.weight, self.system)
        return replace(self, _given_initial=initial)

    def _symbol(self, position: int, digit: int = 0) -> InputSymbol:
        transducer = self.transitions.transducer
        bound_digits = tuple([digits[position] for digits in transducer.bound_digits])
        return InputSymbol(transducer.level(position), digit, bound_digits)

    def _digits(self, argument: Point) -> list[int]:
        """Return the input for these values of the free variables, least significant first."""
        transducer = self.transitions.transducer
        if not argument:
            return [0] * transducer.min_digits
        return transducer.numeration.digits(argument, transducer.min_digits)

    def last_vectors(self, *argument: int) -> list[StateVector]:
        """Return what each initial vector becomes when these values of the variables are read."""
        transitions, digits, divisor = (
            self.transitions,
            self._digits(argument),
            self.initial.divisor,
        )
        last_vectors = []
        for _, vector in self.initial.vectors:
            remaining = len(digits)
            if not argument and long_bound.is_worthwhile(transitions):
                vector = long_bound.after_repeating_levels(transitions)
                remaining = len(transitions.transducer.levels)
            # The numerators may gain a digit at every step, which makes the cost quadratic.
            charge(0, ahead=remaining**2 * transitions.base.bit_length() // 60)
            for position in reversed(range(remaining)):
                symbol = self._symbol(position, digits[position])
                vector = transitions.read(vector, symbol, ahead=position)
                if divisor > 1:
                    vector = vector.divided(divisor).reduced(divisor)
            last_vectors.append(vector)
        return last_vectors

    def value(self, *argument: int) -> Number | None:
        """Return the sum or the limiting mean of a product of phases; None if there is no limit."""
        return self.value_as_row(*argument).at(0)

    def value_as_row(self, *argument: int) -> ExactValues:
        """Return the same value as a table with one row."""
        numerators, denominator = ranges.of_last_vectors(
            self.transitions, self.last_vectors(*argument)
        )
        return self.initial.combined(numerators, denominator, len(self._digits(argument)))

    def values(self, shifts: range) -> ExactValues:
        """Return the values at a range of nonnegative values of the one free variable."""
        digit_count = len(self._digits((shifts[-1],)))
        symbols = [self._symbol(position) for position in reversed(range(digit_count))]
        vectors = [vector for _, vector in self.initial.vectors]
        numerators, denominator = ranges.over_a_range(self.transitions, vectors, symbols, shifts)
        denominator *= self.initial.divisor**digit_count
        return self.initial.combined(numerators, denominator, digit_count)

    def counted_tuples(self) -> list[tuple[Array, Array]]:
        """Return, from each initial vector, the tuples of automaton states and their numerators."""
        return [self.transitions.counted_tuples(vector) for vector in self.last_vectors()]

    def occurring_tuples(self) -> Array:
        """Return the tuples of automaton states that occur at the indices for some n, in base k."""
        transitions = self.transitions
        states = transitions.state_set(stationary.graph_of_leading_digits(transitions).rows)
        for level in reversed(transitions.transducer.levels):
            _, states = transitions.matrix(states, InputSymbol(level))
        tuples, _ = transitions.counted_tuples(StateVector(states, np.ones(len(states), np.int64)))
        return tuples

    def spanning_set(self, modulus: int = 1) -> Iterator[PrefixVector]:
        """Yield finitely many arguments whose vectors span those of all, the shortest first.

        They do so within each `Numeration.prefix_class`. The indices must have no long constants.
        """
        return spanning.spanning_set(self.initial, modulus)

    def refined_modulus(self, modulus: int) -> int:
        """Return a multiple of the modulus whose residues determine the type of a prefix.

        Prefixes of one type share few states, so the span of each class stays small.
        """
        types_per_axis = round(self.transitions.type_count ** (1 / self.transitions.dimension))
        return math.lcm(modulus, types_per_axis)

    def witnesses(
        self, expected: Number, least_shift: int = 0, modulus: int = 1
    ) -> Iterator[Point]:
        """Yield shifts at which an initial vector gives a value other than the expected one.

        If none is yielded, the value is the expected one at every shift. With `least_shift` 1, the
        shift 0 is left out. Each residue class of the `modulus` that has a witness yields one.
        """
        for shift, vector in self.spanning_set(self.refined_modulus(modulus)):
            if max(shift) >= least_shift and self.transitions.value_of(vector) != expected:
                yield shift

    def closure(
        self,
        leading_digits: Iterable[int] = (),
        only_zeros: bool = False,
        counted: Callable[[Array], Array] | None = None,
    ) -> Closure:
        """Return the automaton with all its states listed.

        Its input is the digits of the free variables, or of the bound. If there are both, an input
        digit is a pair of theirs.

        Args:
            leading_digits: digits that are read first, from the most significant on.
            only_zeros: keep only the digit 0, which needs far fewer states.
            counted: for a tuple of letters, takes the tuples of automaton states to an array
                [output, tuple] of what each counts for.
        """
        return closure_of(self.initial, leading_digits, only_zeros, counted)

    def representation(
        self,
        leading_digits: Iterable[int] = (),
        only_zeros: bool = False,
        counted: Callable[[Array], Array] | None = None,
    ) -> Representation:
        """Return the linear representation from the first initial vector. See `closure`."""
        return self.closure(leading_digits, only_zeros, counted).representations()[0]

    def square_sums(self) -> squares.SquareSums:
        """Return for every m the sum of |value|^2 over all arguments with m digits.

        The values are the numerators from the first initial vector.
        """
        # That vector times any root of unity gives the same sums. Averaging over all of them
        # cancels the part of the Gram matrix that no sum depends on, which shortens its recurrence.
        transitions, (prefix, vector) = self.transitions, self.initial.vectors[0]
        rotations = []
        for exponent in range(transitions.order):
            rows = vector.states.rows.copy()
            rows[:, EXPONENT] = (rows[:, EXPONENT] + exponent) % transitions.order
            rotations.append(PrefixVector(prefix, transitions.vector(rows, vector.numerators)))
        return self.starting_from(rotations).closure().square_sums()

    def with_stacked_coordinates(self) -> "WeightedAutomaton":
        """Return the limit for a tuple of letters with its initial vectors joined into one.

        A tuple of letters does not use the exponent column of its states, so that column is made
        to say which coordinate in the number field a weight belongs to.
        """
        if self.initial.basis is None:
            return self
        prefixes, vectors = zip(*self.initial.vectors, strict=True)
        rows = np.concatenate([vector.states.rows for vector in vectors])
        rows[:, EXPONENT] = np.repeat(range(len(vectors)), [len(x.states) for x in vectors])
        numerators = np.concatenate([vector.numerators for vector in vectors])
        stacked = self.transitions.vector(rows, numerators)
        return self.starting_from([PrefixVector(prefixes[0], stacked)])

    def differences_between_limits(self) -> "WeightedAutomaton":
        """Return the automaton that starts from each later initial vector minus the first.

        The mean has a limit exactly at those arguments at which all of these give 0.
        """
        prefixes, vectors = zip(*self.initial.vectors, strict=True)
        states, numerators = self.transitions.aligned(vectors)
        denominators = np.array([[vector.denominator] for vector in vectors], object)
        differences = numerators[1:] * denominators[0] - numerators[0] * denominators[1:]
        return self.starting_from(
            PrefixVector(prefixes[0], StateVector(states, row)) for row in differences
        )

    def unrolled(self, square_sum_count: int = 1) -> layers.Unrolled:
        """Return the matrices that give the value at every shift below the bound.

        They are refused early if so many sums of squares over them would not fit the budget.
        """
        transitions, transducer = self.transitions, self.transitions.transducer
        ((_, start),) = self.initial.vectors
        symbols = [self._symbol(position) for position in reversed(range(transducer.min_digits))]
        check = partial(
            squares.require_gram, square_sum_count, transducer.highest_level.alphabet_size
        )
        first_states = layers.states_by_type(transitions, {0: start.states})
        all_layers, last_states = layers.layers_below(transitions, first_states, symbols, check)
        outputs = [transitions.output_matrix(states) for states in last_states]
        digit_values = transducer.numeration.digit_values
        return layers.trimmed(
            layers.Unrolled(transitions.order, start.numerators, all_layers, outputs, digit_values)
        )
