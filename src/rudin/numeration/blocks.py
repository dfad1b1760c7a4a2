"""The blocks of a morphism, and the digits of a number among them.

A *block* of height 0 is one term. A letter's block of height 1 is its code word, and its block of
height h + 1 joins those of height h of the letters in its image. The digits of n say which child to
take at each height, on the way down from the first letter's block to the term n. For the Fibonacci
word they are Zeckendorf's digits, and then a last digit within the code word.

Letters whose blocks are cut alike at all heights have one *shape*. The first letter has shape 0.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import components
from rudin.algebra.integers import Point
from rudin.algebra.number_fields import PerronRoot
from rudin.limits import hold, require
from rudin.numeration.schedule import Numeration

_HEIGHT_ENTRIES = 400  # to keep the lengths of one height takes the room of so many entries
_LENGTH_ENTRIES = 20  # and each length that of so many more, besides its digits


class Piece(NamedTuple):
    """A child within its block: which child it is, its shape, and the terms that it covers."""

    digit: int
    shape: int
    start: int
    end: int


@dataclass(frozen=True)
class Blocks(Numeration):
    """The `images` and the lengths of the code words, by shape. None of them is empty."""

    images: tuple[tuple[int, ...], ...]
    code_lengths: tuple[int, ...]
    _lengths: dict[int, list[int]] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def base(self) -> int:
        """A bound on the digits."""
        return max(*map(len, self.images), *self.code_lengths)

    def children(self, kind: int, height: int) -> tuple[int, ...]:
        """The shapes of the blocks of this height in a block one height up. Terms have shape 0."""
        return self.images[kind] if height else (0,) * self.code_lengths[kind]

    def lengths(self, height: int) -> list[int]:
        """The length of each shape's block."""
        known = self._lengths  # threads may fill it together, since they find the same
        if not known:
            known.update({0: [1] * len(self.images), 1: list(self.code_lengths)})
        while height not in known:
            top = len(known)
            below = known[top - 1]
            each = _LENGTH_ENTRIES + max(below).bit_length() // 128
            size = top * (_HEIGHT_ENTRIES + len(below) * each)
            what = f"an index with over {top} digits in the numeration of this morphism"
            require(size, "stored edges", what, "Use a smaller one")
            known[top] = [sum(map(below.__getitem__, image)) for image in self.images]
        return known[height]

    def pieces(self, shape: int, height: int) -> list[Piece]:
        """The blocks of this height in a block one height up."""
        lengths, found, start = self.lengths(height), [], 0
        for digit, child in enumerate(self.children(shape, height)):
            found.append(Piece(digit, child, start, start := start + lengths[child]))
        return found

    def height(self, n: int) -> int:
        """The least height from 1 at which the first block holds the term n."""
        top = max(1, len(self._lengths) - 1)
        while self.lengths(top)[0] <= n:
            top += 1
        return bisect_right(range(top), n, 1, key=lambda height: self._lengths[height][0])

    def natural_length(self, most: int) -> int:
        """The length of the longest first block with at most so many terms, as 2^j is in base 2."""
        return self.lengths(self.height(most) - 1)[0]

    def digits(self, point: Point, width: int = 0) -> list[int]:
        """The digits of a number, lowest first, padded with zeros to `width`."""
        (n,), found, shape = point, [], 0
        top = self.height(n)
        for height in range(top - 1, 0, -1):
            digit, lengths, children = 0, self._lengths[height], self.images[shape]
            while n >= lengths[children[digit]]:
                n, digit = n - lengths[children[digit]], digit + 1
            found.append(digit)
            shape = children[digit]
        return [n, *found[::-1]] + [0] * (width - top)

    def value(self, digits: list[int]) -> Point:
        """The number with these digits, lowest first."""
        n, shape = 0, 0
        for height in reversed(range(len(digits))):
            _, shape, start, _ = self.pieces(shape, height)[digits[height]]
            n += start
        return (n,)

    def starts(self, height: int) -> Array:
        """[shape, digit]: where each block of this height starts in its parent, or the end."""
        hold(len(self.images) * self.base)
        table = np.empty((len(self.images), self.base), object)
        for shape, row in enumerate(table):
            pieces = self.pieces(shape, height)
            row[:] = [p.start for p in pieces] + [pieces[-1].end] * (self.base - len(pieces))
        return table

    @cached_property
    def growing(self) -> list[bool]:
        """Whose blocks grow without bound.

        The others come to letters that only follow each other round a cycle.
        """
        successors = [list(image) for image in self.images]
        found = [False] * len(successors)
        for members in reversed(components(successors, range(len(successors)))):
            below = [child for shape in members for child in successors[shape]]
            recurs = len(members) > 1 or members[0] in below
            grows = any(found[child] for child in below) or (recurs and len(below) > len(members))
            for shape in members:
                found[shape] = grows
        return found

    @cached_property
    def perron_root(self) -> PerronRoot:
        """The factor by which the longest blocks grow."""
        return PerronRoot.of(incidence_matrix(self.images))

    @cached_property
    def recurrence(self) -> tuple[int, ...] | None:
        """That of all lengths from the height 1, if it is a Pisot number's times a power of x."""
        root = self.perron_root
        for delay in range(len(self.images) + 1) if root.is_pisot else ():
            polynomial = (0,) * delay + root.polynomial
            lengths = np.array([self.lengths(1 + j) for j in range(len(polynomial))], object)
            if not (np.array(polynomial, object) @ lengths).any():
                return polynomial
        return None

    @property
    def is_pisot(self) -> bool:
        """Whether the lengths come to obey the recurrence of a Pisot number's least polynomial."""
        return self.recurrence is not None


def incidence_matrix(images: tuple[tuple[int, ...], ...]) -> Array:
    """[a, b]: how often the image of a has the letter b."""
    hold(len(images) ** 2)
    return np.array([np.bincount(image, minlength=len(images)) for image in images])
