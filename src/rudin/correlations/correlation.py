"""Correlations of any order: the question, and its exact answer."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.cyclotomic import Cyclotomic, root_sum
from rudin.algebra.integers import Coordinates, Point, brief, exact, point
from rudin.correlations import masses
from rudin.correlations.layers import Offsets, Recursion
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.automatic import Automatic, automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.walked import TermList

Pattern = tuple[int, ...]
_Value = TypeVar("_Value", int, Fraction)


class Patterns(Mapping[Pattern, _Value]):
    """A read-only map over the patterns that occur; any other pattern gives 0."""

    def __init__(self, values: Mapping[Pattern, _Value], zero: _Value) -> None:
        self._values: dict[Pattern, _Value] = {p: v for p, v in sorted(values.items()) if v}
        self._zero: _Value = zero

    def __getitem__(self, pattern: Pattern | int) -> _Value:
        return self._values.get(pattern if isinstance(pattern, tuple) else (pattern,), self._zero)

    def __contains__(self, pattern: object) -> bool:
        return pattern in self._values

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{p}: {exact(v)}" for p, v in self.items()) + "}"


@dataclass(frozen=True, repr=False)
class Correlation(Shown):
    """The distribution of (u(n), u(n + r_1), ...), or of its differences from u(n).

    `length` is the box that n runs over, or None for the limit.
    """

    sequence: Sequence
    shifts: Offsets
    length: Point | None
    difference: bool
    _masses: Patterns[int] | None  # the counts, or in the limit any multiple of the frequencies

    @property
    def limit_exists(self) -> bool:
        """False if this asks for the limit and some pattern has none."""
        return self._masses is not None

    @property
    def counts(self) -> Patterns[int]:
        """How many n give each pattern."""
        if self.length is None or self._masses is None:
            raise InputError("a limit has frequencies but no counts. Give a length.")
        return self._masses

    @cached_property
    def frequencies(self) -> Patterns[Fraction]:
        """The share of each pattern."""
        if self._masses is None:
            raise InputError("these frequencies have no limit (see limit_exists). Give a length.")
        total = sum(self._masses.values())
        return Patterns({p: Fraction(m, total) for p, m in self._masses.items()}, Fraction(0))

    @property
    def random(self) -> Fraction:
        """The frequency of each pattern in a uniform random sequence, for distinct shifts."""
        return Fraction(1, len(self.sequence.alphabet) ** self._width)

    @property
    def _width(self) -> int:
        return len(self.shifts) + (not self.difference)

    @property
    def deviation(self) -> Fraction:
        """The greatest distance of any pattern's frequency from `random`."""
        absent = len(self.frequencies) < self.random.denominator
        return max(
            [self.random * absent, *(abs(f - self.random) for f in self.frequencies.values())]
        )

    def signed(self, character: int | Iterable[int] = 1) -> int | Fraction | Cyclotomic:
        """The sum over the box, or the limiting mean, of a product of characters of the terms.

        One character chi is conjugated at every other place from the end, which gives
        chi(u(n + r) - u(n)) for pairs and (-1)^(sum of the pattern) over Z2. Several characters
        apply one to each place, as they are.
        """
        group, width = self.sequence.letter_group(), self._width
        if isinstance(character, Iterable):
            terms = [(c, 1) for c in character]
            if len(terms) != width:
                raise InputError(f"give one character, or {width}: one for each place.")
        else:
            terms = [(character, (-1) ** (width - 1 - place)) for place in range(width)]
        values = self.frequencies if self.length is None else self.counts
        patterns = np.array(list(values), np.int64).reshape(len(values), width)
        turns = np.zeros(len(values), np.int64)
        for (c, sign), letters in zip(terms, patterns.T, strict=True):
            turns += sign * group.phase(c, letters)
        weights: dict[int, int | Fraction] = {}
        for turn, value in zip((turns % group.exponent).tolist(), values.values(), strict=True):
            weights[turn] = weights.get(turn, 0) + value  # type: ignore[operator]
        return root_sum(group.exponent, weights)

    def to_json(self) -> dict[str, Any]:
        """The answer with every large or fractional number as a string."""
        answer: dict[str, Any] = {"shifts": [exact(r) for r in self.shifts]}
        if self.length is None:
            answer["limit_exists"] = self.limit_exists
        else:
            answer["length"] = exact(self.length)
        answer["difference"] = self.difference
        answer["patterns"] = [
            {"values": list(pattern)}
            | ({} if self.length is None else {"count": exact(self.counts[pattern])})
            | {"frequency": exact(frequency)}
            for pattern, frequency in (self.frequencies.items() if self.limit_exists else ())
        ]
        return answer

    def table(self) -> Table:
        """One row for each pattern that occurs."""
        exact_values = self.frequencies if self.length is None else self.counts
        return Table(
            ("pattern", "frequency" if self.length is None else "count", "about", "minus random"),
            tuple(
                (
                    " ".join(map(str, p)),
                    exact(exact_values[p]),
                    f"{float(f):.6g}",
                    figure(f - self.random),
                )
                for p, f in self.frequencies.items()
            ),
        )

    def _blocks(self) -> list[str | Table]:
        later = [f"u(n+{brief(r)})".replace("+-", "-") for r in self.shifts]
        parts = [f"{term} - u(n)" for term in later] if self.difference else ["u(n)", *later]
        what = ", ".join(parts if len(parts) <= 8 else [*parts[:3], "...", parts[-1]])
        if not self.limit_exists:
            return [f"The frequencies of ({what}) have no limit: they keep oscillating as N grows."]
        where = "in the limit" if self.length is None else f"for n < {brief(self.length)}"
        return [f"({what}) {where}; random gives {exact(self.random)} each.", self.table()]


def figure(value: Fraction) -> str:
    """A fraction of any size to three figures, for people.

    >>> figure(Fraction(-1, 3 * 10**400)), figure(Fraction(0))
    ('-3.33e-401', '0')
    """
    from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

    context = Context(prec=3, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


def correlation(
    u: Sequence,
    shifts: Iterable[Coordinates],
    length: Coordinates | None = None,
    *,
    difference: bool = False,
) -> Correlation:
    """Count the n < length by the value of (u(n), u(n + r_1), ...); without a length, the limit.

    Shifts may repeat or be 0. If one is negative, the pattern is moved so that its least offset
    on each axis is 0. The cost grows with the number of digits of the length and the shifts.
    A list of terms is counted from its first index, by default as far as it goes.

    >>> u = BlockAdditive([[0, 0], [0, 1]], group="Z2")
    >>> correlation(u, shifts=[1], length=10**6).counts[0, 0]
    250556
    >>> correlation(u, shifts=[1, 2, 3]).signed()
    Fraction(-1, 2)
    """
    if not isinstance(u, Sequence):
        raise InputError("the first argument must be a sequence, like rudin.load('thue-morse').")
    if not isinstance(shifts, Iterable):
        raise InputError("the shifts must be a list, like shifts=[1].")
    steps = tuple(point(shift, u.dimension, "a shift") for shift in shifts)
    box = None if length is None else point(length, u.dimension, "the length", 1)
    if difference:
        u.letter_group()
        if not steps:
            raise InputError("differences need at least one shift.")
    offsets = offsets_of(steps, u.dimension)
    if isinstance(u, TermList):
        box = box or (max(1, len(u.values) - max(offsets)[0]),)
        offsets = tuple((u.offset + r,) for (r,) in offsets)
    if box is None:
        found = _limit(automatic(u, "a limit"), offsets, difference)
    elif isinstance(u, Automatic):
        recursion, letters = patterns_of(u, offsets, difference)
        found = _tally(letters, masses.counts(recursion, u.base, box))
    else:
        found = _walk(u, offsets, box, difference)
    return Correlation(u, steps, box, difference, None if found is None else Patterns(found, 0))


def offsets_of(shifts: Offsets, dimension: int) -> Offsets:
    """0 and the shifts, moved so that the least offset on each axis is 0."""
    points = ((0,) * dimension, *shifts)
    least = [min(axis) for axis in zip(*points, strict=True)]
    return tuple(tuple(x - low for x, low in zip(p, least, strict=True)) for p in points)


def patterns_of(u: Automatic, offsets: Offsets, difference: bool) -> tuple[Recursion, Array]:
    """The recursion for these offsets, and the pattern of each of its tuples."""
    engine = u.minimised() if isinstance(u, Automaton) else u
    recursion = Recursion(engine, offsets, relative=difference)
    letters = engine.output(recursion.tuples)
    return recursion, _differences(u, letters) if difference else letters


def _differences(u: Sequence, letters: Array) -> Array:
    return u.letter_group().subtract(letters[:, 1:], letters[:, :1])


def _tally(letters: Array, mass: Array) -> Counter[Pattern]:
    total: Counter[Pattern] = Counter()
    for pattern, amount in zip(letters.tolist(), mass.tolist(), strict=True):
        total[tuple(pattern)] += amount
    return +total


def _limit(u: Automatic, offsets: Offsets, difference: bool) -> Mapping[Pattern, int] | None:
    if not difference and isinstance(u, BlockAdditive) and len(u.symmetries) == u.group.order:
        # Every translate of a pattern is as frequent, so differences tell all with |G| less state.
        recursion = Recursion(u, offsets, relative=True)
        (mass,) = masses.phases(recursion)
        classes = _tally(u.output(recursion.tuples), mass)
        require(8 * len(classes) * len(offsets) * u.group.order, "table entries", "this table")
        moved = u.group.add(np.array(list(classes))[:, None], u.symmetries[:, None])
        shares = np.array(list(classes.values()), object).repeat(u.group.order)
        return _tally(moved.reshape(-1, len(offsets)), shares)
    recursion, letters = patterns_of(u, offsets, difference)
    found = []
    for mass in masses.phases(recursion):
        total = _tally(letters, mass)
        divisor = math.gcd(*total.values())
        found.append({pattern: amount // divisor for pattern, amount in total.items()})
    return found[0] if all(other == found[0] for other in found) else None


def _walk(u: Sequence, offsets: Offsets, box: Point, difference: bool) -> Counter[Pattern]:
    """Count by reading the terms, for a sequence that has no automaton."""
    require(math.prod(box) * len(offsets), "steps", "counting term by term", "Use a shorter length")
    alphabet = np.array(u.alphabet)
    total: Counter[Pattern] = Counter()
    piece = max(1, 2**21 // len(offsets))
    for done in range(0, box[0], piece):
        rows = np.stack([u.terms(min(piece, box[0] - done), done + r) for (r,) in offsets], axis=1)
        distinct, ranks = distinct_rows(alphabet.searchsorted(rows), len(alphabet))
        letters = alphabet[distinct]
        total += _tally(_differences(u, letters) if difference else letters, np.bincount(ranks))
    return total
