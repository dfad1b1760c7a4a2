"""Numeration systems as Walnut has them: a name, and an automaton of the valid words.

The number n is written as the valid word that has n before it, by length and then digit by digit,
leading zeros aside. An automaton that reads such words is a morphism: its letters are the pairs of
a state of each, and its images their successors (Rigo and Maes).
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from rudin.algebra.graphs import Numbering
from rudin.errors import InputError, quoted, suggestion
from rudin.limits import hold

_State = TypeVar("_State", bound=Hashable)


@dataclass(frozen=True)
class System:
    """`moves[state]` maps each digit that may follow to the next state. State 0 is initial."""

    name: str
    moves: tuple[dict[int, int], ...]
    accepting: tuple[bool, ...]

    @staticmethod
    def of(name: str, moves: list[dict[int, int]], accepting: list[bool]) -> "System":
        """The system of an automaton that reads padded words, as Walnut gives them to it.

        It starts where leading zeros end, and has only the states that words reach from there.
        """
        start: int | None = 0
        for _ in moves:
            start = None if start is None else moves[start].get(0)
        if start is None or moves[start].get(0) != start or not accepting[start]:
            raise InputError(
                "zeros must lead to a state that accepts, and the digit 0 must keep it."
            )
        states = Numbering(start)
        rows = [dict(zip(moves[s], states.numbers(moves[s].values()), strict=True)) for s in states]
        if not any(digit for row in rows for digit in row):
            raise InputError("after leading zeros it accepts no other digit.")
        return System(name, tuple(rows), tuple(accepting[state] for state in states))

    @property
    def base(self) -> int:
        """One more than the greatest digit."""
        return 1 + max(max(row, default=0) for row in self.moves)

    def beside(
        self, start: _State, step: Callable[[_State, int], _State]
    ) -> tuple[list[list[int]], list[tuple[int, _State]]]:
        """The images of the pairs of states that words reach, here and in another automaton.

        The pairs come with them, in the order of their numbers.
        """
        pairs, images = Numbering((0, start)), []
        for pair in pairs:
            following = [(to, step(pair[1], a)) for a, to in sorted(self.moves[pair[0]].items())]
            images.append(pairs.numbers(following))
            hold(len(pairs) * (32 + len(following)))
        return images, pairs.nodes


def _of_morphism(name: str, *images: str, rejecting: int | None = None) -> System:
    moves = tuple(dict(enumerate(map(int, image))) for image in images)
    return System(name, moves, tuple(state != rejecting for state in range(len(moves))))


SYSTEMS = {
    system.name: system
    for system in (
        _of_morphism("fib", "01", "0"),
        _of_morphism("trib", "01", "02", "0"),
        _of_morphism("pell", "001", "0", rejecting=1),  # a 2 is followed by 0, so is never last
        _of_morphism("nara", "01", "2", "0"),
    )
}


def system_named(name: str) -> System:
    """One of `SYSTEMS`, with or without Walnut's `msd_`."""
    if (key := str(name).lower().removeprefix("msd_")) not in SYSTEMS:
        raise InputError(
            f"{quoted(name)} names no numeration.{suggestion(key, SYSTEMS)} "
            f"Use one of {', '.join(SYSTEMS)}, or a file of its valid words."
        )
    return SYSTEMS[key]
