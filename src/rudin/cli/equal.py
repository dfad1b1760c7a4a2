"""`rudin equal`."""

from typing import Annotated

import rudin
from rudin.cli.inputs import judged, load_in
from rudin.cli.options import Indices, Json, LetGroup, argument, two_indices
from rudin.cli.printing import show

Source = Annotated[str, argument("SEQUENCE", "A name, a file, or typed.")]


def run(
    first: Source,
    second: Source,
    group: LetGroup = None,
    index: Indices = None,
    as_json: Json = False,
) -> None:
    """Do two descriptions give the same terms? A proof, or the first index where they differ.

    Example: rudin equal thue-morse "0->01 1->10"
    """
    u, v = (
        load_in(source, group, pick)
        for source, pick in zip((first, second), two_indices(index), strict=True)
    )
    show(as_json, *judged(first, u), *judged(second, v), rudin.equal(u, v))
