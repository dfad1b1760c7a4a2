"""The exact sum of an expression that the user writes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rudin.algebra.cyclotomic import Exact, written
from rudin.algebra.groups import least_exponents
from rudin.algebra.integers import Coordinates, Point, brief, exact, sides
from rudin.correlations.representation import LinearRepresentation
from rudin.display import Shown, Table
from rudin.errors import log_note
from rudin.expressions.expanded import Expanded
from rudin.expressions.syntax import Expression
from rudin.limits import budget
from rudin.randomness.combination import Combination
from rudin.randomness.rates import Rate
from rudin.randomness.summand import Product, Summand, Term
from rudin.sequences.base import SequenceLike
from rudin.spectra.moments import Moment

MEND = "Use fewer factors, variables or states, or smaller multiples"


@dataclass(frozen=True, repr=False)
class Total(Shown):
    """The result of `total`: the `value` of a sum at a `length`, and how it grows.

    At N = k^m, or at the length of the m-th image of a morphism's first letter, the sum is at most
    a constant times m^j `growth`^m, where j is `power`, and is that large for infinitely many m.
    `growth` is a float for a root of `polynomial`, which is irreducible and has its constant first.
    What was not asked for is None.

    >>> rudin.total("T[3*n]", {"T": "thue-morse"}, 10**6, growth=True)
    With every index below 10^6, the sum is 36468.
    At N = 2^m it grows like x^m = N^0.792481, where x = sqrt(3) = 1.73205080757.
    """

    length: int | Point | None
    value: Exact | None
    _rate: Rate | None
    _sum: Combination = field(compare=False)

    @property
    def growth(self) -> float | None:
        """The factor by which the sum grows from one m to the next."""
        return self._rate.growth if self._rate else None

    @property
    def polynomial(self) -> tuple[int, ...] | None:
        """The least polynomial of the growth."""
        return self._rate.polynomial if self._rate else None

    @property
    def power(self) -> int | None:
        """The power of m beside growth^m."""
        return self._rate.power if self._rate else None

    @budget("this representation", MEND)
    def representation(self) -> LinearRepresentation:
        """The sum as a function of N, by the smallest matrices.

        >>> sums = rudin.total("T[3*n]", {"T": "thue-morse"}).representation()
        >>> sums(10**6), sums.matrices.shape
        (36468, (2, 6, 6))
        """
        return LinearRepresentation.of(self._sum.regular(), self._sum.numeration).minimised()

    def to_json(self) -> dict[str, Any]:
        """The findings, with exact numbers as strings."""
        found: dict[str, Any] = {
            "length": None if self.length is None else exact(self.length),
            "value": None if self.value is None else written(self.value),
        }
        return found | (self._rate.to_json() | {"power": self.power} if self._rate else {})

    def _blocks(self) -> list[str | Table]:
        blocks: list[str | Table] = []
        if self.length is not None and self.value is not None:
            below = f"With every index below {brief(self.length)}"
            blocks.append(f"{below}, the sum is {written(self.value)}.")
        if (rate := self._rate) and not rate.growth:
            blocks.append(f"At N = {rate.numeration.power} it is 0 from some m on.")
        elif rate:
            factor = {0: "", 1: "m "}.get(rate.power, f"m^{rate.power} ")
            like = f"{factor}x^m = {factor}N^{rate.exponent:.6g}"
            blocks.append(f"At N = {rate.numeration.power} it grows like {like}, where x = {rate}.")
        return blocks or ["A sum at no length yet. Give one, or ask for its representation()."]


@budget("this sum", MEND)
def total(
    expression: str,
    sequences: Mapping[str, SequenceLike],
    length: Coordinates | None = None,
    *,
    character: int = 1,
    growth: bool = False,
) -> Total:
    """The exact sum of an expression in terms along linear indices.

    The variables run over all integers from 0 for which every index lies in [0, N). In one base or
    Pisot numeration the cost grows with the digits of N; other sequences are summed term by term.

    Args:
        expression: sums, products and powers of factors. `T[n+2*r]` is the sign or phase of a term,
            and `conj(T[n])` its conjugate. `(T[n]==0)` and `(T[n]!=T[n+r])` are 1 or 0. A variable,
            `(-1)^n` and `1/3` are factors too. A plane takes two indices, like `P[i+r,j]`.
        sequences: what each name stands for.
        length: N, or for planes the sides of a box. That of lists of terms is by default where the
            first of them ends.
        character: the character that turns terms into phases.
        growth: whether to find the rate at which the sum grows. A morphism must be Pisot.

    >>> thue_morse = {"T": "thue-morse"}
    >>> rudin.total("T[n]*T[n+r]*T[n+2*r]", thue_morse, 1000).value
    6816
    >>> rudin.total("(T[n]==T[n+r]) * (T[n]==T[n+2*r])", thue_morse, 10**9).value
    62500000625069952
    """
    parsed = Summed(expression, sequences, character)
    ends = [end for u, _ in parsed.terms if (end := u.span[1]) is not None]
    length, whole = min(ends, default=None) if length is None else length, parsed.combination
    rate = whole.rate() if growth else None
    if length is None:
        return Total(None, None, rate, whole)
    box = sides(length, whole.dimension)
    return Total(box if len(set(box)) > 1 else box[0], whole.value(box), rate, whole)


class Summed:
    """The `combination` that a text stands for, with its `variables` and its `terms`."""

    def __init__(self, text: str, sequences: Mapping[str, SequenceLike], character: int) -> None:
        expression = Expression(text, sequences)
        expanded, self.variables = Expanded(expression), expression.variables
        self.terms, self._character = list(expanded.terms), character
        if "N" in self.variables:
            log_note("N is summed over like any other variable; for the length, write its value")
        self.combination = Combination([(c, self._part(x)) for x, c in expanded.products.items()])

    def _part(self, product: Product) -> Summand | Moment:
        return self._moment(product) or Summand(
            product, self.terms, self.variables, self._character
        )

    def _moment(self, product: Product) -> Moment | None:
        """Equal factors at a_1 + ... + a_q = b_1 + ... + b_q, with the b's conjugated."""
        (u, _), count, powers = self.terms[0], len(self.variables), dict(product.powers)
        units = [(tuple(row),) for row in np.eye(count, count + 1, dtype=int).tolist()]
        rest = [term for term in self.terms if term.at not in units]
        is_plain = not (product.comparisons or any(product.degrees) or any(product.signs))
        if not is_plain or count < 3 or len(rest) != 1 or len(self.terms) != count + 1:
            return None
        if u.dimension > 1 or u.span[0] > 0 or any(term.u != u for term in self.terms):
            return None
        *signs, constant = rest[0].at[0]
        if constant or sum(signs) != 1 or set(signs) != {1, -1}:
            return None
        wanted = [*zip((Term(u, at) for at in units), signs, strict=True), (rest[0], -1)]
        modulus = least_exponents(u.letter_group(), self._character)[1]
        if any(
            all((powers.get(x, 0) - way * sign) % modulus == 0 for x, sign in wanted)
            for way in (1, -1)
        ):
            return Moment(u, self._character, (count + 1) // 2)
        return None
