"""Block-additive sequences, which generalise the Thue-Morse and Rudin-Shapiro sequences.

Their automaton is implicit. A state is a pair of the letter so far and the last L-1 digits, which
are called its *window*. Reading a digit adds the weight of the block that it completes.
"""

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
from rudin.sequences.automatic import Automatic, base_for, require_automatic
from rudin.sequences.automaton import MAX_SHOWN_ENTRIES, Automaton
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence

if TYPE_CHECKING:
    from rudin.sequences.morphism import Morphism

_MAX_TABULATED = 2**20  # With up to so many transitions, a table is quicker than arithmetic.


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
    _window_count: int  # The state (g, last L-1 digits) has the number g * _window_count + digits.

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
            _window_count=windows,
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
        """Return the block-additive sequence whose weights a function gives.

        Args:
            f: takes the digits of a block, least significant first. In d dimensions each digit is a
                tuple. It returns the number or the coordinates of an element. Coordinates, and
                numbers in a cyclic group, are reduced modulo the orders.
            base: the base.
            group: the group, such as "Z3" or "Z2xZ2".
            rank: the number of digits in a block.
            dimension: the number of coordinates of an index.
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
        """Return the sequence that counts some patterns in the digits of n, including overlapping
        ones.

        Args:
            patterns: strings or tuples of digits, most significant first. n is written with leading
                zeros. A mapping gives the element that each occurrence of a pattern adds.
            base: the base.
            group: the group in which they are counted.
            dimension: the number of coordinates of an index.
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
            block = tuple(
                _pattern_digit(digit, len(weights), pattern) for digit in reversed(pattern)
            )
            if not any(block):
                raise InputError(
                    f"the pattern {quoted(pattern)} occurs endlessly in the leading zeros. "
                    "Give each pattern a digit that is not 0."
                )
            weights[block] = group.add(weights[block], value)
        return BlockAdditive(weights, group, dimension=dimension, name=name)

    @cached_property
    def _weight_by_block(self) -> Array:
        """The weights as a flat array, indexed by the number that the digits of a block
        represent.
        """
        return narrowed(self.weights).ravel(order="F")

    def _step(self, states: Any, digits: Any) -> Array:
        if self._table is None:
            return self._computed_step(states, digits)
        return np.asarray(
            self._table.take(np.multiply(states, len(self.weights), dtype=int) + digits)
        )

    def _computed_step(self, states: Any, digits: Any) -> Array:
        value, window = np.divmod(states, self._window_count)
        block = window * len(self.weights) + digits
        value = self.group.add(value, self._weight_by_block[block])
        return np.asarray(value * self._window_count + block % self._window_count)

    def _all_transitions(self) -> Array:
        return self._computed_step(np.arange(self.states)[:, None], np.arange(len(self.weights)))

    @cached_property
    def _table(self) -> Array | None:
        return (
            self._all_transitions() if self.states * len(self.weights) <= _MAX_TABULATED else None
        )

    def _tables(self, question: str) -> tuple[Array, Array]:
        automaton = self.automaton()
        return automaton.transitions, automaton.outputs

    def _output(self, states: Any) -> Array:
        return np.asarray(states // self._window_count)

    def _relative_states(self, tuples: Array) -> Array:
        """Return tuples of states (on the first axis) with the first one's letter
        subtracted from all.
        """
        first = tuples[:1] // self._window_count
        if self.states * self.group.order > min(_MAX_TABULATED, tuples.size):
            return self._subtract_letters(tuples, first)
        return np.asarray(self._differences.take(tuples * self.group.order + first))

    def _subtract_letters(self, states: Array, letters: Array) -> Array:
        value, window = np.divmod(states, self._window_count)
        return np.asarray(self.group.subtract(value, letters) * self._window_count + window)

    @cached_property
    def _differences(self) -> Array:
        return self._subtract_letters(np.arange(self.states)[:, None], np.arange(self.group.order))

    @cached_property
    def _symmetry_subgroup(self) -> Array:
        """The subgroup H of those g for which the state (g, 0) is reachable.

        Adding an element of H to every term leaves all limiting frequencies unchanged.
        """
        size = len(self.weights)
        states = np.zeros(1, np.int64)
        for _ in range(self.rank):
            states = self._computed_step(states[:, None], np.arange(size)).ravel()
        values = self._output(states).reshape(size, -1)
        return self.group._subgroup_generated_by(self.group.subtract(values, values[0]).ravel())

    def automaton(self) -> Automaton:
        """Return the automaton whose state is a letter and the last L-1 digits, least significant
        first.

        It is the automaton of Marcovici, Stoll and Tahay.

        >>> rudin.load("rudin-shapiro").automaton().transitions.tolist()
        [[0, 1], [0, 3], [2, 3], [2, 1]]
        """
        size = len(self.weights)
        require(self.states * size, "table entries", "the automaton", "Use a smaller base or group")
        windows = [x[::-1] for x in product(range(size), repeat=self.rank - 1)]
        labels = (f"({','.join(map(str, (g, *x)))})" for g in self.alphabet for x in windows)
        return Automaton(
            self._all_transitions(),
            self._output(np.arange(self.states)),
            dimension=self.dimension,
            group=self.group,
            labels=labels,
            name=self.name,
        )

    def morphism(self) -> "Morphism":
        """Return the uniform morphism and the coding that correspond to `automaton`.

        >>> rudin.BlockAdditive([[0, 0], [0, 1]], "Z2").morphism().images["(0,1)"]
        ('(0,0)', '(1,1)')
        """
        from rudin.sequences.morphism import morphism_of  # Computing terms does not need it.

        return morphism_of(self.automaton())

    def describe(self) -> str:
        space = f", dimension {self.dimension}" if self.dimension > 1 else ""
        return f"block-additive, base {self.base}, rank {self.rank}{space}, over {self.group}"

    def _rule_table(self) -> Table:
        """Return the weights, with a row for each choice of all digits but the most significant."""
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
        return super()._blocks() + (
            [self._rule_table()] if self.weights.size <= MAX_SHOWN_ENTRIES else []
        )

    def _key(self) -> tuple[object, ...]:
        return self.group, self.dimension, self.rank, self.weights.tobytes()


def weight_shape(base: int, rank: int, dimension: int = 1) -> tuple[int, ...]:
    """Return the shape of an array of weights, after checking that it is within the limits."""
    base, rank = check_integer(base, "the base", 2), check_integer(rank, "the rank", 1)
    dimension = check_integer(dimension, "the dimension", 1)
    entries = capped_power(base, rank * dimension)
    require(entries, "table entries", "this weight function", "Use a smaller base or rank")
    return (base**dimension,) * rank


def require_block_additive(u: SequenceLike, question: str) -> BlockAdditive:
    """Return a block-additive sequence, or raise an InputError that says `question` needs one."""
    u = to_sequence(u)._as_automatic() or u
    if not isinstance(u, BlockAdditive):
        raise InputError(
            f"{question} needs the weights of a block-additive sequence. "
            "If the terms follow such a rule, `rudin identify` finds it."
        )
    return u


def automaton_of(u: SequenceLike, question: str) -> Automaton:
    """Return the automaton of any automatic sequence, with explicit tables."""
    u = require_automatic(u, question)
    assert isinstance(u, Automaton | BlockAdditive)
    return u.automaton()


def _pattern_digit(digit: Any, size: int, pattern: Any) -> int:
    value = "0123456789abcdefghijklmnopqrstuvwxyz".find(digit) if isinstance(digit, str) else digit
    if not 0 <= check_integer(value, "a digit") < size:
        raise InputError(
            f"the pattern {quoted(pattern)} has a digit outside 0 to {size - 1}. Use a larger base."
        )
    return int(value)
