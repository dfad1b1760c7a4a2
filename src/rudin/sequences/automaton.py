"""Automatic sequences that are given by the tables of their automaton."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, read_only
from rudin.algebra.graphs.automata import equivalence_classes, minimal_dfao
from rudin.algebra.graphs.search import distances
from rudin.algebra.groups import GroupLike
from rudin.algebra.integers import check_integer
from rudin.display import Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automatic import Automatic, base_for, digit_names
from rudin.sequences.base import infer_group

MAX_SHOWN_ENTRIES = 256  # A larger table is left out when a sequence is printed.


class Automaton(Automatic):
    """An automatic sequence: term n is the output of an automaton after it reads the digits of n.

    The automaton (a DFAO) reads the most significant digit first, starting in the state 0. Its
    `base` and its number of `states` follow from the table. See Allouche and Shallit, Automatic
    Sequences (2003).

    Args:
        transitions: for each state, the next state under each digit. In d dimensions there are
            base^d digits.
        outputs: the letter of each state.
        dimension: the number of coordinates of an index.
        group: the group of the letters. Without it, letters that are exactly 0, ..., m-1 are in
            Z_m.
        labels: a name for each state.
        name: what it is called in reports.

    >>> rudin.Automaton([[0, 1], [0, 0]], outputs=[0, 1])[:8]
    array([0, 1, 0, 0, 0, 1, 0, 1], dtype=uint8)
    """

    transitions: Array
    outputs: Array
    labels: tuple[str, ...]

    def __init__(
        self,
        transitions: Any,
        outputs: Any,
        *,
        dimension: int = 1,
        group: GroupLike | None = None,
        labels: Iterable[str] | None = None,
        name: str = "",
    ) -> None:
        table, letters = _checked_tables(transitions, outputs)
        dimension = check_integer(dimension, "the dimension", 1)
        base = base_for(table.shape[1], dimension)
        if table[0, 0]:
            classes = equivalence_classes(table, letters)
            if classes[table[0, 0]] != classes[0]:
                raise InputError(
                    "the output of this automaton depends on leading zeros. "
                    "Add an initial state that the digit 0 keeps."
                )
            table[0, 0] = 0
        used = np.unique(letters[distances(table, 0) >= 0])
        names = tuple(map(str, range(len(table)) if labels is None else labels))
        if len(names) != len(table) or len(set(names)) != len(names):
            raise InputError(f"give {len(table)} different labels, one for each state.")
        vars(self).update(
            transitions=read_only(table),
            outputs=read_only(letters),
            labels=names,
            states=len(table),
            base=base,
            dimension=dimension,
            group=infer_group(used, group),
            name=name,
        )

    @staticmethod
    def from_lsd(transitions: Any, outputs: Any, **options: Any) -> "Automaton":
        """Return the sequence of an automaton that reads the least significant digit first.

        Args:
            transitions: as for `Automaton`.
            outputs: the letter of each state, which the digit 0 must keep.
            options: those of `Automaton`.

        >>> rudin.Automaton.from_lsd([[0, 1], [1, 0]], [0, 1])[:8]
        array([0, 1, 1, 0, 1, 0, 0, 1], dtype=uint8)
        """
        table, letters = _checked_tables(transitions, outputs)
        table, letters = minimal_dfao(table, letters)
        if (letters[table[:, 0]] != letters).any():
            raise InputError(
                "the output of this automaton depends on leading zeros. "
                "Make the digit 0 keep every state's output."
            )
        # A state of the reversed automaton lists, for each old state, the output that it would give
        # after the digits read so far (Allouche and Shallit, Theorem 4.3.3).
        states, rows = [letters], []
        numbers = {letters.tobytes(): 0}
        for current in states:
            cost = len(states) * (table.size + 64 * table.shape[1])
            require(cost, "table entries", "reversing this lsd automaton", "Give it in msd form")
            row = []
            for successor in current[table.T]:
                row.append(numbers.setdefault(successor.tobytes(), len(states)))
                if row[-1] == len(states):
                    states.append(successor)
            rows.append(row)
        return Automaton(rows, [int(state[0]) for state in states], **options)

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        if self.group is not None:
            return super().alphabet
        return tuple(np.unique(self.outputs[distances(self.transitions, 0) >= 0]).tolist())

    def _step(self, states: Any, digits: Any) -> Array:
        rows = np.multiply(states, self.transitions.shape[1], dtype=int)
        return np.asarray(self.transitions.take(rows + digits))

    def _output(self, states: Any) -> Array:
        return np.asarray(self.outputs[states])

    def _tables(self, question: str) -> tuple[Array, Array]:
        return self._minimal.transitions, self._minimal.outputs

    def describe(self) -> str:
        space = f", dimension {self.dimension}" if self.dimension > 1 else ""
        return (
            f"automaton with {self.states} states, base {self.base}{space}, {self._alphabet_phrase}"
        )

    def automaton(self) -> "Automaton":
        """Return this automaton itself, as `BlockAdditive.automaton` returns that of
        its weights.
        """
        return self

    def minimised(self) -> "Automaton":
        """Return the minimal automaton for the same sequence, with its states numbered breadth
        first.

        >>> automaton = rudin.load("thue-morse").automaton()
        >>> automaton.states, automaton.minimised().states
        (4, 2)
        """
        table, letters = minimal_dfao(self.transitions, self.outputs)
        return Automaton(table, letters, dimension=self.dimension, group=self.group, name=self.name)

    @cached_property
    def _minimal(self) -> "Automaton":
        smallest = self.minimised()
        vars(smallest)["_minimal"] = smallest
        return smallest

    def _rule_table(self) -> Table:
        """Return a table of each state's output, and of its successor under each digit."""
        states = zip(self.labels, self.outputs.tolist(), self.transitions.tolist(), strict=True)
        rows = ((name, str(term), *(self.labels[t] for t in row)) for name, term, row in states)
        return Table(("state", "output", *digit_names(self)), tuple(rows))

    def _definition_blocks(self) -> list[str | Table]:
        return [self._rule_table()]

    def _blocks(self) -> list[str | Table]:
        return super()._blocks() + (
            self._definition_blocks() if self.transitions.size <= MAX_SHOWN_ENTRIES else []
        )

    def _key(self) -> tuple[object, ...]:
        return self.dimension, self.group, self.transitions.tobytes(), self.outputs.tobytes()


def _checked_tables(transitions: Any, outputs: Any) -> tuple[Array, Array]:
    table = integer_array(transitions, "the transitions")
    letters = integer_array(outputs, "the outputs")
    if table.ndim != 2 or not table.size or letters.shape != table.shape[:1]:
        raise InputError("an automaton needs one row of transitions and one output for each state.")
    if table.min() < 0 or table.max() >= len(table):
        raise InputError(f"a transition leads to no state. Use states 0 to {len(table) - 1}.")
    return table, letters
