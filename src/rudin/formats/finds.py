"""The finds of a census as JSON Lines: one sequence a line, in the project's own format."""

import json

from rudin.census.run import Census
from rudin.formats.files import PathLike, atomic
from rudin.formats.native import to_data


def write_finds(census: Census, path: PathLike, *, beyond_only: bool = False) -> None:
    """Write every find, or only those beyond the difference condition."""
    job, lines = census._job, census.beyond if beyond_only else census.uncorrelated
    common = to_data(job.sequence(job.representative(0)))
    axes = (0, *range(job.rank, 0, -1))
    with atomic(path, lines * len(json.dumps(common))) as file:
        for block in census._weights(beyond_only):
            for weights in block.reshape(-1, *[job.base] * job.rank).transpose(axes).tolist():
                file.write(json.dumps({**common, "weights": weights}).encode() + b"\n")
