"""Sequences that are computed term by term from others, because no automaton is known for them.

Counts and sums for them come from reading terms, and they have no limits.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.groups import Group
from rudin.algebra.integers import Coordinates, Point
from rudin.errors import InputError, LimitError
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.coercion import to_sequence

_NO_AUTOMATON = "with no automaton, as its parts have none in {}"


class Composed(Sequence):
    """A rule applied to the terms a n + b of some sequences that have no common numeration."""

    _parts: tuple[Sequence, ...]
    _rule: Callable[[list[Array]], Array]
    _letters: tuple[int, ...]
    _progression: tuple[int, int]

    def __init__(
        self,
        parts: Iterable[Sequence],
        rule: Callable[[list[Array]], Array],
        group: Group | None,
        letters: tuple[int, ...],
        progression: tuple[int, int] = (1, 0),
    ) -> None:
        vars(self).update(_parts=tuple(parts), _rule=rule, _progression=progression)
        vars(self).update(_letters=letters, group=group, dimension=1, name="")

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return super().alphabet if self.group else self._letters

    def describe(self) -> str:
        reason = _NO_AUTOMATON.format("one base or Pisot numeration")
        return f"derived sequence {self._alphabet_phrase}, {reason}"

    def _at(self, indices: list[Array]) -> Array:
        a, b = self._progression
        places = widened(indices[0], a + b + 1) * a + b
        return self._rule([u[places] for u in self._parts]).astype(self.dtype)

    def _window(self, shape: Point, start: Point) -> Array:
        a, b = self._progression
        if a == 1:
            terms = [u.terms(shape, start[0] + b) for u in self._parts]
            return self._rule(terms).astype(self.dtype)
        return self._at([_index_range_array(shape[0], start[0])])


def tuple_of(parts: Collection[Sequence], terms: list[Array]) -> Array:
    """Return the elements of the product of the groups whose components are these terms."""
    orders = [u._letter_group().order for u in parts]
    total = np.zeros(terms[0].shape, np.min_scalar_type(math.prod(orders)))
    for u, order, letters in zip(parts, orders, terms, strict=True):
        total = total * order + u._group_elements(letters).astype(total.dtype)
    return total


class Product(Composed):
    """The sequence of tuples (u_1(n), u_2(n), ...), over the product of the groups.

    If the bases of the factors are powers of one number, it has limits and verdicts like any
    automatic sequence. Otherwise no automaton computes it.

    Args:
        factors: sequences over groups, each in one dimension.
        name: what it is called in reports.

    >>> rudin.Product([rudin.load("rudin-shapiro"), rudin.load("queffelec:3")])[:8]
    array([0, 0, 0, 3, 1, 2, 3, 2], dtype=uint8)
    """

    factors: tuple[Sequence, ...]

    def __init__(self, factors: Iterable[SequenceLike], *, name: str = "") -> None:
        parts = tuple(map(to_sequence, factors))
        if not parts or any(u.dimension != 1 for u in parts):
            raise InputError("a product needs one or more sequences, each of dimension 1.")
        group = Group([n for u in parts for n in u._letter_group().factors])
        super().__init__(parts, partial(tuple_of, parts), group, ())
        vars(self).update(factors=parts, name=name)

    def describe(self) -> str:
        bases = "" if self._as_automatic() else ", " + _NO_AUTOMATON.format("powers of one base")
        return f"product of {len(self.factors)} sequences over {self.group}{bases}"

    def _as_automatic(self) -> Automatic | None:
        return self._automatic

    @cached_property
    def _automatic(self) -> Automatic | None:
        with suppress(LimitError):
            return self.factors[0].pair(*self.factors[1:])._as_automatic()
        return None


class Subsequence(Sequence):
    """A subsequence along a nonlinear index. Each of the `indices` maps n to one coordinate."""

    _whole: Sequence
    _indices: list[Callable[[Array], Array]]

    def __init__(self, whole: Sequence, indices: list[Callable[[Array], Array]]) -> None:
        vars(self).update(_whole=whole, _indices=indices, group=whole.group, dimension=1, name="")

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return self._whole.alphabet

    def describe(self) -> str:
        return f"subsequence {self._alphabet_phrase}, with no automaton, as its index is not linear"

    def _at(self, indices: list[Array]) -> Array:
        return np.asarray(self._whole[tuple(index(indices[0]) for index in self._indices)])

    def _window(self, shape: Point, start: Point) -> Array:
        return self._at([_index_range_array(shape[0], start[0])])

    def chunks(self, count: Coordinates, start: Coordinates | None = None) -> Iterator[Array]:
        pieces = super().chunks(count, start)
        (size,), (first,) = self._checked_box(count, start)
        if size:  # If the last index exceeds the limits, that is reported before any work is done.
            self.terms(1, first + size - 1)
        return pieces


def _index_range_array(count: int, start: int) -> Array:
    """Return `count` consecutive indices, in a dtype that holds them."""
    return widened(np.arange(count), start + 1) + start
