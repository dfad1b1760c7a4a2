"""Deciding whether two sequences are independent at every shift.

They are exactly when, under every pair of characters, the cross-correlation is the product of the
two means. That is a linear condition, so it holds at all shifts if it holds on a spanning set.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from rudin.algebra.cyclotomic import Exact, from_coordinates
from rudin.algebra.integers import exact
from rudin.correlations.correlation import correlation, offsets_of, patterns_of
from rudin.correlations.result import Correlation, Pattern
from rudin.display import Finding, Shown, Table
from rudin.engine import masses
from rudin.engine.shifts import Representation
from rudin.engine.signal import signal_of
from rudin.errors import InputError
from rudin.limits import require
from rudin.proofs.decide import Witness
from rudin.sequences.automatic import Automatic, automatic
from rudin.sequences.base import Sequence
from rudin.sequences.bases import shared_base
from rudin.sequences.derived import paired
from rudin.spectra.growth import Node, closure


@dataclass(frozen=True, repr=False)
class Independence(Shown):
    """The answer of `independent`. It is true when the two are independent.

    The `witness` of a no has the shift r, the letters of u(n) and v(n + r), and their frequency.

    >>> t = rudin.load("thue-morse")
    >>> rudin.independent(t, t)
    Not independent: at shift 0, the pair 0 0 has frequency 1/2, not 1/4.
    """

    reason: str
    witness: Witness | None = None

    @property
    def independent(self) -> bool:
        """Whether every pair of letters at every shift has the product of their frequencies."""
        return self.witness is None

    def __bool__(self) -> bool:
        return self.independent

    def to_json(self) -> dict[str, Any]:
        """The verdict, with its witness if it is a no."""
        witness = {"witness": self.witness.to_json()} if self.witness else {}
        return {"independent": self.independent, "reason": self.reason, **witness}

    def _blocks(self) -> list[str | Table]:
        finding = "Independent at every shift" if self else "Not independent"
        return [Finding(bool(self), f"{finding}: {self.reason}.")]


def independent(u: Sequence, v: Sequence) -> Independence:
    """Whether u(n) and v(n + r) are independent in the limit, at every integer r, 0 included.

    >>> t, r = rudin.load("thue-morse"), rudin.load("rudin-shapiro")
    >>> bool(rudin.independent(t, r)), rudin.independent(r, r.along(1, 5)).witness.shifts
    (True, ((-5,),))
    """
    given = shared_base(u, v, "deciding for all shifts")
    if u.dimension != 1:
        raise InputError("independence is for dimension 1. Take lines of the planes.")
    first, second = map(_numbered, given)
    if len(first.alphabet) > 1 < len(second.alphabet):
        Representation(signal_of(first, 1), signal_of(second, 1), None)  # refused now, if at all
    letters = correlation(first, []), correlation(second, [])
    if not all(each.limit_exists for each in letters):
        return Independence(
            "the letters of one have no limiting frequencies", Witness(((0,),), None, None)
        )
    sizes = len(first.alphabet), len(second.alphabet)
    require(sizes[0] * sizes[1] * 10**7, "steps", "this proof", "Use smaller alphabets")
    for a, b, side in product(range(1, sizes[0]), range(1, sizes[1]), (1, -1)):
        representation = Representation(signal_of(first, a), signal_of(second, b), None, (side,))
        expected = letters[0].signed(a).conjugate() * letters[1].signed(b)
        if (size := next(_departures(representation, expected), None)) is not None:
            return _refutation((first, second), letters, side * size, (u.alphabet, v.alphabet))
    return Independence("the span of the cross-correlations closes, and its basis is independent")


def _numbered(u: Automatic) -> Automatic:
    """The sequence with its letters in some group."""
    return u if u.group else automatic(u.recode(range(len(u.alphabet))), "this")


def _departures(representation: Representation, expected: Exact) -> Iterator[int]:
    """Sizes of shifts at which some phase gives another value. A vector ends in its denominator."""
    starts, denominator = representation.limit_starts
    k = representation.base

    def children(node: Node) -> Iterator[Node]:
        size, kind, vector = node
        for digit in range(k):
            following = representation.sparse(kind, digit).times(vector[:-1])
            scale = np.array([vector[-1] * k], object)
            yield (
                size * k + digit,
                representation.kind_after(kind, digit),
                np.concatenate([following, scale]),
            )

    seeds = [(0, 0, np.concatenate([start, np.array([denominator], object)])) for start in starts]
    for size, _, vector in closure(seeds, children):
        coordinates = representation.readout.times(vector[:-1]).tolist()
        if from_coordinates(representation.order, coordinates, vector[-1]) != expected:
            yield size


def _refutation(
    pair: tuple[Automatic, Automatic],
    letters: tuple[Correlation, Correlation],
    shift: int,
    names: tuple[tuple[int, ...], tuple[int, ...]],
) -> Independence:
    """The pair of letters that shows it, from the counts and not from the representation."""
    recursion, patterns = patterns_of(
        automatic(paired(pair), "this"), offsets_of(((shift,),), 1), False
    )
    size = len(names[1])
    couples = list(
        zip((patterns[:, 0] // size).tolist(), (patterns[:, 1] % size).tolist(), strict=True)
    )
    phases = []
    for mass in masses.phases(recursion):
        shares: Counter[Pattern] = Counter()
        for couple, amount in zip(couples, mass.tolist(), strict=True):
            shares[couple] += amount
        phases.append({couple: Fraction(n, shares.total()) for couple, n in shares.items() if n})
    if any(phase != phases[0] for phase in phases):
        return Independence(
            f"at shift {exact(shift)}, a frequency has no limit", Witness(((shift,),), None, None)
        )
    for a, b in product(range(len(names[0])), range(size)):
        frequency, due = (
            phases[0].get((a, b), Fraction(0)),
            letters[0].frequencies[a] * letters[1].frequencies[b],
        )
        if frequency != due:
            values = names[0][a], names[1][b]
            reason = (
                f"at shift {exact(shift)}, the pair {values[0]} {values[1]} has frequency "
                f"{exact(frequency)}, not {exact(due)}"
            )
            return Independence(reason, Witness(((shift,),), values, frequency))
    raise AssertionError("the representation and the recursion disagree")
