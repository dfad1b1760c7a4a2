"""The heaviest atoms of an automatic sequence in any dimension, with their exact masses.

The atoms lie at rational frequencies whose denominators divide h k^m, where h is Dekking's height.
These form a forest. Its roots are the frequencies whose denominators are prime to k, and the
children of t are the (t + a) / k.
"""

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
from rudin.errors import LimitError
from rudin.limits import charge, check_memory
from rudin.sequences.automatic import window_coordinates
from rudin.spectral_measure.coincidence import RecurrentClass
from rudin.spectral_measure.result import Atom, heaviest_first

_ROUNDING = 2.0**-36  # This is far above the error of an amplitude, about 2^-50 for each digit.

_Frequency: TypeAlias = tuple[Fraction, ...]


class _Candidate(NamedTuple):
    """The modulus of the amplitude at a frequency, and the depth of that frequency in
    the forest.
    """

    amplitude: float
    frequency: _Frequency
    level: int


class RationalAtoms:
    """The atoms of psi, which is the root of unity with the given exponent at each state."""

    def __init__(self, recurrent: RecurrentClass, exponents: Array, order: int) -> None:
        self._recurrent, self._exponents, self._order = recurrent, exponents, order
        height, numerators, _ = recurrent.residues
        self._root_frequencies = [
            tuple(Fraction(a, height) for a in numerator) for numerator in numerators.tolist()
        ]
        self._periodic_parts: dict[int, tuple[Array, Array]] = {}

    @cached_property
    def _stationary(self) -> Array:
        """A multiple of the frequency of each state of the cyclic class 0."""
        (cycle,) = markov.stationary_vectors(self._recurrent.table)
        return cycle[0]

    def sum_of_squares(self, total: Exact) -> Exact | None:
        """Return the sum of the squared masses if the roots carry the `total` mass, and
        otherwise None.
        """
        amplitudes = np.abs(self._values @ self._root_vectors())
        if abs((amplitudes**2).sum() - float(total)) > _ROUNDING:
            return None
        masses = [self._mass_at(frequency, 0) for frequency in self._root_frequencies]
        return simplify(sum(mass * mass for mass in masses)) if sum(masses) == total else None

    def strongest(self, count: int, total: Exact | None) -> tuple[Atom, ...]:
        """Return the `count` heaviest atoms in order, or all of them if there are fewer.

        Floats select the candidates. Those that floats cannot tell from 0 are proved to be 0 if
        none of the `total` mass is left.
        """
        candidates = self._candidates(count, 1.0 if total is None else float(total))
        masses = {x.frequency: self._mass_at(x.frequency, x.level) for x in candidates}
        if len(masses) < count and sum(masses.values()) != total:
            raise LimitError(f"all but {len(masses)} atoms are too light to find. Ask for fewer.")
        return heaviest_first(Atom(t if t[1:] else t[0], x) for t, x in masses.items())[:count]

    @cached_property
    def _values(self) -> Array:
        return np.asarray(roots_of_unity(self._order)[self._exponents])

    def _root_vectors(self) -> Array:
        """Return the vectors that `_candidates` describes for the root frequencies, as columns."""
        height, numerators, positions = self._recurrent.residues
        check_memory(len(positions) * len(numerators))
        frequencies = (self._stationary / self._stationary.sum()).astype(float)
        phases = roots_of_unity(height)[-positions @ numerators.T % height]
        return np.asarray(frequencies[:, None] * phases, complex)

    def _candidates(self, count: int, remaining_mass: float) -> list[_Candidate]:
        """Return the frequencies that may be among the heaviest, by a breadth-first branch and
        bound.

        A frequency t has a vector with an entry for each state: the mean over all n of exp(-2 pi i
        n t) where n reaches that state, and of 0 elsewhere. A child's vector follows from its
        parent's, and its 1-norm is no greater. That norm bounds the amplitudes of all descendants,
        as does the remaining mass.
        """
        frequencies, vectors, level = self._root_frequencies, self._root_vectors(), 0
        candidates: list[_Candidate] = []
        while frequencies:
            amplitudes = np.abs(self._values @ vectors).tolist()
            remaining_mass -= math.fsum(amplitude * amplitude for amplitude in amplitudes)
            candidates += [
                _Candidate(x, t, level) for x, t in zip(amplitudes, frequencies, strict=True)
            ]
            candidates.sort(key=lambda x: -x.amplitude)
            threshold = max(
                _ROUNDING,
                candidates[count - 1].amplitude - _ROUNDING if len(candidates) >= count else 0,
            )
            candidates = [x for x in candidates if x.amplitude >= threshold]
            if remaining_mass < (
                threshold**2 - _ROUNDING if len(candidates) >= count else _ROUNDING
            ):
                break
            (kept,) = np.nonzero(np.abs(vectors).sum(axis=0) >= threshold)
            frequencies, vectors = self._children(
                [frequencies[index] for index in kept], vectors[:, kept]
            )
            level += 1
        return candidates

    def _children(
        self, frequencies: list[_Frequency], vectors: Array
    ) -> tuple[list[_Frequency], Array]:
        """Return the children of some frequencies, and their vectors as columns."""
        table, digits = self._recurrent.table, self._recurrent.digits
        base = self._recurrent.numeration.base
        check_memory(2 * vectors.size * len(digits))
        charge(
            OPEN_ENDED * (vectors.size * len(digits) ** 2 + NODE * len(frequencies) * digits.size)
        )
        parents, children = [], []
        for index, parent in enumerate(frequencies):
            for digit in digits.tolist():
                child = tuple((t + a) / base for t, a in zip(parent, digit, strict=True))
                if any(math.gcd(t.denominator, base) > 1 for t in child):  # Otherwise it is a root.
                    parents.append(index)
                    children.append(child)
        angles = digits @ np.array(children, float).reshape(-1, digits.shape[1]).T
        parent_vectors = vectors[:, parents] / len(digits)
        child_vectors = np.zeros((len(table), len(children)), complex)
        for targets, angles_of_digit in zip(table.T, angles, strict=True):
            np.add.at(
                child_vectors, targets, parent_vectors * np.exp(-2j * np.pi * angles_of_digit)
            )
        return children, child_vectors

    def _mass_at(self, frequency: _Frequency, level: int) -> Exact:
        """Return the exact mass at a frequency whose denominator divides the height
        times k^level.
        """
        points, sums = self._periodic_part(level)
        order = math.lcm(self._order, *(t.denominator for t in frequency))
        charge(OPEN_ENDED * (20 * sums.size + 1000 * order))
        point_exponents = points @ [-int(t * order) for t in frequency]
        exponents = point_exponents[:, None] + np.arange(sums.shape[1]) * (order // self._order)
        weights = np.zeros(order, object)
        np.add.at(weights, exponents % order, sums)
        total = sum_of_roots(order, dict(enumerate(weights.tolist())))
        scale = self._stationary.sum() * len(self._recurrent.digits) ** level
        return simplify(total * total.conjugate() * Fraction(1, scale**2))

    def _periodic_part(self, level: int) -> tuple[Array, Array]:
        """Return a point of each residue class modulo h k^level, and a multiple of
        psi's mean on it.
        """
        if level not in self._periodic_parts:
            recurrent, values = self._recurrent, root_coordinates(self._order)[self._exponents]
            base, dimension = recurrent.numeration.base, recurrent.numeration.dimension
            check_memory(size := values.size * len(recurrent.digits) ** level)
            charge(30 * size)
            low_parts, _ = window_coordinates(base, dimension, level)
            points, sums = [], []
            for states in recurrent.by_residue:
                reached = values[descendants(recurrent.table, states, level)].reshape(
                    len(states), -1
                )
                points.append(recurrent.residues.positions[states[0]] * base**level + low_parts)
                sums.append(
                    exact_product(self._stationary[None, states], reached).reshape(
                        len(low_parts), -1
                    )
                )
            self._periodic_parts[level] = (
                np.concatenate(points),
                np.concatenate(sums).astype(object),
            )
        return self._periodic_parts[level]
