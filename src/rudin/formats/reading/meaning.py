"""Interpreting a document as a sequence or a matrix. Every inference is reported in a note."""

from dataclasses import replace

import numpy as np

from rudin.algebra.arrays import Array, integer_array
from rudin.algebra.groups import Group
from rudin.algebra.integer_text import brief_text
from rudin.errors import InputError, quoted
from rudin.formats import native
from rudin.formats.documents import Document, Numbers, Rules, Source, Stored
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.elements import elements_for
from rudin.sequences.morphism import Morphism
from rudin.sequences.rules import is_numeral, limit_from, power_of, starting_letters, term_numbers
from rudin.sequences.tables import rectangular_array, square_array
from rudin.sequences.term_list import TermList

_LONGEST_KEY = 52  # The key to the numbers of the letters lists both cases of the alphabet.


def unstacked(document: Document, source: Source) -> list[Document]:
    """Split a stack of matrices into one document for each.

    A cube is left whole, as weights of rank 3, unless the user said that it holds matrices.
    """
    if not isinstance(document, Numbers) or document.values.ndim < 3:
        return [document]
    count, rows, columns = document.values.shape[:3]
    if document.form == "matlab" and document.values.ndim == 3 and count == rows:
        pages = np.moveaxis(document.values, 2, 0)
        count, rows, columns = pages.shape
    else:
        pages = document.values
    if rows != columns or (count == rows and source.entries != "matrices"):
        return [document]
    return [
        replace(document, place=f"{document.place}, item {number}", values=matrix)
        for number, matrix in enumerate(pages, 1)
    ]


def sequence_of(document: Document, source: Source) -> Sequence:
    """Return the sequence that a document describes."""
    if isinstance(document, Numbers):
        return _from_numbers(document, source)
    if isinstance(document, Stored):
        return native.sequence_of(document.data, source.name)
    return _from_rules(document, source) if isinstance(document, Rules) else document


def matrix_of(document: Document, source: Source) -> tuple[Array, Group]:
    """Return the matrix in a document, and its group."""
    if not isinstance(document, Numbers):
        u = sequence_of(document, source)
        if not isinstance(u, BlockAdditive):
            raise InputError("this is an automaton, not a matrix. Give the weights.")
        return square_array(u.weights, source.group or u.group)
    values = document.values
    rank_1 = source.entries in ("weights", "elements") and values.ndim == 1 and values.size > 1
    if _is_flat(values) and not rank_1:
        what = "a single number" if values.size == 1 else f"a single row of {values.size} entries"
        raise InputError(f"{document.place}: {what} is no matrix. Give two rows or more.")
    return (rectangular_array if source.rectangular else square_array)(
        *elements_of(document, source)
    )


def elements_of(numbers: Numbers, source: Source) -> tuple[Array, Group]:
    """Return the group elements that the entries of an array stand for, and their group."""
    return _elements(numbers.values, _with_stated_group(numbers, source), numbers.place)


def _from_rules(rules: Rules, source: Source) -> Sequence:
    """Return the fixed point of some rules, after checking any terms that the text lists.

    The start letter is the user's, or else the one in the text, or else the first of a word shown
    there. If the morphism does not fix that letter, the least power of it that does is used.
    """
    start, power = source.start_letter or rules.seed, 1
    start = start or (max(rules.shown, key=len)[0] if rules.shown and not rules.coding else None)
    if start is not None:
        steps = None if source.start_letter else rules.steps
        first, period = limit_from(rules.images, start, steps)
        start, power = (first, period) if source.start_letter in (None, first) else (start, 1)
    if power > 1:
        source.note(f"that is the power {power} of the rules, the least that fixes this letter")
    elif rules.seed not in (None, start):
        source.note(f"the text starts from {quoted(rules.seed)}")
    codes = rules.coding.values() or [rules.images]
    has_signs = {term.lstrip("+") for code in codes for term in code} == {"1", "-1"}
    dimension = rules.dimension or source.dimension or 1
    u = Morphism(
        power_of(rules.images, power, dimension) if power > 1 else rules.images,
        rules.coding,
        start=start,
        dimension=dimension,
        group=None if has_signs else source.group,
        name=source.name,
    )
    if start is None and len(prolongable := starting_letters(rules.images)) > 1:
        source.note(f"it has {len(prolongable)} fixed points, and --start-letter picks another")
    for word in rules.shown if u.dimension == 1 and not source.start_letter else ():
        coded = [str(term) for a in word for term in np.ravel(u.coding.get(a, []))] or word
        if all(terms != list(map(str, u[: len(terms)])) for terms in (word, coded)):
            raise InputError(
                f"{rules.place}: the word {quoted(''.join(word))} beside these rules does not "
                "begin their fixed point. Remove it, or put it on the line of its image."
            )
    if rules.listed_terms and u.dimension == 1 and not source.start_letter:
        _require_listed_terms(u, rules)
    if not rules.from_automaton:
        _note_the_numbers_of_the_letters(rules, source)
    return u


def _require_listed_terms(u: Sequence, rules: Rules) -> None:
    """Refuse lines of numbers beside the rules unless, taken together, they begin the sequence."""
    listed = [term for line in rules.listed_terms for term in line]
    actual = [str(term) for term in u[: len(listed)]]
    if listed != actual and any(line != actual[: len(line)] for line in rules.listed_terms):
        raise InputError(
            f"{rules.place}: the listed terms {', '.join(listed[:8])}, ... contradict the rules, "
            f"whose fixed point begins {', '.join(actual[:8])}. Remove either, or add a coding."
        )


def _note_the_numbers_of_the_letters(rules: Rules, source: Source) -> None:
    """Give the key, if the terms are letters that had to be numbered."""
    code_words = rules.coding.values() if rules.coding else [list(rules.images)]
    numbers = term_numbers({term for word in code_words for term in word})
    if not all(is_numeral(term) for term in numbers):
        key = [f"{letter} = {number}" for letter, number in numbers.items()]
        shown = (
            key if len(key) <= _LONGEST_KEY else [*key[:_LONGEST_KEY], "and so on in sorted order"]
        )
        source.note(f"the letters are numbered {', '.join(shown)}")


def _with_stated_group(numbers: Numbers, source: Source) -> Source:
    """Return the source with the group that the document states, unless the user gave one."""
    if source.group is None and numbers.group is not None:
        return replace(source, group=Group(numbers.group))
    return source


def _is_flat(values: Array) -> bool:
    return values.ndim < 2 or (values.ndim == 2 and 1 in values.shape)


def _from_numbers(numbers: Numbers, source: Source) -> Sequence:
    """Return a block-additive sequence for a table of weights, or a list of terms for one row."""
    source, values, offset = _with_stated_group(numbers, source), numbers.values, numbers.offset
    as_terms = source.entries in ("terms", "digits")
    if offset is not None and offset < 0:
        source.note(f"the terms begin at n = {brief_text(offset)}; counts begin there too")
    flat = _is_flat(values)
    if numbers.name == "terms" and not flat and source.entries is None:
        raise InputError(
            f"{numbers.place}: these are the terms of a box, and a list of terms is one row. Give "
            "--entries terms to read it row by row, or --entries weights if it holds weights."
        )
    named_weights = numbers.name == "weights" and source.entries is None
    is_a_table = not (as_terms or flat)
    if is_a_table or source.entries == "weights" or named_weights:
        weights_and_group = _elements(values.ravel() if flat else values, source, numbers.place)
        return BlockAdditive(*weights_and_group, dimension=source.dimension or 1, name=source.name)
    if not flat:
        source.note("its rows are one list of terms")
    elif offset is None and source.entries is None and source.group:
        source.note("these are terms; for weights of rank 1, give --entries weights")
    terms, group = values.ravel(), source.group
    if terms.dtype.kind == "f":
        terms = integer_array(terms, f"{numbers.place}: the terms")
    signs_in_group = group is not None and terms.dtype.kind != "c" and bool((terms < 0).any())
    if source.entries in ("signs", "roots") or terms.dtype.kind == "c" or signs_in_group:
        kind = None if as_terms else source.entries
        terms, group = _elements(terms, replace(source, entries=kind), numbers.place)
    return TermList(terms, offset=offset or 0, group=group, name=source.name)


def _elements(values: Array, source: Source, place: str) -> tuple[Array, Group]:
    return elements_for(values, source.group, source.entries, source.note, place)
