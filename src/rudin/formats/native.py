"""The project's own JSON format, version 1."""

import json
from typing import Any

from rudin.algebra.arrays import integer_array
from rudin.algebra.groups import Group
from rudin.algebra.integers import integer, parse_integer
from rudin.errors import InputError, quoted
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive, automaton_of

FORMAT = 1


def _number(text: str) -> int | str:
    """The exact integer, also when it is written 1.0. Any other number stays text."""
    try:
        return int(text) if len(text) < 20 and text.isdigit() else parse_integer(text)
    except InputError:
        return text


def parse_json(text: str) -> dict[str, Any]:
    """One JSON object of a format version that this release reads."""
    try:
        data = json.loads(text, parse_int=_number, parse_float=_number)
    except RecursionError:
        raise InputError("the JSON is nested too deeply. Remove the extra brackets.") from None
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is malformed: {error}. Mend it there.") from None
    if not isinstance(data, dict):
        raise InputError("the JSON must be one object, in braces.")
    return data


def member(data: Any, key: str, kind: type | tuple[type, ...]) -> Any:
    """A required member of a JSON object, of the right type."""
    if not isinstance(data, dict) or key not in data:
        raise InputError(f'the JSON has no "{key}". Add it; docs/formats.md lists the keys.')
    if not isinstance(data[key], kind) or isinstance(data[key], bool):
        raise InputError(f'"{key}" cannot be {quoted(data[key])}. See docs/formats.md.')
    return data[key]


def require_format(data: Any) -> None:
    """Refuse a version from a later release."""
    if member(data, "format", int) != FORMAT:
        raise InputError(
            f"the file has format {quoted(data['format'])}; this release reads {FORMAT}. "
            "Upgrade rudin."
        )


def from_data(data: Any, name: str = "") -> BlockAdditive | Automaton:
    """The sequence that a JSON object describes."""
    require_format(data)
    dimension = integer(data.get("dimension", 1), "the dimension", 1)
    u: BlockAdditive | Automaton
    if "transitions" in data:
        group = None if data.get("group") is None else Group(member(data, "group", (list, str)))
        table, outputs = member(data, "transitions", list), member(data, "outputs", list)
        u = Automaton(table, outputs, dimension=dimension, group=group, name=name)
    else:
        group = Group(member(data, "group", (list, str)))
        weights = integer_array(member(data, "weights", list), "the weights")
        u = BlockAdditive(weights, group, dimension=dimension, name=name)
    for key in ("base", "rank"):
        if key in data and integer(data[key], f"the {key}", 1 + (key == "base")) != getattr(
            u, key, 0
        ):
            raise InputError(
                f'"{key}" is {quoted(data[key])}, but the tables have {key} '
                f"{getattr(u, key, 'none')}. Make them agree."
            )
    return u


def to_data(u: Sequence) -> dict[str, Any]:
    """The JSON object of an automatic sequence."""
    if isinstance(u, BlockAdditive):
        base, tables = (
            u.base,
            {"rank": u.rank, "dimension": u.dimension, "weights": u.weights.tolist()},
        )
    else:
        a = automaton_of(u, "the JSON format")
        base, tables = (
            a.base,
            {
                "dimension": a.dimension,
                "transitions": a.transitions.tolist(),
                "outputs": a.outputs.tolist(),
            },
        )
    return {"format": FORMAT, "base": base, "group": u.group and list(u.group.factors), **tables}


def write(u: Sequence) -> str:
    """The sequence as one line of JSON."""
    return json.dumps(to_data(u)) + "\n"
