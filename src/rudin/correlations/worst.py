"""The greatest deviation of the counts of u(n + r) - u(n) from N/|G|, over all lengths
up to a bound.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text, exact_text
from rudin.algebra.integers import check_integer, check_point
from rudin.correlations.patterns import differences_of, offsets_of
from rudin.display import Shown, Table
from rudin.engine.extremes import extremes
from rudin.engine.summands import LetterTuple
from rudin.errors import InputError
from rudin.limits import budget, check_memory
from rudin.numeration.indices import variables
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence
from rudin.sequences.dfao import require_dfao
from rudin.sequences.morphic import naming_the_obstacle
from rudin.text import Text


@dataclass(frozen=True, repr=False)
class WorstDeviation(Shown):
    """The result of `worst_deviation`: the greatest distance of a count from N/|G|, at any length.

    That is `deviation`, over all N <= `up_to`. It is first reached at N = `length`, by the count
    of the difference `value`.

    >>> rudin.worst_deviation("rudin-shapiro", 1, 1000)
    Over all N <= 1000 the worst deviation is 3, first reached at N = 818 (difference 0).
    """

    up_to: int
    deviation: Fraction
    length: int
    value: int

    def to_json(self) -> dict[str, Any]:
        """Return the numbers as strings, and the difference g as `value`."""
        figures = {"up_to": self.up_to, "deviation": self.deviation, "length": self.length}
        return {key: exact_text(x) for key, x in figures.items()} | {"value": self.value}  # type: ignore[arg-type]

    def _blocks(self) -> list[str | Table]:
        return [
            Text(
                f"Over all $N <= {brief_text(self.up_to)}$ the worst deviation is "
                f"${exact_text(self.deviation)}$, first reached at $N = {exact_text(self.length)}$ "
                f"(difference {self.value})."
            )
        ]


@budget("the worst deviation", "Use a smaller greatest length")
def worst_deviation(u: SequenceLike, shift: int, up_to: int) -> WorstDeviation:
    """Return the greatest distance of a count of u(n + shift) - u(n) from N/|G|, over all N <=
    `up_to`.

    No bound that holds for all those lengths can be smaller.

    Args:
        u: an automatic or morphic sequence over a group, in one dimension.
        shift: the distance between the two terms.
        up_to: the greatest length. The cost grows with its digits.

    >>> rudin.worst_deviation("rudin-shapiro", 1, 10**30).deviation
    Fraction(25, 1)
    """
    u = to_sequence(u)
    dfao, order = require_dfao(u, "the worst deviation")._minimal, u._letter_group().order
    if u.dimension != 1:
        raise InputError(
            "the worst deviation over all lengths is for dimension 1, as boxes have no order."
        )
    up_to = check_integer(up_to, "the greatest length", 1)
    (n,), offsets = variables("n"), offsets_of((check_point(shift, 1, "the shift"),), 1)
    pairs = LetterTuple(dfao, [n + r for r in offsets], up_to_a_constant=True)

    def excesses(tuples: Array) -> Array:
        """Return what one n adds to |G| count - N for each difference, and then the negatives."""
        check_memory(2 * len(tuples) * order)
        excess = order * (differences_of(u, dfao._output(tuples)) == np.arange(order)) - 1
        return np.hstack([excess, -excess])

    with naming_the_obstacle(u):
        _, greatest, lengths, _ = extremes(pairs, excesses, up_to)
    length, column = min(
        (lengths[j], j) for j in np.flatnonzero(greatest == greatest.max()).tolist()
    )
    return WorstDeviation(up_to, Fraction(greatest.max(), order), length, column % order)
