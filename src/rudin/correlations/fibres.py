"""The tools of Marcovici, Stoll and Tahay: fibres, the correlation matrix, and primitivity."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import distances
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Coordinates, Point, check_point, digit_columns, digits_of
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automatic import digit_grid
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive, automaton_of, require_block_additive
from rudin.sequences.coercion import to_sequence
from rudin.text import formula


@dataclass(frozen=True, repr=False)
class Fibre(Shown):
    """The result of `fibre`: the points that differ from n only in the digit at `position`.

    Those are its `members`, and `differences` holds u(m + r) - u(m) for each. `carry_length` is the
    highest position at which the digits of n and n + r differ.

    >>> found = rudin.fibre("queffelec:3", 17, 5)
    >>> found.position, found.differences, found.balanced
    (3, (0, 1, 2), True)
    """

    sequence: BlockAdditive
    n: Point
    shift: Point
    carry_length: int
    position: int
    members: tuple[Point, ...]
    differences: tuple[int, ...]

    @property
    def balanced(self) -> bool:
        """Whether every element of the group occurs equally often among the differences."""
        counts = np.bincount(self.differences, minlength=self.sequence.group.order)
        return bool(counts.min() == counts.max())

    def to_json(self) -> dict[str, Any]:
        """Return the fibre, with its members as strings."""
        return {
            "carry_length": self.carry_length,
            "position": self.position,
            "members": [exact_text(m) for m in self.members],
            "differences": list(self.differences),
            "balanced": self.balanced,
        }

    def _blocks(self) -> list[str | Table]:
        k, shifted = self.sequence.base, _sum(self.n, self.shift)
        width = max(len(digit_columns(self.n, k)), self.position + 1) + 1

        def rows(label: str, m: Point, difference: str) -> list[tuple[str, ...]]:
            marks = {self.carry_length: "({})", self.position: "[{}]"}
            cells = [
                [marks.get(i, " {}").format(x) for i, x in enumerate(digits_of(axis, k, width))]
                for axis in m
            ]
            return [(formula(label), *cells[0], difference)] + [("", *row, "") for row in cells[1:]]

        body = rows(f"n = {exact_text(self.n)}", self.n, "") + rows(
            f"n+r = {exact_text(shifted)}", shifted, ""
        )
        for m, difference in zip(self.members, self.differences, strict=True):
            body += rows(f"m = {exact_text(m)}", m, str(difference))
        return [
            f"Digits in base {k}, least significant first. The carry ends at position "
            f"({self.carry_length}); the fibre varies position [{self.position}].",
            Table(("", *(f" {i}" for i in range(width)), formula("u(m+r) - u(m)")), tuple(body)),
            f"The differences are {'' if self.balanced else 'not '}balanced.",
        ]


def _sum(a: Point, b: Point) -> Point:
    return tuple(x + y for x, y in zip(a, b, strict=True))


def fibre(u: SequenceLike, n: Coordinates, shift: Coordinates) -> Fibre:
    """Return the fibre of n: the points m among which u(m + shift) - u(m) is uniformly distributed.

    Adding the shift changes the digits of n up to some position. At the rank L, the fibre consists
    of the points that differ from n only in the digit L - 1 places above that. It is the central
    idea of the proof by Marcovici, Stoll and Tahay, arXiv:2006.13162.

    Args:
        u: a block-additive sequence, or its name.
        n: an index.
        shift: r.

    >>> found = rudin.fibre("rudin-shapiro", 3, 1)
    >>> found.carry_length, found.members, found.differences
    (2, ((3,), (11,)), (1, 0))
    """
    u = require_block_additive(u, "a fibre")
    start, r = check_point(n, u.dimension, "n", 0), check_point(shift, u.dimension, "the shift")
    end = check_point(_sum(start, r), u.dimension, "n + r", 0)
    if not any(r):
        raise InputError("a fibre needs a shift that is not 0.")
    width = max(len(digit_columns(start, u.base)), len(digit_columns(end, u.base)))
    require(width * len(u.weights) * 2000, "steps", "this fibre", "Use a smaller n")
    pairs = zip(digit_columns(start, u.base, width), digit_columns(end, u.base, width), strict=True)
    carry = max(i for i, (x, y) in enumerate(pairs) if x != y)
    position = carry + max(u.rank, 2) - 1
    place_value = u.base**position
    members = tuple(
        tuple(
            x + (a - x // place_value % u.base) * place_value
            for x, a in zip(start, column, strict=True)
        )
        for column in digit_grid(u).tolist()
    )
    differences = tuple(int(u.group.subtract(u[_sum(m, r)], u[m])) for m in members)
    return Fibre(u, start, r, carry, position, members, differences)


def correlation_matrix(
    u: SequenceLike, shift: Coordinates, length: Coordinates | None = None
) -> Array:
    """Return the matrix C^r(N), whose entry (i, j) is the frequency of u(n) = i, u(n + r) = j.

    The entries are fractions, indexed like the alphabet. See Marcovici, Stoll and Tahay,
    arXiv:2006.13162.

    Args:
        u: a sequence, or its name.
        shift: r.
        length: N, or the sides of a box. Without it, the limit C^r.

    >>> rudin.correlation_matrix("thue-morse", 1)[0]
    array([Fraction(1, 6), Fraction(1, 3)], dtype=object)
    """
    u = to_sequence(u)
    require(len(u.alphabet) ** 2, "table entries", "the correlation matrix")
    return np.asarray(correlation(u, [shift], length).frequencies)


def primitivity_exponent(u: SequenceLike) -> int | None:
    """Return the least e for which e digits lead from every state to every state, or None.

    For a block-additive sequence this concerns `BlockAdditive.automaton`, with all its states.

    Args:
        u: a sequence, or its name.

    >>> rudin.primitivity_exponent("rudin-shapiro")
    3
    """
    table = automaton_of(u, "primitivity").transitions
    if (distances(table, 0) < 0).any():
        return None
    states = len(table)
    require(states * math.ceil(states / 8), "stored edges", "testing primitivity")
    # Bit t of row s says that s leads to t in exactly `exponent` steps. The state 0 has a loop, so
    # its column only grows. If it stops growing before it is full, the automaton is not primitive.
    reachable = np.zeros((states, math.ceil(states / 8)), np.uint8)
    reachable[np.arange(states), np.arange(states) // 8] = 128 >> np.arange(states) % 8
    full_row, exponent, reaching_zero = np.packbits(np.ones(states, bool)), 0, 0
    while not exponent or (reachable != full_row).any():
        previous, reaching_zero = reaching_zero, int((reachable[:, 0] >> 7).sum())
        if previous == reaching_zero < states:
            return None
        exponent += 1
        require(exponent * table.size * len(full_row) // 16, "steps", "testing primitivity")
        extended = np.zeros_like(reachable)
        for column in table.T:
            extended |= reachable[column]
        reachable = extended
    return exponent
