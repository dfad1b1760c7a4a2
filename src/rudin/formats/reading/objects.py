"""Reading a JSON object: a stored sequence, a result of rudin, an OEIS entry, or a dictionary."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, are_integers, integer_array
from rudin.errors import InputError, quoted
from rudin.formats import morphisms
from rudin.formats.documents import Document, Numbers, Source, Stored
from rudin.formats.native import KEYS, MORPHIC_FORMAT, MORPHIC_KEYS
from rudin.formats.reading import oeis
from rudin.formats.text.arrows import with_arrows
from rudin.formats.text.tokens import Token

# rudin's own answers hold these members beside their arrays.
_ANSWER_KEYS = {"classes", "file", "p_group", "reason", "size", "status", "warnings"}


def documents(token: Token, source: Source) -> list[Document]:
    """Return the sequences and arrays in an object, and warn about any member that is not used."""
    data, line, place = token.value, token.line, source.place(token.line)
    contents: list[Document]
    if isinstance(data.get("sequence"), dict):  # a certificate, or the answer of `identify`
        contents, used = [Stored(place, data["sequence"])], set(data)
    elif data.keys() & {"format", "weights", "transitions"}:
        keys = MORPHIC_KEYS if data.get("format") == MORPHIC_FORMAT else KEYS
        contents, used = [Stored(place, data)], set(keys)
    elif isinstance(data.get("results"), list):
        entries = [entry for entry in data["results"] if _is_oeis(entry)]
        contents, used = [oeis.from_json(entry, line, source) for entry in entries], set(data)
    elif _is_oeis(data):
        contents, used = [oeis.from_json(data, line, source)], set(data)
    elif _is_morphism(data):
        rules = "\n" * (line - 1) + (with_arrows([], json.dumps(data, ensure_ascii=False)) or "")
        contents, used = [*morphisms.read(replace(source, text=rules))], set(data)
    elif {"length", "values"} <= data.keys():
        raise source.error(line, "this is an autocorrelation. For an array of it, write .npy.")
    elif {"matrices", "left", "right"} <= data.keys():
        raise source.error(line, "this is a linear representation of a count, not a sequence.")
    else:
        group = data["group"] if isinstance(data.get("group"), str) else None
        arrays = {key: x for key, x in data.items() if _holds_numbers(x)}
        arrays = {key: x for key, x in arrays.items() if key not in ("shape", "warnings")}
        if _is_list_of_matrices(arrays.get("matrices")):  # their sizes may differ
            listed = enumerate(arrays.pop("matrices"), 1)
            arrays |= {f"matrices {number}": matrix for number, matrix in listed}
        contents = [
            Numbers(
                f"{place}, {quoted(key)}",
                _array(key, value, data.get("shape"), token),
                group=group,
                name=key,
            )
            for key, value in arrays.items()
        ]
        used = {*arrays, "matrices", "shape", *_ANSWER_KEYS}
        if group or data.get("group") is None:
            used.add("group")
    if not contents:
        raise source.error(line, 'the JSON has no "format" and no array. See docs/formats.md.')
    for key in data:
        if key not in used:
            source.warn(f"the member {quoted(key)} was not interpreted", line)
    return contents


def _is_oeis(data: Any) -> bool:
    return isinstance(data, dict) and isinstance(data.get("data"), str)


def _is_morphism(data: dict[str, Any]) -> bool:
    """Return whether each value is a word or a square of letters, and the first
    consists of keys.
    """
    first = next(iter(data.values()))
    while isinstance(first, list) and first and isinstance(first[0], list):
        first = first[0]
    are_words = len(data) > 1 and all(isinstance(image, str | list) for image in data.values())
    return are_words and bool(first) and all(str(letter) in data for letter in first)


def _holds_numbers(value: Any) -> bool:
    if not isinstance(value, list):
        return False
    while isinstance(value, list) and value:
        value = value[0]
    return not isinstance(value, list | dict)


def _is_list_of_matrices(value: Any) -> bool:
    return bool(value) and all(isinstance(m, list) and m and isinstance(m[0], list) for m in value)


def _array(key: str, value: list[Any], shape: Any, token: Token) -> Array:
    """Return the numbers in a member as an array. rudin writes a complex number as two floats."""
    what = f"the entries of {quoted(key)}"
    if "." not in token.text:
        with suppress(InputError):
            return integer_array(value, what)
    try:
        floats = np.array(value, float)
    except (ValueError, TypeError, OverflowError):
        floats = None
    if floats is not None and floats.ndim > 1 and floats.shape[-1] == 2 and "." in token.text:
        numbers = np.asarray(floats[..., 0] + 1j * floats[..., 1])
        if list(numbers.shape) == shape or (key == "terms" and np.allclose(abs(numbers), 1)):
            return numbers
    if floats is not None and not are_integers(floats):
        return floats
    return integer_array(value, what)
