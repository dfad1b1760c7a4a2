"""Counting the gauges of a class without listing them, when its terms join only near neighbours.

The values h(0), h(1), ... are chosen in turn, and choices with the same future are merged. That
future is the sums so far, and the values that terms still to come will use. If no term crosses
some point, the two sides are walked apart and their sums matched.
"""

from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import Group

_STATES = 2**18  # past so many, the search in stages takes over


class _States(NamedTuple):
    """Each state with one choice that leads to it, its sums, and how many choices do."""

    gauges: Array
    sums: Array
    counts: Array


class Walk:
    """The walk for conditions as `gauges.Conditions` gives them."""

    def __init__(self, group: Group, residues: Array, forms: Array) -> None:
        self._group, self._forms, self._windows = group, forms, forms.shape[1]
        # A term is the part of one form that joins two points.
        self._form, self._point = np.nonzero(forms.any(axis=2))
        self._ahead = (self._point + residues[self._form]) % self._windows
        self._due = np.maximum(self._point, self._ahead)  # the choice with which it is known
        self._sizes = np.abs(forms[self._form, self._point]).max(axis=1)
        last_use = np.arange(self._windows)
        np.maximum.at(last_use, np.minimum(self._point, self._ahead), self._due)
        self._needed = [np.flatnonzero(last_use[: at + 1] > at) for at in range(self._windows)]

    def count(self) -> tuple[int, Array] | None:
        """The number of gauges and a table of some; None if the states would be too many."""
        if self._group.order ** max(map(len, self._needed)) > _STATES // 4:
            return None
        free = [at + 1 for at, needed in enumerate(self._needed) if not len(needed)]
        cut = min(free, key=lambda point: abs(2 * point - self._windows))
        left = self._along(range(cut))
        right = left and self._along(range(cut, self._windows))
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

    def _along(self, points: range) -> _States | None:
        """The states after these points, of which the first has the value 0."""
        kind = np.int64 if self._group.order ** len(points) < 2**63 else object
        gauges = np.zeros((1, self._windows), np.uint8)
        sums = np.zeros((1, len(self._forms)), np.int64)
        counts = np.ones(1, kind)
        for at in points:
            choices = 1 if at == points.start else self._group.order
            if len(gauges) * choices > _STATES:
                return None
            gauges, sums, counts = _States(*(x.repeat(choices, 0) for x in (gauges, sums, counts)))
            gauges[:, at] = np.arange(len(gauges)) % choices
            sums += self._added(gauges, np.flatnonzero(self._due == at))
            # The most that the other terms can make up.
            others, room = (self._due > at) | (self._due < points.start), np.zeros_like(sums[:1])
            np.add.at(room[0], self._form[others], self._sizes[others])
            (alive,) = np.nonzero((np.abs(sums) <= room).all(axis=1))
            if not len(alive):
                return _States(gauges[:0], sums[:0], counts[:0])
            ranks = _ranks(np.hstack([gauges[alive][:, self._needed[at]], sums[alive]]))
            kept, merged = np.empty(ranks.max() + 1, np.int64), np.zeros(ranks.max() + 1, kind)
            kept[ranks] = alive
            np.add.at(merged, ranks, counts[alive])
            gauges, sums, counts = gauges[kept], sums[kept], merged
        return _States(gauges, sums, counts)

    def _added(self, gauges: Array, terms: Array) -> Array:
        """What these terms add to each form's sum."""
        moves = self._group.subtract(gauges[:, self._ahead[terms]], gauges[:, self._point[terms]])
        values = self._forms[self._form[terms], self._point[terms], moves]
        added = np.zeros((len(gauges), len(self._forms)), np.int64)
        for column, form in enumerate(self._form[terms].tolist()):
            added[:, form] += values[:, column]
        return added


def _ranks(rows: Array) -> Array:
    """The same number for equal rows."""
    raised = rows - rows.min(initial=0)
    return distinct_rows(raised, int(raised.max(initial=0)) + 1)[1]
