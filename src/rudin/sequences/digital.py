"""What automatic and morphic sequences both are: an automaton that reads a numeration's digits."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.display import Table
from rudin.sequences.base import Sequence, SequenceLike, sequence

if TYPE_CHECKING:
    from rudin.numeration.system import Numeration

NamedRules = tuple[dict[str, tuple[str, ...]], dict[str, tuple[int, ...]]]  # images, code words


class Digital(Sequence):
    """States are numbers. 0 is initial, and the digit 0 keeps it. Digits come from the top."""

    base: int
    states: int

    @property
    @abstractmethod
    def numeration(self) -> "Numeration":
        """How an index is written. @private"""

    @property
    def columns(self) -> int:
        """How many digits the automaton tells apart. @private"""
        return int(self.base**self.dimension)

    @abstractmethod
    def step(self, states: Any, digits: Any) -> Array:
        """The states after reading one more digit (or column), elementwise. @private"""

    @abstractmethod
    def output(self, states: Any) -> Array:
        """The letters of states, elementwise. @private"""

    @abstractmethod
    def tables(self, question: str) -> tuple[Array, Array]:
        """All transitions and outputs, unless they are too many for the `question`. @private"""

    @abstractmethod
    def rule_table(self) -> Table:
        """The weights, the transitions or the morphism, for people. @private"""

    def as_morphism(self) -> tuple[list[list[int]], list[list[int]]]:
        """The images and the code words, on the fewest letters. @private"""
        from rudin.algebra.graphs.automata import minimal_dfao

        table, letters = minimal_dfao(*self.tables("a morphism"))
        return table.tolist(), letters[:, None].tolist()

    def named_rules(self) -> NamedRules:
        """The same by letter, or as they were given if that was a morphism. @private"""
        images, codes = self.as_morphism()
        names = list(map(str, range(len(images))))
        words = (tuple(map(str, image)) for image in images)
        return dict(zip(names, words, strict=True)), dict(
            zip(names, map(tuple, codes), strict=True)
        )

    def is_term(self, states: Array) -> Array:
        """Which states an index can end in. @private"""
        return np.ones(states.shape, bool)

    def is_absent(self, states: Array) -> Array:
        """Which states stand for digits that no index has. @private"""
        return np.zeros(states.shape, bool)

    def grows_slowly(self, n: int) -> bool:
        """Whether the index n has far more digits here than in base 2. @private"""
        return False

    def as_digital(self) -> "Digital":
        return self

    @property
    def minimal(self) -> "Digital":
        """The form to compute with: weights as they are, and an automaton minimised. @private"""
        return self


def digital(u: SequenceLike, question: str) -> Digital:
    """The sequence in the form with an automaton, which `question` needs."""
    u = sequence(u)
    if (machine := u.as_digital()) is None:
        raise u.refusal(question, "an automatic or morphic sequence")
    return machine
