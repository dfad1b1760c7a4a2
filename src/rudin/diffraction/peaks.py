"""The heaviest atoms of a morphic word, by zooming in on the transforms of its blocks.

At each height, the mean power of the blocks at t is at least the mass at t. So cells of the circle
are halved, and dropped where that is too low. What is left gathers round the heavy atoms. Each is
recognised from its place, weighed in balls, and shown to have no heavy neighbour.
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
from rudin.diffraction.amplitudes import Transforms
from rudin.diffraction.waves import Waves
from rudin.errors import LimitError
from rudin.limits import charge, check_memory

_Arc = tuple[Fraction, Fraction]

_WEIGHING_BITS = 72  # after the point, to which an amplitude is found
_BEND = math.pi**2 / 24  # within a cell of width w, a size exceeds its ends' by this times (w L)^2
_DRIFT = 2  # waves d apart differ by less than this times d L, in root mean square over a block
_SLACK = 1 / 4  # of the floor, which that excess may take
_GUESS_SHARE = 8  # a return tells the turns of a wave if the cell is so much narrower than it needs
_TURN_ERROR = 2.0**-30  # far above that of a phase which is put together from bytes in floats
_ARC_STEPS = 1000  # to find the cells within one arc
_DEEPEST = 400  # bits of a frequency; further on, powers leave the range of floats


@dataclass(frozen=True, eq=False)
class Peak:
    """A `frequency` with a fraction `near` to it, and a ball round its `mass`.

    At each height there is a `leak`: the longest block, and a bound on the size of what the blocks
    hold near this frequency besides the peak itself.
    """

    frequency: Number
    near: Fraction
    mass: Any
    leaks: list[tuple[int, float]]

    def arc(self, floor: float) -> _Arc:
        """Between these ends, every other atom has an amplitude below the floor."""
        # Each height proves a radius, so floats may choose among them.
        longest, leak = max(self.leaks, key=lambda own: (floor - own[1]) * (1 / own[0]))
        room = Fraction(floor - leak) / (_DRIFT * longest)
        radius = room * Fraction(15, 16)  # the rest is for the error of `near`
        return self.near - radius, self.near + radius


class Peaks:
    """The search, and the peaks that it has weighed so far."""

    def __init__(self, transforms: Transforms, waves: Waves) -> None:
        self._transforms, self._waves = transforms, waves
        self._numeration = transforms.u._numeration
        self._known: dict[Number, Peak] = {}

    def above(self, floor: float) -> list[Peak]:
        """Some peaks, among which are all whose amplitude reaches the floor."""
        cells = np.zeros(1, object)  # the cell c runs from c / 2^bits to (c + 1) / 2^bits
        arcs = [peak.arc(floor) for peak in self._known.values()]
        for bits in range(1, _DEEPEST):
            cells, sizes = self._halved(cells, bits, floor)
            charge(len(arcs) * _ARC_STEPS + len(cells))
            is_open = np.ones(len(cells), bool)
            for arc in arcs:
                _close_within(arc, cells, bits, is_open)
            # The highest cell that no known peak explains may show a new one.
            for at in np.argsort(-sizes, kind="stable").tolist():
                if not is_open[at]:
                    continue
                if (new := self._new_peak(cells[at], bits)) is None:
                    break
                arcs.append(new.arc(floor))
                _close_within(arcs[-1], cells, bits, is_open)
            cells = cells[is_open]
            if not len(cells):
                return list(self._known.values())
        raise LimitError("the atoms of this word settle too slowly to be told apart.")

    def _longest(self, height: int) -> int:
        lengths = self._transforms.u._supertile_lengths(height)
        return max(lengths[state] for state in self._transforms.states)

    def _halved(self, cells: Array, bits: int, floor: float) -> tuple[Array, Array]:
        """The halves in which an amplitude may reach the floor, and a bound on it in each."""
        room = math.sqrt(floor * _SLACK / _BEND) * 2**bits
        height = next(h for h in count(1) if self._longest(h + 1) > room)
        points = 2 * cells[:, None] + np.arange(3)
        # The cells ascend, so one's right end is often the next one's left end.
        is_new = np.append(True, points.ravel()[1:] != points.ravel()[:-1])
        distinct_sizes = self._sizes(points.ravel()[is_new], bits, height)
        ends = distinct_sizes[is_new.cumsum() - 1].reshape(-1, 3)
        error = _TURN_ERROR * height * self._numeration.base
        excess = _BEND * (self._longest(height) / 2**bits) ** 2 + error
        sizes = np.maximum(ends[:, :2], ends[:, 1:]) + excess
        return points[:, :2][sizes >= floor], sizes[sizes >= floor]

    def _sizes(self, points: Array, bits: int, height: int) -> Array:
        """The root of the blocks' mean power, at each point over 2^bits."""
        transforms, places = self._transforms, range(0, bits + 1, 8)
        check_memory(len(points) * (len(places) + 12 * len(transforms.states)))
        each = height * (transforms.products + 6 * len(transforms.states)) // 2 + 4 * len(places)
        charge(2 * len(points) * each + OPEN_ENDED * height * CALLS)
        packed = b"".join(int(point).to_bytes(len(places), "little") for point in points)
        limbs = np.frombuffer(packed, np.uint8).reshape(len(points), -1).astype(float)

        # A length often recurs one height up, for another letter.
        @lru_cache(maxsize=2 * len(transforms.states))
        def turn(n: int) -> Array:
            phases = limbs @ [(n << place) % 2**bits / 2**bits for place in places]
            return np.asarray(np.exp(-2j * np.pi * (phases % 1)))

        found = transforms.by_height(roots_of_unity(transforms.order), turn)
        last, lengths = (
            next(islice(found, height - 1, None)),
            transforms.u._supertile_lengths(height),
        )
        scale = float(self._root) ** (1 - height)
        power = sum(
            abs(last[a]) ** 2 * (x * scale / lengths[a]) for a, x in self._float_densities.items()
        )
        return np.broadcast_to(np.sqrt(power), points.shape)

    @cached_property
    def _densities(self) -> dict[int, Number]:
        """At the height 1. Each further height divides them by the Perron root."""
        return self._transforms.densities(1)

    @cached_property
    def _float_densities(self) -> dict[int, float]:
        return {a: float(x) for a, x in self._densities.items()}

    @cached_property
    def _root(self) -> Any:
        return from_flint_polynomial(*self._numeration.perron_root.in_its_field())

    def _new_peak(self, cell: int, bits: int) -> Peak | None:
        """The peak that seems to lie in a cell, unless it is known."""
        g = self._waves.near(Fraction(2 * cell + 1, 2 ** (bits + 1)), 2**bits // _GUESS_SHARE)
        if g is None:
            return None
        field, root = self._numeration.perron_root.in_its_field()
        t: Any = from_flint_polynomial(field, g(root) % field.modulus)
        whole = math.floor(t)
        if (frequency := t - whole + Fraction(0)) in self._known:
            return None
        self._known[frequency] = self.weighed(frequency, g - whole)
        return self._known[frequency]

    def weighed(self, frequency: Number, g: Any) -> Peak:
        """The peak at one of the waves, whose polynomial is g."""
        from flint import acb, arb

        transforms = self._transforms
        height = max(self._waves.first, self._numeration.digit_count(2**_WEIGHING_BITS))
        if isinstance(frequency, Fraction):
            height = max(height, self._waves.fitting_height(frequency))
        while True:
            # Each turn of a ball costs it up to half a bit.
            bits = 2 * self._longest(height).bit_length() + height * self._numeration.base
            bits = (bits // 256 + 2) * 256
            # Each height takes an exponential for each state, whose cost is quadratic in the bits.
            steps = height * (NODE * transforms.products + len(transforms.states) * bits**2 // 4000)
            charge(0, ahead=steps)
            with precision(bits):
                t = ball_of(frequency, bits).real
                if (misfit := arb(self._waves.misfit(g, t, height))) < 2.0**-_WEIGHING_BITS:
                    break
            height += 1 + height // 4
        charge(2 * steps)
        with precision(bits):

            def turn(n: int) -> Any:
                return acb(-2 * n * t).exp_pi_i()

            roots = [acb(arb(2 * e) / transforms.order).exp_pi_i() for e in range(transforms.order)]
            found = list(islice(transforms.by_height(roots, turn), height))
            amplitude = transforms.amplitude(height, found[-1], turn, lambda x: ball_of(x, bits))
            size = abs(amplitude) + arb(0, (2 * arb.pi() * misfit).upper())
            return Peak(frequency, midpoint(t), size * size, self._leaks(found, size * size, bits))

    def _leaks(self, found: list[dict[int, Any]], mass: Any, bits: int) -> list[tuple[int, float]]:
        """By Bessel's inequality, from the mean power of the blocks less the peak's mass."""
        densities = {a: ball_of(x, bits).real for a, x in self._densities.items()}
        root, leaks = ball_of(self._root, bits).real, []
        for height, own in enumerate(found, 1):
            lengths = self._transforms.u._supertile_lengths(height)
            power = sum(x * abs(own[a]) ** 2 / lengths[a] for a, x in densities.items())
            rest = float((power / root ** (height - 1) - mass).upper())
            leaks.append((self._longest(height), math.sqrt(max(rest, 0)) + _TURN_ERROR))
        return leaks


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
