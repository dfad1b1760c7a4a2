"""The exact sum of a product that the user writes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rudin.algebra.cyclotomic import Exact, written
from rudin.algebra.integers import Coordinates, Point, brief, exact, integer, sides
from rudin.correlations.representation import LinearRepresentation
from rudin.display import Shown, Table
from rudin.errors import log_note
from rudin.expressions.derive import sequence_of
from rudin.expressions.numbers import constant_of, form_of, has_sequence
from rudin.expressions.syntax import Expression, Node
from rudin.limits import budget
from rudin.randomness.rates import Rate
from rudin.randomness.summand import Comparison, Summand, Term
from rudin.sequences.base import SequenceLike
from rudin.sequences.term_by_term import TermList

_MEND = "Use fewer factors, variables or states, or smaller multiples"
_A_FACTOR = "a factor is like T[n+r], conj(T[n]), T[n]^2 or (T[n]==0)"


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
    _summand: Summand = field(compare=False)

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

    @budget("this representation", _MEND)
    def representation(self) -> LinearRepresentation:
        """The sum as a function of N, by the smallest matrices.

        >>> sums = rudin.total("T[3*n]", {"T": "thue-morse"}).representation()
        >>> sums(10**6), sums.matrices.shape
        (36468, (2, 6, 6))
        """
        return self._summand.representation().minimised()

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


@budget("this sum", _MEND)
def total(
    expression: str,
    sequences: Mapping[str, SequenceLike],
    length: Coordinates | None = None,
    *,
    character: int = 1,
    growth: bool = False,
) -> Total:
    """The exact sum of a product of terms along linear indices.

    The variables run over all integers from 0 for which every index lies in [0, N). In one base or
    Pisot numeration the cost grows with the digits of N; other sequences are summed term by term.

    Args:
        expression: a product of factors. `T[n+2*r]` is the sign or phase of a term, `conj(T[n])`
            its conjugate and `T[n]^2` a power. `(T[n]==0)` and `(T[n]!=T[n+r])` are 1 or 0.
            A plane takes two indices, like `P[i+r,j]`.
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
    parsed = Expression(expression, sequences)
    factors = _Factors(parsed)
    if "N" in parsed.variables:
        log_note("N is summed over like any other variable; for the length, write its value")
    summand = Summand(dict(factors.powers), factors.comparisons, parsed.variables, character)
    ends = [u.offset + len(u.values) for u, _ in summand.terms if isinstance(u, TermList)]
    length = min(ends, default=None) if length is None else length
    rate = summand.rate() if growth else None
    if length is None:
        return Total(None, None, rate, summand)
    box = sides(length, summand.dimension)
    return Total(box if len(set(box)) > 1 else box[0], summand.value(box), rate, summand)


class _Factors:
    """The factors of an expression."""

    def __init__(self, expression: Expression) -> None:
        self.powers: Counter[Term] = Counter()
        self.comparisons: list[Comparison] = []
        self._expression = expression
        self._take(expression.root, 1, conjugated=False)

    def _take(self, node: Node, power: int, conjugated: bool) -> None:
        if node.kind == "product":
            for part in node.parts:
                self._take(part, power, conjugated)
        elif node.kind == "call" and node.text == "conj":
            self._take(node.only_argument(), power, not conjugated)
        elif node.kind == "power" and has_sequence(node, self._expression):
            exponent = constant_of(node.parts[1], self._expression)
            self._take(node.parts[0], integer(power * exponent, "a power"), conjugated)
        elif node.kind in ("==", "!="):
            if power < 1:
                raise node.error("a comparison may be 0, so its power must be at least 1")
            self.comparisons.append(self._comparison(node))
        else:
            self.powers[self._term(node)] += -power if conjugated else power

    def _comparison(self, node: Node) -> Comparison:
        left, right = sorted(node.parts, key=lambda part: not has_sequence(part, self._expression))
        term, equal = self._term(left), node.kind == "=="
        if has_sequence(right, self._expression):
            return Comparison(term, self._term(right), equal)
        if (letter := constant_of(right, self._expression)) not in term.u.alphabet:
            raise right.error("the sequence has no such letter")
        return Comparison(term, letter, equal)

    def _term(self, node: Node) -> Term:
        is_unknown = node.kind == "name" and node.text not in self._expression.sequences
        if is_unknown or node.kind == "call":
            raise self._expression.unknown(node)
        if node.kind != "index":
            raise node.error(f"only a product is summed, and {_A_FACTOR}")
        own, *indices = node.parts
        if inner := next((part for part in own.walk() if part.kind == "index"), None):
            raise inner.error("a term takes one index; make the inner sequence with `derive`")
        u = sequence_of(own, self._expression)
        if len(indices) != u.dimension:
            raise node.error(
                f"give this sequence {u.dimension} indices, one for each axis"
                if u.dimension > 1
                else "this sequence takes one index"
            )
        forms = [form for index in indices if (form := form_of(index, self._expression))]
        if len(forms) < len(indices):
            raise node.error("an index must be linear; write the terms of others with `derive`")
        return Term(u, tuple(forms))
