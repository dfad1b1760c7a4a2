"""The picture of a remainder over its order of growth."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.algebraic import ball_of
from rudin.algebra.numbers.roots import BITS
from rudin.errors import InputError
from rudin.expressions.total import ParsedSum
from rudin.laws.error_term import ErrorTerm
from rudin.laws.statements import asymptotics, error_term_formula
from rudin.limits import budget, require
from rudin.report.pictures.frame import BLUE, ORANGE, chart, finished, legend
from rudin.sequences.dfao import require_dfao
from rudin.sequences.phases import phases
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.text import Text, markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TERMS = 2**20
_COLUMNS = 1500  # each shows the least and the greatest value of its stretch of log N
_LONGEST_PERIOD = 8  # digits; a longer one, or none, is shown over so many


@budget("this picture")
def plot_fluctuation(u: SignalLike, up_to: int | None = None, *, character: int = 1) -> "Figure":
    """Draw the partial sums, less their mean and over their order of growth, between their limit
    points.

    It covers one period of log N, where the fluctuation has a short one.

    Args:
        u: an automatic or morphic sequence in one dimension, or its name.
        up_to: the greatest length, by default about a million.
        character: the character that makes signs or phases of the terms.

    >>> print(rudin.plot_fluctuation("rudin-shapiro").get_supxlabel())
    One period of log N, up to N = 1048576. S(N)/sqrt(N) has liminf sqrt(3/5) and limsup sqrt(6).
    """
    given = sequence_or_signal(u, character)
    if isinstance(given, Signal) or given.dimension != 1:
        raise InputError(
            "this picture is for an endless sequence in one dimension. Try `plot sums`."
        )
    u = require_dfao(given, "this picture")
    whole = ParsedSum("U[n]", {"U": u}, character).combination
    count = check_integer(_TERMS if up_to is None else up_to, "the greatest length", 4)
    require(4 * count, "table entries", "this picture", "Draw fewer terms")
    remainder = ErrorTerm(whole.representation(), u._numeration)
    order = remainder.order
    ends = dict(zip(("liminf", "limsup"), remainder.extremes, strict=True))
    k = remainder.base
    span = min(remainder.period or _LONGEST_PERIOD, _LONGEST_PERIOD)
    lengths = np.arange(first := max(2, math.ceil(count / k**span)), count + 1)
    mean = complex(ball_of(remainder.mean or Fraction(0), BITS))
    sums = (phases(u, count, character=character).astype(complex) - mean).cumsum()[first - 1 :]
    digits = np.log(lengths) / math.log(k)
    sizes = sums.real if remainder.is_real else np.abs(sums)
    values = sizes / lengths**order.exponent / digits**order.log_power
    starts = np.unique(np.searchsorted(digits, np.linspace(digits[0], digits[-1], _COLUMNS)))
    starts = np.minimum(starts, len(values) - 1)
    (axes,) = chart(f"$\\log_{{{k:.4g}}} N$", "remainder over its order")
    envelope = np.column_stack(
        [extreme.reduceat(values, starts) for extreme in (np.minimum, np.maximum)]
    )
    axes.plot(
        digits[starts].repeat(2), envelope.ravel(), color=BLUE, linewidth=0.7, label="the sums"
    )
    for (name, end), style in zip(ends.items(), (":", "--"), strict=True):
        axes.axhline(
            end.low if name == "liminf" else end.high, color=ORANGE, linestyle=style, label=name
        )
    legend(axes)
    is_whole = span == remainder.period and count >= 2 * k**span
    shown = "One period of $log N$" if is_whole else f"From $N = {first}$"
    theorem = asymptotics(
        error_term_formula("S(N)", remainder.mean), remainder.is_real, order, u._numeration, ends
    )
    slow = (
        "A logarithm grows slowly, so these bounds hold only in the limit."
        if order.log_power > 0
        else ""
    )
    drawn = Text(f"{shown}, up to $N = {brief_text(count)}$.")
    return finished(
        axes, u, "the fluctuation of the sums", drawn, Text(f"{markup(theorem)}."), slow
    )
