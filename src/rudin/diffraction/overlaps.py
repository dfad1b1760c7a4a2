"""Solomyak's overlap coincidence, which decides whether a primitive substitution is pure point.

Move the word by the length of a return at a great height. Blocks of that height then lie over
blocks in finitely many ways, the *overlaps*, and each is cut into overlaps one height down. Nearly
all terms come to lie in overlaps that recur for ever. So all depends on whether psi agrees there.

The verdict rests on the graph of overlaps being finite, which is seen by building it. It is only
tried where the lengths of the return words obey a Pisot recurrence.
"""

from itertools import count, pairwise

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.graphs.search import closed_components, reachable
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, coefficients_of
from rudin.costs import ITEM, OPEN_ENDED
from rudin.diffraction.amplitudes import Transforms
from rudin.limits import charge, check_memory
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.frequencies import collared_letters_of

_COMPARED = 2**14  # terms in a block, up to which psi is compared on the overlaps


class Overlaps:
    """An overlap is a row: two states, and the distance from the first's start to the second's.

    A distance is given by its number of terms at the heights 1, 2, ..., one for each shape. These
    settle the later ones, and how it compares with 0 in the end.
    """

    def __init__(self, transforms: Transforms) -> None:
        from flint import fmpz_poly

        self._transforms = transforms
        self._u = u = transforms.u
        root = u._numeration.perron_root
        recurrence = characteristic_polynomial(incidence_matrix(u._numeration.images))
        size, degree = recurrence.degree(), len(root.polynomial) - 1
        self._inflation = NumberField(coefficients_of(recurrence)).companion().T
        self._lengths = np.array(
            [u._supertile_lengths(1 + height) for height in range(size)], object
        ).T
        # The other factors of the recurrence leave the part of the Perron root and its conjugates.
        others = coefficients_of(recurrence // fmpz_poly(list(root.polynomial)))
        rows = [(0,) * j + others + (0,) * (degree - 1 - j) for j in range(degree)]
        self._in_the_field = np.array(rows, object).T
        self._leading = root.inverse_vandermonde[:, 0]

    def _is_positive(self, distances: Array) -> Array:
        """Where the Perron root's part is above 0, or too near to 0 to tell, but for 0 itself."""
        own = distances @ self._in_the_field
        return np.asarray(own @ self._leading > -np.abs(own).sum(axis=1))

    def _meeting(self, rows: Array) -> Array:
        """Which pairs of blocks overlap."""
        charge(OPEN_ENDED * ITEM * rows.size)
        first, second, distances = rows[:, 0].astype(int), rows[:, 1].astype(int), rows[:, 2:]
        ends = self._lengths[first] - distances, self._lengths[second] + distances
        return np.asarray(self._is_positive(ends[0]) & self._is_positive(ends[1]))

    def _starts(self, word: tuple[int, ...]) -> Array:
        lengths = self._lengths[list(word)]
        return np.asarray(lengths.cumsum(axis=0) - lengths)

    def _first(self) -> Array:
        """The overlaps of the word with itself moved by its shortest return."""
        words = (word for size in count(2) for word in collared_letters_of(self._u, size).words)
        returning = next(word for word in words if word[0] == word[-1])
        shift, size = self._starts(returning)[-1], len(returning)
        while True:  # until the last block of each context is out of the first's reach
            rows = np.array(
                [
                    (word[0], state, *(start - shift))
                    for word in collared_letters_of(self._u, size).words
                    for state, start in zip(word, self._starts(word), strict=True)
                ],
                object,
            )
            lasts = rows[size - 1 :: size]
            if self._is_positive(lasts[:, 2:] - self._lengths[lasts[:, 0].astype(int)]).all():
                return np.unique(widened(rows[self._meeting(rows)], 1), axis=0)
            size += 1 + size // 2

    def _cut(self, rows: Array) -> tuple[Array, Array]:
        """The overlaps within each of these, with its number."""
        children, found, sources = self._u.children, [], []
        for first, second in np.unique(rows[:, :2], axis=0).tolist():
            (own,) = np.nonzero((rows[:, 0] == first) & (rows[:, 1] == second))
            check_memory(len(own) * len(children[first]) * len(children[second]) * rows.shape[1])
            lowered = np.pad(rows[own, 2:] @ self._inflation, [(0, 0), (2, 0)]).astype(object)
            steps = [
                (a, b, *(there - here))
                for a, here in zip(children[first], self._starts(children[first]), strict=True)
                for b, there in zip(children[second], self._starts(children[second]), strict=True)
            ]
            found.append((lowered[:, None] + np.array(steps, object)).reshape(-1, rows.shape[1]))
            sources.append(own.repeat(len(steps)))
        kept = self._meeting(below := np.concatenate(found))
        return np.concatenate(sources)[kept], below[kept]

    def coincide(self) -> bool | None:
        """Whether gamma tends to 1 along the return's images; None if the overlaps do not tell.

        It does if only equal blocks in one place recur, and does not if psi differs on an overlap
        that recurs. Otherwise the coding may hide all difference.
        """
        graph = reachable(self._first(), self._cut)
        order = graph.sources.argsort()
        ends = np.searchsorted(graph.sources[order], range(len(graph.rows) + 1))
        successors = [graph.targets[order[a:b]].tolist() for a, b in pairwise(ends.tolist())]
        recurring = graph.rows[np.concatenate(closed_components(successors))]
        apart = recurring[(recurring[:, 0] != recurring[:, 1]) | recurring[:, 2:].any(axis=1)]
        if not len(apart):
            return True
        return False if self._differs(apart) else None

    def _differs(self, rows: Array) -> bool:
        """Whether psi differs on one of some overlaps, in blocks of a modest height."""
        u, blocks = self._u, self._transforms.exponents
        distances = rows[:, 2:].astype(object)
        while max(sum(len(blocks[b]) for b in u.children[a]) for a in blocks) <= _COMPARED:
            blocks = {a: np.concatenate([blocks[b] for b in u.children[a]]) for a in blocks}
            distances = distances @ self._inflation
        for (first, second), distance in zip(rows[:, :2].tolist(), distances[:, 0], strict=True):
            charge(_COMPARED)
            own, other = blocks[first][max(0, distance) :], blocks[second][max(0, -distance) :]
            if (own[: len(other)] != other[: len(own)]).any():
                return True
        return False
