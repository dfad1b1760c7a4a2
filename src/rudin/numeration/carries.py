"""The carries of base k: how linear indices follow from the digits of their variables.

Cut the last h digits off every variable. An index less its last h digits is then the same linear
form in what is left of the variables, plus a small *carry* from the digits that were cut off. So
the carries at height h + 1, and the digit of each index at height h, follow from the carries at
height h and the variables' digits there. Above the digits of the constants, nothing depends on h.

Indices into one sequence often coincide once their last digits are gone: at the top, n, n + 1 and
n + 1000 are only n and n + 1. So a carry lists its distinct indices, and calls them its *places*.
"""

from dataclasses import dataclass, replace

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, grid
from rudin.algebra.integers import Point, columns
from rudin.costs import ITEM
from rudin.limits import capped_power, hold, spend
from rudin.numeration.indices import Question
from rudin.numeration.schedule import Cut, Moves, Numeration, Schedule

# A place is a family of indices that differ only by small constants, and what it adds on each axis.
_Place = tuple[int, ...]
_Carry = tuple[_Place, ...]


@dataclass(frozen=True, eq=False)
class _InBaseK(Schedule):
    """A schedule whose variables may begin below 0."""

    carries: "Carries | None" = None

    def at_top(self, origin: Point) -> tuple[int, list[int]]:
        assert self.carries is not None
        carry, indices = self.carries.at_top(origin)
        return carry, indices + indices[-1:] * (self.highest.edges.digits.shape[1] - len(indices))


class Carries:
    """The carries of a question in base k. Only the points at which no index is negative are met.

    A *word* is a digit of each variable, those that are read first.
    """

    def __init__(self, base: int, question: Question) -> None:
        indices, names = question.every_index, question.read + question.summed
        constants, self._question = [index.constant for index in indices], question
        coefficients = np.array([index.slopes(names) for index in indices], np.int64)
        coefficients = coefficients.reshape(len(indices), len(names), len(constants[0])).swapaxes(
            1, 2
        )
        hold(capped_power(base, len(names)) * len(indices) * len(constants[0]))
        self.base, self._count = base, len(indices)
        self._read_coefficients = coefficients[..., : len(question.read)]
        self._summed: int = base ** len(question.summed)
        self._sums = np.einsum("wx,iax->wia", grid((base,) * len(names)), coefficients)
        firsts: dict[object, int] = {}
        sequences = [*(object() for _ in question.bounds), *question.sequences]
        forms = zip(sequences, map(np.ndarray.tobytes, coefficients), strict=True)
        self._homes = [firsts.setdefault(form, index) for index, form in enumerate(forms)]
        leaders = _leaders(self._homes, constants)
        # The digits of a leader's constant are fed in, one at each height.
        self._fed = {i: columns(tuple(map(abs, constants[i])), base) for i in sorted(set(leaders))}
        self._signs = [[-1 if x < 0 else 1 for x in constant] for constant in constants]
        self._places = [
            (self._family(leader, 0), *(a - b for a, b in zip(own, constants[leader], strict=True)))
            for leader, own in zip(leaders, constants, strict=True)
        ]
        self._bottom, self._cuts = tuple(sorted(set(self._places))), list[Cut]()
        self._tops = self._closed(self._climb(int(np.abs(coefficients).sum(axis=2).max())))

    def schedule(self, read: Numeration, height: int) -> Schedule:
        """The cuts, for at least so many digits. Above those of the constants, one serves all."""
        top = self._cut(self._tops, None, known=self._tops)[0]
        # The highest of the others may be met with any carry of the top.
        cuts = self._cuts[:-1] + [replace(cut, uppers=top.uppers) for cut in self._cuts[-1:]]
        number, height = {x: at for at, x in enumerate(self._bottom)}, max(height, len(cuts))
        places = [number[x] for x in self._places]
        final = 0 if cuts else self._tops.index(self._bottom)
        digits = [columns(bound, self.base, height) for bound in self._question.limits]
        return _InBaseK(
            read,
            cuts,
            top,
            places,
            final,
            height,
            digits,
            len(self._question.bounds),
            self._summed,
            self,
        )

    def at_top(self, origin: Point) -> tuple[int, list[int]]:
        """The carry before any digit, and an index for each of its places.

        A coordinate -1 in the `origin` of the variables that are read stands for endless digits
        k - 1, as in two's complement. A carry then makes up for it.
        """
        owed = -np.resize(origin or 0, self._read_coefficients.shape[2])
        added = (self._read_coefficients @ owed).tolist()
        carry = tuple(sorted({(2 * home, *x) for home, x in zip(self._homes, added, strict=True)}))
        return self._tops.index(carry), [place[0] // 2 for place in carry]

    def _family(self, leader: int, height: int) -> int:
        """Once its constant is used up, an index joins the others of its form.

        Half a family's number is an index in it, so places keep the order of the indices.
        """
        return 2 * leader + 1 if height < len(self._fed[leader]) else 2 * self._homes[leader]

    def _climb(self, small: int) -> tuple[_Carry, ...]:
        """Make the cuts up to where the constants are gone, and give the carries there."""
        carries: tuple[_Carry, ...] = (self._bottom,)
        heights = max(map(len, self._fed.values()))
        spend(heights * len(self._fed) * ITEM)
        made: dict[object, tuple[Cut, tuple[_Carry, ...]]] = {}
        while (height := len(self._cuts)) < heights or _greatest(carries) > max(small, 1):
            # Long constants meet the same few cuts again and again.
            key = (
                carries,
                *((*fed[height : height + 1], height + 1 < len(fed)) for fed in self._fed.values()),
            )
            if key not in made:
                made[key] = self._cut(carries, height)
            cut, carries = made[key]
            self._cuts.append(cut)
        return carries

    def _closed(self, carries: tuple[_Carry, ...]) -> tuple[_Carry, ...]:
        """These carries, all others that they lead to, and the carry 0, which may lead nowhere."""
        zero = tuple(sorted({(2 * home, *[0] * self._sums.shape[2]) for home in self._homes}))
        found, frontier = dict.fromkeys(carries), carries
        while frontier:
            hold(len(found) * (len(found) + self._sums.shape[0]), "stored edges")
            frontier = tuple(c for c in self._cut(frontier, None)[1] if c not in found)
            frontier = frontier or (zero,) * (zero not in found)
            found.update(dict.fromkeys(frontier))
        return tuple(found)

    def _cut(
        self, carries: tuple[_Carry, ...], height: int | None, known: tuple[_Carry, ...] = ()
    ) -> tuple[Cut, tuple[_Carry, ...]]:
        """The cut above these carries, and its upper carries, of which `known` come first."""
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
        spend(10 * listed.size + patterns.size * ITEM)
        patterns = (patterns + least).reshape(len(patterns), width, -1)
        indices = [list(map(tuple, pattern)) for pattern in patterns.tolist()]
        uppers = [tuple(sorted(set(own))) for own in indices]
        number = {carry: at for at, carry in enumerate(known or sorted(set(uppers)))}
        places = [
            list(map({place: at for at, place in enumerate(upper)}.__getitem__, own))
            for upper, own in zip(uppers, indices, strict=True)
        ]
        upper = np.array([number[carry] for carry in uppers])[which]
        digits = (low @ self.base ** np.arange(low.shape[-1])[::-1]).reshape(-1, width)
        lower, word = np.divmod(np.arange(len(which)), words)
        edges = Moves(upper, lower, np.array(places)[which], digits)
        cut = Cut(word // self._summed, edges, len(number), len(carries), words // self._summed)
        return cut, tuple(number)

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
