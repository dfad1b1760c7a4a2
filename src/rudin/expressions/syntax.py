"""The parser for the expressions of `derive` and `total`. This is its grammar.

compared = sum [("==" | "!=" | "->") sum]
sum      = product {("+" | "-") product}
product  = signed {["*" | "/"] signed}
signed   = ("+" | "-") signed | indexed
indexed  = atom {"[" list "]"} ["^" signed]
atom     = integer | name ["(" list ")"] | "(" list ")"
list     = compared {"," compared}
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from rudin.errors import InputError, quoted, suggestion
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence

_TOKEN = re.compile(
    r"\s*(?:([0-9][0-9_]*(?:e[0-9]+)?)|([^\W\d]\w*)|(->|\*\*|[=!]=|[-+*/^,()\[\]])|(\S))"
)
_RESERVED = ("pair", "recode", "base")
FUNCTIONS = (*_RESERVED, "conj", "prime")
_MAX_DEPTH = 50  # of nested brackets and signs, which keeps within Python's recursion limit


class _Token(NamedTuple):
    kind: str  # "integer", "name", "end", or the mark itself
    text: str
    column: int

    def error(self, message: str, hint: str = "") -> InputError:
        shown = self.text if self.kind == "end" else quoted(self.text)
        return InputError(f"in the expression at column {self.column}, {shown}: {message}.{hint}")


@dataclass(frozen=True)
class Node:
    """A part of an expression, with the token that an error points to.

    Its `kind` is "integer", "name", "call", "tuple", "index", "negative", "sum", "product",
    "reciprocal", "power", "==", "!=" or "->".
    The `parts` of an index begin with what is indexed.
    """

    kind: str
    token: _Token
    parts: tuple["Node", ...] = ()

    @property
    def text(self) -> str:
        """An integer's digits, or the name of a sequence, a variable or a function."""
        return self.token.text

    def error(self, message: str, hint: str = "") -> InputError:
        """Return an error that points to this place in the expression."""
        return self.token.error(message, hint)

    def walk(self) -> Iterator["Node"]:
        """Yield this node and all its descendants."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def only_argument(self) -> "Node":
        """Return the argument of a function call, which must have exactly one."""
        if len(self.parts) != 1:
            raise self.error(f"this takes one argument, not {len(self.parts)}")
        return self.parts[0]


class Expression:
    """The tree of a text, with the sequences that it may name, and its variables in order.

    A variable is any other name within an index.

    >>> Expression("T[n + 2r]", {"T": "thue-morse"}).variables
    ['n', 'r']
    """

    def __init__(self, text: str, sequences: Mapping[str, SequenceLike]) -> None:
        if not isinstance(text, str):
            raise InputError("an expression is a text, like 'T[2*n+1]'.")
        for name in sequences:
            if not re.fullmatch(r"[^\W\d]\w*", name) or name in _RESERVED:
                raise InputError(f"{quoted(name)} cannot name a sequence. Use a word like T or u1.")
        self.sequences = {name: to_sequence(u) for name, u in sequences.items()}
        self.root = _Parser(text).parse()
        indices = (
            index for node in self.root.walk() if node.kind == "index" for index in node.parts[1:]
        )
        names = {node.text for index in indices for node in index.walk() if node.kind == "name"}
        self.variables = sorted(names - set(sequences))

    def unknown(self, node: Node) -> InputError:
        """Return the error for a name that is undefined, or a function that cannot be used here."""
        if node.kind == "call" and node.text in self.sequences:
            return node.error(f"an index goes in square brackets, like {node.text}[n]")
        hint = suggestion(node.text, [*self.sequences, *FUNCTIONS])
        if node.kind == "call":
            known = node.text in FUNCTIONS
            return node.error("this function has no meaning here", "" if known else hint)
        return node.error(
            f"no sequence has this name; give it with --let {node.text}=SEQUENCE, as in: "
            'rudin total "T[3*n]" --let T=thue-morse --length 100',
            hint,
        )


class _Parser:
    """Recursive descent. Each method reads one rule of the grammar."""

    def __init__(self, text: str) -> None:
        self._position, self._depth = 0, 0
        self._tokens = list(map(_token, _TOKEN.finditer(_without_superscripts(text).rstrip())))
        self._tokens.append(_Token("end", "the end", len(text) + 1))

    def parse(self) -> Node:
        """Return the syntax tree of the whole text."""
        root = self._compared()
        self._expect("end")
        return root

    @property
    def _next(self) -> _Token:
        return self._tokens[self._position]

    def _take(self, *kinds: str) -> _Token | None:
        """Consume and return the next token if it is of one of these kinds, and else
        return None.
        """
        if self._next.kind not in kinds:
            return None
        self._position += 1
        return self._tokens[self._position - 1]

    def _expect(self, kind: str) -> None:
        if self._take(kind) is None:
            wanted = "an operator or the end" if kind == "end" else quoted(kind)
            raise self._next.error(f"{wanted} should come here")

    def _deeper(self) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise self._next.error(f"the expression nests more than {_MAX_DEPTH} deep")

    def _compared(self) -> Node:
        left, token = self._sum(), self._take("==", "!=", "->")
        return Node(token.kind, token, (left, self._sum())) if token else left

    def _sum(self) -> Node:
        parts, first = [self._product()], self._next
        while token := self._take("+", "-"):
            part = self._product()
            parts.append(part if token.kind == "+" else Node("negative", token, (part,)))
        return Node("sum", first, tuple(parts)) if len(parts) > 1 else parts[0]

    def _product(self) -> Node:
        parts, first = [self._signed()], self._next
        # The star may be left out after an integer, as in 3n.
        while (mark := self._take("*", "/")) or (
            self._tokens[self._position - 1].kind == "integer" and self._next.kind in ("name", "(")
        ):
            part = self._signed()
            parts.append(Node("reciprocal", mark, (part,)) if mark and mark.kind == "/" else part)
        return Node("product", first, tuple(parts)) if len(parts) > 1 else parts[0]

    def _signed(self) -> Node:
        depth = self._depth
        self._deeper()
        sign = self._take("+", "-")
        node = self._signed() if sign else self._indexed()
        self._depth = depth
        return Node("negative", sign, (node,)) if sign and sign.kind == "-" else node

    def _indexed(self) -> Node:
        node = self._atom()
        while token := self._take("["):
            if node.kind == "index":
                self._deeper()
            node = Node("index", token, (node, *self._list("]")))
        if token := self._take("^", "**"):
            node = Node("power", token, (node, self._signed()))
        return node

    def _list(self, closing: str) -> tuple[Node, ...]:
        nodes = [self._compared()]
        while self._take(","):
            nodes.append(self._compared())
        self._expect(closing)
        return tuple(nodes)

    def _atom(self) -> Node:
        if (token := self._take("integer", "name", "(")) is None:
            raise self._next.error("a name, a number or a bracket should come here")
        if token.kind == "(":
            nodes = self._list(")")
            return Node("tuple", token, nodes) if len(nodes) > 1 else nodes[0]
        if token.kind == "name" and self._take("("):
            return Node("call", token, self._list(")"))
        return Node(token.kind, token)


def _without_superscripts(text: str) -> str:
    """Rewrite superscripts as powers, which Unicode would otherwise count as letters of a name."""
    parts = []
    for form, characters in groupby(text, lambda c: unicodedata.decomposition(c).partition(" ")[0]):
        run = "".join(characters)
        if form == "<fraction>":
            raise InputError(f"in the expression, {quoted(run)} is no integer.")
        parts.append(f"^({unicodedata.normalize('NFKC', run)})" if form == "<super>" else run)
    return "".join(parts).replace("\u2212", "-")


def _token(match: re.Match[str]) -> _Token:
    group = match.lastindex or 0
    kind = ("integer", "name", match[3], "")[group - 1]
    token = _Token(kind, match[group], match.start(group) + 1)
    if not token.kind:
        hint = " Compare with ==." if token.text == "=" else ""
        raise token.error("this character has no meaning", hint)
    return token
