"""The facts that settle the spectral type of a morphic word, and its heaviest atoms."""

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
from rudin.diffraction.amplitudes import Transforms
from rudin.diffraction.measure import Lasting, Measure, Points
from rudin.diffraction.overlaps import Overlaps
from rudin.diffraction.peaks import Peak, Peaks
from rudin.diffraction.result import Atom, Spectrum, heaviest_first
from rudin.diffraction.waves import Waves
from rudin.errors import InputError
from rudin.limits import try_within_budget
from rudin.sequences.frequencies import why_no_limits
from rudin.sequences.morphic import Morphic

_PREFIXES = 8  # the shortest so many are tried, besides the one that ends before a return
_FIRST_FLOOR = 0.5  # of an amplitude; the search lowers it until it has enough atoms
_LOWERING = 0.7  # each search then takes about three times as long as the one before
_JUST_BELOW = 0.999  # times an amplitude, which leaves room for its rounding
_SOUGHT = 1 / 16  # an amplitude down to which any atom is sought, only to tell the type
_SOUGHT_SHARE = 8  # of the limits, for that search
_TIE = 1e-18  # two masses whose balls meet differ by less
_NO_PISOT_RETURNS = (
    "overlap coincidence is tested only for a primitive morphism whose return words have lengths "
    "that obey a Pisot recurrence"
)


class InANumeration(Measure):
    """The measure of the fixed point of a morphism that is not uniform."""

    def __init__(self, u: Morphic, character: int) -> None:
        super().__init__(u, character)
        self._u, self._masses = u, dict[Fraction, Number]()

    def why_there_is_none(self) -> str | None:
        reason = why_no_limits(self._u)
        return reason and f"gamma is not proved to exist: {reason}"

    @cached_property
    def _transforms(self) -> Transforms:
        return Transforms(self._u, self._character)

    @cached_property
    def _waves(self) -> Waves:
        return Waves(self._transforms)

    @cached_property
    def _peaks(self) -> Peaks:
        return Peaks(self._transforms, self._waves)

    def _mass_at(self, frequency: Fraction) -> Number:
        if frequency not in self._masses:
            height = self._waves.fitting_height(frequency) if frequency else 1
            self._masses[frequency] = self._transforms.exact_mass(frequency, height)
        return self._masses[frequency]

    @cached_property
    def _all_atoms(self) -> list[Atom] | None:
        """Every wave with its mass, if they are proved to be finitely many."""
        size = None if self._waves.are_pisot else self._waves.denominator()
        if not size or not (self._transforms.is_primitive or size == 1):
            return None
        if not self._waves.are_rational:
            return None
        return [Atom(t, self._mass_at(t)) for t in (Fraction(j, size) for j in range(size))]

    def _can_search(self) -> bool:
        waves = self._waves
        return self._transforms.is_primitive and (waves.are_pisot or waves.are_rational)

    def _points(self) -> Points:
        if period := self._period():
            return Points(True, True, f"psi(n + {period}) = psi(n) at almost every n")
        if atoms := try_within_budget(lambda: self._all_atoms):
            mass: Any = sum(cast(Number, atom.mass) for atom in atoms)
            where = "0" if len(atoms) == 1 else f"the multiples of 1/{len(atoms)}"
            held = {0: "it has none there", 1: "they hold all the mass"}.get(mass, "it has more")
            reason = f"its return words allow atoms only at {where}, and {held}"
            return Points(mass != 0, mass == 1, reason + " than atoms" * (0 < mass < 1), mass)
        is_pisot = try_within_budget(
            lambda: self._waves.are_pisot and self._transforms.is_primitive
        )
        coincide = try_within_budget(self._coincide) if is_pisot else None
        if coincide:
            return Points(True, True, "it has overlap coincidence")
        reason = "its overlaps are out of reach" if is_pisot else _NO_PISOT_RETURNS
        if coincide is False:
            reason = "it has no overlap coincidence"
        if (frequency := self._an_atom()) is None:
            return Points(None, coincide, reason)
        return Points(
            True, coincide, f"{reason}, and it has an atom at {readable_number(frequency)}"
        )

    def _period(self) -> int | None:
        """The length of a code word at which gamma is 1, if there is one."""
        for size in sorted(set(self._u._numeration.code_lengths)):
            if self._pair.correlation(None, sizes=range(size, size + 1)).limit().value() == 1:
                return size
        return None

    def _an_atom(self) -> Number | None:
        """The frequency of one, if that is quick to find."""
        if self._mass_at(Fraction(0)) != 0:
            return 0

        def heavy() -> list[Peak]:
            found = self._peaks.above(_SOUGHT) if self._can_search() else []
            return sorted((peak for peak in found if peak.mass > 0), key=_by_mass)

        peaks = try_within_budget(heavy, divisor=_SOUGHT_SHARE)
        return peaks[0].frequency if peaks else None

    def _coincide(self) -> bool | None:
        """Whether gamma tends to 1 along the images of a return."""
        found = Overlaps(self._transforms).coincide()
        if found is None and self._u._numeration.is_pisot:
            return any(self._limit(prefix) == 1 for prefix in self._prefixes()) or None
        return found

    def _is_flat(self) -> bool:
        return self._u._numeration.is_pisot and super()._is_flat()

    def _is_pure(self) -> bool:
        if not self._u._numeration.is_pisot:
            return False
        differences = cast(Morphic, self._u.along(1, 1) - self._u)
        return bool(InANumeration(differences, self._character)._coincide())

    def _lasting(self, mass: Number) -> Lasting | None:
        limits = map(self._limit, self._prefixes() if self._u._numeration.is_pisot else ())
        if mass or (limit := next(filter(None, limits), None)) is None:
            return None
        return Lasting(
            True, f"at the lengths of a prefix's images, gamma averages {readable_number(limit)}"
        )

    def _prefixes(self) -> list[tuple[int, ...]]:
        """One that the first letter follows again, and the shortest; by digits from the top."""
        u = self._u
        words = [
            (*u._access_words[state], digit)
            for state, image in enumerate(u.children)
            for digit, child in enumerate(image)
            if child == 0
        ]
        ends = (u._numeration.code_lengths[0] * n for n in range(1, _PREFIXES + 1))
        shortest = [tuple(u._numeration.digits((end,))[:0:-1]) for end in ends]
        return list(dict.fromkeys([*filter(any, words)][:1] + shortest))

    def _limit(self, prefix: tuple[int, ...]) -> Number:
        """The mean of gamma over the lengths of the images of a prefix."""
        return self._leading(prefix) * (Fraction(1) / self._leading((0,) * len(prefix)))

    def _leading(self, word: tuple[int, ...]) -> Number:
        """The share of the Perron root's j-th power in the sums at a word and then j zeros."""
        field, root = self._u._numeration.perron_root.in_its_field()
        x, rate = field_element(field, [0, 1]), from_flint_polynomial(field, root)
        sums = self._gamma[(1,)].closure(word, only_zeros=True).representations()
        return sum(
            sums[power].numerators_along(0).residue(rate) * x**power
            for power in range(field.degree)
        )

    def with_strongest(self, found: Spectrum, count: int) -> Spectrum:
        if self._all_atoms:
            own = heaviest_first(atom for atom in self._all_atoms if atom.mass != 0)
            return replace(found, strongest=own[:count])
        if not self._can_search():
            raise InputError(
                "rudin cannot list the atoms of this word. It needs a primitive morphism whose "
                "return words have lengths that obey a Pisot recurrence, or a proof that the atoms "
                "have rational frequencies. `rudin plot spectrum` shows a prefix's transform."
            )
        peaks = self._heaviest(count, found.atomic_mass)
        atoms = list(map(self._atom, peaks[:count]))
        is_tied = any(not self._is_at_most(peak, peaks[count - 1]) for peak in peaks[count:])
        return replace(found, strongest=tuple(atoms), margin=_TIE if is_tied else 0.0)

    def _heaviest(self, count: int, total: Number | None) -> list[Peak]:
        """Peaks, heaviest first. No other is as heavy as the first so many, if there is any."""
        floor = _FIRST_FLOOR
        while True:
            peaks = sorted((x for x in self._peaks.above(floor) if x.mass > 0), key=_by_mass)
            if len(peaks) >= count and peaks[count - 1].mass > floor**2:
                return peaks
            are_rational = all(isinstance(peak.frequency, Fraction) for peak in peaks)
            if are_rational and sum(self._atom(peak).mass for peak in peaks) == total:
                return peaks
            floor *= _LOWERING
            if len(peaks) >= count:  # No lower floor is needed than just below the last of these.
                floor = max(floor, _JUST_BELOW * float(peaks[count - 1].mass) ** 0.5)

    def _atom(self, peak: Peak) -> Atom:
        t = peak.frequency
        return Atom(t, self._mass_at(t) if isinstance(t, Fraction) else float(peak.mass))

    def _is_at_most(self, peak: Peak, other: Peak) -> bool:
        """Whether one mass is proved not to be above another. Opposite frequencies often tie."""
        if peak.mass < other.mass:
            return True
        if isinstance(peak.frequency, Fraction) and isinstance(other.frequency, Fraction):
            return sign(self._mass_at(peak.frequency) - self._mass_at(other.frequency)) <= 0
        return peak.frequency + other.frequency == 1 and bool(try_within_budget(self._is_even))

    def _is_even(self) -> bool:
        """Whether gamma is proved real, as it is for two values. The measure is then symmetric."""
        if len(set().union(*map(set, self._transforms.exponents.values()))) <= 2:
            return True
        if not self._u._numeration.is_pisot:
            return False
        gamma = self._gamma[(1,)]
        values = (gamma.transitions.value_of(node.vector) for node in gamma.spanning_set())
        return all(value == value.conjugate() for value in values)


@cmp_to_key
def _by_mass(a: Peak, b: Peak) -> int:
    """The heavier first; and of two that balls cannot tell apart, the lower frequency."""
    return int(b.mass > a.mass) - int(a.mass > b.mass) or sign(a.near - b.near)
