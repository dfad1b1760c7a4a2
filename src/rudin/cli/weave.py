"""`rudin weave`."""

from typing import Annotated, Any

import rudin
from rudin.cli.options import Json, option, output_option
from rudin.cli.printing import note, show, wrote
from rudin.formats.native import to_data
from rudin.formats.reading.reading import Reading


def run(
    u: rudin.Sequence,
    blocks: Annotated[
        str, option("FILE", "A complementary set, one block a row; a file or typed.")
    ],
    output: Annotated[str | None, output_option("Save the result as JSON.")] = None,
    as_json: Json = False,
) -> None:
    """An uncorrelated sequence from a difference matrix and a complementary set, like a Golay pair.

    Example: rudin weave rudin-shapiro --blocks "+++-; ++-+" -o woven.json
    """
    woven = rudin.weave(u, Reading(blocks, None, u._letter_group(), rectangular=True).blocks(note))
    lines: list[Any] = [woven]
    if output is not None:
        rudin.export(woven, "json", output)
        lines = wrote(output, f"Wrote {output}: {woven.describe()}.")
    show(as_json, *lines, sequence=to_data(woven), file=output)
