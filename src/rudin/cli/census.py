"""`rudin census`."""

import math
from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.census.result import require_listable
from rudin.cli.options import Json, Seed, flag, option
from rudin.cli.printing import note, show
from rudin.cli.progress import display
from rudin.formats.writing.finds import require_finds_suffix
from rudin.limits import capped_power
from rudin.sequences.blockadditive import weight_shape


def run(
    base: Annotated[str, option("K", "The base.")],
    group: Annotated[str, option("G", "The group, like Z2 or Z2xZ2.")],
    rank: Annotated[str, option("L", "The number of digits in a window.")],
    order: Annotated[str, option("2|3", "The order of the correlations.")] = "2",
    histogram: Annotated[
        bool, option(None, "Count by first failing shift. Far faster without.")
    ] = True,
    sample: Annotated[str | None, option("N", "Draw N functions at random instead.")] = None,
    seed: Seed = 0,
    seconds: Annotated[float | None, option("T", "Start no new work after this time.")] = None,
    finds: Annotated[
        str | None, option("FILE", "Write the finds as JSON Lines.", "--finds", "-o")
    ] = None,
    classes: Annotated[
        str | None, option("FILE", "Write one find of each class, with their number.")
    ] = None,
    beyond: Annotated[
        bool, flag("--beyond", "Write only finds beyond the difference condition.")
    ] = False,
    checkpoint: Annotated[
        str | None, option("FILE", "Keep finished work here, and resume from it.")
    ] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler.")] = None,
    workers: Annotated[int | None, option("N", "Local threads; all cores by default.")] = None,
    as_json: Json = False,
) -> None:
    """Count the uncorrelated weight functions of a whole family, exactly.

    Example: rudin census --base 2 --group Z2 --rank 4
    """
    files = {path: by_class for path, by_class in ((classes, True), (finds, False)) if path}
    if finds is not None and finds == classes:
        raise rudin.InputError("--finds and --classes name one file. Give each its own.")
    for path in files:
        require_finds_suffix(path)
    if classes is not None and sample is not None:
        raise rudin.InputError("a sample counts no class. Write its --finds.")
    if finds is not None and sample is None:  # one class alone may hold this many
        windows = math.prod(weight_shape(parse_integer(base), parse_integer(rank))[1:])
        require_listable(capped_power(rudin.Group(group).order, windows - 1))
    census = rudin.run_census(
        parse_integer(base),
        group,
        parse_integer(rank),
        parse_integer(order),
        histogram=histogram,
        sample=None if sample is None else parse_integer(sample),
        seed=seed,
        seconds=seconds,
        checkpoint=checkpoint,
        scheduler=scheduler,
        workers=workers,
        progress=display.update,
        notify=note,
    )
    show(as_json, census)
    for path, by_class in files.items():
        with display.during("writing the finds"):
            rudin.write_finds(census, path, beyond_only=beyond, by_class=by_class)
