"""Fitting a block-additive rule to a list of terms."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike, abelian_groups
from rudin.algebra.integers import integer
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.walked import TermList


@dataclass(frozen=True, repr=False)
class Fit(Shown):
    """The rule with the fewest weights that gives all the terms, or None. A fit is no proof.

    `support` counts the terms that agree beyond those that fixed the weights.
    """

    sequence: BlockAdditive | None
    terms: int
    support: int
    note: str

    def __bool__(self) -> bool:
        return self.sequence is not None

    def _blocks(self) -> list[str | Table]:
        if self.sequence is None:
            return [f"No block-additive rule fits these {self.terms} terms {self.note}."]
        return [
            f"All {self.terms} terms fit a rule{self.note}: {self.sequence.describe()}.",
            f"{self.terms - self.support} terms fix the weights; {self.support} more agree.",
            self.sequence.weight_table(),
        ]


def identify(
    terms: Any, *, group: "GroupLike | None" = None, max_base: int = 36, max_rank: int = 8
) -> Fit:
    """Find a base, group, rank and weights for terms that begin at n = 0 or 1.

    A rule must be supported by as many terms as it has weights. Without `group`, all groups are
    tried whose order is the greatest term plus one, up to twice that. Signs are read over Z2.

    >>> identify([0, 1, 1, 0, 1, 0, 0, 1]).sequence.weights
    array([0, 1])
    """
    listed = terms if isinstance(terms, TermList) else TermList(terms)
    max_base, max_rank = (
        integer(max_base, "the greatest base", 2),
        integer(max_rank, "the greatest rank", 1),
    )
    if listed.offset > 1:
        raise InputError("a fit needs the terms from n = 0 or n = 1. Give the first terms too.")
    values, note = listed.values, ""
    if values.min() < 0 and (np.abs(values) == 1).all():
        values, note = (1 - values) // 2, " (reading +1 as 0 and -1 as 1)"
    values = np.concatenate([[0] * listed.offset, values]).astype(np.int64)
    least = max(2, int(values.max()) + 1)
    if group is not None:
        groups = [Group(group)]
        groups[0].check(values, "the terms")
    else:
        require(least * 4096, "group elements", "trying every group", "Give the group (--group)")
        groups = [g for order in range(least, 2 * least + 1) for g in _numberings(order)]
    sizes = product(range(2, min(max_base, len(values)) + 1), range(1, min(max_rank, 24) + 1))
    shapes = sorted((k**rank, k, rank) for k, rank in sizes if 2 * k**rank <= len(values))
    for (size, base, rank), candidate in product(
        shapes if values.min() == 0 == values[0] else (), groups
    ):
        if all(_obeys(values[:end], base, size, candidate) for end in (2 * size + 64, None)):
            weights = _steps(values[:size], base, candidate).reshape((base,) * rank, order="F")
            return Fit(
                BlockAdditive(weights, candidate), len(listed.values), len(values) - size, note
            )
    tried = group or f"a group of order {least} to {2 * least}"
    limits = f"base <= {max_base}, rank <= {max_rank}, at most {len(values) // 2} weights"
    note = f"with {limits}, over {tried}"
    return Fit(None, len(listed.values), 0, note)


def _numberings(order: int) -> list[Group]:
    """Each group by invariant factors, then the other products of two cyclic groups."""
    pairs = [Group([d, order // d]) for d in range(2, order) if order % d == 0]
    return list(dict.fromkeys(abelian_groups(order) + pairs))


def _steps(values: Array, base: int, group: Group) -> Array:
    """u(n) - u(n div k), which is the weight of the lowest window of n."""
    return group.subtract(values, values[np.arange(len(values)) // base])


def _obeys(values: Array, base: int, size: int, group: Group) -> bool:
    steps = _steps(values, base, group)
    return bool((steps[size:] == steps[:-size]).all())
