"""The exact autocorrelation over a range of shifts, at a length or in the limit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.cyclotomic import Cyclotomic, Exact, degree, from_coordinates, written
from rudin.algebra.fourier import roots_of_unity
from rudin.algebra.integers import brief, digits, exact, integer
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.engine.shifts import MEND, Representation
from rudin.errors import InputError, LimitError
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.spectra import direct
from rudin.spectra.pairs import Pair

_SHOWN = 40
_PIECE = 2**20  # entries of vectors that are held at once
_ONE_BY_ONE = 16


@dataclass(frozen=True, eq=False)
class _Values:
    """Numbers as rows of coordinates over one denominator. Where `absent`, there is no limit."""

    order: int
    numerators: Array
    denominator: int
    absent: Array


@dataclass(frozen=True, repr=False, eq=False)
class Autocorrelation(Shown):
    """C(r) for each r in `shifts`, or its limiting mean if `length` is None.

    `result[r]` is the exact value at the shift r, and `values` lists them all. A value is an int,
    a Fraction or a Cyclotomic, or None where the mean has no limit. `np.asarray(result)` gives
    integers if all are, else floats or complex numbers, with NaN for None.

    >>> found = rudin.autocorrelation(rudin.load("thue-morse"), range(1, 4))
    >>> found[3], found.values
    (Fraction(1, 3), (Fraction(-1, 3), Fraction(-1, 3), Fraction(1, 3)))
    """

    shifts: range
    length: int | None
    _values: _Values

    def __len__(self) -> int:
        return len(self._values.absent)

    def __iter__(self) -> Iterator[Exact | None]:
        return iter(self.values)

    def __getitem__(self, shift: int) -> Exact | None:
        if integer(shift, "the shift") not in self.shifts:
            raise InputError(f"the shift {brief(shift)} is not among those that were asked for.")
        return self._at(int(shift) - self.shifts.start)

    def _at(self, row: int) -> Exact | None:
        v = self._values
        return (
            None
            if v.absent[row]
            else from_coordinates(v.order, v.numerators[row].tolist(), v.denominator)
        )

    @cached_property
    def values(self) -> tuple[Exact | None, ...]:
        """The exact values in the order of the shifts."""
        rows, ranks = self._distinct
        return tuple(map([self._at(row) for row in rows].__getitem__, ranks))

    @cached_property
    def _distinct(self) -> tuple[list[int], list[int]]:
        """A row with each distinct value, and for every row which of those it equals."""
        v = self._values
        if v.numerators.dtype != object and v.numerators.shape[1] == 1 and not v.absent.any():
            _, rows, ranks = np.unique(v.numerators[:, 0], return_index=True, return_inverse=True)
            return rows.tolist(), ranks.tolist()
        columns = v.numerators.T.tolist() + ([v.absent.tolist()] if v.absent.any() else [])
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        row_of = dict(zip(keys, range(len(keys)), strict=True))
        rank_of = dict(zip(row_of, range(len(row_of)), strict=True))
        return list(row_of.values()), list(map(rank_of.__getitem__, keys))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        v = self._values
        real = not v.numerators[:, 1:].any()
        if real and self.length is not None:
            return np.array(widened(v.numerators[:, 0], 1), dtype)
        found = self._floats(slice(None))
        return np.array(found.real if real else found, dtype)

    def _floats(self, rows: slice | list[int]) -> Array:
        v = self._values
        numerators = v.numerators[rows]
        if numerators.dtype == object or v.denominator >= 2**53:
            numerators = numerators.astype(object)
            if np.abs(numerators).max(initial=0) >> 1000 > v.denominator:
                return np.array([_float(self._at(r)) for r in np.arange(len(self))[rows]], complex)
        roots = roots_of_unity(v.order)[: numerators.shape[1]].astype(complex)
        return np.where(v.absent[rows], np.nan, (numerators / v.denominator).astype(float) @ roots)

    def cells(self) -> tuple[list[tuple[str | None, float | None, float | None]], list[int]]:
        """The distinct values as (exact text, real part, imaginary part), and each shift's.

        @private
        """
        rows, ranks = self._distinct
        floats = self._floats(rows)
        texts = self._texts(rows)
        finite = np.isfinite(floats).tolist()
        parts = zip(texts, floats.real.tolist(), (floats.imag + 0.0).tolist(), finite, strict=True)
        return [(t, x, y) if fits else (t, None, None) for t, x, y, fits in parts], ranks

    def _texts(self, rows: list[int]) -> list[str | None]:
        v = self._values
        numerators = v.numerators[rows]
        if (
            numerators.dtype == object
            or v.denominator >= 2**62
            or numerators[:, 1:].any()
            or v.absent.any()
        ):
            return [None if x is None else written(x) for x in map(self._at, rows)]
        common = np.gcd(numerators[:, 0], v.denominator)
        pairs = zip(
            (numerators[:, 0] // common).tolist(), (v.denominator // common).tolist(), strict=True
        )
        return [f"{top}/{bottom}" if bottom > 1 else str(top) for top, bottom in pairs]

    def to_json(self) -> dict[str, Any]:
        """Each shift with its exact value as a string, and as floats where they can hold it."""
        cells, ranks = self.cells()
        listed = [
            dict(zip(("shift", "value", "real", "imag"), (exact(shift), *cells[rank]), strict=True))
            for shift, rank in zip(self.shifts, ranks, strict=True)
        ]
        return {"length": None if self.length is None else exact(self.length), "values": listed}

    @property
    def title(self) -> str:
        """What the values are. @private"""
        if self.length is None:
            return "The limiting mean of psi(n+r) conj psi(n)."
        return f"The sum of psi(n+r) conj psi(n), with n and n+r below {brief(self.length)}."

    def _blocks(self) -> list[str | Table]:
        rows = []
        for shift in self.shifts[:_SHOWN]:
            value = self[shift]
            rows.append((brief(shift), "no limit" if value is None else written(value)))
        more = [f"... and {len(self) - _SHOWN} more."] if len(self) > _SHOWN else []
        return [self.title, Table(("shift", "value"), tuple(rows)), *more]


def _float(value: Exact | None) -> complex:
    try:
        return math.nan if value is None else complex(value)
    except OverflowError:
        return math.inf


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
        values = _Values(1, np.zeros((len(shifts), 1), np.int64), 1, np.zeros(len(shifts), bool))
        return Autocorrelation(shifts, box[0], values)
    values = _computed(pair, inner, box[0])
    numerators = np.zeros((len(shifts), values.numerators.shape[1]), values.numerators.dtype)
    numerators[inner.start - shifts.start : inner.stop - shifts.start] = values.numerators
    return Autocorrelation(
        shifts, box[0], _Values(values.order, numerators, 1, np.zeros(len(shifts), bool))
    )


def _computed(pair: Pair, shifts: range, length: int | None) -> _Values:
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


def _from_terms(pair: Pair, shifts: range, length: int) -> _Values:
    found, order = direct.correlations(pair.own, pair.other, (length,), pair.character)
    return _Values(order, found[np.array(shifts)], 1, np.zeros(len(shifts), bool))


def _one_by_one(pair: Pair, shifts: range, length: int | None, refusal: LimitError) -> _Values:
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
    return _Values(order, rows * denominator // 1, denominator, np.zeros(len(shifts), bool))


def _by_representation(pair: Pair, shifts: range, length: int | None) -> _Values:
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
    return _Values(order, np.concatenate(numerators), denominator, np.concatenate(absent))


def _along(representation: Representation, sizes: range) -> _Values:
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
    return _Values(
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
