"""Multiplying out an expression of `total` into a polynomial with rational coefficients.

A `Monomial` is a product of powers of terms, comparisons, powers of the variables, and signs
(-1)^n. The sum of each monomial is computed on its own.
"""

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

_Polynomial = dict[Monomial, Fraction]
_A_FACTOR = "a factor is like T[n+r], conj(T[n]), T[n]^2, (T[n]==0), n, (-1)^n or 1/3"
_UNKNOWNS_PER_MONOMIAL = 10  # This limits an expression to a few hundred monomials.


class Expanded:
    """An expression that has been multiplied out.

    Attributes:
        products: the coefficient of each monomial.
        terms: every term that occurs, in order. Their indices bound the variables, even if the term
            itself cancels.
    """

    def __init__(self, expression: Expression) -> None:
        self._expression, self.terms = expression, dict[Term, None]()
        self._zeros = (0,) * len(expression.variables)
        polynomial = self._expand(expression.root)
        self.products = {x: factor for x, factor in polynomial.items() if factor} or self._constant(
            0
        )
        if not self.terms:
            raise expression.root.error(f"a sum needs a term of a sequence; {_A_FACTOR}")

    def _constant(self, value: int | Fraction) -> _Polynomial:
        return {Monomial(degrees=self._zeros, signs=self._zeros): Fraction(value)}

    def _monomial(self, **parts: object) -> _Polynomial:
        """Return the monomial that has these fields and no other factor, with the coefficient 1."""
        (one,) = self._constant(1)
        return {one._replace(**parts): Fraction(1)}  # type: ignore[arg-type]

    def _expand(self, node: Node) -> _Polynomial:
        """Return the polynomial that a subexpression stands for."""
        if node.kind == "integer":
            return self._constant(constant_of(node, self._expression))
        if node.kind == "name" and node.text in self._expression.variables:
            return self._monomial(
                degrees=tuple(int(x == node.text) for x in self._expression.variables)
            )
        if node.kind == "sum":
            return _collected([item for part in node.parts for item in self._expand(part).items()])
        if node.kind == "product":
            return reduce(_times, map(self._expand, node.parts))
        if node.kind == "negative":
            return _times(self._constant(-1), self._expand(node.parts[0]))
        if node.kind == "reciprocal":
            return self._constant(1 / self._divisor(node.parts[0]))
        if node.kind == "call" and node.text == "conj":
            argument = self._expand(node.only_argument())
            return {
                x._replace(powers=_scaled_powers(x, -1)): factor for x, factor in argument.items()
            }
        if node.kind == "power":
            return self._power(node)
        if node.kind in ("==", "!="):
            return self._monomial(comparisons=frozenset([self._comparison(node)]))
        return self._monomial(powers=frozenset([(self._term(node), 1)]))

    def _divisor(self, node: Node) -> Fraction:
        """Return the value of a subexpression, which must be a constant other than 0."""
        polynomial = self._expand(node)
        if polynomial.keys() != self._constant(1).keys() or not any(polynomial.values()):
            raise node.error("only a number other than 0 can divide")
        return next(iter(polynomial.values()))

    def _power(self, node: Node) -> _Polynomial:
        """Expand a power. The exponent must be a constant, except in a sign such as (-1)^(n+1)."""
        base, exponent_node = self._expand(node.parts[0]), node.parts[1]
        is_number = not has_sequence(exponent_node, self._expression)
        form = form_of(exponent_node, self._expression) if is_number else None
        if form and base == self._constant(-1):
            *coefficients, constant = form
            signs = self._monomial(signs=tuple(c % 2 for c in coefficients))
            return _times(signs, self._constant((-1) ** (constant % 2)))

        exponent = constant_of(exponent_node, self._expression)
        (monomial, coefficient), *others = base.items()
        if monomial.comparisons and not others and exponent < 1:
            raise node.error("a comparison may be 0, so its power must be at least 1")
        if others or any(monomial.degrees) or not coefficient:
            if exponent < 0:
                raise node.error("this may be 0, so its power must not be negative")
            require(exponent * _UNKNOWNS_PER_MONOMIAL, "unknowns", "this power")
            return reduce(_times, [base] * exponent, self._constant(1))

        # A single product of roots of unity can be raised to any power directly.
        bits = abs(exponent) * _coefficient_bits(base)
        require(bits * 3 // 10, "decimal digits", "this power")
        power = monomial._replace(
            powers=_scaled_powers(monomial, exponent),
            signs=tuple(sign * exponent % 2 for sign in monomial.signs),
        )
        # If there are no bits the coefficient is 1 or -1, and the exponent may be huge.
        return {power: coefficient ** (exponent if bits else exponent % 2)}

    def _comparison(self, node: Node) -> Comparison:
        """Return the comparison of a term with another term, or with a letter."""
        left, right = sorted(node.parts, key=lambda part: not has_sequence(part, self._expression))
        term, equal = self._term(left), node.kind == "=="
        if has_sequence(right, self._expression):
            return Comparison(term, self._term(right), equal)
        if (letter := constant_of(right, self._expression)) not in term.u.alphabet:
            raise right.error("the sequence has no such letter")
        return Comparison(term, letter, equal)

    def _term(self, node: Node) -> Term:
        """Return a term such as `T[2*n + r]`, and record it in `terms`."""
        is_unknown = node.kind == "name" and node.text not in self._expression.sequences
        if is_unknown or node.kind == "call":
            raise self._expression.unknown(node)
        if node.kind != "index":
            raise node.error(f"this cannot be summed; {_A_FACTOR}")
        operand, *indices = node.parts
        if inner := next((part for part in operand.walk() if part.kind == "index"), None):
            raise inner.error("a term takes one index; make the inner sequence with `derive`")
        u = sequence_of(operand, self._expression)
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


def _scaled_powers(product: Monomial, exponent: int) -> frozenset[tuple[Term, int]]:
    """Return the terms of a monomial, with each power multiplied by an exponent."""
    return frozenset(
        (term, check_integer(power * exponent, "a power")) for term, power in product.powers
    )


def _collected(items: list[tuple[Monomial, Fraction]]) -> _Polynomial:
    """Return the polynomial in which the coefficients of equal monomials are added."""
    polynomial: _Polynomial = {}
    for product, factor in items:
        polynomial[product] = polynomial.get(product, Fraction(0)) + factor
    require(
        len(polynomial) * _UNKNOWNS_PER_MONOMIAL, "unknowns", "this expression, multiplied out,"
    )
    return polynomial


def _times(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    bits = _coefficient_bits(first) + _coefficient_bits(second)
    require(bits * 3 // 10, "decimal digits", "a coefficient of this expression")
    return _collected(
        [(_monomial_product(x, y), a * b) for x, a in first.items() for y, b in second.items()]
    )


def _coefficient_bits(polynomial: _Polynomial) -> int:
    """Return the binary logarithm of the greatest numerator or denominator, rounded down."""
    parts = (max(abs(factor.numerator), factor.denominator) for factor in polynomial.values())
    return max(parts).bit_length() - 1


def _monomial_product(x: Monomial, y: Monomial) -> Monomial:
    require(len(x.powers) + len(y.powers), "unknowns", "a product of so many terms")
    powers = Counter(dict(x.powers))
    powers.update(dict(y.powers))
    signs = tuple(a ^ b for a, b in zip(x.signs, y.signs, strict=True))
    degrees = tuple(map(add, x.degrees, y.degrees))
    require(sum(degrees) * _UNKNOWNS_PER_MONOMIAL, "unknowns", "a polynomial factor of this degree")
    return Monomial(frozenset(powers.items()), x.comparisons | y.comparisons, degrees, signs)
