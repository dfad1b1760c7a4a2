"""What the text around the rules of a morphism says: its name, its start letter, its first terms.

A few fixed forms are interpreted in full, such as Mathematica's `Nest` and Sage's `WordMorphism`.
From any other text only a start letter is taken, and the text is reported as uninterpreted.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rudin.errors import quoted
from rudin.formats.documents import Rules, Source, Span
from rudin.formats.text.arrows import Rule

RULE = "\0"  # Within a statement, this stands for each character of a rule.
WORD = re.compile(r"""[^\s,;|"'()\[\]{}]+""")
# A line with so many numbers beside the rules is a list of terms, and not an offset or a date.
_FEWEST_LISTED_TERMS = 6

_LETTER = r"""[\s:='"{\[(]*([-+]?\w+)"""
# How code and prose name the start letter. The first pattern that matches counts.
_SEEDS = (
    r"(?s)(?:Nest|SubstitutionSystem).*?,[\s{\"]*([-\w]+)[^\[\]&]*?,\s*\{?([0-9]{1,9}|\w+)\}?\s*\]",
    r"(?i)(\w+)-limiting\b",
    r"(?i)\b(\w+)-word\b",
    r"(?i)(?:fixed_point|start|begin|traject|orbit|seed|axiom|initial|first|iterat|image|appl|\^\{?"
    r"\\?(?:omega|infty|oo)\}?)\w*(?:\W+(?:with|from|at|of|to|on|is|by|the|letter|symbol|word|term"
    rf"|value|string|\w[(\[][01][)\]])(?!\w))*{_LETTER}(?![\w(]|\s[a-z]+ times)",
    r"""(?<!\w)\w(?:[(\[][01][)\]]|_\{?0\}?) *=[\s'"{]*([-+]?\w+)""",
)


def _form(template: str) -> re.Pattern[str]:
    """Compile a template in which spaces are optional, and capitals stand for these parts."""
    parts = {
        "RULES": r"\0[\0\s,]*+",
        "SEED": r"""(?:\{ (?:\{ )?"?[-\w]+"? \}(?: \})?|"\w")""",
        "COUNT": r"\w+",
        " ": r"\s*+",
    }
    for name, pattern in parts.items():
        template = template.replace(name, pattern)
    return re.compile(template)


_ONE_STEP = (
    r"(?:(?:Array)?Flatten\[ \#1? /\. \{ RULES\} (?:, 1 )?\]|StringReplace\[ \#1? , \{ RULES\} \])"
)
_ALL_ITERATES = (
    rf"(?:NestList\[ {_ONE_STEP} &?|SubstitutionSystem\[ \{{ RULES\}}) , SEED , COUNT \]"
)
_INTERPRETED_FORMS = [
    _form(template)
    for template in (
        rf"Nest\[ {_ONE_STEP} &? , SEED , COUNT \]",
        rf"Last @ {_ALL_ITERATES}|Last\[ {_ALL_ITERATES} \]|{_ALL_ITERATES}(?:\[\[-1\]\])?",
        r"SubstitutionSystem\[ \{ RULES\} , SEED , \{ COUNT \} \](?:\[\[-?1\]\])?",
        r"""WordMorphism\( ['"{] RULES['"}] \)(?:\.fixed_point\( ['"]?\w+['"]? \))?""",
        r"""\bmorphism\s+\w+(?= "RULES")""",
        r"(?i)\bcoding\b :?(?= \0)|(?<=\0)[\s,]*and(?= \0)",
        r"""(?i)\bstart(?:ing)?(?:\s+with|\s+from| [:=]) ['"]?[-+]?\w+['"]?(?=[\s,.]*(?:\0|$))""",
    )
]
_JOINED_ITERATES = _form(
    rf"(?:Flatten|StringJoin)(?:\[| @) {_ALL_ITERATES}|{_ALL_ITERATES} // Flatten"
)


class Statement(NamedTuple):
    """A sentence or a statement of code, with its rules replaced by the character `RULE`."""

    line: int
    start: int
    text: str


def statements_around(rules: list[Rule], text: str) -> Iterator[Statement]:
    """Yield the statements of a text. One ends at a semicolon or a line end outside brackets."""
    ends = [0, *(rule.end for rule in rules)]
    masked = "".join(
        text[end : rule.start] + RULE * (rule.end - rule.start)
        for end, rule in zip(ends, rules, strict=False)
    )
    masked += text[ends[-1] :] + "\n\n"
    line, start, depth = 1, 0, 0
    for mark in re.finditer(r"\n\s*\n|[][(){};\n]", masked):
        is_blank_line = len(mark[0]) > 1
        depth = 0 if is_blank_line else max(0, depth + (mark[0] in "([{") - (mark[0] in ")]}"))
        if depth == 0 and mark[0] not in ")]}":
            yield Statement(line, start, masked[start : mark.start()])
            line += text.count("\n", start, mark.end())
            start = mark.end()


def require_a_fixed_point(statement: Statement, source: Source) -> None:
    """Refuse the two common notations that use rules for something other than their fixed point."""
    if _JOINED_ITERATES.search(statement.text):
        raise source.error(
            statement.line,
            "this joins all the iterates of the morphism, which is not its fixed point. For the "
            "fixed point, give the rules alone. Otherwise give the terms.",
        )
    if re.search(r"\0\s*\}-transform\b", statement.text):
        raise source.error(
            statement.line,
            "these rules are applied once to another word. Give the morphism of that word, and "
            'then these rules as its coding, like "0->01 1->10 coding: 0->1 0, 1->0".',
        )


def interpret(statement: Statement, morphism: Rules, source: Source) -> list[Span]:
    """Add to a morphism what a statement says of it, and return the spans that were interpreted."""
    text = statement.text
    matches = [match for form in _INTERPRETED_FORMS for match in form.finditer(text)]
    spans = [(statement.start + x.start(), statement.start + x.end()) for x in matches]
    name = re.match(r"\s*(\w+) *:?= *(?=[^=]*\0|Nest)", text)
    if name and not morphism.name:
        morphism.name = name[1]
    _take_seed(statement, morphism, source)
    if _take_first_terms(statement, morphism, source):
        return [(statement.start, statement.start + len(text))]
    return spans


def _take_first_terms(statement: Statement, morphism: Rules, source: Source) -> bool:
    """Keep a statement that is only a word, to compare it with the fixed point. Say if it was."""
    letters = {*morphism.images, *(term for code in morphism.coding.values() for term in code)}
    rest = statement.text.replace(RULE, " ")
    if re.search(r"[(\[]", rest):
        return False
    pieces = WORD.findall(rest.rstrip(". "))
    word = [a for piece in pieces for a in ([piece] if piece in letters else piece)]
    if word and set(word) <= letters:
        if RULE in statement.text:
            message = f"{quoted(rest.strip())} belongs to no rule. Correct the rules."
            raise source.error(statement.line, message)
        morphism.shown.append(word)
        return True
    are_numbers = all(re.fullmatch(r"-?[0-9]+", piece) for piece in pieces)
    if are_numbers and len(pieces) >= _FEWEST_LISTED_TERMS and RULE not in statement.text:
        morphism.listed_terms.append(pieces)
        return True
    return False


def _take_seed(statement: Statement, morphism: Rules, source: Source) -> None:
    for pattern in _SEEDS:
        is_mathematica = pattern is _SEEDS[0]
        for match in re.finditer(pattern, statement.text):
            named = match[1]
            is_word = named in morphism.images or set(named) <= set(morphism.images)
            if not (is_mathematica or is_word or named.isdigit()):
                continue
            seed = named if named in morphism.images else named[0]
            if morphism.seed not in (None, seed):
                message = f"this starts from {quoted(seed)}, and a line above from another letter."
                raise source.error(statement.line, f"{message} Keep one.")
            morphism.seed = seed
            morphism.steps = int(match[2]) if is_mathematica and match[2].isdigit() else None
            return
