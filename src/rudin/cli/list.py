"""`rudin list`."""

import rudin
from rudin.cli.options import Json
from rudin.cli.printing import show


def run(as_json: Json = False) -> None:
    """The sequences that have a name. Capitals are parameters.

    Example: rudin list
    """
    table = rudin.names()
    show(
        as_json, table, sequences=[dict(zip(table.header, row, strict=True)) for row in table.rows]
    )
