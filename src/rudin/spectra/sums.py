"""Partial sums of psi, and their extremes, by a longest path through the digits."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import Exact, from_coordinates, written
from rudin.algebra.integers import Coordinates, Point, brief, exact
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.engine.extremes import extremes, extremes_steps
from rudin.engine.terms import Letters
from rudin.errors import InputError
from rudin.limits import affordable, budget, require
from rudin.numeration.indices import variables
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal
from rudin.spectra import direct
from rudin.spectra.pairs import Pair
from rudin.spectra.values import IN_FLOATS

_EXTREMES = ("greatest", "greatest_at", "least", "least_at")


@dataclass(frozen=True, repr=False)
class PartialSums(Shown):
    """The `sum` of the first N values of psi, and the extremes of those of the first M <= N.

    `greatest_at` and `least_at` are the least M >= 1 that give `greatest` and `least`. These four
    are None in several dimensions, if psi is not real, or past the limits. For a signal whose terms
    are not whole, `exact` is false and the sums are floats.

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

    def to_json(self) -> dict[str, Any]:
        """The figures as strings."""
        figures = {key: getattr(self, key) for key in ("sum", *_EXTREMES)}
        return {"length": exact(self.length), "exact": self.exact} | {
            key: None if x is None else written(x) for key, x in figures.items()
        }

    def _blocks(self) -> list[str | Table]:
        line = f"The first {brief(self.length)} terms sum to {written(self.sum)}."
        line += f" {IN_FLOATS}" * (not self.exact)
        if self.greatest is None:
            return [line, "Extremes are given for real terms in one dimension, within the limits."]
        high, high_at, low, low_at = (written(getattr(self, key)) for key in _EXTREMES)
        return [
            line,
            f"The greatest sum of the first M terms is {high}, first at M = {high_at}.",
            f"The least is {low}, first at M = {low_at}.",
        ]


@budget("these sums", "Use a shorter length")
def partial_sums(
    u: SignalLike, length: Coordinates | None = None, *, character: int = 1
) -> PartialSums:
    """psi(0) + ... + psi(N - 1), where psi is the sequence under `character`, and its extremes.

    Args:
        u: a sequence or its name; or any signal, which gives floats unless its terms are whole.
        length: N, or the sides of a box. Only a list of terms or a signal may go without.
        character: the character that makes psi of u.

    >>> found = rudin.partial_sums("rudin-shapiro", 4**9)
    >>> found.sum, found.greatest, found.greatest_at
    (512, 1023, 174763)
    """
    u = sequence_or_signal(u, character)
    if isinstance(u, Signal):
        part = u.window(length)
        return replace(_of_signal(part), exact=part.is_whole)
    pair = Pair.of(u, character=character)
    box = pair.box(length)
    if box is None:
        raise InputError("partial sums need a length, like --length 10^30.")
    found = _of_a_line(pair, box[0]) if len(box) == 1 else None
    if found is not None:
        return found
    total = correlation(u, [], box).signed(character)
    assert isinstance(total, Exact)
    return PartialSums(box, total)


def _of_a_line(pair: Pair, length: int) -> PartialSums | None:
    """The sum with its extremes, if the terms are signs and that is within the limits."""
    if not pair.machines:
        require(length * 16, "bytes of memory", "summing term by term", "Use a shorter length")
        exponents, order = direct.exponents_of(pair.own, (length,), pair.character, pair.own_start)
        are_signs = not (2 * exponents % order).any()
        return _with_extremes(np.cumsum(np.where(exponents, -1, 1))) if are_signs else None
    psi = pair.characters[0]
    heights = int(math.log(length, psi.base)) + 1
    if psi.order > 2 or not affordable(
        extremes_steps(4 * heights * psi.steps.size, heights, length)
    ):
        return None
    bits = psi.as_sequence()

    def both_signs(states: Array) -> Array:  # the least sum is minus the greatest of the negatives
        return np.asarray((1 - 2 * bits.output(states)) * [1, -1])

    found = extremes(Letters(bits, variables("n")), both_signs, length)
    (high, low), (high_at, low_at) = found.greatest, found.after
    return PartialSums((length,), found.total[0], high, high_at, -low, low_at)


def _of_signal(signal: Signal) -> PartialSums:
    """Exactly if its terms are whole, and else in floats."""
    x = signal.values.astype(np.result_type(signal.values, float))
    if signal.is_whole:
        x, imaginary = (
            np.frompyfunc(int, 1, 1)(z) for z in (signal.values.real, signal.values.imag)
        )
        if imaginary.any():
            return PartialSums(x.shape, from_coordinates(4, [x.sum(), imaginary.sum()]))
    if np.iscomplexobj(x) or x.ndim > 1:
        return PartialSums(x.shape, np.asarray(x.sum()).item())
    return _with_extremes(x.cumsum())


def _with_extremes(sums: Array) -> PartialSums:
    high, low = int(sums.argmax()), int(sums.argmin())
    total, greatest, least = sums[[-1, high, low]].tolist()
    return PartialSums(sums.shape, total, greatest, high + 1, least, low + 1)
