"""The group `rudin matrix`, and the options and output that its commands share."""

from typing import Annotated

import typer

from rudin.algebra.arrays import Array
from rudin.cli.options import option
from rudin.cli.parsing import application
from rudin.cli.printing import wrote
from rudin.formats.writing.arrays import matrix_text, write_array

app = application("Build, check and classify difference matrices.\n\nExample: rudin matrix table")

Group = Annotated[str, option("G", "The group, like Z3 or Z2xZ2.")]
MaybeGroup = Annotated[str | None, option("G", "The group of the entries.")]
Size = Annotated[str, option("K", "The number of rows and columns.")]
File = Annotated[str, typer.Argument(metavar="FILE", help="A matrix in a file, typed, or by name.")]
Output = Annotated[
    str | None,
    option(
        "FILE",
        "Write the matrix as .txt, .csv, .npy, .json, .mat, .xlsx or .tex.",
        "-o",
        "--output",
    ),
]
Automorphisms = Annotated[
    bool, typer.Option("--automorphisms", help="Count automorphisms of the group as equivalences.")
]


def deliver(matrix: Array | None, output: str | None) -> list[str]:
    """The lines that show a matrix, or say where it went."""
    if matrix is None:
        return []
    if output is None:
        return [matrix_text(matrix)]
    write_array(output, matrix, "matrix")
    return wrote(output, f"Wrote {output}.")
