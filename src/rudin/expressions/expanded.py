"""An expression of `total`, multiplied out into products with rational coefficients."""

from collections import Counter
from fractions import Fraction
from functools import reduce
from operator import add

from rudin.algebra.integers import check_integer
from rudin.expressions.derive import sequence_of
from rudin.expressions.numbers import constant_of, form_of, has_sequence
from rudin.expressions.syntax import Expression, Node
from rudin.limits import require
from rudin.sums.summand import Comparison, Monomial, Term

_Sum = dict[Monomial, Fraction]
_A_FACTOR = "a factor is like T[n+r], conj(T[n]), T[n]^2, (T[n]==0), n, (-1)^n or 1/3"
_PRODUCT_UNKNOWNS = 10  # each product is a sum of its own, so a few hundred are the most


class Expanded:
    """The `products` of an expression, and all its `terms`, whose indices bound the variables."""

    def __init__(self, expression: Expression) -> None:
        self._expression, self.terms = expression, dict[Term, None]()
        self._zeros = (0,) * len(expression.variables)
        found = self._of(expression.root)
        self.products = {x: factor for x, factor in found.items() if factor} or self._constant(0)
        if not self.terms:
            raise expression.root.error(f"a sum needs a term of a sequence; {_A_FACTOR}")

    def _constant(self, value: int | Fraction) -> _Sum:
        return {Monomial(degrees=self._zeros, signs=self._zeros): Fraction(value)}

    def _single(self, **parts: object) -> _Sum:
        (one,) = self._constant(1)
        return {one._replace(**parts): Fraction(1)}  # type: ignore[arg-type]

    def _of(self, node: Node) -> _Sum:
        if node.kind == "integer":
            return self._constant(constant_of(node, self._expression))
        if node.kind == "name" and node.text in self._expression.variables:
            return self._single(
                degrees=tuple(int(x == node.text) for x in self._expression.variables)
            )
        if node.kind == "sum":
            return _added([item for part in node.parts for item in self._of(part).items()])
        if node.kind == "product":
            return reduce(_times, map(self._of, node.parts))
        if node.kind == "negative":
            return _times(self._constant(-1), self._of(node.parts[0]))
        if node.kind == "reciprocal":
            return self._constant(1 / self._divisor(node.parts[0]))
        if node.kind == "call" and node.text == "conj":
            own = self._of(node.only_argument())
            return {x._replace(powers=_scaled(x, -1)): factor for x, factor in own.items()}
        if node.kind == "power":
            return self._power(node)
        if node.kind in ("==", "!="):
            return self._single(comparisons=frozenset([self._comparison(node)]))
        return self._single(powers=frozenset([(self._term(node), 1)]))

    def _divisor(self, node: Node) -> Fraction:
        own = self._of(node)
        if own.keys() != self._constant(1).keys() or not any(own.values()):
            raise node.error("only a number other than 0 can divide")
        return next(iter(own.values()))

    def _power(self, node: Node) -> _Sum:
        base, above = self._of(node.parts[0]), node.parts[1]
        form = None if has_sequence(above, self._expression) else form_of(above, self._expression)
        if form and base == self._constant(-1):
            signs = self._single(signs=tuple(multiple % 2 for multiple in form[:-1]))
            return _times(signs, self._constant((-1) ** (form[-1] % 2)))
        exponent, ((first, factor), *others) = constant_of(above, self._expression), base.items()
        if first.comparisons and not others and exponent < 1:
            raise node.error("a comparison may be 0, so its power must be at least 1")
        if others or any(first.degrees) or not factor:
            if exponent < 0:
                raise node.error("this may be 0, so its power must not be negative")
            require(exponent * _PRODUCT_UNKNOWNS, "unknowns", "this power")
            return reduce(_times, [base] * exponent, self._constant(1))
        size = abs(exponent) * (max(abs(factor.numerator), factor.denominator).bit_length() - 1)
        require(size * 3 // 10, "decimal digits", "this power")
        signs_of = tuple(sign * exponent % 2 for sign in first.signs)
        own = first._replace(powers=_scaled(first, exponent), signs=signs_of)
        return {own: factor ** (exponent if size else exponent % 2)}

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
            raise node.error(f"this cannot be summed; {_A_FACTOR}")
        own, *indices = node.parts
        if inner := next((part for part in own.walk() if part.kind == "index"), None):
            raise inner.error("a term takes one index; make the inner sequence with `derive`")
        u = sequence_of(own, self._expression)
        if len(indices) != u.dimension:
            wanted = f"{u.dimension} indices, one for each axis" if u.dimension > 1 else "one index"
            raise node.error(f"this sequence takes {wanted}")
        forms = [form for index in indices if (form := form_of(index, self._expression))]
        if len(forms) < len(indices):
            raise node.error(
                "an index must be linear; the terms of others can be listed, as in: "
                'rudin derive "T[n^2]" --let T=thue-morse --length 1000 -o terms.txt'
            )
        self.terms[term := Term(u, tuple(forms))] = None
        return term


def _scaled(product: Monomial, exponent: int) -> frozenset[tuple[Term, int]]:
    return frozenset(
        (term, check_integer(own * exponent, "a power")) for term, own in product.powers
    )


def _added(items: list[tuple[Monomial, Fraction]]) -> _Sum:
    found: _Sum = {}
    for product, factor in items:
        found[product] = found.get(product, Fraction(0)) + factor
    require(len(found) * _PRODUCT_UNKNOWNS, "unknowns", "this expression, multiplied out,")
    return found


def _times(first: _Sum, second: _Sum) -> _Sum:
    bits = _coefficient_bits(first) + _coefficient_bits(second)
    require(bits * 3 // 10, "decimal digits", "a coefficient of this expression")
    return _added([(_joined(x, y), a * b) for x, a in first.items() for y, b in second.items()])


def _coefficient_bits(polynomial: _Sum) -> int:
    """Return the binary logarithm of the greatest numerator or denominator, rounded down."""
    parts = (max(abs(factor.numerator), factor.denominator) for factor in polynomial.values())
    return max(parts).bit_length() - 1


def _joined(x: Monomial, y: Monomial) -> Monomial:
    require(len(x.powers) + len(y.powers), "unknowns", "a product of so many terms")
    powers = Counter(dict(x.powers))
    powers.update(dict(y.powers))
    signs = tuple(a ^ b for a, b in zip(x.signs, y.signs, strict=True))
    degrees = tuple(map(add, x.degrees, y.degrees))
    require(sum(degrees) * _PRODUCT_UNKNOWNS, "unknowns", "a polynomial factor of this degree")
    return Monomial(frozenset(powers.items()), x.comparisons | y.comparisons, degrees, signs)
