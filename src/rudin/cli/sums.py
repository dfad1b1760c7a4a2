"""`rudin sums`."""

from typing import Annotated

import rudin
from rudin.cli.inputs import Either
from rudin.cli.options import Character, Frequency, Json, Moment, maybe_point, option
from rudin.cli.printing import show


def run(
    either: Either,
    length: Annotated[str | None, option("N", "How many terms. A signal has its own.")] = None,
    character: Character = 1,
    frequency: Frequency = "0",
    moment: Moment = None,
    as_json: Json = False,
) -> None:
    """The signed sum of the first N terms, and the greatest and least sums on the way.

    SEQUENCE may be any signal too. Unless its terms are integers, the sums are then floats.

    Example: rudin sums rudin-shapiro --length 10^100
    """
    result = rudin.partial_sums(
        either.read(), maybe_point(length), character=character, frequency=frequency, moment=moment
    )
    show(as_json, result)
