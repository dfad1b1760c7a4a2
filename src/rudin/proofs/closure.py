"""A finite set of shifts that stands for all shifts.

The limit at shifts r_1, r_2, ... is a vector over the states at n, n + r_1, ... and their carries.
One more digit of each shift multiplies it by a matrix, so the span of all these vectors is closed
after finitely many steps. For a block-additive sequence, states that differ by a constant are one,
and shifts are compared only with those that have the same last digits.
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
    """Shifts, fewest digits first, with the tuples of states there and a multiple of their shares.

    A linear condition that depends only on the last digits of the shifts, and on which of the
    points coincide, holds at all shifts if it holds at these. A word needs a Pisot numeration, and
    the order 2; its shares come one coordinate at a time. With `together`, the shifts serve for
    conditions with irrational coefficients too, and the shares mean nothing.
    """
    d = u.dimension
    n, *shifts = variables(" ".join(f"x{i}" for i in range(order)), d)
    counts = summed(LetterTuple(u, [n, *(n + r for r in shifts)], up_to_a_constant=True), over=n)
    # The least point on the first axis can be taken as n, so only later axes need signs.
    origins = (
        sum(signs, ()) for signs in product(product((0,), *[(0, -1)] * (d - 1)), repeat=order - 1)
    )
    modulus = u.base ** (u.rank - 1) if isinstance(u, BlockAdditive) else 1
    counts = counts.limit(origins)
    for at, vector in (counts.with_stacked_coordinates() if together else counts).spanning_set(
        modulus
    ):
        yield (
            tuple(at[i : i + d] for i in range(0, len(at), d)),
            *counts.transitions.counted_tuples(vector),
        )


def are_distinct(shifts: Offsets) -> bool:
    """Whether n and the points at these shifts from it all differ."""
    return len({(0,) * len(shifts[0]), *shifts}) > len(shifts)
