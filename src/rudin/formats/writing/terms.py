"""Terms streamed to a file: .npy, CSV, an OEIS b-file, JSON or plain text."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Coordinates
from rudin.errors import InputError, quoted
from rudin.formats.files import PathLike, names_b_file
from rudin.formats.output import atomic, suffix_of
from rudin.formats.writing.streams import STREAMED, array_bytes, in_pieces
from rudin.limits import Progress
from rudin.sequences.base import Sequence, SequenceLike, character_values
from rudin.sequences.coercion import to_sequence
from rudin.sequences.phases import phases

_STREAMED = (*STREAMED, ".b")
_WHOLE = (".npz", ".mat", ".xlsx")


def write_terms(
    u: SequenceLike,
    path: PathLike,
    count: Coordinates,
    start: Coordinates | None = None,
    *,
    character: int | None = None,
    dtype: Any = None,
    progress: Progress | None = None,
) -> None:
    """Write terms to a file whose suffix picks the format.

    .npy, .csv, .tsv, .txt, .json and b-files (`.b`, or a name like `b123456.txt`) are streamed in
    bounded memory, and a further `.gz` packs them. .npz, .mat and .xlsx are made in memory, as is
    .png, which has one grey pixel a term.

    Args:
        u: a sequence, or its name.
        path: the file.
        count: how many terms, or the sides of a box.
        start: the first index, or the corner of the box; by default 0.
        character: write the signs or phases under this character instead.
        dtype: their type, as for `phases`.
        progress: is called with how much is done, and of how much.

    >>> rudin.write_terms("rudin-shapiro", "signs.npy", 4, character=1)
    >>> import numpy as np
    >>> np.load("signs.npy")
    array([ 1,  1,  1, -1], dtype=int8)
    """
    u = to_sequence(u)
    if dtype is not None and character is None:
        raise InputError("a type is for phases. Give a character too; 1 is the usual one.")
    suffix = ".b" if names_b_file(path) else suffix_of(path)
    if suffix == ".png":
        from rudin.formats.writing.masks import write_mask

        write_mask(u, path, count, start, character)
        return
    if suffix in _WHOLE:
        from rudin.formats.writing.arrays import write_array

        if character is None:
            whole = u.terms(count, start)
        else:
            whole = phases(u, count, start, character=character, dtype=dtype)
        write_array(path, whole, "terms")
        return
    if suffix not in _STREAMED:
        listed = ", ".join((*_STREAMED, *_WHOLE, ".png"))
        raise InputError(
            f"{quoted(Path(path).name)} names no format for terms. End it in {listed}."
        )
    shape, _ = u._checked_box(count, start)
    pieces = term_bytes(u, suffix, count, start, character, progress, dtype)
    with atomic(path, math.prod(shape)) as file:
        for piece in pieces:
            file.write(piece)


def term_bytes(
    u: Sequence,
    suffix: str,
    count: Coordinates,
    start: Coordinates | None,
    character: int | None,
    progress: Progress | None = None,
    dtype: Any = None,
) -> Iterator[bytes | memoryview]:
    """Return the content of a file of terms in pieces. The request is checked before the first."""
    shape, corner = u._checked_box(count, start)
    pieces = in_pieces(u.chunks(shape, corner), math.prod(shape), progress)
    table = None if character is None else character_values(u._letter_group(), character, dtype)
    if table is not None:
        pieces = (table[u._group_elements(piece)] for piece in pieces)
    if suffix == ".b":
        if u.dimension != 1 or (table is not None and table.dtype.kind != "i"):
            raise InputError("a b-file holds integers in one dimension. Use .npy or .csv.")
        return _b_file(pieces, corner[0])
    if suffix == ".json" and not all(shape):
        return iter([f'{{"terms": {u.terms(shape).tolist()}}}\n'.encode()])
    return array_bytes(pieces, shape, u.dtype if table is None else table.dtype, suffix, "terms")


def _b_file(pieces: Iterator[Array], first: int) -> Iterator[bytes]:
    for piece in pieces:
        yield "".join(
            f"{exact_text(n)} {term}\n" for n, term in enumerate(piece.tolist(), first)
        ).encode()
        first += len(piece)
