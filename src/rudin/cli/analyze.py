"""`rudin analyze`."""

from typing import Annotated

import rudin
from rudin.cli.options import Json, option
from rudin.cli.printing import show


def run(
    u: rudin.Sequence,
    html: Annotated[str | None, option("FILE", "Also write a page with pictures.")] = None,
    as_json: Json = False,
) -> None:
    """How random does it look? Verdicts, first terms and pair correlations on one screen.

    Example: rudin analyze rudin-shapiro
    """
    analysis = rudin.analyze(u)
    if html is not None:
        rudin.write_html(analysis, html)
    show(as_json, analysis)
