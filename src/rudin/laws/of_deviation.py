"""The true order and constant of the deviation that Marcovici, Stoll and Tahay estimate.

For each element g, the number of n < N with u(n + r) - u(n) = g, minus N/|G|, is a summatory
function. The deviation is the greatest of their absolute values, so its law follows from theirs.
"""

from dataclasses import replace
from functools import cmp_to_key, partial
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.number_fields import NumberField
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import differences_of, offsets_of
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple
from rudin.laws.enclosure import Enclosure, maximum
from rudin.laws.error_term import ErrorTerm, GrowthOrder
from rudin.laws.findings import PART_DIVISOR, Findings, definition_for, one_dimensional
from rudin.laws.law import Law
from rudin.laws.statements import asymptotics
from rudin.numeration.indices import variables
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import DFAO
from rudin.text import Text

_KEYS = "exponent", "log_power", "limsup"


def law_of_bound(u: SequenceLike, shift: int) -> Law:
    """Return the true order and the sharp constant of the deviation that `bound` estimates.

    That is D(N), the greatest distance of a count of u(n + shift) - u(n) over n < N from N/|G|.

    Args:
        u: a sequence over a group in one dimension, in base k or with a Pisot numeration.
        shift: the distance between the two terms.

    >>> law = rudin.law_of_bound("rudin-shapiro", 171)
    >>> law.exponent, law.log_power, law.limsup.exact
    (0, 1, '49/4')
    """
    u, shift = one_dimensional(u), check_integer(shift, "the shift")
    difference = f"u(n{'+' if shift >= 0 else ''}{brief_text(shift)}) - u(n)"
    clause = (
        f"$D(N)$ be the greatest distance of a count of ${difference}$ over $n < N$ "
        f"from $N/{u._letter_group().order}$"
    )
    findings = Findings(definition_for(u, clause), *_KEYS)
    growth = findings.attempt(partial(_growth, u, shift), *_KEYS, divisor=PART_DIVISOR // 2)
    if growth is not None:
        order, limsup = growth
        findings.values |= {"exponent": order.exponent, "log_power": order.log_power}
        findings.values["limsup"] = limsup
        if order.log_power:
            findings.values["log_base"] = NumberField(u._numeration.perron_root.polynomial).root
        statement = asymptotics("D(N)", True, order, u._numeration, {"limsup": limsup})
        findings.theorems.append(Text(f"Then {statement.markup}."))
    return findings.law(partial(_deviation_at, u, shift))


def _growth(u: DFAO, shift: int) -> tuple[GrowthOrder, Enclosure]:
    """Return the order of the deviation, and the limsup of the deviation divided by that."""
    (n,), dfao, group_order = variables("n"), u._minimal, u._letter_group().order
    indices = [n + offset for offset in offsets_of(((shift,),), 1)]
    pair_of_terms = LetterTuple(dfao, indices, up_to_a_constant=True)

    def scaled_excess(states: Array) -> Array:
        """Return [g, pair of states], which is |G| - 1 if their difference is g and else -1."""
        differences = differences_of(u, dfao._output(states)).T
        return np.asarray(group_order * (np.arange(group_order)[:, None] == differences) - 1)

    f = summed(pair_of_terms, over=n, below=[(n, None)]).representation(counted=scaled_excess)
    rows = f.left[:1] if group_order == 2 else f.left  # Over Z2, each is minus the other.
    growths = []
    for row in rows:
        of_one_element = replace(f, left=row[None], denominator=group_order).lumped()
        growths.append(ErrorTerm(of_one_element, u._numeration).growth_of_the_sum())
    greatest = max((order for order, _ in growths), key=cmp_to_key(GrowthOrder.compare))
    return greatest, maximum([limsup for order, limsup in growths if order.compare(greatest) == 0])


def _deviation_at(u: DFAO, shift: int, length: int) -> Any:
    if length == 0:
        return 0
    return correlation(u, [shift], length, difference=True).deviation * length
