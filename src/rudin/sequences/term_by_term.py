"""Sequences without an automaton. Their counts come from reading terms, and they have no limits."""

import math
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, narrowed, read_only, widened
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Coordinates, Point, check_integer
from rudin.errors import InputError, LimitError
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import PREVIEW, Sequence, SequenceLike, letter_group, sequence

_NO_AUTOMATON = "with no automaton, as its parts have none in {}"


class Composed(Sequence):
    """A rule applied to the terms a n + b of some sequences that no one automaton reads."""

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
        return f"derived sequence {self._over}, {reason}"

    def _at(self, indices: list[Array]) -> Array:
        a, b = self._progression
        places = widened(indices[0], a + b + 1) * a + b
        return self._rule([u[places] for u in self._parts]).astype(self.dtype)

    def _window(self, shape: Point, start: Point) -> Array:
        a, b = self._progression
        if a == 1:
            terms = [u.terms(shape, start[0] + b) for u in self._parts]
            return self._rule(terms).astype(self.dtype)
        return self._at([_run(shape[0], start[0])])


def tuple_of(parts: Collection[Sequence], terms: list[Array]) -> Array:
    """The elements of the product of the groups that have these terms for their parts."""
    orders = [u.letter_group().order for u in parts]
    total = np.zeros(terms[0].shape, np.min_scalar_type(math.prod(orders)))
    for u, order, letters in zip(parts, orders, terms, strict=True):
        total = total * order + u.elements(letters).astype(total.dtype)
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
        parts = tuple(map(sequence, factors))
        if not parts or any(u.dimension != 1 for u in parts):
            raise InputError("a product needs one or more sequences, each of dimension 1.")
        group = Group([n for u in parts for n in u.letter_group().factors])
        super().__init__(parts, partial(tuple_of, parts), group, ())
        vars(self).update(factors=parts, name=name)

    def describe(self) -> str:
        bases = "" if self.as_automatic() else ", " + _NO_AUTOMATON.format("powers of one base")
        return f"product of {len(self.factors)} sequences over {self.group}{bases}"

    def as_automatic(self) -> Automatic | None:
        return self._automatic

    @cached_property
    def _automatic(self) -> Automatic | None:
        with suppress(LimitError):
            return self.factors[0].pair(*self.factors[1:]).as_automatic()
        return None


class Subsequence(Sequence):
    """A sequence along indices that are not linear. `indices` takes n to each coordinate."""

    _whole: Sequence
    _indices: list[Callable[[Array], Array]]

    def __init__(self, whole: Sequence, indices: list[Callable[[Array], Array]]) -> None:
        vars(self).update(_whole=whole, _indices=indices, group=whole.group, dimension=1, name="")

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return self._whole.alphabet

    def describe(self) -> str:
        return f"subsequence {self._over}, with no automaton, as its index is not linear"

    def _at(self, indices: list[Array]) -> Array:
        return np.asarray(self._whole[tuple(index(indices[0]) for index in self._indices)])

    def _window(self, shape: Point, start: Point) -> Array:
        return self._at([_run(shape[0], start[0])])

    def chunks(self, count: Coordinates, start: Coordinates | None = None) -> Iterator[Array]:
        pieces, ((size,), (first,)) = super().chunks(count, start), self.box(count, start)
        if size:  # if the last index is past the limits, that is said before any work
            self.terms(1, first + size - 1)
        return pieces


def _run(count: int, start: int) -> Array:
    """So many indices in a row."""
    return widened(np.arange(count), start + 1) + start


class TermList(Sequence):
    """Finitely many terms, held in `values`, the first of which is u(`offset`).

    A list has counts, sidelobes, sums and measures, but no limits or verdicts; `identify` fits a
    rule to it.

    Args:
        values: the terms, as integers.
        offset: the first index, which may be negative.
        group: the group of the terms, as for `Automaton`.
        name: what it is called in reports.

    >>> rudin.TermList([0, 1, 1, 0], offset=1)[2:4]
    array([1, 1], dtype=uint8)
    """

    values: Array
    offset: int

    def __init__(
        self, values: Any, *, offset: int = 0, group: GroupLike | None = None, name: str = ""
    ) -> None:
        terms = integer_array(values, "the terms")
        if terms.ndim != 1 or not terms.size:
            raise InputError("the terms must be one flat list, with at least one entry.")
        vars(self).update(
            values=read_only(terms),
            offset=check_integer(offset, "the first index"),
            group=letter_group(_letters(terms), group),
            dimension=1,
            name=name,
        )

    @property
    def _counts_from_1(self) -> bool:
        return False  # such a list is as likely to hold amplitudes

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return super().alphabet if self.group else tuple(_letters(self.values).tolist())

    @property
    def _lead(self) -> str:
        file = shlex.quote(self.name or "FILE")
        return (
            f"To seek its rule: rudin identify {file} --automaton. To measure its terms as they "
            f"are: rudin analyze {file}, or rudin plot spectrum {file} -o spectrum.png."
        )

    def describe(self) -> str:
        return f"list of {len(self.values)} terms from n = {brief_text(self.offset)}, {self._over}"

    @property
    def span(self) -> tuple[int, int]:
        return self.offset, self.offset + len(self.values)

    def preview(self) -> Array:
        return self.values[:PREVIEW]

    def iterate(self, start: int | None = None) -> Iterator[int]:
        first = self.offset if start is None else check_integer(start, "the start")
        rest: list[int] = self.terms(max(1, self.span[1] - first), first).tolist()
        return iter(rest)

    def _at(self, indices: list[Array]) -> Array:
        for end in (indices[0].min(), indices[0].max()) if indices[0].size else ():
            self.terms(1, int(end))  # refuses an index outside the list
        places = widened(indices[0], abs(self.offset) + 1) - self.offset
        return np.asarray(self.values[places.astype(np.int64)].astype(self.dtype))

    def _window(self, shape: Point, start: Point) -> Array:
        first = start[0] - self.offset
        if first < 0 or first + shape[0] > len(self.values):
            raise InputError(
                f"the list holds u({brief_text(self.offset)}) to "
                f"u({brief_text(self.offset + len(self.values) - 1)}) only. Ask for terms "
                "within it."
            )
        return self.values[first : first + shape[0]].astype(self.dtype)


def _letters(terms: Array) -> Array:
    """The distinct terms in order. In a small type they sort much faster."""
    return np.unique(narrowed(terms))
