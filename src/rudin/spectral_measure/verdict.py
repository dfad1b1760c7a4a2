"""The decision of the spectral type, from criteria that each kind of sequence supplies.

Every criterion comes with its reason, as the markup of a `Text`. A criterion that exceeds the
limits is skipped, and the verdict is then less specific.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import Number
from rudin.autocorrelations.pairs import Pair, orthants
from rudin.engine.automaton import WeightedAutomaton
from rudin.limits import try_within_budget
from rudin.sequences.dfao import DFAO
from rudin.spectral_measure.result import (
    ABSOLUTE,
    POINT,
    SINGULAR,
    Spectrum,
    flat,
    of_one_part,
    with_parts,
)
from rudin.text import Text

_PARTS_DIVISOR = 8  # A criterion that only refines a mixed type gets this fraction of the limits.


class PointPart(NamedTuple):
    """What is proved of the pure point part. An attribute is None if it is not known."""

    is_present: bool | None
    is_everything: bool | None
    reason: str
    mass: Number | None = None


class SingularPart(NamedTuple):
    """Whether there is a singular continuous part, as the behaviour of gamma at large shifts shows.

    If gamma does not decay, the continuous part is not a Rajchman measure, and so not absolutely
    continuous.
    """

    holds: bool
    reason: str


class SpectralMeasure(ABC):
    """The spectral measure of a sequence under a character."""

    def __init__(self, u: DFAO, character: int) -> None:
        self._character = character
        self._pair = Pair.of(u, character=character)

    @cached_property
    def _gamma(self) -> dict[Point, WeightedAutomaton]:
        """For each pattern of signs of r, the automaton that gives gamma(r) from the magnitudes.

        Of r and -r only one is covered, since they give conjugate values.
        """
        quadrants = filter(all, orthants(self._pair.first.dimension))
        return {signs: self._pair.correlation(None, signs).limit() for signs in quadrants}

    def _correlated_shifts(self, modulus: int = 1) -> Iterator[Point]:
        """Yield nonzero shifts at which gamma is not 0, at least one in each residue
        class that has any.
        """
        for signs, gamma in self._gamma.items():
            for magnitudes in gamma.witnesses(0, least_shift=1, modulus=modulus):
                yield signed(signs, magnitudes)

    def _is_flat(self) -> bool:
        return next(self._correlated_shifts(), None) is None

    @abstractmethod
    def why_gamma_may_not_exist(self) -> str | None:
        """Return why gamma is not known to exist, or None if it is."""

    @abstractmethod
    def _point_part(self) -> PointPart:
        """Return what is proved of the atoms."""

    @abstractmethod
    def _singular_part(self, mass: Number) -> SingularPart | None:
        """Test for a singular continuous part, given the mass of the atoms.

        None means undecided.
        """

    @abstractmethod
    def _is_pure(self) -> bool:
        """Return whether psi(n + 1) / psi(n) is proved to have a coincidence, which
        makes the type pure.
        """

    @abstractmethod
    def with_strongest(self, spectrum: Spectrum, count: int) -> Spectrum:
        """Return the result with the `count` heaviest atoms added."""

    def with_figures(self, spectrum: Spectrum) -> Spectrum:
        """Return the result with the sum of the squared masses and the dimension, if
        they can be found.
        """
        return spectrum

    def _why_no_density(self) -> str | None:
        """Return a reason why no part is absolutely continuous, or None if there is no
        quick one.
        """
        return None

    def verdict(self) -> Spectrum:
        """Return the type and the parts of the measure, as far as they are proved."""
        is_present, is_everything, reason, mass = self._point_part()
        if is_everything:
            return of_one_part(POINT, Text(reason))
        if is_present is False:
            return self._without_atoms(reason)
        if is_present is None and try_within_budget(self._is_flat):
            return flat(self._pair.first.dimension)
        if is_everything is None:
            return with_parts("undecided", Text(reason), is_present, None, None)
        if is_present:
            return self._mixed(reason, mass)
        # A pure type that is not pure point has no atoms.
        if try_within_budget(self._is_pure):
            return self._without_atoms(reason, is_pure=True)
        return with_parts("undecided", Text(f"{reason}; it may have atoms too"), None, None, None)

    def _without_atoms(self, reason: str, is_pure: bool = False) -> Spectrum:
        """Return the verdict for a measure that is proved to have no atoms, for this reason."""
        no_density = try_within_budget(self._why_no_density)
        if no_density:
            return of_one_part(SINGULAR, Text(f"{reason}, and {no_density}"))
        if try_within_budget(self._is_flat):
            return flat(self._pair.first.dimension)
        singular_part = try_within_budget(self._singular_part, 0)
        if singular_part is None:
            reason += ", and its type is pure" if is_pure else ""
            return with_parts("atomless", Text(reason), False, None, None)
        if not singular_part.holds:
            return of_one_part(ABSOLUTE, Text(singular_part.reason))
        reason += f", and {singular_part.reason}"
        if is_pure or try_within_budget(self._is_pure):
            return of_one_part(SINGULAR, Text(f"{reason}; its type is pure"))
        return with_parts("continuous", Text(f"{reason}, so a part is singular"), False, True, None)

    def _mixed(self, reason: str, mass: Number | None) -> Spectrum:
        """Return the verdict for a measure that has atoms of this mass, and a continuous part."""
        singular: bool | None = None
        absolute: bool | None = None
        no_density = try_within_budget(self._why_no_density, divisor=_PARTS_DIVISOR)
        if no_density:
            singular, absolute = True, False
            reason += f"; and {no_density}"
        elif mass:
            singular_part = try_within_budget(self._singular_part, mass, divisor=_PARTS_DIVISOR)
            if singular_part is not None:
                singular, absolute = (True, None) if singular_part.holds else (False, True)
        return replace(
            with_parts("mixed", Text(reason), True, singular, absolute), atomic_mass=mass
        )


def signed(signs: Point, magnitudes: Point) -> Point:
    """Return the shift with these signs and magnitudes."""
    return tuple(sign * magnitude for sign, magnitude in zip(signs, magnitudes, strict=True))
