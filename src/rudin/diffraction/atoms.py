"""The atoms of the spectral measure of an automatic sequence, which are its Bragg peaks.

Replace psi(n) by its mean over the column of n. That keeps all that psi has in common with periodic
sequences, and nothing else. So the atoms are those of the means, whose own measure is pure point.
"""

import math
from fractions import Fraction
from functools import cached_property, cmp_to_key
from typing import NamedTuple

import numpy as np

from rudin.algebra import markov
from rudin.algebra.arrays import Array, distinct_rows
from rudin.algebra.cyclotomic import (
    Exact,
    root_coordinates,
    root_sum,
    sign,
    simplest,
    squared_moduli,
)
from rudin.algebra.fourier import roots_of_unity
from rudin.algebra.span import exact_product
from rudin.costs import OPEN_ENDED
from rudin.diffraction.coincidence import Recurrent
from rudin.errors import LimitError
from rudin.limits import hold, spend
from rudin.sequences.automaton import descendants, minimal

_ROUNDING = 2.0**-36  # far above the error of an amplitude: each digit adds about 2^-50


class Atom(NamedTuple):
    """A Bragg peak: its `frequency` t in cycles per term, from 0 to 1, and its exact `mass`.

    The mass is the squared modulus of the mean of psi(n) exp(-2 pi i n t).

    >>> rudin.spectrum("period-doubling", atoms=1).strongest
    (Atom(frequency=Fraction(1, 2), mass=Fraction(4, 9)),)
    """

    frequency: Fraction
    mass: Exact


class _Found(NamedTuple):
    """A frequency whose denominator has so many factors of the base, and its amplitude's size."""

    size: float
    frequency: Fraction
    level: int


class Atoms:
    """The atoms of psi, whose exponent at each state of a minimal automaton's class is given."""

    def __init__(self, recurrent: Recurrent, exponents: Array, order: int) -> None:
        columns, table = recurrent.columns()
        hold(columns.size * root_coordinates(order).shape[1], "stored edges")
        sums = root_coordinates(order)[exponents[columns]].sum(axis=1)
        distinct, ranks = distinct_rows(sums - sums.min())
        table, kept = minimal(table, ranks)
        self._means, self._sums = Recurrent(table), distinct[kept] + sums.min()
        self._order, self._size = order, columns.shape[1]
        self.are_all = self._size == 1  # else psi is not constant on every column
        self.are_none = not sums.any()
        self._parts: dict[int, Array] = {}

    @cached_property
    def _shares(self) -> Array:
        """A multiple of the frequency of each state of the means that has a residue."""
        (cycle,) = markov.stationary(self._means.table)
        return next(shares for shares in cycle if shares[0])

    @cached_property
    def mass(self) -> Exact:
        """Their total mass, which is the mean square of the means."""
        if self.are_all or self.are_none:
            return int(self.are_all)
        products = (self._sums.T * self._shares) @ self._sums
        scale = Fraction(1, self._shares.sum() * self._size**2)
        return simplest(squared_moduli(self._order, products) * scale)

    def sum_of_squares(self) -> Exact | None:
        """The sum of the squared masses, if the means have a period that is prime to the base."""
        height, residues = self._means.residues
        if (residues >= 0).sum() > height:
            return None
        masses = (self._mass_at(Fraction(j, height), 0) for j in range(height))
        return simplest(sum(mass * mass for mass in masses))

    def strongest(self, count: int) -> tuple[Atom, ...]:
        """So many, heaviest first, or all if there are fewer. None that is left out is heavier.

        Floats pick the candidates. Those that they cannot tell from 0 are 0 if no mass remains.
        """
        found = self._candidates(count)
        atoms = [Atom(x.frequency, self._mass_at(x.frequency, x.level)) for x in found]
        atoms.sort(key=cmp_to_key(_heavier_first))
        if len(atoms) < count and sum(atom.mass for atom in atoms) != self.mass:
            raise LimitError(f"all but {len(atoms)} atoms are too light to find. Ask for fewer.")
        return tuple(atoms[:count])

    def _candidates(self, count: int) -> list[_Found]:
        """The frequencies that may be among the heaviest, by a search of a tree.

        The children of t are the (t + a) / k. Each has a vector: for each state, the mean of
        exp(-2 pi i n t) where n has that state, and 0 elsewhere. A child's vector follows from its
        parent's, and the sum of the sizes of the entries never grows. That bounds all below it.
        """
        (height, residues), table = self._means.residues, self._means.table
        values = self._sums @ roots_of_unity(self._order)[: self._sums.shape[1]] / self._size
        shares = (self._shares / self._shares.sum()).astype(float)
        hold(height * len(table))
        phases = roots_of_unity(height)[-np.outer(residues, range(height)) % height]
        vectors = shares[:, None] * phases.astype(complex)
        frequencies, level = [Fraction(j, height) for j in range(height)], 0
        found: list[_Found] = []
        while frequencies:
            sizes = np.abs(values @ vectors).tolist()
            found += [_Found(x, t, level) for x, t in zip(sizes, frequencies, strict=True)]
            found.sort(key=lambda x: -x.size)
            floor = max(_ROUNDING, found[count - 1].size - _ROUNDING if len(found) >= count else 0)
            found = [x for x in found if x.size >= floor]
            (kept,) = np.nonzero(np.abs(vectors).sum(axis=0) * np.abs(values).max() >= floor)
            frequencies, vectors = _children(
                table, [frequencies[at] for at in kept], vectors[:, kept]
            )
            level += 1
        return found

    def _mass_at(self, frequency: Fraction, level: int) -> Exact:
        """The exact mass at a frequency whose denominator divides the height times k^level."""
        table, order = self._periodic_part(level), math.lcm(self._order, frequency.denominator)
        spend(OPEN_ENDED * (20 * table.size + 1000 * order))
        turns = -np.arange(len(table)) * frequency.numerator * (order // frequency.denominator)
        powers = turns[:, None] + np.arange(table.shape[1]) * (order // self._order)
        np.add.at(weights := np.zeros(order, object), powers % order, table)
        total = root_sum(order, dict(enumerate(weights.tolist())))
        scale = self._shares.sum() * self._size * self._means.table.shape[1] ** level
        return simplest(total * total.conjugate() * Fraction(1, scale**2))

    def _periodic_part(self, level: int) -> Array:
        """For each n modulo the height times k^level, a multiple of psi's mean, in coordinates."""
        if level not in self._parts:
            (height, residues), table = self._means.residues, self._means.table
            hold(size := len(table) * table.shape[1] ** level * self._sums.shape[1])
            spend(30 * size)
            parts = []
            for states in (np.flatnonzero(residues == residue) for residue in range(height)):
                sums = self._sums[descendants(table, states, level)].reshape(len(states), -1)
                parts.append(exact_product(self._shares[None, states], sums))
            self._parts[level] = (
                np.concatenate(parts).reshape(-1, self._sums.shape[1]).astype(object)
            )
        return self._parts[level]


def _heavier_first(a: Atom, b: Atom) -> int:
    return sign(b.mass - a.mass) or sign(a.frequency - b.frequency)


def _children(
    table: Array, frequencies: list[Fraction], vectors: Array
) -> tuple[list[Fraction], Array]:
    """The frequencies one level down the tree, and their vectors as columns."""
    base = table.shape[1]
    hold(2 * vectors.size * base)
    spend(OPEN_ENDED * base * (vectors.size * base + 600 * len(frequencies)))
    pairs = [(at, (t + a) / base) for at, t in enumerate(frequencies) for a in range(base)]
    pairs = [(at, t) for at, t in pairs if math.gcd(t.denominator, base) > 1]  # the rest are roots
    parents, found = vectors[:, [at for at, _ in pairs]], [t for _, t in pairs]
    turns, children = np.array(found, float), np.zeros_like(parents)
    for digit, targets in enumerate(table.T):
        np.add.at(children, targets, parents * np.exp(-2j * np.pi * digit * turns) / base)
    return found, children
