"""Arrays in .npy and .npz files, and what all binary formats share. Nothing is unpickled."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.errors import InputError, RudinError, quoted
from rudin.formats.documents import Numbers, Source
from rudin.limits import require


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Turn any exception that a library raises about a damaged file into an InputError."""
    try:
        yield
    except (RudinError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the {kind} file cannot be read: {error}. Save it again.") from None


def read_npy(content: bytes) -> Array:
    """Return the array of numbers in a .npy file."""
    file = io.BytesIO(content)
    with reading(".npy"):
        is_version_1 = np.lib.format.read_magic(file) == (1, 0)
        header = (
            np.lib.format.read_array_header_1_0
            if is_version_1
            else np.lib.format.read_array_header_2_0
        )
        shape, fortran, dtype = header(file)
        if dtype.kind not in "biufc" or min(shape, default=0) < 0:
            raise ValueError(f"it holds {dtype}, not numbers")
        values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        if file.tell() + values.nbytes < len(content):
            raise ValueError("more data follows its first array (.npz holds several)")
        return values.reshape(shape, order="F" if fortran else "C")


def zip_members(content: bytes) -> list[str]:
    """Return the names in an archive, after checking that it unpacks within the limit."""
    with reading("zip"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        require(unpacked, "bytes of input", "unpacking this file", "Use a smaller file")
        return archive.namelist()


def read_npz(content: bytes, source: Source) -> list[Numbers]:
    """Return the numeric arrays in an archive of .npy files, and warn about the others."""
    arrays = []
    with reading(".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            place = f"array {quoted(name)}"
            try:
                values = read_npy(archive.read(member))
            except InputError as error:
                if "not numbers" not in str(error):
                    raise
                source.warn(f"the {place} was not interpreted")
                continue
            arrays.append(Numbers(place, values, weak=values.size == 1, name=name))
    return arrays


def npy_bytes(array: Array, name: str) -> bytes:
    """Return the content of a .npy file. That format has no place for the name."""
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npz_bytes(array: Array, name: str) -> bytes:
    """Return the content of a .npz file with one array."""
    file = io.BytesIO()
    named: dict[str, Any] = {name: array}
    np.savez_compressed(file, **named)
    return file.getvalue()


def require_digits(array: Array, bound: int, suffix: str) -> None:
    """Refuse integers of size `bound` or more, which a format would round."""
    if array.dtype.kind in "iuO" and max(array.max(initial=0), -int(array.min(initial=0))) >= bound:
        raise InputError(f"these integers are too long for {suffix}. End the name in .csv.")
