"""The heaviest atoms of a sequence in base k, in any dimension, with their exact masses."""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import markov
from rudin.algebra.graphs.automata import descendants
from rudin.algebra.linear.span import exact_product
from rudin.algebra.numbers.cyclotomic import Exact, root_coordinates, simplify, sum_of_roots
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.costs import NODE, OPEN_ENDED
from rudin.diffraction.coincidence import Recurrent
from rudin.diffraction.result import Atom, heaviest_first
from rudin.errors import LimitError
from rudin.limits import charge, check_memory
from rudin.sequences.automatic import window_coordinates

_ROUNDING = 2.0**-36  # far above the error of an amplitude: each digit adds about 2^-50

_Frequency: TypeAlias = tuple[Fraction, ...]


class _Found(NamedTuple):
    """A frequency whose denominator has so many factors of the base, and its amplitude's size."""

    size: float
    frequency: _Frequency
    level: int


class Atoms:
    """The atoms of psi, a root of unity of an order whose exponent at each state is given."""

    def __init__(self, recurrent: Recurrent, exponents: Array, order: int) -> None:
        self._recurrent, self._exponents, self._order = recurrent, exponents, order
        height, waves, _ = recurrent.residues
        self._roots = [tuple(Fraction(a, height) for a in wave) for wave in waves.tolist()]
        self._parts: dict[int, tuple[Array, Array]] = {}

    @cached_property
    def _shares(self) -> Array:
        """A multiple of the frequency of each state of phase 0."""
        (cycle,) = markov.stationary_vectors(self._recurrent.table)
        return cycle[0]

    def sum_of_squares(self, total: Exact) -> Exact | None:
        """The sum of the squared masses, if those prime to the base have the `total` mass."""
        sizes = np.abs(self._values @ self._root_vectors())
        if abs((sizes**2).sum() - float(total)) > _ROUNDING:
            return None
        masses = [self._mass_at(frequency, 0) for frequency in self._roots]
        return simplify(sum(mass * mass for mass in masses)) if sum(masses) == total else None

    def strongest(self, count: int, total: Exact | None) -> tuple[Atom, ...]:
        """So many, heaviest first, or all if there are fewer. None that is left out is heavier.

        Floats pick the candidates. Those that they cannot tell from 0 are 0 if none of the `total`
        mass remains.
        """
        found = self._candidates(count, 1.0 if total is None else float(total))
        masses = {x.frequency: self._mass_at(x.frequency, x.level) for x in found}
        if len(masses) < count and sum(masses.values()) != total:
            raise LimitError(f"all but {len(masses)} atoms are too light to find. Ask for fewer.")
        return heaviest_first(Atom(t if t[1:] else t[0], x) for t, x in masses.items())[:count]

    @cached_property
    def _values(self) -> Array:
        return np.asarray(roots_of_unity(self._order)[self._exponents])

    def _root_vectors(self) -> Array:
        height, waves, places = self._recurrent.residues
        check_memory(len(places) * len(waves))
        shares = (self._shares / self._shares.sum()).astype(float)
        phases = roots_of_unity(height)[-places @ waves.T % height]
        return np.asarray(shares[:, None] * phases, complex)

    def _candidates(self, count: int, rest: float) -> list[_Found]:
        """The frequencies that may be among the heaviest, by a search of a tree.

        The children of t are the (t + a) / k. Each has a vector: for each state, the mean of
        exp(-2 pi i n t) where n has that state, and 0 elsewhere. A child's vector follows from its
        parent's, and the sum of the sizes of the entries never grows. That bounds all below it,
        and so does the `rest` of the mass.
        """
        frequencies, vectors, level = self._roots, self._root_vectors(), 0
        found: list[_Found] = []
        while frequencies:
            sizes = np.abs(self._values @ vectors).tolist()
            rest -= math.fsum(size * size for size in sizes)
            found += [_Found(x, t, level) for x, t in zip(sizes, frequencies, strict=True)]
            found.sort(key=lambda x: -x.size)
            floor = max(_ROUNDING, found[count - 1].size - _ROUNDING if len(found) >= count else 0)
            found = [x for x in found if x.size >= floor]
            if rest < (floor**2 - _ROUNDING if len(found) >= count else _ROUNDING):
                break
            (kept,) = np.nonzero(np.abs(vectors).sum(axis=0) >= floor)
            frequencies, vectors = self._children(
                [frequencies[at] for at in kept], vectors[:, kept]
            )
            level += 1
        return found

    def _children(
        self, frequencies: list[_Frequency], vectors: Array
    ) -> tuple[list[_Frequency], Array]:
        """The frequencies one level down the tree, and their vectors as columns."""
        table, digits = self._recurrent.table, self._recurrent.digits
        base = self._recurrent.numeration.base
        check_memory(2 * vectors.size * len(digits))
        charge(
            OPEN_ENDED * (vectors.size * len(digits) ** 2 + NODE * len(frequencies) * digits.size)
        )
        parents, found = [], []
        for at, parent in enumerate(frequencies):
            for digit in digits.tolist():
                child = tuple((t + a) / base for t, a in zip(parent, digit, strict=True))
                if any(math.gcd(t.denominator, base) > 1 for t in child):  # the rest are roots
                    parents.append(at)
                    found.append(child)
        turns = digits @ np.array(found, float).reshape(-1, digits.shape[1]).T
        above = vectors[:, parents] / len(digits)
        below = np.zeros((len(table), len(found)), complex)
        for targets, own in zip(table.T, turns, strict=True):
            np.add.at(below, targets, above * np.exp(-2j * np.pi * own))
        return found, below

    def _mass_at(self, frequency: _Frequency, level: int) -> Exact:
        """The exact mass at a frequency whose denominator divides the height times k^level."""
        points, sums = self._periodic_part(level)
        order = math.lcm(self._order, *(t.denominator for t in frequency))
        charge(OPEN_ENDED * (20 * sums.size + 1000 * order))
        turns = points @ [-int(t * order) for t in frequency]
        powers = turns[:, None] + np.arange(sums.shape[1]) * (order // self._order)
        np.add.at(weights := np.zeros(order, object), powers % order, sums)
        total = sum_of_roots(order, dict(enumerate(weights.tolist())))
        scale = self._shares.sum() * len(self._recurrent.digits) ** level
        return simplify(total * total.conjugate() * Fraction(1, scale**2))

    def _periodic_part(self, level: int) -> tuple[Array, Array]:
        """A point for each residue and so many last digits, and a multiple of psi's mean there."""
        if level not in self._parts:
            recurrent, values = self._recurrent, root_coordinates(self._order)[self._exponents]
            base, dimension = recurrent.numeration.base, recurrent.numeration.dimension
            check_memory(size := values.size * len(recurrent.digits) ** level)
            charge(30 * size)
            lasts, _ = window_coordinates(base, dimension, level)
            points, sums = [], []
            for states in recurrent.by_residue:
                below = values[descendants(recurrent.table, states, level)].reshape(len(states), -1)
                points.append(recurrent.residues.places[states[0]] * base**level + lasts)
                sums.append(
                    exact_product(self._shares[None, states], below).reshape(len(lasts), -1)
                )
            self._parts[level] = np.concatenate(points), np.concatenate(sums).astype(object)
        return self._parts[level]
