"""Partial sums of psi, and their extremes, by a longest path through the digits."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.cyclotomic import Exact, written
from rudin.algebra.integers import Coordinates, Point, brief, digits, exact
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.engine.signal import Signal, signal_of
from rudin.errors import InputError, LimitError
from rudin.limits import require
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import Sequence
from rudin.spectra import direct
from rudin.spectra.pairs import Pair

_EXTREMES = ("greatest", "greatest_at", "least", "least_at")


@dataclass(frozen=True, repr=False)
class PartialSums(Shown):
    """The `sum` of the first N values of psi, and the extremes of those of the first M <= N.

    `greatest_at` and `least_at` are the least M >= 1 that give `greatest` and `least`. These four
    are None in several dimensions, if psi takes values other than +1 and -1, or past the limits.

    >>> rudin.partial_sums(rudin.load("rudin-shapiro"), 100)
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

    def to_json(self) -> dict[str, Any]:
        """The figures as strings."""
        figures = {key: getattr(self, key) for key in ("sum", *_EXTREMES)}
        return {"length": exact(self.length)} | {
            key: None if x is None else written(x) for key, x in figures.items()
        }

    def _blocks(self) -> list[str | Table]:
        line = f"The first {brief(self.length)} terms sum to {written(self.sum)}."
        if self.greatest is None:
            return [line, "Extremes are given for signs in one dimension, within the limits."]
        high, high_at, low, low_at = (written(getattr(self, key)) for key in _EXTREMES)
        return [
            line,
            f"The greatest sum of the first M terms is {high}, first at M = {high_at}.",
            f"The least is {low}, first at M = {low_at}.",
        ]


def partial_sums(
    u: Sequence, length: Coordinates | None = None, *, character: int = 1
) -> PartialSums:
    """psi(0) + ... + psi(N - 1), where psi is the sequence under `character`, and its extremes.

    Only a list of terms may go without a length.

    >>> found = rudin.partial_sums(rudin.load("rudin-shapiro"), 4**9)
    >>> found.sum, found.greatest, found.greatest_at
    (512, 1023, 174763)
    """
    box = Pair.of(u, None, character).box(length)
    if box is None:
        raise InputError("partial sums need a length, like --length 10^30.")
    u = u.as_automatic() or u
    if len(box) == 1 and isinstance(u, Automatic):
        with suppress(LimitError):  # the sum alone costs far less
            signal = signal_of(u, character)
            if signal.order < 3:
                return _of_signs(signal, box[0])
    elif len(box) == 1:
        require(box[0] * 16, "bytes of memory", "summing term by term", "Use a shorter length")
        turns, order = direct.turns_of(u, box, character)
        if not (2 * turns % order).any():
            sums = np.cumsum(np.where(turns, -1, 1))
            high, low = int(sums.argmax()), int(sums.argmin())
            return PartialSums(
                box, int(sums[-1]), int(sums[high]), high + 1, int(sums[low]), low + 1
            )
    return PartialSums(box, correlation(u, [], box).signed(character))


class _Run(NamedTuple):
    """For each state, a stretch of the terms below it, taken with psi = 1 at that state."""

    total: Array
    highs: Array  # [side, state]: the greatest partial sum of psi, and that of -psi
    places: Array  # [side, state]: after how many terms


def _of_signs(signal: Signal, length: int) -> PartialSums:
    states, k = signal.steps.shape
    length_digits = digits(length, k)
    work = len(length_digits) * (10**5 + states * k * (400 + length.bit_length() // 8))
    require(work, "steps", "the extremes of these sums", "Use a shorter length")
    ones = np.ones(states, object)
    # A whole block of some height, and the part of it that the low digits of the length take.
    block, part, size = _Run(ones, np.array([ones, -ones]), np.array([ones, ones])), None, 1
    for digit in length_digits:
        pieces = _below(signal, block)
        if digit or part is not None:
            last = [x[..., digit : digit + 1] for x in _below(signal, part)] if part else None
            firsts = [x[..., :digit] for x in pieces]
            taken = (
                [np.concatenate(xs, axis=-1) for xs in zip(firsts, last, strict=True)]
                if last
                else firsts
            )
            part = _joined(_Run(*taken), size)
        block, size = _joined(pieces, size), size * k
    assert part is not None
    up, down = (1, 0) if signal.first else (0, 1)
    total = -part.total[0] if signal.first else part.total[0]
    highs, places = part.highs[:, 0], part.places[:, 0]
    return PartialSums((length,), total, highs[up], places[up], -highs[down], places[down])


def _below(signal: Signal, run: _Run) -> _Run:
    """The run after each state and digit, with the digit as a last axis. A sign swaps the sides."""
    side = np.arange(2)[:, None, None] ^ signal.turns
    total = run.total[signal.steps] * (1 - 2 * signal.turns)
    return _Run(total, run.highs[side, signal.steps], run.places[side, signal.steps])


def _joined(pieces: _Run, size: int) -> _Run:
    """The pieces along the last axis, one after another. All but the last have `size` terms."""
    sums = pieces.total.cumsum(axis=1)
    before = sums - pieces.total
    highs = pieces.highs + np.array([before, -before])
    best = highs.argmax(axis=2)
    at = (*np.indices(best.shape), best)
    return _Run(sums[:, -1], highs[at], pieces.places[at] + best.astype(object) * size)
