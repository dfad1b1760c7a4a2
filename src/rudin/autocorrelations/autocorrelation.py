"""The autocorrelation at some shifts, at a length or in the limit."""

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
from rudin.autocorrelations.pairs import MEND, Pair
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

_FEW_TERMS = 2**12  # their transform costs as much as a morphic sequence's automaton for one shift
_CONSTANT_EDGES = 2**14  # an automaton for one shift costs as much as so many edges or digits


@budget("this range of shifts", f"Ask for fewer shifts. {MEND}")
def at_shifts(
    u: Sequence | Signal,
    other: Sequence | Signal | None,
    wanted: Iterable[Coordinates] | int,
    length: Coordinates | None,
    character: int,
    start: Coordinates | None,
    other_start: Coordinates | None,
) -> Autocorrelation:
    """The work of `rudin.autocorrelation` where it is given shifts."""
    shifts = _checked(wanted, u.dimension)
    if isinstance(u, Signal) or isinstance(other, Signal):
        signals = SignalPair.of(u, other, length, start, other_start)
        (found, denominator, order), shape = signals.correlations, signals.own.values.shape
        values = _within(shifts, shape, partial(_picked, found, order, denominator=denominator))
        return Autocorrelation(shifts, scalar_if_1d(shape), values, signals.is_exact)
    pair = Pair.of(u, other, character, start, other_start)
    if (box := pair.box(length)) is None:
        return Autocorrelation(shifts, None, _by_engine(pair, shifts, None))
    return Autocorrelation(
        shifts, scalar_if_1d(box), _within(shifts, box, partial(_computed, pair, box))
    )


def _checked(wanted: Iterable[Coordinates] | int, dimension: int) -> Shifts:
    """The shifts in their order, as a range if they follow each other."""
    if isinstance(wanted, range) and wanted.step == dimension == 1 and wanted.start < wanted.stop:
        require(wanted.stop - wanted.start, "table entries", "this range", "Ask for fewer shifts")
        return wanted
    several = wanted if isinstance(wanted, Iterable) else [wanted]
    listed = list(islice(several, limit("table entries") + 1))
    require(len(listed), "table entries", "this list", "Ask for fewer shifts")
    if not listed:
        raise InputError("the list of shifts is empty. Give some, like range(1, 9).")
    if dimension > 1:
        return tuple(check_point(r, dimension, "a shift") for r in listed)
    shifts = tuple(check_integer(r, "a shift") for r in listed)
    return runs[0] if len(runs := _runs(shifts)) == 1 else shifts


def _runs(shifts: Shifts) -> list[range]:
    """The shifts as ranges, one after another."""
    if isinstance(shifts, range):
        return [shifts]
    breaks = [at for at in range(1, len(shifts)) if shifts[at] != shifts[at - 1] + 1]
    return [range(shifts[a], shifts[b - 1] + 1) for a, b in pairwise([0, *breaks, len(shifts)])]


def _values(order: int, numerators: Array, denominator: int = 1) -> ExactValues:
    return ExactValues(order, numerators, denominator, np.zeros(len(numerators), bool))


def _picked(every: Array, order: int, shifts: Shifts, denominator: int = 1) -> ExactValues:
    """From the coordinates at all shifts, where negative ones are negative indices."""
    return _values(order, every[tuple(np.array(shifts).reshape(len(shifts), -1).T)], denominator)


def _within(shifts: Shifts, box: Point, compute: Callable[[Shifts], ExactValues]) -> ExactValues:
    """The values, which are computed only for the shifts at which some terms overlap."""
    inner: Shifts
    if isinstance(shifts, range):
        inner = range(max(shifts.start, 1 - box[0]), min(shifts.stop, box[0]))
        places: slice | list[int] = slice(inner.start - shifts.start, inner.stop - shifts.start)
    else:
        sizes = np.abs(np.array(shifts, object)).reshape(len(shifts), -1)
        places = np.flatnonzero((sizes < np.array(box, object)).all(axis=1)).tolist()
        inner = tuple(shifts[at] for at in places)
    if not inner:
        return _values(1, np.zeros((len(shifts), 1), np.int64))
    found = compute(inner)
    numerators = np.zeros((len(shifts), found.numerators.shape[1]), found.numerators.dtype)
    numerators[places] = found.numerators
    return _values(found.order, numerators, found.denominator)


def _computed(pair: Pair, box: Point, shifts: Shifts) -> ExactValues:
    """From the terms or by the engine."""
    return cheapest(
        lambda: _picked(*direct.correlations(pair, box), shifts),
        direct.steps(pair, box),
        partial(_by_engine, pair, shifts, box) if pair.machines else None,
        _engine_steps(pair, shifts, box) if pair.machines else math.inf,
    )


def _by_engine(pair: Pair, shifts: Shifts, box: Point | None) -> ExactValues:
    with naming_the_obstacle(pair.own):
        parts = list((_on_a_line if pair.own.dimension == 1 else _in_a_plane)(pair, shifts, box))
    denominator = math.lcm(*(part.denominator for part in parts))
    scales = [denominator // part.denominator for part in parts]
    numerators = [widened(p.numerators, x) * x for p, x in zip(parts, scales, strict=True)]
    absent = np.concatenate([part.absent for part in parts])
    return ExactValues(
        parts[0].order, np.concatenate(numerators), denominator, absent, parts[0].field
    )


def _in_a_plane(pair: Pair, shifts: Iterable[Any], box: Point | None) -> Iterator[ExactValues]:
    """One automaton reads all the shifts of an orthant."""
    made: dict[Point, WeightedAutomaton] = {}
    for shift in shifts:
        if (signs := tuple(-1 if r < 0 else 1 for r in shift)) not in made:
            correlation = pair.correlation(box, signs)
            made[signs] = correlation if box else correlation.limit()
        yield made[signs].value_as_row(*map(abs, shift))


def _on_a_line(pair: Pair, shifts: Shifts, box: Point | None) -> Iterator[ExactValues]:
    """One automaton reads all the shifts of a run that have one sign."""
    charge(len(runs := _runs(shifts)) * QUESTION)
    for run in runs:
        yield from _side(pair, box, -1, range(max(1, 1 - run.stop), 1 - run.start))
        yield from _side(pair, box, 1, range(max(0, run.start), run.stop))


def _side(pair: Pair, box: Point | None, sign: int, sizes: range) -> Iterator[ExactValues]:
    """The values at the shifts of one sign, in ascending order."""

    def values(fixed: range | None, read: range | None) -> ExactValues:
        correlation = pair.correlation(box, (sign,), fixed)
        correlation = correlation if box else correlation.limit()
        found = correlation.values(read) if read else correlation.value_as_row()
        return replace(found, numerators=found.numerators[::sign], absent=found.absent[::sign])

    # To read the shift takes an edge for any two digits, and a step for each digit of the length.
    by_reading = pair.characters[0].base ** 2 + (box[0].bit_length() if box else 0)
    if pair.in_base_k and len(sizes) * _CONSTANT_EDGES >= by_reading:
        yield values(None, sizes)
    elif len(sizes) == 1 or len(sizes) * _CONSTANT_EDGES < by_reading:
        yield from (values(range(size, size + 1), None) for size in sizes[::sign])
    else:  # a morphism has fewer carries if only the distance from the first is read
        yield values(sizes, range(len(sizes)))


def _engine_steps(pair: Pair, shifts: Shifts, box: Point) -> float:
    """An estimate, on the scale of `direct.steps`."""
    psi = pair.characters[0]
    if not pair.in_base_k:
        like = round(_FEW_TERMS * len(shifts) ** 0.5)
        return math.inf if psi.sequence._has_many_digits(box[0]) else direct.steps(pair, (like,))
    states, digits = pair.most_states(), max(box).bit_length()
    if len(box) > 1:
        return direct.OVERCOUNT * (
            QUESTION + len(shifts) * digits * (CALLS + states[0] * psi.base**2)
        )
    vectors = 4 * math.isqrt(len(shifts) * len(states)) + digits
    steps = states[0] * (vectors * psi.base * 30 + len(shifts)) + QUESTION * len(_runs(shifts)[1:])
    return direct.OVERCOUNT * steps
