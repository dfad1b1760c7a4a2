"""The values of a weighted automaton over a range of shifts, by meeting in the middle.

Split the digits of a shift into a prefix and a suffix. The prefix takes the initial vector to some
vector v, and the suffix turns the output into a linear form f, so the value is f(v). A range of n
shifts has about sqrt(n) prefixes and sqrt(n) suffixes, and all its values are one matrix product.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.linear.span import exact_product
from rudin.algebra.numbers.algebraic import Number, from_field_coordinates
from rudin.algebra.numbers.cyclotomic import from_coordinates
from rudin.algebra.numbers.number_fields import NumberField
from rudin.engine import layers
from rudin.engine.transitions import InputSymbol, Transitions
from rudin.engine.vectors import StateVector, addition_steps
from rudin.limits import charge, check_memory

# Suffixes are cheaper than prefixes by about this factor, because their forms have small integers
# and are computed many at a time.
_SUFFIXES_PER_PREFIX = 16


@dataclass(frozen=True, eq=False)
class ExactValues:
    """A list of algebraic numbers, stored as rows of integers over one denominator.

    Attributes:
        order: the numbers are polynomials in z = exp(2 pi i / order).
        numerators: [number, coordinate]. With a `field`, a row has the coordinates of the
            coefficient of x^0, then those of the coefficient of x^1, and so on.
        denominator: the common denominator.
        absent: marks the numbers that stand for a limit which does not exist.
        field: the real number field Q(x) of the coefficients, if they are not rational.
    """

    order: int
    numerators: Array
    denominator: int
    absent: Array
    field: NumberField | None = None

    def at(self, row: int) -> Number | None:
        """Return one of the numbers, or None if it is absent."""
        if self.absent[row]:
            return None
        if self.field is None:
            return from_coordinates(self.order, self.numerators[row].tolist(), self.denominator)
        return from_field_coordinates(
            self.field, self.order, self.numerators[row], self.denominator
        )


def over_a_range(
    transitions: Transitions,
    initial_vectors: list[StateVector],
    symbols: list[InputSymbol],
    shifts: range,
) -> tuple[Array, int]:
    """Return the numerators [initial vector, shift, coordinate] and their common denominator.

    `symbols` has one for each digit position, from the most significant on. In a Dumont-Thomas
    numeration the range must begin at 0.
    """
    numeration = transitions.transducer.numeration
    suffix_length = _suffix_length(transitions, len(symbols), len(shifts))
    prefix_length = len(symbols) - suffix_length
    denominator = math.lcm(*(vector.denominator for vector in initial_vectors))

    # The prefixes are numbered in the order of the result, and grouped by their type.
    numbers_by_type: dict[int, list[int]] = defaultdict(list)
    vectors_by_type: dict[int, list[StateVector]] = defaultdict(list)
    prefix_count = 0
    for initial in initial_vectors:
        scale = denominator // initial.denominator
        scaled = StateVector(initial.states, widened(initial.numerators, scale) * scale)
        for prefix_type, vector in _prefix_vectors(
            transitions, scaled, symbols, prefix_length, shifts
        ):
            numbers_by_type[prefix_type].append(prefix_count)
            vectors_by_type[prefix_type].append(vector)
            prefix_count += 1
    aligned = {x: transitions.aligned(vectors) for x, vectors in vectors_by_type.items()}

    middle_states = layers.states_by_type(transitions, {x: both[0] for x, both in aligned.items()})
    suffix_layers, last_states = layers.layers_below(
        transitions, middle_states, symbols[prefix_length:]
    )
    outputs = [transitions.output_matrix(states) for states in last_states]
    forms = layers.suffix_forms(suffix_layers, outputs)

    values_by_prefix: dict[int, Array] = {}
    for prefix_type, (_, table) in aligned.items():
        form_count = forms[prefix_type].shape[1]
        charge(
            table.size * (form_count + 30) * addition_steps(table) // 10 + len(table) * form_count
        )
        products = exact_product(table, forms[prefix_type])
        values_by_prefix.update(zip(numbers_by_type[prefix_type], products, strict=True))
    values = np.concatenate([values_by_prefix[number] for number in range(prefix_count)])
    values = values.reshape(len(initial_vectors), -1, transitions.degree)
    # The first and the last prefix may also cover shifts outside the range.
    skipped = shifts[0] % numeration.max_supertile_size(suffix_length)
    return values[:, skipped : skipped + len(shifts)], denominator


def of_last_vectors(transitions: Transitions, vectors: list[StateVector]) -> tuple[Array, int]:
    """Return the same as `over_a_range` for one shift, given the vectors after all its digits."""
    denominator = math.lcm(*(vector.denominator for vector in vectors))
    rows = []
    for vector in vectors:
        coordinates = transitions.output_matrix(vector.states) @ vector.numerators.astype(object)
        rows.append(coordinates * (denominator // vector.denominator))
    return np.array(rows)[:, None], denominator


def _suffix_length(transitions: Transitions, digit_count: int, shift_count: int) -> int:
    """Return the number of last digits at which suffixes cost about as much as prefixes."""
    numeration, length = transitions.transducer.numeration, 0
    while length < digit_count:
        suffix_count = numeration.max_supertile_size(length + 1)
        if transitions.type_count * suffix_count**2 > _SUFFIXES_PER_PREFIX * shift_count:
            break
        length += 1
    return length


def _prefix_vectors(
    transitions: Transitions,
    initial: StateVector,
    symbols: list[InputSymbol],
    prefix_length: int,
    shifts: range,
) -> list[tuple[int, StateVector]]:
    """Return the type and the vector of each prefix of the shifts, in ascending order.

    The tree of prefixes is walked one level at a time, between the digits of the two ends.
    """
    numeration, digit_count = transitions.transducer.numeration, len(symbols)
    least_digits = numeration.digits((shifts[0],), digit_count)[::-1]
    greatest_digits = numeration.digits((shifts[-1],), digit_count)[::-1]
    expected_count = len(shifts) // numeration.max_supertile_size(digit_count - prefix_length) + 1
    reads_ahead = prefix_length + expected_count
    prefixes = [(0, initial)]
    for depth, symbol in enumerate(symbols[:prefix_length]):
        parents, prefixes = prefixes, []
        for number, (parent_type, parent_vector) in enumerate(parents):
            next_types = symbol.level.next_types(parent_type, transitions.type_count)
            first_digit = least_digits[depth] if number == 0 else 0
            end_digit = (
                greatest_digits[depth] + 1 if number == len(parents) - 1 else len(next_types)
            )
            for digit in range(first_digit, end_digit):
                reads_ahead = max(0, reads_ahead - 1)
                vector = transitions.read(parent_vector, symbol._replace(digit=digit), reads_ahead)
                prefixes.append((next_types[digit], vector))
                # Long integers take memory roughly as they take time.
                entries = len(vector.numerators) * addition_steps(vector.numerators)
                check_memory(expected_count * entries, "stored edges")
    return prefixes
