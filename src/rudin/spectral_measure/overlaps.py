"""Solomyak's overlap coincidence, which decides whether a primitive substitution is pure point.

Shift the word by the length of a high image of a return word. Supertiles of that level then lie
over each other in finitely many ways, the *overlaps*, and each overlap is subdivided into overlaps
one level down. Almost all terms end up in overlaps of a closed class of this graph, so everything
depends on whether psi agrees there (Solomyak, Ergodic Theory Dynam. Systems 17, 1997).

The verdict needs the graph to be finite, which is shown by building it. That is only tried if the
lengths of the return words satisfy a Pisot recurrence.
"""

from itertools import count, pairwise

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.graphs.search import closed_components, reachable
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, coefficients_of
from rudin.costs import ITEM, OPEN_ENDED
from rudin.limits import charge, check_memory
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.frequencies import collared_letters_of
from rudin.spectral_measure.amplitudes import SupertileTransforms

_MAX_COMPARED_LENGTH = 2**14  # psi is compared on supertiles of up to so many terms.


class OverlapGraph:
    """The graph of overlaps. An overlap is a row of two letters and the distance between their
    starts.

    A distance is stored as its number of terms at the levels 1, 2, ..., with as many levels as
    there are types. These determine it at all later levels, and so its ultimate sign.
    """

    def __init__(self, transforms: SupertileTransforms) -> None:
        from flint import fmpz_poly

        self._transforms = transforms
        self._u = u = transforms.u
        root = u._numeration.perron_root
        recurrence = characteristic_polynomial(incidence_matrix(u._numeration.images))
        size, degree = recurrence.degree(), len(root.polynomial) - 1
        self._inflation = NumberField(coefficients_of(recurrence)).companion().T
        self._lengths = np.array(
            [u._supertile_lengths(1 + level) for level in range(size)], object
        ).T
        # Applying the other factors of the characteristic polynomial projects a distance on the
        # eigenspaces of the Perron root and its conjugates.
        others = coefficients_of(recurrence // fmpz_poly(list(root.polynomial)))
        rows = [(0,) * j + others + (0,) * (degree - 1 - j) for j in range(degree)]
        self._projection = np.array(rows, object).T
        self._perron_form = root.inverse_vandermonde[:, 0]

    def _is_positive(self, distances: Array) -> Array:
        """Return which distances are ultimately positive, or nonzero and too near to 0 to tell."""
        projected = distances @ self._projection
        return np.asarray(projected @ self._perron_form > -np.abs(projected).sum(axis=1))

    def _do_overlap(self, rows: Array) -> Array:
        """Return which rows describe two supertiles that have terms in common."""
        charge(OPEN_ENDED * ITEM * rows.size)
        first, second, distances = rows[:, 0].astype(int), rows[:, 1].astype(int), rows[:, 2:]
        widths = self._lengths[first] - distances, self._lengths[second] + distances
        return np.asarray(self._is_positive(widths[0]) & self._is_positive(widths[1]))

    def _starts(self, word: tuple[int, ...]) -> Array:
        """Return the distance from the start of a word to that of each of its letters."""
        lengths = self._lengths[list(word)]
        return np.asarray(lengths.cumsum(axis=0) - lengths)

    def _initial_overlaps(self) -> Array:
        """Return the overlaps of the word with itself, shifted by its shortest return word."""
        words = (word for size in count(2) for word in collared_letters_of(self._u, size).words)
        return_word = next(word for word in words if word[0] == word[-1])
        shift, size = self._starts(return_word)[-1], len(return_word)
        while True:  # The factors grow until the last letter of each cannot overlap the first.
            rows = np.array(
                [
                    (word[0], letter, *(start - shift))
                    for word in collared_letters_of(self._u, size).words
                    for letter, start in zip(word, self._starts(word), strict=True)
                ],
                object,
            )
            last_rows = rows[size - 1 :: size]
            if self._is_positive(
                last_rows[:, 2:] - self._lengths[last_rows[:, 0].astype(int)]
            ).all():
                return np.unique(widened(rows[self._do_overlap(rows)], 1), axis=0)
            size += 1 + size // 2

    def _subdivide(self, rows: Array) -> tuple[Array, Array]:
        """Return the overlaps within some overlaps, and before them the index of the
        parent of each.
        """
        children, candidates, sources = self._u.children, [], []
        for first, second in np.unique(rows[:, :2], axis=0).tolist():
            (indices,) = np.nonzero((rows[:, 0] == first) & (rows[:, 1] == second))
            check_memory(
                len(indices) * len(children[first]) * len(children[second]) * rows.shape[1]
            )
            inflated = np.pad(rows[indices, 2:] @ self._inflation, [(0, 0), (2, 0)]).astype(object)
            offsets = [
                (a, b, *(there - here))
                for a, here in zip(children[first], self._starts(children[first]), strict=True)
                for b, there in zip(children[second], self._starts(children[second]), strict=True)
            ]
            candidates.append(
                (inflated[:, None] + np.array(offsets, object)).reshape(-1, rows.shape[1])
            )
            sources.append(indices.repeat(len(offsets)))
        pairs = np.concatenate(candidates)
        kept = self._do_overlap(pairs)
        return np.concatenate(sources)[kept], pairs[kept]

    def coincide(self) -> bool | None:
        """Return whether gamma tends to 1 along the images of the return word, or None if
        undecided.

        It does if every recurrent overlap is a coincidence: two equal letters in the same place. It
        does not if psi differs on a recurrent overlap. Otherwise the coding may hide every
        difference.
        """
        graph = reachable(self._initial_overlaps(), self._subdivide)
        order = graph.sources.argsort()
        ends = np.searchsorted(graph.sources[order], range(len(graph.rows) + 1))
        successors = [graph.targets[order[a:b]].tolist() for a, b in pairwise(ends.tolist())]
        recurring = graph.rows[np.concatenate(closed_components(successors))]
        non_coincident = recurring[
            (recurring[:, 0] != recurring[:, 1]) | recurring[:, 2:].any(axis=1)
        ]
        if not len(non_coincident):
            return True
        return False if self._psi_differs(non_coincident) else None

    def _psi_differs(self, rows: Array) -> bool:
        """Return whether psi differs on one of some overlaps, among supertiles of
        moderate length.
        """
        u, supertiles = self._u, self._transforms.exponents
        distances = rows[:, 2:].astype(object)
        while (
            max(sum(len(supertiles[b]) for b in u.children[a]) for a in supertiles)
            <= _MAX_COMPARED_LENGTH
        ):
            supertiles = {
                a: np.concatenate([supertiles[b] for b in u.children[a]]) for a in supertiles
            }
            distances = distances @ self._inflation
        for (first, second), distance in zip(rows[:, :2].tolist(), distances[:, 0], strict=True):
            charge(_MAX_COMPARED_LENGTH)
            upper, lower = (
                supertiles[first][max(0, distance) :],
                supertiles[second][max(0, -distance) :],
            )
            if (upper[: len(lower)] != lower[: len(upper)]).any():
                return True
        return False
