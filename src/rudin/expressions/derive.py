"""The interpreter of `derive`, which turns an expression into a new sequence."""

from collections.abc import Mapping
from functools import partial, reduce
from operator import add

from rudin.algebra.groups import Group
from rudin.algebra.integers import check_integer
from rudin.expressions.numbers import constant_of, form_of, has_sequence, values_of
from rudin.expressions.syntax import Expression, Node
from rudin.limits import budget, charge
from rudin.operations import derived
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.composed import Subsequence
from rudin.sequences.explore import BUDGET_HINT, BUDGET_SUBJECT

_STEPS_PER_INDEX = 2 * 10**6  # Building a small subsequence and adding it takes about this long.


@budget(BUDGET_SUBJECT, BUDGET_HINT)
def derive(expression: str, sequences: Mapping[str, SequenceLike]) -> Sequence:
    """Return the sequence that an expression defines in terms of other sequences.

    `T[a*n + b]` takes a progression, and `P[n, n]` a line of a plane. Sequences over one group
    add, subtract and take integer multiples. `pair(T, R)` is over the product of the groups,
    `recode(T, 0->1, 1->0)` replaces letters (a last argument like Z4 gives the group), and
    `base(T, 4)` changes the base. Two variables make a plane, with its axes in their
    alphabetical order.

    An index may also be a polynomial, or use `prime(n)`, where prime(0) is 2. The result then has
    terms, but no automaton.

    Args:
        expression: the text, which is parsed and never run as Python.
        sequences: what each name in it stands for.

    >>> thue_morse = {"T": "thue-morse"}
    >>> rudin.derive("T[2*n+1] - T", thue_morse)[:4]
    array([1, 1, 1, 1], dtype=uint8)
    >>> rudin.derive("T[n^2]", thue_morse)[:8]
    array([0, 1, 1, 0, 1, 1, 0, 1], dtype=uint8)
    """
    parsed = Expression(expression, sequences)
    index_count = sum(node.kind == "index" for node in parsed.root.walk())
    charge(0, ahead=index_count * _STEPS_PER_INDEX)
    return sequence_of(parsed.root, parsed)


def is_linear(expression: str, sequences: Mapping[str, Sequence]) -> bool:
    """Return whether every index in an expression is linear in the variables."""
    parsed = Expression(expression, sequences)
    indexed = (node for node in parsed.root.walk() if node.kind == "index")
    return all(form_of(index, parsed) for node in indexed for index in node.parts[1:])


def sequence_of(node: Node, expression: Expression) -> Sequence:
    """Return the sequence that a subexpression stands for."""
    if node.kind == "name" and node.text in expression.sequences:
        return expression.sequences[node.text]
    if node.kind in ("name", "call"):
        if node.kind == "name" or node.text not in _FUNCTIONS:
            raise expression.unknown(node)
        return _FUNCTIONS[node.text](node, expression)
    if not has_sequence(node, expression):
        form_of(node, expression)  # which finds a name that is unknown
        raise node.error("this is a number, and a sequence is needed")
    if node.kind not in _OPERATIONS:
        raise node.error("this makes no sequence; powers and comparisons of terms are for `total`")
    return _OPERATIONS[node.kind](node, expression)


def _sum(node: Node, expression: Expression) -> Sequence:
    """Add from left to right, since an integer is a group element only once it meets a sequence."""
    parts = [
        (sequence_of if has_sequence(part, expression) else constant_of)(part, expression)
        for part in node.parts
    ]
    total = reduce(add, parts)
    assert isinstance(total, Sequence)
    return total


def _product(node: Node, expression: Expression) -> Sequence:
    """Return an integer multiple of one sequence."""
    sequence_part, *others = (part for part in node.parts if has_sequence(part, expression))
    if others:
        raise node.error("one factor must be an integer: products of terms are for `total`")
    factor = 1
    for number in (part for part in node.parts if part is not sequence_part):
        factor = check_integer(factor * constant_of(number, expression), "a number")
    return factor * sequence_of(sequence_part, expression)


def _negative(node: Node, expression: Expression) -> Sequence:
    return -sequence_of(node.parts[0], expression)


def _along(node: Node, expression: Expression) -> Sequence:
    """Return the subsequence `u[indices]`, which has an automaton only if the indices
    are linear.
    """
    u, indices = sequence_of(node.parts[0], expression), node.parts[1:]
    forms = [form for index in indices if (form := form_of(index, expression))]
    if len(indices) != u.dimension:
        raise node.error(f"this sequence takes {u.dimension} index(es), not {len(indices)}")
    if len(forms) == len(indices):
        *slopes, start = zip(*forms, strict=True)
        return derived.affine(u, slopes or [(0,) * u.dimension], start)
    if len(expression.variables) > 1:
        raise node.error("beside an index that is not linear, there can be only one variable")
    return Subsequence(u, [partial(values_of, index, expression) for index in indices])


def _pair(node: Node, expression: Expression) -> Sequence:
    parts = [sequence_of(part, expression) for part in node.parts]
    return derived.paired(parts) if len(parts) > 1 else parts[0]


def _base(node: Node, expression: Expression) -> Sequence:
    if len(node.parts) != 2:
        raise node.error("this takes a sequence and a base, like base(T, 4)")
    return sequence_of(node.parts[0], expression).in_base(constant_of(node.parts[1], expression))


def _recode(node: Node, expression: Expression) -> Sequence:
    """Evaluate `recode(u, a->b, ..., group)`, in which the group may be left out."""
    (operand, *rules), coding, group = node.parts, dict[int, int](), None
    if rules and rules[-1].kind in ("name", "power"):
        last = rules.pop()
        group = Group("^".join(part.text for part in last.parts or [last]))
    for rule in rules:
        if rule.kind != "->":
            raise rule.error("a rule like 0->1 should come here")
        letter, image = (constant_of(part, expression) for part in rule.parts)
        if letter in coding:
            raise rule.error(f"the letter {letter} has two images")
        coding[letter] = image
    return sequence_of(operand, expression).recode(coding, group=group)


_FUNCTIONS = {"pair": _pair, "recode": _recode, "base": _base}
_OPERATIONS = {
    "sum": _sum,
    "product": _product,
    "negative": _negative,
    "index": _along,
    "tuple": _pair,
}
