"""What the engine needs to know about a numeration system.

There are two kinds: base k in d dimensions, and the Dumont-Thomas numeration of a morphism. Both
are described in the language of substitution tilings:

- The numbers that share all but their last h digits form a *supertile* of *level* h. In base k
  that is an interval of length k^h, or a cube with that side.
- A supertile of level h + 1 is a row of supertiles of level h, its *subtiles*. A digit says which
  of them contains the number.
- The *type* of a supertile determines how it is subdivided. In base k there is one type.

In d dimensions a *digit* is a column of d digits, and the columns are numbered lexicographically.
"""

from collections.abc import Hashable
from typing import Any, Protocol

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.algebra.numbers.number_fields import PerronRoot
from rudin.numeration.indices import IndexSystem
from rudin.numeration.transducer import CarryTransducer


class Numeration(Protocol):
    """A way to write nonnegative integers, or points with such coordinates, by digits."""

    @property
    def base(self) -> int:
        """One more than the greatest digit on one axis."""

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point."""

    @property
    def unit_digit(self) -> int:
        """The digit that is 1 on every axis. Followed by zeros, it gives a supertile's size."""

    @property
    def code_digits(self) -> int:
        """The number of final digits that give the position within a code word, which is 0 or 1."""

    @property
    def hidden_digits(self) -> int:
        """The number of final digits that are always 0, and are therefore not shown to users."""

    @property
    def perron_root(self) -> PerronRoot:
        """The factor by which the supertiles grow along one axis from each level to the next."""

    @property
    def is_base_k(self) -> bool:
        """Whether this is an integer base, in which uniform digits give a uniform number."""

    @property
    def is_pisot(self) -> bool:
        """Whether this is a Pisot numeration, in which finitely many carries serve all levels."""

    def supertile_length_at_most(self, bound: int) -> int:
        """Return the greatest length of a first supertile that does not exceed the bound."""

    def digits(self, point: Point, width: int = 0) -> list[int]:
        """Return the digits of a point, least significant first, padded with zeros to `width`."""

    def value(self, digits: list[int]) -> Point:
        """Return the point with these digits, which come least significant first."""

    def max_supertile_size(self, level: int) -> int:
        """Return the number of points in the largest supertile of a level."""

    def subtile_types(self, parent_type: int, level: int) -> tuple[int, ...]:
        """Return the types of the subtiles of this level in a supertile of the next level."""

    def digit_values(self, level: int) -> Array:
        """Return what a digit at this level adds to a number, as an array [parent type, digit].

        It has a single row if all supertiles have one type.
        """

    def extensions(self, prefix: Point) -> list[Point]:
        """Return a prefix extended by each digit that may follow it.

        Each system has its own encoding of prefixes. In all of them zeros encode the empty one.
        """

    def prefix_class(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """Return what two prefixes must have in common for one to stand for the other in a span.

        The class of a prefix and the next digit determine the class of the extended prefix.
        """

    def completions(self, prefix: Point) -> list[Point]:
        """Return the points that a prefix gives with each position in its code word, if any."""

    def to_json(self) -> dict[str, Any]:
        """Return what another program needs in order to find the digits of a number."""

    def carry_transducer(self, system: IndexSystem) -> CarryTransducer:
        """Return the transducer that gives the digits of these indices."""
