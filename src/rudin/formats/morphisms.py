"""Morphisms as people, Sage, Mathematica and Walnut write them, with an optional coding."""

import re
from bisect import bisect
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise, takewhile

from rudin.errors import InputError, quoted
from rudin.formats import rule_context, sage
from rudin.formats.documents import Rules, Source
from rudin.formats.rule_context import WORD
from rudin.formats.text.accounting import report_uninterpreted
from rudin.formats.text.arrows import Rule, rules_in
from rudin.formats.text.tokens import tokenize
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.sequences.dfao import require_dfao

_EMPTY = "\u03b5"  # epsilon, the empty word
_POWER = re.compile(r"(?:\(([^()]*)\)|(\[\w+\]|[^\s)^]))\^(?:\{([0-9]{1,9})\}|([0-9]{1,9}))")
_CLOSED = re.compile(r"[]}][^[]*\[")  # between rules that stand in two pieces of code


def read(source: Source) -> list[Rules]:
    """Return the morphisms in a text that `with_arrows` has normalised.

    A second rule for a letter begins a coding, or else another morphism. A coding that maps letters
    to words must follow the word "coding".
    """
    rules = rules_in(source)
    statements = list(rule_context.statements_around(rules, source.text))
    for statement in statements:
        rule_context.require_a_fixed_point(statement, source)
    heads, morphisms, start_offsets = {rule.head for rule in rules}, list[Rules](), list[int]()
    has_long_letters, position = _has_long_letters(rules, heads, source), 0
    while position < len(rules):
        image_rules, coding_rules = _rules_for_distinct_letters(rules, position), list[Rule]()
        between = (source.text[a.end : b.start] for a, b in pairwise(image_rules))
        image_rules = image_rules[
            : 1 + len(list(takewhile(lambda text: not _CLOSED.search(text), between)))
        ]
        position += len(image_rules)
        images = {rule.head: _image(rule, heads, has_long_letters, source) for rule in image_rules}
        morphisms.append(
            Rules(
                source.place(image_rules[0].line), images, dimension=_dimension(image_rules, source)
            )
        )
        start_offsets.append(
            source.text.rfind("\n", 0, image_rules[0].start) if start_offsets else -1
        )
        _require_no_coding(morphisms[-1])
        _require_no_prose_for_an_image(image_rules, heads, has_long_letters, source)
        if position < len(rules):
            coding_rules = _rules_for_distinct_letters(rules, position, images)
            announced = "coding" in source.text[image_rules[-1].end : rules[position].start].lower()
            morphisms[-1].coding = _coding(coding_rules, heads, announced, source)
            if morphisms[-1].coding:
                position += len(coding_rules)
        if (
            coding_rules
            and not morphisms[-1].coding
            and any(set(x) - set(images) for x in images.values())
        ):
            raise source.error(
                coding_rules[0].line,
                f"the letter {quoted(coding_rules[0].head)} has two rules. A coding "
                "follows the morphism "
                'and gives one letter each, like a->0 or a->[10], or words after "coding".',
            )
    consumed = [(rule.start, rule.end) for rule in rules] + sage.spans_of_script(source.text)
    for statement in statements:
        morphism = morphisms[bisect(start_offsets, statement.start + len(statement.text)) - 1]
        consumed += rule_context.interpret(statement, morphism, source)
    report_uninterpreted(tokenize(source.text), consumed, source)
    return morphisms


def _require_no_prose_for_an_image(
    rules: list[Rule], heads: set[str], has_long_letters: bool, source: Source
) -> None:
    """Refuse an image like `empty string`, in which no letter has a rule."""
    for rule in rules:
        is_prose = re.fullmatch(r"\\?[A-Za-z]{3,}(?: [a-z]+)*", rule.body)
        if is_prose and not has_long_letters and heads.isdisjoint(rule.body):
            raise source.error(
                rule.line,
                f"the image {quoted(rule.body)} is not a word in the letters that have rules. "
                f"For the empty word, write {rule.head} -> [].",
            )


def _rules_for_distinct_letters(
    rules: list[Rule], start: int, letters: Iterable[str] | None = None
) -> list[Rule]:
    """Return the rules from `start` on, up to the first that repeats a letter or is not
    in `letters`.
    """
    unseen, end = {rule.head for rule in rules[start:]} if letters is None else set(letters), start
    while end < len(rules) and rules[end].head in unseen:
        unseen.remove(rules[end].head)
        end += 1
    return rules[start:end]


def _image(rule: Rule, heads: set[str], has_long_letters: bool, source: Source) -> list[str]:
    """Return the letters of an image, with its powers such as `0^3` written out.

    A run of characters is one letter if it is in brackets, or if the morphism has long letters.
    """

    def repeated(power: re.Match[str]) -> str:
        base, times = power[1] or power[2], power[3] or power[4]
        if power[4] and len(times) > 1 and times[-1] in heads:
            raise source.error(rule.line, "a power runs into a letter. Write it like 0^{2}1.")
        require(int(times) * len(base), "tokens", "this image")
        return f" {base} " * int(times)

    letters, depth = list[str](), 0
    body = rule.body if has_long_letters or "^" in heads else _POWER.sub(repeated, rule.body)
    for piece in re.findall(rf"[][(){{}}]|{WORD.pattern}", body):
        depth += (piece in "[{") - (piece in "]}")
        if piece.startswith("...") or piece.endswith("..."):
            raise source.error(rule.line, "'...' stands for letters that are left out. Give them.")
        if piece not in "()[]{}" and (piece != _EMPTY or piece in heads):
            letters += [piece] if depth or has_long_letters else list(piece)
    return letters


def _coding(
    rules: list[Rule], heads: set[str], announced: bool, source: Source
) -> dict[str, list[str]]:
    """Return the coding that some rules give, or an empty one if they begin another morphism.

    Each letter gets one term. It may get a word only if the coding was `announced` by that name.
    """
    single = {}
    for rule in rules:
        code, *more = [_as_integer(x, rule, source) for x in WORD.findall(rule.body)] or [""]
        bare = rule.body[:1] not in "([{"
        is_word = bare and len(code) > 1 and set(code) <= heads and "." not in rule.body
        if not more and not is_word and re.fullmatch(r"[-+]?[0-9]+|\w", code):
            single[rule.head] = [code]
    are_all_single = len(single) == len(rules)
    if not rules or not (announced or are_all_single):
        return {}
    # In SageMath's strings every character is a letter, and no number begins with a needless 0.
    in_sage = re.search(r"""WordMorphism\(\s*['"]$""", source.text[: rules[0].start]) is not None
    has_word = any(re.fullmatch(rf"0.+|{_EMPTY}", code) for (code,) in single.values())
    are_words = in_sage or has_word or not are_all_single
    for rule in rules:
        if re.fullmatch(r"[1-9][0-9]+", rule.body) and not in_sage:
            _note_digits_that_run_together(rule, are_words, source)
            break
    return {rule.head: _code_word(rule, source) for rule in rules} if are_words else single


def _note_digits_that_run_together(rule: Rule, is_word: bool, source: Source) -> None:
    digits = " ".join(rule.body)
    if is_word:
        source.note(
            f"{rule.body} is the word {digits}; for one term, write [{rule.body}]", rule.line
        )
    else:
        source.note(f"{rule.body} is one term; for a word, write {digits}", rule.line)


def _as_integer(code: str, rule: Rule, source: Source) -> str:
    """Return a term unchanged, except that 1.0 becomes 1 and any other decimal is refused."""
    if not re.fullmatch(
        r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+/[0-9]+)(?:e[-+]?[0-9]{1,2})?", code
    ):
        return code
    if "/" in code or Decimal(code) != Decimal(code).to_integral():
        raise source.error(rule.line, f"a coding gives integers, and {code} is none. Scale it.")
    return str(int(Decimal(code)))


def _code_word(rule: Rule, source: Source) -> list[str]:
    """Return the terms of a code word.

    A sign belongs to the next digit, and a decimal is one term.
    """
    decimal = r"[-+]?[0-9]*\.[0-9]*"
    body = re.sub(rf"(?<!\w){decimal}", lambda x: f"[{_as_integer(x[0], rule, source)}]", rule.body)
    rule.body = re.sub(r"(?<![\[{(, ])[-+][0-9]|[-+][0-9](?![0-9])", r"[\g<0>]", body)
    return _image(rule, set(), False, source)


def _has_long_letters(rules: list[Rule], heads: set[str], source: Source) -> bool:
    """Return whether letters are whole words between spaces, and not in brackets as in Walnut."""
    if not any(len(rule.head) > 1 and not rule.bracketed for rule in rules):
        return False
    bodies = " ".join(rule.body for rule in _rules_for_distinct_letters(rules, 0))
    if re.search(r"\[[^\s,]+\]", bodies):
        return False
    if any(set(word) <= set("".join(heads)) for word in set(WORD.findall(bodies)) - heads):
        size = max(map(len, heads))
        raise source.error(
            rules[0].line,
            f"these are rules on blocks of {size} letters, and a morphism has one for each "
            "letter. Give each block a letter of its own.",
        )
    return True


def _dimension(rules: list[Rule], source: Source) -> int | None:
    """Return the dimension if the images are squares or cubes, like `[0 0; 0 1]`, and else None."""
    shapes = set()
    for rule in rules:
        body = rule.body if ";" not in rule.body else f"[{rule.body.replace(';', '][')}]"
        sides, counts = dict[int, set[int]](), [0]
        for piece in re.findall(rf"[][(){{}}]|{WORD.pattern}", body):
            if piece not in ")]}":
                counts[-1] += 1
                counts += [0] if piece in "([{" else []
            elif len(counts) > 1 and (count := counts.pop()):
                sides.setdefault(len(counts), set()).add(count)
            elif len(counts) > 1:
                counts[-1] -= 1  # after a last semicolon
        shapes.add((len(sides), frozenset().union(*sides.values())))
    depth = max(depth for depth, _ in shapes)
    if depth > 1 and (len(shapes) > 1 or len(shapes.pop()[1]) > 1):
        raise source.error(rules[0].line, "nested images must be squares or cubes of one size.")
    return depth if depth > 1 else None


def _require_no_coding(morphism: Rules) -> None:
    if all(len(image) == 1 for image in morphism.images.values()):
        raise InputError(
            f"{morphism.place}: each rule gives one letter, so this is a coding and has no fixed "
            "point to build. Put the morphism before it."
        )


def write(u: Sequence) -> str:
    """Return the morphism with the fewest letters on one line, and its coding on the next."""
    images, codes = require_dfao(u, "a morphism")._as_morphism()

    def word(letters: Iterable[int], between: str = "") -> str:
        return between.join(str(a) if len(str(a)) == 1 else f"[{a}]" for a in letters)

    rules = (f"{word([a])}->{word(image)}" for a, image in enumerate(images))
    coding = (f"{word([a])}->{word(code, ' ')}" for a, code in enumerate(codes))
    return f"{' '.join(rules)}\ncoding: {' '.join(coding)}\n"
