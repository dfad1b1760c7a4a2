"""Finite abelian groups and their characters. Elements are numbered in mixed radix."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rudin.algebra.arrays import MAX_AXES, Array
from rudin.algebra.integers import check_integer, factorise
from rudin.errors import InputError, quoted
from rudin.limits import require


@dataclass(frozen=True, init=False, repr=False)
class Group:
    """A finite abelian group, given as a product of cyclic groups.

    `factors` holds their orders. An element is a number, whose digits in that mixed radix are its
    coordinates. The first coordinate is the most significant.

    Args:
        group: a text such as "Z2", "Z2xZ4" or "Z3^2", an order such as 6, or a list of orders such
            as [2, 4]. Every function that takes a group accepts these forms.

    >>> G = rudin.Group("Z2xZ4")
    >>> G.order, int(G.element((1, 2))), int(G.add(6, 7))
    (8, 6, 1)
    >>> G.coordinates(6), int(G.subtract(0, 1))
    (array([1, 2]), 3)
    """

    factors: tuple[int, ...]

    def __init__(self, group: "GroupLike") -> None:
        if isinstance(group, Group):
            given: Iterable[Any] = group.factors
        elif isinstance(group, str):
            given = _parse(group)
        else:
            given = group if isinstance(group, Iterable) else [group]
        factors = tuple(check_integer(n, "the order of a cyclic factor", 1) for n in given)
        if not 1 <= len(factors) <= MAX_AXES:
            raise InputError(f"a group has 1 to {MAX_AXES} cyclic factors, like Z2 or Z2xZ4.")
        require(math.prod(factors), "group elements", "this group", "Use a smaller group")
        object.__setattr__(self, "factors", factors)

    def __str__(self) -> str:
        if len(self.factors) > 2 and len(set(self.factors)) == 1:
            return f"Z{self.factors[0]}^{len(self.factors)}"
        return "x".join(f"Z{n}" for n in self.factors)

    def __repr__(self) -> str:
        return f"Group('{self}')"

    @cached_property
    def order(self) -> int:
        """The number of elements."""
        return math.prod(self.factors)

    @property
    def exponent(self) -> int:
        """The least common multiple of the orders of the elements."""
        return math.lcm(*self.factors)

    def coordinates(self, elements: Any) -> Array:
        """Return the coordinates of some elements, along a new last axis."""
        return np.stack(np.unravel_index(elements, self.factors), axis=-1)

    def element(self, coordinates: Any) -> Array:
        """Return the elements whose coordinates lie along the last axis.

        These are reduced first.
        """
        reduced = np.moveaxis(np.asarray(coordinates) % self.factors, -1, 0)
        return np.asarray(np.ravel_multi_index(tuple(reduced), self.factors))

    def add(self, a: Any, b: Any) -> Array:
        """Return a + b, elementwise."""
        return self._combine(a, b, np.add)

    def subtract(self, a: Any, b: Any) -> Array:
        """Return a - b, elementwise."""
        return self._combine(a, b, np.subtract)

    def _combine(self, a: Any, b: Any, operation: np.ufunc) -> Array:
        a, b = np.asarray(a, np.int64), np.asarray(b, np.int64)
        if max(self.factors) == 2:
            return np.asarray(a ^ b)
        total, place_value = operation(a, b) % self.factors[-1], self.factors[-1]
        for n in self.factors[-2::-1]:
            total += operation(a // place_value, b // place_value) % n * place_value
            place_value *= n
        return np.asarray(total)

    def _character_exponents(self, character: int, elements: Any) -> Array:
        """Return for each element g the t with chi(g) = exp(2 pi i t / exponent).

        The character with the coordinates (c_1, ...) sends (g_1, ...) to exp(2 pi i sum c_j g_j /
        n_j).
        """
        require_character(self, character)
        multipliers = self.coordinates(character) * [self.exponent // n for n in self.factors]
        return np.asarray(self.coordinates(elements) @ multipliers % self.exponent)

    def _subgroup_generated_by(self, elements: Array) -> Array:
        """Return the elements of the subgroup that these elements generate."""
        is_member = np.arange(self.order) == 0
        while len(elements := elements[~is_member[elements]]):
            # Adding g, 2g, 4g, ... in turn adds every multiple of g.
            multiple = elements[0]
            for _ in range(self.exponent.bit_length()):
                is_member[self.add(np.flatnonzero(is_member), multiple)] = True
                multiple = self.add(multiple, multiple)
        return np.flatnonzero(is_member)

    def _check_elements(self, elements: Array, what: str) -> None:
        """Raise an InputError if an array has an entry that is no element of the group."""
        if elements.min(initial=0) < 0 or int(elements.max(initial=0)) >= self.order:
            outside = (elements < 0) | (elements >= self.order)
            position = tuple(np.argwhere(outside)[0].tolist())
            raise InputError(
                f"{what}: the entry {elements[position]} at {list(position)} is outside the group "
                f"{self}. Use 0 to {self.order - 1}, or give a larger group."
            )


GroupLike: TypeAlias = Group | str | int | Iterable[int]


def require_character(group: Group, character: int) -> None:
    """Raise an InputError unless the number is that of a character of the group."""
    if not 0 <= check_integer(character, "a character") < group.order:
        raise InputError(
            f"{group} has no character {quoted(character)}. Use 0 to {group.order - 1}."
        )


def character_exponents(group: Group, character: int) -> Array:
    """Return for every element g of the group the t with chi(g) = exp(2 pi i t /
    group.exponent).
    """
    return group._character_exponents(character, np.arange(group.order))


def reduce_order(exponents: Array, order: int) -> tuple[Array, int]:
    """Return the same roots of unity as exponents for the least possible order, and that order.

    >>> reduce_order(np.array([0, 2, 4]), 6)
    (array([0, 1, 2]), 3)
    """
    common = math.gcd(order, int(np.gcd.reduce(exponents, axis=None)))
    return exponents // common, order // common


def reduced_character_exponents(group: Group, character: int) -> tuple[Array, int]:
    """Return a character's exponent at every element for the least possible order, and
    that order.
    """
    return reduce_order(character_exponents(group, character), group.exponent)


def normalise_first_row_and_column(matrix: Array, group: Group) -> Array:
    """Add a constant to each row and column of a matrix, so that the first row and column are 0."""
    matrix = group.subtract(matrix, matrix[:1])
    return group.subtract(matrix, matrix[:, :1])


def _parse(text: str) -> list[int]:
    factors: list[int] = []
    for part in re.split("[x\u00d7*]", "".join(text.lower().split())):
        match = re.fullmatch(r"[zc]_?([0-9]{1,18})(?:\^([0-9]{1,3}))?", part)
        if not match:
            raise InputError(f"{quoted(text)} is not a group. Write it like Z2, Z6, Z2xZ4 or Z3^2.")
        factors += [int(match[1])] * int(match[2] or 1)
    return factors


def abelian_groups(order: int) -> list[Group]:
    """Return one abelian group of this order for each isomorphism type, by its invariant factors.

    >>> abelian_groups(12)
    [Group('Z12'), Group('Z2xZ6')]
    """

    def divisor_chains(n: int, least: int) -> list[list[int]]:
        """Return the lists d_1 | d_2 | ... with the product n, where `least` divides d_1."""
        first_factors = [
            d for d in range(max(least, 2), math.isqrt(n) + 1) if d % least == n % (d * d) == 0
        ]
        return [[n]] + [[d, *rest] for d in first_factors for rest in divisor_chains(n // d, d)]

    return [Group(chain) for chain in divisor_chains(order, 1)]


def maps_onto(group: Group, image: Group) -> bool:
    """Return whether `image` is isomorphic to a quotient of the group.

    It is if no prime power divides more of its cyclic factors than of the group's.

    >>> maps_onto(Group("Z2xZ6"), Group("Z6")), maps_onto(Group("Z2xZ2"), Group("Z4"))
    (True, False)
    """
    powers = (
        p**e
        for p, multiplicity in factorise(image.exponent).items()
        for e in range(1, multiplicity + 1)
    )
    return all(
        sum(n % power == 0 for n in image.factors) <= sum(n % power == 0 for n in group.factors)
        for power in powers
    )
