"""The supertiles of a morphic word, and the Dumont-Thomas digits of a number.

Let the word be tau(sigma^omega(a)), where neither the morphism sigma nor the coding tau erases a
letter. The supertile of the letter b at level h >= 1 is tau(sigma^(h-1)(b)). Its subtiles are the
supertiles of level h - 1 of the letters in sigma(b). A supertile of level 0 is a single term.

The digits of n say which subtile contains the term n, at each level on the way down from the first
supertile (Dumont and Thomas, 1989). For the Fibonacci word they are Zeckendorf's digits, followed
by a last digit for the position within the code word.

Only lengths matter here. So letters whose supertiles are subdivided alike at every level have one
*type*, and the first letter has the type 0.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import strong_components
from rudin.algebra.integers import Point
from rudin.algebra.numbers.number_fields import PerronRoot
from rudin.limits import check_memory, require
from rudin.numeration.system import Numeration

# The lengths of all levels are kept. These are their overheads in memory, in entries of 8 bytes.
_ENTRIES_PER_LEVEL = 400
_ENTRIES_PER_LENGTH = 20


class Subtile(NamedTuple):
    """A subtile within its parent: its digit, its type, and the positions start <= n < end."""

    digit: int
    type: int
    start: int
    end: int


@dataclass(frozen=True)
class Supertiles(Numeration):
    """The lengths and the subdivision of all supertiles.

    Attributes:
        images: for each type, the types of the letters in its image.
        code_lengths: for each type, the length of its code word.
    """

    images: tuple[tuple[int, ...], ...]
    code_lengths: tuple[int, ...]
    _lengths: dict[int, list[int]] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def base(self) -> int:
        return max(*map(len, self.images), *self.code_lengths)

    def subtile_types(self, parent_type: int, level: int) -> tuple[int, ...]:
        # Single terms have the type 0.
        return self.images[parent_type] if level > 0 else (0,) * self.code_lengths[parent_type]

    def lengths(self, level: int) -> list[int]:
        """Return the length of the supertile of each type at this level."""
        # Threads may fill this cache together, since they all compute the same values.
        known = self._lengths
        if not known:
            known.update({0: [1] * len(self.images), 1: list(self.code_lengths)})
        while level not in known:
            next_level = len(known)
            below = known[next_level - 1]
            entries_per_type = _ENTRIES_PER_LENGTH + max(below).bit_length() // 128
            entries = next_level * (_ENTRIES_PER_LEVEL + len(below) * entries_per_type)
            what = f"an index with over {next_level} digits in the numeration of this morphism"
            require(entries, "stored edges", what, "Use a smaller one")
            known[next_level] = [sum(map(below.__getitem__, image)) for image in self.images]
        return known[level]

    def subtiles(self, parent_type: int, level: int) -> list[Subtile]:
        """Return the subtiles of this level in a supertile of the next level."""
        lengths, subtiles, start = self.lengths(level), [], 0
        for digit, subtile_type in enumerate(self.subtile_types(parent_type, level)):
            end = start + lengths[subtile_type]
            subtiles.append(Subtile(digit, subtile_type, start, end))
            start = end
        return subtiles

    def digit_count(self, n: int) -> int:
        """Return the least level h >= 1 whose first supertile contains the term n."""
        high_enough = max(1, len(self._lengths) - 1)
        while self.lengths(high_enough)[0] <= n:
            high_enough += 1
        return bisect_right(range(high_enough), n, 1, key=lambda level: self._lengths[level][0])

    def supertile_length_at_most(self, bound: int) -> int:
        return self.lengths(self.digit_count(bound) - 1)[0]

    def digits(self, point: Point, width: int = 0) -> list[int]:
        (position,) = point
        digit_count = self.digit_count(position)
        leading_digits, current_type = [], 0
        for level in range(digit_count - 1, 0, -1):
            lengths, subtile_types = self._lengths[level], self.images[current_type]
            digit = 0
            while position >= lengths[subtile_types[digit]]:
                position -= lengths[subtile_types[digit]]
                digit += 1
            leading_digits.append(digit)
            current_type = subtile_types[digit]
        # What is left is the position within the code word.
        return [position, *reversed(leading_digits)] + [0] * (width - digit_count)

    def value(self, digits: list[int]) -> Point:
        n, current_type = 0, 0
        for level in reversed(range(len(digits))):
            subtile = self.subtiles(current_type, level)[digits[level]]
            n += subtile.start
            current_type = subtile.type
        return (n,)

    def digit_values(self, level: int) -> Array:
        """Return where each subtile of this level starts, as an array [parent type, digit].

        A digit for which the parent has no subtile gets the length of the parent.
        """
        check_memory(len(self.images) * self.base)
        table = np.empty((len(self.images), self.base), object)
        for parent_type, row in enumerate(table):
            subtiles = self.subtiles(parent_type, level)
            row[:] = subtiles[-1].end
            row[: len(subtiles)] = [subtile.start for subtile in subtiles]
        return table

    @cached_property
    def growing(self) -> list[bool]:
        """For each type, whether the lengths of its supertiles tend to infinity.

        A strongly connected component of types grows if it leads to a growing type, or if it has a
        cycle and some image in it has more than one letter.
        """
        successors = [list(image) for image in self.images]
        is_growing = [False] * len(successors)
        for component in reversed(strong_components(successors, range(len(successors)))):
            letters = [letter for member in component for letter in successors[member]]
            has_a_cycle = len(component) > 1 or component[0] in letters
            grows_itself = has_a_cycle and len(letters) > len(component)
            grows = grows_itself or any(is_growing[letter] for letter in letters)
            for member in component:
                is_growing[member] = grows
        return is_growing

    @cached_property
    def perron_root(self) -> PerronRoot:
        """The spectral radius of the incidence matrix."""
        return PerronRoot.of(incidence_matrix(self.images))

    @cached_property
    def pisot_polynomial(self) -> tuple[int, ...] | None:
        """The polynomial x^j P(x) whose recurrence all lengths obey from level 1, constant first.

        Here P is the minimal polynomial of the Perron root, and j is as small as possible. The
        result is None if there is no such j, or if the root is no Pisot number.
        """
        root = self.perron_root
        if not root.is_pisot:
            return None
        for delay in range(len(self.images) + 1):
            polynomial = (0,) * delay + root.polynomial
            lengths = np.array([self.lengths(1 + j) for j in range(len(polynomial))], object)
            if not (np.array(polynomial, object) @ lengths).any():
                return polynomial
        return None

    @property
    def is_pisot(self) -> bool:
        return self.pisot_polynomial is not None


def incidence_matrix(images: tuple[tuple[int, ...], ...]) -> Array:
    """Return the matrix whose entry [a, b] is the number of letters b in the image of a."""
    check_memory(len(images) ** 2)
    return np.array([np.bincount(image, minlength=len(images)) for image in images])
