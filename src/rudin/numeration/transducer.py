"""A carry transducer: it reads the digits of some variables, and gives those of linear indices.

Remove the last h digits from every variable. What those digits still contribute to the indices is
a small amount of information, the *carry* at level h. In base 2, for example, n + r without its
last h digits is the sum of n and r without theirs, plus a carry of 0 or 1.

The transducer runs from the most significant digit down, and so it is nondeterministic: it guesses
the carries, and a run is accepted if it ends with the final carry. The digits of the *free*
variables are its input. Those of the *summed* variables are not read, so each choice of them is an
edge of its own.

Several indices may coincide once their last digits are removed, as n and n + 1 mostly do. A carry
therefore has a list of *places*, one for each distinct index, and the engine keeps one automaton
state for each place.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.linear.sparse import Sparse
from rudin.limits import check_memory

if TYPE_CHECKING:
    from rudin.numeration.system import Numeration


class CarryEdges(NamedTuple):
    """Edges that lead from the carries at one level to those at the level below.

    Attributes:
        upper: for each edge, the carry that it leaves.
        lower: for each edge, the carry that it reaches.
        source_places: [edge, place of the lower carry], the place of the same index in the upper
            carry. If that is the same for all edges, a single row may stand for them.
        digits: [edge, place of the lower carry], the digit of that index.
    """

    upper: Array
    lower: Array
    source_places: Array
    digits: Array


@dataclass(frozen=True, eq=False)
class CarryLevel:
    """The transitions of a carry transducer for one digit position.

    Attributes:
        input_digits: for each edge, the digit of the free variables that it reads.
        edges: the edges themselves.
        upper_count: the number of carries above this position.
        lower_count: the number of carries below it.
        alphabet_size: one more than the greatest input digit.
        subtile_types: for each type of the free variable's supertile, the type after each digit.
            It is None in base k, which has one type.
    """

    input_digits: Array
    edges: CarryEdges
    upper_count: int
    lower_count: int
    alphabet_size: int
    subtile_types: list[list[int]] | None = None

    @cached_property
    def _edges_by_input_digit(self) -> list[Array]:
        sort_keys = self.input_digits.astype(int) * self.upper_count + self.edges.upper
        edge_counts = np.bincount(self.input_digits, minlength=self.alphabet_size)
        return np.split(sort_keys.argsort(kind="stable"), edge_counts.cumsum()[:-1])

    def edges_reading(self, digit: int) -> CarryEdges:
        """Return the edges that read this input digit, sorted by their upper carry."""
        return self.restricted(self._edges_by_input_digit[digit]).edges

    @cached_property
    def edge_rounds(self) -> list[tuple[Array, ...]]:
        """The edges, in groups within which no two share their lower carry and their input digit.

        NumPy can process such a group by one indexed assignment. Each group has the four arrays of
        `CarryEdges`, and then the input digits.
        """
        edge_count = len(self.input_digits)
        destinations = self.edges.lower.astype(int) * self.alphabet_size + self.input_digits
        shape = self.lower_count * self.alphabet_size, edge_count
        incidence = Sparse(shape, destinations, np.arange(edge_count))
        return [
            (*self.restricted(group).edges, self.input_digits[group])
            for _, group, _ in incidence.rounds
        ]

    def restricted(self, chosen: Array) -> "CarryLevel":
        """Return this level with only the edges that a mask or a list of numbers selects."""
        upper, lower, source_places, digits = self.edges
        if len(source_places) == len(upper):
            source_places = source_places[chosen]
        return CarryLevel(
            self.input_digits[chosen],
            CarryEdges(upper[chosen], lower[chosen], source_places, digits[chosen]),
            self.upper_count,
            self.lower_count,
            self.alphabet_size,
            self.subtile_types,
        )

    def next_types(self, prefix_type: int, type_count: int) -> list[int]:
        """Return the type of a prefix of the free variables after each input digit.

        In a Dumont-Thomas numeration that is the type of its supertile. In base k it is the
        residue of the prefix modulo `type_count`.
        """
        if self.subtile_types is not None:
            return self.subtile_types[prefix_type]
        shifted = prefix_type * self.alphabet_size
        return [(shifted + digit) % type_count for digit in range(self.alphabet_size)]


@dataclass(frozen=True, eq=False)
class CarryTransducer:
    """The transitions for every digit position.

    The indices that have an upper bound come before those at which a sequence is read.

    Attributes:
        numeration: the numeration system of the free variables.
        levels: the transitions for the last digits, starting with the least significant.
        repeating_level: the transitions for all higher digits. It is None if the transducer was
            built for numbers with exactly `len(levels)` digits.
        final_places: the place of each index in the final carry.
        final_carry: the carry after the last digit of an accepted run.
        min_digits: the input is padded with leading zeros to this length.
        bound_digits: the digits of each numeric bound, least significant first.
        bound_count: the number of indices that have a bound.
        summed_choices: the number of ways to choose one digit of every summed variable. It is 0 if
            that number varies, as it does in a Dumont-Thomas numeration.
    """

    numeration: "Numeration"
    levels: list[CarryLevel]
    repeating_level: CarryLevel | None
    final_places: list[int]
    final_carry: int = 0
    min_digits: int = 0
    bound_digits: list[list[int]] = field(default_factory=list)
    bound_count: int = 0
    summed_choices: int = 0

    def level(self, position: int) -> CarryLevel:
        """Return the transitions for the digit at this position. The last digit has position 0."""
        transitions = self.levels[position] if position < len(self.levels) else self.repeating_level
        assert transitions is not None, "this transducer was built for fewer digits"
        return transitions

    @property
    def highest_level(self) -> CarryLevel:
        """The transitions for the first digit that is read."""
        return self.repeating_level or self.levels[-1]

    def initial_carry(self, origin: Point) -> tuple[int, list[int]]:
        """Return the carry before any digit, and an index for each of its places.

        `origin` is the value of the free variables before any digit. Only base k allows one other
        than 0.
        """
        return 0, self.final_places

    @cached_property
    def with_merged_levels(self) -> "CarryTransducer":
        """An equivalent transducer whose transitions do not depend on the position.

        Its carries are the disjoint union of those of all levels, with the repeating level's first.
        It guesses when the last digits begin, so it need not know the length of its input.
        """
        if not self.levels:
            return self
        from_the_top = [self.level(len(self.levels)), *reversed(self.levels)]
        first_carries = [0, *accumulate(level.lower_count for level in from_the_top)]
        carry_count = first_carries[-1]
        place_count = max(level.edges.digits.shape[1] for level in from_the_top)
        edge_count = sum(len(level.input_digits) for level in from_the_top)
        check_memory(carry_count + 2 * place_count * edge_count, "stored edges")
        renumbered = []
        for depth, level in enumerate(from_the_top):
            upper, lower, source_places, digits = level.edges
            # The repeating level leads to itself, and each of the others to the next.
            first_upper, first_lower = first_carries[max(depth - 1, 0)], first_carries[depth]
            # A level with fewer places repeats its last one.
            padded = np.minimum(range(place_count), digits.shape[1] - 1)
            source_places = np.broadcast_to(source_places, digits.shape)
            renumbered.append(
                (
                    upper + first_upper,
                    lower + first_lower,
                    source_places[:, padded],
                    digits[:, padded],
                )
            )
        merged = CarryLevel(
            np.concatenate([level.input_digits for level in from_the_top]),
            CarryEdges(*map(np.concatenate, zip(*renumbered, strict=True))),
            carry_count,
            carry_count,
            from_the_top[0].alphabet_size,
        )
        final_carry = first_carries[-2] + self.final_carry
        return replace(
            self, levels=[], repeating_level=merged, final_carry=final_carry, min_digits=0
        )
