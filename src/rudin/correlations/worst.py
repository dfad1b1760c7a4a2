"""The exact worst deviation of the counts of u(n + r) - u(n) over all lengths up to a limit."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.integers import brief, digits, exact, integer, point
from rudin.correlations.correlation import offsets_of, patterns_of
from rudin.display import Shown, Table
from rudin.engine.masses import require_passes
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automatic import automatic
from rudin.sequences.base import Sequence


@dataclass(frozen=True, repr=False)
class WorstDeviation(Shown):
    """The result of `worst_deviation`: the greatest distance of a count from N/|G|, at any length.

    That is `deviation`, over all N <= `up_to`. It is first reached at N = `length`, by the count
    of the difference `value`.

    >>> rudin.worst_deviation(rudin.load("rudin-shapiro"), 1, 1000)
    Over all N <= 1000 the worst deviation is 3, first reached at N = 818 (difference 0).
    """

    up_to: int
    deviation: Fraction
    length: int
    value: int

    def to_json(self) -> dict[str, Any]:
        """The figures as strings, and the difference g as `value`."""
        figures = {"up_to": self.up_to, "deviation": self.deviation, "length": self.length}
        return {key: exact(x) for key, x in figures.items()} | {"value": self.value}  # type: ignore[arg-type]

    def _blocks(self) -> list[str | Table]:
        return [
            f"Over all N <= {brief(self.up_to)} the worst deviation is {exact(self.deviation)}, "
            f"first reached at N = {exact(self.length)} (difference {self.value})."
        ]


def worst_deviation(u: Sequence, shift: int, up_to: int) -> WorstDeviation:
    """How far a count of u(n + shift) - u(n) ever strays from N/|G|, over all lengths N <= `up_to`.

    This is the sharp constant in the bound of `bound`. It is for one dimension, and its cost grows
    with the digits of `up_to`.

    >>> rudin.worst_deviation(rudin.load("rudin-shapiro"), 1, 10**30).deviation
    Fraction(25, 1)
    """
    u, order = automatic(u, "the worst deviation"), u.letter_group().order
    if u.dimension != 1:
        raise InputError("the worst deviation over all lengths is for dimension 1. Give one box.")
    up_to = integer(up_to, "the greatest length", 1)
    recursion, letters = patterns_of(u, offsets_of((point(shift, 1, "the shift"),), 1), True)
    ceiling = digits(up_to, u.base, len(recursion.layers))[::-1]
    layers = recursion.above(len(ceiling))
    require_passes(layers, up_to.bit_length(), 8 * order)

    # Downwards: a state is the tuple at every node, which a prefix of N determines.
    states = np.arange(recursion.root.size)[:, None]
    levels: list[tuple[Array, Array]] = []
    for layer in layers:
        if layer is recursion.root and levels:
            levels.append(levels[-1])
            continue
        below = layer.children(states).transpose(0, 2, 1)
        require(below.size * 2 * order, "table entries", "the worst deviation")
        states, ranks = distinct_rows(below.reshape(-1, below.shape[2]), layer.size)
        levels.append((below, ranks.reshape(-1, u.base)))
    stored = sum(len(ranks) for _, ranks in levels) * 2 * order
    require(stored, "stored edges", "the worst deviation", "Use a smaller greatest length")
    path = [int(recursion.start[0])]
    for (_, ranks), digit in zip(levels, ceiling, strict=True):
        path.append(int(ranks[path[-1], digit]))

    # Upwards, for each g and sign: `worth` is a whole block's part of |G| count - N, `free` the
    # best total from a state with any digits, and `tight` the best that keeps N <= up_to.
    worth = (order * (letters == np.arange(order)) - 1).astype(object)
    worth = np.hstack([worth, -worth])
    free = np.zeros((len(states), 2 * order), object)
    tight = np.zeros(2 * order, object)
    choices = []
    for level in reversed(range(len(layers))):
        layer, (tuples, ranks), digit = layers[level], levels[level], ceiling[level]
        blocks = worth[tuples].sum(axis=2)
        passed = blocks.cumsum(axis=1) - blocks
        totals = passed + free[ranks]
        bounded = np.vstack([totals[path[level], :digit], passed[path[level], digit] + tight])
        choices.append((totals.argmax(axis=1), bounded.argmax(axis=0)))
        free, tight = totals.max(axis=1), bounded.max(axis=0)
        upper = np.zeros((int(layer.source.max()) + 1, 2 * order), object)
        np.add.at(upper, layer.source, worth[layer.target])
        worth = upper

    def least_length(goal: int) -> int:
        length, state, is_tight = 0, path[0], True
        for (anywhere, bounded), (_, ranks), top in zip(
            choices[::-1], levels, ceiling, strict=True
        ):
            digit = int(bounded[goal] if is_tight else anywhere[state, goal])
            is_tight &= digit == top
            length, state = length * u.base + digit, ranks[state, digit]
        return length

    length, goal = min((least_length(g), g) for g in np.flatnonzero(tight == tight.max()).tolist())
    return WorstDeviation(up_to, Fraction(tight.max(), order), max(length, 1), goal % order)
