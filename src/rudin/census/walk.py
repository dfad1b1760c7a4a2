"""Counting gauges by dynamic programming, when each term joins only nearby points.

The values h(0), h(1), ... are chosen in turn. A *state* consists of the partial sum of each
condition and the values that later terms will still need. Choices that lead to the same state are
merged and counted. If no term crosses some point, the two sides of it are treated separately, and
their sums are matched.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import Group

_STATES = 2**18  # With more states than this, the backtracking search is used instead.


class _States(NamedTuple):
    """For each state: one partial gauge that leads to it, its sums, and the number of
    such gauges.
    """

    gauges: Array
    sums: Array
    counts: Array


class Walk:
    """The dynamic programme for the residues and forms of some `gauges.Conditions`."""

    def __init__(self, group: Group, residues: Array, forms: Array) -> None:
        self._group, self._forms, self._windows = group, forms, forms.shape[1]
        # A term is the part of one form that joins two points.
        self._form, self._point = np.nonzero(forms.any(axis=2))
        self._ahead = (self._point + residues[self._form]) % self._windows
        self._known_at = np.maximum(self._point, self._ahead)  # the choice with which it is known
        self._term_bounds = np.abs(forms[self._form, self._point]).max(axis=1)
        last_use = np.arange(self._windows)
        np.maximum.at(last_use, np.minimum(self._point, self._ahead), self._known_at)
        self._needed = [
            np.flatnonzero(last_use[: position + 1] > position) for position in range(self._windows)
        ]

    def count(self) -> tuple[int, Array] | None:
        """Return the number of gauges and an array with one of them, or None if there
        are many states.
        """
        if self._group.order ** max(map(len, self._needed)) > _STATES // 4:
            return None
        cuts = [position + 1 for position, needed in enumerate(self._needed) if not len(needed)]
        cut = min(cuts, key=lambda point: abs(2 * point - self._windows))
        left = self._states_after(range(cut))
        right = left and self._states_after(range(cut, self._windows))
        if left is None or right is None:
            return None
        ranks = _ranks(np.concatenate([left.sums, -right.sums]))
        _, i, j = np.intersect1d(
            ranks[: len(left.sums)], ranks[len(left.sums) :], return_indices=True
        )
        # The right side began with 0. No term sees a constant added to all of it.
        constants = self._group.order if cut < self._windows else 1
        total = constants * int((left.counts[i].astype(object) * right.counts[j]).sum())
        return total, left.gauges[i[:1]] + right.gauges[j[:1]]

    def _states_after(self, points: range) -> _States | None:
        """Return the states after choosing h on these points, with h = 0 at the first of them."""
        dtype = np.int64 if self._group.order ** len(points) < 2**63 else object
        gauges = np.zeros((1, self._windows), np.uint8)
        sums = np.zeros((1, len(self._forms)), np.int64)
        counts = np.ones(1, dtype)
        for position in points:
            choices = 1 if position == points.start else self._group.order
            if len(gauges) * choices > _STATES:
                return None
            gauges, sums, counts = _States(*(x.repeat(choices, 0) for x in (gauges, sums, counts)))
            gauges[:, position] = np.arange(len(gauges)) % choices
            sums += self._added(gauges, np.flatnonzero(self._known_at == position))
            # Drop the states whose sums are too large for the remaining terms to cancel.
            others, room = (
                (self._known_at > position) | (self._known_at < points.start),
                np.zeros_like(sums[:1]),
            )
            np.add.at(room[0], self._form[others], self._term_bounds[others])
            (alive,) = np.nonzero((np.abs(sums) <= room).all(axis=1))
            if not len(alive):
                return _States(gauges[:0], sums[:0], counts[:0])
            ranks = _ranks(np.hstack([gauges[alive][:, self._needed[position]], sums[alive]]))
            kept, merged = np.empty(ranks.max() + 1, np.int64), np.zeros(ranks.max() + 1, dtype)
            kept[ranks] = alive
            np.add.at(merged, ranks, counts[alive])
            gauges, sums, counts = gauges[kept], sums[kept], merged
        return _States(gauges, sums, counts)

    def _added(self, gauges: Array, terms: Array) -> Array:
        """Return what some terms add to the sum of each condition, under each gauge."""
        moves = self._group.subtract(gauges[:, self._ahead[terms]], gauges[:, self._point[terms]])
        values = self._forms[self._form[terms], self._point[terms], moves]
        added = np.zeros((len(gauges), len(self._forms)), np.int64)
        for column, form in enumerate(self._form[terms].tolist()):
            added[:, form] += values[:, column]
        return added


def _ranks(rows: Array) -> Array:
    """Return a number for each row, such that equal rows and only those have equal numbers."""
    raised = rows - rows.min(initial=0)
    return distinct_rows(raised, int(raised.max(initial=0)) + 1)[1]
