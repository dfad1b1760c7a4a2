"""The number of factors of any length, by reading the digits of the length from the lowest.

At height j, a position is a *context* x, the states of two neighbouring blocks of k^j terms, with
an offset a < k^j into the first. For two offsets, a *match* records the pairs of contexts that
agree on the next k^j terms (`whole`), and on the next n mod k^j terms (`rest`). One more digit of
both offsets and of n gives the match at the next height.

A factor is counted at its first position, with offsets ordered by their lowest digits first. All
that matters of an offset is then its *profile*: its match with itself, and its matches with the
earlier offsets. A match with no whole pair can never succeed and is dropped, so few profiles occur.
"""

from collections import Counter

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import digits_of
from rudin.limits import charge, check_memory
from rudin.sequences.automaton import Automaton

Profile = tuple[int, frozenset[int]]  # matches, by their numbers


class Complexity:
    """The factor complexity of one sequence. What it learns at one length serves the others.

    `contexts` lists the pairs of states at n and n + 1 that occur, in order.
    """

    def __init__(self, automaton: Automaton, contexts: Array) -> None:
        k = automaton.base
        charge(0, ahead=len(contexts) ** 2 * k**3 * 100)
        codes = contexts[:, 0] * automaton.states + contexts[:, 1]
        below = automaton.transitions[contexts].reshape(len(contexts), 2 * k)
        # children[t, x] is the context t blocks into x, one height down.
        self._children = np.searchsorted(codes, below[:, :-1] * automaton.states + below[:, 1:]).T
        self._k = k
        self._matches: list[tuple[Array, Array]] = []
        self._numbers: dict[bytes, int] = {}
        self._steps: dict[tuple[int, int, int, int], int] = {}
        self._profiles: dict[tuple[Profile, int], list[Profile]] = {}
        self._totals: dict[tuple[Profile, int], int] = {}
        letters = automaton.outputs[contexts[:, 0]]
        equal = letters[:, None] == letters
        self._start: Profile = self._number(equal, np.ones_like(equal)), frozenset()

    def counts(self, lengths: range) -> list[int]:
        """The number of factors of each length. Lengths share the work on their low digits."""
        found = [0] * len(lengths)
        # A task is some lengths with the same low digits: (first place, place value, offsets).
        tasks = [(0, 1, Counter([self._start]))]
        height = len(digits_of(lengths[-1] // len(lengths), self._k)) + 2
        # Each digit of each length divides a long integer.
        charge(len(lengths) * height * (5000 + lengths[-1].bit_length() ** 2 // 3000))
        while tasks:
            first, step, offsets = tasks.pop()
            for place in range(first, min(len(lengths), first + step * self._k), step):
                high, digit = divmod(lengths[place] // step, self._k)
                charge(len(offsets) * self._k * 150)
                if not high:
                    found[place] = sum(n * self._total(p, digit) for p, n in offsets.items())
                # The shortest of these lengths may end here while the others go on.
                if high or place + step * self._k < len(lengths):
                    shortest = place if high else place + step * self._k
                    tasks.append((shortest, step * self._k, self._raised(offsets, digit)))
        return found

    def _raised(self, offsets: Counter[Profile], digit: int) -> Counter[Profile]:
        """How many offsets have each profile, one height up."""
        raised: Counter[Profile] = Counter()
        for profile, count in offsets.items():
            if (profile, digit) not in self._profiles:
                following = (self._following(profile, a, digit) for a in range(self._k))
                self._profiles[profile, digit] = [
                    (own, frozenset(m for m in earlier if self._matches[m][0].any()))
                    for own, earlier in following
                ]
            for child in self._profiles[profile, digit]:
                raised[child] += count
        return raised

    def _following(self, profile: Profile, a: int, digit: int) -> tuple[int, set[int]]:
        """The matches of the offset that has the next digit a."""
        own, earlier = profile
        charge((len(earlier) + 1) * self._k * 1500)
        before = [(own, b) for b in range(a)] + [(m, b) for m in earlier for b in range(self._k)]
        return self._step(own, a, a, digit), {self._step(m, a, b, digit) for m, b in before}

    def _total(self, profile: Profile, digit: int) -> int:
        """How many first positions an offset gives, when this is the top digit of the length."""
        if (profile, digit) not in self._totals:
            total = 0
            for a in range(self._k):
                own, earlier = self._following(profile, a, digit)
                seen = np.tril(self._matches[own][1], -1).any(axis=1)
                for match in earlier:
                    seen |= self._matches[match][1].any(axis=1)
                total += int((~seen).sum())
            self._totals[profile, digit] = total
        return self._totals[profile, digit]

    def _step(self, match: int, a: int, b: int, digit: int) -> int:
        """The match after the digits a and b of the two offsets, and `digit` of the length."""
        key = match, a, b, digit
        if key not in self._steps:
            whole, rest = self._matches[match]
            charge(self._k * (whole.size * 2 + 10**4))

            def piece(table: Array, t: int) -> Array:
                rows = table.take(self._children[a + t], 0)
                return np.asarray(rows.take(self._children[b + t], 1))

            pieces = [piece(whole, t) for t in range(self._k)]
            both = np.logical_and.reduce
            self._steps[key] = self._number(
                both(pieces), both([*pieces[:digit], piece(rest, digit)])
            )
        return self._steps[key]

    def _number(self, whole: Array, rest: Array) -> int:
        number = self._numbers.setdefault(np.packbits([whole, rest]).tobytes(), len(self._matches))
        if number == len(self._matches):
            self._matches.append((whole, rest))
            check_memory(2 * number * whole.size, "bytes of memory")
        return number
