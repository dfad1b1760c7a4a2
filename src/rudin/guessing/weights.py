"""Fitting a block-additive rule to a list of terms.

The *step* u(n) - u(n div k) is the weight of the last L digits of n. A rule of rank L therefore
fits exactly when the steps have period k^L. If the group is unknown, the steps are taken over the
integers. A modulus then fits exactly when it divides every *residue* step(n + k^L) - step(n).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, abelian_groups
from rudin.algebra.integers import divisors
from rudin.algebra.linear.lattice import quotient_group
from rudin.guessing.fit import Fit
from rudin.limits import require
from rudin.sequences.blockadditive import BlockAdditive

_RENAMED_LETTERS = 64  # With more letters than this, no renaming is searched for.
Shape = tuple[int, int]  # a base and a rank


@dataclass(frozen=True)
class Search:
    """The bounds of the search for a rule. If `group` is None, every abelian group is allowed."""

    group: Group | None
    max_base: int
    max_rank: int

    def shapes(self, count: int) -> list[Shape]:
        """Return the bases and ranks that this many terms can confirm, with the fewest
        weights first.
        """
        bases, ranks = range(2, min(self.max_base, count) + 1), range(1, min(self.max_rank, 24) + 1)
        supported = ((k, rank) for k, rank in product(bases, ranks) if 2 * k**rank <= count)
        return sorted(supported, key=lambda shape: (shape[0] ** shape[1], shape))

    def fit(self, values: Array) -> Fit | None:
        """Return the smallest rule that produces u(n) - u(0), or None if there is none."""
        for shape in self.shapes(len(values)) if values.min() >= 0 else ():
            size = shape[0] ** shape[1]
            # A short prefix rules out most shapes at little cost.
            if not self._groups(values[: 2 * size + 64], shape):
                continue
            if groups := self._groups(values, shape):
                rule = _rule(values, shape, groups[0])
                remarks = () if self.group else _open_questions(values, shape, groups)
                return Fit(rule, len(values), len(values) - size, "", remarks)
        return None

    def _groups(self, values: Array, shape: Shape) -> list[Group]:
        """Return the groups over which a base and rank fit, smallest first.

        Among groups of one order, a presentation by invariant factors comes first.
        """
        if self.group is not None:
            return [self.group] if not _residues(values, shape, self.group).any() else []
        require(int(values.max()) + 1, "group elements", "a group that holds these terms")
        groups = [Group(factors) for factors in _factor_lists(values, shape)]
        return sorted(
            groups, key=lambda g: (g.order, g not in abelian_groups(g.order), len(g.factors))
        )

    def near_miss(self, given: Array, from_one: bool) -> tuple[str, BlockAdditive] | None:
        """Return a small change to the terms after which a rule fits, in words, and that rule.

        The changes tried are subtracting a constant, moving the first index, and renaming the
        letters. Of those that work, the one with the fewest weights is returned.
        """
        letters = np.unique(given).tolist()
        firsts = letters[:_RENAMED_LETTERS] if from_one else []
        lists = [np.concatenate([[first], given]) for first in firsts] or [given]
        changes = [
            (f"the constant {values[0]} is subtracted from every term", values)
            for values in lists
            if values[0]
        ]
        if len(given) > 1 and given[1] == 0 and not from_one:
            changes.append((f"the first term, {given[0]}, is dropped as a header", given[1:]))
        if from_one and given[0] == 0:
            changes.append(("the first term is taken as u(0)", given))
        elif not from_one:
            changes.append(("the first term is taken as u(1)", np.concatenate([[0], given])))
        fits = [
            (change, fit)
            for change, values in changes
            if _is_small(values) and (fit := self.fit(values))
        ]
        rules = [
            (change, fit.sequence)
            for change, fit in fits
            if isinstance(fit.sequence, BlockAdditive)
        ]
        if len(letters) <= _RENAMED_LETTERS:
            rules += [renamed for values in lists[:8] if (renamed := self._renamed(values))]
        return min(rules, key=lambda pair: pair[1].weights.size, default=None)

    def _renamed(self, values: Array) -> tuple[str, BlockAdditive] | None:
        """Return a renaming of the letters after which a rule fits, in words, and that rule."""
        letters, ranks = np.unique(values, return_inverse=True)
        for shape in self.shapes(len(values)):
            group, names = _names(ranks, len(letters), shape)
            if group is not None and group.order <= 2 * len(letters):
                pairs = ", ".join(f"{a}->{b}" for a, b in zip(letters, names, strict=True))
                return f"the letters are renamed {pairs}", _rule(names[ranks], shape, group)
        return None


def _is_small(values: Array) -> bool:
    """Return whether a group that contains these values is well within the limits."""
    return bool(values.max() < 2**19)


def _steps(values: Array, base: int, group: Group | None) -> Array:
    """Return u(n) - u(n div k), in the group if one is given and otherwise over the integers."""
    at_quotient = values[: -(-len(values) // base)].repeat(base)[: len(values)]
    return group.subtract(values, at_quotient) if group else values - at_quotient


def _residues(values: Array, shape: Shape, group: Group | None = None) -> Array:
    """Return step(n + k^L) - step(n) for every n for which both are known."""
    steps, size = _steps(values, shape[0], group), shape[0] ** shape[1]
    return np.asarray(steps[size:] - steps[:-size])


def _rule(values: Array, shape: Shape, group: Group) -> BlockAdditive:
    base, rank = shape
    weights = _steps(values[: base**rank], base, group)
    return BlockAdditive(weights.reshape((base,) * rank, order="F"), group)


def _factor_lists(values: Array, shape: Shape) -> list[tuple[int, ...]]:
    """Return the orders of the cyclic factors of each group over which a base and rank fit.

    Elements are numbered in mixed radix. The last factor therefore sees the terms modulo its order,
    which must divide all residues, and the other factors see the quotients.
    """
    greatest, common = int(values.max()), int(np.gcd.reduce(_residues(values, shape)))
    if not common:
        return [(max(2, greatest + 1),)]  # any greater modulus fits too
    factor_lists: list[tuple[int, ...]] = [(common,)] if common > max(greatest, 1) else []
    for last in (d for d in divisors(common) if 1 < d <= greatest):
        factor_lists += [
            (*rest, last) for rest in _factor_lists(values // last, shape)[:_RENAMED_LETTERS]
        ]
    return factor_lists


def _open_questions(values: Array, shape: Shape, groups: list[Group]) -> tuple[str, ...]:
    """Return a remark if the terms do not determine the group."""
    first, *lower = groups[0].factors
    if not _residues(values // (groups[0].order // first), shape).any():
        which = "the modulus of the first factor" if lower else "the modulus"
        return (f"The terms do not settle {which}: any from {first} up fits, as no sum wraps.",)
    others = ", ".join(map(str, groups[1:5]))
    return (f"The terms do not settle the group: they also fit over {others}.",) if others else ()


def _names(ranks: Array, letters: int, shape: Shape) -> tuple[Group | None, Array]:
    """Return a group, and a different element of it for each letter, with which a shape fits.

    Each residue must vanish, which is a linear relation between the letters. A renaming exists
    exactly when the letters are distinct in the abelian group presented by those relations. A few
    relations are used first, and those that are still violated are added in turn. The group is None
    on failure.
    """
    base, size = shape[0], shape[0] ** shape[1]
    relations = np.eye(letters, dtype=np.int64)[ranks[:1]]  # u(0) is 0
    violated = np.arange(min(len(ranks) - size, 8 * letters + 64))
    while True:
        n = violated[: 8 * letters + 64]
        rows = np.zeros((len(n), letters), np.int64)
        for sign, place in ((1, n + size), (-1, (n + size) // base), (-1, n), (1, n // base)):
            np.add.at(rows, (np.arange(len(n)), ranks[place]), sign)
        relations = np.vstack([relations, rows])
        group, names = quotient_group(relations)
        if group is None or len(set(names.tolist())) < letters:
            return None, names
        violated = np.flatnonzero(_residues(names[ranks], shape, group))
        if not len(violated):
            return group, names
