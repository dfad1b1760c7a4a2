"""The facts that settle the spectral type in base k, for a line or a plane."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import Number
from rudin.algebra.numbers.cyclotomic import Exact, root_coordinates, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.diffraction import singularity
from rudin.diffraction.atomic_mass import atomic_mass
from rudin.diffraction.atoms import Atoms
from rudin.diffraction.coincidence import Recurrent
from rudin.diffraction.measure import Lasting, Measure, Points, signed
from rudin.diffraction.result import POINT, Spectrum
from rudin.engine.automaton import WeightedAutomaton
from rudin.engine.initial import PrefixVector
from rudin.limits import try_within_budget
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.blockadditive import automaton_of

_FIGURES = "atomic_mass", "atoms", "dimension"
_PLANE_SHARE = 3  # of the limits, for those of a plane: its sums take longer than they are counted


class InBaseK(Measure):
    """The measure of an automatic sequence."""

    def __init__(self, u: Automatic, character: int) -> None:
        super().__init__(u, character)
        self._u, self._psi = u, self._pair.characters[0]

    @cached_property
    def _automaton(self) -> Automaton:
        return automaton_of(self._psi.as_sequence(), "this spectrum")

    @cached_property
    def _recurrent(self) -> Recurrent:
        """Any closed class serves, since all give the same gamma if that exists."""
        return Recurrent(self._automaton.transitions, self._u._numeration)

    @property
    def _is_primitive(self) -> bool:
        """Whether the states that have a frequency are those of a primitive substitution."""
        return self._recurrent.is_alone and self._recurrent.period == 1

    @property
    def _exponents(self) -> Array:
        return self._automaton.outputs.take(self._recurrent.members)

    @cached_property
    def _atoms(self) -> Atoms:
        return Atoms(self._recurrent, self._exponents, self._psi.order)

    @cached_property
    def _mass(self) -> Exact | None:
        return try_within_budget(atomic_mass, self._recurrent, self._exponents, self._psi.order)

    def why_there_is_none(self) -> str | None:
        for signs, gamma in () if self._is_primitive else self._gamma.items():
            if len(gamma.initial.vectors) > 1:
                for sizes in gamma.differences_between_limits().witnesses(0, least_shift=1):
                    shift = brief_text(signed(signs, sizes))
                    return f"there is no such measure: gamma({shift}) has no limit"
        return None

    def _points(self) -> Points:
        column = try_within_budget(lambda: self._recurrent.column)
        if column is not None and len(column) == 1:
            settling = f"almost always, {self._what_settles()} settle psi(n)"
            return Points(True, True, f"it has a coincidence: {settling}")
        if column is None or (self._mass is None and not self._has_a_mean(column)):
            return Points(None, None, "its atoms are out of reach")
        if self._mass == 0:
            return Points(False, False, "it has no atoms")
        return Points(True, False, "it has atoms, but no coincidence", self._mass)

    def _has_a_mean(self, states: Array) -> bool:
        return bool(root_coordinates(self._psi.order)[self._exponents[states]].sum(axis=0).any())

    def _what_settles(self) -> str:
        """What tells the state of n, where the columns are single states.

        The digits that lead into the recurrent states choose a closed class, a phase in its period,
        and a constant in the residue, which every further digit multiplies by the base.
        """
        height = self._recurrent.residues.height
        residue = f" and n mod {height}" * (height > 1)
        if self._is_primitive and (height == 1 or 0 in self._recurrent.members):
            return f"the last digits of n{residue}"
        ends = (
            f", its first and last digits{residue}" if residue else " and its first and last ones"
        )
        return f"the number of digits of n{ends}"

    def _why_no_density(self) -> str | None:
        base = self._u.base
        if self._u.dimension == 1 and try_within_budget(
            singularity.lacks_a_critical_eigenvalue, self._recurrent.table
        ):
            return f"its substitution has no eigenvalue of size sqrt({base})"
        if self._is_primitive and (most := singularity.rebuilding_shifts(self._automaton)):
            reach = f"up to {most}" + " on each axis" * (self._u.dimension > 1)
            return f"its shifts by r * {base}^j, for r {reach}, combine to the shift 0"
        return None

    def _lasting(self, mass: Number) -> Lasting:
        base, shift = self._u.base, self._lasting_shift(mass)
        if shift is None:
            return Lasting(False, f"gamma(t * {base}^j) tends to 0 for every t, but is not 0")
        return Lasting(True, f"gamma({brief_text(shift)} * {base}^j) does not tend to 0")

    def _lasting_shift(self, mass: Number) -> Point | None:
        """A multiple t of the height for which gamma(t k^j) does not tend to the atomic mass.

        There is one exactly if a part is singular continuous.
        """
        height = self._recurrent.residues.height if mass else 1
        for signs, gamma in self._gamma.items():
            for node in gamma.spanning_set(gamma.refined_modulus(height)):
                is_a_multiple = any(node.prefix) and not any(t % height for t in node.prefix)
                if is_a_multiple and self._far_value(gamma, node) != mass:
                    return signed(signs, node.prefix)
        return None

    def _far_value(self, gamma: WeightedAutomaton, node: PrefixVector) -> Exact | None:
        """The limit of gamma as zeros are added to a shift, if there is one."""
        if not len(node.vector.states):
            return 0
        values, volume = (
            gamma.starting_from([node]).representation(only_zeros=True).numerators_along(0),
            self._u._input_count,
        )
        if any(factor(volume) for factor in values.periodic_factors(volume)):
            return None
        return simplify(values.residue(volume) * Fraction(1, node.vector.denominator))

    def _is_pure(self) -> bool:
        return Recurrent(self._psi.transitions, self._u._numeration).synchronises()

    def verdict(self) -> Spectrum:
        found = super().verdict()
        return self._with_atoms_growth(found) if found.parts[POINT] else found

    def _with_atoms_growth(self, found: Spectrum) -> Spectrum:
        """With an atom, the sum of |gamma|^2 over a box grows like its volume."""
        volume = self._u._input_count
        return replace(found, dimension=0.0, growth=float(volume), polynomial=(-volume, 1))

    def with_strongest(self, found: Spectrum, count: int) -> Spectrum:
        total = 1 if found.type == POINT else self._mass
        return replace(found, strongest=self._atoms.strongest(count, total))

    def with_figures(self, found: Spectrum) -> Spectrum:
        if found.atoms is None and found.parts[POINT] and self._mass:
            found = replace(found, atoms=try_within_budget(self._atoms.sum_of_squares, self._mass))
        if None in (found.atoms, found.dimension):
            share = 1 if self._u.dimension == 1 else _PLANE_SHARE
            growth = try_within_budget(self._growth, found, divisor=share)
            found = self._with_growth(found, *growth) if growth else found
        return replace(found, out_of_reach=tuple(x for x in _FIGURES if getattr(found, x) is None))

    def _growth(self, found: Spectrum) -> tuple[Recurrence, int]:
        """The sums of |gamma(r)|^2 over r < k^m, each times (denominator k^(d m))^2; and that.

        The quadrant in which they grow fastest counts. With an atom, all are alike.
        """
        quadrants = list(self._gamma.values())[: 1 if found.parts[POINT] else None]
        sums = [
            (gamma.square_sums().recurrence(), gamma.initial.vectors[0].vector.denominator)
            for gamma in quadrants
        ]
        return max(sums, key=lambda own: own[0].dominant_pole.ball.mid())

    def _with_growth(self, found: Spectrum, sums: Recurrence, denominator: int) -> Spectrum:
        base, axes, volume = self._u.base, self._u.dimension, self._u._input_count
        scaled = [c * volume ** (2 * j) for j, c in enumerate(sums.dominant_pole.polynomial)]
        polynomial = tuple(c // math.gcd(*scaled) for c in scaled)
        rate = float(sums.dominant_pole.ball.mid()) / volume**2
        whole = {(-(base**j), 1): float(axes - j) for j in range(axes + 1)}
        return replace(
            found,
            atoms=simplify(sums.residue(volume**3) * Fraction(1, denominator**2)),  # Wiener
            dimension=whole.get(polynomial, axes - math.log(rate, base)),
            growth=rate,
            polynomial=polynomial,
        )
