"""What every numeration gives the engine: the digits of some indices, from the top down.

Cut the last digits off every variable. What they still add to the indices is a small *carry*. A
`Cut` leads from the carries at one height to those one height down, and gives each index its digit.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, Protocol

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.number_fields import PerronRoot
from rudin.algebra.sparse import Sparse
from rudin.limits import hold
from rudin.numeration.indices import Question


class Numeration(Protocol):
    """A way to write numbers by digits: base k in d dimensions, or that of a morphism.

    The numbers with some first digits make a *block*, whose *kind* says how it is cut further.
    """

    @property
    def base(self) -> int:
        """A bound on the digits, on one axis."""

    @property
    def dimension(self) -> int:
        """How many coordinates a point has."""

    @property
    def one(self) -> int:
        """The digit that zeros follow in the length of a first block, on every axis."""

    @property
    def last_digits(self) -> int:
        """1 if a last digit gives the place in a code word; else 0."""

    @property
    def silent_digits(self) -> int:
        """1 if the last digit is always 0, and so is not shown; else 0."""

    @property
    def perron_root(self) -> PerronRoot:
        """The factor by which the blocks grow on one axis."""

    @property
    def is_pisot(self) -> bool:
        """Whether finitely many carries serve all heights."""

    def natural_length(self, most: int) -> int:
        """The greatest length of a first block that is at most this."""

    def digits(self, n: Point, width: int = 0) -> list[int]:
        """The digits of a point, lowest first, padded with zeros to `width`."""

    def value(self, digits: list[int]) -> Point:
        """The point with these digits."""

    def longest(self, height: int) -> int:
        """How many points the largest block of a height holds."""

    def children(self, kind: int, height: int) -> tuple[int, ...]:
        """The kinds of the blocks of this height in a block one height up."""

    def starts(self, height: int) -> Array:
        """[kind, digit]: what a digit at this height adds to a number. One row may serve all."""

    def extended(self, prefix: Point) -> list[Point]:
        """A prefix after each digit that may follow it. The empty one is all zeros."""

    def class_of(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """What prefixes must share to stand for each other. It settles that of their children."""

    def completed(self, prefix: Point) -> list[Point]:
        """The point that a prefix is, or those that last digits make of it, if there are such."""

    def to_json(self) -> dict[str, Any]:
        """What another program needs to find the digits of a number."""

    def schedule(self, question: Question) -> "Schedule":
        """The cuts for a question."""


class Moves(NamedTuple):
    """The edges down from one height under one digit that is read, sorted by upper carry."""

    upper: Array
    lower: Array
    places: Array  # [edge, place]: the same index's place in the upper carry; one row may do
    digits: Array  # [edge, place]


@dataclass(frozen=True, eq=False)
class Cut:
    """One height. Each edge has a digit that is `read`, and the parts of its `Moves`."""

    read: Array
    edges: Moves
    uppers: int  # how many carries there are above
    lowers: int
    branches: int  # a bound on the digit that is read
    children: list[list[int]] | None = None  # of each kind of block, unless all are cut alike

    @cached_property
    def _by_digit(self) -> list[Array]:
        order = (self.read.astype(int) * self.uppers + self.edges.upper).argsort(kind="stable")
        return np.split(order, np.bincount(self.read, minlength=self.branches).cumsum()[:-1])

    def moves(self, digit: int) -> Moves:
        """The edges with this digit that is read."""
        return self.only(self._by_digit[digit]).edges

    @cached_property
    def in_rounds(self) -> list[tuple[Array, ...]]:
        """The edges with their digits that are read, in sets where no two share end and digit."""
        ends = Sparse(
            (self.lowers * self.branches, len(self.read)),
            self.edges.lower.astype(int) * self.branches + self.read,
            np.arange(len(self.read)),
        )
        return [(*self.only(own).edges, self.read[own]) for _, own, _ in ends.rounds]

    def only(self, chosen: Array) -> "Cut":
        """The cut with some of its edges."""
        upper, lower, places, digits = self.edges
        places = places if len(places) < len(upper) else places[chosen]
        edges = Moves(upper[chosen], lower[chosen], places, digits[chosen])
        return Cut(self.read[chosen], edges, self.uppers, self.lowers, self.branches, self.children)

    def following(self, kind: int, kinds: int) -> list[int]:
        """The kind after each digit. If all blocks are alike, it is a residue modulo `kinds`."""
        if self.children is not None:
            return self.children[kind]
        return [(kind * self.branches + digit) % kinds for digit in range(self.branches)]


@dataclass(frozen=True, eq=False)
class Schedule:
    """The `cuts` from height 0 up, and the `top` that serves all greater heights, if one does."""

    numeration: Numeration  # of what is read
    cuts: list[Cut]
    top: Cut | None
    final_places: list[int]  # of each index, at height 0
    final: int = 0  # the carry there
    height: int = 0  # so many digits are read at least
    bound_digits: list[list[int]] = field(default_factory=list)  # of each bound, by height
    bounded: int = 0  # so many indices come first, and have bounds
    summed: int = 0  # how many digits the summed variables have together, if always as many

    def at(self, height: int) -> Cut:
        """The cut that leads down to this height."""
        cut = self.cuts[height] if height < len(self.cuts) else self.top
        assert cut is not None, "these carries are for one height"
        return cut

    @property
    def highest(self) -> Cut:
        """The cut for leading zeros."""
        return self.top or self.cuts[-1]

    def at_top(self, origin: Point) -> tuple[int, list[int]]:
        """The carry before any digit, and an index for each of its places."""
        return 0, self.final_places

    @cached_property
    def all_heights(self) -> "Schedule":
        """The same with one cut, which has the carries of every height, the top's first.

        It serves an automaton that does not know how many digits are still to come.
        """
        if not self.cuts:
            return self
        parts = [self.at(len(self.cuts)), *self.cuts[::-1]]
        firsts = [0, *accumulate(part.lowers for part in parts)]
        width = max(part.edges.digits.shape[1] for part in parts)
        hold(firsts[-1] + 2 * width * sum(len(part.read) for part in parts), "stored edges")
        moved = []
        for (upper, lower, places, digits), above, below in zip(
            (part.edges for part in parts), [0, *firsts], firsts, strict=False
        ):
            padded = np.minimum(range(width), digits.shape[1] - 1)
            places = np.broadcast_to(places, digits.shape)
            moved.append((upper + above, lower + below, places[:, padded], digits[:, padded]))
        edges = Moves(*map(np.concatenate, zip(*moved, strict=True)))
        read = np.concatenate([part.read for part in parts])
        whole = Cut(read, edges, firsts[-1], firsts[-1], parts[0].branches)
        return replace(self, cuts=[], top=whole, final=firsts[-2] + self.final, height=0)
