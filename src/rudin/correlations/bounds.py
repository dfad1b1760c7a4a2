"""How far the counts of u(n + r) - u(n) stray from N/|G|: the bounds, and the exact worst case."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.integers import Coordinates, Point, brief, digits, exact, integer, point
from rudin.correlations.correlation import correlation, figure, offsets_of, patterns_of
from rudin.correlations.masses import require_passes
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.matrices.condition import difference_condition
from rudin.sequences.automatic import automatic
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive


@dataclass(frozen=True, repr=False)
class Bound(Shown):
    """The exact max over g of |count_g - N/|G||, beside the bounds that apply.

    `proved` needs the difference condition. `printed` is the paper's r k (1 + log_k N), to six
    decimals, and needs rank 2 and dimension 1 too; `printed_holds` compares with its true value.
    """

    shift: Point
    length: Point
    deviation: Fraction
    proved: Fraction | None
    printed: Fraction | None
    printed_holds: bool | None

    def to_json(self) -> dict[str, Any]:
        """The figures as strings; null where a bound does not apply."""
        return {
            "shift": exact(self.shift),
            "length": exact(self.length),
            "deviation": exact(self.deviation),
            "proved": None if self.proved is None else exact(self.proved),
            "printed": None if self.printed is None else figure(self.printed),
            "printed_holds": self.printed_holds,
        }

    def _blocks(self) -> list[str | Table]:
        rows = [("exact deviation", exact(self.deviation), "")]
        if self.printed is not None:
            finding = "holds" if self.printed_holds else "FAILS: the deviation is larger"
            rows.append(("bound as printed", f"about {figure(self.printed)}", finding))
        if self.proved is None:
            rows.append(("proved bound", "none", "it needs the difference condition"))
        else:
            rows.append(
                (
                    "proved bound",
                    exact(self.proved),
                    "holds" if self.deviation <= self.proved else "FAILS",
                )
            )
        return [
            f"Counts of u(n+r) - u(n) against N/|G|, for r = {brief(self.shift)} and "
            f"N = {brief(self.length)}:",
            Table(("", "value", ""), tuple(rows)),
        ]


def bound(u: Sequence, shift: Coordinates, length: Coordinates) -> Bound:
    """The exact deviation at one length, with the paper's bound and the proved one.

    The proved bound is (1 - 1/|G|) |r| k^(L-1) sum_i sigma(N_i) prod_(j != i) N_j, where |r| is
    the sum of the absolute coordinates and sigma the sum of digits.

    >>> import rudin
    >>> found = bound(rudin.load("rudin-shapiro"), 1, 10**6)
    >>> found.deviation, found.proved
    (Fraction(1, 1), Fraction(7, 1))
    """
    r, box = point(shift, u.dimension, "the shift"), point(length, u.dimension, "the length", 1)
    if not any(r):
        raise InputError("a bound needs a shift that is not 0.")
    volume, size = math.prod(box), sum(map(abs, r))
    deviation = correlation(u, [r], box, difference=True).deviation * volume
    proved = printed = holds = None
    if isinstance(u, BlockAdditive) and difference_condition(u):
        k = u.base
        faces = sum(sum(digits(side, k)) * (volume // side) for side in box)
        proved = (1 - Fraction(1, u.group.order)) * size * k ** (u.rank - 1) * faces
        if u.rank == 2 and u.dimension == 1:
            printed = size * k * (1 + Fraction(round(10**6 * math.log(volume, k)), 10**6))
            holds = _at_most_log(deviation / (size * k) - 1, volume, k)
    return Bound(r, box, deviation, proved, printed, holds)


def _at_most_log(x: Fraction, n: int, base: int) -> bool:
    """Whether x <= log_base(n), exactly."""
    whole = len(digits(n, base)) - 1
    if x <= whole or x >= whole + 1:
        return x <= whole
    if x.denominator <= base.bit_length():  # only then can the two be equal
        return bool(base**x.numerator <= n**x.denominator)
    from flint import arb, ctx

    before = ctx.prec
    try:
        while (gap := arb(n).log() * x.denominator - arb(base).log() * x.numerator).contains(0):
            ctx.prec *= 2
        return bool(gap > 0)
    finally:
        ctx.prec = before


@dataclass(frozen=True, repr=False)
class WorstDeviation(Shown):
    """The greatest |count_g(N) - N/|G|| over all g and N <= `up_to`, and the least N with it."""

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
    """The sharp constant in one dimension, by dynamic programming over the digits of N.

    >>> import rudin
    >>> worst_deviation(rudin.load("rudin-shapiro"), 1, 1000).deviation
    Fraction(3, 1)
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
