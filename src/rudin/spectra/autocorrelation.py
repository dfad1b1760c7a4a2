"""The exact autocorrelation over a range of shifts, at a length or in the limit."""

import math
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import Cyclotomic, degree
from rudin.algebra.integers import digits, integer
from rudin.correlations.correlation import correlation
from rudin.engine.shifts import MEND, Representation
from rudin.errors import InputError, LimitError
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.spectra import direct
from rudin.spectra.pairs import Pair
from rudin.spectra.values import Autocorrelation, Values

_PIECE = 2**20  # entries of vectors that are held at once
_ONE_BY_ONE = 16


def exact_autocorrelation(
    u: Sequence, shifts: range | int, length: int | None, character: int, other: Sequence | None
) -> Autocorrelation:
    """The work of `rudin.autocorrelation` for a sequence."""
    pair = Pair.of(u, other, character)
    if u.dimension != 1:
        raise InputError(
            "a range of shifts is for dimension 1. For a plane, use `sidelobes`, or "
            "`correlate --character` at one shift."
        )
    if not isinstance(shifts, range):
        first = integer(shifts, "the shifts, unless they are a range,")
        shifts = range(first, first + 1)
    if shifts.step != 1 or shifts.stop <= shifts.start:
        raise InputError(
            "the shifts must be a range with step 1 that is not empty, like range(1, 9)."
        )
    require(shifts.stop - shifts.start, "table entries", "this range", "Ask for fewer shifts")
    box = pair.box(length)
    if box is None:
        return Autocorrelation(shifts, None, _computed(pair, shifts, None))
    # From the length on, nothing overlaps.
    inner = range(max(shifts.start, 1 - box[0]), min(shifts.stop, box[0]))
    if inner.stop <= inner.start:
        values = Values(1, np.zeros((len(shifts), 1), np.int64), 1, np.zeros(len(shifts), bool))
        return Autocorrelation(shifts, box[0], values)
    values = _computed(pair, inner, box[0])
    numerators = np.zeros((len(shifts), values.numerators.shape[1]), values.numerators.dtype)
    numerators[inner.start - shifts.start : inner.stop - shifts.start] = values.numerators
    return Autocorrelation(
        shifts, box[0], Values(values.order, numerators, 1, np.zeros(len(shifts), bool))
    )


def _computed(pair: Pair, shifts: range, length: int | None) -> Values:
    """By the representation; where that is too large, from the terms or one shift at a time."""
    if length is not None and not pair.automatic:
        return _from_terms(pair, shifts, length)
    try:
        return _by_representation(pair, shifts, length)
    except LimitError as refusal:
        try:
            if len(shifts) <= _ONE_BY_ONE and pair.own is pair.other:
                return _one_by_one(pair, shifts, length, refusal)
            if length is not None:
                return _from_terms(pair, shifts, length)
        except LimitError:
            pass
        raise


def _from_terms(pair: Pair, shifts: range, length: int) -> Values:
    found, order = direct.correlations(pair.own, pair.other, (length,), pair.character)
    return Values(order, found[np.array(shifts)], 1, np.zeros(len(shifts), bool))


def _one_by_one(pair: Pair, shifts: range, length: int | None, refusal: LimitError) -> Values:
    order = pair.own.letter_group().exponent
    rows = np.full((len(shifts), degree(order)), Fraction(0), object)
    for row, shift in zip(rows, shifts, strict=True):
        found = correlation(pair.own, [shift], None if length is None else length - abs(shift))
        if not found.limit_exists:  # the signed mean may still have one
            raise refusal
        value = found.signed(pair.character)
        coordinates = value.coefficients if isinstance(value, Cyclotomic) else [Fraction(value)]
        row[: len(coordinates)] = coordinates
    denominator = math.lcm(*(c.denominator for c in rows.flat))
    return Values(order, rows * denominator // 1, denominator, np.zeros(len(shifts), bool))


def _by_representation(pair: Pair, shifts: range, length: int | None) -> Values:
    box = None if length is None else (length,)
    sides = {
        -1: range(max(1, 1 - shifts.stop), 1 - shifts.start),
        1: range(max(0, shifts.start), shifts.stop),
    }
    parts = {
        sign: _along(pair.representation(box, (sign,)), sizes)
        for sign, sizes in sides.items()
        if sizes
    }
    denominator = math.lcm(*(part.denominator for part in parts.values()))
    scales = {sign: denominator // part.denominator for sign, part in parts.items()}
    numerators = [
        widened(part.numerators[::sign], scales[sign]) * scales[sign]
        for sign, part in parts.items()
    ]
    absent = [part.absent[::sign] for sign, part in parts.items()]
    order = next(iter(parts.values())).order
    return Values(order, np.concatenate(numerators), denominator, np.concatenate(absent))


def _along(representation: Representation, sizes: range) -> Values:
    """The values at these sizes of the shift, by walking the tree of their digits."""
    k, size = representation.base, representation.size
    if representation.length is None:
        columns = [0] * len(digits(sizes[-1], k))
        starts, denominator = representation.limit_starts
        denominator *= k ** len(columns)
    else:
        columns, starts, denominator = representation.length_digits, representation.start()[None], 1
    _require_walk(representation, len(sizes), columns, len(starts))
    piece = max(1, _PIECE // size // len(starts))
    pieces = [
        _walk(representation, widened(starts, 1), columns, sizes[i : i + piece])
        for i in range(0, len(sizes), piece)
    ]
    found = np.concatenate(pieces)  # [shift, phase, coordinate]
    return Values(
        representation.order, found[:, 0], denominator, (found != found[:, :1]).any(axis=(1, 2))
    )


def _require_walk(
    representation: Representation, count: int, columns: list[int], phases: int
) -> None:
    k, size = representation.base, representation.size
    bits = len(columns) * math.log2(k)
    addition = 2 if bits < 60 else 12 + int(bits) // 400
    chain = len(columns) * (1 + count * size * phases // _PIECE)
    vectors = (2 * count + 2 * chain) * phases
    cases = min(vectors, representation.kinds * k * len(set(columns)))
    work = vectors * size * k * addition // 2 + chain * 20_000 + cases * size * (4 * size + 40 * k)
    require(work, "steps", "this range of shifts", f"Ask for fewer shifts. {MEND}")


def _walk(representation: Representation, starts: Array, columns: list[int], sizes: range) -> Array:
    k, kinds = representation.base, representation.kinds
    ends = [(sizes[0], sizes[-1])]
    for _ in columns:
        ends.append((ends[-1][0] // k, ends[-1][1] // k))
    vectors = starts[None]  # [prefix, phase, entry]
    for column, (first, last) in zip(columns, ends[-2::-1], strict=True):
        count, offset = last - first + 1, first % (kinds * k)
        # Prefixes that agree modulo k * kinds take the same matrix.
        parts = []
        for place in range(min(count, kinds * k)):
            matrix = representation.sparse(*divmod((offset + place) % (kinds * k), k), column)
            parents = vectors[(offset % k + place) // k :: kinds]
            parts.append(matrix.times(parents[: len(range(place, count, kinds * k))]))
        vectors = np.empty((count, *starts.shape), np.result_type(*{part.dtype for part in parts}))
        for place, part in enumerate(parts):
            vectors[place :: kinds * k] = part
    return representation.readout.times(vectors)
