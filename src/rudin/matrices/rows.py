"""Extending a partial difference matrix by one row, and pruning the candidates for that row.

Two rows *fit* if their difference takes every value of the group equally often.
"""

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.groups import Group
from rudin.limits import require

_PAIRED = 600  # All pairs of candidates are compared if there are at most this many.


def all_rows(
    partial: Array, group: Group, allowed: Array | None = None, ordered: bool = False
) -> Array:
    """Return every row that begins with 0 and fits all the rows of a partial matrix.

    Args:
        partial: the rows so far.
        group: the group of the entries.
        allowed: if given, `allowed[j]` lists the values that may appear in column j.
        ordered: return only one of the rows that differ by permuting columns which are equal so
            far. Equal columns must then be adjacent, which remains true after each extension.
    """
    rows, size = partial.shape
    prefixes = np.zeros((1, 0), np.int16)
    # For each row being built: how often it may still differ from row i by g.
    quotas = np.full((1, rows, group.order), size // group.order, np.int16)
    letters, earlier = np.arange(group.order), np.arange(rows)
    for j in range(size):
        edges = quotas.size * group.order
        require(edges, "stored edges", "listing the rows that fit", "Use a smaller size")
        differences = group.subtract(letters[:, None], partial[:, j])
        fits = (quotas[:, earlier, differences] > 0).all(axis=2)
        if allowed is not None:
            fits &= np.isin(letters, allowed[j])
        if not j:
            fits &= letters == 0
        elif ordered and (partial[:, j] == partial[:, j - 1]).all():
            fits &= letters >= prefixes[:, -1:]
        kept, letter = np.nonzero(fits)
        prefixes, quotas = np.column_stack([prefixes[kept], letter.astype(np.int16)]), quotas[kept]
        quotas[np.arange(len(kept))[:, None], earlier, differences[letter]] -= 1
    return prefixes


def fitting(candidates: Array, row: Array, group: Group) -> Array:
    """Return the candidates that fit a given row."""
    minus = group.subtract(np.arange(group.order), row[:, None]).astype(np.int16)
    differences = minus[np.arange(len(row)), candidates]
    for letter in range(1, group.order):
        is_balanced = (differences == letter).sum(axis=1) * group.order == len(row)
        candidates, differences = candidates[is_balanced], differences[is_balanced]
    return candidates


def _one_hot(rows: Array, group: Group) -> Array:
    """Return indicators [row, column, letter], as floats whose matrix products count exactly."""
    return np.asarray(rows[..., None] == np.arange(group.order), np.float32)


def viable(candidates: Array, wanted: int, group: Group) -> Array:
    """Remove some candidates that cannot belong to a set of `wanted` rows that all fit each other.

    Such a set is a clique in the graph of fitting pairs. Edges and vertices with too few neighbours
    for that are removed until none is left to remove.
    """
    if not 1 < wanted <= len(candidates) <= _PAIRED:
        return candidates
    one_hot, letters = _one_hot(candidates, group), np.arange(group.order)
    flat, fits = one_hot.reshape(len(one_hot), -1), np.ones((len(one_hot),) * 2, bool)
    for letter in letters[1:]:
        moved = one_hot[..., group.add(letters, letter)].reshape(flat.shape)
        fits &= moved @ flat.T * group.order == candidates.shape[1]
    while True:
        # Two rows of a solution have all its others as common neighbours.
        adjacency = fits.astype(np.float32)
        pruned = fits & (adjacency @ adjacency >= wanted - 2)
        kept = pruned.sum(axis=1) >= wanted - 1
        if kept.all() and (pruned == fits).all():
            return candidates
        candidates, fits = candidates[kept], pruned[kept][:, kept]
        if len(candidates) < wanted:
            return np.asarray(candidates)


def needed_rows(partial: Array, candidates: Array, group: Group) -> Array:
    """Return a few candidates, one of which is in every completion, up to permuting equal columns.

    Two columns of a complete matrix also differ by every element equally often. A difference that
    they still lack must come from some candidate, so we branch on the one with the fewest to spare.
    """
    size, letters = partial.shape[1], np.arange(group.order)

    def differences(rows: Array) -> Array:
        """Return the number of rows in which column i minus column j is g, at [i, j, g]."""
        one_hot = _one_hot(rows, group).reshape(len(rows), -1)
        pairs = (one_hot.T @ one_hot).reshape(size, group.order, size, group.order)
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
    # A completion contains `lacking` of these rows, so all but one of that number can be dropped.
    rows = rows[: len(rows) - int(lacking[first, second, g]) + 1]
    column_classes = distinct_rows(partial.T, group.order)[1] * group.order
    return np.asarray(
        rows[np.unique(np.sort(rows + column_classes, axis=1), axis=0, return_index=True)[1]]
    )


def completable(partial: Array, group: Group) -> bool:
    """Return whether some square difference matrix begins with these rows, by exhaustive search."""
    if len(partial) == partial.shape[1]:
        return True
    rows = all_rows(partial, group, ordered=True)
    return any(completable(np.vstack([partial, row]), group) for row in rows)
