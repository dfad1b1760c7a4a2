"""The peak sidelobe, the energy and the merit factor, exactly and at any length."""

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
from rudin.autocorrelations.pairs import MEND, Pair, orthants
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


@budget("the energy at this length", f"Use a shorter length. {MEND}")
def sidelobes(
    u: SignalLike,
    length: Coordinates | None = None,
    *,
    character: int = 1,
    other: SignalLike | None = None,
    start: Coordinates | None = None,
    other_start: Coordinates | None = None,
) -> Sidelobes:
    """The peak, the energy and Golay's merit factor of psi(0), ..., psi(N - 1), exactly.

    C(r) sums psi(n + r) conj psi(n) over the n for which both lie below N. The cost grows with the
    digits of N.

    Args:
        u: a sequence or its name; or any signal, which gives floats unless its terms are whole.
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
            partial(_by_digits, pair, box) if pair.machines else None,
            _engine_steps(pair, box),
            suffices=lambda found: found.peak_squared is not None,
        )


def _engine_steps(pair: Pair, box: Point) -> float:
    """Only for a line in base k is the engine likely to settle the peak, and worth a try."""
    if not pair.in_base_k or len(box) > 1:
        return math.inf
    base = pair.characters[0].base
    each = 2 * SET_UP + gram_steps(pair.most_states(), base, 3 * math.log2(box[0]))
    return direct.OVERCOUNT * (math.log(box[0], base) + 2) * each * (1 + pair.cross)


def _figures(
    box: Point,
    energy: Exact,
    cross: bool,
    square: Exact,
    shift: int | Point | None,
    powers: Fraction | None = None,
) -> Sidelobes:
    """The result for a settled peak. `powers` is the product of the two C(0), by default N^2."""
    powers = Fraction(math.prod(box) ** 2) if powers is None else powers
    merit = powers / (1 if cross else 2) / energy if energy else None
    root = floor_sqrt(square)
    bounds = root, root + (root * root != square)
    return Sidelobes(box, energy, merit and simplify(merit), square, shift, bounds, cross)


def _of_signals(pair: SignalPair) -> Sidelobes:
    values, denominator, order = pair.correlations
    energy, square, shift = _energy_and_peak(
        values, order, box := pair.own.values.shape, pair.cross
    )
    scale, powers = Fraction(1, denominator**2), pair.own.power * pair.other.power
    found = _figures(
        box, simplify(energy * scale), pair.cross, simplify(square * scale), shift, powers
    )
    return found if pair.is_exact else found.in_floats()


def _from_terms(pair: Pair, box: Point) -> Sidelobes:
    energy, square, shift = _energy_and_peak(*direct.correlations(pair, box), box, pair.cross)
    return _figures(box, energy, pair.cross, square, shift)


def _energy_and_peak(
    values: Array, order: int, box: Point, cross: bool
) -> tuple[Exact, Exact, int | Point | None]:
    """From the coordinates of every C(r): the energy, the peak's square and its shift."""
    if len(box) > 1:
        # In lexicographic order of the shifts, from 0 on.
        rows = np.roll(values, [side - 1 for side in box], range(len(box))).reshape(
            -1, values.shape[-1]
        )
        middle = len(rows) // 2
        values = np.roll(rows, -middle, axis=0)
    half = len(values) // 2
    places = _nearest_first(box) if cross else np.arange(1, half + 1)
    values = values[places]
    energy = sum_of_squared_moduli(order, gram_matrix(values))
    square, row = greatest_squared_modulus(order, values)
    if not len(places):
        return energy, square, None
    index = np.unravel_index(half + places[row], [2 * side - 1 for side in box])
    shift = tuple(int(i) - side + 1 for i, side in zip(index, box, strict=True))
    return energy, square, shift if len(box) > 1 else shift[0]


def _nearest_first(box: Point) -> Array:
    """The places of all shifts by distance from 0, then by size on each axis, with + before -."""
    shifts = box_points(tuple(2 * side - 1 for side in box)) - np.array(box) + 1
    keys = [*(shifts < 0).T[::-1], *np.abs(shifts).T[::-1], (shifts**2).sum(axis=1)]
    return np.asarray(np.lexsort(keys) - len(shifts) // 2)


def _by_digits(pair: Pair, box: Point) -> Sidelobes:
    """With many carries, the Gram matrices in a Pisot numeration fail sooner than one long sum."""
    if pair.in_base_k or not pair.characters[0].sequence._numeration.is_pisot:
        return _by_engine(pair, box)
    return try_within_budget(_by_engine, pair, box) or _by_quadruples(pair, box)


def _by_quadruples(pair: Pair, box: Point) -> Sidelobes:
    """The energy, as a sum over all b - a = d - c. The peak is at least its share of that."""
    (a, b, c), (psi, moved), (length,) = variables("a b c"), pair.characters, box
    own, other, d = pair.own_start, pair.other_start, b + c - a
    first, second = (
        phase(moved, y + other) * phase(psi, x + own).conj() for x, y in [(a, b), (c, d)]
    )
    total = summed(first * second.conj(), a + b + c, [(x, box) for x in (a, b, c, d)]).value()
    assert isinstance(total, Exact)
    energy = total if pair.cross else simplify((total - length**2) * Fraction(1, 2))
    share = Fraction(1, 2 * length if pair.cross else length)
    return _unsettled(box, energy, pair.cross, energy * share, math.inf)


def _by_engine(pair: Pair, box: Point) -> Sidelobes:
    volume, d, cross = math.prod(box), len(box), pair.cross
    whole = filter(all, orthants(d, mirrored=not cross))
    correlations = {signs: pair.correlation(box, signs) for signs in whole}
    unrolled = {signs: each.unrolled(len(correlations)) for signs, each in correlations.items()}
    unshifted = correlations[(1,) * d].value(*(0,) * d) if cross else volume
    assert isinstance(unshifted, Exact)
    origin = PeakSearchResult(unshifted * unshifted.conjugate(), 0)
    total = _square_sum(unrolled, pair.characters[0].base, origin.square)
    energy = total if cross else simplify((total - origin.square) * Fraction(1, 2))
    if d > 1:  # the lag from corner to corner has one term
        found = [bound_peak(each, volume, energy) for each in unrolled.values()]
        reached = max(1, origin.square * cross, *(each.square for each in found))
        ceiling = max(each.ceiling or -math.inf for each in found)
        if ceiling < log2(reached) - MARGIN:
            return _figures(box, energy, cross, reached, None)
        return _unsettled(box, energy, cross, reached, ceiling)
    peaks = [(side, find_peak(each, volume, energy)) for (side,), each in unrolled.items()]
    peaks += [(1, origin)] * cross
    peaks.sort(key=lambda pick: (pick[1].shift, -pick[0]))
    side, best = peaks[0]
    for candidate in peaks[1:]:
        side, best = candidate if sign(candidate[1].square - best.square) > 0 else (side, best)
    ceiling = max((p.ceiling for _, p in peaks if p.ceiling is not None), default=-math.inf)
    if ceiling > -math.inf and ceiling >= log2(best.square) - MARGIN:
        return _unsettled(box, energy, cross, best.square, ceiling)
    return _figures(box, energy, cross, best.square, side * best.shift)


def _unsettled(box: Point, energy: Exact, cross: bool, reached: Exact, ceiling: float) -> Sidelobes:
    """The result when the peak's square is at least `reached` and its log2 at most `ceiling`."""
    low, high = floor_sqrt(reached), min(math.prod(box) - (not cross), floor_sqrt(energy) + 1)
    if abs(ceiling) < math.inf:
        whole, part = divmod(ceiling / 2, 1)
        high = min(high, math.ceil(Fraction(2**part) * Fraction(2) ** int(whole)))
    found = _figures(box, energy, cross, reached, None)
    return replace(found, peak_squared=None, bounds=(low, max(high, found.bounds[1])))


def _square_sum(unrolled: dict[Point, Unrolled], base: int, at_zero: Exact) -> Exact:
    """The sum of |C(r)|^2 over all r. Only half the orthants are given if C(-r) = conj C(r)."""
    d = len(next(iter(unrolled)))
    multiples = orthants(d, mirrored=len(unrolled) < 2**d)
    digits = box_points((base,) * d)
    parts = [
        (unrolled[tuple(x or 1 for x in signs)], digits @ np.equal(signs, 0) > 0)
        for signs in multiples
    ]
    charge(0, ahead=sum(square_sum_steps(*part) for part in parts))
    sums = (n * square_sum(*part) for n, part in zip(multiples.values(), parts, strict=True))
    return sum(sums, (-1) ** d * at_zero)
