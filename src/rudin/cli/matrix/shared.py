"""The group `rudin matrix`, and the options and output that its commands share."""

from collections.abc import Callable
from typing import Annotated

import rudin
from rudin.algebra.arrays import Array
from rudin.cli.options import flag, option, output_option
from rudin.cli.parsing import application
from rudin.cli.printing import wrote
from rudin.formats.writing.arrays import matrix_text, write_array

app = application("Build, check and classify difference matrices.\n\nExample: rudin matrix table")

Group = Annotated[str, option("G", "The group, like Z3 or Z2xZ2.")]
Size = Annotated[str, option("K", "The number of rows and columns.")]
MatrixFile = Callable[..., tuple[Array, rudin.Group]]  # FILE with the options for reading it
Output = Annotated[
    str | None, output_option("Write the matrix as .txt, .csv, .npy, .json, .mat, .xlsx or .tex.")
]
Automorphisms = Annotated[
    bool, flag("--automorphisms", "Count automorphisms of the group as equivalences.")
]


def deliver(matrix: Array | None, output: str | None) -> list[str]:
    """Return the lines that show a matrix, or write it to a file and return the line
    that says so.
    """
    if matrix is None:
        return []
    if output is None:
        return [matrix_text(matrix)]
    write_array(output, matrix, "matrix")
    return wrote(output, f"Wrote {output}.")
