"""The limit of the merit factor at the lengths of whole blocks."""

from fractions import Fraction

from rudin.algebra.cyclotomic import Exact, simplest
from rudin.algebra.integers import Point
from rudin.algebra.recurrence import Recurrence
from rudin.engine.automaton import summed
from rudin.engine.terms import phase
from rudin.limits import attempt, budget
from rudin.numeration.indices import variables
from rudin.sequences.base import SequenceLike
from rudin.sequences.digital import digital
from rudin.sequences.frequencies import why_no_limits
from rudin.spectra.pairs import MEND, Pair, orthants

_MEAN_SHARE = 32  # of the limits, for the mean, which is only a shortcut


@budget("the growth of these sums of squares", MEND)
def merit_limit(u: SequenceLike, *, character: int = 1) -> Exact | None:
    """The limit of the merit factor at the lengths k^m, where k is the base; None if it has none.

    For a plane these are the sides of squares. For a morphism they are the lengths of the images
    of its first letter.

    Args:
        u: an automatic sequence over a group, or a morphic one that is Pisot or has a mean.
        character: the character that makes signs or phases of it.

    >>> rudin.merit_limit("rudin-shapiro"), rudin.merit_limit("thue-morse")
    (3, 0)
    """
    u = digital(u, "the limit of the merit factor")
    pair, d = Pair.of(u, character=character), u.dimension
    # By Cauchy and Schwarz the energy is at least |sum|^4 over the number of shifts.
    (n,) = variables("n", d)
    mean = summed(phase(pair.characters[0], n), over=n)
    if not why_no_limits(u) and attempt(
        lambda: mean.limit().value() not in (0, None), divisor=_MEAN_SHARE
    ):
        return 0
    squares = {signs: _squares(pair, signs) for signs in [(0,) * d, *orthants(d)]}
    parts = [(multiple, squares[signs]) for signs, multiple in orthants(d).items()]
    every_shift = Recurrence.combination([*parts, ((-1) ** d, squares[(0,) * d])])
    share = squares[(0,) * d].share_of(every_shift)  # that of C(0)^2
    return None if share is None or share == 1 else simplest(share / (Fraction(1) - share))


def _squares(pair: Pair, signs: Point) -> Recurrence:
    """For each m, the sum of |C(r)|^2 over the shifts with these signs, or 0, in a block."""
    return pair.correlation(None, signs).squares().recurrence()
