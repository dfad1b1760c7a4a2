"""The limit of the merit factor at the lengths of whole blocks."""

from fractions import Fraction

from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.autocorrelations.pairs import MEND, Pair, orthants
from rudin.engine.automaton import summed
from rudin.engine.summands import phase
from rudin.limits import budget, try_within_budget
from rudin.numeration.indices import variables
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import require_dfao
from rudin.sequences.frequencies import why_no_limits

_MEAN_SHARE = 32  # of the limits, for the mean, which is only a shortcut


@budget("the growth of these sums of squares", MEND)
def merit_limit(u: SequenceLike, *, character: int = 1) -> Exact | None:
    """The limit of the merit factor at the lengths k^m, where k is the base; None if it has none.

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
    if has_a_mean(pair := Pair.of(u, character=character)):
        return 0  # by Cauchy and Schwarz, the energy is at least |sum|^4 over the number of shifts
    return merit_from(*_square_sums(pair))


def merit_from(at_zero: Recurrence, every_shift: Recurrence) -> Exact | None:
    """The limit, from |C(0)|^2 and from the sum of |C(r)|^2 over all shifts."""
    share = at_zero.limit_of_ratio(every_shift)
    return None if share is None or share == 1 else simplify(share / (Fraction(1) - share))


def has_a_mean(pair: Pair) -> bool:
    """Whether the first sequence is quickly proved to have a mean other than 0."""
    psi, (n,) = pair.characters[0], variables("n", pair.own.dimension)
    mean = summed(phase(psi, n), over=n)
    return not why_no_limits(psi.sequence) and bool(
        try_within_budget(lambda: mean.limit().value() or 0, divisor=_MEAN_SHARE)
    )


def _square_sums(pair: Pair) -> tuple[Recurrence, Recurrence]:
    """In the first block of each height, |C(0)|^2, and the sum of |C(r)|^2 over all shifts."""
    zero = (0,) * (d := pair.own.dimension)
    squares = {signs: _squares(pair, signs) for signs in [zero, *orthants(d)]}
    parts = [(multiple, squares[signs]) for signs, multiple in orthants(d).items()]
    return squares[zero], Recurrence.linear_combination([*parts, ((-1) ** d, squares[zero])])


def _squares(pair: Pair, signs: Point) -> Recurrence:
    """For each m, the sum of |C(r)|^2 over the shifts with these signs, or 0, in a block."""
    return pair.correlation(None, signs).square_sums().recurrence()
