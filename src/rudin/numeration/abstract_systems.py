"""Abstract numeration systems, as Walnut defines them by an automaton of the valid words.

Sort the valid words without leading zeros by length, and then lexicographically. The number n is
written as the word that has n others before it. A DFAO that reads such words is equivalent to a
morphism, whose letters are pairs of a state of each automaton and whose images list their
successors (Rigo and Maes, 2002).
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from rudin.algebra.graphs.search import Numbering
from rudin.errors import InputError, quoted, suggestion
from rudin.limits import check_memory

_State = TypeVar("_State", bound=Hashable)
_ENTRIES_PER_PAIR = 32  # The memory of a pair of states in a dictionary.


@dataclass(frozen=True)
class AbstractNumeration:
    """The deterministic automaton that accepts the valid words. Its initial state is 0.

    Attributes:
        name: the name that Walnut's files give after `msd_`.
        transitions: for each state, a map from the digits that may follow to the next state.
        accepting: for each state, whether a word may end there.
    """

    name: str
    transitions: tuple[dict[int, int], ...]
    accepting: tuple[bool, ...]

    @staticmethod
    def of(
        name: str, transitions: list[dict[int, int]], accepting: list[bool]
    ) -> "AbstractNumeration":
        """Return the system of an automaton that expects leading zeros, as Walnut supplies them.

        It starts in the state that many zeros lead to, and has only the states reachable from it.
        """
        start: int | None = 0
        for _ in transitions:
            start = None if start is None else transitions[start].get(0)
        if start is None or transitions[start].get(0) != start or not accepting[start]:
            raise InputError(
                "zeros must lead to a state that accepts, and the digit 0 must keep it."
            )
        states, rows = Numbering(start), []
        for state in states:
            targets = states.numbers(transitions[state].values())
            rows.append(dict(zip(transitions[state], targets, strict=True)))
        if not any(digit > 0 for row in rows for digit in row):
            raise InputError("after leading zeros it accepts no other digit.")
        return AbstractNumeration(name, tuple(rows), tuple(accepting[state] for state in states))

    @property
    def base(self) -> int:
        """One more than the greatest digit."""
        return 1 + max(max(row, default=0) for row in self.transitions)

    def product_with(
        self, start: _State, step: Callable[[_State, int], _State]
    ) -> tuple[list[list[int]], list[tuple[int, _State]]]:
        """Return the product with another automaton as a morphism, and its letters in order.

        A letter is a reachable pair of a state of this automaton and a state of the other.
        """
        pairs, images = Numbering((0, start)), []
        for state, other_state in pairs:
            moves = sorted(self.transitions[state].items())
            successors = [(target, step(other_state, digit)) for digit, target in moves]
            images.append(pairs.numbers(successors))
            check_memory(len(pairs) * (_ENTRIES_PER_PAIR + len(successors)))
        return images, pairs.nodes


def _of_morphism(name: str, *images: str, rejecting: int | None = None) -> AbstractNumeration:
    """Return the system in which the digit d leads from a state to the d-th letter of its image."""
    transitions = tuple(dict(enumerate(map(int, image))) for image in images)
    accepting = tuple(state != rejecting for state in range(len(images)))
    return AbstractNumeration(name, transitions, accepting)


SYSTEMS = {
    system.name: system
    for system in (
        _of_morphism("fib", "01", "0"),
        _of_morphism("trib", "01", "02", "0"),
        # In Pell's numeration a 2 must be followed by 0, so no word ends in it.
        _of_morphism("pell", "001", "0", rejecting=1),
        _of_morphism("nara", "01", "2", "0"),
    )
}


def system_named(name: str) -> AbstractNumeration:
    """Return one of the `SYSTEMS`, whose name may have Walnut's prefix `msd_`."""
    key = str(name).lower().removeprefix("msd_")
    if key not in SYSTEMS:
        raise InputError(
            f"{quoted(name)} names no numeration.{suggestion(key, SYSTEMS)} "
            f"Use one of {', '.join(SYSTEMS)}, or a file of its valid words."
        )
    return SYSTEMS[key]
