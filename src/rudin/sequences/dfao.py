"""The common base of automatic and morphic sequences: an automaton over a numeration system."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.automata import minimal_dfao
from rudin.display import Table
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.coercion import to_sequence

if TYPE_CHECKING:
    from rudin.numeration.system import Numeration

NamedRules = tuple[dict[str, tuple[str, ...]], dict[str, tuple[int, ...]]]  # images, code words


class DFAO(Sequence):
    """A sequence that a deterministic finite automaton with output (DFAO) computes.

    The automaton reads the digits of n in its numeration system, most significant first. Its states
    are the numbers below `states`. The initial state is 0, and the digit 0 leaves it unchanged.
    """

    base: int
    states: int

    @property
    @abstractmethod
    def _numeration(self) -> "Numeration":
        """The numeration system in which the automaton reads an index."""

    @property
    def _input_count(self) -> int:
        """The size of the input alphabet. In d dimensions an input is a column of d digits."""
        return int(self.base**self.dimension)

    @abstractmethod
    def _step(self, states: Any, digits: Any) -> Array:
        """Return the states after one more input, elementwise."""

    @abstractmethod
    def _output(self, states: Any) -> Array:
        """Return the output of each state."""

    @abstractmethod
    def _tables(self, question: str) -> tuple[Array, Array]:
        """Return the transition table and the outputs.

        An error for their size names the `question`.
        """

    @abstractmethod
    def _rule_table(self) -> Table:
        """Return the weights, the transitions or the morphism as a table to be shown."""

    def _as_morphism(self) -> tuple[list[list[int]], list[list[int]]]:
        """Return the images and the code words of a morphism for the sequence, with
        fewest letters.
        """
        table, letters = minimal_dfao(*self._tables("a morphism"))
        return table.tolist(), letters[:, None].tolist()

    def _named_rules(self) -> NamedRules:
        """Return the images and the code words by letter, as they were given if they were."""
        images, codes = self._as_morphism()
        named_images = {str(a): tuple(map(str, image)) for a, image in enumerate(images)}
        return named_images, {str(a): tuple(code) for a, code in enumerate(codes)}

    def _is_final(self, states: Array) -> Array:
        """Return which states can be reached after the last digit of an index."""
        return np.ones(states.shape, bool)

    def _is_dead(self, states: Array) -> Array:
        """Return which states are reached only by words that represent no index."""
        return np.zeros(states.shape, bool)

    def _has_many_digits(self, n: int) -> bool:
        """Return whether n has far more digits in this numeration than in base 2."""
        return False

    def _as_dfao(self) -> "DFAO":
        return self

    @property
    def _minimal(self) -> "DFAO":
        """The form in which to compute: an automaton is minimised, and other forms stay
        as they are.
        """
        return self


def require_dfao(u: SequenceLike, question: str) -> DFAO:
    """Return a sequence with an automaton, or raise an InputError that says `question`
    needs one.
    """
    u = to_sequence(u)
    if (dfao := u._as_dfao()) is None:
        raise u._unsupported(question, "an automatic or morphic sequence")
    return dfao
