"""Finding the formulas in a sentence. They are written as SymPy reads them, like 2*sqrt(5)/x^2.

A formula begins and ends with a word, and has only single letters and the `NAMES`. All else is
prose, so nothing reaches the output but what this grammar lists.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

FUNCTIONS = "exp", "log", "sin", "cos"
NAMES = (*FUNCTIONS, "sqrt", "conj", "psi", "gamma", "pi")
_RELATIONS = "=", "==", "!=", "<", ">", "<=", ">="
_WORDS = "aAIos"  # letters that are prose, a unit or a flag where they stand alone
_DEEPEST = 40  # brackets

_TOKEN = re.compile(
    r"(?P<space> ?)(?:(?P<number>\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:\.\.\.)?)"
    r"|(?P<times>(?<=\d)x(?=-?\d|Z\d))"
    r"|(?P<indexed>[zZ]\d+|(?:log|[A-Za-z])_(?:\d+|[a-z]\b))"
    rf"|(?P<name>(?:{'|'.join(NAMES)}|[A-Za-z])(?![\w]))"
    r"|(?P<sign>[<>=!]=|[-+*/^<>=,|()\[\]]))",
    re.ASCII,
)
_START = re.compile(r"(?:^|(?<=[\s(]))\S")
_END = re.compile(r"[.,;:)]*(?:\s|$)")


class Node(NamedTuple):
    """A leaf, which is a number, a name or a sign with its `text`; or a `kind` of joining some."""

    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""

    def leaves(self) -> Iterator["Node"]:
        """Its numbers, names and signs."""
        yield from (leaf for part in self.parts for leaf in part.leaves()) if self.parts else [self]

    def has(self, kind: str) -> bool:
        """Whether any part of it is of this kind."""
        return self.kind == kind or any(part.has(kind) for part in self.parts)


def pieces(sentence: str) -> Iterator[str | Node]:
    """The prose and the formulas of a sentence, in turn.

    >>> [x if isinstance(x, str) else x.kind for x in pieces("So x^2 is a root, as is 1/2.")]
    ['So ', 'power', ' is a root, as is ', 'fraction', '.']
    """
    done = 0
    for start in (word.start() for word in _START.finditer(sentence)):
        parser = _Parser(sentence, start)
        if start >= done and (found := parser.relation()) and _END.match(sentence, parser.at):
            text = sentence[start : parser.at]
            if text.lstrip("-") not in _WORDS and not re.fullmatch(r"[\d.,()]+", text):
                yield sentence[done:start]
                yield found
                done = parser.at
    yield sentence[done:]


def _row(*parts: Node) -> Node:
    joined = tuple(x for part in parts for x in (part.parts if part.kind == "row" else [part]))
    return joined[0] if len(joined) == 1 else Node("row", joined)


def _sign(text: str) -> Node:
    return Node("sign", text=text)


def _bare(node: Node) -> Node:
    """Without round brackets, where its place sets it apart."""
    return node.parts[1] if node.kind == "fence" and node.parts[0].text == "(" else node


def _begins_with_a_number(node: Node) -> bool:
    """Whether a factor needs a dot before it."""
    if node.kind == "power":
        return _begins_with_a_number(node.parts[0])
    return node.kind in ("number", "fraction")


class _Parser:
    """Each method reads as much as it can from `at` on, or gives None and leaves `at` as it was."""

    def __init__(self, text: str, at: int) -> None:
        self._text, self.at = text, at
        self._depth = 0

    def _next(self) -> re.Match[str] | None:
        return _TOKEN.match(self._text, self.at)

    def _operation(
        self, signs: tuple[str, ...], operand: Callable[[], Node | None]
    ) -> tuple[str, Node] | None:
        """One of these signs, with a space on both sides or on neither, and what follows it."""
        start, token = self.at, self._next()
        if token and (sign := token["sign"] or token["times"]) in signs:
            self.at = token.end()
            is_spaced = self._text.startswith(" ", self.at)
            if (is_spaced == bool(token["space"]) or sign == ",") and (found := operand()):
                return sign, found
        self.at = start
        return None

    def _chain(self, signs: tuple[str, ...], operand: Callable[[], Node | None]) -> Node | None:
        if (first := operand()) is None:
            return None
        parts = [first]
        while step := self._operation(signs, operand):
            parts += [_sign(step[0]), step[1]]
        return _row(*parts)

    def relation(self) -> Node | None:
        """Sums that are compared; or within brackets, listed."""
        return self._chain(_RELATIONS + (",",) * bool(self._depth), self._sum)

    def _sum(self) -> Node | None:
        return self._chain(("+", "-", "x"), self._signed)

    def _signed(self) -> Node | None:
        start, token = self.at, self._next()
        if not token or token["sign"] not in ("+", "-"):
            return self._product()
        self.at = token.end()
        if not self._text.startswith(" ", self.at) and (found := self._product()):
            return _row(Node("unary", (_sign(token["sign"]),)), found)
        self.at = start
        return None

    def _product(self) -> Node | None:
        found = self._power()
        while found and (step := self._operation(("*", "/"), self._power) or self._beside(found)):
            sign, factor = step
            if sign == "/":
                found = Node("fraction", (_bare(found), _bare(factor)))
            else:
                left, right = (
                    _bare(x) if _bare(x).kind == "fraction" else x for x in (found, factor)
                )
                found = _row(left, *[_sign("*")] * _begins_with_a_number(right), right)
        return found

    def _beside(self, left: Node) -> tuple[str, Node] | None:
        """A factor with no sign before it: in brackets, joined to a number, or a function."""
        token = self._next()
        if not token or not (name := token["name"] or token["indexed"]):
            return None
        is_a_function = name.startswith((*FUNCTIONS, "conj"))
        may_follow = self._depth or is_a_function or (left.kind == "number" and not token["space"])
        return ("*", found) if may_follow and (found := self._power()) else None

    def _power(self) -> Node | None:
        base = self._atom()
        if base and (step := self._operation(("^",), self._atom)):
            base = _bare(base) if _bare(base).kind == "root" else base
            return Node("power", (base, _bare(step[1])))
        return base

    def _atom(self) -> Node | None:
        if (token := self._next()) is None or token["times"]:
            return None
        if token["sign"]:
            return self._fenced()
        start, self.at = self.at, token.end()
        if token["number"]:
            digits, _, exponent = token["number"].partition("e")
            return _scientific(digits, exponent) if exponent else Node("number", text=digits)
        name = token["name"] or token["indexed"]
        argument = self._fenced() if self._text.startswith(("(", "["), self.at) else None
        if name not in ("sqrt", "conj"):
            head = Node("name", text=name) if token["name"] else _indexed(name)
            return Node("call", (head, argument)) if argument else head
        if argument := argument or (name == "conj" and self._atom()) or None:
            return Node("root" if name == "sqrt" else "bar", (_bare(argument),))
        self.at = start
        return None

    def _fenced(self) -> Node | None:
        start, token = self.at, self._next()
        closing = token and {"(": ")", "[": "]", "|": "|"}.get(token["sign"])
        if not token or not closing or self._depth >= _DEEPEST:
            return None
        self.at = token.end()
        self._depth += 1
        inner = self.relation()
        self._depth -= 1
        if inner and self._text.startswith(closing, self.at):
            self.at += 1
            return Node("fence", (_sign(token["sign"]), inner, _sign(closing)))
        self.at = start
        return None


def _scientific(digits: str, exponent: str) -> Node:
    power = Node("number", text="10"), Node("number", text=str(int(exponent.rstrip("."))))
    return Node("call", (Node("number", text=digits), _sign("x"), Node("power", power)))


def _indexed(name: str) -> Node:
    """z8 is a root of unity, Z8 a group, and log_2 or M_0 have an index."""
    head, index = name.split("_") if "_" in name else ({"z": "zeta", "Z": "ZZ"}[name[0]], name[1:])
    below = Node("number" if index.isdigit() else "name", text=index)
    return Node("index", (Node("name", text=head), below))
