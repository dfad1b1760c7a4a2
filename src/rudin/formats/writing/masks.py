"""Terms as a PNG image with exactly one pixel a cell."""

import io
import math

import numpy as np

from rudin.algebra.integers import Coordinates
from rudin.errors import InputError, optional
from rudin.formats.files import PathLike
from rudin.formats.output import atomic
from rudin.limits import require
from rudin.sequences.base import Sequence, character_values

_LONGEST_SIDE = 10**6  # libpng, which most viewers use, refuses more


def write_mask(
    u: Sequence,
    path: PathLike,
    count: Coordinates,
    start: Coordinates | None,
    character: int | None,
) -> None:
    """Write an image in which the letters are evenly spaced greys, and the least is black.

    Under a character, -1 is black and +1 is white.
    """
    shape, _ = u._checked_box(count, start)
    if len(shape) > 2 or not all(shape):
        raise InputError("an image needs one or two dimensions, and at least one term.")
    if max(shape) > _LONGEST_SIDE:
        raise InputError("most programs open no image with a side over 10^6. Use .npy.")
    require(20 * math.prod(shape), "bytes of memory", "this image", "Use a smaller box")
    if character is None:
        letters = np.sort(u.alphabet)
        if len(letters) > 256:
            raise InputError("an image has 256 greys, too few for this alphabet. Use .npy.")
        greys = np.arange(len(letters)) * 255 // max(len(letters) - 1, 1)
        places = np.searchsorted(letters, u.terms(count, start))
    else:
        table = character_values(u._letter_group(), character)
        if table.dtype.kind == "c":
            raise InputError("an image holds no complex phases. Leave out the character.")
        greys, places = 255 * (table > 0), u._group_elements(u.terms(count, start))
    content = io.BytesIO()
    pixels = np.atleast_2d(greys.astype(np.uint8)[places])
    optional("PIL.Image", "files").fromarray(pixels).save(content, "PNG")
    with atomic(path) as file:
        file.write(content.getvalue())
