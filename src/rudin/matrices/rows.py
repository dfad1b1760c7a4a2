"""Extending a partial difference matrix by one row, and choosing the rows worth trying."""

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import Group
from rudin.limits import require

_PAIRED = 600  # up to so many candidates, all pairs of them are compared


def all_rows(
    partial: Array, group: Group, allowed: Array | None = None, ordered: bool = False
) -> Array:
    """Every next row that starts with 0; `allowed[j]` lists what may stand in column j.

    With `ordered`, rows that differ by permuting columns that are equal so far are given once.
    Equal columns must then stand together, which stays true of each extension.
    """
    rows, size = partial.shape
    found = np.zeros((1, 0), np.int16)
    # For each row being built: how often it may still differ from row i by g.
    room = np.full((1, rows, group.order), size // group.order, np.int16)
    letters, earlier = np.arange(group.order), np.arange(rows)
    for j in range(size):
        edges = room.size * group.order
        require(edges, "stored edges", "listing the rows that fit", "Use a smaller size")
        differences = group.subtract(letters[:, None], partial[:, j])
        fits = (room[:, earlier, differences] > 0).all(axis=2)
        if allowed is not None:
            fits &= np.isin(letters, allowed[j])
        if not j:
            fits &= letters == 0
        elif ordered and (partial[:, j] == partial[:, j - 1]).all():
            fits &= letters >= found[:, -1:]
        kept, letter = np.nonzero(fits)
        found, room = np.column_stack([found[kept], letter.astype(np.int16)]), room[kept]
        room[np.arange(len(kept))[:, None], earlier, differences[letter]] -= 1
    return found


def fitting(candidates: Array, row: Array, group: Group) -> Array:
    """The candidates that differ from the row by every element equally often."""
    minus = group.subtract(np.arange(group.order), row[:, None]).astype(np.int16)
    differences = minus[np.arange(len(row)), candidates]
    for letter in range(1, group.order):
        even = (differences == letter).sum(axis=1) * group.order == len(row)
        candidates, differences = candidates[even], differences[even]
    return candidates


def _marks(rows: Array, group: Group) -> Array:
    """[row, column, letter] is 1 where that letter stands. Products of these count exactly."""
    return np.asarray(rows[..., None] == np.arange(group.order), np.float32)


def viable(candidates: Array, wanted: int, group: Group) -> Array:
    """The candidates less some that cannot be among `wanted` rows that fit one another."""
    if not 1 < wanted <= len(candidates) <= _PAIRED:
        return candidates
    marks, letters = _marks(candidates, group), np.arange(group.order)
    flat, fits = marks.reshape(len(marks), -1), np.ones((len(marks),) * 2, bool)
    for letter in letters[1:]:
        moved = marks[..., group.add(letters, letter)].reshape(flat.shape)
        fits &= moved @ flat.T * group.order == candidates.shape[1]
    while True:
        # Two rows of a solution have all its others as common neighbours.
        links = fits.astype(np.float32)
        thinner = fits & (links @ links >= wanted - 2)
        kept = thinner.sum(axis=1) >= wanted - 1
        if kept.all() and (thinner == fits).all():
            return candidates
        candidates, fits = candidates[kept], thinner[kept][:, kept]
        if len(candidates) < wanted:
            return np.asarray(candidates)


def needed_rows(partial: Array, candidates: Array, group: Group) -> Array:
    """Few candidates, of which every completion holds one, up to permuting equal columns.

    Two columns of a whole matrix also differ by every element equally often. So a difference that
    they still lack must come from some candidate, and the rarest such is taken.
    """
    size, letters = partial.shape[1], np.arange(group.order)

    def differences(rows: Array) -> Array:
        """[first column, second column, g]: in how many rows the first minus the second is g."""
        marks = _marks(rows, group).reshape(len(rows), -1)
        pairs = (marks.T @ marks).reshape(size, group.order, size, group.order)
        sums = group.add(letters[:, None], letters)
        return np.asarray(pairs[:, sums, :, letters].sum(axis=1).transpose(1, 2, 0))

    if not len(candidates):
        return candidates
    lacking, offered = size // group.order - differences(partial), differences(candidates)
    lacking[np.arange(size), np.arange(size)] = 0
    if (offered < lacking).any() or (lacking < 0).any():
        return candidates[:0]
    first, second, g = np.unravel_index(
        np.where(lacking > 0, offered - lacking, np.inf).argmin(), lacking.shape
    )
    rows = candidates[group.subtract(candidates[:, first], candidates[:, second]) == g]
    rows = rows[: len(rows) - int(lacking[first, second, g]) + 1]  # so many must hold one of them
    twins = distinct_rows(partial.T, group.order)[1] * group.order
    return np.asarray(rows[np.unique(np.sort(rows + twins, axis=1), axis=0, return_index=True)[1]])


def completable(partial: Array, group: Group) -> bool:
    """Whether some square difference matrix begins with these rows, by exhaustive search."""
    if len(partial) == partial.shape[1]:
        return True
    rows = all_rows(partial, group, ordered=True)
    return any(completable(np.vstack([partial, row]), group) for row in rows)
