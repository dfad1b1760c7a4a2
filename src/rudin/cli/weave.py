"""`rudin weave`."""

from typing import Annotated

import rudin
from rudin.cli.options import Json, option
from rudin.cli.printing import note, show, wrote
from rudin.formats.native import to_data
from rudin.formats.reading.reading import Reading


def run(
    u: rudin.Sequence,
    blocks: Annotated[
        str, option("FILE", "A complementary set, one block a row; a file or typed.")
    ],
    output: Annotated[
        str | None, option("FILE", "Save the result as JSON.", "-o", "--output")
    ] = None,
    as_json: Json = False,
) -> None:
    """An uncorrelated sequence from a difference matrix and a complementary set, like a Golay pair.

    Example: rudin weave rudin-shapiro --blocks "+++-; ++-+" -o woven.json
    """
    woven = rudin.weave(u, Reading(blocks, None, u.letter_group(), rectangular=True).blocks(note))
    if output is None:
        show(as_json, woven, sequence=to_data(woven), file=None)
        return
    rudin.export(woven, "json", output)
    show(
        as_json,
        *wrote(output, f"Wrote {output}: {woven.describe()}."),
        sequence=to_data(woven),
        file=output,
    )
