"""Input for SageMath. Only numbers are written into the code, never a user's text."""

import re
from string import Formatter

from rudin.errors import InputError
from rudin.formats.documents import Numbers, Source, Span
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.morphic import Morphic

_TEMPLATE = """\
# u[n] is the term n, as a {base}-regular sequence; word is the same sequence as an infinite word.
from sage.combinat.regular_sequence import RegularSequenceRing
from sage.combinat.words.morphism import WordMorphism
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

transitions = {transitions}
outputs = {outputs}
size = len(outputs)
edges = [{{(row[a], s): 1 for s, row in enumerate(transitions)}} for a in range({base})]
steps = [matrix(ZZ, size, size, entries) for entries in edges]
u = RegularSequenceRing({base}, ZZ)(steps, vector(ZZ, outputs), vector(ZZ, [1] + [0] * (size - 1)))
morphism = WordMorphism(dict(enumerate(transitions)))
word = WordMorphism({{s: [x] for s, x in enumerate(outputs)}})(morphism.fixed_point(0))
"""
_MORPHIC_TEMPLATE = """\
# word is the sequence as an infinite word.
from sage.combinat.words.morphism import WordMorphism

morphism = WordMorphism({images})
coding = WordMorphism({codes})
word = coding(morphism.fixed_point(0))
"""


def write(u: Sequence) -> str:
    """Return a SageMath script that defines the sequence."""
    if isinstance(u, Morphic):
        images, codes = (dict(enumerate(words)) for words in u._as_morphism())
        return _MORPHIC_TEMPLATE.format(images=images, codes=codes)
    automaton = automaton_of(u, "SageMath input").minimised()
    if automaton.dimension != 1:
        raise InputError("SageMath's sequences have one dimension. Export to walnut or json.")
    return _TEMPLATE.format(
        base=automaton.base,
        transitions=automaton.transitions.tolist(),
        outputs=automaton.outputs.tolist(),
    )


def spans_of_script(text: str) -> list[Span]:
    """Return the spans of the lines that `write` itself could have written."""
    forms = []
    for line in {*_TEMPLATE.splitlines(), *_MORPHIC_TEMPLATE.splitlines()} - {""}:
        pieces = [
            re.escape(literal) + ("" if field is None else r"[-0-9\[\], ]+")
            for literal, field, _, _ in Formatter().parse(line)
        ]
        forms.append("".join(pieces))
    return [match.span() for match in re.finditer(f"(?m)^(?:{'|'.join(forms)})$", text)]


def machine(arrays: list[Numbers], source: Source) -> Sequence | None:
    """Return the automaton of a script that `write` made, or None unless these are its
    two tables.
    """
    outputs = re.search(r"^outputs = \[(-?\d{1,16})\]$", source.text, re.M)
    names = [numbers.name for numbers in arrays]
    if names == ["transitions"] and outputs:  # with one state, they are no array
        return source.automaton(arrays[0].values, [int(outputs[1])])
    is_script = names == ["transitions", "outputs"]
    return source.automaton(arrays[0].values, arrays[1].values.ravel()) if is_script else None
