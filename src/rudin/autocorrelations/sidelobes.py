"""The peak sidelobe, the sidelobe energy and the merit factor, exactly and at any length.

Short lengths are handled by an FFT. For long ones, C(r) is a product of one matrix for each digit
of r. The energy then follows from Gram matrices, and the peak from a branch and bound.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from rudin.algebra.arrays import Array, box_points
from rudin.algebra.integers import Coordinates, Point
from rudin.algebra.linear.span import gram_matrix
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    floor_sqrt,
    greatest_squared_modulus,
    log2,
    sign,
    simplify,
    sum_of_squared_moduli,
)
from rudin.autocorrelations import direct
from rudin.autocorrelations.pairs import BUDGET_HINT, Pair, orthants
from rudin.autocorrelations.sidelobe_result import Sidelobes
from rudin.autocorrelations.signals import SignalPair
from rudin.costs import SET_UP, cheapest
from rudin.engine.automaton import summed
from rudin.engine.bounds import MARGIN
from rudin.engine.layers import Unrolled
from rudin.engine.peak import PeakSearchResult, bound_peak, find_peak
from rudin.engine.squares import gram_steps, square_sum, square_sum_steps
from rudin.engine.summands import phase
from rudin.errors import InputError
from rudin.limits import budget, charge, try_within_budget
from rudin.numeration.indices import variables
from rudin.sequences.morphic import naming_the_obstacle
from rudin.sequences.signals import Signal, SignalLike, sequence_or_signal


@budget("the energy at this length", f"Use a shorter length. {BUDGET_HINT}")
def sidelobes(
    u: SignalLike,
    length: Coordinates | None = None,
    *,
    character: int = 1,
    other: SignalLike | None = None,
    start: Coordinates | None = None,
    other_start: Coordinates | None = None,
) -> Sidelobes:
    """Return the exact peak sidelobe, energy and Golay's merit factor of psi(0), ..., psi(N - 1).

    C(r) sums psi(n + r) conj psi(n) over the n for which both lie below N. The cost grows with the
    digits of N.

    Args:
        u: a sequence or its name; or any signal, which gives floats unless its terms are integers.
        length: N, or the sides of a box. Only a list of terms or a signal may go without.
        character: the character that makes psi of u.
        other: the sequence or signal of psi(n + r), for a cross-correlation.
        start: the index in u of the first term.
        other_start: that in `other`; without one, in u again, for two parts of one sequence.

    >>> found = rudin.sidelobes("rudin-shapiro", 1000)
    >>> found.peak, found.shift, found.energy
    (77, 691, 180796)
    >>> rudin.sidelobes("rudin-shapiro", 2**30).peak
    1624877
    """
    u = sequence_or_signal(u, character)
    other = None if other is None else sequence_or_signal(other, character)
    if isinstance(u, Signal) or isinstance(other, Signal):
        return _of_signals(SignalPair.of(u, other, length, start, other_start))
    pair = Pair.of(u, other, character, start, other_start)
    box = pair.box(length)
    if box is None:
        raise InputError("sidelobes need a length, like --length 2^20.")
    with naming_the_obstacle(u):
        return cheapest(
            partial(_from_terms, pair, box),
            direct.steps(pair, box),
            partial(_from_the_automaton, pair, box) if pair.dfaos else None,
            _engine_steps(pair, box),
            suffices=lambda result: result.peak_squared is not None,
        )


def _engine_steps(pair: Pair, box: Point) -> float:
    """Estimate the work from the automaton. Only in base k and in one dimension is it worth a try.

    Elsewhere the search for the peak is unlikely to finish.
    """
    if not pair.in_base_k or len(box) > 1:
        return math.inf
    base = pair.characters[0].base
    steps_per_digit = 2 * SET_UP + gram_steps(
        pair.state_count_bounds(), base, 3 * math.log2(box[0])
    )
    return direct.OVERCOUNT * (math.log(box[0], base) + 2) * steps_per_digit * (1 + pair.cross)


def _result(
    box: Point,
    energy: Exact,
    cross: bool,
    peak_squared: Exact,
    shift: int | Point | None,
    powers: Fraction | None = None,
) -> Sidelobes:
    """Return the result for a known peak.

    `powers` is the product of the two C(0), by default N^2.
    """
    powers = Fraction(math.prod(box) ** 2) if powers is None else powers
    merit = powers / (1 if cross else 2) / energy if energy else None
    root = floor_sqrt(peak_squared)
    bounds = root, root + (root * root != peak_squared)
    return Sidelobes(box, energy, merit and simplify(merit), peak_squared, shift, bounds, cross)


def _of_signals(pair: SignalPair) -> Sidelobes:
    values, denominator, order = pair.correlations
    box = pair.first.values.shape
    energy, peak_squared, shift = _energy_and_peak(values, order, box, pair.cross)
    scale, powers = Fraction(1, denominator**2), pair.first.power * pair.second.power
    energy, peak_squared = simplify(energy * scale), simplify(peak_squared * scale)
    result = _result(box, energy, pair.cross, peak_squared, shift, powers)
    return result if pair.is_exact else result._in_floats()


def _from_terms(pair: Pair, box: Point) -> Sidelobes:
    energy, peak_squared, shift = _energy_and_peak(*direct.correlations(pair, box), box, pair.cross)
    return _result(box, energy, pair.cross, peak_squared, shift)


def _energy_and_peak(
    values: Array, order: int, box: Point, cross: bool
) -> tuple[Exact, Exact, int | Point | None]:
    """Return the energy, the square of the peak and its shift, from the coordinates of
    every C(r).
    """
    if len(box) > 1:
        # Flatten the shifts in lexicographic order, again with the negative ones at the end.
        rows = np.roll(values, [side - 1 for side in box], range(len(box))).reshape(
            -1, values.shape[-1]
        )
        middle = len(rows) // 2
        values = np.roll(rows, -middle, axis=0)
    half = len(values) // 2
    positions = _nearest_first(box) if cross else np.arange(1, half + 1)
    values = values[positions]
    energy = sum_of_squared_moduli(order, gram_matrix(values))
    peak_squared, row = greatest_squared_modulus(order, values)
    if not len(positions):
        return energy, peak_squared, None
    index = np.unravel_index(half + positions[row], [2 * side - 1 for side in box])
    shift = tuple(int(i) - side + 1 for i, side in zip(index, box, strict=True))
    return energy, peak_squared, shift if len(box) > 1 else shift[0]


def _nearest_first(box: Point) -> Array:
    """Return the positions of all shifts, ordered by their distance from 0.

    Ties are broken by the magnitude on each axis, and then with + before -.
    """
    shifts = box_points(tuple(2 * side - 1 for side in box)) - np.array(box) + 1
    keys = [*(shifts < 0).T[::-1], *np.abs(shifts).T[::-1], (shifts**2).sum(axis=1)]
    return np.asarray(np.lexsort(keys) - len(shifts) // 2)


def _from_the_automaton(pair: Pair, box: Point) -> Sidelobes:
    """Use the Gram matrices. In a Pisot numeration with many carries, fall back on one long sum."""
    if pair.in_base_k or not pair.characters[0].sequence._numeration.is_pisot:
        return _by_engine(pair, box)
    return try_within_budget(_by_engine, pair, box) or _by_a_gowers_sum(pair, box)


def _by_a_gowers_sum(pair: Pair, box: Point) -> Sidelobes:
    """Return the energy as a sum over all b - a = d - c, with only bounds on the peak."""
    psi, second_psi = pair.characters
    (length,) = box
    a, b, c = variables("a b c")
    d = b + c - a
    first, second = (
        phase(second_psi, y + pair.second_start) * phase(psi, x + pair.first_start).conj()
        for x, y in [(a, b), (c, d)]
    )
    total = summed(first * second.conj(), a + b + c, [(x, box) for x in (a, b, c, d)]).value()
    assert isinstance(total, Exact)
    energy = total if pair.cross else simplify((total - length**2) * Fraction(1, 2))
    mean_square = energy * Fraction(1, 2 * length if pair.cross else length)
    return _result_with_bounds(box, energy, pair.cross, mean_square, math.inf)


def _by_engine(pair: Pair, box: Point) -> Sidelobes:
    """Return the energy from Gram matrices, and the peak from a search in each orthant."""
    d, cross = len(box), pair.cross
    open_orthants = filter(all, orthants(d, mirrored=not cross))
    automata = {signs: pair.correlation(box, signs) for signs in open_orthants}
    unrolled = {signs: automaton.unrolled(len(automata)) for signs, automaton in automata.items()}
    at_zero = automata[(1,) * d].value(*(0,) * d) if cross else math.prod(box)
    assert isinstance(at_zero, Exact)
    square_at_zero = at_zero * at_zero.conjugate()
    total = _square_sum(unrolled, pair.characters[0].base, square_at_zero)
    energy = total if cross else simplify((total - square_at_zero) * Fraction(1, 2))
    with_peak = _with_peak_in_one_dimension if d == 1 else _with_peak_in_a_box
    return with_peak(unrolled, box, energy, square_at_zero if cross else None)


def _with_peak_in_one_dimension(
    unrolled: dict[Point, Unrolled], box: Point, energy: Exact, square_at_zero: Exact | None
) -> Sidelobes:
    """Return the result. `square_at_zero` is given only if the shift 0 counts as a sidelobe."""
    cross = square_at_zero is not None
    peaks = [(side, find_peak(matrices, box[0], energy)) for (side,), matrices in unrolled.items()]
    if square_at_zero is not None:
        peaks.append((1, PeakSearchResult(square_at_zero, 0)))
    # Of equal peaks, the one nearest to 0 wins, and then the positive one.
    peaks.sort(key=lambda pair: (pair[1].shift, -pair[0]))
    best_side, best = peaks[0]
    for side, peak in peaks[1:]:
        if sign(peak.square - best.square) > 0:
            best_side, best = side, peak
    ceilings = [peak.ceiling for _, peak in peaks if peak.ceiling is not None]
    ceiling = max(ceilings, default=-math.inf)
    if ceiling > -math.inf and ceiling >= log2(best.square) - MARGIN:
        return _result_with_bounds(box, energy, cross, best.square, ceiling)
    return _result(box, energy, cross, best.square, best_side * best.shift)


def _with_peak_in_a_box(
    unrolled: dict[Point, Unrolled], box: Point, energy: Exact, square_at_zero: Exact | None
) -> Sidelobes:
    """Return the result in several dimensions, where the search finds no shift."""
    cross = square_at_zero is not None
    peaks = [bound_peak(matrices, math.prod(box), energy) for matrices in unrolled.values()]
    # The shift from corner to corner has a single term, so the peak is at least 1.
    attained = max(1, square_at_zero or 0, *(peak.square for peak in peaks))
    ceiling = max(peak.ceiling or -math.inf for peak in peaks)
    if ceiling < log2(attained) - MARGIN:
        return _result(box, energy, cross, attained, None)
    return _result_with_bounds(box, energy, cross, attained, ceiling)


def _result_with_bounds(
    box: Point, energy: Exact, cross: bool, attained: Exact, ceiling: float
) -> Sidelobes:
    """Return the result when the peak's square is at least `attained`, with a log2 of
    at most `ceiling`.
    """
    low, high = floor_sqrt(attained), min(math.prod(box) - (not cross), floor_sqrt(energy) + 1)
    if abs(ceiling) < math.inf:
        integer_part, fractional_part = divmod(ceiling / 2, 1)
        high = min(high, math.ceil(Fraction(2**fractional_part) * Fraction(2) ** int(integer_part)))
    result = _result(box, energy, cross, attained, None)
    return replace(result, peak_squared=None, bounds=(low, max(high, result.bounds[1])))


def _square_sum(unrolled: dict[Point, Unrolled], base: int, at_zero: Exact) -> Exact:
    """Return the sum of |C(r)|^2 over all r.

    If C(-r) = conj C(r), only half the orthants are given.
    """
    d = len(next(iter(unrolled)))
    multiples = orthants(d, mirrored=len(unrolled) < 2**d)
    digits = box_points((base,) * d)
    # On a face of an orthant, the digits that are not 0 on an axis with the sign 0 are skipped.
    parts = [
        (unrolled[tuple(x or 1 for x in signs)], digits @ np.equal(signs, 0) > 0)
        for signs in multiples
    ]
    charge(0, ahead=sum(square_sum_steps(*part) for part in parts))
    sums = (n * square_sum(*part) for n, part in zip(multiples.values(), parts, strict=True))
    return sum(sums, (-1) ** d * at_zero)
