"""`rudin sums`."""

from typing import Annotated

import rudin
from rudin.cli.options import Character, Json, maybe_point, option
from rudin.cli.printing import show


def run(
    u: rudin.Sequence,
    length: Annotated[str | None, option("N", "How many terms. A list has its own.")] = None,
    character: Character = 1,
    as_json: Json = False,
) -> None:
    """The signed sum of the first N terms, and the greatest and least sums on the way.

    Example: rudin sums rudin-shapiro --length 10^100
    """
    show(as_json, rudin.partial_sums(u, maybe_point(length), character=character))
