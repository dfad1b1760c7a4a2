"""The factor (subword) complexity of an automatic sequence, at a length n of any size.

At the level j, a position in the sequence is a *context*, which is the states of two neighbouring
supertiles of k^j terms, together with an offset a < k^j into the first. For two offsets, a *match*
records which pairs of contexts agree on the next k^j terms (`whole`), and which on the next n mod
k^j terms (`rest`). One more digit of both offsets and of n gives the match at the next level.

Each factor is counted at its first position, where offsets are ordered by their least significant
digits first. All that matters about an offset is then its *profile*: its match with itself, and its
matches with the earlier offsets. A match without a whole pair can never succeed and is dropped, so
only few profiles occur.
"""

from collections import Counter

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import digits_of
from rudin.limits import charge, check_memory
from rudin.sequences.automaton import Automaton

Profile = tuple[int, frozenset[int]]  # The matches are given by their numbers.


class FactorComplexity:
    """The factor complexity of one sequence, with caches that serve all lengths.

    `contexts` lists the pairs of states at n and n + 1 that occur, in lexicographic order.
    """

    def __init__(self, automaton: Automaton, contexts: Array) -> None:
        k = automaton.base
        charge(0, ahead=len(contexts) ** 2 * k**3 * 100)
        codes = contexts[:, 0] * automaton.states + contexts[:, 1]
        below = automaton.transitions[contexts].reshape(len(contexts), 2 * k)
        # children[t, x] is the context that begins t subtiles into x, one level down.
        self._children = np.searchsorted(codes, below[:, :-1] * automaton.states + below[:, 1:]).T
        self._k = k
        self._matches: list[tuple[Array, Array]] = []
        self._numbers: dict[bytes, int] = {}
        self._steps: dict[tuple[int, int, int, int], int] = {}
        self._profiles: dict[tuple[Profile, int], list[Profile]] = {}
        self._totals: dict[tuple[Profile, int], int] = {}
        letters = automaton.outputs[contexts[:, 0]]
        equal = letters[:, None] == letters
        self._start: Profile = self._match_number(equal, np.ones_like(equal)), frozenset()

    def counts(self, lengths: range) -> list[int]:
        """Return the number of factors of each length.

        Lengths share the work on their common low digits.
        """
        counts = [0] * len(lengths)
        # A task is some lengths with the same low digits: the index of the first, the place value
        # of the next digit, and how many offsets have each profile.
        tasks = [(0, 1, Counter([self._start]))]
        digit_count = len(digits_of(lengths[-1] // len(lengths), self._k)) + 2
        # Each digit of each length divides a long integer.
        charge(len(lengths) * digit_count * (5000 + lengths[-1].bit_length() ** 2 // 3000))
        while tasks:
            first, step, offsets = tasks.pop()
            for index in range(first, min(len(lengths), first + step * self._k), step):
                high, digit = divmod(lengths[index] // step, self._k)
                charge(len(offsets) * self._k * 150)
                if not high:
                    counts[index] = sum(
                        n * self._first_position_count(p, digit) for p, n in offsets.items()
                    )
                # The shortest of these lengths may end here while the others go on.
                if high or index + step * self._k < len(lengths):
                    shortest = index if high else index + step * self._k
                    tasks.append((shortest, step * self._k, self._next_level(offsets, digit)))
        return counts

    def _next_level(self, offsets: Counter[Profile], digit: int) -> Counter[Profile]:
        """Return how many offsets have each profile at the next level, where the length
        has this digit.
        """
        counts: Counter[Profile] = Counter()
        for profile, count in offsets.items():
            if (profile, digit) not in self._profiles:
                extended = (self._extended_profile(profile, a, digit) for a in range(self._k))
                self._profiles[profile, digit] = [
                    (with_itself, frozenset(m for m in earlier if self._matches[m][0].any()))
                    for with_itself, earlier in extended
                ]
            for child in self._profiles[profile, digit]:
                counts[child] += count
        return counts

    def _extended_profile(self, profile: Profile, a: int, digit: int) -> tuple[int, set[int]]:
        """Return the matches of an offset after it gets the next digit a."""
        with_itself, earlier = profile
        charge((len(earlier) + 1) * self._k * 1500)
        before = [(with_itself, b) for b in range(a)] + [
            (m, b) for m in earlier for b in range(self._k)
        ]
        return self._extended_match(with_itself, a, a, digit), {
            self._extended_match(m, a, b, digit) for m, b in before
        }

    def _first_position_count(self, profile: Profile, digit: int) -> int:
        """Return how many first positions an offset gives, if this is the leading digit
        of the length.
        """
        if (profile, digit) not in self._totals:
            total = 0
            for a in range(self._k):
                with_itself, earlier = self._extended_profile(profile, a, digit)
                occurs_earlier = np.tril(self._matches[with_itself][1], -1).any(axis=1)
                for match in earlier:
                    occurs_earlier |= self._matches[match][1].any(axis=1)
                total += int((~occurs_earlier).sum())
            self._totals[profile, digit] = total
        return self._totals[profile, digit]

    def _extended_match(self, match: int, a: int, b: int, digit: int) -> int:
        """Return the match after the digits a and b of the two offsets, and `digit` of
        the length.
        """
        key = match, a, b, digit
        if key not in self._steps:
            whole, rest = self._matches[match]
            charge(self._k * (whole.size * 2 + 10**4))

            def piece(table: Array, t: int) -> Array:
                rows = table.take(self._children[a + t], 0)
                return np.asarray(rows.take(self._children[b + t], 1))

            pieces = [piece(whole, t) for t in range(self._k)]
            conjunction = np.logical_and.reduce
            self._steps[key] = self._match_number(
                conjunction(pieces), conjunction([*pieces[:digit], piece(rest, digit)])
            )
        return self._steps[key]

    def _match_number(self, whole: Array, rest: Array) -> int:
        number = self._numbers.setdefault(np.packbits([whole, rest]).tobytes(), len(self._matches))
        if number == len(self._matches):
            self._matches.append((whole, rest))
            check_memory(2 * number * whole.size, "bytes of memory")
        return number
