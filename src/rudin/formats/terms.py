"""Terms streamed to a file: .npy, CSV, an OEIS b-file, JSON or plain text."""

import io
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates, Point, exact
from rudin.errors import InputError, quoted
from rudin.formats.files import PathLike, atomic
from rudin.sequences.base import Sequence
from rudin.signals.phases import phase_table

SUFFIXES = (".npy", ".csv", ".txt", ".b", ".json")
_PIECE = 2**18


def write_terms(
    u: Sequence,
    path: PathLike,
    count: Coordinates,
    start: Coordinates | None = None,
    *,
    character: int | None = None,
) -> None:
    """Stream terms to a file whose suffix picks the format, in bounded memory.

    `b123456.txt` is a b-file, as is any `.b`. With `character`, the phases are written.
    """
    name = Path(path).name.lower()
    suffix = ".b" if name[0:1] + name[7:] == "b.txt" and name[1:7].isdigit() else Path(name).suffix
    if suffix not in SUFFIXES:
        raise InputError(f"{quoted(name)} names no format. End it in {', '.join(SUFFIXES)}.")
    shape, _ = u._box(count, start)
    pieces = term_bytes(u, suffix, count, start, character)
    with atomic(path, math.prod(shape)) as file:
        for piece in pieces:
            file.write(piece)


def term_bytes(
    u: Sequence, suffix: str, count: Coordinates, start: Coordinates | None, character: int | None
) -> Iterator[bytes | memoryview]:
    """The content of such a file, in pieces. The request is checked before the first piece."""
    shape, corner = u._box(count, start)
    chunks = u.chunks(shape, corner)
    table = None if character is None else phase_table(u, character)
    pieces = (chunk[i : i + _PIECE] for chunk in chunks for i in range(0, len(chunk), _PIECE))
    if table is not None:
        pieces = (table[piece] for piece in pieces)
    if suffix == ".npy":
        return _npy(pieces, shape, u.dtype if table is None else table.dtype)
    if suffix == ".b":
        if u.dimension != 1 or (table is not None and table.dtype.kind == "c"):
            raise InputError("a b-file holds integers in one dimension. Use .npy or .csv.")
        return _b_file(pieces, corner[0])
    if suffix == ".json" and not all(shape):
        return iter([f'{{"terms": {u.terms(shape).tolist()}}}\n'.encode()])
    if suffix == ".json":
        return _text(
            pieces, shape, '{"terms": ' + "[" * len(shape), ", ", "]" * len(shape) + "}\n", True
        )
    within = " " if suffix == ".txt" else "," if u.dimension > 1 else "\n"
    return _text(pieces, shape, "", within, "\n", False)


def _npy(pieces: Iterator[Array], shape: Point, dtype: np.dtype) -> Iterator[bytes | memoryview]:
    header = io.BytesIO()
    fields = {"descr": dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    yield header.getvalue()
    for piece in pieces:
        yield piece.data


def _b_file(pieces: Iterator[Array], first: int) -> Iterator[bytes]:
    for piece in pieces:
        yield "".join(
            f"{exact(n)} {term}\n" for n, term in enumerate(piece.tolist(), first)
        ).encode()
        first += len(piece)


def _text(
    pieces: Iterator[Array], shape: Point, opening: str, within: str, closing: str, nested: bool
) -> Iterator[bytes]:
    """Rows of terms. Between rows stands a line end, or with `nested` the brackets of JSON."""
    spans = [math.prod(shape[axis:]) for axis in range(1, len(shape))]
    yield opening.encode()
    done = 0
    for piece in pieces:
        if piece.dtype.kind == "c":
            form = "[{0.real!r}, {0.imag!r}]" if nested else "{0.real!r}{0.imag:+}j"
            words = [form.format(z) for z in piece.tolist()]
        else:
            words = list(map(str, piece.tolist()))
        parts, at = [], 0
        while at < len(words):
            ended = sum(done % span == 0 for span in spans)
            between = "]" * ended + ", " + "[" * ended if nested else "\n" * ended or within
            row = words[at : at + shape[-1] - done % shape[-1]]
            parts.append(between * (done > 0) + within.join(row))
            at, done = at + len(row), done + len(row)
        yield "".join(parts).encode()
    yield closing.encode()
