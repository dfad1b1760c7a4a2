"""Choosing a reader by the content of a file or a typed text, and collecting its documents."""

import os
import re
from dataclasses import replace

from rudin.errors import InputError
from rudin.formats import binary, matlab, morphisms, octave, sage, sheets, sound, walnut
from rudin.formats.documents import Document, Numbers, Source
from rudin.formats.files import STANDARD_INPUT, PathLike, decode, json_line, read_bytes
from rudin.formats.reading import objects, oeis, tabular
from rudin.formats.text import entries, forms, labels, page
from rudin.formats.text.accounting import report_uninterpreted
from rudin.formats.text.arrows import with_arrows
from rudin.formats.text.signs import with_signs_attached
from rudin.formats.text.tokens import Token, tokenize

_FILE_NAME = re.compile(
    r"[^\n]*\.(?!T$)[A-Za-z][A-Za-z0-9]{0,5}|\.{0,2}/.*|[\w./~-]*[\w][\[{(]\w*[\]})]\w*"
)
_TYPED = re.compile(
    r"->|<-|\u2192|\u21a6|[\[{\n=]|\\begin|\\mapsto"  # the marks of a rule or an array
    r"|^(?:structure\()?c\("  # R's vectors
    r"|^[0-9]+(?:/[0-9]+)+$|^[a-d]+(?:/[a-d]+)+$"  # images apart by slashes
    r"|^ ?[-+\u22120-9(ij](?:[^a-zA-Z/]|(?<=[0-9.])[eE]|(?<![a-zA-Z])[ijI])*$"  # only numbers
    r"|[0-9], ?[-0-9]|[0-9] -?[0-9]+ [-0-9]|: [-+0-9]"  # numbers among words
)
_PICTURE = "a picture, which is not read back. Give the terms as .npy or .csv"
_NOT_READ = {
    b"SQLite format 3\0": "a database. A checkpoint gives its finds to `census --finds`",
    b"\x89PNG": _PICTURE,
    b"%PDF-": _PICTURE,
    b"%%MatrixMarket": "in the Matrix Market format. Save the array as .npy, .mat or plain rows",
    b"<?xml": "an XML file or a picture. Give the numbers as plain text",
    b"<!DOCTYPE html": "a web page. Give the numbers as plain text",
    b"<!doctype html": "a web page. Give the numbers as plain text",
}


def is_typed(source: Source) -> bool:
    """Return whether a text that names no file is data, and not the name of a missing file."""
    text = source.text
    if forms.is_hexadecimal_word(text, source):
        return True
    if "->" not in text and len(text) < 4096 and _FILE_NAME.fullmatch(text):
        return False
    return text != STANDARD_INPUT and bool(_TYPED.search(text))


def picked_line(path: PathLike, index: int, source: Source) -> list[Document] | None:
    """Return the documents in one object of a JSON Lines file, without reading the later lines."""
    line = json_line(path, index) if os.path.isfile(path) and path != STANDARD_INPUT else None
    if line is None:
        return None
    place, content = line
    tokens = [token._replace(line=place) for token in tokenize(decode(content))]
    return objects.documents(tokens[0], source) if len(tokens) == 1 else None


def in_file(path: PathLike, source: Source) -> list[Document]:
    """Return the documents in a file. `source` holds the user's options."""
    return _cleaned(_in_content(read_bytes(path), source), source)


def in_text(source: Source) -> list[Document]:
    """Return the documents in a typed text."""
    return _cleaned(_in_decoded_text(source), source)


def _in_content(content: bytes, source: Source) -> list[Document]:
    """Return the documents in some bytes, whose format is recognised by its signature."""
    if content.startswith(b"\x93NUMPY"):
        return [Numbers("the array", binary.read_npy(content))]
    if matlab.is_mat(content):
        return [*matlab.read(content, source)]
    if sound.is_wave(content):
        return [sound.read_wave(content)]
    for mark, what in _NOT_READ.items():
        if content.startswith(mark):
            raise InputError(f"this is {what}.")
    if not content.startswith(b"PK\3\4"):
        text, content = decode(content), b""
        return _in_decoded_text(replace(source, text=text))
    members = binary.zip_members(content)
    if all(name.endswith(".npy") for name in members):
        return [*binary.read_npz(content, source)]
    if "xl/workbook.xml" not in members:
        raise InputError("this archive is neither .npz nor .xlsx. Unpack it, or save it as CSV.")
    documents: list[Document] = []
    for title, text in sheets.read(content).items():
        on_sheet = _in_decoded_text(replace(source, text=decode(text.encode()), sheet=title))
        documents += [replace(d, name=title) if isinstance(d, Numbers) else d for d in on_sheet]
    return documents


def _in_decoded_text(source: Source) -> list[Document]:
    """Return the documents in a text, trying the formats with a fixed layout first."""
    forms.require_readable(source)
    if (exported := tabular.read(source)) is not None:
        return [exported]
    if octave.is_octave_text(source.text):
        return [*octave.read(source)]
    source = replace(source, text=forms.unpacked(source), interpreted=[])
    source.imaginary = forms.has_imaginary_unit(source)
    tokens = tokenize(source.text)
    documents: list[Document] = [*oeis.internal(tokens, source)]
    # JSON is read whole by its own library; the text around it is read as any other.
    for token in tokens:
        documents += objects.documents(token, source) if token.kind == "object" else []
    try:
        return _from_tokens(_without_objects(tokens), documents, source)
    except InputError as error:
        raise (InputError(source.doubts[0]) if source.doubts else error) from None


def _without_objects(tokens: list[Token]) -> list[Token]:
    """Return the tokens without the JSON objects, and without the brackets of a list of them."""
    if all(token.kind != "object" for token in tokens):
        return tokens
    rest = [token for token in tokens if token.kind != "object"]
    listing = [t.text for t in rest if t.kind not in ("newline", "tab", "comment", "comma")]
    if listing in ([], ["[", "]"]):
        return []
    return [token._replace(kind="comment") if token.kind == "object" else token for token in tokens]


def _from_tokens(tokens: list[Token], earlier: list[Document], source: Source) -> list[Document]:
    """Return the documents that were found `earlier`, and those that the tokens spell out."""
    if walnut.is_automaton(tokens):
        return [*earlier, *walnut.read(tokens, source)]
    if tokens and (rules := with_arrows(tokens, source.text)):
        # The rules are read from a text without comments, so those are accounted for here.
        report_uninterpreted([token for token in tokens if token.kind == "comment"], [], source)
        return [*earlier, *morphisms.read(replace(source, text=rules))]
    tokens = with_signs_attached(tokens, source)
    arrays = page.arrays(tokens, source)
    machine = sage.machine([numbers for numbers in arrays if not numbers.weak], source)
    if machine is not None:
        documents: list[Document] = [*earlier, machine]
        consumed = sage.spans_of_script(source.text)
    else:
        documents = _without_stray_numbers([*earlier, *arrays])
        consumed = [span for x in documents if isinstance(x, Numbers) for span in x.spans]
        entries.require_one_imaginary_unit(tokens, consumed, source)
    report_uninterpreted(tokens, [*consumed, *source.interpreted], source)
    return documents


def _without_stray_numbers(documents: list[Document]) -> list[Document]:
    """Leave out single numbers and short lists within sentences, if there is anything better."""
    strong = [x for x in documents if not (isinstance(x, Numbers) and x.weak)]
    # Beside a list, a long list within a sentence may be another one.
    has_lists = any(isinstance(x, Numbers) and not x.square for x in strong)
    longest = max((x.values.size for x in documents if isinstance(x, Numbers)), default=0)

    def is_stray(document: Document) -> bool:
        if not isinstance(document, Numbers) or not document.weak:
            return False
        return document.values.size < min(4, longest) or (bool(strong) and not has_lists)

    return [document for document in documents if not is_stray(document)]


def _cleaned(documents: list[Document], source: Source) -> list[Document]:
    """Return the documents of a whole input without stray numbers, and its tables without index."""
    kept = _without_stray_numbers(documents)
    kept_identities = set(map(id, kept))
    for document in documents:
        if isinstance(document, Numbers) and id(document) not in kept_identities:
            source.warn(f"{document.place} was not interpreted")
    if not kept:
        raise InputError(
            "no numbers were found, apart from those among words. Give an array without a column "
            "of text, or terms, an automaton or a morphism."
        )
    return [labels.without_index(x, source) if isinstance(x, Numbers) else x for x in kept]
