"""The heaviest atoms (Bragg peaks) of a morphic word, by bisection of the circle of frequencies.

At every level, the mean power of the supertiles' transforms at t is at least the mass at t. So the
cells of the circle are halved repeatedly, and dropped where that power is too low. The remaining
cells gather around the heavy atoms. Each atom is then identified as a dynamical eigenvalue, its
mass is computed in ball arithmetic, and an arc around it is proved to contain no other heavy atom.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count, islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.numbers.algebraic import Number, ball_of, from_flint_polynomial
from rudin.algebra.numbers.balls import midpoint, precision
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.costs import CALLS, NODE, OPEN_ENDED
from rudin.errors import LimitError
from rudin.limits import charge, check_memory
from rudin.spectral_measure.amplitudes import SupertileTransforms
from rudin.spectral_measure.eigenvalues import Eigenvalues

_Arc = tuple[Fraction, Fraction]

_AMPLITUDE_BITS = 72  # An amplitude is computed to so many bits after the point.
# For supertiles of length L, the root mean power within a cell of width w exceeds that at its ends
# by at most this times (w L)^2.
_CURVATURE = math.pi**2 / 24
_SLACK = 1 / 4  # That excess may take this share of the threshold.
# Exponentials whose frequencies are d apart differ by at most this times d L, in root mean square.
_LIPSCHITZ = 2
_GUESS_MARGIN = (
    8  # A return of length L identifies an eigenvalue in a cell narrower than 1 / (8 L).
)
_PHASE_ERROR = 2.0**-30  # This is far above the error of a phase that is summed bytewise in floats.
_ARC_STEPS = 1000  # The work of finding the cells within one arc.
_MAX_BITS = 400  # With narrower cells, the powers would overflow floats.


@dataclass(frozen=True, eq=False)
class BraggPeak:
    """A possible atom.

    Attributes:
        frequency: its exact frequency.
        near: a fraction close to that.
        mass: a ball that contains its mass.
        residuals: for each level, the greatest length of a supertile, and a bound on the root mean
            power at this frequency that does not come from the atom itself.
    """

    frequency: Number
    near: Fraction
    mass: Any
    residuals: list[tuple[int, float]]

    def arc(self, threshold: float) -> _Arc:
        """Return an arc around the frequency in which every other amplitude is below
        the threshold.
        """
        # Each height proves a radius, so floats may choose among them.
        longest, residual = max(
            self.residuals, key=lambda pair: (threshold - pair[1]) * (1 / pair[0])
        )
        proved_radius = Fraction(threshold - residual) / (_LIPSCHITZ * longest)
        radius = proved_radius * Fraction(15, 16)  # The rest allows for the error of `near`.
        return self.near - radius, self.near + radius


class BraggPeakSearch:
    """The search, which remembers the peaks whose masses it has computed."""

    def __init__(self, transforms: SupertileTransforms, eigenvalues: Eigenvalues) -> None:
        self._transforms, self._eigenvalues = transforms, eigenvalues
        self._numeration = transforms.u._numeration
        self._known: dict[Number, BraggPeak] = {}

    def above(self, threshold: float) -> list[BraggPeak]:
        """Return some peaks, among which are all whose amplitude reaches the threshold."""
        cells = np.zeros(1, object)  # the cell c runs from c / 2^bits to (c + 1) / 2^bits
        arcs = [peak.arc(threshold) for peak in self._known.values()]
        for bits in range(1, _MAX_BITS):
            cells, bounds = self._halved(cells, bits, threshold)
            charge(len(arcs) * _ARC_STEPS + len(cells))
            is_open = np.ones(len(cells), bool)
            for arc in arcs:
                _close_within(arc, cells, bits, is_open)
            # The highest cell that no known peak explains may show a new one.
            for index in np.argsort(-bounds, kind="stable").tolist():
                if not is_open[index]:
                    continue
                if (peak := self._new_peak(cells[index], bits)) is None:
                    break
                arcs.append(peak.arc(threshold))
                _close_within(arcs[-1], cells, bits, is_open)
            cells = cells[is_open]
            if not len(cells):
                return list(self._known.values())
        raise LimitError("the atoms of this word settle too slowly to be told apart.")

    def _max_length(self, level: int) -> int:
        lengths = self._transforms.u._supertile_lengths(level)
        return max(lengths[state] for state in self._transforms.letters)

    def _halved(self, cells: Array, bits: int, threshold: float) -> tuple[Array, Array]:
        """Halve the cells. Return the halves that may reach the threshold, and a bound for each."""
        max_length = math.sqrt(threshold * _SLACK / _CURVATURE) * 2**bits
        level = next(h for h in count(1) if self._max_length(h + 1) > max_length)
        points = 2 * cells[:, None] + np.arange(3)
        # The cells ascend, so one's right end is often the next one's left end.
        is_new = np.append(True, points.ravel()[1:] != points.ravel()[:-1])
        distinct_values = self._root_mean_power(points.ravel()[is_new], bits, level)
        ends = distinct_values[is_new.cumsum() - 1].reshape(-1, 3)
        error = _PHASE_ERROR * level * self._numeration.base
        excess = _CURVATURE * (self._max_length(level) / 2**bits) ** 2 + error
        bounds = np.maximum(ends[:, :2], ends[:, 1:]) + excess
        return points[:, :2][bounds >= threshold], bounds[bounds >= threshold]

    def _root_mean_power(self, points: Array, bits: int, level: int) -> Array:
        """Return the root of the supertiles' mean power at each of the frequencies point / 2^bits.

        The points may exceed 64 bits, so their phases are added up from their bytes.
        """
        transforms, byte_offsets = self._transforms, range(0, bits + 1, 8)
        check_memory(len(points) * (len(byte_offsets) + 12 * len(transforms.letters)))
        point_steps = level * (transforms.products + 6 * len(transforms.letters)) // 2 + 4 * len(
            byte_offsets
        )
        charge(2 * len(points) * point_steps + OPEN_ENDED * level * CALLS)
        packed = b"".join(int(point).to_bytes(len(byte_offsets), "little") for point in points)
        limbs = np.frombuffer(packed, np.uint8).reshape(len(points), -1).astype(float)

        # A length often recurs one level up, for another letter.
        @lru_cache(maxsize=2 * len(transforms.letters))
        def phase(n: int) -> Array:
            phases = limbs @ [(n << offset) % 2**bits / 2**bits for offset in byte_offsets]
            return np.asarray(np.exp(-2j * np.pi * (phases % 1)))

        by_level = transforms.by_level(roots_of_unity(transforms.order), phase)
        last, lengths = (
            next(islice(by_level, level - 1, None)),
            transforms.u._supertile_lengths(level),
        )
        scale = float(self._perron_root) ** (1 - level)
        power = sum(
            abs(last[a]) ** 2 * (x * scale / lengths[a]) for a, x in self._float_densities.items()
        )
        return np.broadcast_to(np.sqrt(power), points.shape)

    @cached_property
    def _densities(self) -> dict[int, Number]:
        """The densities of the letters at the level 1.

        Each further level divides them by the Perron root.
        """
        return self._transforms.densities(1)

    @cached_property
    def _float_densities(self) -> dict[int, float]:
        return {a: float(x) for a, x in self._densities.items()}

    @cached_property
    def _perron_root(self) -> Any:
        return from_flint_polynomial(*self._numeration.perron_root.in_its_field())

    def _new_peak(self, cell: int, bits: int) -> BraggPeak | None:
        """Return the peak that seems to lie in a cell, or None if there is none or it
        is already known.
        """
        g = self._eigenvalues.near(
            Fraction(2 * cell + 1, 2 ** (bits + 1)), 2**bits // _GUESS_MARGIN
        )
        if g is None:
            return None
        field, root = self._numeration.perron_root.in_its_field()
        t: Any = from_flint_polynomial(field, g(root) % field.modulus)
        integer_part = math.floor(t)
        if (frequency := t - integer_part + Fraction(0)) in self._known:
            return None
        self._known[frequency] = self.with_mass(frequency, g - integer_part)
        return self._known[frequency]

    def with_mass(self, frequency: Number, g: Any) -> BraggPeak:
        """Compute the mass at a dynamical eigenvalue, whose polynomial g is as `Eigenvalues`
        describes.

        The level is raised until the returns are so near to integer phases that the rest is
        negligible.
        """
        from flint import acb, arb

        transforms = self._transforms
        level = max(self._eigenvalues.first_level, self._numeration.digit_count(2**_AMPLITUDE_BITS))
        if isinstance(frequency, Fraction):
            level = max(level, self._eigenvalues.fitting_level(frequency))
        while True:
            # Each rotation of a complex ball costs it up to half a bit.
            bits = 2 * self._max_length(level).bit_length() + level * self._numeration.base
            bits = (bits // 256 + 2) * 256
            # The cost of a product of balls, and that of an exponential, is about quadratic in the
            # bits.
            product_steps, exponential_steps = NODE + bits**2 // 200_000, bits**2 // 4000
            steps = level * (
                product_steps * transforms.products + exponential_steps * len(transforms.letters)
            )
            charge(0, ahead=steps)
            with precision(bits):
                t = ball_of(frequency, bits).real
                if (misfit := arb(self._eigenvalues.misfit(g, t, level))) < 2.0**-_AMPLITUDE_BITS:
                    break
            level += 1 + level // 4
        charge(2 * steps)
        with precision(bits):

            def phase(n: int) -> Any:
                return acb(-2 * n * t).exp_pi_i()

            roots = [acb(arb(2 * e) / transforms.order).exp_pi_i() for e in range(transforms.order)]
            by_level = list(islice(transforms.by_level(roots, phase), level))
            amplitude = transforms.amplitude(level, by_level[-1], phase, lambda x: ball_of(x, bits))
            modulus = abs(amplitude) + arb(0, (2 * arb.pi() * misfit).upper())
            return BraggPeak(
                frequency,
                midpoint(t),
                modulus * modulus,
                self._residuals(by_level, modulus * modulus, bits),
            )

    def _residuals(
        self, by_level: list[dict[int, Any]], mass: Any, bits: int
    ) -> list[tuple[int, float]]:
        """Return the residuals of a peak: by Bessel's inequality, the mean power minus its mass."""
        densities = {a: ball_of(x, bits).real for a, x in self._densities.items()}
        root, residuals = ball_of(self._perron_root, bits).real, []
        for level, transforms in enumerate(by_level, 1):
            lengths = self._transforms.u._supertile_lengths(level)
            power = sum(x * abs(transforms[a]) ** 2 / lengths[a] for a, x in densities.items())
            excess = float((power / root ** (level - 1) - mass).upper())
            residuals.append((self._max_length(level), math.sqrt(max(excess, 0)) + _PHASE_ERROR))
        return residuals


def _close_within(arc: _Arc, cells: Array, bits: int, is_open: Array) -> None:
    """Mark those of the ascending `cells` that lie within an arc of the circle as not open."""
    first = -((-arc[0].numerator << bits) // arc[0].denominator)
    end = (arc[1].numerator << bits) // arc[1].denominator
    if end <= first:
        return
    start = first % 2**bits
    stop = start + end - first
    is_open[bisect_left(cells, start) : bisect_left(cells, stop)] = False
    is_open[: bisect_left(cells, stop - 2**bits)] = False  # The arc may go round past 1.
