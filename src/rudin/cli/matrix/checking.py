"""`rudin matrix` check and array."""

from functools import partial
from typing import Annotated

import numpy as np

import rudin
from rudin.cli.matrix.shared import MatrixFile, Output, app, deliver
from rudin.cli.options import Entries, Index, Json, Matrix, MatrixGroup, flag, option
from rudin.cli.printing import note, show
from rudin.cli.registering import command
from rudin.formats.reading.reading import Reading

_QUESTION = "Is mine one, and what does it give?"
Transpose = Annotated[bool, flag("--transpose", "Take the columns for rows.")]


@command(app, _QUESTION)
def check(
    file: Matrix,
    group: MatrixGroup = None,
    entries: Entries = None,
    index: Index = None,
    rectangular: Annotated[bool, flag("--rectangular", "Allow any number of columns.")] = False,
    transpose: Transpose = False,
    character: Annotated[
        int | None, option("C", "Ask only for orthogonal rows under this character (Butson).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Does a matrix meet the difference condition? Each is checked, if the file has several.

    Example: rudin matrix check "0 0 0; 0 1 2; 0 2 1" --group Z3
    """
    reading = Reading(file, index, group, entries=entries, rectangular=rectangular)
    matrices = reading.matrices(note, only_one=index is not None)
    condition = partial(rudin.difference_condition, rectangular=rectangular, character=character)
    findings, subjects = [], []
    for number, (read, over) in enumerate(matrices, 1):
        matrix = np.swapaxes(read, 0, 1) if transpose else read
        findings.append(condition(matrix, over))
        subjects.append(f"an array of size {'x'.join(map(str, matrix.shape))} over {over}")
        if rectangular and not findings[-1] and condition(np.swapaxes(matrix, 0, 1), over):
            which = f"matrix {number}" if len(matrices) > 1 else "this matrix"
            note(f"the transpose of {which} holds; {'omit' if transpose else 'give'} --transpose")
    listed = [finding.to_json() for finding in findings]
    if len(findings) == 1:
        show(as_json, f"This is {subjects[0]}.", findings[0], matrices=listed)
        return
    lines = [
        f"Matrix {number} is {subject}. {finding}"
        for number, (subject, finding) in enumerate(zip(subjects, findings, strict=True), 1)
    ]
    failing = sum(not finding for finding in findings)
    reason = f"{failing or 'none'} of the {len(findings)} matrices fail{'s' if failing < 2 else ''}"
    show(as_json, *lines, f"In all, {reason}.", holds=not failing, reason=reason, matrices=listed)


@command(app, _QUESTION)
def array(
    matrix_file: MatrixFile,
    transpose: Transpose = False,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """The orthogonal array of a difference matrix, square or not, with one run a row.

    Example: rudin matrix array queffelec:3
    """
    matrix, over = matrix_file(rectangular=True)
    runs = rudin.orthogonal_array(np.swapaxes(matrix, 0, 1) if transpose else matrix, over)
    show(as_json, *deliver(runs, output), array=runs.tolist() if as_json else None)
