"""The public function `total`: the exact sum of an expression that the user writes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.integer_text import brief_text, exact_text
from rudin.algebra.integers import Coordinates, Point, check_box
from rudin.algebra.numbers.cyclotomic import Exact, number_text
from rudin.correlations.representation import LinearRepresentation, public_representation
from rudin.display import Shown, Table
from rudin.errors import log_note
from rudin.expressions.expanded import Expanded
from rudin.expressions.syntax import Expression
from rudin.limits import budget
from rudin.sequences.base import SequenceLike
from rudin.sequences.special_lengths import SpecialLengths
from rudin.sums.at_special_lengths import sums_at_special_lengths
from rudin.sums.combination import Combination
from rudin.sums.moments import Moment
from rudin.sums.rates import Rate
from rudin.sums.summand import Monomial, Summand, Term
from rudin.text import Text, markup, printable

BUDGET_HINT = "Use fewer factors, variables or states, or smaller multiples"


@dataclass(frozen=True, repr=False)
class Total(Shown):
    """The result of `total`: the `value` of a sum at a `length`, and how it grows.

    At the m-th of the lengths that begin with `lengths`, the sum is at most a constant times
    m^j `growth`^m, where j is `power`, and is that large for infinitely many m. Those lengths are
    the powers k^m in base k. For a morphism, the printed result defines them.
    `growth` is a float for a root of `polynomial`, which is irreducible and has its constant first.
    What was not asked for is None.

    >>> rudin.total("T[3*n]", {"T": "thue-morse"}, 10**6, growth=True)
    With every index below 10^6, the sum is 36468.
    At N = 2^m the sum is O(x^m) = O(N^0.792481), and no less, where x = sqrt(3) = 1.73205080757.
    """

    length: int | Point | None
    value: Exact | None
    _rate: Rate | None
    _sum: Combination = field(compare=False)
    _lengths: SpecialLengths | None = None
    _exponent: float | None = None  # The e for which growth^m has the order of N^e, if any.

    @property
    def growth(self) -> float | None:
        """The factor by which the sum grows from one m to the next."""
        return self._rate.growth if self._rate else None

    @property
    def polynomial(self) -> tuple[int, ...] | None:
        """The minimal polynomial of the growth, constant term first."""
        return self._rate.polynomial if self._rate else None

    @property
    def power(self) -> int | None:
        """The exponent j in the order m^j growth^m."""
        return self._rate.power if self._rate else None

    @property
    def lengths(self) -> tuple[int, ...] | None:
        """The lengths N for m = 0 to 5 at which the growth is stated."""
        return self._lengths.first if self._lengths else None

    @budget("this representation", BUDGET_HINT)
    def representation(self) -> LinearRepresentation:
        """Return the minimal linear representation of the sum as a function of N.

        >>> sums = rudin.total("T[3*n]", {"T": "thue-morse"}).representation()
        >>> sums(10**6), sums.matrices.shape
        (36468, (2, 6, 6))
        """
        return public_representation(self._sum.representation(), self._sum.numeration).minimised()

    def to_json(self) -> dict[str, Any]:
        """Return the attributes, with exact numbers as strings."""
        members: dict[str, Any] = {
            "length": None if self.length is None else exact_text(self.length),
            "value": None if self.value is None else number_text(self.value),
        }
        if self._rate and self._lengths:
            members |= self._rate.to_json() | {"power": self.power} | self._lengths.to_json()
        return members

    def _blocks(self) -> list[str | Table]:
        blocks: list[str | Table] = []
        if self.length is not None and self.value is not None:
            below = f"With every index below ${brief_text(self.length)}$"
            blocks.append(Text(f"{below}, the sum is ${number_text(self.value)}$."))
        if self._rate and self._lengths:
            order = self._order_of_growth(self._rate)
            blocks.append(Text(f"At $N = {self._lengths.symbol}$ the sum {order}."))
            blocks += self._lengths.definition
        return blocks or ["A sum at no length yet. Give one, or ask for its representation()."]

    def _order_of_growth(self, rate: Rate) -> str:
        if not rate.growth:
            return "is 0 from some $m$ on"
        factor = {0: "", 1: "m "}.get(rate.power, f"m^{rate.power} ")
        order = f"O({factor}x^m)"
        if self._exponent is not None:
            order += f" = O({factor}N^{self._exponent:.6g})"
        return f"is ${order}$, and no less, where {rate.equation('x').markup}"


@budget("this sum", BUDGET_HINT)
def total(
    expression: str,
    sequences: Mapping[str, SequenceLike],
    length: Coordinates | None = None,
    *,
    character: int = 1,
    growth: bool = False,
) -> Total:
    """Return the exact sum of an expression in terms at linear indices.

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
        growth: whether to find the rate at which the sum grows. A word needs a Pisot numeration,
            unless every index is the same variable.

    >>> thue_morse = {"T": "thue-morse"}
    >>> rudin.total("T[n]*T[n+r]*T[n+2*r]", thue_morse, 1000).value
    6816
    >>> rudin.total("(T[n]==T[n+r]) * (T[n]==T[n+2*r])", thue_morse, 10**9).value
    62500000625069952
    """
    parsed = ParsedSum(expression, sequences, character)
    ends = [end for u, _ in parsed.terms if (end := u._index_range[1]) is not None]
    length = min(ends, default=None) if length is None else length
    combination = parsed.combination
    result = Total(None, None, None, combination)
    if growth:
        sums = sums_at_special_lengths(combination, parsed.sequences)
        rate = sums.rate()
        result = Total(None, None, rate, combination, sums.lengths, sums.exponent(rate))
    if length is None:
        return result
    box = check_box(length, combination.dimension)
    return replace(
        result, length=box if len(set(box)) > 1 else box[0], value=combination.value(box)
    )


class ParsedSum:
    """A parsed expression: the `combination` of sums that it stands for, its
    `variables` and `terms`.
    """

    def __init__(self, text: str, sequences: Mapping[str, SequenceLike], character: int) -> None:
        expression = Expression(text, sequences)
        expanded, self.variables = Expanded(expression), expression.variables
        self.terms, self._character = list(expanded.terms), character
        self.sequences = [term.u for term in self.terms]
        if "N" in self.variables:
            log_note("N is summed over like any other variable; for the length, write its value")
        self.combination = Combination([(c, self._part(x)) for x, c in expanded.products.items()])

    def _part(self, product: Monomial) -> Summand | Moment:
        return self._moment(product) or Summand(
            product, self.terms, self.variables, self._character
        )

    def _moment(self, product: Monomial) -> Moment | None:
        """Return the product as a moment, which has a faster method, or None if it is not one.

        A moment has the same sequence at a_1, ..., a_q and, conjugated, at b_1, ..., b_q with the
        same sum. All those indices but one are then single variables.
        """
        (u, _), count, powers = self.terms[0], len(self.variables), dict(product.powers)
        units = [(tuple(row),) for row in np.eye(count, count + 1, dtype=int).tolist()]
        other_terms = [term for term in self.terms if term.at not in units]
        is_plain = not (product.comparisons or any(product.degrees) or any(product.signs))
        if not is_plain or count < 3 or len(other_terms) != 1 or len(self.terms) != count + 1:
            return None
        if u.dimension > 1 or u._index_range[0] > 0 or any(term.u != u for term in self.terms):
            return None
        *signs, constant = other_terms[0].at[0]
        if constant or sum(signs) != 1 or set(signs) != {1, -1}:
            return None
        wanted = [*zip((Term(u, at) for at in units), signs, strict=True), (other_terms[0], -1)]
        modulus = reduced_character_exponents(u._letter_group(), self._character)[1]
        if any(
            all((powers.get(x, 0) - orientation * sign) % modulus == 0 for x, sign in wanted)
            for orientation in (1, -1)
        ):
            return Moment(u, self._character, (count + 1) // 2)
        return None


def expression_markup(expression: str) -> str:
    """Return the markup that shows an expression, which the parser has accepted, as a formula."""
    text = printable(expression)
    return f"${text}$" if markup(text) == text else markup(text)
