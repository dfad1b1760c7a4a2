"""The fixed point of any morphism, under any coding."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, read_only
from rudin.algebra.graphs.automata import minimal_dfao
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import Point
from rudin.costs import NODE
from rudin.display import Table
from rudin.errors import InputError, LimitError
from rudin.limits import budget, charge, check_memory, require, try_within_budget
from rudin.numeration.dumont_thomas import DumontThomas
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence, letter_group
from rudin.sequences.digital import Digital, NamedRules
from rudin.sequences.rules import (
    TERM_DIGITS,
    Coding,
    Images,
    Substitution,
    Words,
    applied,
    rule_lines,
    without_erasing,
)

_SLOW = 4  # digits for each bit; the least Pisot number takes 2.5
_MOST_PLACES = 2**18  # in the blocks of a word that is recognised as automatic
_SHOWN = 256  # letters of a morphism
_INDICES_AT_ONCE = 2**14  # so few stay in the cache
_NEAR = 64  # indices within so many times their number are read from a prefix


class PeriodicTail(NamedTuple):
    """How the images of the first letter grow when it is the only letter whose images do.

    From the `first_periodic_image` on, every `images_per_period` steps append the same word.
    """

    first_periodic_image: int
    images_per_period: int


class Rewriting(NamedTuple):
    """How the morphism that rudin computes with arose from the morphism sigma that was given.

    To leave out erased letters, sigma is replaced by sigma^power, and the coding tau by
    tau sigma^first_image. If the result has a periodic `tail`, it is replaced in turn by a morphism
    that doubles the period, so that an index has few digits.
    """

    first_image: int
    power: int
    tail: PeriodicTail | None


class Morphic(Digital):
    """The fixed point of any morphism, under a coding whose words may have any length.

    It has terms, counts and sums at any length, by the numeration of Dumont and Thomas. Its limits
    are `Algebraic` numbers. The attributes `images` and `coding` map each letter to a tuple.

    Args:
        images: a mapping, or a text like "0->01, 1->0".
        coding: for each letter a term, or a list of terms that may be empty. Without it, letters
            are numbered as by `Morphism`.
        start: the first letter; by default the first whose image begins with itself.
        group: the group of the terms, as for `Automaton`.
        name: what it is called in reports.

    >>> u = rudin.Morphic("0->01, 1->0")
    >>> u[:8], u[10**30]
    (array([0, 1, 0, 0, 1, 0, 1, 0], dtype=uint8), 1)
    >>> rudin.letter_frequencies(u)
    {(0,): sqrt(5)/2 - 1/2, (1,): 3/2 - sqrt(5)/2}
    >>> rudin.Morphic("a->ab, b->a", coding={"a": [0, 1], "b": []})[:6]
    array([0, 1, 0, 1, 0, 1], dtype=uint8)
    """

    images: dict[str, tuple[str, ...]]
    coding: dict[str, tuple[int, ...]]
    # The fewest letters, or *states*, that give the same blocks and erase nothing. 0 is the first.
    children: tuple[tuple[int, ...], ...]
    codes: tuple[tuple[int, ...], ...]
    _numeration: DumontThomas
    _rewriting: Rewriting

    @budget("this morphism", "Give a smaller one")
    def __init__(
        self,
        images: Images,
        coding: Coding = None,
        *,
        start: object = None,
        group: GroupLike | None = None,
        name: str = "",
    ) -> None:
        rules = Substitution.of(images, coding, start)
        children, codes, first_image, power = without_erasing(rules.images, rules.codes)
        children, codes, tail = _with_doubling_tail(children, codes)
        children, codes = fewest_letters(children, codes)
        shapes, lengths = fewest_letters(children, [[len(code)] for code in codes])
        numeration = DumontThomas(tuple(map(tuple, shapes)), tuple(n for (n,) in lengths))
        terms = np.unique(list(chain.from_iterable(codes)))
        vars(self).update(
            images=rules.by_letter(),
            coding=dict(zip(rules.letters, map(tuple, rules.codes), strict=True)),
            children=tuple(map(tuple, children)),
            codes=tuple(map(tuple, codes)),
            _numeration=numeration,
            _rewriting=Rewriting(first_image, power, tail),
            base=numeration.base,
            states=len(children) + len(terms) + 1,
            group=letter_group(terms, group),
            dimension=1,
            name=name,
        )

    @staticmethod
    def of(children: Words, codes: Words, group: Group | None = None) -> "Morphic":
        """The sequence of numbered letters from the letter 0, shown with the fewest. @private"""
        if max((abs(term) for code in codes for term in code), default=0) >= 10**TERM_DIGITS:
            raise InputError(
                f"the terms of a morphic sequence have at most {TERM_DIGITS} digits. Recode them."
            )
        u = Morphic(dict(enumerate(children)), dict(enumerate(codes)), start=0, group=group)
        fewest = dict(enumerate(u.children)), dict(enumerate(u.codes))
        return Morphic(*fewest, group=group)

    @property
    def numeration(self) -> DumontThomas:
        return self._numeration

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return super().alphabet if self.group is not None else self._terms_used

    @cached_property
    def _terms_used(self) -> tuple[int, ...]:
        return tuple(sorted(set(chain.from_iterable(self.codes))))

    def describe(self) -> str:
        return f"fixed point of a morphism on {len(self.images)} letters, {self._over}"

    @cached_property
    def shapes(self) -> list[int]:
        """The shape of each state in the numeration. @private"""
        found = [0] * len(self.children)
        for state, image in enumerate(self.children):  # each is first used by an earlier one
            for child, shape in zip(image, self.numeration.images[found[state]], strict=True):
                found[child] = shape
        return found

    @cached_property
    def paths(self) -> list[tuple[int, ...]]:
        """For each state, the least digits that lead to it. @private"""
        paths: list[tuple[int, ...]] = [()]
        for state, image in enumerate(self.children):  # they are numbered in that order
            for digit, child in enumerate(image):
                if child == len(paths):
                    paths.append((*paths[state], digit))
        return paths

    def lengths(self, height: int) -> list[int]:
        """The length of each state's block. @private"""
        return list(map(self.numeration.lengths(height).__getitem__, self.shapes))

    def blocks(self, height: int) -> Words:
        """The terms of each state's block, at a height from 1. @private"""
        return applied(self.codes, self.children, height - 1)

    def grows_slowly(self, n: int) -> bool:
        return self.numeration.lengths(_SLOW * n.bit_length() + 1)[0] <= n

    def as_automatic(self) -> Automaton | None:
        return self._in_base_k

    @cached_property
    def _in_base_k(self) -> Automaton | None:
        """From a height at which every block grows k times, a state is a place in such a block.

        See Allouche, Dekking and Queffélec, arXiv:2010.00920.
        """
        for height in range(1, len(self.numeration.images) + 2):
            own, above = self.lengths(height), self.lengths(height + 1)
            if sum(above) > _MOST_PLACES:
                break
            k = above[0] // own[0]
            if above == [k * size for size in own]:
                ends = np.cumsum(own)
                table = [np.arange(ends[a] - own[a], ends[a]) for a in chain(*self.children)]
                terms = np.concatenate(self.blocks(height))
                smallest = minimal_dfao(np.concatenate(table).reshape(-1, k), terms)
                return Automaton(*smallest, group=self.group, name=self.name)
        return None

    @cached_property
    def transitions(self) -> Array:
        """The automaton in the numeration, in which the last digit has columns of its own.

        That leads to a state for its term. What no index reads leads to the last state. In a last
        column, which stands for no digit, each state stays. @private
        """
        base, states, size = self.base, len(self.children), self.states
        check_memory(size * 2 * base)
        table = np.full((size, self.columns), size - 1)
        table[:, -1] = range(size)
        for row, image, code in zip(table, self.children, self.codes, strict=False):
            row[: len(image)] = image
            row[base : base + len(code)] = states + np.searchsorted(self._terms_used, code)
        return read_only(table)

    @cached_property
    def outputs(self) -> Array:
        """The first term below each state of that automaton. @private"""
        firsts = [code[0] for code in self.codes]
        return read_only(np.array([*firsts, *self._terms_used, firsts[0]]))

    @property
    def columns(self) -> int:
        return 2 * self.base + 1

    def step(self, states: Any, digits: Any) -> Array:
        return np.asarray(self.transitions[states, digits])

    def output(self, states: Any) -> Array:
        return np.asarray(self.outputs[states])

    def tables(self, question: str) -> tuple[Array, Array]:
        return self.transitions, self.outputs

    def is_term(self, states: Array) -> Array:
        return (states >= len(self.children)) & ~self.is_absent(states)

    def is_absent(self, states: Array) -> Array:
        return np.asarray(states == self.states - 1)

    @budget("these terms", "Ask for fewer, or for earlier ones")
    def _window(self, shape: Point, start: Point) -> Array:
        """Blocks are written from left to right, and one that was written before is copied."""
        (count,), (first,) = shape, start
        terms, written = np.empty(count, self.dtype), dict[tuple[int, int], int]()
        top, shapes = self.numeration.digit_count(first + count - 1), self.shapes
        blocks = [(0, top, -first)]  # each with its state, its height, and where it begins
        while blocks:
            state, height, begin = blocks.pop()
            size = self.numeration.lengths(height)[shapes[state]]
            low, high = max(begin, 0), min(begin + size, count)
            if (at := written.get((state, height))) is not None:
                terms[low:high] = terms[at + low - begin : at + high - begin]
            elif height == 1:
                terms[low:high] = self.codes[state][low - begin : high - begin]
            else:
                charge(NODE * len(self.children[state]))
                pieces = self.numeration.subtiles(shapes[state], height - 1)
                blocks += [
                    (self.children[state][piece.digit], height - 1, begin + piece.start)
                    for piece in reversed(pieces)
                    if begin + piece.start < count and begin + piece.end > 0
                ]
            if high - low == size:
                written.setdefault((state, height), begin)
        return terms

    def _at(self, indices: list[Array]) -> Array:
        rest, greatest = indices[0].ravel(), int(indices[0].max(initial=0))
        if greatest < _NEAR * len(rest):
            return np.asarray(self.terms(greatest + 1)[indices[0]])
        top, base = self.numeration.digit_count(greatest), self.base
        each = 30 if rest.dtype == object else 1
        require(top * base * (len(rest) * each + 1000), "steps", "the terms at these indices")
        starts = [
            np.minimum(self.numeration.digit_values(height), greatest + 1).astype(rest.dtype)[
                self.shapes
            ]
            for height in range(top)
        ]
        parts = np.array_split(rest, 1 + len(rest) // _INDICES_AT_ONCE)
        states = np.concatenate([self._states_at(part, starts) for part in parts])
        return self.output(states).astype(self.dtype).reshape(indices[0].shape)

    def _states_at(self, rest: Array, starts: list[Array]) -> Array:
        """The states of some terms. starts[h][state, digit] is where a child of height h is."""
        states, base = np.zeros(len(rest), np.int64), self.base
        children = self.transitions[:, :base].ravel(), self.transitions[:, base:-1].ravel()
        for height, table in reversed(list(enumerate(starts))):
            places = states * base
            for column in table.T[1:]:
                places += rest >= column.take(states)
            rest, states = rest - table.take(places), children[not height].take(places)
        return states

    def as_morphism(self) -> tuple[Words, Words]:
        return list(map(list, self.children)), list(map(list, self.codes))

    def named_rules(self) -> NamedRules:
        return self.images, self.coding

    def rule_table(self) -> Table:
        """Each letter with its image and its terms. @private"""
        rows = (
            (letter, " ".join(image), " ".join(map(str, self.coding[letter])))
            for letter, image in self.images.items()
        )
        return Table(("letter", "image", "terms"), tuple(rows), is_verbatim=True)

    def rules(self) -> list[str]:
        size = sum(map(len, chain(self.images.values(), self.coding.values())))
        return rule_lines(self.images, self.coding) if size <= _SHOWN else []

    def _blocks(self) -> list[str | Table]:
        return [*super()._blocks(), *self.rules()]

    def _key(self) -> tuple[object, ...]:
        return self.group, self.children, self.codes


def _with_doubling_tail(images: Words, codes: Words) -> tuple[Words, Words, PeriodicTail | None]:
    """Return the same rules, unless the first letter is the only one whose images grow.

    The word is then ultimately periodic, and the new rules give its period in supertiles that
    double in length. The third item says how the old rules produced that period.
    """
    growing = DumontThomas(tuple(map(tuple, images)), (1,) * len(images)).growing
    added, words = tuple(images[0][1:]), dict[tuple[int, ...], list[int]]()
    if any(growing[letter] for letter in added):
        return images, codes, None
    while added not in words:
        charge(NODE * sum(len(images[a]) + len(codes[a]) for a in added))
        words[added] = [term for letter in added for term in codes[letter]]
        added = tuple(child for letter in added for child in images[letter])
    parts, first = list(words.values()), list(words).index(added)
    preperiod, period = list(chain(codes[0], *parts[:first])), list(chain(*parts[first:]))
    return [[0, 1], [1, 1]], [preperiod, period], PeriodicTail(first, len(parts) - first)


def fewest_letters(images: Words, labels: Words) -> tuple[Words, Words]:
    """The rules with those letters as one that have the same label, and such images."""
    size, width = len(images), max(map(len, images))
    check_memory((size + 1) * width)
    table = np.full((size + 1, width), size)  # a last state stands for no child
    for row, image in zip(table, images, strict=False):
        row[: len(image)] = image
    number = {label: at for at, label in enumerate(dict.fromkeys(map(tuple, labels)))}
    table, kept = minimal_dfao(table, np.array([*(number[tuple(label)] for label in labels), -1]))
    renumbered, distinct = (kept >= 0).cumsum() - 1, list(number)
    rows = [renumbered[row[kept[row] >= 0]].tolist() for row in table[kept >= 0]]
    return rows, [list(distinct[at]) for at in kept[kept >= 0]]


@contextmanager
def naming_the_obstacle(u: Sequence) -> Iterator[None]:
    """Add to a refusal within the `with` block what about a morphism makes its questions costly."""
    try:
        yield
    except LimitError as error:
        if (
            not isinstance(u, Morphic)
            or try_within_budget(lambda: u.numeration.is_pisot) is not False
        ):
            raise
        reason = "This morphism has no Pisot numeration, so costs may grow as a power of the shift"
        if u.numeration.perron_root.polynomial == (-1, 1):
            reason = "The blocks of this morphism grow only as a power of their height"
        raise LimitError(f"{error} {reason}.") from None
