"""An array that comes in pieces, written as .npy or as text without ever being held whole."""

import io
import math
from collections.abc import Iterator

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Point
from rudin.errors import InputError
from rudin.formats.files import PathLike
from rudin.formats.output import atomic, suffix_of
from rudin.limits import Progress, require

STREAMED = (".npy", ".csv", ".tsv", ".txt", ".json")
_PIECE = 2**18  # terms that are turned into text at once, to bound the memory


def in_pieces(chunks: Iterator[Array], total: int, progress: Progress | None) -> Iterator[Array]:
    """Yield the chunks in pieces that are small enough to turn into text, reporting progress."""
    done = 0
    for chunk in chunks:
        for first in range(0, len(chunk), _PIECE):
            if progress:
                progress(done + first, total)
            yield chunk[first : first + _PIECE]
        done += len(chunk)


def array_bytes(
    pieces: Iterator[Array], shape: Point, dtype: np.dtype, suffix: str, name: str
) -> Iterator[bytes | memoryview]:
    """Yield the bytes of a .npy, .json, .txt, .csv or .tsv file, for an array in flat pieces."""
    if suffix == ".npy":
        return _npy(pieces, shape, dtype)
    if suffix == ".json":
        opening, closing = f'{{"{name}": ' + "[" * len(shape), "]" * len(shape) + "}\n"
        return _text(pieces, shape, opening, ", ", closing, nested=True)
    within = {".txt": " ", ".csv": ",", ".tsv": "\t"}[suffix]
    if suffix != ".txt" and len(shape) == 1:
        within = "\n"  # a spreadsheet takes a long column better than a long row
    return _text(pieces, shape, "", within, "\n", nested=False)


def write_product(factors: list[Array], path: PathLike, progress: Progress | None = None) -> None:
    """Stream the Kronecker product of matrices of signs. In .npy it is int8, to spare the disk."""
    from rudin.matrices.signs import sign_rows

    suffix, size = suffix_of(path), math.prod(map(len, factors))
    if suffix not in STREAMED:
        raise InputError("a matrix this large goes to .npy, .csv, .tsv, .txt or .json.")
    require(size**2, "terms", "this file", "Take the factors")
    rows = in_pieces(sign_rows(factors), size**2, progress)
    with atomic(path, size**2) as file:
        file.writelines(array_bytes(rows, (size, size), np.dtype(np.int8), suffix, "matrix"))


def _npy(pieces: Iterator[Array], shape: Point, dtype: np.dtype) -> Iterator[bytes | memoryview]:
    header = io.BytesIO()
    fields = {"descr": dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    yield header.getvalue()
    for piece in pieces:
        yield piece.data


def _text(
    pieces: Iterator[Array], shape: Point, opening: str, within: str, closing: str, nested: bool
) -> Iterator[bytes]:
    """Yield rows of terms, separated by line ends or, if `nested`, by the brackets of JSON."""
    axis_strides = [math.prod(shape[axis:]) for axis in range(1, len(shape))]
    yield opening.encode()
    done = 0
    for piece in pieces:
        if piece.dtype.kind == "c":
            form = "[{0.real!r}, {0.imag!r}]" if nested else "{0.real!r}{0.imag:+}j"
            words = [form.format(z) for z in piece.tolist()]
        else:
            words = list(map(str, piece.tolist()))
        parts, position = [], 0
        while position < len(words):
            axes_ended = sum(done % span == 0 for span in axis_strides)
            between = (
                "]" * axes_ended + ", " + "[" * axes_ended
                if nested
                else "\n" * axes_ended or within
            )
            row = words[position : position + shape[-1] - done % shape[-1]]
            parts.append((between if done else "") + within.join(row))
            position, done = position + len(row), done + len(row)
        yield "".join(parts).encode()
    yield closing.encode()
