"""The carry transducer for affine indices in base k.

Write each variable as x = k^h x' + x'', where x'' consists of its last h digits. An index
a.x + c, without its last h digits, is then a.x' plus the carry floor((a.x'' + c) / k^h). If t is
that carry and d lists the next digit of each variable, the next digit of the index is
(a.d + t) mod k, and the next carry is floor((a.d + t) / k).

The levels are therefore built from the last digit upwards, although the transducer runs downwards.
Once the constants are used up, the carries stay below the sum of the |a_i|, and one level serves
for all higher digits.

A long constant would make the carries long. So its digits are instead *fed* in one at a time, as if
it were another variable. Indices with the same linear part and nearly the same constant form a
*family*: they share the constant of one *leader*, and only their small differences from it start
out in the carry. When that constant is used up, the family joins the others with its linear part.
So n, n + 1 and n + 1000 need only the two places n and n + 1 at high levels.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from rudin.algebra.arrays import Array, box_points, distinct_rows
from rudin.algebra.integers import Point, digit_columns
from rudin.costs import ITEM
from rudin.limits import capped_power, charge, check_memory
from rudin.numeration.indices import IndexSystem
from rudin.numeration.transducer import CarryEdges, CarryLevel, CarryTransducer

if TYPE_CHECKING:
    from rudin.numeration.system import Numeration

# A place is the number of a family, followed by the carry on each axis. The family of the index i
# has the number 2i + 1 while the constant of i is being fed in, and 2i if no constant is left.
_Place = tuple[int, ...]
_Carry = tuple[_Place, ...]  # The distinct places, in ascending order.


@dataclass(frozen=True, eq=False)
class _SignedTransducer(CarryTransducer):
    """A transducer in base k, whose free variables may also be negative."""

    builder: "BaseKCarries | None" = None

    def initial_carry(self, origin: Point) -> tuple[int, list[int]]:
        assert self.builder is not None
        carry, indices = self.builder.initial_carry(origin)
        # A carry with fewer places than the widest repeats its last one.
        missing = self.highest_level.edges.digits.shape[1] - len(indices)
        return carry, indices + [indices[-1]] * missing


class BaseKCarries:
    """The builder of the carry transducer for some indices in base k.

    The transducer accepts exactly those values of the variables at which no index is negative.
    """

    def __init__(self, base: int, system: IndexSystem) -> None:
        indices, names = system.all_indices, system.free + system.summed
        constants = [index.constant for index in indices]
        dimension = len(constants[0])
        check_memory(capped_power(base, len(names)) * len(indices) * dimension)
        self.base, self._system, self._dimension = base, system, dimension
        self._index_count = len(indices)
        self._summed_choices: int = base ** len(system.summed)

        by_variable = np.array([index.coefficients(names) for index in indices], np.int64)
        by_variable = by_variable.reshape(len(indices), len(names), dimension)
        coefficients = by_variable.swapaxes(1, 2)  # [index, axis, variable]
        self._free_coefficients = coefficients[..., : len(system.free)]
        # A word is one digit of each variable, the free ones first. This is [word, index, axis].
        self._digit_sums = np.einsum("wx,iax->wia", box_points((base,) * len(names)), coefficients)

        self._form_families(coefficients, constants)

        # The levels that use up the constants come first. Above them the carries are at most
        # `stable_size`, and the closure of those carries gives the level that repeats.
        self._levels: list[CarryLevel] = []
        stable_size = int(np.abs(coefficients).sum(axis=2).max())
        self._repeating_carries = self._closure(self._build_last_levels(stable_size))

    def _form_families(self, coefficients: Array, constants: list[Point]) -> None:
        """Group the indices into families, and find the carry below the last digit.

        There, each index has its leader's family and the difference between their constants.
        """
        # For each index, find the first one with the same linear part that reads the same sequence.
        # The index of a bound gets a label of its own, so that it is merged with no other.
        labels = [*(object() for _ in self._system.bounds), *self._system.sequences]
        first_with_form: dict[object, int] = {}
        self._representatives = [
            first_with_form.setdefault((label, linear_part.tobytes()), index)
            for index, (label, linear_part) in enumerate(zip(labels, coefficients, strict=True))
        ]
        leaders = _leaders(self._representatives, constants)
        self._fed_digits = {
            leader: digit_columns(tuple(map(abs, constants[leader])), self.base)
            for leader in sorted(set(leaders))
        }
        self._constant_signs = [[-1 if x < 0 else 1 for x in constant] for constant in constants]
        self._final_places = []
        for leader, constant in zip(leaders, constants, strict=True):
            difference = (a - b for a, b in zip(constant, constants[leader], strict=True))
            self._final_places.append((self._family(leader, 0), *difference))
        self._final_carry = tuple(sorted(set(self._final_places)))

    def transducer(self, numeration: "Numeration", min_digits: int) -> CarryTransducer:
        """Return the transducer, given the numeration of the free variables taken together."""
        carries = self._repeating_carries
        repeating_level, _ = self._level_above(carries, None, upper_carries=carries)
        levels = list(self._levels)
        if levels:
            # The highest of these may be entered from any carry of the repeating level.
            levels[-1] = replace(levels[-1], upper_count=repeating_level.upper_count)
        min_digits = max(min_digits, len(levels))
        place_numbers = {place: number for number, place in enumerate(self._final_carry)}
        return _SignedTransducer(
            numeration,
            levels,
            repeating_level,
            final_places=[place_numbers[place] for place in self._final_places],
            final_carry=0 if levels else carries.index(self._final_carry),
            min_digits=min_digits,
            bound_digits=[
                digit_columns(bound, self.base, min_digits) for bound in self._system.numeric_bounds
            ],
            bound_count=len(self._system.bounds),
            summed_choices=self._summed_choices,
            builder=self,
        )

    def initial_carry(self, origin: Point) -> tuple[int, list[int]]:
        """Return the carry before any digit, and an index for each of its places.

        A coordinate -1 in the `origin` of the free variables stands for infinitely many leading
        digits k - 1, as in two's complement. The carry must then cancel its contribution.
        """
        free_values = np.resize(origin or 0, self._free_coefficients.shape[2])
        carries = (self._free_coefficients @ -free_values).tolist()
        pairs = zip(self._representatives, carries, strict=True)
        carry = tuple(sorted({(2 * representative, *x) for representative, x in pairs}))
        return self._repeating_carries.index(carry), [place[0] // 2 for place in carry]

    def _family(self, leader: int, position: int) -> int:
        """Return the number of a leader's family, once so many last digits have been removed."""
        if position < len(self._fed_digits[leader]):
            return 2 * leader + 1
        return 2 * self._representatives[leader]

    def _build_last_levels(self, stable_size: int) -> tuple[_Carry, ...]:
        """Build levels until the constants are used up and the carries are at most `stable_size`.

        Return the carries above the last level that was built.
        """
        carries: tuple[_Carry, ...] = (self._final_carry,)
        constant_length = max(map(len, self._fed_digits.values()))
        charge(constant_length * len(self._fed_digits) * ITEM)
        # A long constant leads through the same few levels again and again.
        known_levels: dict[object, tuple[CarryLevel, tuple[_Carry, ...]]] = {}
        position = 0
        while position < constant_length or _greatest_size(carries) > max(stable_size, 1):
            feeding = tuple(
                (*digits[position : position + 1], position + 1 < len(digits))
                for digits in self._fed_digits.values()
            )
            if (carries, feeding) not in known_levels:
                known_levels[carries, feeding] = self._level_above(carries, position)
            level, carries = known_levels[carries, feeding]
            self._levels.append(level)
            position += 1
        return carries

    def _closure(self, carries: tuple[_Carry, ...]) -> tuple[_Carry, ...]:
        """Return these carries, the carry 0, and all that arise from them at higher levels.

        Runs start from the carry 0, so it is included even if no accepted run does.
        """
        families = sorted({2 * representative for representative in self._representatives})
        zero_carry = tuple((family, *[0] * self._dimension) for family in families)
        reached, frontier = dict.fromkeys(carries), carries
        while frontier:
            check_memory(len(reached) * (len(reached) + len(self._digit_sums)), "stored edges")
            _, above = self._level_above(frontier, None)
            frontier = tuple(carry for carry in above if carry not in reached)
            if not frontier and zero_carry not in reached:
                frontier = (zero_carry,)
            reached.update(dict.fromkeys(frontier))
        return tuple(reached)

    def _level_above(
        self,
        carries: tuple[_Carry, ...],
        position: int | None,
        upper_carries: tuple[_Carry, ...] = (),
    ) -> tuple[CarryLevel, tuple[_Carry, ...]]:
        """Return the level that leads down to these carries, and the carries above it.

        There is an edge for each lower carry and each word. `position` is None above the digits of
        the constants. If `upper_carries` are given, they fix the numbering of the carries above.
        """
        place_count, word_count = max(map(len, carries)), len(self._digit_sums)
        check_memory(len(carries) * place_count * word_count * self._dimension)
        # This is [carry, place, family and then each axis].
        padded = np.array([carry + carry[-1:] * (place_count - len(carry)) for carry in carries])

        # One step of schoolbook addition. These arrays are [carry, word, place, axis].
        families = padded[:, None, :, 0]
        fed_digits, next_families = self._feeding(position)
        digit_sums = self._digit_sums[:, padded[..., 0] // 2].swapaxes(0, 1)
        totals = digit_sums + padded[:, None, :, 1:] + fed_digits[families]
        next_carries, index_digits = np.divmod(totals, self.base)

        # Many edges have the same upper places, so Python handles only the distinct lists of them.
        family_column = np.broadcast_to(next_families[families][..., None], (*totals.shape[:-1], 1))
        by_edge = np.concatenate([family_column, next_carries], axis=-1)
        by_edge = by_edge.reshape(len(carries) * word_count, -1)
        least = by_edge.min()
        distinct, list_of_edge = distinct_rows(by_edge - least)
        charge(10 * by_edge.size + distinct.size * ITEM)
        distinct = (distinct + least).reshape(len(distinct), place_count, -1)
        place_lists = [list(map(tuple, places)) for places in distinct.tolist()]

        # Places that have become equal are merged.
        merged = [tuple(sorted(set(places))) for places in place_lists]
        carry_numbers = {x: number for number, x in enumerate(upper_carries or sorted(set(merged)))}
        source_places = []
        for carry, places in zip(merged, place_lists, strict=True):
            place_numbers = {place: number for number, place in enumerate(carry)}
            source_places.append([place_numbers[place] for place in places])

        lower, word = np.divmod(np.arange(len(list_of_edge)), word_count)
        column_weights = self.base ** np.arange(self._dimension)[::-1]
        edges = CarryEdges(
            upper=np.array([carry_numbers[carry] for carry in merged])[list_of_edge],
            lower=lower,
            source_places=np.array(source_places)[list_of_edge],
            digits=(index_digits @ column_weights).reshape(-1, place_count),
        )
        level = CarryLevel(
            input_digits=word // self._summed_choices,
            edges=edges,
            upper_count=len(carry_numbers),
            lower_count=len(carries),
            alphabet_size=word_count // self._summed_choices,
        )
        return level, tuple(carry_numbers)

    def _feeding(self, position: int | None) -> tuple[Array, Array]:
        """Return each family's signed digits of its constant here, and its number one level up."""
        fed_digits = np.zeros((2 * self._index_count, self._dimension), int)
        next_families = np.arange(2 * self._index_count)
        for leader, digits in self._fed_digits.items():
            if position is not None and position < len(digits):
                family = 2 * leader + 1
                fed_digits[family] = np.unravel_index(
                    digits[position], (self.base,) * self._dimension
                )
                fed_digits[family] *= self._constant_signs[leader]
                next_families[family] = self._family(leader, position + 1)
        return fed_digits, next_families


def _leaders(representatives: list[int], constants: list[Point]) -> list[int]:
    """Return for each index one with the same representative whose constant is nearly the same.

    Constants count as near if they differ by at most the number of indices, so that consecutive
    shifts have one leader.
    """
    leaders = [0] * len(constants)
    latest_leader: dict[int, int] = {}
    for index in sorted(range(len(constants)), key=constants.__getitem__):
        leader = latest_leader.get(representatives[index], index)
        distance = max(abs(a - b) for a, b in zip(constants[index], constants[leader], strict=True))
        if distance > len(constants):
            leader = index
        leaders[index] = latest_leader[representatives[index]] = leader
    return leaders


def _greatest_size(carries: tuple[_Carry, ...]) -> int:
    """Return the greatest absolute value in some carries, counting a negative one as 1 less.

    Floor division leaves -1 as it is, so a negative carry may stay 1 larger than a positive one.
    """
    return max(max(x, -x - 1) for carry in carries for place in carry for x in place[1:])
