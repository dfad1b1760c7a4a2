"""The correlation of order 2 of an automatic sequence of signs, at any length N.

Write C(r, M) for the autocorrelation of the first M terms. The measure is the greatest
|C(r, b) - C(r, a)| with r >= 1 and a <= b <= N. This reads the digits of r, a and b from the top.

With h digits to come, the blocks that lie wholly between a and b give v f, where the vector v is
known and the column f depends on the rest of r. Its greatest size is taken at a vertex of the hull
of those columns, and is attained. The two blocks that a and b lie in add less than 2 k^h. So a
prefix is dropped if it is behind the best by more than that.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.convex.polytope import VertexFinder
from rudin.algebra.integers import digits_of
from rudin.algebra.linear.span import exact_product
from rudin.costs import OPEN_ENDED
from rudin.engine.automaton import summed
from rudin.engine.closure import reachable_states
from rudin.engine.summands import phase
from rudin.engine.transitions import InputSymbol
from rudin.limits import charge, check_memory
from rudin.numeration.indices import variables
from rudin.pseudorandomness.walks import Stretch
from rudin.sequences.characters import Character

_PRODUCT_STEPS = 4  # to multiply and add two long integers, most of which are 0
_FEW_POINTS = 8  # of a hull; it is pruned when it has doubled, and is larger than this


class _Prefix(NamedTuple):
    """All that the future depends on. The vectors are on the states below and at the bound."""

    between: tuple[int, ...]
    at_start: tuple[int, ...]
    at_end: tuple[int, ...]
    shift_is_zero: bool
    ends_are_equal: bool
    end_is_at_bound: bool  # b has had the digits of N


def far_correlation(psi: Character, length: int) -> Stretch:
    """The measure, with a shift and an interval at which it is reached."""
    search, word = _Search(psi), digits_of(length, psi.base)
    prefixes = {search.first: (0, 0, 0)}  # each with the r, a and b that it stands for
    for height, hulls in reversed(list(enumerate(search.hulls(len(word))))):
        prefixes = search.children(prefixes, word[height])
        values = _attained(list(prefixes), *hulls)
        floor = max(values) - 2 * (psi.base**height - 1)
        prefixes = {
            x: at for (x, at), v in zip(prefixes.items(), values, strict=True) if v >= floor
        }
    shift, start, end = min(at for prefix, at in prefixes.items() if not prefix.shift_is_zero)
    start = max(start, shift)
    return Stretch(floor, start - shift, end - start, (shift,))


def _attained(prefixes: list[_Prefix], of_all: Array, of_nonzero: Array) -> list[int]:
    """For each prefix, the greatest sum over its whole blocks."""
    vectors = np.array([prefix.between for prefix in prefixes], object)
    is_zero, values = np.array([x.shift_is_zero for x in prefixes]), np.zeros(len(vectors), object)
    for own, hull in ((~is_zero, of_all), (is_zero, of_nonzero)):
        charge(OPEN_ENDED * _PRODUCT_STEPS * int(own.sum()) * len(hull) * 2)
        values[own] = np.abs(exact_product(vectors[own], hull.T)).max(axis=1, initial=0)
    found: list[int] = values.tolist()
    return found


class _Search:
    """The matrices of C(r, M), by the digit of r and that of M."""

    def __init__(self, psi: Character) -> None:
        n, r = variables("n r")
        automaton = summed(phase(psi, n + r) * phase(psi, n), over=n, below=[(n + r, None)])
        t, k, ((_, start),) = automaton.transitions, psi.base, automaton.initial.vectors
        letters = [
            InputSymbol(t.transducer.highest_level, a, (b,)) for a, b in product(range(k), repeat=2)
        ]
        rows, _, steps = reachable_states(t, start.states.rows, letters)
        check_memory(len(letters) * len(rows) ** 2 * _PRODUCT_STEPS)
        matrices = np.array([step.dense_integers for step in steps], object)
        below, matrices = t.is_below_bounds(rows), matrices.reshape(k, k, len(rows), len(rows))
        self._base, self._output = k, t.is_final(rows)[below].astype(np.int64).astype(object)
        self._among_below = matrices[:, 0][:, below][..., below]
        self._dropping = matrices[:, :, below][..., ~below]
        self._staying = matrices[:, :, ~below][..., ~below]
        first = tuple(np.pad(start.numerators, (0, len(rows) - 1))[~below].tolist())
        self.first = _Prefix((0,) * below.sum(), first, first, True, True, True)

    def hulls(self, heights: int) -> list[tuple[Array, Array]]:
        """By the digits to come, points with the hull of all columns, and of those with r > 0."""
        zero, others, found, pruned = self._output[None], self._output[None][:0], [], _FEW_POINTS
        for _ in range(heights):
            found.append((every := np.vstack([zero, others]), others))
            unshifted, *rest = self._among_below
            zero = zero @ unshifted
            others = np.vstack([others @ unshifted, *(every @ m for m in rest)])
            if len(others) > 2 * pruned:
                charge(0, ahead=OPEN_ENDED * 12 * others.size * len(others))
                others = others[(pruner := VertexFinder()).vertices(others)]
                charge(pruner.steps)
                pruned = max(_FEW_POINTS, len(others))
        return found

    def children(
        self, prefixes: dict[_Prefix, tuple[int, int, int]], bound: int
    ) -> dict[_Prefix, tuple[int, int, int]]:
        """The prefixes that have one more digit, where N has the digit `bound`."""
        k, found = self._base, dict[_Prefix, tuple[int, int, int]]()
        charge(OPEN_ENDED * _PRODUCT_STEPS * len(prefixes) * k**3 * 4 * len(self._output))
        between, at_start, at_end = (
            np.array(x, object).T for x in list(zip(*prefixes, strict=True))[:3]
        )
        for r, a, b in product(range(k), repeat=3):
            dropped = self._dropping[r, b] @ at_end - self._dropping[r, a] @ at_start
            moved = self._among_below[r] @ between + dropped
            vectors = moved, self._staying[r, a] @ at_start, self._staying[r, b] @ at_end
            each = zip(prefixes.items(), *(map(tuple, x.T.tolist()) for x in vectors), strict=True)
            for (parent, (shift, start, end)), whole, first, last in each:
                if (parent.ends_are_equal and a > b) or (parent.end_is_at_bound and b > bound):
                    continue
                child = _Prefix(
                    whole,
                    first,
                    last,
                    parent.shift_is_zero and not r,
                    parent.ends_are_equal and a == b,
                    parent.end_is_at_bound and b == bound,
                )
                found.setdefault(child, (k * shift + r, k * start + a, k * end + b))
        return found
