"""The one recursion on digits: how linear indices follow from the digits of their variables.

Cut the last h digits off every variable. An index less its last h digits is then the same linear
form in what is left of the variables, plus a small *carry* from the digits that were cut off. So
the carries at height h + 1, and the digit of each index at height h, follow from the carries at
height h and the variables' digits there. Above the digits of the constants, nothing depends on h.

Indices into one sequence often coincide once their last digits are gone: at the top, n, n + 1 and
n + 1000 are only n and n + 1. So a carry lists its distinct indices, and calls them its *places*.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, grid
from rudin.algebra.integers import Point, columns
from rudin.limits import capped_power, hold, spend

# A place is a family of indices that differ only by small constants, and what it adds on each axis.
_Place = tuple[int, ...]
_Carry = tuple[_Place, ...]
_PLACE_STEPS = 150  # for a place that Python itself handles


class Moves(NamedTuple):
    """The edges down from one height under one digit that is read, sorted by upper carry."""

    counts: Array  # of the edges from each upper carry
    lower: Array  # the carry that each edge leads to
    places: Array  # [edge, place]: the same index's place in the upper carry; one row may do
    digits: Array  # [edge, place]


@dataclass(frozen=True, eq=False)
class Addition:
    """One height. A *word* is a digit of each variable. Short carries repeat their last place."""

    upper: Array  # [lower carry, word]: the carry one height up
    places: Array  # [lower carry, word, place]: the same index's place in that carry
    digits: Array  # [lower carry, word, place]: its digit, or the number of its column of digits
    uppers: int  # how many carries there are one height up
    read: int  # how many digits, or columns of them, the variables that are read have

    def moves(self, digit: int) -> Moves:
        """The words with this digit that is read."""
        summed = self.upper.shape[1] // self.read
        words = slice(digit * summed, (digit + 1) * summed)
        upper = self.upper[:, words].ravel()
        lower, word = np.divmod(upper.argsort(kind="stable"), summed)
        places, digits = self.places[:, words][lower, word], self.digits[:, words][lower, word]
        return Moves(np.bincount(upper, minlength=self.uppers), lower, places, digits)

    def following(self, kind: int, kinds: int) -> list[int]:
        """The kind of a prefix is its residue modulo `kinds`. These are those after each digit."""
        return [(kind * self.read + digit) % kinds for digit in range(self.read)]

    def descend(self, step: Callable[[Array, Array], Array], states: Array, word: int) -> Array:
        """An automaton's states [..., carry, place], from those one height up."""
        above = states[..., self.upper[:, word, None], self.places[:, word]]
        return step(above.astype(np.int64, copy=False), self.digits[:, word])


class Carries:
    """The additions of some indices in base k, at each height.

    Index i is `constants[i]` plus `coefficients[i] @ x`, where x lists the coordinates of all the
    variables. The first `read` of those are read, and the others summed. Two indices may share a
    place only if they have equal `sequences`. Only the x at which no index is negative are met.
    """

    def __init__(
        self,
        base: int,
        coefficients: Array,
        constants: list[Point],
        sequences: list[Hashable],
        read: int,
    ) -> None:
        count, dimension, unknowns = coefficients.shape
        hold(capped_power(base, unknowns) * count * dimension)
        self.base, self._count, self._read_coefficients = base, count, coefficients[..., :read]
        # How many digits, or columns of them, the variables of either sort have together.
        self.read: int = base**read
        self.summed: int = base ** (unknowns - read)
        self._sums = np.einsum("wx,iax->wia", grid((base,) * unknowns), coefficients)
        firsts: dict[Hashable, int] = {}
        forms = zip(sequences, map(np.ndarray.tobytes, coefficients), strict=True)
        self._homes = [firsts.setdefault(form, index) for index, form in enumerate(forms)]
        leaders = _leaders(self._homes, constants)
        # The digits of a leader's constant are fed in, one at each height.
        self._fed = {i: columns(tuple(map(abs, constants[i])), base) for i in sorted(set(leaders))}
        self._signs = [[-1 if x < 0 else 1 for x in constant] for constant in constants]
        places = [
            (self._family(leader, 0), *(a - b for a, b in zip(own, constants[leader], strict=True)))
            for leader, own in zip(leaders, constants, strict=True)
        ]
        bottom = tuple(sorted(set(places)))
        number = {place: at for at, place in enumerate(bottom)}
        self.final_places = [number[place] for place in places]  # of each index, at height 0
        self.additions: list[Addition] = []  # from height 0 up; above them is `top`
        self._tops = self._closed(self._climb(bottom, int(np.abs(coefficients).sum(axis=2).max())))
        self.top = self._addition(self._tops, None, known=self._tops)[0]
        if self.additions:  # the highest may be met with any carry of the top
            self.additions[-1] = replace(self.additions[-1], uppers=len(self._tops))
        self.final = 0 if self.additions else self._tops.index(bottom)  # the carry at height 0

    def at(self, height: int) -> Addition:
        """The addition that leads down to this height."""
        return self.additions[height] if height < len(self.additions) else self.top

    def digits(self, n: Point, width: int = 0) -> list[int]:
        """The digits that are read for a point, lowest first."""
        return columns(n, self.base, width)

    def length(self, height: int) -> int:
        """How many points are read below a prefix at this height."""
        return int(self.read**height)

    def starts(self, height: int) -> Array:
        """[any kind, digit]: what a digit at this height adds to the number that is read."""
        return np.arange(self.read, dtype=object)[None] * self.length(height)

    def at_top(self, origin: Point) -> tuple[int, list[int]]:
        """The carry before any digit, and an index for each of its places.

        A coordinate -1 in the `origin` of the variables that are read stands for endless digits
        k - 1, as in two's complement. A carry then makes up for it.
        """
        owed = -np.resize(origin or 0, self._read_coefficients.shape[2])
        added = (self._read_coefficients @ owed).tolist()
        carry = tuple(sorted({(2 * home, *x) for home, x in zip(self._homes, added, strict=True)}))
        indices = [place[0] // 2 for place in carry]
        return self._tops.index(carry), indices + indices[-1:] * (self.width - len(carry))

    @property
    def width(self) -> int:
        """The greatest number of places at the top."""
        return int(self.top.places.shape[2])

    @cached_property
    def all_heights(self) -> tuple[Addition, int]:
        """One addition with the carries of every height, the top's first; and the final one.

        It serves an automaton that does not know how many digits are still to come.
        """
        parts = [self.top, *self.additions[::-1]]
        firsts = [0, *accumulate(len(part.upper) for part in parts)]
        width = max(part.places.shape[2] for part in parts)
        hold(firsts[-1] * (firsts[-1] + self.top.upper.shape[1] * width), "stored edges")

        def joined(tables: Iterable[Array]) -> Array:
            return np.concatenate(
                [x[..., np.minimum(range(width), x.shape[2] - 1)] for x in tables]
            )

        upper = [part.upper + first for part, first in zip(parts, [0, *firsts], strict=False)]
        places, digits = joined(p.places for p in parts), joined(p.digits for p in parts)
        whole = Addition(np.concatenate(upper), places, digits, firsts[-1], self.read)
        return whole, firsts[-2] + self.final

    def _family(self, leader: int, height: int) -> int:
        """Once its constant is used up, an index joins the others of its form.

        Half a family's number is an index in it, so places keep the order of the indices.
        """
        return 2 * leader + 1 if height < len(self._fed[leader]) else 2 * self._homes[leader]

    def _climb(self, bottom: _Carry, small: int) -> tuple[_Carry, ...]:
        """Make the additions up to where the constants are gone, and give the carries there."""
        carries: tuple[_Carry, ...] = (bottom,)
        heights = max(map(len, self._fed.values()))
        spend(heights * len(self._fed) * _PLACE_STEPS)
        made: dict[object, tuple[Addition, tuple[_Carry, ...]]] = {}
        while (height := len(self.additions)) < heights or _greatest(carries) > max(small, 1):
            # Long constants meet the same few additions again and again.
            key = (
                carries,
                *((*fed[height : height + 1], height + 1 < len(fed)) for fed in self._fed.values()),
            )
            if key not in made:
                made[key] = self._addition(carries, height)
            addition, carries = made[key]
            self.additions.append(addition)
        return carries

    def _closed(self, carries: tuple[_Carry, ...]) -> tuple[_Carry, ...]:
        """These carries, all others that they lead to, and the carry 0, which may lead nowhere."""
        zero = tuple(sorted({(2 * home, *[0] * self._sums.shape[2]) for home in self._homes}))
        found, frontier = dict.fromkeys(carries), carries
        while frontier:
            hold(len(found) * (len(found) + self._sums.shape[0]), "stored edges")
            frontier = tuple(c for c in self._addition(frontier, None)[1] if c not in found)
            frontier = frontier or (zero,) * (zero not in found)
            found.update(dict.fromkeys(frontier))
        return tuple(found)

    def _addition(
        self, carries: tuple[_Carry, ...], height: int | None, known: tuple[_Carry, ...] = ()
    ) -> tuple[Addition, tuple[_Carry, ...]]:
        """The addition above these carries, and its upper carries, of which `known` come first."""
        width, words = max(map(len, carries)), len(self._sums)
        hold(len(carries) * width * words * self._sums.shape[2])
        padded = np.array([carry + carry[-1:] * (width - len(carry)) for carry in carries])
        families = padded[:, None, :, 0]
        fed, renamed = self._feeding(height)
        sums = self._sums[:, padded[..., 0] // 2].swapaxes(0, 1) + padded[:, None, :, 1:]
        high, low = np.divmod(sums + fed[families], self.base)
        names = np.broadcast_to(renamed[families][..., None], (*high.shape[:-1], 1))
        listed = np.concatenate([names, high], axis=-1).reshape(len(carries) * words, -1)
        patterns, which = distinct_rows(listed - (least := listed.min()))
        spend(10 * listed.size + patterns.size * _PLACE_STEPS)
        patterns = (patterns + least).reshape(len(patterns), width, -1)
        indices = [list(map(tuple, pattern)) for pattern in patterns.tolist()]
        uppers = [tuple(sorted(set(own))) for own in indices]
        number = {carry: at for at, carry in enumerate(known or sorted(set(uppers)))}
        places = [
            list(map({place: at for at, place in enumerate(upper)}.__getitem__, own))
            for upper, own in zip(uppers, indices, strict=True)
        ]
        which = which.reshape(len(carries), words)
        upper = np.array([number[carry] for carry in uppers])[which]
        digits = low @ self.base ** np.arange(low.shape[-1])[::-1]
        addition = Addition(upper, np.array(places)[which], digits, len(number), self.read)
        return addition, tuple(number)

    def _feeding(self, height: int | None) -> tuple[Array, Array]:
        """For each family, its constant's digits at this height, and its name one height up."""
        dimension = self._sums.shape[2]
        fed, renamed = np.zeros((2 * self._count, dimension), int), np.arange(2 * self._count)
        for leader, digits in self._fed.items():
            if height is not None and height < len(digits):
                family = 2 * leader + 1
                fed[family] = np.unravel_index(digits[height], (self.base,) * dimension)
                fed[family] *= self._signs[leader]
                renamed[family] = self._family(leader, height + 1)
        return fed, renamed


def _leaders(homes: list[int], constants: list[Point]) -> list[int]:
    """For each index, one of the same form whose constant is nearly the same."""
    leaders, last = [0] * len(homes), dict[int, int]()
    for index in sorted(range(len(homes)), key=constants.__getitem__):
        leader = last.get(homes[index], index)
        gaps = (abs(a - b) for a, b in zip(constants[index], constants[leader], strict=True))
        leaders[index] = last[homes[index]] = leader if max(gaps) <= len(homes) else index
    return leaders


def _greatest(carries: tuple[_Carry, ...]) -> int:
    """The size of the greatest. Division rounds down, so a negative carry may stay 1 larger."""
    return max(max(x, -x - 1) for carry in carries for place in carry for x in place[1:])
