"""The growth rate of the peak sidelobe, as a joint spectral radius.

The aperiodic autocorrelation C(r) of the first k^m terms has a linear representation in the m
digits of r. If that is minimal, then the greatest |C(r)| grows like the joint spectral radius of
its matrices. See "The joint spectral radius" in docs/proofs.md.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.convex.joint_radius import (
    Polytope,
    Word,
    best_words,
    bound_by_norms,
    exact_polytope,
    leading_eigenvalue,
    slack_polytope,
)
from rudin.algebra.integer_text import exact_text
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.algebraic import polynomial_summary, polynomial_text
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.roots import BITS, Root
from rudin.autocorrelations.pairs import Pair
from rudin.engine.representation import Representation
from rudin.laws.enclosure import Enclosure, enclose, enclose_ball
from rudin.limits import try_within_budget
from rudin.proofs.polytope_checker import check_polytope, greatest_real_root
from rudin.sequences.base import Sequence
from rudin.text import Text, markup

_SLACK = 1.002  # If no polytope closes at the best product's rate, this multiple of it is tried.
_SLACK_DENOMINATOR = 10**5  # That larger rate is rounded up to a fraction with this denominator.
_EXACT_DIVISOR, _SLACK_DIVISOR = 4, 16  # The two searches get these fractions of the limits.


@dataclass(frozen=True, kw_only=True)
class PeakRate(Enclosure):
    """The growth rate of the peak sidelobe, which is the limsup of its m-th root at N = k^m.

    For a morphism, N runs through the `lengths` of the law. `exponent` encloses the e for which
    rate^m has the order of N^e. If the rate is proved exactly, it is the greatest real root of
    `polynomial`.

    >>> rudin.law_of_sidelobes("rudin-shapiro").peak.polynomial
    (-4, -2, 1, 1)
    """

    exponent: Enclosure
    polynomial: tuple[int, ...] | None
    _proof: "PeakProof" = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """Return the enclosures of the rate and of the exponent, and the polynomial."""
        polynomial = self.polynomial and list(map(exact_text, self.polynomial))
        return super().to_json() | {"exponent": self.exponent.to_json(), "polynomial": polynomial}

    def _phrase(self) -> Text:
        if self.polynomial is None:
            rate, exponent = super()._phrase().markup, self.exponent._phrase().markup
            return Text(f"a limsup {rate}, which corresponds to $N^e$ with $e$ {exponent}")
        rate = f"${self.exact}$"
        if len(self.polynomial) > 2:
            polynomial = markup(polynomial_summary(self.polynomial))
            rate = f"{float(self):.10g}, the greatest real root of {polynomial}"
        return Text(f"the limsup {rate}, which corresponds to $N^{float(self.exponent):.6g}$")


@dataclass(frozen=True, eq=False)
class PeakProof:
    """What a certificate of the rate stores.

    The product of the `word` gives the lower bound. The upper bound is that of the invariant
    `polytope`, or the trivial |C(r)| <= N if there is none.
    """

    sequence: Sequence
    character: int
    sidelobes: Representation
    word: Word
    polytope: Polytope | None


def sidelobe_matrices(pair: Pair) -> Representation:
    """Return the minimal linear representation of C(r) at the special lengths, with 0 at r = 0."""
    all_shifts, shift_zero = (pair.correlation(None, (sign,)).representation() for sign in (1, 0))
    # The main lobe C(0) is subtracted by a representation that is 0 after any nonzero digit.
    zero_matrix = Sparse.of(np.zeros(shift_zero.mu[0].shape, np.int64))
    main_lobe = replace(shift_zero, mu=shift_zero.mu + [zero_matrix] * (len(all_shifts.mu) - 1))
    return Representation.linear_combination([(1, all_shifts), (-1, main_lobe)]).minimised()


def peak_rate(pair: Pair, f: Representation) -> PeakRate:
    """Return the rate exactly if an invariant polytope is found, and otherwise between bounds."""
    matrices = f.dense_mu
    base_polynomial = pair.characters[0].sequence._numeration.perron_root.polynomial
    base = NumberField(base_polynomial).root
    words = best_words(matrices)
    eigenvalue, length = leading_eigenvalue(matrices, words[0]), len(words[0])
    with precision(BITS):
        low = abs(eigenvalue.ball).root(length)

    # No polytope is needed if the lower bound already meets the trivial upper bound.
    is_linear = (
        math.isclose(low, base) and eigenvalue.root_of_modulus_polynomial(length) == base_polynomial
    )
    polytope = None
    if not is_linear:
        polytope = _verified_polytope(matrices, exact_polytope, words, _EXACT_DIVISOR)
    is_exact = is_linear or polytope is not None
    slack_rate = Fraction(math.ceil(float(low) * _SLACK * _SLACK_DENOMINATOR), _SLACK_DENOMINATOR)
    if not is_exact and slack_rate < base:
        polytope = _verified_polytope(matrices, slack_polytope, slack_rate, _SLACK_DIVISOR)
    upper = polytope.polynomial if polytope else base_polynomial
    by_norms = None
    if not is_exact and polytope is None:
        by_norms = try_within_budget(bound_by_norms, matrices, float(low))

    proof = PeakProof(pair.first, pair.character, f, words[0], polytope)
    # The matrices also represent the Galois conjugates of psi. If there are others than its complex
    # conjugate, one of them may be what grows fastest, so only the upper bound holds.
    if len(f.left) > 2:
        return _rate_between(1, upper, by_norms, base_polynomial, proof)
    rate = _rate_between(low, upper, by_norms, base_polynomial, proof)
    if not is_exact:
        return rate
    exponent = enclose(1) if is_linear else rate.exponent
    return replace(rate, exact=_greatest_root_text(upper), polynomial=upper, exponent=exponent)


def _rate_between(
    low: Any,
    upper_polynomial: tuple[int, ...],
    by_norms: float | None,
    base_polynomial: tuple[int, ...],
    proof: PeakProof,
) -> PeakRate:
    """Enclose the rate between a ball and the better of two upper bounds."""
    from flint import arb

    with precision(BITS):
        high = greatest_real_root(list(upper_polynomial))
        if by_norms and by_norms < high:
            high = arb(by_norms)
        log_base = greatest_real_root(list(base_polynomial)).log()
        least_exponent = enclose_ball(arb(low).log() / log_base).low
        greatest_exponent = enclose_ball(high.log() / log_base).high
        bounds = enclose_ball(arb(low)).low, enclose_ball(high).high
    exponent = Enclosure(least_exponent, min(1.0, greatest_exponent))
    return PeakRate(*bounds, exponent=exponent, polynomial=None, _proof=proof)


def _verified_polytope(
    matrices: Array, search: Callable[..., Polytope | None], argument: Any, divisor: int
) -> Polytope | None:
    """Search for a polytope within a fraction of the limits, and return it if the
    checker agrees.
    """
    polytope = try_within_budget(search, matrices, argument, divisor=divisor)
    if polytope is None:
        return None
    flaw = check_polytope(matrices.tolist(), list(polytope.polynomial), *polytope[1:])
    return polytope if flaw is None else None


def _greatest_root_text(polynomial: tuple[int, ...]) -> str:
    """Write the greatest real root of a monic polynomial as SymPy reads it."""
    from flint import fmpz_poly

    if len(polynomial) == 2:
        return exact_text(-polynomial[0])
    real_root_count = sum(
        root.ball.imag.is_zero() for root in Root.all_of(fmpz_poly(list(polynomial)))
    )
    return f"CRootOf({polynomial_text(polynomial)}, {real_root_count - 1})"
