"""The autocorrelation at a list of shifts, either for the first N terms or in the limit.

At a length it is the aperiodic C(r), the sum of psi(n + r) conj psi(n) over n with n and n + r
below N. In the limit it is gamma(r), the mean of that product.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integers import Coordinates, Point, check_integer, check_point, scalar_if_1d
from rudin.autocorrelations import direct
from rudin.autocorrelations.pairs import BUDGET_HINT, Pair
from rudin.autocorrelations.result import Autocorrelation, Shifts
from rudin.autocorrelations.signals import SignalPair
from rudin.costs import CALLS, QUESTION, cheapest
from rudin.engine.automaton import WeightedAutomaton
from rudin.engine.ranges import ExactValues
from rudin.errors import InputError
from rudin.limits import budget, charge, limit, require
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import naming_the_obstacle
from rudin.sequences.signals import Signal

_FEW_TERMS = 2**12  # The FFT of so many terms costs as much as one shift of a morphic word.
_CONSTANT_EDGES = 2**14  # An automaton for one fixed shift costs as much as so many edges.


@budget("this range of shifts", f"Ask for fewer shifts. {BUDGET_HINT}")
def at_shifts(
    u: Sequence | Signal,
    other: Sequence | Signal | None,
    wanted: Iterable[Coordinates] | int,
    length: Coordinates | None,
    character: int,
    start: Coordinates | None,
    other_start: Coordinates | None,
) -> Autocorrelation:
    """Return the result of `rudin.autocorrelation` for a list of shifts."""
    shifts = _checked_shifts(wanted, u.dimension)
    if isinstance(u, Signal) or isinstance(other, Signal):
        signals = SignalPair.of(u, other, length, start, other_start)
        (coordinates, denominator, order), shape = signals.correlations, signals.first.values.shape
        values = _where_terms_overlap(
            shifts, shape, partial(_select_shifts, coordinates, order, denominator=denominator)
        )
        return Autocorrelation(shifts, scalar_if_1d(shape), values, signals.is_exact)
    pair = Pair.of(u, other, character, start, other_start)
    if (box := pair.box(length)) is None:
        return Autocorrelation(shifts, None, _by_engine(pair, shifts, None))
    return Autocorrelation(
        shifts,
        scalar_if_1d(box),
        _where_terms_overlap(shifts, box, partial(_at_a_length, pair, box)),
    )


def _checked_shifts(wanted: Iterable[Coordinates] | int, dimension: int) -> Shifts:
    """Validate the shifts, and return them in their order. Consecutive ones become a range."""
    if isinstance(wanted, range) and wanted.step == dimension == 1 and wanted.start < wanted.stop:
        require(wanted.stop - wanted.start, "table entries", "this range", "Ask for fewer shifts")
        return wanted
    iterable = wanted if isinstance(wanted, Iterable) else [wanted]
    listed = list(islice(iterable, limit("table entries") + 1))
    require(len(listed), "table entries", "this list", "Ask for fewer shifts")
    if not listed:
        raise InputError("the list of shifts is empty. Give some, like range(1, 9).")
    if dimension > 1:
        return tuple(check_point(r, dimension, "a shift") for r in listed)
    shifts = tuple(check_integer(r, "a shift") for r in listed)
    runs = _consecutive_runs(shifts)
    return runs[0] if len(runs) == 1 else shifts


def _consecutive_runs(shifts: Shifts) -> list[range]:
    """Split the shifts into ranges of consecutive integers, keeping their order."""
    if isinstance(shifts, range):
        return [shifts]
    breaks = [i for i in range(1, len(shifts)) if shifts[i] != shifts[i - 1] + 1]
    return [range(shifts[a], shifts[b - 1] + 1) for a, b in pairwise([0, *breaks, len(shifts)])]


def _all_present(order: int, numerators: Array, denominator: int = 1) -> ExactValues:
    return ExactValues(order, numerators, denominator, np.zeros(len(numerators), bool))


def _select_shifts(
    at_all_shifts: Array, order: int, shifts: Shifts, denominator: int = 1
) -> ExactValues:
    """Select some shifts from the coordinates at all shifts, where negative shifts
    count from the end.
    """
    return _all_present(
        order, at_all_shifts[tuple(np.array(shifts).reshape(len(shifts), -1).T)], denominator
    )


def _where_terms_overlap(
    shifts: Shifts, box: Point, compute: Callable[[Shifts], ExactValues]
) -> ExactValues:
    """Return the values, which are 0 at the shifts that exceed the box and are computed
    at the others.
    """
    overlapping: Shifts
    if isinstance(shifts, range):
        overlapping = range(max(shifts.start, 1 - box[0]), min(shifts.stop, box[0]))
        positions: slice | list[int] = slice(
            overlapping.start - shifts.start, overlapping.stop - shifts.start
        )
    else:
        magnitudes = np.abs(np.array(shifts, object)).reshape(len(shifts), -1)
        positions = np.flatnonzero((magnitudes < np.array(box, object)).all(axis=1)).tolist()
        overlapping = tuple(shifts[i] for i in positions)
    if not overlapping:
        return _all_present(1, np.zeros((len(shifts), 1), np.int64))
    computed = compute(overlapping)
    numerators = np.zeros((len(shifts), computed.numerators.shape[1]), computed.numerators.dtype)
    numerators[positions] = computed.numerators
    return _all_present(computed.order, numerators, computed.denominator)


def _at_a_length(pair: Pair, box: Point, shifts: Shifts) -> ExactValues:
    """Compute C(r) by an FFT of the terms or from the automaton, whichever is cheaper."""
    return cheapest(
        lambda: _select_shifts(*direct.correlations(pair, box), shifts),
        direct.steps(pair, box),
        partial(_by_engine, pair, shifts, box) if pair.dfaos else None,
        _engine_steps(pair, shifts, box) if pair.dfaos else math.inf,
    )


def _by_engine(pair: Pair, shifts: Shifts, box: Point | None) -> ExactValues:
    """Compute the values from the automaton, and bring them over one denominator."""
    with naming_the_obstacle(pair.first):
        parts = list(
            (_in_one_dimension if pair.first.dimension == 1 else _in_several_dimensions)(
                pair, shifts, box
            )
        )
    denominator = math.lcm(*(part.denominator for part in parts))
    scales = [denominator // part.denominator for part in parts]
    numerators = [widened(p.numerators, x) * x for p, x in zip(parts, scales, strict=True)]
    absent = np.concatenate([part.absent for part in parts])
    return ExactValues(
        parts[0].order, np.concatenate(numerators), denominator, absent, parts[0].field
    )


def _in_several_dimensions(
    pair: Pair, shifts: Iterable[Any], box: Point | None
) -> Iterator[ExactValues]:
    """Yield the value at each shift. One automaton serves all the shifts of an orthant."""
    automata: dict[Point, WeightedAutomaton] = {}
    for shift in shifts:
        signs = tuple(-1 if r < 0 else 1 for r in shift)
        if signs not in automata:
            correlation = pair.correlation(box, signs)
            automata[signs] = correlation if box else correlation.limit()
        yield automata[signs].value_as_row(*map(abs, shift))


def _in_one_dimension(pair: Pair, shifts: Shifts, box: Point | None) -> Iterator[ExactValues]:
    """Yield the values in order. One automaton serves all consecutive shifts of the same sign."""
    runs = _consecutive_runs(shifts)
    charge(len(runs) * QUESTION)
    for run in runs:
        yield from _with_one_sign(pair, box, -1, range(max(1, 1 - run.stop), 1 - run.start))
        yield from _with_one_sign(pair, box, 1, range(max(0, run.start), run.stop))


def _with_one_sign(
    pair: Pair, box: Point | None, sign: int, magnitudes: range
) -> Iterator[ExactValues]:
    """Yield the values at the shifts with one sign and these magnitudes, in ascending order of
    shift.

    The shift is either an input that one automaton reads, or a constant in an automaton of its own.
    """

    def values(offsets: range | None, inputs: range | None) -> ExactValues:
        correlation = pair.correlation(box, (sign,), offsets)
        correlation = correlation if box else correlation.limit()
        result = correlation.values(inputs) if inputs else correlation.value_as_row()
        return replace(result, numerators=result.numerators[::sign], absent=result.absent[::sign])

    # Reading the shift takes an edge for each pair of digits, and a step for each digit of N.
    cost_of_reading = pair.characters[0].base ** 2 + (box[0].bit_length() if box else 0)
    if pair.in_base_k and len(magnitudes) * _CONSTANT_EDGES >= cost_of_reading:
        yield values(None, magnitudes)
    elif len(magnitudes) == 1 or len(magnitudes) * _CONSTANT_EDGES < cost_of_reading:
        yield from (
            values(range(magnitude, magnitude + 1), None) for magnitude in magnitudes[::sign]
        )
    else:  # A morphism has fewer carries if only the distance from the first shift is read.
        yield values(magnitudes, range(len(magnitudes)))


def _engine_steps(pair: Pair, shifts: Shifts, box: Point) -> float:
    """Estimate the work of `_by_engine`, on the scale of `direct.steps`."""
    psi = pair.characters[0]
    if not pair.in_base_k:
        equivalent_length = round(_FEW_TERMS * len(shifts) ** 0.5)
        return (
            math.inf
            if psi.sequence._has_many_digits(box[0])
            else direct.steps(pair, (equivalent_length,))
        )
    states, bit_count = pair.state_count_bounds(), max(box).bit_length()
    if len(box) > 1:
        return direct.OVERCOUNT * (
            QUESTION + len(shifts) * bit_count * (CALLS + states[0] * psi.base**2)
        )
    vectors = 4 * math.isqrt(len(shifts) * len(states)) + bit_count
    steps = states[0] * (vectors * psi.base * 30 + len(shifts)) + QUESTION * len(
        _consecutive_runs(shifts)[1:]
    )
    return direct.OVERCOUNT * steps
