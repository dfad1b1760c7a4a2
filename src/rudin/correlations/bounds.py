"""The deviation of the counts of u(n + r) - u(n) from N/|G|, with two upper bounds on it.

One is printed by Marcovici, Stoll and Tahay (arXiv:2006.13162). The other is proved in
docs/proofs.md.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rudin.algebra.integer_text import brief_text, decimal_text, exact_text
from rudin.algebra.integers import Coordinates, Point, check_point, digits_of
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import approximation
from rudin.correlations.correlation import correlation
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.coercion import to_sequence
from rudin.sequences.condition import difference_condition
from rudin.text import Text, formula


@dataclass(frozen=True, repr=False)
class Bound(Shown):
    """The result of `bound`: how far the counts of u(n + r) - u(n) are from N/|G|, with bounds.

    `deviation` is the exact greatest distance, at this `shift` and `length`. `proved` is the proved
    bound, which needs the difference condition. `printed` is the bound r k (1 + log_k N) of
    Marcovici, Stoll and Tahay, to six decimals, and needs rank 2 and dimension 1 too;
    `printed_holds` compares with its true value. A bound that does not apply is None.

    >>> rudin.bound("rudin-shapiro", 1, 10**6)
    Counts of u(n+r) - u(n) against N/|G|, for r = 1 and N = 10^6:
                      value
    exact deviation   1
    bound as printed  about 41.9  holds
    proved bound      7           holds
    """

    shift: Point
    length: Point
    deviation: Fraction
    proved: Fraction | None
    printed: Fraction | None
    printed_holds: bool | None

    def to_json(self) -> dict[str, Any]:
        """Return the values as strings, with null for a bound that does not apply."""
        return {
            "shift": exact_text(self.shift),
            "length": exact_text(self.length),
            "deviation": exact_text(self.deviation),
            "proved": None if self.proved is None else exact_text(self.proved),
            "printed": None if self.printed is None else decimal_text(self.printed),
            "printed_holds": self.printed_holds,
        }

    def _blocks(self) -> list[str | Table]:
        rows: list[tuple[str, ...]] = [("exact deviation", formula(exact_text(self.deviation)), "")]
        if self.printed is not None:
            finding = "holds" if self.printed_holds else "FAILS: the deviation is larger"
            rows.append(
                ("bound as printed", Text(f"about ${decimal_text(self.printed)}$"), finding)
            )
        if self.proved is None:
            rows.append(("proved bound", "none", "it needs the difference condition"))
        else:
            finding = "holds" if self.deviation <= self.proved else "FAILS"
            rows.append(("proved bound", formula(exact_text(self.proved)), finding))
        return [
            Text(
                "Counts of $u(n+r) - u(n)$ against $N/|G|$, for $r = "
                f"{brief_text(self.shift)}$ and "
                f"$N = {brief_text(self.length)}$:"
            ),
            Table(("", "value", ""), tuple(rows)),
        ]


def bound(u: SequenceLike, shift: Coordinates, length: Coordinates) -> Bound:
    """Return the exact deviation at one length, with the published bound and the proved one.

    The proved bound is (1 - 1/|G|) |r| k^(L-1) sum_i sigma(N_i) prod_(j != i) N_j, where |r| is the
    sum of the absolute coordinates and sigma the sum of digits. The other is from Marcovici, Stoll
    and Tahay, arXiv:2006.13162.

    Args:
        u: a sequence, or its name.
        shift: r.
        length: N, or the sides of a box.

    >>> found = rudin.bound("rudin-shapiro", 1, 10**6)
    >>> found.deviation, found.proved
    (Fraction(1, 1), Fraction(7, 1))
    """
    u = to_sequence(u)
    r, box = (
        check_point(shift, u.dimension, "the shift"),
        check_point(length, u.dimension, "the length", 1),
    )
    if not any(r):
        raise InputError("a bound needs a shift that is not 0.")
    volume, shift_norm = math.prod(box), sum(map(abs, r))
    deviation = approximation(correlation(u, [r], box, difference=True).deviation) * volume
    proved = printed = holds = None
    if isinstance(u, BlockAdditive) and difference_condition(u):
        k = u.base
        boundary_terms = sum(sum(digits_of(side, k)) * (volume // side) for side in box)
        proved = (1 - Fraction(1, u.group.order)) * shift_norm * k ** (u.rank - 1) * boundary_terms
        if u.rank == 2 and u.dimension == 1:
            printed = shift_norm * k * (1 + Fraction(round(10**6 * math.log(volume, k)), 10**6))
            holds = _at_most_log(deviation / (shift_norm * k) - 1, volume, k)
    return Bound(r, box, deviation, proved, printed, holds)


def _at_most_log(x: Fraction, n: int, base: int) -> bool:
    """Return whether x <= log_base(n), exactly."""
    floor = len(digits_of(n, base)) - 1
    if x <= floor or x >= floor + 1:
        return x <= floor
    if x.denominator <= base.bit_length():  # Only then can the two be equal.
        return bool(base**x.numerator <= n**x.denominator)
    from flint import arb

    bits = 64
    while True:
        with precision(bits):
            difference = arb(n).log() * x.denominator - arb(base).log() * x.numerator
        if not difference.contains(0):
            return bool(difference > 0)
        bits *= 2
