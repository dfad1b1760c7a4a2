"""Deciding whether two sequences are independent at every shift."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from rudin.algebra.cyclotomic import written
from rudin.algebra.integers import exact
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import Pattern, offsets_of, tallies
from rudin.correlations.result import Correlation
from rudin.display import Finding, Shown, Table
from rudin.errors import InputError
from rudin.limits import budget
from rudin.proofs.characters import dependent_shifts, numbered
from rudin.proofs.decide import Witness
from rudin.sequences.automatic import Automatic, automatic
from rudin.sequences.base import SequenceLike, sequence
from rudin.sequences.bases import shared_base
from rudin.sequences.derived import paired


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


@budget("this proof", "Use smaller automata or alphabets")
def independent(u: SequenceLike, v: SequenceLike) -> Independence:
    """Whether u(n) and v(n + r) are independent in the limit, at every integer r, 0 included.

    Args:
        u: an automatic sequence in one dimension.
        v: another, in a base that is a power of the same number.

    >>> t, r = rudin.load("thue-morse"), rudin.load("rudin-shapiro")
    >>> bool(rudin.independent(t, r)), rudin.independent(r, r.along(1, 5)).witness.shifts
    (True, ((-5,),))
    """
    u, v = sequence(u), sequence(v)
    given = shared_base(u, v, "deciding for all shifts")
    if u.dimension != 1:
        raise InputError("independence is for dimension 1. Take lines of the planes.")
    first, second = map(numbered, given)
    letters = correlation(first, []), correlation(second, [])
    if not all(each.limit_exists for each in letters):
        return Independence(
            "the letters of one have no limiting frequencies", Witness(((0,),), None, None)
        )
    if (shift := next(dependent_shifts(first, second, 0, (1, -1)), None)) is not None:
        return _refutation((first, second), letters, shift, (u.alphabet, v.alphabet))
    return Independence("the span of the cross-correlations closes, and its basis is independent")


def _refutation(
    pair: tuple[Automatic, Automatic],
    letters: tuple[Correlation, Correlation],
    shift: int,
    names: tuple[tuple[int, ...], tuple[int, ...]],
) -> Independence:
    """The pair of letters that shows it, from the counts and not from the characters."""
    size, limits = len(names[1]), []
    for masses in tallies(automatic(paired(pair), "this"), offsets_of(((shift,),), 1), None):
        shares: Counter[Pattern] = Counter()
        for (here, there), mass in masses.items():
            shares[here // size, there % size] += mass
        limits.append({couple: Fraction(n, shares.total()) for couple, n in shares.items()})
    if any(other != limits[0] for other in limits):
        return Independence(
            f"at shift {exact(shift)}, a frequency has no limit", Witness(((shift,),), None, None)
        )
    for a, b in product(range(len(names[0])), range(size)):
        frequency, due = (
            limits[0].get((a, b), Fraction(0)),
            letters[0].frequencies[a] * letters[1].frequencies[b],
        )
        if frequency != due:
            values = names[0][a], names[1][b]
            reason = (
                f"at shift {exact(shift)}, the pair {values[0]} {values[1]} has frequency "
                f"{written(frequency)}, not {written(due)}"
            )
            return Independence(reason, Witness(((shift,),), values, frequency))
    raise AssertionError("the characters and the counts disagree")
