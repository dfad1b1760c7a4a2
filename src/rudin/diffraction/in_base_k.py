"""The spectral type of an automatic sequence, from the cheapest criterion that settles it."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from rudin.algebra import markov
from rudin.algebra.cyclotomic import Exact, simplest, squared_moduli, written
from rudin.algebra.integers import brief
from rudin.algebra.recurrence import Recurrence
from rudin.diffraction import singularity
from rudin.diffraction.atoms import Atoms
from rudin.diffraction.coincidence import Recurrent, synchronises
from rudin.diffraction.result import (
    ABSOLUTE,
    FLAT,
    POINT,
    SINGULAR,
    Spectrum,
    of_one_part,
    square_summable,
    with_parts,
)
from rudin.engine.automaton import WeightedAutomaton
from rudin.limits import attempt, capped_power, limit
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.blockadditive import automaton_of
from rudin.spectra import direct
from rudin.spectra.pairs import Pair

_PARTS_SHARE = 8  # of the limits, for each criterion that only tells the parts of a mixed type


class SpectralMeasure:
    """The spectral measure of a sequence under a character. `type()` finds whether it `exists`."""

    def __init__(self, u: Automatic, character: int) -> None:
        self._u, self._character = u, character
        self._pair = Pair.of(u, character=character)
        self._psi, self.exists = self._pair.characters[0], True

    @cached_property
    def _gamma(self) -> WeightedAutomaton:
        return self._pair.correlation(None).limit()

    @cached_property
    def _automaton(self) -> Automaton:
        return automaton_of(self._psi.as_sequence(), "this spectrum")

    @cached_property
    def _recurrent(self) -> Recurrent:
        """Any closed class serves, since all give the same gamma if that exists."""
        return Recurrent(self._automaton.transitions)

    @cached_property
    def _is_primitive(self) -> bool:
        """Whether the states that have a frequency are those of a primitive substitution."""
        return self._recurrent.is_alone and markov.cyclic_classes(self._recurrent.table)[0] == 1

    @cached_property
    def atoms(self) -> Atoms:
        """The atoms of a measure that exists."""
        exponents = self._automaton.outputs[self._recurrent.members]
        return Atoms(self._recurrent, exponents, self._psi.order)

    def type(self) -> Spectrum:
        """The type, with the figures that it needs."""
        memory, base = self._psi.memory, self._u.base
        if memory is None or capped_power(base, memory + 1) > limit("table entries"):
            found = self._of_automaton()
        else:
            found = self._of_blocks(base**memory)
        if found.parts[POINT]:
            return replace(found, dimension=0.0, growth=float(base), polynomial=(-base, 1))
        return found

    def _shown(self, shift: int) -> str:
        value = self._gamma.value(shift)
        return f"gamma({brief(shift)}) = {'none' if value is None else written(value)}"

    def _of_blocks(self, window: int) -> Spectrum:
        """The type of a block-additive psi, whose state is n mod `window`."""
        if self._is_periodic(window):
            reason = f"psi is periodic, as psi(n + {window}) / psi(n) is constant"
            return replace(of_one_part(POINT, reason), atoms=self._periodic_atoms(window))
        witness, first = (window if self._gamma.value(window) else None), None
        for shift in () if witness else self._gamma.departures(0, start=1, modulus=window):
            first = first or shift
            if shift % window == 0:
                witness = shift
                break
        if witness:
            multiple = f"{witness} times " if witness > 1 else ""
            reason = (
                f"psi is not periodic, and {self._shown(witness)} recurs at "
                f"{multiple}every power of {self._u.base}"
            )
            return of_one_part(SINGULAR, reason)
        if first is None:
            return FLAT
        reason = (
            f"gamma is 0 at every multiple of {window}; it is not flat, as {self._shown(first)}"
        )
        return square_summable(ABSOLUTE, reason)

    def _is_periodic(self, window: int) -> bool:
        """Whether psi(n) = z^(a (n div W)) psi(n mod W), which the first k W terms settle."""
        exponents, order = direct.exponents_of(self._u, (self._u.base * window,), self._character)
        steps = (exponents[window:] - exponents[:-window]) % order
        return bool((steps == steps[0]).all() and steps[0] * (self._u.base - 1) % order == 0)

    def _periodic_atoms(self, window: int) -> Exact:
        """The mean of |gamma(r)|^2 over one period. A sum over W terms is C_2W(r) - C_W(r)."""
        (long, order), (short, _) = (
            direct.correlations(self._pair, (n,)) for n in (2 * window, window)
        )
        sums = (long[:window] - short[:window]).astype(object)
        return simplest(squared_moduli(order, sums.T @ sums) * Fraction(1, window**3))

    def _of_automaton(self) -> Spectrum:
        """What can be proved of any other psi."""
        if not self._is_primitive and len(self._gamma.starts.nodes) > 1:
            shift = next(self._gamma.disagreement().departures(0, start=1), None)
            if shift is not None:
                self.exists = False
                reason = f"there is no such measure: gamma({shift}) has no limit"
                return Spectrum("undecided", reason)
        atoms = attempt(lambda: self.atoms)
        if atoms is None:
            return FLAT if self._is_flat() else Spectrum("undecided", "its atoms are out of reach")
        if atoms.are_all:
            settling = f"almost always, {self._what_settles()} settle psi(n)"
            return of_one_part(POINT, f"it has a coincidence: {settling}")
        return self._without_atoms() if atoms.are_none else self._mixed()

    def _what_settles(self) -> str:
        """What tells the state of n, where the columns are single states.

        The digits that lead into the recurrent states choose a closed class, a phase in its period,
        and a constant in the residue, which every further digit multiplies by the base.
        """
        height = self._recurrent.residues[0]
        residue = f" and n mod {height}" * (height > 1)
        if self._is_primitive and (height == 1 or 0 in self._recurrent.members):
            return f"the last digits of n{residue}"
        ends = (
            f", its first and last digits{residue}" if residue else " and its first and last ones"
        )
        return f"the number of digits of n{ends}"

    def _is_flat(self) -> bool:
        return next(self._gamma.departures(0, start=1), None) is None

    def _without_atoms(self) -> Spectrum:
        if reason := self._by_eigenvalues(1):
            return of_one_part(SINGULAR, f"it has no atoms, and {reason}")
        if attempt(self._is_flat):
            return FLAT
        if reason := self._by_rebuilding(1):
            return of_one_part(SINGULAR, f"it has no atoms, and {reason}")
        base, shift = self._u.base, attempt(self._lasting_shift, 0)
        if shift is None:
            reason = "it has no atoms, and the rest is out of reach"
            return with_parts("undecided", reason, False, None, None)
        if not shift:
            return of_one_part(
                ABSOLUTE, f"gamma(t * {base}^j) tends to 0 for every t, but is not 0"
            )
        reason = f"it has no atoms, and gamma({shift} * {base}^j) does not tend to 0"
        if attempt(synchronises, self._psi.steps):
            return of_one_part(SINGULAR, reason + "; its type is pure")
        return with_parts("continuous", reason + ", so a part is singular", False, True, None)

    def _mixed(self) -> Spectrum:
        mass, reason = attempt(lambda: self.atoms.mass), "it has atoms, but no coincidence"
        singular: bool | None = None
        absolute: bool | None = None
        if why := self._by_eigenvalues(_PARTS_SHARE) or self._by_rebuilding(_PARTS_SHARE):
            singular, absolute, reason = True, False, f"{reason}; and {why}"
        elif (
            mass and (shift := attempt(self._lasting_shift, mass, divisor=_PARTS_SHARE)) is not None
        ):
            singular, absolute = (True, None) if shift else (False, True)
        return replace(with_parts("mixed", reason, True, singular, absolute), atomic_mass=mass)

    def _by_eigenvalues(self, share: int) -> str | None:
        """A reason that no part is absolutely continuous, if the eigenvalues give one."""
        if attempt(singularity.lacks_a_critical_eigenvalue, self._recurrent.table, divisor=share):
            return f"its substitution has no eigenvalue of size sqrt({self._u.base})"
        return None

    def _by_rebuilding(self, share: int) -> str | None:
        """The same, from the pairs of states at far shifts."""
        if not self._is_primitive:
            return None
        most = attempt(singularity.rebuilding_shifts, self._automaton.transitions, divisor=share)
        if not most:
            return None
        return f"its shifts by r * {self._u.base}^j, for r up to {most}, combine to the shift 0"

    def _lasting_shift(self, mass: Exact) -> int:
        """A multiple t of the height for which gamma(t k^j) does not tend to the atomic mass; or 0.

        There is one exactly if a part is singular continuous.
        """
        base, height = self._u.base, self._recurrent.residues[0] if mass else 1
        for node in self._gamma.spanning(math.lcm(height, self._gamma.transitions.kinds)):
            if node.at[0] and node.at[0] % height == 0:
                values = self._gamma.starting([node]).regular(only_zeros=True).along(0)
                swings = any(factor(base) for factor in values.reaches(base))
                if swings or values.residue(base) != mass * node.vector.denominator:
                    return node.at[0]
        return 0

    def with_figures(self, found: Spectrum) -> Spectrum:
        """The same finding with its sum of squared atoms and its dimension, if in reach."""
        if found.atoms is None and found.parts[POINT]:
            found = replace(found, atoms=attempt(self.atoms.sum_of_squares))
        if None not in (found.atoms, found.dimension) or not (growth := attempt(self._growth)):
            return found
        k, denominator = self._u.base, self._gamma.starts.nodes[0].vector.denominator
        scaled = [c * k ** (2 * j) for j, c in enumerate(growth.dominant.polynomial)]
        polynomial = tuple(c // math.gcd(*scaled) for c in scaled)
        rate = float(growth.dominant.ball.mid()) / k**2
        dimension = {(-1, 1): 1.0, (-k, 1): 0.0}.get(polynomial, 1 - math.log(rate, k))
        atoms = simplest(growth.residue(k**3) * Fraction(1, denominator**2))  # Wiener's theorem
        return replace(found, atoms=atoms, dimension=dimension, growth=rate, polynomial=polynomial)

    def _growth(self) -> Recurrence | None:
        """The sums of |gamma(r)|^2 over r < k^m, each times (denominator k^m)^2."""
        found = self._gamma.squares().recurrence()
        return found if found.dominant else None  # that is found here, where it may be given up
