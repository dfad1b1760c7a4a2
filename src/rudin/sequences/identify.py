"""Fitting a block-additive rule to a list of terms.

The step u(n) - u(n div k) is the weight of the lowest window of n, so a rule of rank L fits exactly
when the steps have the period k^L. Over the integers, the *residues* step(n + k^L) - step(n) then
show every modulus that fits: it divides them all.
"""

from dataclasses import dataclass, replace
from itertools import product
from os import PathLike
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, bits_of
from rudin.algebra.groups import Group, GroupLike, abelian_groups
from rudin.algebra.integers import divisors, integer
from rudin.algebra.lattice import quotient
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.numeration.systems import System, system_named
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence, sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.guess import guess, guess_in
from rudin.sequences.morphic import Morphic
from rudin.sequences.term_by_term import TermList

_RENAMED_LETTERS = 64
_TRY_AUTOMATON = "An automaton may fit: try --automaton (in Python, automaton=True)."
Shape = tuple[int, int]  # a base and a rank


@dataclass(frozen=True, repr=False)
class Fit(Shown):
    """The result of `identify`. It is true when a rule fits, though a fit is no proof.

    `sequence` is the smallest rule that gives all the `terms`, or None. `support` counts the terms
    that agree beyond those that fixed the rule. `remarks` say what the terms leave open. If no rule
    fits, `nearly` may be one that fits after the change that the remarks name.

    >>> fit = rudin.identify([0, 1, 1, 0, 1, 0, 0, 1])
    >>> fit.sequence.describe(), fit.terms, fit.support
    ('block-additive, base 2, rank 1, over Z2', 8, 6)
    """

    sequence: BlockAdditive | Automaton | Morphic | None
    terms: int
    support: int
    note: str
    remarks: tuple[str, ...] = ()
    nearly: BlockAdditive | None = None
    automaton: bool = False  # whether an automaton was sought

    def __bool__(self) -> bool:
        return self.sequence is not None

    def as_sequence(self) -> Sequence:
        """The rule, for a function that takes a sequence. @private"""
        if self.sequence is None:
            raise InputError("no rule fits these terms, so this result is no sequence.")
        return self.sequence

    def _blocks(self) -> list[str | Table]:
        if self.sequence is None:
            table = [self.nearly.weight_table()] if self.nearly else []
            kind = "automaton" if self.automaton else "block-additive rule"
            failure = f"No {kind} fits these {self.terms} terms {self.note}."
            return [failure, *self.remarks, *table, *([] if self.automaton else [_TRY_AUTOMATON])]
        if isinstance(self.sequence, Automaton | Morphic):
            u, article = self.sequence, "a" if isinstance(self.sequence, Morphic) else "an"
            table = [u.rule_table() if isinstance(u, Morphic) else u.transition_table()]
            return [
                f"All {self.terms} terms fit {article} {u.describe()}.",
                f"The first {self.terms - self.support} terms give it; {self.support} more agree.",
                *self.remarks,
                *(table if len(table[0].rows) <= 64 else []),
            ]
        return [
            f"All {self.terms} terms fit a rule{self.note}: {self.sequence.describe()}.",
            f"{self.terms - self.support} terms fix the weights; {self.support} more agree.",
            *self.remarks,
            self.sequence.weight_table(),
        ]


def identify(
    terms: Any,
    *,
    group: GroupLike | None = None,
    max_base: int = 36,
    max_rank: int = 8,
    automaton: bool = False,
    max_states: int = 256,
    numeration: str | Morphic | System | None = None,
) -> Fit:
    """Find a block-additive rule, or a small automaton, that gives these terms.

    Weights must be confirmed by as many terms again. If none fit, the answer says whether a
    constant, other names for the letters or another first index would help. The terms that confirm
    an automaton must be as many as those that lead to it, and at least 12.

    Args:
        terms: a list from n = 0, or a `TermList` or its file from n = 1 or before. Signs are read
            over Z2.
        group: without it, every product of cyclic groups is tried, in every order of its factors.
        max_base: the greatest base to try.
        max_rank: the greatest rank to try.
        automaton: guess an automaton instead of weights.
        max_states: the most states that it may have.
        numeration: let it read digits in "fib", "trib", "pell" or "nara", or in the numeration of a
            morphic sequence. The rule is then a `Morphic`.

    >>> rudin.identify([0, 1, 1, 0, 1, 0, 0, 1]).sequence.weights
    array([0, 1])
    >>> print(rudin.identify([1, 0, 0, 1, 0, 1, 1, 0]).remarks[0])
    A rule fits once the constant 1 is subtracted from every term: block-additive, base 2, rank 1,
    over Z2.
    """
    listed = sequence(terms) if isinstance(terms, Sequence | str | PathLike) else TermList(terms)
    if not isinstance(listed, TermList):
        raise InputError("this is a rule already. Give a list of terms, like u[:256].")
    max_base = integer(max_base, "the greatest base", 2)
    max_rank = integer(max_rank, "the greatest rank", 1)
    if listed.offset > 1 or listed.offset + len(listed.values) <= 0:
        raise InputError("a fit needs the terms from n = 0 or n = 1. Give the first terms too.")
    given, note = listed.values[max(0, -listed.offset) :], ""
    left_out = (f"The {-listed.offset} terms before n = 0 are not used.",) * (listed.offset < 0)
    if numeration is not None and not automaton:
        raise InputError("a numeration is for the guess of an automaton. Add --automaton.")
    if automaton:
        most, from_one = integer(max_states, "the most states", 1), listed.offset == 1
        if numeration is None:
            guessed = _guessed(given, from_one, group, max_base, most)
        else:
            guessed = _guessed_in(numeration, given, from_one, group, most)
        return replace(guessed, remarks=left_out + guessed.remarks)
    if given.min() < 0 and (np.abs(given) == 1).all():
        given, note = bits_of(given), " (reading +1 as 0 and -1 as 1)"
    values = np.concatenate([[0], given]) if listed.offset == 1 else given
    search = _Search(None if group is None else Group(group), max_base, max_rank)
    if search.group is not None:
        search.group.check(values, "the terms")
    if values[0] == 0 and (fit := search.fit(values)):
        return replace(fit, terms=len(given), note=note, remarks=left_out + fit.remarks)
    limits = f"base <= {max_base}, rank <= {max_rank}, at most {len(values) // 2} weights"
    failure = Fit(None, len(given), 0, f"with {limits}, over {group or 'any group'}", left_out)
    if near := search.near_miss(given, from_one=listed.offset == 1):
        change, rule = near
        remark = f"A rule fits once {change}: {rule.describe()}."
        return replace(failure, remarks=(*left_out, remark), nearly=rule)
    return failure


def _guessed(
    given: Array, from_one: bool, group: GroupLike | None, max_base: int, max_states: int
) -> Fit:
    """The fit of an automaton in some base."""
    guesses = [guess(values, max_base, max_states) for values in _from_zero(given, from_one)]
    best = min(filter(None, guesses), key=lambda found: found.rule.transitions.size, default=None)
    if best is None:
        return _no_automaton(given, f"with base <= {max_base}", max_states)
    rule = Automaton(best.rule.transitions, best.rule.outputs, group=group)
    return _automaton_fit(rule, given, from_one, best.needed)


def _guessed_in(
    numeration: str | Morphic | System,
    given: Array,
    from_one: bool,
    group: GroupLike | None,
    max_states: int,
) -> Fit:
    """The fit of an automaton in a numeration."""
    if not isinstance(numeration, Morphic):
        system = numeration if isinstance(numeration, System) else system_named(numeration)
        images, pairs = system.beside(0, lambda *_: 0)
        numeration = Morphic.of(images, [[0] * system.accepting[valid] for valid, _ in pairs])
    guesses = [guess_in(numeration.numeration, x, max_states) for x in _from_zero(given, from_one)]
    best = min(filter(None, guesses), key=lambda found: len(found.rule.children), default=None)
    if best is None:
        return _no_automaton(given, "with this numeration", max_states)
    rule = Morphic(best.rule.images, best.rule.coding, group=group)
    return _automaton_fit(rule, given, from_one, best.needed)


def _from_zero(given: Array, from_one: bool) -> list[Array]:
    """The terms from n = 0. If they begin at n = 1, some letters are tried for u(0)."""
    return [np.append(letter, given) for letter in np.unique(given)[:4]] if from_one else [given]


def _no_automaton(given: Array, where: str, max_states: int) -> Fit:
    limits = f"{where}, at most {max_states} states, and terms to confirm it"
    return Fit(None, len(given), 0, limits, automaton=True)


def _automaton_fit(rule: Automaton | Morphic, given: Array, from_one: bool, needed: int) -> Fit:
    remarks = (f"u(0) is not given, and is taken as {rule[0]}.",) * from_one
    return Fit(rule, len(given), len(given) + from_one - needed, "", remarks, automaton=True)


@dataclass(frozen=True)
class _Search:
    """The rules that the user allows."""

    group: Group | None
    max_base: int
    max_rank: int

    def shapes(self, count: int) -> list[Shape]:
        """The bases and ranks that this many terms can support, fewest weights first."""
        bases, ranks = range(2, min(self.max_base, count) + 1), range(1, min(self.max_rank, 24) + 1)
        supported = ((k, rank) for k, rank in product(bases, ranks) if 2 * k**rank <= count)
        return sorted(supported, key=lambda shape: (shape[0] ** shape[1], shape))

    def fit(self, values: Array) -> Fit | None:
        """The rule for u(n) - u(0)."""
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
        """The groups over which the shape fits: the least first, by invariant factors if so."""
        if self.group is not None:
            return [self.group] if not _residues(values, shape, self.group).any() else []
        require(int(values.max()) + 1, "group elements", "a group that holds these terms")
        found = [Group(factors) for factors in _factor_lists(values, shape)]
        return sorted(
            found, key=lambda g: (g.order, g not in abelian_groups(g.order), len(g.factors))
        )

    def near_miss(self, given: Array, from_one: bool) -> tuple[str, BlockAdditive] | None:
        """The small change to the terms after which the smallest rule fits, if one does."""
        letters = np.unique(given).tolist()
        firsts = letters[:_RENAMED_LETTERS] if from_one else []
        lists = [np.concatenate([[first], given]) for first in firsts] or [given]
        changes = [(f"the constant {v[0]} is subtracted from every term", v) for v in lists if v[0]]
        if len(given) > 1 and given[1] == 0 and not from_one:
            changes.append((f"the first term, {given[0]}, is dropped as a header", given[1:]))
        if from_one and given[0] == 0:
            changes.append(("the first term is taken as u(0)", given))
        elif not from_one:
            changes.append(("the first term is taken as u(1)", np.concatenate([[0], given])))
        fits = [(change, fit) for change, v in changes if _is_small(v) and (fit := self.fit(v))]
        found = [
            (change, fit.sequence)
            for change, fit in fits
            if isinstance(fit.sequence, BlockAdditive)
        ]
        if len(letters) <= _RENAMED_LETTERS:
            found += [renamed for values in lists[:8] if (renamed := self._renamed(values))]
        return min(found, key=lambda pair: pair[1].weights.size, default=None)

    def _renamed(self, values: Array) -> tuple[str, BlockAdditive] | None:
        letters, ranks = np.unique(values, return_inverse=True)
        for shape in self.shapes(len(values)):
            group, names = _names(ranks, len(letters), shape)
            if group is not None and group.order <= 2 * len(letters):
                pairs = ", ".join(f"{a}->{b}" for a, b in zip(letters, names, strict=True))
                return f"the letters are renamed {pairs}", _rule(names[ranks], shape, group)
        return None


def _is_small(values: Array) -> bool:
    return bool(values.max() < 2**19)


def _steps(values: Array, base: int, group: Group | None) -> Array:
    """u(n) - u(n div k), in the group or else over the integers."""
    above = values[: -(-len(values) // base)].repeat(base)[: len(values)]
    return group.subtract(values, above) if group else values - above


def _residues(values: Array, shape: Shape, group: Group | None = None) -> Array:
    steps, size = _steps(values, shape[0], group), shape[0] ** shape[1]
    return np.asarray(steps[size:] - steps[:-size])


def _rule(values: Array, shape: Shape, group: Group) -> BlockAdditive:
    base, rank = shape
    weights = _steps(values[: base**rank], base, group)
    return BlockAdditive(weights.reshape((base,) * rank, order="F"), group)


def _factor_lists(values: Array, shape: Shape) -> list[tuple[int, ...]]:
    """The products of cyclic groups that fit. The last factor sees the terms modulo its order."""
    greatest, common = int(values.max()), int(np.gcd.reduce(_residues(values, shape)))
    if not common:
        return [(max(2, greatest + 1),)]  # any greater modulus fits too
    found: list[tuple[int, ...]] = [(common,)] if common > max(greatest, 1) else []
    for last in (d for d in divisors(common) if 1 < d <= greatest):
        found += [(*rest, last) for rest in _factor_lists(values // last, shape)[:_RENAMED_LETTERS]]
    return found


def _open_questions(values: Array, shape: Shape, groups: list[Group]) -> tuple[str, ...]:
    first, *lower = groups[0].factors
    if not _residues(values // (groups[0].order // first), shape).any():
        which = "the modulus of the first factor" if lower else "the modulus"
        return (f"The terms do not settle {which}: any from {first} up fits, as no sum wraps.",)
    others = ", ".join(map(str, groups[1:5]))
    return (f"The terms do not settle the group: they also fit over {others}.",) if others else ()


def _names(ranks: Array, letters: int, shape: Shape) -> tuple[Group | None, Array]:
    """A group, and a different element for each letter, with which the shape fits.

    Each residue is a linear relation between the letters. They can be named exactly when they stay
    apart in the group that has only those relations.
    """
    base, size = shape[0], shape[0] ** shape[1]
    relations = np.eye(letters, dtype=np.int64)[ranks[:1]]  # u(0) is 0
    broken = np.arange(min(len(ranks) - size, 8 * letters + 64))
    while True:
        n = broken[: 8 * letters + 64]
        rows = np.zeros((len(n), letters), np.int64)
        for sign, place in ((1, n + size), (-1, (n + size) // base), (-1, n), (1, n // base)):
            np.add.at(rows, (np.arange(len(n)), ranks[place]), sign)
        relations = np.vstack([relations, rows])
        group, names = quotient(relations)
        if group is None or len(set(names.tolist())) < letters:
            return None, names
        broken = np.flatnonzero(_residues(names[ranks], shape, group))
        if not len(broken):
            return group, names
