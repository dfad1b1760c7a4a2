"""An array written in the format that the suffix of its file names."""

import json

import numpy as np

from rudin.algebra.arrays import Array
from rudin.display import Matrix
from rudin.errors import InputError
from rudin.formats import binary, matlab, sheets
from rudin.formats.files import PathLike
from rudin.formats.output import atomic, require_suffix, suffix_of, write_text
from rudin.typeset.notations import tex_matrix

ENCODERS = {
    ".npy": binary.npy_bytes,
    ".npz": binary.npz_bytes,
    ".mat": matlab.encode,
    ".xlsx": sheets.encode,
}
SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".tex", *ENCODERS)


def matrix_text(matrix: Array) -> str:
    """Return a matrix as aligned rows of numbers."""
    width = max(len(str(matrix.max())), len(str(matrix.min())))
    text = "\n".join(" ".join(str(x).rjust(width) for x in row) for row in matrix.tolist())
    return Matrix(text, matrix)


def write_array(path: PathLike, array: Array, name: str) -> None:
    """Write an array under a variable's `name`. Text holds only matrices of integers."""
    require_suffix(path, "an array", *SUFFIXES)
    suffix = suffix_of(path)
    if suffix in ENCODERS:
        content = ENCODERS[suffix](array, name)
        with atomic(path) as file:
            file.write(content)
    elif array.ndim > 2 or array.dtype.kind not in "iu":
        raise InputError("this array is no matrix of integers. End the name in .npy, .npz or .mat.")
    else:
        write_text(path, _text(array, name, suffix) + "\n", "an array", *SUFFIXES)


def write_matrices(path: PathLike, matrices: list[Array]) -> None:
    """Write several matrices, as JSON or as rows with a blank line between two."""
    if suffix_of(path) == ".json":
        text = json.dumps({"matrices": [matrix.tolist() for matrix in matrices]})
    else:
        text = "\n\n".join(map(matrix_text, matrices))
    write_text(path, text + "\n", "several matrices", ".txt", ".json")


def _text(array: Array, name: str, suffix: str) -> str:
    def rows(within: str, between: str) -> str:
        return between.join(within.join(map(str, row)) for row in np.atleast_2d(array).tolist())

    if suffix == ".json":
        return json.dumps({name: array.tolist()})
    if suffix == ".tex":
        return tex_matrix(np.atleast_2d(array).astype(str).tolist())
    if suffix in (".csv", ".tsv"):
        return rows("," if suffix == ".csv" else "\t", "\n")
    return matrix_text(np.atleast_2d(array))
