"""The correlation measure of order 2 of an automatic sequence of signs, at any length N.

Write C(r, M) for the autocorrelation of the first M terms. The measure is the greatest
|C(r, b) - C(r, a)| with r >= 1 and a <= b <= N. A branch and bound reads the digits of r, a and b,
most significant first.

With h digits to come, the supertiles that lie wholly between a and b contribute f v, where the
vector v is known and the linear form f depends on the rest of r. Its greatest modulus is attained
at a vertex of the convex hull of those forms. The two supertiles that contain a and b add less than
2 k^h. So a prefix is dropped if it is more than that behind the best.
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
from rudin.pseudorandomness.walks import GreatestSum
from rudin.sequences.characters import Character

_PRODUCT_STEPS = 4  # The work of multiplying and adding Python integers, most of which are 0.
_FEW_POINTS = 8  # A hull is pruned whenever it has doubled, but not while it has so few points.


class _Prefix(NamedTuple):
    """Everything about the leading digits of r, a and b that the later digits depend on.

    `between` is the vector of the n that are already known to lie between a and b. `at_start` and
    `at_end` are those of the n whose digits so far equal those of a and of b.
    """

    between: tuple[int, ...]
    at_start: tuple[int, ...]
    at_end: tuple[int, ...]
    shift_is_zero: bool
    ends_are_equal: bool
    end_is_at_bound: bool  # So far b has the digits of N.


def far_correlation(psi: Character, length: int) -> GreatestSum:
    """Return the measure, with a shift and an interval at which it is attained."""
    search, digits = _Search(psi), digits_of(length, psi.base)
    prefixes = {search.first: (0, 0, 0)}  # Each maps to values of r, a and b that give it.
    for position, hulls in reversed(list(enumerate(search.hulls(len(digits))))):
        prefixes = search.children(prefixes, digits[position])
        values = _attained(list(prefixes), *hulls)
        threshold = max(values) - 2 * (psi.base**position - 1)
        prefixes = {
            x: digits_so_far
            for (x, digits_so_far), v in zip(prefixes.items(), values, strict=True)
            if v >= threshold
        }
    shift, start, end = min(
        digits_so_far for prefix, digits_so_far in prefixes.items() if not prefix.shift_is_zero
    )
    start = max(start, shift)
    return GreatestSum(threshold, start - shift, end - start, (shift,))


def _attained(prefixes: list[_Prefix], of_all: Array, of_nonzero: Array) -> list[int]:
    """Return for each prefix the greatest sum over its whole supertiles, for any later
    digits of r.
    """
    vectors = np.array([prefix.between for prefix in prefixes], object)
    is_zero, values = np.array([x.shift_is_zero for x in prefixes]), np.zeros(len(vectors), object)
    for selected, hull in ((~is_zero, of_all), (is_zero, of_nonzero)):
        charge(OPEN_ENDED * _PRODUCT_STEPS * int(selected.sum()) * len(hull) * 2)
        values[selected] = np.abs(exact_product(vectors[selected], hull.T)).max(axis=1, initial=0)
    result: list[int] = values.tolist()
    return result


class _Search:
    """The matrices of C(r, M), indexed by a digit of r and a digit of M.

    A state is *free* if n + r is already below M, and otherwise *tight*.
    """

    def __init__(self, psi: Character) -> None:
        n, r = variables("n r")
        automaton = summed(phase(psi, n + r) * phase(psi, n), over=n, below=[(n + r, None)])
        transitions, k, ((_, start),) = automaton.transitions, psi.base, automaton.initial.vectors
        symbols = [
            InputSymbol(transitions.transducer.highest_level, a, (b,))
            for a, b in product(range(k), repeat=2)
        ]
        rows, _, sparse_matrices = reachable_states(transitions, start.states.rows, symbols)
        check_memory(len(symbols) * len(rows) ** 2 * _PRODUCT_STEPS)
        matrices = np.array([matrix.dense_integers for matrix in sparse_matrices], object)
        is_free, matrices = (
            transitions.is_below_bounds(rows),
            matrices.reshape(k, k, len(rows), len(rows)),
        )
        self._base, self._output = (
            k,
            transitions.is_final(rows)[is_free].astype(np.int64).astype(object),
        )
        self._free_to_free = matrices[:, 0][:, is_free][..., is_free]
        self._tight_to_free = matrices[:, :, is_free][..., ~is_free]
        self._tight_to_tight = matrices[:, :, ~is_free][..., ~is_free]
        first = tuple(np.pad(start.numerators, (0, len(rows) - 1))[~is_free].tolist())
        self.first = _Prefix((0,) * is_free.sum(), first, first, True, True, True)

    def hulls(self, digit_count: int) -> list[tuple[Array, Array]]:
        """Return, for 0, 1, ...

        digits to come, forms that span the hull of all and of those with r > 0.
        """
        at_zero, at_nonzero = self._output[None], self._output[None][:0]
        hulls, pruned_size = [], _FEW_POINTS
        digit_zero, *other_digits = self._free_to_free
        for _ in range(digit_count):
            at_any = np.vstack([at_zero, at_nonzero])
            hulls.append((at_any, at_nonzero))
            at_zero = at_zero @ digit_zero
            at_nonzero = np.vstack([at_nonzero @ digit_zero, *(at_any @ m for m in other_digits)])
            if len(at_nonzero) > 2 * pruned_size:
                charge(0, ahead=OPEN_ENDED * 12 * at_nonzero.size * len(at_nonzero))
                finder = VertexFinder()
                at_nonzero = at_nonzero[finder.vertices(at_nonzero)]
                charge(finder.steps)
                pruned_size = max(_FEW_POINTS, len(at_nonzero))
        return hulls

    def children(
        self, prefixes: dict[_Prefix, tuple[int, int, int]], bound: int
    ) -> dict[_Prefix, tuple[int, int, int]]:
        """Return the prefixes with one more digit of each of r, a and b, where N has
        the digit `bound`.
        """
        k, children = self._base, dict[_Prefix, tuple[int, int, int]]()
        charge(OPEN_ENDED * _PRODUCT_STEPS * len(prefixes) * k**3 * 4 * len(self._output))
        between, at_start, at_end = (
            np.array(x, object).T for x in list(zip(*prefixes, strict=True))[:3]
        )
        for r, a, b in product(range(k), repeat=3):
            newly_between = (
                self._tight_to_free[r, b] @ at_end - self._tight_to_free[r, a] @ at_start
            )
            new_between = self._free_to_free[r] @ between + newly_between
            vectors = (
                new_between,
                self._tight_to_tight[r, a] @ at_start,
                self._tight_to_tight[r, b] @ at_end,
            )
            rows = zip(prefixes.items(), *(map(tuple, x.T.tolist()) for x in vectors), strict=True)
            for (parent, (shift, start, end)), child_between, child_at_start, child_at_end in rows:
                if (parent.ends_are_equal and a > b) or (parent.end_is_at_bound and b > bound):
                    continue
                child = _Prefix(
                    child_between,
                    child_at_start,
                    child_at_end,
                    parent.shift_is_zero and not r,
                    parent.ends_are_equal and a == b,
                    parent.end_is_at_bound and b == bound,
                )
                children.setdefault(child, (k * shift + r, k * start + a, k * end + b))
        return children
