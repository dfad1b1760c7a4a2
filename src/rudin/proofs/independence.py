"""Deciding whether two sequences are independent at every shift."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import field_definition, readable_number
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import Pattern, offsets_of, tallies
from rudin.correlations.result import Correlation
from rudin.display import Finding, Shown, Table
from rudin.limits import budget
from rudin.numeration.base_k import BaseK
from rudin.operations.derived import paired
from rudin.operations.regrouping import shared_numeration
from rudin.proofs.characters import dependent_shifts, over_a_group
from rudin.proofs.closure import spanning_limits
from rudin.proofs.decide import Witness, field_of, witness_json
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.text import Text, markup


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
        """Return the verdict, with its witness if the sequences are dependent."""
        return {"independent": self.independent, "reason": self.reason} | witness_json(self.witness)

    def _blocks(self) -> list[str | Table]:
        finding = "Independent at every shift" if self else "Not independent"
        line = Finding(bool(self), Text(f"{finding}: {markup(self.reason)}."))
        return [line, *field_definition(field_of(self.witness))]


@budget("this proof", "Use smaller automata or alphabets")
def independent(u: SequenceLike, v: SequenceLike) -> Independence:
    """Decide whether u(n) and v(n + r) are independent in the limit, for every integer r.

    Args:
        u: an automatic sequence, or a word with a Pisot numeration. For a plane, r is any point.
        v: another, whose base or morphism has a power in common with u's.

    >>> t, r = rudin.load("thue-morse"), rudin.load("rudin-shapiro")
    >>> bool(rudin.independent(t, r)), rudin.independent(r, r.along(1, 5)).witness.shifts
    (True, ((-5,),))
    """
    u, v = to_sequence(u), to_sequence(v)
    first, second = map(over_a_group, shared_numeration(u, v, "deciding for all shifts"))
    zero = (0,) * u.dimension
    letters = correlation(first, []), correlation(second, [])
    if not all(each.limit_exists for each in letters):
        return Independence(
            "the letters of one have no limiting frequencies", Witness((zero,), None, None)
        )
    pair, names = require_dfao(paired([first, second]), "this"), (u.alphabet, v.alphabet)
    for shift in _deciding_shifts(first, second, pair):
        if (refuted := _refutation(pair, letters, shift, names)) is not None:
            return refuted
    return Independence("the span of the cross-correlations closes, and its basis is independent")


def _deciding_shifts(first: DFAO, second: DFAO, pair: DFAO) -> Iterator[Point]:
    """Yield finitely many shifts, one of which shows dependence if any shift does."""
    if first._numeration == BaseK(first.base):  # the limits are rational; characters reach farther
        yield from ((shift,) for shift in dependent_shifts(first, second, 0, (1, -1)))
        return
    yield (0,) * pair.dimension
    for (shift,), _, _ in spanning_limits(pair, 2, together=True):
        yield from (shift, tuple(-r for r in shift))


def _refutation(
    pair: DFAO,
    letters: tuple[Correlation, Correlation],
    shift: Point,
    names: tuple[tuple[int, ...], tuple[int, ...]],
) -> Independence | None:
    """Return a negative verdict if u(n) and v(n + shift) are dependent, and else None.

    Args:
        pair: the sequence (u, v), whose letter a * |alphabet of v| + b stands for the pair (a, b).
        letters: the letter frequencies of u and of v.
        shift: the shift to test.
        names: the alphabets of u and v, as the user gave them.
    """
    size, limits = len(names[1]), []
    for masses in tallies(pair, offsets_of((shift,), len(shift)), None):
        counts: Counter[Pattern] = Counter()
        for (here, there), mass in masses.items():
            counts[here // size, there % size] += mass
        limits.append(
            {letter_pair: n * (Fraction(1) / counts.total()) for letter_pair, n in counts.items()}
        )
    where = f"at shift {exact_text(shift)}"
    if any(other != limits[0] for other in limits):
        return Independence(f"{where}, a frequency has no limit", Witness((shift,), None, None))
    for a, b in product(range(len(names[0])), range(size)):
        frequency = limits[0].get((a, b), Fraction(0))
        if frequency != (
            independent_frequency := letters[0].frequencies[a] * letters[1].frequencies[b]
        ):
            values = names[0][a], names[1][b]
            actual, expected = (
                markup(readable_number(x)) for x in (frequency, independent_frequency)
            )
            reason = Text(
                f"{where}, the pair {values[0]} {values[1]} has frequency {actual}, not {expected}"
            )
            return Independence(reason, Witness((shift,), values, frequency))
    return None
