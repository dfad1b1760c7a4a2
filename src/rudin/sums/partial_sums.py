"""Partial sums of psi, and their extremes, by a longest path through the digits."""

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
        """The figures as strings."""
        figures = {key: getattr(self, key) for key in ("sum", *_EXTREMES)}
        figures |= {} if self.moment is None else {"moment": self.moment}
        figures |= {"frequency": self.frequency} if self.frequency else {}
        return {"length": exact_text(self.length), "exact": self.exact} | {
            key: None if x is None else number_text(x) for key, x in figures.items()
        }

    def _blocks(self) -> list[str | Table]:
        terms = f"The first {brief_text(self.length)} terms"
        if self.frequency:
            terms += f", each multiplied by exp(-2 pi i n {exact_text(self.frequency)}),"
        line = f"{terms} sum to {number_text(self.sum)}."
        line += f" {IN_FLOATS}" * (not self.exact)
        line += "" if self.moment is None else f"\nThe moment is {number_text(self.moment)}."
        if self.greatest is None:
            return [line, "Extremes are given for real terms in one dimension, within the limits."]
        high, high_at, low, low_at = (number_text(getattr(self, key)) for key in _EXTREMES)
        return [
            line,
            f"The greatest sum of the first M terms is {high}, first at M = {high_at}.",
            f"The least is {low}, first at M = {low_at}.",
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
    """psi(0) + ... + psi(N - 1), where psi is the sequence under `character`, and its extremes.

    Args:
        u: a sequence or its name; or any signal, which gives floats unless its terms are whole.
        length: N, or the sides of a box. Only a list of terms or a signal may go without.
        character: the character that makes psi of u.
        frequency: a fraction P/Q, for which each term is multiplied by exp(-2 pi i n P/Q).
        moment: an even Q, for the mean of |psi(0) + psi(1) z + ...|^Q over the unit circle too.

    >>> found = rudin.partial_sums("rudin-shapiro", 4**9)
    >>> found.sum, found.greatest, found.greatest_at
    (512, 1023, 174763)
    """
    u, turn = sequence_or_signal(u, character), check_fraction(frequency, "the frequency") % 1
    q = None if moment is None else half_of(moment)
    if isinstance(u, Signal):
        return replace(_of_a_signal(u.window(length), turn, q), frequency=turn)
    pair = Pair.of(twisted(u, character, turn)) if turn else Pair.of(u, character=character)
    box = pair.box(length)
    if box is None:
        raise InputError("partial sums need a length, like --length 10^30.")
    found = _of_a_line(pair, box[0]) if len(box) == 1 else None
    if found is None:
        total = correlation(pair.own, [], box).signed(pair.character)
        assert isinstance(total, Exact)
        found = PartialSums(box, total)
    return replace(found, frequency=turn, moment=Moment(u, character, q).value(box) if q else None)


def _of_a_signal(signal: Signal, turn: Fraction, q: int | None) -> PartialSums:
    """Exactly if its terms are whole, and else in floats."""
    x = signal.values
    if x.ndim > 1 and (turn or q):
        raise InputError("a frequency or a moment is for dimension 1. Take a row of the array.")
    check_memory(order := math.lcm(4, turn.denominator))
    powers = -np.arange(x.size) * int(turn * order) % order
    if not signal.is_integral:
        x = x * np.exp(2j * np.pi * powers / order) if turn else x.astype(np.result_type(x, float))
        check_memory(size := (q or 0) * x.size)
        moment: Any = np.mean(np.abs(np.fft.fft(x, size)) ** (2 * q)).item() if q else None
        return replace(_of_terms(x), exact=False, moment=moment)
    parts = np.frompyfunc(int, 1, 1)(np.column_stack([x.real.ravel(), x.imag.ravel()]))
    if turn or parts[:, 1].any():
        weights = np.zeros(order, object)
        np.add.at(weights, np.add.outer(powers, [0, order // 4]) % order, parts)
        found = PartialSums(x.shape, sum_of_roots(order, dict(enumerate(weights.tolist()))))
    else:
        found = _of_terms(parts[:, 0].reshape(x.shape))
    return replace(found, moment=moment_of_terms(parts, 4, q)) if q else found


def _of_a_line(pair: Pair, length: int) -> PartialSums | None:
    """The sum with its extremes, if the terms are signs and that is within the limits."""
    if not pair.machines:
        require(length * 16, "bytes of memory", "summing term by term", "Use a shorter length")
        exponents, order = direct.exponents_of(pair.own, (length,), pair.character, pair.own_start)
        are_signs = not (2 * exponents % order).any()
        return _of_terms(np.where(exponents, -1, 1)) if are_signs else None
    psi = pair.characters[0]
    heights = int(math.log(length, psi.base)) + 1
    if psi.order > 2 or not affordable(
        extremes_steps(4 * heights * psi.transitions.size, heights, length)
    ):
        return None
    bits = psi.as_sequence()

    def both_signs(states: Array) -> Array:  # the least sum is minus the greatest of the negatives
        return np.asarray((1 - 2 * bits._output(states)) * [1, -1])

    found = extremes(LetterTuple(bits, variables("n")), both_signs, length)
    (high, low), (high_at, low_at) = found.greatest, found.greatest_at
    return PartialSums((length,), found.total[0], high, high_at, -low, low_at)


def _of_terms(x: Array) -> PartialSums:
    """The sum of some numbers, with its extremes if they are real and in a line."""
    if np.iscomplexobj(x) or x.ndim > 1:
        return PartialSums(x.shape, np.asarray(x.sum()).item())
    sums = x.cumsum()
    high, low = int(sums.argmax()), int(sums.argmin())
    total, greatest, least = sums[[-1, high, low]].tolist()
    return PartialSums(sums.shape, total, greatest, high + 1, least, low + 1)
