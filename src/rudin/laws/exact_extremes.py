"""The exact limsup or liminf of an error term that grows like N^a, when everything is rational.

As in `fluctuation`, it is the extreme of Phi / nu^a over all infinite words of digits, where Phi
and nu are the normalised error term and the normalised length. Here both are sums of rational
numbers.

Bellman's equation gives the digits that maximise Phi from each state. Among those, the best choice
is the least digit if Phi is positive, and otherwise the greatest. Any other digit either loses part
of Phi or moves nu the wrong way. With x the growth of the error term, a loss at the level h has the
order x^h, while the gain in nu has the smaller order k^h as h goes to minus infinity. So below some
level no other digit can win, and the search is finite.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.walks import evaluate_policy, policy_iteration
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import common_root
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import cyclotomic_ball
from rudin.algebra.numbers.roots import BITS
from rudin.costs import NODE, OPEN_ENDED
from rudin.laws.digit_sum import DigitSum
from rudin.laws.enclosure import Enclosure, enclose_ball
from rudin.limits import charge

_MARGIN = 1e-9  # Floats only prune candidates that fall short by more than this.
_BRANCH_STEPS = 2000  # The work of making and keeping one branch, which takes six Fractions.


class Exponent:
    """The exponent a = log(sum_factor) / log(length_factor).

    The error term grows by the one factor while N grows by the other. `fraction` is a if that is
    rational, and otherwise None.
    """

    def __init__(self, sum_factor: int, length_factor: int) -> None:
        self.sum_factor, self.length_factor = sum_factor, length_factor
        powers = common_root([sum_factor, length_factor])
        self.fraction = None if powers is None else Fraction(*powers[1])

    def __float__(self) -> float:
        return math.log(self.sum_factor, self.length_factor)

    def __str__(self) -> str:
        if self.fraction:
            return exact_text(self.fraction)
        return f"log({self.sum_factor})/log({self.length_factor})"

    def quotient(self, phi: Fraction, nu: Fraction) -> tuple[Any, str]:
        """Return Phi / nu^a as a ball and as a closed form.

        nu is first scaled into [1, length_factor), so that shifting the digits changes neither.
        """
        from flint import arb

        while nu < 1:
            phi, nu = phi * self.sum_factor, nu * self.length_factor
        while nu >= self.length_factor:
            phi, nu = phi / self.sum_factor, nu / self.length_factor
        with precision(BITS):
            a = arb(self.sum_factor).log() / arb(self.length_factor).log()
            ball = (cyclotomic_ball(phi) / cyclotomic_ball(nu) ** a).real
        if not phi or nu == 1 or self.fraction == 1:
            return ball, exact_text(phi / nu)
        if self.fraction != Fraction(1, 2):
            return ball, f"({exact_text(phi)})*({exact_text(1 / nu)})^({self})"
        square = phi**2 / nu
        root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
        modulus = exact_text(root) if root**2 == square else f"sqrt({exact_text(square)})"
        return ball, f"-{modulus}" if phi < 0 else modulus


class _Branch(NamedTuple):
    """The first digits of N: the node that they reach, and their contributions to Phi and nu.

    The next digit has this `level`, and its gain is multiplied by `discount`.
    """

    node: int
    level: int
    phi: Fraction
    nu: Fraction
    discount: Fraction


def exact_extreme(
    digit_sum: DigitSum, sums: Array, lengths: Array, base: int, a: Exponent, sign: int
) -> Enclosure | None:
    """Return the limsup for the sign 1 or the liminf for -1, or None if two candidates tie.

    Args:
        digit_sum: the automaton that reads N.
        sums: [phase, prefix], the leading coefficient of each prefix's error term.
        lengths: [prefix], the length of each prefix at the level h, divided by base^h.
        base: the integer by which the lengths grow at each level.
        a: the exponent.
        sign: which extreme is wanted.
    """
    policy = _OptimalDigits(digit_sum, sign * sums, lengths, base, a.sum_factor)
    candidates = _candidates(policy, len(sums), base, a)
    ball_by_text = {text: ball for ball, text in (a.quotient(sign * x, nu) for x, nu in candidates)}
    with precision(BITS):
        unbeaten = [
            text
            for text, ball in ball_by_text.items()
            if not any(sign * other > sign * ball for other in ball_by_text.values())
        ]
    return enclose_ball(ball_by_text[unbeaten[0]], unbeaten[0]) if len(unbeaten) == 1 else None


def _candidates(
    policy: "_OptimalDigits", period: int, base: int, a: Exponent
) -> set[tuple[Fraction, Fraction]]:
    """Return pairs (Phi, nu) among which is one with the greatest Phi / nu^a, by branch
    and bound.
    """
    exponent, best = float(a), -math.inf
    candidates = []
    pending = [
        _Branch(phase, phase, Fraction(0), Fraction(0), Fraction(1)) for phase in range(period)
    ]
    while pending:
        node, level, phi, nu, discount = pending.pop()
        charge(OPEN_ENDED * NODE * 20)
        unit = Fraction(base) ** level
        digits = range(1, policy.digit_counts[node])  # The leading digit is not 0.
        if nu:
            best_phi = phi + discount * policy.values[node]
            optimal = policy.with_greatest_digits if best_phi < 0 else policy.with_least_digits
            completed_nu = nu + unit * optimal.later_lengths[node]
            candidates.append((best_phi, completed_nu))
            best = max(best, best_phi / float(completed_nu) ** exponent)

            greatest_later_length = unit * policy.max_later_length
            favourable_nu = nu + greatest_later_length if best_phi < 0 else nu
            upper_bound = best_phi / float(favourable_nu) ** exponent
            least_loss = policy.least_loss * discount / a.sum_factor
            cannot_improve = least_loss >= abs(best_phi) * greatest_later_length / nu
            if cannot_improve or upper_bound < best - _MARGIN * (1 + abs(best)):
                continue
            # Only a digit that moves nu the right way can make up for a loss.
            digit = optimal.digits[node]
            digits = range(digit, policy.digit_counts[node]) if best_phi < 0 else range(digit + 1)
        charge(_BRANCH_STEPS * len(digits))
        for digit in digits:
            successor, gain = policy.options[node][digit]
            pending.append(
                _Branch(
                    successor,
                    level - 1,
                    phi + discount * gain,
                    nu + unit * policy.lengths[node][digit],
                    discount * policy.discounts[node],
                )
            )
    threshold = best - _MARGIN * (1 + abs(best))
    return {(phi, nu) for phi, nu in candidates if phi / float(nu) ** exponent >= threshold}


class _Policy(NamedTuple):
    """A choice of a digit at each node, and what following it adds to nu from each node."""

    digits: list[int]
    later_lengths: list[Fraction]


class _OptimalDigits:
    """The solution of Bellman's equation for Phi, on the graph of `DigitSum.with_phases`.

    Attributes:
        options: [node][digit], the successor and the gain in Phi.
        values: the greatest Phi that the later digits can add from each node.
        least_loss: the least amount by which a digit that is not optimal falls short.
        max_later_length: a bound on what the digits from the level 0 down can add to nu.
        with_least_digits, with_greatest_digits: the two extreme optimal policies.
    """

    def __init__(
        self, digit_sum: DigitSum, sums: Array, lengths: Array, base: int, sum_factor: int
    ) -> None:
        period = len(sums)
        successors, prefixes, phases = digit_sum.with_phases(period)
        self.digit_counts = digit_sum.is_valid.sum(axis=1).repeat(period).tolist()
        self.lengths = lengths[prefixes].tolist()
        rows = zip(successors.tolist(), sums[phases, prefixes].tolist(), strict=True)
        self.options = [
            list(zip(targets, gains, strict=True))[:count]
            for (targets, gains), count in zip(rows, self.digit_counts, strict=True)
        ]
        # The whole discount of a period is applied on leaving the phase 0.
        self.discounts = [Fraction(1, 1 if phase else sum_factor) for phase in phases.ravel()]
        self.values = policy_iteration(self.options, self.discounts)
        losses = [
            [value - gain - discount * self.values[successor] for successor, gain in edges]
            for edges, value, discount in zip(
                self.options, self.values, self.discounts, strict=True
            )
        ]
        self.least_loss = min((loss for row in losses for loss in row if loss), default=math.inf)
        self.max_later_length = max(lengths) * base / (base - 1)
        optimal = [[digit for digit, loss in enumerate(row) if loss == 0] for row in losses]
        self.with_least_digits = self._policy(list(map(min, optimal)), base)
        self.with_greatest_digits = self._policy(list(map(max, optimal)), base)

    def _policy(self, digits: list[int], base: int) -> _Policy:
        successors = [self.options[node][digit][0] for node, digit in enumerate(digits)]
        lengths = [self.lengths[node][digit] for node, digit in enumerate(digits)]
        return _Policy(
            digits, evaluate_policy(successors, lengths, [Fraction(1, base)] * len(digits))
        )
