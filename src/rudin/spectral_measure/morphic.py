"""The criteria for the spectral type of a morphic word, and the list of its heaviest atoms."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property, cmp_to_key
from typing import Any, cast

from rudin.algebra.numbers.algebraic import (
    Number,
    field_element,
    from_flint_polynomial,
    readable_number,
)
from rudin.algebra.numbers.cyclotomic import sign
from rudin.errors import InputError
from rudin.limits import try_within_budget
from rudin.sequences.frequencies import why_no_limits
from rudin.sequences.morphic import Morphic
from rudin.spectral_measure.amplitudes import SupertileTransforms
from rudin.spectral_measure.bragg_peaks import BraggPeak, BraggPeakSearch
from rudin.spectral_measure.eigenvalues import Eigenvalues
from rudin.spectral_measure.overlaps import OverlapGraph
from rudin.spectral_measure.result import Atom, Spectrum, heaviest_first
from rudin.spectral_measure.verdict import PointPart, SingularPart, SpectralMeasure
from rudin.text import Text, markup

_PREFIX_COUNT = 8  # So many short prefixes are tried, besides a return word of the first letter.
_FIRST_THRESHOLD = 0.5  # The search for atoms begins at this amplitude, and then lowers it.
_LOWERING = 0.7  # With this factor, each search takes about three times as long as the last.
_JUST_BELOW = 0.999  # This factor leaves room for the rounding of an amplitude.
_QUICK_THRESHOLD = 1 / 16  # To decide the type, one atom is sought down to this amplitude.
_QUICK_DIVISOR = 8  # That search gets this fraction of the limits.
_TIE = 1e-18  # Two masses whose balls overlap differ by less than this.
_NO_PISOT_RETURNS = (
    "overlap coincidence is tested only for a primitive morphism whose return words have lengths "
    "that obey a Pisot recurrence"
)


class MorphicMeasure(SpectralMeasure):
    """The spectral measure of the fixed point of a morphism that is not uniform."""

    def __init__(self, u: Morphic, character: int) -> None:
        super().__init__(u, character)
        self._u, self._masses = u, dict[Fraction, Number]()

    def why_gamma_may_not_exist(self) -> str | None:
        reason = why_no_limits(self._u)
        return reason and Text(f"$gamma$ is not proved to exist: {markup(reason)}")

    @cached_property
    def _transforms(self) -> SupertileTransforms:
        return SupertileTransforms(self._u, self._character)

    @cached_property
    def _eigenvalues(self) -> Eigenvalues:
        return Eigenvalues(self._transforms)

    @cached_property
    def _search(self) -> BraggPeakSearch:
        return BraggPeakSearch(self._transforms, self._eigenvalues)

    def _mass_at(self, frequency: Fraction) -> Number:
        if frequency not in self._masses:
            level = self._eigenvalues.fitting_level(frequency) if frequency else 1
            self._masses[frequency] = self._transforms.exact_mass(frequency, level)
        return self._masses[frequency]

    @cached_property
    def _all_atoms(self) -> list[Atom] | None:
        """Every dynamical eigenvalue with its mass, or None unless they are proved
        finitely many.
        """
        eigenvalues = self._eigenvalues
        count = None if eigenvalues.are_pisot else eigenvalues.denominator()
        if not count or not (self._transforms.is_primitive or count == 1):
            return None
        if not eigenvalues.are_rational:
            return None
        frequencies = (Fraction(j, count) for j in range(count))
        return [Atom(t, self._mass_at(t)) for t in frequencies]

    def _can_search(self) -> bool:
        eigenvalues = self._eigenvalues
        return self._transforms.is_primitive and (eigenvalues.are_pisot or eigenvalues.are_rational)

    def _point_part(self) -> PointPart:
        period = self._period()
        if period:
            return PointPart(True, True, f"$psi(n + {period}) = psi(n)$ at almost every $n$")
        atoms = try_within_budget(lambda: self._all_atoms)
        if atoms:
            mass: Any = sum(cast(Number, atom.mass) for atom in atoms)
            where = "0" if len(atoms) == 1 else f"the multiples of $1/{len(atoms)}$"
            outcomes = {0: "it has none there", 1: "they hold all the mass"}
            outcome = outcomes.get(mass, "it has more than atoms")
            reason = f"its return words allow atoms only at {where}, and {outcome}"
            return PointPart(mass != 0, mass == 1, reason, mass)

        is_pisot = try_within_budget(
            lambda: self._eigenvalues.are_pisot and self._transforms.is_primitive
        )
        has_coincidence = try_within_budget(self._has_coincidence) if is_pisot else None
        if has_coincidence:
            return PointPart(True, True, "it has overlap coincidence")
        if has_coincidence is False:
            reason = "it has no overlap coincidence"
        else:
            reason = "its overlaps are out of reach" if is_pisot else _NO_PISOT_RETURNS
        frequency = self._frequency_of_an_atom()
        if frequency is None:
            return PointPart(None, has_coincidence, reason)
        reason += f", and it has an atom at {markup(readable_number(frequency))}"
        return PointPart(True, has_coincidence, reason)

    def _period(self) -> int | None:
        """Return the length of a code word at which gamma is 1, or None if there is none."""
        for length in sorted(set(self._u._numeration.code_lengths)):
            if (
                self._pair.correlation(None, magnitudes=range(length, length + 1)).limit().value()
                == 1
            ):
                return length
        return None

    def _frequency_of_an_atom(self) -> Number | None:
        """Return the frequency of some atom, or None if none is found quickly."""
        if self._mass_at(Fraction(0)) != 0:
            return 0

        def heavy_peaks() -> list[BraggPeak]:
            return self._peaks_above(_QUICK_THRESHOLD) if self._can_search() else []

        peaks = try_within_budget(heavy_peaks, divisor=_QUICK_DIVISOR)
        return peaks[0].frequency if peaks else None

    def _peaks_above(self, threshold: float) -> list[BraggPeak]:
        """Return atoms, heaviest first, among which are all whose amplitude reaches the
        threshold.
        """
        return sorted(
            (peak for peak in self._search.above(threshold) if peak.mass > 0), key=_by_mass
        )

    def _has_coincidence(self) -> bool | None:
        """Return whether gamma tends to 1 along the images of a return word, or None if undecided.

        It does exactly if the spectrum is pure point.
        """
        by_overlaps = OverlapGraph(self._transforms).coincide()
        if by_overlaps is None and self._u._numeration.is_pisot:
            return any(self._mean_along_images(prefix) == 1 for prefix in self._prefixes()) or None
        return by_overlaps

    def _is_flat(self) -> bool:
        return self._u._numeration.is_pisot and super()._is_flat()

    def _is_pure(self) -> bool:
        if not self._u._numeration.is_pisot:
            return False
        differences = cast(Morphic, self._u.along(1, 1) - self._u)
        return bool(MorphicMeasure(differences, self._character)._has_coincidence())

    def _singular_part(self, mass: Number) -> SingularPart | None:
        """Return a proof that an atomless measure has a singular part, or None if none is found.

        If the measure were absolutely continuous, gamma would tend to 0 by the Riemann-Lebesgue
        lemma. So it is enough that its mean is not 0 along the lengths of the images of a prefix.
        """
        if mass or not self._u._numeration.is_pisot:
            return None
        for prefix in self._prefixes():
            mean = self._mean_along_images(prefix)
            if mean:
                where = "at the lengths of a prefix's images"
                return SingularPart(
                    True, f"{where}, $gamma$ averages {markup(readable_number(mean))}"
                )
        return None

    def _prefixes(self) -> list[tuple[int, ...]]:
        """Return the digits of the lengths of some prefixes, most significant first.

        The first is a prefix that is followed by the first letter again. The others are the
        shortest.
        """
        u = self._u
        returns = [
            (*u._access_words[state], digit)
            for state, image in enumerate(u.children)
            for digit, child in enumerate(image)
            if child == 0
        ]
        lengths = (u._numeration.code_lengths[0] * n for n in range(1, _PREFIX_COUNT + 1))
        shortest = [tuple(u._numeration.digits((length,))[:0:-1]) for length in lengths]
        return list(dict.fromkeys([*filter(any, returns)][:1] + shortest))

    def _mean_along_images(self, prefix: tuple[int, ...]) -> Number:
        """Return the Cesàro mean of gamma at the lengths of the images of a prefix."""
        return self._leading_coefficient(prefix) * (
            Fraction(1) / self._leading_coefficient((0,) * len(prefix))
        )

    def _leading_coefficient(self, word: tuple[int, ...]) -> Number:
        """Return the coefficient of perron_root^j in the unnormalised gamma at a word
        and j zeros.
        """
        field, root = self._u._numeration.perron_root.in_its_field()
        x, rate = field_element(field, [0, 1]), from_flint_polynomial(field, root)
        sums = self._gamma[(1,)].closure(word, only_zeros=True).representations()
        return sum(
            sums[power].numerators_along(0).residue(rate) * x**power
            for power in range(field.degree)
        )

    def with_strongest(self, spectrum: Spectrum, count: int) -> Spectrum:
        if self._all_atoms:
            atoms_with_mass = heaviest_first(atom for atom in self._all_atoms if atom.mass != 0)
            return replace(spectrum, strongest=atoms_with_mass[:count])
        if not self._can_search():
            raise InputError(
                "rudin cannot list the atoms of this word. It needs a primitive morphism whose "
                "return words have lengths that obey a Pisot recurrence, or a proof that the atoms "
                "have rational frequencies. `rudin plot spectrum` shows a prefix's transform."
            )
        peaks = self._heaviest(count, spectrum.atomic_mass)
        atoms = list(map(self._atom, peaks[:count]))
        is_tied = any(not self._is_at_most(peak, peaks[count - 1]) for peak in peaks[count:])
        return replace(spectrum, strongest=tuple(atoms), margin=_TIE if is_tied else 0.0)

    def _heaviest(self, count: int, total: Number | None) -> list[BraggPeak]:
        """Return atoms, heaviest first, such that no other is as heavy as the first
        `count` of them.
        """
        threshold = _FIRST_THRESHOLD
        while True:
            peaks = self._peaks_above(threshold)
            if len(peaks) >= count and peaks[count - 1].mass > threshold**2:
                return peaks
            are_rational = all(isinstance(peak.frequency, Fraction) for peak in peaks)
            if are_rational and sum(self._atom(peak).mass for peak in peaks) == total:
                return peaks
            threshold *= _LOWERING
            if len(peaks) >= count:  # The threshold need only be just below the last of these.
                threshold = max(threshold, _JUST_BELOW * float(peaks[count - 1].mass) ** 0.5)

    def _atom(self, peak: BraggPeak) -> Atom:
        t = peak.frequency
        return Atom(t, self._mass_at(t) if isinstance(t, Fraction) else float(peak.mass))

    def _is_at_most(self, peak: BraggPeak, other: BraggPeak) -> bool:
        """Return whether one mass is proved not to exceed another.

        Opposite frequencies often tie.
        """
        if peak.mass < other.mass:
            return True
        if isinstance(peak.frequency, Fraction) and isinstance(other.frequency, Fraction):
            return sign(self._mass_at(peak.frequency) - self._mass_at(other.frequency)) <= 0
        return peak.frequency + other.frequency == 1 and bool(try_within_budget(self._is_even))

    def _is_even(self) -> bool:
        """Return whether gamma is proved to be real, so that the measure is symmetric.

        It always is if psi takes only two values.
        """
        if len(set().union(*map(set, self._transforms.exponents.values()))) <= 2:
            return True
        if not self._u._numeration.is_pisot:
            return False
        gamma = self._gamma[(1,)]
        values = (gamma.transitions.value_of(node.vector) for node in gamma.spanning_set())
        return all(value == value.conjugate() for value in values)


@cmp_to_key
def _by_mass(a: BraggPeak, b: BraggPeak) -> int:
    """Order the heavier first, and the lower frequency first if the balls of the masses overlap."""
    return int(b.mass > a.mass) - int(a.mass > b.mass) or sign(a.near - b.near)
