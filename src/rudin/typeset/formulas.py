"""A parser for the formulas in rudin's sentences, such as `2*sqrt(5)/x^2`.

Formulas are written as SymPy reads them. The only names are single letters, letters with an index,
and those in `NAMES`. The parser produces a tree for layout, and nothing is ever evaluated.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

FUNCTIONS = "exp", "log", "sin", "cos"
NAMES = (*FUNCTIONS, "sqrt", "conj", "psi", "gamma", "pi")
_RELATIONS = "=", "==", "!=", "<", ">", "<=", ">=", ","
_CLOSING_BRACKETS = {"(": ")", "[": "]", "|": "|"}
_MAX_DEPTH = 40  # of nested brackets, which keeps the recursion far from Python's limit

_TOKEN = re.compile(
    r" *(?:(?P<number>\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:\.\.\.)?)"
    r"|(?P<times>(?<=\d)x(?=-?\d|Z\d))"  # as in 64x64 and Z2xZ4
    r"|(?P<indexed>[zZ]\d+|(?:log|[A-Za-z])_(?:\d+|[a-z]\b))"
    rf"|(?P<name>(?:{'|'.join(NAMES)}|[A-Za-z])(?![\w]))"
    r"|(?P<sign>[<>=!]=|[-+*/^<>=,|()\[\]]))",
    re.ASCII,
)


class Formula(NamedTuple):
    """A node of the syntax tree.

    Attributes:
        kind: "number", "name" or "sign" for a leaf. Otherwise "row", "unary", "fence", "call",
            "fraction", "power", "index", "root" or "bar".
        parts: the children.
        text: the text of a leaf.
    """

    kind: str
    parts: tuple["Formula", ...] = ()
    text: str = ""

    def leaves(self) -> Iterator["Formula"]:
        """Yield the numbers, names and signs, from left to right."""
        if not self.parts:
            yield self
        for part in self.parts:
            yield from part.leaves()

    def contains(self, kind: str) -> bool:
        """Return whether this node or one of its descendants is of the given kind."""
        return self.kind == kind or any(part.contains(kind) for part in self.parts)


def parse_formula(text: str) -> Formula | None:
    """Return the syntax tree of a formula, or None unless the whole text fits the grammar.

    >>> parse_formula("(x + 1)^2").kind, parse_formula("x +")
    ('power', None)
    """
    parser = _Parser(text)
    tree = parser.relation()
    return tree if parser.position == len(text) else None


def _row(*parts: Formula) -> Formula:
    """Return some nodes side by side, without nesting one row in another."""
    flat = tuple(node for part in parts for node in (part.parts if part.kind == "row" else [part]))
    return flat[0] if len(flat) == 1 else Formula("row", flat)


def _sign(text: str) -> Formula:
    return Formula("sign", text=text)


def _without_parentheses(node: Formula) -> Formula:
    """Remove the outer parentheses, for a place such as a numerator that needs none."""
    return node.parts[1] if node.kind == "fence" and node.parts[0].text == "(" else node


def _begins_with_a_number(node: Formula) -> bool:
    """Return whether a factor needs a multiplication dot before it."""
    if node.kind == "power":
        return _begins_with_a_number(node.parts[0])
    return node.kind in ("number", "fraction")


def _product_of(left: Formula, right: Formula) -> Formula:
    left, right = (
        inner if (inner := _without_parentheses(factor)).kind == "fraction" else factor
        for factor in (left, right)
    )
    return _row(left, _sign("*"), right) if _begins_with_a_number(right) else _row(left, right)


class _Parser:
    """A recursive descent parser.

    Each method reads as much as it can from `position` on. If it can read nothing, it returns None
    and leaves `position` unchanged.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self.position = 0
        self._depth = 0

    def _next_token(self) -> re.Match[str] | None:
        return _TOKEN.match(self._text, self.position)

    def _operation(
        self, signs: tuple[str, ...], read_operand: Callable[[], Formula | None]
    ) -> tuple[str, Formula] | None:
        """Read one of the given signs and the operand after it."""
        start, token = self.position, self._next_token()
        if token and (sign := token["sign"] or token["times"]) in signs:
            self.position = token.end()
            if operand := read_operand():
                return sign, operand
        self.position = start
        return None

    def _chain(
        self, signs: tuple[str, ...], read_operand: Callable[[], Formula | None]
    ) -> Formula | None:
        """Read one or more operands, separated by the given signs."""
        if (first := read_operand()) is None:
            return None
        parts = [first]
        while operation := self._operation(signs, read_operand):
            sign, operand = operation
            parts += [_sign(sign), operand]
        return _row(*parts)

    def relation(self) -> Formula | None:
        """Read sums that are compared with each other, or listed with commas."""
        return self._chain(_RELATIONS, self._sum)

    def _sum(self) -> Formula | None:
        return self._chain(("+", "-", "x"), self._signed_product)

    def _signed_product(self) -> Formula | None:
        if operation := self._operation(("+", "-"), self._product):
            sign, operand = operation
            return _row(Formula("unary", (_sign(sign),)), operand)
        return self._product()

    def _product(self) -> Formula | None:
        product = self._power()
        while product and (step := self._operation(("*", "/"), self._power) or self._juxtaposed()):
            sign, factor = step
            if sign == "/":
                product = Formula("fraction", tuple(map(_without_parentheses, (product, factor))))
            else:
                product = _product_of(product, factor)
        return product

    def _juxtaposed(self) -> tuple[str, Formula] | None:
        """Read a factor that has no sign before it, as in `2 pi i`."""
        token = self._next_token()
        if token and not token["sign"] and (factor := self._power()):
            return "*", factor
        return None

    def _power(self) -> Formula | None:
        base = self._atom()
        if base and (operation := self._operation(("^",), self._atom)):
            if _without_parentheses(base).kind == "root":
                base = _without_parentheses(base)
            return Formula("power", (base, _without_parentheses(operation[1])))
        return base

    def _atom(self) -> Formula | None:
        """Read a number, a name with its argument if it has one, or something in brackets."""
        if (token := self._next_token()) is None or token["times"]:
            return None
        if token["sign"]:
            return self._bracketed()
        start, self.position = self.position, token.end()
        if token["number"]:
            digits, _, exponent = token["number"].partition("e")
            return _scientific(digits, exponent) if exponent else Formula("number", text=digits)
        name = token["name"] or token["indexed"]
        argument = self._bracketed() if self._text.startswith(("(", "["), self.position) else None
        if name not in ("sqrt", "conj"):
            head = Formula("name", text=name) if token["name"] else _indexed(name)
            return Formula("call", (head, argument)) if argument else head
        if argument is None and name == "conj":
            argument = self._atom()
        if argument:
            return Formula("root" if name == "sqrt" else "bar", (_without_parentheses(argument),))
        self.position = start
        return None

    def _bracketed(self) -> Formula | None:
        start, token = self.position, self._next_token()
        if not token or token["sign"] not in _CLOSING_BRACKETS or self._depth >= _MAX_DEPTH:
            return None
        closing = _CLOSING_BRACKETS[token["sign"]]
        self.position = token.end()
        self._depth += 1
        inner = self.relation()
        self._depth -= 1
        if inner and self._text.startswith(closing, self.position):
            self.position += 1
            return Formula("fence", (_sign(token["sign"]), inner, _sign(closing)))
        self.position = start
        return None


def _scientific(digits: str, exponent: str) -> Formula:
    """Return a number such as 6.89e-7 as a multiple of a power of ten."""
    power = Formula("number", text="10"), Formula("number", text=str(int(exponent.rstrip("."))))
    return Formula("call", (Formula("number", text=digits), _sign("x"), Formula("power", power)))


def _indexed(name: str) -> Formula:
    """Return a name with a subscript: the root of unity z8, the group Z8, or one like log_2."""
    head, index = name.split("_") if "_" in name else ({"z": "zeta", "Z": "ZZ"}[name[0]], name[1:])
    subscript = Formula("number" if index.isdigit() else "name", text=index)
    return Formula("index", (Formula("name", text=head), subscript))
