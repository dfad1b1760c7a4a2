"""Evaluating the subexpressions that are integers: constants, linear indices and other indices.

A linear form is a tuple with the coefficient of each variable, followed by the constant term.
"""

import math

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integer_text import exact_text, parse_integer
from rudin.algebra.integers import check_integer
from rudin.expressions.syntax import Expression, Node
from rudin.limits import require
from rudin.sums.summand import Form

_LONG_STEPS = 20  # The cost of multiplying two short integers outside NumPy's own types.


def form_of(node: Node, expression: Expression) -> Form | None:
    """Return an integer subexpression as a linear form, or None if it is not linear."""
    variables = expression.variables
    if node.kind == "integer":
        return (*[0] * len(variables), parse_integer(node.text))
    if node.kind == "name" and node.text in variables:
        return (*(int(name == node.text) for name in variables), 0)
    if node.kind == "call" and node.text == "prime":
        form_of(node.only_argument(), expression)  # which checks it
        return None
    if node.kind in ("call", "name") and node.text not in expression.sequences:
        raise expression.unknown(node)
    if node.kind == "reciprocal":
        raise node.error("an index or an integer is needed here, and has no division")
    if node.kind not in ("negative", "sum", "product", "power"):
        raise node.error("a number or an index is like 3*n + 1, and holds no sequence")
    forms = [form for part in node.parts if (form := form_of(part, expression))]
    if node.kind == "power":
        exponent = constant_of(node.parts[1], expression)
        if exponent < 0:
            raise node.error("a power of a number must not be negative")
    if len(forms) < len(node.parts):
        return None
    if node.kind == "power":
        return _power(forms[0], exponent)
    if node.kind == "product":
        return _product(forms)
    sign = -1 if node.kind == "negative" else 1
    return tuple(sign * sum(column) for column in zip(*forms, strict=True))


def _power(form: Form, exponent: int) -> Form | None:
    """Return a power of a linear form, or None if that is not linear."""
    *coefficients, base = form
    if any(coefficients):
        return form if exponent == 1 else None
    magnitude = parse_integer(f"{exact_text(abs(base))}^{exact_text(exponent)}")
    return (*coefficients, -magnitude if base < 0 and exponent % 2 else magnitude)


def _product(forms: list[Form]) -> Form | None:
    """Return a product of linear forms, or None if more than one of them contains a variable."""
    *constants, result = sorted(forms, key=lambda form: any(form[:-1]))
    if any(constants[-1][:-1]):
        return None
    for *_, factor in constants:
        result = tuple(check_integer(factor * x, "a number") for x in result)
    return result


def constant_of(node: Node, expression: Expression) -> int:
    """Return the value of a subexpression, which must be an integer without variables."""
    form = None if has_sequence(node, expression) else form_of(node, expression)
    if form is None or any(form[:-1]):
        raise node.error("a plain integer is needed here")
    return form[-1]


def has_sequence(node: Node, expression: Expression) -> bool:
    """Return whether a subexpression mentions a sequence."""
    return any(
        x.kind == "index" or (x.kind == "name" and x.text in expression.sequences)
        for x in node.walk()
    )


def values_of(node: Node, expression: Expression, n: Array) -> Array:
    """Evaluate an index at each of the values `n` of its only variable, without overflow."""
    if form := form_of(node, expression):
        return np.asarray(widened(n, sum(map(abs, form)) + 1) * sum(form[:-1]) + form[-1])
    if node.kind == "power":
        base = values_of(node.parts[0], expression, n)
        exponent = constant_of(node.parts[1], expression)
        _require_room(len(n), (_greatest(base) - 1).bit_length() * exponent)
        return np.asarray(widened(base, _greatest(base) ** exponent + exponent) ** exponent)
    values, *others = (values_of(part, expression, n) for part in node.parts)
    if node.kind == "call":
        if values.min(initial=0) < 0:
            raise node.error("the primes are numbered from 0, and this number would be negative")
        return np.asarray(first_primes(_greatest(values) + 1)[values.astype(np.int64)])
    for other in others:
        if node.kind == "sum":
            values = widened(values, 2) + widened(other, 2)
        else:
            _require_room(len(n), _greatest(values).bit_length() + _greatest(other).bit_length())
            values = widened(values, _greatest(other)) * other
    return -values if node.kind == "negative" else values


def _greatest(values: Array) -> int:
    return int(np.abs(values).max(initial=1))


def _require_room(count: int, bits: int) -> None:
    """Refuse to compute `count` integers of this many bits if that is beyond the limits."""
    require(bits * 3 // 10, "decimal digits", "this index")
    require(count * (_LONG_STEPS + bits // 64) * (1 + bits // 64), "steps", "these indices")


def first_primes(count: int) -> Array:
    """Return at least the first `count` primes, by the sieve of Eratosthenes on the odd numbers.

    From m = 6, the m-th prime is below m (ln m + ln ln m) (Rosser and Schoenfeld).

    >>> first_primes(6)[:6]
    array([ 2,  3,  5,  7, 11, 13])
    """
    m = max(count, 6)
    end = m * math.ceil(math.log(m) + math.log(math.log(m)))
    require(2 * end, "steps", "listing these primes", "Ask for fewer terms")
    is_prime = np.ones(end // 2, bool)  # Entry i is for 2 i + 1, but entry 0 is for 2.
    for odd in range(3, math.isqrt(end) + 1, 2):
        if is_prime[odd // 2]:
            is_prime[odd * odd // 2 :: odd] = False
    return np.maximum(2 * np.flatnonzero(is_prime) + 1, 2)
