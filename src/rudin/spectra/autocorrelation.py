"""The autocorrelation at some shifts, at a length or in the limit."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integers import Point, integer
from rudin.engine.ranges import Values
from rudin.errors import InputError
from rudin.limits import budget, limit, require, spend
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import naming_the_obstacle
from rudin.sequences.signals import Signal
from rudin.spectra import direct
from rudin.spectra.pairs import MEND, Pair
from rudin.spectra.signals import SignalPair
from rudin.spectra.values import Autocorrelation, Shifts

_FEW_TERMS = 2**12  # their transform costs as much as a morphic sequence's automaton for one shift
_RUN_STEPS = 2 * 10**5  # to set out on one more run of shifts
_CONSTANT_EDGES = 2**14  # an automaton for one shift costs as much as so many edges or digits


@budget("this range of shifts", f"Ask for fewer shifts. {MEND}")
def at_shifts(
    u: Sequence | Signal,
    other: Sequence | Signal | None,
    wanted: Iterable[int] | int,
    length: int | None,
    character: int,
    start: int | None,
    other_start: int | None,
) -> Autocorrelation:
    """The work of `rudin.autocorrelation` where it is given shifts."""
    if u.dimension != 1:
        raise InputError(
            "a range of shifts is for dimension 1. For a plane, use `sidelobes`, or "
            "`correlate --character` at one shift."
        )
    shifts = _checked(wanted)
    if isinstance(u, Signal) or isinstance(other, Signal):
        signals = SignalPair.of(u, other, length, start, other_start)
        (found, denominator, order), (terms,) = signals.correlations, signals.own.values.shape
        values = _within(
            shifts, terms, lambda inner: _values(order, found[np.array(inner)], denominator)
        )
        return Autocorrelation(shifts, terms, values, signals.is_exact)
    pair = Pair.of(u, other, character, start, other_start)
    if (box := pair.box(length)) is None:
        return Autocorrelation(shifts, None, _computed(pair, shifts, None))
    return Autocorrelation(
        shifts, box[0], _within(shifts, box[0], partial(_computed, pair, box=box))
    )


def _checked(wanted: Iterable[int] | int) -> Shifts:
    """The shifts in their order, as a range if they follow each other."""
    if isinstance(wanted, range) and wanted.step == 1 and wanted.start < wanted.stop:
        require(wanted.stop - wanted.start, "table entries", "this range", "Ask for fewer shifts")
        return wanted
    several = wanted if isinstance(wanted, Iterable) else [wanted]
    shifts = tuple(integer(r, "a shift") for r in islice(several, limit("table entries") + 1))
    require(len(shifts), "table entries", "this list", "Ask for fewer shifts")
    if not shifts:
        raise InputError("the list of shifts is empty. Give some, like range(1, 9).")
    return runs[0] if len(runs := _runs(shifts)) == 1 else shifts


def _runs(shifts: Shifts) -> list[range]:
    """The shifts as ranges, one after another."""
    if isinstance(shifts, range):
        return [shifts]
    breaks = [at for at in range(1, len(shifts)) if shifts[at] != shifts[at - 1] + 1]
    return [range(shifts[a], shifts[b - 1] + 1) for a, b in pairwise([0, *breaks, len(shifts)])]


def _values(order: int, numerators: Array, denominator: int = 1) -> Values:
    return Values(order, numerators, denominator, np.zeros(len(numerators), bool))


def _within(shifts: Shifts, length: int, compute: Callable[[Shifts], Values]) -> Values:
    """The values, which are computed only for the shifts at which some terms overlap."""
    inner: Shifts
    if isinstance(shifts, range):
        inner = range(max(shifts.start, 1 - length), min(shifts.stop, length))
        places: slice | list[int] = slice(inner.start - shifts.start, inner.stop - shifts.start)
    else:
        places = [at for at, r in enumerate(shifts) if abs(r) < length]
        inner = tuple(shifts[at] for at in places)
    if not inner:
        return _values(1, np.zeros((len(shifts), 1), np.int64))
    found = compute(inner)
    numerators = np.zeros((len(shifts), found.numerators.shape[1]), found.numerators.dtype)
    numerators[places] = found.numerators
    return _values(found.order, numerators, found.denominator)


def _computed(pair: Pair, shifts: Shifts, box: Point | None) -> Values:
    """From the terms if that is the cheaper way, and else by the engine."""
    if box and (not pair.automatic or _is_short(pair, shifts, box[0])):
        found, order = direct.correlations(pair, box)
        return _values(order, found[np.array(shifts)])
    runs, parts = _runs(shifts), list[Values]()
    spend(len(runs) * _RUN_STEPS)
    with naming_the_obstacle(pair.own):
        for run in runs:
            parts += _side(pair, box, -1, range(max(1, 1 - run.stop), 1 - run.start))
            parts += _side(pair, box, 1, range(max(0, run.start), run.stop))
    denominator = math.lcm(*(part.denominator for part in parts))
    scales = [denominator // part.denominator for part in parts]
    numerators = [widened(p.numerators, x) * x for p, x in zip(parts, scales, strict=True)]
    absent = np.concatenate([part.absent for part in parts])
    return Values(parts[0].order, np.concatenate(numerators), denominator, absent, parts[0].field)


def _side(pair: Pair, box: Point | None, sign: int, sizes: range) -> Iterator[Values]:
    """The values at the shifts of one sign, in ascending order."""

    def values(fixed: range | None, read: range | None) -> Values:
        correlation = pair.correlation(box, (sign,), fixed)
        found = (correlation if box else correlation.limit()).values(read)
        return replace(found, numerators=found.numerators[::sign], absent=found.absent[::sign])

    # To read the shift takes an edge for any two digits, and a step for each digit of the length.
    by_reading = pair.characters[0].base ** 2 + (box[0].bit_length() if box else 0)
    if len(sizes) * _CONSTANT_EDGES < by_reading or (pair.morphic and len(sizes) == 1):
        yield from (values(range(size, size + 1), None) for size in sizes[::sign])
    elif pair.morphic:  # its carries are the fewer if only the distance from the first is read
        yield values(sizes, range(len(sizes)))
    else:
        yield values(None, sizes)


def _is_short(pair: Pair, shifts: Shifts, length: int) -> bool:
    """Whether a transform of the terms is within the limits, and cheaper than the engine may be."""
    if pair.morphic:
        steps, few = direct.steps(pair, (length,)), length <= _FEW_TERMS * len(shifts) ** 0.5
        return steps <= limit("steps") and (few or pair.morphic[0].grows_slowly(length))
    states, base = pair.most_states(), pair.characters[0].base
    vectors = 4 * math.isqrt(len(shifts) * len(states)) + length.bit_length()
    by_engine = states[0] * (vectors * base * 30 + len(shifts)) + _RUN_STEPS * len(
        _runs(shifts)[1:]
    )
    return direct.steps(pair, (length,)) <= min(limit("steps"), direct.OVERCOUNT * by_engine)
