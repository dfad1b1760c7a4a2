"""The spectral type of a block-additive psi. It is pure, and needs no automaton."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, number_text, simplify, sum_of_squared_moduli
from rudin.algebra.transforms.convolution import correlation_coordinates
from rudin.algebra.transforms.fourier import aperiodic_correlation
from rudin.diffraction.in_base_k import InBaseK
from rudin.diffraction.result import (
    ABSOLUTE,
    FLAT,
    POINT,
    SINGULAR,
    Spectrum,
    of_one_part,
    square_summable,
)
from rudin.limits import require
from rudin.sequences.automatic import Automatic
from rudin.spectra import direct


class BlockSums(InBaseK):
    """The measure of a psi whose state, up to a factor, is n modulo a `window` on each axis."""

    def __init__(self, u: Automatic, character: int, window: int) -> None:
        super().__init__(u, character)
        self._window = window
        self._steps = list(map(tuple, (window * np.eye(u.dimension, dtype=int)).tolist()))

    def why_there_is_none(self) -> None:
        return None

    def _value(self, shift: Point) -> Exact:
        """gamma at a shift whose signs are those of a quadrant."""
        signs = tuple(1 if r >= 0 else -1 for r in shift)
        return self._gamma[signs].value(*map(abs, shift))  # type: ignore[return-value]

    def _shown(self, shift: Point) -> str:
        return f"gamma({brief_text(shift)}) = {number_text(self._value(shift))}"

    def verdict(self) -> Spectrum:
        window = self._window
        if all(self._value(r) * self._value(r).conjugate() == 1 for r in self._steps):
            each = " along each axis" * (self._u.dimension > 1)
            reason = f"psi is periodic, as psi(n + {window}) / psi(n) is constant{each}"
            found = replace(of_one_part(POINT, reason), atoms=self._periodic_atoms())
            return self._with_atoms_growth(found)
        witness, first = next(filter(self._value, self._steps), None), None
        for shift in () if witness else self._correlated_shifts(window):
            first = first or shift
            if not any(r % window for r in shift):
                witness = shift
                break
        if witness:
            multiple = f"{brief_text(witness)} times " * (witness != (1,))
            where = f"recurs at {multiple}every power of {self._u.base}"
            return of_one_part(SINGULAR, f"psi is not periodic, and {self._shown(witness)} {where}")
        if first is None:
            return FLAT
        reason = (
            f"gamma is 0 at every multiple of {window}; it is not flat, as {self._shown(first)}"
        )
        return square_summable(ABSOLUTE, reason)

    def _periodic_atoms(self) -> Exact:
        """The mean of |gamma(r)|^2 over one window, from the terms of two."""
        box = (2 * self._window,) * self._u.dimension
        require(direct.steps(self._pair, box), "steps", "a transform of this period")
        exponents, order = direct.exponents_of(self._u, box, self._character)
        window = (slice(self._window),) * self._u.dimension

        def correlate(roots: Array) -> Array:
            first = np.zeros(box, roots.dtype)
            first[window] = roots[exponents[window]]
            return aperiodic_correlation(first, roots[exponents])[window].ravel()

        sums = correlation_coordinates(correlate, order).astype(object)
        return simplify(sum_of_squared_moduli(order, sums.T @ sums) * Fraction(1, len(sums) ** 3))
