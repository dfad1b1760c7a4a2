"""`rudin matrix` check and array."""

from typing import Annotated, Any

import typer

import rudin
from rudin.cli.common import Entries, Index, Json, command, note, option, show
from rudin.cli.matrix.shared import File, MaybeGroup, Output, app, deliver

_QUESTION = "Is mine one, and what does it give?"


@command(app, _QUESTION)
def check(
    file: File,
    group: MaybeGroup = None,
    entries: Entries = None,
    index: Index = None,
    rectangular: Annotated[
        bool, typer.Option("--rectangular", help="Allow any number of columns.")
    ] = False,
    character: Annotated[
        int | None, option("C", "Ask only for orthogonal rows under this character (Butson).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Does a matrix meet the difference condition? Each is checked, if the file has several.

    Example: rudin matrix check "0 0 0; 0 1 2; 0 2 1" --group Z3
    """
    reading: dict[str, Any] = {
        "group": group,
        "entries": entries,
        "rectangular": rectangular,
        "notify": note,
    }
    if index is None:
        matrices = rudin.load_matrices(file, **reading)
    else:
        matrices = [rudin.load_matrix(file, index=index, **reading)]
    findings = [
        rudin.difference_condition(*matrix, rectangular=rectangular, character=character)
        for matrix in matrices
    ]
    listed = [finding.to_json() for finding in findings]
    if len(findings) == 1:
        show(as_json, findings[0], matrices=listed)
        return
    lines = [f"Matrix {number}: {finding}" for number, finding in enumerate(findings, 1)]
    failing = sum(not finding for finding in findings)
    reason = f"{failing or 'none'} of the {len(findings)} matrices fail{'s' * (failing < 2)}"
    show(as_json, *lines, f"In all, {reason}.", holds=not failing, reason=reason, matrices=listed)


@command(app, _QUESTION)
def array(
    file: File,
    group: MaybeGroup = None,
    entries: Entries = None,
    index: Index = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """The orthogonal array of a difference matrix, square or not, with one run a row.

    Example: rudin matrix array queffelec:3
    """
    read = rudin.load_matrix(
        file, group=group, entries=entries, index=index, rectangular=True, notify=note
    )
    runs = rudin.orthogonal_array(*read)
    show(as_json, *deliver(runs, output), array=runs.tolist() if as_json else None)
