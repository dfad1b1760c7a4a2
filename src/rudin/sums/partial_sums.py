"""The partial sums of psi, with their extremes, which are longest paths through the digits."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text, check_fraction, exact_text
from rudin.algebra.integers import Coordinates, Point
from rudin.algebra.numbers.cyclotomic import Exact, number_text, sum_of_roots
from rudin.autocorrelations import direct
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.result import IN_FLOATS
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.engine.extremes import extremes, extremes_steps
from rudin.engine.summands import LetterTuple
from rudin.errors import InputError
from rudin.limits import affordable, budget, check_memory, require
from rudin.numeration.indices import variables
from rudin.operations.periodic import twisted
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.sums.moments import Moment, half_of, moment_of_terms
from rudin.text import Text, joined

_EXTREMES = ("greatest", "greatest_at", "least", "least_at")


@dataclass(frozen=True, repr=False)
class PartialSums(Shown):
    """The `sum` of the first N values of psi, and the extremes of those of the first M <= N.

    `greatest_at` and `least_at` are the least M >= 1 that give `greatest` and `least`. These four
    are None in several dimensions, if psi is not real, or past the limits. For a signal whose terms
    are not whole, `exact` is false and the sums are floats. `moment` is None unless asked for.
    With a `frequency` P/Q, the sums are those of psi(n) exp(-2 pi i n P/Q).

    >>> rudin.partial_sums("rudin-shapiro", 100)
    The first 100 terms sum to 14.
    The greatest sum of the first M terms is 16, first at M = 86.
    The least is 1, first at M = 1.
    """

    length: Point
    sum: Exact
    greatest: int | None = None
    greatest_at: int | None = None
    least: int | None = None
    least_at: int | None = None
    exact: bool = True
    moment: Exact | None = None
    frequency: Fraction = Fraction(0)

    def to_json(self) -> dict[str, Any]:
        """Return the sums and their positions as strings."""
        figures = {key: getattr(self, key) for key in ("sum", *_EXTREMES)}
        figures |= {} if self.moment is None else {"moment": self.moment}
        figures |= {"frequency": self.frequency} if self.frequency else {}
        return {"length": exact_text(self.length), "exact": self.exact} | {
            key: None if x is None else number_text(x) for key, x in figures.items()
        }

    def _blocks(self) -> list[str | Table]:
        terms = f"The first ${brief_text(self.length)}$ terms"
        if self.frequency:
            terms += f", each multiplied by $exp(-2 pi i n {exact_text(self.frequency)})$,"
        total = Text(f"{terms} sum to ${number_text(self.sum)}$.")
        blocks: list[str | Table] = [total if self.exact else joined([total, IN_FLOATS])]
        if self.moment is not None:
            blocks.append(Text(f"The moment is ${number_text(self.moment)}$."))
        if self.greatest is None:
            return [
                *blocks,
                "Extremes are given for real terms in one dimension, within the limits.",
            ]
        high, high_at, low, low_at = (number_text(getattr(self, key)) for key in _EXTREMES)
        return [
            *blocks,
            Text(f"The greatest sum of the first $M$ terms is ${high}$, first at $M = {high_at}$."),
            Text(f"The least is ${low}$, first at $M = {low_at}$."),
        ]


@budget("these sums", "Use a shorter length")
def partial_sums(
    u: SignalLike,
    length: Coordinates | None = None,
    *,
    character: int = 1,
    frequency: Fraction | int | str = 0,
    moment: int | None = None,
) -> PartialSums:
    """Return psi(0) + ... + psi(N - 1), and the greatest and least of the partial sums up to it.

    Args:
        u: a sequence or its name; or any signal, which gives floats unless its terms are integers.
        length: N, or the sides of a box. Only a list of terms or a signal may go without.
        character: the character that makes psi of u.
        frequency: a fraction P/Q, for which each term is multiplied by exp(-2 pi i n P/Q).
        moment: an even Q, for the mean of |psi(0) + psi(1) z + ...|^Q over the unit circle too.

    >>> found = rudin.partial_sums("rudin-shapiro", 4**9)
    >>> found.sum, found.greatest, found.greatest_at
    (512, 1023, 174763)
    """
    u, twist = sequence_or_signal(u, character), check_fraction(frequency, "the frequency") % 1
    q = None if moment is None else half_of(moment)
    if isinstance(u, Signal):
        return replace(_of_a_signal(u.window(length), twist, q), frequency=twist)
    pair = Pair.of(twisted(u, character, twist)) if twist else Pair.of(u, character=character)
    box = pair.box(length)
    if box is None:
        raise InputError("partial sums need a length, like --length 10^30.")
    result = _with_extremes(pair, box[0]) if len(box) == 1 else None
    if result is None:
        total = correlation(pair.first, [], box).signed(pair.character)
        assert isinstance(total, Exact)
        result = PartialSums(box, total)
    return replace(
        result, frequency=twist, moment=Moment(u, character, q).value(box) if q else None
    )


def _of_a_signal(signal: Signal, twist: Fraction, q: int | None) -> PartialSums:
    """Return the sums of a signal, and its moment 2q. They are exact if its terms are integers."""
    x = signal.values
    if x.ndim > 1 and (twist or q):
        raise InputError("a frequency or a moment is for dimension 1. Take a row of the array.")
    order = math.lcm(4, twist.denominator)
    check_memory(order)
    exponents = -np.arange(x.size) * int(twist * order) % order
    if not signal.is_integral:
        x = (
            x * np.exp(2j * np.pi * exponents / order)
            if twist
            else x.astype(np.result_type(x, float))
        )
        # |P|^(2q) has a degree below q N, so its mean over that many points is its integral.
        points = (q or 0) * x.size
        check_memory(points)
        moment: Any = np.mean(np.abs(np.fft.fft(x, points)) ** (2 * q)).item() if q else None
        return replace(_of_terms(x), exact=False, moment=moment)
    parts = np.frompyfunc(int, 1, 1)(np.column_stack([x.real.ravel(), x.imag.ravel()]))
    if twist or parts[:, 1].any():
        weights = np.zeros(order, object)
        np.add.at(weights, np.add.outer(exponents, [0, order // 4]) % order, parts)
        result = PartialSums(x.shape, sum_of_roots(order, dict(enumerate(weights.tolist()))))
    else:
        result = _of_terms(parts[:, 0].reshape(x.shape))
    return replace(result, moment=moment_of_terms(parts, 4, q)) if q else result


def _with_extremes(pair: Pair, length: int) -> PartialSums | None:
    """Return the sum with its extremes, or None unless the terms are signs and that is
    within reach.
    """
    if not pair.dfaos:
        require(length * 16, "bytes of memory", "summing term by term", "Use a shorter length")
        exponents, order = direct.exponents_of(
            pair.first, (length,), pair.character, pair.first_start
        )
        are_signs = not (2 * exponents % order).any()
        return _of_terms(np.where(exponents, -1, 1)) if are_signs else None
    psi = pair.characters[0]
    digit_count = int(math.log(length, psi.base)) + 1
    if psi.order > 2 or not affordable(
        extremes_steps(4 * digit_count * psi.transitions.size, digit_count, length)
    ):
        return None
    bits = psi.as_sequence()

    def both_signs(states: Array) -> Array:
        """Return psi and -psi, since the least sum is minus the greatest sum of -psi."""
        return np.asarray((1 - 2 * bits._output(states)) * [1, -1])

    greatest_sums = extremes(LetterTuple(bits, variables("n")), both_signs, length)
    (high, low), (high_at, low_at) = greatest_sums.greatest, greatest_sums.greatest_at
    return PartialSums((length,), greatest_sums.total[0], high, high_at, -low, low_at)


def _of_terms(x: Array) -> PartialSums:
    """Return the sum of some numbers, with its extremes if they are real and in one dimension."""
    if np.iscomplexobj(x) or x.ndim > 1:
        return PartialSums(x.shape, np.asarray(x.sum()).item())
    sums = x.cumsum()
    high, low = int(sums.argmax()), int(sums.argmin())
    total, greatest, least = sums[[-1, high, low]].tolist()
    return PartialSums(sums.shape, total, greatest, high + 1, least, low + 1)
