"""Writing the solutions of a census as sequences in rudin's JSON format, one on each line."""

import json
from collections.abc import Iterable
from typing import Any

from rudin.algebra.integer_text import exact_text
from rudin.census.result import Census
from rudin.formats.files import PathLike
from rudin.formats.native import to_data
from rudin.formats.output import atomic, require_suffix, suffix_of


def require_finds_suffix(path: PathLike) -> None:
    """Refuse a name for the finds that promises another format."""
    require_suffix(path, "the finds", ".jsonl", ".json", ".txt")


def write_finds(
    census: Census, path: PathLike, *, beyond_only: bool = False, by_class: bool = False
) -> None:
    """Write the uncorrelated functions of a census, as sequences that `load` reads by `index`.

    Args:
        census: the result of `run_census`.
        path: the file. It is JSON Lines; under `.json` the lines make one array.
        beyond_only: leave out those that meet the difference condition.
        by_class: let a line be one find of a class, with the `count` of all and whether they meet
            the `difference_condition`.

    >>> rudin.write_finds(rudin.run_census(2, "Z2", 2), "finds.jsonl")
    >>> rudin.load("finds.jsonl", index=2).weights.tolist()
    [[0, 0], [1, 0]]
    """
    require_finds_suffix(path)
    if by_class:
        objects = (
            to_data(c.member)
            | {"count": exact_text(c.count), "difference_condition": c.difference_condition}
            for c in census.classes(beyond_only=beyond_only)
        )
        _write(path, objects, 0)
        return
    blocks = census._weight_blocks(beyond_only)
    common = to_data(census._zero_function)
    objects = (common | {"weights": weights} for block in blocks for weights in block.tolist())
    count = census.beyond if beyond_only else census.uncorrelated
    _write(path, objects, count * len(json.dumps(common)))


def _write(path: PathLike, objects: Iterable[dict[str, Any]], size: int) -> None:
    """Write one object on each line, as a JSON array if the suffix is .json."""
    lines = (json.dumps(data).encode() for data in objects)
    with atomic(path, size) as file:
        if suffix_of(path) != ".json":
            file.writelines(line + b"\n" for line in lines)
            return
        file.write(b"[")
        for number, line in enumerate(lines):
            file.write((b",\n" if number else b"\n") + line)
        file.write(b"\n]\n")
