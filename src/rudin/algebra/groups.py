"""Finite abelian groups, with elements numbered in mixed radix."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rudin.algebra.arrays import MAX_AXES, Array
from rudin.algebra.integers import factorise, integer
from rudin.errors import InputError, quoted
from rudin.limits import require


@dataclass(frozen=True, init=False, repr=False)
class Group:
    """A finite abelian group, as a product of cyclic ones.

    `factors` holds their orders. An element is a number, which its coordinates spell with the first
    factor most significant.

    Args:
        group: like "Z2", "Z2xZ4", "Z3^2", 6 or [2, 4]. Wherever a group is asked for, these forms
            will do.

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
        factors = tuple(integer(n, "the order of a cyclic factor", 1) for n in given)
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
        """The coordinates of elements, along a new last axis."""
        return np.stack(np.unravel_index(elements, self.factors), axis=-1)

    def element(self, coordinates: Any) -> Array:
        """The elements with these coordinates (last axis), each taken modulo its factor."""
        reduced = np.moveaxis(np.asarray(coordinates) % self.factors, -1, 0)
        return np.asarray(np.ravel_multi_index(tuple(reduced), self.factors))

    def add(self, a: Any, b: Any) -> Array:
        """a + b, elementwise."""
        return self._combine(a, b, np.add)

    def subtract(self, a: Any, b: Any) -> Array:
        """a - b, elementwise."""
        return self._combine(a, b, np.subtract)

    def _combine(self, a: Any, b: Any, operation: np.ufunc) -> Array:
        a, b = np.asarray(a, np.int64), np.asarray(b, np.int64)
        if max(self.factors) == 2:
            return np.asarray(a ^ b)
        total, place = operation(a, b) % self.factors[-1], self.factors[-1]
        for n in self.factors[-2::-1]:
            total += operation(a // place, b // place) % n * place
            place *= n
        return np.asarray(total)

    def phase(self, character: int, elements: Any) -> Array:
        """The t with chi(g) = exp(2 pi i t / exponent), for each element g.

        Character (c_1, ...) sends (g_1, ...) to exp(2 pi i sum c_j g_j / n_j).

        @private
        """
        require_character(self, character)
        steps = self.coordinates(character) * [self.exponent // n for n in self.factors]
        return np.asarray(self.coordinates(elements) @ steps % self.exponent)

    def generated(self, elements: Array) -> Array:
        """The elements of the subgroup that these generate. @private"""
        inside = np.arange(self.order) == 0
        while len(elements := elements[~inside[elements]]):
            step = elements[0]
            for _ in range(self.exponent.bit_length()):
                inside[self.add(np.flatnonzero(inside), step)] = True
                step = self.add(step, step)
        return np.flatnonzero(inside)

    def check(self, elements: Array, what: str) -> None:
        """Refuse an array with an entry outside the group. @private"""
        if elements.min(initial=0) < 0 or int(elements.max(initial=0)) >= self.order:
            outside = (elements < 0) | (elements >= self.order)
            place = tuple(np.argwhere(outside)[0].tolist())
            raise InputError(
                f"{what}: the entry {elements[place]} at {list(place)} is outside the group "
                f"{self}. Use 0 to {self.order - 1}, or give a larger group."
            )


GroupLike: TypeAlias = Group | str | int | Iterable[int]


def require_character(group: Group, character: int) -> None:
    """Refuse a number that no character of the group has."""
    if not 0 <= integer(character, "a character") < group.order:
        raise InputError(
            f"{group} has no character {quoted(character)}. Use 0 to {group.order - 1}."
        )


def exponents_under(group: Group, character: int) -> Array:
    """For each element in order, the t with chi(g) = exp(2 pi i t / exponent)."""
    return group.phase(character, np.arange(group.order))


def least_order(exponents: Array, order: int) -> tuple[Array, int]:
    """The same roots of unity as powers of the root of least order, and that order.

    >>> least_order(np.array([0, 2, 4]), 6)
    (array([0, 1, 2]), 3)
    """
    common = math.gcd(order, int(np.gcd.reduce(exponents, axis=None)))
    return exponents // common, order // common


def least_exponents(group: Group, character: int) -> tuple[Array, int]:
    """The character at each element as a power of the root of least order, and that order."""
    return least_order(exponents_under(group, character), group.exponent)


def zero_bordered(matrix: Array, group: Group) -> Array:
    """The matrix with a constant added to each column and row, so that the first of each is 0."""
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
    """One group of each isomorphism type, by invariant factors.

    >>> abelian_groups(12)
    [Group('Z12'), Group('Z2xZ6')]
    """

    def chains(n: int, least: int) -> list[list[int]]:
        starts = [
            d for d in range(max(least, 2), math.isqrt(n) + 1) if d % least == n % (d * d) == 0
        ]
        return [[n]] + [[d, *rest] for d in starts for rest in chains(n // d, d)]

    return [Group(chain) for chain in chains(order, 1)]


def maps_onto(group: Group, image: Group) -> bool:
    """Whether `image` is a quotient: no prime power divides more of its factors.

    >>> maps_onto(Group("Z2xZ6"), Group("Z6")), maps_onto(Group("Z2xZ2"), Group("Z4"))
    (True, False)
    """
    powers = (p**e for p, most in factorise(image.exponent).items() for e in range(1, most + 1))
    return all(
        sum(n % power == 0 for n in image.factors) <= sum(n % power == 0 for n in group.factors)
        for power in powers
    )
