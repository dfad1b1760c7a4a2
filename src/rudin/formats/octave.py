"""The text format that GNU Octave's `save` writes by default.

Each variable has comment lines with its name, type and size, and then its entries. A matrix with
`rows` and `columns` is written row by row, and an array with `ndims` in column-major order.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array, in_simplest_dtype
from rudin.errors import InputError, quoted
from rudin.formats.documents import Numbers, Source
from rudin.formats.text.entries import values_of
from rudin.formats.text.tokens import tokenize
from rudin.limits import require

_VARIABLE = re.compile(r"^# name: (.*)\n# type: (.*)\n((?:# \w+: .*\n)*)", re.MULTILINE)
_NUMERIC_TYPE = re.compile(
    r"(?:float )?(?:complex )?(?:scalar|matrix)|bool(?: matrix)?|u?int[0-9]+ (?:scalar|matrix)"
)
_COMPLEX_ENTRY = re.compile(r"\(([^(),\s]+),([^(),\s]+)\)")
_CONTAINERS = ("cell", "struct", "scalar struct")  # Their members follow as variables.


@dataclass(frozen=True)
class _Variable:
    name: str
    type: str
    sizes: dict[str, str]
    entries: str
    line: int


def is_octave_text(text: str) -> bool:
    """Return whether the text has only comments before the header of its first variable."""
    first = _VARIABLE.search(text, 0, 2**12)
    preamble = text[: first.start()].splitlines() if first else []
    return first is not None and all(line[:1] in "#" for line in preamble)


def read(source: Source) -> list[Numbers]:
    """Return the numeric variables, with a warning for each of the others."""
    headers = list(_VARIABLE.finditer(source.text))
    ends = [header.start() for header in headers[1:]] + [len(source.text)]
    arrays, line, position = [], 1, 0
    for header, end in zip(headers, ends, strict=True):
        line += source.text.count("\n", position, header.start())
        position = header.start()
        sizes = dict(re.findall(r"# (\w+): (.*)", header[3]))
        variable = _Variable(header[1], header[2], sizes, source.text[header.end() : end], line)
        if _NUMERIC_TYPE.fullmatch(variable.type):
            place = f"variable {quoted(variable.name)}"
            values = _values(variable, source)
            arrays.append(Numbers(place, values, name=variable.name, form="matlab"))
        elif variable.type not in _CONTAINERS:
            what = f"the variable {quoted(variable.name)} of type {quoted(variable.type)}"
            source.warn(f"{what} was not interpreted", line)
    return arrays


def _values(variable: _Variable, source: Source) -> Array:
    entries, order = variable.entries, "C"
    if "ndims" in variable.sizes:
        sides_line, _, entries = entries.partition("\n")
        sides, order = sides_line.split(), "F"
    else:
        sides = [variable.sizes.get("rows", "1"), variable.sizes.get("columns", "1")]
    if not 0 < len(sides) <= 8 or not all(re.fullmatch("[0-9]{1,9}", side) for side in sides):
        raise source.error(variable.line, "the size of this variable is damaged. Save it again.")
    shape = tuple(map(int, sides))
    require(math.prod(shape), "table entries", f"the variable {quoted(variable.name)}")
    is_complex = "complex" in variable.type
    tokens = tokenize(_COMPLEX_ENTRY.sub(r"\1 \2", entries) if is_complex else entries)
    content = [x._replace(line=variable.line) for x in tokens if x.kind not in ("newline", "tab")]
    values = values_of([token for token in content if token.kind != "comment"], source)
    if values.size != math.prod(shape) * (2 if is_complex else 1) or not values.size:
        raise InputError(
            f"the variable {quoted(variable.name)} does not have the {math.prod(shape)} entries "
            "of its size, or is empty. Save it again."
        )
    if is_complex:
        values = in_simplest_dtype(values[0::2] + 1j * values[1::2])
    return np.asarray(values.reshape(shape, order="F" if order == "F" else "C"))
