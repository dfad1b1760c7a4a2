"""The small language of `rudin derive`. It is parsed, and never given to Python.

sum     = product {("+" | "-") product}
product = signed {["*"] signed}
signed  = ("+" | "-") signed | indexed
indexed = atom {"[" sum {"," sum} "]"} ["^" signed]
atom    = integer | name | "(" sum {"," sum} ")" | function "(" arguments ")"
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rudin.algebra.groups import Group
from rudin.algebra.integers import exact, integer, parse_integer
from rudin.errors import InputError, quoted, suggestion
from rudin.sequences import derived
from rudin.sequences.base import Sequence, sequence

_TOKEN = re.compile(r"\s*(?:([0-9][0-9_]*(?:e[0-9]+)?)|([^\W\d]\w*)|(->|\*\*|[-+*^,()\[\]])|(\S))")
_FUNCTIONS = ("pair", "recode", "base")
_DEEPEST = 50


class _Token(NamedTuple):
    kind: str  # "integer", "name", "end", or the mark itself
    text: str
    column: int


@dataclass(frozen=True)
class _Form:
    """An index: a constant, and then a coefficient for each variable."""

    numbers: tuple[int, ...]

    @property
    def constant(self) -> int | None:
        """Its value, if it has no variable."""
        return None if any(self.numbers[1:]) else self.numbers[0]


_Value = _Form | Sequence


def derive(expression: str, sequences: Mapping[str, Sequence]) -> Sequence:
    """The sequence that an expression makes of named ones.

    `T[a*n + b]` takes a progression, and `P[n, n]` a line of a plane. Sequences over one group
    add, subtract and take integer multiples. `pair(T, R)` is over the product of the groups,
    `recode(T, 0->1, 1->0)` replaces letters (a last argument like Z4 gives the group), and
    `base(T, 4)` changes the base. Two variables make a plane, with its axes in their
    alphabetical order.

    >>> rudin.derive("T[2*n+1] - T", {"T": rudin.load("thue-morse")})[:4]
    array([1, 1, 1, 1], dtype=uint8)
    """
    for name, u in sequences.items():
        sequence(u)
        if not re.fullmatch(r"[^\W\d]\w*", name) or name in _FUNCTIONS:
            raise InputError(f"{quoted(name)} cannot name a sequence. Use a word like T or u1.")
    return _Parser(expression, sequences).whole()


class _Parser:
    """Recursive descent. Each method reads one rule of the grammar and gives its value."""

    def __init__(self, text: str, sequences: Mapping[str, Sequence]) -> None:
        self._sequences, self._at, self._depth = sequences, 0, 0
        self._tokens = [
            _token(match) for match in _TOKEN.finditer(text.replace("\u2212", "-").rstrip())
        ]
        self._tokens.append(_Token("end", "the end", len(text) + 1))
        inside, variables = 0, set()
        for token in self._tokens:
            inside += (token.kind == "[") - (token.kind == "]")
            if inside and token.kind == "name" and token.text not in sequences:
                variables.add(token.text)
        self._variables = sorted(variables) or ["n"]

    def whole(self) -> Sequence:
        """The value of all the text."""
        first, value = self._next, self._sum()
        self._expect("end")
        return self._sequence(value, first)

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self, *kinds: str) -> _Token | None:
        if self._next.kind not in kinds:
            return None
        self._at += 1
        return self._tokens[self._at - 1]

    def _expect(self, kind: str) -> _Token:
        if (token := self._take(kind)) is None:
            wanted = {"end": "an operator or the end", "name": "a name"}.get(kind, quoted(kind))
            raise _error(self._next, f"{wanted} should come here")
        return token

    def _constant(self, value: int) -> _Form:
        return _Form((integer(value, "a number"),) + (0,) * len(self._variables))

    def _sequence(self, value: _Value, token: _Token) -> Sequence:
        if isinstance(value, _Form):
            raise _error(token, "this is a number, and a sequence is needed")
        return value

    def _integer(self, value: _Value, token: _Token) -> int:
        if not isinstance(value, _Form) or value.constant is None:
            raise _error(token, "a plain integer is needed here")
        return value.constant

    def _sum(self) -> _Value:
        value = self._product()
        while token := self._take("+", "-"):
            other = self._product()
            value = self._plus(value, other if token.kind == "+" else self._times(-1, other), token)
        return value

    def _plus(self, a: _Value, b: _Value, token: _Token) -> _Value:
        if isinstance(a, _Form) and isinstance(b, _Form):
            return _Form(tuple(x + y for x, y in zip(a.numbers, b.numbers, strict=True)))
        if isinstance(a, _Form):
            a, b = b, a
        return self._sequence(a, token) + (self._integer(b, token) if isinstance(b, _Form) else b)

    def _times(self, factor: int, value: _Value) -> _Value:
        if isinstance(value, _Form):
            return _Form(tuple(integer(factor * x, "a number") for x in value.numbers))
        return factor * value

    def _product(self) -> _Value:
        value = self._signed()
        # The star may be left out after an integer, as in 3n.
        while self._next.kind == "*" or (
            self._tokens[self._at - 1].kind == "integer" and self._next.kind in ("name", "(")
        ):
            token = self._take("*") or self._next
            other = self._signed()
            if isinstance(other, _Form) and other.constant is not None:
                value, other = other, value
            if not isinstance(value, _Form) or value.constant is None:
                raise _error(
                    token, "one factor must be an integer: other products have no automaton here"
                )
            value = self._times(value.constant, other)
        return value

    def _signed(self) -> _Value:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise _error(self._next, f"the expression nests more than {_DEEPEST} deep")
        sign = self._take("+", "-")
        value = self._signed() if sign else self._indexed()
        self._depth -= 1
        return self._times(-1, value) if sign and sign.kind == "-" else value

    def _indexed(self) -> _Value:
        value = self._atom()
        while token := self._take("["):
            value = self._along(self._sequence(value, token), self._list("]"), token)
        if token := self._take("^", "**"):
            base, exponent = self._integer(value, token), self._integer(self._signed(), token)
            size = parse_integer(f"{exact(abs(base))}^{exact(exponent)}")
            value = self._constant(-size if base < 0 and exponent % 2 else size)
        return value

    def _along(self, u: Sequence, indices: list[_Value], token: _Token) -> Sequence:
        forms = [index.numbers for index in indices if isinstance(index, _Form)]
        if len(forms) < len(indices):
            raise _error(token, "an index is like 3*n + 1, and holds no sequence")
        if len(forms) != u.dimension:
            raise _error(token, f"this sequence takes {u.dimension} index(es), not {len(forms)}")
        start, *slopes = zip(*forms, strict=True)
        return derived.affine(u, slopes, start)

    def _list(self, closing: str) -> list[_Value]:
        values = [self._sum()]
        while self._take(","):
            values.append(self._sum())
        self._expect(closing)
        return values

    def _atom(self) -> _Value:
        if token := self._take("integer"):
            return self._constant(parse_integer(token.text))
        if token := self._take("("):
            return self._tuple(token)
        if (token := self._take("name")) is None:
            raise _error(self._next, "a name, a number or a bracket should come here")
        if token.text in self._sequences:
            return self._sequences[token.text]
        if token.text in _FUNCTIONS:
            self._expect("(")
            return {"pair": self._tuple, "recode": self._recode, "base": self._base}[token.text](
                token
            )
        if token.text in self._variables and self._next.kind not in ("[", "("):
            return _Form((0, *(int(name == token.text) for name in self._variables)))
        hint = suggestion(token.text, [*self._sequences, *_FUNCTIONS])
        raise _error(
            token, f"no sequence has this name; give it with --let {token.text}=SEQUENCE", hint
        )

    def _tuple(self, token: _Token) -> _Value:
        values = self._list(")")
        return (
            values[0]
            if len(values) == 1
            else derived.paired(self._sequence(v, token) for v in values)
        )

    def _base(self, token: _Token) -> Sequence:
        u = self._sequence(self._sum(), token)
        self._expect(",")
        base = self._integer(self._sum(), token)
        self._expect(")")
        return u.in_base(base)

    def _recode(self, token: _Token) -> Sequence:
        u, coding, group = self._sequence(self._sum(), token), dict[int, int](), None
        while group is None and self._take(","):
            if name := self._take("name"):
                group = Group(
                    name.text + (f"^{self._expect('integer').text}" if self._take("^") else "")
                )
                continue
            letter, arrow = self._integer(self._sum(), token), self._expect("->")
            if letter in coding:
                raise _error(arrow, f"the letter {letter} has two images")
            coding[letter] = self._integer(self._sum(), arrow)
        self._expect(")")
        return u.recode(coding, group=group)


def _token(match: re.Match[str]) -> _Token:
    group = match.lastindex or 0
    token = _Token(
        ("integer", "name", match[3], "")[group - 1], match[group], match.start(group) + 1
    )
    if not token.kind:
        raise _error(token, "this character has no meaning")
    return token


def _error(token: _Token, message: str, hint: str = "") -> InputError:
    shown = token.text if token.kind == "end" else quoted(token.text)
    return InputError(f"in the expression at column {token.column}, {shown}: {message}.{hint}")
