"""MATLAB's .mat files, from version 4 to 7."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import InputError, optional, quoted
from rudin.formats.binary import reading, require_digits
from rudin.formats.documents import Numbers, Source
from rudin.limits import require

_HEADER = 128  # bytes, from version 5 on; the last two give the byte order
_COMPRESSED = 15  # the type of a variable that zlib has packed
_COMPLEX_BYTES = 16  # the most that one entry takes
_WHAT = "this .mat file"


def is_mat(content: bytes) -> bool:
    """Return whether these are the bytes of a .mat file."""
    return _has_header(content) or any(_is_version_4(content, order) for order in "<>")


def _has_header(content: bytes) -> bool:
    return content.startswith(b"MATLAB") and content[_HEADER - 2 : _HEADER] in (b"IM", b"MI")


def _is_version_4(content: bytes, byte_order: str) -> bool:
    """Such a file begins with five small integers, and then a name that ends in a zero byte."""
    if len(content) < 22:
        return False
    kind, _, _, is_complex, name_length = struct.unpack_from(byte_order + "5I", content)
    name = content[20 : 20 + min(name_length, 64)]
    return kind < 5000 and is_complex < 2 and name[:1].isalpha() and name.endswith(b"\0")


def read(content: bytes, source: Source) -> list[Numbers]:
    """Return the numeric variables, including those inside cell arrays and structs."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("this .mat file has version 7.3. Save it again with save(..., '-v7').")
    matlab = optional("scipy.io", "files")
    with reading(".mat"):
        entries = sum(math.prod(shape) for _, shape, _ in matlab.whosmat(io.BytesIO(content)))
        require(entries, "table entries", _WHAT)
        if _has_header(content):
            _require_unpacked_size(content)
        variables = matlab.loadmat(io.BytesIO(content))
        named = (pair for pair in variables.items() if not pair[0].startswith("__"))
        return [numbers for name, value in named for numbers in _variable(name, value, source)]


def _require_unpacked_size(content: bytes) -> None:
    """Refuse a file that unpacks beyond the limit. The shape of a cell array does not show that."""
    tag = struct.Struct("<2I" if content[_HEADER - 2 : _HEADER] == b"IM" else ">2I")
    position, unpacked = _HEADER, 0
    while position + tag.size <= len(content):
        kind, size = tag.unpack_from(content, position)
        position += tag.size
        if kind == _COMPRESSED:  # inside, a tag comes first again
            inner = zlib.decompressobj().decompress(
                memoryview(content)[position : position + size], tag.size
            )
            unpacked += tag.unpack(inner)[1]
        position += size
    require((unpacked - 2**16) // _COMPLEX_BYTES, "table entries", _WHAT)  # names take a little


def _variable(name: str, value: Any, source: Source) -> Iterator[Numbers]:
    if hasattr(value, "toarray"):
        require(math.prod(value.shape), "table entries", f"the sparse matrix {quoted(name)}")
        value = value.toarray()
    values = np.asarray(value)
    if values.dtype.names:
        for field in values.dtype.names:
            yield from _variable(f"{name}.{field}", values[field], source)
    elif values.dtype.kind == "O" and isinstance(value, np.ndarray):
        for number, cell in enumerate(values.ravel(order="F"), 1):
            yield from _variable(f"{name}{{{number}}}" if values.size > 1 else name, cell, source)
    elif values.dtype.kind not in "biufc" or not values.size:
        source.warn(f"the variable {quoted(name)} was not interpreted")
    else:
        place = f"variable {quoted(name)}"
        yield Numbers(place, values, weak=values.size == 1, name=name, form="matlab")


def encode(array: Array, name: str) -> bytes:
    """Return a .mat file with one variable. It holds doubles, since MATLAB's integers saturate."""
    dtype = np.dtype(complex if array.dtype.kind == "c" else float)
    if array.size * dtype.itemsize >= 2**31:
        raise InputError("a .mat file holds under 2 GB a variable. End the name in .npy.")
    require_digits(array, 2**53 + 1, ".mat")
    file = io.BytesIO()
    variables = {name: array.astype(dtype, copy=False)}
    optional("scipy.io", "files").savemat(file, variables, do_compression=True)
    return file.getvalue()
