"""The values that independent uniform terms would give, for comparison with the exact figures."""

import math
from statistics import NormalDist

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.integers import Point
from rudin.pseudorandomness.random_values import median_level
from rudin.sequences.base import Sequence
from rudin.sequences.signals import Signal

_RARE = 0.05  # the chance that random terms leave a band
_BINS = 4096  # lags of nearly the same overlap are taken together, in about so many bins


def has_characters(u: Sequence) -> bool:
    """Return whether the letters can be read as signs or phases that are not all 1."""
    return len(u.alphabet) > 1 and u._has_group


def is_real(u: Sequence | Signal, character: int) -> bool:
    """Return whether a character takes only the values +1 and -1, or a signal only real values."""
    if isinstance(u, Signal):
        return not np.iscomplexobj(u.values)
    return reduced_character_exponents(u._letter_group(), character)[1] <= 2


def random_error(outcomes: int, box: Point) -> float:
    """Return the standard deviation of an outcome's frequency, in root mean square over
    outcomes.
    """
    variance = (1 - 1 / outcomes) / outcomes
    for side in box:
        variance /= side
    return float(variance**0.5)


def random_band(letters: int, box: Point) -> float:
    """Return a bound on the errors of all pair frequencies at one shift, which holds 19 times in
    20.

    Each is taken as Gaussian. The variance is greatest for two equal letters, since the pairs at n
    and at n + r share a term.
    """
    p, pairs = 1 / letters, letters**2
    variance = p**2 * (1 - p) * (1 + 3 * p)
    for side in box:
        variance /= side
    return NormalDist().inv_cdf(1 - _RARE / 2 / pairs) * math.sqrt(variance)


def random_peak(box: Point, real: bool) -> float:
    """Return the median peak sidelobe of random signs or phases.

    A sidelobe with m terms is taken as Gaussian with variance m, and independent of the others.

    >>> round(random_peak((1024,), real=True), 1)
    91.6
    """
    terms = math.prod(box)
    if terms < 2:
        return 0.0
    overlaps, lags = _overlaps(box)

    def exceeding(level: float) -> float:
        """Minus the logarithm of the chance that no square passes `level` times the terms."""
        ratios = level / overlaps
        tails = list(map(math.erfc, np.sqrt(ratios / 2))) if real else np.exp(-ratios)
        return float(-lags @ np.log1p(-np.array(tails)))

    peak = math.sqrt(terms) * math.sqrt(median_level(exceeding, 0.01, 2 * math.log(terms) + 4))
    return min(max(peak, 1), terms - 1)


def _overlaps(box: Point) -> tuple[Array, Array]:
    """Return the fractions of the box that overlap at a lag, and the number of lags with each.

    Lags with nearly the same overlap are binned together, and r and -r count as one.
    """
    fractions, lags = np.ones(1), np.ones(1)
    bins = min(512, round(_BINS ** (1 / len(box))))
    for side in box:
        edges = np.unique(np.ceil(np.linspace(0, 1, bins + 1) ** 2 * float(side - 1)))
        middles = (edges[:-1] + 1 + edges[1:]) / 2
        fractions = np.outer(fractions, np.append(1, 1 - middles / float(side))).ravel()
        lags = np.outer(lags, np.append(1, 2 * np.diff(edges))).ravel()
    return fractions[1:], lags[1:] / 2


def random_power(box: Point, real: bool) -> float:
    """Return the median peak-to-average ratio of the power spectrum of random terms.

    The expected number of peaks above a level is Rice's in one dimension, and Adler's in two. A
    real signal has each peak twice.
    """
    cells = math.prod(box) / (2 if real else 1)
    axes = sum(side > 1 for side in box)

    def exceeding(level: float) -> float:
        shape = math.sqrt(level) if axes < 2 else level - 1 / 2
        return float(cells * (math.pi / 3) ** (axes / 2) * shape * math.exp(-level))

    return min(median_level(exceeding, 3 / 2, 2 * math.log(cells + 1) + 4), math.prod(box))
