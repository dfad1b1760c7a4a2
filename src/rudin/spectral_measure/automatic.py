"""The criteria for the spectral type of an automatic sequence, in any dimension."""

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
from rudin.engine.automaton import WeightedAutomaton
from rudin.engine.initial import PrefixVector
from rudin.limits import try_within_budget
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.blockadditive import automaton_of
from rudin.spectral_measure import singularity
from rudin.spectral_measure.atomic_mass import atomic_mass
from rudin.spectral_measure.atoms import RationalAtoms
from rudin.spectral_measure.coincidence import RecurrentClass
from rudin.spectral_measure.result import POINT, Spectrum
from rudin.spectral_measure.verdict import PointPart, SingularPart, SpectralMeasure, signed
from rudin.text import Text

_FIGURES = "atomic_mass", "atoms", "dimension"
_PLANE_DIVISOR = 3  # In two dimensions the sums take longer than they are charged for.


class AutomaticMeasure(SpectralMeasure):
    """The spectral measure of an automatic sequence."""

    def __init__(self, u: Automatic, character: int) -> None:
        super().__init__(u, character)
        self._u, self._psi = u, self._pair.characters[0]

    @cached_property
    def _automaton(self) -> Automaton:
        return automaton_of(self._psi.as_sequence(), "this spectrum")

    @cached_property
    def _recurrent(self) -> RecurrentClass:
        """One closed class of states. Any will do, since all give the same gamma if that exists."""
        return RecurrentClass(self._automaton.transitions, self._u._numeration)

    @property
    def _is_primitive(self) -> bool:
        """Whether the substitution is primitive on the states that have a positive frequency."""
        return self._recurrent.is_alone and self._recurrent.period == 1

    @property
    def _exponents(self) -> Array:
        return self._automaton.outputs.take(self._recurrent.members)

    @cached_property
    def _atoms(self) -> RationalAtoms:
        return RationalAtoms(self._recurrent, self._exponents, self._psi.order)

    @cached_property
    def _mass(self) -> Exact | None:
        return try_within_budget(atomic_mass, self._recurrent, self._exponents, self._psi.order)

    def why_gamma_may_not_exist(self) -> str | None:
        if self._is_primitive:
            return None
        for signs, gamma in self._gamma.items():
            if len(gamma.initial.vectors) > 1:
                for magnitudes in gamma.differences_between_limits().witnesses(0, least_shift=1):
                    shift = brief_text(signed(signs, magnitudes))
                    return Text(f"there is no such measure: $gamma({shift})$ has no limit")
        return None

    def _point_part(self) -> PointPart:
        column = try_within_budget(lambda: self._recurrent.column)
        if column is not None and len(column) == 1:
            settling = f"almost always, {self._what_determines_the_state()} settle $psi(n)$"
            return PointPart(True, True, f"it has a coincidence: {settling}")
        if column is None or (self._mass is None and not self._has_nonzero_sum(column)):
            return PointPart(None, None, "its atoms are out of reach")
        if self._mass == 0:
            return PointPart(False, False, "it has no atoms")
        return PointPart(True, False, "it has atoms, but no coincidence", self._mass)

    def _has_nonzero_sum(self, states: Array) -> bool:
        return bool(root_coordinates(self._psi.order)[self._exponents[states]].sum(axis=0).any())

    def _what_determines_the_state(self) -> str:
        """Return the markup that says what determines the state of n, given a coincidence.

        The leading digits choose a closed class, a cyclic class within it, and a constant in the
        residue modulo the height, which every further digit multiplies by the base.
        """
        height = self._recurrent.residues.height
        residue = f" and $n$ mod {height}" if height > 1 else ""
        if self._is_primitive and (height == 1 or 0 in self._recurrent.members):
            return f"the last digits of $n${residue}"
        if residue:
            return f"the number of digits of $n$, its first and last digits{residue}"
        return "the number of digits of $n$ and its first and last ones"

    def _why_no_density(self) -> str | None:
        base, table = self._u.base, self._recurrent.table
        if self._u.dimension == 1 and try_within_budget(
            singularity.lacks_a_critical_eigenvalue, table
        ):
            return f"its substitution has no eigenvalue of modulus $sqrt({base})$"
        bound = singularity.rebuilding_shifts(self._automaton) if self._is_primitive else None
        if bound is None:
            return None
        each = " on each axis" if self._u.dimension > 1 else ""
        return f"its shifts by $r * {base}^j$, for $r$ up to {bound}{each}, combine to the shift 0"

    def _singular_part(self, mass: Number) -> SingularPart:
        base, shift = self._u.base, self._non_decaying_shift(mass)
        if shift is None:
            return SingularPart(
                False, f"$gamma(t * {base}^j)$ tends to 0 for every $t$, but is not 0"
            )
        return SingularPart(True, f"$gamma({brief_text(shift)} * {base}^j)$ does not tend to 0")

    def _non_decaying_shift(self, mass: Number) -> Point | None:
        """Return a multiple t of the height for which gamma(t k^j) does not tend to the atomic
        mass.

        There is one exactly if the measure has a singular continuous part. Otherwise the result is
        None.
        """
        height = self._recurrent.residues.height if mass else 1
        for signs, gamma in self._gamma.items():
            for node in gamma.spanning_set(gamma.refined_modulus(height)):
                is_a_multiple = any(node.prefix) and not any(t % height for t in node.prefix)
                if is_a_multiple and self._limit_along_powers(gamma, node) != mass:
                    return signed(signs, node.prefix)
        return None

    def _limit_along_powers(self, gamma: WeightedAutomaton, node: PrefixVector) -> Exact | None:
        """Return the limit of gamma(t k^j) for the shift t of a node, or None if there is none."""
        if not len(node.vector.states):
            return 0
        numerators = gamma.starting_from([node]).representation(only_zeros=True).numerators_along(0)
        volume = self._u._input_count  # Each digit multiplies the denominator by this.
        oscillates = any(factor(volume) for factor in numerators.periodic_factors(volume))
        if oscillates:
            return None
        return simplify(numerators.residue(volume) * Fraction(1, node.vector.denominator))

    def _is_pure(self) -> bool:
        return RecurrentClass(self._psi.transitions, self._u._numeration).synchronises()

    def verdict(self) -> Spectrum:
        spectrum = super().verdict()
        return self._with_atoms_growth(spectrum) if spectrum.parts[POINT] else spectrum

    def _with_atoms_growth(self, spectrum: Spectrum) -> Spectrum:
        """Add the dimension 0: with an atom, the sum of |gamma|^2 over a box grows like
        its volume.
        """
        volume = self._u._input_count
        return replace(spectrum, dimension=0.0, growth=float(volume), polynomial=(-volume, 1))

    def with_strongest(self, spectrum: Spectrum, count: int) -> Spectrum:
        total = 1 if spectrum.type == POINT else self._mass
        return replace(spectrum, strongest=self._atoms.strongest(count, total))

    def with_figures(self, spectrum: Spectrum) -> Spectrum:
        if spectrum.atoms is None and spectrum.parts[POINT] and self._mass:
            spectrum = replace(
                spectrum, atoms=try_within_budget(self._atoms.sum_of_squares, self._mass)
            )
        if None in (spectrum.atoms, spectrum.dimension):
            divisor = 1 if self._u.dimension == 1 else _PLANE_DIVISOR
            square_sums = try_within_budget(self._square_sums, spectrum, divisor=divisor)
            spectrum = self._with_growth(spectrum, *square_sums) if square_sums else spectrum
        return replace(
            spectrum, out_of_reach=tuple(x for x in _FIGURES if getattr(spectrum, x) is None)
        )

    def _square_sums(self, spectrum: Spectrum) -> tuple[Recurrence, int]:
        """Return the sums of |gamma(r)|^2 over r < k^m, each times (D k^(d m))^2, and the integer
        D.

        They are taken in the quadrant in which they grow fastest. If there is an atom, all are
        alike.
        """
        quadrants = list(self._gamma.values())[: 1 if spectrum.parts[POINT] else None]
        sums = [
            (gamma.square_sums().recurrence(), gamma.initial.vectors[0].vector.denominator)
            for gamma in quadrants
        ]
        return max(sums, key=lambda pair: pair[0].dominant_pole.ball.mid())

    def _with_growth(self, spectrum: Spectrum, sums: Recurrence, denominator: int) -> Spectrum:
        """Add the correlation dimension, and the sum of the squared masses by Wiener's lemma."""
        base, axes, volume = self._u.base, self._u.dimension, self._u._input_count
        scaled = [c * volume ** (2 * j) for j, c in enumerate(sums.dominant_pole.polynomial)]
        polynomial = tuple(c // math.gcd(*scaled) for c in scaled)
        rate = float(sums.dominant_pole.ball.mid()) / volume**2
        integer_dimensions = {(-(base**j), 1): float(axes - j) for j in range(axes + 1)}
        return replace(
            spectrum,
            atoms=simplify(sums.residue(volume**3) * Fraction(1, denominator**2)),
            dimension=integer_dimensions.get(polynomial, axes - math.log(rate, base)),
            growth=rate,
            polynomial=polynomial,
        )
