"""The spectral type of a block-additive sequence, which is always pure.

Let the window w be the power of k for which n mod w determines the state of psi, up to a factor.
Then psi is periodic if |gamma(w)| = 1. Otherwise its measure is singular continuous if gamma is
nonzero at some multiple of w, and absolutely continuous if it is not.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, number_text, simplify, sum_of_squared_moduli
from rudin.algebra.transforms.convolution import correlation_coordinates
from rudin.algebra.transforms.fourier import aperiodic_correlation
from rudin.autocorrelations import direct
from rudin.limits import require
from rudin.sequences.automatic import Automatic
from rudin.spectral_measure.automatic import AutomaticMeasure
from rudin.spectral_measure.result import (
    ABSOLUTE,
    POINT,
    SINGULAR,
    Spectrum,
    flat,
    of_one_part,
    square_summable,
)
from rudin.text import Text


class BlockAdditiveMeasure(AutomaticMeasure):
    """The measure of a psi whose state, up to a factor, is n modulo the `window` on each axis."""

    def __init__(self, u: Automatic, character: int, window: int) -> None:
        super().__init__(u, character)
        self._window = window
        self._window_shifts = list(map(tuple, (window * np.eye(u.dimension, dtype=int)).tolist()))

    def why_gamma_may_not_exist(self) -> None:
        return None

    def _gamma_at(self, shift: Point) -> Exact:
        """Return gamma at a shift whose first coordinate is not negative."""
        signs = tuple(1 if r >= 0 else -1 for r in shift)
        return self._gamma[signs].value(*map(abs, shift))  # type: ignore[return-value]

    def _equation(self, shift: Point) -> str:
        return f"$gamma({brief_text(shift)}) = {number_text(self._gamma_at(shift))}$"

    def verdict(self) -> Spectrum:
        window, dimension = self._window, self._u.dimension
        if all(x * x.conjugate() == 1 for x in map(self._gamma_at, self._window_shifts)):
            each = " along each axis" if dimension > 1 else ""
            reason = f"$psi$ is periodic, as $psi(n + {window}) / psi(n)$ is constant{each}"
            periodic = replace(of_one_part(POINT, Text(reason)), atoms=self._periodic_atoms())
            return self._with_atoms_growth(periodic)
        multiple_of_window, first_shift = self._find_correlated_shifts()
        if multiple_of_window is not None:
            factor = (
                "" if multiple_of_window == (1,) else f"${brief_text(multiple_of_window)}$ times "
            )
            reason = (
                f"$psi$ is not periodic, and {self._equation(multiple_of_window)} recurs at "
                f"{factor}every power of {self._u.base}"
            )
            return of_one_part(SINGULAR, Text(reason))
        if first_shift is None:
            return flat(dimension)
        reason = (
            f"$gamma$ is 0 at every multiple of {window}; it is not flat, as "
            f"{self._equation(first_shift)}"
        )
        return square_summable(ABSOLUTE, Text(reason))

    def _find_correlated_shifts(self) -> tuple[Point | None, Point | None]:
        """Return a multiple of the window at which gamma is not 0, and any such shift; or None."""
        for shift in self._window_shifts:
            if self._gamma_at(shift):
                return shift, shift
        first = None
        for shift in self._correlated_shifts(self._window):
            first = first or shift
            if not any(r % self._window for r in shift):
                return shift, first
        return None, first

    def _periodic_atoms(self) -> Exact:
        """Return the sum of the squared masses, which is the mean of |gamma(r)|^2 over
        one window.
        """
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
