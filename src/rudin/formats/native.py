"""The project's own JSON format: version 1 for base k, and version 2 for any other morphism."""

import json
from collections import Counter
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from rudin.algebra.arrays import integer_array
from rudin.algebra.groups import Group
from rudin.algebra.integer_text import parse_integer
from rudin.algebra.integers import check_integer
from rudin.errors import InputError, quoted
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive, automaton_of
from rudin.sequences.morphic import Morphic
from rudin.sequences.rules import TERM_DIGITS

FORMAT = 1
MORPHIC_FORMAT = 2
MORPHIC_KEYS = ("format", "group", "images", "coding")
KEYS = ("format", "base", "group", "rank", "dimension", "weights", "transitions", "outputs")


@lru_cache(maxsize=4096)
def _number(text: str) -> int | str:
    """Return the exact integer, even if it is written like 1.0. Any other number stays text."""
    try:
        return parse_integer(text)
    except InputError:
        return text


def _without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(members)
    if len(data) < len(members):
        key = Counter(key for key, _ in members).most_common(1)[0][0]
        raise InputError(f"the JSON has the key {quoted(key)} twice. Keep one.")
    return data


def decode_json(text: str, start: int) -> tuple[Any, int]:
    """Return the JSON value that begins at a position, and the position after it."""
    options: dict[str, Any] = {"parse_float": _number, "object_pairs_hook": _without_repeats}
    try:
        try:
            return json.JSONDecoder(**options).raw_decode(text, start)
        except (json.JSONDecodeError, InputError):
            raise
        except ValueError:  # an integer too long for Python's own conversion
            return json.JSONDecoder(parse_int=_number, **options).raw_decode(text, start)
    except RecursionError:
        raise InputError("the JSON is nested too deeply. Remove the extra brackets.") from None
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is malformed: {error}. Correct it there.") from None


def member(data: Any, key: str, kind: type | tuple[type, ...]) -> Any:
    """Return a member of a JSON object, after checking that it exists and has the right type."""
    if not isinstance(data, dict) or key not in data:
        raise InputError(f'the JSON has no "{key}". Add it; docs/formats.md lists the keys.')
    if not isinstance(data[key], kind) or isinstance(data[key], bool):
        raise InputError(f'"{key}" cannot be {quoted(data[key])}. See docs/formats.md.')
    return data[key]


def require_format(data: Any, latest: int = FORMAT) -> None:
    """Refuse a version from a later release."""
    if not 1 <= member(data, "format", int) <= latest:
        raise InputError(
            f"the file has format {quoted(data['format'])}; this release reads up to {latest}. "
            "Upgrade rudin."
        )


def sequence_of(data: Any, name: str = "") -> Sequence:
    """Return the sequence that a JSON object of any released version describes."""
    require_format(data, MORPHIC_FORMAT)
    if data["format"] == FORMAT:
        return from_data(data, name)
    images, codes = (_words(data, key) for key in ("images", "coding"))
    if len(images) != len(codes):
        raise InputError('"images" and "coding" must each have one list for every letter.')
    rules = dict(enumerate(images)), dict(enumerate(codes))
    return Morphic(*rules, start=0, group=_group(data), name=name)


def _words(data: Any, key: str) -> list[list[int]]:
    words: list[list[int]] = member(data, key, list)
    if not words or not all(isinstance(word, list) for word in words):
        raise InputError(f'"{key}" must have a list of integers for each letter.')
    terms = integer_array(list(chain.from_iterable(words)), f'the entries of "{key}"')
    if terms.ndim != 1 or np.abs(terms).max(initial=0) >= 10**TERM_DIGITS:
        raise InputError(
            f'the lists of "{key}" must be flat, with integers of up to {TERM_DIGITS} digits.'
        )
    return words


def _group(data: Any) -> Group | None:
    return None if data.get("group") is None else Group(member(data, "group", (list, str)))


def from_data(data: Any, name: str = "") -> BlockAdditive | Automaton:
    """Return the block-additive sequence or the automaton that a JSON object describes."""
    require_format(data)
    dimension = check_integer(data.get("dimension", 1), "the dimension", 1)
    u: BlockAdditive | Automaton
    if "weights" in data and data.keys() & {"transitions", "outputs"}:
        raise InputError("the JSON has both weights and an automaton's tables. Keep one of them.")
    if "transitions" in data:
        table, outputs = member(data, "transitions", list), member(data, "outputs", list)
        u = Automaton(table, outputs, dimension=dimension, group=_group(data), name=name)
    else:
        group = Group(member(data, "group", (list, str)))
        weights = integer_array(member(data, "weights", list), "the weights")
        u = BlockAdditive(weights, group, dimension=dimension, name=name)
    # The tables determine the base and the rank, so any that are stated must agree with them.
    for key, least in ("base", 2), ("rank", 1):
        actual = getattr(u, key, "none")  # An automaton has no rank.
        if key in data and check_integer(data[key], f"the {key}", least) != actual:
            raise InputError(
                f'"{key}" is {quoted(data[key])}, but the tables have {key} {actual}. '
                "Make them agree."
            )
    return u


def to_data(u: Sequence) -> dict[str, Any]:
    """Return the JSON object for an automatic or morphic sequence."""
    if isinstance(u, Morphic):
        words = (list(map(list, rules)) for rules in (u.children, u.codes))
        members = MORPHIC_FORMAT, u.group and list(u.group.factors), *words
        return dict(zip(MORPHIC_KEYS, members, strict=True))
    if isinstance(u, BlockAdditive):
        tables = {"rank": u.rank, "dimension": u.dimension, "weights": u.weights.tolist()}
    else:
        u = automaton_of(u, "the JSON format")
        tables = {
            "dimension": u.dimension,
            "transitions": u.transitions.tolist(),
            "outputs": u.outputs.tolist(),
        }
    return {"format": FORMAT, "base": u.base, "group": u.group and list(u.group.factors), **tables}


def write(u: Sequence) -> str:
    """Return the sequence as one line of JSON."""
    return json.dumps(to_data(u)) + "\n"
