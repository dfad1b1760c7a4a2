"""A finite set of shifts on which a linear condition can be tested for all shifts.

The limiting distribution of the states at n, n + r_1, n + r_2, ..., together with their carries, is
a vector. Appending one digit to each shift multiplies that vector by a matrix, so the vectors form
a k-regular sequence in the shifts. Their span is finite-dimensional, and a basis is found by
appending digits until nothing new appears.

For a block-additive sequence, tuples of states that differ by a constant are merged, and a shift is
compared only with those that have the same last digits. See docs/proofs.md.
"""

from collections.abc import Iterator
from itertools import product

from rudin.algebra.arrays import Array
from rudin.correlations.patterns import Offsets
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple
from rudin.numeration.indices import variables
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.dfao import DFAO


def spanning_limits(
    u: DFAO, order: int, together: bool = False
) -> Iterator[tuple[Offsets, Array, Array]]:
    """Yield the shifts of a basis, fewest digits first, each with its limiting distribution.

    Consider a linear condition that depends only on the last digits of the shifts, and on which of
    the positions coincide. If it holds for this basis, it holds for all shifts.

    Args:
        u: an automatic sequence. At order 2, a morphic word with a Pisot numeration will also do.
            Its frequencies are algebraic, and are yielded one rational coordinate at a time.
        order: the number of positions, which is one more than the number of shifts.
        together: keep those coordinates together. The basis then also serves for conditions with
            irrational coefficients, but the weights that are yielded have no meaning.

    Yields:
        The shifts, the tuples of states that occur there, and weights that are proportional to the
        frequencies of those tuples.
    """
    d = u.dimension
    n, *shifts = variables(" ".join(f"x{i}" for i in range(order)), d)
    counts = summed(LetterTuple(u, [n, *(n + r for r in shifts)], up_to_a_constant=True), over=n)
    # The digits of a coordinate are appended to 0, or to -1 if it is negative. We may take n to be
    # the least position on the first axis, so only the later axes need negative shifts.
    seeds = product((0,), *[(0, -1)] * (d - 1))
    limits = counts.limit(sum(choice, ()) for choice in product(seeds, repeat=order - 1))
    modulus = u.base ** (u.rank - 1) if isinstance(u, BlockAdditive) else 1
    spanned = limits.with_stacked_coordinates() if together else limits
    for coordinates, vector in spanned.spanning_set(modulus):
        points = tuple(coordinates[i : i + d] for i in range(0, len(coordinates), d))
        yield points, *limits.transitions.counted_tuples(vector)


def are_distinct(shifts: Offsets) -> bool:
    """Return whether the shifts are all different from each other and from 0."""
    return len({(0,) * len(shifts[0]), *shifts}) > len(shifts)
