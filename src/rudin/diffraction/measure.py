"""The verdict on a spectral measure, in any numeration and any dimension.

It is written once, here. A numeration supplies the facts that it can prove, each with its reason.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import Number
from rudin.diffraction.result import (
    ABSOLUTE,
    FLAT,
    POINT,
    SINGULAR,
    Spectrum,
    of_one_part,
    with_parts,
)
from rudin.engine.automaton import WeightedAutomaton
from rudin.limits import try_within_budget
from rudin.sequences.dfao import DFAO
from rudin.spectra.pairs import Pair, orthants

_PARTS_SHARE = 8  # of the limits, for each criterion that only tells the parts of a mixed type


class Points(NamedTuple):
    """Whether there are `some` atoms, and whether they are `all`; None where that is not proved."""

    some: bool | None
    all: bool | None
    reason: str
    mass: Number | None = None


class Lasting(NamedTuple):
    """Whether a part is singular continuous, by what gamma does at far shifts."""

    holds: bool
    reason: str


class Measure(ABC):
    """The spectral measure of a sequence under a character."""

    def __init__(self, u: DFAO, character: int) -> None:
        self._character = character
        self._pair = Pair.of(u, character=character)

    @cached_property
    def _gamma(self) -> dict[Point, WeightedAutomaton]:
        """gamma as a function of |r|, for the signs of r. Those of -r give the conjugate."""
        quadrants = filter(all, orthants(self._pair.own.dimension))
        return {signs: self._pair.correlation(None, signs).limit() for signs in quadrants}

    def _correlated_shifts(self, modulus: int = 1) -> Iterator[Point]:
        """Shifts but 0 at which gamma is not 0. Each class modulo `modulus` with any shows one."""
        for signs, gamma in self._gamma.items():
            for sizes in gamma.witnesses(0, least_shift=1, modulus=modulus):
                yield signed(signs, sizes)

    def _is_flat(self) -> bool:
        return next(self._correlated_shifts(), None) is None

    @abstractmethod
    def why_there_is_none(self) -> str | None:
        """Why gamma is not known to exist, if it is not."""

    @abstractmethod
    def _points(self) -> Points:
        """What is proved of the atoms."""

    @abstractmethod
    def _lasting(self, mass: Number) -> Lasting | None:
        """What gamma does at far shifts, beside the atoms' mass; None if that tells nothing."""

    @abstractmethod
    def _is_pure(self) -> bool:
        """Whether psi(n + 1) / psi(n) is proved to have a coincidence, which leaves one part."""

    @abstractmethod
    def with_strongest(self, found: Spectrum, count: int) -> Spectrum:
        """The verdict with so many of the heaviest atoms, where there may be some."""

    def with_figures(self, found: Spectrum) -> Spectrum:
        """The verdict with its sum of squared atoms and its dimension, where those can be had."""
        return found

    def _why_no_density(self) -> str | None:
        """A reason that no part is absolutely continuous, if there is a quick one."""
        return None

    def verdict(self) -> Spectrum:
        """The type and its parts, as far as they are proved."""
        points = self._points()
        if points.all:
            return of_one_part(POINT, points.reason)
        if points.some is False:
            return self._without_atoms(points.reason)
        if points.some is None and try_within_budget(self._is_flat):
            return FLAT
        if points.some is None and points.all is False and try_within_budget(self._is_pure):
            return self._without_atoms(points.reason, is_pure=True)
        if points.some and points.all is False:
            return self._mixed(points)
        more = "; it may have atoms too" * (points.all is False)
        return with_parts("undecided", points.reason + more, points.some, None, None)

    def _without_atoms(self, reason: str, is_pure: bool = False) -> Spectrum:
        if why := try_within_budget(self._why_no_density):
            return of_one_part(SINGULAR, f"{reason}, and {why}")
        if try_within_budget(self._is_flat):
            return FLAT
        lasting = try_within_budget(self._lasting, 0)
        if lasting is None:
            return with_parts(
                "atomless", reason + ", and its type is pure" * is_pure, False, None, None
            )
        if not lasting.holds:
            return of_one_part(ABSOLUTE, lasting.reason)
        if is_pure or try_within_budget(self._is_pure):
            return of_one_part(SINGULAR, f"{reason}, and {lasting.reason}; its type is pure")
        reason = f"{reason}, and {lasting.reason}, so a part is singular"
        return with_parts("continuous", reason, False, True, None)

    def _mixed(self, points: Points) -> Spectrum:
        reason = points.reason
        singular: bool | None = None
        absolute: bool | None = None
        if why := try_within_budget(self._why_no_density, divisor=_PARTS_SHARE):
            singular, absolute, reason = True, False, f"{reason}; and {why}"
        elif points.mass and (
            lasting := try_within_budget(self._lasting, points.mass, divisor=_PARTS_SHARE)
        ):
            singular, absolute = (True, None) if lasting.holds else (False, True)
        found = with_parts("mixed", reason, True, singular, absolute)
        return replace(found, atomic_mass=points.mass)


def signed(signs: Point, sizes: Point) -> Point:
    """The shift with these signs and sizes."""
    return tuple(sign * size for sign, size in zip(signs, sizes, strict=True))
