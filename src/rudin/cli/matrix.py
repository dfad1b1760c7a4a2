"""`rudin matrix`."""

from dataclasses import replace
from typing import Annotated, Any

import typer

import rudin
from rudin.algebra.arrays import Array
from rudin.algebra.integers import parse_integer
from rudin.cli.common import (
    Entries,
    Index,
    Indices,
    Json,
    Seed,
    command,
    note,
    option,
    show,
    two_indices,
    wrote,
)
from rudin.cli.help import application
from rudin.cli.progress import display
from rudin.formats.arrays import matrix_text, write_array, write_matrices
from rudin.formats.streams import write_product
from rudin.limits import limit
from rudin.report.overview import overview

app = application("Build, check and classify difference matrices.\n\nExample: rudin matrix table")
_EXISTING = "Is there one of this group and size?"
_CHECKING = "Is mine one, and what does it give?"
_CLASSES = "Which are equivalent?"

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


def _deliver(matrix: Array | None, output: str | None) -> list[str]:
    """The lines that show a matrix, or say where it went."""
    if matrix is None:
        return []
    if output is None:
        return [matrix_text(matrix)]
    write_array(output, matrix, "matrix")
    return wrote(output, f"Wrote {output}.")


@command(app, _EXISTING)
def build(
    group: Group,
    size: Size,
    seconds: Annotated[float, option("T", "Search this long if nothing else settles it.")] = 0,
    seed: Seed = 0,
    signs: Annotated[bool, typer.Option("--signs", help="Over Z2, give +1 and -1.")] = False,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Build a matrix, prove there is none, or say that it is unknown.

    With --signs, a Hadamard matrix past size 4096 comes as its Kronecker factors, or as a file.

    Example: rudin matrix build --group Z3 --size 12
    """
    order = parse_integer(size)
    if signs and rudin.Group(group).order != 2:
        raise rudin.InputError("--signs is for --group Z2. Leave it out.")
    if signs and order**2 > limit("table entries"):
        _large_hadamard(order, output, as_json)
        return
    found = rudin.difference_matrix(
        group, order, seconds=seconds, seed=seed, progress=display.update
    )
    _show_existence(
        replace(found, matrix=1 - 2 * found.matrix)
        if signs and found.matrix is not None
        else found,
        output,
        as_json,
    )


def _show_existence(found: rudin.Existence, output: str | None, as_json: bool) -> None:
    lines = [] if as_json and output is None else _deliver(found.matrix, output)
    show(as_json, found.summary, *lines, **found.to_json(entries=as_json))


def _large_hadamard(order: int, output: str | None, as_json: bool) -> None:
    factors = rudin.hadamard_factors(order)
    reason = "the Kronecker product of sizes " + " and ".join(str(len(f)) for f in factors)
    lines = [f"Z2 at size {order}: built: {reason}.", "--json gives the factors, and -o the whole."]
    if output is not None:
        write_product(factors, output, display.update)
        lines = wrote(output, f"{lines[0]}\nWrote {output}.")
    listed = [factor.tolist() for factor in factors] if as_json else []
    show(
        as_json,
        *lines,
        group="Z2",
        size=order,
        status="built",
        reason=reason,
        factors=listed,
        file=output,
    )


@command(app, _EXISTING)
def search(
    group: Group,
    size: Size,
    seconds: Annotated[float, option("T", "The time budget.")] = 60,
    seed: Seed = 0,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Search for a matrix, using no formula and no stored matrix.

    Example: rudin matrix search --group Z2xZ2 --size 12 --seconds 30
    """
    found = rudin.search_matrix(
        group, parse_integer(size), seconds=seconds, seed=seed, progress=display.update
    )
    _show_existence(found, output, as_json)


@command(app, _CHECKING)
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


@command(app, _EXISTING)
def table(
    max_size: Annotated[str, option("K", "The greatest size.")] = "32", as_json: Json = False
) -> None:
    """What exists, for every size and every group whose order divides it.

    Example: rudin matrix table --max-size 16
    """
    found = rudin.existence_table(parse_integer(max_size))
    listed = [entry.to_json(entries=False) for entry in found]
    show(as_json, *overview(found), entries=listed)


@command(app, _CLASSES)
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
    found = rudin.classify(
        group,
        parse_integer(size),
        automorphisms=automorphisms,
        seconds=seconds,
        progress=display.update,
    )
    shown = ["\n" + matrix_text(matrix) for matrix in found]
    line = f"{len(found)} class{'es' * (len(found) != 1)} over {group} at size {size}."
    show(as_json, line, *shown, classes=len(found), matrices=[m.tolist() for m in found])


@command(app, _CLASSES)
def normal(
    file: File,
    group: MaybeGroup = None,
    entries: Entries = None,
    index: Index = None,
    automorphisms: Automorphisms = False,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """The representative of a matrix's class.

    Example: rudin matrix normal distinct-digits
    """
    read = rudin.load_matrix(file, group=group, entries=entries, index=index, notify=note)
    form = rudin.normal_form(*read, automorphisms=automorphisms)
    show(as_json, *_deliver(form, output), matrix=form.tolist())


@command(app, _CLASSES)
def equivalent(
    first: File,
    second: File,
    group: MaybeGroup = None,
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
    show(as_json, f"The matrices are {'' if same else 'not '}equivalent.", equivalent=same)


@command(app, _CLASSES)
def shuffle(
    file: File,
    group: MaybeGroup = None,
    entries: Entries = None,
    index: Index = None,
    seed: Seed = 0,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """A random equivalent matrix, with entry (0,0) equal to 0. It gives another sequence.

    Example: rudin matrix shuffle z3-base6 --seed 1
    """
    moved = rudin.random_equivalent(
        *rudin.load_matrix(file, group=group, entries=entries, index=index, notify=note), seed=seed
    )
    show(as_json, *_deliver(moved, output), matrix=moved.tolist())


@command(app, _CLASSES)
def distinct(
    file: File,
    group: MaybeGroup = None,
    entries: Entries = None,
    automorphisms: Automorphisms = False,
    output: Annotated[
        str | None, option("FILE", "Write them as .txt or .json.", "-o", "--output")
    ] = None,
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
    lines = [f"{len(matrices)} matrices, in {len(classes)} class{'es' * (len(classes) != 1)}."]
    if output is not None:
        write_matrices(output, firsts)
        lines = wrote(output, f"{lines[0]}\nWrote {output}.")
    for matrix, places in zip(firsts, members, strict=True) if output is None else ():
        lines.append(f"\n# Matrices {', '.join(map(str, places))}\n{matrix_text(matrix)}")
    show(
        as_json,
        *lines,
        classes=len(classes),
        members=members,
        matrices=[m.tolist() for m in firsts],
    )


@command(app, _CHECKING)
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
    show(as_json, *_deliver(runs, output), array=runs.tolist() if as_json else None)
