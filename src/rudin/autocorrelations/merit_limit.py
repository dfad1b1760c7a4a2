"""The limit of Golay's merit factor at the lengths k^m, or at the lengths of a
morphism's images.
"""

from fractions import Fraction

from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.autocorrelations.pairs import BUDGET_HINT, Pair, orthants
from rudin.engine.automaton import summed
from rudin.engine.summands import phase
from rudin.limits import budget, try_within_budget
from rudin.numeration.indices import variables
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import require_dfao
from rudin.sequences.frequencies import why_no_limits

_MEAN_DIVISOR = 32  # The mean is only a shortcut, and gets this fraction of the limits.


@budget("the growth of these sums of squares", BUDGET_HINT)
def merit_limit(u: SequenceLike, *, character: int = 1) -> Exact | None:
    """Return the limit of the merit factor at the lengths k^m, or None if it has no finite limit.

    For a plane these are the sides of squares. For a morphism they are the lengths of the images
    of its first letter, or of every p-th image if letters are erased. If the word is ultimately
    periodic, they may be others that double. `law_of_sidelobes` lists and defines them.

    Args:
        u: an automatic sequence over a group, or a morphic one with a Pisot numeration or with a
            mean other than 0.
        character: the character that makes signs or phases of it.

    >>> rudin.merit_limit("rudin-shapiro"), rudin.merit_limit("thue-morse")
    (3, 0)
    """
    u = require_dfao(u, "the limit of the merit factor")
    pair = Pair.of(u, character=character)
    if has_a_mean(pair):
        return 0  # By Cauchy-Schwarz, the energy is at least |sum|^4 over the number of shifts.
    return merit_from(*_square_sums(pair))


def merit_from(at_zero: Recurrence, every_shift: Recurrence) -> Exact | None:
    """Return the limit of the merit factor, given |C(0)|^2 and the sum of |C(r)|^2 over
    all shifts.
    """
    ratio = at_zero.limit_of_ratio(every_shift)
    return None if ratio is None or ratio == 1 else simplify(ratio / (Fraction(1) - ratio))


def has_a_mean(pair: Pair) -> bool:
    """Return whether the first sequence is quickly proved to have a nonzero mean."""
    psi, (n,) = pair.characters[0], variables("n", pair.first.dimension)
    mean = summed(phase(psi, n), over=n)
    return not why_no_limits(psi.sequence) and bool(
        try_within_budget(lambda: mean.limit().value() or 0, divisor=_MEAN_DIVISOR)
    )


def _square_sums(pair: Pair) -> tuple[Recurrence, Recurrence]:
    """Return |C(0)|^2 and the sum of |C(r)|^2 over all shifts, for the first supertile
    of each level.
    """
    d = pair.first.dimension
    zero = (0,) * d
    squares = {signs: _squares(pair, signs) for signs in [zero, *orthants(d)]}
    parts = [(multiple, squares[signs]) for signs, multiple in orthants(d).items()]
    return squares[zero], Recurrence.linear_combination([*parts, ((-1) ** d, squares[zero])])


def _squares(pair: Pair, signs: Point) -> Recurrence:
    """Return, by level, the sum of |C(r)|^2 over the shifts whose coordinates have
    these signs or are 0.
    """
    return pair.correlation(None, signs).square_sums().recurrence()
