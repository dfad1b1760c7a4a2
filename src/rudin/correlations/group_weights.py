"""Counts for a block-additive sequence on a large alphabet, with the group carried as a weight.

u(n) = f(n mod kW) + u(n div k), and n mod kW gives (n + r) mod kW. So a *value*, which is any
homomorphism of the terms at some offsets, needs one window of last digits for its state, where the
engine would list every edge. The counts are a table by window and value.

This stands beside the engine because it is 3 times as fast for a signed sum of `field:256:256`, and
5 times for the differences of `field:64:64`. Those of `field:256:256` are past the engine's limits.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.algebra.integers import Point, digits_of
from rudin.algebra.linear.limbs import from_limbs, limb_bits, propagate_carries
from rudin.correlations.patterns import Offsets
from rudin.limits import affordable, charge, limit
from rudin.sequences.blockadditive import BlockAdditive

Node = tuple[int, ...]  # offsets

_PIECE = 2**18  # entries that are added at once, so that they stay in the cache


@dataclass(frozen=True)
class Value:
    """A homomorphism into `group` from the terms at the offsets, which it takes as a list."""

    group: Group
    of: Callable[[list[Array]], Array]


def value_masses(
    u: BlockAdditive, offsets: Offsets, value: Value, box: Point | None
) -> Array | None:
    """For each element of the value's group, how many n have it; None if that costs too much.

    Without a box it is a multiple of the limit, for a value that no added constant changes. From
    some j on, the count below k^j is its share of k^j plus a term whose period in j is the
    exponent of the group. So the n between two such lengths have the limiting shares exactly.
    """
    node = tuple(r for (r,) in offsets)
    low = len(digits_of(max(node), u.base)) + 2 * u.rank
    if box is None and low + value.group.exponent > limit("unknowns"):
        return None
    lengths = box or (u.base ** (low + value.group.exponent), u.base**low)
    tallies = [_Tally(u, node, value, length) for length in lengths]
    if not all(affordable(tally.steps) for tally in tallies):
        return None
    charge(tallies[0].steps)
    whole, *start = (tally.counts() for tally in tallies)
    return np.asarray(whole - sum(start))


class _Tally:
    """The digits of one length, read from the top. `steps` is its cost, or past the limit."""

    def __init__(self, u: BlockAdditive, offsets: Node, value: Value, length: int) -> None:
        self._u, self._value, self._k = u, value, u.base
        self._weights = u.weights.ravel(order="F")
        self._windows, self._values = len(self._weights) // u.base, value.group.order
        self._digits = digits_of(length, u.base, len(digits_of(max(offsets), u.base)))
        self._bits = limb_bits(2 * u.base**2)
        self._nodes = [[offsets]]  # at each digit position, from the lowest
        # Where all offsets are equal, only the values of equal terms occur.
        narrow = len(np.unique(value.of([np.arange(u.group.order)] * len(offsets))))
        self.steps = 0
        for above in range(len(self._digits), 0, -1):
            limbs = 1 + int(above * math.log2(u.base)) // self._bits
            cells = self._windows * self._values * limbs * len(self._nodes[-1])
            self.steps += limit("steps") * (cells > limit("table entries"))
            links = [link for node in self._nodes[-1] for link in self._parents(node)]
            for parent, lowest in links:
                entries = self._windows * (narrow if len(set(parent)) == 1 else self._values)
                self.steps += (entries * len(lowest) + self._windows * self._values) * (
                    1 + limbs
                ) + 10**5
            if not affordable(self.steps):
                return
            self._nodes.append(sorted({parent for parent, _ in links}))

    def _parents(self, node: Node) -> Iterator[tuple[Node, range]]:
        """For n = k m + a: the offsets from m, with the digits a that lead to them."""
        cuts = sorted({0, self._k, *(-offset % self._k for offset in node)})
        for first, end in zip(cuts, cuts[1:], strict=False):  # noqa: RUF007
            yield tuple((first + offset) // self._k for offset in node), range(first, end)

    def counts(self) -> Array:
        """The counts by value."""
        shape = (1, self._windows, self._values)
        # Tables [limb, window, value] for the n below the prefix of the length, and its own value.
        tables = {node: np.zeros(shape) for node in self._nodes[-1]}
        own = {node: self._value.of([self._weights[x] for x in node]) for node in tables}
        window = 0
        for digit, nodes in zip(self._digits[::-1], self._nodes[-2::-1], strict=True):
            lower, lower_own = {}, {}
            for node in nodes:
                added = self._value.of(
                    [np.roll(self._weights, -(x % len(self._weights))) for x in node]
                )
                table = np.zeros((max(map(len, tables.values())), *shape[1:]))
                for parent, lowest in self._parents(node):
                    self._push(tables[parent], added, np.array(lowest), table)
                    blocks = window * self._k + np.array(lowest)
                    reached = self._value.group.add(own[parent], added[blocks])
                    below = np.array(lowest) < digit
                    np.add.at(table[0], (blocks[below] % self._windows, reached[below]), 1)
                    if digit in lowest:
                        lower_own[node] = reached[lowest.index(digit)]
                lower[node] = propagate_carries(table, self._bits)
            tables, own, window = lower, lower_own, (window * self._k + digit) % self._windows
        (table,) = tables.values()
        return np.asarray(from_limbs(table, self._bits).sum(axis=0))

    def _push(self, upper: Array, added: Array, lowest: Array, lower: Array) -> None:
        """Add to `lower` what these digits make of each entry of `upper`."""
        windows, values = np.nonzero(upper.any(axis=0))
        masses, flat = upper[:, windows, values], lower.reshape(len(lower), -1)
        step = max(1, max(_PIECE, flat.shape[1]) // max(1, len(windows)))
        for first in range(0, len(lowest) if len(windows) else 0, step):
            blocks = np.arange(self._windows) * self._k + lowest[first : first + step, None]
            places = self._value.group.add(added[blocks][:, windows], values)
            places += (blocks % self._windows * self._values)[:, windows]
            for limb, mass in zip(flat, masses, strict=False):
                limb += np.bincount(places.ravel(), np.tile(mass, len(places)), len(limb))
