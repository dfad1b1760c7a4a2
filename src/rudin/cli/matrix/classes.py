"""`rudin matrix` classify, normal, equivalent, shuffle and distinct."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli.matrix.shared import (
    Automorphisms,
    Group,
    MatrixFile,
    Output,
    Size,
    app,
    deliver,
)
from rudin.cli.options import (
    Entries,
    Indices,
    Json,
    Matrix,
    MatrixGroup,
    Seed,
    option,
    output_option,
    two_indices,
)
from rudin.cli.printing import note, show, wrote
from rudin.cli.progress import display
from rudin.cli.registering import command
from rudin.formats.writing.arrays import matrix_text, write_matrices

_QUESTION = "Which are equivalent?"


@command(app, _QUESTION)
def classify(
    group: Group,
    size: Size,
    automorphisms: Automorphisms = False,
    seconds: Annotated[float, option("T", "Give up after this time.")] = 600,
    as_json: Json = False,
) -> None:
    """One matrix of each equivalence class.

    Example: rudin matrix classify --group Z2 --size 12
    """
    representatives = rudin.classify(
        group,
        parse_integer(size),
        automorphisms=automorphisms,
        seconds=seconds,
        progress=display.update,
    )
    shown = [x for matrix in representatives for x in ("", matrix_text(matrix))]
    line = (
        f"{len(representatives)} class{'' if len(representatives) == 1 else 'es'} over {group} at "
        f"size {size}."
    )
    show(
        as_json,
        line,
        *shown,
        classes=len(representatives),
        matrices=[m.tolist() for m in representatives],
    )


@command(app, _QUESTION)
def normal(
    matrix_file: MatrixFile,
    automorphisms: Automorphisms = False,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """The representative of a matrix's class.

    Example: rudin matrix normal distinct-digits
    """
    form = rudin.normal_form(*matrix_file(), automorphisms=automorphisms)
    show(as_json, *deliver(form, output), matrix=form.tolist())


@command(app, _QUESTION)
def equivalent(
    first: Matrix,
    second: Matrix,
    group: MatrixGroup = None,
    entries: Entries = None,
    index: Indices = None,
    automorphisms: Automorphisms = False,
    as_json: Json = False,
) -> None:
    """Are two matrices in one class?

    Example: rudin matrix equivalent distinct-digits queffelec:3
    """
    (a, g), (b, h) = (
        rudin.load_matrix(file, group=group, entries=entries, index=pick, notify=note)
        for file, pick in zip((first, second), two_indices(index), strict=True)
    )
    if g != h:
        raise rudin.InputError(f"the matrices are over {g} and {h}. Give two over one group.")
    same = rudin.equivalent(a, b, g, automorphisms=automorphisms)
    sizes = " and ".join(dict.fromkeys("x".join(map(str, matrix.shape)) for matrix in (a, b)))
    verdict = "equivalent" if same else "not equivalent"
    show(as_json, f"These two {sizes} matrices over {g} are {verdict}.", equivalent=same)


@command(app, _QUESTION)
def shuffle(
    matrix_file: MatrixFile, seed: Seed = 0, output: Output = None, as_json: Json = False
) -> None:
    """A random equivalent matrix, with entry (0,0) equal to 0. It gives another sequence.

    Example: rudin matrix shuffle z3-base6 --seed 1
    """
    moved = rudin.random_equivalent(*matrix_file(), seed=seed)
    show(as_json, *deliver(moved, output), matrix=moved.tolist())


@command(app, _QUESTION)
def distinct(
    file: Matrix,
    group: MatrixGroup = None,
    entries: Entries = None,
    automorphisms: Automorphisms = False,
    output: Annotated[str | None, output_option("Write them as .txt or .json.")] = None,
    as_json: Json = False,
) -> None:
    """The first matrix of each class in a file of several.

    Example: rudin matrix distinct "A = [0 0; 0 1]; B = [0 1; 0 0]" --group Z2
    """
    matrices, groups = zip(
        *rudin.load_matrices(file, group=group, entries=entries, notify=note), strict=True
    )
    if len(set(groups)) > 1:
        raise rudin.InputError("the matrices are over different groups. Give one with --group.")
    classes = rudin.equivalence_classes(matrices, groups[0], automorphisms=automorphisms)
    firsts = [matrices[places[0]] for places in classes]
    members = [[place + 1 for place in places] for places in classes]
    lines = [
        f"{len(matrices)} matrices, in {len(classes)} class{'' if len(classes) == 1 else 'es'}."
    ]
    if output is not None:
        write_matrices(output, firsts)
        lines = wrote(output, f"{lines[0]}\nWrote {output}.")
    for matrix, places in zip(firsts, members, strict=True) if output is None else ():
        lines += ["", f"# Matrices {', '.join(map(str, places))}", matrix_text(matrix)]
    show(
        as_json,
        *lines,
        classes=len(classes),
        members=members,
        matrices=[m.tolist() for m in firsts],
    )
