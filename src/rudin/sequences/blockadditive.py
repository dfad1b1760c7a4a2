"""Block-additive sequences of any base, group, rank and dimension."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, narrowed, read_only
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import check_integer
from rudin.display import Table
from rudin.errors import InputError, quoted
from rudin.limits import capped_power, require
from rudin.sequences.automatic import Automatic, automatic, base_for
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import SequenceLike, sequence

if TYPE_CHECKING:
    from rudin.sequences.morphism import Morphism

_TABULATED = 2**20  # up to so many transitions, a table is quicker than arithmetic


class BlockAdditive(Automatic):
    """A sequence whose term n adds up a weight for each block of L neighbouring digits of n.

    With x_0, x_1, ... the digits of n in the `base`, u(n) is the sum over i of f(x_i, ...,
    x_(i+L-1)). L is the `rank`. Rudin-Shapiro, below, counts the blocks 11 modulo 2. See Marcovici,
    Stoll and Tahay, arXiv:2006.13162.

    Args:
        weights: `weights[a][b]...` is f(a, b, ...), with `a` the least significant digit. f(0, ...,
            0) must be 0.
        group: the group in which the weights are added.
        dimension: in d dimensions a digit is a column of d digits, numbered lexicographically.
        name: what it is called in reports.

    >>> rudin.BlockAdditive([[0, 0], [0, 1]], group="Z2")[:8]
    array([0, 0, 0, 1, 0, 0, 1, 0], dtype=uint8)
    """

    group: Group
    weights: Array
    rank: int
    _windows: int  # The state (g, last L-1 digits) has the number g * _windows + digits.

    def __init__(
        self, weights: Any, group: GroupLike, *, dimension: int = 1, name: str = ""
    ) -> None:
        group = Group(group)
        table = integer_array(weights, "the weights")
        if len(set(table.shape)) != 1:
            shape = "x".join(map(str, table.shape)) or "a single number"
            raise InputError(
                f"the weights are {shape}, not square. Give one entry for each digit on every axis."
            )
        dimension = check_integer(dimension, "the dimension", 1)
        base = base_for(len(table), dimension)
        group._check_elements(table, "the weights")
        if table.flat[0]:
            raise InputError(
                f"f({','.join('0' * table.ndim)}) is {table.flat[0]} and must be 0, or leading "
                "zeros would change the terms. Subtract it from every weight."
            )
        windows = table.size // len(table)
        vars(self).update(
            weights=read_only(table),
            group=group,
            base=base,
            rank=table.ndim,
            dimension=dimension,
            states=group.order * windows,
            name=name,
            _windows=windows,
        )

    @staticmethod
    def from_function(
        f: Callable[..., Any],
        *,
        base: int,
        group: GroupLike,
        rank: int = 2,
        dimension: int = 1,
        name: str = "",
    ) -> "BlockAdditive":
        """The sequence whose weights a function gives.

        Args:
            f: takes the digits of a block, lowest first; in d dimensions each is a tuple. It
                returns an element's number or its coordinates. Coordinates, and numbers in a cyclic
                group, are reduced.
            base: the base.
            group: the group, like "Z3" or "Z2xZ2".
            rank: how many digits a block has.
            dimension: how many digits a column has, for a plane.
            name: what it is called in reports.

        >>> rudin.BlockAdditive.from_function(lambda a, b: a * b, base=3, group="Z3").weights[2]
        array([0, 2, 1])
        """
        group = Group(group)
        shape = weight_shape(base, rank, dimension)
        digits = range(base) if dimension == 1 else list(product(range(base), repeat=dimension))
        values = integer_array([f(*x) for x in product(digits, repeat=rank)], "the weights")
        if values.ndim > 1 and values.shape[1:] != (len(group.factors),):
            raise InputError(f"elements of {group} have {len(group.factors)} coordinate(s).")
        if values.ndim > 1 or len(group.factors) == 1:
            values = group.element(values.reshape(len(values), -1))
        return BlockAdditive(values.reshape(shape), group, dimension=dimension, name=name)

    @staticmethod
    def from_patterns(
        patterns: Iterable[Any] | Mapping[Any, int],
        *,
        base: int = 2,
        group: GroupLike = "Z2",
        dimension: int = 1,
        name: str = "",
    ) -> "BlockAdditive":
        """Count digit patterns, overlaps included, in n written with leading zeros.

        Args:
            patterns: each is a string or a tuple of digits, most significant first, as n is
                written. A mapping gives each its own element to add.
            base: the base.
            group: the group in which they are counted.
            dimension: how many digits a column has, for a plane.
            name: what it is called in reports.

        >>> rudin.BlockAdditive.from_patterns({"11"})[:8]
        array([0, 0, 0, 1, 0, 0, 1, 0], dtype=uint8)
        """
        group = Group(group)
        if not isinstance(patterns, Mapping):
            listed = [patterns] if isinstance(patterns, str) else patterns
            patterns = {p if isinstance(p, str) else tuple(p): 1 % group.order for p in listed}
        if not patterns:
            raise InputError("give at least one pattern to count, like 11.")
        weights = np.zeros(weight_shape(base, max(map(len, patterns)), dimension), np.int64)
        values = integer_array(list(patterns.values()), "the patterns' weights")
        group._check_elements(values, "the patterns' weights")
        for pattern, value in zip(patterns, values, strict=True):
            place = tuple(_digit(digit, len(weights), pattern) for digit in reversed(pattern))
            if not any(place):
                raise InputError(
                    f"the pattern {quoted(pattern)} occurs endlessly in the leading zeros. "
                    "Give each pattern a digit that is not 0."
                )
            weights[place] = group.add(weights[place], value)
        return BlockAdditive(weights, group, dimension=dimension, name=name)

    @cached_property
    def _flat(self) -> Array:
        """f by the number that its digits spell."""
        return narrowed(self.weights).ravel(order="F")

    def step(self, states: Any, digits: Any) -> Array:
        if self._table is None:
            return self._step(states, digits)
        return np.asarray(
            self._table.take(np.multiply(states, len(self.weights), dtype=int) + digits)
        )

    def _step(self, states: Any, digits: Any) -> Array:
        value, window = np.divmod(states, self._windows)
        block = window * len(self.weights) + digits
        value = self.group.add(value, self._flat[block])
        return np.asarray(value * self._windows + block % self._windows)

    def _transitions(self) -> Array:
        return self._step(np.arange(self.states)[:, None], np.arange(len(self.weights)))

    @cached_property
    def _table(self) -> Array | None:
        return self._transitions() if self.states * len(self.weights) <= _TABULATED else None

    def output(self, states: Any) -> Array:
        return np.asarray(states // self._windows)

    def relative(self, tuples: Array) -> Array:
        """Tuples of states (first axis) with the first one's letter subtracted from each.

        @private
        """
        first = tuples[:1] // self._windows
        if self.states * self.group.order > min(_TABULATED, tuples.size):
            return self._less(tuples, first)
        return np.asarray(self._differences.take(tuples * self.group.order + first))

    def _less(self, states: Array, letters: Array) -> Array:
        value, window = np.divmod(states, self._windows)
        return np.asarray(self.group.subtract(value, letters) * self._windows + window)

    @cached_property
    def _differences(self) -> Array:
        return self._less(np.arange(self.states)[:, None], np.arange(self.group.order))

    @cached_property
    def symmetries(self) -> Array:
        """The subgroup H of the g such that (g, 0) is a reachable state.

        Adding an element of H to every term keeps all limiting frequencies.

        @private
        """
        size = len(self.weights)
        states = np.zeros(1, np.int64)
        for _ in range(self.rank):
            states = self._step(states[:, None], np.arange(size)).ravel()
        values = self.output(states).reshape(size, -1)
        return self.group._subgroup_generated_by(self.group.subtract(values, values[0]).ravel())

    def automaton(self) -> Automaton:
        """The paper's automaton: a state is a letter and the last L-1 digits, lowest first.

        >>> rudin.load("rudin-shapiro").automaton().transitions.tolist()
        [[0, 1], [0, 3], [2, 3], [2, 1]]
        """
        size = len(self.weights)
        require(self.states * size, "table entries", "the automaton", "Use a smaller base or group")
        windows = [x[::-1] for x in product(range(size), repeat=self.rank - 1)]
        labels = (f"({','.join(map(str, (g, *x)))})" for g in self.alphabet for x in windows)
        return Automaton(
            self._transitions(),
            self.output(np.arange(self.states)),
            dimension=self.dimension,
            group=self.group,
            labels=labels,
            name=self.name,
        )

    def morphism(self) -> "Morphism":
        """The paper's uniform morphism, with its coding.

        >>> rudin.BlockAdditive([[0, 0], [0, 1]], "Z2").morphism().images["(0,1)"]
        ('(0,0)', '(1,1)')
        """
        from rudin.sequences.morphism import Morphism

        return Morphism.of(self.automaton())

    def describe(self) -> str:
        space = f", dimension {self.dimension}" if self.dimension > 1 else ""
        return f"block-additive, base {self.base}, rank {self.rank}{space}, over {self.group}"

    def rule_table(self) -> Table:
        """The weights, with a row for each choice of all digits but the most significant.

        @private
        """
        digits = range(len(self.weights))
        rows = self.weights.reshape(-1, len(digits)).tolist()
        names = (
            "f(" + ",".join(map(str, (*x, "h"))) + ")" for x in np.ndindex(self.weights.shape[1:])
        )
        return Table(
            ("h", *map(str, digits)),
            tuple((name, *map(str, row)) for name, row in zip(names, rows, strict=True)),
        )

    def _blocks(self) -> list[str | Table]:
        return super()._blocks() + ([self.rule_table()] if self.weights.size <= 256 else [])

    def _key(self) -> tuple[object, ...]:
        return self.group, self.dimension, self.rank, self.weights.tobytes()


def weight_shape(base: int, rank: int, dimension: int = 1) -> tuple[int, ...]:
    """The shape of the weights, checked before anything that large is made."""
    base, rank = check_integer(base, "the base", 2), check_integer(rank, "the rank", 1)
    dimension = check_integer(dimension, "the dimension", 1)
    entries = capped_power(base, rank * dimension)
    require(entries, "table entries", "this weight function", "Use a smaller base or rank")
    return (base**dimension,) * rank


def block_additive(u: SequenceLike, question: str) -> BlockAdditive:
    """The sequence itself, if it has the weights that `question` needs."""
    u = sequence(u).as_automatic() or u
    if not isinstance(u, BlockAdditive):
        raise InputError(
            f"{question} needs the weights of a block-additive sequence. "
            "If the terms follow such a rule, `rudin identify` finds it."
        )
    return u


def automaton_of(u: SequenceLike, question: str) -> Automaton:
    """The automaton of any automatic sequence, written out as a table."""
    u = automatic(u, question)
    assert isinstance(u, Automaton | BlockAdditive)
    return u.automaton()


def _digit(digit: Any, size: int, pattern: Any) -> int:
    value = "0123456789abcdefghijklmnopqrstuvwxyz".find(digit) if isinstance(digit, str) else digit
    if not 0 <= check_integer(value, "a digit") < size:
        raise InputError(
            f"the pattern {quoted(pattern)} has a digit outside 0 to {size - 1}. Use a larger base."
        )
    return int(value)
