"""Testing whether a given pair, set or complete code is complementary.

A code is held as an array with the axes [set, member, position...]. The test is exact for integers,
by exact convolution, and for roots of unity, by a floating-point transform of each conjugate.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations
from math import gcd, lcm
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text, exact_text
from rudin.algebra.integers import Point, check_integer
from rudin.algebra.numbers.cyclotomic import cyclotomic_degree
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.algebra.transforms.convolution import exact_correlation
from rudin.algebra.transforms.fourier import aperiodic_correlation, scale_near_one
from rudin.codes.sets import ComplementarySet
from rudin.costs import LONG_PRODUCT, SET_UP
from rudin.display import Finding, Shown, Table
from rudin.errors import InputError
from rudin.limits import affordable, budget, charge
from rudin.sequences.signals import Signal, SignalLike

_GREATEST_ORDER = 1024  # Roots of unity of a higher order are treated as any other floats.
_ROOT_ERROR = 1e-12  # A rounded root of unity is closer than this, even after a few products.
_FFT_STEPS = 10  # The cost of a correlation by the FFT, for each term.


@dataclass(frozen=True, repr=False)
class Complementarity(Shown):
    """The result of `complementary`. It is true when every set is `complementary`.

    If one is not, `set` is the first such, from 0, and `shift` the least at which its
    autocorrelations do not cancel. For several sets, `orthogonal` says whether the
    cross-correlations of every two cancel too, which makes a complete code; if not, `sets` and
    `cross_shift` say where. `residue` is the greatest sum that is left of the autocorrelations,
    over the peak. If `exact` is false, a sum counted as 0 when it was below the tolerance.

    >>> rudin.complementary([[1, 1, 1, -1], [1, 1, 1, 1]])
    These 2 sequences of length 4 are not complementary: their autocorrelations do not cancel at
    shift 1. Up to 0.5 of the peak is left.
    """

    complementary: bool
    exact: bool
    shape: Point
    residue: float
    set: int | None = None
    shift: int | Point | None = None
    orthogonal: bool | None = None
    sets: tuple[int, int] | None = None
    cross_shift: int | Point | None = None

    def __bool__(self) -> bool:
        return self.complementary

    def to_json(self) -> dict[str, Any]:
        """Return the result, with its shifts as strings."""
        shifts = {key: getattr(self, key) for key in ("shift", "cross_shift")}
        return asdict(self) | {
            key: None if r is None else exact_text(r) for key, r in shifts.items()
        }

    def _blocks(self) -> list[str | Table]:
        count, members, *sides = self.shape
        size = (
            f"length {exact_text(sides[0])}"
            if len(sides) == 1
            else f"size {exact_text(tuple(sides))}"
        )
        subject = f"{members} sequences of {size}"
        if count > 1:
            subject = f"{count} sets of {subject}"
        if self.shift is None:
            how = "exactly" if self.exact else f"to within {self.residue:.2g} of the peak"
            whose = "the autocorrelations of each set" if count > 1 else "their autocorrelations"
            line = f"These {subject} are complementary: {whose} cancel {how}."
        else:
            whose = (
                f"the autocorrelations of set {self.set}" if count > 1 else "their autocorrelations"
            )
            line = (
                f"These {subject} are not {'all ' if count > 1 else ''}complementary: "
                f"{whose} do not cancel at shift {exact_text(self.shift)}. "
                f"Up to {self.residue:.2g} of the peak is left."
            )
        blocks: list[str | Table] = [Finding(self.complementary, line)]
        if self.sets is not None and self.cross_shift is not None:
            which = (
                f"sets {self.sets[0]} and {self.sets[1]}, at shift {exact_text(self.cross_shift)}"
            )
            blocks.append(Finding(False, f"The cross-correlations do not cancel for {which}."))
        elif self.orthogonal:
            blocks.append(Finding(True, "The cross-correlations of every two sets cancel too."))
        if not self.exact:
            needs = "integer terms, or roots of unity within the limits"
            blocks.append(f"That is in floats, so it is no proof. A proof needs {needs}.")
        return blocks


@budget("checking this code", "Give a smaller one")
def complementary(
    code: SignalLike, *, dimension: int | None = None, tolerance: float = 1e-6
) -> Complementarity:
    """Test whether the aperiodic autocorrelations of the rows sum to zero at every shift but 0.

    Two such rows are a Golay pair (Golay, 1961), and more are a complementary set (Tseng and Liu,
    1972). The answer is exact if the terms are integers or Gaussian integers, or are roots of unity
    to twelve digits. Any others are checked in floats.

    Args:
        code: the members of a set as rows; or several sets, as `complete_code` gives them.
        dimension: how many axes a member has. By default all but those of the set and the member.
        tolerance: in floats, the share of the peak below which a sum counts as 0.

    >>> rudin.complementary([[1, 1, 1j, -1j], [1, 1, -1j, 1j]])
    These 2 sequences of length 4 are complementary: their autocorrelations cancel exactly.
    >>> rudin.complementary(rudin.complete_code(3, 2)).orthogonal
    True
    """
    if isinstance(code, ComplementarySet) and dimension is None:
        dimension = code.blocks.ndim - 1
    sets = _as_sets(Signal.of(code).values_for_fft(2), dimension)
    if not (isinstance(tolerance, int | float) and 0 <= tolerance < 1):
        raise InputError("the tolerance is a share of the peak, like 1e-6.")
    scaled = scale_near_one(sets.astype(np.result_type(sets, float)))[0]
    peak = max(np.vdot(members, members).real for members in scaled)

    def relative_sums(a: int, b: int) -> Array:
        """Return the modulus of the summed correlations of two sets, relative to the peak."""
        charge(_transform_steps(scaled[a]))
        return np.asarray(abs(sum(map(aperiodic_correlation, scaled[a], scaled[b]))) / peak)

    exact_test = _exact_test(sets)
    charge(0, ahead=len(sets) ** 2 // 2 * _transform_steps(scaled[0]))

    def first_shift(a: int, b: int) -> int | Point | None:
        """Return the least shift at which the correlations of two sets do not cancel."""
        failing = exact_test(a, b) if exact_test else relative_sums(a, b) > tolerance
        if a == b:
            failing.flat[0] = False  # This is the peak itself.
        return _least(failing)

    failures = ((a, r) for a in range(len(sets)) if (r := first_shift(a, a)) is not None)
    failed, shift = next(failures, (None, None))
    pairs = combinations(range(len(sets)), 2)
    failed_pair, cross_shift = next(
        ((pair, r) for pair in pairs if (r := first_shift(*pair)) is not None), (None, None)
    )
    residue = 0.0
    if failed is not None or exact_test is None:
        residue = float(
            max(relative_sums(a, a).ravel()[1:].max(initial=0) for a in range(len(sets)))
        )
    return Complementarity(
        complementary=failed is None,
        exact=exact_test is not None,
        shape=sets.shape,
        residue=residue,
        set=failed,
        shift=shift,
        orthogonal=failed_pair is None if len(sets) > 1 else None,
        sets=failed_pair,
        cross_shift=cross_shift,
    )


def _transform_steps(members: Array) -> int:
    """Return the cost of correlating one set with another by the FFT."""
    return _FFT_STEPS * members.size + SET_UP * len(members)


def _as_sets(code: Array, dimension: int | None) -> Array:
    """Return the code with the axes [set, member, position...], adding the first if it
    is missing.
    """
    axes = (
        max(1, code.ndim - 2) if dimension is None else check_integer(dimension, "the dimension", 1)
    )
    if code.ndim - axes not in (1, 2):
        raise InputError(
            f"an array of shape {code.shape} is no code whose members have dimension "
            f"{brief_text(axes)}. Give two or more rows."
        )
    return code if code.ndim - axes == 2 else code[None]


def _exact_test(sets: Array) -> Callable[[int, int], Array] | None:
    """Return an exact test, or None if the terms allow none or it would cost too much.

    The test takes the numbers of two sets, and marks the shifts at which their correlations do not
    cancel.
    """
    if (roots := _as_roots(sets)) is not None:
        exponents, order = roots
        steps = (
            cyclotomic_degree(order)
            * _transform_steps(exponents[0])
            * len(sets)
            * (len(sets) + 1)
            // 4
        )
        return partial(_by_conjugates, exponents, order) if affordable(steps) else None
    if Signal(sets).is_integral:
        return lambda a, b: np.asarray(np.any(sum(map(_long_lags, sets[a], sets[b])), axis=-1))
    return None


def _by_conjugates(exponents: Array, order: int, a: int, b: int) -> Array:
    """Mark the shifts at which the correlations of sets a and b, of roots of unity, do not cancel.

    The norm of a non-zero algebraic integer is at least 1, so one of its conjugates has a modulus
    of at least 1. Floats can tell that from 0. The marks may be incomplete once the least shift has
    failed.
    """
    failing = np.asarray(False)
    for power in (power for power in range(order // 2 + 1) if gcd(power, order) == 1):
        charge(_transform_steps(exponents[a]))
        values = roots_of_unity(order)[power * np.arange(order) % order]
        sums = np.asarray(
            sum(map(aperiodic_correlation, values[exponents[a]], values[exponents[b]]))
        )
        failing = failing | (abs(sums) > 0.5)
        if failing.flat[int(a == b) % failing.size]:  # no shift is nearer to 0
            break
    return failing


def _long_lags(x: Array, y: Array) -> Array:
    """Return the exact correlation of two arrays of Gaussian integers, with the parts
    on a last axis.
    """
    charge(LONG_PRODUCT * x.size + SET_UP)
    return exact_correlation(x, y).astype(object)


def _as_roots(values: Array) -> tuple[Array, int] | None:
    """Return the exponent of each term and their common order, if all terms are roots of unity."""
    phases, order = np.angle(values) / (2 * np.pi), 1
    while order <= _GREATEST_ORDER:
        exponents = np.rint(phases * order).astype(np.int64) % order
        missed = abs(roots_of_unity(order)[exponents] - values) > _ROOT_ERROR
        if not missed.any():
            return exponents, order
        its_order = (
            Fraction(float(phases[missed][0])).limit_denominator(_GREATEST_ORDER).denominator
        )
        if order % its_order == 0:
            return None
        order = lcm(order, its_order)
    return None


def _least(failing: Array) -> int | Point | None:
    """Return the marked shift that is nearest to 0, preferring a positive one, or None."""
    sides = np.array(failing.shape)
    shifts = (np.argwhere(failing) + sides // 2) % sides - sides // 2
    if not len(shifts):
        return None
    nearest = shifts[np.abs(shifts).sum(axis=1).argmin()].tolist()
    return nearest[0] if len(nearest) == 1 else tuple(nearest)
