"""How fast the peak sidelobe grows: the joint spectral radius of the matrices of the sidelobes."""

import math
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
from rudin.engine.representation import Representation
from rudin.laws.enclosure import Enclosure
from rudin.limits import try_within_budget
from rudin.proofs.polytope_checker import check_polytope, greatest_real_root
from rudin.sequences.base import Sequence
from rudin.spectra.pairs import Pair

_SLACK = 1.002  # times the best product's rate, for a polytope that gives only a bound
_EXACT_SHARE, _SLACK_SHARE = 4, 16  # of the limits
_GRID = 10**5  # a slack rate is a whole number over this


@dataclass(frozen=True, kw_only=True)
class PeakRate(Enclosure):
    """The growth rate of the peak sidelobe: the limsup of its m-th root at N = k^m.

    For a morphism, N runs through the `lengths` of the law. `exponent` encloses the e for which
    rate^m has the order of N^e.

    A rate that is proved exactly is the greatest real root of `polynomial`.

    >>> rudin.law_of_sidelobes("rudin-shapiro").peak.polynomial
    (-4, -2, 1, 1)
    """

    exponent: Enclosure
    polynomial: tuple[int, ...] | None
    _proof: "PeakProof" = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The enclosure, with that of the exponent."""
        polynomial = self.polynomial and list(map(exact_text, self.polynomial))
        return super().to_json() | {"exponent": self.exponent.to_json(), "polynomial": polynomial}

    def __str__(self) -> str:
        if self.polynomial is None:
            return f"a limsup {super().__str__()}, which corresponds to N^e with e {self.exponent}"
        root = (
            f"{float(self):.10g}, the greatest real root of {polynomial_summary(self.polynomial)}"
        )
        own = self.exact if len(self.polynomial) == 2 else root
        return f"the limsup {own}, which corresponds to N^{float(self.exponent):.6g}"


@dataclass(frozen=True, eq=False)
class PeakProof:
    """The `word` gives a lower bound. An upper one is the polytope's, or else |C(r)| <= N."""

    sequence: Sequence
    character: int
    sidelobes: Representation
    word: Word
    polytope: Polytope | None


def sidelobe_matrices(pair: Pair) -> Representation:
    """The smallest that give C(r) in the first block of each height, but 0 for r = 0."""
    whole, unshifted = (pair.correlation(None, (sign,)).representation() for sign in (1, 0))
    nothing = Sparse.of(np.zeros(unshifted.mu[0].shape, np.int64))
    unshifted = replace(unshifted, mu=unshifted.mu + [nothing] * (len(whole.mu) - 1))
    return Representation.linear_combination([(1, whole), (-1, unshifted)]).minimised()


def peak_rate(pair: Pair, f: Representation) -> PeakRate:
    """The rate, exactly if a polytope closes, and else between the best bounds in reach."""
    matrices, trivial = f.dense_mu, pair.characters[0].sequence._numeration.perron_root.polynomial
    words, base = best_words(matrices), NumberField(trivial).root
    root, length = leading_eigenvalue(matrices, words[0]), len(words[0])
    with precision(BITS):
        low = abs(root.ball).root(length)
    is_trivial = math.isclose(low, base) and root.root_of_modulus_polynomial(length) == trivial
    polytope = None if is_trivial else _checked(matrices, exact_polytope, words, _EXACT_SHARE)
    is_exact = is_trivial or polytope is not None
    slack = Fraction(math.ceil(float(low) * _SLACK * _GRID), _GRID)
    if not is_exact and slack < base:
        polytope = _checked(matrices, slack_polytope, slack, _SLACK_SHARE)
    upper = polytope.polynomial if polytope else trivial
    by_norms = (
        None if is_exact or polytope else try_within_budget(bound_by_norms, matrices, float(low))
    )
    proof = PeakProof(pair.own, pair.character, f, words[0], polytope)
    # The matrices hold the conjugate characters too, and a second pair of those may grow faster.
    if len(f.left) > 2:
        return _between(1, upper, by_norms, trivial, proof)
    found = _between(low, upper, by_norms, trivial, proof)
    exponent = found.exponent if polytope else Enclosure.of(1)
    return (
        replace(found, exact=_text(upper), polynomial=upper, exponent=exponent)
        if is_exact
        else found
    )


def _between(
    low: Any,
    upper: tuple[int, ...],
    by_norms: float | None,
    base: tuple[int, ...],
    proof: PeakProof,
) -> PeakRate:
    from flint import arb

    with precision(BITS):
        high, unit = greatest_real_root(list(upper)), greatest_real_root(list(base)).log()
        ends = arb(low), (arb(by_norms) if by_norms and by_norms < high else high)
        first, last = map(Enclosure.of_ball, ends)
        powers = [Enclosure.of_ball(x.log() / unit) for x in ends]
    exponent = Enclosure(powers[0].low, min(1.0, powers[1].high))
    return PeakRate(first.low, last.high, exponent=exponent, polynomial=None, _proof=proof)


def _checked(matrices: Array, search: Any, argument: Any, share: int) -> Polytope | None:
    found: Polytope | None = try_within_budget(search, matrices, argument, divisor=share)
    return (
        found
        if found and check_polytope(matrices.tolist(), list(found.polynomial), *found[1:]) is None
        else None
    )


def _text(polynomial: tuple[int, ...]) -> str:
    """The greatest real root, as SymPy writes it."""
    from flint import fmpz_poly

    if len(polynomial) == 2:
        return exact_text(-polynomial[0])
    reals = sum(root.ball.imag.is_zero() for root in Root.all_of(fmpz_poly(list(polynomial))))
    return f"CRootOf({polynomial_text(polynomial)}, {reals - 1})"
