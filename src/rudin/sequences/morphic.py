"""Morphic words: the fixed point of any morphism sigma, under any coding tau.

The *supertile* of level m + 1 of a letter a is the word tau(sigma^m(a)), and level 0 is a single
term. Letters whose supertiles are subdivided in the same way have the same *type*. The types form a
Dumont-Thomas numeration system, in which the letters are the states of an automaton for the word.
"""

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
from rudin.sequences.base import Sequence, infer_group
from rudin.sequences.dfao import DFAO, NamedRules
from rudin.sequences.rules import (
    TERM_DIGITS,
    Coding,
    Images,
    Substitution,
    Words,
    coded_images,
    rule_lines,
    without_erasing,
)

_MAX_DIGITS_PER_BIT = 4  # The smallest Pisot number needs 2.5 digits for each bit.
_MAX_AUTOMATON_STATES = 2**18  # A larger automaton in base k is not looked for.
_MAX_SHOWN_LETTERS = 256  # Longer rules are left out when a word is printed.
_INDICES_AT_ONCE = 2**14  # So many stay in the processor's cache.
_DENSE_INDEX_RATIO = 64  # If at least one index in so many is wanted, a whole prefix is computed.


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


class Morphic(DFAO):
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
    # The images and code words of an equivalent non-erasing morphism with the fewest letters.
    children: tuple[tuple[int, ...], ...]
    codes: tuple[tuple[int, ...], ...]
    _dumont_thomas: DumontThomas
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
        type_images, lengths = fewest_letters(children, [[len(code)] for code in codes])
        numeration = DumontThomas(tuple(map(tuple, type_images)), tuple(n for (n,) in lengths))
        terms = np.unique(list(chain.from_iterable(codes)))
        vars(self).update(
            images=rules.by_letter(),
            coding=dict(zip(rules.letters, map(tuple, rules.codes), strict=True)),
            children=tuple(map(tuple, children)),
            codes=tuple(map(tuple, codes)),
            _dumont_thomas=numeration,
            _rewriting=Rewriting(first_image, power, tail),
            base=numeration.base,
            states=len(children) + len(terms) + 1,
            group=infer_group(terms, group),
            dimension=1,
            name=name,
        )

    @property
    def _numeration(self) -> DumontThomas:
        return self._dumont_thomas

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return super().alphabet if self.group is not None else self._terms_used

    @cached_property
    def _terms_used(self) -> tuple[int, ...]:
        return tuple(sorted(set(chain.from_iterable(self.codes))))

    def describe(self) -> str:
        return f"fixed point of a morphism on {len(self.images)} letters, {self._alphabet_phrase}"

    @cached_property
    def _types(self) -> list[int]:
        """The type of each letter."""
        types = [0] * len(self.children)
        for state, image in enumerate(self.children):  # Each occurs in the image of an earlier one.
            for child, child_type in zip(image, self._numeration.images[types[state]], strict=True):
                types[child] = child_type
        return types

    @cached_property
    def _access_words(self) -> list[tuple[int, ...]]:
        """For each letter, the least word of digits that leads to it from the first letter."""
        paths: list[tuple[int, ...]] = [()]
        for state, image in enumerate(self.children):  # They are numbered breadth first.
            for digit, child in enumerate(image):
                if child == len(paths):
                    paths.append((*paths[state], digit))
        return paths

    def _supertile_lengths(self, level: int) -> list[int]:
        """Return the length of each letter's supertile of this level."""
        return list(map(self._numeration.lengths(level).__getitem__, self._types))

    def _supertiles(self, level: int) -> Words:
        """Return the terms of each letter's supertile of this level, which must be at least 1."""
        return coded_images(self.codes, self.children, level - 1)

    def _has_many_digits(self, n: int) -> bool:
        return self._numeration.lengths(_MAX_DIGITS_PER_BIT * n.bit_length() + 1)[0] <= n

    def _as_automatic(self) -> Automaton | None:
        return self._in_base_k

    @cached_property
    def _in_base_k(self) -> Automaton | None:
        """An automaton in base k for the same word, or None if none is found.

        If from some level on every supertile grows by the factor k, the positions within the
        supertiles of that level are the letters of a k-uniform morphism (Allouche, Dekking and
        Queffélec, arXiv:2010.00920).
        """
        for level in range(1, len(self._numeration.images) + 2):
            lengths, next_lengths = (
                self._supertile_lengths(level),
                self._supertile_lengths(level + 1),
            )
            if sum(next_lengths) > _MAX_AUTOMATON_STATES:
                break
            k = next_lengths[0] // lengths[0]
            if next_lengths == [k * size for size in lengths]:
                ends = np.cumsum(lengths)
                table = [np.arange(ends[a] - lengths[a], ends[a]) for a in chain(*self.children)]
                terms = np.concatenate(self._supertiles(level))
                smallest = minimal_dfao(np.concatenate(table).reshape(-1, k), terms)
                return Automaton(*smallest, group=self.group, name=self.name)
        return None

    @cached_property
    def _transitions(self) -> Array:
        """The transition table of the automaton in the Dumont-Thomas numeration.

        The first states are the letters, and the first `base` columns lead from a letter to its
        children. The next `base` columns serve the last digit, and lead to a state for each
        distinct term. Invalid digits lead to the last state. The last column stands for no digit,
        and keeps every state.
        """
        base, letter_count, size = self.base, len(self.children), self.states
        check_memory(size * 2 * base)
        table = np.full((size, self._input_count), size - 1)
        table[:, -1] = range(size)
        for row, image, code in zip(table, self.children, self.codes, strict=False):
            row[: len(image)] = image
            row[base : base + len(code)] = letter_count + np.searchsorted(self._terms_used, code)
        return read_only(table)

    @cached_property
    def _outputs(self) -> Array:
        """The output of each state of that automaton.

        For a letter it is the first term of its code.
        """
        first_terms = [code[0] for code in self.codes]
        return read_only(np.array([*first_terms, *self._terms_used, first_terms[0]]))

    @property
    def _input_count(self) -> int:
        return 2 * self.base + 1

    def _step(self, states: Any, digits: Any) -> Array:
        return np.asarray(self._transitions[states, digits])

    def _output(self, states: Any) -> Array:
        return np.asarray(self._outputs[states])

    def _tables(self, question: str) -> tuple[Array, Array]:
        return self._transitions, self._outputs

    def _is_final(self, states: Array) -> Array:
        return (states >= len(self.children)) & ~self._is_dead(states)

    def _is_dead(self, states: Array) -> Array:
        return np.asarray(states == self.states - 1)

    @budget("these terms", "Ask for fewer, or for earlier ones")
    def _window(self, shape: Point, start: Point) -> Array:
        """Write the supertiles from left to right, and copy any that has been written before."""
        (count,), (first,) = shape, start
        terms, types = np.empty(count, self.dtype), self._types
        written_at: dict[tuple[int, int], int] = {}  # where a letter's supertile of a level begins
        top_level = self._numeration.digit_count(first + count - 1)
        pending = [(0, top_level, -first)]  # the letter, the level and the beginning of a supertile
        while pending:
            letter, level, begin = pending.pop()
            size = self._numeration.lengths(level)[types[letter]]
            low, high = max(begin, 0), min(begin + size, count)
            source = written_at.get((letter, level))
            if source is not None:
                terms[low:high] = terms[source + low - begin : source + high - begin]
            elif level == 1:
                terms[low:high] = self.codes[letter][low - begin : high - begin]
            else:
                charge(NODE * len(self.children[letter]))
                pending += [
                    (self.children[letter][subtile.digit], level - 1, begin + subtile.start)
                    for subtile in reversed(self._numeration.subtiles(types[letter], level - 1))
                    if begin + subtile.start < count and begin + subtile.end > 0
                ]
            if high - low == size:
                written_at.setdefault((letter, level), begin)
        return terms

    def _at(self, indices: list[Array]) -> Array:
        flat, greatest = indices[0].ravel(), int(indices[0].max(initial=0))
        if greatest < _DENSE_INDEX_RATIO * len(flat):
            return np.asarray(self.terms(greatest + 1)[indices[0]])
        digit_count, base = self._numeration.digit_count(greatest), self.base
        index_steps = 30 if flat.dtype == object else 1
        require(
            digit_count * base * (len(flat) * index_steps + 1000),
            "steps",
            "the terms at these indices",
        )
        digit_values = [
            np.minimum(self._numeration.digit_values(level), greatest + 1).astype(flat.dtype)[
                self._types
            ]
            for level in range(digit_count)
        ]
        parts = np.array_split(flat, 1 + len(flat) // _INDICES_AT_ONCE)
        states = np.concatenate([self._states_at(part, digit_values) for part in parts])
        return self._output(states).astype(self.dtype).reshape(indices[0].shape)

    def _states_at(self, offsets: Array, digit_values: list[Array]) -> Array:
        """Return the final states at some indices, by finding their digits greedily.

        `digit_values[level][letter, digit]` is where that subtile begins within the letter's
        supertile.
        """
        states, base = np.zeros(len(offsets), np.int64), self.base
        children = self._transitions[:, :base].ravel()
        last_states = self._transitions[:, base:-1].ravel()
        for level, table in reversed(list(enumerate(digit_values))):
            edges = states * base
            for column in table.T[1:]:
                edges += offsets >= column.take(states)
            offsets = offsets - table.take(edges)
            states = (children if level else last_states).take(edges)
        return states

    def _as_morphism(self) -> tuple[Words, Words]:
        return list(map(list, self.children)), list(map(list, self.codes))

    def _named_rules(self) -> NamedRules:
        return self.images, self.coding

    def _rule_table(self) -> Table:
        """Return a table of each letter's image and terms."""
        rows = (
            (letter, " ".join(image), " ".join(map(str, self.coding[letter])))
            for letter, image in self.images.items()
        )
        return Table(("letter", "image", "terms"), tuple(rows))

    def _rule_lines(self) -> list[str]:
        size = sum(map(len, chain(self.images.values(), self.coding.values())))
        return rule_lines(self.images, self.coding) if size <= _MAX_SHOWN_LETTERS else []

    def _blocks(self) -> list[str | Table]:
        return [*super()._blocks(), *self._rule_lines()]

    def _key(self) -> tuple[object, ...]:
        return self.group, self.children, self.codes


def morphic_from_tables(images: Words, codes: Words, group: Group | None = None) -> Morphic:
    """Return the fixed point from the letter 0 of numbered rules, shown with the fewest letters."""
    if max((abs(term) for code in codes for term in code), default=0) >= 10**TERM_DIGITS:
        raise InputError(
            f"the terms of a morphic sequence have at most {TERM_DIGITS} digits. Recode them."
        )
    u = Morphic(dict(enumerate(images)), dict(enumerate(codes)), start=0, group=group)
    return Morphic(dict(enumerate(u.children)), dict(enumerate(u.codes)), group=group)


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
    """Return the images and labels after merging equivalent letters, as in a minimal automaton.

    Two letters are equivalent if they have the same label, and their images are equivalent letter
    by letter.
    """
    size, width = len(images), max(map(len, images))
    check_memory((size + 1) * width)
    table = np.full((size + 1, width), size)  # An extra state pads the shorter images.
    for row, image in zip(table, images, strict=False):
        row[: len(image)] = image
    label_number = {label: index for index, label in enumerate(dict.fromkeys(map(tuple, labels)))}
    table, label_numbers = minimal_dfao(
        table, np.array([*(label_number[tuple(label)] for label in labels), -1])
    )
    renumbered, distinct = (label_numbers >= 0).cumsum() - 1, list(label_number)
    rows = [renumbered[row[label_numbers[row] >= 0]].tolist() for row in table[label_numbers >= 0]]
    return rows, [list(distinct[index]) for index in label_numbers[label_numbers >= 0]]


@contextmanager
def naming_the_obstacle(u: Sequence) -> Iterator[None]:
    """Add to a LimitError from within the block which property of the morphism causes the cost."""
    try:
        yield
    except LimitError as error:
        if (
            not isinstance(u, Morphic)
            or try_within_budget(lambda: u._numeration.is_pisot) is not False
        ):
            raise
        reason = "This morphism has no Pisot numeration, so costs may grow as a power of the shift"
        if u._numeration.perron_root.polynomial == (-1, 1):
            reason = "The lengths of this morphism's images grow only polynomially"
        raise LimitError(f"{error} {reason}.") from None
