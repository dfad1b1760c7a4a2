"""What a reader may pass over. Every reader asks here, and nowhere else is text dropped.

Only comments, and prose or whole statements that cannot change the data, may be passed over. An
operator, a scale factor, a further row or any other token that touches the data is used or refused.
"""

import re
from collections.abc import Collection
from itertools import filterfalse

from rudin.errors import InputError, quoted
from rudin.formats.documents import Source

_NEAR = 300  # characters; what touches the data shows within so many
_OPERATOR = r"[-+*/^@\\!~<\u00d7\u00b7\u2297\u2020]"
# Words that make another sequence of the data, if they govern it in its own clause.
_DERIVED = (
    r"\b(?:(?:positions?|indices|differences|sums|lengths|runs|complement|reversal|reverse|inverse"
    r"|negative|transpose|transform|number) (?:of|in)|image of (?:A[0-9]|the))"
    r"(?:(?!\b(?:is|are)\b)[^.:;=\n])*"
)
_CHANGES_WHAT_FOLLOWS = re.compile(
    rf"(?i)(?:(?<![-<*=\\]){_OPERATOR}(?<!<-)|\\(?:cdot|times|otimes)|\\frac(?:\{{[^$&]*\}}){{2}}"
    rf"|\bfor \w+ in|{_DERIVED})(?:[ $]|\\left.)*\Z"
)
_CHANGES_WHAT_PRECEDES = re.compile(
    r"(?i)\[(?![-+0-9. ]+[, ][-+0-9., ]+\])|\.(?!tolist\b|astype\b|copy\b|fixed_point\b)[a-z*/^']"
    r"|(?:[ $]|\\right.)*(?:[-+*/^@>&|=\u00d7\u00b7\u2297\u2020](?![-*=/ ]* [a-z]{2,} [a-z])"
    r"(?<!/(?=[/*]))(?<!//)[>= ]*\S|\u2020|% *[0-9]+ *(?:[;)]|$)|%[>*%]"
    r"|// *(?:[0-9]+|(?-i:(?!(?:Matrix|Table)Form)(?:Reverse|Rest|Differences|Accumulate|Abs))) *$"
    r"|\\(?:cdot|times|otimes|[bp]?mod)\b"
    r"|[,(]? *(?:read |taken )?(?:mod(?:ulo)?|plus|minus|times)\b"
    r"|[^.;\n]*\b(?:reversed|replac\w+|omitt\w+|delet\w+|dropp\w+)\b)",
    re.MULTILINE,
)
_ASSIGNED = re.compile(
    r"(?:^|[\s>:;])(\w{1,99})(?:[\[({][^=]{0,99})? {0,9}(?:[-+*/%^:]?=|<-)\s*[^\s=]"
)
_IN_PLACE = re.compile(
    r"\b(\w{1,99})\.(?:sort|reverse|append|extend|insert|pop|remove|resize|fill|put|swap|rescale"
    r"|set|add|permute)\w*\(|(?:shuffle|fill_diagonal|AppendTo|PrependTo|Add|Append|Sort|!)[\[(](\w+)"
)
_ARITHMETIC = re.compile(rf"^{_OPERATOR} *[(0-9]|[0-9)] *(?:[*/^+]|\*\*) *(?:[(0-9]|$)|^[*/^] *f")
# The functions that build a fixed point or show it, and those that a user has defined.
_BUILDING = re.compile(
    r"Nest(?:List)?|(?:Array)?Flatten|SubstitutionSystem|(?:String)?Replace(?:All)?|Function|Take"
    r"|StringJoin|Characters|First|Last|Module|With|Block|Print|\w+(?:Plot|Form)|print|show|[^\W\d]"
)
# A line of numbers alone; or two that each end in two numbers, as rows with labels do.
_ROWS_BELOW = re.compile(
    r"\n[ \t]*+[-+0-9][-+0-9 \t,;]*+$|(?:\n.*[0-9][ \t,;]++[-+]?[0-9]++[ \t]*+$){2}", re.MULTILINE
)
_DATE = re.compile(r"[0-9]+/[0-9]+/[0-9]+")


def require_untouched(source: Source, line: int, start: int, end: int) -> None:
    """Refuse data at text[start:end] that an operator or a phrase on its line would change."""
    before = source.text[max(start - _NEAR, 0) : start].rpartition("\n")[2]
    after = source.text[end : end + _NEAR].partition("\n")[0]
    if found := _CHANGES_WHAT_FOLLOWS.search(before) or _CHANGES_WHAT_PRECEDES.match(after):
        raise unevaluated(found[0].strip(), line, source)


def require_no_rows_within(source: Source, line: int, text: str) -> None:
    """Refuse prose that has lines of numbers, which brackets have joined to its first line."""
    if _ROWS_BELOW.search(text):
        raise source.error(line, "these brackets hold both rows and other text. Remove that.")


def require_known_calls(statement: str, line: int, source: Source) -> tuple[int, int]:
    """Where the rules stand, with the code around them, which must only build their fixed point.

    The rules are blotted out with NUL. Mathematica's Nest may stand without any.
    """
    inner = re.search(r"\0(?:.*\0)?|(?:Nest\w*|SubstitutionSystem)\[", statement, re.DOTALL)
    (first, end), opened = inner.span() if inner else (0, 0), list[int]()
    for mark in re.finditer(r"(?<![\w.])[\w.]*['\"]?[\[({]|[])}]", statement):
        if mark[0] not in ")]}":
            opened.append(mark.start())
        elif opened:
            start = opened.pop()
            first = start if start <= first < mark.end() else first
            end = mark.end() if start < end <= mark.end() else end
    code = re.sub(r"\b[a-z] ?- ?1\]|[{,] *-(?=[0-9])|/[.@]", " ", statement[first:end])
    if re.match(r"[\w.]+[\[(]", code):
        called = re.findall(r"(\w+)(?:\[|\((?=[\w.]+\())", code)
        called += re.findall(r"// *(\w+)", statement[end:])
        called += re.findall(r"\b[0-9][0-9.]*(?= *\Z)", statement[:first])  # a factor
        for text in [*filterfalse(_BUILDING.fullmatch, called), *re.findall(r"[-+*/^]|\[\[", code)]:
            raise unevaluated(text, line, source)
    first -= len(
        re.split(r"(?=(?:(?:First|Last|Flatten) *@ *)*$)", statement[:first], maxsplit=1)[1]
    )
    prefix = re.match(
        r"""(?:['"]|\.fixed_point\(.*?\)|\[:[0-9]+\]|\[\[-?1\]\])*""", statement[end:]
    )
    return first, end + (prefix.end() if prefix else 0)


def pass_over(source: Source, line: int, text: str, names: Collection[str] = ()) -> None:
    """Leave out prose or a whole statement, unless it may change the data, which has `names`."""
    text = text[: 3 * _NEAR].strip()
    changed = [change[1] or change[2] for change in _IN_PLACE.finditer(text)]
    for name in filter(names.__contains__, changed + _ASSIGNED.findall(text)):
        raise source.error(
            line, f"this changes {quoted(name)}, and rudin runs no code. Give the result."
        )
    bare = _DATE.sub("", re.sub(r"[^\W\d]+\(", "f(", re.sub(r"(?<=[0-9.])e[-+]?", "", text)))
    if _ARITHMETIC.search(bare) and not re.search(r"[^\W\d](?!\()", bare):
        raise unevaluated(text, line, source)
    source.skipped.append(source.place(line))


def unevaluated(text: str, line: int, source: Source) -> InputError:
    """The error for an operator or a function that touches the data."""
    return source.error(
        line, f"{quoted(text)} may change the data, and rudin runs no code. Give the result."
    )
