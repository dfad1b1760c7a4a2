"""Counts for a block-additive sequence on a large alphabet, by convolution over the group.

With W = k^(L-1), u(n) = f(n mod kW) + u(n div k), and n mod kW determines (n + r) mod kW. So for a
homomorphism of the terms at some offsets, the state need only be one window of last digits. The
counts are then a dense table by window and value, where the weighted automaton would list every
edge.

This is 3 times as fast as that automaton for a signed sum of `field:256:256`, and 5 times for the
differences of `field:64:64`. The differences of `field:256:256` are beyond the automaton's limits.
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

_Offsets = tuple[int, ...]

_ENTRIES_AT_ONCE = 2**18  # So many stay in the processor's cache.


@dataclass(frozen=True)
class Homomorphism:
    """A homomorphism into `group`. The function `of` takes a list of the terms at the offsets."""

    group: Group
    of: Callable[[list[Array]], Array]


def value_masses(
    u: BlockAdditive, offsets: Offsets, value: Homomorphism, box: Point | None
) -> Array | None:
    """Return how many n give each value of the homomorphism, or None if that costs too much.

    Without a box the result is a multiple of the limiting frequencies, and the value must not
    change when a constant is added to all terms. From some j on, the count below k^j is its share
    of k^j plus a term that is periodic in j, with the exponent of the group as a period. So the n
    between two such lengths have exactly the limiting frequencies.
    """
    node_offsets = tuple(r for (r,) in offsets)
    first_exponent = len(digits_of(max(node_offsets), u.base)) + 2 * u.rank
    if box is None and first_exponent + value.group.exponent > limit("unknowns"):
        return None
    lengths = box or (u.base ** (first_exponent + value.group.exponent), u.base**first_exponent)
    tallies = [_Tally(u, node_offsets, value, length) for length in lengths]
    if not all(affordable(tally.steps) for tally in tallies):
        return None
    charge(tallies[0].steps)
    counts, *earlier_counts = (tally.counts() for tally in tallies)
    return np.asarray(counts - sum(earlier_counts))


class _Tally:
    """The count at one length. `steps` is its cost, or some number beyond the limit."""

    def __init__(
        self, u: BlockAdditive, offsets: _Offsets, value: Homomorphism, length: int
    ) -> None:
        self._u, self._value, self._k = u, value, u.base
        self._weights = u.weights.ravel(order="F")
        self._window_count, self._value_count = len(self._weights) // u.base, value.group.order
        self._digits = digits_of(length, u.base, len(digits_of(max(offsets), u.base)))
        self._bits = limb_bits(2 * u.base**2)
        self._offsets_by_position = [[offsets]]  # The least significant position comes first.
        # Where all offsets are equal, only the values of equal terms occur.
        diagonal_size = len(np.unique(value.of([np.arange(u.group.order)] * len(offsets))))
        self.steps = 0
        for digits_above in range(len(self._digits), 0, -1):
            limbs = 1 + int(digits_above * math.log2(u.base)) // self._bits
            cells = (
                self._window_count * self._value_count * limbs * len(self._offsets_by_position[-1])
            )
            if cells > limit("table entries"):
                self.steps += limit("steps")
            links = [
                link
                for node_offsets in self._offsets_by_position[-1]
                for link in self._parents(node_offsets)
            ]
            for parent, digit_range in links:
                entries = self._window_count * (
                    diagonal_size if len(set(parent)) == 1 else self._value_count
                )
                self.steps += (
                    entries * len(digit_range) + self._window_count * self._value_count
                ) * (1 + limbs) + 10**5
            if not affordable(self.steps):
                return
            self._offsets_by_position.append(sorted({parent for parent, _ in links}))

    def _parents(self, node_offsets: _Offsets) -> Iterator[tuple[_Offsets, range]]:
        """Yield, for n = k m + a, the offsets from m with the range of digits a that give them."""
        cuts = sorted({0, self._k, *(-offset % self._k for offset in node_offsets)})
        for first, end in zip(cuts, cuts[1:], strict=False):  # noqa: RUF007
            yield tuple((first + offset) // self._k for offset in node_offsets), range(first, end)

    def counts(self) -> Array:
        """Return the counts by value, reading the length from its most significant digit."""
        shape = (1, self._window_count, self._value_count)
        # For each tuple of offsets there is a table [limb, window, value] of the n below the prefix
        # of the length, and the value at that prefix itself.
        tables = {node_offsets: np.zeros(shape) for node_offsets in self._offsets_by_position[-1]}
        at_bound = {
            node_offsets: self._value.of([self._weights[x] for x in node_offsets])
            for node_offsets in tables
        }
        window = 0
        for digit, nodes in zip(self._digits[::-1], self._offsets_by_position[-2::-1], strict=True):
            next_tables, next_at_bound = {}, {}
            for node_offsets in nodes:
                increments = self._value.of(
                    [np.roll(self._weights, -(x % len(self._weights))) for x in node_offsets]
                )
                table = np.zeros((max(map(len, tables.values())), *shape[1:]))
                for parent, digit_range in self._parents(node_offsets):
                    self._add_transitions(tables[parent], increments, np.array(digit_range), table)
                    blocks = window * self._k + np.array(digit_range)
                    reached = self._value.group.add(at_bound[parent], increments[blocks])
                    is_below = np.array(digit_range) < digit
                    np.add.at(
                        table[0], (blocks[is_below] % self._window_count, reached[is_below]), 1
                    )
                    if digit in digit_range:
                        next_at_bound[node_offsets] = reached[digit_range.index(digit)]
                next_tables[node_offsets] = propagate_carries(table, self._bits)
            tables, at_bound, window = (
                next_tables,
                next_at_bound,
                (window * self._k + digit) % self._window_count,
            )
        (table,) = tables.values()
        return np.asarray(from_limbs(table, self._bits).sum(axis=0))

    def _add_transitions(
        self, upper: Array, increments: Array, digit_range: Array, lower: Array
    ) -> None:
        """Add to the table `lower` the image of each entry of `upper` under some digits."""
        windows, values = np.nonzero(upper.any(axis=0))
        masses, flat = upper[:, windows, values], lower.reshape(len(lower), -1)
        step = max(1, max(_ENTRIES_AT_ONCE, flat.shape[1]) // max(1, len(windows)))
        for first in range(0, len(digit_range) if len(windows) else 0, step):
            blocks = (
                np.arange(self._window_count) * self._k + digit_range[first : first + step, None]
            )
            targets = self._value.group.add(increments[blocks][:, windows], values)
            targets += (blocks % self._window_count * self._value_count)[:, windows]
            for limb, mass in zip(flat, masses, strict=False):
                limb += np.bincount(targets.ravel(), np.tile(mass, len(targets)), len(limb))
