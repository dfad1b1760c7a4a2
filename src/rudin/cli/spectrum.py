"""`rudin spectrum`."""

from typing import Annotated

import rudin
from rudin.cli.inputs import SequenceArgument, judged
from rudin.cli.options import Character, Json, maybe_integer, option
from rudin.cli.printing import as_latex, show
from rudin.cli.progress import display


def run(
    source: SequenceArgument,
    u: rudin.Sequence,
    atoms: Annotated[str | None, option("COUNT", "List so many of the heaviest atoms.")] = None,
    figures: Annotated[
        bool, option(None, "Work out the dimension and the squared atoms, after the type.")
    ] = True,
    character: Character = 1,
    as_json: Json = False,
) -> None:
    """The type of the spectral (diffraction) measure, its atoms and its correlation dimension.

    Example: rudin spectrum period-doubling --atoms 4
    """
    subject = judged(source.text, u)

    def print_type(spectrum: rudin.Spectrum) -> None:
        display.stop()
        print(*subject, spectrum.summary, sep="\n", flush=True)

    is_at_once = as_json or as_latex.get()
    spectrum = rudin.spectrum(
        u,
        character=character,
        figures=figures,
        atoms=maybe_integer(atoms),
        on_type=None if is_at_once else print_type,
    )
    show(as_json, *([*subject, spectrum] if is_at_once else str(spectrum).splitlines()[1:]))
