"""Extending a partial difference matrix by one row."""

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.limits import require


def extensions(partial: Array, group: Group) -> Array:
    """Every next row that starts with 0, up to permuting columns that are equal so far.

    Equal columns must stand together, which stays true of each extension.
    """
    rows, size = partial.shape
    found = np.zeros((1, 0), np.int64)
    # For each row being built: how often it may still differ from row i by g.
    room = np.full((1, rows, group.order), size // group.order, np.int16)
    letters, earlier = np.arange(group.order), np.arange(rows)
    for j in range(size):
        require(
            room.size * group.order,
            "stored edges",
            "listing the rows that fit",
            "Use a smaller size",
        )
        differences = group.subtract(letters[:, None], partial[:, j])
        fits = (room[:, earlier, differences] > 0).all(axis=2)
        if not j:
            fits &= letters == 0
        elif (partial[:, j] == partial[:, j - 1]).all():
            fits &= letters >= found[:, -1:]
        kept, letter = np.nonzero(fits)
        found, room = np.column_stack([found[kept], letter]), room[kept]
        room[np.arange(len(kept))[:, None], earlier, differences[letter]] -= 1
    return found


def completable(partial: Array, group: Group) -> bool:
    """Whether some square difference matrix begins with these rows, by exhaustive search."""
    return len(partial) == partial.shape[1] or any(
        completable(np.vstack([partial, row]), group) for row in extensions(partial, group)
    )
