"""The extreme of Phi / nu^a exactly, where both are rational sums over the digits.

Bellman's equation gives the best later digits for Phi. Among those, take the least digit if Phi is
positive, and else the greatest. Another digit then loses something of Phi, or moves nu the wrong
way. A loss shrinks like x^h and nu like k^h, so from some height down no other digit can gain.
"""

import math
from fractions import Fraction
from typing import Any

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.walks import evaluate_policy, policy_iteration
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import common_root
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.cyclotomic import cyclotomic_ball
from rudin.algebra.numbers.roots import BITS
from rudin.costs import NODE, OPEN_ENDED
from rudin.laws.digit_sums import DigitSum
from rudin.laws.enclosure import Enclosure
from rudin.limits import charge

_MARGIN = 1e-9  # of a comparison in floats that only decides what to look at


class Exponent:
    """a = log(factor) / log(span), where the sums grow by the one while N grows by the other."""

    def __init__(self, factor: int, span: int) -> None:
        self.factor, self.span = factor, span
        powers = common_root([factor, span])
        self.fraction = powers and Fraction(*powers[1])

    def __float__(self) -> float:
        return math.log(self.factor, self.span)

    def __str__(self) -> str:
        return (
            exact_text(self.fraction) if self.fraction else f"log({self.factor})/log({self.span})"
        )

    def quotient(self, phi: Fraction, nu: Fraction) -> tuple[Any, str]:
        """Phi / nu^a, as a ball and as a text that is the same for the same digits."""
        from flint import arb

        while nu < 1:
            phi, nu = phi * self.factor, nu * self.span
        while nu >= self.span:
            phi, nu = phi / self.factor, nu / self.span
        with precision(BITS):
            value = (
                cyclotomic_ball(phi)
                / cyclotomic_ball(nu) ** (arb(self.factor).log() / arb(self.span).log())
            ).real
        if not phi or nu == 1 or self.fraction == 1:
            return value, exact_text(phi / nu)
        if self.fraction != Fraction(1, 2):
            return value, f"({exact_text(phi)})*({exact_text(1 / nu)})^({self})"
        square = phi**2 / nu
        root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
        return value, "-" * (phi < 0) + (
            exact_text(root) if root**2 == square else f"sqrt({exact_text(square)})"
        )


def exact_extreme(
    digits: DigitSum, sums: Array, lengths: Array, base: int, a: Exponent, sign: int
) -> Enclosure | None:
    """From sums[height mod period, run] and lengths[run], which is over base^height."""
    policy = _Policy(digits, sign * sums, lengths, base, a.factor)
    period, exponent, best, found = len(sums), float(a), -math.inf, []
    open_ones = [(phase, phase, Fraction(0), Fraction(0), Fraction(1)) for phase in range(period)]
    while open_ones:
        node, height, phi, nu, scale = open_ones.pop()
        charge(OPEN_ENDED * NODE * 20)
        digits_to_try, unit = range(1, policy.digits[node]), Fraction(base) ** height
        if nu:
            whole = phi + scale * policy.values[node]
            digit, later = (x[node] for x in policy.ways[whole < 0])
            found.append((whole, nu + unit * later))
            best = max(best, whole / float(found[-1][1]) ** exponent)
            most = whole / float(nu + unit * policy.reach * (whole < 0)) ** exponent
            is_settled = policy.loss * scale / a.factor >= abs(whole) * policy.reach * unit / nu
            if is_settled or most < best - _MARGIN * (1 + abs(best)):
                continue
            digits_to_try = range(digit, policy.digits[node]) if whole < 0 else range(digit + 1)
        open_ones += [
            (
                to,
                height - 1,
                phi + scale * gain,
                nu + unit * policy.lengths[node][digit],
                scale * policy.discounts[node],
            )
            for digit in digits_to_try
            for to, gain in [policy.options[node][digit]]
        ]
    near = {x for x in found if x[0] / float(x[1]) ** exponent >= best - _MARGIN * (1 + abs(best))}
    rivals = {text: value for value, text in (a.quotient(sign * phi, nu) for phi, nu in near)}
    with precision(BITS):
        unbeaten = [
            x
            for x, own in rivals.items()
            if not any(sign * y > sign * own for y in rivals.values())
        ]
    return Enclosure.of_ball(rivals[unbeaten[0]], unbeaten[0]) if len(unbeaten) == 1 else None


class _Policy:
    """The best Phi from each state and phase, two ways to it, and the least `loss` by another."""

    def __init__(
        self, digits: DigitSum, sums: Array, lengths: Array, base: int, factor: int
    ) -> None:
        following, runs, phases = digits.with_phases(len(sums))
        self.digits = digits.is_valid.sum(axis=1).repeat(len(sums)).tolist()
        self.lengths, gains = lengths[runs].tolist(), sums[phases, runs].tolist()
        rows = zip(following.tolist(), gains, self.digits, strict=True)
        self.options = [list(zip(to, own, strict=True))[:count] for to, own, count in rows]
        self.discounts = [Fraction(1, 1 if phase else factor) for phase in phases.ravel()]
        self.values = policy_iteration(self.options, self.discounts)
        losses = [
            [value - gain - discount * self.values[to] for to, gain in own]
            for own, value, discount in zip(self.options, self.values, self.discounts, strict=True)
        ]
        self.loss = min((x for own in losses for x in own if x), default=math.inf)
        self.reach = max(lengths) * base / (base - 1)  # of nu, by all the digits from a height down
        self.ways = []
        for pick in min, max:
            chosen = [pick(a for a, loss in enumerate(own) if not loss) for own in losses]
            steps = [(self.options[x][a][0], self.lengths[x][a]) for x, a in enumerate(chosen)]
            later = evaluate_policy(
                [to for to, _ in steps], [nu for _, nu in steps], [Fraction(1, base)] * len(steps)
            )
            self.ways.append((chosen, later))
